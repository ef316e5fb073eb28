/* Decays against conservation laws and closed forms. */
#include "core/base/memory.h"
#include "core/decay/network.h"
#include "tests/support/tables.h"

#include <gsl/gsl_cdf.h>

enum { BINS = 20, TRIALS = 200000 };

/* Stable a, b and g, and a resonance r. Mothers 1002 to 1005 have that many daughters, 1006
 * cannot reach the pole of r, nor can 1013 and 1014 with three and four daughters, and 1008 has
 * three channels. */
static const char TOYS[] = "22 g 0 0 2 0 0 0 0 1 0 0\n"
                           "101 a 0.14 0 1 0 0 0 0 1 0 0\n"
                           "102 b 0.5 0 1 0 0 0 0 1 0 0\n"
                           "103 r 0.8 0.15 1 0 0 0 0 1 0 1\n103 2 1 101 101 0 0 0\n"
                           "1002 x 1.2 0.05 1 0 0 0 0 1 0 1\n1002 2 1 101 102 0 0 0\n"
                           "1003 x 1.2 0.05 1 0 0 0 0 1 0 1\n1003 3 1 101 102 22 0 0\n"
                           "1004 x 1.2 0.05 1 0 0 0 0 1 0 1\n1004 4 1 22 22 22 22 0\n"
                           "1005 x 1.2 0.05 1 0 0 0 0 1 0 1\n1005 5 1 22 22 22 22 22\n"
                           "1006 x 1.2 0.05 1 0 0 0 0 1 0 1\n1006 2 1 103 102 0 0 0\n"
                           "1013 x 1.2 0.05 1 0 0 0 0 1 0 1\n1013 3 1 103 102 22 0 0\n"
                           "1014 x 1.2 0.05 1 0 0 0 0 1 0 1\n1014 4 1 103 102 22 22 0\n"
                           "1008 x 1.2 0.05 1 0 0 0 0 1 0 3\n1008 2 0.5 102 102 0 0 0\n"
                           "1008 2 0.3 101 101 0 0 0\n1008 2 0.2 101 102 0 0 0\n";

static pz_rng stream(uint64_t seed) {
    return pz_rng_stream((pz_event_key){.seed = seed}, PZ_STREAM_DECAYS, 0);
}

/* Each distribution is mapped by its exact cumulative one onto a flat histogram. */
typedef struct {
    double counts[BINS * BINS];
    int bins;
} histogram;

static int bin_of(double share) {
    assert_true(share >= -1e-9 && share <= 1.0 + 1e-9);
    return (int)fmin(BINS - 1, fmax(0.0, BINS * share));
}

static void count(histogram *h, double share) {
    h->bins = BINS;
    h->counts[bin_of(share)]++;
}

static void count_pair(histogram *h, double first, double second) {
    h->bins = BINS * BINS;
    h->counts[BINS * bin_of(first) + bin_of(second)]++;
}

static bool is_flat(const histogram *h) {
    double total = 0.0, chi2 = 0.0;
    for (int i = 0; i < h->bins; i++)
        total += h->counts[i];
    for (int i = 0; i < h->bins; i++)
        chi2 += pow(h->counts[i] - total / h->bins, 2) / (total / h->bins);
    return gsl_cdf_chisq_Q(chi2, h->bins - 1) > 1e-5;
}

/* The cumulative distribution of a density, by the midpoint rule. */
enum { STEPS = 4000 };
typedef struct {
    double low, high, sums[STEPS + 1];
} cumulative;

static void integrate(cumulative *c, double (*density)(double), double low, double high) {
    *c = (cumulative){.low = low, .high = high};
    for (int i = 0; i < STEPS; i++)
        c->sums[i + 1] = c->sums[i] + density(low + (high - low) * (i + 0.5) / STEPS);
}

