/* `conserve = pairs`, which follows iSS: every charge has its opposite at the same point.
 *
 * The ordinary event keeps its hadrons without charges and its particles, and loses its
 * antiparticles. Each particle then gets a partner: an antiparticle from the same cell and at the
 * same eta_s, whose momentum and mass are drawn anew. The spectra stay exact only if a species and
 * its antiparticle have the same distribution, so anything that tells them apart is refused. */
#include "core/event/conserve/totals.h"
#include "core/event/rapidity.h"
#include "core/simd/columns.h"

#include <stdlib.h>

enum { MOST_WAITING = 256, MOST_BARREN_BLOCKS = 100000 };

typedef enum { NEUTRAL, PARTICLE, ANTIPARTICLE } role;

typedef struct {
    role role;
    uint32_t partner;         /* the index in the gas of a particle's antiparticle */
    pz_species_subset subset; /* only an antiparticle has one */
} paired_species;

typedef struct {
    pz_cell_share *shares;
    double eta_max; /* of a boost-invariant surface */
    size_t count;
    paired_species of[]; /* each species of the gas */
} pairing;

static bool is_mirrored(const pz_species *species, const pz_species *anti) {
    bool same = anti->mass == species->mass && anti->degeneracy == species->degeneracy;
    for (int a = 0; a < 3; a++)
        same &= pz_species_charge(anti, a) == -pz_species_charge(species, a);
    return same;
}

static pz_status assign_roles(const pz_prepared *prepared, pairing *p, pz_error *err) {
    const pz_species_table *table = &prepared->primary->species_table;
    for (size_t first = 0, end = 0; first < table->count; first = end) {
        const pz_hadron_label *label = &table->labels[first];
        while (end < table->count && table->labels[end].index == label->index)
            end++;
        const pz_vec3 q = table->slices[first].species.charges;
        paired_species *own = &p->of[label->index];
        own->role = pz_dot(q, q) == 0.0F ? NEUTRAL : label->pdg > 0 ? PARTICLE : ANTIPARTICLE;
        if (own->role == ANTIPARTICLE)
            PZ_TRY(
                pz_species_subset_build(prepared->primary, first, end - first, &own->subset, err));
    }
    return PZ_OK;
}

static pz_status find_partners(const pz_gas *gas, pairing *p, pz_error *err) {
    for (size_t i = 0; i < gas->count; i++) {
        if (p->of[i].role == NEUTRAL)
            continue;
        const pz_species *species = &gas->species[i], *anti = pz_gas_find(gas, -species->pdg);
        if (!anti || p->of[anti - gas->species].role == NEUTRAL || !is_mirrored(species, anti))
            return pz_fail(err, PZ_BAD_INPUT,
                           "conserve = pairs: %s (%d) is emitted without its antiparticle; check "
                           "species, exclude and the hadron table",
                           species->name, species->pdg);
        if (pz_species_mu(gas, species) != pz_species_mu(gas, anti))
            return pz_fail(err, PZ_BAD_INPUT,
                           "conserve = pairs: species_mu or t_chem gives %s (%d) another chemical "
                           "potential than its antiparticle",
                           species->name, species->pdg);
        p->of[i].partner = (uint32_t)(anti - gas->species);
    }
    return PZ_OK;
}

static pz_status create(const pz_prepared *prepared, void **state, pz_error *err) {
    const pz_gas *gas = prepared->gas;
    pairing *p = *state = calloc(1, sizeof *p + gas->count * sizeof *p->of);
    if (!p)
        return pz_out_of_memory(err);
    p->count = gas->count;
    PZ_TRY(assign_roles(prepared, p, err));
    PZ_TRY(find_partners(gas, p, err));
    if (prepared->primary->antiparticles_differ)
        return pz_fail(err, PZ_BAD_INPUT,
                       "conserve = pairs needs equal spectra of particles and antiparticles, but "
                       "chemical potentials, diffusion or a table that lacks some antiparticles "
                       "make them differ; set baryon and diffusion to off, or use conserve = "
                       "charges with patch_energy");
    if (prepared->primary->weight.weight)
        pz_notify(&prepared->settings->listener, PZ_WARNING,
                  "conserve = pairs gives the right spectra only if the model %s weighs particles "
                  "and antiparticles alike",
                  prepared->primary->weight.name);
    PZ_TRY(pz_cell_shares_find(prepared->primary, prepared->surface->count, &p->shares, err));
    p->eta_max = prepared->settings->y_max;
    pz_announce_totals(prepared, &(pz_wanted_totals){0}, (const int64_t[3]){0});
    return PZ_OK;
}

