#include "core/deltaf/matching/integrals_kernel.h"

#include "core/surface/cell.h"

typedef float lanes[PZ_LANES];

/* GCC would unroll a loop over the lanes before it tries to vectorise it, and then fail to. */
#define LANE_LOOP _Pragma("GCC unroll 1")

/* Each function A is a function of u times one of these properties of the species. */
enum { BARYON, STRANGENESS, CHARGE, MASS, PROPERTIES };

/* The sums over species at PZ_LANES nodes, in units of exp(-offset). */
typedef struct {
    _Alignas(64) lanes first[PROPERTIES]; /* of g m^3 f times one property */
    lanes second[PROPERTIES][PROPERTIES]; /* of g m^3 f f_bar times two; only [a][b] for a <= b */
} species_sums;

/* What the loops need of a class. Exponents are in base 2. */
typedef struct {
    const pz_mass_node *first, *end;
    float q[3], alpha, sign, largest_mw;
} class_terms;

/* The integrals are sums over classes, so a gas with very many is taken in several parts. */
enum { PART_SIZE = 64 };

typedef struct {
    class_terms classes[PART_SIZE];
    int count;
    float alpha_per_mu;
} gas_part;

static void describe_part(const pz_population *gas, size_t first, gas_part *part) {
    /* The unit of the Boltzmann factor is left out where it would give slow subnormal numbers. */
    const float unit = gas->offset < 25.0 ? (float)exp(-gas->offset) : 0.0F;
    part->alpha_per_mu = (float)(M_LOG2E * gas->alpha_per_mu);
    part->count = 0;
    for (size_t c = first; c < gas->all->class_count && part->count < PART_SIZE; c++) {
        const pz_node_class *class = &gas->all->classes[c];
        const int *q = class->charges;
        const double least_X = pz_least_exponent(gas, class);
        const pz_mass_nodes *rule = least_X >= gas->few->classes[c].least_X ? gas->few : gas->all;
        part->classes[part->count++] = (class_terms){
            .first = rule->nodes + rule->classes[c].first,
            .end = rule->nodes + rule->classes[c].end,
            .q = {(float)q[0], (float)q[1], (float)q[2]},
            .alpha = (float)(M_LOG2E * (pz_chemical_potential(q, gas->alpha) + gas->offset)),
            .sign = (float)class->sign * unit,
            .largest_mw = (float)pz_largest_mw(gas, class, least_X)};
    }
}

/* `w` and `drift`, which is kappa.v, are multiplied by log2 e. No w is below `lowest_w`. */
PZ_KERNEL void add_class(const class_terms *class, float alpha_per_mu, bool charged,
                         const float *restrict w, const float *restrict drift, float lowest_w,
                         species_sums *restrict sums) {
    const pz_mass_node *node = class->first;
    const float *q = class->q, sign = class->sign;
    if (node->mass * lowest_w > class->largest_mw)
        return;
    _Alignas(64) lanes lift, n = {0}, mass = {0}, n_bar = {0}, mass_bar = {0}, square_bar = {0};
    LANE_LOOP
    for (int i = 0; i < PZ_LANES; i++)
        lift[i] = class->alpha + q[0] * drift[i];
    for (; node < class->end && node->mass * lowest_w <= class->largest_mw; node++) {
        const float m = node->mass, weight = node->weight, mu = node->mu;
        LANE_LOOP
        for (int i = 0; i < PZ_LANES; i++) {
            const float boltzmann = pz_exp2_above(lift[i] + mu * alpha_per_mu - m * w[i], -80.0F);
            const float f_bar = 1.0F / (1.0F + sign * boltzmann), f = weight * boltzmann * f_bar;
            const float mf = m * f;
            n[i] += f;
            mass[i] += mf;
            n_bar[i] += f * f_bar;
            mass_bar[i] += mf * f_bar;
            square_bar[i] += m * mf * f_bar;
        }
    }
    LANE_LOOP
    for (int i = 0; i < PZ_LANES; i++) {
        sums->first[MASS][i] += mass[i];
        sums->second[MASS][MASS][i] += square_bar[i];
        PZ_UNROLL
        for (int a = 0; a < 3 * charged; a++) {
            sums->first[a][i] += q[a] * n[i];
            sums->second[a][MASS][i] += q[a] * mass_bar[i];
            PZ_UNROLL
            for (int b = a; b < 3; b++)
                sums->second[a][b][i] += q[a] * q[b] * n_bar[i];
        }
    }
}

