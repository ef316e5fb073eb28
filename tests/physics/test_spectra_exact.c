/* The integrator against closed forms, symmetries and conservation laws. */
#include "core/deltaf/forms/type.h"
#include "core/integrate/integrate.h"
#include "core/surface/cell.h"
#include "tests/support/spectra.h"

#include <gsl/gsl_sf_bessel.h>

static const char *const MODELS[] = {"ideal", "grad", "chapman-enskog", "ptm", "ptb"};
static const int32_t CODES[] = {211, 321, 2212};
static const double PER_H3 = 1.0 / (8.0 * M_PI * M_PI * M_PI * PZ_HBARC * PZ_HBARC * PZ_HBARC);

static pz_gas *gas;

static pz_rng stream(uint64_t seed) {
    return pz_rng_stream((pz_event_key){.seed = seed}, PZ_STREAM_HADRONS, 0);
}

static double series_sign(const pz_species *s, int k) {
    return s->degeneracy % 2 == 0 && k % 2 == 0 ? -1.0 : 1.0;
}

static double density(const pz_species *s, double T) {
    double sum = 0.0;
    for (int k = 1; k < 100; k++)
        sum += series_sign(s, k) * gsl_sf_bessel_Kn_scaled(2, k * s->mass / T) *
               exp(-k * s->mass / T) / k;
    return 4.0 * M_PI * PER_H3 * s->degeneracy * s->mass * s->mass * T * sum;
}

/* Harmonic n of dN/(pT dpT dphi dy), for a unit volume at fixed tau that flows along x
 * (Schnedermann, Sollfrank and Heinz, Phys. Rev. C 48, 2462). */
static double blast_wave(const pz_species *s, double T, double u, double pT, int n) {
    const double mT = hypot(s->mass, pT), a = mT * sqrt(1.0 + u * u) / T, b = pT * u / T;
    double sum = 0.0;
    for (int k = 1; k < 100 && (k - 1) * (a - b) < 40.0; k++)
        sum += series_sign(s, k) * gsl_sf_bessel_K1_scaled(k * a) * exp(k * (b - a)) *
               (b > 0.0 ? gsl_sf_bessel_In_scaled(n, k * b) : n == 0);
    return 2.0 * PER_H3 * s->degeneracy * mT * sum;
}

static void a_static_cell_gives_the_bessel_series(void **state) {
    (void)state;
    const double temperatures[] = {0.02, 0.15, 0.3};
    for (int t = 0; t < 3; t++) {
        const pz_cell cell = {.tau = 5.0, .dsigma = {1.0}, .T = temperatures[t]};
        pz_surface *surface = surface_from(&cell, 1, "on");
        pz_spectra *spectra =
            spectra_for(surface, gas, settings_with("observables", "all", "y_max", "2", NULL), 0);
        for (int i = 0; i < 3; i++) {
            const pz_species *s = pz_gas_find(gas, CODES[i]);
            const double n = density(s, cell.T);
            assert_relative(*values_of(spectra, s->pdg, "dN_dy"), n, 2e-5);
            assert_relative(integral_of(spectra, s->pdg, "dN_detas"), 4.0 * n, 2e-4);
            assert_relative(values_of(spectra, s->pdg, "dN_taudtaudetas")[50], n / (5.05 * 0.1),
                            2e-4);
            assert_relative(*values_of(spectra, s->pdg, "dN_2pirdrdetas"), n / (M_PI * 0.04), 2e-4);
            const pz_observable *o = observable_of(spectra, s->pdg, "dN_2pipTdpTdy");
            for (size_t k = 0; k < o->size; k++)
                assert_relative(o->values[k], blast_wave(s, cell.T, 0.0, o->axes[1]->points[k], 0),
                                2e-4);
        }
        pz_spectra_free(spectra);
        pz_surface_free(surface);
    }
}

/* The bins reach beyond the table of y - eta_s, as seen from the window's far edge. */
static void a_wide_window_has_a_flat_plateau_in_eta_s(void **state) {
    (void)state;
    const pz_cell cell = {.tau = 5.0, .dsigma = {1.0}, .T = 0.15};
    pz_surface *surface = surface_from(&cell, 1, "on");
    pz_spectra *spectra =
        spectra_for(surface, gas, settings_with("observables", "all", "y_max", "8", NULL), 0);
    const pz_observable *o = observable_of(spectra, 2212, "dN_detas");
    size_t checked = 0;
    for (size_t k = 0; k < o->size; k++)
        if (fabs(o->axes[0]->points[k]) < 4.0) {
            assert_relative(o->values[k], density(pz_gas_find(gas, 2212), cell.T), 2e-4);
            checked++;
        }
    assert_true(checked >= 8);
    pz_spectra_free(spectra);
    pz_surface_free(surface);
}

