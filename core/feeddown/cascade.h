/* The kernel of a particle with a given mass, through all generations of its decays.
 *
 * It is the sum over the open channels and their daughters. A daughter that stays contributes its
 * distribution in rho. One that decays contributes that distribution folded with its own kernel,
 * which is computed when it is first needed, and then kept. */
#ifndef PZ_FEEDDOWN_CASCADE_H
#define PZ_FEEDDOWN_CASCADE_H

#include "core/feeddown/channel.h"
#include "core/feeddown/feeddown.h"

/* What is known of one particle of the table. */
typedef struct {
    int final; /* its place in the list of final species, or -1 */
    int feeds; /* 1 if it is final or its decays give one that is, -1 if not, and 0 if unknown */
    double lowest; /* the least mass that it can have */
    /* Product `pole_product` has its pole mass, and others up to `end_product` follow at equal
     * steps in ln m. */
    int first_product, pole_product, end_product;
    pz_mass_panels panels;
    /* There is one kernel for each node of the panels, and a last one at the pole mass. */
    struct pz_kept_kernel *kept;
} pz_cascade_particle;

typedef struct {
    const pz_kernel_request *request;
    pz_gauss_rules rules;
    size_t count; /* of the particles of the table */
    pz_cascade_particle *particles;
    double heaviest;
    pz_kernels store; /* It holds the products, and the weights of the kept kernels. */
    double *sinh_rho, *scratch;
} pz_cascade;

/* Release the cascade even if this fails. */
pz_status pz_cascade_open(const pz_kernel_request *request, pz_cascade *cascade, pz_error *err);
void pz_cascade_release(pz_cascade *cascade);

/* True if the particle does not decay at this mass. */
bool pz_stays(const pz_decaying *particle, double mass);

/* True if the particle is final, or if its decays can give one that is. */
bool pz_cascade_feeds(pz_cascade *cascade, size_t particle);

/* Makes the particle's panels, if it has none yet. */
pz_status pz_cascade_cover(pz_cascade *cascade, size_t particle, pz_error *err);

/* A sum is an array with the weights of all nodes for each product in turn. These add `factor`
 * times a kernel to it: the one at a node of the particle's panels, the one at any mass, and that
 * of a particle that stays at rest. */
pz_status pz_cascade_add_node(pz_cascade *cascade, size_t particle, const pz_mass_panel *panel,
                              int node, double factor, double *sum, pz_error *err);
pz_status pz_cascade_add(pz_cascade *cascade, size_t particle, double mass, double factor,
                         double *sum, pz_error *err);
void pz_cascade_add_at_rest(pz_cascade *cascade, size_t particle, double mass, double factor,
                            double *sum);

/* Appends the weights of a sum to `kernels`, without the zeros at their ends. */
pz_status pz_store_kernel(const double *sum, pz_kernels *kernels, pz_decay_kernel *out,
                          pz_error *err);

#endif
