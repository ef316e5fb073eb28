/* The one table of settings. Parsing, --help, the schema and the reference page all come from it.
 */
#ifndef PZ_CONFIG_TABLE_H
#define PZ_CONFIG_TABLE_H

#include "config/names.h"

#define PZ_MAX_ADDED_MODELS 16
#define PZ_MAX_BINS 10000           /* bins or points of a grid */
#define PZ_MAX_COUNT 1e18           /* the sum of two still fits 63 bits */
#define PZ_MAX_VALUE_LENGTH 1000000 /* bytes */

typedef enum {
    PZ_SWITCH, /* bool */
    PZ_CHOICE, /* int: the position among the row's words */
    PZ_REAL,   /* double */
    PZ_INT,    /* int */
    PZ_COUNT,  /* uint64_t */
    PZ_SEED,   /* pz_seed */
    PZ_TOTAL,  /* pz_total */
    PZ_CODES,  /* pz_code_list: PDG codes or names, or a file of them */
    PZ_GRID,   /* pz_grid */
    PZ_RANGE,  /* pz_grid of one bin */
    PZ_PATH    /* text; a field gets the index of its word, or the number of words for a path */
} pz_value_kind;

/* The work that reads a setting. */
enum {
    PZ_FOR_SAMPLE = 1 << 0,
    PZ_FOR_SPECTRA = 1 << 1,
    PZ_FOR_VALIDATE = 1 << 2,
    PZ_FOR_INSPECT = 1 << 3,
    PZ_FOR_CONVERT = 1 << 4,
    PZ_FOR_COEFFICIENTS = 1 << 5,
    PZ_FOR_COMBINE = 1 << 6,
    PZ_FOR_ANY = (1 << 7) - 1,   /* of the commands above */
    PZ_FOR_READER = 1 << 7,      /* the stage that reads a surface */
    PZ_FOR_FLOW = 1 << 8,        /* analytic flows */
    PZ_FOR_WRITER = 1 << 9,      /* the stage that writes hadrons */
    PZ_FOR_MEASURE = 1 << 10,    /* the stage that measures hadrons */
    PZ_FOR_HADRON_FILE = 1 << 11 /* measuring without a surface */
};

/* Lists of words that grow in the layer above, which hands them to pz_config_create. */
enum { PZ_NO_LIST, PZ_SURFACE_FORMATS, PZ_OUTPUT_FORMATS, PZ_LISTS };
typedef struct {
    pz_name_fn *lists[PZ_LISTS];
    const struct pz_model
        *added[PZ_MAX_ADDED_MODELS + 1];       /* by pz_settings_add_model; NULL ends them */
    int32_t (*species_code)(const char *name); /* 0 for a name that it does not know */
} pz_vocabulary;

typedef struct {
    const char *name;
    const char *heading; /* on the first row of a group */
    const char *help;
    const char *fallback; /* the default, as a user would write it */
    /* A choice's values: `words`, then `more_words`, then the vocabulary's `list`. Other kinds
     * take `words` in place of a value, and then hold zero. */
    const char *const *words;
    pz_name_fn *more_words;
    int list;
    pz_value_kind kind;
    const char *const *spellings; /* pairs of another spelling and its word, up to a NULL */
    double low, high;             /* of a number, or of a grid's points */
    size_t field; /* 1 + the offset of the field that it fills; 0 if there is none */
    unsigned commands;
    bool incidental; /* changes no hadron, so outputs need not record it */
    /* This marks `deltaf`. It may be a list, and may name users' models. Its field is a pointer. */
    bool models;
} pz_row;

size_t pz_row_count(void);
const pz_row *pz_row_at(size_t index);
/* NULL if there is none. */
const pz_row *pz_row_named(const char *name);

/* NULL past the last. */
const char *pz_row_word(const pz_row *row, const pz_vocabulary *vocabulary, int index);

#endif
