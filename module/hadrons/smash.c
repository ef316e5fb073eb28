#include "module/hadrons/smash.h"

#include "core/base/base.h"
#include "core/gas/gas.h"
#include "module/hadrons/codes.h"
#include "module/hadrons/entries.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAME, MASS, WIDTH, PARITY, CODES };
enum { MAX_NAME_BYTES = 23 }; /* This leaves room for a bar and a charge. */

static const char BAR[] = "\u0305";

bool pz_smash_table_starts(const pz_text_row *row) {
    return strcmp(row->field[PARITY], "+") == 0 || strcmp(row->field[PARITY], "-") == 0;
}

static const char *charge_suffix(int charge) {
    static const char *const suffixes[] = {"⁻⁻", "⁻", "⁰", "⁺", "⁺⁺"};
    return abs(charge) <= 2 ? suffixes[charge + 2] : "";
}

/* Takes the charge off a name such as "Ω⁻", and tells whether it was there. */
static bool strip_suffix(char *name, int charge) {
    const char *suffix = charge_suffix(charge);
    const size_t length = strlen(name), tail = strlen(suffix);
    if (length <= tail || strcmp(name + length - tail, suffix) != 0)
        return false;
    name[length - tail] = '\0';
    return true;
}

/* The antiparticles of the pions are pions, but those of the kaons are another multiplet. */
static bool has_barred_multiplet(int32_t pdg, const pz_quantum_numbers *numbers) {
    const bool neutrino = abs(pdg) <= 18 && numbers->charge == 0;
    return numbers->has_antiparticle &&
           (numbers->baryon != 0 || numbers->strangeness != 0 || numbers->charm != 0 || neutrino);
}

static void name_with_bar(pz_multiplet *barred, const char *name) {
    int first = 1;
    while ((name[first] & 0xC0) == 0x80) /* The first character has further bytes. */
        first++;
    snprintf(barred->name, sizeof barred->name, "%.*s%s%.*s", first > 4 ? 4 : first, name, BAR,
             MAX_NAME_BYTES, name + first);
}

/* A row gives the states of a multiplet, and may imply a second one of their antiparticles. */
typedef struct {
    pz_multiplet plain, barred;
    double mass, width;
    bool suffixed; /* the names of its states carry their charge */
} row_states;

static pz_status add_state(pz_species species, bool suffixed, pz_multiplet *multiplet,
                           pz_particle_table *table, pz_error *err) {
    pz_species_name(&species, multiplet->name, suffixed ? charge_suffix(species.charge) : "");
    PZ_TRY(pz_add_checked(table, &species, (pz_particle_traits){0}, err));
    if (multiplet->count == PZ_MAX_MULTIPLET)
        return pz_fail(err, PZ_BAD_INPUT, "a multiplet has at most %d states", PZ_MAX_MULTIPLET);
    multiplet->codes[multiplet->count++] = species.pdg;
    return PZ_OK;
}

static pz_status add_code(int32_t pdg, row_states *states, pz_particle_table *table,
                          pz_error *err) {
    pz_quantum_numbers numbers;
    if (!pz_decode(pdg, &numbers))
        return pz_fail(err, PZ_BAD_INPUT,
                       "%d is not the PDG code of a hadron, light nucleus, lepton or photon", pdg);
    const pz_species species = {.pdg = pdg,
                                .degeneracy = numbers.degeneracy,
                                .baryon = numbers.baryon,
                                .strangeness = numbers.strangeness,
                                .charge = numbers.charge,
                                .mass = states->mass,
                                .width = states->width};
    if (!states->suffixed)
        states->suffixed = strip_suffix(states->plain.name, species.charge);
    PZ_TRY(add_state(species, states->suffixed, &states->plain, table, err));
    if (!numbers.has_antiparticle)
        return PZ_OK;
    name_with_bar(&states->barred, states->plain.name);
    return add_state(pz_antiparticle(&species), states->suffixed,
                     has_barred_multiplet(pdg, &numbers) ? &states->barred : &states->plain, table,
                     err);
}

static pz_status check_shape(const pz_text_row *row, pz_error *err) {
    if (row->count <= CODES || row->count > CODES + PZ_MAX_MULTIPLET || !pz_smash_table_starts(row))
        return pz_fail(err, PZ_BAD_INPUT,
                       "expected a name, mass, width, parity (+ or -) and 1 to %d PDG codes, with "
                       "decimal points in the numbers",
                       PZ_MAX_MULTIPLET);
    const size_t length = strlen(row->field[NAME]);
    if (length == 0 || length > MAX_NAME_BYTES)
        return pz_fail(err, PZ_BAD_INPUT, "a name must have 1 to %d bytes", MAX_NAME_BYTES);
    return PZ_OK;
}

static bool share_a_charge(const pz_multiplet *a, const pz_multiplet *b,
                           const pz_particle_table *table) {
    for (int i = 0; i < a->count; i++)
        for (int k = 0; k < b->count; k++)
            if (pz_particles_find(table, a->codes[i])->charge ==
                pz_particles_find(table, b->codes[k])->charge)
                return true;
    return false;
}

/* Rows whose names agree but for the charge, such as "π⁰" and "π⁺", are one multiplet. */
static pz_status join_multiplet(const pz_multiplet *states, const pz_particle_table *table,
                                pz_multiplets *multiplets, pz_error *err) {
    if (states->count == 0)
        return PZ_OK;
    for (size_t i = 0; i < multiplets->count; i++) {
        pz_multiplet *known = &multiplets->items[i];
        if (strcmp(known->name, states->name) != 0 ||
            known->count + states->count > PZ_MAX_MULTIPLET || share_a_charge(known, states, table))
            continue;
        for (int k = 0; k < states->count; k++)
            known->codes[known->count++] = states->codes[k];
        return PZ_OK;
    }
    PZ_TRY(pz_grow(&multiplets->items, &multiplets->capacity, multiplets->count + 1,
                   sizeof *multiplets->items, err));
    multiplets->items[multiplets->count++] = *states;
    return PZ_OK;
}

static pz_status add_row(const pz_text_row *row, pz_particle_table *table,
                         pz_multiplets *multiplets, pz_error *err) {
    PZ_TRY(check_shape(row, err));
    row_states states = {.suffixed = row->count > CODES + 1};
    snprintf(states.plain.name, sizeof states.plain.name, "%s", row->field[NAME]);
    PZ_TRY(pz_row_real(row, MASS, "mass", &states.mass, err));
    PZ_TRY(pz_row_real(row, WIDTH, "width", &states.width, err));
    for (int k = CODES; k < row->count; k++) {
        int32_t pdg;
        PZ_TRY(pz_row_integer(row, k, "PDG code", &pdg, err));
        PZ_TRY(add_code(pdg, &states, table, err));
    }
    PZ_TRY(join_multiplet(&states.plain, table, multiplets, err));
    return join_multiplet(&states.barred, table, multiplets, err);
}

pz_status pz_smash_table_read(const pz_rows *rows, size_t first, pz_particle_table *table,
                              pz_multiplets *multiplets, pz_error *err) {
    for (const pz_text_row *row = rows->rows + first; row < rows->rows + rows->count; row++)
        PZ_TRY(pz_row_locate(rows, row, add_row(row, table, multiplets, err), err));
    return PZ_OK;
}
