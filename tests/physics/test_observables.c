/* The observables against their definitions, and their errors against their scatter. */
#include "config/text/bytes.h"
#include "module/analysis/analysis_file.h"
#include "module/analysis/combine.h"
#include "tests/support/sampling.h"

#include <complex.h>

enum { NARROW, WIDE, SELECTIONS, ALL = SELECTIONS * PZ_CLASS_OBSERVABLES, MOST = 200 };

static const char *const ANALYSIS =
    "<analysis>"
    "<selection name='narrow' particles='p,pbar' net='baryon' y='-1:1' reference='wide'/>"
    "<selection name='wide' particles='charged' pt='0.3:9' eta='-2:1'/>"
    "</analysis>";

/* What the hadrons of one surface have in common. */
typedef struct {
    double mean, pT; /* hadrons in an event, and their scale of pT in GeV */
    double r, angle; /* v_n is r^n about this angle */
} toy;

static toy random_toy(pz_rng *rng, double mean) {
    return (toy){mean * uniform_between(rng, 0.7, 1.3), uniform_between(rng, 0.5, 1.0),
                 uniform_between(rng, 0.75, 0.85), uniform_between(rng, -0.3, 0.3)};
}

/* The angles follow the wrapped Cauchy distribution. */
static pz_event draw_event(toy t, pz_rng *rng, pz_hadron *hadrons) {
    static const pz_hadron kinds[] = {{.pdg = 2212, .charge = 1, .mass = 0.938},
                                      {.pdg = 2212, .charge = 1, .mass = 0.938},
                                      {.pdg = -2212, .charge = -1, .mass = 0.938},
                                      {.pdg = 211, .charge = 1, .mass = 0.14},
                                      {.pdg = 11, .charge = -1, .mass = 0.0005}};
    const size_t count = pz_rng_poisson(rng, t.mean);
    assert_true(count <= MOST);
    for (pz_hadron *h = hadrons; h < hadrons + count; h++) {
        *h = kinds[pz_rng_word(rng) % 5];
        const double pT = t.pT * uniform_between(rng, 0.1, 2.0),
                     y = uniform_between(rng, -1.2, 1.2);
        const double phi = t.angle - log(t.r) * tan(M_PI * uniform_between(rng, -0.5, 0.5));
        h->px = pT * cos(phi), h->py = pT * sin(phi);
        h->pz = sqrt(pT * pT + h->mass * h->mass) * sinh(y);
        h->E = sqrt(pT * pT + h->mass * h->mass + h->pz * h->pz);
    }
    return (pz_event){.count = count, .hadrons = hadrons};
}

static pz_analysis *analysis_of(const char *text) {
    pz_analysis *analysis;
    assert_ok(pz_analysis_parse("test", text, &analysis, &error));
    return analysis;
}

static pz_combination *combined(const pz_rows *rows, const pz_settings *settings) {
    pz_combination *combination;
    assert_ok(
        pz_combine_sources(&(pz_row_source){"rows", rows}, 1, settings, &combination, &error));
    return combination;
}

static double pT_of(const pz_hadron *h) {
    return hypot(h->px, h->py);
}

static bool is_in(int selection, const pz_hadron *h) {
    const double y = atanh(h->pz / h->E), eta = asinh(h->pz / pT_of(h));
    return selection == NARROW ? abs(h->pdg) == 2212 && fabs(y) < 1.0
                               : h->pdg != 11 && pT_of(h) >= 0.3 && eta >= -2.0 && eta < 1.0;
}

static double complex phase(const pz_hadron *h, int n) {
    return cexp(I * n * atan2(h->py, h->px));
}

enum { ROWS = 3, EVENTS = 6 };

typedef struct {
    pz_hadron hadrons[MOST + MOST];
    size_t count, ends[EVENTS];
} surface;

/* The mean of f(a, b) over pairs of distinct particles of one surface, from two selections. */
static double over_pairs(const surface *surfaces, int first, int second, int n, double mean_pT) {
    double sum = 0.0, pairs = 0.0;
    for (const surface *s = surfaces; s < surfaces + ROWS; s++)
        for (const pz_hadron *a = s->hadrons; a < s->hadrons + s->count; a++)
            for (const pz_hadron *b = s->hadrons; b < s->hadrons + s->count; b++)
                if (a != b && is_in(first, a) && is_in(second, b)) {
                    sum += n > 0 ? creal(phase(a, n) / phase(b, n))
                                 : (pT_of(a) - mean_pT) * (pT_of(b) - mean_pT);
                    pairs += 1.0;
                }
    return sum / pairs;
}

