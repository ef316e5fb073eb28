/* Each candidate's thermal momentum. Its weight becomes the density of such hadrons in the rest
 * frame, over the density with which they were proposed. */
#ifndef PZ_SAMPLE_SELECT_THERMAL_H
#define PZ_SAMPLE_SELECT_THERMAL_H

#include "core/sample/select_batch.h"

PZ_KERNEL void put_thermal(batch *b, int state, int i, pz_thermal t) {
    b->z[state][i] = t.z;
    b->u[state][i] = t.u;
    b->slot[state][i] = pz_patch_of(t);
}

/* Starts the weight as T^3 exp((mu - m)/T) over the species' bound. `slot` gets the patches. */
PZ_KERNEL void locate(batch *b, variant v, float per_box_width) {
    pz_floats exponent;
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_species_constants species = species_at(b, v, i);
        const float T = b->row[PZ_ROW_T][i];
        const float alpha = pz_dot(charge_vector(b, v, PZ_EXTRA_ALPHA, i), species.charges);
        const pz_thermal t = pz_thermal_at(species.mass, species.sign, 1.0F / T, alpha);
        b->weight[i] = b->line[i] * per_box_width * T * T * T;
        exponent[i] = t.a - b->log_bound[i];
        if (v.shifted && !v.charged) /* a strip needs no u */
            b->z[OWN][i] = t.z;
        else
            put_thermal(b, OWN, i, t);
    }
    for (int i = 0; i < PZ_BATCH; i++)
        b->weight[i] *= pz_expf(exponent[i]);
    for (int i = 0; v.shifted && i < PZ_BATCH; i++) {
        const pz_modified f = modified_at(b, v, i);
        const pz_vec3 alpha = charge_vector(b, v, PZ_EXTRA_ALPHA, i);
        const pz_bath bath = pz_modified_bath(&f, pz_plain_bath(b->row[PZ_ROW_T][i], alpha));
        put_thermal(b, SHIFTED, i, pz_bath_shifted(&bath, species_at(b, v, i)));
    }
}

PZ_KERNEL void find_slots(const pz_density_table *table, batch *b, int state) {
    pz_gather(table->slot, sizeof *table->slot, b->slot[state], b->slot[state]);
}

PZ_KERNEL void pick_boxes(const pz_primary_sampler *sampler, batch *b, variant v) {
    const int state = v.shifted ? SHIFTED : OWN;
    find_slots(&sampler->densities, b, state);
    uint32_t edge[PZ_BATCH];
    for (int i = 0; i < PZ_BATCH; i++)
        edge[i] = b->slot[state][i] * (PZ_ENVELOPE_BOXES + 1) +
                  (b->word[WORD_SIZE][i] >> (32 - PZ_ENVELOPE_BITS));
    pz_gather(sampler->envelopes, sizeof *b->box, edge, b->box);
}

PZ_KERNEL void load_patches(const pz_density_table *table, batch *b) {
    find_slots(table, b, OWN);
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

/* With G/u for G. */
PZ_KERNEL pz_density density_at(batch *b, variant v, int state, int i) {
    const float *terms = (const float *)b->terms[state] + i;
    if (!v.charged)
        return pz_neutral_density_at(b->z[state][i], terms, PZ_BATCH);
    pz_density d = pz_density_at(thermal_at(b, state, i), terms, PZ_BATCH);
    d.G /= b->u[state][i];
    return d;
}

/* PTM draws momenta at T' and mu', but fixes the density at T and mu: the Z_n of Eq. (21). */
PZ_KERNEL void renormalise(const pz_density_table *table, batch *b, variant v) {
    if (v.charged)
        load_patches(table, b);
    else
        load_strips(table, b);
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_modified f = modified_at(b, v, i);
        const pz_density own = density_at(b, v, OWN, i), shifted = density_at(b, v, SHIFTED, i);
        const pz_bath bath = pz_modified_bath(&f, (pz_bath){0});
        b->weight[i] *= pz_bath_normalisation(&bath, species_at(b, v, i), own, shifted);
    }
}

/* Uniform over the half sphere x > 0, since the opposite direction is tried too. */
PZ_KERNEL pz_vec3 direction(uint32_t polar, uint32_t azimuth) {
    const float z = pz_signed_uniform(polar), rho = sqrtf((1.0F - z) * (1.0F + z));
    const float h = (float)M_PI_4 * pz_signed_uniform(azimuth), h2 = h * h; /* half the angle */
    const float s =
        h + h * h2 * (-1.0F / 6 + h2 * (1.0F / 120 + h2 * (-1.0F / 5040 + h2 * (1.0F / 362880))));
    const float c =
        1.0F + h2 * (-1.0F / 2 + h2 * (1.0F / 24 + h2 * (-1.0F / 720 + h2 * (1.0F / 40320))));
    return pz_vec(rho * (c - s) * (c + s), 2.0F * rho * s * c, z);
}

/* Leaves the thermal momentum in `p`, and its kinetic energy over T in `kappa`. */
PZ_KERNEL void draw_momenta(batch *b, variant v) {
    pz_floats x, size;
    for (int i = 0; i < PZ_BATCH; i++) {
        const float width = b->box[i][1] - b->box[i][0];
        const int32_t within = (int32_t)(b->word[WORD_SIZE][i] & 0xffffffU);
        x[i] = b->box[i][0] + width * 0x1p-24F * (float)within;
        b->weight[i] *= width;
    }
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_thermal t = thermal_at(b, v.shifted ? SHIFTED : OWN, i);
        const float T = b->row[PZ_ROW_T][i] * (v.shifted ? 1.0F + b->row[PZ_ROW_DLOG_T][i] : 1.0F);
        b->weight[i] *= pz_thermal_spectrum(t, x[i]);
        b->kappa[i] = x[i] * x[i];
        size[i] = T * x[i] * sqrtf(b->kappa[i] + 2.0F * t.z);
    }
    for (int i = 0; i < PZ_BATCH; i++)
        pz_put_column_vector(
            b->p, i,
            pz_scaled(size[i], direction(b->word[WORD_POLAR][i], b->word[WORD_AZIMUTH][i])));
}

#endif
