/* `conserve = charges` for the whole surface: the canonical ensemble.
 *
 * A class is the set of species with the same B, S and Q. Given how many hadrons a class has, they
 * are independent draws from the class's distribution, in a Poisson event and in a conditioned one
 * alike. So the conditioned numbers are drawn first. An ordinary event then supplies the hadrons.
 * Where it has too many of a class, a random choice of them is dropped, and where it has too few,
 * more are drawn. */
#include "core/event/step.h"
#include "core/event/steps/canonical.h"
#include "core/event/steps/totals.h"
#include "core/integrate/integrate.h"
#include "core/sample/sample.h"

#include <stdlib.h>

/* So many blocks in a row without a hadron mean that a class cannot be drawn. */
enum { MOST_BARREN_BLOCKS = 100000 };

/* The classes leave out hadrons without any charge, which need no care. */
typedef struct {
    pz_canonical canonical;
    pz_species_alias tables[PZ_MAX_CLASSES][PZ_PROCESSES];
    int16_t class_of[]; /* for each species of the gas; -1 if it has none */
} pz_conservation;

static double class_rate(const pz_species_alias tables[PZ_PROCESSES]) {
    double rate = 0.0;
    for (int p = 0; p < PZ_PROCESSES; p++)
        rate += tables[p].rate;
    return rate;
}

static pz_status add_class(pz_conservation *c, pz_primary_sampler *sampler, size_t first,
                           size_t count, pz_error *err) {
    const pz_mass_slice *slices = sampler->species_table.slices + first;
    const pz_vec3 q = slices->species.charges;
    if (pz_dot(q, q) == 0.0F)
        return PZ_OK;
    if (c->canonical.count == PZ_MAX_CLASSES)
        return pz_fail(err, PZ_BAD_INPUT, "conserve: at most %d combinations of charges may occur",
                       PZ_MAX_CLASSES);

    const int index = c->canonical.count++;
    memcpy(c->canonical.charges[index], (int[3]){(int)q.x, (int)q.y, (int)q.z}, sizeof(int[3]));
    for (size_t s = 0; s < count; s++)
        c->class_of[slices[s].label.index] = (int16_t)index;
    for (int p = 0; p < PZ_PROCESSES; p++)
        PZ_TRY(pz_process_narrow(&sampler->processes[p], &sampler->species_table, first, count,
                                 &sampler->densities, &c->tables[index][p], err));
    return PZ_OK;
}

static pz_status create(const pz_prepared *prepared, void **state, pz_error *err) {
    pz_primary_sampler *sampler = prepared->primary;
    const pz_surface *surface = prepared->surface;
    const pz_gas *gas = prepared->gas;
    const pz_settings *settings = prepared->settings;
    pz_conservation *c = *state = calloc(1, sizeof *c + gas->count * sizeof *c->class_of);
    if (!c)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < gas->count; i++)
        c->class_of[i] = -1;
    const pz_species_table *species_table = &sampler->species_table;
    for (size_t first = 0, end = 0; first < species_table->count; first = end) {
        while (end < species_table->count &&
               pz_same_charges(&species_table->slices[first], &species_table->slices[end]))
            end++;
        PZ_TRY(add_class(c, sampler, first, end - first, err));
    }

    pz_canonical *canonical = &c->canonical;
    PZ_TRY(pz_integrate_classes(surface, gas, settings, (const int *)canonical->charges,
                                canonical->count, canonical->mean, err));
    for (int i = 0; i < canonical->count; i++)
        canonical->mean[i] *= class_rate(c->tables[i]) > 0.0 ? sampler->window : 0.0;
    pz_wanted_totals wanted;
    PZ_TRY(pz_wanted_totals_of(prepared, &wanted, err));
    PZ_TRY(pz_canonical_prepare(canonical, wanted.named, PZ_MAX_CANDIDATES, err));
    pz_announce_totals(prepared, &wanted, canonical->totals);
    return PZ_OK;
}

static void free_conservation(void *state) {
    pz_conservation *conservation = state;
    for (int i = 0; i < conservation->canonical.count; i++)
        for (int p = 0; p < PZ_PROCESSES; p++)
            pz_species_alias_release(&conservation->tables[i][p]);
    free(conservation);
}

/* Knuth's selection sampling: asked once for each of `left` items, it picks `wanted` of them, with
 * every choice equally likely. */
typedef struct {
    int64_t wanted, left;
} selection;

static bool picks(selection *s, pz_rng *rng) {
    const bool picked =
        s->wanted >= s->left || pz_rng_uniform(rng) * (double)s->left < (double)s->wanted;
    s->wanted -= picked;
    s->left--;
    return picked;
}