/* The proton has two spin states, and the pion one. */
static void single_momenta_and_cells_give_the_closed_forms(void **state) {
    (void)state;
    const pz_cell cells[] = {{.tau = 5.0, .dsigma = {-1.0}, .T = 0.15},
                             {.tau = 5.0, .dsigma = {3.0}, .T = 0.15}};
    pz_surface *surface = surface_from(cells, 2, "on");
    pz_settings *settings = settings_with(NULL);
    pz_integrator *integrator;
    assert_ok(pz_integrator_create(surface, gas, settings, pz_integral_options_of(settings),
                                   &integrator, &error));
    double y = 0.3, phi = 1.0, pT[] = {0.4, 1.7}, values[2];
    const pz_momenta momenta = {{&y, 1}, {&phi, 1}, {pT, 2}};
    for (int i = 0; i < 3; i++) {
        const pz_species *s = pz_gas_find(gas, CODES[i]);
        assert_ok(pz_spectrum_at(integrator, s, &momenta, values, &error));
        for (int k = 0; k < 2; k++)
            assert_relative(values[k], 3.0 * blast_wave(s, 0.15, 0.0, pT[k], 0), 2e-4);
        assert_ok(pz_cell_yields(integrator, s, values, &error));
        assert_true(values[0] == 0.0);
        assert_relative(values[1], 3.0 * density(s, 0.15), 2e-4);
    }
    pz_integrator_free(integrator);
    pz_settings_free(settings);
    pz_surface_free(surface);
}

static void a_blast_wave_gives_its_closed_form(void **state) {
    (void)state;
    const double temperatures[] = {0.02, 0.12}, u = 1.2, angle = 0.4;
    for (int t = 0; t < 2; t++) {
        const pz_cell cell = {.tau = 8.0,
                              .dsigma = {1.0},
                              .u = {u * cos(angle), u * sin(angle)},
                              .T = temperatures[t]};
        pz_surface *surface = surface_from(&cell, 1, "on");
        pz_spectra *spectra = spectra_for(
            surface, gas, settings_with("quadrature", "fine", "species", "211", NULL), 0);
        const pz_species *s = pz_gas_find(gas, 211);
        const pz_observable *o = observable_of(spectra, 211, "dN_2pipTdpTdy");
        for (size_t k = 0; k < o->size; k++) {
            const double pT = o->axes[1]->points[k], mean = blast_wave(s, cell.T, u, pT, 0);
            assert_relative(o->values[k], mean, 1e-4);
            for (int n = 1; n <= 6; n++) {
                const double v = blast_wave(s, cell.T, u, pT, n) / mean;
                assert_near(values_of(spectra, 211, "vn_pT_real")[6 * k + n - 1],
                            v * cos(n * angle), 1e-4);
                assert_near(values_of(spectra, 211, "vn_pT_imag")[6 * k + n - 1],
                            v * sin(n * angle), 1e-4);
            }
        }
        pz_spectra_free(spectra);
        pz_surface_free(surface);
    }
}

/* Beyond y_max only slow hadrons are within the window, up to a pT that differs at each edge. */
static void pseudorapidity_bins_are_right_beyond_the_window(void **state) {
    (void)state;
    enum { STEPS = 4000 };
    const double y_max = 2.0, step = 2.5 / STEPS; /* in sqrt(pT) */
    const pz_cell cell = {.tau = 8.0, .dsigma = {1.0}, .u = {0.8}, .T = 0.15};
    pz_surface *surface = surface_from(&cell, 1, "on");
    pz_spectra *spectra = spectra_for(
        surface, gas,
        settings_with("quadrature", "fine", "species", "2212", "y_max", "2", "y", "-2:2:8", NULL),
        0);
    const pz_species *s = pz_gas_find(gas, 2212);
    const pz_observable *o = observable_of(spectra, 2212, "dN_deta");
    const double *edges = o->axes[0]->edges;
    assert_true(edges[o->size] > y_max + 1.0);
    for (size_t i = o->size / 2; i < o->size; i++) {
        double hadrons = 0.0;
        for (int k = 0; k < STEPS; k++) {
            const double root = (k + 0.5) * step, pT = root * root,
                         velocity = pT / hypot(s->mass, pT);
            hadrons += 4.0 * M_PI * pT * root * step * blast_wave(s, cell.T, cell.u[0], pT, 0) *
                       (fmin(asinh(velocity * sinh(edges[i + 1])), y_max) -
                        fmin(asinh(velocity * sinh(edges[i])), y_max));
        }
        assert_relative(o->values[i] * (edges[i + 1] - edges[i]), hadrons, 2e-5);
    }
    pz_spectra_free(spectra);
    pz_surface_free(surface);
}

