/* Scaling all momenta by s = 1 + lambda gives the energy density L_20(s) and the pressure L_21(s)
 * of Appendix A.3. Then Z = e / L_20, and 1 + Pi/P = Z L_21 / P, which is s^2 times a
 * smooth function. Both are fitted by Chebyshev series in a variable t that spreads out the small
 * s, where the pions turn slow. Summing those in every cell would take longer than reading it, so
 * they are kept as values at evenly spaced knots. */
#include "core/deltaf/models/ptb_table.h"

#include "core/gas/panels.h"

#include <stdlib.h>

enum { TERMS = 24, STEPS = 256 }; /* cubics through the knots are then good to 1e-8 */
static const double MAX_SCALE = 3.0, KNEE = 0.5;

typedef struct {
    double root[STEPS + 1][PZ_PANEL_NODES]; /* sqrt(1 + Pi/P), which rises from 0 */
    double Z[STEPS + 1][PZ_PANEL_NODES];
} ptb_panel;

struct pz_ptb_table {
    int first_panel;
    ptb_panel panels[];
};

/* t runs from -1 to 1, linearly in s / (s + KNEE). */
static double scale_at(double t) {
    return KNEE * MAX_SCALE * (1.0 + t) / (2.0 * KNEE + MAX_SCALE * (1.0 - t));
}

static double knot_position(double knot) {
    return 2.0 * knot / STEPS - 1.0;
}

static double node_angle(int node) {
    return M_PI * (node + 0.5) / TERMS;
}

/* Adds one species' L_20 and L_21 / s^2, up to a common factor, for each s^2. It has z = m/T and a
 * = (mu_i - m)/T. */
static void add_species(double z, double a, double weight, int sign, const double s2[TERMS + 1],
                        double L20[TERMS + 1], double L21[TERMS + 1]) {
    pz_thermal_rule rule;
    pz_thermal_rule_for(z / (MAX_SCALE * MAX_SCALE), a, sign, &rule);
    for (int i = 0; i < rule.count; i++) {
        const double kappa = rule.kappa[i], p2 = kappa * (kappa + 2.0 * z);
        const double dn =
            weight * rule.weight[i] * sqrt(p2) * (kappa + z) * pz_occupation(kappa, a, sign);
        for (int k = 0; k <= TERMS; k++) {
            const double E = sqrt(z * z + s2[k] * p2);
            L20[k] += dn * E;
            L21[k] += dn * p2 / E;
        }
    }
}

/* Adds the series of sqrt(1 + Pi/P) / s to `root`. */
static void fit_node(const pz_classes *classes, double T, double root[TERMS], double Z[TERMS]) {
    double s2[TERMS + 1], L20[TERMS + 1] = {0}, L21[TERMS + 1] = {0};
    for (int k = 0; k < TERMS; k++)
        s2[k] = pow(scale_at(cos(node_angle(k))), 2);
    s2[TERMS] = 1.0; /* gives e and P */

    double weight = 0.0; /* members of equal mass, mu_i and statistics share one integral */
    for (size_t i = 0; i < classes->member_count; i++) {
        const pz_member *member = &classes->members[i], *next = member + 1;
        const int sign = classes->classes[member->class_index].sign;
        weight += member->degeneracy;
        if (i + 1 < classes->member_count && next->mass == member->mass && next->mu == member->mu &&
            classes->classes[next->class_index].sign == sign)
            continue;
        add_species(member->mass / T, (member->mu - member->mass) / T, weight, sign, s2, L20, L21);
        weight = 0.0;
    }

    for (int k = 0; k < TERMS; k++) {
        const double Z_k = L20[TERMS] / L20[k], root_k = sqrt(Z_k * L21[k] / L21[TERMS]);
        for (int j = 0; j < TERMS; j++) {
            const double projection = (j == 0 ? 1.0 : 2.0) / TERMS * cos(j * node_angle(k));
            Z[j] += projection * Z_k;
            root[j] += projection * root_k;
        }
    }
}

/* Clenshaw's recurrence. */
static double evaluate(const double series[TERMS], double t) {
    double next = 0.0, after = 0.0;
    for (int j = TERMS - 1; j > 0; j--) {
        const double current = (series[j] - after) + 2.0 * t * next;
        after = next;
        next = current;
    }
    return series[0] + t * next - after;
}

static void tabulate_node(const pz_classes *classes, int index, int node, ptb_panel *panel) {
    double root[TERMS] = {0}, Z[TERMS] = {0};
    fit_node(classes, pz_panel_node(index, node), root, Z);
    for (int k = 0; k <= STEPS; k++) {
        const double t = knot_position(k);
        panel->root[k][node] = scale_at(t) * evaluate(root, t);
        panel->Z[k][node] = evaluate(Z, t);
    }
}