static double share_below(const cumulative *c, double x) {
    const double place = STEPS * (x - c->low) / (c->high - c->low);
    const int i = (int)fmin(STEPS - 1, fmax(0.0, place));
    return (c->sums[i] + (place - i) * (c->sums[i + 1] - c->sums[i])) / c->sums[STEPS];
}

static const pz_hadron *find(const pz_event *event, int32_t pdg) {
    for (size_t i = 0; i < event->count; i++)
        if (event->hadrons[i].pdg == pdg)
            return &event->hadrons[i];
    fail_here("no %d among the products", pdg);
}

static double dot(const pz_hadron *a, const pz_hadron *b) {
    return a->E * b->E - a->px * b->px - a->py * b->py - a->pz * b->pz;
}

static double pair_mass_squared(const pz_hadron *a, const pz_hadron *b) {
    return dot(a, a) + dot(b, b) + 2.0 * dot(a, b);
}

static double rest_momentum(double M, double m1, double m2) {
    return sqrt(pow((M * M + m1 * m1 - m2 * m2) / (2.0 * M), 2) - m1 * m1);
}

static void count_direction(histogram *h, double px, double py, double pz) {
    count_pair(h, 0.5 + 0.5 * pz / sqrt(px * px + py * py + pz * pz),
               0.5 + atan2(py, px) / (2.0 * M_PI));
}

typedef struct {
    pz_gas *gas;
    pz_decayer *decayer;
    pz_rng rng;
} toys;

static toys toys_with(pz_decay_rules rules) {
    pz_gas *gas = text_gas(TOYS);
    return (toys){gas, decayer_for(gas, rules), stream(7)};
}

static void toys_free(toys *t) {
    pz_decayer_free(t->decayer);
    pz_gas_free(t->gas);
}

static void two_body_decays_are_isotropic(void **state) {
    (void)state;
    toys t = toys_with((pz_decay_rules){0});
    const pz_hadron mother = hadron_of(t.gas, 1002, 1.1, 0.0, 2.0, 0.0);
    const double gamma = mother.E / 1.1, v = 2.0 / mother.E;
    histogram directions = {0}, planted = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        const pz_hadron *a = find(decay_one(t.decayer, &mother, &t.rng), 101);
        const double py = gamma * (a->py - v * a->E);
        assert_near(sqrt(a->px * a->px + py * py + a->pz * a->pz), rest_momentum(1.1, 0.14, 0.5),
                    1e-13);
        count_direction(&directions, a->px, py, a->pz);
        count_direction(&planted, a->px, gamma * (a->py - 0.99 * v * a->E), a->pz);
    }
    assert_true(is_flat(&directions));
    assert_false(is_flat(&planted));
    toys_free(&t);
}

/* The limits of m^2(b g) at a given m^2(a b), from the Review's "Kinematics". */
static void dalitz_limits(double ab, double *low, double *high) {
    const double E_b = (ab - 0.14 * 0.14 + 0.25) / (2.0 * sqrt(ab)),
                 E_g = (1.44 - ab) / (2.0 * sqrt(ab));
    *low = pow(E_b + E_g, 2) - pow(sqrt(E_b * E_b - 0.25) + E_g, 2);
    *high = pow(E_b + E_g, 2) - pow(sqrt(E_b * E_b - 0.25) - E_g, 2);
}

static double dalitz_height(double ab) {
    double low, high;
    dalitz_limits(ab, &low, &high);
    return high - low;
}

static double tilted_dalitz_height(double ab) {
    return dalitz_height(ab) * pow(ab, 0.2);
}