/* Densities agree relative to their largest value, and means absolutely. */
static void assert_same_table(const pz_spectra *a, const pz_spectra *b, int32_t pdg,
                              const char *name, double tolerance) {
    const pz_observable *left = observable_of(a, pdg, name), *right = observable_of(b, pdg, name);
    assert_int_equal(left->size, right->size);
    double scale = name[0] == 'd' ? 0.0 : 1.0;
    for (size_t i = 0; i < left->size; i++)
        scale = fmax(scale, left->values[i]);
    assert_true(scale > 0.0);
    for (size_t i = 0; i < left->size; i++)
        assert_near(left->values[i], right->values[i], tolerance * scale);
}

static void a_boost_invariant_surface_equals_its_slices(void **state) {
    (void)state;
    enum { SLICES = 201 };
    static const char *const names[] = {
        "dN_pTdpTdphidy", "dN_2pipTdpTdy", "vn_pT_real", "vn_pT_imag", "dN_dy",
        "dN_deta",        "dN_dphidy",     "mean_pT",    "vn_real",    "vn_imag"};
    const pz_cell cell = {.tau = 4.0,
                          .dsigma = {10.0, -9.0, 4.0},
                          .u = {0.7, -0.2},
                          .T = 0.15,
                          .Pi = -0.002,
                          .pi = {0.004, -0.002, 0.0, 0.001},
                          .mu = {0.2, 0.05},
                          .V = {0.001, 0.0005}};
    pz_cell slices[SLICES];
    for (int k = 0; k < SLICES; k++) {
        slices[k] = cell;
        slices[k].eta = -5.0 + 0.05 * k;
        for (int mu = 0; mu < 3; mu++)
            slices[k].dsigma[mu] *= 0.05;
    }
    pz_surface *surfaces[2] = {surface_from(&cell, 1, "on"), surface_from(slices, SLICES, "off")};
    for (int m = 0; m < 5; m++) {
        pz_spectra *spectra[2];
        for (int k = 0; k < 2; k++)
            spectra[k] =
                spectra_for(surfaces[k], gas,
                            settings_with("deltaf", MODELS[m], "y", "0.4", "pt", "0:2:5", NULL), 0);
        for (int i = 0; i < 3; i++)
            for (size_t n = 0; n < sizeof names / sizeof *names; n++)
                assert_same_table(spectra[0], spectra[1], CODES[i], names[n], 1e-3);
        pz_spectra_free(spectra[0]);
        pz_spectra_free(spectra[1]);
    }
    pz_surface_free(surfaces[0]);
    pz_surface_free(surfaces[1]);
}

/* T^{0 mu} dsigma_mu and J^mu dsigma_mu of the gas, and its flux of hadrons. */
static void add_fluxes(const pz_cell *cell, const pz_gas *of, const pz_settings *settings,
                       pz_emission *sum) {
    pz_coefficients c;
    assert_ok(pz_gas_coefficients(of, cell->T, cell->mu, settings, &c, &error));
    const double u[4] = {pz_cell_u_tau(cell), cell->u[0], cell->u[1], cell->u[2]};
    const double volume = pz_cell_volume(cell), pressure = c.P + cell->Pi;
    double pi[4][4], flux[4];
    pz_cell_shear_tensor(cell, pi);
    for (int mu = 0; mu < 4; mu++) {
        flux[mu] =
            (c.e + pressure) * u[mu] * volume + (mu ? 1.0 : -1.0) * pressure * cell->dsigma[mu];
        for (int nu = 0; nu < 4; nu++)
            flux[mu] += pi[mu][nu] * cell->dsigma[nu];
    }
    sum->energy += flux[0] * cosh(cell->eta) + flux[3] * sinh(cell->eta);
    sum->hadrons += c.n * fabs(volume);
    for (int a = 0; a < 3; a++)
        sum->charges[a] += c.n_charge[a] * volume;
    if (strcmp(pz_settings_get(settings, "diffusion"), "on") == 0)
        sum->charges[0] +=
            pz_dot3(cell->V, cell->u) / u[0] * cell->dsigma[0] + pz_dot3(cell->V, cell->dsigma + 1);
}

