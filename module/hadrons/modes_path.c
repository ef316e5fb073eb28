#include "module/hadrons/modes_path.h"

#include "config/config.h"

pz_path pz_modes_path(const pz_settings *settings) {
    const char *named = pz_config_file(settings, "decay_modes");
    const char *table = pz_config_file(settings, "hadrons");
    if (named)
        return pz_path_of("%s", named);
    return table ? pz_path_beside(table, "decaymodes.txt") : (pz_path){0};
}
