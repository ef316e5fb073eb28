#include "core/base/memory.h"
#include "core/surface/cell.h"
#include "module/hydro/analytic/flows.h"
#include "tests/support/fixtures.h"

static const pz_gubser flows[] = {{{0.15, {0}, 400, 4}, .q = 0.25, .tau0 = 1.0, .T0 = 0.45},
                                  {{0.12, {0}, 400, 3}, .q = 1.0, .tau0 = 0.3, .T0 = 0.6},
                                  {{0.15, {0}, 400, 5}, .q = 1.0, .tau0 = 2.0, .T0 = 0.16}};

/* Gubser's own forms, in tau and r, which the source does not use. */
static double profile(double q, double tau, double r) {
    const double sum = q * q * (tau * tau + r * r), difference = q * q * (tau * tau - r * r);
    return cbrt(4 * q * q * tau * tau / (1 + 2 * sum + difference * difference)) / tau;
}

static double temperature(const pz_gubser *flow, double tau, double r) {
    return flow->T0 * profile(flow->q, tau, r) / profile(flow->q, flow->tau0, 0);
}

static double velocity(const pz_gubser *flow, double tau, double r) {
    const double q2 = flow->q * flow->q;
    return 2 * q2 * tau * r / (1 + q2 * (tau * tau + r * r));
}

static pz_surface *gubser_surface(const pz_gubser *flow) {
    pz_settings *settings = settings_with(NULL);
    pz_surface *surface;
    assert_ok(pz_gubser_surface(flow, settings, &surface, &error));
    pz_settings_free(settings);
    return surface;
}

static void gubser_cells_lie_on_the_isotherm(void **state) {
    (void)state;
    for (const pz_gubser *flow = flows; flow < flows + PZ_LENGTH(flows); flow++) {
        pz_surface *surface = gubser_surface(flow);
        assert_true(pz_surface_is_boost_invariant(surface));
        assert_int_equal(pz_surface_size(surface), flow->isotherm.rings * flow->isotherm.sectors);
        for (size_t i = 0; i < pz_surface_size(surface); i++) {
            const pz_cell *cell = &pz_surface_cells(surface)[i];
            const double r = hypot(cell->x, cell->y), v = velocity(flow, cell->tau, r);
            assert_true(cell->tau >= flow->tau0 && cell->T == flow->isotherm.T);
            assert_relative(temperature(flow, cell->tau, r), cell->T, 1e-12);
            assert_near(cell->u[0] / pz_cell_u_tau(cell), v * cell->x / r, 1e-12);
            assert_near(cell->u[1] / pz_cell_u_tau(cell), v * cell->y / r, 1e-12);
        }
        pz_surface_free(surface);
    }
}

/* The entropy, with s ~ T^3, of the matter at tau0 that is hotter than the isotherm. */
static double initial_entropy(const pz_gubser *flow) {
    const double dr = 1e-5 / flow->q;
    double entropy = 0;
    for (int i = 0;; i++) {
        const double r = (i + 0.5) * dr;
        const double T = temperature(flow, flow->tau0, r), v = velocity(flow, flow->tau0, r);
        if (T < flow->isotherm.T)
            return entropy;
        entropy += T * T * T / sqrt(1 - v * v) * flow->tau0 * 2 * M_PI * r * dr;
    }
}

/* The midpoint rule is good to a few times 1 / rings^2 = 6e-6. */
static void gubser_flow_conserves_entropy(void **state) {
    (void)state;
    for (const pz_gubser *flow = flows; flow < flows + PZ_LENGTH(flows); flow++) {
        pz_surface *surface = gubser_surface(flow);
        assert_relative(pz_surface_volume(surface) * pow(flow->isotherm.T, 3),
                        initial_entropy(flow), 5e-5);
        pz_surface_free(surface);
    }
}

static void a_cold_gubser_flow_is_refused(void **state) {
    (void)state;
    pz_gubser flow = flows[0];
    flow.T0 = flow.isotherm.T;
    pz_settings *settings = settings_with(NULL);
    pz_surface *surface;
    assert_fails(pz_gubser_surface(&flow, settings, &surface, &error), PZ_BAD_INPUT, "not above");
    pz_settings_free(settings);
}

static double blast_wave_volume(double velocity, double exponent) {
    const pz_blast_wave flow = {{0.15, {0.1, 0.02, 0}, 400, 6}, 8.0, 5.0, velocity, exponent};
    pz_settings *settings = settings_with(NULL);
    pz_surface *surface;
    assert_ok(pz_blast_wave_surface(&flow, settings, &surface, &error));
    const pz_cell *cell = &pz_surface_cells(surface)[1234];
    assert_true(cell->tau == 8.0 && cell->dsigma[1] == 0.0 && cell->mu[1] == 0.02);
    assert_near(cell->u[1] / pz_cell_u_tau(cell),
                velocity * pow(hypot(cell->x, cell->y) / 5.0, exponent - 1) * cell->y / 5.0, 1e-12);
    const double volume = pz_surface_volume(surface);
    pz_surface_free(surface);
    pz_settings_free(settings);
    return volume;
}

static void the_blast_wave_has_its_closed_forms(void **state) {
    (void)state;
    const double disc = 8.0 * M_PI * 25.0, v = 0.6;
    assert_relative(blast_wave_volume(0, 1), disc, 1e-12);
    assert_relative(blast_wave_volume(v, 0), disc * 1.25, 1e-12);
    assert_relative(blast_wave_volume(v, 1), disc * 2 * (1 - sqrt(1 - v * v)) / (v * v), 1e-5);
    assert_relative(blast_wave_volume(v, 2), disc * asin(v) / v, 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(gubser_cells_lie_on_the_isotherm),
                                       cmocka_unit_test(gubser_flow_conserves_entropy),
                                       cmocka_unit_test(a_cold_gubser_flow_is_refused),
                                       cmocka_unit_test(the_blast_wave_has_its_closed_forms)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
