#include "module/hydro/layout.h"

pz_status pz_offer_column(pz_reading *reading, const pz_origin *origin, const char *name,
                          size_t source, pz_error *err) {
    pz_cell_columns *columns = &origin->surface->columns;
    if (!pz_column_is_wanted(origin->settings, name)) {
        origin->surface->has_unread_gradients |= pz_is_gradient_column(name);
        return PZ_OK;
    }
    if (origin->is_first_part)
        PZ_TRY(pz_columns_declare(columns, name, err));
    for (size_t k = 0; k < columns->count; k++)
        if (pz_same_column(name, columns->at[k].name.text) && reading->sources[k] == 0) {
            reading->sources[k] = source;
            reading->source_count++;
            return PZ_OK;
        }
    return pz_fail(err, PZ_BAD_INPUT, "the parts before this one have no such column '%s'", name);
}
