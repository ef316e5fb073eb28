/* conserve = charges, against the canonical ensemble. */
#include "core/integrate/integrate.h"
#include "tests/support/fit.h"
#include "tests/support/sampling.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_bessel.h>

/* Per fm^3 at 150 MeV, from the reference box. */
static const double KAONS = 10.26179e-3;

static pz_gas *gas;
static pz_event event;

static int load(void **state) {
    (void)state;
    gas = gas_named("small_gas.dat");
    return 0;
}

static int unload(void **state) {
    (void)state;
    pz_event_release(&event);
    pz_gas_free(gas);
    return 0;
}

static pz_status try_box(double volume, pz_settings *settings, pz_sampler **sampler) {
    pz_surface *surface = surface_of(&(pz_cell){.tau = 5.0, .dsigma = {volume}, .T = 0.15});
    assert_ok(pz_settings_set(settings, "conserve", "charges", &error));
    assert_ok(pz_settings_set(settings, "seed", "1", &error));
    const pz_status status = pz_sampler_create(surface, gas, settings, sampler, &error);
    pz_settings_free(settings);
    pz_surface_free(surface);
    return status;
}

static int count_of(int32_t pdg) {
    int count = 0;
    for (size_t i = 0; i < event.count; i++)
        count += event.hadrons[i].pdg == pdg;
    return count;
}

static void expect_totals(const pz_gas *own, int B, int S, int Q) {
    double energy = 0.0;
    for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
        const pz_species *species = pz_gas_species(own, h->species);
        B -= species->baryon, S -= species->strangeness, Q -= species->charge;
        energy += h->E;
    }
    assert_true(B == 0 && S == 0 && Q == 0);
    assert_relative(event.energy, energy, 1e-11);
}

/* With z kaons of each sign on average, n pairs have the weight z^2n / (n! (n + S)!), whose mean is
 * z I_(S+1)(2z) / I_S(2z). */
static void expect_kaon_pairs(double z, int S) {
    enum { MOST = 60 };
    const int events = (int)sample_size(50000);
    char net[16];
    snprintf(net, sizeof net, "%d", S);
    pz_sampler *sampler;
    assert_ok(try_box(z / KAONS,
                      settings_with("species", "321,-321", "net_s", net, "net_q", net, NULL),
                      &sampler));
    double observed[MOST] = {0}, canonical[MOST], poisson[MOST], sum = 0.0, squares = 0.0;
    for (int number = 0; number < events; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        expect_totals(gas, 0, S, S);
        const int pairs = count_of(-321);
        observed[pairs < MOST ? pairs : MOST - 1]++;
        sum += pairs, squares += pairs * pairs;
    }
    const double norm = gsl_sf_bessel_In_scaled(S, 2.0 * z);
    for (int n = 0; n < MOST; n++) {
        canonical[n] = events * gsl_ran_poisson_pdf(n, z) * gsl_ran_poisson_pdf(n + S, z) / norm;
        poisson[n] = events * gsl_ran_poisson_pdf(n, z);
    }
    assert_near(sum / events, z * gsl_sf_bessel_In_scaled(S + 1, 2.0 * z) / norm,
                5.0 * sqrt(squares - sum * sum / events) / events);
    assert_true(fits(observed, canonical, MOST));
    assert_false(fits(observed, poisson, MOST));
    pz_sampler_free(sampler);
}

static void kaon_pairs_are_canonically_suppressed(void **state) {
    (void)state;
    expect_kaon_pairs(0.4, 0);
    expect_kaon_pairs(3.0, 0);
    expect_kaon_pairs(2.0, 25); /* totals that a Poisson event would never have */
}

/* With all three charges at work, plain rejection of Poisson events is the definition. The cells
 * differ, and one falls back, so the hadrons' origins and momenta are tested too. */
