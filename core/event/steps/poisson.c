/* The ordinary event, in which every cell and species emits an independent Poisson number. */
#include "core/event/step.h"
#include "core/sample/sample.h"

static bool is_wanted(const pz_settings *settings) {
    return !pz_has_patches(settings);
}

static pz_status draw_primaries(const void *state, const pz_draw *draw, pz_event *event,
                                pz_error *err) {
    (void)state;
    return pz_draw_primaries(draw->primary, draw->threads, event, err);
}

const pz_event_step pz_step_poisson = {.is_wanted = is_wanted, .draw = draw_primaries};
