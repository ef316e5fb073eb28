/* The loop over species, which integrates many of them at the cost of a few.
 *
 * Species form a family if they have the same statistics, and the same charges as far as any
 * distribution depends on those. Within a family, an integral is a smooth function of the mass. A
 * band is a range of masses in a family. If it holds many species, the integral is computed at only
 * eight Gauss nodes in ln m, and is interpolated. If the Legendre series has not converged, the
 * band is narrowed, until it holds so few masses that each is integrated by itself. */
#ifndef PZ_INTEGRATE_MASSES_H
#define PZ_INTEGRATE_MASSES_H

#include "core/integrate/batch.h"

/* A request asks for the integral of a species, or of one mass of a broad resonance. */
typedef struct {
    pz_species_constants species;
    double degeneracy;
    size_t owner; /* the index of the sums to which it adds */
} pz_request;

/* Start with {0}, add to them, sort them, and in the end free `list`. */
typedef struct {
    pz_request *list;
    size_t count, capacity;
} pz_requests;

pz_status pz_requests_add(pz_requests *requests, const pz_batch *batch, pz_request request,
                          pz_error *err);
void pz_requests_sort(pz_requests *requests);
bool pz_is_same_family(const pz_species_constants *a, const pz_species_constants *b);

/* An integral over a batch. It gives entries first ... end - 1 of an owner's `size` sums. */
typedef struct {
    size_t size, first, end;
    /* Adds those entries, for the species that the batch has weighed. */
    pz_status (*add)(void *context, double *sums, pz_error *err);
    /* Most entries are positive, and their logarithms are interpolated. An entry that can vanish or
     * change its sign is instead divided by a positive one, its base, and that ratio is
     * interpolated. This returns the index of an entry's base, or the entry's own if it needs none.
     * It may be NULL.
     */
    size_t (*base)(const void *context, size_t entry);
    void *context;
    double tolerance; /* the absolute error allowed in those logarithms and ratios */
    double band;      /* the largest ratio of masses in a band; 1 turns interpolation off */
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
