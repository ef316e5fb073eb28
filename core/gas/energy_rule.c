#include "core/gas/energy_rule.h"

#include "core/base/memory.h"
#include "core/simd/math.h"

#include <stdlib.h>

enum { ORDER = 8 };

/* The Gauss-Legendre rule on [0, 1]. Its nodes are also those of the interpolation. */
static const double NODE[ORDER] = {0.019855071751232, 0.101666761293187, 0.237233795041836,
                                   0.408282678752175, 0.591717321247825, 0.762766204958164,
                                   0.898333238706813, 0.980144928248768};
static const double WEIGHT[ORDER] = {0.050614268145188, 0.111190517226687, 0.156853322938944,
                                     0.181341891689181, 0.181341891689181, 0.156853322938944,
                                     0.111190517226687, 0.050614268145188};

typedef struct {
    double low, width; /* GeV, of the energy above the class's least mass */
    float kinetic[ORDER];
    float weight[PZ_MAX_MODEL_INTEGRALS][ORDER];
} panel;

/* Classes whose chemical potentials are equal everywhere in the range share their panels. */
typedef struct {
    pz_class class;
    size_t first, end; /* of its panels */
} group;

struct pz_energy_rule {
    size_t integral_count, group_count, panel_count, panel_capacity;
    panel *panels;
    group groups[];
};

static group *group_of(pz_energy_rule *rule, pz_class class, const pz_thermal_range *range) {
    for (int a = 0; a < 3; a++)
        if (range->mu_min[a] == 0.0 && range->mu_max[a] == 0.0)
            class.charges[a] = 0;
    for (group *g = rule->groups; g < rule->groups + rule->group_count; g++)
        if (g->class.sign == class.sign &&
            memcmp(g->class.charges, class.charges, sizeof class.charges) == 0) {
            g->class.threshold = fmin(g->class.threshold, class.threshold);
            return g;
        }
    rule->groups[rule->group_count].class = class;
    return &rule->groups[rule->group_count++];
}

/* Panels grow in proportion to the kinetic energy, so that they suit every T of the range. They
 * start narrow for the pole of a Bose distribution, and stay narrow up to any Fermi edge. */
static pz_status lay_panels(pz_energy_rule *rule, group *g, const pz_thermal_range *range,
                            pz_error *err) {
    double edge = -g->class.threshold;
    for (int a = 0; a < 3; a++)
        edge +=
            fmax(g->class.charges[a] * range->mu_min[a], g->class.charges[a] * range->mu_max[a]);
    edge = fmax(edge, 0.0);
    g->first = rule->panel_count;
    for (double low = 0.0; low < edge + 50.0 * range->T_max;) {
        const double near_pole = g->class.sign < 0 ? low + 0.02 * range->T_min : INFINITY;
        const double width = fmin(near_pole, fmax(1.5 * range->T_min, 0.3 * (low - edge)));
        PZ_TRY(pz_grow(&rule->panels, &rule->panel_capacity, rule->panel_count + 1, sizeof(panel),
                       err));
        panel *p = &rule->panels[rule->panel_count++];
        *p = (panel){.low = low, .width = width};
        for (int j = 0; j < ORDER; j++)
            p->kinetic[j] = (float)(low + width * NODE[j]);
        low += width;
    }
    g->end = rule->panel_count;
    return PZ_OK;
}

/* The polynomial that is 1 at node j and 0 at the others. */
static double lagrange(int j, double x) {
    double above = 1.0, below = 1.0;
    for (int k = 0; k < ORDER; k++) {
        above *= k == j ? 1.0 : x - NODE[k];
        below *= k == j ? 1.0 : NODE[j] - NODE[k];
    }
    return above / below;
}

