/* Observables as tab-separated files: one for each observable, with a row for each species and bin.
 * docs/observables.md gives the layout. */
#ifndef PZ_OUTPUT_TABLES_H
#define PZ_OUTPUT_TABLES_H

#include "module/output/table_folder.h"

#include <particlize/validation.h>

/* Warns if the files of these tables would be larger than a user is likely to expect. */
void pz_tables_warn_of_size(const pz_folder *folder, const pz_spectra *spectra,
                            const pz_listener *listener);

/* Either `spectra`, which are sampled if there are events, or a validation. */
typedef struct {
    const pz_spectra *spectra;
    const pz_validation *validation;
    uint64_t events;
} pz_tables;

/* Writes them to the folder's drafts, with the settings in their headers. */
pz_status pz_tables_print(pz_folder *folder, const pz_settings *settings, const pz_tables *tables,
                          pz_error *err);

#endif