typedef struct {
    const pz_classes *classes;
    int index;
} panel_input;

static pz_status tabulate_panel(const void *input, void *panel, pz_error *err) {
    (void)err;
    const panel_input *in = input;
    for (int j = 0; j < PZ_PANEL_NODES; j++)
        tabulate_node(in->classes, in->index, j, panel);
    return PZ_OK;
}

pz_ptb_table *pz_ptb_table_create(const pz_gas_table *gas) {
    static const pz_table_type type = {.size = sizeof(ptb_panel), .build = tabulate_panel};
    pz_ptb_table *table = malloc(sizeof *table + gas->panel_count * sizeof *table->panels);
    if (!table)
        return NULL;
    table->first_panel = gas->first_panel;
    for (int i = 0; i < gas->panel_count; i++) {
        const panel_input in = {&gas->classes, gas->first_panel + i};
        const pz_table_request request = {&type, &in.index, sizeof in.index, &in};
        if (pz_cache_copy(gas->cache, &request, &table->panels[i], NULL) != PZ_OK) {
            free(table);
            return NULL;
        }
    }
    return table;
}

static double at_knot(const double weight[PZ_PANEL_NODES], const double knot[PZ_PANEL_NODES]) {
    double value;
    pz_panel_interpolate(weight, knot, 1, &value);
    return value;
}

/* The knot k with root(k) < target <= root(k + 1), for a target above 0 and within reach. One
 * node's values find it nearly, since they change little across a panel. */
static int find_knot(const ptb_panel *panel, const double weight[PZ_PANEL_NODES], double target) {
    int k = 0;
    for (int step = STEPS / 2; step > 0; step /= 2)
        k += panel->root[k + step][PZ_PANEL_NODES / 2] < target ? step : 0;
    while (at_knot(weight, panel->root[k]) >= target)
        k--;
    while (at_knot(weight, panel->root[k + 1]) < target)
        k++;
    return k;
}

/* c[0] + c[1] u + c[2] u^2 + c[3] u^3 passes through four knots, at u = -1, 0, 1 and 2. */
static void fit_cubic(const double weight[PZ_PANEL_NODES], const double knots[4][PZ_PANEL_NODES],
                      double c[4]) {
    double f[4];
    for (int i = 0; i < 4; i++)
        f[i] = at_knot(weight, knots[i]);
    c[0] = f[1];
    c[2] = 0.5 * (f[0] + f[2]) - f[1];
    c[3] = (f[3] - f[0] + 3.0 * (f[1] - f[2])) * (1.0 / 6.0);
    c[1] = 0.5 * (f[2] - f[0]) - c[3];
}

static double cubic(const double c[4], double u) {
    return (c[0] + c[1] * u) + (c[2] + c[3] * u) * (u * u);
}

/* Where the cubic reaches the target, between `low` and low + 1. It is so nearly straight there
 * that each step along the chord gains two digits or more. */
static double solve_cubic(const double c[4], double low, double target) {
    const double start = cubic(c, low), per_rise = 1.0 / (cubic(c, low + 1.0) - start);
    double u = low + (target - start) * per_rise;
    for (int step = 0; step < 2; step++)
        u += (target - cubic(c, u)) * per_rise;
    return u > low + 1.0 ? low + 1.0 : u > low ? u : low;
}

bool pz_ptb_solve(const pz_ptb_table *table, double T, double Pi_over_P, double *lambda,
                  double *Z) {
    *lambda = 0.0;
    *Z = 1.0;
    if (Pi_over_P == 0.0 || Pi_over_P <= -1.0)
        return Pi_over_P == 0.0;

    const ptb_panel *panel = &table->panels[pz_panel_of(T) - table->first_panel];
    double weight[PZ_PANEL_NODES], c[4];
    pz_panel_weights(T, weight);
    const double target = sqrt(1.0 + Pi_over_P);
    if (!(target <= at_knot(weight, panel->root[STEPS])))
        return false;

    const int knot = find_knot(panel, weight, target);
    const int origin = knot < 1 ? 1 : knot > STEPS - 2 ? STEPS - 2 : knot;
    fit_cubic(weight, &panel->root[origin - 1], c);
    const double u = solve_cubic(c, knot - origin, target);
    fit_cubic(weight, &panel->Z[origin - 1], c);
    *lambda = scale_at(knot_position(origin + u)) - 1.0;
    *Z = cubic(c, u);
    return true;
}
