#include "module/hydro/reader.h"

#include "config/text/stream.h"
#include "core/base/base.h"
#include "module/hydro/companions.h"
#include "module/hydro/detect.h"
#include "module/hydro/foreign.h"
#include "module/hydro/overlap.h"
#include "module/hydro/parts.h"

#include <particlize/load.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ROWS_PER_PROGRESS = 1 << 14, HUGE_ARRAY = 8 << 20 };

/* The rows of a part after which its size is trusted: to make room, and to refuse the surface. */
enum { ROWS_FOR_ROOM = 1 << 13, ROWS_FOR_REFUSAL = 1 << 19 };

typedef struct {
    const pz_settings *settings;
    pz_residual *residuals; /* may be NULL */
    pz_surface *surface;
    pz_paths beside; /* owns the paths of companions, and of music_input */
    pz_parts parts;
    size_t part;
    double bytes_left;     /* in the parts after the present one */
    pz_reading first;      /* of the first part that has a layout */
    const char *flat_part; /* one of several that looks boost invariant by itself */
    pz_overlap overlap;

    /* The part being read. */
    pz_reading reading;
    pz_records rows;
    pz_companions companions;
} reader;

/* A column that is not finite says more than the quantity that it spoils. */
static pz_status blame_cell(const reader *r, const double *c, pz_error *err) {
    const pz_file_layout *layout = r->reading.layout;
    const pz_records *rows = &r->rows, *spoilt = pz_companions_spoilt(&r->companions);
    const char *reason = layout->explain ? layout->explain(c) : NULL;
    size_t column = pz_first_not_finite(c, r->reading.width);
    if (column == 0 && spoilt) {
        rows = spoilt;
        c = spoilt->last;
        column = pz_first_not_finite(c, spoilt->width);
    }
    if (column > 0)
        pz_error_set(err, PZ_BAD_INPUT, "column %zu is %s, which is not finite", column,
                     isnan(c[column]) ? "nan" : "inf");
    else if (reason)
        pz_error_set(err, PZ_BAD_INPUT, "%s", reason);
    if (err) {
        const pz_error cause = *err;
        pz_error_set(err, PZ_BAD_INPUT, "%s (bad_cells = skip leaves such cells out)",
                     cause.message);
    }
    return pz_records_blame(rows, rows->place, err);
}

static pz_status add_cell(reader *r, const double *c, pz_error *err) {
    pz_surface *surface = r->surface;
    const pz_reading *reading = &r->reading;
    const bool skip = r->settings->bad_cells == PZ_BAD_CELLS_SKIP;
    pz_full_cell full;
    pz_convert(reading, c, &full);
    double gradients[1 + PZ_GRADIENTS];
    if (reading->has_gradients) {
        memset(gradients, 0, sizeof gradients);
        full.gradients = gradients + 1;
        if (reading->layout->add_gradients)
            reading->layout->add_gradients(reading, c, &full);
    }
    if (reading->layout->companions[0].name)
        PZ_TRY(pz_companions_follow(&r->companions, reading, &r->rows, &full, err));
    if (pz_full_cell_check(&full, skip ? NULL : err) != PZ_OK) {
        surface->bad_cells++;
        return skip ? PZ_OK : blame_cell(r, c, err);
    }
    double named[PZ_MAX_SURFACE_COLUMNS];
    for (size_t k = 0; k < reading->source_count; k++)
        named[k] = (reading->has_gradients ? gradients : c)[reading->sources[k]];
    const size_t before = surface->count;
    const pz_status status = pz_surface_add_with(
        surface, &full.cell, reading->source_count > 0 ? named : NULL, r->settings, err);
    if (status == PZ_BAD_INPUT && before < PZ_MAX_CELLS)
        return blame_cell(r, c, err);
    if (status != PZ_OK)
        (void)pz_records_blame(&r->rows, r->rows.place, err);
    if (r->residuals && surface->count > before)
        pz_residuals_add(r->residuals, &full);
    return status;
}

