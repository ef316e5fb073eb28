/* The work space of select_kernel.c, which holds PZ_BATCH candidates with one column for each of
 * their properties. Only that kernel includes this header and the other select_*.h. */
#ifndef PZ_SAMPLE_SELECT_BATCH_H
#define PZ_SAMPLE_SELECT_BATCH_H

#include "core/sample/block.h"
#include "core/sample/cell_batch.h"

/* The fields of pz_process that decide which terms are needed. The kernel is compiled for each
 * combination, with these as constants. */
typedef struct {
    pz_form form;
    bool shifted, charged;
} variant;

/* Each candidate uses one random 32-bit word for each of these choices. */
enum { WORD_SPECIES, WORD_SIZE, WORD_POLAR, WORD_AZIMUTH, WORD_KEEP, WORDS };

/* A candidate's density is set by the bath's T and alpha. If the bath is shifted, its momentum is
 * drawn at T' and alpha', so it needs a second thermal state. */
enum { UNSHIFTED, SHIFTED, STATES };

typedef struct {
    _Alignas(64) uint32_t word[WORDS][PZ_BATCH];
    uint32_t species[PZ_BATCH]; /* the index of the slice in the species table */
    pz_cell_batch cell;
    pz_floats slice[PZ_SLICE_SIZE];
    pz_floats mu;                   /* the species' mu_i */
    pz_floats log_bound;            /* ln of the density with which the slice was proposed */
    pz_floats line;                 /* the Breit-Wigner factor at the mass drawn, or 1 */
    pz_floats z[STATES], u[STATES]; /* as in pz_thermal */
    uint32_t slot[STATES][PZ_BATCH], strip[STATES][PZ_BATCH]; /* places in the density table */
    pz_floats terms[STATES][PZ_PATCH_TERMS];                  /* the polynomials found there */
    float box[PZ_BATCH][2]; /* the edges of the box chosen from the momentum envelope */
    pz_floats weight;       /* the product of the keep probability's factors so far */
    pz_floats kappa;        /* (E' - m) / T' */
    pz_floats p[3];         /* p', and in the end the momentum that was chosen */
    pz_floats uniform;      /* where the draw fell within the chosen side's share, from 0 to 1 */
    int32_t keep[PZ_BATCH]; /* -1 to keep the candidate, and else 0 */
} batch;

/* The thermal state in which momenta are drawn. */
PZ_KERNEL int drawn_state(variant v) {
    return v.shifted ? SHIFTED : UNSHIFTED;
}

PZ_KERNEL pz_species_constants species_at(batch *b, variant v, int i) {
    const pz_vec3 none = {0.0F, 0.0F, 0.0F};
    return (pz_species_constants){b->slice[PZ_SLICE_MASS][i], b->slice[PZ_SLICE_SIGN][i],
                                  v.charged ? pz_column_vector(b->slice + PZ_SLICE_CHARGES, i)
                                            : none,
                                  v.charged ? b->mu[i] : 0.0F};
}

PZ_KERNEL pz_bath bath_at(batch *b, variant v, int i) {
    pz_distribution f;
    pz_distribution_at(&b->cell, v.form, v.charged, i, &f);
    pz_bath bath = pz_form_bath(v.form, &f);
    if (!v.shifted) { /* these are 0 anyway, but the compiler cannot know that */
        bath.dlog_T = 0.0F;
        bath.dalpha = pz_vec(0.0F, 0.0F, 0.0F);
    }
    return bath;
}

PZ_KERNEL pz_thermal thermal_at(batch *b, int state, int i) {
    return (pz_thermal){.z = b->z[state][i], .u = b->u[state][i]};
}

#endif