static void check_conservation(const pz_gas *of, size_t count) {
    pz_rng rng = stream(3);
    pz_cell cells[300];
    for (size_t i = 0; i < count; i++) {
        cells[i] = random_cell(&rng, uniform_between(&rng, 0.13, 0.16),
                               uniform_between(&rng, 0.1, 0.4), 0.2);
        for (int mu = 0; mu < 4 && i % 10 == 9; mu++)
            cells[i].dsigma[mu] *= -1.0;
    }
    pz_surface *surface = surface_from(cells, count, "off");
    for (int k = 0; k < 4; k++) {
        const bool diffusion = k < 2;
        pz_settings *settings =
            settings_with("deltaf", MODELS[1 + k % 2], "outflow", "off", "regulate", "off",
                          "inflow_cells", "keep", "thermodynamics", "gas", "diffusion",
                          diffusion ? "on" : "off", "charges", diffusion ? "B" : "BSQ", NULL);
        pz_emission got, expected = {0};
        assert_ok(pz_integrate_emission(surface, of, settings, pz_integral_options_of(settings),
                                        &got, &error));
        for (size_t i = 0; i < count; i++)
            add_fluxes(&cells[i], of, settings, &expected);
        assert_relative(got.energy, expected.energy, 1e-4);
        assert_relative(got.charges[0], expected.charges[0], 1e-4);
        for (int a = 1; a < 3 && !diffusion; a++)
            assert_near(got.charges[a], expected.charges[a], 1e-4 * expected.hadrons);
        pz_settings_free(settings);
    }
    pz_surface_free(surface);
}

static void linear_models_conserve_energy_and_charge(void **state) {
    (void)state;
    check_conservation(gas, 20);
}

/* Enough species and cells that effective species replace the real ones. */
static void a_whole_table_conserves_them_too(void **state) {
    (void)state;
    if (sample_size(1.0) < 1.0)
        skip();
    pz_settings *settings = settings_with(NULL);
    pz_gas *built_in;
    assert_ok(pz_gas_load(settings, &built_in, &error));
    check_conservation(built_in, 300);
    pz_gas_free(built_in);
    pz_settings_free(settings);
}

/* PTB's yield through a normal along the flow does not depend on the shear, however flat it makes
 * the distribution, nor on the method that so flat a one needs. */
static void a_flattened_cell_keeps_its_yield(void **state) {
    (void)state;
    pz_settings *defaults = settings_with(NULL);
    pz_coefficients c;
    assert_ok(pz_gas_coefficients(gas, 0.15, (const double[3]){0}, defaults, &c, &error));
    pz_settings_free(defaults);
    const double eigenvalues[] = {0.3, 2e-4}, u = 0.6, u_tau = sqrt(1.0 + u * u);
    for (int k = 0; k < 8; k++) {
        const double strain = 2.0 * c.beta_pi * (1.0 - eigenvalues[k % 2]);
        const pz_cell cell = {
            .tau = 1.0,
            .dsigma = {u_tau, -u},
            .u = {u},
            .T = 0.15,
            .pi = {0.5 * strain * u_tau * u_tau, 0.0, 0.0, k & 2 ? -strain : 0.5 * strain}};
        pz_surface *surface = surface_from(&cell, 1, k & 4 ? "on" : "off");
        pz_spectra *spectra = spectra_for(
            surface, gas,
            settings_with("deltaf", "ptb", "species", "321", "pt", "0:3:3", "y", "-5:5:1", NULL),
            0);
        assert_int_equal(pz_spectra_survey(spectra)->fallback.cells, 0);
        const double N = density(pz_gas_find(gas, 321), 0.15) * (k & 4 ? 10.0 : 1.0);
        assert_relative(integral_of(spectra, 321, "dN_dy"), N, 2e-4);
        pz_spectra_free(spectra);
        pz_surface_free(surface);
    }
}

static pz_surface *varied_surface(void) {
    enum { CELLS = 1100 };
    static pz_cell cells[CELLS];
    pz_rng rng = stream(5);
    for (int i = 0; i < CELLS; i++) {
        cells[i] = random_cell(&rng, uniform_between(&rng, 0.13, 0.17), 0.2, i % 8 ? 0.2 : 2.0);
        /* Hard cells are slow to integrate, so this leaves few of them. */
        cells[i].eta *= 0.2;
        cells[i].dsigma[0] += 0.8;
        for (int k = 0; k < 3; k++)
            cells[i].u[k] *= 0.5;
    }
    /* Three batches of cells, or under sanitizers two. */
    return surface_from(cells, getenv("PARTICLIZE_SANITIZED") ? CELLS / 2 : CELLS, "off");
}

static pz_settings *varied_settings(const char *threads) {
    return settings_with("species", "2212", "observables", "all", "pt", "0:2:4", "y", "0:0.25:1",
                         "threads", threads, NULL);
}

