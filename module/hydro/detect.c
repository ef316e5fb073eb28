#include "module/hydro/detect.h"

#include "config/config.h"
#include "config/names.h"
#include "core/base/base.h"
#include "module/hydro/foreign.h"
#include "module/hydro/trial.h"

#include <stdio.h>
#include <string.h>

/* A surface may open with thousands of corona cells, at rest and without stress, that two layouts
 * read equally well. More rows are tried until one leads. */
enum { FIRST_ROWS = 512, MOST_ROWS = 32768, MAX_TRIALS = 16 };

/* Two readings are level within this, in their shares of possible rows and in their oddness. */
#define LEVEL 0.1

/* The lead in oddness by which another family contradicts `format`: more than one odd sign. */
#define CONTRADICTION 1.25

typedef struct {
    const pz_records *rows;
    const pz_settings *settings;
    const pz_reading *earlier;
    pz_trial trials[MAX_TRIALS];
    size_t count, rows_tried;
} contest;

/* The reading that leads, if any fits, and one that is level with it. */
typedef struct {
    const pz_trial *best, *rival;
} verdict;

static bool is_variant(const pz_file_layout *layout, const pz_settings *settings) {
    return layout->variant && pz_config_is(settings, "format", layout->variant);
}

const pz_family *pz_family_wanted(const pz_settings *settings) {
    for (const pz_family *const *family = pz_families; *family; family++)
        for (const pz_file_layout *layout = (*family)->layouts; layout->title; layout++)
            if (pz_config_is(settings, "format", (*family)->name) || is_variant(layout, settings))
                return *family;
    return NULL;
}

static bool is_wanted(const contest *all, const pz_reading *reading) {
    if (all->earlier)
        return reading->layout == all->earlier->layout && reading->width == all->earlier->width;
    if (is_variant(reading->layout, all->settings))
        return true;
    if (pz_config_is(all->settings, "format", reading->family->name))
        return !(reading->layout->only_by_name && reading->layout->variant);
    return !reading->layout->only_by_name && pz_config_is(all->settings, "format", "auto");
}

static pz_reading reading_of(const pz_family *family, const pz_file_layout *layout, size_t width) {
    return (pz_reading){.family = family,
                        .layout = layout,
                        .width = width,
                        .boost_invariant = layout->boost_invariant};
}

static void enter_layouts(contest *all) {
    const pz_records *rows = all->rows;
    for (const pz_family *const *family = pz_families; *family; family++)
        for (const pz_file_layout *layout = (*family)->layouts; layout->title; layout++)
            for (const uint8_t *width = layout->widths; *width && all->count < MAX_TRIALS;
                 width++) {
                const pz_reading reading = reading_of(*family, layout, *width);
                if ((layout->storage == PZ_TEXT ? *width == rows->width : rows->binary) &&
                    (!layout->only_by_name || is_wanted(all, &reading)))
                    all->trials[all->count++].reading = reading;
            }
}

/* Half the rows must be possible, or a tenth if the user expects bad cells. */
static bool fits(const contest *all, const pz_trial *trial, bool wanted_only) {
    const double least = all->settings->bad_cells == PZ_BAD_CELLS_SKIP ? 0.1 : 0.5;
    return pz_trial_share(trial) >= least && (!wanted_only || is_wanted(all, &trial->reading));
}

static verdict decide(const contest *all, bool wanted_only) {
    double top_share = 0.0;
    for (size_t i = 0; i < all->count; i++)
        if (fits(all, &all->trials[i], wanted_only))
            top_share = fmax(top_share, pz_trial_share(&all->trials[i]));

    verdict v = {NULL, NULL};
    for (const pz_trial *trial = all->trials; trial < all->trials + all->count; trial++) {
        if (!fits(all, trial, wanted_only) || pz_trial_share(trial) < top_share - LEVEL)
            continue;
        if (!v.best || pz_trial_oddness(trial) < pz_trial_oddness(v.best))
            v = (verdict){trial, v.best};
        else if (!v.rival || pz_trial_oddness(trial) < pz_trial_oddness(v.rival))
            v.rival = trial;
    }
    if (v.rival && pz_trial_oddness(v.rival) > pz_trial_oddness(v.best) + LEVEL)
        v.rival = NULL;
    return v;
}

/* Rows full of NaN say nothing of their layout. Any reading will do to report or to skip them. */
static const pz_trial *unjudged(const contest *all) {
    for (size_t i = 0; i < all->count && !all->rows->binary; i++)
        if (all->trials[i].judged == 0 && is_wanted(all, &all->trials[i].reading))
            return &all->trials[i];
    return NULL;
}

static const char *setting_for(const pz_reading *reading) {
    return reading->layout->variant ? reading->layout->variant : reading->family->name;
}

