/* Expanding f in the fugacity, with zeta = exp((mu - threshold)/T) for each class, makes each
 * class's moments a power series in zeta. Its k-th term is a Boltzmann integral at temperature T/k,
 * so tables in T alone serve every chemical potential. */
#include "core/gas/table.h"

#include "core/base/memory.h"
#include "core/gas/table_kernel.h"

#include <stdlib.h>

static double highest_mu(const pz_class *class, const pz_thermal_range *range) {
    double mu[3];
    for (int a = 0; a < 3; a++)
        mu[a] = class->charges[a] > 0 ? range->mu_max[a] : range->mu_min[a];
    return pz_chemical_potential(class->charges, mu);
}

static int terms_kept(const pz_class *class, double threshold, const pz_thermal_range *range,
                      int panel) {
    const double T = pz_panel_temperature(panel, 1.0);
    const int needed = pz_terms_needed((highest_mu(class, range) - threshold) / T);
    return needed < PZ_MAX_TERMS ? needed : PZ_MAX_TERMS;
}

/* Adds term k of every member that needs it. Members of equal mass share one integral. */
static void add_terms(const pz_classes *classes, const pz_thermal_range *range, int index, int k,
                      pz_gas_panel *panel) {
    double integrated_mass = 0.0;
    pz_moments boltzmann[PZ_PANEL_NODES] = {{{0}}};
    for (size_t i = 0; i < classes->member_count; i++) {
        const pz_member *member = &classes->members[i];
        const pz_class *class = &classes->classes[member->class_index];
        if (k > terms_kept(class, member->mass - member->mu, range, index))
            continue;
        pz_series_term *term = &panel->terms[panel->first_term[member->class_index] + k - 1];
        const double sign = class->sign > 0 && k % 2 == 0 ? -1.0 : 1.0;
        for (int j = 0; j < PZ_PANEL_NODES; j++) {
            const double T = pz_panel_node(index, j) / k;
            if (member->mass != integrated_mass)
                boltzmann[j] = pz_species_moments(member->mass, T, 0.0, 0);
            const double weight = sign * member->degeneracy *
                                  exp((class->threshold - (member->mass - member->mu)) / T);
            for (int m = 0; m < PZ_MOMENTS; m++) /* f (1 - sign f) = df/d alpha brings a factor k */
                term->at_node[j].of[m] += weight * (m <= PZ_P ? 1 : k) * boltzmann[j].of[m];
        }
        integrated_mass = member->mass;
    }
}

static void tabulate_neutral(const pz_gas_table *table, int index, pz_gas_panel *panel) {
    const pz_gas_panel *only = panel;
    pz_gas_table alone = *table;
    alone.first_panel = index;
    alone.panels = &only;
    const double mu[3] = {0};
    pz_gas_state state[PZ_PANEL_NODES];
    for (int j = 0; j < PZ_PANEL_NODES; j++)
        pz_gas_table_state(&alone, pz_panel_node(index, j), mu, &state[j]);
    memcpy(panel->neutral, state, sizeof state);

    /* Growth by a factor 3 across a panel still interpolates to 1e-6. A cold gas grows faster. */
    const pz_coefficients *first = &state[0].c, *last = &state[PZ_PANEL_NODES - 1].c;
    panel->has_neutral = last->e <= 3.0 * first->e && last->beta_V <= 3.0 * first->beta_V;
}

typedef struct {
    const pz_gas_table *table;
    const pz_thermal_range *range;
    int index;
} panel_input;

static pz_status build_panel(const void *input, void *out, pz_error *err) {
    const panel_input *in = input;
    const pz_gas_table *table = in->table;
    const pz_thermal_range *range = in->range;
    const int index = in->index;
    pz_gas_panel *panel = out;
    const pz_classes *classes = &table->classes;
    panel->first_term = calloc(classes->class_count + 1, sizeof *panel->first_term);
    if (!panel->first_term)
        return pz_out_of_memory(err);
    int longest = 0;
    for (size_t c = 0; c < classes->class_count; c++) {
        const int count =
            terms_kept(&classes->classes[c], classes->classes[c].threshold, range, index);
        panel->first_term[c + 1] = panel->first_term[c] + count;
        longest = count > longest ? count : longest;
    }
    const size_t total = panel->term_count = panel->first_term[classes->class_count];
    panel->terms = pz_allocate_table(total, sizeof *panel->terms);
    if (!panel->terms)
        return pz_out_of_memory(err);
    memset(panel->terms, 0, total * sizeof *panel->terms);
    for (int k = 1; k <= longest; k++)
        add_terms(classes, range, index, k, panel);
    tabulate_neutral(table, index, panel);
    return PZ_OK;
}

static void release_panel(void *table) {
    pz_gas_panel *panel = table;
    free(panel->first_term);
    free(panel->terms);
}

static size_t panel_bytes(const void *table) {
    const pz_gas_panel *panel = table;
    return panel->term_count * (sizeof *panel->terms + sizeof *panel->first_term);
}

static pz_status hold_panel(const panel_input *in, pz_isa isa, const pz_gas_panel **panel,
                            pz_error *err) {
    static const pz_table_type type = {sizeof(pz_gas_panel), build_panel, release_panel,
                                       panel_bytes};
    double key[9] = {in->index, in->table->conserved, isa};
    memcpy(key + 3, in->range->mu_min, sizeof in->range->mu_min);
    memcpy(key + 6, in->range->mu_max, sizeof in->range->mu_max);
    return pz_cache_hold(in->table->cache, &(pz_table_request){&type, key, sizeof key, in}, panel,
                         err);
}

pz_status pz_gas_table_build(const pz_gas *gas, const pz_thermal_range *range, int charges,
                             pz_gas_table *table, pz_error *err) {
    bool has_mu[3];
    for (int a = 0; a < 3; a++)
        has_mu[a] = range->mu_min[a] != 0.0 || range->mu_max[a] != 0.0;
    *table = (pz_gas_table){.cache = gas->cache,
                            .conserved = pz_conserved_charges(charges, has_mu),
                            .first_panel = pz_panel_of(range->T_min)};
    pz_isa isa;
    PZ_TRY(pz_isa_select(&isa, err));
    table->look_up = PZ_ISA_CHOOSE(isa, pz_look_up_gas);
    table->sum = PZ_ISA_CHOOSE(isa, pz_sum_gas);
    PZ_TRY(pz_classes_hold(gas, 3, &table->held_classes, err));
    table->classes = *table->held_classes;

    const int count = pz_panel_of(range->T_max) - table->first_panel + 1;
    table->panels = calloc(count, sizeof(const pz_gas_panel *));
    if (!table->panels)
        return pz_out_of_memory(err);
    table->panel_count = count;
    for (int i = 0; i < count; i++)
        PZ_TRY(hold_panel(&(panel_input){table, range, table->first_panel + i}, isa,
                          &table->panels[i], err));
    return PZ_OK;
}

void pz_gas_table_release(pz_gas_table *table) {
    for (int i = 0; i < table->panel_count; i++)
        pz_cache_drop(table->panels[i]);
    free(table->panels);
    pz_cache_drop(table->held_classes);
}
