/* Resonance widths, against direct quadrature of a Breit-Wigner form. */
#include "core/event/sampler.h"
#include "core/gas/lines.h"
#include "core/gas/thermal.h"
#include "core/sample/primaries.h"
#include "tests/support/fit.h"
#include "tests/support/sampling.h"

#include <particlize/spectra.h>

enum { BINS = 60, STEPS = 20 };
static const double T = 0.15;

static pz_gas *load(const char *hadrons, const char *widths) {
    pz_settings *settings = settings_with("hadrons", hadrons, "widths", widths, NULL);
    pz_gas *gas;
    assert_ok(pz_gas_load(settings, &gas, &error));
    pz_settings_free(settings);
    return gas;
}

/* Per fm^3 at rest, in bins of mass from `low` to `high`, and of momentum up to 3 GeV. */
typedef struct {
    double low, high, mass[BINS], momentum[BINS], total, energy;
} spectrum;

/* By the midpoint rule. Masses start at least 1 MeV above the threshold of the one channel.
 */
static spectrum integrate(const pz_species *s, double threshold, double width, double mu) {
    spectrum out = {.low = fmax(threshold + 0.001, s->mass - 2.0 * s->width),
                    .high = s->mass + 2.0 * s->width};
    const double dm = (out.high - out.low) / (BINS * STEPS), dp = 3.0 / (BINS * STEPS);
    const double norm =
        (atan(2.0 * (out.high - s->mass) / width) - atan(2.0 * (out.low - s->mass) / width)) * 2.0 /
        width;
    for (int i = 0; i < BINS * STEPS; i++) {
        const double m = out.low + (i + 0.5) * dm;
        const double share = dm / (norm * ((m - s->mass) * (m - s->mass) + 0.25 * width * width));
        for (int j = 0; j < 2 * BINS * STEPS; j++) {
            const double p = (j + 0.5) * dp, E = sqrt(m * m + p * p);
            const double dn = share * s->degeneracy * PZ_PHASE_SPACE * p * p * dp /
                              (exp((E - mu) / T) + (s->baryon ? 1.0 : -1.0));
            out.mass[i / STEPS] += dn;
            out.momentum[j < BINS * STEPS ? j / STEPS : BINS - 1] += dn;
            out.total += dn;
            out.energy += dn * E;
        }
    }
    return out;
}

static bool agrees(const spectrum *counted, const spectrum *density, double volume) {
    double mass[BINS], momentum[BINS];
    for (int i = 0; i < BINS; i++) {
        mass[i] = volume * density->mass[i];
        momentum[i] = volume * density->momentum[i];
    }
    return fits(counted->mass, mass, BINS) && fits(counted->momentum, momentum, BINS);
}

static void expect_line(const pz_gas *gas, const char *code, double threshold, double mu_B) {
    const pz_species *s = pz_gas_find(gas, (int32_t)strtol(code, NULL, 10));
    const spectrum density = integrate(s, threshold, s->width, s->baryon * mu_B);
    const spectrum planted = integrate(s, threshold, 1.1 * s->width, s->baryon * mu_B);
    const double volume = sample_size(1e6) / density.total;
    pz_surface *surface =
        surface_of(&(pz_cell){.tau = 1, .dsigma = {volume / 50}, .T = T, .mu = {mu_B}});
    pz_event event = {0};
    for (int isa = 0; use_instruction_set(isa); isa++) {
        pz_sampler *sampler = sampler_for(
            surface, gas, settings_with("widths", "on", "species", code, "seed", "1", NULL));
        spectrum counted = {0};
        for (int number = 0; number < 50; number++) {
            assert_ok(pz_sampler_draw(sampler, number, &event, &error));
            for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
                const double p = sqrt(h->px * h->px + h->py * h->py + h->pz * h->pz);
                const double place = (h->mass - density.low) / (density.high - density.low);
                assert_near(place, 0.5, 0.5 + 1e-6);
                assert_relative(h->E * h->E, h->mass * h->mass + p * p, 1e-14);
                counted.mass[(int)fmin(BINS * fmax(place, 0.0), BINS - 1)]++;
                counted.momentum[(int)fmin(BINS * p / 3.0, BINS - 1)]++;
            }
        }
        assert_true(agrees(&counted, &density, volume));
        assert_false(agrees(&counted, &planted, volume));
        pz_sampler_free(sampler);
    }
    pz_event_release(&event);
    pz_surface_free(surface);
}

static void masses_and_momenta_match_quadrature(void **state) {
    (void)state;
    pz_gas *gas = load(TEST_DATA("reference/small_gas.dat"), "on");
    expect_line(gas, "113", 2 * 0.13957, 0.0);
    expect_line(gas, "2224", 0.93827 + 0.13957, 0.3);
    pz_gas_free(gas);
}

