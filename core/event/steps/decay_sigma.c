/* `sigma = decay`. Each sigma meson becomes two pions where it is emitted, for afterburners that do
 * not know it. */
#include "core/decay/phase_space.h"
#include "core/event/step.h"
#include "core/gas/lines.h"

#include <stdlib.h>

enum { PI_PLUS, PI_MINUS, PI_ZERO, PIONS };

/* The state holds each pion without its position and momentum. */
typedef struct {
    pz_hadron pions[PIONS];
} products;

static pz_hadron pion_of(const products *p, int which, const pz_hadron *sigma) {
    pz_hadron pion = p->pions[which];
    pion.t = sigma->t, pion.x = sigma->x, pion.y = sigma->y, pion.z = sigma->z;
    pion.cell = sigma->cell;
    return pion;
}

/* An isoscalar pair is charged in two cases of three, if the sigma is heavy enough for that. */
static void split(const products *p, const pz_hadron *sigma, pz_hadron *first, pz_hadron *second,
                  pz_buffered_rng *random) {
    const bool charged = pz_buffered_uniform(random) < 2.0 / 3.0 &&
                         sigma->mass > p->pions[PI_PLUS].mass + p->pions[PI_MINUS].mass;
    *first = pion_of(p, charged ? PI_PLUS : PI_ZERO, sigma);
    *second = pion_of(p, charged ? PI_MINUS : PI_ZERO, sigma);
    pz_draw_momenta(sigma, (pz_hadron *const[]){first, second}, 2, random);
}

static pz_status change(const void *state, const pz_draw *draw, pz_event *event, pz_error *err) {
    const size_t primaries = event->count;
    size_t sigmas = 0;
    for (size_t i = 0; i < primaries; i++)
        sigmas += event->hadrons[i].pdg == PZ_SIGMA_MESON;
    PZ_TRY(pz_event_reserve(event, primaries + sigmas, err));
    pz_rng rng = pz_rng_stream(draw->key, PZ_STREAM_SIGMA, 0);
    pz_buffered_rng random = {.lanes = pz_rng_lanes_from(&rng)};
    for (size_t i = 0; i < primaries; i++) {
        if (event->hadrons[i].pdg != PZ_SIGMA_MESON)
            continue;
        const pz_hadron sigma = event->hadrons[i];
        const size_t last = event->count++;
        pz_event_move(event, last, event, i); /* Both pions inherit the columns. */
        split(state, &sigma, &event->hadrons[i], &event->hadrons[last], &random);
    }
    return PZ_OK;
}

static bool is_wanted(const pz_settings *settings) {
    return settings->sigma == PZ_SIGMA_DECAY;
}

static bool is_emitted(const pz_code_list *species) {
    bool found = species->count == 0;
    for (size_t i = 0; i < species->count; i++)
        found |= species->codes[i] == PZ_SIGMA_MESON;
    return found;
}

/* A pion that `exclude` takes out of the gas can still be a product. */
static pz_status find_pion(const pz_gas *gas, int32_t pdg, pz_hadron *out, pz_error *err) {
    const pz_species *in_gas = pz_gas_find(gas, pdg);
    const pz_species *pion = in_gas || !gas->table ? in_gas : pz_particles_find(gas->table, pdg);
    if (!pion)
        return pz_fail(err, PZ_BAD_SETTING, "sigma = decay needs the pion %d in the hadron table",
                       pdg);
    *out = (pz_hadron){.mass = pion->mass,
                       .pdg = pdg,
                       .charge = pion->charge,
                       .species = in_gas ? (uint32_t)(in_gas - gas->species) : PZ_NOT_IN_GAS};
    return PZ_OK;
}

static pz_status create(const pz_prepared *prepared, void **state, pz_error *err) {
    static const int32_t codes[PIONS] = {211, -211, 111};
    const pz_gas *gas = prepared->gas;
    const pz_species *sigma = pz_gas_find(gas, PZ_SIGMA_MESON);
    if (!sigma)
        return pz_fail(
            err, PZ_BAD_SETTING,
            "sigma = decay needs the sigma meson, %d, in the gas; do not exclude it, and "
            "load the gas with the same setting",
            PZ_SIGMA_MESON);
    products *p = calloc(1, sizeof *p);
    *state = p;
    if (!p)
        return pz_out_of_memory(err);
    for (int i = 0; i < PIONS; i++)
        PZ_TRY(find_pion(gas, codes[i], &p->pions[i], err));
    if (pz_line_of(gas, sigma).low <= 2.0 * p->pions[PI_ZERO].mass)
        return pz_fail(err, PZ_BAD_INPUT,
                       "sigma = decay fails, since the table's sigma meson can be lighter than two "
                       "pions");
    if (!is_emitted(&prepared->settings->species))
        pz_notify(&prepared->settings->listener, PZ_WARNING,
                  "species leaves out the sigma meson, %d, so sigma = decay adds no pions",
                  PZ_SIGMA_MESON);
    return PZ_OK;
}

const pz_event_step pz_step_decay_sigma = {
    .is_wanted = is_wanted, .create = create, .free = free, .change = change};
