/* The models that solve for their parameters in each cell: maxent and ptma. */
#include "core/chemistry/chemistry.h"
#include "core/deltaf/matching/matching.h"
#include "core/deltaf/medium.h"
#include "core/gas/lines.h"
#include "tests/support/model_reference.h"
#include "tests/support/spectra.h"

#include <gsl/gsl_integration.h>

/* One cell, as a model prepares it. */
typedef struct {
    pz_cell cell;
    pz_medium *medium;
    pz_rest_cell rest;
    pz_targets targets;
    pz_survey survey;
} prepared;

/* Frees the settings. The caller frees the medium. */
static void prepare(const pz_cell *cell, const pz_gas *gas, pz_settings *settings, prepared *out) {
    pz_surface *surface = surface_of(cell);
    out->cell = *cell;
    assert_ok(pz_medium_create(surface, gas, settings, &out->medium, &error));
    pz_medium_rest_cell(out->medium, &out->cell, &out->rest);
    assert_ok(pz_medium_survey(out->medium, surface, settings, NULL, NULL, &out->survey, &error));
    assert_true(pz_rest_cell_emits(&out->rest));
    if (out->medium->model->is_scaled)
        out->targets = pz_targets_of(&out->medium->context, &out->rest.fluid);
    pz_settings_free(settings);
    pz_surface_free(surface);
}

/* f at a rest-frame momentum, for a form whose bath is not shifted. */
static double f_at(const pz_distribution *f, pz_species_constants species, const double p[3]) {
    const pz_terms terms = {true, INFINITY};
    const pz_bath bath = pz_form_bath(f->form, f);
    const pz_vec3 single = pz_narrow_vector(1.0, p);
    const float E = (float)sqrt(species.mass * species.mass + pz_dot3(p, p));
    const double kinetic = pz_form_energy(f->form, f, terms, species, E, single) - species.mass;
    const double f_eq =
        pz_occupation(kinetic / bath.T, pz_bath_unshifted(&bath, species).a, (int)species.sign);
    return bath.abundance * f_eq *
           pz_form_factor(f->form, f, terms, species, E, single, 1.0F - species.sign * (float)f_eq);
}

typedef void visitor(void *context, pz_species_constants species, const double p[3], double E,
                     double dn);

typedef struct {
    int radii, heights;
    bool
        through_map; /* The sampler and the lattice rule read the form so, and the grid does not. */
} quadrature;

/* A product Gauss rule in the bath's momenta, which shares nothing with the solvers' rules. */
static void integrate(const pz_distribution *f, pz_species_constants species, double states,
                      quadrature rule, visitor *visit, void *context) {
    gsl_integration_glfixed_table *radial = gsl_integration_glfixed_table_alloc(rule.radii);
    gsl_integration_glfixed_table *polar = gsl_integration_glfixed_table_alloc(rule.heights);
    const pz_bath bath = pz_form_bath(f->form, f);
    const pz_sym3 A = pz_form_type_of(f->form)->shape(f).A;
    const double a = pz_bath_unshifted(&bath, species).a, m = species.mass;
    const int azimuths = 2 * rule.heights;
    for (int node = 0; node < rule.heights * azimuths; node++) {
        double c, dc;
        gsl_integration_glfixed_point(-1.0, 1.0, node / azimuths, &c, &dc, polar);
        const double phi = 2.0 * M_PI * (node % azimuths + 0.3) / azimuths, s = sqrt(1.0 - c * c);
        const double n[3] = {s * cos(phi), s * sin(phi), c};
        for (int i = 0; i < rule.radii; i++) {
            double x, dx;
            gsl_integration_glfixed_point(0.0, sqrt(36.0 + fmax(a, 0.0)), i, &x, &dx, radial);
            const double E_bath = m + bath.T * x * x, size = sqrt(E_bath * E_bath - m * m);
            double dn = states * PZ_PHASE_SPACE * size * E_bath * bath.T * x * dx * dc / azimuths;
            pz_vec3 p = pz_apply(A, pz_narrow_vector(size, n));
            if (rule.through_map) {
                const double f_eq = pz_occupation(x * x, a, (int)species.sign);
                const pz_bath_momentum k = {pz_narrow_vector(size, n), (float)E_bath,
                                            (float)(1.0 - species.sign * f_eq)};
                const pz_mapped mapped =
                    pz_form_map(f->form, f, (pz_terms){true, 1.0F}, species, k, 1.0F);
                p = mapped.p;
                dn *= bath.abundance * f_eq * mapped.weight;
            }
            const double wide[3] = {p.x, p.y, p.z};
            if (!rule.through_map)
                dn *= pz_determinant(A) * f_at(f, species, wide);
            visit(context, species, wide, sqrt(m * m + pz_dot3(wide, wide)), dn);
        }
    }
    gsl_integration_glfixed_table_free(radial);
    gsl_integration_glfixed_table_free(polar);
}

