/* conserve = all in one patch, against sums over phase space. */
#include "core/deltaf/deltaf.h"
#include "core/integrate/integrate.h"
#include "tests/support/fit.h"
#include "tests/support/sampling.h"

#include <gsl/gsl_sf_gamma.h>

enum { MOST = 9, CELLS = 2 };

static pz_gas *gas;
static pz_event event;

typedef struct {
    double weight, sum, squares;
} tally;

static void add(tally *t, double weight, double value) {
    t->weight += weight;
    t->sum += weight * value;
    t->squares += weight * value * value;
}

static double mean_of(tally t) {
    return t.sum / t.weight;
}

static double variance_of(tally t) {
    return t.squares / t.weight - mean_of(t) * mean_of(t);
}

/* For a tally of events, which have the weight 1. */
#define expect_mean(t, expected, rounding) \
    assert_near(mean_of(t), expected, (rounding) + 4.5 * sqrt(variance_of(t) / (t).weight))

static int count_of(int32_t pdg) {
    int count = 0;
    for (size_t i = 0; i < event.count; i++)
        count += event.hadrons[i].pdg == pdg;
    return count;
}

static void pions_at_rest_meet_the_exact_values(void **state) {
    (void)state;
    const double chances[MOST] = {0, 0, 0.0151, 0.1867, 0.4510, 0.2855, 0.0578, 0.0038, 0.0001};
    pz_surface *surface = surface_of(&(pz_cell){.tau = 1.0, .dsigma = {30.0}, .T = 0.15});
    pz_sampler *sampler =
        sampler_for(surface, gas,
                    settings_with("conserve", "all", "species", "111,211,-211", "seed", "1", NULL));
    const double *P = pz_sampler_patches(sampler)->momentum;
    assert_near(P[0], 1.7658, 2e-4);
    assert_near(hypot(hypot(P[1], P[2]), P[3]), 0.0, 1e-4);

    tally N = {0}, N2 = {0}, neutral = {0}, positive = {0}, is[MOST] = {{0}};
    for (int number = 0; number < sample_size(30000); number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        assert_relative(event.energy, P[0], 1e-13);
        add(&N, 1.0, (double)event.count);
        add(&N2, 1.0, (double)(event.count * event.count));
        add(&neutral, 1.0, count_of(111));
        add(&positive, 1.0, count_of(211));
        for (size_t n = 0; n < MOST; n++)
            add(&is[n], 1.0, event.count == n);
    }
    expect_mean(N, 4.196, 1e-3);
    expect_mean(N2, 18.37, 1e-2);
    expect_mean(neutral, 1.595, 1e-3);
    expect_mean(positive, 1.301, 1e-3);
    for (int n = 0; n < MOST; n++)
        expect_mean(is[n], chances[n], 3e-4);
    pz_sampler_free(sampler);
    pz_surface_free(surface);
}

static bool bound_by_two(void *context, const pz_fluid_view *fluid, float *parameters,
                         pz_proposal *proposal) {
    (void)context, (void)fluid;
    parameters[0] = 1.0F;
    proposal->bound = 2.0;
    return true;
}

/* This turns the Fermi-Dirac distribution into Boltzmann's. */
static void undo_pauli_blocking(void *context, size_t count, const pz_weight_input *in,
                                float *weight) {
    (void)context;
    for (size_t i = 0; i < count; i++)
        weight[i] = in->parameters[0][i] / in->f_bar[i];
}

