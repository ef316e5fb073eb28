#include "core/analysis/measurement.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t row_bytes(const pz_measurement *measurement) {
    return measurement->filter.analysis->count * sizeof(pz_selection_sums);
}

static void find_cuts(pz_event_filter *filter) {
    for (size_t s = 0; s < filter->analysis->count; s++) {
        const pz_selection *selection = &filter->analysis->selections[s];
        const pz_window pT = selection->windows[PZ_WINDOW_PT], y = selection->windows[PZ_WINDOW_Y],
                        eta = selection->windows[PZ_WINDOW_ETA];
        filter->cuts[s] = (pz_cuts){{pT.low, tanh(y.low), sinh(eta.low)},
                                    {pT.high, tanh(y.high), sinh(eta.high)}};
        /* The allowance covers files in which rounding has left E a little below |p|. */
        filter->fastest = fmax(filter->fastest, 1.001 * tanh(pz_selection_reach(selection)));
    }
}

pz_status pz_measurement_create(const pz_analysis *analysis, pz_measurement **out, pz_error *err) {
    *out = NULL;
    pz_isa isa;
    PZ_TRY(pz_isa_select(&isa, err));
    pz_measurement *measurement = malloc(sizeof *measurement);
    if (!measurement)
        return pz_out_of_memory(err);
    const size_t count = analysis->count;
    *measurement =
        (pz_measurement){.filter = {analysis, .cuts = calloc(count, sizeof(pz_cuts))},
                         .sum_event = PZ_ISA_CHOOSE(isa, pz_sum_event),
                         .total = calloc((2 + PZ_EVENT_BLOCKS) * count, sizeof(pz_selection_sums))};
    if (!measurement->filter.cuts || !measurement->total) {
        pz_measurement_free(measurement);
        return pz_out_of_memory(err);
    }
    measurement->scratch = measurement->total + count;
    measurement->blocks = measurement->scratch + count;
    find_cuts(&measurement->filter);
    *out = measurement;
    return PZ_OK;
}

void pz_measurement_free(pz_measurement *measurement) {
    if (!measurement)
        return;
    free(measurement->filter.cuts);
    free(measurement->total);
    free(measurement);
}

/* The sums of one event need not be aligned. */
static void add_sums(pz_measurement *measurement, const char *restrict sums) {
    const size_t count = measurement->filter.analysis->count;
    double *restrict total = (double *)measurement->total;
    double *restrict block =
        (double *)(measurement->blocks + measurement->events % PZ_EVENT_BLOCKS * count);
    for (size_t i = 0; i < count * PZ_SUM_WIDTH; i++) {
        double term;
        memcpy(&term, sums + i * sizeof term, sizeof term);
        total[i] += term;
        block[i] += term;
    }
    measurement->events++;
}

void pz_measurement_add(pz_measurement *measurement, const pz_event *event) {
    memset(measurement->scratch, 0, row_bytes(measurement));
    measurement->sum_event(&measurement->filter, event, measurement->scratch);
    add_sums(measurement, (const char *)measurement->scratch);
}

/* Padding aligns the sums, so they are the last of the event's bytes. */
static pz_status encode(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    (void)worker;
    const pz_measurement *measurement = context;
    const size_t padding = -bytes->size % _Alignof(double), size = row_bytes(measurement);
    PZ_TRY(pz_bytes_reserve(bytes, padding + size, err));
    char *start = memset(bytes->data + bytes->size, 0, padding + size);
    bytes->size += padding + size;
    measurement->sum_event(&measurement->filter, event, (pz_selection_sums *)(start + padding));
    return PZ_OK;
}

static pz_status accept(void *context, const pz_event *event, const char *bytes, size_t size,
                        pz_error *err) {
    (void)event;
    pz_measurement *measurement = context;
    if (size < row_bytes(measurement))
        return pz_fail(err, PZ_FAILED, "an event did not pass through the sink's encode");
    add_sums(measurement, bytes + size - row_bytes(measurement));
    return PZ_OK;
}

pz_sink pz_measurement_sink(pz_measurement *measurement) {
    return (pz_sink){.context = measurement, .encode = encode, .accept = accept};
}

uint64_t pz_measurement_events(const pz_measurement *measurement) {
    return measurement->events;
}

const double *pz_measurement_sum(const pz_measurement *measurement, size_t selection,
                                 const char *key) {
    const pz_analysis *analysis = measurement->filter.analysis;
    const pz_sum_kind *kind;
    for (size_t i = 0; selection < analysis->count &&
                       (kind = pz_sum_kind_at(&analysis->selections[selection], i));
         i++)
        if (strcmp(kind->key, key) == 0)
            return pz_sum_values(&measurement->total[selection], kind);
    return NULL;
}