/* In the rest frame. `carriers` counts each hadron with the size of its charge. */
typedef struct {
    double e, stress[6], momentum[3], density[3], carriers[3], current[3];
} moments;

static void add_moments(void *context, pz_species_constants species, const double p[3], double E,
                        double dn) {
    moments *sum = context;
    const float q[3] = {species.charges.x, species.charges.y, species.charges.z};
    const double per_E = dn / E;
    sum->e += dn * E;
    for (int i = 0, k = 0; i < 3; i++) {
        sum->momentum[i] += dn * p[i];
        sum->density[i] += dn * q[i];
        sum->carriers[i] += dn * fabsf(q[i]);
        sum->current[i] += per_E * q[0] * p[i];
        for (int j = i; j < 3; j++)
            sum->stress[k++] += per_E * p[i] * p[j];
    }
}

static moments moments_of(const prepared *p, const pz_gas *gas, quadrature rule) {
    moments sum = {0};
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++) {
        const pz_mass_line line = pz_line_of(gas, s);
        pz_mass_rule masses;
        pz_mass_rule_for(&line, &masses);
        pz_species_constants species = pz_constants_of(gas, s);
        for (int i = 0; i < masses.count; i++) {
            species.mass = (float)masses.mass[i];
            integrate(&p->rest.f, species, s->degeneracy * masses.weight[i], rule, add_moments,
                      &sum);
        }
    }
    return sum;
}

/* The largest error in T^{mu nu}, in units of P. A cold gas has nearly all its energy in its mass,
 * so the energy is measured by itself there. */
static double tensor_error(const prepared *p, const moments *m) {
    const pz_coefficients *c = &p->rest.fluid.gas.c;
    double largest = fabs(m->e - c->e) / fmax(c->P, 0.1 * c->e);
    for (int k = 0; k < 6; k++)
        largest = fmax(largest, fabs(m->stress[k] - p->targets.stress[k]) / c->P);
    for (int i = 0; i < 3; i++)
        largest = fmax(largest, fabs(m->momentum[i]) / c->P);
    return largest;
}

static void expect_charges(const prepared *p, const moments *m) {
    for (int a = 0; a < p->medium->table.conserved; a++)
        assert_near(m->density[a], p->rest.fluid.gas.c.n_charge[a], 1e-4 * m->carriers[a]);
    for (int i = 0; i < 3; i++)
        assert_near(m->current[i], p->targets.V[i], 1e-4 * m->carriers[0]);
}

static void scale_stresses(pz_cell *cell, double factor) {
    cell->Pi *= factor;
    for (int k = 0; k < 5; k++)
        cell->pi[k] *= factor;
    for (int i = 0; i < 3; i++)
        cell->V[i] *= factor;
}

/* By `kind`, a cell is neutral, has mu_B, has all three potentials, or has a current too. Its
 * stresses reach `size` times P. Dense cells are cold, as on a real surface. */
static pz_cell some_cell(pz_rng *rng, const pz_gas *gas, int kind, double size) {
    pz_cell cell = {.tau = 1.0, .dsigma = {1.0}, .T = uniform_between(rng, 0.07, 0.19)};
    const double mu_B = kind > 0 ? uniform_between(rng, -1.0, 1.0) * (1.2 - 5.5 * cell.T) : 0.0;
    cell.mu[0] = mu_B;
    cell.mu[1] = kind > 1 ? 0.2 * mu_B : 0.0;
    cell.mu[2] = kind > 1 ? uniform_between(rng, -0.03, 0.03) : 0.0;
    pz_settings *settings = settings_with("widths", gas->lowest_masses ? "on" : "off", NULL);
    pz_coefficients c;
    assert_ok(pz_gas_coefficients(gas, cell.T, cell.mu, settings, &c, &error));
    pz_settings_free(settings);
    cell.Pi = c.P * uniform_between(rng, -0.7, 0.2);
    for (int k = 0; k < 5; k++)
        cell.pi[k] = c.P * uniform_between(rng, -0.4, 0.4);
    for (int i = 0; kind > 2 && i < 3; i++)
        cell.V[i] = c.beta_V * uniform_between(rng, -2.0, 2.0);
    scale_stresses(&cell, size);
    return cell;
}

static pz_rng some_stream(uint64_t seed) {
    return pz_rng_stream((pz_event_key){.seed = seed}, PZ_STREAM_HADRONS, 0);
}

