/* Named columns: values that a cell or a hadron carries beside the fields of its struct. */
#ifndef PARTICLIZE_COLUMNS_H
#define PARTICLIZE_COLUMNS_H

#include "event.h"
#include "surface.h"

#define PZ_MAX_SURFACE_COLUMNS 40

/* One value for each cell. The name has up to 31 letters, digits and underscores, and starts with a
 * letter. It must differ from the other columns and from the fields of the native format in more
 * than letter case. */
typedef struct pz_column {
    const char *name;
    const double *values;
} pz_column;

/* As pz_surface_create, and copies the columns too. A value that is not finite makes its cell
 * unphysical, and `bad_cells = skip` leaves such a cell out of every column. */
PZ_API pz_status pz_surface_create_with(const pz_cell *cells, size_t count,
                                        const pz_column *columns, size_t column_count,
                                        const pz_settings *settings, pz_surface **out,
                                        pz_error *err);

/* The values in the order of pz_surface_cells, or NULL if the surface has no such column. Letter
 * case does not count. A surface from a file has only the columns that its settings need. */
PZ_API const double *pz_surface_column(const pz_surface *surface, const char *name);

/* The name of each column in turn, and NULL past the last. */
PZ_API const char *pz_surface_column_name(const pz_surface *surface, size_t index);

/* The values of an event's column are doubles or int64_t. */
typedef enum { PZ_COLUMN_DOUBLE, PZ_COLUMN_INT64 } pz_column_type;

/* One value for each of the event's hadrons, or NULL if the event has no such column. The settings
 * of the sampler decide which columns there are. The values last as long as the hadrons do. `type`
 * may be NULL. */
PZ_API const void *pz_event_column(const pz_event *event, const char *name, pz_column_type *type);

/* The name of each column in turn, and NULL past the last. */
PZ_API const char *pz_event_column_name(const pz_event *event, size_t index);

#endif
