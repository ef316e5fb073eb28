/* Moving data between tables and the columns that vector loops work on. These are the only steps
 * that a compiler does not vectorise well by itself. */
#ifndef PZ_SIMD_COLUMNS_H
#define PZ_SIMD_COLUMNS_H

#include "core/simd/kernel.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

/* Kernels work on this many items at a time, so that their columns stay in the first-level cache.
 */
enum { PZ_BATCH = 64 };

typedef float pz_floats[PZ_BATCH];

/* columns[k][i] = table[index[i] * stride + k], for k below `width`, a multiple of 4. Whole rows
 * are loaded and transposed, which is several times quicker than gathering element by element. */
PZ_KERNEL void pz_load_columns(const float *table, size_t stride, const uint32_t *index, int width,
                               pz_floats *restrict columns) {
#ifdef __AVX2__
    for (int i = 0; i < PZ_BATCH; i += 8) {
        const float *row[8];
        PZ_UNROLL
        for (int j = 0; j < 8; j++)
            row[j] = table + index[i + j] * stride;
        PZ_UNROLL
        for (int k = 0; k < width; k += 4) {
            __m256 r[4];
            PZ_UNROLL
            for (int j = 0; j < 4; j++)
                r[j] = _mm256_loadu2_m128(row[j + 4] + k, row[j] + k);
            const __m256 low01 = _mm256_unpacklo_ps(r[0], r[1]);
            const __m256 high01 = _mm256_unpackhi_ps(r[0], r[1]);
            const __m256 low23 = _mm256_unpacklo_ps(r[2], r[3]);
            const __m256 high23 = _mm256_unpackhi_ps(r[2], r[3]);
            _mm256_storeu_ps(&columns[k][i], _mm256_shuffle_ps(low01, low23, 0x44));
            _mm256_storeu_ps(&columns[k + 1][i], _mm256_shuffle_ps(low01, low23, 0xee));
            _mm256_storeu_ps(&columns[k + 2][i], _mm256_shuffle_ps(high01, high23, 0x44));
            _mm256_storeu_ps(&columns[k + 3][i], _mm256_shuffle_ps(high01, high23, 0xee));
        }
    }
#else
    for (int i = 0; i < PZ_BATCH; i++) {
        const float *row = table + index[i] * stride;
        PZ_UNROLL
        for (int k = 0; k < width; k++)
            columns[k][i] = row[k];
    }
#endif
}

/* Transposes the other way, for doubles. Row i gets item i of the four columns, and rows lie
 * `stride` bytes apart. */
PZ_KERNEL void pz_store_rows(const double *const columns[4], int count, void *rows, size_t stride) {
    char *row = rows;
    int i = 0;
#ifdef __AVX2__
    for (; i + 4 <= count; i += 4, row += 4 * stride) {
        PZ_UNROLL
        for (int j = 0; j < 4; j += 2) {
            const __m256d even = _mm256_loadu2_m128d(columns[2] + i + j, columns[0] + i + j);
            const __m256d odd = _mm256_loadu2_m128d(columns[3] + i + j, columns[1] + i + j);
            _mm256_storeu_pd((double *)(row + j * stride), _mm256_unpacklo_pd(even, odd));
            _mm256_storeu_pd((double *)(row + (j + 1) * stride), _mm256_unpackhi_pd(even, odd));
        }
    }
#endif
    for (; i < count; i++, row += stride)
        for (int k = 0; k < 4; k++)
            memcpy(row + k * sizeof(double), columns[k] + i, sizeof(double));
}

/* Copies the `size` bytes at word index[i] of the table to out[i]. Plain moves are as quick as a
 * gather instruction on any processor, and on some many times quicker. */
PZ_KERNEL void pz_gather(const void *table, size_t size, const uint32_t *index, void *out) {
    PZ_UNROLL
    for (int i = 0; i < PZ_BATCH; i++) {
        size_t at = index[i];
        __asm__("" : "+r"(at)); /* keeps the loop scalar */
        memcpy((char *)out + i * size, (const char *)table + at * sizeof *index, size);
    }
}

/* Gathers floats from a table that may be NULL, and then stands for zeros. */
PZ_KERNEL void pz_gather_or_clear(const float *table, const uint32_t *index, pz_floats out) {
    if (table)
        pz_gather(table, sizeof *table, index, out);
    else
        for (int i = 0; i < PZ_BATCH; i++)
            out[i] = 0.0F;
}

/* Appends to each column `to` the items of its column `from` that `keep` marks with -1, and returns
 * their number. Items have 4 bytes. It may write to PZ_BATCH of them, whatever it keeps. */
PZ_KERNEL int pz_compress(const int32_t *keep, int columns, const void *const from[],
                          void *const to[]) {
    int n = 0;
#ifdef __AVX2__
    /* The positions of the set bits of 0 to 15, as hexadecimal digits from the right. */
    static const uint32_t positions[16] = {0,   0,    0x1,  0x10,  0x2,  0x20,  0x21,  0x210,
                                           0x3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};
    for (int i = 0; i < PZ_BATCH; i += 8) {
        const unsigned mask = _mm256_movemask_ps(_mm256_loadu_ps((const float *)keep + i));
        const uint32_t digits = positions[mask & 15] | (positions[mask >> 4] + 0x4444)
                                                           << 4 * __builtin_popcount(mask & 15);
        const __m256i order = _mm256_srlv_epi32(_mm256_set1_epi32((int)digits),
                                                _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28));
        PZ_UNROLL
        for (int k = 0; k < columns; k++)
            _mm256_storeu_ps(
                (float *)to[k] + n,
                _mm256_permutevar8x32_ps(_mm256_loadu_ps((const float *)from[k] + i), order));
        n += __builtin_popcount(mask);
    }
#else
    for (int i = 0; i < PZ_BATCH; n -= keep[i++]) {
        PZ_UNROLL
        for (int k = 0; k < columns; k++)
            memcpy((float *)to[k] + n, (const float *)from[k] + i, sizeof(float));
    }
#endif
    return n;
}

PZ_KERNEL pz_vec3 pz_column_vector(pz_floats *c, int i) {
    return pz_vec(c[0][i], c[1][i], c[2][i]);
}

PZ_KERNEL void pz_put_column_vector(pz_floats *c, int i, pz_vec3 v) {
    c[0][i] = v.x;
    c[1][i] = v.y;
    c[2][i] = v.z;
}

/* Turns a random word into a number from -1 to 1. */
PZ_KERNEL float pz_signed_uniform(uint32_t word) {
    return (float)(int32_t)word * 0x1p-31F;
}

#endif
