/* The HDF5 file of rows. docs/formats.md gives its layout. */
#ifndef PZ_ANALYSIS_ROW_FILE_H
#define PZ_ANALYSIS_ROW_FILE_H

#include "core/analysis/analysis.h"

typedef struct {
    const char *source; /* for messages */
    const char *analysis, *settings;
    uint64_t failed; /* as in pz_rows */
} pz_row_header;

#define PZ_ALL_SELECTIONS SIZE_MAX

/* Is shown rows one at a time, so that they need not fit in memory. */
typedef struct {
    void *context;
    /* Gives the analysis that the header describes, and the index of the one selection whose sums
     * are needed, or PZ_ALL_SELECTIONS. */
    pz_status (*begin)(void *context, const pz_row_header *header, const pz_analysis **analysis,
                       size_t *needed, pz_error *err);
    pz_status (*take)(void *context, const pz_row_label *label, const pz_selection_sums *sums,
                      pz_error *err);
} pz_row_visitor;

pz_status pz_row_file_visit(const char *path, const pz_row_visitor *visitor, pz_error *err);

/* Fails now if pz_rows_write would fail for want of libhdf5, the folder or permission. */
pz_status pz_row_file_check(const char *path, pz_error *err);

#endif
