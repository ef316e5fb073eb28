/* The settings `hadrons` and `decay_modes` name files, and imply others that lie beside them. */
#ifndef PZ_HADRONS_FILES_H
#define PZ_HADRONS_FILES_H

#include "config/text/path.h"
#include "module/io/paths.h"

#include <particlize/settings.h>

/* Appends every file that pz_gas_load reads with these settings, whether named or implied. It
 * leaves the faults of those files to pz_gas_load, and fails only for want of memory. */
pz_status pz_hadron_table_files(const pz_settings *settings, pz_paths *files, pz_error *err);

/* Appends the files that one of the two settings names. Commas join several, unless a file has that
 * whole name. A later name is looked for beside the first file, and otherwise taken as it stands.
 */
pz_status pz_named_files(const pz_settings *settings, const char *name, pz_paths *files,
                         pz_error *err);

/* Gives the file with the decay channels of a table in SMASH's layout. That is `decay_modes`, or
 * else the decaymodes.txt beside `hadrons`, or else X_decaymodes.txt for X_particles.txt. The path
 * is empty if neither setting names a file. */
pz_path pz_modes_path(const pz_settings *settings);

/* Appends the files with the decay channels of Thermal-FIST's lists. Those are `decay_modes`, or
 * else whichever exist of decays.dat beside the first list, and of each list's own: decays-X.dat
 * for list-X.dat, X_decays.dat for X_list.dat, and decays_X for any X. */
pz_status pz_thermal_fist_decay_files(const pz_settings *settings, const pz_paths *lists,
                                      pz_paths *files, pz_error *err);

#endif
