/* What a surface format supplies. A new one is a file that defines a pz_family, and a line in
 * formats.c. Opening, parsing, detection and checks are shared. */
#ifndef PZ_HYDRO_LAYOUT_H
#define PZ_HYDRO_LAYOUT_H

#include "core/surface/surface.h"
#include "module/hydro/components.h"
#include "module/hydro/records.h"
#include "module/io/paths.h"

enum { PZ_MAX_WIDTHS = 9, PZ_MAX_COMPANIONS = 5 };

typedef struct pz_family pz_family;
typedef struct pz_file_layout pz_file_layout;

/* One way to read the rows of one file. */
typedef struct {
    const pz_family *family;
    const pz_file_layout *layout;
    size_t width;
    double T, e, P; /* from the file's header, for layouts whose rows lack them */
    bool companion_has_T;
    int boost_invariant;         /* what the format or the file declares */
    uint8_t map[PZ_CELL_FIELDS]; /* for the layout's `prepare` to tell its `convert` */

    /* For each named column of the surface, the column of the file that holds it. */
    uint8_t sources[PZ_MAX_SURFACE_COLUMNS];
    size_t source_count;
    bool has_gradients; /* The sources are then among the cell's `gradients`, counted from 1. */
} pz_reading;

/* What a layout may consult, once chosen. */
typedef struct {
    const pz_records *rows;
    const char *path;
    const pz_settings *settings;
    const pz_listener *listener; /* silent after the first part of a surface */
    pz_paths *files;             /* everything that is read belongs here */
    pz_surface *surface;
    bool is_first_part;
} pz_origin;

/* For `prepare` to say that column `source` of the file can give a named column of the surface.
 * It is kept only if the settings ask for it. */
pz_status pz_offer_column(pz_reading *reading, const pz_origin *origin, const char *name,
                          size_t source, pz_error *err);

/* A file beside the main one, whose rows complete its cells line by line. */
typedef struct {
    const char *name;
    size_t width;
    const char *if_absent; /* what is then assumed; NULL if the file is needed */

    /* Optional. Whether its absence calls for the warning or the error above. */
    bool (*is_expected)(const pz_reading *reading);
    /* A file of gradients is read only if they are wanted. It repeats the main file's first four
     * columns, and has no rows for as many first cells as this function returns. */
    size_t (*cells_without_gradients)(const pz_records *rows);
    void (*apply)(const pz_reading *reading, const double *c, pz_full_cell *out);
} pz_companion;

/* Rows are passed so that c[1] is the first column, as the codes' manuals count. */
struct pz_file_layout {
    const char *variant; /* a value of `format` that selects it within the family, or NULL */
    const char *title;   /* for messages; NULL ends a list of layouts */
    pz_storage storage;
    uint8_t widths[PZ_MAX_WIDTHS]; /* the numbers of columns that it can have; 0 ends them */
    uint8_t may_widen_from;        /* rows of this width may be followed by rows of one more */
    int boost_invariant;
    bool lacks_temperature;
    bool only_by_name;  /* nothing in the rows tells it from an earlier layout */
    const char *remark; /* what choosing it assumes */

    /* Fills a zeroed cell. */
    void (*convert)(const pz_reading *reading, const double *c, pz_full_cell *out);

    /* The rest is optional. Beyond the tests that every cell must pass, a row may be impossible
     * for this layout, with the reason returned, or merely unusual. */
    const char *(*impossible)(const pz_reading *reading, const double *c);
    bool (*unusual)(const pz_reading *reading, const double *c);

    /* Runs once the layout is chosen for the first part, and may look further ahead. It fills in
     * the map, and may replace the layout by one that differs only in its frame. */
    pz_status (*refine)(pz_reading *reading, pz_records *rows, const pz_settings *settings,
                        pz_error *err);

    /* Run before the first row of each file, and after the last of the surface. */
    pz_status (*prepare)(pz_reading *reading, const pz_origin *origin, pz_error *err);
    void (*review)(const pz_reading *reading, const pz_surface *surface,
                   const pz_settings *settings);

    /* Fills the gradients from the row itself, if `prepare` has offered them. */
    void (*add_gradients)(const pz_reading *reading, const double *c, pz_full_cell *out);

    /* Optional. Says better than the common checks why a row gives no cell, or returns NULL. */
    const char *(*explain)(const double *c);

    /* Whether a comment among the rows goes against what `prepare` took from the header. */
    bool (*contradicts_header)(const pz_reading *reading, const char *comment);

    const char *main_file; /* the usual name of the file that has the companions, or NULL */
    pz_companion companions[PZ_MAX_COMPANIONS];
};

struct pz_family {
    const char *name;
    const pz_file_layout *layouts;

    const char *gradient_advice; /* how to get gradients from this code; NULL if it has none */

    /* The files that `prepare` may read beside the surface, apart from companions. */
    const char *side_files[2];

    /* For a format that names itself in its header, and so needs no detection. It is `excluded` if
     * `format` or an earlier part of the surface names another. */
    bool (*announced)(const pz_records *rows, const pz_settings *settings, bool excluded);
};

/* Ends with NULL. */
extern const pz_family *const pz_families[];

static inline void pz_convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    *out = (pz_full_cell){0};
    reading->layout->convert(reading, c, out);
}

static inline bool pz_states_other_T(const pz_reading *reading, const char *comment,
                                     const char *key) {
    double T;
    return reading->T > 0.0 && pz_value_in_line(comment, key, &T) && T != reading->T;
}

#endif
