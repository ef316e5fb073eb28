/* Drawing candidates and deciding on them. A candidate is a cell, a species and a pair of opposite
 * momenta; at most one of the pair is kept. Trying both wastes almost nothing on the flux weight,
 * which is where a sampler that tries one loses half its candidates.
 *
 * Each step is a loop over a batch. The loops are short, so that the processor overlaps their
 * rounds. */
#include "core/sample/select_species.h"
#include "core/sample/select_thermal.h"

#include <float.h>

/* A momentum in the rest frame, and its share of the keep probability. */
typedef struct {
    pz_vec3 p;
    float weight;
} option;

typedef struct {
    option plus, minus;
} pair;

/* p.dsigma Theta(p.dsigma) / (u.p), over twice the cell's bound: the w_dsigma of Eq. (44). */
PZ_KERNEL float flux(batch *b, int i, pz_vec3 p, float inverse_E) {
    const pz_vec3 spatial = pz_vec(b->row[PZ_ROW_DSIGMA + 1][i], b->row[PZ_ROW_DSIGMA + 2][i],
                                   b->extra[PZ_EXTRA_DSIGMA_Z][i]);
    return pz_maxf(b->row[PZ_ROW_DSIGMA][i] + pz_dot(p, spatial) * inverse_E, 0.0F);
}

PZ_KERNEL pair weigh_linear(batch *b, variant v, int i) {
    const pz_linear f = linear_at(b, v, i);
    const pz_species_constants species = species_at(b, v, i);
    const pz_vec3 p = pz_column_vector(b->p, i), opposite = pz_scaled(-1.0F, p);
    const float kappa = b->kappa[i], E = species.mass + b->row[PZ_ROW_T][i] * kappa;
    const float inverse_E = 1.0F / E;
    const float f_bar = pz_f_bar(pz_expf(-kappa), b->u[OWN][i] - 1.0F);
    const float even = pz_linear_even(&f, species, E, pz_dot(p, pz_apply(f.S, p)));
    const float odd = v.charged ? pz_linear_odd(&f, species, E, pz_dot(f.V, p)) : 0.0F;
    const float forth = 1.0F + pz_regulate(pz_linear_ratio(&f, f_bar, inverse_E, even + odd));
    const float back =
        v.charged ? 1.0F + pz_regulate(pz_linear_ratio(&f, f_bar, inverse_E, even - odd)) : forth;
    return (pair){{p, forth * flux(b, i, p, inverse_E)},
                  {opposite, back * flux(b, i, p, -inverse_E)}};
}

PZ_KERNEL float inverse_energy(float mass, pz_vec3 p) {
    return 1.0F / sqrtf(mass * mass + pz_dot(p, p));
}

PZ_KERNEL pair weigh_modified(batch *b, variant v, int i) {
    const pz_modified f = modified_at(b, v, i);
    const pz_species_constants species = species_at(b, v, i);
    const pz_vec3 p_prime = pz_column_vector(b->p, i), A_p = pz_apply(f.A, p_prime);
    const float Z = v.shifted ? 1.0F : f.abundance;
    if (!v.charged) {
        const float inverse_E = inverse_energy(species.mass, A_p);
        return (pair){{A_p, Z * flux(b, i, A_p, inverse_E)},
                      {pz_scaled(-1.0F, A_p), Z * flux(b, i, A_p, -inverse_E)}};
    }
    const float E_prime = sqrtf(species.mass * species.mass + pz_dot(p_prime, p_prime));
    const pz_bath_momentum k = {p_prime, E_prime, 1.0F};
    const pz_mapped plus = pz_modified_map(&f, (pz_terms){true, 1.0F}, species, k, 1.0F);
    const pz_mapped minus = pz_modified_map(&f, (pz_terms){true, 1.0F}, species, k, -1.0F);
    return (pair){{plus.p, Z * plus.weight * flux(b, i, plus.p, 1.0F / plus.E)},
                  {minus.p, Z * minus.weight * flux(b, i, minus.p, 1.0F / minus.E)}};
}

