/* iS3D's operation 1: spectra, flow and yields at the momenta of the folder's tables. */
#include "core/base/base.h"
#include "core/observe/observe.h"
#include "module/is3d/points.h"
#include "module/is3d/results.h"
#include "module/workflow/tables.h"

#include <stdlib.h>
#include <unistd.h>

enum { HARMONICS = 7 };

typedef struct {
    pz_momenta momenta;

    /* While the tables are written. */
    pz_task *task;
    bool second;
    pz_spectra *spectra;
    pz_integrator *integrator;
    size_t species;
    double *values;    /* of pz_spectrum_at */
    pz_output *joined; /* iS3D's file of all species */
} tabulation;

static const double *table_of(const tabulation *t, pz_table_id table) {
    return pz_spectra_values(t->spectra, t->species) + t->spectra->layout.offset[table];
}

/* The integrals of a function with cos n (phi - origin) and the sine, from its means in the bins.
 */
static void harmonic(const double *bins, int n, double origin, double out[2]) {
    const double width = 2.0 * M_PI / PZ_PHI_BINS, half = 0.5 * n * width;
    const double weight = n == 0 ? width : width * half / sin(half);
    out[0] = out[1] = 0.0;
    for (int k = 0; k < PZ_PHI_BINS; k++) {
        out[0] += weight * bins[k] * cos(n * ((k + 0.5) * width - origin));
        out[1] += weight * bins[k] * sin(n * ((k + 0.5) * width - origin));
    }
}

static double value_between_bins(const double *bins, double phi) {
    double sum = 0.0, moment[2];
    for (int n = 0; 2 * n < PZ_PHI_BINS; n++) {
        harmonic(bins, n, phi, moment);
        sum += (n == 0 ? 0.5 : 1.0) * moment[0] / M_PI;
    }
    return sum;
}

/* |v_n| at an entry of the tables against y and pT. */
static double flow(const tabulation *t, size_t entry, int n) {
    if (n <= PZ_HARMONICS)
        return hypot(table_of(t, PZ_TABLE_PT_COS)[entry * PZ_HARMONICS + n - 1],
                     table_of(t, PZ_TABLE_PT_SIN)[entry * PZ_HARMONICS + n - 1]);
    const double *bins = table_of(t, PZ_TABLE_PT_PHI) + entry * PZ_PHI_BINS;
    double whole[2], moment[2];
    harmonic(bins, 0, 0.0, whole);
    harmonic(bins, n, 0.0, moment);
    return whole[0] != 0.0 ? hypot(moment[0], moment[1]) / fabs(whole[0]) : 0.0;
}

/* Each of these prints the rows of one rapidity. */
typedef pz_status block_fn(const tabulation *t, size_t y, pz_output *output, pz_error *err);

static pz_status print_spectrum(const tabulation *t, size_t y, pz_output *output, pz_error *err) {
    const pz_momenta *m = &t->momenta;
    const double *value = t->values + y * m->phi.count * m->pT.count;
    for (size_t k = 0; k < m->phi.count; k++) {
        for (size_t i = 0; i < m->pT.count; i++)
            PZ_TRY(pz_is3d_row(output, (double[]){m->y.at[y], m->phi.at[k], m->pT.at[i], *value++},
                               4, err));
        PZ_TRY(pz_output_puts(output, "\n", err));
    }
    return PZ_OK;
}

static pz_status print_flow(const tabulation *t, size_t y, pz_output *output, pz_error *err) {
    const pz_momenta *m = &t->momenta;
    for (size_t i = 0; i < m->pT.count; i++) {
        double row[2 + HARMONICS] = {m->y.at[y], m->pT.at[i]};
        for (int n = 1; n <= HARMONICS; n++)
            row[1 + n] = flow(t, y * m->pT.count + i, n);
        PZ_TRY(pz_is3d_row(output, row, PZ_LENGTH(row), err));
    }
    return pz_output_puts(output, "\n", err);
}

static pz_status print_yield(const tabulation *t, size_t y, pz_output *output, pz_error *err) {
    return pz_is3d_row(output, (double[]){t->momenta.y.at[y], table_of(t, PZ_TABLE_Y)[y]}, 2, err);
}

