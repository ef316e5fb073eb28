/* The species that are emitted. With widths, a resonance is several entries: slices of its line. */
#ifndef PZ_SAMPLE_MENU_H
#define PZ_SAMPLE_MENU_H

#include "core/deltaf/medium.h"

/* An entry as the kernel reads it. A candidate at position r of a slice, from 0 to 1, has the mass
 * MASS + r MASS_SPAN and the detuning DETUNING + r DETUNING_SPAN. */
enum {
    PZ_KIND_MASS,
    PZ_KIND_SIGN,
    PZ_KIND_CHARGES,
    PZ_KIND_MASS_SPAN = PZ_KIND_CHARGES + 3,
    PZ_KIND_DETUNING,
    PZ_KIND_DETUNING_SPAN,
    PZ_KIND_SIZE
};

/* What is copied into a kept hadron. */
typedef struct {
    double mass; /* 0 if it is drawn */
    int32_t pdg, charge;
    uint32_t index; /* in the gas */
} pz_hadron_label;

typedef struct {
    pz_kind kind; /* at its least mass */
    float mass_span, detuning, detuning_span;
    double states; /* the degeneracy; for a slice, times the line's peak and the span */
    pz_hadron_label label;
} pz_entry;

static inline bool pz_same_charges(const pz_entry *a, const pz_entry *b) {
    const pz_vec3 q = a->kind.charges, r = b->kind.charges;
    return q.x == r.x && q.y == r.y && q.z == r.z;
}

typedef struct {
    size_t count, capacity;
    bool broad; /* some masses are drawn */
    pz_entry *entries;
    float (*kinds)[PZ_KIND_SIZE];
    pz_hadron_label *labels;
} pz_menu;

/* Entries of equal B, S and Q lie together if charges are conserved. Start with {0}, and release
 * the menu even if this fails. */
pz_status pz_menu_build(const pz_gas *gas, const pz_settings *settings, pz_menu *menu,
                        pz_error *err);
void pz_menu_release(pz_menu *menu);

/* The largest |b|/m, in 1/GeV. */
double pz_menu_baryon_lightness(const pz_menu *menu);

#endif