static void free_pairing(void *state) {
    pairing *p = state;
    for (size_t i = 0; i < p->count; i++)
        pz_species_subset_release(&p->of[i].subset);
    free(p->shares);
    free(p);
}

/* A particle that waits for its partner. */
typedef struct {
    uint32_t species, cell, place;
} waiting;

static int compare_waiting(const void *left, const void *right) {
    const waiting *a = left, *b = right;
    const uint64_t x = (uint64_t)a->species << 32 | a->cell,
                   y = (uint64_t)b->species << 32 | b->cell;
    return x != y ? (x > y) - (x < y) : (a->place > b->place) - (a->place < b->place);
}

typedef struct {
    const pairing *pairing;
    const pz_primary_sampler *sampler;
    pz_rng rng;
    pz_rng_lanes lanes;
    pz_event *event;
    pz_kept partners;          /* that have not been appended yet */
    uint32_t places[PZ_BLOCK]; /* of their particles */
} matching;

/* The spread of positions has given each partner an eta_s of its own, which is replaced. */
static pz_status append_partners(matching *m, pz_error *err) {
    pz_event *event = m->event;
    const size_t first = event->count;
    PZ_TRY(pz_append_kept(m->sampler, &m->lanes, &m->partners, event, err));
    for (int i = 0; i < m->partners.count; i++) {
        pz_hadron *partner = &event->hadrons[first + i];
        const pz_hadron *particle = &event->hadrons[m->places[i]];
        if (m->sampler->boost_invariant) {
            const double larger = particle->t + fabs(particle->z);
            const double tau = sqrt((partner->t + partner->z) * (partner->t - partner->z));
            pz_move_to_eta(partner, particle->z > 0.0 ? larger / tau : tau / larger);
        }
        partner->t = particle->t;
        partner->z = particle->z;
    }
    m->partners.count = 0;
    return PZ_OK;
}

/* Draws antiparticles from the cells of those that wait, with the same chance for each. */
static pz_status draw_for(matching *m, const waiting *list, int count, double candidates,
                          pz_kept *kept, pz_error *err) {
    pz_cell_column columns[PZ_PROCESSES][MOST_WAITING];
    pz_cell_subset cells = {0};
    for (const waiting *w = list; w < list + count; w++) {
        const uint32_t p = m->pairing->shares[w->cell].process;
        cells.columns[p] = columns[p];
        columns[p][cells.count[p]++] = (pz_cell_column){0, {w->cell, w->cell}};
        cells.share[p] += 1.0 / m->sampler->candidates[p];
    }
    const paired_species *anti = &m->pairing->of[m->pairing->of[list->species].partner];
    return pz_subset_draw(m->sampler, (pz_subset){&cells, &anti->subset}, candidates, &m->rng,
                          &m->lanes, kept, err);
}

/* Gives each drawn hadron to a particle of its cell, if one is left. Returns how many still wait,
 * and moves them to the front of the list, which stays sorted by cell. */
