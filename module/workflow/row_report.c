#include "module/workflow/row_report.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void report_sum(pz_summary *summary, const pz_sum_kind *kind, const double *values) {
    if (kind->length == 0 && kind->is_count) {
        pz_summary_count(summary, kind->key, (uint64_t)values[0]);
        return;
    }
    const char *key = kind->length > 0 ? NULL : kind->key;
    if (!key)
        pz_summary_open(summary, kind->key, '[');
    for (size_t i = 0; i < pz_sum_size(kind); i += 1 + kind->is_complex) {
        if (kind->is_complex)
            pz_summary_open(summary, key, '[');
        pz_summary_real(summary, kind->is_complex ? NULL : key, values[i]);
        if (kind->is_complex) {
            pz_summary_real(summary, NULL, values[i + 1]);
            pz_summary_close(summary, ']');
        }
    }
    if (!key)
        pz_summary_close(summary, ']');
}

static void report_row(pz_summary *summary, const pz_rows *rows, size_t index) {
    const pz_row_label *label = &rows->labels[index];
    pz_summary_open(summary, NULL, '{');
    pz_summary_text(summary, "name", label->name);
    pz_summary_count(summary, "surface_index", label->surface_index);
    pz_summary_text(summary, "deltaf", label->deltaf);
    pz_summary_count(summary, "events", label->events);
    pz_summary_open(summary, "selections", '{');
    for (size_t s = 0; s < rows->analysis->count; s++) {
        const pz_selection *selection = &rows->analysis->selections[s];
        pz_summary_open(summary, selection->name, '{');
        const pz_sum_kind *kind;
        for (size_t i = 0; (kind = pz_sum_kind_at(selection, i)); i++)
            report_sum(summary, kind, pz_sum_values(&pz_rows_sums(rows, index)[s], kind));
        pz_summary_close(summary, '}');
    }
    pz_summary_close(summary, '}');
    pz_summary_close(summary, '}');
}

static void report_class(pz_summary *summary, const pz_analysis *analysis,
                         const pz_centrality_class *c, const char *deltaf) {
    pz_summary_open(summary, NULL, '{');
    pz_summary_text(summary, "deltaf", deltaf);
    pz_summary_open(summary, "centrality", '[');
    pz_summary_real(summary, NULL, c->low);
    pz_summary_real(summary, NULL, c->high);
    pz_summary_close(summary, ']');
    pz_summary_count(summary, "rows", c->rows);
    pz_summary_open(summary, "selections", '{');
    for (size_t s = 0, j = 0; s < analysis->count; s++) {
        pz_summary_open(summary, analysis->selections[s].name, '{');
        for (size_t k = 0; k < pz_observable_count(analysis); k++, j++) {
            pz_summary_open(summary, pz_class_observable_name(k), '{');
            pz_summary_real(summary, "value", c->values[j]);
            pz_summary_real(summary, "error", c->errors[j]);
            pz_summary_close(summary, '}');
        }
        pz_summary_close(summary, '}');
    }
    pz_summary_close(summary, '}');
    pz_summary_close(summary, '}');
}

/* 12.345 +- 0.067 is written 12.345(67), as in the tables of the Particle Data Group. */
static void print_measured(char *text, size_t size, double value, double error) {
    if (isnan(value)) {
        snprintf(text, size, "nan");
    } else if (!(error > 1e-9 * fabs(value) && error < 1e9)) {
        snprintf(text, size, "%.4g", value);
    } else {
        const int decimals = (int)fmax(0.0, 1.0 - floor(log10(error)));
        snprintf(text, size, "%.*f(%.0f)", decimals, value, error * pow(10.0, decimals));
    }
}

enum { SHOWN = 6, CELL = 14 };
static const char *const USUAL[SHOWN] = {"density",  "ET_density", "mean_pT",
                                         "pT_fluct", "v2_2",       "v3_2"};
static const char *const OF_NET_CHARGE[SHOWN] = {"density", "mean_pT", "C1", "C2", "C3", "C4"};
static const char *const OF_SPIN[SHOWN] = {"density", "mean_pT", "P_x",
                                           "P_y",     "P_z",     "P_z_sin2phi"};

/* Without values, it gives the titles. */
static void print_line(pz_summary *summary, const char *label, const char *name,
                       const char *const shown[SHOWN], const double *values, const double *errors) {
    char cells[SHOWN][48];
    for (int i = 0; i < SHOWN; i++) {
        snprintf(cells[i], sizeof cells[i], "%s", shown[i]);
        for (size_t k = 0; values && k < PZ_CLASS_OBSERVABLES + PZ_SPIN_OBSERVABLES; k++)
            if (strcmp(pz_class_observable_name(k), shown[i]) == 0)
                print_measured(cells[i], sizeof cells[i], values[k], errors[k]);
    }
    pz_summary_line(summary, label, "%-12s%*s%*s%*s%*s%*s%*s", name, CELL, cells[0], CELL, cells[1],
                    CELL, cells[2], CELL, cells[3], CELL, cells[4], CELL, cells[5]);
}

static void print_class(pz_summary *summary, const pz_analysis *analysis,
                        const pz_centrality_class *c, const char *deltaf) {
    const size_t count = pz_observable_count(analysis);
    const char *const *const tables[] = {USUAL, OF_NET_CHARGE, OF_SPIN};
    for (int table = 0; table < (analysis->selections[0].has_spin ? 3 : 2); table++) {
        const char *const *shown = tables[table];
        bool has_titles = false;
        for (size_t s = 0; s < analysis->count; s++) {
            if ((analysis->selections[s].net != PZ_NET_NONE) != (shown == OF_NET_CHARGE))
                continue;
            if (!has_titles)
                print_line(summary, deltaf, "", shown, NULL, NULL);
            has_titles = true;
            print_line(summary, "", analysis->selections[s].name, shown, c->values + s * count,
                       c->errors + s * count);
        }
    }
}

void pz_report_classes(pz_summary *summary, const pz_combination *classes) {
    pz_summary_open(summary, "classes", '[');
    const pz_centrality_class *c;
    for (size_t i = 0; (c = pz_combination_class(classes, i)); i++)
        report_class(summary, classes->analysis, c, c->deltaf);
    pz_summary_close(summary, ']');
}

pz_status pz_deliver_rows(const pz_workflow *workflow, pz_summary *summary, const pz_rows *rows,
                          pz_combination *const *observed, const char *path, pz_error *err) {
    if (path) {
        PZ_TRY(pz_rows_write(rows, path, err));
        pz_summary_text(summary, "rows_file", path);
    }
    if (workflow->on_rows)
        workflow->on_rows(rows);
    if (!workflow->is_brief) {
        pz_summary_open(summary, "rows", '[');
        for (size_t i = 0; i < rows->count; i++)
            report_row(summary, rows, i);
        pz_summary_close(summary, ']');
    }
    if (observed) {
        pz_summary_open(summary, "classes", '[');
        for (size_t i = 0; i < rows->count; i++) {
            const pz_centrality_class *c = pz_combination_class(observed[i], 0);
            report_class(summary, rows->analysis, c, rows->labels[i].deltaf);
            print_class(summary, rows->analysis, c, rows->labels[i].deltaf);
        }
        pz_summary_close(summary, ']');
    }
    pz_summary_line(summary, "rows", "%zu%s%s", rows->count, path ? " in " : "", path ? path : "");
    return PZ_OK;
}