static double over_quadruples(const surface *surfaces, int selection, int n) {
    double sum = 0.0, quadruples = 0.0;
    for (const surface *s = surfaces; s < surfaces + ROWS; s++) {
        double complex z[MOST + MOST];
        int M = 0;
        for (size_t i = 0; i < s->count; i++)
            if (is_in(selection, &s->hadrons[i]))
                z[M++] = phase(&s->hadrons[i], n);
        for (int a = 0; a < M; a++)
            for (int b = 0; b < a; b++)
                for (int c = 0; c < M; c++)
                    for (int d = 0; d < c; d++)
                        if (c != a && c != b && d != a && d != b) {
                            sum += creal(z[a] * z[b] * conj(z[c] * z[d]));
                            quadruples += 1.0;
                        }
    }
    return sum / quadruples;
}

/* The unbiased estimate of a cumulant replaces each product of moments by a mean over distinct
 * events. */
static void add_cumulants(const double n[EVENTS], double cumulants[4]) {
    const double weight = 1.0 / (ROWS * EVENTS * (EVENTS - 1) * (EVENTS - 2) * (EVENTS - 3));
    for (int k = 0; k < EVENTS * EVENTS * EVENTS * EVENTS; k++) {
        const int i = k % EVENTS, j = k / EVENTS % EVENTS, l = k / EVENTS / EVENTS % EVENTS,
                  m = k / EVENTS / EVENTS / EVENTS;
        if (i == j || i == l || i == m || j == l || j == m || l == m)
            continue;
        const double a = n[i], b = n[j], c = n[l], d = n[m];
        cumulants[0] += weight * a;
        cumulants[1] += weight * a * (a - b);
        cumulants[2] += weight * a * (a * a - 3 * a * b + 2 * b * c);
        cumulants[3] +=
            weight * a *
            (a * a * a - 4 * a * a * b - 3 * a * b * b + 12 * a * b * c - 6 * b * c * d);
    }
}

static pz_class_values by_definition(const surface *surfaces, int selection) {
    pz_class_values v = {0};
    double M = 0.0;
    for (const surface *s = surfaces; s < surfaces + ROWS; s++) {
        double n[EVENTS] = {0};
        for (size_t i = 0, event = 0; i < s->count; i++) {
            const pz_hadron *h = &s->hadrons[i];
            while (i == s->ends[event])
                event++;
            if (!is_in(selection, h))
                continue;
            n[event] += selection == NARROW ? h->charge : 1;
            M += 1.0;
            v.mean_pT += pT_of(h);
            v.ET_density += h->E * sin(atan2(pT_of(h), h->pz));
            for (int k = 0; k < PZ_FLOW_HARMONICS; k++)
                v.v[k] += creal(phase(h, k + 1));
        }
        add_cumulants(n, v.C);
    }
    const double width = selection == NARROW ? 2.0 : 3.0;
    v.density = M / (ROWS * EVENTS * width);
    v.ET_density /= ROWS * EVENTS * width;
    v.mean_pT /= M;
    v.pT_fluct = sqrt(over_pairs(surfaces, selection, selection, 0, v.mean_pT)) / v.mean_pT;
    for (int n = 1; n <= PZ_FLOW_HARMONICS; n++)
        v.v[n - 1] /= M;
    for (int n = 2; n <= PZ_FLOW_HARMONICS; n++)
        v.v_2[n - 2] = over_pairs(surfaces, selection, WIDE, n, 0.0) /
                       sqrt(over_pairs(surfaces, WIDE, WIDE, n, 0.0));
    for (int n = 2; n <= 4; n++)
        v.v_4[n - 2] = pow(2.0 * pow(over_pairs(surfaces, selection, selection, n, 0.0), 2) -
                               over_quadruples(surfaces, selection, n),
                           0.25);
    return v;
}

static void add_row(const surface *s, const pz_settings *settings, pz_rows *rows) {
    pz_measurement *measurement;
    assert_ok(pz_measurement_create(rows->analysis, &measurement, &error));
    for (size_t e = 0, first = 0; e < EVENTS; first = s->ends[e++])
        pz_measurement_add(measurement, &(pz_event){.count = s->ends[e] - first,
                                                    .hadrons = (pz_hadron *)s->hadrons + first});
    assert_ok(pz_rows_add(rows, "toy", settings, measurement, &error));
    pz_measurement_free(measurement);
}

