/* Analysis files, and the presets that are built in. particlize/analysis.h loads them. */
#ifndef PZ_ANALYSIS_ANALYSIS_FILE_H
#define PZ_ANALYSIS_ANALYSIS_FILE_H

#include "core/analysis/analysis.h"

/* From the text that rows have recorded, which may name any code. `name` is for messages. */
pz_status pz_analysis_parse(const char *name, const char *text, pz_analysis **out, pz_error *err);

#endif
