/* Users' models and the weighted form: grad written as one must meet grad's reference values. */
#include "core/deltaf/deltaf.h"
#include "core/gas/energy_rule.h"
#include "core/inspect/drawing.h"
#include "core/simd/isa.h"
#include "tests/support/sampling.h"
#include "tests/support/spectra.h"

enum {
    SHEAR = 0,
    C_MASS = 9,
    C_ENERGY,
    C_CHARGE,
    V_BARYON = C_CHARGE + 3,
    V_ENERGY = V_BARYON + 3,
    PARAMETERS = V_ENERGY + 3
};

/* Eqs. (8) and (9). The reference values have the paper's A_pi. */
static void grad_parameters(const pz_fluid_view *fluid, float *c) {
    const pz_coefficients *gas = fluid->gas;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            c[SHEAR + 3 * i + j] =
                (float)(fluid->pi[i][j] / (2.0 * (fluid->e + fluid->P) * fluid->T * fluid->T));
        c[C_CHARGE + i] = (float)(fluid->Pi * gas->A_charge[i]);
        c[V_BARYON + i] = (float)(-gas->A_V * fluid->V[i]);
        c[V_ENERGY + i] = (float)(-gas->A_Q * fluid->V[i]);
    }
    c[C_MASS] = (float)(fluid->Pi * gas->A_T);
    c[C_ENERGY] = (float)(fluid->Pi * gas->A_E);
}

static void grad_weight(void *context, size_t count, const pz_weight_input *in, float *w) {
    (void)context;
    const float *const *c = in->parameters;
    for (size_t n = 0; n < count; n++) {
        const float p[3] = {in->px[n], in->py[n], in->pz[n]}, E = in->E[n];
        const float q[3] = {in->baryon[n], in->strangeness[n], in->charge[n]};
        float sum = c[C_MASS][n] * in->mass[n] * in->mass[n] + c[C_ENERGY][n] * E * E;
        for (int i = 0; i < 3; i++) {
            sum += E * q[i] * c[C_CHARGE + i][n] +
                   p[i] * (q[0] * c[V_BARYON + i][n] + E * c[V_ENERGY + i][n]);
            for (int j = 0; j < 3; j++)
                sum += p[i] * c[SHEAR + 3 * i + j][n] * p[j];
        }
        w[n] = 1.0F + pz_regulate(in->f_bar[n] * sum);
    }
}

static bool grad_cell(void *context, const pz_fluid_view *fluid, float *c, pz_proposal *proposal) {
    (void)context;
    grad_parameters(fluid, c);
    proposal->bound = 2.0;
    return true;
}

static const pz_user_model users_grad = {
    .name = "mine", .parameter_count = PARAMETERS, .cell = grad_cell, .weight = grad_weight};

/* The same as a built-in model would write it. */
static const pz_weight_function grad_function = {"weighted", NULL, PARAMETERS, grad_weight};

static bool weighted(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    (void)context;
    static const int packed[3][3] = {
        {PZ_XX, PZ_XY, PZ_XZ}, {PZ_XY, PZ_YY, PZ_YZ}, {PZ_XZ, PZ_YZ, PZ_ZZ}};
    pz_fluid_view view = {
        .T = fluid->T, .Pi = fluid->Pi, .e = fluid->e, .P = fluid->P, .gas = &fluid->gas.c};
    for (int k = 0; k < 9; k++)
        view.pi[k / 3][k % 3] = fluid->pi[packed[k / 3][k % 3]];
    memcpy(view.V, fluid->V, sizeof view.V);
    out->form = PZ_FORM_WEIGHTED;
    out->weighted = (pz_weighted){.function = &grad_function, .bound = 2.0F};
    grad_parameters(&view, out->weighted.parameters);
    return true;
}

static const pz_model weighted_grad = {.name = "weighted",
                                       .form = PZ_FORM_WEIGHTED,
                                       .weight = &grad_function,
                                       .distribution = weighted};

