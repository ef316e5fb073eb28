/* With chemical potentials a state takes some 200 terms, and most of a cell's preparation. */
#include "core/gas/table_kernel.h"

static pz_moments integrate_class(const pz_classes *classes, size_t index, double T, double mu) {
    pz_moments sum = {{0}};
    for (size_t i = 0; i < classes->member_count; i++) {
        const pz_member *member = &classes->members[i];
        if (member->class_index != index)
            continue;
        const pz_moments one = pz_species_moments(
            member->mass, T, (mu + member->mu - member->mass) / T, classes->classes[index].sign);
        pz_moments_add(&sum, member->degeneracy, &one);
    }
    return sum;
}

static pz_moments sum_series(const pz_series_term *terms, int count, double zeta,
                             const double weight[PZ_PANEL_NODES]) {
    pz_moments sum = {{0}}, term;
    double power = 1.0;
    for (int k = 0; k < count; k++) {
        power *= zeta;
        pz_panel_interpolate(weight, (const double *)terms[k].at_node, PZ_MOMENT_SLOTS, term.of);
        pz_moments_add(&sum, power, &term);
    }
    return sum;
}

/* Returns the moments of the lightest species too. */
static pz_moments sum_classes(const pz_gas_table *table, double T, const double mu[3],
                              pz_gas_sums *out) {
    const pz_gas_panel *panel = table->panels[pz_panel_of(T) - table->first_panel];
    double weight[PZ_PANEL_NODES];
    pz_panel_weights(T, weight);
    pz_gas_sums sums = {0};
    pz_moments lightest = {{0}};
    for (size_t c = 0; c < table->classes.class_count; c++) {
        const pz_class *class = &table->classes.classes[c];
        const double own_mu = pz_chemical_potential(class->charges, mu);
        const double a = (own_mu - class->threshold) / T;
        const int count = pz_terms_needed(a);
        const pz_moments moments =
            panel->first_term[c] + count <= panel->first_term[c + 1]
                ? sum_series(panel->terms + panel->first_term[c], count, exp(a), weight)
                : integrate_class(&table->classes, c, T, own_mu);
        pz_gas_sums_add(&sums, class->charges, &moments);
        if (c == 0)
            lightest = moments;
    }
    *out = sums;
    return lightest;
}

void PZ_ISA_NAME(pz_sum_gas)(const pz_gas_table *table, double T, const double mu[3],
                             pz_gas_sums *sums) {
    sum_classes(table, T, mu, sums);
}

static void compute_state(const pz_gas_table *table, double T, const double mu[3],
                          pz_gas_state *state) {
    pz_gas_sums sums;
    const pz_moments lightest = sum_classes(table, T, mu, &sums);
    const double n = fmax(lightest.of[PZ_N], 1e-300);
    state->lightest_per_alpha = lightest.of[PZ_J10] / n;
    state->lightest_per_log_T = lightest.of[PZ_J20] / (n * T);
    state->c = pz_coefficients_from(&sums, T, table->conserved);
}

void PZ_ISA_NAME(pz_look_up_gas)(const pz_gas_table *table, double T, const double mu[3],
                                 pz_gas_state *state) {
    const pz_gas_panel *panel = table->panels[pz_panel_of(T) - table->first_panel];
    if (!panel->has_neutral || mu[0] != 0.0 || mu[1] != 0.0 || mu[2] != 0.0) {
        compute_state(table, T, mu, state);
        return;
    }
    double weight[PZ_PANEL_NODES], values[PZ_STATE_SIZE];
    pz_panel_weights(T, weight);
    pz_panel_interpolate(weight, (const double *)panel->neutral, PZ_STATE_SIZE, values);
    memcpy(state, values, sizeof *state);
}
