/* The names of outputs, from the pattern that the user gave and the name of a surface. */
#ifndef PZ_IO_NAMING_H
#define PZ_IO_NAMING_H

#include "module/io/files.h"

#define PZ_RECORDS_ENDING ".campaign"
#define PZ_MODEL_BLANK "{deltaf}"
#define PZ_WILDCARDS "*?["

/* One surface's output: {name} and {index} are replaced. Without either, "-NAME" goes before the
 * extension, or NAME after a closing slash. */
pz_path pz_output_name(const char *pattern, const char *name, uint64_t index);
/* One model's output: {deltaf} is replaced. If the path lacks it and `must_differ`, the model is
 * added as NAME is above. */
pz_path pz_model_output_name(const char *path, const char *deltaf, bool must_differ);
/* Refuses a brace that opens none of {name}, {index} and {deltaf}. */
pz_status pz_check_placeholders(const char *pattern, pz_error *err);
/* The folder for the records of the campaign that writes to this pattern. */
pz_path pz_records_name(const char *pattern);
/* The length of the folder that all of a pattern's outputs share, with its slash. */
int pz_fixed_folder_length(const char *pattern);

/* Standard input or output, or a device. */
bool pz_is_stream_name(const char *path);
/* The pattern that matches just this path. */
pz_path pz_glob_quote(const char *path);

/* Where the extension of a file's name starts, .gz included; its end if it has none. */
size_t pz_stem_length(const char *path);
pz_path pz_with_slash(const char *folder);
/* Takes off the closing slashes. */
void pz_cut_slashes(char *path);
/* Turns slashes into underscores. */
void pz_flatten(char *path);

#endif
