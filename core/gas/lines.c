#include "core/gas/lines.h"

#include "core/simd/kernel.h"

#include <gsl/gsl_integration.h>

enum { ORDER = 5 };

pz_mass_line pz_line_of(const pz_gas *gas, const pz_species *species) {
    const double pole = species->mass;
    const double reach = 2.0 * species->width;
    const double low =
        gas->lowest_masses ? fmax(gas->lowest_masses[species - gas->species], pole - reach) : pole;
    if (!(low < pole))
        return (pz_mass_line){.pole = pole, .low = pole, .high = pole};
    pz_mass_line line = {.pole = pole,
                         .half_width = 0.5 * species->width,
                         .low = low,
                         .high = fmin(pole + reach, PZ_MAX_MASS)};
    const double angle =
        atan(pz_line_detuning(&line, line.high)) - atan(pz_line_detuning(&line, low));
    line.peak = 1.0 / (line.half_width * angle);
    return line;
}

/* The rule has Gauss-Legendre panels. They shrink toward the pole, and toward the lowest mass,
 * which is all that counts in a cold gas. */
void pz_mass_rule_for(const pz_mass_line *line, pz_mass_rule *rule) {
    rule->count = line->low == line->high;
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
            *weight *= line->peak * pz_lorentzian((float)pz_line_detuning(line, *mass));
        }
        from = to;
    }
    gsl_integration_glfixed_table_free(gauss);
}

pz_status pz_lines_check(const pz_gas *gas, const pz_settings *settings, pz_error *err) {
    if (settings->widths == (gas->lowest_masses != NULL) || !pz_gas_has_resonances(gas))
        return PZ_OK;
    return pz_fail(err, PZ_BAD_SETTING,
                   "widths = %s needs a gas from pz_gas_load with the same setting",
                   settings->widths ? "on" : "off");
}