/* Leaves in `counts` how many are still missing. */
static void drop_excess(const pz_conservation *c, pz_rng *rng, int64_t *counts, pz_event *event) {
    selection classes[1 + PZ_MAX_CLASSES];
    classes[0] = (selection){INT64_MAX, 0};
    for (int i = 0; i < c->canonical.count; i++)
        classes[1 + i] = (selection){counts[i], 0};
    for (size_t i = 0; i < event->count; i++)
        classes[1 + c->class_of[event->hadrons[i].species]].left++;

    for (size_t i = event->count; i-- > 0;)
        if (!picks(&classes[1 + c->class_of[event->hadrons[i].species]], rng)) {
            event->energy -= event->hadrons[i].E;
            pz_event_move(event, i, event, --event->count);
        }
    if (event->count == 0)
        event->energy = 0.0;
    for (int i = 0; i < c->canonical.count; i++)
        counts[i] = classes[1 + i].wanted;
}

static void thin(pz_kept *kept, selection *s, pz_rng *rng) {
    for (int i = kept->count; i-- > 0;) {
        if (picks(s, rng))
            continue;
        const int last = --kept->count;
        kept->cell[i] = kept->cell[last];
        kept->species[i] = kept->species[last];
        kept->mass[i] = kept->mass[last];
        for (int k = 0; k < 3; k++)
            kept->p[k][i] = kept->p[k][last];
    }
}

/* One Poisson draw of a class, sized to give a few more than are missing. */
static pz_status draw_more(const pz_conservation *c, const pz_primary_sampler *sampler, int index,
                           pz_rng *rng, pz_rng_lanes *lanes, int64_t *missing, pz_event *event,
                           pz_error *err) {
    const pz_species_alias *tables = c->tables[index];
    const double rate = class_rate(tables);
    const double per_hadron =
        rate * sampler->envelope_area * sampler->window / c->canonical.mean[index];
    const double candidates =
        fmin(per_hadron * ((double)*missing + sqrt((double)*missing)), PZ_BLOCK_MEAN);

    pz_kept kept[PZ_PROCESSES];
    selection s = {*missing, 0};
    for (int p = 0; p < PZ_PROCESSES; p++) {
        const pz_block block = pz_block_of(&sampler->processes[p], &tables[p], 0, 1,
                                           candidates * tables[p].rate / rate, rng);
        PZ_ISA_CHOOSE(sampler->isa, pz_select)(sampler, &block, lanes, &kept[p]);
        s.left += kept[p].count;
    }
    for (int p = 0; p < PZ_PROCESSES; p++) {
        thin(&kept[p], &s, rng);
        PZ_TRY(pz_append_kept(sampler, lanes, &kept[p], event, err));
    }
    *missing = s.wanted;
    return PZ_OK;
}

static pz_status conserve(const void *state, const pz_draw *draw, pz_event *event, pz_error *err) {
    const pz_conservation *c = state;
    const pz_primary_sampler *sampler = draw->primary;
    pz_rng rng = pz_rng_stream(draw->key, PZ_STREAM_CONSERVATION, 0);
    pz_rng_lanes lanes = pz_rng_lanes_from(&rng);
    int64_t counts[PZ_MAX_CLASSES];
    pz_canonical_draw(&c->canonical, &rng, counts);
    drop_excess(c, &rng, counts, event);

    for (int i = 0; i < c->canonical.count; i++)
        for (int barren = 0; counts[i] > 0;) {
            const int64_t before = counts[i];
            PZ_TRY(draw_more(c, sampler, i, &rng, &lanes, &counts[i], event, err));
            barren = counts[i] < before ? 0 : barren + 1;
            if (barren == MOST_BARREN_BLOCKS)
                return pz_fail(err, PZ_FAILED,
                               "conserve: the totals need hadrons with B = %d, S = %d and Q = %d, "
                               "which the surface all but never emits",
                               c->canonical.charges[i][0], c->canonical.charges[i][1],
                               c->canonical.charges[i][2]);
        }
    return PZ_OK;
}

static bool is_wanted(const pz_settings *settings) {
    return settings->conserve == PZ_CONSERVE_CHARGES;
}

static pz_status check(const pz_settings *s, pz_error *err) {
    (void)err;
    if (s->conserve == PZ_CONSERVE_NONE && (s->net_b.given || s->net_s.given || s->net_q.given))
        pz_notify(&s->listener, PZ_WARNING,
                  "net_b, net_s and net_q do nothing without conserve = charges");
    return PZ_OK;
}

const pz_event_step pz_step_conserve_charges = {.is_wanted = is_wanted,
                                                .check = check,
                                                .create = create,
                                                .free = free_conservation,
                                                .change = conserve};
