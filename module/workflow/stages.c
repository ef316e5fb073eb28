#include "module/workflow/stages.h"

#include "core/base/base.h"

#define STAGES(X)    \
    X(surface_file)  \
    X(blast_wave)    \
    X(gubser)        \
    X(particlize)    \
    X(spectra)       \
    X(validate)      \
    X(inspect)       \
    X(convert)       \
    X(smash)         \
    X(urqmd)         \
    X(measure)       \
    X(file)          \
    X(overpolarized) \
    X(histograms)    \
    X(yields)

#define DECLARE(name) extern const pz_stage_type pz_stage_##name;
#define ADDRESS(name) &pz_stage_##name,

STAGES(DECLARE)

const pz_stage_type *pz_builtin_stage(size_t index) {
    static const pz_stage_type *const types[] = {STAGES(ADDRESS)};
    return index < PZ_LENGTH(types) ? types[index] : NULL;
}
