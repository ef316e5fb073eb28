/* ln F for a batch of hadrons, through the form's functions from p to E' (see forms/form.h). */
#include "core/sample/cell_batch.h"
#include "core/sample/intensity.h"
#include "core/simd/math.h"

typedef struct {
    _Alignas(64) pz_cell_batch cell;
    pz_floats slice[PZ_SLICE_SIZE], mu, p[3];
    pz_floats E, kappa, f_bar; /* kappa is (E' - m) / T' */
    pz_floats factor, called;
} batch;

PZ_KERNEL void find_factors(batch *b, pz_form form, bool charged) {
    for (int i = 0; i < PZ_BATCH; i++) {
        pz_distribution f;
        pz_distribution_at(&b->cell, form, charged, i, &f);
        const pz_terms terms = {.diffusion = charged, .limit = 1.0F};
        const pz_species_constants species = {
            b->slice[PZ_SLICE_MASS][i], b->slice[PZ_SLICE_SIGN][i],
            pz_column_vector(b->slice + PZ_SLICE_CHARGES, i), charged ? b->mu[i] : 0.0F};
        const pz_bath bath = pz_form_bath(form, &f);
        const pz_vec3 p = pz_column_vector(b->p, i);
        const float E = b->E[i] = sqrtf(species.mass * species.mass + pz_dot(p, p));
        b->kappa[i] = (pz_form_energy(form, &f, terms, species, E, p) - species.mass) /
                      pz_bath_shifted_T(&bath);
        b->f_bar[i] = pz_f_bar(pz_expf(-b->kappa[i]), pz_bath_shifted(&bath, species).u - 1.0F);
        b->factor[i] = pz_form_factor(form, &f, terms, species, E, p, b->f_bar[i]) * E *
                       pz_flux_at(&b->cell, i, 1.0F, p, E);
    }
}

PZ_KERNEL bool call_weights(const pz_primary_sampler *sampler, batch *b, pz_form form,
                            pz_weight_fault *fault) {
    pz_floats *charges = b->slice + PZ_SLICE_CHARGES;
    const pz_species_arrays species = {
        b->slice[PZ_SLICE_MASS], b->slice[PZ_SLICE_SIGN], {charges[0], charges[1], charges[2]}};
    const pz_momentum_arrays momenta = {PZ_BATCH, b->E, {b->p[0], b->p[1], b->p[2]}, b->f_bar};
    return pz_callback_weights_mixed(&sampler->weight, pz_packed_columns(&b->cell, form), &species,
                                     &momenta, b->called, fault);
}

/* f_eq is f_bar exp(-kappa) times a constant. The exponential would underflow, so it is never
 * taken. */
PZ_KERNEL void intensity_as(const pz_primary_sampler *sampler, pz_form form, bool charged,
                            const pz_rest_hadrons *hadrons, float *restrict log_F,
                            pz_weight_fault *fault) {
    batch b;
    if (!charged && sampler->rows.extra_size == 0)
        pz_cell_batch_clear(form, charged, &b.cell);
    pz_cell_batch_load(&sampler->rows, form, charged, hadrons->cell, &b.cell);
    pz_load_columns(*sampler->species_table.rows, PZ_SLICE_SIZE, hadrons->slice, PZ_SLICE_SIZE,
                    b.slice);
    if (charged)
        pz_gather_or_clear(sampler->species_table.mu, hadrons->slice, b.mu);
    memcpy(b.slice[PZ_SLICE_MASS], hadrons->mass, sizeof(pz_floats));
    for (int a = 0; a < 3; a++)
        memcpy(b.p[a], hadrons->p[a], sizeof(pz_floats));
    find_factors(&b, form, charged);
    const bool calls = pz_traits_of(form).has_callback;
    if (calls && !call_weights(sampler, &b, form, fault))
        return;
    for (int i = 0; i < PZ_BATCH; i++) {
        const float rest = b.factor[i] * b.f_bar[i] * (calls ? b.called[i] : 1.0F);
        const float log_rest = pz_logf(pz_maxf(rest, 1e-37F));
        log_F[i] = rest > 1e-37F ? log_rest - b.kappa[i] : PZ_LOG_OF_ZERO;
    }
}

#define INTENSITY_OF(name, value)                                       \
    case value:                                                         \
        if (pz_traits_of(value).has_callback || sampler->rows.charged)  \
            intensity_as(sampler, value, true, hadrons, log_F, fault);  \
        else                                                            \
            intensity_as(sampler, value, false, hadrons, log_F, fault); \
        break;

void PZ_ISA_NAME(pz_intensity)(const pz_primary_sampler *sampler, pz_form form,
                               const pz_rest_hadrons *hadrons, float *log_F,
                               pz_weight_fault *fault) {
    switch (form) {
        PZ_FORMS(INTENSITY_OF)
    default:
        break;
    }
}
