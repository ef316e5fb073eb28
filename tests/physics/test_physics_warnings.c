/* Warnings about the physics come from the library itself, so that every door has them. */
#include "tests/support/sampling.h"

static char warnings[8192];

static void keep_warning(void *context, pz_notice_level level, const char *message) {
    (void)context;
    const size_t used = strlen(warnings);
    if (level == PZ_WARNING)
        snprintf(warnings + used, sizeof warnings - used, "%s\n", message);
}

static pz_gas *gas;
static int64_t net_baryons; /* of the last conserving sampler */

typedef enum { SAMPLER, SPECTRA, SURVEY, ENTRANCES } entrance;

/* Fills `warnings` for a surface of one cell, and frees the settings. */
static void listen_to(entrance way, const pz_cell *cell, pz_settings *settings) {
    pz_surface *surface;
    assert_ok(pz_surface_create(cell, 1, settings, &surface, &error));
    warnings[0] = '\0';
    pz_settings_on_notice(settings, keep_warning, NULL);
    pz_sampler *sampler = NULL;
    pz_spectra *spectra = NULL;
    pz_survey survey;
    if (way == SAMPLER)
        assert_ok(pz_sampler_create(surface, gas, settings, &sampler, &error));
    if (way == SPECTRA)
        assert_ok(pz_spectra_create(surface, gas, settings, 0, &spectra, &error));
    if (way == SURVEY)
        assert_ok(pz_surface_survey(surface, gas, settings, &survey, &error));
    if (sampler && pz_sampler_net_charges(sampler))
        net_baryons = pz_sampler_net_charges(sampler)[0];
    pz_sampler_free(sampler);
    pz_spectra_free(spectra);
    pz_surface_free(surface);
    pz_settings_free(settings);
}

/* There is one warning, which contains `text`, or there is none if `text` is NULL. */
#define expect_warning(text) check_warning(text, __LINE__)
static void check_warning(const char *text, int line) {
    const char *end = strchr(warnings, '\n');
    if (text ? !end || end[1] || !strstr(warnings, text) : end != NULL)
        fail_at(__FILE__, line, "expected \"%s\", but got: %s", text ? text : "", warnings);
}

/* 1000 fm^3 at rest, with the gas's own densities. */
static pz_cell box_at(double mu_B) {
    pz_cell cell = {.tau = 1.0, .dsigma = {1000.0}, .T = 0.15, .mu = {mu_B}};
    pz_settings *settings = settings_with(NULL);
    pz_coefficients c;
    assert_ok(pz_gas_coefficients(gas, cell.T, cell.mu, settings, &c, &error));
    pz_settings_free(settings);
    cell.e = c.e;
    cell.P = c.P;
    cell.n_B = c.n_charge[0];
    return cell;
}

static pz_settings *pions(const char *name, const char *value) {
    return settings_with("species", "211", "boost_invariant", "off", name, value, NULL);
}

static void a_large_energy_mismatch_draws_a_warning(void **state) {
    (void)state;
    const struct {
        double factor;
        const char *text;
    } rows[] = {{45.74, "4474% above"}, {1.3, "30% above"}, {0.5, "50% below"},
                {1.15, NULL},           {0.85, NULL},       {0.0, NULL}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        for (entrance way = 0; way < ENTRANCES; way++) {
            pz_cell cell = box_at(0.0);
            cell.e *= rows[i].factor;
            listen_to(way, &cell, pions(NULL, NULL));
            expect_warning(rows[i].text);
        }
}

static void baryons_without_their_potential_draw_a_warning(void **state) {
    (void)state;
    for (entrance way = 0; way < ENTRANCES; way++) {
        pz_cell cell = box_at(0.0);
        cell.n_B = 0.05;
        listen_to(way, &cell, pions(NULL, NULL));
        expect_warning("net baryon number of 50 in cells whose mu_B is zero");
        listen_to(way, &cell, pions("baryon", "off"));
        expect_warning(NULL);
        cell.mu[0] = 0.0003; /* as if it had been divided by 1000 once too often */
        cell.n_B = -0.05;
        listen_to(way, &cell, pions(NULL, NULL));
        expect_warning("net baryon number of -50 ");
        cell.mu[0] = 0.0;
        cell.n_B = 1e-6;
        listen_to(way, &cell, pions(NULL, NULL));
        expect_warning(NULL);
        cell = box_at(0.3);
        listen_to(way, &cell, pions(NULL, NULL));
        expect_warning(NULL);
    }
}

static void decays_without_all_their_mothers_draw_a_warning(void **state) {
    (void)state;
    const pz_cell cell = box_at(0.0);
    listen_to(SAMPLER, &cell, pions("decays", "on"));
    expect_warning("pi+ lacks the feed-down");
    listen_to(SAMPLER, &cell, settings_with("boost_invariant", "off", "decays", "on", NULL));
    expect_warning(NULL);
    listen_to(SAMPLER, &cell,
              settings_with("boost_invariant", "on", "decays", "on", "y_max", "0.5", NULL));
    expect_warning("no decay products enter from beyond |y| = 0.5");
    listen_to(SAMPLER, &cell, settings_with("boost_invariant", "on", "decays", "on", NULL));
    expect_warning(NULL);
}

static pz_settings *conserving(const char *name, const char *value) {
    return settings_with("boost_invariant", "off", "conserve", "charges", name, value, NULL);
}

static void totals_unlike_the_surface_s_draw_a_warning(void **state) {
    (void)state;
    pz_cell cell = box_at(0.3);
    listen_to(SAMPLER, &cell, conserving(NULL, NULL));
    expect_warning(NULL);
    cell.n_B = 0.2;
    listen_to(SAMPLER, &cell, conserving(NULL, NULL));
    expect_warning("but the surface carries 200.0, ");
    listen_to(SAMPLER, &cell, conserving("net_b", "surface"));
    expect_warning(NULL);
    assert_int_equal(net_baryons, 200);
    listen_to(SAMPLER, &cell, conserving("net_b", "7"));
    expect_warning(NULL);
    listen_to(SAMPLER, &cell, conserving("species", "2212,-2212"));
    expect_warning(NULL);
    listen_to(SAMPLER, &cell,
              settings_with("boost_invariant", "on", "y_max", "1.5", "conserve", "charges", "net_b",
                            "surface", NULL));
    assert_int_equal(net_baryons, 600);
}

static int load_gas(void **state) {
    (void)state;
    pz_settings *settings = settings_with(NULL);
    const pz_status status = pz_gas_load(settings, &gas, &error);
    pz_settings_free(settings);
    return status;
}

static int free_gas(void **state) {
    (void)state;
    pz_gas_free(gas);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_energy_mismatch_draws_a_warning),
        cmocka_unit_test(baryons_without_their_potential_draw_a_warning),
        cmocka_unit_test(decays_without_all_their_mothers_draw_a_warning),
        cmocka_unit_test(totals_unlike_the_surface_s_draw_a_warning),
    };
    return cmocka_run_group_tests(tests, load_gas, free_gas);
}
