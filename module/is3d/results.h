/* What the stages of iS3D's operations share: the folder, and the files under its results/. */
#ifndef PZ_IS3D_RESULTS_H
#define PZ_IS3D_RESULTS_H

#include "module/io/files.h"
#include "module/io/output.h"
#include "module/is3d/parameters.h"
#include "module/workflow/internal.h"

/* The context of the stages below. */
typedef struct {
    const char *path; /* of the parameters, in the folder */
    pz_is3d_parameters parameters;
} pz_is3d;

/* One for each `operation`, and the one that `test_sampler` puts in place of the particle lists. */
extern const pz_stage_type pz_is3d_spacetime, pz_is3d_spectra, pz_is3d_particles,
    pz_is3d_histograms;

/* A file of the folder, by its name there. */
pz_path pz_is3d_path(const pz_task *task, const char *name);

/* Makes a folder under results/, and tries it for writing. `name` is "" or ends with a slash. */
pz_status pz_is3d_prepare(pz_task *task, const char *name, pz_error *err);

/* Opens a file under results/. */
pz_status pz_is3d_open(pz_task *task, pz_path name, pz_output **out, pz_error *err);

/* One tab-separated row. */
pz_status pz_is3d_row(pz_output *output, const double *values, size_t count, pz_error *err);

/* Commits the file if `status` is PZ_OK, and frees it. Yields the first failure. */
pz_status pz_is3d_close(pz_output *output, pz_status status, pz_error *err);

/* Adds the survey, unless it is NULL, and the place of the results to the summary. */
void pz_is3d_report(const pz_task *task, const pz_survey *survey);

#endif
