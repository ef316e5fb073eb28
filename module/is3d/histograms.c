/* iS3D's test_sampler: histograms of the sampled hadrons, on the bins that the folder names. */
#include "config/text/print.h"
#include "core/base/base.h"
#include "module/is3d/bins.h"
#include "module/is3d/results.h"

#include <complex.h>
#include <string.h>

enum { ETA, Y, PT, TAU, R, PHI_P, PHI_S, AXES };
enum { FLOW = AXES, AVERAGE, TABLES };
enum { HARMONICS = 7 };

/* For iS3D and iS3D2, the folder and the start of a file's name; NULL if it has no such table. */
static const struct {
    const char *folder, *stem;
} tables[TABLES][2] = {
    [ETA] = {{"dN_deta/", "dN_deta"}, {"sampled/dN_deta/", "dN_deta"}},
    [Y] = {{"dN_dy/", "dN_dy"}, {"sampled/dN_dy/", "dN_dy"}},
    [PT] = {{"momentum_distribution/", "dN_2pipTdpTdy"},
            {"sampled/dN_2pipTdpTdy/", "dN_2pipTdpTdy"}},
    [TAU] = {{"spacetime_distribution/", "dN_taudtaudy_sampled"},
             {"sampled/dN_taudtaudy/", "dN_taudtaudy"}},
    [R] = {{"spacetime_distribution/", "dN_twopirdrdy_sampled"},
           {"sampled/dN_2pirdrdy/", "dN_2pirdrdy"}},
    [PHI_P] = {[1] = {"sampled/dN_dphipdy/", "dN_dphipdy"}},
    [PHI_S] = {[1] = {"sampled/dN_dphisdy/", "dN_dphisdy"}},
    [FLOW] = {{"vn/", "vn"}, {"sampled/vn/", "vn"}},
    [AVERAGE] = {{"dN_dy/", "dN_dy"}, {"sampled/dN_dy/", "dN_dy"}},
};

/* A species' counts are the bins of each axis, and one more for the hadrons outside it. The sums of
 * cos(n phi) and sin(n phi) follow for each bin of pT, with two counts each. */
enum { HARMONIC_SIZE = 4, FLOW_SIZE = HARMONICS * HARMONIC_SIZE };

typedef struct {
    bool second;
    pz_is3d_bins bins[AXES];
    size_t start[FLOW + 1], stride; /* of each table among a species' counts, and of a species */
    const pz_gas *gas;
    const pz_cell *cells;
    pz_species_map species;
    pz_sums *sums;
    pz_output *yield_list;
} histograms;

static void choose_bins(histograms *own, const double *of, double y_max) {
    const double eta_max = of[PZ_IS3D_ETA_CUT];
    own->bins[ETA] = pz_is3d_flat_bins(-eta_max, eta_max, of[PZ_IS3D_ETA_BINS]);
    own->bins[Y] = pz_is3d_flat_bins(-y_max, y_max, of[PZ_IS3D_Y_BINS]);
    own->bins[PT] = pz_is3d_radial_bins(&of[PZ_IS3D_PT_MIN], 2.0 * M_PI);
    own->bins[TAU] = pz_is3d_radial_bins(&of[PZ_IS3D_TAU_MIN], 1.0);
    own->bins[R] = pz_is3d_radial_bins(&of[PZ_IS3D_R_MIN], 2.0 * M_PI);
    own->bins[PHI_P] = own->bins[PHI_S] = pz_is3d_sectors(of[PZ_IS3D_PHI_BINS]);
    for (int axis = PT; axis < AXES; axis++) /* these are per unit of y */
        own->bins[axis].measure *= 2.0 * y_max;
    for (int axis = 0; axis < AXES; axis++)
        own->start[axis + 1] = own->start[axis] + own->bins[axis].count + 1;
    own->stride = own->start[FLOW] + (own->bins[PT].count + 1) * FLOW_SIZE;
}

static pz_status begin(pz_task *task, pz_error *err) {
    static const char title[] = "sampled particle yield\n";
    const pz_is3d *is3d = pz_task_context(task);
    const pz_settings *settings = pz_task_settings(task);
    histograms *own = pz_task_state(task);
    own->second = is3d->parameters.second;
    choose_bins(own, is3d->parameters.of, settings->y_max);
    PZ_TRY(pz_task_gas(task, &own->gas, err));
    PZ_TRY(pz_species_map_build(own->gas, &settings->species, &own->species, err));
    if (pz_task_assists(task))
        return PZ_OK;

    for (int t = 0; t < TABLES; t++)
        if (tables[t][own->second].folder)
            PZ_TRY(pz_is3d_prepare(task, tables[t][own->second].folder, err));
    if (own->second)
        return PZ_OK;
    PZ_TRY(pz_is3d_open(task, pz_path_of("yield_list.dat"), &own->yield_list, err));
    return pz_output_write(own->yield_list, title, strlen(title), err);
}