PZ_KERNEL void sum_species(const gas_part *part, bool charged, const float *w, const float *drift,
                           float lowest_w, species_sums *sums) {
    PZ_UNROLL
    for (int a = charged ? 0 : MASS; a < PROPERTIES; a++) {
        memset(sums->first[a], 0, sizeof(lanes));
        PZ_UNROLL
        for (int b = a; b < PROPERTIES; b++)
            memset(sums->second[a][b], 0, sizeof(lanes));
    }
    _Alignas(64) lanes binary_w, binary_drift;
    LANE_LOOP
    for (int i = 0; i < PZ_LANES; i++) {
        binary_w[i] = (float)M_LOG2E * w[i];
        binary_drift[i] = (float)M_LOG2E * drift[i];
    }
    for (int c = 0; c < part->count; c++)
        add_class(&part->classes[c], part->alpha_per_mu, charged, binary_w, binary_drift, lowest_w,
                  sums);
}

PZ_KERNEL double total(const float *terms) {
    float half[PZ_LANES / 2];
    for (int i = 0; i < PZ_LANES / 2; i++)
        half[i] = terms[i] + terms[i + PZ_LANES / 2];
    return (double)((half[0] + half[4]) + (half[2] + half[6])) +
           (double)((half[1] + half[5]) + (half[3] + half[7]));
}

/* Positive floats compare like their bits, and a minimum of integers vectorises. */
PZ_KERNEL float least_of(const float *positive) {
    int32_t least = INT32_MAX;
    LANE_LOOP
    for (int i = 0; i < PZ_LANES; i++)
        least = pz_float_bits(positive[i]) < least ? pz_float_bits(positive[i]) : least;
    return pz_bits_float(least);
}

/* Walks through the radial nodes. */
typedef struct {
    double up, down, growth, decay; /* scale exp(+-s)/2 at the next node, and exp(+-step) */
    float rho, weight;              /* the weight is that of rho^2 d rho */
} radial_walk;

enum { MOST_RADII = 1024 };

PZ_KERNEL radial_walk start_walk(const pz_population *gas) {
    const double half = exp(0.5 * gas->step), up = 0.5 * gas->scale * half;
    const double decay = 1.0 / (half * half);
    return (radial_walk){up, up * decay, half * half, decay, 0.0F, 0.0F};
}

PZ_KERNEL void next_radius(const pz_population *gas, radial_walk *walk) {
    const double rho = walk->up - walk->down;
    walk->rho = (float)rho;
    walk->weight = (float)(gas->step * rho * rho * (walk->up + walk->down));
    walk->up *= walk->growth;
    walk->down *= walk->decay;
}

PZ_KERNEL int property_of(int multiplier) {
    return multiplier < PZ_MINUS_KAPPA ? multiplier : multiplier < PZ_XI ? BARYON : MASS;
}

/* The nodes of one radius and PZ_LANES directions. `shape[k]` is A[k] without its property. */
typedef struct {
    _Alignas(64) lanes shape[PZ_MULTIPLIERS], w, drift, weight;
} maxent_nodes;