static void observables_equal_nested_loops(void **state) {
    (void)state;
    static surface surfaces[ROWS];
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 1}, PZ_STREAM_HADRONS, 0);
    for (int r = 0; r < ROWS; r++) {
        surface *s = &surfaces[r];
        const toy t = {6.0 + 2 * r, 0.5 + 0.3 * r, 0.9, 0.2 * r};
        for (int e = 0; e < EVENTS; e++)
            s->ends[e] = s->count += draw_event(t, &rng, s->hadrons + s->count).count;
    }
    const pz_class_values expected[] = {by_definition(surfaces, NARROW),
                                        by_definition(surfaces, WIDE)};
    pz_analysis *analysis = analysis_of(ANALYSIS);
    pz_settings *settings = settings_with("threads", "1", NULL);
    for (int isa = 0; use_instruction_set(isa); isa++) {
        pz_rows *rows;
        assert_ok(pz_rows_create(analysis, settings, NULL, &rows, &error));
        for (int r = 0; r < ROWS; r++)
            add_row(&surfaces[r], settings, rows);
        pz_combination *combination = combined(rows, settings);
        const pz_centrality_class *c = pz_combination_class(combination, 0);
        for (size_t j = 0; j < ALL; j++) {
            assert_near(c->values[j], ((const double *)expected)[j], 1e-10);
            assert_true(isnan(c->errors[j])); /* There are under five rows. */
        }
        pz_combination_free(combination);
        pz_rows_free(rows);
    }
    pz_settings_free(settings);
    pz_analysis_free(analysis);
}

typedef struct {
    double trials, sum[ALL], squares[ALL], variance[ALL];
    double product, covariance; /* of the two densities */
} scatter;

static void add_trial(pz_combination *combination, scatter *s) {
    const pz_centrality_class *c = pz_combination_class(combination, 0);
    static double matrix[ALL][ALL];
    assert_ok(pz_combination_covariance(combination, 0, &matrix[0][0], &error));
    s->trials += 1.0;
    for (size_t j = 0; j < ALL; j++) {
        s->sum[j] += c->values[j];
        s->squares[j] += c->values[j] * c->values[j];
        s->variance[j] += c->errors[j] * c->errors[j];
        if (!isnan(c->values[j]))
            assert_relative(matrix[j][j], c->errors[j] * c->errors[j], 1e-12);
    }
    s->product += c->values[0] * c->values[PZ_CLASS_OBSERVABLES];
    s->covariance += matrix[0][PZ_CLASS_OBSERVABLES];
    pz_combination_free(combination);
}

/* A standard deviation from T trials is known to 1/sqrt(2T) of itself, and the covariance of
 * strongly correlated numbers to sqrt(2/T). */
static void assert_errors_match(const scatter *s, bool has_pT_fluct) {
    const double T = s->trials;
    for (size_t j = 0; j < ALL; j++) {
        const char *name = pz_class_observable_name(j % PZ_CLASS_OBSERVABLES);
        const double seen = sqrt((s->squares[j] - s->sum[j] * s->sum[j] / T) / (T - 1.0));
        const double ratio = seen / sqrt(s->variance[j] / T);
        if ((has_pT_fluct || strcmp(name, "pT_fluct") != 0) &&
            !(fabs(ratio - 1.0) < 4.0 / sqrt(2.0 * T)))
            fail_here("%s of selection %zu scatters by %g times its error", name,
                      j / PZ_CLASS_OBSERVABLES, ratio);
    }
    const double seen = (s->product - s->sum[0] * s->sum[PZ_CLASS_OBSERVABLES] / T) / (T - 1.0);
    assert_relative(seen, s->covariance / T, 4.0 * sqrt(2.0 / T));
}

static pz_measurement *measured(const pz_analysis *analysis, toy t, int events, pz_rng *rng) {
    pz_measurement *measurement;
    assert_ok(pz_measurement_create(analysis, &measurement, &error));
    pz_hadron hadrons[MOST];
    for (int e = 0; e < events; e++) {
        const pz_event event = draw_event(t, rng, hadrons);
        pz_measurement_add(measurement, &event);
    }
    return measurement;
}

/* One surface has no fluctuation of its mean pT, so pT_fluct is the root of noise. With 100 events
 * the blocks differ in size. */
static void errors_of_a_surface_match_the_scatter(void **state) {
    (void)state;
    pz_analysis *analysis = analysis_of(ANALYSIS);
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 2}, PZ_STREAM_HADRONS, 0);
    scatter s = {0};
    while (s.trials < fmax(100, sample_size(300))) {
        pz_measurement *measurement = measured(analysis, (toy){20, 1.0, 0.8, 0.1}, 100, &rng);
        pz_combination *combination;
        assert_ok(pz_measurement_observe(measurement, &combination, &error));
        add_trial(combination, &s);
        pz_measurement_free(measurement);
    }
    assert_errors_match(&s, false);
    pz_analysis_free(analysis);
}

