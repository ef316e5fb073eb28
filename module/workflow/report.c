#include "module/workflow/report.h"

#include "core/base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <particlize/load.h>
#include <stdio.h>

enum { SIGMA_MESON = 9000221 };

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

    const bool in_gas = pz_gas_find(gas, SIGMA_MESON) != NULL;
    if (!in_gas && !is_listed(&settings->exclude, SIGMA_MESON))
        return;
    const bool emitted =
        in_gas && (settings->species.count == 0 || is_listed(&settings->species, SIGMA_MESON));
    pz_summary_flag(summary, "sigma_emitted", emitted);
    pz_summary_line(summary, "sigma meson", "%s",
                    emitted  ? "emitted; exclude = 9000221 takes it out"
                    : in_gas ? "in the gas, but not emitted"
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

double pz_energy_mismatch(const pz_survey *survey) {
    return survey->gas_energy > 0.0 ? survey->surface_energy / survey->gas_energy - 1.0 : NAN;
}

void pz_report_survey(pz_summary *summary, const pz_survey *survey, const pz_settings *settings) {
    pz_summary_text(summary, "deltaf", pz_settings_get(settings, "deltaf"));
    pz_summary_line(summary, "deltaf", "%s", pz_settings_get(settings, "deltaf"));
    pz_report_share(summary, "skipped", "skipped", survey->skipped, survey->all);
    pz_report_share(summary, "condensed", survey->condensed.cells > 0 ? "  condensed" : NULL,
                    survey->condensed, survey->all);
    pz_report_share(summary, "fallback", "fallen back", survey->fallback, survey->all);

    const double mismatch = pz_energy_mismatch(survey);
    pz_summary_real(summary, "energy_mismatch", mismatch);
    if (!isnan(mismatch))
        pz_summary_line(summary, "mismatch", "the surface's energy density is %.1f%% %s the gas's",
                        100.0 * fabs(mismatch), mismatch < 0.0 ? "below" : "above");
}

/* The paper's A_Q belongs to diffusion, so that of electric charge is A_charge. */
static void report_coefficients(pz_summary *summary, double T, const double mu[3],
                                const pz_coefficients *c) {
    const struct {
        const char *name;
        double value;
        const char *unit;
    } entries[] = {{"T", T, " GeV"},
                   {"mu_B", mu[0], " GeV"},
                   {"mu_S", mu[1], " GeV"},
                   {"mu_Q", mu[2], " GeV"},
                   {"e", c->e, " GeV/fm^3"},
                   {"P", c->P, " GeV/fm^3"},
                   {"n", c->n, " 1/fm^3"},
                   {"n_B", c->n_charge[0], " 1/fm^3"},
                   {"n_S", c->n_charge[1], " 1/fm^3"},
                   {"n_Q", c->n_charge[2], " 1/fm^3"},
                   {"A_T", c->A_T, " fm^3/GeV^3"},
                   {"A_B", c->A_charge[0], " fm^3/GeV^2"},
                   {"A_S", c->A_charge[1], " fm^3/GeV^2"},
                   {"A_charge", c->A_charge[2], " fm^3/GeV^2"},
                   {"A_E", c->A_E, " fm^3/GeV^3"},
                   {"A_V", c->A_V, " fm^3/GeV"},
                   {"A_Q", c->A_Q, " fm^3/GeV^2"},
                   {"A_pi", c->A_pi, " fm^3/GeV^3"},
                   {"F", c->F, " GeV"},
                   {"G", c->G[0], ""},
                   {"G_S", c->G[1], ""},
                   {"G_charge", c->G[2], ""},
                   {"beta_pi", c->beta_pi, " GeV/fm^3"},
                   {"beta_Pi", c->beta_Pi, " GeV/fm^3"},
                   {"beta_V", c->beta_V, " 1/fm^3"}};
    for (size_t i = 0; i < PZ_LENGTH(entries); i++) {
        pz_summary_real(summary, entries[i].name, entries[i].value);
        pz_summary_line(summary, entries[i].name, "% .8g%s", entries[i].value, entries[i].unit);
    }
}

pz_status pz_summarise_gas(const pz_settings *settings, pz_summary *summary, pz_error *err) {
    const double mu[3] = {pz_config_real(settings, "mu_b"), pz_config_real(settings, "mu_s"),
                          pz_config_real(settings, "mu_q")};
    pz_gas *gas;
    PZ_TRY(pz_gas_load(settings, &gas, err));
    pz_coefficients coefficients;
    const pz_status status =
        pz_gas_coefficients(gas, settings->temperature, mu, settings, &coefficients, err);
    pz_gas_free(gas);
    PZ_TRY(status);
    pz_summary_text(summary, "version", pz_version());
    report_coefficients(summary, settings->temperature, mu, &coefficients);
    return pz_summary_end(summary, err);
}

void pz_report_events(const pz_run *run, double seconds) {
    pz_summary *summary = run->summary;
    const pz_run_totals *tally = &run->tally;
    const double speed = ratio(tally->hadrons, seconds);
    pz_summary_count(summary, "events", tally->events);
    pz_summary_count(summary, "hadrons", tally->hadrons);
    pz_summary_real(summary, "energy", tally->energy);
    pz_summary_count(summary, "seed", run->settings->seed.value);
    pz_summary_real(summary, "hadrons_per_second", speed);

    pz_summary_line(summary, "events", "%" PRIu64, tally->events);
    pz_summary_line(summary, "hadrons", "%" PRIu64 ", %.6g an event", tally->hadrons,
                    ratio(tally->hadrons, tally->events));
    pz_summary_line(summary, "seed", "%" PRIu64, run->settings->seed.value);
    pz_summary_line(summary, "speed", "%.3g million hadrons a second", 1e-6 * speed);
}