static double bytes_in(const char *path) {
    struct stat info;
    return strcmp(path, "-") != 0 && stat(path, &info) == 0 ? (double)info.st_size : 0.0;
}

/* The cells still to come, if this part and the later ones go on as it began. A pipe gives 0. */
static double cells_promised(const reader *r, size_t cells_so_far) {
    const double share_read = pz_input_progress(r->rows.input);
    const double own = bytes_in(r->parts.files.paths[r->part]);
    const double share_left = 1.0 - share_read + (own > 0.0 ? fmax(r->bytes_left, 0.0) / own : 0.0);
    return share_read > 0.0 ? cells_so_far * share_left / share_read : 0.0;
}

/* Reaching the limit itself would take a minute, and more memory than most machines have. */
static pz_status check_promise(const reader *r, double more, pz_error *err) {
    const double total = r->surface->count + more;
    if (total <= PZ_MAX_CELLS)
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT,
                   "%s: by its size the surface has about %.0f million cells, but it may have at "
                   "most %d million",
                   r->rows.name, ceil(total / 1e6), PZ_MAX_CELLS / 1000000);
}

/* Makes room at once for the cells that a large file promises, on huge pages: faults on small ones
 * take a fifth of the reading time. Room that stays unused is never touched, and so costs nothing.
 */
static void expect_cells(pz_surface *surface, double more) {
    const size_t total = (size_t)fmin(surface->count + 1.25 * more, PZ_MAX_CELLS);
    if (total <= surface->capacity || total * sizeof(pz_cell) < HUGE_ARRAY ||
        pz_grow(&surface->cells, &surface->capacity, total, sizeof(pz_cell), NULL) != PZ_OK)
        return;
#ifdef MADV_HUGEPAGE
    /* The advice covers the whole mapping, since realloc would have to copy one that is split. */
    const size_t lead = (uintptr_t)surface->cells % sysconf(_SC_PAGESIZE);
    (void)madvise((char *)surface->cells - lead, lead + surface->capacity * sizeof(pz_cell),
                  MADV_HUGEPAGE);
#endif
}

/* Hydro codes end every line, and what is left of a number that was cut is a number too. */
static void doubt_last_number(const pz_records *rows, const pz_listener *listener) {
    if (!rows->binary && !pz_input_line_ended(rows->input) &&
        rows->place == pz_input_line_number(rows->input))
        pz_notify(listener, PZ_NOTE,
                  "%s:%zu: the last line has no end; check that the file was not cut short",
                  rows->name, rows->place);
}

static pz_status check_remarks(reader *r, pz_error *err) {
    const pz_file_layout *layout = r->reading.layout;
    for (size_t i = 0; i < r->rows.remark_count && layout->contradicts_header; i++)
        if (layout->contradicts_header(&r->reading, r->rows.remarks[i].text))
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s:%zu: this comment contradicts the header, as if unlike files had "
                           "been joined; keep them as separate files",
                           r->rows.name, r->rows.remarks[i].number);
    pz_records_drop_remarks(&r->rows);
    return PZ_OK;
}

static pz_status read_cells(reader *r, pz_error *err) {
    const size_t before = r->surface->count;
    for (size_t count = 1;; count++) {
        const double *c;
        PZ_TRY(pz_records_next(&r->rows, r->reading.layout->storage, r->reading.width, &c, err));
        if (r->rows.remark_count > 0)
            PZ_TRY(check_remarks(r, err));
        if (!c) {
            if (count > 2) /* a lone cell was most likely typed */
                doubt_last_number(&r->rows, &r->settings->listener);
            return pz_companions_follow(&r->companions, &r->reading, &r->rows, NULL, err);
        }
        PZ_TRY(add_cell(r, c, err));
        if (count == ROWS_FOR_ROOM)
            expect_cells(r->surface, cells_promised(r, count));
        if (count == ROWS_FOR_REFUSAL)
            PZ_TRY(check_promise(r, cells_promised(r, r->surface->count - before), err));
        if (count % ROWS_PER_PROGRESS == 0)
            PZ_TRY(pz_progress(&r->settings->listener, "reading the surface",
                               (r->part + pz_input_progress(r->rows.input)) / r->parts.files.count,
                               err));
    }
}

