/* The chemical potential of each species, as a hydro run in partial chemical equilibrium lists
 * them. */
#ifndef PZ_SURFACE_POTENTIALS_H
#define PZ_SURFACE_POTENTIALS_H

#include <particlize/base.h>

typedef struct {
    int64_t pdg;
    double mu; /* GeV */
} pz_potential;

/* The list is one block of memory without pointers, so it can be copied as bytes. free() ends it.
 */
typedef struct {
    char source[256]; /* the file's name, for messages */
    /* If its status is not PZ_OK, the file could not be read. That matters only to a run that uses
     * the list. */
    pz_error fault;
    size_t count;
    pz_potential rows[];
} pz_potentials;

static inline size_t pz_potentials_size(size_t count) {
    return sizeof(pz_potentials) + count * sizeof(pz_potential);
}

/* Whether the list is sound and gives no species a potential. */
static inline bool pz_potentials_vanish(const pz_potentials *list) {
    for (size_t i = 0; i < list->count; i++)
        if (list->rows[i].mu != 0.0)
            return false;
    return list->fault.status == PZ_OK;
}

#endif