static void dalitz_plot_is_flat(void **state) {
    (void)state;
    toys t = toys_with((pz_decay_rules){0});
    static cumulative exact, tilted;
    integrate(&exact, dalitz_height, 0.64 * 0.64, 1.44);
    integrate(&tilted, tilted_dalitz_height, 0.64 * 0.64, 1.44);
    histogram plot = {0}, planted = {0}, directions = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        const pz_hadron mother = hadron_of(t.gas, 1003, 0.0, trial % 2, 0.0, -3.0 * (trial % 2));
        const pz_event *event = decay_one(t.decayer, &mother, &t.rng);
        const pz_hadron *a = find(event, 101), *b = find(event, 102), *g = find(event, 22);
        const double ab = pair_mass_squared(a, b);
        double low, high;
        dalitz_limits(ab, &low, &high);
        const double across = (pair_mass_squared(b, g) - low) / (high - low);
        count_pair(&plot, share_below(&exact, ab), across);
        count_pair(&planted, share_below(&tilted, ab), across);
        if (trial % 2 == 0)
            count_direction(&directions, a->px, a->py, a->pz);
    }
    assert_true(is_flat(&plot) && is_flat(&directions));
    assert_false(is_flat(&planted));
    toys_free(&t);
}

/* Among n massless daughters, x = 2E/M has the density x (1 - x)^(n - 3). */
static void many_body_energies_follow_phase_space(void **state) {
    (void)state;
    toys t = toys_with((pz_decay_rules){0});
    for (int n = 4; n <= 5; n++) {
        const pz_hadron mother = hadron_of(t.gas, 1000 + n, 0.0, 0.5, -1.0, 0.2);
        histogram energies[5] = {0}, planted = {0};
        for (int trial = 0; trial < TRIALS / 4; trial++) {
            const pz_event *event = decay_one(t.decayer, &mother, &t.rng);
            assert_int_equal(event->count, n);
            for (int k = 0; k < n; k++)
                count(&energies[k],
                      gsl_cdf_beta_P(2.0 * dot(&mother, &event->hadrons[k]) / 1.44, 2, n - 2));
            count(&planted, gsl_cdf_beta_P(2.0 * dot(&mother, event->hadrons) / 1.44, 2, n - 1.8));
        }
        for (int k = 0; k < n; k++)
            assert_true(is_flat(&energies[k]));
        assert_false(is_flat(&planted));
    }
    toys_free(&t);
}

static double breit_wigner(double m) {
    return 1.0 / (pow(m - 0.8, 2) + pow(0.15 / 2, 2));
}

static double below_the_pole(double m) {
    return breit_wigner(m) * rest_momentum(1.2, m, 0.5);
}

static double above_the_pole(double m) {
    return breit_wigner(m) * rest_momentum(1.6, m, 0.5);
}

static void daughter_masses_follow_line_shape_and_phase_space(void **state) {
    (void)state;
    for (int widths = 0; widths < 2; widths++) {
        toys t = toys_with((pz_decay_rules){.keep = CODES(103), .widths = widths});
        const pz_hadron light = hadron_of(t.gas, 1006, 1.2, 1.0, 0.0, 0.0);
        const pz_hadron heavy = hadron_of(t.gas, 1006, 1.6, 1.0, 0.0, 0.0);
        static cumulative below, above, unweighted;
        integrate(&below, below_the_pole, 0.281, 0.7);
        integrate(&unweighted, breit_wigner, 0.281, 0.7);
        integrate(&above, above_the_pole, 0.281, 1.1);
        histogram closed = {0}, open = {0}, planted = {0};
        for (int trial = 0; trial < TRIALS / 2; trial++) {
            const double mass = find(decay_one(t.decayer, &light, &t.rng), 103)->mass;
            count(&closed, share_below(&below, mass));
            count(&planted, share_below(&unweighted, mass));
            count(&open,
                  share_below(&above, find(decay_one(t.decayer, &heavy, &t.rng), 103)->mass));
        }
        assert_true(is_flat(&closed));
        assert_false(is_flat(&planted));
        assert_true(widths ? is_flat(&open)
                           : open.counts[bin_of(share_below(&above, 0.8))] == TRIALS / 2.0);
        toys_free(&t);
    }
}

/* Near threshold the phase space of n bodies grows as Q^((3n - 5)/2), with Q the energy released.
 */
