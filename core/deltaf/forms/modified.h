/* The modified equilibrium form, which holds PTM, Eq. (18), and PTB, Eq. (15):
 *     f = Z_n f_eq(p'; T', alpha'),   p = A p' + (b - flow E') shift,   Eq. (19).
 * Here b is the baryon number. In the paper's terms shift = T a, and flow * shift = q. The bath
 * (see form.h) gives T', alpha' and Z_n. */
#ifndef PZ_DELTAF_FORMS_MODIFIED_H
#define PZ_DELTAF_FORMS_MODIFIED_H

#include "core/deltaf/forms/form.h"

typedef struct {
    pz_sym3 A;
    float abundance, dlog_T; /* these and dalpha are the bath's */
    pz_vec3 dalpha;
    pz_vec3 shift; /* GeV */
    float flow;    /* 1/GeV */
    pz_vec3 r;     /* A^-1 q */
} pz_modified;

enum {
    PZ_MODIFIED_ABUNDANCE = PZ_PACKED_SCALARS,
    PZ_MODIFIED_DLOG_T,
    PZ_MODIFIED_DALPHA = PZ_PACKED_REST,
    PZ_MODIFIED_SHIFT = PZ_MODIFIED_DALPHA + 3,
    PZ_MODIFIED_R = PZ_MODIFIED_SHIFT + 3,
    PZ_MODIFIED_FLOW = PZ_MODIFIED_R + 3,
    PZ_MODIFIED_COUNT
};

PZ_KERNEL pz_form_traits pz_modified_traits(void) {
    const pz_form_traits traits = {PZ_PACKED_XZ, PZ_PACKED_REST, PZ_MODIFIED_COUNT, true, false};
    return traits;
}

PZ_KERNEL pz_modified pz_modified_unpack(pz_packed_view row) {
    pz_modified f;
    f.A = pz_unpack_matrix(row);
    f.abundance = pz_unpack(row, PZ_MODIFIED_ABUNDANCE);
    f.dlog_T = pz_unpack(row, PZ_MODIFIED_DLOG_T);
    f.dalpha = pz_unpack_vector(row, PZ_MODIFIED_DALPHA);
    f.shift = pz_unpack_vector(row, PZ_MODIFIED_SHIFT);
    f.flow = pz_unpack(row, PZ_MODIFIED_FLOW);
    f.r = pz_unpack_vector(row, PZ_MODIFIED_R);
    return f;
}

PZ_KERNEL pz_bath pz_modified_bath(const pz_modified *f, pz_bath plain) {
    plain.abundance = f->abundance;
    plain.dlog_T = f->dlog_T;
    plain.dalpha = f->dalpha;
    return plain;
}

/* Eq. (19). The weight is the Jacobian of Eq. (22), whose det A cancels the one in Z_n. */
PZ_KERNEL pz_mapped pz_modified_map(const pz_modified *f, pz_terms terms,
                                    pz_species_constants species, pz_bath_momentum k, float side) {
    pz_mapped mapped;
    mapped.p = pz_scaled(side, pz_apply(f->A, k.p));
    mapped.weight = 1.0F;
    if (terms.diffusion) {
        mapped.p = pz_add_scaled(mapped.p, species.charges.x - f->flow * k.E, f->shift);
        mapped.weight -= side * (pz_dot(f->r, k.p) / k.E);
    }
    mapped.E = sqrtf(species.mass * species.mass + pz_dot(mapped.p, mapped.p));
    return mapped;
}

/* The inverse of Eq. (19), given k = A^-1 (p - b shift). Since p' = k + r E', the energy solves
 * (1 - r^2) E'^2 - 2 (k.r) E' - (k^2 + m^2) = 0. */
PZ_KERNEL float pz_modified_energy_from(const pz_modified *f, bool diffusion, float mass,
                                        pz_vec3 k) {
    const float square = mass * mass + k.z * k.z + k.y * k.y + k.x * k.x;
    if (!diffusion)
        return sqrtf(square);
    const float k_dot_r = pz_dot(k, f->r), one_minus_r2 = 1.0F - pz_dot(f->r, f->r);
    return (k_dot_r + sqrtf(k_dot_r * k_dot_r + one_minus_r2 * square)) / one_minus_r2;
}

PZ_KERNEL float pz_modified_energy(const pz_modified *f, pz_terms terms,
                                   pz_species_constants species, float E, pz_vec3 p) {
    (void)E;
    const pz_vec3 k = pz_solve(f->A, pz_add_scaled(p, -species.charges.x, f->shift));
    return pz_modified_energy_from(f, terms.diffusion, species.mass, k);
}

PZ_KERNEL float pz_modified_factor(const pz_modified *f, pz_terms terms,
                                   pz_species_constants species, float E, pz_vec3 p, float f_bar) {
    (void)terms, (void)species, (void)E, (void)p, (void)f_bar;
    return 1.0F / pz_determinant(f->A);
}

#endif