static void threads_and_parts_change_nothing(void **state) {
    (void)state;
    pz_surface *surface = varied_surface();
    pz_spectra *one = spectra_for(surface, gas, varied_settings("1"), 0), *sum, *part;
    pz_spectra *three = spectra_for(surface, gas, varied_settings("3"), 0);
    const size_t size = one->layout.size;
    assert_memory_equal(one->values, three->values, size * sizeof(double));

    pz_settings *settings = varied_settings("2");
    assert_ok(pz_spectra_allocate(surface, gas, settings, 0, &sum, &error));
    assert_ok(pz_spectra_allocate(surface, gas, settings, 0, &part, &error));
    pz_integrator *integrator;
    assert_ok(pz_integrator_create(surface, gas, settings, pz_integral_options_of(settings),
                                   &integrator, &error));
    for (size_t k = 0; k < 4; k++) {
        assert_ok(pz_integrate_part(integrator, k, 4, part, &error));
        for (size_t i = 0; i < size; i++)
            sum->values[i] += part->values[i];
    }
    assert_ok(pz_integrate_finish(integrator, sum, &error));
    pz_integrator_free(integrator);
    const pz_observable *o;
    for (size_t i = 0; (o = pz_spectra_observable(one, 0, i)); i++)
        assert_same_table(one, sum, 2212, o->name, 1e-12);
    /* The same window, seen from the lab and from the rest frames. */
    assert_relative(integral_of(one, 2212, "dN_detas"), integral_of(one, 2212, "dN_dy"), 1e-3);
    pz_spectra *all[] = {one, three, sum, part};
    for (int k = 0; k < 4; k++)
        pz_spectra_free(all[k]);
    pz_settings_free(settings);
    pz_surface_free(surface);
}

static void the_error_estimate_has_the_size_of_the_error(void **state) {
    (void)state;
    pz_surface *surface = affordable_surface(TEST_DATA("reference/small_surface.dat"));
    pz_spectra *fast =
        spectra_for(surface, gas, settings_with("deltaf", "grad", "species", "211", NULL),
                    PZ_SPECTRA_BINNED | PZ_SPECTRA_ERRORS);
    pz_spectra *fine = spectra_for(
        surface, gas, settings_with("deltaf", "grad", "species", "211", "quadrature", "fine", NULL),
        PZ_SPECTRA_BINNED);
    const pz_observable *o = observable_of(fast, 211, "dN_2pipTdpTdy");
    double estimated = 0.0, found = 0.0;
    for (size_t i = 0; i < o->size; i++) {
        estimated += o->errors[i] / o->values[i];
        found += fabs(values_of(fine, 211, o->name)[i] / o->values[i] - 1.0);
    }
    assert_near(log10(estimated / found), 0.0, 0.7);
    pz_spectra_free(fast);
    pz_spectra_free(fine);
    pz_surface_free(surface);
}

typedef struct {
    double estimate; /* of the error, if a warning gave one */
    bool has_checked;
} outcome;

static void note_warning(void *context, pz_notice_level level, const char *message) {
    const char *estimate = strstr(message, "its error is estimated at ");
    if (level == PZ_WARNING && estimate)
        ((outcome *)context)->estimate =
            strtod(estimate + strlen("its error is estimated at "), NULL);
}

static bool note_task(void *context, const char *task, double done) {
    (void)done;
    ((outcome *)context)->has_checked |= strstr(task, "hardest cells") != NULL;
    return true;
}

/* Frees the surface and the settings. */
static double watched_dN_dy(pz_surface *surface, const pz_gas *of, pz_settings *settings,
                            outcome *seen) {
    *seen = (outcome){0};
    pz_settings_on_notice(settings, note_warning, seen);
    pz_settings_on_progress(settings, note_task, seen);
    pz_spectra *spectra = spectra_for(surface, of, settings, 0);
    const double dN_dy = *values_of(spectra, pz_spectra_species(spectra, 0)->pdg, "dN_dy");
    pz_spectra_free(spectra);
    pz_surface_free(surface);
    return dN_dy;
}