static void errors_of_a_class_match_the_scatter(void **state) {
    (void)state;
    pz_analysis *analysis = analysis_of(ANALYSIS);
    pz_settings *settings = settings_with("threads", "1", NULL);
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 3}, PZ_STREAM_HADRONS, 0);
    scatter s = {0};
    while (s.trials < fmax(50, sample_size(150))) {
        pz_rows *rows;
        assert_ok(pz_rows_create(analysis, settings, NULL, &rows, &error));
        while (rows->count < 30) {
            pz_measurement *measurement = measured(analysis, random_toy(&rng, 20), 10, &rng);
            assert_ok(pz_rows_add(rows, "toy", settings, measurement, &error));
            pz_measurement_free(measurement);
        }
        add_trial(combined(rows, settings), &s);
        pz_rows_free(rows);
    }
    assert_errors_match(&s, true);
    pz_settings_free(settings);
    pz_analysis_free(analysis);
}

/* Rows k = 0 ... K - 1 with N = k. A class is then a run of whole numbers, whose mean and variance
 * are known. Its rows are so many that the bootstrap draws them in groups. */
static void large_classes_have_the_error_of_a_mean(void **state) {
    (void)state;
    enum { K = 8000 };
    pz_analysis *analysis =
        analysis_of("<analysis><selection name='charged' particles='all'/></analysis>");
    pz_settings *settings =
        settings_with("centrality", "10,25,40", "centrality_range", "10:70", NULL);
    pz_rows *rows;
    assert_ok(pz_rows_create(analysis, settings, NULL, &rows, &error));
    for (int k = 0; k < K; k++)
        assert_ok(pz_rows_append(rows, &(pz_row_label){"row", "ptm", .events = 2},
                                 &(pz_selection_sums){.N = 2 * (k * 77 % K)}, &error));
    pz_combination *combination = combined(rows, settings);
    for (int i = 0; i < 2; i++) {
        const pz_centrality_class *c = pz_combination_class(combination, i);
        const double size = K / 4.0;
        assert_int_equal(c->rows, size);
        assert_near(c->values[0], K - (i + 0.5) * size - 0.5, 1e-9);
        /* The 500 groups and the 500 samples each leave 1/sqrt(1000) of the error unknown. */
        assert_relative(c->errors[0], sqrt(size / 12.0), 4.0 * sqrt(2.0 / 1000.0));
    }
    assert_null(pz_combination_class(combination, 2));
    pz_combination_free(combination);
    pz_rows_free(rows);
    pz_settings_free(settings);
    pz_analysis_free(analysis);
}

/* Row k has k particles an event, each with pT = k. The smaller rows have so many more events that
 * their N is the larger, which must change neither their class nor their weight. */
static void rows_count_alike_whatever_their_events(void **state) {
    (void)state;
    enum { SEEDS = 40 };
    pz_analysis *analysis =
        analysis_of("<analysis><selection name='charged' particles='all'/></analysis>");
    pz_settings *settings = settings_with("centrality", "0,50", NULL);
    pz_rows *rows;
    assert_ok(pz_rows_create(analysis, settings, NULL, &rows, &error));
    for (int k = 1; k <= 10; k++) {
        const int events = 4096 >> k;
        assert_ok(pz_rows_append(rows, &(pz_row_label){"row", "ptm", .events = events},
                                 &(pz_selection_sums){.N = k * events, .sum_pT = k * k * events},
                                 &error));
    }
    double variance = 0.0;
    for (settings->seed.given = true; settings->seed.value < SEEDS; settings->seed.value++) {
        pz_combination *combination = combined(rows, settings);
        const pz_centrality_class *c = pz_combination_class(combination, 0);
        const pz_class_values *values = (const pz_class_values *)c->values;
        assert_near(values->density, 8.0, 1e-12);
        assert_near(values->mean_pT, (36.0 + 49.0 + 64.0 + 81.0 + 100.0) / 40.0, 1e-12);
        variance += c->errors[0] * c->errors[0] / SEEDS;
        pz_combination_free(combination);
    }
    /* The numbers 6 to 10 have the unbiased variance 2.5. */
    assert_relative(variance, 2.5 / 5.0, 4.0 * sqrt(2.0 / (500.0 * SEEDS)));
    pz_rows_free(rows);
    pz_settings_free(settings);
    pz_analysis_free(analysis);
}

