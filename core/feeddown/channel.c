#include "core/feeddown/channel.h"

#include "core/feeddown/stencil.h"

#include <string.h>

/* Only so many drawn masses get the full rule, since each multiplies the number of nodes. */
enum { FULLY_DRAWN = 2, ROUGH_ORDER = 4, PARTNER_ORDER = 6 };

void pz_add_at_rho(pz_rho_weights *to, int nodes, double rho_in_steps, double weight) {
    const pz_stencil stencil =
        pz_stencil_at(fmin(rho_in_steps - 0.5, nodes - PZ_STENCIL_REACH - 1));
    for (int k = 0; k < PZ_STENCIL; k++)
        to->weights[pz_mirrored(stencil.first + k)] += weight * stencil.weight[k];
    const int first = stencil.first > 0 ? stencil.first : 0, end = stencil.first + PZ_STENCIL;
    to->first = to->first < to->end && to->first < first ? to->first : first;
    to->end = to->end > end ? to->end : end;
}

static double breakup_momentum(double M, double m1, double m2) {
    return sqrt(pz_kallen(M, m1, m2)) / (2.0 * M);
}

static double sum_of(const double *masses, int count) {
    double sum = 0.0;
    for (int k = 0; k < count; k++)
        sum += masses[k];
    return sum;
}

/* Node i of a rule from `low` to `high`. The substitution x (3 - x^2) / 2 makes a square root at
 * either end smooth. */
static pz_rule_node node_between(const pz_gauss *gauss, int i, double low, double high) {
    const double x = gauss->x[i], half = 0.5 * (high - low);
    return (pz_rule_node){low + half * (1.0 + 0.5 * x * (3.0 - x * x)),
                          half * 1.5 * (1.0 - x * x) * gauss->weight[i]};
}

/* The phase space of `count` bodies with the invariant mass M, up to a constant. */
static double phase_space(const pz_gauss *gauss, double M, const double *masses, int count) {
    if (count == 2)
        return breakup_momentum(M, masses[0], masses[1]) / M;
    const double least = sum_of(masses + 1, count - 1);
    double sum = 0.0;
    for (int i = 0; i < gauss->order; i++) {
        const pz_rule_node X = node_between(gauss, i, least, M - masses[0]);
        sum += X.weight * X.x * breakup_momentum(M, masses[0], X.x) *
               phase_space(gauss, X.x, masses + 1, count - 1);
    }
    return sum / M;
}

/* The state of the nested integrals over the daughters' masses. */
typedef struct {
    const pz_channel_decay *decay;
    pz_daughter_visitor *visit;
    void *context;
    double masses[PZ_MAX_DAUGHTERS];
    pz_rho_weights rho;
    double total;
} nest;

/* One level of the nest, which chooses the mass of daughter `index`. */
typedef struct {
    nest *nest;
    int index, drawn;
    double weight;
} level;

static double rho_in_steps(const pz_channel_decay *d, double m, double X) {
    return asinh(breakup_momentum(d->mass, m, X) / m) / d->step;
}

/* With three or more daughters, X has the density X p(M; m, X) times the partners' phase space. */
static void add_many_bodies(nest *n, double weight) {
    const pz_channel_decay *d = n->decay;
    const double m = n->masses[0], least = sum_of(n->masses + 1, d->count - 1);
    const int order =
        (int)fmin(2.0 * d->order + 0.3 * rho_in_steps(d, m, least), PZ_MOST_DECAY_ORDER);
    pz_rule_node X[PZ_MOST_DECAY_ORDER];
    double sum = 0.0;
    for (int i = 0; i < order; i++) {
        X[i] = node_between(&d->rules->of[order], i, least, d->mass - m);
        X[i].weight *= X[i].x * breakup_momentum(d->mass, m, X[i].x) *
                       phase_space(&d->rules->of[PARTNER_ORDER + d->order / 2], X[i].x,
                                   n->masses + 1, d->count - 1);
        sum += X[i].weight;
    }
    for (int i = 0; i < order; i++) /* At the very threshold, rounding can leave no phase space. */
        pz_add_at_rho(&n->rho, d->nodes, rho_in_steps(d, m, X[i].x),
                      weight * (sum > 0.0 ? X[i].weight / sum : 1.0 / order));
}

/* Drawn masses are weighted by the phase space that they leave, as in pz_draw_masses. */
static void add_masses(nest *n, bool are_drawn, double weight) {
    const pz_channel_decay *d = n->decay;
    const double released = fmax(d->mass - sum_of(n->masses, d->count), 0.0);
    if (are_drawn)
        weight *= d->count == 2 ? breakup_momentum(d->mass, n->masses[0], n->masses[1])
                                : pow(released, 1.5 * d->count - 2.5);
    n->total += weight;
    if (d->count == 2)
        pz_add_at_rho(&n->rho, d->nodes, rho_in_steps(d, n->masses[0], n->masses[1]), weight);
    else
        add_many_bodies(n, weight);
}

static void choose_mass(level at);

static void take_mass(void *context, double mass, double weight) {
    const level *at = context;
    nest *n = at->nest;
    n->masses[at->index] = mass;
    choose_mass((level){n, at->index + 1, at->drawn, at->weight * weight});
    if (at->index > 0)
        return;
    n->visit(n->context, mass, &n->rho);
    memset(n->rho.weights + n->rho.first, 0, (n->rho.end - n->rho.first) * sizeof(double));
    n->rho.first = n->rho.end = 0;
}

static void choose_mass(level at) {
    const pz_channel_decay *d = at.nest->decay;
    if (at.index == d->count) {
        add_masses(at.nest, at.drawn > 0, at.weight);
        return;
    }
    const pz_line_shape *shape = &d->shapes[at.index];
    if (!(shape->lowest < shape->pole)) {
        take_mass(&at, shape->pole, 1.0);
        return;
    }
    const double left = d->mass - sum_of(at.nest->masses, at.index);
    const bool is_rough = ++at.drawn > FULLY_DRAWN;
    pz_line_integral line = {.pole = shape->pole,
                             .width = shape->width,
                             .low = shape->lowest,
                             .high = left,
                             .shoulder = left,
                             .panels = at.index == 0 ? d->panels : NULL,
                             .gauss = &d->rules->of[is_rough ? ROUGH_ORDER : d->order]};
    for (int k = at.index + 1; k < d->count; k++) {
        line.high -= d->shapes[k].lowest;
        line.shoulder -= d->shapes[k].pole;
    }
    (is_rough ? pz_integrate_line_roughly : pz_integrate_line)(&line, take_mass, &at);
}

double pz_integrate_channel(const pz_channel_decay *decay, pz_daughter_visitor *visit,
                            void *context) {
    nest n = {.decay = decay, .visit = visit, .context = context, .rho = {decay->scratch, 0, 0}};
    choose_mass((level){&n, 0, 0, 1.0});
    return n.total;
}