/* The second value is the rest-frame integral of the lattice rule, with `quadrature = fine`. */
static void fast_cells_meet_the_promise(void **state) {
    (void)state;
    outcome seen;
    const double protons =
        watched_dN_dy(surface_at(TEST_DATA("cases/fast-cells/gamma12.dat")), gas,
                      settings_with("deltaf", "ideal", "species", "2212", NULL), &seen);
    assert_relative(protons, 1000.0 * density(pz_gas_find(gas, 2212), 0.15), 1e-4);
    assert_true(seen.estimate == 0.0);

    pz_settings *settings = settings_with("species", "321", "pt", "1,2", NULL);
    pz_gas *built_in;
    assert_ok(pz_gas_load(settings, &built_in, &error));
    const double kaons = watched_dN_dy(surface_at(TEST_DATA("cases/fast-cells/clamped_gamma3.dat")),
                                       built_in, settings, &seen);
    assert_relative(kaons, 0.0059318, 1e-3);
    assert_true(seen.estimate == 0.0);
    pz_gas_free(built_in);
}

/* A boost-invariant cell whose normal in the rest frame is (1, tilt), at the angle `turn` from its
 * flow u. */
static pz_cell tilted_cell(double T, double u, double heading, double tilt, double turn) {
    const double gamma = hypot(1.0, u), along = tilt * cos(turn), across = tilt * sin(turn);
    const double n = u + gamma * along, c = cos(heading), s = sin(heading);
    return (pz_cell){.tau = 5.0,
                     .dsigma = {gamma + u * along, across * s - n * c, -across * c - n * s},
                     .u = {u * c, u * s},
                     .T = T};
}

/* Over directions, max(0, 1 + v.tilt) has the mean 1 for v tilt < 1, and else (1 + v tilt)^2 / 4 v
 * tilt. */
static double outflow_of(const pz_species *s, double T, double tilt) {
    enum { STEPS = 4000 };
    const double step = sqrt(40.0 * T * (40.0 * T + 2.0 * s->mass)) / STEPS;
    double sum = 0.0;
    for (int k = 0; k < STEPS; k++) {
        const double p = (k + 0.5) * step, E = hypot(p, s->mass), x = tilt * p / E;
        sum += p * p / (exp(E / T) - series_sign(s, 2)) *
               (x < 1.0 ? 1.0 : pow(1.0 + x, 2) / (4.0 * x));
    }
    return 4.0 * M_PI * PER_H3 * s->degeneracy * step * sum;
}

/* Every third surface is made of copies of its cell, whose errors do not average out. */
static void random_hard_cells_meet_the_promise(void **state) {
    (void)state;
    enum { COPIES = 40 };
    pz_rng rng = stream(11);
    for (int k = 0; k < sample_size(18.0); k++) {
        const double T = uniform_between(&rng, 0.08, 0.2),
                     u = exp(uniform_between(&rng, -1.0, 2.5));
        const double tilt = exp(uniform_between(&rng, -1.0, 3.5));
        const double heading = uniform_between(&rng, 0.0, 6.0),
                     turn = uniform_between(&rng, 0.0, 6.0);
        const int count = k % 3 == 2 ? COPIES : 1;
        pz_cell cells[COPIES];
        for (int i = 0; i < count; i++)
            cells[i] = tilted_cell(T, u, heading, tilt, turn);
        outcome seen;
        const double dN_dy = watched_dN_dy(
            surface_from(cells, count, "on"), gas,
            settings_with("deltaf", "ideal", "species", k % 2 ? "211" : "2212", "pt", "1", NULL),
            &seen);
        assert_relative(dN_dy, count * outflow_of(pz_gas_find(gas, k % 2 ? 211 : 2212), T, tilt),
                        1e-3);
    }
}

/* The grid and the lattice rule share no nodes, and the lattice does not feel the flow. */
static void both_quadratures_agree_on_hard_viscous_cells(void **state) {
    (void)state;
    pz_rng rng = stream(12);
    for (int k = 0; k < sample_size(8.0); k++) {
        pz_cell cell = random_cell(&rng, 0.15, 0.3, 2.0);
        for (int i = 0; i < 2; i++) {
            cell.u[i] *= 3.0;
            cell.dsigma[i + 1] += cell.u[i] > 0.0 ? 0.2 : -0.2;
        }
        const bool invariant = k % 4 != 3;
        if (invariant)
            cell.eta = cell.u[2] = cell.dsigma[3] = cell.pi[2] = cell.pi[4] = cell.V[2] = 0.0;
        pz_surface *surface = surface_from(&cell, 1, invariant ? "on" : "off");
        pz_spectra *spectra = spectra_for(surface, gas,
                                          settings_with("deltaf", MODELS[1 + k % 2], "species",
                                                        "2212", "inflow_cells", "keep", "pt", "1",
                                                        "y", "-6:6:1", "observables", "all", NULL),
                                          0);
        const double hadrons = integral_of(spectra, 2212, "dN_detas");
        assert_true(hadrons > 0.0);
        assert_relative(integral_of(spectra, 2212, "dN_dy"), hadrons, 1e-3);
        pz_spectra_free(spectra);
        pz_surface_free(surface);
    }
}

