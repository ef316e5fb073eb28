#include "core/deltaf/matching/mass_nodes.h"

#include "core/base/error.h"
#include "core/gas/mass_quadrature.h"
#include "core/gas/thermal.h"

#include <stdlib.h>
#include <string.h>

static void release(void *table) {
    pz_mass_nodes *gas = table;
    free(gas->classes);
    free(gas->nodes);
}

static size_t extra_bytes(const void *table) {
    const pz_mass_nodes *gas = table;
    return gas->class_count * sizeof *gas->classes + gas->node_count * sizeof *gas->nodes;
}

static pz_status allocate(pz_mass_nodes *gas, size_t classes, size_t nodes, pz_error *err) {
    gas->classes = calloc(classes, sizeof *gas->classes);
    gas->nodes = calloc(nodes, sizeof *gas->nodes);
    return gas->classes && gas->nodes ? PZ_OK : pz_out_of_memory(err);
}

static bool belongs_to(const pz_class *own, const pz_node_class *class, int charges) {
    return own->sign == class->sign &&
           !memcmp(own->charges, class->charges, charges * sizeof *own->charges);
}

/* Appends the class of all members that are like `first`, which is the lightest of them. */
static void add_class(const pz_classes *classes, const pz_member *first, int charges,
                      pz_mass_nodes *gas) {
    const pz_class *like = &classes->classes[first->class_index];
    pz_node_class *added = &gas->classes[gas->class_count++];
    *added =
        (pz_node_class){.sign = like->sign, .mass = (float)first->mass, .first = gas->node_count};
    memcpy(added->charges, like->charges, charges * sizeof *like->charges);
    for (const pz_member *m = first; m < classes->members + classes->member_count; m++) {
        if (!belongs_to(&classes->classes[m->class_index], added, charges))
            continue;
        const pz_mass_node node = {.mass = (float)m->mass, .mu = (float)m->mu};
        const pz_mass_node *end = gas->nodes + gas->node_count;
        if (m == first || end[-1].mass != node.mass || end[-1].mu != node.mu)
            gas->nodes[gas->node_count++] = node;
        gas->nodes[gas->node_count - 1].weight +=
            (float)(PZ_PHASE_SPACE / (4.0 * M_PI) * m->degeneracy * m->mass * m->mass * m->mass);
    }
    added->end = gas->node_count;
}

typedef struct {
    const pz_classes *classes;
    int charges;
} all_input;

static pz_status build_all(const void *input, void *table, pz_error *err) {
    const all_input *in = input;
    const pz_classes *classes = in->classes;
    pz_mass_nodes *gas = table;
    PZ_TRY(allocate(gas, classes->class_count, classes->member_count, err));
    gas->largest_mu = classes->largest_mu;
    for (const pz_member *m = classes->members; m < classes->members + classes->member_count; m++) {
        size_t c = 0;
        while (c < gas->class_count &&
               !belongs_to(&classes->classes[m->class_index], &gas->classes[c], in->charges))
            c++;
        if (c == gas->class_count)
            add_class(classes, m, in->charges, gas);
    }
    return PZ_OK;
}

pz_status pz_all_masses_hold(pz_cache *cache, const pz_classes *classes, int charges,
                             const pz_mass_nodes **out, pz_error *err) {
    static const pz_table_type type = {sizeof(pz_mass_nodes), build_all, release, extra_bytes};
    const pz_table_request request = {&type, &charges, sizeof charges,
                                      &(all_input){classes, charges}};
    return pz_cache_hold(cache, &request, out, err);
}

enum { LEVELS_PER_OCTAVE = 4 };
static const double LOWEST_RATE = 0.125; /* 1/GeV */

int pz_mass_level(double rate) {
    const double position = LEVELS_PER_OCTAVE * log2(rate / LOWEST_RATE) + 0.5;
    return position >= 0.0 && position < PZ_MASS_LEVELS ? (int)position : -1;
}

/* A rule may miss the sum over its class by this share. */
static const double TOLERANCE = 1.5e-6;

/* The class that is being reduced. */
typedef struct {
    double rate, lightest, fugacity; /* the last is the largest exp(-X) that is provided for */
    double total;                    /* of the members' shares */
} reduction;

/* This is roughly the integral of exp(-X) over u, and turns a weight into a share of the density.
 */
static double density_per_weight(const reduction *r, double mass) {
    const double z = r->rate * mass;
    return pow(z + 1.25, 1.5) / (z * z * z) * exp(r->rate * (r->lightest - mass));
}

/* A rule is tried on these multiples of the density: the energy at the least and the greatest rate
 * of the level, and the first correction for quantum statistics. */
enum { TRIALS = 3 };

