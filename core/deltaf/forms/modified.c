#include "core/deltaf/forms/type.h"

static void pack(const pz_distribution *f, pz_packed *out) {
    const pz_modified *modified = &f->modified;
    pz_pack_matrix(modified->A, out);
    out->coefficient[PZ_MODIFIED_ABUNDANCE] = modified->abundance;
    out->coefficient[PZ_MODIFIED_DLOG_T] = modified->dlog_T;
    pz_pack_vector(modified->dalpha, PZ_MODIFIED_DALPHA, out);
    pz_pack_vector(modified->shift, PZ_MODIFIED_SHIFT, out);
    pz_pack_vector(modified->r, PZ_MODIFIED_R, out);
    out->coefficient[PZ_MODIFIED_FLOW] = modified->flow;
}

/* The cosine between a vector of this length and the spatial part of dsigma. */
static double cosine_to_normal(pz_vec3 v, double length, const pz_flux_weight *flux) {
    const double wide[3] = {v.x, v.y, v.z};
    return length > 0.0 ? fabs(pz_dot3(wide, flux->space)) / (length * flux->space_length) : 0.0;
}

/* With a drift, the velocities that belong to p' and -p' no longer cancel. This bounds their mean
 * along the spatial part of dsigma, through dv/dp = (1 - v v)/E. With c the cosine between that
 * part and a shift, 1 - v v gives at most c + v^2 (1 - c)/2. In the term with b, 1/E is
 * sqrt(1 - v^2)/m, and v^2 sqrt(1 - v^2)/2 stays below 0.2. */
static double drift_bound(const pz_drift *drift, const pz_flux_weight *flux,
                          double baryon_lightness) {
    const double shift = sqrtf(pz_dot(drift->per_baryon, drift->per_baryon));
    const double of_flow = sqrtf(pz_dot(drift->per_energy, drift->per_energy));
    if ((shift + of_flow) * flux->space_length == 0.0)
        return 0.0;
    double A[6];
    pz_widen_matrix(drift->A, A);
    const double of_charge = shift * baryon_lightness;
    const double least_ratio =
        (fmin(pz_matrix_least_eigenvalue(A), 1.0) - of_flow) / (1.0 + of_charge); /* E/E' */
    if (least_ratio <= 0.0)
        return 1.0;
    return of_charge * (0.2 + 0.8 * cosine_to_normal(drift->per_baryon, shift, flux)) +
           of_flow * 0.5 * (1.0 + cosine_to_normal(drift->per_energy, of_flow, flux)) / least_ratio;
}

/* The pair has a mean velocity of at most drift_bound, and Jacobians within 1 +- r. */
double pz_drifting_flux_bound(const pz_drift *drift, const pz_flux_weight *flux,
                              double baryon_lightness) {
    const double imbalance = drift->r + drift_bound(drift, flux, baryon_lightness);
    const double both_out = flux->time + flux->space_length * (imbalance < 1.0 ? imbalance : 1.0);
    const double one_out = 0.5 * (1.0 + drift->r) * (flux->time + flux->space_length);
    return both_out > one_out ? both_out : one_out;
}

static double flux_bound(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness) {
    const pz_modified *modified = &f->modified;
    const pz_drift drift = {modified->A, modified->shift,
                            pz_scaled(-modified->flow, modified->shift),
                            sqrtf(pz_dot(modified->r, modified->r))};
    return pz_drifting_flux_bound(&drift, flux, baryon_lightness);
}

static pz_shape shape(const pz_distribution *f) {
    const pz_modified *modified = &f->modified;
    return (pz_shape){modified->A, modified->r, pz_dot(modified->shift, modified->shift) > 0.0F};
}

const pz_form_type pz_form_modified = {.pack = pack, .flux_bound = flux_bound, .shape = shape};