/* S has the eigenvalues -3, 1 and 2, and is turned about z. At 45 degrees its diagonal hides -3. */
static void the_size_of_a_linear_deltaf_does_not_depend_on_its_orientation(void **state) {
    (void)state;
    for (int k = 0; k < 8; k++) {
        const float c = cosf((float)M_PI_4 * k), s = sinf((float)M_PI_4 * k);
        pz_distribution f = {.form = PZ_FORM_LINEAR, .T = 0.25F};
        f.linear.S =
            (pz_sym3){.xx = -1.0F + 2.0F * c, .xy = 2.0F * s, .yy = -1.0F - 2.0F * c, .zz = 2.0F};
        assert_relative(pz_form_type_of(f.form)->departure(&f, 0.75), 3.0, 1e-6);
    }
}

/* Frees the surface and the settings. */
static void protons_at(pz_surface *surface, pz_settings *settings, pz_momenta momenta,
                       double *values) {
    pz_integrator *integrator;
    assert_ok(pz_integrator_create(surface, gas, settings, pz_integral_options_of(settings),
                                   &integrator, &error));
    assert_ok(pz_spectrum_at(integrator, pz_gas_find(gas, 2212), &momenta, values, &error));
    pz_integrator_free(integrator);
    pz_settings_free(settings);
    pz_surface_free(surface);
}

/* In so cold a cell the paper's nodes in eta_s are too far apart, so their error identifies them.
 */
static void single_momenta_take_the_papers_nodes(void **state) {
    (void)state;
    const pz_cell cell = {.tau = 5.0, .dsigma = {1.0}, .T = 0.02};
    double zero = 0.0, pT = 13.0, value;
    protons_at(surface_from(&cell, 1, "on"), settings_with("quadrature", "paper", NULL),
               (pz_momenta){{&zero, 1}, {&zero, 1}, {&pT, 1}}, &value);
    pz_surface *surface = surface_from(&cell, 1, "on");
    pz_spectra *spectra = spectra_for(
        surface, gas, settings_with("quadrature", "paper", "species", "2212", "pt", "13", NULL), 0);
    assert_relative(value, *values_of(spectra, 2212, "dN_2pipTdpTdy"), 1e-4);
    assert_true(fabs(value / blast_wave(pz_gas_find(gas, 2212), cell.T, 0.0, pT, 0) - 1.0) > 5e-4);
    pz_spectra_free(spectra);
    pz_surface_free(surface);
}

/* A 3+1D cell needs no quadrature, so fine steps in its y give the integral over eta_s. Each value
 * is measured against the largest at its pT. */
static void single_momenta_of_hard_cells_meet_the_promise(void **state) {
    (void)state;
    enum { STEPS = 2000, PHIS = 8, PTS = 4, POINTS = PHIS * PTS };
    static double y[STEPS], slices[STEPS][POINTS];
    double phi[PHIS], pT[PTS] = {0.1, 0.7, 1.6, 3.0}, values[POINTS];
    const double step = 4.0 / STEPS;
    for (int j = 0; j < STEPS; j++)
        y[j] = (j + 0.5) * step;
    for (int j = 0; j < PHIS; j++)
        phi[j] = 2.0 * M_PI * j / PHIS;
    pz_rng rng = stream(13);
    for (int k = 0; k < sample_size(16.0); k++) {
        pz_cell cell = random_cell(&rng, 0.15, 0.3, 2.0);
        for (int i = 0; i < 2; i++) {
            cell.u[i] *= 3.0;
            cell.dsigma[i + 1] += cell.u[i] > 0.0 ? 0.2 : -0.2;
        }
        cell.eta = cell.u[2] = cell.dsigma[3] = cell.pi[2] = cell.pi[4] = cell.V[2] = 0.0;
        const char *model = MODELS[1 + k % 4];
        protons_at(surface_from(&cell, 1, "on"),
                   settings_with("deltaf", model, "inflow_cells", "keep", NULL),
                   (pz_momenta){{y, 1}, {phi, PHIS}, {pT, PTS}}, values);
        protons_at(surface_from(&cell, 1, "off"),
                   settings_with("deltaf", model, "inflow_cells", "keep", NULL),
                   (pz_momenta){{y, STEPS}, {phi, PHIS}, {pT, PTS}}, *slices);
        double exact[POINTS] = {0.0}, peak[PTS] = {0.0};
        for (int i = 0; i < POINTS; i++) {
            for (int j = 0; j < STEPS; j++)
                exact[i] += 2.0 * step * slices[j][i];
            peak[i % PTS] = fmax(peak[i % PTS], exact[i]);
        }
        for (int i = 0; i < POINTS; i++)
            assert_near(values[i], exact[i], 1e-3 * peak[i % PTS]);
    }
}

