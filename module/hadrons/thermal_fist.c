#include "module/hadrons/thermal_fist.h"

#include "config/text/fields.h"
#include "core/gas/gas.h"
#include "module/hadrons/entries.h"

#include <math.h>
#include <stdlib.h>

/* The threshold is not used, since the decay channels give a resonance its lowest mass. */
enum {
    CODE,
    NAME,
    STABLE,
    MASS,
    DEGENERACY,
    STATISTICS, /* -1 for Bose, +1 for Fermi, 0 for Boltzmann */
    BARYON,
    CHARGE,
    STRANGENESS,
    CHARM,
    STRANGE_QUARKS,
    CHARM_QUARKS,
    WIDTH,
    THRESHOLD
};

typedef struct {
    pz_species species;
    pz_particle_traits traits;
    int32_t statistics;
    bool implies_antiparticle;
} entry;

bool pz_is_thermal_fist_row(const pz_text_row *row) {
    int32_t flag;
    return row->count >= PZ_THERMAL_FIST_FIELDS && pz_parse_int32(row->field[STABLE], &flag) &&
           (flag == 0 || flag == 1);
}

pz_status pz_thermal_fist_code(const pz_text_row *row, int index, const char *what, int32_t *pdg,
                               pz_error *err) {
    double value;
    if (!pz_parse_real(row->field[index], &value) || value != floor(value) ||
        !(fabs(value) >= 1e11 && fabs(value) < 1.1e11))
        return pz_row_integer(row, index, what, pdg, err);
    const int64_t code = (int64_t)fabs(value), level = code % 100;
    const int64_t shortened = code / 100 + level % 10 + level / 10 * 100000000;
    *pdg = (int32_t)(value < 0.0 ? -shortened : shortened);
    return PZ_OK;
}

static pz_status parse_entry(const pz_text_row *row, entry *out, pz_error *err) {
    if (row->count < PZ_THERMAL_FIST_FIELDS) /* Thermal-FIST passes over further fields. */
        return pz_fail(err, PZ_BAD_INPUT,
                       "a species of Thermal-FIST's list has %d fields, this row %d",
                       PZ_THERMAL_FIST_FIELDS, row->count);
    if (!pz_is_thermal_fist_row(row))
        return pz_fail(err, PZ_BAD_INPUT, "the flag for stability is \"%.40s\", must be 0 or 1",
                       row->field[STABLE]);
    *out = (entry){0};
    pz_species *species = &out->species;
    int32_t stable, charm;
    double charm_quarks;
    pz_species_name(species, row->field[NAME], "");
    PZ_TRY(pz_thermal_fist_code(row, CODE, "PDG code", &species->pdg, err));
    PZ_TRY(pz_row_integer(row, STABLE, "flag for stability", &stable, err));
    PZ_TRY(pz_row_real(row, MASS, "mass", &species->mass, err));
    PZ_TRY(pz_row_integer(row, DEGENERACY, "degeneracy", &species->degeneracy, err));
    PZ_TRY(pz_row_integer(row, STATISTICS, "statistics", &out->statistics, err));
    if (out->statistics < -1 || out->statistics > 1)
        return pz_fail(err, PZ_BAD_INPUT, "the column of statistics has %d, must be -1, 0 or 1",
                       out->statistics);
    PZ_TRY(pz_row_integer(row, BARYON, "baryon number", &species->baryon, err));
    PZ_TRY(pz_row_integer(row, CHARGE, "charge", &species->charge, err));
    PZ_TRY(pz_row_integer(row, STRANGENESS, "strangeness", &species->strangeness, err));
    PZ_TRY(pz_row_integer(row, CHARM, "charm", &charm, err));
    PZ_TRY(pz_row_real(row, CHARM_QUARKS, "charm content", &charm_quarks, err));
    PZ_TRY(pz_row_real(row, WIDTH, "width", &species->width, err));
    out->traits = (pz_particle_traits){.stability = stable ? PZ_MARKED_STABLE : PZ_MARKED_UNSTABLE,
                                       .product_only = species->degeneracy == 0,
                                       .heavy_flavour = charm != 0 || charm_quarks != 0.0};
    if (out->traits.product_only)
        species->degeneracy = 1; /* No decay asks for it, but it must be valid. */
    out->implies_antiparticle =
        species->baryon != 0 || species->charge != 0 || species->strangeness != 0 || charm != 0;
    return PZ_OK;
}

/* Collects the codes that have rows, so that an antiparticle with its own is not also implied. */
static pz_status collect_codes(const pz_rows *rows, size_t first, size_t end,
                               pz_particle_table *listed, pz_error *err) {
    for (const pz_text_row *row = rows->rows + first; row < rows->rows + end; row++) {
        entry e;
        PZ_TRY(pz_row_locate(rows, row, parse_entry(row, &e, err), err));
        PZ_TRY(pz_row_locate(rows, row, pz_particles_add(listed, &e.species, err), err));
    }
    return PZ_OK;
}

static pz_status add_entry(const entry *e, const pz_particle_table *listed,
                           pz_particle_table *table, pz_error *err) {
    PZ_TRY(pz_add_checked(table, &e->species, e->traits, err));
    if (!e->implies_antiparticle || pz_particles_find(listed, -e->species.pdg))
        return PZ_OK;
    const pz_species anti = pz_antiparticle(&e->species);
    return pz_add_checked(table, &anti, e->traits, err);
}

static pz_status add_entries(const pz_rows *rows, size_t first, size_t end,
                             const pz_particle_table *listed, const pz_listener *listener,
                             pz_particle_table *table, pz_error *err) {
    pz_oddity other_statistics = {0}, shortened = {0};
    for (const pz_text_row *row = rows->rows + first; row < rows->rows + end; row++) {
        entry e;
        PZ_TRY(parse_entry(row, &e, err));
        PZ_TRY(pz_row_locate(rows, row, add_entry(&e, listed, table, err), err));
        if (pz_is_hadron(&e.species) && !e.traits.product_only &&
            e.statistics != pz_species_sign(&e.species))
            pz_oddity_add(&other_statistics, row->line, e.species.pdg);
        if (!pz_field_is_integer(row, CODE))
            pz_oddity_add(&shortened, row->line, e.species.pdg);
    }
    pz_warn_of_statistics(&other_statistics, rows->name, listener);
    if (shortened.count > 0)
        pz_notify(listener, PZ_NOTE,
                  "%s:%zu: the codes of %zu excited nuclei are shortened to ten digits, this one "
                  "to %d",
                  rows->name, shortened.line, shortened.count, shortened.pdg);
    return PZ_OK;
}

pz_status pz_thermal_fist_list_read(const pz_rows *rows, size_t first, const pz_listener *listener,
                                    pz_particle_table *table, pz_error *err) {
    const size_t end = pz_rows_end_before_prose(rows, first, listener);
    pz_particle_table *listed;
    PZ_TRY(pz_particles_create(&listed, err));
    pz_status status = collect_codes(rows, first, end, listed, err);
    if (status == PZ_OK)
        status = add_entries(rows, first, end, listed, listener, table, err);
    pz_particles_free(listed);
    return status;
}
