/* A hadron table is read from the files that the settings name, in whichever layout they have. */
#ifndef PZ_HADRONS_READ_H
#define PZ_HADRONS_READ_H

#include "core/base/base.h"
#include "core/gas/gas.h"

/* Fills an empty table. If a separate file of decay channels is missing or broken, this keeps the
 * failure in `table->unread`, since only decays and widths need that file. */
pz_status pz_read_table_files(const pz_settings *settings, pz_particle_table *table, pz_error *err);

/* Warns if `decay_modes` names a file, for a table that has its own channels. */
void pz_warn_of_unused_decay_modes(const pz_settings *settings, const pz_particle_table *table);

#endif
