#include "core/event/steps/canonical.h"

#include "core/deltaf/matrix.h"

#include <gsl/gsl_sf_gamma.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MOST_STEPS = 1000, MOST_TRIES = 100000, REACH = 3 };

/* What the tilted means miss of the totals, and the covariance of the charges. */
static void measure(const pz_canonical *c, double miss[3], double covariance[6]) {
    for (int a = 0, k = 0; a < 3; a++) {
        miss[a] = (double)c->totals[a];
        for (int i = 0; i < c->count; i++)
            miss[a] -= c->charges[i][a] * c->tilted[i];
        for (int b = a; b < 3; b++, k++) {
            covariance[k] = 0.0;
            for (int i = 0; i < c->count; i++)
                covariance[k] += c->charges[i][a] * c->charges[i][b] * c->tilted[i];
        }
    }
}

static double along(const int charges[3], const double theta[3]) {
    return charges[0] * theta[0] + charges[1] * theta[1] + charges[2] * theta[2];
}

/* Multiplying the means by exp(theta.q) leaves the conditioned distribution as it is. This finds
 * the theta that makes the totals the mean ones, by damped Newton steps. A small ridge stands in
 * for the variance of a combination of charges that no class has. */
static void tilt(pz_canonical *c, double most) {
    for (int step = 0; step < MOST_STEPS; step++) {
        double miss[3], covariance[6], inverse[6], theta[3], largest = 1.0;
        measure(c, miss, covariance);
        const double trace = covariance[PZ_XX] + covariance[PZ_YY] + covariance[PZ_ZZ];
        pz_matrix_combine(1e-6 * trace + 1e-12, 1.0, covariance, covariance);
        pz_matrix_invert(covariance, inverse);
        pz_matrix_apply(inverse, miss, theta);
        if (pz_dot3(miss, theta) < 1e-3 || trace > 10.0 * most)
            return;
        for (int i = 0; i < c->count; i++)
            largest = fmax(largest, fabs(along(c->charges[i], theta)));
        for (int i = 0; i < c->count; i++)
            c->tilted[i] *= exp(along(c->charges[i], theta) / largest);
    }
}

static void cross(const int64_t a[3], const int64_t b[3], int64_t out[3]) {
    for (int i = 0; i < 3; i++)
        out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static int64_t dot(const int64_t a[3], const int64_t b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Whether basis[k] is independent of those before it. */
static bool is_independent(int64_t basis[3][3], int k) {
    int64_t normal[3];
    if (k == 0)
        return dot(basis[0], basis[0]) != 0;
    cross(basis[0], basis[1], normal);
    return dot(normal, k == 1 ? normal : basis[2]) != 0;
}

/* The most abundant independent classes. Unit vectors, whose count must be 0, complete them. */
static void choose_balancing(pz_canonical *c) {
    int64_t basis[3][3];
    for (int k = 0; k < 3; k++) {
        int64_t best[3] = {0};
        double largest = -1.0;
        for (int i = -3; i < c->count; i++) {
            for (int a = 0; a < 3; a++)
                basis[k][a] = i < 0 ? a == i + 3 : c->charges[i][a];
            const double mean = i < 0 ? 0.0 : c->tilted[i];
            if (mean > largest && is_independent(basis, k)) {
                largest = mean;
                c->balancing[k] = i < 0 ? -1 : i;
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
        if (c->balancing[k] < 0 && dot(c->inverse[k], totals) != 0)
            return false;
    return true;
}

/* The totals that are not named are the nearest to the mean that the classes' charges span. That is
 * plain rounding unless some charges are tied, as Q = B + S is among protons and charged kaons. */
static void choose_totals(pz_canonical *c, const pz_total named[3]) {
    double mean[3] = {0}, nearest = INFINITY;
    int64_t rounded[3];
    for (int a = 0; a < 3; a++) {
        for (int i = 0; i < c->count; i++)
            mean[a] += c->charges[i][a] * c->mean[i];
        c->totals[a] = rounded[a] = named[a].given ? named[a].value : llround(mean[a]);
    }
    const int side = 2 * REACH + 1;
    for (int n = 0; n < side * side * side; n++) {
        int64_t totals[3];
        double distance = 0.0;
        for (int a = 0, digits = n; a < 3; a++, digits /= side) {
            totals[a] = rounded[a] + (named[a].given ? 0 : digits % side - REACH);
            distance += named[a].given ? 0.0 : pow((double)totals[a] - mean[a], 2);
        }
        if (distance < nearest && is_spanned(c, totals)) {
            nearest = distance;
            memcpy(c->totals, totals, sizeof totals);
        }
    }
}

/* ln of the Poisson probability of n over that of the likeliest number. */
static double log_likelihood(int64_t n, double mean) {
    const double mode = floor(mean);
    return ((double)n - mode) * log(mean) - gsl_sf_lngamma((double)n + 1.0) +
           gsl_sf_lngamma(mode + 1.0);
}

static bool try_once(const pz_canonical *c, pz_rng *rng, int64_t *counts) {
    int64_t left[3] = {c->totals[0], c->totals[1], c->totals[2]};
    for (int i = 0; i < c->count; i++) {
        if (i == c->balancing[0] || i == c->balancing[1] || i == c->balancing[2])
            continue;
        counts[i] = (int64_t)pz_rng_poisson(rng, c->tilted[i]);
        for (int a = 0; a < 3; a++)
            left[a] -= counts[i] * c->charges[i][a];
    }
    double log_chance = 0.0;
    for (int k = 0; k < 3; k++) {
        const int64_t scaled = dot(c->inverse[k], left), n = scaled / c->determinant;
        const int i = c->balancing[k];
        if (n < 0 || n * c->determinant != scaled || (i < 0 && n > 0))
            return false;
        if (i >= 0) {
            counts[i] = n;
            log_chance += log_likelihood(n, c->tilted[i]);
        }
    }
    return pz_rng_uniform(rng) < exp(log_chance);
}

pz_status pz_canonical_prepare(pz_canonical *canonical, const pz_total named[3], double most,
                               pz_error *err) {
    memcpy(canonical->tilted, canonical->mean, sizeof canonical->tilted);
    choose_balancing(canonical);
    choose_totals(canonical, named);
    tilt(canonical, most);
    choose_balancing(canonical);
    double hadrons = 0.0;
    for (int i = 0; i < canonical->count; i++)
        hadrons += canonical->tilted[i];

    pz_rng rng = pz_rng_stream((pz_event_key){0}, PZ_STREAM_CONSERVATION, 0);
    int64_t counts[PZ_MAX_CLASSES];
    for (int tries = 0; hadrons <= most && tries < MOST_TRIES; tries++)
        if (try_once(canonical, &rng, counts))
            return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT,
                   "conserve: the species emitted cannot make up B = %" PRId64 ", S = %" PRId64
                   " and Q = %" PRId64 "; set net_b, net_s and net_q to totals that they can",
                   canonical->totals[0], canonical->totals[1], canonical->totals[2]);
}

void pz_canonical_draw(const pz_canonical *canonical, pz_rng *rng, int64_t *counts) {
    while (!try_once(canonical, rng, counts))
        continue;
}