static double among_three(double m) {
    return breit_wigner(m) * pow(0.7 - m, 2.0);
}

static double among_four(double m) {
    return breit_wigner(m) * pow(0.7 - m, 3.5);
}

static void masses_among_many_daughters_follow_the_energy_released(void **state) {
    (void)state;
    toys t = toys_with((pz_decay_rules){.keep = CODES(103)});
    for (int daughters = 3; daughters <= 4; daughters++) {
        const pz_hadron mother = hadron_of(t.gas, 1010 + daughters, 1.2, 1.0, 0.0, 0.0);
        static cumulative exact;
        integrate(&exact, daughters == 3 ? among_three : among_four, 0.281, 0.7);
        histogram masses = {0};
        for (int trial = 0; trial < TRIALS / 4; trial++)
            count(&masses,
                  share_below(&exact, find(decay_one(t.decayer, &mother, &t.rng), 103)->mass));
        assert_true(is_flat(&masses));
    }
    toys_free(&t);
}

static void closed_channels_leave_their_share_to_the_others(void **state) {
    (void)state;
    toys t = toys_with((pz_decay_rules){0});
    static const double cases[][2] = {{1.2, 0.3}, {0.9, 0.6}, {0.6, 1.0}}; /* mass, share of a a */
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        const pz_hadron mother = hadron_of(t.gas, 1008, cases[i][0], 0.0, 0.0, 0.0);
        double pairs = 0.0;
        for (int trial = 0; trial < TRIALS / 4; trial++) {
            const pz_hadron *products = decay_one(t.decayer, &mother, &t.rng)->hadrons;
            pairs += products[0].pdg == 101 && products[1].pdg == 101;
        }
        const double p = cases[i][1], n = TRIALS / 4.0;
        assert_near(pairs, n * p, 4.5 * sqrt(n * p * (1.0 - p)));
    }
    const pz_hadron too_light = hadron_of(t.gas, 1008, 0.27, 0.1, 0.0, 0.0);
    const pz_event *event = decay_one(t.decayer, &too_light, &t.rng);
    assert_int_equal(event->count, 1);
    assert_memory_equal(event->hadrons, &too_light, sizeof too_light);
    toys_free(&t);
}

static void vertices_follow_the_lifetime(void **state) {
    (void)state;
    toys t = toys_with((pz_decay_rules){0});
    pz_hadron mother = hadron_of(t.gas, 1002, 0.0, 1.0, -2.0, 3.0);
    mother.t = 10.0;
    mother.x = 4.0;
    const double dilated = 0.1973269804 / 0.05 * mother.E / 1.2;
    histogram times = {0}, planted = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        const pz_hadron *d = decay_one(t.decayer, &mother, &t.rng)->hadrons;
        const double flight = d->t - 10.0;
        assert_near(d->x, 4.0 + flight / mother.E, 1e-11);
        assert_near(d->y, -2.0 * flight / mother.E, 1e-11);
        assert_near(d->z, 3.0 * flight / mother.E, 1e-11);
        assert_memory_equal(&d[0], &d[1], 4 * sizeof(double));
        count(&times, exp(-flight / dilated));
        count(&planted, exp(-flight / (1.03 * dilated)));
    }
    assert_true(is_flat(&times));
    assert_false(is_flat(&planted));
    toys_free(&t);
}

