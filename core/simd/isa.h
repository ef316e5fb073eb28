/* Choosing an instruction set at run time.
 *
 * A file named *_kernel.c is compiled once for each set. It names what it exports with
 * PZ_ISA_NAME, its header declares the copies with PZ_ISA_DECLARE, and callers pick one with
 * PZ_ISA_CHOOSE. */
#ifndef PZ_SIMD_ISA_H
#define PZ_SIMD_ISA_H

#include "core/simd/isa_list.h"

#include <particlize/base.h>

#define PZ_ISA_VALUE(name, value, available, data) value,
typedef enum { PZ_ISAS(PZ_ISA_VALUE, ) PZ_ISA_COUNT } pz_isa;

const char *pz_isa_name(pz_isa isa);
bool pz_isa_available(pz_isa isa);

/* Chooses the set that the environment variable PARTICLIZE_ISA names, or else the widest. */
pz_status pz_isa_select(pz_isa *isa, pz_error *err);

#ifndef PZ_ISA
#define PZ_ISA plain
#endif
#define PZ_JOIN_NOW(name, isa) name##_##isa
#define PZ_JOIN(name, isa) PZ_JOIN_NOW(name, isa)
#define PZ_ISA_NAME(name) PZ_JOIN(name, PZ_ISA)

#define PZ_ISA_COPY(name, value, available, symbol) symbol##_##name,
#define PZ_ISA_DECLARE(type, symbol) extern type PZ_ISAS(PZ_ISA_COPY, symbol) symbol##_end_of_list

#define PZ_ISA_ADDRESS(name, value, available, symbol) &symbol##_##name,
#define PZ_ISA_CHOOSE(isa, symbol) \
    ((__typeof__(&symbol##_plain) const[]){PZ_ISAS(PZ_ISA_ADDRESS, symbol)}[isa])

#endif