static const double sizes[] = {0.1, 0.5, 1.0, 1.5, 4.0};

static void maxent_returns_every_target(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_rng rng = some_stream(1);
    const int trials = 20 + (int)sample_size(8);
    int solved = 0, scaled = 0;
    for (int trial = 0; trial < trials; trial++) {
        if (!use_instruction_set(trial % PZ_ISA_COUNT))
            use_instruction_set(0);
        const pz_cell cell = some_cell(&rng, gas, trial % 4, sizes[trial % 5]);
        prepared p;
        prepare(&cell, gas,
                settings_with("deltaf", "maxent", "pressure_min", trial % 7 ? "0.1" : "0.02", NULL),
                &p);
        if (p.rest.fate == PZ_CELL_REGULAR) {
            const quadrature rule = {32, trial % 5 < 2 ? 8 : 20, trial / 4 % 2};
            const moments m = moments_of(&p, gas, rule);
            assert_near(tensor_error(&p, &m), 0.0, 1e-4);
            expect_charges(&p, &m);
            assert_int_equal(p.survey.scaled.cells, p.targets.s < 1.0 || p.targets.s_V < 1.0);
            scaled += (int)p.survey.scaled.cells;
            solved++;
        }
        pz_medium_free(p.medium);
    }
    use_instruction_set(PZ_ISA_COUNT);
    assert_true(solved >= 0.8 * trials && scaled >= 0.15 * trials);
    pz_gas_free(gas);
}

static void make_axial(pz_cell *cell) {
    const double across = cell->pi[0];
    memset(cell->pi, 0, sizeof cell->pi);
    cell->pi[0] = cell->pi[3] = across;
}

static void ptma_matches_a_spheroid_exactly(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_rng rng = some_stream(2);
    const int trials = 20 + (int)sample_size(8);
    int solved = 0;
    for (int trial = 0; trial < trials; trial++) {
        if (!use_instruction_set(trial / 4 % PZ_ISA_COUNT))
            use_instruction_set(0);
        pz_cell cell = some_cell(&rng, gas, trial % 4, sizes[trial % 5]);
        make_axial(&cell);
        prepared p;
        prepare(&cell, gas,
                settings_with("deltaf", "ptma", "pressure_min", trial % 7 ? "0.1" : "0.02", NULL),
                &p);
        if (p.rest.fate == PZ_CELL_REGULAR) {
            const moments m = moments_of(&p, gas, (quadrature){32, trial % 5 < 2 ? 6 : 16, true});
            assert_near(tensor_error(&p, &m), 0.0, 1e-4);
            expect_charges(&p, &m);
            solved++;
        }
        pz_medium_free(p.medium);
    }
    use_instruction_set(PZ_ISA_COUNT);
    assert_true(solved >= 0.7 * trials);
    pz_gas_free(gas);
}

static void ptma_misses_the_other_stresses_in_second_order(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_rng rng = some_stream(3);
    for (int kind = 0; kind < 3; kind++) {
        pz_cell cell = some_cell(&rng, gas, kind, 0.3);
        double errors[2];
        for (int i = 0; i < 2; i++) {
            prepared p;
            prepare(&cell, gas, settings_with("deltaf", "ptma", NULL), &p);
            const moments m = moments_of(&p, gas, (quadrature){40, 10, false});
            expect_charges(&p, &m);
            errors[i] = tensor_error(&p, &m);
            pz_medium_free(p.medium);
            cell.pi[0] = 0.625 * cell.pi[0] + 0.375 * cell.pi[3]; /* a quarter of W and pi_perp */
            cell.pi[3] = 0.6 * cell.pi[0] + 0.4 * cell.pi[3];
            cell.pi[1] *= 0.25, cell.pi[2] *= 0.25, cell.pi[4] *= 0.25;
        }
        assert_true(errors[0] > 5e-4);
        assert_relative(errors[1], errors[0] / 16.0, 0.3);
    }
    pz_gas_free(gas);
}

