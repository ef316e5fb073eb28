/* The species that are emitted, sorted into classes of equal B, S and Q.
 *
 * Conserving charges constrains only how many hadrons each class has. Given those numbers, the
 * hadrons are independent draws from their classes, just as they are in a Poisson event. */
#ifndef PZ_EVENT_CONSERVE_CLASSES_H
#define PZ_EVENT_CONSERVE_CLASSES_H

#include "core/sample/sample.h"

enum { PZ_MAX_CLASSES = 256 };

typedef struct {
    int count;
    int neutral; /* the class without any charge, or -1 */
    int charges[PZ_MAX_CLASSES][3];
    double lightest[PZ_MAX_CLASSES]; /* the least mass in each class, in GeV */
    pz_species_subset *species;      /* of each class */
    uint8_t *of_slice, *of_species;  /* the class of each slice, and of each species that has any */
} pz_charge_classes;

/* Start with {0}, and release the classes even if this fails. */
pz_status pz_charge_classes_build(pz_primary_sampler *sampler, const pz_gas *gas,
                                  pz_charge_classes *out, pz_error *err);
void pz_charge_classes_release(pz_charge_classes *classes);

/* What hadrons are drawn with. */
typedef struct {
    const pz_primary_sampler *sampler;
    const pz_charge_classes *classes;
    const pz_cell_subset *cells; /* NULL for the whole surface */
    pz_rng *rng;
    pz_rng_lanes *lanes;
} pz_class_source;

/* Fills `kept` with at least one hadron of a class, and at most `wanted`. `mean` is the number of
 * them that the cells emit in one unit of rapidity, which tells how many candidates to try. */
pz_status pz_draw_class(const pz_class_source *source, int index, double mean, size_t wanted,
                        pz_kept *kept, pz_error *err);

#endif
