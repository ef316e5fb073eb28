#include "core/event/conserve/classes.h"

#include "core/simd/columns.h"

#include <stdlib.h>

/* So many blocks in a row without a hadron mean that a class cannot be drawn. */
enum { MOST_BARREN_BLOCKS = 100000 };

static pz_status add_class(pz_charge_classes *c, pz_primary_sampler *sampler, size_t first,
                           size_t end, pz_error *err) {
    if (c->count == PZ_MAX_CLASSES)
        return pz_fail(err, PZ_BAD_INPUT, "conserve: at most %d combinations of charges may occur",
                       PZ_MAX_CLASSES);
    const pz_mass_slice *slices = sampler->species_table.slices;
    const pz_vec3 q = slices[first].species.charges;
    const int index = c->count++;
    memcpy(c->charges[index], (int[3]){(int)q.x, (int)q.y, (int)q.z}, sizeof(int[3]));
    if (pz_dot(q, q) == 0.0F)
        c->neutral = index;
    c->lightest[index] = INFINITY;
    for (size_t s = first; s < end; s++) {
        c->of_slice[s] = c->of_species[slices[s].label.index] = (uint8_t)index;
        c->lightest[index] = fmin(c->lightest[index], slices[s].species.mass);
    }
    return pz_species_subset_build(sampler, first, end - first, &c->species[index], err);
}

pz_status pz_charge_classes_build(pz_primary_sampler *sampler, const pz_gas *gas,
                                  pz_charge_classes *out, pz_error *err) {
    const pz_species_table *table = &sampler->species_table;
    out->neutral = -1;
    out->species = calloc(PZ_MAX_CLASSES, sizeof *out->species);
    out->of_slice = calloc(table->count + 1, sizeof *out->of_slice);
    out->of_species = calloc(gas->count + 1, sizeof *out->of_species);
    if (!out->species || !out->of_slice || !out->of_species)
        return pz_out_of_memory(err);
    for (size_t first = 0, end = 0; first < table->count; first = end) {
        while (end < table->count && pz_same_charges(&table->slices[first], &table->slices[end]))
            end++;
        PZ_TRY(add_class(out, sampler, first, end, err));
    }
    return PZ_OK;
}

void pz_charge_classes_release(pz_charge_classes *classes) {
    for (int i = 0; i < classes->count; i++)
        pz_species_subset_release(&classes->species[i]);
    free(classes->species);
    free(classes->of_slice);
    free(classes->of_species);
}

pz_status pz_draw_class(const pz_class_source *source, int index, double mean, size_t wanted,
                        pz_kept *kept, pz_error *err) {
    const pz_subset subset = {source->cells, &source->classes->species[index]};
    const double per_hadron = pz_subset_candidates(source->sampler, subset) / mean;
    /* The kernel works on whole batches, so it costs nothing to fill most of the first one. */
    const double candidates =
        fmax(per_hadron * ((double)wanted + sqrt((double)wanted)), 0.8 * PZ_BATCH);
    for (int block = 0; block < MOST_BARREN_BLOCKS; block++) {
        PZ_TRY(pz_subset_draw(source->sampler, subset, candidates, source->rng, source->lanes, kept,
                              err));
        if ((size_t)kept->count > wanted)
            kept->count = (int)wanted;
        if (kept->count > 0)
            return PZ_OK;
    }
    const int *q = source->classes->charges[index];
    return pz_fail(err, PZ_FAILED,
                   "conserve: the totals need hadrons with B = %d, S = %d and Q = %d, which the "
                   "surface all but never emits",
                   q[0], q[1], q[2]);
}
