/* The part of tile_kernel.c that weighs each point of a tile with its spin. */
#ifndef PZ_INTEGRATE_GRID_SPIN_LOOPS_H
#define PZ_INTEGRATE_GRID_SPIN_LOOPS_H

#include "core/integrate/grid/integrand.h"
#include "core/integrate/grid/lanes.h"
#include "core/spin/spin.h"

typedef struct {
    lanes one, cos, sin, cos_cos, cos_sin, sin_sin;
} pz_coefficient_lanes;

typedef struct {
    _Alignas(64) double strips[STRIPS][3][AZIMUTHS][LANES];
    /* These belong to the current term and strip. `counted` is the integrand of its earlier nodes.
     */
    lanes sums[3][AZIMUTHS], counted[AZIMUTHS], falloff[AZIMUTHS];
    /* These hold the pz_spin_ring of each row at the current node. */
    pz_coefficient_lanes x, y, z, denominator, exponent;
    lanes peak;
    float cos_phi[AZIMUTHS], sin_phi[AZIMUTHS];
} pz_spin_sums;

/* One node of the rows of a strip. */
typedef struct {
    const float *pT, *mT, *p_tau, *p_eta;
} pz_spin_rows;

PZ_KERNEL void pz_set_linear(pz_coefficient_lanes *to, int l, pz_linear_in_phi f) {
    to->one[l] = f.one;
    to->cos[l] = f.cos;
    to->sin[l] = f.sin;
}

PZ_KERNEL void pz_set_quadratic(pz_coefficient_lanes *to, int l, pz_quadratic_in_phi f) {
    pz_set_linear(to, l, (pz_linear_in_phi){f.one, f.cos, f.sin});
    to->cos_cos[l] = f.cos_cos;
    to->cos_sin[l] = f.cos_sin;
    to->sin_sin[l] = f.sin_sin;
}

PZ_KERNEL pz_linear_in_phi pz_get_linear(const pz_coefficient_lanes *from, int l) {
    return (pz_linear_in_phi){from->one[l], from->cos[l], from->sin[l]};
}

PZ_KERNEL pz_quadratic_in_phi pz_get_quadratic(const pz_coefficient_lanes *from, int l) {
    return (pz_quadratic_in_phi){from->one[l],     from->cos[l],     from->sin[l],
                                 from->cos_cos[l], from->cos_sin[l], from->sin_sin[l]};
}

/* On a boost-invariant surface a node stands for both signs of y - eta_s. The transverse spins of
 * the two cancel, so only the component along the beam is computed. */
PZ_KERNEL void pz_set_rings(const pz_grid_job *job, const pz_cell_term *term,
                            const pz_spin_rows *rows, bool only_z, pz_spin_sums *restrict s) {
    const pz_spin_field field = job->spin[term->cell];
    const pz_species_constants species = job->work.species;
    const pz_spin_rows r = *rows;
    EACH_LANE {
        const float per_mT = 1.0F / r.mT[l];
        const pz_spin_kinematics k = {
            species.mass,        r.mT[l],      r.pT[l],         r.p_tau[l] * per_mT,
            r.p_eta[l] * per_mT, species.sign, species.charges, species.mu};
        const pz_spin_ring ring = pz_spin_ring_of(&field, &k);
        if (!only_z) {
            pz_set_quadratic(&s->x, l, ring.x);
            pz_set_quadratic(&s->y, l, ring.y);
        }
        pz_set_quadratic(&s->z, l, ring.z);
        pz_set_linear(&s->denominator, l, ring.denominator);
        pz_set_linear(&s->exponent, l, ring.falloff);
        s->peak[l] = ring.peak;
    }
}

/* The integrand is near 1 at its largest. Points far below that are dropped, since their products
 * would be slow subnormal numbers. */
PZ_KERNEL void pz_weigh_point(bool only_z, float so_far, int a, int l, pz_spin_sums *restrict s) {
    const pz_spin_ring ring = {pz_get_quadratic(&s->x, l),
                               pz_get_quadratic(&s->y, l),
                               pz_get_quadratic(&s->z, l),
                               pz_get_linear(&s->denominator, l),
                               s->peak[l],
                               pz_get_linear(&s->exponent, l)};
    const float own = only_z ? so_far - s->counted[a][l] : so_far;
    const float kept = pz_bits_float(pz_float_bits(own) & -(int32_t)(fabsf(own) > 1e-22F));
    const pz_vec3 spin = pz_spin_at(&ring, s->falloff[a][l], s->cos_phi[a], s->sin_phi[a], kept);
    if (only_z) {
        s->counted[a][l] = so_far;
        s->sums[2][a][l] += spin.z;
    } else {
        s->sums[0][a][l] = spin.x;
        s->sums[1][a][l] = spin.y;
        s->sums[2][a][l] = spin.z;
    }
}

/* Without the pragma, GCC leaves the loop for three components scalar. */
PZ_KERNEL void pz_weigh_points(bool only_z, const lanes *restrict integrand,
                               pz_spin_sums *restrict s) {
    for (int a = 0; a < AZIMUTHS; a++) {
#pragma omp simd
        for (int l = 0; l < LANES; l++)
            pz_weigh_point(only_z, integrand[a][l], a, l, s);
    }
}

/* `integrand` holds the sum over the term's nodes up to this one, at each azimuth and lane. */
PZ_KERNEL void pz_add_spin(const pz_grid_job *job, const pz_cell_term *term,
                           const pz_spin_rows *rows, bool is_first, const lanes *integrand,
                           pz_spin_sums *restrict s) {
    if (job->boost_invariant)
        pz_set_rings(job, term, rows, true, s);
    else
        pz_set_rings(job, term, rows, false, s);
    if (is_first)
        EACH_POINT s->falloff[a][l] =
            pz_spin_falloff(pz_get_linear(&s->exponent, l), s->cos_phi[a], s->sin_phi[a]);
    if (job->boost_invariant)
        pz_weigh_points(true, integrand, s);
    else
        pz_weigh_points(false, integrand, s);
}

/* Moves the term's sums to those of a strip. `power` is that of each row's pz_row_scale. */
__attribute__((noinline, unused)) static void pz_collect_spin(const pz_grid_job *job,
                                                              const pz_cell_term *term,
                                                              const float *power, int strip,
                                                              pz_spin_sums *restrict s) {
    double unit[LANES];
    EACH_LANE unit[l] = pz_row_unit(&job->work.cells[term->cell], term, power[l]);
    for (int k = job->boost_invariant ? 2 : 0; k < 3; k++)
        EACH_POINT s->strips[strip][k][a][l] += unit[l] * s->sums[k][a][l];
    if (job->boost_invariant)
        EACH_POINT s->sums[2][a][l] = s->counted[a][l] = 0.0F;
}

static inline void pz_start_spin(const pz_grid_job *job, pz_tile tile, pz_spin_sums *s) {
    memset(s, 0, sizeof *s);
    memcpy(s->cos_phi, job->cos_phi + tile.azimuth, sizeof s->cos_phi);
    memcpy(s->sin_phi, job->sin_phi + tile.azimuth, sizeof s->sin_phi);
}

static inline void pz_store_spin(const pz_grid_job *job, pz_tile tile, int rows,
                                 const pz_spin_sums *s, double *out) {
    for (int i = 0; i < rows; i++)
        for (int k = 0; k < 3; k++)
            for (int a = 0; a < AZIMUTHS; a++)
                out[pz_spin_offset(job, tile.row + i) + k * job->azimuth_count + tile.azimuth + a] =
                    s->strips[i / LANES][k][a][i % LANES];
}

#endif