static void add_trials(const reduction *r, const pz_weighted_mass *points, size_t count,
                       double sign, double sums[TRIALS]) {
    for (const pz_weighted_mass *p = points; p < points + count; p++) {
        const double excess = r->rate * (p->mass - r->lightest), tilt = exp(0.1 * excess);
        const double energy = sign * p->weight * (3.0 + r->rate * p->mass) / 6.0;
        sums[0] += energy * tilt;
        sums[1] += energy / tilt;
        sums[2] += sign * p->weight * 0.1 * r->fugacity * exp(-excess);
    }
}

static void append(const reduction *r, const pz_weighted_mass *points, size_t count,
                   pz_mass_nodes *gas) {
    for (const pz_weighted_mass *p = points; p < points + count; p++)
        gas->nodes[gas->node_count++] = (pz_mass_node){
            (float)p->mass, (float)(p->weight / density_per_weight(r, p->mass)), 0.0F};
}

/* Appends the shortest rule that passes the trials, or returns false if none does. */
static bool try_rules(const reduction *r, const pz_weighted_mass *points, size_t count,
                      pz_mass_nodes *gas) {
    double exact[TRIALS] = {0};
    add_trials(r, points, count, 1.0, exact);
    for (int order = 1; order <= PZ_MAX_MASS_ORDER; order++) {
        if (count <= (size_t)order) {
            append(r, points, count, gas);
            return true;
        }
        pz_weighted_mass rule[PZ_MAX_MASS_ORDER];
        const size_t size = pz_mass_quadrature(points, count, order, rule);
        double error[TRIALS] = {exact[0], exact[1], exact[2]};
        add_trials(r, rule, size, -1.0, error);
        if (fabs(error[0]) + fabs(error[1]) + fabs(error[2]) <= TOLERANCE * r->total) {
            append(r, rule, size, gas);
            return true;
        }
    }
    return false;
}

/* Where no rule passes, the lighter masses get one of their own. */
static void reduce(const reduction *r, const pz_weighted_mass *points, size_t count,
                   pz_mass_nodes *gas) {
    for (size_t first = 0, end; first < count; first = end) {
        end = count;
        while (!try_rules(r, points + first, end - first, gas)) {
            const double cut =
                points[first].mass + 0.3 * (points[end - 1].mass - points[first].mass);
            while (points[end - 1].mass > cut)
                end--;
        }
    }
}

static void reduce_class(const pz_mass_nodes *all, const pz_node_class *class, double rate,
                         pz_weighted_mass *points, pz_mass_nodes *gas) {
    const int *q = class->charges;
    reduction r = {.rate = rate, .lightest = class->mass};
    r.fugacity = (q[0] || q[1] || q[2] ? 0.2 : 0.0) + 2.0 * exp(-0.9 * rate * r.lightest);
    size_t count = 0;
    for (const pz_mass_node *n = all->nodes + class->first; n < all->nodes + class->end; n++) {
        if (count > 0 && rate * (n->mass - r.lightest) > 60.0) /* these never count */
            break;
        points[count] = (pz_weighted_mass){n->mass, n->weight * density_per_weight(&r, n->mass)};
        r.total += points[count++].weight;
    }
    pz_node_class *reduced = &gas->classes[gas->class_count++];
    *reduced = *class;
    reduced->first = gas->node_count;
    reduce(&r, points, count, gas);
    reduced->end = gas->node_count;
    reduced->least_X = -log(fmin(r.fugacity, 1.0) + 1e-300);
}

typedef struct {
    const pz_mass_nodes *all;
    int level;
} few_input;

static pz_status build_few(const void *input, void *table, pz_error *err) {
    const few_input *in = input;
    const pz_mass_nodes *all = in->all;
    pz_mass_nodes *gas = table;
    PZ_TRY(allocate(gas, all->class_count, all->node_count, err));
    pz_weighted_mass *points = calloc(all->node_count, sizeof *points);
    if (!points)
        return pz_out_of_memory(err);
    const double rate = LOWEST_RATE * exp2((double)in->level / LEVELS_PER_OCTAVE);
    for (size_t c = 0; c < all->class_count; c++)
        reduce_class(all, &all->classes[c], rate, points, gas);
    free(points);
    return PZ_OK;
}

const pz_mass_nodes *pz_few_masses(pz_cache *cache, const pz_mass_nodes *all, int charges,
                                   int level, const void **held) {
    static const pz_table_type type = {sizeof(pz_mass_nodes), build_few, release, extra_bytes};
    const int key[2] = {charges, level};
    return pz_cache_hold_once(
        cache, &(pz_table_request){&type, key, sizeof key, &(few_input){all, level}}, held);
}
