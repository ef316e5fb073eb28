#include "module/hadrons/modes_path.h"

#include "config/config.h"

#include <stdio.h>
#include <string.h>

const char *pz_modes_path(const pz_settings *settings, char room[PATH_MAX]) {
    const char *named = pz_config_file(settings, "decay_modes");
    const char *table = pz_config_file(settings, "hadrons");
    if (named || !table)
        return named;
    const char *slash = strrchr(table, '/');
    snprintf(room, PATH_MAX, "%.*sdecaymodes.txt", slash ? (int)(slash + 1 - table) : 0, table);
    return room;
}