/* Integrating over x = sqrt(E - m) removes the square root at the member's threshold. */
static void add_member(panel *p, double threshold, const pz_member *member,
                       const pz_thermal_integral *integrals, size_t count) {
    static const double double_factorial[] = {1.0, 3.0, 15.0, 105.0};
    const double m = member->mass, start = threshold + p->low - (m - member->mu);
    if (start + p->width <= 0.0)
        return;
    const double x_low = sqrt(fmax(start, 0.0)), x_span = sqrt(start + p->width) - x_low;
    for (int i = 0; i < ORDER; i++) {
        const double x = x_low + x_span * NODE[i], E = m + x * x, momentum = x * sqrt(E + m);
        const double states =
            PZ_PHASE_SPACE * member->degeneracy * momentum * 2.0 * x * x_span * WEIGHT[i];
        for (size_t k = 0; k < count; k++) {
            const int q = integrals[k].q;
            const double term =
                states * pow(E, integrals[k].r) * pow(momentum / E, 2 * q) / double_factorial[q];
            for (int j = 0; j < ORDER; j++)
                p->weight[k][j] += (float)(term * lagrange(j, (x * x - start) / p->width));
        }
    }
}

pz_status pz_energy_rule_create(const pz_classes *classes, const pz_thermal_range *range,
                                const pz_thermal_integral *integrals, size_t count,
                                pz_energy_rule **out, pz_error *err) {
    pz_energy_rule *rule = calloc(1, sizeof *rule + classes->class_count * sizeof(group));
    *out = NULL;
    if (!rule)
        return pz_out_of_memory(err);
    rule->integral_count = count;
    for (size_t c = 0; count > 0 && c < classes->class_count; c++)
        group_of(rule, classes->classes[c], range);
    for (size_t g = 0; g < rule->group_count; g++) {
        const pz_status status = lay_panels(rule, &rule->groups[g], range, err);
        if (status != PZ_OK) {
            pz_energy_rule_free(rule);
            return status;
        }
    }
    for (size_t i = 0; count > 0 && i < classes->member_count; i++) {
        const pz_member *member = &classes->members[i];
        const group *g = group_of(rule, classes->classes[member->class_index], range);
        for (size_t p = g->first; rule->panels && p < g->end; p++)
            add_member(&rule->panels[p], g->class.threshold, member, integrals, count);
    }
    *out = rule;
    return PZ_OK;
}

void pz_energy_rule_free(pz_energy_rule *rule) {
    if (rule)
        free(rule->panels);
    free(rule);
}

/* With a = (mu - m)/T, the factor exp(min(a, 0)) is kept apart in double precision, since it would
 * underflow for a heavy class in a cold cell. */
static void add_group(const pz_energy_rule *rule, const group *g, double T, const double mu[3],
                      double *values) {
    const double a = (pz_chemical_potential(g->class.charges, mu) - g->class.threshold) / T;
    const double scale = exp(fmin(a, 0.0));
    const float depth = (float)fmax(a, 0.0), inverse_T = (float)(1.0 / T);
    const float sign = scale > 1e-9 ? (float)(g->class.sign * scale) : 0.0F;
    float sums[PZ_MAX_MODEL_INTEGRALS][ORDER] = {{0.0F}};
    for (const panel *p = rule->panels + g->first;
         p < rule->panels + g->end && p->low * inverse_T < depth + 50.0F; p++) {
        float f[ORDER];
#pragma omp simd
        for (int j = 0; j < ORDER; j++) {
            const float boltzmann = pz_expf(depth - p->kinetic[j] * inverse_T);
            const float f_bar = 1.0F / (1.0F + sign * boltzmann);
            f[j] = boltzmann * f_bar * f_bar;
        }
        for (size_t k = 0; k < rule->integral_count; k++)
            for (int j = 0; j < ORDER; j++)
                sums[k][j] += p->weight[k][j] * f[j];
    }
    for (size_t k = 0; k < rule->integral_count; k++)
        for (int j = 0; j < ORDER; j++)
            values[k] += scale * sums[k][j];
}

void pz_energy_rule_apply(const pz_energy_rule *rule, double T, const double mu[3],
                          double *values) {
    memset(values, 0, rule->integral_count * sizeof *values);
    for (size_t g = 0; g < rule->group_count; g++)
        add_group(rule, &rule->groups[g], T, mu, values);
}
