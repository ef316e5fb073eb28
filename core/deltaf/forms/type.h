/* The functions of a form that are called once for a cell, and never for a hadron. Each NAME.c
 * defines one pz_form_type, called pz_form_NAME. */
#ifndef PZ_DELTAF_FORMS_TYPE_H
#define PZ_DELTAF_FORMS_TYPE_H

#include "core/deltaf/forms/distribution.h"
#include "core/deltaf/forms/shape.h"
#include "core/deltaf/matrix.h"

/* A cell's dsigma in its rest frame, in fm^3. A hadron of velocity v has the flux weight
 * max(0, time + v.space). */
typedef struct {
    double time, space[3], space_length;
} pz_flux_weight;

typedef struct {
    /* Writes the coefficients that pz_NAME_unpack reads. `out` starts as zeros. */
    void (*pack)(const pz_distribution *f, pz_packed *out);
    /* An upper bound, in fm^3, on the map's weight times the flux weight, averaged over the two
     * sides of any p' of any species. `baryon_lightness` is the largest |b|/m, in 1/GeV. */
    double (*flux_bound)(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness);
    pz_shape (*shape)(const pz_distribution *f);
    /* Optional. Whether Eq. (40) cuts delta-f at the thermal momenta of this species. */
    bool (*is_clamped)(const pz_distribution *f, pz_species_constants species);
    /* A form whose f has kinks gives this, and the integrator then takes more nodes. It returns
     * roughly the largest |delta-f| / f_eq before Eq. (40) clamps it, at the thermal momenta of
     * this mass. */
    double (*departure)(const pz_distribution *f, double mass);
    /* Optional. The coefficients of B, S and Q in f, other than those of its bath. */
    pz_vec3 (*charge_terms)(const pz_distribution *f);
} pz_form_type;

const pz_form_type *pz_form_type_of(pz_form form);

/* Sets `f` to equilibrium at this T and alpha. */
void pz_set_equilibrium(float T, pz_vec3 alpha, pz_distribution *f);

static inline bool pz_is_equilibrium(const pz_distribution *f) {
    return f->form == PZ_FORM_EQUILIBRIUM;
}

/* Whether a cell can have this form, under a model whose own form is `usual`. Fallbacks are linear,
 * and a cell without stress is in equilibrium. */
static inline bool pz_form_may_occur(pz_form form, pz_form usual) {
    return form == usual || form == PZ_FORM_LINEAR || form == PZ_FORM_EQUILIBRIUM;
}

/* The rest is shared between the forms. */

/* The flux weights of v and -v average to `time` if both flow out, and to at most
 * (time + |space|)/2 if one does. The larger of the two replaces the paper's |dsigma| of
 * Eq. (42). */
static inline double pz_pair_flux_bound(const pz_flux_weight *flux) {
    const double one = 0.5 * (flux->time + flux->space_length);
    return flux->time > one ? flux->time : one;
}

/* Eq. (40) lets delta-f at most double f. */
static inline double pz_clamped_flux_bound(const pz_flux_weight *flux) {
    return 2.0 * pz_pair_flux_bound(flux);
}

static inline pz_shape pz_isotropic_shape(bool diffusion) {
    return (pz_shape){.A = {.xx = 1.0F, .yy = 1.0F, .zz = 1.0F}, .diffusion = diffusion};
}

/* The map p = A p' + b per_baryon + E' per_energy, whose weight lies within 1 +- r. */
typedef struct {
    pz_sym3 A;
    pz_vec3 per_baryon, per_energy;
    double r;
} pz_drift;

/* What pz_pair_flux_bound becomes for such a map. It is defined in modified.c. */
double pz_drifting_flux_bound(const pz_drift *drift, const pz_flux_weight *flux,
                              double baryon_lightness);

static inline void pz_pack_vector(pz_vec3 v, int first, pz_packed *out) {
    memcpy(out->coefficient + first, &v, sizeof v);
}

static inline void pz_pack_matrix(pz_sym3 m, pz_packed *out) {
    out->coefficient[PZ_PACKED_XX] = m.xx;
    out->coefficient[PZ_PACKED_XY] = m.xy;
    out->coefficient[PZ_PACKED_XZ] = m.xz;
    out->coefficient[PZ_PACKED_YY] = m.yy;
    out->coefficient[PZ_PACKED_YZ] = m.yz;
    out->coefficient[PZ_PACKED_ZZ] = m.zz;
}

#endif