/* Without a user's model, the settings get weighted_grad. */
static pz_settings *settings_for(const pz_user_model *model, const char *species) {
    pz_settings *settings =
        settings_with("species", species, "seed", "1", "y_max", "0.5", "threads", "1", NULL);
    if (model)
        assert_ok(pz_settings_add_model(settings, model, &error));
    else
        settings->deltaf = &weighted_grad;
    return settings;
}

/* Samples some 1e5 hadrons, and allows five standard errors. No pT has a spread above its mean. */
static void check_sampled(const pz_surface *original, const pz_gas *gas, pz_settings *settings,
                          double yield, double mean_pT) {
    const double expected = sample_size(1e5);
    pz_surface *surface = enlarged(original, expected / yield);
    pz_sampler *sampler = sampler_for(surface, gas, settings);
    pz_event event = {0};
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    double pT = 0.0;
    for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++)
        pT += sqrt(h->px * h->px + h->py * h->py) / (double)event.count;
    assert_relative((double)event.count, expected, 5.0 / sqrt(expected));
    assert_relative(pT, mean_pT, 5.0 / sqrt(expected));
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_surface_free(surface);
}

static void check_integrated(const pz_surface *surface, const pz_gas *gas, pz_settings *settings,
                             double yield, double mean_pT) {
    const int32_t pdg = settings->species.codes[0];
    assert_ok(pz_settings_set(settings, "observables", "momentum", &error));
    assert_ok(pz_settings_set(settings, "pt", "1", &error));
    if (!pz_surface_is_boost_invariant(surface))
        assert_ok(pz_settings_set(settings, "y", "-5:7:1", &error));
    pz_spectra *spectra = spectra_for(surface, gas, settings, 0);
    const double width = pz_surface_is_boost_invariant(surface) ? 1.0 : 12.0;
    assert_relative(width * values_of(spectra, pdg, "dN_dy")[0], yield, 5e-4);
    assert_relative(values_of(spectra, pdg, "mean_pT")[0], mean_pT, 5e-4);
    pz_spectra_free(spectra);
}

static void check_row(const pz_user_model *model, const char *file, const char *pdg,
                      const double *expected) {
    char path[4096];
    snprintf(path, sizeof path, "%s%s", TEST_DATA("reference/"), file);
    pz_gas *gas = gas_named("small_gas.dat");
    pz_surface *surface = surface_at(path);
    check_sampled(surface, gas, settings_for(model, pdg), expected[0], expected[1]);
    check_integrated(surface, gas, settings_for(model, pdg), expected[0], expected[1]);
    pz_surface_free(surface);
    pz_gas_free(gas);
}

/* The two ways to write grad share the rows between them, unless the run is a long one. Each still
 * meets every cell, with a meson and a baryon. The sanitizers get a fifth of the rows. */
static bool is_due(const pz_user_model *model, int row) {
    if (getenv("PARTICLIZE_SANITIZED") && row % 5 != 0)
        return false;
    return sample_size(1.0) > 1.0 || (row + row / 4) % 2 == (model != NULL);
}