/* These gases have enough masses for the solvers to replace them by a few. */
static void both_match_a_full_gas(void **state) {
    const bool widths = strcmp(*state, "on") == 0;
    pz_settings *settings = settings_with("widths", *state, "nuclei", "on", NULL);
    pz_gas *whole, *gas;
    assert_ok(pz_gas_load(settings, &whole, &error));
    int32_t codes[] = {211, -211, 111, 321, -321, 113, 313, -313, 2212, -2212, 2224, -2224};
    const pz_code_list some = {.given = true, .count = 12, .codes = codes};
    if (widths)
        assert_ok(pz_gas_part(whole, &some, &gas, &error));
    else
        gas = pz_gas_share(whole);
    pz_rng rng = some_stream(4);
    for (int trial = 0; trial < (int)sample_size(2) + 2; trial++) {
        pz_cell cell = some_cell(&rng, gas, 3 - 3 * (trial / 2) % 4, 0.6);
        if (trial % 2)
            make_axial(&cell);
        prepared p;
        prepare(&cell, gas,
                settings_with("deltaf", trial % 2 ? "ptma" : "maxent", "widths", *state, NULL), &p);
        assert_int_equal(p.rest.fate, PZ_CELL_REGULAR);
        const moments m = moments_of(&p, gas, (quadrature){20, 8, true});
        assert_near(tensor_error(&p, &m), 0.0, 1e-4);
        expect_charges(&p, &m);
        pz_medium_free(p.medium);
    }
    pz_gas_free(gas);
    pz_gas_free(whole);
    pz_settings_free(settings);
}

/* The gas is degenerate, nearly non-relativistic, or close to condensing. In the last cell the
 * usual bath of maxent would condense, although f does not. */
static void both_match_extreme_gases(void **state) {
    static const double cases[][5] = {/* T, mu_B, mu_Q, Pi/P, pi/P */
                                      {0.02, 1.0, 0.0, 0.0, 0.2},    {0.02, 0.0, 0.0, -0.1, 0.2},
                                      {0.025, 0.8, 0.0, -0.01, 0.1}, {0.3, 0.5, 0.0, -0.1, 0.3},
                                      {0.05, 1.3, 0.0, 0.0, 0.1},    {0.15, 0.0, 0.13, -0.05, 0.1},
                                      {0.15, 0.0, 0.125, 0.3, 0.0}};
    pz_gas *gas = gas_named("small_gas.dat");
    pz_settings *settings = settings_with(NULL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pz_cell cell = {
            .tau = 1, .dsigma = {1}, .T = cases[i][0], .mu = {cases[i][1], 0, cases[i][2]}};
        pz_coefficients c;
        assert_ok(pz_gas_coefficients(gas, cell.T, cell.mu, settings, &c, &error));
        cell.Pi = cases[i][3] * c.P;
        cell.pi[0] = cell.pi[3] = cases[i][4] * c.P;
        prepared p;
        prepare(&cell, gas, settings_with("deltaf", *state, NULL), &p);
        if (p.rest.fate != PZ_CELL_REGULAR)
            fail_here("case %zu fell back", i);
        const moments m = moments_of(&p, gas, (quadrature){96, 10, true});
        assert_near(tensor_error(&p, &m), 0.0, 1e-4);
        assert_near(m.density[0], c.n_charge[0], 1e-4 * m.carriers[0]);
        pz_medium_free(p.medium);
    }
    pz_settings_free(settings);
    pz_gas_free(gas);
}

static void both_match_in_partial_chemical_equilibrium(void **state) {
    const char *file = TEST_DATA("reference/small_gas_mu.dat");
    pz_settings *loading =
        settings_with("hadrons", TEST_DATA("reference/small_gas.dat"), "species_mu", file, NULL);
    pz_gas *plain = gas_named("small_gas.dat"), *gas;
    assert_ok(pz_gas_load(loading, &gas, &error));
    pz_rng rng = some_stream(10);
    for (int kind = 0; kind < 2; kind++) {
        pz_cell cell = some_cell(&rng, plain, kind, 0.5);
        make_axial(&cell);
        pz_surface *surface = surface_of(&cell);
        pz_settings *settings = settings_with("deltaf", *state, "species_mu", file, NULL);
        pz_matter matter;
        assert_ok(pz_matter_create(surface, gas, settings, &matter, &error));
        prepared p;
        prepare(&cell, matter.gas, settings, &p);
        assert_true(p.rest.fate == PZ_CELL_REGULAR && p.medium->table.classes.largest_mu > 0.05);
        const moments m = moments_of(&p, matter.gas, (quadrature){32, 8, true});
        assert_near(tensor_error(&p, &m), 0.0, 1e-4);
        expect_charges(&p, &m);
        pz_medium_free(p.medium);
        pz_matter_release(&matter);
        pz_surface_free(surface);
    }
    pz_gas_free(gas);
    pz_gas_free(plain);
    pz_settings_free(loading);
}

static const pz_species_constants pion = {0.13957F, -1.0F, {0.0F, 0.0F, 1.0F}, 0.0F},
                                  proton = {0.93827F, 1.0F, {1.0F, 0.0F, 1.0F}, 0.0F};

enum { PROBES = 24 };