static int hand_out(matching *m, const pz_kept *kept, waiting *list, int count) {
    int served[MOST_WAITING] = {0}; /* of each cell, counted at the first of its particles */
    bool done[MOST_WAITING] = {0};
    for (int j = 0; j < kept->count; j++) {
        int first = 0;
        for (int span = count; span > 1; span -= span / 2)
            first += list[first + span / 2 - 1].cell < kept->cell[j] ? span / 2 : 0;
        const int next = first + served[first];
        if (next == count || list[next].cell != kept->cell[j])
            continue;
        served[first]++;
        done[next] = true;
        m->places[m->partners.count] = list[next].place;
        pz_kept_copy(&m->partners, m->partners.count++, kept, j);
    }
    int left = 0;
    for (int i = 0; i < count; i++)
        if (!done[i])
            list[left++] = list[i];
    return left;
}

/* The particles on the list are of one species. */
static pz_status match(matching *m, waiting *list, int count, pz_error *err) {
    if (m->partners.count + count > PZ_BLOCK)
        PZ_TRY(append_partners(m, err));
    for (int barren = 0; count > 0;) {
        pz_kept kept;
        const double candidates = fmax(2.0 * count, 0.8 * PZ_BATCH) * (1 + barren);
        PZ_TRY(draw_for(m, list, count, candidates, &kept, err));
        count = hand_out(m, &kept, list, count);
        barren = kept.count > 0 ? 0 : barren + 1;
        if (barren == MOST_BARREN_BLOCKS)
            return pz_fail(err, PZ_FAILED,
                           "conserve = pairs: cell %u all but never emits a partner for the %d",
                           list->cell, m->event->hadrons[list->place].pdg);
    }
    return PZ_OK;
}

static pz_status match_all(matching *m, waiting *list, pz_error *err) {
    pz_event *event = m->event;
    size_t count = 0, kept = 0;
    for (size_t i = 0; i < event->count; i++) {
        const role own = m->pairing->of[event->hadrons[i].species].role;
        if (own == ANTIPARTICLE)
            continue;
        pz_event_move(event, kept, event, i);
        pz_hadron *h = &event->hadrons[kept];
        if (m->sampler->boost_invariant)
            pz_move_to_eta(h, exp(m->pairing->eta_max * (2.0 * pz_rng_uniform(&m->rng) - 1.0)));
        if (own == PARTICLE)
            list[count++] = (waiting){h->species, h->cell, (uint32_t)kept};
        kept++;
    }
    event->count = kept;
    qsort(list, count, sizeof *list, compare_waiting);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && end - first < MOST_WAITING &&
               list[end].species == list[first].species)
            end++;
        PZ_TRY(match(m, list + first, (int)(end - first), err));
    }
    return append_partners(m, err);
}

static pz_status make_pairs(const void *state, const pz_draw *draw, pz_event *event,
                            pz_error *err) {
    waiting *list = malloc((event->count + 1) * sizeof *list);
    matching *m = malloc(sizeof *m);
    pz_status status = list && m ? PZ_OK : pz_out_of_memory(err);
    if (status == PZ_OK) {
        m->pairing = state;
        m->sampler = draw->primary;
        m->rng = pz_rng_stream(draw->key, PZ_STREAM_CONSERVATION, 0);
        m->lanes = pz_rng_lanes_from(&m->rng);
        m->event = event;
        pz_kept_clear(&m->partners);
        status = match_all(m, list, err);
    }
    free(list);
    free(m);
    event->energy = 0.0;
    for (size_t i = 0; i < event->count; i++)
        event->energy += event->hadrons[i].E;
    return status;
}

static bool is_wanted(const pz_settings *settings) {
    return settings->conserve == PZ_CONSERVE_PAIRS;
}

static pz_status check(const pz_settings *s, pz_error *err) {
    const pz_total named[3] = {s->net_b, s->net_s, s->net_q};
    for (int a = 0; is_wanted(s) && a < 3; a++)
        if (named[a].from_surface || named[a].value != 0)
            return pz_fail(err, PZ_BAD_SETTING,
                           "conserve = pairs makes every net charge 0, so it cannot take net_%c",
                           "bsq"[a]);
    return PZ_OK;
}

const pz_event_step pz_step_pairs = {.is_wanted = is_wanted,
                                     .check = check,
                                     .create = create,
                                     .free = free_pairing,
                                     .change = make_pairs};