PZ_KERNEL void place_nodes(const pz_maxent_trial *trial, const float *lambda, const float *axes,
                           bool current, const pz_direction_lanes *directions, radial_walk walk,
                           maxent_nodes *restrict nodes) {
    const float weight = walk.weight * (float)trial->volume;
    LANE_LOOP
    for (int i = 0; i < PZ_LANES; i++) {
        float u[3], shape[PZ_MULTIPLIERS], w = 0.0F, drift = 0.0F;
        PZ_UNROLL
        for (int j = 0; j < 3; j++)
            u[j] = walk.rho * (directions->n[0][i] * axes[j] + directions->n[1][i] * axes[3 + j] +
                               directions->n[2][i] * axes[6 + j]);
        shape[PZ_LAMBDA] = 1.0F / sqrtf(1.0F + u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
        int element = PZ_M;
        PZ_UNROLL
        for (int j = 0; j < 3; j++) {
            const float v = u[j] * shape[PZ_LAMBDA];
            shape[PZ_MINUS_ALPHA + j] = 1.0F;
            shape[PZ_MINUS_KAPPA + j] = current ? v : 0.0F;
            shape[PZ_XI + j] = current ? u[j] : 0.0F;
            drift -= current ? lambda[PZ_MINUS_KAPPA + j] * v : 0.0F;
            PZ_UNROLL
            for (int k = j; k < 3; k++)
                shape[element++] = k == j ? v * u[k] : current ? 2.0F * v * u[k] : 0.0F;
        }
        PZ_UNROLL
        for (int k = 0; k < PZ_MULTIPLIERS; k++) {
            nodes->shape[k][i] = shape[k];
            w += k >= (current ? PZ_XI : PZ_M) ? lambda[k] * shape[k] : 0.0F;
        }
        nodes->w[i] = w;
        nodes->drift[i] = drift;
        nodes->weight[i] = weight * directions->weight[i];
    }
}

enum { MOST_PAIRS = PZ_MULTIPLIERS * (PZ_MULTIPLIERS + 1) / 2 };

/* `used` lists the `count` multipliers that get integrals, in rising order. */
PZ_KERNEL void add_nodes(const maxent_nodes *restrict nodes, const species_sums *restrict sums,
                         const int *used, int count, lanes *restrict means,
                         lanes *restrict covariances) {
    LANE_LOOP
    for (int i = 0; i < PZ_LANES; i++) {
        int pair = 0;
        PZ_UNROLL
        for (int k = 0; k < count; k++) {
            const int own = property_of(used[k]);
            const float weighted = nodes->weight[i] * nodes->shape[used[k]][i];
            means[k][i] += weighted * sums->first[own][i];
            PZ_UNROLL
            for (int l = k; l < count; l++) {
                const int other = property_of(used[l]);
                const float sum =
                    sums->second[own < other ? own : other][own < other ? other : own][i];
                covariances[pair++][i] += weighted * sum * nodes->shape[used[l]][i];
            }
        }
    }
}

PZ_KERNEL void integrate_maxent_as(const pz_population *gas, const pz_maxent_trial *trial,
                                   bool charged, bool current, const int *used, int count,
                                   pz_maxent_integrals *out) {
    float lambda[PZ_MULTIPLIERS], axes[9];
    for (int k = 0; k < PZ_MULTIPLIERS; k++)
        lambda[k] = (float)trial->lambda[k];
    for (int k = 0; k < 9; k++)
        axes[k] = (float)trial->axes[k / 3][k % 3];
    _Alignas(64) lanes means[PZ_MULTIPLIERS], covariances[MOST_PAIRS];
    memset(means, 0, count * sizeof(lanes));
    memset(covariances, 0, (size_t)(count * (count + 1) / 2) * sizeof(lanes));
    const radial_walk start = start_walk(gas);

    const size_t parts = (gas->all->class_count + PART_SIZE - 1) / PART_SIZE;
    gas_part part;
    for (size_t pass = 0; pass < parts * trial->directions.count; pass++) {
        const size_t d = pass % trial->directions.count;
        if (d == 0)
            describe_part(gas, pass / trial->directions.count * PART_SIZE, &part);
        radial_walk walk = start;
        for (int j = 0; j < MOST_RADII; j++) {
            next_radius(gas, &walk);
            maxent_nodes nodes;
            place_nodes(trial, lambda, axes, current, &trial->directions.lanes[d], walk, &nodes);
            const float lowest_w = least_of(nodes.w);
            if (lowest_w > gas->last_w && walk.rho > trial->inner_rho)
                break;
            species_sums sums;
            sum_species(&part, charged, nodes.w, nodes.drift, lowest_w, &sums);
            add_nodes(&nodes, &sums, used, count, means, covariances);
        }
    }
    const double scale = exp(-gas->offset);
    for (int k = 0, pair = 0; k < count; k++) {
        out->mean[used[k]] = scale * total(means[k]);
        for (int l = k; l < count; l++)
            out->covariance[used[k]][used[l]] = out->covariance[used[l]][used[k]] =
                scale * total(covariances[pair++]);
    }
}

static void integrate_maxent(const pz_population *gas, const pz_maxent_trial *trial,
                             pz_maxent_integrals *out) {
    static const int all[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    static const int even[] = {0, 1, 2, PZ_M + PZ_XX, PZ_M + PZ_YY, PZ_M + PZ_ZZ, PZ_LAMBDA};
    if (trial->has_current)
        integrate_maxent_as(gas, trial, true, true, all, PZ_MULTIPLIERS, out);
    else if (trial->has_charges)
        integrate_maxent_as(gas, trial, true, false, even, 7, out);
    else
        integrate_maxent_as(gas, trial, false, false, even + 3, 4, out);
}

/* Averages over the directions of p', in units of the mass. With x = p_perp^2 and z = p_z^2, the
 * first three are the functions that are matched: x/E, z/E and 1/E. The others give their slopes
 * and the betas. */
enum { X_E, Z_E, ONE_E, XX_E3, XZ_E3, ZZ_E3, X_E3, Z_E3, XX_E, XZ_E, AVERAGES };

PZ_KERNEL void average_directions(const pz_spheroid *trial, const pz_polar_rule *rule,
                                  const float *restrict square, lanes *restrict averages) {
    memset(averages, 0, AVERAGES * sizeof(lanes));
    for (int j = 0; j < rule->count; j++) {
        const float across = (float)(trial->a_perp * trial->a_perp) * rule->sine_squared[j];
        const float along = (float)(trial->a_L * trial->a_L) * rule->cosine_squared[j];
        const float weight = rule->weight[j];
        LANE_LOOP
        for (int i = 0; i < PZ_LANES; i++) {
            const float x = across * square[i], z = along * square[i];
            const float inverse = 1.0F / (1.0F + x + z);
            const float per_E = weight * sqrtf(inverse), per_E3 = per_E * inverse;
            averages[X_E][i] += x * per_E;
            averages[Z_E][i] += z * per_E;
            averages[ONE_E][i] += per_E;
            averages[XX_E3][i] += x * (x * per_E3);
            averages[XZ_E3][i] += z * (x * per_E3);
            averages[ZZ_E3][i] += z * (z * per_E3);
            averages[X_E3][i] += x * per_E3;
            averages[Z_E3][i] += z * per_E3;
            averages[XX_E][i] += x * (x * per_E);
            averages[XZ_E][i] += z * (x * per_E);
        }
    }
}

/* The integrals of a spheroid, lane by lane and without the constant factors. */
typedef struct {
    _Alignas(64) lanes mean[PZ_SPHEROID_SIZE];
    lanes by_alpha[PZ_SPHEROID_SIZE][3], by_T[PZ_SPHEROID_SIZE];
    lanes by_shape[5]; /* of XX_E3 to Z_E3 */
    lanes beta[2];
} spheroid_sums;

PZ_KERNEL void add_radii(const species_sums *restrict sums, lanes *restrict averages,
                         const float *restrict w, const float *restrict weight, bool charged,
                         spheroid_sums *restrict out) {
    LANE_LOOP
    for (int i = 0; i < PZ_LANES; i++) {
        PZ_UNROLL
        for (int k = charged ? 0 : PZ_TRANSVERSE; k < PZ_SPHEROID_SIZE; k++) {
            const int own = k < PZ_TRANSVERSE ? k : MASS;
            const float weighted = weight[i] * (k < PZ_TRANSVERSE ? 1.0F : averages[k - 3][i]);
            out->mean[k][i] += weighted * sums->first[own][i];
            out->by_T[k][i] -= weighted * sums->second[own][MASS][i] * w[i];
            PZ_UNROLL
            for (int a = 0; a < 3 * charged; a++)
                out->by_alpha[k][a][i] +=
                    weighted * sums->second[own < a ? own : a][own < a ? a : own][i];
        }
        PZ_UNROLL
        for (int k = 0; k < 5; k++)
            out->by_shape[k][i] += weight[i] * sums->first[MASS][i] * averages[XX_E3 + k][i];
        PZ_UNROLL
        for (int k = 0; k < 2; k++)
            out->beta[k][i] +=
                weight[i] * sums->second[MASS][MASS][i] / w[i] * averages[XX_E + k][i];
    }
}

/* Every integral has the factor a_perp^2 a_L. Besides, x grows as a_perp^2 and z as a_L^2. */
static void finish_spheroid(const spheroid_sums *sums, const pz_spheroid *trial, double unit,
                            bool charged, pz_spheroid_integrals *out) {
    const double a_perp = trial->a_perp, a_L = trial->a_L;
    const double scale = 4.0 * M_PI * a_perp * a_perp * a_L * unit;
    for (int k = charged ? 0 : PZ_TRANSVERSE; k < PZ_SPHEROID_SIZE; k++) {
        const double mean = out->mean[k] = scale * total(sums->mean[k]);
        for (int a = 0; charged && a < 3; a++)
            out->slope[k][a] = scale * total(sums->by_alpha[k][a]);
        out->slope[k][PZ_TRANSVERSE] = (k == PZ_TRANSVERSE ? 4.0 : 2.0) * mean;
        out->slope[k][PZ_LONGITUDINAL] = (k == PZ_LONGITUDINAL ? 3.0 : 1.0) * mean;
        out->slope[k][PZ_THERMAL] = scale * total(sums->by_T[k]);
    }
    static const int from_E[3][2] = {{XX_E3, XZ_E3}, {XZ_E3, ZZ_E3}, {X_E3, Z_E3}};
    for (int k = 0; k < 3; k++)
        for (int l = 0; l < 2; l++)
            out->slope[PZ_TRANSVERSE + k][PZ_TRANSVERSE + l] -=
                scale * total(sums->by_shape[from_E[k][l] - XX_E3]);
    const double per_T2 = scale * trial->inverse_T * trial->inverse_T;
    out->beta_perp = per_T2 * total(sums->beta[0]) / (8.0 * a_perp * a_perp);
    out->beta_W = per_T2 * total(sums->beta[1]) / (2.0 * a_perp * a_L);
}

/* Here w depends on the radius alone, so the lanes are radii. */
PZ_KERNEL void add_spheroid(const pz_population *gas, const gas_part *part,
                            const pz_spheroid *trial, const pz_polar_rule *rule, bool charged,
                            spheroid_sums *totals) {
    static const lanes no_drift;
    const float inverse_T = (float)trial->inverse_T;
    radial_walk walk = start_walk(gas);
    for (int first = 0; first < MOST_RADII; first += PZ_LANES) {
        _Alignas(64) lanes square, weight, w, averages[AVERAGES];
        for (int i = 0; i < PZ_LANES; i++) {
            next_radius(gas, &walk);
            square[i] = walk.rho * walk.rho;
            weight[i] = walk.weight;
        }
        LANE_LOOP
        for (int i = 0; i < PZ_LANES; i++)
            w[i] = inverse_T * sqrtf(1.0F + square[i]);
        species_sums sums;
        sum_species(part, charged, w, no_drift, w[0], &sums);
        average_directions(trial, rule, square, averages);
        add_radii(&sums, averages, w, weight, charged, totals);
        if (w[PZ_LANES - 1] > gas->last_w)
            break;
    }
}

static void integrate_spheroid(const pz_population *gas, const pz_spheroid *trial,
                               const pz_polar_rule *rule, bool charged,
                               pz_spheroid_integrals *out) {
    spheroid_sums totals = {0};
    for (size_t first = 0; first < gas->all->class_count; first += PART_SIZE) {
        gas_part part;
        describe_part(gas, first, &part);
        if (charged)
            add_spheroid(gas, &part, trial, rule, true, &totals);
        else
            add_spheroid(gas, &part, trial, rule, false, &totals);
    }
    finish_spheroid(&totals, trial, exp(-gas->offset), charged, out);
}

/* Interpolates along the slowest dimension of `in`, which leaves `size` numbers. */
PZ_KERNEL void contract(const float *restrict in, const float *restrict weights, ptrdiff_t size,
                        float *restrict out) {
    LANE_LOOP
    for (ptrdiff_t i = 0; i < size; i++) {
        float sum = weights[0] * in[i];
        PZ_UNROLL
        for (int j = 1; j < PZ_PATCH_NODES; j++)
            sum += weights[j] * in[j * size + i];
        out[i] = sum;
    }
}

PZ_KERNEL void contract_three(const float *patch, const float (*weights)[PZ_PATCH_NODES],
                              ptrdiff_t count, float *values) {
    _Alignas(64) float plane[PZ_PATCH_NODES * PZ_PATCH_NODES * PZ_SPHEROID_VALUES];
    _Alignas(64) float line[PZ_PATCH_NODES * PZ_SPHEROID_VALUES];
    contract(patch, weights[0], count * PZ_PATCH_NODES * PZ_PATCH_NODES, plane);
    contract(plane, weights[1], count * PZ_PATCH_NODES, line);
    contract(line, weights[2], count, values);
}

static void interpolate_maxent(const float *patch, const float (*weights)[PZ_PATCH_NODES],
                               float *values) {
    enum { SIZE = PZ_PATCH_NODES * PZ_PATCH_NODES * PZ_PATCH_NODES * PZ_MAXENT_VALUES };
    _Alignas(64) float cube[SIZE];
    contract(patch, weights[0], SIZE, cube);
    contract_three(cube, weights + 1, PZ_MAXENT_VALUES, values);
}

static void interpolate_spheroid(const float *patch, const float (*weights)[PZ_PATCH_NODES],
                                 float *values) {
    contract_three(patch, weights, PZ_SPHEROID_VALUES, values);
}

const pz_matching_loops PZ_ISA_NAME(pz_matching_loops) = {integrate_maxent, integrate_spheroid,
                                                          interpolate_maxent, interpolate_spheroid};
