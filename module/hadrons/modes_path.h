/* Which file holds the decay channels of a table in SMASH's layout. */
#ifndef PZ_HADRONS_MODES_PATH_H
#define PZ_HADRONS_MODES_PATH_H

#include "config/text/path.h"

#include <particlize/settings.h>

/* The file that `decay_modes` names, or else the decaymodes.txt beside `hadrons`. Empty if neither
 * setting names a file. */
pz_path pz_modes_path(const pz_settings *settings);

#endif
