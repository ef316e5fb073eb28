/* Drawing candidates and deciding which to keep: steps 3 to 5 of the method in sample.h.
 *
 * Each step is a short loop over a batch of candidates, which the compiler vectorises. Short loops
 * also let the processor overlap their iterations. */
#include "core/sample/select_species.h"
#include "core/sample/select_thermal.h"

#include <float.h>

PZ_KERNEL pz_bath_momentum bath_momentum_at(batch *b, variant v, int i) {
    const pz_bath bath = bath_at(b, v, i);
    const float kappa = b->kappa[i], u = b->u[drawn_state(v)][i];
    /* Since u - 1 = sign exp((mu - m)/T), the two arguments of pz_f_bar have the product that it
     * needs, sign exp((mu - E)/T). */
    return (pz_bath_momentum){pz_column_vector(b->p, i),
                              b->slice[PZ_SLICE_MASS][i] + pz_bath_shifted_T(&bath) * kappa,
                              pz_f_bar(pz_expf(-kappa), u - 1.0F)};
}

/* Returns the hadron that `side` p' would become, where `side` is 1 or -1. Its weight is the
 * probability to keep it. */
PZ_KERNEL pz_mapped weigh(batch *b, variant v, int i, float side) {
    pz_distribution f;
    pz_distribution_at(&b->cell, v.form, v.charged, i, &f);
    const pz_terms terms = {.diffusion = v.charged, .limit = 1.0F};
    pz_mapped hadron =
        pz_form_map(v.form, &f, terms, species_at(b, v, i), bath_momentum_at(b, v, i), side);
    /* Without diffusion, side * p is the same for both sides, which then share their work. */
    hadron.weight *= pz_flux_at(&b->cell, i, side, pz_scaled(side, hadron.p), hadron.E);
    if (pz_traits_of(v.form).has_callback) /* thin_by_callback puts the true weight in its place */
        hadron.weight *= pz_callback_bound(pz_packed_columns(&b->cell, v.form), i);
    hadron.weight *= b->weight[i];
    return hadron;
}

/* One uniform number keeps the hadron of p', or that of -p', or neither. The momentum is left in
 * `p`. `largest` holds the bits of the largest keep probability so far, and is returned updated.
 * Positive floats compare like their bits, and in that order a NaN is the largest of all. */
PZ_KERNEL int32_t decide(batch *b, variant v, int32_t largest) {
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_mapped plus = weigh(b, v, i, 1.0F), minus = weigh(b, v, i, -1.0F);
        const float either = plus.weight + minus.weight;
        /* A small draw keeps all its 31 bits, so that tiny probabilities are resolved. */
        const float draw = (float)(int32_t)(b->word[WORD_KEEP][i] >> 1) * 0x1p-31F + 0x1p-32F;
        b->p[0][i] = draw < plus.weight ? plus.p.x : minus.p.x;
        b->p[1][i] = draw < plus.weight ? plus.p.y : minus.p.y;
        b->p[2][i] = draw < plus.weight ? plus.p.z : minus.p.z;
        b->keep[i] = -(draw < either);
        if (pz_traits_of(v.form).has_callback)
            b->uniform[i] = (draw < plus.weight ? draw : draw - plus.weight) /
                            pz_maxf(draw < plus.weight ? plus.weight : minus.weight, 1e-30F);
        const int32_t bits = pz_float_bits(either) & INT32_MAX;
        largest = bits > largest ? bits : largest;
    }
    return largest;
}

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
    const int32_t finite = pz_float_bits(FLT_MAX);
    kept->check.largest_weight = pz_bits_float(largest < finite ? largest : finite);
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
    if (block->count > 0)
        kernels[block->process->form](sampler, block, rng, kept);
}
