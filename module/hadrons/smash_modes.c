/* In SMASH's decaymodes.txt, a multiplet's name alone on a row opens its section. Each row below
 * gives a branching ratio, an angular momentum, and two or three daughters. A daughter is either a
 * multiplet, whose charge states share the ratio by Clebsch-Gordan coefficients, or one state. */
#include "module/hadrons/smash.h"

#include "core/gas/gas.h"
#include "module/hadrons/codes.h"
#include "module/hadrons/entries.h"

#include <gsl/gsl_sf_coupling.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RATIO, ANGULAR_MOMENTUM, DAUGHTERS, MAX_DAUGHTERS = 3 };

typedef struct {
    const pz_multiplets *multiplets;
    pz_particle_table *table;
    const pz_multiplet *mother; /* of the section being read; NULL if it is unknown */
} reader;

/* The isospin and its third component are both doubled, so that they are integers. */
typedef struct {
    int I, I3;
} isospin;

static const pz_multiplet *multiplet_named(const reader *r, const char *name) {
    for (size_t i = 0; i < r->multiplets->count; i++)
        if (strcmp(r->multiplets->items[i].name, name) == 0)
            return &r->multiplets->items[i];
    return NULL;
}

static const pz_species *state_named(const reader *r, const char *name) {
    for (size_t i = 0; i < r->table->count; i++)
        if (strcmp(r->table->particles[i].name, name) == 0)
            return &r->table->particles[i];
    const pz_multiplet *multiplet = multiplet_named(r, name);
    return multiplet && multiplet->count == 1 ? pz_particles_find(r->table, multiplet->codes[0])
                                              : NULL;
}

static isospin isospin_of(const pz_multiplet *multiplet, int state) {
    pz_quantum_numbers numbers;
    pz_decode(multiplet->codes[state], &numbers);
    return (isospin){multiplet->count - 1, numbers.twice_I3};
}

static double clebsch_gordan_squared(isospin a, isospin b, isospin total) {
    if (a.I3 + b.I3 != total.I3)
        return 0.0;
    const double symbol = gsl_sf_coupling_3j(a.I, b.I, total.I, a.I3, b.I3, -total.I3);
    return (total.I + 1) * symbol * symbol;
}

/* Gives the weight of one combination of the daughters' charge states. With three daughters, it
 * sums over each isospin that the first two can have together, as SMASH does. */
static double coupling(const isospin *daughters, int count, isospin mother) {
    const isospin a = daughters[0], b = daughters[1];
    if (count == 2)
        return clebsch_gordan_squared(a, b, mother);
    double sum = 0.0;
    for (isospin pair = {abs(a.I - b.I), a.I3 + b.I3}; pair.I <= a.I + b.I; pair.I += 2)
        sum +=
            clebsch_gordan_squared(a, b, pair) * clebsch_gordan_squared(pair, daughters[2], mother);
    return sum;
}

/* Shares the ratio of one state of the mother among the charge states of the daughters. */
static pz_status add_isospin_channels(const reader *r, int state, pz_channel channel,
                                      const pz_multiplet *const *daughters, int count,
                                      pz_error *err) {
    const double ratio = channel.ratio;
    const size_t first = r->table->channel_count;
    int combinations = 1;
    for (int k = 0; k < count; k++)
        combinations *= daughters[k]->count;
    double sum = 0.0;
    for (int combination = 0; combination < combinations; combination++) {
        isospin parts[MAX_DAUGHTERS] = {{0}};
        for (int k = 0, rest = combination; k < count; rest /= daughters[k++]->count) {
            parts[k] = isospin_of(daughters[k], rest % daughters[k]->count);
            channel.daughters[k] = daughters[k]->codes[rest % daughters[k]->count];
        }
        channel.ratio = coupling(parts, count, isospin_of(r->mother, state));
        if (channel.ratio > 1e-12) { /* Anything less is zero but for rounding. */
            sum += channel.ratio;
            PZ_TRY(pz_particles_add_channel(r->table, &channel, err));
        }
    }
    for (size_t i = first; i < r->table->channel_count; i++)
        r->table->channels[i].ratio *= ratio / sum;
    return PZ_OK;
}

/* Where the daughters are single states, the mother's state of their charge gets the whole ratio.
 */
