/* Histograms against direct sums in double precision, and the statistics of the verdict. */
#include "core/decay/decay.h"
#include "core/observe/histograms.h"
#include "core/observe/statistics.h"
#include "tests/support/sampling.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

enum { EVENTS = 40, CELLS = 30 };

typedef struct {
    pz_gas *gas;
    pz_surface *surface;
    pz_settings *settings;
    pz_sampler *sampler;
    pz_histograms *histograms;
} bench;

/* Takes over the settings. */
static bench open_bench(bool invariant, pz_settings *settings) {
    bench b = {.settings = settings};
    assert_ok(pz_settings_set(settings, "seed", "5", &error));
    assert_ok(pz_settings_set(settings, "observables", "all", &error));
    assert_ok(pz_settings_set(settings, "boost_invariant", invariant ? "on" : "off", &error));
    pz_cell cells[CELLS];
    for (int i = 0; i < CELLS; i++)
        cells[i] = (pz_cell){.tau = 1.0 + 0.3 * i,
                             .x = 5.0 * sin(i),
                             .y = 0.2 * i - 3.0,
                             .eta = invariant ? 0.0 : 0.11 * i - 1.5,
                             .dsigma = {invariant ? 30.0 : 300.0},
                             .u = {0.5 + sin(i), 0.6 * cos(3.0 * i)},
                             .T = 0.15};
    assert_ok(pz_gas_load(settings, &b.gas, &error));
    assert_ok(pz_surface_create(cells, CELLS, settings, &b.surface, &error));
    assert_ok(pz_sampler_create(b.surface, b.gas, settings, &b.sampler, &error));
    assert_ok(pz_histograms_create(b.surface, b.gas, settings, &b.histograms, &error));
    return b;
}

static void close_bench(const bench *b) {
    pz_histograms_free(b->histograms);
    pz_sampler_free(b->sampler);
    pz_surface_free(b->surface);
    pz_gas_free(b->gas);
    pz_settings_free(b->settings);
}

static void fill(const bench *b, uint64_t first, uint64_t count) {
    const pz_sink sink = pz_histograms_sink(b->histograms);
    assert_ok(pz_sampler_stream(b->sampler, first, count, &sink, &error));
}

/* Sums and sums of squares, in the tables' layout. */
typedef struct {
    const pz_layout *layout;
    double *sums, *squares;
} direct;

static void put(const direct *d, pz_table_id table, ptrdiff_t entry, double value) {
    if (entry < 0)
        return;
    d->sums[d->layout->offset[table] + entry] += value;
    d->squares[d->layout->offset[table] + entry] += value * value;
}

static void put_hadron(const direct *d, const pz_hadron *h, const pz_cell *cell) {
    const pz_layout *layout = d->layout;
    const pz_axis *axes = layout->axes;
    const double pT = hypot(h->px, h->py), phi = atan2(h->py, h->px), y = atanh(h->pz / h->E);
    const ptrdiff_t slice = layout->boost_invariant ? 0 : pz_axis_bin(&axes[PZ_AXIS_SLICE], y);
    if (slice < 0)
        return;
    const ptrdiff_t bin = pz_axis_bin(&axes[PZ_AXIS_PT], pT);
    const ptrdiff_t row = bin < 0 ? -1 : slice * (ptrdiff_t)axes[PZ_AXIS_PT].count + bin;
    const ptrdiff_t sector = (ptrdiff_t)pz_azimuth_bin(h->px, h->py);
    put(d, PZ_TABLE_PT_PHI, row * PZ_PHI_BINS + sector, 1.0);
    put(d, PZ_TABLE_PT, row, 1.0);
    put(d, PZ_TABLE_PHI, slice * PZ_PHI_BINS + sector, 1.0);
    put(d, PZ_TABLE_MEAN_PT, slice, pT);
    put(d, PZ_TABLE_Y, pz_axis_bin(&axes[PZ_AXIS_Y], y), 1.0);
    put(d, PZ_TABLE_ETA, pz_axis_bin(&axes[PZ_AXIS_ETA], asinh(h->pz / pT)), 1.0);
    for (int n = 0; n < PZ_HARMONICS; n++) {
        put(d, PZ_TABLE_PT_COS, row * PZ_HARMONICS + n, cos((n + 1) * phi));
        put(d, PZ_TABLE_PT_SIN, row * PZ_HARMONICS + n, sin((n + 1) * phi));
        put(d, PZ_TABLE_COS, slice * PZ_HARMONICS + n, cos((n + 1) * phi));
        put(d, PZ_TABLE_SIN, slice * PZ_HARMONICS + n, sin((n + 1) * phi));
    }
    const pz_place place = pz_layout_place(layout, cell);
    d->sums[place.tau]++, d->sums[place.r]++, d->sums[place.phi_s]++;
    const double eta_s = layout->boost_invariant ? atanh(h->z / h->t) : cell->eta;
    put(d, PZ_TABLE_ETA_S, pz_axis_bin(&axes[PZ_AXIS_ETA_S], eta_s), 1.0);
}

