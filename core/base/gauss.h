/* Gauss-Legendre rules, and interpolation between their nodes. */
#ifndef PZ_BASE_GAUSS_H
#define PZ_BASE_GAUSS_H

#include <stddef.h>

enum { PZ_MOST_GAUSS_ORDER = 48 };

/* A Gauss-Legendre rule on [-1, 1], with rising nodes. */
typedef struct {
    int order;
    double x[PZ_MOST_GAUSS_ORDER], weight[PZ_MOST_GAUSS_ORDER];
} pz_gauss;

pz_gauss pz_gauss_rule(int order);

/* A composite rule repeats a Gauss rule on equal parts of an interval. */
typedef struct {
    const pz_gauss *gauss;
    double low, width; /* of the first part */
    size_t count;      /* of nodes */
} pz_composite;

typedef struct {
    double x, weight;
} pz_rule_node;

/* The parts are no wider than `step`. The rule has no nodes if the interval is empty. */
pz_composite pz_composite_rule(const pz_gauss *gauss, double low, double high, double step);
pz_rule_node pz_composite_node(const pz_composite *rule, size_t i);

/* Lagrange interpolation on a rule's nodes: f(x) is the sum of weight[j] f(node j). */
void pz_lagrange_weights(const pz_gauss *gauss, double x, double *weight);

#endif
