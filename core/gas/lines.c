#include "core/gas/lines.h"

#include "core/simd/kernel.h"

#include <gsl/gsl_integration.h>

enum { ORDER = 5 };

/* This form has no simple integral, so the rule's own weights normalise it. */
static pz_mass_line with_running_width(pz_mass_line line) {
    line.growth = line.half_width / (line.pole - line.low);
    line.peak = 1.0;
    pz_mass_rule rule;
    pz_mass_rule_for(&line, &rule);
    double sum = 0.0;
    for (int i = 0; i < rule.count; i++)
        sum += rule.weight[i];
    line.peak = 1.0 / sum;
    return line;
}

pz_mass_line pz_line_of(const pz_gas *gas, const pz_species *species) {
    const double pole = species->mass;
    const bool runs = gas->line_shape == PZ_LINE_FRZOUT;
    const double reach = (runs ? 4.0 : 2.0) * species->width;
    const double low =
        gas->lowest_masses ? fmax(gas->lowest_masses[species - gas->species], pole - reach) : pole;
    if (!(low < pole))
        return (pz_mass_line){.pole = pole, .low = pole, .high = pole};
    pz_mass_line line = {.pole = pole,
                         .half_width = 0.5 * species->width,
                         .low = low,
                         .high = fmin(pole + reach, PZ_MAX_MASS)};
    if (runs)
        return with_running_width(line);
    const double angle =
        atan(pz_line_detuning(&line, line.high)) - atan(pz_line_detuning(&line, low));
    line.peak = 1.0 / (line.half_width * angle);
    return line;
}

/* The width is largest at the upper mass, and the denominator is a parabola in the detuning. Near a
 * threshold that bound is loose, and the second one, which holds at any mass, is better. */
double pz_line_bound(const pz_mass_line *line, double from, double to) {
    const double k = line->growth, low = pz_line_detuning(line, from),
                 high = pz_line_detuning(line, to);
    const double d = fmin(fmax(low, -0.5 * k), high);
    return fmin(sqrt(1.0 + k * high) / (d * d + fmax(1.0 + k * d, 0.0)), fmax(1.5, k));
}

/* The rule has Gauss-Legendre panels. They shrink toward the pole, and toward the lowest mass,
 * which is all that counts in a cold gas. */
void pz_mass_rule_for(const pz_mass_line *line, pz_mass_rule *rule) {
    rule->count = 0;
    if (line->low == line->high)
        rule->count = 1;
    rule->mass[0] = line->pole;
    rule->weight[0] = 1.0;
    gsl_integration_glfixed_table *gauss =
        gsl_integration_glfixed_table_alloc(ORDER); /* constant */
    for (double from = line->low; from < line->high && rule->count + ORDER <= PZ_MAX_MASS_NODES;) {
        const double step =
            fmin(0.6 * hypot(from - line->pole, line->half_width), fmax(0.08, from - line->low));
        const double to = fmin(from + step, line->high);
        for (int i = 0; i < ORDER; i++, rule->count++) {
            double *mass = &rule->mass[rule->count], *weight = &rule->weight[rule->count];
            gsl_integration_glfixed_point(from, to, i, mass, weight, gauss);
            if (line->growth > 0.0 && from == line->low) {
                /* The form starts as a square root, which is smooth in the root of m - low. */
                const double root = (*mass - from) / (to - from);
                *mass = from + (to - from) * root * root;
                *weight *= 2.0 * root;
            }
            *weight *= line->peak * pz_running_lorentzian((float)pz_line_detuning(line, *mass),
                                                          (float)line->growth);
        }
        from = to;
    }
    gsl_integration_glfixed_table_free(gauss);
}

pz_status pz_lines_check(const pz_gas *gas, const pz_settings *settings, pz_error *err) {
    if (settings->widths && gas->lowest_masses && settings->line_shape != gas->line_shape)
        return pz_fail(err, PZ_BAD_SETTING,
                       "line_shape needs a gas from pz_gas_load with the same setting");
    if (settings->widths == (gas->lowest_masses != NULL) || !pz_gas_has_resonances(gas))
        return PZ_OK;
    return pz_fail(err, PZ_BAD_SETTING,
                   "widths = %s needs a gas from pz_gas_load with the same setting",
                   settings->widths ? "on" : "off");
}
