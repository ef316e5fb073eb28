#include "module/hadrons/smash.h"

#include "core/base/memory.h"
#include "core/gas/gas.h"
#include "module/hadrons/codes.h"
#include "module/hadrons/entries.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAME, MASS, WIDTH, PARITY, CODES };
enum { MAX_NAME_BYTES = 23 }; /* leaves room for a bar and a charge */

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
    const bool neutrino = !pz_is_hadron(pdg) && numbers->charge == 0;
    return numbers->has_antiparticle &&
           (numbers->baryon != 0 || numbers->strangeness != 0 || numbers->charm != 0 || neutrino);
}

static void name_with_bar(pz_multiplet *barred, const char *name) {
    int first = 1;
    while ((name[first] & 0xC0) == 0x80) /* inside a UTF-8 character */
        first++;
    snprintf(barred->name, sizeof barred->name, "%.*s%s%.*s", first > 4 ? 4 : first, name, BAR,
             MAX_NAME_BYTES, name + first);
}

/* A row's multiplet, and that of its antiparticles if it has one. */
typedef struct {
    pz_multiplet plain, barred;
    double mass, width;
    bool suffixed; /* the names of its states carry their charge */
} row_states;

static pz_status add_state(pz_species species, bool suffixed, pz_multiplet *multiplet,
                           pz_particle_table *table, pz_error *err) {
    pz_species_name(&species, multiplet->name, suffixed ? charge_suffix(species.charge) : "");
    PZ_TRY(pz_add_checked(table, &species, err));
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
    PZ_TRY(pz_grow(&multiplets->items, &multiplets->capacity, multiplets->count + 2,
                   sizeof *multiplets->items, err));
    multiplets->items[multiplets->count++] = states.plain;
    if (states.barred.count > 0)
        multiplets->items[multiplets->count++] = states.barred;
    return PZ_OK;
}

pz_status pz_smash_table_read(const pz_rows *rows, size_t first, pz_particle_table *table,
                              pz_multiplets *multiplets, pz_error *err) {
    for (const pz_text_row *row = rows->rows + first; row < rows->rows + rows->count; row++)
        PZ_TRY(pz_row_locate(rows, row, add_row(row, table, multiplets, err), err));
    return PZ_OK;
}
