/* Writing a surface in the native format. */
#ifndef PZ_OUTPUT_NATIVE_SURFACE_H
#define PZ_OUTPUT_NATIVE_SURFACE_H

#include <particlize/surface.h>

/* Writes every cell so that it reads back bit for bit. `path` may be "-" or end in ".gz". The
 * settings supply the progress callback. */
pz_status pz_surface_write_native(const pz_surface *surface, const char *path,
                                  const pz_settings *settings, pz_error *err);

#endif
