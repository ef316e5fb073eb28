/* Many species at the cost of a few.
 *
 * Species that differ in nothing that the distributions depend on are integrated once. Of those
 * that differ only in mass, a crowded band is integrated at the nodes of one Gauss panel in ln m,
 * and interpolated. Where the Legendre series has not converged, bands are narrowed, until they
 * hold so few masses that each is integrated. */
#ifndef PZ_INTEGRATE_MASSES_H
#define PZ_INTEGRATE_MASSES_H

#include "core/integrate/batch.h"

/* A species, or one mass of a resonance. */
typedef struct {
    pz_species_constants species;
    double degeneracy;
    size_t owner; /* of the sums that it adds to */
} pz_request;

/* Start with {0}, add to them, sort them, and in the end free `list`. */
typedef struct {
    pz_request *list;
    size_t count, capacity;
} pz_requests;

pz_status pz_requests_add(pz_requests *requests, const pz_batch *batch, pz_request request,
                          pz_error *err);
void pz_requests_sort(pz_requests *requests);

/* An integral over a batch. It gives entries first ... end - 1 of an owner's `size` sums. */
typedef struct {
    size_t size, first, end;
    /* Adds those of the kind that the batch has weighed. */
    pz_status (*add)(void *context, double *sums, pz_error *err);
    /* Of an entry that is its own base the logarithm is interpolated, and of any other its ratio to
     * its base. NULL makes each its own. */
    size_t (*base)(const void *context, size_t entry);
    void *context;
    double tolerance; /* of what is interpolated */
    double band;      /* the most by which masses in a band differ, as a factor; 1 for no bands */
} pz_integral;

/* Step `index` of the `count` in a task, for reports of progress. */
typedef struct {
    const char *task;
    size_t index, count;
} pz_step;

/* Adds each request's integral to the sums of its owner, which start at sums[owner * size]. */
pz_status pz_integrate_requests(pz_batch *batch, const pz_requests *requests,
                                const pz_integral *integral, pz_step step, double *sums,
                                pz_error *err);

#endif