static pz_status add_named_channels(const reader *r, pz_channel channel, int charge,
                                    pz_error *err) {
    for (int state = 0; state < r->mother->count; state++) {
        channel.mother = r->mother->codes[state];
        if (pz_particles_find(r->table, channel.mother)->charge == charge)
            PZ_TRY(pz_particles_add_channel(r->table, &channel, err));
    }
    return PZ_OK;
}

/* Keeps a row that gives no channel, to be reported if decays are used. */
static pz_status add_flaw(const reader *r, const pz_text_row *row, const char *cause,
                          const char *name, pz_error *err) {
    char flaw[128];
    snprintf(flaw, sizeof flaw, "%s%.40s", cause, name);
    const pz_channel channel = {
        .mother = r->mother ? r->mother->codes[0] : 0, .line = row->line, .flaw = flaw};
    return pz_particles_add_channel(r->table, &channel, err);
}

static pz_status add_mode(const reader *r, const pz_text_row *row, double ratio, pz_error *err) {
    const int count = row->count - DAUGHTERS;
    const size_t first = r->table->channel_count;
    pz_channel channel = {.ratio = ratio, .line = row->line};
    const pz_multiplet *daughters[MAX_DAUGHTERS];
    bool by_isospin = true;
    for (int k = 0; k < count; k++) {
        daughters[k] = multiplet_named(r, row->field[DAUGHTERS + k]);
        by_isospin = by_isospin && daughters[k] &&
                     pz_is_hadron(pz_particles_find(r->table, daughters[k]->codes[0]));
    }
    if (by_isospin) {
        for (int state = 0; state < r->mother->count; state++) {
            channel.mother = r->mother->codes[state];
            PZ_TRY(add_isospin_channels(r, state, channel, daughters, count, err));
        }
    } else {
        int charge = 0;
        for (int k = 0; k < count; k++) {
            const char *name = row->field[DAUGHTERS + k];
            const pz_species *daughter = state_named(r, name);
            if (!daughter && daughters[k])
                continue; /* If a later name is unknown, that is the better cause to report. */
            if (!daughter)
                return add_flaw(r, row, "names the unknown daughter ", name, err);
            channel.daughters[k] = daughter->pdg;
            charge += daughter->charge;
        }
        if (pz_daughter_count(&channel) < count)
            return add_flaw(r, row, "mixes multiplets with single states", "", err);
        PZ_TRY(add_named_channels(r, channel, charge, err));
    }
    if (r->table->channel_count > first)
        return PZ_OK;
    return add_flaw(r, row, "violates ", by_isospin ? "isospin" : "electric charge", err);
}

static pz_status add_row(reader *r, const pz_text_row *row, bool in_section, pz_error *err) {
    if (row->count == 1) {
        r->mother = multiplet_named(r, row->field[0]);
        return r->mother
                   ? PZ_OK
                   : add_flaw(r, row, "belongs to the unknown multiplet ", row->field[0], err);
    }
    if (!in_section && pz_row_is_heading(row) && pz_row_real(row, RATIO, "", &(double){0}, NULL))
        return PZ_OK;
    if (!in_section || row->count < DAUGHTERS + 2 || row->count > DAUGHTERS + MAX_DAUGHTERS)
        return pz_fail(err, PZ_BAD_INPUT,
                       "expected a multiplet's name alone, or below one a branching ratio, an "
                       "angular momentum and 2 or 3 daughters");
    double ratio;
    int32_t L;
    PZ_TRY(pz_row_real(row, RATIO, "branching ratio", &ratio, err));
    PZ_TRY(pz_row_integer(row, ANGULAR_MOMENTUM, "angular momentum", &L, err));
    return r->mother ? add_mode(r, row, ratio, err) : PZ_OK;
}

pz_status pz_smash_modes_read(const pz_rows *rows, const pz_multiplets *multiplets,
                              pz_particle_table *table, pz_error *err) {
    PZ_TRY(pz_particles_set_source(table, rows->name, err));
    reader r = {.multiplets = multiplets, .table = table};
    bool in_section = false;
    for (size_t i = 0; i < rows->count; i++) {
        const pz_text_row *row = &rows->rows[i];
        PZ_TRY(pz_row_locate(rows, row, add_row(&r, row, in_section, err), err));
        in_section = in_section || row->count == 1;
    }
    return pz_add_conjugate_channels(table, err);
}
