#include "module/hydro/species_mu.h"

#include "config/potentials.h"

#include <stdlib.h>
#include <string.h>

/* Parts may come from several folders, but one surface has one gas. */
static void join_lists(pz_potentials *first, const pz_potentials *later) {
    if (first->fault.status == PZ_OK &&
        (later->fault.status != PZ_OK || later->count != first->count ||
         memcmp(later->rows, first->rows, first->count * sizeof *first->rows) != 0))
        pz_error_set(&first->fault, PZ_BAD_INPUT,
                     "%s differs from %s, so these are no parts of one surface; or set species_mu",
                     later->source, first->source);
}

pz_status pz_read_species_mu(const pz_origin *origin, const char *name, pz_error *err) {
    const char *path;
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, name, &path, err));
    const bool has_list = origin->surface->potentials != NULL;
    if (!origin->is_first_part && (path != NULL) != has_list)
        pz_notify(&origin->settings->listener, PZ_WARNING,
                  "%s: only some parts have a %s beside them, but its potentials serve all of them",
                  origin->path, name);
    if (!path)
        return PZ_OK;
    if (!has_list)
        return pz_potentials_read(path, &origin->surface->potentials, err);
    pz_potentials *later;
    PZ_TRY(pz_potentials_read(path, &later, err));
    join_lists(origin->surface->potentials, later);
    free(later);
    return PZ_OK;
}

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
    if (!path || !origin->is_first_part || !pz_chemistry_is_unset(origin->settings))
        return PZ_OK;
    pz_records rows;
    if (pz_records_open(&rows, path, NULL) != PZ_OK || !holds_only_zeros(&rows))
        pz_notify(origin->listener, PZ_WARNING,
                  "%s is not used, since its columns name no species. So " PZ_FULL_EQUILIBRIUM,
                  path);
    pz_records_close(&rows);
    return PZ_OK;
}