/* Leaves the chosen momentum in `p`. Returns the largest keep probability so far, as bits. */
PZ_KERNEL int32_t decide(batch *b, variant v, int32_t largest) {
    for (int i = 0; i < PZ_BATCH; i++) {
        const pair both = v.modified ? weigh_modified(b, v, i) : weigh_linear(b, v, i);
        const float first = b->weight[i] * both.plus.weight;
        const float either = first + b->weight[i] * both.minus.weight;
        /* Small draws keep all 31 bits, which the far tail needs. */
        const float draw = (float)(int32_t)(b->word[WORD_KEEP][i] >> 1) * 0x1p-31F + 0x1p-32F;
        b->p[0][i] = draw < first ? both.plus.p.x : both.minus.p.x;
        b->p[1][i] = draw < first ? both.plus.p.y : both.minus.p.y;
        b->p[2][i] = draw < first ? both.plus.p.z : both.minus.p.z;
        b->keep[i] = -(draw < either);
        const int32_t bits = pz_float_bits(either) & INT32_MAX;
        largest = bits > largest ? bits : largest;
    }
    return largest;
}

PZ_KERNEL void collect(batch *b, const uint32_t *cells, int count, pz_kept *kept) {
    for (int i = count; i < PZ_BATCH; i++)
        b->keep[i] = 0;
    const int at = kept->count;
    const void *from[] = {cells, b->species, b->slice[PZ_SLICE_MASS], b->p[0], b->p[1], b->p[2]};
    void *to[] = {kept->cell + at, kept->species + at, kept->mass + at,
                  kept->p[0] + at, kept->p[1] + at,    kept->p[2] + at};
    kept->count += pz_compress(b->keep, sizeof to / sizeof *to, from, to);
}

PZ_KERNEL void select_as(const pz_primary_sampler *sampler, const pz_block *block, variant v,
                         pz_rng_lanes *rng, pz_kept *kept) {
    const float per_box_width = (float)(PZ_ENVELOPE_BOXES / sampler->envelope_area);
    int32_t largest = 0; /* compared as bits, which puts NaN on top */
    uint32_t picked[2][PZ_BATCH];
    if (block->count > 0)
        pick_cells(block, sampler->rows, rng, picked[0]);
    batch b;
    memset(b.extra, 0, PZ_EXTRA_3D_SIZE * sizeof *b.extra); /* for rows that have none */
    for (int first = 0; first < block->count; first += PZ_BATCH) {
        const uint32_t *cells = picked[first / PZ_BATCH % 2];
        if (first + PZ_BATCH < block->count)
            pick_cells(block, sampler->rows, rng, picked[(first / PZ_BATCH + 1) % 2]);
        pz_rng_fill(rng, (uint32_t *)b.word, WORDS * PZ_BATCH);
        load_cells(&sampler->rows, v, cells, &b);
        pick_species(block->species, &b);
        load_slices(&sampler->species_table, v, rng, &b);
        locate(&b, v, per_box_width);
        pick_boxes(sampler, &b, v);
        if (v.shifted)
            renormalise(&sampler->densities, &b, v);
        draw_momenta(&b, v);
        largest = decide(&b, v, largest);
        collect(&b, cells, block->count - first, kept);
    }
    const int32_t finite = pz_float_bits(FLT_MAX);
    kept->largest_weight = pz_bits_float(largest < finite ? largest : finite);
}

void PZ_ISA_NAME(pz_select)(const pz_primary_sampler *sampler, const pz_block *block,
                            pz_rng_lanes *rng, pz_kept *kept) {
    const pz_process *process = block->process;
    kept->count = 0;

#define SELECT_AS(...) select_as(sampler, block, (variant){__VA_ARGS__}, rng, kept)
    const bool charged = process->charged;
    if (charged && process->shifted)
        SELECT_AS(.modified = true, .shifted = true, .charged = true);
    else if (charged && process->modified)
        SELECT_AS(.modified = true, .charged = true);
    else if (charged)
        SELECT_AS(.charged = true);
    else if (process->shifted)
        SELECT_AS(.modified = true, .shifted = true);
    else if (process->modified)
        SELECT_AS(.modified = true);
    else
        SELECT_AS(.modified = false);
}
