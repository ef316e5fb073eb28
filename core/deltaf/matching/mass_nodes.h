/* The gas as the solvers sum it. Within a class of equal charges and statistics, a thermal integral
 * is a smooth function of the mass. So a Gauss rule in the mass, with a few nodes, can stand for
 * dozens of species, or for thousands of masses when resonances have widths. */
#ifndef PZ_DELTAF_MATCHING_MASS_NODES_H
#define PZ_DELTAF_MATCHING_MASS_NODES_H

#include "core/gas/classes.h"

typedef struct {
    float mass;   /* GeV */
    float weight; /* g m^3 / (2 pi hbar)^3, in 1/fm^3, which goes with d^3u for u = p/m */
    float mu;     /* GeV; the mu_i of partial chemical equilibrium */
} pz_mass_node;

typedef struct {
    int charges[3], sign;
    double mass;       /* of its first node */
    size_t first, end; /* of its nodes, which are in order of rising mass */
    /* The nodes hold while exp(-X) of the lightest member stays below exp(-least_X). */
    double least_X;
} pz_node_class;

typedef struct {
    pz_node_class *classes;
    pz_mass_node *nodes;
    size_t class_count, node_count;
    double largest_mu; /* of any |mu_i| */
} pz_mass_nodes;

/* Gives one node for each mass of the gas. Only the first `charges` of B, S and Q tell classes
 * apart. The caller ends with pz_cache_drop. */
pz_status pz_all_masses_hold(pz_cache *cache, const pz_classes *classes, int charges,
                             const pz_mass_nodes **out, pz_error *err);

/* A reduced rule suits occupations that fall with the mass as exp(-rate m), for rates near that of
 * its level. Levels are a quarter of an octave apart. This gives -1 beyond them. */
enum { PZ_MASS_LEVELS = 64 };
int pz_mass_level(double rate);

/* Gives the reduced rule, with the classes of `all`, which came from pz_all_masses_hold for these
 * `charges`. It is good to about 1e-6, and needs a gas without mu_i. `held` is as for
 * pz_cache_hold_once. */
const pz_mass_nodes *pz_few_masses(pz_cache *cache, const pz_mass_nodes *all, int charges,
                                   int level, const void **held);

#endif
