#include "core/event/conserve/canonical.h"

#include "core/deltaf/matrix.h"
#include "core/sample/alias.h"

#include <gsl/gsl_sf_gamma.h>
#include <inttypes.h>
#include <stdlib.h>

enum { MOST_STEPS = 1000, MOST_TRIES = 100000, REACH = 3, TABULATED = 12 };

/* Classes with a mean below the first number are pooled, as far as the second allows. The pool gets
 * one Poisson number, and each of its hadrons then picks a class. That is much quicker than a
 * Poisson number for each class, most of which would be 0. */
static const double POOLED_MEAN = 12.0, LARGEST_POOL = 300.0;

/* A Poisson distribution. `empty` is exp(-mean) if the mean is small enough to use that, else 0. */
typedef struct {
    double mean, empty;
    uint32_t cumulative[TABULATED]; /* in units of 2^-32 */
} poisson;

typedef struct {
    double mean;        /* tilted, so that the totals are typical */
    uint32_t threshold; /* with `alias`, a column of the pool's alias table */
    uint8_t alias;
} class_entry;

/* A balancing class. If it is small, its opposite class joins it, and only the difference of their
 * numbers is fixed. That difference varies more than the number of one class does, so about three
 * times as many draws are accepted. */
typedef struct {
    int index;                    /* is -1 where the charges span fewer dimensions */
    int opposite;                 /* is -1 if none has joined it */
    double likeliest;             /* the probability of the likeliest difference */
    float chances[2 * TABULATED]; /* from `chance_of`, for differences from -TABULATED on */
    double pair_sums[TABULATED];  /* from `sum_pairs`, for differences from 0 on */
} balancer;

struct pz_canonical {
    const pz_charge_classes *classes;
    int64_t totals[3];
    balancer balancing[3];
    int64_t inverse[3][3], determinant; /* the adjugate of their charges, and its scale */
    poisson pool, neutral;
    int large_count;
    uint8_t large[PZ_MAX_CLASSES]; /* the other classes, which get Poisson numbers of their own */
    class_entry of[];
};

/* Gives what the tilted means miss of the totals, and the covariance of the charges. */
static void measure(const pz_canonical *c, double miss[3], double covariance[6]) {
    const int(*charges)[3] = c->classes->charges;
    for (int a = 0, k = 0; a < 3; a++) {
        miss[a] = (double)c->totals[a];
        for (int i = 0; i < c->classes->count; i++)
            miss[a] -= charges[i][a] * c->of[i].mean;
        for (int b = a; b < 3; b++, k++) {
            covariance[k] = 0.0;
            for (int i = 0; i < c->classes->count; i++)
                covariance[k] += charges[i][a] * charges[i][b] * c->of[i].mean;
        }
    }
}

static double along(const int charges[3], const double theta[3]) {
    return charges[0] * theta[0] + charges[1] * theta[1] + charges[2] * theta[2];
}

/* Multiplying the means by exp(theta.q) leaves the conditioned distribution as it is. This finds
 * the theta that makes the totals the mean ones, by damped Newton steps. A small ridge replaces the
 * variance of a combination of charges that no class has. */
static void tilt(pz_canonical *c) {
    for (int step = 0; step < MOST_STEPS; step++) {
        double miss[3], covariance[6], inverse[6], theta[3], largest = 1.0;
        measure(c, miss, covariance);
        const double trace = covariance[PZ_XX] + covariance[PZ_YY] + covariance[PZ_ZZ];
        pz_matrix_combine(1e-6 * trace + 1e-12, 1.0, covariance, covariance);
        pz_matrix_invert(covariance, inverse);
        pz_matrix_apply(inverse, miss, theta);
        if (pz_dot3(miss, theta) < 1e-3 || trace > 10.0 * PZ_MAX_CANDIDATES)
            return;
        for (int i = 0; i < c->classes->count; i++)
            largest = fmax(largest, fabs(along(c->classes->charges[i], theta)));
        for (int i = 0; i < c->classes->count; i++)
            c->of[i].mean *= exp(along(c->classes->charges[i], theta) / largest);
    }
}