static void events_equal_rejected_poisson_events(void **state) {
    (void)state;
    enum { FIGURES = 14 * 2 * 2 };
    const pz_cell cells[] = {
        {.tau = 1, .dsigma = {9.0, 12.0}, .u = {0.3}, .T = 0.16, .mu = {0.3, 0.05}, .Pi = -0.002},
        {.tau = 1,
         .eta = 1.0,
         .dsigma = {14.0},
         .T = 0.15,
         .mu = {0.1},
         .pi = {0.03, 0, 0, 0.025}}};
    pz_settings *settings = settings_with("seed", "2", NULL);
    pz_surface *surface;
    assert_ok(pz_surface_create(cells, 2, settings, &surface, &error));
    pz_sampler *samplers[2] = {
        sampler_for(surface, gas, settings),
        sampler_for(surface, gas,
                    settings_with("seed", "3", "conserve", "charges", "net_b", "1", "net_s", "-1",
                                  "net_q", "0", NULL))};
    assert_int_equal(pz_sampler_survey(samplers[1])->fallback.cells, 1);

    static double sum[2][FIGURES], squares[2][FIGURES];
    const int wanted = (int)sample_size(8000);
    for (int k = 0; k < 2; k++)
        for (int number = 0, taken = 0; taken < wanted; number++) {
            assert_ok(pz_sampler_draw(samplers[k], number, &event, &error));
            int figure[FIGURES] = {0}, B = 0, S = 0, Q = 0;
            for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
                const pz_species *species = pz_gas_species(gas, h->species);
                B += species->baryon, S += species->strangeness, Q += species->charge;
                figure[4 * h->species + 2 * h->cell + (h->px > 0.3)]++;
            }
            if (k == 0 && (B != 1 || S != -1 || Q != 0))
                continue;
            expect_totals(gas, 1, -1, 0);
            for (int i = 0; i < FIGURES; i++)
                sum[k][i] += figure[i], squares[k][i] += figure[i] * figure[i];
            taken++;
        }
    for (int i = 0; i < FIGURES; i++) {
        const double variance = squares[0][i] + squares[1][i] -
                                (sum[0][i] * sum[0][i] + sum[1][i] * sum[1][i]) / wanted;
        assert_near(sum[1][i], sum[0][i], 5.0 * sqrt(variance + 1.0));
    }
    pz_sampler_free(samplers[0]);
    pz_sampler_free(samplers[1]);
    pz_surface_free(surface);
}

/* In a share alpha of the volume, the net-baryon variance is alpha (1 - alpha) <N_B + N_anti-B>. */
static void net_baryon_variance_follows_the_volume_share(void **state) {
    (void)state;
    const int events = (int)fmax(sample_size(4000), 1000);
    pz_cell cells[10];
    for (int i = 0; i < 10; i++)
        cells[i] = (pz_cell){.tau = 1, .eta = 0.1 * i, .dsigma = {1000.0}, .T = 0.15};
    pz_settings *settings = settings_with("seed", "4", "conserve", "charges", NULL);
    pz_surface *surface;
    assert_ok(pz_surface_create(cells, 10, settings, &surface, &error));
    pz_sampler *sampler = sampler_for(surface, gas, settings);

    double baryons = 0.0, squares[10] = {0};
    for (int number = 0; number < events; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        expect_totals(gas, 0, 0, 0);
        int net[10] = {0};
        for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
            net[h->cell] += pz_gas_species(gas, h->species)->baryon;
            baryons += abs(pz_gas_species(gas, h->species)->baryon);
        }
        for (int i = 0, within = 0; i < 10; i++) {
            within += net[i];
            squares[i] += within * within;
        }
    }
    const double tolerance = 5.0 * sqrt(2.0 / events);
    for (int i = 0; i < 9; i++) {
        const double alpha = 0.1 * (i + 1);
        assert_relative(squares[i] / baryons, alpha * (1.0 - alpha), tolerance);
    }
    assert_true(squares[4] / baryons <
                0.5 * (1.0 - tolerance)); /* Poisson events would give alpha */
    pz_sampler_free(sampler);
    pz_surface_free(surface);
}