/* At gamma = 300, single precision cannot hold u.p. */
static void a_missed_promise_gives_a_warning_with_the_error(void **state) {
    (void)state;
    if (sample_size(1.0) < 1.0)
        skip();
    const pz_cell cell = tilted_cell(0.15, 300.0, 0.3, 0.0, 0.0);
    outcome seen;
    const double dN_dy = watched_dN_dy(surface_from(&cell, 1, "on"), gas,
                                       settings_with("species", "2212", "pt", "1", NULL), &seen);
    assert_true(seen.estimate > 1e-3);
    assert_relative(dN_dy, density(pz_gas_find(gas, 2212), 0.15), seen.estimate);
}

static void a_real_surface_has_no_hard_cells(void **state) {
    (void)state;
    for (int m = 1; m < 4; m += 2) {
        outcome seen;
        watched_dN_dy(surface_at(TEST_DATA("reference/small_surface.dat")), gas,
                      settings_with("deltaf", MODELS[m], "species", "211", NULL), &seen);
        assert_false(seen.has_checked);
        assert_true(seen.estimate == 0.0);
    }
}

static bool stop(void *context, const char *task, double done) {
    (void)context;
    (void)task;
    (void)done;
    return false;
}

static void bad_requests_fail_cleanly(void **state) {
    (void)state;
    const pz_cell inflow = {.tau = 1.0, .dsigma = {-1.0}, .T = 0.15};
    pz_surface *surface = surface_of(&inflow);
    pz_settings *settings[] = {
        settings_with("pt", "1,2", NULL), settings_with("species", "999", NULL),
        settings_with("pt", "0:3:10000", "y", "-1:1:10000", NULL), settings_with(NULL)};
    pz_settings_on_progress(settings[3], stop, NULL);
    const pz_status statuses[] = {PZ_BAD_SETTING, PZ_BAD_INPUT, PZ_BAD_SETTING, PZ_CANCELLED};
    const char *const texts[] = {"need bins", "999", "too large", "stopped"};
    pz_spectra *spectra;
    for (int k = 0; k < 4; k++) {
        assert_fails(
            pz_spectra_create(surface, gas, settings[k], PZ_SPECTRA_BINNED, &spectra, &error),
            statuses[k], texts[k]);
        assert_null(spectra);
        pz_settings_free(settings[k]);
    }
    spectra =
        spectra_for(surface, gas, settings_with("observables", "all", NULL), PZ_SPECTRA_ERRORS);
    for (size_t i = 0; i < spectra->layout.size; i++)
        assert_true(spectra->values[i] == 0.0 && spectra->errors[i] == 0.0);
    pz_spectra_free(spectra);
    pz_surface_free(surface);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_static_cell_gives_the_bessel_series),
        cmocka_unit_test(a_wide_window_has_a_flat_plateau_in_eta_s),
        cmocka_unit_test(single_momenta_and_cells_give_the_closed_forms),
        cmocka_unit_test(a_blast_wave_gives_its_closed_form),
        cmocka_unit_test(pseudorapidity_bins_are_right_beyond_the_window),
        cmocka_unit_test(a_boost_invariant_surface_equals_its_slices),
        cmocka_unit_test(linear_models_conserve_energy_and_charge),
        cmocka_unit_test(a_whole_table_conserves_them_too),
        cmocka_unit_test(a_flattened_cell_keeps_its_yield),
        cmocka_unit_test(threads_and_parts_change_nothing),
        cmocka_unit_test(the_error_estimate_has_the_size_of_the_error),
        cmocka_unit_test(fast_cells_meet_the_promise),
        cmocka_unit_test(random_hard_cells_meet_the_promise),
        cmocka_unit_test(both_quadratures_agree_on_hard_viscous_cells),
        cmocka_unit_test(the_size_of_a_linear_deltaf_does_not_depend_on_its_orientation),
        cmocka_unit_test(single_momenta_take_the_papers_nodes),
        cmocka_unit_test(single_momenta_of_hard_cells_meet_the_promise),
        cmocka_unit_test(a_missed_promise_gives_a_warning_with_the_error),
        cmocka_unit_test(a_real_surface_has_no_hard_cells),
        cmocka_unit_test(bad_requests_fail_cleanly),
    };
    gas = gas_named("small_gas.dat");
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    pz_gas_free(gas);
    return failures;
}
