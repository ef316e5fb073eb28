#include "core/sample/menu.h"

#include "core/base/memory.h"
#include "core/gas/lines.h"

#include <stdlib.h>

static pz_status append(pz_menu *menu, const pz_entry *entry, pz_error *err) {
    PZ_TRY(pz_grow(&menu->entries, &menu->capacity, menu->count + 1, sizeof *entry, err));
    menu->entries[menu->count++] = *entry;
    return PZ_OK;
}

/* Slices are narrow where the line or the thermal weight changes and many hadrons lie. */
static pz_status append_slices(pz_menu *menu, pz_entry whole, const pz_mass_line *line,
                               pz_error *err) {
    menu->broad = true;
    whole.label.mass = 0.0;
    for (double from = line->low; from < line->high;) {
        const double thermal = 0.08 + 0.1 * (from - line->low) + fmax(from - line->pole - 0.1, 0.0);
        const double step = fmin(0.5 * hypot(from - line->pole, 1.5 * line->half_width), thermal);
        const double to = fmin(from + step, line->high);
        pz_entry slice = whole;
        slice.kind.mass = (float)from;
        slice.mass_span = (float)(to - from);
        slice.states *= line->peak * (to - from);
        slice.detuning = (float)pz_line_detuning(line, from);
        slice.detuning_span = (float)((to - from) / line->half_width);
        PZ_TRY(append(menu, &slice, err));
        from = to;
    }
    return PZ_OK;
}

static pz_status append_species(pz_menu *menu, const pz_gas *gas, uint32_t index, pz_error *err) {
    const pz_species *species = &gas->species[index];
    const pz_mass_line line = pz_line_of(gas, species);
    const pz_entry whole = {.kind = pz_kind_of(species),
                            .states = species->degeneracy,
                            .label = {species->mass, species->pdg, species->charge, index}};
    return line.low < line.high ? append_slices(menu, whole, &line, err)
                                : append(menu, &whole, err);
}

static int compare(double a, double b) {
    return (a > b) - (a < b);
}

/* Neighbours of equal mass share the work of bounding their density. */
static int by_mass(const void *left, const void *right) {
    const pz_entry *a = left, *b = right;
    const int order = compare(a->kind.mass, b->kind.mass);
    return order ? order : compare(a->label.index, b->label.index);
}

static int by_charges(const void *left, const void *right) {
    const pz_vec3 a = ((const pz_entry *)left)->kind.charges,
                  b = ((const pz_entry *)right)->kind.charges;
    const int order = 4 * compare(a.x, b.x) + 2 * compare(a.y, b.y) + compare(a.z, b.z);
    return order ? order : by_mass(left, right);
}

static pz_status pack(pz_menu *menu, bool by_class, pz_error *err) {
    menu->kinds = calloc(menu->count + 1, sizeof *menu->kinds);
    menu->labels = calloc(menu->count + 1, sizeof *menu->labels);
    if (!menu->entries || !menu->kinds || !menu->labels)
        return pz_out_of_memory(err);
    qsort(menu->entries, menu->count, sizeof *menu->entries, by_class ? by_charges : by_mass);
    for (size_t s = 0; s < menu->count; s++) {
        const pz_entry *entry = &menu->entries[s];
        float *row = menu->kinds[s];
        row[PZ_KIND_MASS] = entry->kind.mass;
        row[PZ_KIND_SIGN] = entry->kind.sign;
        memcpy(row + PZ_KIND_CHARGES, &entry->kind.charges, sizeof entry->kind.charges);
        row[PZ_KIND_MASS_SPAN] = entry->mass_span;
        row[PZ_KIND_DETUNING] = entry->detuning;
        row[PZ_KIND_DETUNING_SPAN] = entry->detuning_span;
        menu->labels[s] = entry->label;
    }
    return PZ_OK;
}

pz_status pz_menu_build(const pz_gas *gas, const pz_settings *settings, pz_menu *menu,
                        pz_error *err) {
    uint32_t *chosen;
    size_t count;
    pz_status status = pz_gas_select(gas, &settings->species, &chosen, &count, err);
    for (size_t i = 0; status == PZ_OK && i < count; i++)
        status = append_species(menu, gas, chosen[i], err);
    free(chosen);
    PZ_TRY(status);
    return pack(menu, settings->conserve == PZ_CONSERVE_CHARGES, err);
}

void pz_menu_release(pz_menu *menu) {
    free(menu->entries);
    free(menu->kinds);
    free(menu->labels);
}

double pz_menu_baryon_lightness(const pz_menu *menu) {
    double largest = 0.0;
    for (size_t s = 0; s < menu->count; s++)
        largest =
            fmax(largest, fabsf(menu->entries[s].kind.charges.x) / menu->entries[s].kind.mass);
    return largest;
}
