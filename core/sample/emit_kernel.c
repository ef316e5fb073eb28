/* Taking kept hadrons from the fluid's rest frame to the Cartesian lab frame. Rapidities are
 * carried as their exponentials, so no logarithm is needed. The last step is in double precision,
 * which puts each hadron on its mass shell. */
#include "core/sample/block.h"
#include "core/simd/columns.h"

enum { WORD_RAPIDITY, WORD_X, WORD_Y, WORDS };

/* The parts of a cell's rows that are read here, in whole groups of four. */
enum { FIRST_READ = PZ_ROW_TAU / 4 * 4, EXTRA_READ = 4 };

typedef struct {
    _Alignas(64) uint32_t word[WORDS][PZ_BATCH];
    pz_floats row[PZ_ROW_SIZE], extra[EXTRA_READ];
    pz_floats p[3];
    pz_floats exp_eta;
    double t[PZ_BATCH], x[PZ_BATCH], y[PZ_BATCH], z[PZ_BATCH];
    double mass[PZ_BATCH], E[PZ_BATCH], px[PZ_BATCH], py[PZ_BATCH];
} batch;

/* This is the boost of Eq. (74). It leaves the momentum in the Milne frame in `p`. */
PZ_KERNEL void boost(const pz_kept *kept, int first, batch *restrict b) {
    for (int i = 0; i < PZ_BATCH; i++) {
        const float mass = kept->mass[first + i];
        const pz_vec3 rest =
            pz_vec(kept->p[0][first + i], kept->p[1][first + i], kept->p[2][first + i]);
        const pz_vec3 u =
            pz_vec(b->row[PZ_ROW_U_X][i], b->row[PZ_ROW_U_Y][i], b->extra[PZ_EXTRA_U_Z][i]);
        pz_put_column_vector(
            b->p, i,
            pz_boost(sqrtf(mass * mass + pz_dot(rest, rest)), rest, sqrtf(1.0F + pz_dot(u, u)), u));
    }
}

/* The momentum in the Milne frame fixes y - eta_s: exp(y - eta_s) = above / below. On a
 * boost-invariant surface, y is drawn within +-range, and eta_s follows by Eq. (75). In 3+1D the
 * cell's eta_s gives y, and only the position is then spread by +-range. This leaves the lab
 * frame's p_z in `p`. */
PZ_KERNEL void find_rapidities(const float *masses, bool boost_invariant, float range,
                               batch *restrict b) {
    pz_floats drawn;
    for (int i = 0; i < PZ_BATCH; i++)
        drawn[i] = pz_expf(range * pz_signed_uniform(b->word[WORD_RAPIDITY][i]));
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_vec3 p = pz_column_vector(b->p, i);
        const float mT2 = masses[i] * masses[i] + p.x * p.x + p.y * p.y, mT = sqrtf(mT2);
        const float larger = sqrtf(mT2 + p.z * p.z) + fabsf(p.z); /* p^tau - |p^eta| would cancel */
        const float above = p.z > 0.0F ? larger : mT, below = p.z > 0.0F ? mT : larger;
        const float centre = b->extra[PZ_EXTRA_EXP_ETA][i];
        const float exp_y = boost_invariant ? drawn[i] : centre * above / below;
        b->exp_eta[i] = boost_invariant ? drawn[i] * below / above : centre * drawn[i];
        b->p[2][i] = 0.5F * mT * (exp_y - 1.0F / exp_y);
    }
}

/* Completes the energy and the position in double precision, and spreads x and y by +-spread. */
PZ_KERNEL void widen(double spread, batch *b) {
    for (int i = 0; i < PZ_BATCH; i++) {
        const double px = b->px[i] = b->p[0][i], py = b->py[i] = b->p[1][i], pz = b->p[2][i];
        b->E[i] = sqrt(b->mass[i] * b->mass[i] + px * px + py * py + pz * pz);
        const double half_tau = 0.5 * b->row[PZ_ROW_TAU][i];
        const double forward = half_tau * b->exp_eta[i], backward = half_tau / b->exp_eta[i];
        b->t[i] = forward + backward;
        b->z[i] = forward - backward;
        b->x[i] = b->row[PZ_ROW_X][i] + spread * 0x1p-31 * (int32_t)b->word[WORD_X][i];
        b->y[i] = b->row[PZ_ROW_Y][i] + spread * 0x1p-31 * (int32_t)b->word[WORD_Y][i];
    }
}

