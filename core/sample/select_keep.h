/* Weighing a candidate's two momenta, and deciding whether to keep one. */
#ifndef PZ_SAMPLE_SELECT_KEEP_H
#define PZ_SAMPLE_SELECT_KEEP_H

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

/* A small draw keeps all its 31 bits, so that tiny probabilities are resolved. */
PZ_KERNEL float keep_draw(const batch *b, int i) {
    return (float)(int32_t)(b->word[WORD_KEEP][i] >> 1) * 0x1p-31F + 0x1p-32F;
}

/* The largest keep probability so far is held as its bits. Positive floats compare like their bits,
 * and in that order a NaN is the largest of all. */
PZ_KERNEL int32_t larger_bits(int32_t largest, float probability) {
    const int32_t bits = pz_float_bits(probability) & INT32_MAX;
    return bits > largest ? bits : largest;
}

PZ_KERNEL float finite_weight(int32_t largest) {
    const int32_t finite = pz_float_bits(FLT_MAX);
    return pz_bits_float(largest < finite ? largest : finite);
}

/* One uniform number keeps the hadron of p', or that of -p', or neither. The momentum is left in
 * `p`. `largest` is that of larger_bits, and is returned updated. */
PZ_KERNEL int32_t decide(batch *b, variant v, int32_t largest) {
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_mapped plus = weigh(b, v, i, 1.0F), minus = weigh(b, v, i, -1.0F);
        const float either = plus.weight + minus.weight;
        const float draw = keep_draw(b, i);
        b->p[0][i] = draw < plus.weight ? plus.p.x : minus.p.x;
        b->p[1][i] = draw < plus.weight ? plus.p.y : minus.p.y;
        b->p[2][i] = draw < plus.weight ? plus.p.z : minus.p.z;
        b->keep[i] = -(draw < either);
        if (pz_traits_of(v.form).has_callback)
            b->uniform[i] = (draw < plus.weight ? draw : draw - plus.weight) /
                            pz_maxf(draw < plus.weight ? plus.weight : minus.weight, 1e-30F);
        largest = larger_bits(largest, either);
    }
    return largest;
}

#endif
