/* Drawing each candidate's thermal momentum p'. The functions here build up `weight` as the true
 * density of such hadrons in the rest frame, divided by the density with which they were proposed.
 *
 * In the variable x = sqrt((E - m)/T), and with a = (mu - m)/T, one spin state has the density
 *     dn/dx = PZ_PHASE_SPACE T^3 exp(a) pz_thermal_spectrum(x).
 * It was proposed with PZ_PHASE_SPACE exp(log_bound) times the height of the envelope at x, which
 * is a box's area divided by its width. */
#ifndef PZ_SAMPLE_SELECT_THERMAL_H
#define PZ_SAMPLE_SELECT_THERMAL_H

#include "core/sample/select_batch.h"

/* `slot` holds the number of the density table's patch until find_slots replaces it. */
PZ_KERNEL void put_thermal(batch *b, int state, int i, pz_thermal t) {
    b->z[state][i] = t.z;
    b->u[state][i] = t.u;
    b->slot[state][i] = pz_patch_of(t);
}

/* Finds z and u, and starts the weight with all the factors that do not depend on the momentum. */
PZ_KERNEL void find_thermal_states(batch *b, variant v, float per_box_area) {
    pz_floats exponent;
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_bath bath = bath_at(b, v, i);
        const pz_thermal t = pz_bath_unshifted(&bath, species_at(b, v, i));
        b->weight[i] = b->line[i] * per_box_area * bath.T * bath.T * bath.T;
        if (!v.shifted) /* renormalise includes it otherwise */
            b->weight[i] *= bath.abundance;
        exponent[i] = t.a - b->log_bound[i];
        if (v.shifted && !v.charged) /* the density comes from a strip, which needs z alone */
            b->z[UNSHIFTED][i] = t.z;
        else
            put_thermal(b, UNSHIFTED, i, t);
    }
    for (int i = 0; i < PZ_BATCH; i++)
        b->weight[i] *= pz_expf(exponent[i]);
    for (int i = 0; v.shifted && i < PZ_BATCH; i++) {
        const pz_bath bath = bath_at(b, v, i);
        put_thermal(b, SHIFTED, i, pz_bath_shifted(&bath, species_at(b, v, i)));
    }
}

PZ_KERNEL void find_slots(const pz_density_table *table, batch *b, int state) {
    pz_gather(table->slot, sizeof *table->slot, b->slot[state], b->slot[state]);
}

/* The top bits of a random word choose a box from the envelope of the candidate's patch. */
PZ_KERNEL void pick_boxes(const pz_primary_sampler *sampler, batch *b, variant v) {
    const int state = drawn_state(v);
    find_slots(&sampler->densities, b, state);
    uint32_t edge[PZ_BATCH];
    for (int i = 0; i < PZ_BATCH; i++)
        edge[i] = b->slot[state][i] * (PZ_ENVELOPE_BOXES + 1) +
                  (b->word[WORD_SIZE][i] >> (32 - PZ_ENVELOPE_BITS));
    pz_gather(sampler->envelopes, sizeof *b->box, edge, b->box);
}

PZ_KERNEL void load_patches(const pz_density_table *table, batch *b) {
    find_slots(table, b, UNSHIFTED); /* pick_boxes has found those of the shifted state */
    for (int state = 0; state < STATES; state++)
        pz_load_columns(table->patches->terms, PZ_PATCH_TERMS, b->slot[state], PZ_PATCH_TERMS,
                        b->terms[state]);
}

PZ_KERNEL void load_strips(const pz_density_table *table, batch *b) {
    for (int state = 0; state < STATES; state++)
        for (int i = 0; i < PZ_BATCH; i++)
            b->strip[state][i] = pz_strip_of(b->z[state][i], b->slice[PZ_SLICE_SIGN][i]);
    for (int state = 0; state < STATES; state++)
        pz_load_columns(*table->strips, PZ_STRIP_TERMS, b->strip[state], PZ_STRIP_TERMS,
                        b->terms[state]);
}

/* The result's G is the integral of pz_thermal_spectrum over x. That is the table's G divided by
 * u, a division that strips already include. */
PZ_KERNEL pz_density density_at(batch *b, variant v, int state, int i) {
    const float *terms = (const float *)b->terms[state] + i;
    if (!v.charged)
        return pz_neutral_density_at(b->z[state][i], terms, PZ_BATCH);
    pz_density d = pz_density_at(thermal_at(b, state, i), terms, PZ_BATCH);
    d.G /= b->u[state][i];
    return d;
}

/* PTM draws momenta at T' and alpha', but takes the density from T and alpha. So the shifted
 * spectrum is divided by its own integral and multiplied by that density, which is the Z_n of
 * Eq. (21). The factor T'^3 exp(a') cancels in this, and the weight already has T^3 exp(a). */
PZ_KERNEL void renormalise(const pz_density_table *table, batch *b, variant v) {
    if (v.charged)
        load_patches(table, b);
    else
        load_strips(table, b);
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_bath bath = bath_at(b, v, i);
        b->weight[i] *=
            pz_bath_normalisation(&bath, species_at(b, v, i), density_at(b, v, UNSHIFTED, i),
                                  density_at(b, v, SHIFTED, i));
    }
}

/* The direction is uniform over the half sphere x > 0, since the opposite one is tried too. */
PZ_KERNEL pz_vec3 direction(uint32_t polar, uint32_t azimuth) {
    const float z = pz_signed_uniform(polar), rho = sqrtf((1.0F - z) * (1.0F + z));
    const pz_sine_cosine phi = pz_sincos((float)M_PI_2 * pz_signed_uniform(azimuth));
    return pz_vec(rho * phi.cosine, rho * phi.sine, z);
}

/* The low 24 bits of the word that chose the box give a point x in it. This leaves p' in `p`, and
 * x^2 in `kappa`. */
PZ_KERNEL void draw_momenta(batch *b, variant v) {
    pz_floats x, size;
    for (int i = 0; i < PZ_BATCH; i++) {
        const float width = b->box[i][1] - b->box[i][0];
        const int32_t within = (int32_t)(b->word[WORD_SIZE][i] & 0xffffffU);
        x[i] = b->box[i][0] + width * 0x1p-24F * (float)within;
        b->weight[i] *= width;
    }
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_thermal t = thermal_at(b, drawn_state(v), i);
        const pz_bath bath = bath_at(b, v, i);
        b->weight[i] *= pz_thermal_spectrum(t, x[i]);
        b->kappa[i] = x[i] * x[i];
        size[i] = pz_bath_shifted_T(&bath) * x[i] * sqrtf(b->kappa[i] + 2.0F * t.z);
    }
    for (int i = 0; i < PZ_BATCH; i++)
        pz_put_column_vector(
            b->p, i,
            pz_scaled(size[i], direction(b->word[WORD_POLAR][i], b->word[WORD_AZIMUTH][i])));
}

#endif