static void announce(const reader *r, const pz_listener *listener) {
    const pz_file_layout *layout = r->reading.layout;
    pz_notify(listener, PZ_NOTE, "%s: read as %s, %zu %s (format = %s)%s%s", r->rows.name,
              layout->title, r->reading.width, r->rows.binary ? "values a record" : "columns",
              r->reading.family->name, layout->remark ? "; " : "",
              layout->remark ? layout->remark : "");
    if (r->rows.decimal_commas)
        pz_notify(listener, PZ_NOTE, "%s: commas between digits are taken as decimal points",
                  r->rows.name);
    for (size_t i = 0; i < r->rows.header_count && !r->reading.family->announced; i++)
        if (!r->rows.header[i].comment)
            pz_notify(listener, PZ_NOTE, "%s:%zu: taken as a title and passed over", r->rows.name,
                      r->rows.header[i].number);
}

static pz_status prepare(reader *r, const char *path, pz_error *err) {
    static const pz_listener silence;
    const pz_file_layout *layout = r->reading.layout;
    const pz_origin origin = {.rows = &r->rows,
                              .path = path,
                              .settings = r->settings,
                              .listener = r->first.layout ? &silence : &r->settings->listener,
                              .files = &r->beside,
                              .surface = r->surface,
                              .is_first_part = !r->first.layout};
    announce(r, origin.listener);
    if (layout->prepare)
        PZ_TRY(layout->prepare(&r->reading, &origin, err));
    if (r->reading.source_count != r->surface->columns.count && !r->rows.empty)
        return pz_fail(err, PZ_BAD_INPUT, "%s: this part lacks a column that those before it have",
                       r->rows.name);
    PZ_TRY(pz_companions_open(&r->companions, &r->reading, &origin, err));
    if (layout->lacks_temperature && r->reading.T == 0.0 && !r->reading.companion_has_T &&
        r->settings->temperature == 0.0)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: this file of %s does not hold the temperature; set temperature to the "
                       "hydro run's switching temperature, in GeV",
                       r->rows.name, layout->title);

    if (!r->first.layout)
        r->first = r->reading;
    if (r->reading.boost_invariant != r->first.boost_invariant)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: this part and those before it are not all boost invariant, so they are "
                       "not one surface",
                       r->rows.name);
    return PZ_OK;
}

static bool is_flat_from(const pz_surface *surface, size_t first) {
    for (size_t i = first; i < surface->count; i++) {
        const pz_cell *cell = &surface->cells[i];
        if (cell->eta != 0.0 || cell->dsigma[3] != 0.0 || cell->u[2] != 0.0)
            return false;
    }
    return surface->count > first;
}

static pz_status read_part(reader *r, const char *path, pz_error *err) {
    const pz_status opened = pz_records_open(&r->rows, path, err);
    PZ_TRY(pz_refuse_foreign_text(&r->rows, err));
    PZ_TRY(opened);
    PZ_TRY(pz_detect(&r->rows, r->settings, r->first.layout ? &r->first : NULL, &r->reading, err));
    if (!r->reading.layout)
        return PZ_OK;
    PZ_TRY(prepare(r, path, err));
    const size_t before = r->surface->count;
    PZ_TRY(read_cells(r, err));
    if (r->parts.files.count > 1 && !r->flat_part && is_flat_from(r->surface, before))
        r->flat_part = path;
    if (r->parts.may_be_events)
        pz_overlap_add(&r->overlap, path, r->surface, before, &r->settings->listener);
    return PZ_OK;
}