static void the_gas_has_the_same_lines(void **state) {
    (void)state;
    pz_gas *broad = load(TEST_DATA("reference/small_gas.dat"), "on"),
           *sharp = gas_named("small_gas.dat");
    pz_settings *on = settings_with("widths", "on", NULL), *off = settings_with(NULL);
    pz_coefficients with, without;
    assert_ok(pz_gas_coefficients(broad, T, (double[3]){0}, on, &with, &error));
    assert_ok(pz_gas_coefficients(sharp, T, (double[3]){0}, off, &without, &error));

    const pz_species *rho = pz_gas_find(sharp, 113), *delta = pz_gas_find(sharp, 2224);
    const double gain = integrate(rho, 2 * 0.13957, rho->width, 0.0).energy +
                        2.0 * integrate(delta, 0.93827 + 0.13957, delta->width, 0.0).energy -
                        3.0 * pz_species_moments(rho->mass, T, -rho->mass / T, -1).of[PZ_E] -
                        8.0 * pz_species_moments(delta->mass, T, -delta->mass / T, 1).of[PZ_E];
    assert_near(with.e - without.e, gain, 1e-6 * with.e);
    assert_true(fabs(gain) > 1e-3 * with.e);
    assert_fails(pz_gas_coefficients(sharp, T, (double[3]){0}, on, &with, &error), PZ_BAD_SETTING,
                 "widths");
    pz_settings_free(on);
    pz_settings_free(off);
    pz_gas_free(broad);
    pz_gas_free(sharp);
}

/* Viscous, flowing cells with diffusion, where each mass has its own delta-f. */
static void sampler_and_integrator_agree(void **state) {
    pz_gas *gas = load(TEST_DATA("reference/small_gas.dat"), "on");
    pz_surface *cell = surface_at(TEST_DATA("reference/cells/charges.dat")),
               *surface = enlarged(cell, 1e4);
    pz_settings *settings = settings_with("widths", "on", "deltaf", *state, "species", "2224", "y",
                                          "-1:3:2", "pt", "0:3:2", "seed", "2", NULL);
    pz_spectra *spectra;
    assert_ok(pz_spectra_create(surface, gas, settings, 0, &spectra, &error));
    const double *dN_dy = pz_spectra_find(spectra, 2224, "dN_dy")->values;
    pz_sampler *sampler = sampler_for(surface, gas, settings);

    const int events = (int)sample_size(200);
    double count[2] = {0};
    pz_event event = {0};
    for (int number = 0; number < events; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++)
            if (h->pz > tanh(-1.0) * h->E && h->pz < tanh(3.0) * h->E)
                count[h->pz > tanh(1.0) * h->E]++;
    }
    for (int i = 0; i < 2; i++)
        assert_relative(count[i] / (2.0 * events), dN_dy[i], 1e-3 + 5.0 / sqrt(count[i]));
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_spectra_free(spectra);
    pz_surface_free(surface);
    pz_surface_free(cell);
    pz_gas_free(gas);
}

static void zero_widths_give_the_pole_results(void **state) {
    (void)state;
    pz_gas *small = gas_named("small_gas.dat"), *gas;
    pz_species species[14];
    for (int i = 0; i < 14; i++) {
        species[i] = *pz_gas_species(small, i);
        species[i].width = 0.0;
    }
    assert_ok(pz_gas_create(species, 14, &gas, &error));
    pz_surface *surface = surface_at(TEST_DATA("reference/small_surface.dat"));
    pz_sampler *on = sampler_for(surface, gas, settings_with("widths", "on", "seed", "3", NULL));
    pz_sampler *off = sampler_for(surface, small, settings_with("seed", "3", NULL));
    pz_event a = {0}, b = {0};
    assert_ok(pz_sampler_draw(on, 0, &a, &error));
    assert_ok(pz_sampler_draw(off, 0, &b, &error));
    assert_true(a.count == b.count && a.count > 100);
    assert_memory_equal(a.hadrons, b.hadrons, a.count * sizeof *a.hadrons);
    pz_event_release(&a);
    pz_event_release(&b);
    pz_sampler_free(on);
    pz_sampler_free(off);
    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_gas_free(small);
}

static void every_built_in_line_is_normalised_and_bounded(void **state) {
    (void)state;
    pz_gas *gas = load("builtin", "on");
    for (size_t i = 0; i < gas->count; i++) {
        const pz_mass_line line = pz_line_of(gas, &gas->species[i]);
        pz_mass_rule rule;
        pz_mass_rule_for(&line, &rule);
        double sum = 0.0;
        for (int k = 0; k < rule.count; k++)
            sum += rule.weight[k];
        assert_near(sum, 1.0, 1e-6);
    }
    pz_surface *surface = surface_at(TEST_DATA("reference/cells/charges.dat"));
    pz_sampler *sampler = sampler_for(surface, gas, settings_with("widths", "on", NULL));
    assert_near(pz_primary_trial(&sampler->primary, 300000).largest_weight, 0.75, 0.25);
    pz_sampler_free(sampler);
    pz_surface_free(surface);
    pz_gas_free(gas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(masses_and_momenta_match_quadrature),
        cmocka_unit_test(the_gas_has_the_same_lines),
        cmocka_unit_test_prestate(sampler_and_integrator_agree, "ptm"),
        cmocka_unit_test(zero_widths_give_the_pole_results),
        cmocka_unit_test(every_built_in_line_is_normalised_and_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
