/* Which file holds the decay channels of a table in SMASH's layout. */
#ifndef PZ_HADRONS_MODES_PATH_H
#define PZ_HADRONS_MODES_PATH_H

#include <limits.h>
#include <particlize/settings.h>

/* The file that `decay_modes` names, or else the decaymodes.txt beside `hadrons`, which is written
 * to `room`. NULL if neither setting names a file. */
const char *pz_modes_path(const pz_settings *settings, char room[PATH_MAX]);

#endif
