/* What all forms of distribution have in common.
 *
 * Every form is a thermal reference gas, called the bath, whose momenta p' are moved to p and given
 * a weight. That can be read in two directions, and a form NAME has a function for each in NAME.h:
 *
 *   From p' to p, for the sampler and the lattice rule (pz_NAME_map):
 *       f(p) d^3p = N weight f_eq(E') d^3p'.
 *   From p to E', for a grid of momenta (pz_NAME_energy and pz_NAME_factor):
 *       f(p) = N factor f_eq(E').
 *
 * Here E' = sqrt(m^2 + p'^2), f_eq has the bath's T' and alpha' = mu'/T' (see pz_bath), and N is
 * pz_bath_normalisation. For a linear delta-f, p = p', N = 1, and weight = factor = f / f_eq. All
 * momenta are in the fluid's rest frame, in GeV. These functions are inlined into vector loops and
 * CUDA kernels. What is needed only once for a cell is in NAME.c, as a pz_form_type. */
#ifndef PZ_DELTAF_FORMS_FORM_H
#define PZ_DELTAF_FORMS_FORM_H

#include "core/gas/density.h"

/* What a distribution needs to know of a species. */
typedef struct {
    float mass;      /* GeV */
    float sign;      /* the paper's Theta: +1 for fermions, -1 for bosons */
    pz_vec3 charges; /* B, S, Q */
    float mu;        /* GeV; the mu_i of partial chemical equilibrium */
} pz_species_constants;

/* Eq. (2) for one spin state, given exp(-(E - mu)/T). */
PZ_KERNEL float pz_f_eq(float boltzmann, float sign) {
    return boltzmann / (1.0F + sign * boltzmann);
}

/* 1 - Theta f_eq. */
PZ_KERNEL float pz_f_bar(float boltzmann, float sign) {
    return 1.0F / (1.0F + sign * boltzmann);
}

/* The thermal gas from which a form starts. A species has the mu/T of pz_bath_alpha,
 * and its density is the equilibrium one at that value and T, times
 * pz_bath_abundance. Its momenta p' are thermal at T' = T (1 + dlog_T) and alpha' = alpha + dalpha.
 * The bath is called shifted if these differ from T and alpha, as they do in PTM alone. */
typedef struct {
    float T;              /* GeV */
    pz_vec3 alpha;        /* for B, S, Q */
    float alpha_per_mass; /* 1/GeV; it is never positive, and is 0 if the bath is shifted */
    float abundance, dlog_T;
    pz_vec3 dalpha;
    float alpha_per_mu; /* 1/T of the fluid, since mu_i/T stays when a model chooses another T */
    float baryon_lift;  /* GeV; mu/T rises by this times b^2/m. It is never negative. */
} pz_bath;

PZ_KERNEL float pz_bath_alpha(const pz_bath *bath, pz_species_constants species) {
    return pz_dot(bath->alpha, species.charges) + species.mass * bath->alpha_per_mass +
           species.mu * bath->alpha_per_mu +
           bath->baryon_lift * (species.charges.x * species.charges.x / species.mass);
}

/* Returns T', the temperature at which the bath's momenta are thermal, in GeV. */
PZ_KERNEL float pz_bath_shifted_T(const pz_bath *bath) {
    return bath->T * (1.0F + bath->dlog_T);
}

/* A species at T and alpha, which set its density. */
PZ_KERNEL pz_thermal pz_bath_unshifted(const pz_bath *bath, pz_species_constants species) {
    return pz_thermal_at(species.mass, species.sign, 1.0F / bath->T, pz_bath_alpha(bath, species));
}

/* A species at T' and alpha', which set its momenta. */
PZ_KERNEL pz_thermal pz_bath_shifted(const pz_bath *bath, pz_species_constants species) {
    pz_bath shifted = *bath;
    shifted.T = pz_bath_shifted_T(bath);
    shifted.alpha = pz_add_scaled(bath->alpha, 1.0F, bath->dalpha);
    return pz_bath_unshifted(&shifted, species);
}

/* n / n_eq. It is Z_Pi for PTB, and Eq. (21a) for PTM, which does not emit a species whose density
 * it makes negative. `unshifted` is the species' density at T and alpha. */
PZ_KERNEL float pz_bath_abundance(const pz_bath *bath, pz_species_constants species,
                                  pz_density unshifted) {
    return pz_maxf(bath->abundance + pz_dot(bath->dalpha, species.charges) * unshifted.per_alpha +
                       bath->dlog_T * unshifted.per_log_T,
                   0.0F);
}

