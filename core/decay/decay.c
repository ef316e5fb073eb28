/* Decays run a generation at a time. Neighbouring decays are then independent, so the processor
 * overlaps them, and no branch has to guess whether a particle is stable. */
#include "core/decay/decayer.h"

#include "core/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { CHUNK = 512 }; /* The descendants of so many primaries fit in the cache. */

typedef struct {
    const pz_decayer *decayer;
    pz_buffered_rng random;
    pz_event *lists[2]; /* the final particles, and the next generation of mothers */
    pz_hadron *ends[2]; /* where each list gets its next particle */
} cascade;

static pz_status open_lists(cascade *c, size_t room, pz_error *err) {
    for (int i = 0; i < 2; i++) {
        pz_event *list = c->lists[i];
        PZ_TRY(
            pz_grow(&list->hadrons, &list->capacity, list->count + room, sizeof(pz_hadron), err));
        c->ends[i] = list->hadrons + list->count;
    }
    return PZ_OK;
}

static void close_lists(cascade *c) {
    pz_event *event = c->lists[0];
    double energy = 0.0;
    for (const pz_hadron *h = event->hadrons + event->count; h < c->ends[0]; h++)
        energy += h->E;
    event->energy += energy;
    for (int i = 0; i < 2; i++)
        c->lists[i]->count = c->ends[i] - c->lists[i]->hadrons;
}

/* Chooses among the modes that are open at this mass, which share the ratios of the closed ones.
 * Returns NULL if none is open. */
static const pz_mode *choose_open_mode(const pz_decaying *particle, double mass, double u) {
    const pz_mode *modes = particle->modes, *end = modes + particle->mode_count, *chosen = NULL;
    double open = 0.0;
    for (const pz_mode *mode = modes; mode < end; mode++)
        open += mode->threshold < mass ? mode->ratio : 0.0;
    double left = open * u;
    for (const pz_mode *mode = modes; mode < end && left >= 0.0; mode++)
        if (mode->threshold < mass) {
            chosen = mode;
            left -= mode->ratio;
        }
    return chosen;
}

static inline const pz_mode *choose_mode(const pz_decaying *particle, double mass, double u) {
    if (mass <= particle->all_open)
        return choose_open_mode(particle, mass, u);
    const pz_mode *mode = &particle->modes[particle->guide[(int)(u * PZ_GUIDE_SIZE)]];
    while (mode->cumulative < u)
        mode++;
    return mode;
}

static void draw_daughter_masses(cascade *c, const pz_mode *mode, double mass,
                                 pz_hadron *const *daughters) {
    pz_line_shape shapes[PZ_MAX_DAUGHTERS];
    double masses[PZ_MAX_DAUGHTERS];
    for (int k = 0; k < mode->count; k++)
        shapes[k] = c->decayer->particles[mode->daughters[k]].shape;
    pz_draw_masses(mass, shapes, mode->count, masses, &c->random);
    for (int k = 0; k < mode->count; k++)
        daughters[k]->mass = masses[k];
}

/* `flight` is the mother's proper time over its mass. */
static inline pz_hadron *add_daughter(cascade *c, const pz_hadron *mother, double flight,
                                      size_t index) {
    const pz_decaying *particle = &c->decayer->particles[index];
    pz_hadron *daughter = c->ends[particle->decays]++;
    daughter->t = mother->t + flight * mother->E;
    daughter->x = mother->x + flight * mother->px;
    daughter->y = mother->y + flight * mother->py;
    daughter->z = mother->z + flight * mother->pz;
    daughter->mass = particle->shape.pole;
    daughter->pdg = particle->pdg;
    daughter->charge = particle->charge;
    daughter->species = particle->label;
    daughter->cell = mother->cell;
    return daughter;
}

static inline void decay_one(cascade *c, const pz_hadron *mother) {
    const pz_decaying *particle = &c->decayer->particles[mother->species];
    const double mass = mother->mass;
    const pz_mode *mode = choose_mode(particle, mass, pz_buffered_uniform(&c->random));
    if (!mode) {
        *c->ends[0] = *mother;
        c->ends[0]++->species = particle->species;
        return;
    }
    const double flight = -log(pz_buffered_uniform(&c->random)) * particle->lifetime / mass;
    pz_hadron *daughters[PZ_MAX_DAUGHTERS];
    for (int k = 0; k < mode->count; k++)
        daughters[k] = add_daughter(c, mother, flight, mode->daughters[k]);
    if (pz_draws_masses(c->decayer, mode, mass))
        draw_daughter_masses(c, mode, mass, daughters);
    pz_draw_momenta(mother, daughters, mode->count, &c->random);
}

static pz_status decay_chunk(cascade *c, const pz_hadron *primaries, size_t count,
                             pz_event generations[2], pz_error *err) {
    c->lists[1] = &generations[0];
    PZ_TRY(open_lists(c, count, err));
    for (const pz_hadron *primary = primaries; primary < primaries + count; primary++) {
        const pz_decayer *decayer = c->decayer;
        const pz_decaying *particle = &decayer->particles[decayer->of_species[primary->species]];
        pz_hadron *copy = c->ends[particle->decays]++;
        *copy = *primary;
        copy->species = particle->label;
    }
    close_lists(c);
    for (int now = 0; generations[now].count > 0; now = 1 - now) {
        pz_event *mothers = &generations[now];
        c->lists[1] = &generations[1 - now];
        PZ_TRY(open_lists(c, PZ_MAX_DAUGHTERS * mothers->count, err));
        for (size_t i = 0; i < mothers->count; i++)
            decay_one(c, &mothers->hadrons[i]);
        close_lists(c);
        mothers->count = 0;
    }
    return PZ_OK;
}

pz_status pz_decay(const pz_decayer *decayer, const pz_hadron *primaries, size_t count, pz_rng *rng,
                   pz_event *event, pz_error *err) {
    cascade c = {.decayer = decayer, .random = {.lanes = pz_rng_lanes_from(rng)}, .lists = {event}};
    pz_event generations[2] = {{0}};
    pz_status status = PZ_OK;
    for (size_t first = 0; first < count && status == PZ_OK; first += CHUNK)
        status = decay_chunk(&c, primaries + first, count - first < CHUNK ? count - first : CHUNK,
                             generations, err);
    free(generations[0].hadrons);
    free(generations[1].hadrons);
    return status;
}
