#include "module/hydro/formats.h"

#include "module/hydro/layout.h"

#include <string.h>

#define FORMATS(X)     \
    X(native)          \
    X(gpu_vh)          \
    X(music)           \
    X(vhlle)           \
    X(vhlle_cartesian) \
    X(vhlle_milne)     \
    X(osu_hydro)       \
    X(is3d_mode7)      \
    X(vishnu)          \
    X(clvisc)          \
    X(ccake)

#define DECLARE(name) extern const pz_family pz_family_##name;
#define ADDRESS(name) &pz_family_##name,

FORMATS(DECLARE)
const pz_family *const pz_families[] = {FORMATS(ADDRESS) NULL};

static bool has_new_name(const pz_family *family, const pz_file_layout *layout) {
    return layout->variant && (layout == family->layouts || !layout[-1].variant ||
                               strcmp(layout[-1].variant, layout->variant) != 0);
}

const char *pz_surface_format_name(int i) {
    for (const pz_family *const *family = pz_families; *family; family++) {
        if (i-- == 0)
            return (*family)->name;
        for (const pz_file_layout *layout = (*family)->layouts; layout->title; layout++)
            if (has_new_name(*family, layout) && i-- == 0)
                return layout->variant;
    }
    return NULL;
}
