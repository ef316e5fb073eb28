/* The settings that rows record, and which must agree for rows to be combined. */
#ifndef PZ_ANALYSIS_ROW_SETTINGS_H
#define PZ_ANALYSIS_ROW_SETTINGS_H

#include "core/analysis/analysis.h"

/* As pz_rows_create. `cascade` names what the hadrons went through after they were sampled. */
pz_status pz_rows_create_after(const char *cascade, const pz_analysis *analysis,
                               const pz_settings *settings, const pz_gas *gas, pz_rows **out,
                               pz_error *err);

/* Fails on the first setting that both texts have, with different values. One that only a later
 * version knows is passed over. The caller adds the places. */
pz_status pz_compare_row_settings(const char *first, const char *other, pz_error *err);

#endif