static void grad_meets_the_reference(void **state) {
    int rows = 0;
    for (reference_table row = open_reference("cells.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[1], "grad") != 0 || !is_due(*state, rows++))
            continue;
        char file[256];
        snprintf(file, sizeof file, "cells/%s.dat", row.word[0]);
        if (!use_instruction_set(rows % PZ_ISA_COUNT))
            use_instruction_set(0);
        check_row(*state, file, row.word[3], row.number + 4);
    }
    use_instruction_set(PZ_ISA_COUNT);
    for (reference_table row = open_reference("yields.tsv"); next_reference_row(&row);)
        if (!strcmp(row.word[0], "small_surface.dat") && !strcmp(row.word[2], "grad")) {
            if (is_due(*state, rows++))
                check_row(*state, row.word[0], row.word[4], row.number + 5);
        }
    assert_true(rows >= 35);
}

/* The weight is 1, and the proposal takes its T and alpha_B from two columns. */
static bool hot_cell(void *context, const pz_fluid_view *fluid, float *c, pz_proposal *proposal) {
    (void)context;
    c[0] = 1.0F;
    proposal->T = fluid->columns[0];
    proposal->alpha[0] = fluid->columns[1];
    return true;
}

static void first_parameter(void *context, size_t count, const pz_weight_input *in, float *w) {
    (void)context;
    memcpy(w, in->parameters[0], count * sizeof *w);
}

static void a_proposal_may_leave_the_cells_equilibrium(void **state) {
    (void)state;
    const pz_user_model model = {.name = "hot",
                                 .columns = (const char *[]){"heat", "tilt", NULL},
                                 .parameter_count = 1,
                                 .cell = hot_cell,
                                 .weight = first_parameter};
    const pz_cell cell = {.tau = 5.0, .dsigma = {100.0}, .T = 0.12};
    const pz_column columns[] = {{"tilt", (double[]){1.5}}, {"heat", (double[]){0.2}}};
    pz_gas *gas = gas_named("small_gas.dat");
    pz_settings *settings = settings_for(&model, "2212");
    pz_surface *surface, *bare = surface_of(&cell);
    pz_sampler *sampler;
    assert_fails(pz_sampler_create(bare, gas, settings, &sampler, &error), PZ_BAD_INPUT,
                 "needs the column heat");
    assert_ok(pz_settings_set(settings, "boost_invariant", "on", &error));
    assert_ok(pz_surface_create_with(&cell, 1, columns, 2, settings, &surface, &error));

    const double mass = pz_gas_find(gas, 2212)->mass;
    const double yield = 200.0 * pz_species_moments(mass, 0.2, 1.5 - mass / 0.2, 1).of[PZ_N];
    pz_spectra *spectra = spectra_for(surface, gas, settings_for(&model, "2212"), 0);
    assert_relative(values_of(spectra, 2212, "dN_dy")[0], yield, 2e-4);
    sampler = sampler_for(surface, gas, settings);
    assert_relative(pz_sampler_mean_hadrons(sampler), yield, 5.0 / sqrt(2e5));
    pz_sampler_free(sampler);
    pz_spectra_free(spectra);
    pz_surface_free(surface);
    pz_surface_free(bare);
    pz_gas_free(gas);
}

static bool note_index(void *context, const pz_fluid_view *fluid, float *c, pz_proposal *proposal) {
    (void)proposal;
    c[0] = 1.0F;
    *(size_t *)context = fluid->cell;
    return true;
}

static double area(const pz_cell *cell, const pz_settings *settings) {
    (void)settings;
    return cell->dsigma[0];
}

/* `inspect` works on a few cells that it draws, here the third. */
static void a_drawn_cell_keeps_its_index(void **state) {
    (void)state;
    size_t seen = SIZE_MAX;
    const pz_user_model model = {.name = "index",
                                 .context = &seen,
                                 .parameter_count = 1,
                                 .cell = note_index,
                                 .weight = first_parameter};
    const pz_cell small = {.tau = 5.0, .dsigma = {1.0}, .T = 0.15},
                  cells[] = {small, small, {.tau = 5.0, .dsigma = {1e6}, .T = 0.15}};
    pz_gas *gas = gas_named("small_gas.dat");
    pz_settings *settings = settings_for(&model, "211");
    pz_surface *surface = surface_from(cells, 3, "on"), drawn;
    pz_survey survey;
    assert_ok(pz_draw_cells(surface, settings, area, 1, &drawn, &error));
    assert_ok(pz_surface_survey(&drawn, gas, settings, &survey, &error));
    assert_int_equal(seen, 2);
    pz_drawn_surface_release(&drawn);
    pz_surface_free(surface);
    pz_settings_free(settings);
    pz_gas_free(gas);
}

typedef struct {
    float weight;
    double bound;
    const char *message;
} fault;

/* Cell 1 breaks down, and cell 2 has the fault. */
static bool faulty_cell(void *context, const pz_fluid_view *fluid, float *c,
                        pz_proposal *proposal) {
    c[0] = (float)fluid->cell;
    proposal->bound = fluid->cell == 2 ? ((const fault *)context)->bound : 1.0;
    return fluid->cell != 1;
}

static void faulty_weight(void *context, size_t count, const pz_weight_input *in, float *w) {
    for (size_t i = 0; i < count; i++)
        w[i] = in->parameters[0][i] == 2.0F ? ((const fault *)context)->weight : 1.0F;
}

static pz_status draw_once(const pz_surface *surface, const pz_gas *gas,
                           const pz_settings *settings) {
    pz_sampler *sampler;
    PZ_TRY(pz_sampler_create(surface, gas, settings, &sampler, &error));
    assert_int_equal(pz_sampler_survey(sampler)->fallback.cells, 1);
    pz_event event = {0};
    const pz_status status = pz_sampler_draw(sampler, 0, &event, &error);
    pz_event_release(&event);
    pz_sampler_free(sampler);
    return status;
}

static void a_fault_is_an_error_that_names_the_cell(void **state) {
    (void)state;
    static fault faults[] = {{-0.1F, 1.0, "in cell 2 the weight -0.1 is negative"},
                             {1.001F, 1.0, "in cell 2 the weight 1.001 is above the bound"},
                             {NAN, 1.0, "in cell 2 the weight nan is not finite"},
                             {INFINITY, 1.0, "in cell 2 the weight inf is not finite"},
                             {1.0F, 0.0, "in cell 2 the bound is 0"},
                             {1.0F, NAN, "in cell 2 the bound is nan"}};
    const pz_cell cell = {.tau = 5.0, .dsigma = {3e4}, .T = 0.15},
                  cells[] = {cell, cell, cell, cell};
    pz_gas *gas = gas_named("small_gas.dat");
    for (size_t k = 0; k < 2 * sizeof faults / sizeof *faults; k++) {
        const pz_user_model model = {.name = "faulty",
                                     .context = &faults[k / 2],
                                     .parameter_count = 1,
                                     .cell = faulty_cell,
                                     .weight = faulty_weight};
        pz_settings *settings = settings_for(&model, "211");
        assert_ok(pz_settings_set(settings, "threads", k % 2 ? "2" : "1", &error));
        pz_surface *surface;
        pz_spectra *spectra;
        assert_ok(pz_surface_create(cells, 4, settings, &surface, &error));
        assert_fails(draw_once(surface, gas, settings), PZ_BAD_INPUT, faults[k / 2].message);
        assert_fails(pz_spectra_create(surface, gas, settings, 0, &spectra, &error), PZ_BAD_INPUT,
                     faults[k / 2].message);
        pz_surface_free(surface);
        pz_settings_free(settings);
    }
    pz_gas_free(gas);
}

static void odd_weight(void *context, size_t count, const pz_weight_input *in, float *w) {
    (void)context;
    for (size_t i = 0; i < count; i++)
        w[i] = 1.0F + 0.01F * in->pz[i] / in->E[i];
}

static void a_boost_invariant_integral_refuses_a_weight_that_is_odd_in_pz(void **state) {
    (void)state;
    const pz_user_model model = {
        .name = "odd", .parameter_count = PARAMETERS, .cell = grad_cell, .weight = odd_weight};
    const pz_cell cell = {.tau = 5.0, .dsigma = {1.0}, .T = 0.15, .e = 0.3, .P = 0.05};
    pz_gas *gas = gas_named("small_gas.dat");
    pz_surface *invariant = surface_from(&cell, 1, "on"), *single = surface_from(&cell, 1, "off");
    pz_settings *settings = settings_for(&model, "211");
    assert_ok(pz_settings_set(settings, "pt", "1", &error));
    pz_spectra *spectra;
    assert_fails(pz_spectra_create(invariant, gas, settings, 0, &spectra, &error), PZ_BAD_INPUT,
                 "must be even in pz");
    pz_spectra_free(spectra_for(single, gas, settings, 0));
    pz_surface_free(invariant);
    pz_surface_free(single);
    pz_gas_free(gas);
}

static void an_added_model_is_a_value_of_deltaf(void **state) {
    (void)state;
    pz_settings *settings = settings_for(&users_grad, "211"), *copy, *other = settings_with(NULL);
    assert_ok(pz_settings_set(settings, "deltaf", "ptm MINE", &error));
    assert_ok(pz_settings_copy(settings, &copy, &error));
    assert_string_equal(pz_settings_get(copy, "deltaf"), "ptm,mine");
    assert_fails(pz_settings_set(other, "deltaf", "mine", &error), PZ_BAD_SETTING, "not a value");

    pz_user_model model = users_grad;
    model.name = "CE";
    assert_fails(pz_settings_add_model(other, &model, &error), PZ_BAD_SETTING, "built-in");
    model.name = "a,b";
    assert_fails(pz_settings_add_model(other, &model, &error), PZ_BAD_SETTING, "letters");
    model = (pz_user_model){.name = "empty"};
    assert_fails(pz_settings_add_model(other, &model, &error), PZ_BAD_SETTING,
                 "both its functions");
    model = users_grad;
    model.parameter_count = PZ_MAX_MODEL_PARAMETERS + 1;
    assert_fails(pz_settings_add_model(other, &model, &error), PZ_BAD_SETTING, "at most");
    pz_settings_free(settings);
    pz_settings_free(copy);
    pz_settings_free(other);
}

/* One rule serves T from 20 to 200 MeV, and mu_B up to well beyond the nucleon's mass. */
static void thermal_integrals_equal_direct_quadrature(void **state) {
    (void)state;
    static const pz_thermal_integral integrals[] = {{1.0, 0}, {1.0, 1}, {3.0, 2}, {4.0, 1}};
    static const int moments[] = {PZ_J10, PZ_J11, PZ_J32, PZ_J41};
    const pz_thermal_range range = {0.02, 0.2, {-1.2, -0.1, -0.1}, {1.2, 0.1, 0.1}};
    pz_gas *gas = gas_named("small_gas.dat");
    const pz_classes *classes;
    pz_energy_rule *rule;
    assert_ok(pz_classes_hold(gas, 3, &classes, &error));
    assert_ok(pz_energy_rule_create(classes, &range, integrals, 4, &rule, &error));
    pz_rng rng = pz_rng_stream((pz_event_key){0}, PZ_STREAM_HADRONS, 0);
    for (int trial = 0; trial < 200; trial++) {
        const double T = 0.02 * pow(10.0, uniform_between(&rng, 0.0, 1.0));
        double mu[3], values[4];
        for (int a = 0; a < 3; a++)
            mu[a] = uniform_between(&rng, range.mu_min[a], range.mu_max[a]);
        pz_moments sum = {{0.0}};
        for (const pz_species *s = gas->species; s < gas->species + gas->count; s++) {
            const double own = s->baryon * mu[0] + s->strangeness * mu[1] + s->charge * mu[2];
            const pz_moments m =
                pz_species_moments(s->mass, T, (own - s->mass) / T, pz_species_sign(s));
            pz_moments_add(&sum, s->degeneracy, &m);
        }
        pz_energy_rule_apply(rule, T, mu, values);
        for (int k = 0; k < 4; k++)
            assert_relative(values[k], sum.of[moments[k]], 1e-5);
    }
    pz_energy_rule_free(rule);
    pz_cache_drop(classes);
    pz_gas_free(gas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(grad_meets_the_reference, NULL),
        cmocka_unit_test_prestate(grad_meets_the_reference, (void *)&users_grad),
        cmocka_unit_test(a_proposal_may_leave_the_cells_equilibrium),
        cmocka_unit_test(a_drawn_cell_keeps_its_index),
        cmocka_unit_test(a_fault_is_an_error_that_names_the_cell),
        cmocka_unit_test(a_boost_invariant_integral_refuses_a_weight_that_is_odd_in_pz),
        cmocka_unit_test(an_added_model_is_a_value_of_deltaf),
        cmocka_unit_test(thermal_integrals_equal_direct_quadrature)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