/* A change that should leave f alone: the axes are permuted, and charges may be reversed. */
typedef struct {
    int axis[3];
    float sign[3], charge;
} symmetry;

static const symmetry identity = {{0, 1, 2}, {1, 1, 1}, 1};

/* Returns the largest relative difference between two distributions, at thermal momenta. */
static double difference(const pz_gas *gas, const char *model, const pz_cell *cell,
                         const char *other_model, const pz_cell *other_cell, symmetry change) {
    prepared a, b;
    prepare(cell, gas, settings_with("deltaf", model, NULL), &a);
    prepare(other_cell, gas, settings_with("deltaf", other_model, "thermodynamics", "gas", NULL),
            &b);
    assert_true(a.rest.fate == PZ_CELL_REGULAR && b.rest.fate == PZ_CELL_REGULAR);
    pz_rng rng = some_stream(5);
    double largest = 0.0;
    for (int i = 0; i < PROBES; i++) {
        const pz_species_constants species = i % 2 ? pion : proton;
        pz_species_constants other = species;
        other.charges = pz_scaled(change.charge, species.charges);
        double p[3], q[3];
        for (int k = 0; k < 3; k++)
            p[k] = uniform_between(&rng, -0.4, 0.4);
        for (int k = 0; k < 3; k++)
            q[k] = change.sign[k] * p[change.axis[k]];
        largest =
            fmax(largest, fabs(f_at(&b.rest.f, other, q) / f_at(&a.rest.f, species, p) - 1.0));
    }
    pz_medium_free(a.medium);
    pz_medium_free(b.medium);
    return largest;
}

static void both_are_chapman_enskog_to_first_order(void **state) {
    pz_gas *gas = gas_named("small_gas.dat");
    pz_rng rng = some_stream(6);
    for (int kind = 0; kind < (strcmp(*state, "maxent") == 0 ? 4 : 3); kind++) {
        pz_cell cell = some_cell(&rng, gas, kind, 0.06);
        const double large = difference(gas, *state, &cell, "chapman-enskog", &cell, identity);
        scale_stresses(&cell, 0.1);
        const double small = difference(gas, *state, &cell, "chapman-enskog", &cell, identity);
        assert_true(large > 1e-3);
        assert_relative(small, 0.01 * large, 0.4);
    }
    pz_gas_free(gas);
}

static pz_cell transformed(const pz_cell *cell, symmetry change) {
    double pi[4][4];
    pz_cell_shear_tensor(cell, pi);
    pz_cell other = *cell;
    for (int i = 0, k = 0; i < 3; i++) {
        other.mu[i] *= change.charge;
        other.V[i] = change.charge * change.sign[i] * cell->V[change.axis[i]];
        for (int j = i; j < 3 && k < 5; j++)
            other.pi[k++] =
                change.sign[i] * change.sign[j] * pi[1 + change.axis[i]][1 + change.axis[j]];
    }
    return other;
}

static void both_have_their_symmetries(void **state) {
    const symmetry about_z = {{1, 0, 2}, {-1, 1, 1}, 1}, about_diagonal = {{1, 2, 0}, {1, 1, 1}, 1};
    const symmetry conjugation = {{0, 1, 2}, {1, 1, 1}, -1};
    const symmetry changes[] = {about_z, conjugation, about_diagonal};
    pz_gas *gas = gas_named("small_gas.dat");
    pz_rng rng = some_stream(7);
    for (int trial = 0; trial < 12; trial++) {
        const pz_cell cell = some_cell(&rng, gas, trial % 4, 0.7);
        const pz_cell other = transformed(&cell, changes[trial % 3]);
        const double found = difference(gas, *state, &cell, *state, &other, changes[trial % 3]);
        if (trial % 3 == 2 && strcmp(*state, "ptma") == 0)
            assert_true(found > 1e-3);
        else
            assert_near(found, 0.0, 1e-4);
    }
    pz_gas_free(gas);
}

/* A cell whose stresses are 1/s of those that can be matched has the same f as one that is just at
 * the limit, which in turn is close to one just within it. */