static void cross(const int64_t a[3], const int64_t b[3], int64_t out[3]) {
    for (int i = 0; i < 3; i++)
        out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static int64_t dot(const int64_t a[3], const int64_t b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Tells whether basis[k] is independent of those before it. */
static bool is_independent(int64_t basis[3][3], int k) {
    int64_t normal[3];
    if (k == 0)
        return dot(basis[0], basis[0]) != 0;
    cross(basis[0], basis[1], normal);
    return dot(normal, k == 1 ? normal : basis[2]) != 0;
}

/* Chooses the most abundant classes whose charges are independent. If there are fewer than three,
 * unit vectors complete the basis, and a draw must need none of those. */
static void choose_balancing(pz_canonical *c, const double *means) {
    int64_t basis[3][3];
    for (int k = 0; k < 3; k++) {
        int64_t best[3] = {0};
        double largest = -1.0;
        for (int i = -3; i < c->classes->count; i++) {
            for (int a = 0; a < 3; a++)
                basis[k][a] = i < 0 ? a == i + 3 : c->classes->charges[i][a];
            const double mean = i < 0 ? 0.0 : means[i];
            if (mean > largest && is_independent(basis, k)) {
                largest = mean;
                c->balancing[k].index = i < 0 ? -1 : i;
                memcpy(best, basis[k], sizeof best);
            }
        }
        memcpy(basis[k], best, sizeof best);
    }
    for (int k = 0; k < 3; k++)
        cross(basis[(k + 1) % 3], basis[(k + 2) % 3], c->inverse[k]);
    c->determinant = dot(basis[0], c->inverse[0]);
}

static bool is_spanned(const pz_canonical *c, const int64_t totals[3]) {
    for (int k = 0; k < 3; k++)
        if (c->balancing[k].index < 0 && dot(c->inverse[k], totals) != 0)
            return false;
    return true;
}

/* This is plain rounding unless some charges are tied, as Q = B + S is among protons and charged
 * kaons. */
void pz_choose_totals(const pz_charge_classes *classes, const double *means,
                      const pz_total named[3], int64_t totals[3]) {
    pz_canonical span = {.classes = classes};
    choose_balancing(&span, means);
    double mean[3] = {0}, nearest = INFINITY;
    int64_t rounded[3];
    for (int a = 0; a < 3; a++) {
        for (int i = 0; i < classes->count; i++)
            mean[a] += classes->charges[i][a] * means[i];
        totals[a] = rounded[a] = named[a].given ? named[a].value : llround(mean[a]);
    }
    const int side = 2 * REACH + 1;
    for (int n = 0; n < side * side * side; n++) {
        int64_t tried[3];
        double distance = 0.0;
        for (int a = 0, digits = n; a < 3; a++, digits /= side) {
            tried[a] = rounded[a] + (named[a].given ? 0 : digits % side - REACH);
            distance += named[a].given ? 0.0 : pow((double)tried[a] - mean[a], 2);
        }
        if (distance < nearest && is_spanned(&span, tried)) {
            nearest = distance;
            memcpy(totals, tried, sizeof tried);
        }
    }
}

static double log_poisson(double n, double mean) {
    return n * log(mean) - mean - gsl_sf_lngamma(n + 1.0);
}

/* Among the states in which a class has `difference` more hadrons than its opposite, one with n
 * further pairs has the weight product^n |difference|! / (n! (n + |difference|)!). This sums those
 * weights until the sum passes `until`, and gives the n at which it stops. */
static double sum_pairs(int64_t difference, double product, double until, uint32_t *n) {
    double term = 1.0, sum = 1.0;
    for (*n = 0; sum < until && term > 1e-12 * sum; sum += term) {
        ++*n;
        term *= product / (*n * (double)(*n + llabs(difference)));
    }
    return sum;
}

/* Returns the probability of a difference, over that of the likeliest one. */
static double chance_of(const pz_canonical *c, const balancer *b, int64_t difference) {
    const double mean = c->of[b->index].mean;
    if (b->opposite < 0)
        return difference < 0 ? 0.0 : exp(log_poisson((double)difference, mean)) / b->likeliest;
    const double other = c->of[b->opposite].mean;
    uint32_t pairs;
    const double unpaired = difference < 0 ? log_poisson((double)-difference, other) - mean
                                           : log_poisson((double)difference, mean) - other;
    return exp(unpaired) * sum_pairs(difference, mean * other, INFINITY, &pairs) / b->likeliest;
}

static void prepare_balancer(const pz_canonical *c, balancer *b) {
    b->opposite = -1;
    if (b->index < 0) {
        b->chances[TABULATED] = 1.0F;
        return;
    }
    const int(*charges)[3] = c->classes->charges, *own = charges[b->index];
    const double mean = c->of[b->index].mean;
    for (int i = 0; mean < TABULATED - 2 && i < c->classes->count; i++)
        if (c->of[i].mean > 0.0 && charges[i][0] == -own[0] && charges[i][1] == -own[1] &&
            charges[i][2] == -own[2])
            b->opposite = i;
    /* The opposite class is the smaller of the two, so the likeliest difference is in the table. */
    b->likeliest = 1.0;
    double likeliest = chance_of(c, b, (int64_t)mean);
    for (int difference = 0; b->opposite >= 0 && difference < TABULATED; difference++)
        likeliest = fmax(likeliest, chance_of(c, b, difference));
    b->likeliest = likeliest;
    for (int k = 0; k < 2 * TABULATED; k++)
        b->chances[k] = (float)chance_of(c, b, k - TABULATED);
    uint32_t pairs;
    for (int k = 0; b->opposite >= 0 && k < TABULATED; k++)
        b->pair_sums[k] = sum_pairs(k, mean * c->of[b->opposite].mean, INFINITY, &pairs);
}

static bool is_balancing(const pz_canonical *c, int index) {
    bool found = false;
    for (int k = 0; k < 3; k++)
        found |= c->balancing[k].index == index || c->balancing[k].opposite == index;
    return found;
}

static poisson poisson_of(double mean) {
    poisson p = {.mean = mean, .empty = mean <= LARGEST_POOL ? exp(-mean) : 0.0};
    double term = p.empty, sum = 0.0;
    for (int n = 0; n < TABULATED; term *= mean / ++n) {
        sum += term;
        p.cumulative[n] = (uint32_t)fmin(0x1p32 * sum, UINT32_MAX);
    }
    return p;
}

static void make_pool(pz_canonical *c) {
    const int count = c->classes->count;
    double weights[PZ_MAX_CLASSES] = {0}, pooled = 0.0;
    for (int i = 0; i < count; i++) {
        const double mean = c->of[i].mean;
        if (i == c->classes->neutral)
            c->neutral = poisson_of(mean);
        else if (is_balancing(c, i))
            continue;
        else if (mean < POOLED_MEAN && pooled + mean < LARGEST_POOL)
            pooled += weights[i] = mean;
        else
            c->large[c->large_count++] = (uint8_t)i;
    }
    c->pool = poisson_of(pooled);
    if (pooled == 0.0)
        return;
    uint64_t mass[PZ_MAX_CLASSES];
    uint32_t alias[PZ_MAX_CLASSES];
    pz_alias_round(weights, count, (uint64_t)1 << 32, mass);
    pz_alias_spread(mass, count, (uint64_t)1 << 32, alias);
    for (int i = 0; i < count; i++) {
        c->of[i].threshold = (uint32_t)mass[i];
        c->of[i].alias = (uint8_t)alias[i];
    }
}

/* A small number comes from inverting the cumulative distribution. It stays below twice the largest
 * pool, which lies 17 standard deviations out. */
static inline uint32_t draw_poisson(const poisson *p, pz_rng *rng, pz_buffered_rng *quick) {
    if (p->empty == 0.0)
        return (uint32_t)pz_rng_poisson(rng, p->mean);
    const uint32_t word = pz_buffered_word(quick);
    uint32_t n = 0;
    for (int k = 0; k < TABULATED; k++) /* This has no branch to mispredict. */
        n += word > p->cumulative[k];
    if (n < TABULATED)
        return n;
    double term = p->empty, left = 0x1p-32 * word - term;
    for (n = 0; left > 0.0 && n < 2 * LARGEST_POOL; left -= term)
        term *= p->mean / ++n;
    return n;
}

static inline void add_run(pz_class_numbers *out, uint32_t index, uint32_t length) {
    out->runs[out->count].index = index;
    out->runs[out->count].length = length;
    out->count += length > 0;
    out->hadrons += length;
}

static void add_balancing(const pz_canonical *c, const balancer *b, int64_t difference,
                          pz_buffered_rng *quick, pz_class_numbers *out) {
    uint32_t pairs = 0;
    if (b->opposite >= 0) {
        const double product = c->of[b->index].mean * c->of[b->opposite].mean;
        const bool is_tabulated = llabs(difference) < TABULATED;
        const double all = is_tabulated ? b->pair_sums[llabs(difference)]
                                        : sum_pairs(difference, product, INFINITY, &pairs);
        sum_pairs(difference, product, all * pz_buffered_uniform(quick), &pairs);
        add_run(out, (uint32_t)b->opposite, pairs + (uint32_t)(difference < 0 ? -difference : 0));
    }
    if (b->index >= 0)
        add_run(out, (uint32_t)b->index, pairs + (uint32_t)(difference > 0 ? difference : 0));
}

/* Most of the time of a small system goes here, so the loop keeps its sums in registers. */
static inline void draw_pool(const pz_canonical *c, pz_rng *rng, pz_buffered_rng *quick,
                             int64_t left[3], pz_class_numbers *out) {
    const uint32_t count = draw_poisson(&c->pool, rng, quick), classes = c->classes->count;
    const int(*charges)[3] = c->classes->charges;
    const int first = out->count;
    int B = 0, S = 0, Q = 0;
    for (uint32_t n = 0; n < count; n++) {
        const uint64_t at = (uint64_t)pz_buffered_word(quick) * classes;
        const uint32_t own = (uint32_t)(at >> 32), is_alias = (uint32_t)at >= c->of[own].threshold;
        const uint32_t i = own + is_alias * (c->of[own].alias - own);
        out->runs[first + n].index = i;
        out->runs[first + n].length = 1;
        B += charges[i][0], S += charges[i][1], Q += charges[i][2];
    }
    left[0] -= B, left[1] -= S, left[2] -= Q;
    out->count += (int)count;
    out->hadrons += count;
}

static bool try_once(const pz_canonical *c, pz_rng *rng, pz_buffered_rng *quick,
                     pz_class_numbers *out) {
    out->count = 0;
    out->hadrons = 0;
    int64_t left[3] = {c->totals[0], c->totals[1], c->totals[2]};
    for (int k = 0; k < c->large_count; k++) {
        const uint32_t i = c->large[k], n = (uint32_t)pz_rng_poisson(rng, c->of[i].mean);
        add_run(out, i, n);
        for (int a = 0; a < 3; a++)
            left[a] -= (int64_t)n * c->classes->charges[i][a];
    }
    draw_pool(c, rng, quick, left, out);
    double chance = 1.0;
    int64_t differences[3];
    for (int k = 0; k < 3; k++) {
        const balancer *b = &c->balancing[k];
        const int64_t scaled = dot(c->inverse[k], left);
        const int64_t n = differences[k] =
            llabs(c->determinant) == 1 ? scaled * c->determinant : scaled / c->determinant;
        if (n * c->determinant != scaled)
            return false;
        if (n >= -TABULATED && n < TABULATED)
            chance *= b->chances[TABULATED + n];
        else
            chance *= b->index < 0 ? 0.0 : chance_of(c, b, n);
    }
    if (pz_buffered_uniform(quick) >= chance)
        return false;
    for (int k = 0; k < 3; k++)
        add_balancing(c, &c->balancing[k], differences[k], quick, out);
    return true;
}

static bool prepare(pz_canonical *c, const double *means) {
    double tilted[PZ_MAX_CLASSES], hadrons = 0.0;
    for (int i = 0; i < c->classes->count; i++)
        c->of[i].mean = means[i];
    tilt(c);
    for (int i = 0; i < c->classes->count; i++)
        hadrons += tilted[i] = c->of[i].mean;
    if (!(hadrons <= PZ_MAX_CANDIDATES))
        return false;
    choose_balancing(c, tilted);
    for (int k = 0; k < 3; k++)
        prepare_balancer(c, &c->balancing[k]);
    make_pool(c);

    pz_rng rng = pz_rng_stream((pz_event_key){0}, PZ_STREAM_CONSERVATION, 0);
    pz_buffered_rng quick = {.lanes = pz_rng_lanes_from(&rng)};
    pz_class_numbers numbers;
    for (int tries = 0; is_spanned(c, c->totals) && tries < MOST_TRIES; tries++)
        if (try_once(c, &rng, &quick, &numbers))
            return true;
    return false;
}

pz_status pz_canonical_create(const pz_charge_classes *classes, const double *means,
                              const int64_t totals[3], pz_canonical **out, pz_error *err) {
    pz_canonical *c = *out = calloc(1, sizeof *c + classes->count * sizeof *c->of);
    if (!c)
        return pz_out_of_memory(err);
    c->classes = classes;
    memcpy(c->totals, totals, sizeof c->totals);
    if (!prepare(c, means)) {
        free(c);
        *out = NULL;
    }
    return PZ_OK;
}

pz_status pz_refuse_totals(const int64_t totals[3], pz_error *err) {
    return pz_fail(err, PZ_BAD_INPUT,
                   "conserve: the species emitted cannot make up B = %" PRId64 ", S = %" PRId64
                   " and Q = %" PRId64 "; set net_b, net_s and net_q to totals that they can",
                   totals[0], totals[1], totals[2]);
}

void pz_canonical_draw(const pz_canonical *canonical, pz_rng *rng, pz_buffered_rng *quick,
                       pz_class_numbers *out) {
    while (!try_once(canonical, rng, quick, out))
        continue;
    if (canonical->neutral.mean > 0.0)
        add_run(out, (uint32_t)canonical->classes->neutral,
                draw_poisson(&canonical->neutral, rng, quick));
}