static void net_charges_agree_with_the_hadron_table(void **state) {
    (void)state;
    pz_settings *settings = settings_with("hadrons", "urqmd-iebe", NULL);
    for (int table = 0; table < 2; table++) {
        pz_gas *gas;
        assert_ok(pz_gas_load(settings, &gas, &error));
        const pz_species *s;
        for (size_t i = 0; (s = pz_gas_species(gas, i)); i++) {
            assert_int_equal(pz_net_weight(PZ_NET_BARYON, &(pz_hadron){.pdg = s->pdg}), s->baryon);
            assert_int_equal(pz_net_weight(PZ_NET_STRANGENESS, &(pz_hadron){.pdg = s->pdg}),
                             s->strangeness);
        }
        pz_gas_free(gas);
        assert_ok(pz_settings_set(settings, "hadrons", "builtin", &error));
    }
    pz_settings_free(settings);
    /* K_S, K_L, a photon, D_s+, an anti-B_s and an anti-hypertriton */
    static const int32_t others[][3] = {{310, 0, 0}, {130, 0, 0},  {22, 0, 0},
                                        {431, 0, 1}, {-531, 0, 1}, {-1010010030, -3, 1}};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        const pz_hadron hadron = {.pdg = others[i][0]};
        assert_int_equal(pz_net_weight(PZ_NET_BARYON, &hadron), others[i][1]);
        assert_int_equal(pz_net_weight(PZ_NET_STRANGENESS, &hadron), others[i][2]);
    }
}

/* Mothers at y = 0 show how far their daughters get. By boost invariance, the share that gets
 * further than y_max is what a narrow window about y = 0 loses, which is the worst case. */
static void the_default_y_max_loses_under_a_thousandth(void **state) {
    (void)state;
    static const char *const choices[] = {"'charged'", "'pi+,pi-' pt='0:0.1'", "'all'", "'photon'",
                                          "'photon' pt='0:0.05'"};
    enum { CHOICES = sizeof choices / sizeof *choices };
    pz_bytes text = {0};
    assert_ok(pz_bytes_print(&text, &error, "<analysis>"));
    for (int i = 0; i < CHOICES; i++) {
        char alone[200];
        snprintf(alone, sizeof alone,
                 "<analysis><selection name='a' y='-1e-11:1e-11' particles=%s/></analysis>",
                 choices[i]);
        pz_analysis *narrow = analysis_of(alone);
        assert_ok(pz_bytes_print(&text, &error,
                                 "<selection name='all%d' particles=%s/>"
                                 "<selection name='far%d' particles=%s y='%g:99'/>",
                                 i, choices[i], i, choices[i], pz_analysis_y_max(narrow, true)));
        pz_analysis_free(narrow);
    }
    assert_ok(pz_bytes_print(&text, &error, "</analysis>"));
    pz_analysis *analysis = analysis_of(text.data);
    pz_bytes_release(&text);

    pz_settings *settings = settings_with("decays", "on", "feed_down", "weak", "y_max", "0.001",
                                          "seed", "1", "boost_invariant", "on", NULL);
    pz_gas *gas;
    pz_surface *slab;
    pz_measurement *measurement;
    assert_ok(pz_gas_load(settings, &gas, &error));
    assert_ok(pz_surface_create(&(pz_cell){.tau = 10, .dsigma = {1e7}, .T = 0.165}, 1, settings,
                                &slab, &error));
    assert_ok(pz_measurement_create(analysis, &measurement, &error));
    pz_sampler *sampler = sampler_for(slab, gas, settings);
    const pz_sink sink = pz_measurement_sink(measurement);
    assert_ok(pz_sampler_stream(sampler, 0, (uint64_t)sample_size(60), &sink, &error));
    for (size_t i = 0; i < CHOICES; i++) {
        const double all = *pz_measurement_sum(measurement, 2 * i, "N");
        const double lost = 2.0 * *pz_measurement_sum(measurement, 2 * i + 1, "N");
        assert_true(all > 5000 && lost < 1e-3 * all + 3.0 * sqrt(2e-3 * all));
    }
    pz_sampler_free(sampler);
    pz_measurement_free(measurement);
    pz_surface_free(slab);
    pz_gas_free(gas);
    pz_analysis_free(analysis);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(observables_equal_nested_loops),
        cmocka_unit_test(errors_of_a_surface_match_the_scatter),
        cmocka_unit_test(errors_of_a_class_match_the_scatter),
        cmocka_unit_test(large_classes_have_the_error_of_a_mean),
        cmocka_unit_test(rows_count_alike_whatever_their_events),
        cmocka_unit_test(net_charges_agree_with_the_hadron_table),
        cmocka_unit_test(the_default_y_max_loses_under_a_thousandth)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
