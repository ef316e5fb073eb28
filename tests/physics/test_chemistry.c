/* Partial chemical equilibrium, and the choices that reproduce other codes: rematch, grad-ce,
 * charges = none and mean_yields = linear. */
#include "core/chemistry/chemistry.h"
#include "core/deltaf/deltaf.h"
#include "tests/support/model_reference.h"
#include "tests/support/spectra.h"
#include "tests/support/workdir.h"

static void expect_rematched(const char *line, const pz_surface *surface, const pz_gas *gas) {
    static const char *const keys[] = {"T", "mu_B", "mu_S", "mu_Q", "P", "Pi"};
    pz_settings *settings = reference_settings(line, "all");
    pz_matter matter;
    assert_ok(pz_matter_create(surface, gas, settings, &matter, &error));
    const pz_cell *c = matter.surface->cells;
    const double values[] = {c->T, c->mu[0], c->mu[1], c->mu[2], c->P, c->Pi};
    for (int i = 0; i < 6; i++)
        assert_relative(values[i],
                        strtod(reference_text(reference_text(line, "rematched"), keys[i]), NULL),
                        1e-5);
    pz_matter_release(&matter);
    pz_settings_free(settings);
}

/* Covers the lines of the linear models that use the table in `state`. */
static void linear_models_meet_the_reference(void **state) {
    static const char *const species[] = {"211", "321", "2212", "-2212"};
    pz_gas *gas = gas_named(*state);
    FILE *file = fopen(TEST_DATA("reference/models.json"), "r");
    assert_non_null(file);
    int lines = 0;
    for (char line[4096]; fgets(line, sizeof line, file);) {
        if (!strstr(line, *state) || strstr(line, "\"maxent\"") || strstr(line, "\"ptma\""))
            continue;
        const pz_cell cell = reference_cell(line);
        pz_surface *surface = surface_of(&cell);
        if (reference_text(line, "rematched"))
            expect_rematched(line, surface, gas);
        for (int s = 0; s < 4; s++)
            expect_emitted(line, species[s], surface, gas,
                           sample_size(1.0) > 1.0 || (lines % 3 == 0 && s == lines % 4));
        pz_surface_free(surface);
        lines++;
    }
    assert_int_equal(lines, strcmp(*state, "small_gas.dat") == 0 ? 13 : 4);
    fclose(file);
    pz_gas_free(gas);
}

/* Cells whose densities are a little off the gas's. Most crowd into a few tiles, and every tenth
 * lies anywhere from a cold dense corona to a hot neutral gas. */
static pz_surface *mismatched_surface(const pz_gas *gas, size_t count, int potentials) {
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 16}, PZ_STREAM_HADRONS, 0);
    pz_settings *settings = settings_with(NULL);
    pz_cell *cells = calloc(count, sizeof *cells);
    for (size_t i = 0; i < count; i++) {
        const double T = i % 10 ? 0.15 : uniform_between(&rng, 0.03, 0.2);
        const double mu_B = (i % 3 ? 1.0 : -1.0) * (i % 10 ? 0.2 : 0.9 - 4.4 * T);
        const double mu[3] = {potentials > 0 ? mu_B : 0.0, potentials > 1 ? 0.1 * mu_B : 0.0,
                              potentials > 2 ? -0.01 * mu_B : 0.0};
        pz_coefficients c;
        assert_ok(pz_gas_coefficients(gas, T, mu, settings, &c, &error));
        cells[i] = (pz_cell){.tau = 1.0,
                             .dsigma = {1.0},
                             .T = T,
                             .mu = {mu[0], mu[1], mu[2]},
                             .e = c.e * uniform_between(&rng, 1.2, 1.25),
                             .P = c.P,
                             .Pi = -0.1 * c.P,
                             .n_B = c.n_charge[0] * uniform_between(&rng, 0.8, 0.9)};
    }
    pz_surface *surface = surface_from(cells, count, "off");
    free(cells);
    pz_settings_free(settings);
    return surface;
}