static pz_status fail_ambiguous(const contest *all, verdict v, pz_error *err) {
    const pz_reading *a = &v.best->reading, *b = &v.rival->reading;
    return pz_fail(
        err, PZ_BAD_INPUT, "%s: the cells fit both %s and %s; set format = %s or format = %s",
        all->rows->name, a->layout->title, b->layout->title, setting_for(a), setting_for(b));
}

static pz_status fail_contradicted(const contest *all, const pz_reading *found, pz_error *err) {
    if (all->earlier)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: this part holds %s with %zu columns, but those before it %s with %zu, "
                       "so they are not one surface",
                       all->rows->name, found->layout->title, found->width,
                       all->earlier->layout->title, all->earlier->width);
    return pz_fail(err, PZ_BAD_INPUT,
                   "%s: format = %s contradicts the data, which fit %s (format = %s)",
                   all->rows->name, pz_settings_get(all->settings, "format"), found->layout->title,
                   setting_for(found));
}

static pz_status fail_width(const contest *all, pz_error *err) {
    const pz_records *rows = all->rows;
    if (rows->binary)
        return pz_fail(err, PZ_BAD_INPUT, "%s: the file is binary, but %s is text", rows->name,
                       all->earlier ? "the part before it" : "the format that is set");
    const char *hint = "; columns of your own choice need the native format and its first line";
    if (rows->width > 45)
        hint = "; a line end may be missing between cells, or commas may stand for decimal points";
    else if (rows->all_ahead && !pz_input_line_ended(rows->input) && rows->ahead_count == 1)
        hint = "; the file may be cut short";
    if (pz_family_wanted(all->settings))
        pz_error_set(err, PZ_BAD_INPUT, "format = %s has no layout with %zu columns%s",
                     pz_settings_get(all->settings, "format"), rows->width, hint);
    else
        pz_error_set(err, PZ_BAD_INPUT, "%zu columns fit no surface format%s%s", rows->width,
                     all->earlier ? " of the parts before" : "", hint);
    return pz_records_blame(rows, rows->first_line, err);
}

/* Says where and why each reading fails, at the place of the one that gets furthest. */
static pz_status fail_unfit(const contest *all, pz_error *err) {
    PZ_TRY(pz_refuse_packaging(all->rows, err));
    char reasons[sizeof err->message] = "";
    const pz_trial *nearest = NULL;
    for (const pz_trial *trial = all->trials; trial < all->trials + all->count; trial++) {
        if (!is_wanted(all, &trial->reading) || trial->first_failure == 0)
            continue;
        if (!nearest || trial->possible > nearest->possible)
            nearest = trial;
        if (all->rows->binary && nearest != trial)
            continue;
        char reason[256];
        snprintf(reason, sizeof reason, "as %s, %s", trial->reading.layout->title, trial->reason);
        if (all->rows->binary)
            reasons[0] = '\0';
        pz_join(reasons, sizeof reasons, "; ", reason);
    }
    if (!nearest && all->rows->binary && !all->earlier && !pz_family_wanted(all->settings))
        return pz_fail(err, PZ_BAD_INPUT, "%s: record 1: the values are not finite",
                       all->rows->name);
    if (!nearest)
        return fail_width(all, err);
    if (all->rows->binary && nearest->possible == 0)
        pz_error_set(err, PZ_BAD_INPUT,
                     "the binary data fit no surface format: the file is cut short, has the other "
                     "byte order, or is no surface");
    else
        pz_error_set(err, PZ_BAD_INPUT, "no layout gives physical cells: %s", reasons);
    return pz_records_blame(all->rows, nearest->first_failure, err);
}

static void warn_of_oddities(const contest *all, const pz_trial *trial) {
    const pz_listener *listener = &all->settings->listener;
    const char *title = trial->reading.layout->title;
    if (2 * trial->bad_shear > trial->possible)
        pz_notify(listener, PZ_WARNING,
                  "%s: read as %s, the shear stress of most cells is far from traceless and "
                  "orthogonal to u; check the order and the tau factors of its columns",
                  all->rows->name, title);
    if (2 * trial->cold > trial->possible && all->settings->temperature == 0.0)
        pz_notify(listener, PZ_WARNING,
                  "%s: read as %s, most of the first cells are colder than 50 MeV; check whether "
                  "the file holds T in GeV or in 1/fm",
                  all->rows->name, title);
}

static bool contradicts(const pz_trial *free_choice, const pz_trial *wanted) {
    if (free_choice->reading.layout == wanted->reading.layout)
        return false;
    return pz_trial_share(free_choice) > pz_trial_share(wanted) + 2 * LEVEL ||
           pz_trial_oddness(free_choice) < pz_trial_oddness(wanted) - CONTRADICTION;
}

/* Reading such a file fails at its end, whichever layout is chosen. */
static bool ends_cut(const contest *all, const pz_trial *trial) {
    return pz_records_end_cut(all->rows, trial->reading.layout->storage, trial->reading.width);
}