static void both_are_continuous_where_scaling_begins(void **state) {
    pz_gas *gas = gas_named("small_gas.dat");
    const bool has_current = strcmp(*state, "maxent") == 0;
    const pz_cell beyond = {.tau = 1,
                            .dsigma = {1},
                            .T = 0.15,
                            .mu = {0.2},
                            .Pi = -0.005,
                            .pi = {0.03, 0.004, 0.002, 0.02},
                            .V = {has_current ? 0.05 : 0.0}};
    prepared p;
    prepare(&beyond, gas, settings_with("deltaf", *state, NULL), &p);
    assert_true(p.targets.s < 0.7 && (p.targets.s_V < 0.7) == has_current);
    assert_relative(pz_matrix_least_eigenvalue(p.targets.stress), 0.1 * p.rest.fluid.gas.c.P, 1e-9);
    assert_true(p.survey.scaled.cells == 1 && p.survey.fallback.cells == 0);
    pz_medium_free(p.medium);

    pz_cell within = beyond;
    scale_stresses(&within, p.targets.s * (1.0 - 1e-6));
    within.V[0] = beyond.V[0] * p.targets.s_V * (1.0 - 1e-6);
    prepare(&within, gas, settings_with("deltaf", *state, NULL), &p);
    assert_int_equal(p.survey.scaled.cells, 0);
    pz_medium_free(p.medium);
    assert_near(difference(gas, *state, &beyond, *state, &within, identity), 0.0, 1e-3);
    pz_gas_free(gas);
}

/* A negligible mu sends a cell past the table of neutral solutions. */
static void the_table_agrees_with_the_solver(void **state) {
    pz_settings *settings = settings_with(NULL);
    pz_gas *gas;
    assert_ok(pz_gas_load(settings, &gas, &error));
    pz_rng rng = some_stream(8);
    for (int trial = 0; trial < sample_size(6); trial++) {
        const pz_cell cell = some_cell(&rng, gas, 0, 0.6);
        pz_cell other = cell;
        other.mu[0] = 1e-12;
        assert_near(difference(gas, *state, &cell, *state, &other, identity), 0.0, 1e-4);
    }
    pz_gas_free(gas);
    pz_settings_free(settings);
}

/* The second gas has met some of the cells before, and is shared by threads. */
static void hadrons_do_not_depend_on_earlier_cells_or_threads(void **state) {
    enum { KINDS = 6, CELLS = 5000 };
    pz_gas *gases[2] = {gas_named("small_gas.dat"), gas_named("small_gas.dat")};
    pz_rng rng = some_stream(11);
    pz_cell *cells = calloc(CELLS, sizeof *cells);
    for (int i = 0; i < CELLS; i++)
        cells[i] = i < KINDS ? some_cell(&rng, gases[0], i < 2 ? 2 * i + 1 : 0, 0.5)
                             : cells[2 + i % (KINDS - 2)];
    for (int i = KINDS - 1; i >= 0; i -= 2) {
        prepared p;
        prepare(&cells[i], gases[1], settings_with("deltaf", *state, NULL), &p);
        pz_medium_free(p.medium);
    }
    pz_surface *surface = surface_from(cells, CELLS, "off");
    pz_event events[2] = {{0}, {0}};
    for (int k = 0; k < 2; k++) {
        pz_sampler *sampler = sampler_for(
            surface, gases[k],
            settings_with("deltaf", *state, "seed", "1", "threads", k ? "3" : "1", NULL));
        assert_ok(pz_sampler_draw(sampler, 0, &events[k], &error));
        pz_sampler_free(sampler);
        pz_gas_free(gases[k]);
    }
    assert_true(events[0].count > 50 && events[0].count == events[1].count);
    for (size_t i = 0; i < events[0].count; i++)
        assert_true(events[0].hadrons[i].px == events[1].hadrons[i].px);
    pz_event_release(&events[0]);
    pz_event_release(&events[1]);
    pz_surface_free(surface);
    free(cells);
}