static void rematched_cells_have_the_surfaces_densities(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_settings *settings = settings_with("rematch", "all", "threads", "3", NULL);
    pz_settings *serial = settings_with("rematch", "all", "threads", "1", NULL);
    for (int potentials = 0; potentials <= 3; potentials++) {
        pz_surface *surface = mismatched_surface(gas, 400, potentials);
        pz_matter matter, other;
        assert_ok(pz_matter_create(surface, gas, settings, &matter, &error));
        assert_int_equal(matter.surface->unmatched.cells, 0);
        for (size_t i = 0; i < surface->count; i++) {
            const pz_cell *before = &surface->cells[i], *now = &matter.surface->cells[i];
            pz_coefficients c;
            assert_ok(pz_gas_coefficients(gas, now->T, now->mu, settings, &c, &error));
            assert_relative(c.e, before->e, 3e-6);
            assert_relative(c.P, now->P, 3e-6);
            assert_relative(now->P + now->Pi, before->P + before->Pi, 1e-12);
            const double wanted[3] = {before->n_B, 0.0, 0.4 * before->n_B};
            for (int a = 0; a < 3; a++)
                if (a < potentials)
                    assert_near(c.n_charge[a], wanted[a], 1e-6 * c.n);
                else
                    assert_true(now->mu[a] == 0.0);
        }
        assert_ok(pz_matter_create(surface, gas, serial, &other, &error));
        assert_memory_equal(other.surface->cells, matter.surface->cells, 400 * sizeof(pz_cell));
        pz_matter_release(&other);
        pz_matter_release(&matter);
        pz_surface_free(surface);
    }
    pz_settings_free(serial);
    pz_settings_free(settings);
    pz_gas_free(gas);
}

static void cells_without_a_solution_stay(void **state) {
    (void)state;
    const pz_cell good = {
        .tau = 1, .dsigma = {2}, .T = 0.15, .mu = {0.2}, .e = 0.2, .P = 0.03, .n_B = 0.02};
    pz_cell cells[] = {good, good, good, good, good};
    cells[1].n_B = 0.3;  /* The baryons' masses exceed e. */
    cells[2].n_B = 0.21; /* Their masses fit, but not their Fermi motion. */
    cells[3].e = 1e3;    /* T would be above any that a cell may have. */
    cells[4].P = 0.0;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_settings *settings = settings_with("rematch", "all", NULL);
    pz_surface *surface = surface_from(cells, 5, "off");
    pz_matter matter;
    assert_ok(pz_matter_create(surface, gas, settings, &matter, &error));
    assert_int_equal(matter.surface->unmatched.cells, 4);
    assert_near(matter.surface->unmatched.volume, 8.0, 0.0);
    assert_memory_equal(matter.surface->cells + 1, cells + 1, 4 * sizeof *cells);
    assert_memory_equal(surface->cells, cells, sizeof cells);
    pz_matter_release(&matter);
    pz_surface_free(surface);

    pz_survey survey;
    surface = surface_of(&cells[4]);
    assert_fails(pz_surface_survey(surface, gas, settings, &survey, &error), PZ_BAD_INPUT,
                 "rematch needs the energy density");
    pz_surface_free(surface);
    cells[0].n_B = 0.0;
    surface = surface_of(&cells[0]);
    assert_fails(pz_surface_survey(surface, gas, settings, &survey, &error), PZ_BAD_INPUT,
                 "rematch needs n_B");
    pz_surface_free(surface);
    pz_settings_free(settings);
    pz_gas_free(gas);
}

static const int32_t CODES[] = {211, 321, 2212, -2212, 113};
enum { CODE_COUNT = 5 };

typedef struct {
    double N[CODE_COUNT], pT[CODE_COUNT];
} emission;

/* The toy gas, and what the two functions below need. `more` holds up to three pairs of a name and
 * a value, and NULL after them. */
static pz_settings *toy_settings(const char *model, const char *const more[6]) {
    return settings_with("hadrons", TEST_DATA("reference/small_gas.dat"), "deltaf", model,
                         "species", "211,321,2212,-2212,113", "seed", "5", "pt", "1", "y_max",
                         "0.5", "threads", "1", more[0], more[1], more[2], more[3], more[4],
                         more[5], NULL);
}

