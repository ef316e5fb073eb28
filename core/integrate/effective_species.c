#include "core/integrate/effective_species.h"

#include "core/gas/mass_quadrature.h"

#include <stdlib.h>

enum { ORDER = 4, FEW_TERMS = 100000, FEW_MEMBERS = 1000 };

/* GeV. Light species are few and unlike each other, so they get rules of their own. */
static const double band_edges[] = {0.0, 0.3, 1.0, INFINITY};
enum { BANDS = 3 };

/* Each array has room for every member of the gas. */
typedef struct {
    pz_member *members;
    pz_weighted_mass *points;
} scratch_space;

static pz_species_constants constants_of(const pz_class *c, double mass, double mu) {
    return (pz_species_constants){
        (float)mass, (float)c->sign, {c->charges[0], c->charges[1], c->charges[2]}, (float)mu};
}

/* The members have one class and one mu_i, and are in the order of their masses. Returns the number
 * of effective species. */
static size_t replace(const pz_class *c, const pz_member *members, size_t count, double T,
                      pz_weighted_mass *points, pz_effective_species *out) {
    for (size_t i = 0; i < count; i++)
        points[i] = (pz_weighted_mass){
            members[i].mass, members[i].degeneracy * exp((members->mass - members[i].mass) / T)};
    pz_weighted_mass nodes[ORDER];
    const size_t size = pz_mass_quadrature(points, count, ORDER, nodes);
    for (size_t i = 0; i < size; i++)
        out[i] = (pz_effective_species){constants_of(c, nodes[i].mass, members->mu),
                                        nodes[i].weight * exp((nodes[i].mass - members->mass) / T)};
    return size;
}

static int by_mu_and_mass(const void *left, const void *right) {
    const pz_member *a = left, *b = right;
    const double order[] = {a->mu - b->mu, a->mass - b->mass, a->degeneracy - b->degeneracy};
    const double first = order[0] != 0.0 ? order[0] : order[1] != 0.0 ? order[1] : order[2];
    return (first > 0.0) - (first < 0.0);
}

/* Members with different mu_i have different fugacities, so they cannot share effective species. */
static size_t replace_by_mu(const pz_class *c, scratch_space scratch, size_t count, double T,
                            pz_effective_species *out) {
    pz_member *members = scratch.members;
    qsort(members, count, sizeof *members, by_mu_and_mass);
    size_t total = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && members[end].mu == members[first].mu)
            end++;
        total += replace(c, members + first, end - first, T, scratch.points, out + total);
    }
    return total;
}

/* `out` has room for every member. */
static size_t replace_classes(const pz_classes *classes, double T, scratch_space scratch,
                              pz_effective_species *out) {
    size_t total = 0;
    for (size_t c = 0; c < classes->class_count; c++)
        for (int band = 0; band < BANDS; band++) {
            size_t count = 0;
            for (size_t i = 0; i < classes->member_count; i++) {
                const pz_member *m = &classes->members[i];
                if (m->class_index == c && m->mass >= band_edges[band] &&
                    m->mass < band_edges[band + 1])
                    scratch.members[count++] = *m;
            }
            total += replace_by_mu(&classes->classes[c], scratch, count, T, out + total);
        }
    return total;
}

static size_t keep_species(const pz_classes *classes, pz_effective_species *out) {
    for (size_t i = 0; i < classes->member_count; i++) {
        const pz_member *m = &classes->members[i];
        out[i] = (pz_effective_species){
            constants_of(&classes->classes[m->class_index], m->mass, m->mu), m->degeneracy};
    }
    return classes->member_count;
}

/* The cells are weighted roughly by the energy that they emit. */
static double mean_temperature(const pz_surface *surface) {
    double sum = 0.0, weights = 0.0;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        const double square = cell->T * cell->T,
                     weight = fabs(pz_cell_volume(cell)) * square * square;
        sum += weight * cell->T;
        weights += weight;
    }
    return weights > 0.0 ? sum / weights : surface->T_max;
}

static pz_status replace_or_keep(const pz_surface *surface, const pz_classes *classes,
                                 pz_effective_species **out, size_t *count, pz_error *err) {
    const scratch_space scratch = {calloc(classes->member_count, sizeof(pz_member)),
                                   calloc(classes->member_count, sizeof(pz_weighted_mass))};
    *out = calloc(classes->member_count, sizeof **out);
    const bool allocated = scratch.members && scratch.points && *out;
    /* The nodes of resonance lines are many even on a small surface. */
    const bool few =
        surface->count * classes->member_count <= FEW_TERMS && classes->member_count <= FEW_MEMBERS;
    if (allocated)
        *count = few ? keep_species(classes, *out)
                     : replace_classes(classes, mean_temperature(surface), scratch, *out);
    free(scratch.members);
    free(scratch.points);
    return allocated ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_effective_species_of(const pz_surface *surface, const pz_gas *gas, int charges,
                                  pz_effective_species **out, size_t *count, pz_error *err) {
    *out = NULL;
    *count = 0;
    pz_classes classes;
    pz_status status = pz_classes_build(gas, charges, &classes, err);
    if (status == PZ_OK)
        status = replace_or_keep(surface, &classes, out, count, err);
    pz_classes_release(&classes);
    return status;
}

pz_status pz_effective_species_emitted(const pz_surface *surface, const pz_gas *gas,
                                       const pz_settings *settings, pz_effective_species **out,
                                       size_t *count, pz_error *err) {
    pz_gas *part;
    PZ_TRY(pz_gas_part(gas, &settings->species, &part, err));
    const pz_status status = pz_effective_species_of(surface, part, 3, out, count, err);
    pz_gas_free(part);
    return status;
}

/* True if net charges cancel whenever no distribution depends on them. */
static bool is_symmetric(const pz_gas *gas) {
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++) {
        const pz_species *anti = pz_gas_find(gas, -s->pdg);
        const bool mirrored = anti && anti->mass == s->mass && anti->degeneracy == s->degeneracy &&
                              pz_species_mu(gas, anti) == pz_species_mu(gas, s);
        for (int a = 0; a < 3; a++)
            if (pz_species_charge(s, a) != (mirrored ? -pz_species_charge(anti, a) : 0))
                return false;
    }
    return true;
}

pz_status pz_effective_species_whole(const pz_surface *surface, const pz_gas *gas,
                                     const pz_medium *medium, pz_effective_species **out,
                                     size_t *count, pz_error *err) {
    const int charges = medium->charged || !is_symmetric(gas) ? 3 : 0;
    return pz_effective_species_of(surface, gas, charges, out, count, err);
}
