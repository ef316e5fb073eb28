/* How an event holds its named columns. core/event fills them, and observables read them. */
#ifndef PZ_BASE_EVENT_COLUMNS_H
#define PZ_BASE_EVENT_COLUMNS_H

#include <particlize/columns.h>
#include <string.h>

enum { PZ_MOST_EVENT_COLUMNS = 12 };

typedef struct {
    const char *name;
    pz_column_type type;
    char *values;
    size_t capacity;
} pz_event_values;

/* The event's first reserved word points to this. Columns past `count` only keep their memory. */
typedef struct {
    size_t count;
    pz_event_values at[PZ_MOST_EVENT_COLUMNS];
} pz_column_list;

static inline pz_column_list *pz_column_list_of(const pz_event *event) {
    pz_column_list *list;
    memcpy((void *)&list, event->reserved, sizeof(pz_column_list *));
    return list;
}

static inline size_t pz_event_column_count(const pz_event *event) {
    return pz_column_list_of(event) ? pz_column_list_of(event)->count : 0;
}

static inline pz_event_values *pz_find_event_column(const pz_event *event, const char *name) {
    for (size_t c = 0; c < pz_event_column_count(event); c++)
        if (strcmp(pz_column_list_of(event)->at[c].name, name) == 0)
            return &pz_column_list_of(event)->at[c];
    return NULL;
}

#endif
