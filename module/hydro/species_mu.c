#include "module/hydro/species_mu.h"

/* A file that cannot be understood may hold anything. */
static bool holds_only_zeros(pz_records *rows) {
    if (rows->binary || rows->width == 1 || rows->width > PZ_MAX_COLUMNS)
        return false;
    const double *c;
    while (pz_records_next(rows, PZ_TEXT, rows->width, &c, NULL) == PZ_OK) {
        if (!c)
            return true;
        for (size_t i = 2; i <= rows->width; i++)
            if (c[i] != 0.0)
                return false;
    }
    return false;
}

pz_status pz_warn_of_species_mu(const pz_origin *origin, const char *name, pz_error *err) {
    const char *path;
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, name, &path, err));
    if (!path || !origin->is_first_part)
        return PZ_OK;
    pz_records rows;
    if (pz_records_open(&rows, path, NULL) != PZ_OK || !holds_only_zeros(&rows))
        pz_notify(origin->listener, PZ_WARNING, "%s is not used: " PZ_FULL_EQUILIBRIUM, path);
    pz_records_close(&rows);
    return PZ_OK;
}
