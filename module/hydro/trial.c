#include "module/hydro/trial.h"

#include <stdio.h>
#include <string.h>

/* Temperatures in GeV. Corona and low-energy cells are colder than is usual. */
#define USUAL_T_MIN 0.08
#define USUAL_T_MAX 0.2
#define COLD_T 0.05

/* Hydro codes that do not project pi miss its constraints by some percent of its size. */
#define SHEAR_TOLERANCE 0.25

static bool is_finite(const pz_full_cell *full) {
    double values[PZ_CELL_FIELDS];
    memcpy(values, &full->cell, sizeof values);
    double sum = full->u_tau + full->pi_etaeta + full->V_tau;
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++)
        sum += values[i] + full->pi_tau[i % 4];
    return isfinite(sum);
}

/* The bounds on P leave room for a bag constant, and up to the speed of light for sound. */
static pz_status check(const pz_reading *reading, const double *c, const pz_full_cell *full,
                       pz_error *err) {
    const pz_cell *cell = &full->cell;
    PZ_TRY(pz_full_cell_check(full, err));
    PZ_TRY(pz_cell_check(cell, err));
    if (!(cell->P >= -0.2 * cell->e && cell->P <= cell->e))
        return pz_fail(err, PZ_BAD_INPUT, "P = %g and e = %g GeV/fm^3 fit no equation of state",
                       cell->P, cell->e);
    const char *reason =
        reading->layout->impossible ? reading->layout->impossible(reading, c) : NULL;
    return reason ? pz_fail(err, PZ_BAD_INPUT, "%s", reason) : PZ_OK;
}

static void count_oddities(pz_trial *trial, const double *c, const pz_full_cell *full) {
    const pz_file_layout *layout = trial->reading.layout;
    const pz_cell *cell = &full->cell;
    const pz_misfit misfit = pz_measure_misfit(full);
    const double rounding = 1e-9; /* GeV/fm^3, all that the pi of an ideal fluid may hold */
    const bool bad_shear = fmax(misfit.pi_trace, misfit.pi_u / pz_cell_u_tau(cell)) >
                           SHEAR_TOLERANCE * misfit.pi_size + rounding;
    trial->bad_shear += bad_shear;
    trial->cold += cell->T < COLD_T;
    trial->oddities += bad_shear ? 2 : 0;
    trial->oddities += cell->T < USUAL_T_MIN || cell->T > USUAL_T_MAX;
    trial->oddities += full->has_P && !(cell->P > 0.0 && cell->P <= 0.34 * cell->e);
    trial->oddities += layout->unusual && layout->unusual(&trial->reading, c);
}

static void note_failure(pz_trial *trial, size_t place, const char *reason) {
    if (trial->first_failure > 0)
        return;
    trial->first_failure = place;
    snprintf(trial->reason, sizeof trial->reason, "%.*s", (int)sizeof trial->reason - 1, reason);
}

static void judge(pz_trial *trial, const double *c, size_t place, const pz_settings *settings) {
    pz_full_cell full;
    pz_error error;
    pz_convert(&trial->reading, c, &full);
    if (trial->reading.layout->lacks_temperature)
        full.cell.T = USUAL_T_MIN;
    else if (full.cell.T == 0.0)
        full.cell.T = settings->temperature;
    if (!is_finite(&full))
        return;
    trial->judged++;
    if (check(&trial->reading, c, &full, trial->first_failure ? NULL : &error) != PZ_OK) {
        note_failure(trial, place, error.message);
        return;
    }
    trial->possible++;
    count_oddities(trial, c, &full);
}

void pz_trial_run(pz_trial *trial, const pz_records *rows, size_t count,
                  const pz_settings *settings) {
    *trial = (pz_trial){.reading = trial->reading};
    const pz_storage storage = trial->reading.layout->storage;
    const size_t width = trial->reading.width;
    pz_columns c;
    size_t i = 0;
    for (size_t place; i < count && (place = pz_records_peek(rows, storage, width, i, c)); i++)
        judge(trial, c, place, settings);
    if (i < count && pz_records_end_cut(rows, storage, width)) {
        trial->judged++;
        note_failure(trial, i + 1, "the file ends in the middle of a record");
    }
}

double pz_trial_share(const pz_trial *trial) {
    return trial->judged > 0 ? (double)trial->possible / trial->judged : 0.0;
}

double pz_trial_oddness(const pz_trial *trial) {
    return trial->possible > 0 ? (double)trial->oddities / trial->possible : 0.0;
}

static bool cells_differ(const pz_cell *a, const pz_cell *b) {
    double x[PZ_CELL_FIELDS], y[PZ_CELL_FIELDS];
    memcpy(x, a, sizeof x);
    memcpy(y, b, sizeof y);
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++)
        if (islessgreater(x[i], y[i]))
            return true;
    return false;
}

bool pz_readings_agree(const pz_reading *a, const pz_reading *b, const pz_records *rows,
                       size_t count) {
    if (a->width != b->width || a->layout->storage != b->layout->storage)
        return false;
    pz_columns c;
    for (size_t i = 0; i < count && pz_records_peek(rows, a->layout->storage, a->width, i, c);
         i++) {
        pz_full_cell as_a, as_b;
        pz_convert(a, c, &as_a);
        pz_convert(b, c, &as_b);
        if (cells_differ(&as_a.cell, &as_b.cell))
            return false;
    }
    return true;
}