static pz_status print_pT(const tabulation *t, size_t y, pz_output *output, pz_error *err) {
    const pz_momenta *m = &t->momenta;
    const double *values = table_of(t, PZ_TABLE_PT) + y * m->pT.count;
    for (size_t i = 0; i < m->pT.count; i++)
        PZ_TRY(pz_is3d_row(output, (double[]){m->y.at[y], m->pT.at[i], values[i]}, 3, err));
    return pz_output_puts(output, y + 1 < m->y.count ? "\n" : "", err);
}

static pz_status print_phi(const tabulation *t, size_t y, pz_output *output, pz_error *err) {
    const pz_momenta *m = &t->momenta;
    const double *bins = table_of(t, PZ_TABLE_PHI) + y * PZ_PHI_BINS;
    for (const double *phi = m->phi.at; phi < m->phi.at + m->phi.count; phi++)
        PZ_TRY(pz_is3d_row(output, (double[]){m->y.at[y], *phi, value_between_bins(bins, *phi)}, 3,
                           err));
    return pz_output_puts(output, y + 1 < m->y.count ? "\n" : "", err);
}

static const struct {
    const char *stems[2]; /* of iS3D and iS3D2; NULL if it has no such table */
    const char *title;
    block_fn *print;
} files[] = {
    {{"dN_pTdpTdphidy", "continuous/dN_pTdpTdphidy"},
     "y\tphip\tpT\tdN_pTdpTdphidy\n",
     print_spectrum},
    {{"vn_continuous/vn", "continuous/vn"}, "", print_flow},
    {{"dN_dy", "continuous/dN_dy"}, "", print_yield},
    {{NULL, "continuous/dN_2pipTdpTdy"}, "", print_pT},
    {{NULL, "continuous/dN_dphidy"}, "", print_phi},
};

static pz_status print_blocks(const tabulation *t, const char *title, block_fn *print,
                              pz_output *output, pz_error *err) {
    PZ_TRY(pz_output_puts(output, title, err));
    for (size_t y = 0; y < t->momenta.y.count; y++)
        PZ_TRY(print(t, y, output, err));
    return PZ_OK;
}

static size_t size_of(const pz_momenta *m) {
    return m->y.count * m->phi.count * m->pT.count;
}

static pz_status write_species(const tabulation *t, pz_error *err) {
    const int32_t pdg = t->spectra->species[t->species].pdg;
    for (size_t f = 0; f < PZ_LENGTH(files); f++) {
        const char *stem = files[f].stems[t->second];
        if (!stem)
            continue;
        pz_output *output;
        PZ_TRY(pz_is3d_open(t->task, pz_path_of("%s_%d.dat", stem, pdg), &output, err));
        PZ_TRY(pz_is3d_close(output, print_blocks(t, files[f].title, files[f].print, output, err),
                             err));
    }
    return t->joined ? print_blocks(t, "", print_spectrum, t->joined, err) : PZ_OK;
}

static pz_status write_all(tabulation *t, pz_error *err) {
    t->values = calloc(size_of(&t->momenta), sizeof *t->values);
    if (!t->values)
        return pz_out_of_memory(err);
    if (!t->second)
        PZ_TRY(pz_is3d_open(t->task, pz_path_of("dN_pTdpTdphidy.dat"), &t->joined, err));
    for (t->species = 0; t->species < t->spectra->species_count; t->species++) {
        PZ_TRY(pz_spectrum_at(t->integrator, &t->spectra->species[t->species], &t->momenta,
                              t->values, err));
        PZ_TRY(write_species(t, err));
    }
    const double missed = pz_spectrum_missed_accuracy(t->integrator);
    if (missed > 0.0)
        pz_notify(&pz_task_settings(t->task)->listener, PZ_WARNING,
                  "the integral over eta_s has not converged in dN_pTdpTdphidy: its error is "
                  "estimated at %.1e of the largest value at the same pT",
                  missed);
    pz_is3d_report(t->task, pz_spectra_survey(t->spectra));
    return t->joined ? pz_output_commit(t->joined, err) : PZ_OK;
}

/* Each program has the names of its grids in its source. These are iS3D's, iS3D2's, and then those
 * of forks in the order of preference. */
enum { GRID_NAMES = 5 };
static const char *const pT_names[GRID_NAMES] = {
    "tables/pT_gauss_legendre_table.dat", "tables/momentum/pT_table.dat",
    "tables/pT/pT_uniform_table.dat", "tables/pT/pT_gauss_table_48pt.dat",
    "tables/pT_gauss_table.dat"};
