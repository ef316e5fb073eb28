#include "module/hydro/companions.h"

static pz_status do_without(const pz_companion *companion, const pz_reading *reading,
                            const pz_origin *origin, pz_error *err) {
    if (companion->is_expected && !companion->is_expected(reading))
        return PZ_OK;
    if (!companion->if_absent)
        return pz_fail(err, PZ_BAD_INPUT, "%s: this file of %s needs %s beside it",
                       origin->rows->name, reading->layout->title, companion->name);
    pz_notify(&origin->settings->listener, PZ_WARNING, "%s: there is no %s beside it, so %s",
              origin->rows->name, companion->name, companion->if_absent);
    return PZ_OK;
}

static pz_status open_one(pz_records *rows, const pz_companion *companion,
                          const pz_reading *reading, const pz_origin *origin, pz_error *err) {
    const char *path;
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, companion->name, &path, err));
    if (!path)
        return do_without(companion, reading, origin, err);
    PZ_TRY(pz_records_open(rows, path, err));
    if (rows->empty && companion->if_absent) {
        pz_notify(&origin->settings->listener, PZ_WARNING, "%s has no rows, so %s", path,
                  companion->if_absent);
        pz_records_close(rows);
        return PZ_OK;
    }
    if (rows->binary)
        return pz_fail(err, PZ_BAD_INPUT, "%s: the file is binary, but must be text", path);
    if (!rows->empty && rows->width != companion->width)
        return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %zu columns, but this file of %s has %zu", path,
                       rows->first_line, rows->width, reading->layout->title, companion->width);
    return PZ_OK;
}

pz_status pz_companions_open(pz_companions *open, const pz_reading *reading,
                             const pz_origin *origin, pz_error *err) {
    const pz_companion *companions = reading->layout->companions;
    for (int i = 0; i < PZ_MAX_COMPANIONS && companions[i].name; i++) {
        const pz_companion *companion = &companions[i];
        if (companion->cells_without_gradients && !reading->has_gradients)
            continue;
        PZ_TRY(open_one(&open->of[i], companion, reading, origin, err));
        open->to_skip[i] = companion->cells_without_gradients
                               ? companion->cells_without_gradients(&open->of[i])
                               : 0;
    }
    return PZ_OK;
}

void pz_companions_close(pz_companions *open) {
    for (int i = 0; i < PZ_MAX_COMPANIONS; i++)
        pz_records_close(&open->of[i]);
}

static pz_status check_position(const pz_records *rows, const pz_records *main_rows,
                                pz_error *err) {
    for (int i = 1; i <= 4; i++) {
        const double own = rows->last[i], other = main_rows->last[i];
        if (fabs(own - other) > 1e-5 * (1.0 + fabs(other))) {
            pz_error_set(err, PZ_BAD_INPUT,
                         "column %d is %g, but %g in the matching row, %s:%zu; the files are from "
                         "different runs, or the count of corona cells is wrong",
                         i, own, other, main_rows->name, main_rows->place);
            return pz_records_blame(rows, rows->place, err);
        }
    }
    return PZ_OK;
}

pz_status pz_companions_follow(pz_companions *open, const pz_reading *reading,
                               const pz_records *main_rows, pz_full_cell *full, pz_error *err) {
    const pz_companion *companions = reading->layout->companions;
    for (int i = 0; i < PZ_MAX_COMPANIONS && companions[i].name; i++) {
        pz_records *rows = &open->of[i];
        const double *c;
        if (!rows->input)
            continue;
        if (open->to_skip[i] > 0 && full) {
            open->to_skip[i]--;
            continue;
        }
        PZ_TRY(pz_records_next(rows, PZ_TEXT, rows->width, &c, err));
        if (!c != !full) {
            const pz_records *longer = c ? rows : main_rows, *shorter = c ? main_rows : rows;
            pz_error_set(err, PZ_BAD_INPUT, "%s has no row to match this one", shorter->name);
            return pz_records_blame(longer, longer->place, err);
        }
        if (c && companions[i].cells_without_gradients)
            PZ_TRY(check_position(rows, main_rows, err));
        if (c)
            companions[i].apply(reading, c, full);
    }
    return PZ_OK;
}

const pz_records *pz_companions_spoilt(const pz_companions *open) {
    for (int i = 0; i < PZ_MAX_COMPANIONS; i++)
        if (open->of[i].last && pz_first_not_finite(open->of[i].last, open->of[i].width) > 0)
            return &open->of[i];
    return NULL;
}
