/* The values of `output_format`. */
#ifndef PZ_OUTPUT_FORMATS_H
#define PZ_OUTPUT_FORMATS_H

/* The default first; NULL past the end. */
const char *pz_output_format_name(int i);

#endif