/* Single precision may move a hadron within 1e-6 of an edge to the next bin. */
static void check_tables(const direct *d, const pz_spectra *spectra) {
    const pz_layout *layout = d->layout;
    double moved = 0.0;
    for (pz_table_id table = layout->first; table < layout->end; table++) {
        const pz_observable *o = pz_spectra_observable(spectra, 0, table - layout->first);
        for (size_t i = 0; i < o->size; i++) {
            const double sum = d->sums[layout->offset[table] + i];
            const double divisor = pz_layout_divisor(layout, d->sums, table, i);
            if (!pz_table_is_mean(table)) {
                const double count = o->values[i] * divisor * EVENTS;
                moved += fabs(count - sum);
                assert_near(o->errors[i] * divisor * EVENTS, sqrt(count), 1e-9);
            } else if (divisor > 1.0) {
                const double mean = sum / divisor, square = d->squares[layout->offset[table] + i];
                assert_near(o->values[i], mean, 3e-6);
                assert_near(o->errors[i] * o->errors[i] * (divisor - 1.0),
                            square / divisor - mean * mean, 1e-5);
            }
        }
    }
    assert_near(moved, 0.0, 6.5);
}

static void check_against_direct_sums(bool invariant, pz_settings *settings) {
    const bench b = open_bench(invariant, settings);
    fill(&b, 0, EVENTS);
    const pz_spectra *spectra = pz_histograms_spectra(b.histograms);
    const size_t size = spectra->layout.size;
    double *sums = calloc(2 * size, sizeof *sums);
    if (!sums)
        fail_here("out of memory");
    const direct d = {&spectra->layout, sums, sums + size};
    pz_event event = {0};
    size_t pions = 0;
    for (int e = 0; e < EVENTS; e++) {
        assert_ok(pz_sampler_draw(b.sampler, e, &event, &error));
        for (size_t i = 0; i < event.count; i++)
            if (event.hadrons[i].pdg == 211) {
                put_hadron(&d, &event.hadrons[i], &b.surface->cells[event.hadrons[i].cell]);
                pions++;
            }
    }
    assert_true(pions > 5000);
    check_tables(&d, spectra);
    pz_event_release(&event);
    free(sums);
    close_bench(&b);
}

static void histograms_equal_direct_sums(void **state) {
    (void)state;
    for (int isa = 0; use_instruction_set(isa); isa++) {
        check_against_direct_sums(true, settings_with("pt", "0.2:1.5:7", NULL));
        check_against_direct_sums(false, settings_with("pt", "0:2:5", "y", "-1:2:4", NULL));
    }
}

static void histograms_count_decay_products(void **state) {
    (void)state;
    check_against_direct_sums(true, settings_with("decays", "on", "pt", "0:2:5", NULL));
}

static void threads_and_processes_add_up_exactly(void **state) {
    (void)state;
    const bench whole = open_bench(false, settings_with("threads", "1", NULL));
    const bench start = open_bench(false, settings_with("threads", "3", NULL));
    const bench rest = open_bench(false, settings_with("threads", "2", NULL));
    fill(&whole, 0, EVENTS);
    fill(&start, 0, 25);
    fill(&rest, 25, EVENTS - 25);
    size_t count;
    uint64_t *joined = pz_histograms_sums(start.histograms, &count);
    const uint64_t *part = pz_histograms_sums(rest.histograms, &count);
    for (size_t i = 0; i < count; i++)
        joined[i] += part[i];
    assert_int_equal(pz_histograms_events(start.histograms), EVENTS);
    assert_memory_equal(joined, pz_histograms_sums(whole.histograms, &count), 8 * count);
    close_bench(&whole);
    close_bench(&start);
    close_bench(&rest);
}

