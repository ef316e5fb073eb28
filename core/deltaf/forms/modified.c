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

/* Diffusion adds (b - flow E') shift to A p', so the velocities that belong to p' and -p' no longer
 * cancel. This bounds their mean along the spatial part of dsigma, through dv/dp = (1 - v v)/E.
 * With c the cosine between that part and the shift, 1 - v v gives at most c + v^2 (1 - c)/2. In
 * the term with b, 1/E is sqrt(1 - v^2)/m, and v^2 sqrt(1 - v^2)/2 stays below 0.2. */
static double drift_bound(const pz_modified *f, const pz_flux_weight *flux,
                          double baryon_lightness) {
    const double shift[3] = {f->shift.x, f->shift.y, f->shift.z};
    const double size = sqrt(pz_dot3(shift, shift));
    if (size * flux->space_length == 0.0)
        return 0.0;
    double A[6];
    pz_widen_matrix(f->A, A);
    const double c = fabs(pz_dot3(shift, flux->space)) / (size * flux->space_length);
    const double of_charge = size * baryon_lightness, of_flow = size * fabsf(f->flow);
    const double least_ratio =
        (fmin(pz_matrix_least_eigenvalue(A), 1.0) - of_flow) / (1.0 + of_charge); /* E/E' */
    return least_ratio > 0.0 ? of_charge * (0.2 + 0.8 * c) + of_flow * 0.5 * (1.0 + c) / least_ratio
                             : 1.0;
}

/* This extends pz_pair_flux_bound to diffusion, which gives the pair a mean velocity of at most
 * drift_bound, and Jacobians within 1 +- |r|. */
static double flux_bound(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness) {
    const double r = sqrtf(pz_dot(f->modified.r, f->modified.r));
    const double imbalance = r + drift_bound(&f->modified, flux, baryon_lightness);
    const double both_out = flux->time + flux->space_length * (imbalance < 1.0 ? imbalance : 1.0);
    const double one_out = 0.5 * (1.0 + r) * (flux->time + flux->space_length);
    return both_out > one_out ? both_out : one_out;
}

static pz_shape shape(const pz_distribution *f) {
    const pz_modified *modified = &f->modified;
    return (pz_shape){modified->A, modified->r, pz_dot(modified->shift, modified->shift) > 0.0F};
}

const pz_form_type pz_form_modified = {.pack = pack, .flux_bound = flux_bound, .shape = shape};
