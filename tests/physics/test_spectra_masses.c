/* Interpolation in the mass: on known functions, and against species that are integrated alone. */
#include "core/integrate/integrate.h"
#include "core/integrate/masses.h"
#include "tests/support/spectra.h"

static pz_gas *gas;
static pz_surface *surface;

/* A Boltzmann factor with a kink, and a multiple of it that changes its sign. */
typedef struct {
    pz_batch batch;
    double kink;
    int evaluations;
} toy;

static double toy_value(const toy *t, pz_species_constants species, size_t entry) {
    const double m = species.mass;
    return (2.0 + species.sign) * exp(-m / 0.15) * (1.0 + fmax(m - t->kink, 0.0)) *
           (entry == 0 ? 1.0 : m - 1.3);
}

static pz_status add_toy(void *context, double *sums, pz_error *err) {
    (void)err;
    toy *t = context;
    t->evaluations++;
    for (size_t entry = 0; entry < 2; entry++)
        sums[entry] += toy_value(t, t->batch.work.species, entry);
    return PZ_OK;
}

static size_t first_entry(const void *context, size_t entry) {
    (void)context;
    (void)entry;
    return 0;
}

/* For 100 bosons and 100 fermions between 1 and 2 GeV. Returns the number of evaluations. */
static int check_toy(double kink) {
    enum { OWNERS = 200 };
    toy t = {.kink = kink};
    pz_settings *settings = settings_with("threads", "1", NULL);
    assert_ok(
        pz_batch_open(&t.batch, surface, gas, settings, pz_integral_options_of(settings), &error));
    pz_requests requests = {0};
    for (size_t i = 0; i < OWNERS; i++) {
        const pz_species_constants species = {.mass = 2.0F - (float)i / OWNERS,
                                              .sign = i % 2 ? 1.0F : -1.0F};
        assert_ok(pz_requests_add(&requests, &t.batch, (pz_request){species, 3.0, i}, &error));
    }
    pz_requests_sort(&requests);
    const pz_integral integral = {.size = 2,
                                  .end = 2,
                                  .add = add_toy,
                                  .base = first_entry,
                                  .context = &t,
                                  .tolerance = 1e-5,
                                  .band = 2.0};
    double sums[2 * OWNERS] = {0.0};
    assert_ok(pz_integrate_requests(&t.batch, &requests, &integral, (pz_step){"testing", 0, 1},
                                    sums, &error));
    for (const pz_request *r = requests.list; r < requests.list + OWNERS; r++)
        for (size_t entry = 0; entry < 2; entry++)
            assert_near(sums[2 * r->owner + entry], 3.0 * toy_value(&t, r->species, entry),
                        3e-5 * toy_value(&t, r->species, 0));
    free(requests.list);
    pz_batch_close(&t.batch);
    pz_settings_free(settings);
    return t.evaluations;
}

static void a_smooth_family_costs_one_panel(void **state) {
    (void)state;
    assert_int_equal(check_toy(INFINITY), 2 * 8);
}

static void a_kink_is_found_wherever_it_lies(void **state) {
    (void)state;
    for (int k = 0; k < 50; k++)
        check_toy(1.01 + 0.02 * k);
}

static void compare_table(const pz_spectra *all, const pz_spectra *few, int32_t pdg,
                          const char *name, double tolerance) {
    const pz_observable *o = observable_of(few, pdg, name);
    for (size_t i = 0; i < o->size; i++)
        assert_near(values_of(all, pdg, name)[i], o->values[i],
                    tolerance * (name[0] == 'v' ? 1.0 : o->values[i]));
}

static void check_model(const char *model, const char *quadrature, double of_totals,
                        double of_spectra) {
    static const int32_t codes[] = {333, 225, 3224, 3334};
    pz_spectra *spectra[2];
    for (int k = 0; k < 2; k++)
        spectra[k] = spectra_for(surface, gas,
                                 settings_with("deltaf", model, "quadrature", quadrature, "pt",
                                               "0.1,0.7,1.5,3", "threads", "1", "species",
                                               k == 0 ? "all" : "333,225,3224,3334", NULL),
                                 0);
    for (int i = 0; i < 4; i++) {
        compare_table(spectra[0], spectra[1], codes[i], "dN_dy", of_totals);
        compare_table(spectra[0], spectra[1], codes[i], "mean_pT", of_totals);
        compare_table(spectra[0], spectra[1], codes[i], "dN_2pipTdpTdy", of_spectra);
        compare_table(spectra[0], spectra[1], codes[i], "vn_pT_real", of_spectra);
        compare_table(spectra[0], spectra[1], codes[i], "vn_imag", of_spectra);
    }
    pz_spectra_free(spectra[0]);
    pz_spectra_free(spectra[1]);
}

static void species_in_a_crowd_equal_those_alone(void **state) {
    (void)state;
    check_model("grad", "fast", 2e-4, 1e-3);
    /* On different nodes, each total is good to 1e-5. Sanitizers stretch this second to minutes. */
    if (!getenv("PARTICLIZE_SANITIZED"))
        check_model("ptm", "fine", 2e-5, 1e-4);
}

/* The totals integrates stand-ins on lattices, and the reference each species on grids. */
static void a_class_equals_the_sum_of_its_species(void **state) {
    (void)state;
    static const int charges[][3] = {{1, 0, 2}, {0, 1, 0}, {-1, 2, 0}};
    double hadrons[3], expected[3] = {0.0};
    pz_settings *settings =
        settings_with("species", "all", "pt", "1", "quadrature", "fast", "threads", "1", NULL);
    assert_ok(pz_integrate_classes(surface, gas, settings, *charges, 3, hadrons, &error));
    pz_spectra *spectra = spectra_for(surface, gas, settings, 0);
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++)
        for (int c = 0; c < 3; c++)
            if (pz_species_charge(s, 0) == charges[c][0] &&
                pz_species_charge(s, 1) == charges[c][1] &&
                pz_species_charge(s, 2) == charges[c][2])
                expected[c] += *values_of(spectra, s->pdg, "dN_dy");
    for (int c = 0; c < 3; c++)
        assert_relative(hadrons[c], expected[c], 1e-4);
    pz_spectra_free(spectra);
}

static int load(void **state) {
    (void)state;
    pz_settings *settings = settings_with("hadrons", "builtin", NULL);
    assert_ok(pz_gas_load(settings, &gas, &error));
    pz_settings_free(settings);
    surface = affordable_surface(TEST_DATA("reference/gpuvh_pbpb_b5_tp180_sub300.dat"));
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_smooth_family_costs_one_panel),
        cmocka_unit_test(a_kink_is_found_wherever_it_lies),
        cmocka_unit_test(species_in_a_crowd_equal_those_alone),
        cmocka_unit_test(a_class_equals_the_sum_of_its_species),
    };
    const int failures = cmocka_run_group_tests(tests, load, NULL);
    pz_surface_free(surface);
    pz_gas_free(gas);
    return failures;
}
