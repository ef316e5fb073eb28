#include "core/gas/mass_quadrature.h"

/* Monic orthogonal polynomials: p[k + 1] = (x - centre[k]) p[k] - ratio[k] p[k - 1], where ratio[k]
 * is norm[k] / norm[k - 1]. */
typedef struct {
    int order;
    double centre[PZ_MAX_MASS_ORDER], norm[PZ_MAX_MASS_ORDER], ratio[PZ_MAX_MASS_ORDER];
} recurrence;

/* Fills p[0] ... p[order], and returns how many roots of the last lie above x: a Sturm sequence. */
static int evaluate(const recurrence *r, double x, double p[PZ_MAX_MASS_ORDER + 1]) {
    int above = 0;
    p[0] = 1.0;
    for (int k = 0; k < r->order; k++) {
        p[k + 1] = (x - r->centre[k]) * p[k] - (k ? r->ratio[k] * p[k - 1] : 0.0);
        above += (p[k + 1] < 0.0) != (p[k] < 0.0);
    }
    return above;
}

/* Stieltjes' procedure. It ends early if there are fewer different masses than nodes. */
static recurrence recurrence_of(const pz_weighted_mass *points, size_t count, int order) {
    recurrence r = {0};
    for (; r.order < order; r.order++) {
        double norm = 0.0, moment = 0.0, p[PZ_MAX_MASS_ORDER + 1];
        for (const pz_weighted_mass *point = points; point < points + count; point++) {
            evaluate(&r, point->mass, p);
            const double weight = point->weight * p[r.order] * p[r.order];
            norm += weight;
            moment += weight * point->mass;
        }
        if (!(norm > (r.order ? 1e-10 * r.norm[r.order - 1] : 0.0)))
            break;
        r.norm[r.order] = norm;
        r.ratio[r.order] = r.order ? norm / r.norm[r.order - 1] : 0.0;
        r.centre[r.order] = moment / norm;
    }
    return r;
}

/* The nodes are the roots of the last polynomial, which bisection finds. */
size_t pz_mass_quadrature(const pz_weighted_mass *points, size_t count, int order,
                          pz_weighted_mass *nodes) {
    const recurrence r = recurrence_of(points, count, order);
    for (int i = 0; i < r.order; i++) {
        double low = points[0].mass, high = points[count - 1].mass;
        double p[PZ_MAX_MASS_ORDER + 1], sum = 0.0;
        for (int step = 0; step < 48; step++) {
            const double middle = 0.5 * (low + high);
            *(evaluate(&r, middle, p) >= r.order - i ? &low : &high) = middle;
        }
        for (int k = 0; k < r.order; k++)
            sum += p[k] * p[k] / r.norm[k];
        nodes[i] = (pz_weighted_mass){low, 1.0 / sum};
    }
    return (size_t)r.order;
}
