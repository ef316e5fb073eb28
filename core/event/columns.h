/* An event's memory. Steps change an event's length and order only through these functions, which
 * keep the columns in line with the hadrons. */
#ifndef PZ_EVENT_COLUMNS_H
#define PZ_EVENT_COLUMNS_H

#include "core/event/event.h"

/* Removes the hadrons and the columns, but keeps their memory. */
void pz_event_clear(pz_event *event);

/* Makes room for `count` hadrons in all, with their columns. */
pz_status pz_event_reserve(pz_event *event, size_t count, pz_error *err);

/* Adds a column, unless the event has it, and makes room in it for every hadron. The caller fills
 * `*values` (passed as double ** or int64_t **), which stays valid until the event grows. The name
 * must be a string constant. */
pz_status pz_event_add_column(pz_event *event, const char *name, pz_column_type type, void *values,
                              pz_error *err);

bool pz_event_has_columns(const pz_event *event);

/* Gives `to` the columns of `from`, which they must share before hadrons move between them. */
pz_status pz_event_match_columns(pz_event *to, const pz_event *from, pz_error *err);

/* Copies the column values of hadron j to hadron i. The two events may be the same. */
void pz_event_copy_columns(pz_event *to, size_t i, const pz_event *from, size_t j);

/* Moves hadron j to place i, with its columns. The event's energy is the caller's to update. */
static inline void pz_event_move(pz_event *to, size_t i, const pz_event *from, size_t j) {
    to->hadrons[i] = from->hadrons[j];
    if (from->reserved[0])
        pz_event_copy_columns(to, i, from, j);
}

/* Appends the hadrons of `part` with their columns, and adds their energy. */
pz_status pz_event_append(pz_event *event, const pz_event *part, pz_error *err);

#endif