static const char *const phi_names[GRID_NAMES] = {
    "tables/phi_gauss_legendre_table.dat", "tables/momentum/phi_table.dat",
    "tables/phi/phi_gauss_table_48pt.dat", "tables/phi_gauss_table.dat"};
static const char *const y_names[GRID_NAMES] = {"tables/y_trapezoid_table_21pt.dat",
                                                "tables/momentum/y_table.dat",
                                                "tables/y_trapezoid_table_21pt.dat"};

static pz_path find_grid(const pz_task *task, bool second, const char *const *names) {
    const pz_path usual = pz_is3d_path(task, names[second]);
    if (access(usual.text, F_OK) == 0)
        return usual;
    for (int i = 2; i < GRID_NAMES && names[i]; i++) {
        const pz_path other = pz_is3d_path(task, names[i]);
        if (access(other.text, F_OK) == 0) {
            pz_notify(&pz_task_settings(task)->listener, PZ_NOTE,
                      "there is no %s, so the points come from %s, as in forks of iS3D", usual.text,
                      names[i]);
            return other;
        }
    }
    return usual;
}

static pz_status read_points(pz_task *task, pz_path path, double low, double high,
                             pz_points *points, pz_error *err) {
    PZ_TRY(pz_paths_add(&task->run->inputs, path.text, err));
    return pz_points_read(path.text, low, high, points, err);
}

static pz_status read_momenta(pz_task *task, bool second, pz_momenta *m, pz_error *err) {
    const pz_row *pT = pz_row_named("pt"), *y = pz_row_named("y");
    PZ_TRY(read_points(task, find_grid(task, second, pT_names), pT->low, pT->high, &m->pT, err));
    PZ_TRY(read_points(task, find_grid(task, second, phi_names), -4.0 * M_PI, 4.0 * M_PI, &m->phi,
                       err));
    if (pz_task_settings(task)->boost_invariant == PZ_OFF)
        return read_points(task, find_grid(task, second, y_names), y->low, y->high, &m->y, err);
    m->y = (pz_points){calloc(1, sizeof(double)), 1};
    return m->y.at ? PZ_OK : pz_out_of_memory(err);
}

static pz_status begin(pz_task *task, pz_error *err) {
    const pz_is3d *is3d = pz_task_context(task);
    tabulation *t = task->state;
    const pz_gas *gas;
    *t = (tabulation){.task = task, .second = is3d->parameters.second};
    PZ_TRY(pz_refuse_decays(pz_task_settings(task), err));
    PZ_TRY(pz_task_gas(task, &gas, err));
    PZ_TRY(read_momenta(task, t->second, &t->momenta, err));
    return pz_is3d_prepare(task, t->second ? "continuous/" : "vn_continuous/", err);
}

static pz_grid grid_of(const pz_points *points) {
    return (pz_grid){.given = true, .count = points->count, .points = points->at};
}

static pz_status exec(pz_task *task, pz_error *err) {
    const pz_run *run = task->run;
    tabulation *t = task->state;
    pz_settings settings = *run->settings;
    settings.observables = PZ_OBSERVE_MOMENTUM;
    settings.pt = grid_of(&t->momenta.pT);
    settings.y = grid_of(&t->momenta.y);
    PZ_TRY(pz_spectra_create(run->surface, run->gas, &settings, 0, &t->spectra, err));
    pz_integral_options options = pz_integral_options_of(run->settings);
    options.quiet = true; /* The notices have been given. */
    pz_status status =
        pz_integrator_create(run->surface, run->gas, run->settings, options, &t->integrator, err);
    if (status == PZ_OK)
        status = write_all(t, err);
    pz_integrator_free(t->integrator);
    return status;
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    (void)complete;
    (void)err;
    tabulation *t = task->state;
    pz_output_free(t->joined);
    pz_spectra_free(t->spectra);
    free(t->values);
    free(t->momenta.y.at);
    free(t->momenta.phi.at);
    free(t->momenta.pT.at);
    return PZ_OK;
}

const pz_stage_type pz_is3d_spectra = {
    .stage = {"is3d_spectra", PZ_PARTICLIZATION, .state_size = sizeof(tabulation), .begin = begin,
              .exec = exec, .clear = clear},
    .help = "Writes the spectra, flow and yields of iS3D or iS3D2.",
    .settings = PZ_FOR_SPECTRA};