static pz_status conclude(const contest *all, verdict v, pz_reading *reading, pz_error *err) {
    const pz_trial *free_choice = decide(all, false).best;
    if (free_choice && (!v.best || contradicts(free_choice, v.best)))
        return fail_contradicted(all, &free_choice->reading, err);
    if (v.rival && !ends_cut(all, v.best) &&
        !pz_readings_agree(&v.best->reading, &v.rival->reading, all->rows, all->rows_tried))
        return fail_ambiguous(all, v, err);
    const pz_trial *chosen = v.best ? v.best : unjudged(all);
    if (!chosen)
        return fail_unfit(all, err);
    if (!all->earlier)
        warn_of_oddities(all, chosen);
    *reading = chosen->reading;
    return PZ_OK;
}

static bool is_near(double a, double b) {
    return fabs(a - b) <= 1e-9 * fabs(b);
}

/* A line that names the columns must put the temperature where the layout takes it from. Otherwise
 * the file is in a layout of the user's own, which fits a known one by chance. */
static pz_status check_names(const contest *all, const pz_reading *reading, pz_error *err) {
    const pz_records *rows = all->rows;
    pz_header_names names;
    pz_records_names(rows, &names);
    const pz_header_line *line = names.line;
    pz_columns c;
    if (!line || (names.count > rows->width && !pz_same_name(names.of[0].text, "tau")) ||
        reading->layout->lacks_temperature || !pz_records_peek(rows, PZ_TEXT, rows->width, 0, c))
        return PZ_OK;
    pz_full_cell first;
    pz_convert(reading, c, &first);
    size_t named = 0;
    for (size_t i = 1; i <= rows->width && isfinite(first.cell.T); i++) {
        const char *name = names.of[i - 1].text;
        if (!(name[0] == 'T' && strchr("[(/", name[1])) && !pz_same_name(name, "temperature"))
            continue;
        if (is_near(c[i], first.cell.T) || is_near(c[i] * PZ_HBARC, first.cell.T))
            return PZ_OK;
        named = i;
    }
    if (named == 0)
        return PZ_OK;
    char message[512];
    snprintf(message, sizeof message,
             "this line says that column %zu is T, but the rows fit %s, in which it is not. "
             "Columns of your own choice need the native format and its first line, such as \"# "
             "particlize surface 1 3+1d\"; if the names are wrong, remove them",
             named, reading->layout->title);
    if (!line->comment && !pz_family_wanted(all->settings))
        return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %s", rows->name, line->number, message);
    pz_notify(&all->settings->listener, PZ_WARNING, "%s:%zu: %s", rows->name, line->number,
              message);
    return PZ_OK;
}

static pz_status hold_contest(contest *all, pz_records *rows, pz_reading *reading, pz_error *err) {
    enter_layouts(all);
    for (size_t i = 0; i < all->count; i++)
        rows->may_widen |= all->trials[i].reading.layout->may_widen_from == rows->width;
    for (all->rows_tried = FIRST_ROWS;; all->rows_tried *= 4) {
        if (all->count > 0)
            PZ_TRY(pz_records_look_ahead(rows, all->rows_tried, err));
        for (size_t i = 0; i < all->count; i++)
            pz_trial_run(&all->trials[i], rows, all->rows_tried, all->settings);
        const verdict v = decide(all, true);
        const bool open = v.rival || (!v.best && unjudged(all));
        if (!open || all->rows_tried >= MOST_ROWS)
            return conclude(all, v, reading, err);
    }
}

pz_status pz_detect(pz_records *rows, const pz_settings *settings, const pz_reading *earlier,
                    pz_reading *reading, pz_error *err) {
    contest all = {.rows = rows, .settings = settings, .earlier = earlier};
    const pz_family *wanted = earlier ? earlier->family : pz_family_wanted(settings);
    for (const pz_family *const *family = pz_families; *family; family++) {
        const bool expected = *family == wanted && !rows->empty;
        const bool excluded = wanted && *family != wanted;
        if (!(*family)->announced || !(expected || (*family)->announced(rows, settings, excluded)))
            continue;
        *reading = reading_of(*family, (*family)->layouts, rows->width);
        return !wanted || *family == wanted ? PZ_OK : fail_contradicted(&all, reading, err);
    }
    *reading = (pz_reading){0};
    if (rows->empty && rows->titles > 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: the file has words but no row of numbers",
                       rows->name, pz_input_line_number(rows->input));
    if (rows->empty)
        return PZ_OK;
    PZ_TRY(hold_contest(&all, rows, reading, err));
    if (earlier) {
        memcpy(reading->map, earlier->map, sizeof reading->map);
        return PZ_OK;
    }
    PZ_TRY(check_names(&all, reading, err));
    if (reading->layout->refine)
        PZ_TRY(reading->layout->refine(reading, rows, settings, err));
    return PZ_OK;
}