/* The phase space of N massless particles has a closed form. A user's model makes the gas. */
static void a_massless_boltzmann_gas_has_its_closed_form(void **state) {
    (void)state;
    enum { LARGEST = 30 };
    const double volume = 90.0;
    const pz_user_model model = {.name = "boltzmann",
                                 .parameter_count = 1,
                                 .cell = bound_by_two,
                                 .weight = undo_pauli_blocking};
    pz_settings *settings = settings_with("conserve", "all", "seed", "3", NULL);
    assert_ok(pz_settings_add_model(settings, &model, &error));
    const pz_species species = {.pdg = 9000001, .degeneracy = 2, .mass = 0.001, .name = "light"};
    pz_gas *own;
    assert_ok(pz_gas_create(&species, 1, &own, &error));
    pz_surface *surface = surface_of(&(pz_cell){.tau = 1.0, .dsigma = {volume}, .T = 0.15});
    pz_sampler *sampler = sampler_for(surface, own, settings);
    const double states = 2.0 * volume / pow(2.0 * M_PI * PZ_HBARC, 3);
    const double M = pz_sampler_patches(sampler)->momentum[0];
    assert_relative(M, states * 24.0 * M_PI * pow(0.15, 4), 1e-4);

    const int events = (int)sample_size(8000);
    double observed[LARGEST] = {0}, expected[LARGEST] = {0}, sum = 0.0;
    for (int number = 0; number < events; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        observed[event.count < LARGEST ? event.count : LARGEST - 1]++;
    }
    for (unsigned N = 2; N < LARGEST; N++)
        sum += expected[N] = exp(N * log(states * M_PI_2 * M * M * M) + log(2.0 * N - 1.0) +
                                 gsl_sf_lnfact(4 * N - 4) - gsl_sf_lnfact(N) -
                                 2.0 * gsl_sf_lnfact(2 * N - 1) - gsl_sf_lnfact(3 * N - 4));
    for (int N = 2; N < LARGEST; N++)
        expected[N] *= events / sum;
    assert_true(fits(observed, expected, LARGEST));
    pz_sampler_free(sampler);
    pz_surface_free(surface);
    pz_gas_free(own);
}

/* The rest is an independent sum over the states of a small patch: flat phase space at the patch's
 * momentum, weighted with the product of F summed over the cells. */

typedef struct {
    double E, p[3];
} four;

