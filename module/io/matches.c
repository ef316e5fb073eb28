#include "module/io/matches.h"

#include "module/io/naming.h"

#include <glob.h>
#include <string.h>
#include <unistd.h>

pz_status pz_paths_add_matches(pz_paths *files, const char *pattern, pz_error *err) {
    if (!strpbrk(pattern, PZ_WILDCARDS) || access(pattern, F_OK) == 0)
        return pz_paths_add(files, pattern, err);
    glob_t found = {0};
    pz_status status = glob(pattern, 0, NULL, &found) == 0
                           ? PZ_OK
                           : pz_fail(err, PZ_BAD_INPUT, "no file matches %s", pattern);
    for (size_t i = 0; status == PZ_OK && i < found.gl_pathc; i++)
        status = pz_paths_add(files, found.gl_pathv[i], err);
    globfree(&found);
    return status;
}
