/* The instruction sets for which kernels are compiled, from the narrowest to the widest.
 *
 * X gets a set's name, its value of pz_isa, whether this processor has it, and then `data`. Each
 * set but the first also needs its compiler flags in core/CMakeLists.txt. */
#ifndef PZ_SIMD_ISA_LIST_H
#define PZ_SIMD_ISA_LIST_H

#ifdef __x86_64__
#define PZ_HAS(feature) __builtin_cpu_supports(#feature)
#define PZ_ISAS(X, data)                                                                        \
    X(plain, PZ_ISA_PLAIN, true, data)                                                          \
    X(avx2, PZ_ISA_AVX2, PZ_HAS(avx2) && PZ_HAS(fma), data)                                     \
    X(avx512, PZ_ISA_AVX512,                                                                    \
      PZ_HAS(avx2) && PZ_HAS(fma) && PZ_HAS(avx512f) && PZ_HAS(avx512dq) && PZ_HAS(avx512vl) && \
          PZ_HAS(avx512bw),                                                                     \
      data)
#else
#define PZ_ISAS(X, data) X(plain, PZ_ISA_PLAIN, true, data)
#endif

/* The width of a vector in the set that this file is being compiled for. */
#if defined(__AVX512F__)
#define PZ_VECTOR_BYTES 64
#elif defined(__AVX2__)
#define PZ_VECTOR_BYTES 32
#else
#define PZ_VECTOR_BYTES 16
#endif

#endif