/* This and the next function free the settings. */
static emission integrated(const pz_surface *surface, pz_settings *settings) {
    pz_gas *gas;
    assert_ok(pz_gas_load(settings, &gas, &error));
    pz_spectra *spectra = spectra_for(surface, gas, settings, 0);
    emission out;
    for (int s = 0; s < CODE_COUNT; s++) {
        out.N[s] = *values_of(spectra, CODES[s], "dN_dy");
        out.pT[s] = *values_of(spectra, CODES[s], "mean_pT");
    }
    pz_spectra_free(spectra);
    pz_gas_free(gas);
    return out;
}

static void expect_sample_of(const pz_surface *surface, pz_settings *settings,
                             const emission *expected) {
    pz_gas *gas;
    assert_ok(pz_gas_load(settings, &gas, &error));
    const double scale = sample_size(1e5) / expected->N[0];
    pz_surface *large = enlarged(surface, scale);
    pz_sampler *sampler = sampler_for(large, gas, settings);
    pz_event event = {0};
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    for (int s = 0; s < CODE_COUNT; s++) {
        double count = 0.0, sum = 0.0, squares = 0.0;
        for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++)
            if (h->pdg == CODES[s]) {
                const double excess = sqrt(h->px * h->px + h->py * h->py) - expected->pT[s];
                count++;
                sum += excess;
                squares += excess * excess;
            }
        assert_near(count, scale * expected->N[s], 4.5 * sqrt(scale * expected->N[s]));
        assert_near(sum, 0.0, 4.5 * sqrt(squares));
    }
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_surface_free(large);
    pz_gas_free(gas);
}

/* Two boost-invariant cells at different T, one of which loses much to Theta(p.dsigma) and to the
 * clamp. Its refined integrals would take the sanitizers minutes, so they get only the first. */
static pz_surface *two_cells(const double mu[3], double Pi, double V) {
    pz_cell cells[2] = {{.tau = 4,
                         .dsigma = {80, -20, 10},
                         .u = {0.5, -0.3},
                         .T = 0.15,
                         .Pi = 0.3 * Pi,
                         .pi = {0.004, -0.002, 0.0, -0.001},
                         .V = {V}},
                        {.tau = 6,
                         .dsigma = {120, 260},
                         .u = {0.3, 0.1},
                         .T = 0.125,
                         .Pi = Pi,
                         .pi = {0.003, 0.001},
                         .V = {0.0, 0.3 * V}}};
    for (int i = 0; i < 2; i++)
        memcpy(cells[i].mu, mu, sizeof cells[i].mu);
    return surface_from(cells, getenv("PARTICLIZE_SANITIZED") ? 1 : 2, "on");
}

/* Potentials mu_i = q.mu are the same gas as one with those mu_B, mu_S and mu_Q. */
static void potentials_act_like_those_of_charges(void **state) {
    (void)state;
    const double mu[3] = {0.2, 0.05, 0.04}, zero[3] = {0};
    pz_gas *gas = gas_named("small_gas.dat");
    FILE *file = fopen("mu.dat", "w");
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++)
        fprintf(file, "%d %.17g\n", s->pdg,
                s->baryon * mu[0] + s->strangeness * mu[1] + s->charge * mu[2]);
    fclose(file);
    pz_surface *charged = two_cells(mu, -0.001, 0.002), *neutral = two_cells(zero, -0.001, 0.002);
    for (int model = 0; pz_model_at(model); model++) {
        const char *name = pz_model_at(model)->name;
        if (pz_model_at(model)->neutral)
            continue;
        const char *const listed[6] = {"species_mu", "mu.dat", "charges",
                                       "BSQ",        "widths", model == 0 ? "on" : "off"};
        const emission expected =
            integrated(charged, toy_settings(name, (const char *[6]){listed[4], listed[5]}));
        const emission got = integrated(neutral, toy_settings(name, listed));
        for (int s = 0; s < CODE_COUNT; s++) {
            assert_relative(got.N[s], expected.N[s], 1e-3);
            assert_relative(got.pT[s], expected.pT[s], 1e-3);
        }
        expect_sample_of(neutral, toy_settings(name, listed), &expected);
    }
    const char *const listed[6] = {"species_mu", "mu.dat"};
    const emission of_ptb = integrated(neutral, toy_settings("ptb", listed));
    expect_sample_of(neutral, toy_settings("ptb", listed), &of_ptb);
    pz_surface_free(charged);
    pz_surface_free(neutral);
    pz_gas_free(gas);
}