static void warn_if_changed(const pz_records *rows, const pz_listener *listener) {
    if (pz_records_changed(rows))
        pz_notify(listener, PZ_WARNING,
                  "%s changed while it was read, so the surface may be incomplete; wait until the "
                  "hydro run or the copy has ended",
                  rows->name);
}

static const char *advise_on_gradients(const pz_family *family, const pz_settings *settings) {
    if (!pz_column_is_wanted(settings, pz_gradient_column(0)))
        return "it was read with polarization = off, so read it again with polarization set";
    return family && family->gradient_advice ? family->gradient_advice
                                             : "none are read from this format, but they are from "
                                               "MUSIC's, vHLLE's and the native one";
}

static pz_status finish(reader *r, pz_error *err) {
    const pz_listener *listener = &r->settings->listener;
    const pz_file_layout *layout = r->first.layout;
    const pz_family *family = layout ? r->first.family : pz_family_wanted(r->settings);
    r->surface->format = (family ? family : pz_families[0])->name;
    r->surface->gradient_advice = advise_on_gradients(family, r->settings);
    if (r->surface->count + r->surface->bad_cells == 0)
        pz_notify(listener, PZ_WARNING, "%s: the surface has no cells",
                  pz_shown_name(r->parts.files.paths[0]));
    if (layout && layout->review)
        layout->review(&r->first, r->surface, r->settings);
    if (r->parts.are_all_threads)
        pz_warn_if_open_in_eta(r->surface, r->parts.files.paths[0], listener);
    PZ_TRY(pz_surface_finish(r->surface, r->first.boost_invariant, r->settings, err));
    if (r->flat_part && !r->surface->boost_invariant && r->first.boost_invariant == PZ_AUTO &&
        r->settings->boost_invariant == PZ_AUTO)
        pz_notify(listener, PZ_WARNING,
                  "%s looks boost invariant, but is read with other parts as one 3+1D surface; if "
                  "that is right, set boost_invariant = off",
                  pz_shown_name(r->flat_part));
    return PZ_OK;
}

static pz_status read_parts(reader *r, const char *const *paths, size_t count, pz_error *err) {
    PZ_TRY(pz_find_parts(paths, count, &r->settings->listener, &r->parts, err));
    PZ_TRY(pz_surface_begin(NULL, &r->surface, err));
    const pz_paths *files = &r->parts.files;
    for (size_t i = 0; i < files->count; i++)
        r->bytes_left += bytes_in(files->paths[i]);
    for (; r->part < files->count; r->part++) {
        r->bytes_left -= bytes_in(files->paths[r->part]);
        const pz_status status = read_part(r, files->paths[r->part], err);
        warn_if_changed(&r->rows, &r->settings->listener);
        for (int i = 0; i < PZ_MAX_COMPANIONS; i++)
            warn_if_changed(&r->companions.of[i], &r->settings->listener);
        pz_records_close(&r->rows);
        pz_companions_close(&r->companions);
        PZ_TRY(status);
    }
    return finish(r, err);
}

pz_status pz_surface_read(const char *const *paths, size_t count, const pz_settings *settings,
                          pz_residual residuals[PZ_RESIDUALS], pz_surface **out, pz_error *err) {
    reader r = {.settings = settings, .residuals = residuals};
    const pz_status status = read_parts(&r, paths, count, err);
    pz_paths_clear(&r.parts.files);
    pz_paths_clear(&r.beside);
    if (status != PZ_OK)
        pz_surface_free(r.surface);
    *out = status == PZ_OK ? r.surface : NULL;
    return status;
}

pz_status pz_surface_load_parts(const char *const *paths, size_t count, const pz_settings *settings,
                                pz_surface **out, pz_error *err) {
    return pz_surface_read(paths, count, settings, NULL, out, err);
}

pz_status pz_surface_load(const char *path, const pz_settings *settings, pz_surface **out,
                          pz_error *err) {
    return pz_surface_load_parts(&path, 1, settings, out, err);
}
