/* A batch of candidates, as columns. Only select_kernel.c includes this and the other select_*.h.
 */
#ifndef PZ_SAMPLE_SELECT_BATCH_H
#define PZ_SAMPLE_SELECT_BATCH_H

#include "core/sample/columns.h"

/* Which terms a process has. Each combination is compiled with the others left out. */
typedef struct {
    bool modified, shifted, charged;
} variant;

enum { WORD_SPECIES, WORD_SIZE, WORD_POLAR, WORD_AZIMUTH, WORD_KEEP, WORDS };

/* The part of a cell's row that is read, in whole groups of four. */
enum { ROW_READ = (PZ_ROW_TAU + 3) / 4 * 4 };

/* A candidate's thermal states: at the cell's T and mu, and, if `shifted`, at the modified ones. */
enum { OWN, SHIFTED, STATES };

typedef struct {
    _Alignas(64) uint32_t word[WORDS][PZ_BATCH];
    uint32_t species[PZ_BATCH];
    pz_floats row[ROW_READ], extra[PZ_EXTRA_CHARGED_SIZE], slice[PZ_SLICE_SIZE];
    pz_floats log_bound, line; /* of the species; its Breit-Wigner form at the mass drawn */
    pz_floats z[STATES], u[STATES];
    uint32_t slot[STATES][PZ_BATCH], strip[STATES][PZ_BATCH];
    pz_floats terms[STATES][PZ_PATCH_TERMS];
    float box[PZ_BATCH][2]; /* its edges on the envelope */
    pz_floats weight;       /* the factors of the keep probability found so far */
    pz_floats kappa, p[3];
    int32_t keep[PZ_BATCH];
} batch;

PZ_KERNEL pz_vec3 charge_vector(batch *b, variant v, int column, int i) {
    return v.charged ? pz_column_vector(b->extra + column, i) : pz_vec(0.0F, 0.0F, 0.0F);
}

PZ_KERNEL pz_species_constants species_at(batch *b, variant v, int i) {
    const pz_vec3 none = {0.0F, 0.0F, 0.0F};
    return (pz_species_constants){b->slice[PZ_SLICE_MASS][i], b->slice[PZ_SLICE_SIGN][i],
                                  v.charged ? pz_column_vector(b->slice + PZ_SLICE_CHARGES, i)
                                            : none};
}

PZ_KERNEL pz_sym3 matrix_at(batch *b, int i) {
    return (pz_sym3){b->row[PZ_ROW_XX][i], b->row[PZ_ROW_XY][i],     b->extra[PZ_EXTRA_XZ][i],
                     b->row[PZ_ROW_YY][i], b->extra[PZ_EXTRA_YZ][i], b->row[PZ_ROW_ZZ][i]};
}

PZ_KERNEL pz_linear linear_at(batch *b, variant v, int i) {
    return (pz_linear){.S = matrix_at(b, i),
                       .constant = b->row[PZ_ROW_CONSTANT][i],
                       .c_mass = b->row[PZ_ROW_C_MASS][i],
                       .c_charge = charge_vector(b, v, PZ_EXTRA_BULK, i),
                       .V = charge_vector(b, v, PZ_EXTRA_DIFFUSION, i),
                       .v_baryon = v.charged ? b->extra[PZ_EXTRA_V_BARYON][i] : 0.0F,
                       .v_energy = v.charged ? b->extra[PZ_EXTRA_V_ENERGY][i] : 0.0F,
                       .per_energy = (float)pz_tag_per_energy(b->row[PZ_ROW_TAG][i])};
}

PZ_KERNEL pz_modified modified_at(batch *b, variant v, int i) {
    return (pz_modified){.A = matrix_at(b, i),
                         .abundance = b->row[PZ_ROW_ABUNDANCE][i],
                         .dlog_T = b->row[PZ_ROW_DLOG_T][i],
                         .dalpha = charge_vector(b, v, PZ_EXTRA_BULK, i),
                         .shift = charge_vector(b, v, PZ_EXTRA_DIFFUSION, i),
                         .flow = b->extra[PZ_EXTRA_FLOW][i],
                         .r = charge_vector(b, v, PZ_EXTRA_R, i)};
}

PZ_KERNEL pz_thermal thermal_at(batch *b, int state, int i) {
    return (pz_thermal){.z = b->z[state][i], .u = b->u[state][i]};
}

#endif
