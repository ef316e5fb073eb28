/* Running the steps for one event. */
#include "core/event/sampler.h"

#include "core/sample/sample.h"

static pz_status run_steps(const pz_chosen_step *steps, int count, const pz_draw *draw,
                           pz_event *event, pz_error *err) {
    PZ_TRY(steps[0].type->draw(steps[0].state, draw, event, err));
    for (int i = 1; i < count; i++)
        PZ_TRY(steps[i].type->change(steps[i].state, draw, event, err));
    return PZ_OK;
}

pz_status pz_sampler_append(const pz_sampler *sampler, int threads, uint64_t number,
                            pz_event *event, pz_error *err) {
    const pz_draw draw = {&sampler->primary, pz_key_of(&sampler->primary, number), threads};
    const pz_chosen_step *last = &sampler->steps[sampler->step_count - 1];
    const int in_place = sampler->step_count - (last->type->replace != NULL);
    event->number = number;
    /* A step that changes an event must not see the hadrons of earlier ones. */
    if (!last->type->replace && (in_place == 1 || event->count == 0))
        return run_steps(sampler->steps, in_place, &draw, event, err);

    pz_event own = {.number = number};
    pz_status status = pz_event_reserve(&own, (size_t)pz_sampler_candidates(sampler), err);
    if (status == PZ_OK)
        status = run_steps(sampler->steps, in_place, &draw, &own, err);
    if (status == PZ_OK)
        status = last->type->replace ? last->type->replace(last->state, &draw, &own, event, err)
                                     : pz_event_append(event, &own, err);
    pz_event_release(&own);
    return status;
}

pz_status pz_sampler_draw_on(const pz_sampler *sampler, int threads, uint64_t number,
                             pz_event *event, pz_error *err) {
    pz_event_clear(event);
    return pz_sampler_append(sampler, threads, number, event, err);
}

pz_status pz_sampler_draw(const pz_sampler *sampler, uint64_t number, pz_event *event,
                          pz_error *err) {
    return pz_sampler_draw_on(sampler, sampler->threads, number, event, err);
}
