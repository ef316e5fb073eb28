/* One event: primary hadrons, then conservation, then decays. */
#include "core/event/sampler.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/sample/primaries.h"

#include <stdlib.h>

/* So many primaries share a random stream for their decays. */
enum { DECAY_BLOCK = 2048 };

static pz_status decay_block(const pz_sampler *sampler, const pz_event *primaries, size_t block,
                             pz_event *out, pz_error *err) {
    const size_t first = block * DECAY_BLOCK, left = primaries->count - first;
    pz_rng rng =
        pz_rng_stream(pz_key_of(&sampler->primary, primaries->number), PZ_STREAM_DECAYS, block);
    return pz_decay(sampler->decayer, primaries->hadrons + first,
                    left < DECAY_BLOCK ? left : DECAY_BLOCK, &rng, out, err);
}

static pz_status append(pz_event *event, const pz_event *part, pz_error *err) {
    PZ_TRY(pz_grow(&event->hadrons, &event->capacity, event->count + part->count,
                   sizeof *event->hadrons, err));
    memcpy(event->hadrons + event->count, part->hadrons, part->count * sizeof *part->hadrons);
    event->count += part->count;
    event->energy += part->energy;
    return PZ_OK;
}

typedef struct {
    const pz_sampler *sampler;
    const pz_event *primaries;
    pz_event *event;
    pz_event *parts; /* one for each thread */
    pz_error *err;
    pz_status status;
    pz_turns turns;
} parallel_decays;

static void decay_and_append(void *context, size_t block, int worker) {
    parallel_decays *d = context;
    pz_event part = d->parts[worker];
    part.count = 0;
    part.energy = 0.0;
    pz_error failure;
    const pz_status own = decay_block(d->sampler, d->primaries, block, &part, &failure);
    d->parts[worker] = part;
    pz_turn_wait(&d->turns, block);
    if (d->status == PZ_OK)
        d->status = own == PZ_OK ? append(d->event, &part, d->err)
                                 : pz_fail(d->err, own, "%s", failure.message);
    pz_turn_pass(&d->turns);
}

static pz_status decay_in_parallel(const pz_sampler *sampler, int threads,
                                   const pz_event *primaries, size_t blocks, pz_event *event,
                                   pz_error *err) {
    pz_event *parts = calloc(threads, sizeof *parts);
    if (!parts)
        return pz_out_of_memory(err);
    parallel_decays d = {sampler, primaries, event, parts, err, PZ_OK, PZ_TURNS_START};
    pz_parallel_for(threads, blocks, decay_and_append, &d);
    pz_turns_release(&d.turns);
    for (int i = 0; i < threads; i++)
        pz_event_release(&parts[i]);
    free(parts);
    return d.status;
}

static pz_status decay_all(const pz_sampler *sampler, int threads, const pz_event *primaries,
                           pz_event *event, pz_error *err) {
    const size_t blocks = (primaries->count + DECAY_BLOCK - 1) / DECAY_BLOCK;
    if (threads > 1 && blocks >= 4)
        return decay_in_parallel(sampler, threads, primaries, blocks, event, err);
    double energy = 0.0; /* summed by blocks, as on several threads */
    for (size_t block = 0; block < blocks; block++) {
        event->energy = 0.0;
        PZ_TRY(decay_block(sampler, primaries, block, event, err));
        energy += event->energy;
    }
    event->energy = energy;
    return PZ_OK;
}

static pz_status draw_undecayed(const pz_sampler *sampler, int threads, pz_event *event,
                                pz_error *err) {
    PZ_TRY(pz_draw_primaries(&sampler->primary, threads, event, err));
    return sampler->conservation ? pz_conserve(sampler->conservation, &sampler->primary, event, err)
                                 : PZ_OK;
}

pz_status pz_sampler_append(const pz_sampler *sampler, int threads, uint64_t number,
                            pz_event *event, pz_error *err) {
    event->number = number;
    /* Conservation works on all the hadrons that it is shown. */
    if (!sampler->decayer && !(sampler->conservation && event->count > 0))
        return draw_undecayed(sampler, threads, event, err);

    pz_event primaries = {.number = number};
    pz_status status =
        pz_grow(&primaries.hadrons, &primaries.capacity, (size_t)pz_sampler_candidates(sampler),
                sizeof *primaries.hadrons, err);
    if (status == PZ_OK)
        status = draw_undecayed(sampler, threads, &primaries, err);
    if (status == PZ_OK && primaries.count > 0)
        status = sampler->decayer ? decay_all(sampler, threads, &primaries, event, err)
                                  : append(event, &primaries, err);
    pz_event_release(&primaries);
    return status;
}

pz_status pz_sampler_draw_on(const pz_sampler *sampler, int threads, uint64_t number,
                             pz_event *event, pz_error *err) {
    event->count = 0;
    event->energy = 0.0;
    return pz_sampler_append(sampler, threads, number, event, err);
}

pz_status pz_sampler_draw(const pz_sampler *sampler, uint64_t number, pz_event *event,
                          pz_error *err) {
    return pz_sampler_draw_on(sampler, sampler->threads, number, event, err);
}

void pz_event_release(pz_event *event) {
    if (!event)
        return;
    free(event->hadrons);
    *event = (pz_event){0};
}
