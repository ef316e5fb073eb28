#include "core/base/event_columns.h"

const void *pz_event_column(const pz_event *event, const char *name, pz_column_type *type) {
    const pz_event_values *found = pz_find_event_column(event, name);
    if (found && type)
        *type = found->type;
    return found ? found->values : NULL;
}

const char *pz_event_column_name(const pz_event *event, size_t index) {
    return index < pz_event_column_count(event) ? pz_column_list_of(event)->at[index].name : NULL;
}
