#include "core/deltaf/matching/matcher.h"

#include "core/base/error.h"

#include <gsl/gsl_integration.h>
#include <stdlib.h>

/* GSL has the orders up to 20, and 32, as constant tables, so there is no allocation to fail. */
static void gauss_node(int order, int i, double low, double high, double *x, double *weight) {
    gsl_integration_glfixed_table *gauss = gsl_integration_glfixed_table_alloc(order);
    gsl_integration_glfixed_point(low, high, i, x, weight, gauss);
    gsl_integration_glfixed_table_free(gauss);
}

/* Gauss nodes in cos theta go with equal steps in phi. An octant's rule is an eighth of the
 * sphere's. Spare lanes repeat the last direction with no weight. `*spare` is moved past the lanes
 * that the rule takes. */
static pz_direction_rule product_rule(int order, bool octant, pz_direction_lanes **spare) {
    const int heights = octant ? order / 2 : order, azimuths = octant ? order / 2 : 2 * order;
    const int count = heights * azimuths;
    const pz_direction_rule rule = {*spare, (count + PZ_LANES - 1) / PZ_LANES};
    for (int i = 0; i < rule.count * PZ_LANES; i++) {
        const int node = i < count ? i : count - 1, lane = i % PZ_LANES;
        double z, weight;
        gauss_node(order, node / azimuths, -1.0, 1.0, &z, &weight);
        const double phi = M_PI * (node % azimuths + 0.5) / order, across = sqrt(1.0 - z * z);
        pz_direction_lanes *lanes = *spare + i / PZ_LANES;
        lanes->n[0][lane] = (float)(across * cos(phi));
        lanes->n[1][lane] = (float)(across * sin(phi));
        lanes->n[2][lane] = (float)z;
        lanes->weight[lane] = i < count ? (float)(weight * M_PI / order * (octant ? 8 : 1)) : 0.0F;
    }
    *spare += rule.count;
    return rule;
}

/* Gauss nodes in theta itself crowd at the pole and the equator, where a thin spheroid needs them.
 */
static void fill_polar_rule(int order, pz_polar_rule *rule) {
    rule->count = order;
    for (int i = 0; i < order; i++) {
        double theta, weight;
        gauss_node(order, i, 0.0, M_PI_2, &theta, &weight);
        rule->cosine_squared[i] = (float)(cos(theta) * cos(theta));
        rule->sine_squared[i] = (float)(sin(theta) * sin(theta));
        rule->weight[i] = (float)(weight * sin(theta));
    }
}

static pz_status build_angles(const void *input, void *table, pz_error *err) {
    (void)input, (void)err;
    static const int octant[PZ_OCTANT_RULES] = {8, 16}, sphere[PZ_SPHERE_RULES] = {4, 6, 8, 10, 14};
    static const int polar[PZ_POLAR_RULES] = {10, 32};
    pz_angular_rules *rules = table;
    pz_direction_lanes *spare = rules->lanes;
    for (int i = 0; i < PZ_OCTANT_RULES; i++)
        rules->octant[i] = product_rule(octant[i], true, &spare);
    for (int i = 0; i < PZ_SPHERE_RULES; i++)
        rules->sphere[i] = product_rule(sphere[i], false, &spare);
    for (int i = 0; i < PZ_POLAR_RULES; i++)
        fill_polar_rule(polar[i], &rules->polar[i]);
    return PZ_OK;
}

pz_status pz_matcher_create(const pz_gas_table *table, size_t patch_count, void **out,
                            pz_error *err) {
    pz_matcher *matcher = *out = calloc(1, sizeof *matcher);
    if (!matcher)
        return pz_out_of_memory(err);
    matcher->held = calloc(1, sizeof *matcher->held + patch_count * sizeof(const void *));
    if (!matcher->held)
        return pz_out_of_memory(err);
    matcher->held->patch_count = patch_count;
    matcher->cache = table->cache;
    matcher->conserved = table->conserved;
    PZ_TRY(pz_isa_select(&matcher->isa, err));
    matcher->loops = PZ_ISA_CHOOSE(matcher->isa, pz_matching_loops);
    for (int charges = 0; charges < 4; charges++)
        PZ_TRY(pz_all_masses_hold(table->cache, &table->classes, charges,
                                  &matcher->all_masses[charges], err));
    static const pz_table_type type = {.size = sizeof(pz_angular_rules), .build = build_angles};
    return pz_cache_hold(table->cache, &(pz_table_request){&type, "", 1, NULL}, &matcher->angles,
                         err);
}

void pz_matcher_free(void *data) {
    pz_matcher *matcher = data;
    if (!matcher)
        return;
    for (int charges = 0; matcher->held && charges < 4; charges++) {
        pz_cache_drop(matcher->all_masses[charges]);
        for (int level = 0; level < PZ_MASS_LEVELS; level++)
            pz_cache_drop(matcher->held->masses[charges][level]);
    }
    for (size_t i = 0; matcher->held && i < matcher->held->patch_count; i++)
        if (matcher->held->patches[i])
            pz_cache_drop(matcher->held->patches[i]);
    pz_cache_drop(matcher->angles);
    free(matcher->held);
    free(matcher);
}
