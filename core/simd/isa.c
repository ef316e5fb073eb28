#include "core/simd/isa.h"

#include "core/base/error.h"

#include <stdlib.h>
#include <strings.h>

const char *pz_isa_name(pz_isa isa) {
    static const char *const names[PZ_ISA_COUNT] = {"plain", "avx2", "avx512"};
    return names[isa];
}

/* These are the features that core/CMakeLists.txt compiles for. */
bool pz_isa_available(pz_isa isa) {
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (isa == PZ_ISA_AVX2)
        return avx2;
    if (isa == PZ_ISA_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
#endif
    return isa == PZ_ISA_PLAIN;
}

pz_status pz_isa_select(pz_isa *isa, pz_error *err) {
    const char *forced = getenv("PARTICLIZE_ISA");
    const bool widest = !forced || !*forced;
    for (int i = PZ_ISA_COUNT - 1; i >= 0; i--) {
        *isa = (pz_isa)i;
        if (widest ? !pz_isa_available(*isa) : strcasecmp(forced, pz_isa_name(*isa)) != 0)
            continue;
        if (pz_isa_available(*isa))
            return PZ_OK;
        return pz_fail(err, PZ_FAILED, "PARTICLIZE_ISA: this processor lacks %s", forced);
    }
    return pz_fail(err, PZ_BAD_SETTING, "PARTICLIZE_ISA is \"%s\", must be avx512, avx2 or plain",
                   forced);
}
