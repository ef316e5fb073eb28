/* `decays = on`. The primaries decay in blocks, each with a random stream of its own, so that the
 * blocks of a large event can go to different threads. */
#include "core/decay/decay.h"
#include "core/event/blocks.h"
#include "core/event/step.h"

enum { BLOCK = 2048 };

typedef struct {
    const pz_decayer *decayer;
    pz_event_key key;
    const pz_event *primaries;
} decays;

static pz_status decay_block(const void *context, size_t block, pz_event *out, pz_error *err) {
    const decays *d = context;
    const size_t first = block * BLOCK, left = d->primaries->count - first;
    pz_rng rng = pz_rng_stream(d->key, PZ_STREAM_DECAYS, block);
    return pz_decay(d->decayer, d->primaries->hadrons + first, left < BLOCK ? left : BLOCK, &rng,
                    out, err);
}

static pz_status decay_all(const decays *d, int threads, pz_event *event, pz_error *err) {
    const size_t blocks = (d->primaries->count + BLOCK - 1) / BLOCK;
    return pz_append_blocks(decay_block, d, blocks, threads, event, err);
}

/* Products inherit `cell`. While the primaries in `numbered` decay, that field holds their place in
 * the event instead, which then tells each product whose columns to take. */
static pz_status decay_with_columns(const decays *d, int threads, pz_event *numbered,
                                    pz_event *event, pz_error *err) {
    const pz_event *primaries = d->primaries;
    PZ_TRY(pz_event_reserve(numbered, primaries->count, err));
    for (; numbered->count < primaries->count; numbered->count++) {
        numbered->hadrons[numbered->count] = primaries->hadrons[numbered->count];
        numbered->hadrons[numbered->count].cell = (uint32_t)numbered->count;
    }
    const size_t first = event->count;
    PZ_TRY(decay_all(&(decays){d->decayer, d->key, numbered}, threads, event, err));
    PZ_TRY(pz_event_match_columns(event, primaries, err));
    for (size_t i = first; i < event->count; i++) {
        const size_t primary = event->hadrons[i].cell;
        event->hadrons[i].cell = primaries->hadrons[primary].cell;
        pz_event_copy_columns(event, i, primaries, primary);
    }
    return PZ_OK;
}

static pz_status replace(const void *state, const pz_draw *draw, const pz_event *before,
                         pz_event *event, pz_error *err) {
    const decays d = {state, draw->key, before};
    if (!pz_event_has_columns(before))
        return decay_all(&d, draw->threads, event, err);
    pz_event numbered = {0};
    const pz_status status = decay_with_columns(&d, draw->threads, &numbered, event, err);
    pz_event_release(&numbered);
    return status;
}

static bool is_wanted(const pz_settings *settings) {
    return settings->decays;
}

static pz_status check(const pz_settings *s, pz_error *err) {
    (void)err;
    pz_warn_of_idle_rules(s);
    return PZ_OK;
}

static pz_status create(const pz_prepared *prepared, void **state, pz_error *err) {
    const pz_settings *settings = prepared->settings;
    const pz_decay_rules rules = pz_decay_rules_of(settings);
    pz_decayer *decayer;
    PZ_TRY(pz_decayer_create(prepared->gas, &rules, &settings->listener, &decayer, err));
    *state = decayer;
    pz_decay_report_gaps(prepared->gas, prepared->surface->boost_invariant, settings);
    return PZ_OK;
}

static void free_decayer(void *state) {
    pz_decayer_free(state);
}

const pz_event_step pz_step_decays = {.is_wanted = is_wanted,
                                      .check = check,
                                      .create = create,
                                      .free = free_decayer,
                                      .replace = replace};