/* A negative bulk pressure heats PTM's bath. Since mu_i/T stays, mu_i then rises to the mass. */
static void ptm_falls_back_where_a_shifted_potential_condenses(void **state) {
    (void)state;
    FILE *file = fopen("mu.dat", "w");
    fputs("111 0.13\n", file);
    fclose(file);
    pz_settings *settings = toy_settings("ptm", (const char *[6]){"species_mu", "mu.dat"});
    pz_gas *gas;
    pz_coefficients c;
    pz_cell cell = {.tau = 1, .dsigma = {1}, .T = 0.15};
    assert_ok(pz_gas_load(settings, &gas, &error));
    assert_ok(pz_gas_coefficients(gas, cell.T, cell.mu, settings, &c, &error));
    const double limit = (pz_gas_find(gas, 111)->mass / 0.13 - 1.0) * cell.T * c.beta_Pi / c.F;
    for (int beyond = 0; beyond <= 1; beyond++) {
        cell.Pi = (beyond ? 1.01 : 0.99) * limit;
        pz_surface *surface = surface_of(&cell);
        pz_survey survey;
        assert_ok(pz_surface_survey(surface, gas, settings, &survey, &error));
        assert_int_equal(survey.fallback.cells, beyond);
        pz_surface_free(surface);
    }
    pz_settings_free(settings);
    pz_gas_free(gas);
}

/* Gives the final numbers of pi+, K+ and p per entropy, with the toy gas's two decays. */
static void numbers_per_entropy(const pz_gas *gas, double T, double out[3]) {
    double entropy = 0.0;
    out[0] = out[1] = out[2] = 0.0;
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++) {
        const double mu = pz_species_mu(gas, s);
        const pz_moments m = pz_species_moments(s->mass, T, (mu - s->mass) / T, pz_species_sign(s));
        const double n = s->degeneracy * m.of[PZ_N];
        entropy += (s->degeneracy * (m.of[PZ_E] + m.of[PZ_P]) - mu * n) / T;
        out[0] += s->pdg == 211 || s->pdg == 113 || s->pdg == 2224 ? n : 0.0;
        out[1] += s->pdg == 321 ? n : 0.0;
        out[2] += s->pdg == 2212 || s->pdg == 2224 ? n : 0.0;
    }
    for (int k = 0; k < 3; k++)
        out[k] /= entropy;
}

static double mu_of(const pz_gas *gas, int32_t pdg) {
    return pz_species_mu(gas, pz_gas_find(gas, pdg));
}

/* One gas serves all the surfaces in turn, so tables that they shared by mistake would show. */
static void t_chem_keeps_the_numbers_per_entropy(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    double expected[3], got[3];
    numbers_per_entropy(gas, 0.16, expected);
    pz_settings *settings = settings_with("t_chem", "0.16", NULL);
    const double temperatures[] = {0.125, 0.1255, 0.0625, 0.125};
    for (int i = 0; i < 4; i++) {
        const pz_cell cell = {.tau = 1, .dsigma = {1}, .T = temperatures[i], .e = 1, .P = 1};
        pz_surface *surface = surface_of(&cell);
        pz_matter matter;
        assert_ok(pz_matter_create(surface, gas, settings, &matter, &error));
        numbers_per_entropy(matter.gas, cell.T, got);
        for (int k = 0; k < 3; k++)
            assert_relative(got[k], expected[k], 1e-6);
        assert_relative(mu_of(matter.gas, 2224), mu_of(matter.gas, 2212) + mu_of(matter.gas, 211),
                        1e-8);
        pz_coefficients c;
        pz_survey survey;
        assert_ok(pz_gas_coefficients(matter.gas, cell.T, cell.mu, settings, &c, &error));
        assert_ok(pz_surface_survey(surface, gas, settings, &survey, &error));
        assert_relative(survey.gas_energy, c.e, 1e-6);
        pz_matter_release(&matter);
        pz_surface_free(surface);
    }
    pz_settings_free(settings);
    pz_gas_free(gas);
}

