/* The names of output formats, and the extensions of files that suggest one. */
#ifndef PZ_OUTPUT_FORMATS_H
#define PZ_OUTPUT_FORMATS_H

#include "core/base/base.h"

/* Returns the values of `output_format`, the default first, and NULL past the end. */
const char *pz_output_format_name(int i);

/* Warns if the extension of `path` promises something other than what is `written` there, which is
 * the name of a format or a description. */
void pz_warn_of_extension(const char *path, const char *written, const pz_listener *listener);

#endif
