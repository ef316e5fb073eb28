#include "core/gas/density.h"

#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/gas/thermal.h"

#include <stdlib.h>

/* These lie close to the Chebyshev nodes of [0, 1], and a float holds them exactly. */
static const double nodes[4] = {1.0 / 32, 10.0 / 32, 22.0 / 32, 31.0 / 32};

static float along_patch(int32_t index, double position) {
    return pz_bits_float((index << PZ_PATCH_SHIFT) + (int32_t)(position * (1 << PZ_PATCH_SHIFT)));
}

pz_thermal pz_patch_point(int32_t patch, double s, double r) {
    const float u = along_patch(PZ_PATCH_FIRST_U + patch / PZ_PATCH_COUNT_Z, r);
    return (pz_thermal){.z = along_patch(PZ_PATCH_FIRST_Z + patch % PZ_PATCH_COUNT_Z, s),
                        .a = logf(fmaxf(fabsf(u - 1.0F), 1e-30F)),
                        .u = u};
}

double pz_density_integral(pz_thermal t) {
    pz_thermal_rule rule;
    pz_thermal_rule_for(t.z, t.a, t.u < 1.0F ? -1 : 1, &rule);
    double sum = 0.0;
    for (int i = 0; i < rule.count; i++) { /* in double, since the slopes magnify any noise */
        const double kappa = rule.kappa[i];
        sum += rule.weight[i] * sqrt(kappa * (kappa + 2.0 * t.z)) * (kappa + t.z) * t.u /
               (expm1(kappa) + t.u);
    }
    return sum;
}

/* Replaces the values at the nodes, `stride` apart, by the coefficients of their cubic. */
static void fit_cubic(double *c, ptrdiff_t stride) {
    for (ptrdiff_t order = 1; order < 4; order++) /* Newton's divided differences */
        for (ptrdiff_t i = 3; i >= order; i--)
            c[i * stride] = (c[i * stride] - c[(i - 1) * stride]) / (nodes[i] - nodes[i - order]);
    for (ptrdiff_t node = 2; node >= 0; node--)
        for (ptrdiff_t i = node; i < 3; i++)
            c[i * stride] -= nodes[node] * c[(i + 1) * stride];
}

static pz_status fit_patch(const void *input, void *out, pz_error *err) {
    (void)err;
    const int32_t index = *(const int32_t *)input;
    double c[PZ_PATCH_TERMS];
    for (int k = 0; k < PZ_PATCH_TERMS; k++)
        c[k] = pz_density_integral(pz_patch_point(index, nodes[k % 4], nodes[k / 4]));
    for (ptrdiff_t j = 0; j < 4; j++)
        fit_cubic(c + 4 * j, 1);
    for (ptrdiff_t i = 0; i < 4; i++)
        fit_cubic(c + i, 4);
    pz_patch *patch = out;
    for (int k = 0; k < PZ_PATCH_TERMS; k++)
        patch->terms[k] = (float)c[k];
    return PZ_OK;
}

static pz_status append(pz_density_table *table, int32_t index, pz_patch patch, pz_error *err) {
    const size_t slot = table->count;
    PZ_TRY(pz_grow(&table->patches, &table->patch_capacity, slot + 1, sizeof patch, err));
    PZ_TRY(pz_grow(&table->patch_in_slot, &table->slot_capacity, slot + 1, sizeof index, err));
    table->patches[slot] = patch;
    table->patch_in_slot[slot] = index;
    table->slot[index] = (int32_t)table->count++;
    return PZ_OK;
}

static pz_status add_patch(pz_density_table *table, int32_t index, pz_error *err) {
    static const pz_table_type type = {.size = sizeof(pz_patch), .build = fit_patch};
    pz_patch patch;
    PZ_TRY(pz_cache_copy(table->cache, &(pz_table_request){&type, &index, sizeof index, &index},
                         &patch, err));
    return append(table, index, patch, err);
}

static int32_t patch_index(float value, int32_t first, int32_t count) {
    const int32_t index = (pz_float_bits(value) >> PZ_PATCH_SHIFT) - first;
    return index < 0 ? 0 : index < count ? index : count - 1;
}

/* Instruction sets round differently, so every range is widened a little. */
static int32_t first_in_z(float z) {
    return patch_index(z * 0.99999F, PZ_PATCH_FIRST_Z, PZ_PATCH_COUNT_Z);
}

static int32_t last_in_z(float z) {
    return patch_index(z * 1.00001F, PZ_PATCH_FIRST_Z, PZ_PATCH_COUNT_Z);
}

pz_status pz_density_cover(pz_density_table *table, pz_thermal low, pz_thermal high,
                           pz_error *err) {
    if (!table->slot) {
        table->slot = calloc((size_t)PZ_PATCH_COUNT_U * PZ_PATCH_COUNT_Z, sizeof *table->slot);
        if (!table->slot)
            return pz_out_of_memory(err);
        PZ_TRY(append(table, 0, (pz_patch){{1.0F}}, err));
    }
    const float u_low = fminf(low.u, high.u), u_high = fmaxf(low.u, high.u);
    const float u_from = u_low - 1e-4F * fabsf(u_low - 1.0F) - 2e-7F;
    const float u_to = u_high + 1e-4F * fabsf(u_high - 1.0F) + 2e-7F;
    const int32_t j_from = patch_index(fmaxf(u_from, 0.0F), PZ_PATCH_FIRST_U, PZ_PATCH_COUNT_U);
    const int32_t j_to = patch_index(u_to, PZ_PATCH_FIRST_U, PZ_PATCH_COUNT_U);

    for (int32_t j = j_from; j <= j_to; j++)
        for (int32_t i = first_in_z(low.z); i <= last_in_z(high.z); i++) {
            const int32_t index = j * PZ_PATCH_COUNT_Z + i;
            if (table->slot[index] == 0)
                PZ_TRY(add_patch(table, index, err));
        }
    return PZ_OK;
}

static void fit_strip(int32_t index, float sign, float *terms) {
    double c[PZ_STRIP_TERMS];
    for (int k = 0; k < PZ_STRIP_TERMS; k++) {
        const float z = along_patch(PZ_PATCH_FIRST_Z + index, nodes[k]);
        const pz_thermal t = pz_thermal_at(z, sign, 1.0F, 0.0F);
        c[k] = pz_density_integral(t) / t.u;
    }
    fit_cubic(c, 1);
    for (int k = 0; k < PZ_STRIP_TERMS; k++)
        terms[k] = (float)c[k];
}

void pz_density_cover_neutral(pz_density_table *table, float sign, float z_low, float z_high) {
    for (int32_t i = first_in_z(z_low); i <= last_in_z(z_high); i++) {
        float *terms = table->strips[pz_strip_of(along_patch(PZ_PATCH_FIRST_Z + i, 0.0), sign)];
        if (terms[0] == 0.0F)
            fit_strip(i, sign, terms);
    }
}

void pz_density_release(pz_density_table *table) {
    free(table->slot);
    free(table->patches);
    free(table->patch_in_slot);
}
