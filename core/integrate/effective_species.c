#include "core/integrate/effective_species.h"

#include <stdlib.h>

enum { ORDER = 4, FEW_TERMS = 100000, FEW_MEMBERS = 1000 };

/* GeV. Light species are few and unlike each other, so they get rules of their own. */
static const double band_edges[] = {0.0, 0.3, 1.0, INFINITY};
enum { BANDS = 3 };

/* Monic orthogonal polynomials: p[k + 1] = (x - centre[k]) p[k] - (norm[k] / norm[k - 1]) p[k - 1].
 */
typedef struct {
    int order;
    double centre[ORDER], norm[ORDER];
} recurrence;

/* Fills p[0] ... p[order], and returns how many roots of the last lie above x: a Sturm sequence. */
static int evaluate(const recurrence *r, double x, double p[ORDER + 1]) {
    int above = 0;
    p[0] = 1.0;
    for (int k = 0; k < r->order; k++) {
        p[k + 1] = (x - r->centre[k]) * p[k] - (k ? r->norm[k] / r->norm[k - 1] * p[k - 1] : 0.0);
        above += (p[k + 1] < 0.0) != (p[k] < 0.0);
    }
    return above;
}

/* Stieltjes' procedure. It ends early if there are fewer different masses than nodes. */
static recurrence recurrence_of(const pz_member *members, size_t count, double T) {
    recurrence r = {0};
    for (; r.order < ORDER; r.order++) {
        double norm = 0.0, moment = 0.0, p[ORDER + 1];
        for (const pz_member *m = members; m < members + count; m++) {
            evaluate(&r, m->mass, p);
            const double weight =
                m->degeneracy * exp((members->mass - m->mass) / T) * p[r.order] * p[r.order];
            norm += weight;
            moment += weight * m->mass;
        }
        if (!(norm > (r.order ? 1e-10 * r.norm[r.order - 1] : 0.0)))
            break;
        r.norm[r.order] = norm;
        r.centre[r.order] = moment / norm;
    }
    return r;
}

static pz_species_constants constants_of(const pz_class *c, double mass, double mu) {
    return (pz_species_constants){
        (float)mass, (float)c->sign, {c->charges[0], c->charges[1], c->charges[2]}, (float)mu};
}

/* The members have one class and one mu_i, and are in the order of their masses. Returns the number
 * of effective species. */
static size_t replace(const pz_class *c, const pz_member *members, size_t count, double T,
                      pz_effective_species *out) {
    const recurrence r = recurrence_of(members, count, T);
    for (int i = 0; i < r.order; i++) {
        double low = members[0].mass, high = members[count - 1].mass, p[ORDER + 1], sum = 0.0;
        for (int step = 0; step < 48; step++) {
            const double middle = 0.5 * (low + high);
            *(evaluate(&r, middle, p) > i ? &low : &high) = middle;
        }
        for (int k = 0; k < r.order; k++)
            sum += p[k] * p[k] / r.norm[k];
        out[i] = (pz_effective_species){constants_of(c, low, members->mu),
                                        exp((low - members->mass) / T) / sum};
    }
    return (size_t)r.order;
}

static int by_mu_and_mass(const void *left, const void *right) {
    const pz_member *a = left, *b = right;
    const double order[] = {a->mu - b->mu, a->mass - b->mass, a->degeneracy - b->degeneracy};
    const double first = order[0] != 0.0 ? order[0] : order[1] != 0.0 ? order[1] : order[2];
    return (first > 0.0) - (first < 0.0);
}

/* Members with different mu_i have different fugacities, so they cannot share effective species. */
static size_t replace_by_mu(const pz_class *c, pz_member *members, size_t count, double T,
                            pz_effective_species *out) {
    qsort(members, count, sizeof *members, by_mu_and_mass);
    size_t total = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && members[end].mu == members[first].mu)
            end++;
        total += replace(c, members + first, end - first, T, out + total);
    }
    return total;
}

/* `out` and `scratch` have room for every member. */
static size_t replace_classes(const pz_classes *classes, double T, pz_member *scratch,
                              pz_effective_species *out) {
    size_t total = 0;
    for (size_t c = 0; c < classes->class_count; c++)
        for (int band = 0; band < BANDS; band++) {
            size_t count = 0;
            for (size_t i = 0; i < classes->member_count; i++) {
                const pz_member *m = &classes->members[i];
                if (m->class_index == c && m->mass >= band_edges[band] &&
                    m->mass < band_edges[band + 1])
                    scratch[count++] = *m;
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
    pz_member *scratch = calloc(classes->member_count, sizeof *scratch);
    *out = calloc(classes->member_count, sizeof **out);
    const bool allocated = scratch && *out;
    /* The nodes of resonance lines are many even on a small surface. */
    const bool few =
        surface->count * classes->member_count <= FEW_TERMS && classes->member_count <= FEW_MEMBERS;
    if (allocated)
        *count = few ? keep_species(classes, *out)
                     : replace_classes(classes, mean_temperature(surface), scratch, *out);
    free(scratch);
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
