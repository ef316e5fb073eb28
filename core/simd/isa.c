#include "core/simd/isa.h"

#include "core/base/error.h"

#include <stdlib.h>
#include <strings.h>

#define NAME(name, value, available, data) #name,
#define LISTED(name, value, available, data) " " #name
#define AVAILABLE(name, value, available, data) available,

const char *pz_isa_name(pz_isa isa) {
    static const char *const names[] = {PZ_ISAS(NAME, )};
    return names[isa];
}

bool pz_isa_available(pz_isa isa) {
    const bool available[] = {PZ_ISAS(AVAILABLE, )};
    return available[isa];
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
    return pz_fail(err, PZ_BAD_SETTING,
                   "PARTICLIZE_ISA is \"%s\", must be one of:" PZ_ISAS(LISTED, ), forced);
}
