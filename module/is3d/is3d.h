/* Running a folder of iS3D or iS3D2 as it stands, with results under their names and layouts. */
#ifndef PZ_IS3D_IS3D_H
#define PZ_IS3D_IS3D_H

#include "module/is3d/results.h"

/* Whether a file is named as the parameters of iS3D and iSS are, with the extension .dat. */
bool pz_is3d_is_named(const char *path);

/* Takes the keys of `is3d->path` and fills an empty workflow, which `is3d` must outlive. `settings`
 * become the overrides of its run: those that were not given get the folder's values. */
pz_status pz_is3d_plan(pz_is3d *is3d, const pz_pairs *keys, pz_workflow *workflow,
                       pz_settings *settings, pz_error *err);

#endif
