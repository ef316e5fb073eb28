#include "core/base/error.h"
#include "core/deltaf/forms/callback.h"
#include "core/deltaf/forms/type.h"

_Static_assert(PZ_WEIGHTED_PARAMETERS == PZ_MAX_MODEL_PARAMETERS, "as the public header says");

static void pack(const pz_distribution *f, pz_packed *out) {
    out->coefficient[PZ_WEIGHTED_BOUND] = f->weighted.bound;
    memcpy(out->coefficient + PZ_NEAR_COEFFICIENTS, f->weighted.parameters,
           f->weighted.function->parameter_count * sizeof(float));
}

static double flux_bound(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness) {
    (void)baryon_lightness;
    return f->weighted.bound * pz_pair_flux_bound(flux);
}

static pz_shape shape(const pz_distribution *f) {
    (void)f;
    return pz_isotropic_shape(true);
}

/* Nothing is known of w but its bound, so it is taken to have kinks. */
static double departure(const pz_distribution *f, double mass) {
    (void)mass;
    return f->weighted.bound;
}

const pz_form_type pz_form_weighted = {
    .pack = pack, .flux_bound = flux_bound, .shape = shape, .departure = departure};

/* A weight that is meant to reach its bound may pass it by rounding. A NaN is not valid. */
static bool is_valid(float weight, float bound) {
    return (weight >= 0.0F) & (weight <= bound * 1.00001F);
}

bool pz_callback_weights_mixed(const pz_weight_function *function, pz_packed_view rows,
                               const pz_species_arrays *species, const pz_momentum_arrays *momenta,
                               float *weights, pz_weight_fault *fault) {
    const size_t count = momenta->count;
    const float *bounds = rows.near, *parameters[PZ_WEIGHTED_PARAMETERS];
    for (size_t k = 0; k < function->parameter_count; k++)
        parameters[k] = rows.far + (ptrdiff_t)k * rows.stride;
    const pz_weight_input in = {.E = momenta->E,
                                .px = momenta->p[0],
                                .py = momenta->p[1],
                                .pz = momenta->p[2],
                                .f_bar = momenta->f_bar,
                                .mass = species->mass,
                                .sign = species->sign,
                                .baryon = species->charges[0],
                                .strangeness = species->charges[1],
                                .charge = species->charges[2],
                                .parameters = parameters};
    for (size_t i = 0; i < count; i++)
        weights[i] = NAN; /* so a weight that the function leaves unset is a fault */
    function->weight(function->context, count, &in, weights);
    int invalid = 0;
    for (size_t i = 0; i < count; i++)
        invalid |= !is_valid(weights[i], bounds[i]);
    if (!invalid)
        return true;
    size_t i = 0;
    while (is_valid(weights[i], bounds[i]))
        i++;
    *fault = (pz_weight_fault){function,  i,          weights[i],
                               bounds[i], in.mass[i], {in.px[i], in.py[i], in.pz[i]}};
    return false;
}

enum { MOMENTA_PER_CALL = 512 };
enum { BOUND, MASS, SIGN, BARYON, STRANGENESS, CHARGE, PARAMETERS };

bool pz_callback_weights(const pz_distribution *f, pz_species_constants species,
                         const pz_momentum_arrays *momenta, float *weights,
                         pz_weight_fault *fault) {
    const pz_weight_function *function = f->weighted.function;
    float values[PARAMETERS + PZ_WEIGHTED_PARAMETERS] = {f->weighted.bound, species.mass,
                                                         species.sign,      species.charges.x,
                                                         species.charges.y, species.charges.z};
    memcpy(values + PARAMETERS, f->weighted.parameters, function->parameter_count * sizeof(float));

    /* The function takes an array even of what is the same for all these momenta. */
    const size_t most = momenta->count < MOMENTA_PER_CALL ? momenta->count : MOMENTA_PER_CALL;
    float repeated[PARAMETERS + PZ_WEIGHTED_PARAMETERS][MOMENTA_PER_CALL];
    for (size_t k = 0; k < PARAMETERS + function->parameter_count; k++)
        for (size_t i = 0; i < most; i++)
            repeated[k][i] = values[k];
    const pz_packed_view rows = {
        .near = repeated[BOUND], .far = repeated[PARAMETERS], .stride = MOMENTA_PER_CALL};
    const pz_species_arrays arrays = {repeated[MASS],
                                      repeated[SIGN],
                                      {repeated[BARYON], repeated[STRANGENESS], repeated[CHARGE]}};

    for (size_t first = 0; first < momenta->count; first += most) {
        const size_t left = momenta->count - first;
        const pz_momentum_arrays part = {
            left < most ? left : most,
            momenta->E + first,
            {momenta->p[0] + first, momenta->p[1] + first, momenta->p[2] + first},
            momenta->f_bar + first};
        if (!pz_callback_weights_mixed(function, rows, &arrays, &part, weights + first, fault)) {
            fault->index += first;
            return false;
        }
    }
    return true;
}

pz_status pz_weight_fault_report(const pz_weight_fault *fault, size_t cell, pz_error *err) {
    const char *cause = !isfinite(fault->weight) ? "is not finite"
                        : fault->weight < 0.0F   ? "is negative"
                                                 : "is above the bound";
    return pz_fail(err, PZ_BAD_INPUT,
                   "deltaf = %s: in cell %zu the weight %g %s; it must lie from 0 to the cell's "
                   "bound of %g (mass %g GeV, rest-frame momentum (%g, %g, %g) GeV)",
                   fault->function->name, cell, fault->weight, cause, fault->bound, fault->mass,
                   fault->p.x, fault->p.y, fault->p.z);
}

pz_status pz_callback_check_mirrored(const pz_distribution *f, pz_species_constants species,
                                     const pz_momentum_arrays *momenta, float *w, size_t cell,
                                     pz_error *err) {
    pz_weight_fault fault;
    if (!pz_callback_weights(f, species, momenta, w, &fault))
        return pz_weight_fault_report(&fault, cell, err);
    for (size_t i = 0; i < momenta->count; i += 2)
        if (fabsf(w[i] - w[i + 1]) > 1e-4F * (w[i] + w[i + 1]) + 1e-6F * f->weighted.bound)
            return pz_fail(err, PZ_BAD_INPUT,
                           "deltaf = %s: in cell %zu the weight is %g at pz = %g GeV and %g at the "
                           "opposite pz; on a boost-invariant surface it must be even in pz",
                           f->weighted.function->name, cell, w[i], momenta->p[2][i], w[i + 1]);
    return PZ_OK;
}
