/* pz_surface_load_parts, for callers that want to know more than the cells. */
#ifndef PZ_HYDRO_READER_H
#define PZ_HYDRO_READER_H

#include "module/hydro/residuals.h"

/* Also adds the files' residuals to `residuals`, which slows the reading, unless that is NULL. */
pz_status pz_surface_read(const char *const *paths, size_t count, const pz_settings *settings,
                          pz_residual residuals[PZ_RESIDUALS], pz_surface **out, pz_error *err);

#endif
