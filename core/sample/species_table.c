#include "core/sample/species_table.h"

#include "core/base/memory.h"
#include "core/gas/lines.h"

#include <stdlib.h>

static pz_status append(pz_species_table *species_table, const pz_mass_slice *slice,
                        pz_error *err) {
    PZ_TRY(pz_grow(&species_table->slices, &species_table->capacity, species_table->count + 1,
                   sizeof *slice, err));
    species_table->slices[species_table->count++] = *slice;
    return PZ_OK;
}

/* Slices are narrow near the pole, where the line changes fast, and at low masses, where the
 * thermal weight puts most hadrons. A wider slice has a looser bound, but causes no bias. */
static pz_status append_slices(pz_species_table *species_table, pz_mass_slice whole,
                               const pz_mass_line *line, pz_error *err) {
    species_table->broad = true;
    whole.label.mass = 0.0;
    for (double from = line->low; from < line->high;) {
        const double thermal = 0.08 + 0.1 * (from - line->low) + fmax(from - line->pole - 0.1, 0.0);
        const double step = fmin(0.5 * hypot(from - line->pole, 1.5 * line->half_width), thermal);
        const double to = fmin(from + step, line->high);
        pz_mass_slice part = whole;
        part.species.mass = (float)from;
        part.mass_span = (float)(to - from);
        part.states *= line->peak * (to - from);
        part.detuning = (float)pz_line_detuning(line, from);
        part.detuning_span = (float)((to - from) / line->half_width);
        part.growth = (float)line->growth;
        part.line_bound = (float)pz_line_bound(line, from, to);
        PZ_TRY(append(species_table, &part, err));
        from = to;
    }
    return PZ_OK;
}

static pz_status append_species(pz_species_table *species_table, const pz_gas *gas, uint32_t index,
                                pz_error *err) {
    const pz_species *species = &gas->species[index];
    const pz_mass_line line = pz_line_of(gas, species);
    const pz_mass_slice whole = {.species = pz_constants_of(gas, species),
                                 .line_bound = 1.0F,
                                 .states = species->degeneracy,
                                 .label = {species->mass, species->pdg, species->charge, index}};
    return line.low < line.high ? append_slices(species_table, whole, &line, err)
                                : append(species_table, &whole, err);
}

static int compare(double a, double b) {
    return (a > b) - (a < b);
}

/* Neighbours of equal mass share the work of bounding their density. */
static int by_mass(const void *left, const void *right) {
    const pz_mass_slice *a = left, *b = right;
    const int order = compare(a->species.mass, b->species.mass);
    return order ? order : compare(a->label.index, b->label.index);
}

static int by_charges(const void *left, const void *right) {
    const pz_mass_slice *first = left, *second = right;
    const pz_vec3 a = first->species.charges, b = second->species.charges;
    const int order = 8 * compare(a.x, b.x) + 4 * compare(a.y, b.y) + 2 * compare(a.z, b.z) +
                      compare(first->label.index, second->label.index);
    return order ? order : by_mass(left, right);
}

static pz_status pack(pz_species_table *species_table, bool by_class, pz_error *err) {
    species_table->rows = calloc(species_table->count + 1, sizeof *species_table->rows);
    species_table->labels = calloc(species_table->count + 1, sizeof *species_table->labels);
    if (!species_table->slices || !species_table->rows || !species_table->labels)
        return pz_out_of_memory(err);
    qsort(species_table->slices, species_table->count, sizeof *species_table->slices,
          by_class ? by_charges : by_mass);
    for (size_t s = 0; s < species_table->count; s++) {
        const pz_mass_slice *slice = &species_table->slices[s];
        float *row = species_table->rows[s];
        row[PZ_SLICE_MASS] = slice->species.mass;
        row[PZ_SLICE_SIGN] = slice->species.sign;
        memcpy(row + PZ_SLICE_CHARGES, &slice->species.charges, sizeof slice->species.charges);
        row[PZ_SLICE_MASS_SPAN] = slice->mass_span;
        row[PZ_SLICE_DETUNING] = slice->detuning;
        row[PZ_SLICE_DETUNING_SPAN] = slice->detuning_span;
        species_table->labels[s] = slice->label;
    }
    return PZ_OK;
}

static pz_status list_growths(pz_species_table *species_table, pz_error *err) {
    species_table->growths = calloc(species_table->count + 1, sizeof *species_table->growths);
    if (!species_table->growths)
        return pz_out_of_memory(err);
    for (size_t s = 0; s < species_table->count; s++)
        species_table->growths[s] = species_table->slices[s].growth;
    return PZ_OK;
}

typedef struct {
    const pz_gas *gas;
    uint32_t *chosen;
    size_t count;
    bool by_class;
} table_input;

static pz_status list_mu(pz_species_table *species_table, pz_error *err) {
    species_table->mu = calloc(species_table->count + 1, sizeof *species_table->mu);
    for (size_t s = 0; species_table->mu && s < species_table->count; s++)
        species_table->mu[s] = species_table->slices[s].species.mu;
    return species_table->mu ? PZ_OK : pz_out_of_memory(err);
}

static pz_status build_table(const void *input, void *table, pz_error *err) {
    const table_input *in = input;
    for (size_t i = 0; i < in->count; i++)
        PZ_TRY(append_species(table, in->gas, in->chosen[i], err));
    PZ_TRY(pack(table, in->by_class, err));
    if (in->gas->mu)
        PZ_TRY(list_mu(table, err));
    return in->gas->line_shape == PZ_LINE_FRZOUT ? list_growths(table, err) : PZ_OK;
}

static void release_table(void *table) {
    pz_species_table *species_table = table;
    free(species_table->slices);
    free(species_table->rows);
    free(species_table->mu);
    free(species_table->labels);
    free(species_table->growths);
}

static size_t table_bytes(const void *table) {
    const pz_species_table *t = table;
    return t->capacity * (sizeof *t->slices + sizeof *t->rows + sizeof *t->labels);
}

pz_status pz_species_table_build(const pz_gas *gas, const pz_settings *settings,
                                 pz_species_table *species_table, pz_error *err) {
    /* There is one type for each order of the slices, so the list of species is the whole key. */
    static const pz_table_type types[2] = {
        {sizeof(pz_species_table), build_table, release_table, table_bytes},
        {sizeof(pz_species_table), build_table, release_table, table_bytes}};
    table_input in = {.gas = gas, .by_class = settings->conserve != PZ_CONSERVE_NONE};
    PZ_TRY(pz_gas_select(gas, &settings->species, &in.chosen, &in.count, err));
    const pz_table_request request = {&types[in.by_class], in.chosen, in.count * sizeof *in.chosen,
                                      &in};
    const pz_species_table *held;
    const pz_status status = pz_cache_hold(gas->cache, &request, &held, err);
    free(in.chosen);
    PZ_TRY(status);
    *species_table = *held;
    species_table->held = held;
    return PZ_OK;
}

void pz_species_table_release(pz_species_table *species_table) {
    pz_cache_drop(species_table->held);
}

double pz_species_table_baryon_lightness(const pz_species_table *species_table) {
    double largest = 0.0;
    for (size_t s = 0; s < species_table->count; s++)
        largest = fmax(largest, fabsf(species_table->slices[s].species.charges.x) /
                                    species_table->slices[s].species.mass);
    return largest;
}
