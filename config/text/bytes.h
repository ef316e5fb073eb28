/* Building text in a pz_bytes. */
#ifndef PZ_TEXT_BYTES_H
#define PZ_TEXT_BYTES_H

#include "core/base/error.h"

#include <particlize/base.h>

/* Both keep a NUL after the bytes. */
pz_status pz_bytes_append(pz_bytes *bytes, const void *data, size_t size, pz_error *err);
pz_status pz_bytes_print(pz_bytes *bytes, pz_error *err, const char *format, ...) PZ_PRINTF(3, 4);

#endif
