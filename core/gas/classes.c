#include "core/gas/classes.h"

#include "core/base/memory.h"
#include "core/gas/coefficients.h"
#include "core/gas/lines.h"
#include "core/surface/cell.h"

#include <stdlib.h>
#include <string.h>

static pz_class class_of(const pz_species *species, int charges) {
    pz_class own = {.sign = pz_species_sign(species)};
    for (int a = 0; a < charges; a++)
        own.charges[a] = pz_species_charge(species, a);
    return own;
}

static size_t join_class(pz_classes *out, pz_class own) {
    for (size_t c = 1; c < out->class_count; c++) {
        pz_class *other = &out->classes[c];
        if (other->sign == own.sign && !memcmp(other->charges, own.charges, sizeof own.charges)) {
            other->threshold = fmin(other->threshold, own.threshold);
            return c;
        }
    }
    out->classes[out->class_count] = own;
    return out->class_count++;
}

/* A total order, so that sums do not depend on the C library's qsort. */
static int by_mass(const void *left, const void *right) {
    const pz_member *a = left, *b = right;
    if (a->mass != b->mass)
        return a->mass < b->mass ? -1 : 1;
    if (a->class_index != b->class_index)
        return a->class_index < b->class_index ? -1 : 1;
    if (a->mu != b->mu)
        return a->mu < b->mu ? -1 : 1;
    return (a->degeneracy > b->degeneracy) - (a->degeneracy < b->degeneracy);
}

static pz_status add_members(pz_classes *classes, const pz_gas *gas, const pz_species *species,
                             size_t index, pz_error *err) {
    const pz_mass_line line = pz_line_of(gas, species);
    const double mu = pz_species_mu(gas, species);
    classes->largest_mu = fmax(classes->largest_mu, fabs(mu));
    pz_mass_rule rule;
    pz_mass_rule_for(&line, &rule);
    PZ_TRY(pz_grow(&classes->members, &classes->member_capacity, classes->member_count + rule.count,
                   sizeof *classes->members, err));
    for (int i = 0; i < rule.count; i++)
        classes->members[classes->member_count++] =
            (pz_member){rule.mass[i], species->degeneracy * rule.weight[i], index, mu};
    return PZ_OK;
}

pz_status pz_classes_build(const pz_gas *gas, int charges, pz_classes *out, pz_error *err) {
    *out = (pz_classes){.classes = calloc(gas->count, sizeof *out->classes), .class_count = 1};
    if (!out->classes)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < gas->count; i++) {
        const pz_species *species = &gas->species[i];
        pz_class own = class_of(species, charges);
        own.threshold = pz_line_of(gas, species).low - pz_species_mu(gas, species);
        if (i == gas->lightest)
            out->classes[0] = own;
        PZ_TRY(add_members(out, gas, species, i == gas->lightest ? 0 : join_class(out, own), err));
    }
    qsort(out->members, out->member_count, sizeof *out->members, by_mass);
    return PZ_OK;
}

void pz_classes_release(pz_classes *classes) {
    free(classes->classes);
    free(classes->members);
}

typedef struct {
    const pz_gas *gas;
    int charges;
} classes_input;

static pz_status build_classes(const void *input, void *table, pz_error *err) {
    const classes_input *in = input;
    return pz_classes_build(in->gas, in->charges, table, err);
}

static void release_classes(void *table) {
    pz_classes_release(table);
}

static size_t classes_bytes(const void *table) {
    const pz_classes *classes = table;
    return classes->member_capacity * sizeof(pz_member) + classes->class_count * sizeof(pz_class);
}

pz_status pz_classes_hold(const pz_gas *gas, int charges, const pz_classes **out, pz_error *err) {
    static const pz_table_type type = {sizeof(pz_classes), build_classes, release_classes,
                                       classes_bytes};
    const pz_table_request request = {&type, &charges, sizeof charges,
                                      &(classes_input){gas, charges}};
    return pz_cache_hold(gas->cache, &request, out, err);
}

bool pz_classes_condense(const pz_classes *classes, const double mu[3]) {
    if (!pz_nonzero3(mu))
        return false;
    for (size_t c = 0; c < classes->class_count; c++) {
        const pz_class *class = &classes->classes[c];
        if (class->sign < 0 && pz_chemical_potential(class->charges, mu) >= class->threshold)
            return true;
    }
    return false;
}

bool pz_classes_condense_scaled(const pz_classes *classes, const double mu[3], double scale) {
    const double most_gained = fabs(scale - 1.0) * classes->largest_mu;
    if (most_gained == 0.0)
        return pz_classes_condense(classes, mu);
    /* Only members near their class's threshold can condense, and they are the light ones. */
    double heaviest = 0.0;
    for (const pz_class *c = classes->classes; c < classes->classes + classes->class_count; c++) {
        const double own = pz_chemical_potential(c->charges, mu);
        if (c->sign < 0 && own + most_gained >= c->threshold)
            heaviest = fmax(heaviest, own + scale * classes->largest_mu);
    }
    for (size_t i = 0; i < classes->member_count && classes->members[i].mass <= heaviest; i++) {
        const pz_member *member = &classes->members[i];
        const pz_class *c = &classes->classes[member->class_index];
        if (c->sign < 0 &&
            pz_chemical_potential(c->charges, mu) + scale * member->mu >= member->mass)
            return true;
    }
    return false;
}
