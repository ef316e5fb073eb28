#include "config/text/path.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

pz_path pz_path_of(const char *format, ...) {
    pz_path path;
    va_list args;
    va_start(args, format);
    if (vsnprintf(path.text, sizeof path.text, format, args) >= PATH_MAX)
        path.text[0] = '\0';
    va_end(args);
    return path;
}

pz_path pz_path_beside(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    return pz_path_of("%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
}
