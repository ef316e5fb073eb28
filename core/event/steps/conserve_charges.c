/* `conserve = charges` for the whole surface: the canonical ensemble.
 *
 * The conditioned numbers of the classes (see conserve/classes.h) are drawn first. The ordinary
 * event then supplies the hadrons. Where it has too many of a class, a random choice of them is
 * dropped, and where it has too few, more are drawn. */
#include "core/event/conserve/canonical.h"
#include "core/event/conserve/totals.h"
#include "core/integrate/integrate.h"

#include <stdlib.h>

typedef struct {
    pz_charge_classes classes;
    /* The numbers per unit of rapidity. Hadrons without any charge need no care, and count as 0. */
    double means[PZ_MAX_CLASSES];
    pz_canonical *canonical;
} conservation;

static pz_status create(const pz_prepared *prepared, void **state, pz_error *err) {
    conservation *c = *state = calloc(1, sizeof *c);
    if (!c)
        return pz_out_of_memory(err);
    pz_charge_classes *classes = &c->classes;
    PZ_TRY(pz_charge_classes_build(prepared->primary, prepared->gas, classes, err));
    PZ_TRY(pz_integrate_classes(prepared->surface, prepared->gas, prepared->settings,
                                (const int *)classes->charges, classes->count, c->means, err));
    double in_event[PZ_MAX_CLASSES];
    for (int i = 0; i < classes->count; i++) {
        const pz_subset subset = {.species = &classes->species[i]};
        if (i == classes->neutral || pz_subset_candidates(prepared->primary, subset) == 0.0)
            c->means[i] = 0.0;
        in_event[i] = c->means[i] * prepared->primary->window;
    }
    pz_wanted_totals wanted;
    int64_t totals[3];
    PZ_TRY(pz_wanted_totals_of(prepared, &wanted, err));
    pz_choose_totals(classes, in_event, wanted.named, totals);
    PZ_TRY(pz_canonical_create(classes, in_event, totals, &c->canonical, err));
    if (!c->canonical)
        return pz_refuse_totals(totals, err);
    pz_announce_totals(prepared, &wanted, totals);
    return PZ_OK;
}

static void free_conservation(void *state) {
    conservation *c = state;
    pz_charge_classes_release(&c->classes);
    free(c->canonical);
    free(c);
}

/* This is Knuth's selection sampling. Asked once for each of `left` items, it picks `wanted` of
 * them, with every choice equally likely. */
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

/* Afterwards, `wanted` says how many hadrons each class still lacks. */
static void drop_excess(const pz_charge_classes *classes, pz_rng *rng, selection *of_class,
                        pz_event *event) {
    for (size_t i = 0; i < event->count; i++)
        of_class[classes->of_species[event->hadrons[i].species]].left++;
    if (classes->neutral >= 0)
        of_class[classes->neutral].wanted = of_class[classes->neutral].left;
    for (size_t i = event->count; i-- > 0;)
        if (!picks(&of_class[classes->of_species[event->hadrons[i].species]], rng)) {
            event->energy -= event->hadrons[i].E;
            pz_event_move(event, i, event, --event->count);
        }
    if (event->count == 0)
        event->energy = 0.0;
}

static pz_status conserve(const void *state, const pz_draw *draw, pz_event *event, pz_error *err) {
    const conservation *c = state;
    pz_rng rng = pz_rng_stream(draw->key, PZ_STREAM_CONSERVATION, 0);
    pz_buffered_rng quick = {.lanes = pz_rng_lanes_from(&rng)};
    pz_class_numbers numbers;
    pz_canonical_draw(c->canonical, &rng, &quick, &numbers);
    selection of_class[PZ_MAX_CLASSES] = {{0}};
    for (int r = 0; r < numbers.count; r++)
        of_class[numbers.runs[r].index].wanted += numbers.runs[r].length;
    drop_excess(&c->classes, &rng, of_class, event);

    const pz_class_source source = {draw->primary, &c->classes, NULL, &rng, &quick.lanes};
    for (int i = 0; i < c->classes.count; i++)
        while (of_class[i].wanted > 0) {
            pz_kept kept;
            PZ_TRY(pz_draw_class(&source, i, c->means[i], of_class[i].wanted, &kept, err));
            of_class[i].wanted -= kept.count;
            PZ_TRY(pz_append_kept(draw->primary, &quick.lanes, &kept, event, err));
        }
    return PZ_OK;
}

static bool is_wanted(const pz_settings *settings) {
    return settings->conserve == PZ_CONSERVE_CHARGES && !pz_has_patches(settings);
}

static pz_status check(const pz_settings *s, pz_error *err) {
    (void)err;
    if (s->conserve == PZ_CONSERVE_NONE && (s->net_b.given || s->net_s.given || s->net_q.given))
        pz_notify(&s->listener, PZ_WARNING,
                  "net_b, net_s and net_q do nothing without conserve = charges or all");
    return PZ_OK;
}

const pz_event_step pz_step_conserve_charges = {.is_wanted = is_wanted,
                                                .check = check,
                                                .create = create,
                                                .free = free_conservation,
                                                .change = conserve};
