#include "core/spin/spin.h"

/* In 1/(GeV fm) and 1/fm. Real cells stay below 1000, and single precision must not overflow. */
#define LARGEST_GRADIENT 1e6

pz_status pz_spin_check_settings(const pz_settings *settings, pz_error *err) {
    if (!pz_wants_spin(settings) && (settings->spin_hall || settings->spin_shear != PZ_SHEAR_FLUID))
        pz_notify(
            &settings->listener, PZ_WARNING,
            "spin_shear and spin_hall do nothing without polarization = thermal or isothermal");
    if (pz_wants_spin(settings) && settings->decays)
        return pz_fail(err, PZ_BAD_INPUT,
                       "polarization cannot be combined with decays, because the transfer of spin "
                       "to the daughters is left out; set decays = off");
    return PZ_OK;
}

static bool has_any(const pz_surface *surface, size_t first, size_t end) {
    for (size_t k = first; k < end; k++)
        if (pz_surface_column(surface, pz_gradient_column(k)))
            return true;
    return false;
}

static pz_status check_sizes(const pz_surface *surface, pz_error *err) {
    for (size_t k = 0; k < PZ_GRADIENTS; k++) {
        const double *values = pz_surface_column(surface, pz_gradient_column(k));
        for (size_t i = 0; values && i < surface->count; i++)
            if (fabs(values[i]) > LARGEST_GRADIENT)
                return pz_fail(err, PZ_BAD_INPUT,
                               "cell %zu: %s = %g is unphysical: its size may be at most %g", i,
                               pz_gradient_column(k), values[i], LARGEST_GRADIENT);
    }
    return PZ_OK;
}

pz_status pz_spin_check_surface(const pz_surface *surface, const pz_settings *settings,
                                pz_error *err) {
    const unsigned gaps = surface->gradient_gaps;
    if (!pz_wants_spin(settings) || surface->count == 0)
        return PZ_OK;
    if (!has_any(surface, 0, PZ_DBETA_GRADIENTS))
        return pz_fail(err, PZ_BAD_INPUT,
                       "polarization needs the gradients of u/T, which this surface lacks; %s",
                       surface->gradient_advice
                           ? surface->gradient_advice
                           : "give it the columns dbeta_tautau, dbeta_taux, ... dbeta_etaeta");
    if (settings->spin_hall && !has_any(surface, PZ_DBETA_GRADIENTS, PZ_GRADIENTS))
        return pz_fail(err, PZ_BAD_INPUT,
                       "spin_hall needs the gradient of mu_B/T, which this surface lacks; set "
                       "spin_hall = off, or give it the native columns dalpha_tau ... dalpha_eta");
    if (gaps & PZ_LACKS_T_GRADIENT && settings->polarization == PZ_POLARIZATION_THERMAL)
        return pz_fail(
            err, PZ_BAD_INPUT,
            "polarization = thermal needs the gradients of T, which this surface lacks; "
            "set polarization = isothermal, or run MUSIC with Include_vorticity_terms 1");
    if (gaps & PZ_LACKS_LAB_SHEAR && settings->spin_shear == PZ_SHEAR_LAB)
        return pz_fail(err, PZ_BAD_INPUT,
                       "spin_shear = lab needs the whole thermal shear, but this surface has only "
                       "the velocity shear; set spin_shear = fluid, or use MUSIC's main branch");
    if (gaps & PZ_LACKS_MU_RATE && settings->spin_hall)
        pz_notify(&settings->listener, PZ_WARNING,
                  "this version of MUSIC leaves the change of mu_B out of the time derivative of "
                  "mu_B/T, so the spin Hall term is incomplete");
    return check_sizes(surface, err);
}

pz_status pz_spin_source_of(const pz_surface *surface, const pz_settings *settings, bool has_mu,
                            pz_spin_source *source, pz_error *err) {
    PZ_TRY(pz_spin_check_settings(settings, err));
    PZ_TRY(pz_spin_check_surface(surface, settings, err));
    *source = (pz_spin_source){.surface = surface,
                               .isothermal = settings->polarization == PZ_POLARIZATION_ISOTHERMAL,
                               .has_mu = has_mu,
                               .hall = settings->spin_hall && has_mu,
                               .shear = settings->spin_shear};
    if (settings->spin_hall && !has_mu)
        pz_notify(&settings->listener, PZ_WARNING,
                  "spin_hall does nothing, because deltaf or baryon = off drops mu_B");
    for (size_t k = 0; k < PZ_GRADIENTS; k++)
        source->gradients[k] = pz_surface_column(surface, pz_gradient_column(k));
    return PZ_OK;
}

/* Boost invariance forbids every component with exactly one index along eta. */
static double gradient_at(const pz_spin_source *source, size_t cell, int k, bool has_one_eta) {
    const bool vanishes =
        !source->gradients[k] || (has_one_eta && source->surface->boost_invariant);
    return vanishes ? 0.0 : PZ_HBARC * source->gradients[k][cell];
}

/* Since u.u = 1, the part of d_mu (u_nu/T) along u_nu is all that the gradient of T gives. */
static void set_row(const pz_spin_source *source, size_t cell, int mu, const double u[4],
                    pz_spin_field *field) {
    double row[4], along_u = 0.0;
    for (int nu = 0; nu < 4; nu++) {
        row[nu] = gradient_at(source, cell, 4 * mu + nu, (mu == 3) != (nu == 3));
        along_u += source->isothermal ? row[nu] * u[nu] : 0.0;
    }
    for (int nu = 0; nu < 4; nu++)
        field->D[mu][nu] = (float)(row[nu] - along_u * (nu == 0 ? u[nu] : -u[nu]));
}

void pz_spin_field_of(const pz_spin_source *source, size_t cell, pz_spin_field *field) {
    const pz_cell *c = &source->surface->cells[cell];
    const double u[4] = {pz_cell_u_tau(c), c->u[0], c->u[1], c->u[2]};
    const double per_T = source->has_mu ? 1.0 / c->T : 0.0;
    const bool lab = source->shear == PZ_SHEAR_LAB;
    *field = (pz_spin_field){
        .alpha = {(float)(c->mu[0] * per_T), (float)(c->mu[1] * per_T), (float)(c->mu[2] * per_T)},
        .per_T = (float)(1.0 / c->T),
        .shear = source->shear == PZ_SHEAR_OFF ? 0.0F : 1.0F,
        .n_boosts = lab && source->surface->boost_invariant ? 0.0F : 1.0F};
    for (int mu = 0; mu < 4; mu++) {
        const double lower = mu == 0 ? u[mu] : -u[mu];
        set_row(source, cell, mu, u, field);
        field->beta[mu] = (float)(lower / c->T);
        field->n[mu] = lab ? 0.0F : (float)lower;
        if (source->hall)
            field->dalpha[mu] = (float)gradient_at(source, cell, PZ_DBETA_GRADIENTS + mu, mu == 3);
    }
    if (lab) {
        field->n[0] = (float)cosh(c->eta);
        field->n[3] = (float)sinh(c->eta);
    }
}