static void the_flux_bound_of_maxent_holds(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_rng rng = some_stream(9);
    double tightest = 0.0;
    for (int trial = 0; trial < sample_size(50); trial++) {
        const pz_cell cell = some_cell(&rng, gas, 3, sizes[trial % 5]);
        prepared p;
        prepare(&cell, gas, settings_with("deltaf", "maxent", NULL), &p);
        const pz_distribution *f = &p.rest.f;
        for (int i = 0; i < 2000 && f->form == PZ_FORM_MAXENT; i++) {
            const pz_species_constants species = i % 2 ? pion : proton;
            pz_flux_weight flux = {.time = uniform_between(&rng, 0.0, 3.0)};
            double k[3];
            for (int j = 0; j < 3; j++) {
                flux.space[j] = uniform_between(&rng, -1.0, 1.0) * (i % 5) / 4.0;
                k[j] = uniform_between(&rng, -1.0, 1.0) * (i % 3 ? 0.3 : 3.0);
            }
            flux.space_length = sqrt(pz_dot3(flux.space, flux.space));
            const pz_bath_momentum drawn = {
                pz_narrow_vector(1.0, k), (float)sqrt(species.mass * species.mass + pz_dot3(k, k)),
                1};
            double mean = 0.0;
            for (int side = -1; side <= 1; side += 2) {
                const pz_mapped h =
                    pz_form_map(f->form, f, (pz_terms){true, 1.0F}, species, drawn, (float)side);
                const float along = pz_dot(h.p, pz_narrow_vector(1.0, flux.space));
                mean += 0.5 * h.weight * fmax(flux.time + along / h.E, 0.0);
            }
            const double bound = pz_form_type_of(f->form)->flux_bound(f, &flux, 1.0 / proton.mass);
            tightest = fmax(tightest, mean / bound);
        }
        pz_medium_free(p.medium);
    }
    assert_true(tightest > 0.98 && tightest <= 1.00001);
    pz_gas_free(gas);
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void expect_numbers(const char *line, const char *key, const double *found, int count) {
    double expected[3];
    reference_numbers(line, key, expected, count);
    for (int i = 0; i < count; i++)
        assert_near(found[i], expected[i],
                    strcmp(key, "alpha") == 0 ? 1e-3 : (key[0] == 's' ? 1e-5 : 1e-3) * expected[i]);
}

static void expect_multipliers(const char *line, const prepared *p) {
    pz_multipliers m;
    assert_true(pz_solve_maxent(p->medium->context.data, &p->rest.fluid, &p->targets, &m));
    qsort(m.M.values, 3, sizeof(double), by_size);
    expect_numbers(line, "s_V", &p->targets.s_V, 1);
    expect_numbers(line, "Lambda", &m.Lambda, 1);
    expect_numbers(line, "M", m.M.values, 3);
    expect_numbers(line, "alpha", m.alpha, 3);
    expect_numbers(line, "xi", &(double){sqrt(pz_dot3(m.xi, m.xi))}, 1);
    expect_numbers(line, "kappa", &(double){sqrt(pz_dot3(m.kappa, m.kappa))}, 1);
}

static void expect_spheroid(const char *line, const prepared *p) {
    /* The pressure along Z comes from the Milne frame here, and not from the rest frame. */
    const double *u = p->cell.u, norm = sqrt(1.0 + u[0] * u[0] + u[1] * u[1]);
    const double Z_t = u[2] / norm, Z_z = -pz_cell_u_tau(&p->cell) / norm;
    double pi[4][4], B[6];
    pz_cell_shear_tensor(&p->cell, pi);
    const double pi_L = Z_t * Z_t * pi[0][0] + 2.0 * Z_t * Z_z * pi[0][3] + Z_z * Z_z * pi[3][3];
    const double s = p->targets.s, mean = p->rest.fluid.gas.c.P + s * p->cell.Pi;
    pz_ptma_solution found;
    assert_true(pz_solve_ptma(p->medium->context.data, &p->rest.fluid, mean - 0.5 * s * pi_L,
                              mean + s * pi_L, &found));
    pz_widen_matrix(p->rest.f.modified.A, B);
    pz_eigensystem axes = pz_matrix_eigensystem(B);
    qsort(axes.values, 3, sizeof(double), by_size);
    expect_numbers(line, "T_prime", &(double){p->rest.f.T}, 1);
    expect_numbers(line, "a_perp", &found.spheroid.a_perp, 1);
    expect_numbers(line, "a_L", &found.spheroid.a_L, 1);
    expect_numbers(line, "alpha", found.spheroid.alpha, 3);
    expect_numbers(line, "beta_perp", &found.beta_perp, 1);
    expect_numbers(line, "beta_W", &found.beta_W, 1);
    expect_numbers(line, "B", axes.values, 3);
}

typedef struct {
    const prepared *p;
    double sums[6]; /* of 1, pT, E, px, py and pz in the lab frame */
} emission;

static void add_emission(void *context, pz_species_constants species, const double p[3], double E,
                         double dn) {
    (void)species;
    emission *out = context;
    const pz_cell *cell = &out->p->cell;
    const double *dsigma = out->p->rest.dsigma, u_tau = pz_cell_u_tau(cell);
    const double weight = dn * fmax(dsigma[0] + pz_dot3(p, dsigma + 1) / E, 0.0);
    const double along = E + pz_dot3(cell->u, p) / (1.0 + u_tau);
    const double x = p[0] + along * cell->u[0], y = p[1] + along * cell->u[1];
    const double values[6] = {1.0, sqrt(x * x + y * y),      u_tau * E + pz_dot3(cell->u, p), x,
                              y,   p[2] + along * cell->u[2]};
    for (int k = 0; k < 6; k++)
        out->sums[k] += weight * values[k];
}

/* The integrator gives no mean momenta, and the sampler gives them only roughly. */
static void expect_mean_momenta(const char *line, const char *code, const prepared *p,
                                const pz_gas *gas) {
    const pz_species *species = pz_gas_find(gas, (int32_t)strtol(code, NULL, 10));
    emission e = {.p = p};
    integrate(&p->rest.f, pz_constants_of(gas, species), species->degeneracy,
              (quadrature){32, 20, true}, add_emission, &e);
    double expected[6];
    reference_numbers(reference_text(line, "emitted"), code, expected, 6);
    const double *sums = e.sums, c = cosh(p->cell.eta), s = sinh(p->cell.eta);
    const double lab[4] = {c * sums[2] + s * sums[5], sums[3], sums[4], s * sums[2] + c * sums[5]};
    assert_near(sums[0], expected[0], expected[0] > 0.0 ? 2e-4 * expected[0] : 1e-10);
    assert_relative(sums[1] / sums[0], expected[1], 2e-4);
    for (int k = 0; k < 4; k++)
        assert_near(lab[k] / sums[0], expected[2 + k], 2e-4 * expected[2]);
}

/* Covers the lines of the two models that use the table in `state`. */
static void both_meet_the_reference(void **state) {
    static const char *const species[] = {"211", "321", "2212", "-2212"};
    pz_gas *gas = gas_named(*state);
    FILE *file = fopen(TEST_DATA("reference/models.json"), "r");
    assert_non_null(file);
    const bool is_long = sample_size(1.0) > 1.0;
    int lines = 0;
    for (char line[4096]; fgets(line, sizeof line, file);) {
        const bool is_maxent = strstr(line, "\"maxent\"");
        if (!strstr(line, *state) || !(is_maxent || strstr(line, "\"ptma\"")))
            continue;
        const pz_cell cell = reference_cell(line);
        pz_surface *surface = surface_of(&cell);
        pz_settings *settings = reference_settings(line, "all");
        pz_matter matter;
        assert_ok(pz_matter_create(surface, gas, settings, &matter, &error));
        prepared p;
        assert_ok(pz_settings_set(settings, "rematch", "off", &error));
        prepare(matter.surface->cells, gas, settings, &p);
        pz_matter_release(&matter);
        const bool falls_back = *reference_text(line, "fallback") == 't';
        assert_int_equal(p.survey.fallback.cells, falls_back);
        if (!falls_back) {
            expect_numbers(line, "s", &p.targets.s, 1);
            (is_maxent ? expect_multipliers : expect_spheroid)(line, &p);
        }
        for (int s = 0; s < 4; s++) {
            if (!falls_back)
                expect_mean_momenta(line, species[s], &p, gas);
            /* An ordinary run gives the integrator and the sampler one species of each line, and
             * takes the slow grid of momenta for every third line. The sanitizers get a fifth. */
            const bool is_spared = getenv("PARTICLIZE_SANITIZED") && lines % 5 != 0;
            if ((s == (lines + lines / 4) % 4 && !is_spared) || is_long)
                expect_emitted(line, species[s], surface, gas,
                               is_long || (lines % 3 == 0 && !falls_back));
        }
        pz_medium_free(p.medium);
        pz_surface_free(surface);
        lines++;
    }
    assert_int_equal(lines, strcmp(*state, "small_gas.dat") == 0 ? 20 : 8);
    fclose(file);
    pz_gas_free(gas);
}

#define FOR_BOTH(test) \
    cmocka_unit_test_prestate(test, "maxent"), cmocka_unit_test_prestate(test, "ptma")

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(both_meet_the_reference, "small_gas.dat"),
        cmocka_unit_test_prestate(both_meet_the_reference, "pdg_smash.dat"),
        cmocka_unit_test(maxent_returns_every_target),
        cmocka_unit_test(ptma_matches_a_spheroid_exactly),
        cmocka_unit_test(ptma_misses_the_other_stresses_in_second_order),
        cmocka_unit_test_prestate(both_match_a_full_gas, "off"),
        cmocka_unit_test_prestate(both_match_a_full_gas, "on"),
        FOR_BOTH(both_match_extreme_gases),
        FOR_BOTH(both_match_in_partial_chemical_equilibrium),
        FOR_BOTH(both_are_chapman_enskog_to_first_order),
        FOR_BOTH(both_have_their_symmetries),
        FOR_BOTH(both_are_continuous_where_scaling_begins),
        FOR_BOTH(the_table_agrees_with_the_solver),
        FOR_BOTH(hadrons_do_not_depend_on_earlier_cells_or_threads),
        cmocka_unit_test(the_flux_bound_of_maxent_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