/* The means that the conditioning rests on, and the totals that follow from them. */
static void class_means_meet_the_reference(void **state) {
    (void)state;
    int rows = 0;
    for (reference_table row = open_reference("cells.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[3], "2212") != 0)
            continue;
        char path[4096];
        snprintf(path, sizeof path, "%s%s.dat", TEST_DATA("reference/cells/"), row.word[0]);
        pz_surface *surface = surface_at(path);
        pz_settings *settings =
            settings_with("deltaf", row.word[1], "species", "2212,211", "outflow", "off", NULL);
        double mean;
        assert_ok(pz_integrate_classes(surface, gas, settings, (int[]){1, 0, 1}, 1, &mean, &error));
        assert_relative(mean, row.number[4], 1e-4);
        pz_settings_free(settings);
        pz_surface_free(surface);
        rows++;
    }
    assert_int_equal(rows, 40);

    pz_surface *cell = surface_at(TEST_DATA("reference/cells/charges.dat")),
               *surface = enlarged(cell, 100.0);
    pz_sampler *sampler = sampler_for(
        surface, gas, settings_with("conserve", "charges", "species", "211,2212", NULL));
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    expect_totals(gas, 148, 0, 441); /* 147.7001 protons and 292.9795 pions */
    pz_sampler_free(sampler);
    pz_surface_free(surface);
    pz_surface_free(cell);
}

/* The box has 5.55 protons and 25.76 K+, so that rounding alone would give B + S = 6 + 26, Q = 31.
 */
static void tied_charges_get_reachable_totals(void **state) {
    (void)state;
    pz_sampler *sampler;
    assert_ok(try_box(2510.0, settings_with("species", "2212,321", NULL), &sampler));
    const int64_t *totals = pz_sampler_net_charges(sampler);
    assert_true(totals[0] == 5 && totals[1] == 26 && totals[2] == 31);
    pz_sampler_free(sampler);

    assert_ok(try_box(
        1e3, settings_with("species", "2212,211", "net_b", "1e5", "net_q", "1e5", NULL), &sampler));
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    assert_true(count_of(2212) == 100000 && event.count == 100000);
    pz_sampler_free(sampler);
}

static void unreachable_totals_are_an_error(void **state) {
    (void)state;
    pz_sampler *sampler;
    assert_fails(try_box(1e3,
                         settings_with("species", "321,-321", "net_s", "1", "net_q", "0", NULL),
                         &sampler),
                 PZ_BAD_INPUT, "S = 1 and Q = 0");
    assert_fails(try_box(1e3, settings_with("species", "211,2212", "net_b", "-1", NULL), &sampler),
                 PZ_BAD_INPUT, "B = -1");
    assert_fails(try_box(1e3,
                         settings_with("species", "2224,-2224", "net_b", "1", "net_q", "1", NULL),
                         &sampler),
                 PZ_BAD_INPUT, "cannot");
    assert_fails(try_box(-1.0, settings_with("net_q", "1", NULL), &sampler), PZ_BAD_INPUT,
                 "cannot");

    assert_ok(try_box(-1.0, settings_with(NULL), &sampler));
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    assert_int_equal(event.count, 0);
    pz_sampler_free(sampler);
    assert_ok(try_box(1e3, settings_with("species", "211,111", "net_q", "0", NULL), &sampler));
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    assert_true(count_of(211) == 0 && count_of(111) > 10);
    pz_sampler_free(sampler);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kaon_pairs_are_canonically_suppressed),
        cmocka_unit_test(events_equal_rejected_poisson_events),
        cmocka_unit_test(net_baryon_variance_follows_the_volume_share),
        cmocka_unit_test(class_means_meet_the_reference),
        cmocka_unit_test(tied_charges_get_reachable_totals),
        cmocka_unit_test(unreachable_totals_are_an_error),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