/* `frame` is a four-momentum, and `sign` is 1 to leave its rest frame or -1 to enter it. */
static four boost(four k, four frame, double sign) {
    const double mass = sqrt(frame.E * frame.E - pz_dot3(frame.p, frame.p));
    const double along = sign * pz_dot3(frame.p, k.p);
    four out = {(frame.E * k.E + along) / mass, {0}};
    for (int a = 0; a < 3; a++)
        out.p[a] = k.p[a] + sign * frame.p[a] * (along / (frame.E + mass) + k.E) / mass;
    return out;
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* James's method (CERN 68-15). The mean of the result is the integral of the product of d^3p / E
 * with the delta function of P. */
static double draw_phase_space(pz_rng *rng, four P, const double *masses, int count, four *k) {
    double sums[MOST] = {masses[0]}, cuts[MOST] = {0.0};
    for (int i = 1; i < count; i++) {
        sums[i] = sums[i - 1] + masses[i];
        cuts[i] = i == count - 1 ? 1.0 : pz_rng_uniform(rng);
    }
    const double spare = sqrt(P.E * P.E - pz_dot3(P.p, P.p)) - sums[count - 1];
    if (spare <= 0.0)
        return 0.0;
    qsort(cuts, count, sizeof *cuts, by_size);
    double weight = pow(2.0, count) * pow(spare, count - 2) / gsl_sf_fact(count - 2);
    for (int i = count - 1; i > 0; i--) {
        const double M = sums[i] + cuts[i] * spare, rest = sums[i - 1] + cuts[i - 1] * spare;
        const double E = (M * M + masses[i] * masses[i] - rest * rest) / (2.0 * M);
        const double p = sqrt(fmax(E * E - masses[i] * masses[i], 0.0));
        const double z = uniform_between(rng, -1.0, 1.0), phi = uniform_between(rng, 0.0, 2 * M_PI);
        const double across = p * sqrt(1.0 - z * z);
        k[i] = boost((four){E, {across * cos(phi), across * sin(phi), p * z}}, P, 1.0);
        weight *= M_PI * p / M * (i > 1 ? 2.0 * rest : 1.0);
        P.E -= k[i].E;
        for (int a = 0; a < 3; a++)
            P.p[a] -= k[i].p[a];
    }
    k[0] = P;
    return weight;
}

/* One species from one cell. */
typedef struct {
    const pz_cell *cell;
    pz_rest_cell rest;
    pz_species_constants species;
    double scale;
} source;

static double intensity(const source *s, four k) {
    const pz_cell *cell = s->cell;
    const four milne = boost(k, (four){cosh(cell->eta), {0.0, 0.0, sinh(cell->eta)}}, -1.0);
    const double flux = milne.E * cell->dsigma[0] + pz_dot3(milne.p, cell->dsigma + 1);
    const four own =
        boost(milne, (four){pz_cell_u_tau(cell), {cell->u[0], cell->u[1], cell->u[2]}}, -1.0);
    const pz_distribution *f = &s->rest.f;
    const pz_bath bath = pz_form_bath(f->form, f);
    const pz_terms terms = {true, 1.0F};
    const pz_vec3 p = pz_narrow_vector(1.0, own.p);
    const double E = pz_form_energy(f->form, f, terms, s->species, (float)own.E, p);
    const double boltzmann = exp(pz_bath_shifted(&bath, s->species).a -
                                 (E - s->species.mass) / pz_bath_shifted_T(&bath));
    const double f_bar = 1.0 / (1.0 + s->species.sign * boltzmann);
    return s->scale * fmax(flux, 0.0) * boltzmann * f_bar *
           pz_form_factor(f->form, f, terms, s->species, (float)own.E, p, (float)f_bar);
}

/* The integrator's spectrum at one momentum sets the scale. */
static source source_of(const pz_cell *cell, int32_t pdg, const pz_settings *settings) {
    pz_surface *surface = surface_of(cell);
    const pz_species *species = pz_gas_find(gas, pdg);
    source s = {.cell = cell, .species = pz_constants_of(gas, species), .scale = 1.0};
    pz_medium *medium;
    assert_ok(pz_medium_create(surface, gas, settings, &medium, &error));
    pz_medium_rest_cell(medium, cell, &s.rest);
    pz_medium_free(medium);

    pz_integrator *integrator;
    double y = 0.1, phi = 0.5, pT = 0.3, spectrum;
    assert_ok(pz_integrator_create(surface, gas, settings, pz_integral_options_of(settings),
                                   &integrator, &error));
    assert_ok(pz_spectrum_at(integrator, species, &(pz_momenta){{&y, 1}, {&phi, 1}, {&pT, 1}},
                             &spectrum, &error));
    const double mT = hypot(species->mass, pT);
    s.scale = spectrum /
              intensity(&s, (four){mT * cosh(y), {pT * cos(phi), pT * sin(phi), mT * sinh(y)}});
    assert_true(s.scale > 0.0 && isfinite(s.scale));
    pz_integrator_free(integrator);
    pz_surface_free(surface);
    return s;
}

enum { PROTON, NEUTRAL, POSITIVE, NEGATIVE, SPECIES };
static const int32_t CODES[SPECIES] = {2212, 111, 211, -211};
enum { HADRONS, SQUARED, NEUTRALS, IN_FIRST_CELL, PX2, PZ2, PX_PY, PROTON_PX, PROTON_E, FIGURES };

static void add_hadron(int32_t pdg, four k, double in_first_cell, double figures[FIGURES]) {
    figures[HADRONS]++;
    figures[SQUARED] = figures[HADRONS] * figures[HADRONS];
    figures[NEUTRALS] += pdg == 111;
    figures[IN_FIRST_CELL] += in_first_cell;
    figures[PX2] += k.p[0] * k.p[0];
    figures[PZ2] += k.p[2] * k.p[2];
    figures[PX_PY] += k.p[0] * k.p[1];
    figures[PROTON_PX] += pdg == 2212 ? k.p[0] : 0.0;
    figures[PROTON_E] += pdg == 2212 ? k.E : 0.0;
}

/* A state has one proton, some neutral pions and some pairs of charged ones. */
static void add_state(source sources[SPECIES][CELLS], four P, int neutrals, int pairs, pz_rng *rng,
                      tally *tallies) {
    const int count = 1 + neutrals + 2 * pairs;
    int species[MOST];
    double masses[MOST], figures[FIGURES] = {0.0};
    for (int i = 0; i < count; i++) {
        species[i] = i == 0 ? PROTON : i <= neutrals ? NEUTRAL : i % 2 ? POSITIVE : NEGATIVE;
        masses[i] = pz_gas_find(gas, CODES[species[i]])->mass;
    }
    four k[MOST];
    double weight = draw_phase_space(rng, P, masses, count, k) /
                    (gsl_sf_fact(neutrals) * gsl_sf_fact(pairs) * gsl_sf_fact(pairs));
    for (int i = 0; weight > 0.0 && i < count; i++) {
        const double first = intensity(&sources[species[i]][0], k[i]);
        const double both = first + intensity(&sources[species[i]][1], k[i]);
        weight *= both;
        add_hadron(CODES[species[i]], k[i], both > 0.0 ? first / both : 0.0, figures);
    }
    for (int j = 0; j < FIGURES; j++)
        add(&tallies[j], weight, figures[j]);
}

/* Gives the means of the figures, as tallies over independent batches. */
static void sum_states(source sources[SPECIES][CELLS], four P, tally *means) {
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 5}, PZ_STREAM_HADRONS, 0);
    for (int batch = 0; batch < 20; batch++) {
        tally tallies[FIGURES] = {{0}};
        for (int n = 0; n < sample_size(800); n++)
            for (int pairs = 0; 2 * pairs + 1 < MOST; pairs++)
                for (int neutrals = pairs == 0; 2 * pairs + neutrals + 1 < MOST - 1; neutrals++)
                    add_state(sources, P, neutrals, pairs, &rng, tallies);
        for (int j = 0; j < FIGURES; j++)
            add(&means[j], 1.0, mean_of(tallies[j]));
    }
}

