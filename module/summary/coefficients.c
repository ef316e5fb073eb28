#include "module/summary/coefficients.h"

#include "config/config.h"
#include "core/base/base.h"
#include "core/chemistry/chemistry.h"

#include <particlize/load.h>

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

/* With `t_chem`, the gas is the one that a surface at this T and mu would have. */
static pz_status compute(const pz_gas *gas, const double mu[3], const pz_settings *settings,
                         pz_coefficients *out, pz_error *err) {
    pz_settings own = *settings;
    own.rematch = PZ_REMATCH_OFF;
    own.baryon = true;
    pz_cell cell = {.dsigma = {1.0}, .T = settings->temperature, .mu = {mu[0], mu[1], mu[2]}};
    PZ_TRY(pz_temperature_check(cell.T, err));
    pz_surface surface = {.cells = &cell, .count = 1};
    pz_surface_measure_state(&surface);
    pz_matter matter;
    pz_status status = pz_matter_create(&surface, gas, &own, &matter, err);
    if (status == PZ_OK)
        status = pz_gas_coefficients(matter.gas, cell.T, mu, settings, out, err);
    pz_matter_release(&matter);
    return status;
}

pz_status pz_summarise_gas(const pz_settings *settings, pz_summary *summary, pz_error *err) {
    const double mu[3] = {pz_config_real(settings, "mu_b"), pz_config_real(settings, "mu_s"),
                          pz_config_real(settings, "mu_q")};
    pz_gas *gas;
    PZ_TRY(pz_gas_load(settings, &gas, err));
    pz_coefficients coefficients;
    const pz_status status = compute(gas, mu, settings, &coefficients, err);
    pz_gas_free(gas);
    PZ_TRY(status);
    pz_summary_text(summary, "version", pz_version());
    report_coefficients(summary, settings->temperature, mu, &coefficients);
    return pz_summary_end(summary, err);
}
