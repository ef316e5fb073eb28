/* iS3D's test_sampler: histograms of the sampled hadrons, on the bins that the folder names. All
 * threads find the bins, and the events are added in order, so that threads change no digit. */
#include "config/text/print.h"
#include "core/base/memory.h"
#include "core/gas/gas.h"
#include "module/is3d/bins.h"
#include "module/is3d/results.h"

#include <complex.h>
#include <stdlib.h>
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

/* Where one hadron counts. */
typedef struct {
    double complex direction; /* exp(i phi) of its momentum */
    uint16_t slot, bin[AXES];
} entry;
_Static_assert(PZ_MAX_SPECIES < UINT16_MAX && PZ_IS3D_MAX_BINS < UINT16_MAX, "an entry's range");

typedef struct {
    bool second;
    pz_is3d_bins bins[AXES];
    uint32_t *species; /* the indices in the gas of the chosen ones */
    size_t count;
    uint16_t *slots; /* for each species of the gas: 1 + its place among them, or 0 */
    /* By species and bin. Each axis has one more bin, for the hadrons outside it. */
    uint64_t *hadrons[AXES];
    double complex (*flow)[HARMONICS]; /* the sums of exp(i n phi), in the bins of pT */
    pz_output *yield_list;
} histograms;

static size_t place(const histograms *own, int axis, size_t slot, size_t bin) {
    return slot * (own->bins[axis].count + 1) + bin;
}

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
}

static pz_status allocate(histograms *own, const pz_gas *gas, pz_error *err) {
    own->slots = calloc(pz_gas_size(gas), sizeof *own->slots);
    own->flow = calloc(place(own, PT, own->count, 0), sizeof *own->flow);
    if (!own->slots || !own->flow)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < own->count; i++)
        own->slots[own->species[i]] = i + 1;
    for (int axis = 0; axis < AXES; axis++) {
        own->hadrons[axis] = calloc(place(own, axis, own->count, 0), sizeof *own->hadrons[axis]);
        if (!own->hadrons[axis])
            return pz_out_of_memory(err);
    }
    return PZ_OK;
}

static pz_status begin(pz_task *task, pz_error *err) {
    static const char title[] = "sampled particle yield\n";
    const pz_is3d *is3d = pz_task_context(task);
    const pz_settings *settings = pz_task_settings(task);
    histograms *own = task->state;
    const pz_gas *gas;
    own->second = is3d->parameters.second;
    choose_bins(own, is3d->parameters.of, settings->y_max);
    PZ_TRY(pz_task_gas(task, &gas, err));
    PZ_TRY(pz_gas_select(gas, &settings->species, &own->species, &own->count, err));
    PZ_TRY(allocate(own, gas, err));
    if (pz_run_assists(task->run))
        return PZ_OK;

    for (int t = 0; t < TABLES; t++)
        if (tables[t][own->second].folder)
            PZ_TRY(pz_is3d_prepare(task, tables[t][own->second].folder, err));
    if (own->second)
        return PZ_OK;
    PZ_TRY(pz_is3d_open(task, pz_path_of("yield_list.dat"), &own->yield_list, err));
    return pz_output_write(own->yield_list, title, strlen(title), err);
}

static void locate(const histograms *own, const pz_hadron *h, const pz_cell *cell, entry *e) {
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
    for (int axis = 0; axis < AXES; axis++)
        e->bin[axis] = pz_is3d_bin(&own->bins[axis], at[axis]);
    e->direction = pT > 0.0 ? (h->px + h->py * I) / pT : 0.0;
}

static pz_status encode(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    (void)worker;
    const histograms *own = task->state;
    const pz_cell *cells = pz_surface_cells(pz_task_surface(task));
    PZ_TRY(pz_bytes_reserve(bytes, event->count * sizeof(entry), err));
    for (size_t i = 0; i < event->count; i++) {
        const pz_hadron *hadron = &event->hadrons[i];
        if (hadron->species == PZ_NOT_IN_GAS || own->slots[hadron->species] == 0)
            continue;
        entry e = {.slot = own->slots[hadron->species] - 1};
        locate(own, hadron, &cells[hadron->cell], &e);
        memcpy(bytes->data + bytes->size, &e, sizeof e);
        bytes->size += sizeof e;
    }
    return PZ_OK;
}

/* Only dN/deta counts the hadrons outside the window in y. */
static void add_entry(histograms *own, const entry *e) {
    const bool inside = e->bin[Y] < own->bins[Y].count;
    for (int axis = 0; axis < AXES; axis++)
        own->hadrons[axis][place(own, axis, e->slot, e->bin[axis])] += inside || axis == ETA;
    double complex power = 1.0;
    for (int n = 0; n < HARMONICS && inside; n++) {
        power *= e->direction;
        own->flow[place(own, PT, e->slot, e->bin[PT])][n] += power;
    }
}

static pz_status exec(pz_task *task, pz_error *err) {
    histograms *own = task->state;
    for (size_t at = 0; at < task->encoded_size; at += sizeof(entry)) {
        entry e;
        memcpy(&e, task->encoded + at, sizeof e);
        add_entry(own, &e);
    }
    char text[PZ_NUMBER_SIZE + 1];
    const char *end = pz_print_text(pz_print_unsigned(text, pz_task_event(task)->count), "\n");
    return own->yield_list ? pz_output_write(own->yield_list, text, end - text, err) : PZ_OK;
}

static pz_status write_rows(const histograms *own, int table, size_t slot, double events,
                            pz_output *output, pz_error *err) {
    const int axis = table == FLOW ? PT : table == AVERAGE ? Y : table;
    const pz_is3d_bins *bins = &own->bins[axis];
    double average = 0.0;
    for (size_t i = 0; i < bins->count; i++) {
        const size_t at = place(own, axis, slot, i);
        const double hadrons = own->hadrons[axis][at];
        double row[1 + HARMONICS] = {pz_is3d_centre(bins, i),
                                     hadrons / (events * pz_is3d_measure(bins, i))};
        average += row[1] / bins->count;
        for (int n = 0; n < HARMONICS && table == FLOW; n++)
            row[1 + n] = hadrons > 0.0 ? cabs(own->flow[at][n]) / hadrons : 0.0;
        if (table != AVERAGE)
            PZ_TRY(pz_is3d_row(output, row, table == FLOW ? PZ_LENGTH(row) : 2, err));
    }
    return table == AVERAGE ? pz_is3d_row(output, &average, 1, err) : PZ_OK;
}

static pz_status write_species(pz_task *task, size_t slot, double events, pz_error *err) {
    const histograms *own = task->state;
    const int32_t pdg = pz_gas_species(task->run->gas, own->species[slot])->pdg;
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
    const histograms *own = task->state;
    const pz_run_totals *tally = &task->run->tally;
    const double events = fmax(tally->events, 1.0), mean = tally->hadrons / events;
    for (size_t slot = 0; slot < own->count; slot++)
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
    histograms *own = task->state;
    const pz_status status = complete ? write_all(task, err) : PZ_OK;
    pz_output_free(own->yield_list);
    free(own->species);
    free(own->slots);
    free(own->flow);
    for (int axis = 0; axis < AXES; axis++)
        free(own->hadrons[axis]);
    *own = (histograms){0};
    return status;
}

const pz_stage_type pz_is3d_histograms = {
    .stage = {"is3d_histograms", PZ_AFTERBURNER, .state_size = sizeof(histograms), .begin = begin,
              .exec = exec, .clear = clear, .encode = encode},
    .help = "Writes the sampler's histograms of iS3D or iS3D2.",
    .shareable = true};
