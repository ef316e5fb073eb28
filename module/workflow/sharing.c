#include "module/workflow/sharing.h"

#include "core/event/event.h"
#include "core/integrate/integrate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Ranks take turns at runs of events with about this many candidates for each thread: enough to
 * pay for a message, and with text for every hadron, some tens of megabytes. */
#define TURN_CANDIDATES 3e5
#define UNWRITTEN_TURN_CANDIDATES 5e6
#define MOST_TURN_CANDIDATES 5e6
#define EVENT_COST 10.0 /* of an empty event, in candidates */
#define LEAST_TURNS 4.0 /* for each rank, so that they end together */

static bool is_shareable(const pz_run *run) {
    const pz_listener *listener = &run->settings->listener;
    for (size_t i = 0; i < run->task_count; i++)
        if (!run->tasks[i].type->shareable) {
            pz_notify(listener, PZ_NOTE, "rank 0 works alone, as ranks cannot share <%s>",
                      run->tasks[i].type->stage.tag);
            return false;
        }
    for (size_t i = 0; i < run->inputs.count; i++) {
        const char *path = run->inputs.paths[i];
        struct stat info;
        if (pz_is_stream_name(path) || (stat(path, &info) == 0 && S_ISFIFO(info.st_mode))) {
            pz_notify(listener, PZ_NOTE, "rank 0 works alone, as only it can read %s", path);
            return false;
        }
    }
    return true;
}

/* A writer of hadrons still needs `output`, whose name decides the format. */
static pz_status forgo_tables(pz_run *run, pz_error *err) {
    const bool emits = run->tasks[PZ_PARTICLIZATION_TASK].type->emits;
    return pz_settings_set(run->settings, emits ? "histograms" : "output", "", err);
}

pz_status pz_run_choose_ranks(pz_run *run, pz_error *err) {
    pz_ranks *ranks = run->workflow->ranks;
    if (!ranks)
        return PZ_OK;
    uint64_t plan[] = {ranks->link.rank == 0 && is_shareable(run), run->settings->seed.value};
    PZ_TRY(pz_ranks_broadcast(ranks, plan, sizeof plan, err));
    run->ranks = plan[0] ? ranks : NULL;
    if (pz_run_assists(run))
        PZ_TRY(forgo_tables(run, err));
    return run->settings->seed.given ? pz_run_set_number(run, "seed", plan[1], err) : PZ_OK;
}

/* In a message, each event's bytes follow this. */
typedef struct {
    uint64_t number, count, size;
    double energy;
} event_head;

typedef struct {
    const pz_sink *sink;
    pz_bytes message;
} relay;

static pz_status relay_encode(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                              pz_error *err) {
    const pz_sink *sink = ((const relay *)context)->sink;
    return sink->encode(sink->context, worker, event, bytes, err);
}

static pz_status relay_accept(void *context, const pz_event *event, const char *bytes, size_t size,
                              pz_error *err) {
    relay *r = context;
    const event_head head = {event->number, event->count, size, event->energy};
    PZ_TRY(pz_bytes_append(&r->message, &head, sizeof head, err));
    return pz_bytes_append(&r->message, bytes, size, err);
}

static pz_status replay(const relay *r, pz_error *err) {
    event_head head;
    for (size_t at = 0; at < r->message.size; at += sizeof head + head.size) {
        memcpy(&head, r->message.data + at, sizeof head);
        const pz_event event = {.number = head.number, .count = head.count, .energy = head.energy};
        PZ_TRY(r->sink->accept(r->sink->context, &event, r->message.data + at + sizeof head,
                               head.size, err));
    }
    return PZ_OK;
}

static uint64_t turn_length(const pz_run *run, const pz_sampler *sampler, uint64_t count) {
    const double each = run->outputs.count > 0 ? TURN_CANDIDATES : UNWRITTEN_TURN_CANDIDATES;
    const double candidates = fmin(each * pz_sampler_threads(sampler), MOST_TURN_CANDIDATES);
    const double events = candidates / (pz_sampler_candidates(sampler) + EVENT_COST);
    const double rank_count = pz_rank_count(run->ranks);
    const double turns = fmax(ceil(count / (events * rank_count)), LEAST_TURNS);
    return (uint64_t)ceil(count / (turns * rank_count));
}

