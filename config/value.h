/* The value of one setting. */
#ifndef PZ_CONFIG_VALUE_H
#define PZ_CONFIG_VALUE_H

#include "config/table.h"
#include "core/base/settings.h"

typedef struct {
    union { /* by the row's kind */
        bool on;
        int integer;
        double real;
        uint64_t count;
        pz_seed seed;
        pz_total total;
        pz_code_list codes;
        pz_grid grid;
        const struct pz_model *model;
    } as;
    char *text;           /* canonical: equal values have equal text, which parses back to them */
    char *file;           /* the path that it names, or NULL */
    const char **columns; /* those that the models of `deltaf` read, ended by NULL; or NULL */
    bool given;
} pz_value;

/* `path` as seen from `folder`, which may be NULL. The caller frees it; NULL without memory. */
char *pz_path_from(const char *folder, const char *path);

#endif
