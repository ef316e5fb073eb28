/* The density of any species at any T and mu, inside a vector loop.
 *
 * With z = m/T and u = 1 + sign exp((mu - m)/T), one spin state has the density
 *     n = PZ_PHASE_SPACE T^3 f(p = 0) G(z, u),
 * where G is the same smooth function for all species and both statistics. It is held as bicubic
 * patches, eight to an octave in z and in u, so the leading bits of two floats find the patch. Only
 * patches that some species can reach are computed. n is good to 1e-6, its slopes to 1e-4.
 *
 * At mu = 0, u follows from z and the statistics. A strip, one cubic in z, then gives the same at a
 * quarter of the cost. */
#ifndef PZ_GAS_DENSITY_H
#define PZ_GAS_DENSITY_H

#include "core/base/cache.h"
#include "core/simd/math.h"

enum { PZ_PATCH_SHIFT = 20, PZ_PATCH_TERMS = 16, PZ_STRIP_TERMS = 4 };

/* Patches cover z from 2^-10 to 2^14, and u from 2^-20 (a boson within 1e-6 T of condensing) to
 * 2^88 (a fermion whose mu exceeds its mass by PZ_MAX_FERMI_DEPTH T). */
enum {
    PZ_PATCH_FIRST_Z = (127 - 10) * 8,
    PZ_PATCH_COUNT_Z = 24 * 8,
    PZ_PATCH_FIRST_U = (127 - 20) * 8,
    PZ_PATCH_COUNT_U = 108 * 8,
    PZ_MAX_FERMI_DEPTH = 60
};

/* The three numbers on which the density of a species depends. */
typedef struct {
    float z, a, u; /* a = (mu - m)/T */
} pz_thermal;

/* alpha = mu/T is the species' own. */
PZ_KERNEL pz_thermal pz_thermal_at(float mass, float sign, float inverse_T, float alpha) {
    pz_thermal t;
    t.z = pz_minf(pz_maxf(mass * inverse_T, 0x1p-10F), 0x1.fp13F);
    t.a = alpha - t.z;
    t.u = pz_maxf(1.0F + sign * pz_expf(pz_minf(t.a, (float)PZ_MAX_FERMI_DEPTH)), 0x1p-20F);
    return t;
}

PZ_KERNEL int32_t pz_patch_of(pz_thermal t) {
    return ((pz_float_bits(t.u) >> PZ_PATCH_SHIFT) - PZ_PATCH_FIRST_U) * PZ_PATCH_COUNT_Z +
           (pz_float_bits(t.z) >> PZ_PATCH_SHIFT) - PZ_PATCH_FIRST_Z;
}

/* Returns the integrand of G/u, as a function of x = sqrt((E - m)/T). */
PZ_KERNEL float pz_thermal_spectrum(pz_thermal t, float x) {
    const float kappa = x * x, boltzmann = pz_expf(-kappa);
    return 2.0F * kappa * sqrtf(kappa + 2.0F * t.z) * (kappa + t.z) *
           (boltzmann / (t.u * boltzmann + pz_maxf(1.0F - boltzmann, 0.0F)));
}

/* Returns the integrand of G. */
PZ_KERNEL float pz_density_integrand(pz_thermal t, float x) {
    return t.u * pz_thermal_spectrum(t, x);
}

typedef struct {
    float G;
    float per_alpha; /* d ln n / d alpha = J_10 / n */
    float per_log_T; /* d ln n / d ln T at fixed alpha = J_20 / (n T) */
} pz_density;

/* Returns where x lies in its patch, from 0 to 1. */
PZ_KERNEL float pz_patch_position(float x) {
    return (float)(pz_float_bits(x) & ((1 << PZ_PATCH_SHIFT) - 1)) * 0x1p-20F;
}

/* Returns the derivative of that position with respect to x. */
PZ_KERNEL float pz_patch_slope(float x) {
    return pz_bits_float((2 * 127 + 3 - (pz_float_bits(x) >> 23)) << 23);
}

typedef struct {
    float value, slope;
} pz_cubic;

/* Here and below, term k is at terms[k * stride]. */
PZ_KERNEL pz_cubic pz_cubic_at(float s, const float *terms, ptrdiff_t stride) {
    const float top = terms[3 * stride], cubic = top * s + terms[2 * stride];
    const float square = cubic * s + terms[stride];
    const pz_cubic c = {square * s + terms[0], square + s * (cubic + s * top)};
    return c;
}

PZ_KERNEL pz_density pz_density_at(pz_thermal t, const float *terms, ptrdiff_t stride) {
    const float s = pz_patch_position(t.z), r = pz_patch_position(t.u);
    float G = 0.0F, along_z = 0.0F, along_u = 0.0F;
    PZ_UNROLL
    for (ptrdiff_t j = 3; j >= 0; j--) {
        const pz_cubic c = pz_cubic_at(s, terms + 4 * j * stride, stride);
        along_u = along_u * r + G;
        along_z = along_z * r + c.slope;
        G = G * r + c.value;
    }
    const float inverse = 1.0F / G;
    pz_density d;
    d.G = G;
    d.per_alpha = 1.0F / t.u + (t.u - 1.0F) * pz_patch_slope(t.u) * along_u * inverse;
    d.per_log_T = 3.0F + t.z * (d.per_alpha - pz_patch_slope(t.z) * along_z * inverse);
    return d;
}

PZ_KERNEL int32_t pz_strip_of(float z, float sign) {
    return (pz_float_bits(z) >> PZ_PATCH_SHIFT) - PZ_PATCH_FIRST_Z +
           (sign > 0.0F ? PZ_PATCH_COUNT_Z : 0);
}

/* Does at mu = 0 what pz_density_at does, from a strip. The field G then holds G/u, and per_alpha
 * is not computed. */
PZ_KERNEL pz_density pz_neutral_density_at(float z, const float *terms, ptrdiff_t stride) {
    const pz_cubic c = pz_cubic_at(pz_patch_position(z), terms, stride);
    const pz_density d = {c.value, 0.0F, 3.0F + z * (1.0F - pz_patch_slope(z) * c.slope / c.value)};
    return d;
}

typedef struct {
    float terms[PZ_PATCH_TERMS];
} pz_patch;

/* Start with {0}. */
typedef struct {
    pz_cache *cache;   /* if it is set, missing patches are looked for there first */
    int32_t *slot;     /* for each pz_patch_of, an index into the arrays below; 0 if not computed */
    pz_patch *patches; /* patches[0] is a placeholder */
    int32_t *patch_in_slot;
    size_t count, patch_capacity, slot_capacity;
    float strips[2 * PZ_PATCH_COUNT_Z][PZ_STRIP_TERMS]; /* by pz_strip_of; zeros if not computed */
} pz_density_table;

/* Computes what is missing of the patches between two corners: `low` has the smaller z and a. */
pz_status pz_density_cover(pz_density_table *table, pz_thermal low, pz_thermal high, pz_error *err);
/* Computes what is missing of the strips between two values of z. */
void pz_density_cover_neutral(pz_density_table *table, float sign, float z_low, float z_high);
void pz_density_release(pz_density_table *table);

/* The table must cover the point. */
static inline pz_density pz_density_lookup(const pz_density_table *table, pz_thermal t) {
    return pz_density_at(t, table->patches[table->slot[pz_patch_of(t)]].terms, 1);
}

/* The first gives the point at position (s, r) of a patch, where each runs from 0 to 1. The second
 * gives G at a point by quadrature. */
pz_thermal pz_patch_point(int32_t patch, double s, double r);
double pz_density_integral(pz_thermal t);

#endif
