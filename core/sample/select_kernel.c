/* Drawing candidates and deciding which to keep: steps 3 to 5 of the method in sample.h.
 *
 * Each step is a short loop over a batch of candidates, which the compiler vectorises. Short loops
 * also let the processor overlap their iterations. */
#include "core/sample/select_linear.h"

/* A user's weight function is costly, so `decide` has used its upper bound in its place, and it is
 * called only for the momentum that was chosen. The hadron then stays with the probability weight /
 * bound. If a weight is not valid, this returns false and describes it in `kept`. */
PZ_KERNEL bool thin_by_callback(const pz_primary_sampler *sampler, batch *b, variant v,
                                const uint32_t *cells, pz_kept *kept) {
    pz_floats E, f_bar, weights;
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_bath_momentum k = bath_momentum_at(b, v, i);
        E[i] = k.E;
        f_bar[i] = k.f_bar;
    }
    pz_floats *charges = b->slice + PZ_SLICE_CHARGES;
    const pz_species_arrays species = {
        b->slice[PZ_SLICE_MASS], b->slice[PZ_SLICE_SIGN], {charges[0], charges[1], charges[2]}};
    const pz_momentum_arrays momenta = {PZ_BATCH, E, {b->p[0], b->p[1], b->p[2]}, f_bar};
    const pz_packed_view rows = pz_packed_columns(&b->cell, v.form);
    if (!pz_callback_weights_mixed(&sampler->weight, rows, &species, &momenta, weights,
                                   &kept->check.fault)) {
        kept->check.fault_cell = cells[kept->check.fault.index];
        return false;
    }
    for (int i = 0; i < PZ_BATCH; i++)
        b->keep[i] &= -(b->uniform[i] * pz_callback_bound(rows, i) < weights[i]);
    return true;
}

/* Appends those that are kept among the first `count` candidates. A batch is always drawn in full,
 * even where the block ends within it. */
PZ_KERNEL void collect(batch *b, const uint32_t *cells, int count, pz_kept *kept) {
    for (int i = count; i < PZ_BATCH; i++)
        b->keep[i] = 0;
    const int at = kept->count;
    const void *from[] = {cells, b->species, b->slice[PZ_SLICE_MASS], b->p[0], b->p[1], b->p[2]};
    void *to[] = {kept->cell + at, kept->species + at, kept->mass + at,
                  kept->p[0] + at, kept->p[1] + at,    kept->p[2] + at};
    kept->count += pz_compress(b->keep, sizeof to / sizeof *to, from, to);
}

PZ_KERNEL void select_as(const pz_primary_sampler *sampler, const pz_block *block, variant v,
                         pz_rng_lanes *rng, pz_kept *kept) {
    const float per_box_area = (float)(PZ_ENVELOPE_BOXES / sampler->envelope_area);
    int32_t largest = 0;
    uint32_t picked[2][PZ_BATCH]; /* the cells of this batch and of the next */
    pick_cells(block, sampler->rows, rng, picked[0]);
    batch b;
    pz_cell_batch_clear(v.form, v.charged, &b.cell);
    for (int first = 0; first < block->count; first += PZ_BATCH) {
        const uint32_t *cells = picked[first / PZ_BATCH % 2];
        if (first + PZ_BATCH < block->count)
            pick_cells(block, sampler->rows, rng, picked[(first / PZ_BATCH + 1) % 2]);
        pz_rng_fill(rng, (uint32_t *)b.word, WORDS * PZ_BATCH);
        pz_cell_batch_load(&sampler->rows, v.form, v.charged, cells, &b.cell);
        pick_species(block->species, &b);
        load_slices(&sampler->species_table, v, rng, &b);
        find_thermal_states(&b, v, per_box_area);
        pick_boxes(sampler, &b, v);
        if (v.shifted)
            renormalise(&sampler->densities, &b, v);
        draw_momenta(&b, v);
        largest = decide(&b, v, largest);
        if (pz_traits_of(v.form).has_callback && !thin_by_callback(sampler, &b, v, cells, kept))
            break;
        collect(&b, cells, block->count - first, kept);
    }
    kept->check.largest_weight = finite_weight(largest);
}

/* A callback may read the charges, so its form is compiled only with them. */
PZ_KERNEL void select_form(const pz_primary_sampler *sampler, const pz_block *block, pz_form form,
                           pz_rng_lanes *rng, pz_kept *kept) {
    const pz_form_traits traits = pz_traits_of(form);
    const bool shifted = traits.may_shift && block->process->shifted;
    const bool charged = traits.has_callback || block->process->charged;
    if (shifted && charged)
        select_as(sampler, block, (variant){form, true, true}, rng, kept);
    else if (shifted)
        select_as(sampler, block, (variant){form, true, false}, rng, kept);
    else if (charged)
        select_as(sampler, block, (variant){form, false, true}, rng, kept);
    else
        select_as(sampler, block, (variant){form, false, false}, rng, kept);
}

#define DEFINE_KERNEL(name, form)                                                       \
    static void select_##name(const pz_primary_sampler *sampler, const pz_block *block, \
                              pz_rng_lanes *rng, pz_kept *kept) {                       \
        select_form(sampler, block, form, rng, kept);                                   \
    }
#define NAME_KERNEL(name, form) select_##name,
PZ_FORMS(DEFINE_KERNEL)

void PZ_ISA_NAME(pz_select)(const pz_primary_sampler *sampler, const pz_block *block,
                            pz_rng_lanes *rng, pz_kept *kept) {
    static pz_select_fn *const kernels[] = {PZ_FORMS(NAME_KERNEL)};
    kept->count = 0;
    kept->check = (pz_weight_check){0};
    if (block->count > 0 && block->process->linear)
        select_linear_yields(sampler, block, rng, kept);
    else if (block->count > 0)
        kernels[block->process->form](sampler, block, rng, kept);
}