static void odd_hadrons_are_counted_or_refused(void **state) {
    (void)state;
    const bench b = open_bench(true, settings_with("threads", "1", "y_max", "0.5", NULL));
    const uint32_t pion = b.histograms->spectra->indices[0];
    pz_hadron hadrons[] = {{.t = 1, .mass = 0.14, .E = 0.14, .species = pion},
                           {.t = 1, .mass = 0.14, .E = 1e9, .pz = -1e9, .species = pion},
                           {.t = 1, .E = 1, .px = 1, .species = PZ_NOT_IN_GAS}};
    const pz_event event = {.count = 3, .hadrons = hadrons};
    assert_ok(pz_histograms_add(b.histograms, 0, &event, &error));
    const pz_spectra *spectra = pz_histograms_spectra(b.histograms);
    assert_relative(pz_spectra_find(spectra, 211, "dN_dphidy")->values[0], 24.0 / M_PI, 1e-12);
    assert_fails(pz_histograms_add(b.histograms, 1, &event, &error), PZ_BAD_SETTING, "worker 1");
    hadrons[0].cell = CELLS;
    assert_fails(pz_histograms_add(b.histograms, 0, &event, &error), PZ_BAD_INPUT, "cell");
    close_bench(&b);
}

static void tails_match_gsl(void **state) {
    (void)state;
    const size_t dofs[] = {1, 2, 3, 4, 19, 100, 2401};
    for (size_t i = 0; i < sizeof dofs / sizeof *dofs; i++)
        for (int z = 0; z <= 8; z++) {
            const double chi2 = dofs[i] + z * sqrt(2.0 * dofs[i]);
            assert_relative(pz_chi2_tail(chi2, dofs[i]), gsl_cdf_chisq_Q(chi2, dofs[i]), 1e-7);
        }
    assert_near(pz_normal_limit(1e-6), gsl_cdf_ugaussian_Qinv(0.5e-6), 1e-9);
}

static void poisson_pulls_are_normal(void **state) {
    (void)state;
    double mean = 0.0, square = 0.0;
    for (unsigned n = 0; n < 150; n++) {
        const double pull = pz_poisson_pull(n, 25.0), chance = gsl_ran_poisson_pdf(n, 25.0);
        mean += chance * pull;
        square += chance * pull * pull;
    }
    assert_near(mean, 0.0, 1.0 / (25.0 * 5.0)); /* the next orders in 1/25 */
    assert_near(square, 1.0, 1.0 / (25.0 * 25.0));
    /* An excess is never made out to be much rarer than it is. */
    const double means[] = {0.05, 1.0, 24.0};
    for (int i = 0; i < 3; i++)
        for (unsigned n = 1 + (unsigned)means[i]; n < 8 + 2.5 * means[i]; n++)
            assert_true(gsl_cdf_poisson_Q(n - 1, means[i]) <
                        0.55 * pz_normal_tail(pz_poisson_excess(n, means[i])));
}

static void a_common_systematic_error_is_counted_once(void **state) {
    (void)state;
    pz_deviation d[100];
    for (int i = 0; i < 100; i++)
        d[i] = (pz_deviation){2.0, 2.0, 0.01, 1.0};
    assert_near(pz_test_deviations(d, 100).chi2, 4.0, 1e-4);
    d[7].value = d[7].normal = NAN;
    assert_false(pz_test_deviations(d, 100).p_value >= PZ_FALSE_ALARM_RATE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(histograms_equal_direct_sums),
        cmocka_unit_test(histograms_count_decay_products),
        cmocka_unit_test(threads_and_processes_add_up_exactly),
        cmocka_unit_test(odd_hadrons_are_counted_or_refused),
        cmocka_unit_test(tails_match_gsl),
        cmocka_unit_test(poisson_pulls_are_normal),
        cmocka_unit_test(a_common_systematic_error_is_counted_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