/* A species without a width takes its mass from its label, in double precision. The label of a
 * broad resonance has the mass 0, and the mass that was drawn is used instead. */
PZ_KERNEL void find_masses(const pz_species_table *species_table, const pz_kept *kept, int first,
                           batch *restrict b) {
    uint32_t at[PZ_BATCH];
    for (int i = 0; i < PZ_BATCH; i++)
        at[i] = kept->species[first + i] * (uint32_t)(sizeof(pz_hadron_label) / sizeof *at);
    pz_gather(&species_table->labels->mass, sizeof *b->mass, at, b->mass);
    for (int i = 0; species_table->broad && i < PZ_BATCH; i++)
        b->mass[i] += (b->mass[i] == 0.0 ? 1.0 : 0.0) * kept->mass[first + i];
}

_Static_assert(offsetof(pz_hadron, z) - offsetof(pz_hadron, t) == 3 * sizeof(double) &&
                   offsetof(pz_hadron, py) - offsetof(pz_hadron, mass) == 3 * sizeof(double),
               "two runs of four doubles");

PZ_KERNEL void write_hadrons(const batch *b, const pz_hadron_label *labels, const pz_kept *kept,
                             int first, int count, pz_hadron *restrict hadrons) {
    pz_store_rows((const double *[]){b->t, b->x, b->y, b->z}, count,
                  (char *)hadrons + offsetof(pz_hadron, t), sizeof *hadrons);
    pz_store_rows((const double *[]){b->mass, b->E, b->px, b->py}, count,
                  (char *)hadrons + offsetof(pz_hadron, mass), sizeof *hadrons);
#pragma GCC unroll 4
    for (int i = 0; i < count; i++) {
        const pz_hadron_label *label = &labels[kept->species[first + i]];
        hadrons[i].pz = b->p[2][i];
        hadrons[i].pdg = label->pdg;
        hadrons[i].charge = label->charge;
        hadrons[i].species = label->index;
        hadrons[i].cell = kept->cell[first + i];
    }
}

PZ_KERNEL double total_energy(batch *b, int count) {
    for (int i = count; i < PZ_BATCH; i++)
        b->E[i] = 0.0;
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < PZ_BATCH; i++)
        sum += b->E[i];
    return sum;
}

/* Pads the last batch with harmless values, so that its loops need no special end. */
static void fill_last_batch(pz_kept *kept) {
    for (int i = kept->count; i % PZ_BATCH != 0; i++) {
        kept->cell[i] = kept->cell[0];
        kept->species[i] = 0;
        kept->mass[i] = 1.0F;
        kept->p[0][i] = kept->p[1][i] = kept->p[2][i] = 0.0F;
    }
}

double PZ_ISA_NAME(pz_emit)(const pz_primary_sampler *sampler, pz_rng_lanes *rng, pz_kept *kept,
                            pz_hadron *hadrons) {
    const pz_cell_rows *rows = &sampler->rows;
    fill_last_batch(kept);
    double energy = 0.0;
    batch b;
    memset(b.extra, 0, sizeof b.extra);
    for (int first = 0; first < kept->count; first += PZ_BATCH) {
        const uint32_t *cells = kept->cell + first;
        pz_rng_fill(rng, (uint32_t *)b.word, WORDS * PZ_BATCH);
        pz_load_columns(*rows->main + FIRST_READ, PZ_ROW_SIZE, cells, PZ_ROW_SIZE - FIRST_READ,
                        b.row + FIRST_READ);
        if (!sampler->boost_invariant)
            pz_load_columns(rows->extra, rows->extra_size, cells, EXTRA_READ, b.extra);
        find_masses(&sampler->species_table, kept, first, &b);
        boost(kept, first, &b);
        if (sampler->boost_invariant)
            find_rapidities(kept->mass + first, true, sampler->y_max, &b);
        else
            find_rapidities(kept->mass + first, false, sampler->spread_eta, &b);
        widen(sampler->spread_xy, &b);
        const int count = kept->count - first < PZ_BATCH ? kept->count - first : PZ_BATCH;
        write_hadrons(&b, sampler->species_table.labels, kept, first, count, hadrons + first);
        energy += total_energy(&b, count);
    }
    return energy;
}
