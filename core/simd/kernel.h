/* What pointwise formulas are written with. They are single precision and free of branches, so that
 * one source serves scalar code, vectorised loops and CUDA. */
#ifndef PZ_SIMD_KERNEL_H
#define PZ_SIMD_KERNEL_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __CUDACC__
#define PZ_KERNEL static __host__ __device__ __forceinline__
#define PZ_UNROLL
#elif defined(__SANITIZE_ADDRESS__) || !defined(__OPTIMIZE__)
/* Nothing vectorises in these builds, and inlining everything would take minutes. */
#define PZ_KERNEL static inline
#define PZ_UNROLL
#else
#define PZ_KERNEL static inline __attribute__((always_inline))
/* An inner loop would stop the outer one vectorising. */
#define PZ_UNROLL _Pragma("GCC unroll 16")
#endif

/* fminf and fmaxf treat NaN in a way that keeps loops from vectorising. */
PZ_KERNEL float pz_minf(float a, float b) {
    return a < b ? a : b;
}

PZ_KERNEL float pz_maxf(float a, float b) {
    return a > b ? a : b;
}

PZ_KERNEL int32_t pz_float_bits(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

PZ_KERNEL float pz_bits_float(int32_t bits) {
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* The Breit-Wigner form, at a detuning in half widths. */
PZ_KERNEL float pz_lorentzian(float detuning) {
    return 1.0F / (1.0F + detuning * detuning);
}

/* The same, if the square of the width is 1 + growth * detuning times that at the pole. */
PZ_KERNEL float pz_running_lorentzian(float detuning, float growth) {
    const float square = 1.0F + growth * detuning, width_squared = square > 0.0F ? square : 0.0F;
    return sqrtf(width_squared) / (width_squared + detuning * detuning);
}

typedef struct {
    float x, y, z;
} pz_vec3;

/* A symmetric tensor. */
typedef struct {
    float xx, xy, xz, yy, yz, zz;
} pz_sym3;

PZ_KERNEL pz_vec3 pz_vec(float x, float y, float z) {
    const pz_vec3 v = {x, y, z};
    return v;
}

PZ_KERNEL float pz_dot(pz_vec3 a, pz_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

PZ_KERNEL pz_vec3 pz_scaled(float s, pz_vec3 a) {
    return pz_vec(s * a.x, s * a.y, s * a.z);
}

/* a + s b */
PZ_KERNEL pz_vec3 pz_add_scaled(pz_vec3 a, float s, pz_vec3 b) {
    return pz_vec(a.x + s * b.x, a.y + s * b.y, a.z + s * b.z);
}

PZ_KERNEL pz_vec3 pz_apply(pz_sym3 m, pz_vec3 v) {
    return pz_vec(m.xx * v.x + m.xy * v.y + m.xz * v.z, m.xy * v.x + m.yy * v.y + m.yz * v.z,
                  m.xz * v.x + m.yz * v.y + m.zz * v.z);
}

PZ_KERNEL pz_sym3 pz_cofactors(pz_sym3 m) {
    const pz_sym3 c = {m.yy * m.zz - m.yz * m.yz, m.xz * m.yz - m.xy * m.zz,
                       m.xy * m.yz - m.xz * m.yy, m.xx * m.zz - m.xz * m.xz,
                       m.xy * m.xz - m.xx * m.yz, m.xx * m.yy - m.xy * m.xy};
    return c;
}

PZ_KERNEL float pz_determinant(pz_sym3 m) {
    return pz_apply(pz_cofactors(m), pz_vec(m.xx, m.xy, m.xz)).x;
}

/* m^-1 v */
PZ_KERNEL pz_vec3 pz_solve(pz_sym3 m, pz_vec3 v) {
    return pz_scaled(1.0F / pz_determinant(m), pz_apply(pz_cofactors(m), v));
}

/* The spatial part of (E, p) after a boost without rotation by the four-velocity (u_t, u). From the
 * fluid's rest frame to the Milne frame u is the flow; the other way it is minus the flow. */
PZ_KERNEL pz_vec3 pz_boost(float E, pz_vec3 p, float u_t, pz_vec3 u) {
    return pz_add_scaled(p, E + pz_dot(u, p) / (1.0F + u_t), u);
}

#endif
