#include "core/event/conserve/totals.h"

#include "core/inspect/inspect.h"

#include <inttypes.h>

static bool emits_whole_gas(const pz_prepared *prepared) {
    const pz_code_list *species = &prepared->settings->species;
    return !species->given || species->all || species->count >= prepared->gas->count;
}

static bool has_net_charges(const pz_surface *surface) {
    bool any =
        surface->has_diffusion || pz_nonzero3(surface->mu_min) || pz_nonzero3(surface->mu_max);
    for (size_t i = 0; !any && i < surface->count; i++)
        any = surface->cells[i].n_B != 0.0;
    return any;
}

pz_status pz_wanted_totals_of(const pz_prepared *prepared, pz_wanted_totals *out, pz_error *err) {
    const pz_settings *settings = prepared->settings;
    *out = (pz_wanted_totals){.named = {settings->net_b, settings->net_s, settings->net_q}};
    pz_flux flux = {0};
    if (has_net_charges(prepared->surface))
        PZ_TRY(pz_surface_flux(prepared->surface, prepared->gas, settings, &flux, err));
    for (int a = 0; a < 3; a++) {
        out->carried[a] = prepared->primary->window * flux.of[PZ_BARYON + a];
        if (!out->named[a].from_surface)
            continue;
        if (!(fabs(out->carried[a]) <= PZ_MAX_CANDIDATES))
            return pz_fail(err, PZ_BAD_INPUT,
                           "conserve: the surface carries a net charge of %.3g; check its units",
                           out->carried[a]);
        out->named[a].value = llround(out->carried[a]);
    }
    return PZ_OK;
}

/* Rounding alone moves a total by up to one unit, and equations of state differ by a percent. */
static bool is_far(int64_t total, double carried) {
    return fabs((double)total - carried) > 1.0 + 0.01 * fabs(carried);
}

static const char *window_of(const pz_prepared *prepared) {
    if (!prepared->surface->boost_invariant)
        return "";
    return prepared->primary->y_max > 0.0F
               ? " within |y| < y_max, since the surface is boost invariant"
               : " within |eta_s| < y_max, since the surface is boost invariant; dN/dy falls off "
                 "from 2 units inside that edge";
}

void pz_announce_totals(const pz_prepared *prepared, const pz_wanted_totals *wanted,
                        const int64_t totals[3]) {
    const pz_settings *settings = prepared->settings;
    prepared->conserved->has_charges = true;
    bool far = false;
    for (int a = 0; a < 3; a++) {
        prepared->conserved->charges[a] = totals[a];
        far |= !wanted->named[a].given && is_far(totals[a], wanted->carried[a]);
    }
    pz_notify(&settings->listener, PZ_NOTE,
              "every event has B = %" PRId64 ", S = %" PRId64 " and Q = %" PRId64 "%s", totals[0],
              totals[1], totals[2], window_of(prepared));
    /* Fewer species, or no chemical potentials, are not meant to carry the surface's charges. */
    if (far && emits_whole_gas(prepared) && settings->baryon)
        pz_notify(&settings->listener, PZ_WARNING,
                  "conserve gives every event B = %" PRId64 ", S = %" PRId64 " and Q = %" PRId64
                  ", from the mean emission, but the surface carries %.1f, %.1f and %.1f; set "
                  "net_b, net_s and net_q to surface, or to the numbers of the collision",
                  totals[0], totals[1], totals[2], wanted->carried[0], wanted->carried[1],
                  wanted->carried[2]);
}