/* Without diffusion, the plain Cooper-Frye integral of a cell is u.dsigma (n_eq + delta-n). */
static emission linear_emission_of(const pz_surface *surface, const char *model,
                                   const char *widths) {
    const char *const plain[6] = {"outflow", "off", "regulate", "off", "widths", widths};
    const char *const usual[6] = {"widths", widths};
    emission sum = {{0}, {0}};
    for (size_t i = 0; i < surface->count; i++) {
        pz_cell cell = surface->cells[i];
        pz_surface *whole = surface_from(&cell, 1, "on");
        memset(cell.V, 0, sizeof cell.V);
        pz_surface *still = surface_from(&cell, 1, "on");
        const emission numbers = integrated(still, toy_settings(model, plain));
        const emission shapes = integrated(whole, toy_settings(model, usual));
        for (int s = 0; s < CODE_COUNT; s++) {
            sum.N[s] += fmax(numbers.N[s], 0.0);
            sum.pT[s] += numbers.N[s] > 0.0 ? numbers.N[s] * shapes.pT[s] : 0.0;
        }
        pz_surface_free(whole);
        pz_surface_free(still);
    }
    for (int s = 0; s < CODE_COUNT; s++)
        sum.pT[s] /= fmax(sum.N[s], 1e-300);
    return sum;
}

/* The bulk pressures are large enough to make some numbers of the second cell negative. */
static void linear_yields_leave_out_clamp_and_outflow(void **state) {
    (void)state;
    static const struct {
        const char *model, *widths;
        double mu[3], Pi, V;
    } cases[] = {{"grad", "off", {0.3, 0.06}, 0.006, 0.002},
                 {"chapman-enskog", "on", {0}, -0.008, 0.0},
                 {"grad-ce", "off", {0.3}, 0.006, 0.002},
                 {"ideal", "off", {0}, 0.0, 0.0}};
    for (int i = 0; i < 4; i++) {
        pz_surface *surface = two_cells(cases[i].mu, cases[i].Pi, cases[i].V);
        const char *const linear[6] = {"mean_yields", "linear", "widths", cases[i].widths};
        const emission expected = linear_emission_of(surface, cases[i].model, cases[i].widths);
        const emission got = integrated(surface, toy_settings(cases[i].model, linear));
        for (int s = 0; s < CODE_COUNT; s++) {
            assert_relative(got.N[s], expected.N[s], 1e-3);
            if (CODES[s] != 113 || strcmp(cases[i].widths, "off") == 0) /* Each mass is rescaled. */
                assert_relative(got.pT[s], expected.pT[s], 1e-3);
        }
        for (int isa = 0; use_instruction_set(isa); isa++)
            expect_sample_of(surface, toy_settings(cases[i].model, linear), &got);
        pz_surface_free(surface);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(linear_models_meet_the_reference, "small_gas.dat"),
        cmocka_unit_test_prestate(linear_models_meet_the_reference, "pdg_smash.dat"),
        cmocka_unit_test(rematched_cells_have_the_surfaces_densities),
        cmocka_unit_test(cells_without_a_solution_stay),
        workdir_test(potentials_act_like_those_of_charges),
        workdir_test(ptm_falls_back_where_a_shifted_potential_condenses),
        cmocka_unit_test(t_chem_keeps_the_numbers_per_entropy),
        cmocka_unit_test(linear_yields_leave_out_clamp_and_outflow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