static void expect_phase_space(const char *model) {
    /* Both cells are spacelike, and they differ in everything. */
    static const pz_cell cells[CELLS] = {{.tau = 1,
                                          .dsigma = {6.0, 9.0, 0.0, 2.0},
                                          .u = {0.4, 0.1, -0.1},
                                          .T = 0.16,
                                          .mu = {0.45, 0.0, 0.02},
                                          .Pi = -0.003,
                                          .pi = {0.008, 0.004, 0.0, -0.002},
                                          .V = {0.01}},
                                         {.tau = 1,
                                          .eta = 0.5,
                                          .dsigma = {8.0, -3.0, 11.0},
                                          .u = {-0.1, 0.3, 0.1},
                                          .T = 0.13,
                                          .mu = {0.55, 0.0, -0.01},
                                          .Pi = -0.001,
                                          .pi = {-0.003, 0.0, 0.002, 0.004},
                                          .V = {0.0, -0.005}}};
    pz_settings *settings =
        settings_with("conserve", "all", "species", "2212,111,211,-211", "net_b", "1", "net_s", "0",
                      "net_q", "1", "deltaf", model, "charges", "BSQ", "seed", "2", NULL);
    source sources[SPECIES][CELLS];
    for (int n = 0; n < SPECIES * CELLS; n++)
        sources[n / CELLS][n % CELLS] = source_of(&cells[n % CELLS], CODES[n / CELLS], settings);
    pz_surface *surface;
    assert_ok(pz_surface_create(cells, CELLS, settings, &surface, &error));
    pz_sampler *sampler = sampler_for(surface, gas, settings);
    const double *P = pz_sampler_patches(sampler)->momentum;

    tally exact[FIGURES] = {{0}}, sampled[FIGURES] = {{0}};
    sum_states(sources, (four){P[0], {P[1], P[2], P[3]}}, exact);
    for (int number = 0; number < sample_size(12000); number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        double figures[FIGURES] = {0.0};
        for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++)
            add_hadron(h->pdg, (four){h->E, {h->px, h->py, h->pz}}, h->cell == 0, figures);
        for (int j = 0; j < FIGURES; j++)
            add(&sampled[j], 1.0, figures[j]);
    }
    for (int j = 0; j < FIGURES; j++) {
        const double variance = variance_of(sampled[j]) / sampled[j].weight +
                                variance_of(exact[j]) / (exact[j].weight - 1.0);
        assert_near(mean_of(sampled[j]), mean_of(exact[j]), 5.0 * sqrt(variance));
    }
    pz_sampler_free(sampler);
    pz_surface_free(surface);
}

static void flowing_viscous_cells_meet_the_sum_over_phase_space(void **state) {
    (void)state;
    if (getenv("PARTICLIZE_LONG_TESTS")) {
        for (int i = 0; pz_model_name(i); i++)
            expect_phase_space(pz_model_name(i));
    } else {
        expect_phase_space("grad");
        expect_phase_space("ptm");
    }
}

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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pions_at_rest_meet_the_exact_values),
        cmocka_unit_test(a_massless_boltzmann_gas_has_its_closed_form),
        cmocka_unit_test(flowing_viscous_cells_meet_the_sum_over_phase_space),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