static void check_conservation(const pz_gas *gas, const pz_hadron *mother, const pz_event *event,
                               bool strong) {
    double left[4] = {mother->E, mother->px, mother->py, mother->pz};
    int charges[3] = {0};
    for (const pz_hadron *h = event->hadrons; h < event->hadrons + event->count; h++) {
        const pz_species *species = pz_particles_find(gas->table, h->pdg);
        const pz_species *in_gas = pz_gas_species(gas, h->species);
        assert_true(in_gas ? in_gas->pdg == h->pdg : !pz_gas_find(gas, h->pdg));
        assert_true(h->charge == species->charge && h->cell == mother->cell && h->t >= mother->t);
        assert_true(species->width < PZ_STABLE_WIDTH && h->mass == species->mass);
        assert_near(dot(h, h), h->mass * h->mass, 2e-15 * h->E * h->E);
        const double momentum[4] = {h->E, h->px, h->py, h->pz};
        for (int mu = 0; mu < 4; mu++)
            left[mu] -= momentum[mu];
        for (int a = 0; a < 3; a++)
            charges[a] += pz_species_charge(species, a);
    }
    for (int mu = 0; mu < 4; mu++)
        assert_near(left[mu], 0.0, 1e-14 * mother->E);
    assert_near(event->energy, mother->E, 1e-14 * mother->E);
    for (int a = 0; a < 3; a++)
        if (a != 1 || strong)
            assert_int_equal(charges[a], pz_species_charge(&gas->species[mother->species], a));
}

/* Every species: at its pole, its lowest and random masses, and at rapidities up to 8. */
static void check_all_chains(const char *hadrons) {
    pz_gas *gas = table_gas(hadrons);
    double lowest[1000];
    assert_ok(pz_gas_lowest_masses(gas, &table_listener, lowest, &error));
    pz_rng rng = stream(11);
    for (int kind = 0; kind < 3; kind++) {
        pz_decayer *decayer =
            decayer_for(gas, (pz_decay_rules){.widths = kind == 1, .force = {.all = kind == 2}});
        for (size_t i = 0; i < gas->count; i++)
            for (int trial = 0; trial < 40; trial++) {
                const pz_species *s = &gas->species[i];
                const double random =
                    lowest[i] + 2.0 * (s->mass - lowest[i]) * pz_rng_uniform(&rng);
                const double mass = trial < 10 ? s->mass : trial < 15 ? lowest[i] : random;
                pz_hadron mother =
                    hadron_of(gas, s->pdg, mass, trial % 3, 0.3, sinh(8.0 * pz_rng_uniform(&rng)));
                mother.cell = trial;
                check_conservation(gas, &mother, decay_one(decayer, &mother, &rng), kind != 2);
            }
        pz_decayer_free(decayer);
    }
    pz_gas_free(gas);
}

static void builtin_chains_conserve_everything(void **state) {
    (void)state;
    check_all_chains("builtin");
}

static void other_tables_chains_conserve_everything(void **state) {
    (void)state;
    check_all_chains(SHARED_DATA("hadrons/smash-3.3/particles.txt"));
    check_all_chains(SHARED_DATA("hadrons/pdg_smash.dat"));
    check_all_chains(SHARED_DATA("hadrons/iss-pdg-SMASH.dat"));
    check_all_chains(SHARED_DATA("hadrons/pdg-urqmd_v3.3+.dat"));
}

/* The mean number of `target` that a particle leaves, straight from the table's channels. NaN if
 * a channel on the way is closed at the pole masses, since the ratios then depend on drawn masses.
 */
static double folded_yield(const pz_particle_table *table, int32_t pdg, int32_t target) {
    const pz_species *mother = pz_particles_find(table, pdg);
    if (mother->width < PZ_STABLE_WIDTH)
        return pdg == target;
    double sum = 0.0, yield = 0.0;
    for (const pz_channel *c = table->channels; c < table->channels + table->channel_count; c++) {
        if (c->mother != pdg)
            continue;
        double released = mother->mass;
        for (int k = 0; k < pz_daughter_count(c); k++) {
            released -= pz_particles_find(table, c->daughters[k])->mass;
            yield += c->ratio * folded_yield(table, c->daughters[k], target);
        }
        sum += released > 0.0 ? c->ratio : NAN;
    }
    return yield / sum;
}