/* Only dN/deta counts the hadrons outside the window in y. */
static void add_hadron(const histograms *own, const pz_hadron *h, uint64_t *counts) {
    const pz_cell *cell = &own->cells[h->cell];
    const double pT = sqrt(h->px * h->px + h->py * h->py);
    const double at[AXES] = {
        [ETA] = atanh(h->z / h->t),
        [Y] = asinh(h->pz / sqrt(h->mass * h->mass + pT * pT)),
        [PT] = pT,
        [TAU] = cell->tau,
        [R] = sqrt(cell->x * cell->x + cell->y * cell->y),
        [PHI_P] = own->second ? pz_is3d_azimuth(h->px, h->py) : 0.0,
        [PHI_S] = own->second ? pz_is3d_azimuth(cell->x, cell->y) : 0.0,
    };
    const bool inside = pz_is3d_bin(&own->bins[Y], at[Y]) < own->bins[Y].count;
    for (int axis = 0; axis < AXES; axis++)
        counts[own->start[axis] + pz_is3d_bin(&own->bins[axis], at[axis])] += inside || axis == ETA;
    if (!inside || !(pT > 0.0))
        return;
    uint64_t *flow = counts + own->start[FLOW] + pz_is3d_bin(&own->bins[PT], pT) * FLOW_SIZE;
    const double complex direction = (h->px + h->py * I) / pT;
    double complex power = 1.0;
    for (int n = 0; n < HARMONICS; n++, flow += HARMONIC_SIZE) {
        power *= direction;
        pz_fixed_add(flow, creal(power));
        pz_fixed_add(flow + 2, cimag(power));
    }
}

static pz_status add(const void *state, const pz_event *event, uint64_t *counts, double *reals,
                     pz_error *err) {
    (void)reals, (void)err;
    const histograms *own = state;
    for (size_t i = 0; i < event->count; i++) {
        const uint32_t slot = pz_slot_of(&own->species, &event->hadrons[i]);
        if (slot > 0)
            add_hadron(own, &event->hadrons[i], counts + (slot - 1) * own->stride);
    }
    return PZ_OK;
}

static pz_status prepare(pz_task *task, pz_error *err) {
    histograms *own = pz_task_state(task);
    own->cells = pz_surface_cells(pz_task_surface(task));
    const pz_accumulator accumulator = {
        .name = "histograms", .state = own, .counts = own->species.count * own->stride, .add = add};
    PZ_TRY(pz_sums_create(&accumulator, pz_thread_count(pz_task_settings(task)), &own->sums, err));
    pz_task_accumulate(task, own->sums);
    return PZ_OK;
}

static pz_status exec(pz_task *task, pz_error *err) {
    const histograms *own = pz_task_state(task);
    char text[PZ_NUMBER_SIZE + 1];
    const char *end = pz_print_text(pz_print_unsigned(text, pz_task_event(task)->count), "\n");
    return own->yield_list ? pz_output_write(own->yield_list, text, end - text, err) : PZ_OK;
}

static pz_status write_rows(const histograms *own, int table, size_t slot, double events,
                            pz_output *output, pz_error *err) {
    const int axis = table == FLOW ? PT : table == AVERAGE ? Y : table;
    const pz_is3d_bins *bins = &own->bins[axis];
    size_t size;
    const uint64_t *counts = pz_sums_counts(own->sums, &size) + slot * own->stride;
    double average = 0.0;
    for (size_t i = 0; i < bins->count; i++) {
        const double hadrons = counts[own->start[axis] + i];
        double row[1 + HARMONICS] = {pz_is3d_centre(bins, i),
                                     hadrons / (events * pz_is3d_measure(bins, i))};
        average += row[1] / bins->count;
        for (size_t n = 0; n < HARMONICS && table == FLOW && hadrons > 0.0; n++) {
            const uint64_t *flow = counts + own->start[FLOW] + i * FLOW_SIZE + n * HARMONIC_SIZE;
            row[1 + n] = hypot(pz_fixed_value(flow), pz_fixed_value(flow + 2)) / hadrons;
        }
        if (table != AVERAGE)
            PZ_TRY(pz_is3d_row(output, row, table == FLOW ? PZ_LENGTH(row) : 2, err));
    }
    return table == AVERAGE ? pz_is3d_row(output, &average, 1, err) : PZ_OK;
}

static pz_status write_species(pz_task *task, size_t slot, double events, pz_error *err) {
    const histograms *own = pz_task_state(task);
    const int32_t pdg = pz_gas_species(own->gas, own->species.indices[slot])->pdg;
    for (int t = 0; t < TABLES; t++) {
        const char *folder = tables[t][own->second].folder, *stem = tables[t][own->second].stem;
        if (!folder)
            continue;
        const pz_path name =
            pz_path_of("%s%s_%d%s_test.dat", folder, stem, pdg, t == AVERAGE ? "_average" : "");
        pz_output *output;
        PZ_TRY(pz_is3d_open(task, name, &output, err));
        PZ_TRY(pz_is3d_close(output, write_rows(own, t, slot, events, output, err), err));
    }
    return PZ_OK;
}

static pz_status write_all(pz_task *task, pz_error *err) {
    const histograms *own = pz_task_state(task);
    const pz_run_totals tally = pz_run_tally(pz_task_run(task));
    const double events = fmax(tally.events, 1.0), mean = tally.hadrons / events;
    for (size_t slot = 0; slot < own->species.count; slot++)
        PZ_TRY(write_species(task, slot, events, err));
    if (own->yield_list) {
        pz_output *output;
        PZ_TRY(pz_is3d_open(task, pz_path_of("mean_yield.dat"), &output, err));
        PZ_TRY(pz_is3d_close(output, pz_is3d_row(output, &mean, 1, err), err));
        PZ_TRY(pz_output_commit(own->yield_list, err));
    }
    pz_is3d_report(task, NULL);
    return PZ_OK;
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    histograms *own = pz_task_state(task);
    const pz_status status = complete ? write_all(task, err) : PZ_OK;
    pz_output_free(own->yield_list);
    pz_sums_free(own->sums);
    pz_species_map_release(&own->species);
    *own = (histograms){0};
    return status;
}

const pz_stage_type pz_is3d_histograms = {
    .stage = {"is3d_histograms", PZ_AFTERBURNER, .state_size = sizeof(histograms), .begin = begin,
              .exec = exec, .clear = clear, .prepare = prepare},
    .help = "Writes the sampler's histograms of iS3D or iS3D2.",
    .shareable = true};
