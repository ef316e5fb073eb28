#include "module/workflow/report.h"

#include "core/inspect/inspect.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

void pz_report_surface(pz_summary *summary, const pz_surface *surface) {
    const bool invariant = pz_surface_is_boost_invariant(surface);
    pz_summary_text(summary, "format", pz_surface_format(surface));
    pz_summary_count(summary, "cells", pz_surface_size(surface));
    pz_summary_count(summary, "bad_cells", pz_surface_bad_cells(surface));
    pz_summary_flag(summary, "boost_invariant", invariant);
    pz_summary_real(summary, "volume", pz_surface_volume(surface));

    pz_summary_line(summary, "surface", "%s, %s", pz_surface_format(surface),
                    invariant ? "boost invariant" : "3+1D");
    pz_summary_line(summary, "cells", "%zu", pz_surface_size(surface));
    pz_summary_line(summary, "volume", "%.6g fm^3%s", pz_surface_volume(surface),
                    invariant ? " per unit of eta" : "");
}

static bool is_listed(const pz_code_list *list, int32_t pdg) {
    for (size_t i = 0; i < list->count; i++)
        if (list->codes[i] == pdg)
            return true;
    return false;
}

/* SMASH's table has the sigma, which some samplers emit and others leave out. */
void pz_report_gas(pz_summary *summary, const pz_gas *gas, const pz_settings *settings) {
    pz_summary_count(summary, "gas_species", pz_gas_size(gas));
    pz_summary_line(summary, "gas", "%zu species (%s)", pz_gas_size(gas),
                    pz_settings_get(settings, "hadrons"));

    const bool in_gas = pz_gas_find(gas, PZ_SIGMA_MESON) != NULL;
    if (!in_gas && !is_listed(&settings->exclude, PZ_SIGMA_MESON))
        return;
    const bool emitted =
        in_gas && (settings->species.count == 0 || is_listed(&settings->species, PZ_SIGMA_MESON));
    const bool decays = emitted && settings->sigma == PZ_SIGMA_DECAY;
    pz_summary_flag(summary, "sigma_emitted", emitted && !decays);
    pz_summary_line(summary, "sigma meson", "%s",
                    decays    ? "sampled, and turned into pions"
                    : emitted ? "emitted; exclude = 9000221 takes it out"
                    : in_gas  ? "in the gas, but not emitted"
                              : "excluded");
}

static double ratio(double part, double whole) {
    return whole > 0.0 ? part / whole : 0.0;
}

void pz_report_share(pz_summary *summary, const char *key, const char *label, pz_share part,
                     pz_share all) {
    const double volume_share = ratio(part.volume, all.volume);
    char name[64];
    snprintf(name, sizeof name, "%s_cells", key);
    pz_summary_count(summary, name, part.cells);
    snprintf(name, sizeof name, "%s_volume_share", key);
    pz_summary_real(summary, name, volume_share);
    if (label)
        pz_summary_line(summary, label, "%" PRIu64 " cells (%.3g%%), %.3g%% of the volume",
                        part.cells, 100.0 * ratio(part.cells, all.cells), 100.0 * volume_share);
}

/* It gives the three that are usually quoted. */
static void report_species_mu(pz_summary *summary, const pz_gas *gas) {
    char line[128] = "";
    size_t length = 0;
    pz_summary_open(summary, "species_mu", '{');
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++) {
        if (s->pdg != 211 && s->pdg != 321 && s->pdg != 2212)
            continue;
        char key[16];
        snprintf(key, sizeof key, "%d", s->pdg);
        pz_summary_real(summary, key, pz_species_mu(gas, s));
        length += (size_t)snprintf(line + length, sizeof line - length, "%s%.4g GeV for %d",
                                   length > 0 ? ", " : "", pz_species_mu(gas, s), s->pdg);
    }
    pz_summary_close(summary, '}');
    pz_summary_line(summary, "species' mu", "%s", length > 0 ? line : "in use");
}

void pz_report_matter(pz_summary *summary, const pz_matter *matter) {
    if (matter->gas->mu)
        report_species_mu(summary, matter->gas);
    const pz_surface *surface = matter->surface;
    if (!surface->is_rematched)
        return;
    pz_share all = {0};
    for (size_t i = 0; i < surface->count; i++)
        pz_share_add_cell(&all, pz_cell_volume(&surface->cells[i]));
    pz_summary_line(summary, "rematched", "to T from %.4g to %.4g GeV", surface->T_min,
                    surface->T_max);
    pz_report_share(summary, "unmatched", surface->unmatched.cells > 0 ? "  unmatched" : NULL,
                    surface->unmatched, all);
}

void pz_report_survey(pz_summary *summary, const pz_survey *survey, const pz_settings *settings) {
    pz_summary_text(summary, "deltaf", pz_settings_get(settings, "deltaf"));
    pz_summary_line(summary, "deltaf", "%s", pz_settings_get(settings, "deltaf"));
    pz_report_share(summary, "skipped", "skipped", survey->skipped, survey->all);
    pz_report_share(summary, "condensed", survey->condensed.cells > 0 ? "  condensed" : NULL,
                    survey->condensed, survey->all);
    pz_report_share(summary, "fallback", "fallen back", survey->fallback, survey->all);
    pz_report_share(summary, "scaled", survey->scaled.cells > 0 ? "scaled down" : NULL,
                    survey->scaled, survey->all);

    const double mismatch = pz_energy_mismatch(survey);
    pz_summary_real(summary, "energy_mismatch", mismatch);
    if (!isnan(mismatch))
        pz_summary_line(summary, "mismatch", "the surface's energy density is %.1f%% %s the gas's",
                        100.0 * fabs(mismatch), mismatch < 0.0 ? "below" : "above");
}

void pz_report_events(pz_summary *summary, const pz_run_totals *tally, uint64_t seed,
                      double seconds) {
    const double speed = ratio(tally->hadrons, seconds);
    pz_summary_count(summary, "events", tally->events);
    pz_summary_count(summary, "hadrons", tally->hadrons);
    pz_summary_real(summary, "energy", tally->energy);
    pz_summary_count(summary, "seed", seed);
    pz_summary_real(summary, "hadrons_per_second", speed);

    pz_summary_line(summary, "events", "%" PRIu64, tally->events);
    pz_summary_line(summary, "hadrons", "%" PRIu64 ", %.6g an event", tally->hadrons,
                    ratio(tally->hadrons, tally->events));
    pz_summary_line(summary, "seed", "%" PRIu64, seed);
    pz_summary_line(summary, "speed", "%.3g million hadrons a second", 1e-6 * speed);
}
