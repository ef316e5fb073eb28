/* Choosing an instruction set at run time.
 *
 * A file named *_kernel.c is compiled once for each set. It names what it exports with
 * PZ_ISA_NAME, its header declares the copies with PZ_ISA_DECLARE, and callers pick one with
 * PZ_ISA_CHOOSE. */
#ifndef PZ_SIMD_ISA_H
#define PZ_SIMD_ISA_H

#include <particlize/base.h>

typedef enum { PZ_ISA_PLAIN, PZ_ISA_AVX2, PZ_ISA_AVX512, PZ_ISA_COUNT } pz_isa;

const char *pz_isa_name(pz_isa isa);
bool pz_isa_available(pz_isa isa);

/* The one that the environment variable PARTICLIZE_ISA names, or else the widest. */
pz_status pz_isa_select(pz_isa *isa, pz_error *err);

#ifndef PZ_ISA
#define PZ_ISA plain
#endif
#if defined(__AVX512F__)
#define PZ_VECTOR_BYTES 64
#elif defined(__AVX2__)
#define PZ_VECTOR_BYTES 32
#else
#define PZ_VECTOR_BYTES 16
#endif
#define PZ_JOIN_NOW(name, isa) name##_##isa
#define PZ_JOIN(name, isa) PZ_JOIN_NOW(name, isa)
#define PZ_ISA_NAME(name) PZ_JOIN(name, PZ_ISA)

#ifdef __x86_64__
#define PZ_ISA_DECLARE(type, name) extern type name##_plain, name##_avx2, name##_avx512
#define PZ_ISA_CHOOSE(isa, name) \
    ((isa) == PZ_ISA_AVX512 ? &name##_avx512 : (isa) == PZ_ISA_AVX2 ? &name##_avx2 : &name##_plain)
#else
#define PZ_ISA_DECLARE(type, name) extern type name##_plain
#define PZ_ISA_CHOOSE(isa, name) ((void)(isa), &name##_plain)
#endif

#endif