static void final_yields_are_the_folded_primary_ones(void **state) {
    (void)state;
    static const int32_t targets[] = {211, 111, -321, 311, 221, 2212, -2112, 3122, 3222};
    enum { EVENTS = 8000, TARGETS = PZ_LENGTH(targets) };
    pz_gas *gas = table_gas("builtin");
    pz_hadron primaries[1000];
    size_t count = 0;
    double expected[TARGETS] = {0}, sums[TARGETS] = {0}, squares[TARGETS] = {0};
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++) {
        if (isnan(folded_yield(gas->table, s->pdg, 211)))
            continue;
        primaries[count++] = hadron_of(gas, s->pdg, 0.0, 0.5, 0.0, 1.0);
        for (int k = 0; k < TARGETS; k++)
            expected[k] += folded_yield(gas->table, s->pdg, targets[k]);
    }
    assert_in_range(count, 200, 1000);

    pz_decayer *decayer = decayer_for(gas, (pz_decay_rules){0});
    pz_event event = {0};
    pz_rng rng = stream(5);
    for (int e = 0; e < EVENTS; e++) {
        event.count = 0;
        assert_ok(pz_decay(decayer, primaries, count, &rng, &event, &error));
        for (int k = 0; k < TARGETS; k++) {
            double n = 0.0;
            for (size_t i = 0; i < event.count; i++)
                n += event.hadrons[i].pdg == targets[k];
            sums[k] += n / EVENTS;
            squares[k] += n * n / EVENTS;
        }
    }
    for (int k = 0; k < TARGETS; k++) {
        const double tolerance = 4.5 * sqrt((squares[k] - sums[k] * sums[k]) / EVENTS);
        assert_near(sums[k], expected[k], tolerance);
        assert_true(tolerance < 0.02 * expected[k]); /* or it could not tell a wrong ratio */
    }
    free(event.hadrons);
    pz_decayer_free(decayer);
    pz_gas_free(gas);
}

/* Also: an event is appended to, and the decayer outlives its gas. */
static void threads_share_a_decayer(void **state) {
    (void)state;
    enum { THREADS = 4, COUNT = 3000 };
    pz_gas *gas = table_gas("builtin");
    static pz_hadron primaries[COUNT];
    double energy = 0.0;
    for (int i = 0; i < COUNT; i++) {
        primaries[i] = hadron_of(gas, gas->species[i % gas->count].pdg, 0.0, 0.001 * i, 0.0, 0.0);
        energy += primaries[i].E;
    }
    pz_decayer *decayer = decayer_for(gas, (pz_decay_rules){0});
    pz_gas_free(gas);
    pz_event events[THREADS] = {0};
#pragma omp parallel for num_threads(THREADS)
    for (int i = 0; i < THREADS; i++) {
        pz_rng rng = stream(9);
        pz_decay(decayer, primaries, COUNT / 3, &rng, &events[i], NULL);
        pz_decay(decayer, primaries + COUNT / 3, COUNT - COUNT / 3, &rng, &events[i], NULL);
    }
    assert_relative(events[0].energy, energy, 1e-12);
    for (int i = THREADS - 1; i >= 0; i--) {
        assert_int_equal(events[i].count, events[0].count);
        assert_memory_equal(events[i].hadrons, events[0].hadrons,
                            events[0].count * sizeof(pz_hadron));
        free(events[i].hadrons);
    }
    pz_decayer_free(decayer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(two_body_decays_are_isotropic),
        workdir_test(dalitz_plot_is_flat),
        workdir_test(many_body_energies_follow_phase_space),
        workdir_test(daughter_masses_follow_line_shape_and_phase_space),
        workdir_test(masses_among_many_daughters_follow_the_energy_released),
        workdir_test(closed_channels_leave_their_share_to_the_others),
        workdir_test(vertices_follow_the_lifetime),
        cmocka_unit_test(builtin_chains_conserve_everything),
        cmocka_unit_test(other_tables_chains_conserve_everything),
        cmocka_unit_test(final_yields_are_the_folded_primary_ones),
        cmocka_unit_test(threads_share_a_decayer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
