/* From rows, in files or in memory, to classes of centrality. */
#ifndef PZ_ANALYSIS_COMBINE_H
#define PZ_ANALYSIS_COMBINE_H

#include "core/analysis/analysis.h"

typedef struct {
    const char *name;    /* the path, or for rows in memory what messages call them */
    const pz_rows *rows; /* NULL for a file */
} pz_row_source;

/* As pz_combine. */
pz_status pz_combine_sources(const pz_row_source *sources, size_t count,
                             const pz_settings *settings, pz_combination **out, pz_error *err);

bool pz_is_csv_name(const char *path);

/* Writes a line for each observable of each class. Columns are set apart by tabs, or by commas if
 * the name ends in .csv. A file NAME.tsv gets NAME.analysis.xml beside it, with the analysis and
 * the settings. */
pz_status pz_combination_write(const pz_combination *classes, const char *path, pz_error *err);

#endif