/* N = n / n_eq(T', alpha') is the Z_n of Eq. (21) times det A. An equilibrium density is
 * proportional to T^3 f(p = 0) G, where G is tabulated (see gas/density.h). Since f(p = 0) may
 * underflow, only the ratio of the two G is included here, and the caller must multiply by the
 * ratio of the other factors. If the bath is not shifted, N is its abundance. */
PZ_KERNEL float pz_bath_normalisation(const pz_bath *bath, pz_species_constants species,
                                      pz_density unshifted, pz_density shifted) {
    return pz_bath_abundance(bath, species, unshifted) * unshifted.G / shifted.G;
}

/* Which terms a formula includes. A loop that gets them as constants is compiled without the
 * others. */
typedef struct {
    bool diffusion; /* if false, the cell's f must be even in p */
    float limit;    /* of |delta-f| / f_eq in the linear form: 1 for Eq. (40), or infinity */
} pz_terms;

/* A momentum of the bath. */
typedef struct {
    pz_vec3 p;   /* p' */
    float E;     /* E' */
    float f_bar; /* 1 - Theta f_eq(E') */
} pz_bath_momentum;

/* What becomes of the momentum `side` p', where `side` is 1 or -1. Callers take both sides of each
 * p', and the compiler then computes what the two share only once. */
typedef struct {
    pz_vec3 p;
    float E, weight;
} pz_mapped;

/* The sampler stores a cell's form as a row of floats, whose length sets its speed. The first
 * PZ_NEAR_COEFFICIENTS share a cache line with the rest of the cell. */
enum { PZ_NEAR_COEFFICIENTS = 6, PZ_MAX_COEFFICIENTS = 36 };

typedef struct {
    float coefficient[PZ_MAX_COEFFICIENTS];
    bool flag; /* one more bit, which takes no room in the row */
} pz_packed;

/* A packed form as a vector loop sees it, with each coefficient in a column of its own. The first
 * PZ_NEAR_COEFFICIENTS columns start at `near`, and the others at `far`. */
typedef struct {
    const float *near, *far;
    ptrdiff_t stride;
    int count;  /* the coefficients from here on are 0 */
    float flag; /* 0 or 1; a bool would keep the loop from vectorising */
    float T;    /* of the bath */
} pz_packed_view;

PZ_KERNEL float pz_unpack(pz_packed_view row, int k) {
    return k >= row.count             ? 0.0F
           : k < PZ_NEAR_COEFFICIENTS ? row.near[k * row.stride]
                                      : row.far[(k - PZ_NEAR_COEFFICIENTS) * row.stride];
}

PZ_KERNEL pz_vec3 pz_unpack_vector(pz_packed_view row, int k) {
    return pz_vec(pz_unpack(row, k), pz_unpack(row, k + 1), pz_unpack(row, k + 2));
}

/* A form's matrix and its two chief scalars are packed in this order, since xz and yz vanish on a
 * boost-invariant surface. */
enum {
    PZ_PACKED_XX,
    PZ_PACKED_XY,
    PZ_PACKED_YY,
    PZ_PACKED_ZZ,
    PZ_PACKED_SCALARS,
    PZ_PACKED_XZ = PZ_PACKED_SCALARS + 2,
    PZ_PACKED_YZ,
    PZ_PACKED_REST
};

PZ_KERNEL pz_sym3 pz_unpack_matrix(pz_packed_view row) {
    const pz_sym3 m = {pz_unpack(row, PZ_PACKED_XX), pz_unpack(row, PZ_PACKED_XY),
                       pz_unpack(row, PZ_PACKED_XZ), pz_unpack(row, PZ_PACKED_YY),
                       pz_unpack(row, PZ_PACKED_YZ), pz_unpack(row, PZ_PACKED_ZZ)};
    return m;
}

/* What kernels must know of a form when they are compiled. */
typedef struct {
    /* How many of its packed coefficients can differ from 0: with boost invariance and no
     * dependence on charges, in 3+1D with no dependence on charges, and in general. */
    int planar_count, neutral_count, count;
    bool may_shift; /* its bath can be shifted */
    /* If this is set, `weight` and `factor` must still be multiplied by a user's function, which is
     * called on arrays of momenta, on the CPU alone. See pz_callback_weights. */
    bool has_callback;
} pz_form_traits;

#endif