static pz_status take_turn(pz_ranks *ranks, int owner, const pz_sampler *sampler, uint64_t first,
                           uint64_t count, relay *r, pz_error *err) {
    const int rank = ranks->link.rank;
    if (rank == 0 && owner == 0)
        return pz_sampler_stream(sampler, first, count, r->sink, err);
    if (rank == 0) {
        PZ_TRY(pz_ranks_receive(ranks, owner, &r->message, err));
        return replay(r, err);
    }
    if (rank != owner)
        return PZ_OK;
    const pz_sink sink = {.context = r, .encode = relay_encode, .accept = relay_accept};
    PZ_TRY(pz_sampler_stream(sampler, first, count, &sink, err));
    return pz_ranks_send(ranks, &r->message, err);
}

pz_status pz_share_events(pz_run *run, const pz_sampler *sampler, uint64_t first, uint64_t count,
                          const pz_sink *sink, pz_error *err) {
    if (!run->ranks)
        return pz_sampler_stream(sampler, first, count, sink, err);
    uint64_t plan[] = {count, turn_length(run, sampler, count)};
    PZ_TRY(pz_ranks_broadcast(run->ranks, plan, sizeof plan, err));
    const uint64_t events = plan[0], length = plan[1];
    relay r = {.sink = sink};
    pz_status status = PZ_OK;
    for (uint64_t done = 0; done < events && status == PZ_OK; done += length)
        status = take_turn(run->ranks, (int)(done / length % pz_rank_count(run->ranks)), sampler,
                           first + done, events - done < length ? events - done : length, &r, err);
    pz_bytes_release(&r.message);
    return status;
}

static void add_reals(void *sums, const void *part, size_t count) {
    for (size_t i = 0; i < count; i++)
        ((double *)sums)[i] += ((const double *)part)[i];
}

static void add_counts(void *sums, const void *part, size_t count) {
    for (size_t i = 0; i < count; i++)
        ((uint64_t *)sums)[i] += ((const uint64_t *)part)[i];
}

/* Of 8-byte numbers, in the order of the ranks, so that a repeated run gives the same bits. */
static pz_status add_parts(pz_ranks *ranks, void *sums, size_t count,
                           void (*add)(void *, const void *, size_t), pz_error *err) {
    const size_t size = count * sizeof(uint64_t);
    const bool leads = pz_own_rank(ranks) == 0;
    pz_bytes part = {0};
    pz_status status = leads ? PZ_OK : pz_bytes_append(&part, sums, size, err);
    if (!leads && status == PZ_OK)
        status = pz_ranks_send(ranks, &part, err);
    for (int from = 1; leads && from < pz_rank_count(ranks) && status == PZ_OK; from++) {
        status = pz_ranks_receive(ranks, from, &part, err);
        if (status == PZ_OK && part.size != size)
            status = pz_fail(err, PZ_FAILED, "rank %d has other tables than rank 0", from);
        if (status == PZ_OK)
            add(sums, part.data, part.size / sizeof(uint64_t));
    }
    pz_bytes_release(&part);
    return status;
}

pz_status pz_share_counts(pz_run *run, uint64_t *counts, size_t count, pz_error *err) {
    return add_parts(run->ranks, counts, count, add_counts, err);
}

pz_status pz_share_cells(pz_run *run, const pz_settings *settings, pz_spectra **out,
                         pz_error *err) {
    pz_ranks *ranks = run->ranks;
    if (!ranks)
        return pz_spectra_create(run->surface, run->gas, settings, 0, out, err);
    PZ_TRY(pz_integrate_allocate(run->surface, run->gas, settings, 0, out, err));
    pz_spectra *spectra = *out;
    pz_integrator *integrator;
    pz_status status = pz_integrator_create(run->surface, run->gas, settings,
                                            pz_integral_options_of(settings), &integrator, err);
    if (status == PZ_OK)
        status = pz_integrate_part(integrator, ranks->link.rank, ranks->link.size, spectra, err);
    if (status == PZ_OK)
        status = add_parts(ranks, spectra->values, spectra->species_count * spectra->layout.size,
                           add_reals, err);
    if (status == PZ_OK && ranks->link.rank == 0) /* Only rank 0 has the whole sums. */
        status = pz_integrate_finish(integrator, spectra, err);
    pz_integrator_free(integrator);
    if (status == PZ_OK)
        return PZ_OK;
    pz_spectra_free(spectra);
    *out = NULL;
    return status;
}
