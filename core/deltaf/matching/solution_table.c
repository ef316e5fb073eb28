#include "core/deltaf/matching/solution_table.h"

#include "core/deltaf/matching/population.h"
#include "core/gas/panels.h"

enum { NODES = PZ_PATCH_NODES, MOST_DIMENSIONS = 4, MOST_VALUES = PZ_SPHEROID_VALUES };
_Static_assert((int)PZ_PATCH_NODES == (int)PZ_PANEL_NODES, "patches use the nodes of panels");

/* A coordinate is origin exp(width x), and patch k has k <= x < k + 1. */
typedef struct {
    float origin, width;
    int first, count;
} axis;

/* One patch in T covers the usual switching temperatures, from 140 to 166 MeV. */
static const axis T_axis = {0.14F, 0.17F, -6, 12}, bulk_axis = {1.2F, 0.6F, -12, 16};
static const axis signed_ratio_axis = {1.0F, 1.0F, -7, 14}, ratio_axis = {1.0F, 0.8F, 0, 8};

static int dimensions_of(const pz_tabulated_model *model) {
    return 2 + model->ratio_count;
}

static int value_count_of(const pz_tabulated_model *model) {
    return model->ratio_count == 2 ? PZ_MAXENT_VALUES : PZ_SPHEROID_VALUES;
}

static const axis *axis_of(const pz_tabulated_model *model, int d) {
    return d == 0                    ? &T_axis
           : d == 1                  ? &bulk_axis
           : model->ratio_count == 2 ? &ratio_axis
                                     : &signed_ratio_axis;
}

size_t pz_solution_patch_count(const pz_tabulated_model *model) {
    size_t count = 1;
    for (int d = 0; d < dimensions_of(model); d++)
        count *= (size_t)axis_of(model, d)->count;
    return count;
}

typedef struct {
    bool is_good;
    float *values; /* the first cache line boundary in `room` */
    float room[];
} patch;

/* `s` runs from -1 to 1 across the patch, in each dimension. */
static void interpolate(const pz_matcher *matcher, const pz_tabulated_model *model, const patch *p,
                        const float s[MOST_DIMENSIONS], float *values) {
    float weights[MOST_DIMENSIONS][NODES];
    pz_chebyshev_weights(s, weights);
    (model->ratio_count == 2
         ? matcher->loops->interpolate_maxent
         : matcher->loops->interpolate_spheroid)(p->values, (const float(*)[NODES])weights, values);
}

typedef struct {
    const pz_matcher *matcher;
    const pz_tabulated_model *model;
    const int *index; /* of the patch along each axis */
} patch_input;

/* The solvers' own integral is taken, so that its small error cancels. */
static double energy_density(const pz_matcher *matcher, double T) {
    const pz_spheroid sphere = {.a_perp = 1.0, .a_L = 1.0, .inverse_T = 1.0 / T};
    pz_population gas;
    if (!pz_population_at(matcher, 0, T, sphere.alpha,
                          (pz_exponent_shape){.least = 1.0 / T, .stiffness = 1.0 / T}, &gas))
        return 0.0;
    pz_spheroid_integrals sums;
    matcher->loops->spheroid(&gas, &sphere, &matcher->angles->polar[0], false, &sums);
    return sums.mean[PZ_TRANSVERSE] + sums.mean[PZ_LONGITUDINAL] + sums.mean[PZ_THERMAL];
}

static double coordinate(const patch_input *in, int d, double s) {
    const axis *a = axis_of(in->model, d);
    return a->origin * exp(a->width * (in->index[d] + 0.5 * (1.0 + s)));
}

static bool solve_at(const patch_input *in, const float s[MOST_DIMENSIONS], double e,
                     double *values) {
    pz_neutral_state state = {coordinate(in, 0, s[0]), coordinate(in, 1, s[1]), {1.0, 1.0}};
    for (int d = 2; d < dimensions_of(in->model); d++)
        state.ratios[d - 2] = coordinate(in, d, s[d]);
    return in->model->solve(in->matcher, &state, e, values);
}

/* A node starts from the one before it along some axis, or better from a line through two. */
static void start_node(const float *node, ptrdiff_t stride, int position, int count,
                       double *values) {
    const double reach =
        position < 2 ? 0.0
                     : (pz_chebyshev_zero(position) - pz_chebyshev_zero(position - 1)) /
                           (pz_chebyshev_zero(position - 1) - pz_chebyshev_zero(position - 2));
    for (int v = 0; v < count; v++) {
        const double last = node[v - stride];
        values[v] = position < 2 ? last : last + reach * (last - node[v - 2 * stride]);
    }
}

