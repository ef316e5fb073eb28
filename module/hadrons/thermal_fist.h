/* Thermal-FIST keeps its species in one or more lists, and their decay channels in other files. */
#ifndef PZ_HADRONS_THERMAL_FIST_H
#define PZ_HADRONS_THERMAL_FIST_H

#include "core/gas/gas.h"
#include "module/hadrons/rows.h"

enum { PZ_THERMAL_FIST_FIELDS = 14 };

/* Tells whether the row has a list's fields, with 0 or 1 where the flag for stability belongs. */
bool pz_is_thermal_fist_row(const pz_text_row *row);

/* Adds the species of one list, from the row `first` on, with their antiparticles. */
pz_status pz_thermal_fist_list_read(const pz_rows *rows, size_t first, const pz_listener *listener,
                                    pz_particle_table *table, pz_error *err);

/* Adds the channels of one file, for the mothers that are in the table. A mother's channels replace
 * any that it had. Those of antiparticles are left to pz_add_conjugate_channels. */
pz_status pz_thermal_fist_decays_read(const pz_rows *rows, const pz_listener *listener,
                                      pz_particle_table *table, pz_error *err);

/* Reads a code. Thermal-FIST appends two digits to a nucleus's code for its level of excitation,
 * which do not fit 32 bits. Their units move to the code's last digit, where the PDG has the level,
 * and their tens to its second digit: 100002004012 becomes 1100020042. */
pz_status pz_thermal_fist_code(const pz_text_row *row, int index, const char *what, int32_t *pdg,
                               pz_error *err);

#endif
