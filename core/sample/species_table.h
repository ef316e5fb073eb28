/* The table of the species that are emitted. Its entries are called slices. A species of sharp mass
 * is one slice. If resonances have widths, the mass range of each Breit-Wigner line is cut into
 * several slices, each of which has its own bound and is proposed like a species. */
#ifndef PZ_SAMPLE_SPECIES_TABLE_H
#define PZ_SAMPLE_SPECIES_TABLE_H

#include "core/deltaf/deltaf.h"

/* A slice as the kernel reads it. A candidate at position r of a slice, from 0 to 1, has the mass
 * MASS + r MASS_SPAN and the detuning DETUNING + r DETUNING_SPAN. The detuning is the
 * distance from the pole mass in half widths. */
enum {
    PZ_SLICE_MASS,
    PZ_SLICE_SIGN,
    PZ_SLICE_CHARGES,
    PZ_SLICE_MASS_SPAN = PZ_SLICE_CHARGES + 3,
    PZ_SLICE_DETUNING,
    PZ_SLICE_DETUNING_SPAN,
    PZ_SLICE_SIZE
};

/* What is copied into a kept hadron. */
typedef struct {
    double mass; /* GeV; 0 if the mass is drawn from a line */
    int32_t pdg, charge;
    uint32_t index; /* in the gas */
} pz_hadron_label;

typedef struct {
    pz_species_constants species; /* at its least mass */
    float mass_span, detuning, detuning_span;
    float growth, line_bound; /* of its line; the bound is 1 for a sharp mass */
    double states; /* the degeneracy; with widths, times the line's peak height and mass_span */
    pz_hadron_label label;
} pz_mass_slice;

static inline bool pz_same_charges(const pz_mass_slice *a, const pz_mass_slice *b) {
    const pz_vec3 q = a->species.charges, r = b->species.charges;
    return q.x == r.x && q.y == r.y && q.z == r.z;
}

typedef struct {
    size_t count, capacity;
    bool broad; /* some masses are drawn */
    pz_mass_slice *slices;
    float (*rows)[PZ_SLICE_SIZE];
    float *mu; /* each slice's mu_i, or NULL if the gas has none */
    pz_hadron_label *labels;
    float *growths;   /* of each slice, or NULL if all widths are constant */
    const void *held; /* the table in the gas's cache, which owns these arrays */
} pz_species_table;

/* If anything is conserved, the slices of a species lie together, and so do those of equal B, S and
 * Q. Start with {0}, and release the species table even if this fails. */
pz_status pz_species_table_build(const pz_gas *gas, const pz_settings *settings,
                                 pz_species_table *species_table, pz_error *err);
void pz_species_table_release(pz_species_table *species_table);

/* Returns the largest |baryon number| / mass of any slice, in 1/GeV. It limits how fast diffusion
 * can move a hadron. */
double pz_species_table_baryon_lightness(const pz_species_table *species_table);

#endif