static bool fill_patch(const patch_input *in, patch *p) {
    const int dimensions = dimensions_of(in->model), count = value_count_of(in->model);
    const int per_T = dimensions == 4 ? NODES * NODES * NODES : NODES * NODES;
    double e = 0.0;
    for (int i = 0; i < NODES * per_T; i++) {
        float s[MOST_DIMENSIONS] = {0}, *node = p->values + (ptrdiff_t)i * count;
        double values[MOST_VALUES] = {1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0}; /* equilibrium */
        bool is_started = false;
        for (int d = 0, stride = per_T; d < dimensions && stride > 0; d++, stride /= NODES) {
            const int position = i / stride % NODES;
            s[d] = (float)pz_chebyshev_zero(position);
            if (position > 0 && !is_started)
                start_node(node, (ptrdiff_t)stride * count, position, count, values);
            is_started |= position > 0;
        }
        if (i % per_T == 0)
            e = energy_density(in->matcher, coordinate(in, 0, s[0]));
        if (!solve_at(in, s, e, values))
            return false;
        for (int v = 0; v < count; v++)
            node[v] = (float)values[v];
    }
    return true;
}

static bool check_corners(const patch_input *in, const patch *p) {
    const int count = value_count_of(in->model);
    for (int corner = 0; corner < 1 << dimensions_of(in->model); corner++) {
        float s[MOST_DIMENSIONS], found[MOST_VALUES];
        for (int d = 0; d < MOST_DIMENSIONS; d++)
            s[d] = corner >> d & 1 ? 1.0F : -1.0F;
        interpolate(in->matcher, in->model, p, s, found);
        double values[MOST_VALUES];
        for (int v = 0; v < count; v++)
            values[v] = found[v];
        if (!solve_at(in, s, energy_density(in->matcher, coordinate(in, 0, s[0])), values))
            return false;
        for (int v = 0; v < count; v++)
            if (!(fabs(found[v] - values[v]) <= in->model->tolerance * values[v]))
                return false;
    }
    return true;
}

static pz_status build_patch(const void *input, void *table, pz_error *err) {
    (void)err;
    patch *p = table;
    p->values = p->room + (64 - (uintptr_t)p->room % 64) / sizeof(float);
    p->is_good = fill_patch(input, p) && check_corners(input, p);
    return PZ_OK;
}

static const patch *hold_patch(const pz_matcher *matcher, const pz_tabulated_model *model,
                               const int index[MOST_DIMENSIONS], size_t slot) {
    enum { CUBE = sizeof(float) * NODES * NODES * NODES, HEAD = sizeof(patch) + 64 };
    static const pz_table_type types[2] = {
        {.size = HEAD + CUBE * PZ_SPHEROID_VALUES, .build = build_patch},
        {.size = HEAD + CUBE * NODES * PZ_MAXENT_VALUES, .build = build_patch}};
    const size_t key[2] = {slot, matcher->isa};
    const pz_table_request request = {&types[model->ratio_count - 1], key, sizeof key,
                                      &(patch_input){matcher, model, index}};
    return pz_cache_hold_once(matcher->cache, &request, &matcher->held->patches[slot]);
}

bool pz_look_up_solution(const pz_matcher *matcher, const pz_tabulated_model *model,
                         const pz_neutral_state *state, float *values) {
    const float point[MOST_DIMENSIONS] = {(float)state->T, (float)state->bulk,
                                          (float)state->ratios[0], (float)state->ratios[1]};
    float s[MOST_DIMENSIONS] = {0};
    int index[MOST_DIMENSIONS];
    size_t slot = 0;
    for (int d = 0; d < dimensions_of(model); d++) {
        const axis *a = axis_of(model, d);
        const float x = logf(point[d] / a->origin) / a->width, from_first = x - (float)a->first;
        if (!(from_first >= 0.0F && from_first < (float)a->count))
            return false;
        index[d] = a->first + (int)from_first;
        s[d] = 2.0F * (x - (float)index[d]) - 1.0F;
        slot = slot * (size_t)a->count + (size_t)from_first;
    }
    const patch *p = hold_patch(matcher, model, index, slot);
    if (!p || !p->is_good)
        return false;
    interpolate(matcher, model, p, s, values);
    return true;
}
