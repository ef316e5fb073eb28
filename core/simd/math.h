/* Elementary functions in single precision. Unlike those of a vector library they are inlined, so a
 * loop that calls them spills no registers. */
#ifndef PZ_SIMD_MATH_H
#define PZ_SIMD_MATH_H

#include "core/simd/kernel.h"

/* e^x to 3e-7, with x held within +-87 so that the result is a normal number. */
PZ_KERNEL float pz_expf(float x) {
    x = pz_minf(pz_maxf(x, -87.0F), 87.0F);
#ifdef __CUDA_ARCH__
    return expf(x);
#else
    const float shifted = x * 1.44269504F + 0x1.8p23F; /* the low bits hold round(x / ln 2) */
    const float n = shifted - 0x1.8p23F;
    const float r = (x - n * 0.693359375F) + n * 2.12194440e-4F; /* ln 2 in two parts */
    /* The Taylor series, its r^7 term folded into the lower ones by Chebyshev economisation. */
    const float odd = 1.0F + r * r * (0.1666641655F + r * r * 0.0083750388F);
    const float even = 1.0F + r * r * (0.5F + r * r * (0.0416663F + r * r * 0.0013941F));
    const uint32_t power = ((uint32_t)pz_float_bits(shifted) + 127U) << 23;
    return (even + r * odd) * pz_bits_float((int32_t)power);
#endif
}

/* 2^x to 3e-7 for x up to 127. It is 0 below 2^floor, which keeps products from becoming slow
 * subnormal numbers. That also spares it the range checks of pz_expf: it has half the operations.
 */
PZ_KERNEL float pz_exp2_above(float x, float floor) {
#ifdef __CUDA_ARCH__
    return x > floor ? exp2f(x) : 0.0F;
#else
    const float shifted = x + 0x1.8p23F; /* the low bits hold x, rounded */
    const float r = x - (shifted - 0x1.8p23F);
    const float high = 0.0555089295F + r * (0.00967169794F + r * 0.00132186725F);
    const float fraction = 1.0F + r * (0.693146856F + r * (0.24022238F + r * high));
    const uint32_t bits =
        (uint32_t)pz_float_bits(fraction) + ((uint32_t)pz_float_bits(shifted) << 23);
    return pz_bits_float((int32_t)bits & -(int32_t)(x > floor));
#endif
}

/* ln x to 2e-7 for a normal x > 0, from the series of 2 artanh. */
PZ_KERNEL float pz_logf(float x) {
    const int32_t power = (pz_float_bits(x) - pz_float_bits(0.70710678F)) >> 23;
    const float reduced = pz_bits_float(pz_float_bits(x) - power * (1 << 23));
    const float s = (reduced - 1.0F) / (reduced + 1.0F), s2 = s * s;
    const float series = 2.0F + s2 * (2.0F / 3.0F + s2 * (2.0F / 5.0F + s2 * (2.0F / 7.0F)));
    return (float)power * 0.69314718F + s * series;
}

typedef struct {
    float sine, cosine;
} pz_sine_cosine;

/* The Taylor series, which are good to 5e-7 for |x| up to pi/2. */
PZ_KERNEL pz_sine_cosine pz_sincos(float x) {
    const float x2 = x * x;
    const float sine_tail = -1.0F / 5040 + x2 * (1.0F / 362880 - x2 * (1.0F / 39916800));
    const float cosine_tail = -1.0F / 720 + x2 * (1.0F / 40320 - x2 * (1.0F / 3628800));
    const pz_sine_cosine result = {x + x * x2 * (-1.0F / 6 + x2 * (1.0F / 120 + x2 * sine_tail)),
                                   1.0F + x2 * (-0.5F + x2 * (1.0F / 24 + x2 * cosine_tail))};
    return result;
}

#endif
