/* What the sampler promises besides its distributions. */
#include "core/base/memory.h"
#include "core/deltaf/names.h"
#include "core/event/sampler.h"
#include "core/sample/density_bound.h"
#include "core/sample/primaries.h"
#include "tests/support/sampling.h"

static pz_gas *gas;
static pz_surface *small;

static int load(void **state) {
    (void)state;
    gas = gas_named("small_gas.dat");
    small = surface_at(TEST_DATA("reference/small_surface.dat"));
    return 0;
}

static int unload(void **state) {
    (void)state;
    pz_surface_free(small);
    pz_gas_free(gas);
    return 0;
}

static pz_status append(pz_bytes *bytes, const void *data, size_t size, pz_error *err) {
    PZ_TRY(pz_bytes_reserve(bytes, size + 1, err));
    if (size > 0)
        memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    return PZ_OK;
}

static pz_status encode_raw(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                            pz_error *err) {
    (void)context, (void)worker;
    PZ_TRY(append(bytes, &event->number, sizeof event->number, err));
    PZ_TRY(append(bytes, &event->energy, sizeof event->energy, err));
    return append(bytes, event->hadrons, event->count * sizeof *event->hadrons, err);
}

static pz_status accept_raw(void *context, const pz_event *event, const char *bytes, size_t size,
                            pz_error *err) {
    (void)event;
    return append(context, bytes, size, err);
}

static pz_bytes streamed(const pz_surface *surface, pz_settings *settings, uint64_t first,
                         uint64_t count) {
    pz_sampler *sampler = sampler_for(surface, gas, settings);
    pz_bytes all = {0};
    assert_ok(
        pz_sampler_stream(sampler, first, count, &(pz_sink){&all, encode_raw, accept_raw}, &error));
    pz_sampler_free(sampler);
    return all;
}

/* Frees the second. */
static bool same_bytes(pz_bytes a, pz_bytes b) {
    const bool same = a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
    pz_bytes_release(&b);
    return same;
}

/* Many tiny events, ordinary ones, and one so large that threads share it. */
static void threads_change_no_byte(void **state) {
    (void)state;
    static const struct {
        double scale;
        uint64_t events;
    } cases[] = {{0.001, 3000}, {1.0, 100}, {150.0, 1}, {900.0, 1}};
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        pz_surface *surface = enlarged(small, cases[i].scale);
        pz_bytes one =
            streamed(surface, settings_with("seed", "1", "threads", "1", NULL), 0, cases[i].events);
        assert_true(one.size > 1000 * sizeof(pz_hadron));
        for (const char *const *n = (const char *const[]){"2", "5", "8", NULL}; *n; n++)
            assert_true(
                same_bytes(one, streamed(surface, settings_with("seed", "1", "threads", *n, NULL),
                                         0, cases[i].events)));
        pz_bytes_release(&one);
        pz_surface_free(surface);
    }
}

static void nor_do_they_with_decays_widths_and_conservation(void **state) {
    (void)state;
    pz_gas *sharp = gas;
    pz_settings *loading =
        settings_with("hadrons", TEST_DATA("reference/small_gas.dat"), "widths", "on", NULL);
    assert_ok(pz_gas_load(loading, &gas, &error));
    pz_surface *surface = enlarged(small, 80.0);
    for (uint64_t events = 1; events <= 6; events += 5) {
        pz_bytes bytes[2];
        for (int k = 0; k < 2; k++)
            bytes[k] = streamed(surface,
                                settings_with("seed", "1", "threads", k ? "5" : "1", "decays", "on",
                                              "widths", "on", "conserve", "charges", NULL),
                                0, events);
        assert_true(bytes[0].size > 20000 * sizeof(pz_hadron) && same_bytes(bytes[0], bytes[1]));
        pz_bytes_release(&bytes[0]);
    }
    pz_surface_free(surface);
    pz_settings_free(loading);
    pz_gas_free(gas);
    gas = sharp;
}

/* The small gas's two resonances each decay in two.  */
static void decays_leave_the_primaries_the_same(void **state) {
    (void)state;
    pz_sampler *off = sampler_for(small, gas, settings_with("seed", "1", NULL));
    pz_sampler *on = sampler_for(small, gas, settings_with("seed", "1", "decays", "on", NULL));
    pz_event primary = {0}, final = {0};
    assert_ok(pz_sampler_draw(off, 5, &primary, &error));
    assert_ok(pz_sampler_draw(on, 5, &final, &error));
    size_t resonances = 0;
    for (const pz_hadron *h = primary.hadrons; h < primary.hadrons + primary.count; h++) {
        if (pz_gas_species(gas, h->species)->width > 0.0)
            resonances++;
        else
            assert_non_null(memmem(final.hadrons, final.count * sizeof *h, h, sizeof *h));
    }
    assert_true(resonances > 20 && final.count == primary.count + resonances);
    assert_relative(final.energy, primary.energy, 1e-12);
    pz_event_release(&primary);
    pz_event_release(&final);
    pz_sampler_free(off);
    pz_sampler_free(on);
}

static void an_event_depends_only_on_its_key(void **state) {
    (void)state;
    pz_bytes all = streamed(small, settings_with("seed", "1", NULL), 0, 40);
    pz_bytes tail = streamed(small, settings_with("seed", "1", NULL), 37, 3);
    assert_memory_equal(all.data + all.size - tail.size, tail.data, tail.size);

    pz_sampler *sampler = sampler_for(small, gas, settings_with("seed", "1", NULL));
    pz_event event = {0};
    pz_bytes drawn = {0};
    for (uint64_t number = 37; number < 40; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        assert_ok(encode_raw(NULL, 0, &event, &drawn, &error));
    }
    assert_true(same_bytes(tail, drawn));
    assert_false(
        same_bytes(tail, streamed(small, settings_with("seed", "4294967297", NULL), 37, 3)));
    assert_false(same_bytes(
        tail, streamed(small, settings_with("seed", "1", "surface_index", "1", NULL), 37, 3)));
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_bytes_release(&all);
    pz_bytes_release(&tail);
}

static void hadrons_are_on_shell_and_labelled(void **state) {
    (void)state;
    pz_sampler *sampler = sampler_for(small, gas, settings_with("seed", "2", "y_max", "8", NULL));
    pz_event event = {0};
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    assert_true(event.count > 500);
    double energy = 0.0;
    for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
        const pz_species *species = pz_gas_species(gas, h->species);
        const pz_cell *cell = &pz_surface_cells(small)[h->cell];
        assert_true(h->pdg == species->pdg && h->charge == species->charge &&
                    h->mass == species->mass);
        assert_relative(
            h->E, sqrt(h->mass * h->mass + h->px * h->px + h->py * h->py + h->pz * h->pz), 1e-15);
        assert_near(h->x, cell->x, 0.001 + 1e-6);
        assert_near(h->y, cell->y, 0.001 + 1e-6);
        assert_relative(sqrt((h->t - h->z) * (h->t + h->z)), cell->tau, 1e-6);
        energy += h->E;
    }
    assert_relative(event.energy, energy, 1e-13);
    pz_event_release(&event);
    pz_sampler_free(sampler);
}

static void spread_eta_moves_only_the_position(void **state) {
    (void)state;
    pz_surface *surface = surface_at(TEST_DATA("reference/cells/timelike.dat"));
    pz_sampler *centred = sampler_for(surface, gas, settings_with("seed", "3", NULL));
    pz_sampler *spread =
        sampler_for(surface, gas, settings_with("seed", "3", "spread_eta", "0.1", NULL));
    pz_event a = {0}, b = {0};
    assert_ok(pz_sampler_draw(centred, 0, &a, &error));
    assert_ok(pz_sampler_draw(spread, 0, &b, &error));
    assert_true(a.count == b.count && a.count > 10);
    double farthest = 0.0;
    for (size_t i = 0; i < a.count; i++) {
        assert_relative(b.hadrons[i].pz, a.hadrons[i].pz, 1e-12);
        assert_near(atanh(a.hadrons[i].z / a.hadrons[i].t), 0.8, 1e-6);
        farthest = fmax(farthest, fabs(atanh(b.hadrons[i].z / b.hadrons[i].t) - 0.8));
    }
    assert_near(farthest, 0.075, 0.025);
    pz_event_release(&a);
    pz_event_release(&b);
    pz_sampler_free(centred);
    pz_sampler_free(spread);
    pz_surface_free(surface);
}

/* Random surfaces from mild to absurd, cold to hot, neutral to degenerate and near condensation. */
static void no_keep_probability_exceeds_one(void **state) {
    (void)state;
    enum { CELLS = 60 };
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 8}, PZ_STREAM_HADRONS, 0);
    for (int trial = 0; trial < sample_size(100); trial++) {
        const double T = 0.02 * pow(15.0, pz_rng_uniform(&rng)),
                     stress = pow(10.0, uniform_between(&rng, -1.5, 1.0));
        const double mu_B = trial % 3 ? uniform_between(&rng, -1.1, 1.1) : 0.0,
                     scatter = trial % 2 ? 0.1 : 0.0;
        pz_cell cells[CELLS];
        for (int i = 0; i < CELLS; i++) {
            cells[i] = random_cell(&rng, T * (1.0 + scatter * pz_rng_uniform(&rng)),
                                   mu_B * (1.0 - scatter * pz_rng_uniform(&rng)), stress);
            if (trial % 7 == 1)
                cells[i].mu[2] = uniform_between(&rng, 0.12, 0.14);
        }
        pz_settings *settings =
            settings_with("deltaf", pz_model_name(trial % 4 ? 0 : trial / 4 % 5), "inflow_cells",
                          trial % 5 ? "skip" : "keep", NULL);
        pz_surface *surface;
        assert_ok(pz_surface_create(cells, CELLS, settings, &surface, &error));
        pz_sampler *sampler = sampler_for(surface, gas, settings);
        const pz_estimate result = pz_primary_trial(&sampler->primary, 30000);
        if (!(result.largest_weight <= 1.0F && result.hadrons > 0.0))
            fail_here("trial %d: weight %g, %g hadrons", trial, result.largest_weight,
                      result.hadrons);
        pz_sampler_free(sampler);
        pz_surface_free(surface);
    }
}

/* No run could show 25 T statistically, so the envelope itself is checked, out to 40 T. */
static void envelopes_cover_the_far_tail(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 9}, PZ_STREAM_HADRONS, 0);
    for (int trial = 0; trial < 300; trial++) {
        const float z = (float)exp(uniform_between(&rng, -4.0, 7.0));
        const double a =
            trial % 2 ? uniform_between(&rng, -8, 60) : -exp(uniform_between(&rng, -12, 2));
        const pz_thermal t = pz_thermal_at(z, trial % 2 ? 1.0F : -1.0F, 1.0F, (float)(z + a));
        pz_density_table table = {0};
        pz_momentum_envelope *envelopes;
        double area;
        assert_ok(pz_density_cover(&table, t, t, &error));
        assert_ok(pz_momentum_envelopes_build(&table, &envelopes, &area, &error));
        const float *edge = envelopes[table.slot[pz_patch_of(t)]].edge;
        const double scale = PZ_ENVELOPE_BOXES / (area * pz_density_integral(t));
        assert_true(edge[0] == 0.0F && edge[PZ_ENVELOPE_BOXES] > sqrt(40.0 + fmax(a, 0.0)) &&
                    area < 1.15);
        for (int i = 0; i < PZ_ENVELOPE_BOXES; i++)
            for (int k = 0; k <= 8; k++) {
                const float width = edge[i + 1] - edge[i];
                assert_near(scale * width * pz_density_integrand(t, edge[i] + width * (float)k / 8),
                            0.5, 0.5);
            }
        free(envelopes);
        pz_density_release(&table);
    }
}

static void cells_are_skipped_and_counted(void **state) {
    (void)state;
    const pz_cell cells[] = {
        {.tau = 1, .dsigma = {-30.0, 100.0}, .T = 0.15, .Pi = -1.0},
        {.tau = 1, .dsigma = {200.0}, .T = 0.15, .mu = {0.0, 0.0, 0.14}},
        {.tau = 1, .dsigma = {400.0}, .T = 0.15, .pi = {0.05, 0.0, 0.0, 0.05}},
        {.tau = 1, .dsigma = {400.0}, .T = 0.15, .Pi = -0.02, .pi = {-0.03, 0.0, 0.0, -0.03}},
        {.tau = 1, .dsigma = {1000.0}, .T = 0.15}};
    for (int keep = 0; keep < 2; keep++) {
        pz_settings *settings =
            settings_with("inflow_cells", keep ? "keep" : "skip", "seed", "4", NULL);
        pz_surface *surface;
        assert_ok(pz_surface_create(cells, PZ_LENGTH(cells), settings, &surface, &error));
        pz_sampler *sampler = sampler_for(surface, gas, settings);
        const pz_survey *survey = pz_sampler_survey(sampler);
        assert_true(survey->all.cells == 5 && survey->condensed.cells == 1);
        assert_int_equal(survey->skipped.cells, keep ? 1 : 2);
        assert_int_equal(survey->fallback.cells, keep ? 3 : 2);
        assert_near(survey->skipped.volume, keep ? 200.0 : 230.0, 1e-9);

        pz_event event = {0};
        int from[5] = {0};
        assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
        for (size_t i = 0; i < event.count; i++)
            from[event.hadrons[i].cell]++;
        assert_true((from[0] > 0) == keep && from[1] == 0 && from[2] > 0 && from[4] > 0);
        pz_event_release(&event);
        pz_sampler_free(sampler);
        pz_surface_free(surface);
    }
}

static void a_surface_that_emits_nothing_gives_empty_events(void **state) {
    (void)state;
    const pz_cell cells[] = {{.tau = 1, .dsigma = {-5.0}, .T = 0.15},
                             {.tau = 1, .dsigma = {1e-9}, .T = 0.15}};
    for (int trial = 0; trial < 15; trial++) {
        pz_settings *settings =
            settings_with("deltaf", pz_model_name(trial % 5), "seed", "1", NULL);
        pz_surface *surface;
        assert_ok(pz_surface_create(cells, trial / 5, settings, &surface, &error));
        pz_bytes bytes = streamed(surface, settings, 0, 10);
        assert_int_equal(bytes.size, 10 * 16);
        pz_bytes_release(&bytes);
        pz_surface_free(surface);
    }
}

static void impossible_requests_are_refused(void **state) {
    (void)state;
    pz_sampler *sampler;
    pz_settings *settings = settings_with("species", "211,3334", NULL);
    assert_fails(pz_sampler_create(small, gas, settings, &sampler, &error), PZ_BAD_INPUT, "3334");
    assert_ok(pz_settings_set(settings, "species", "all", &error));

    pz_surface *huge = enlarged(small, 1e9);
    assert_fails(pz_sampler_create(huge, gas, settings, &sampler, &error), PZ_BAD_INPUT, "limit");
    setenv("PARTICLIZE_ISA", "mmx", 1);
    assert_fails(pz_sampler_create(small, gas, settings, &sampler, &error), PZ_BAD_SETTING, "mmx");
    unsetenv("PARTICLIZE_ISA");
    assert_null(sampler);
    pz_surface_free(huge);
    pz_settings_free(settings);
}

static pz_status refuse_event_70(void *context, const pz_event *event, const char *bytes,
                                 size_t size, pz_error *err) {
    (void)bytes, (void)size;
    *(uint64_t *)context = event->number;
    return event->number == 70 ? pz_fail(err, PZ_IO_ERROR, "no room") : PZ_OK;
}

static bool stop_at_once(void *context, const char *task, double done) {
    (void)context, (void)task, (void)done;
    return false;
}

static void a_stream_stops_when_told(void **state) {
    (void)state;
    uint64_t last = 0;
    const pz_sink sink = {.context = &last, .accept = refuse_event_70};
    pz_sampler *sampler = sampler_for(small, gas, settings_with("threads", "3", NULL));
    assert_fails(pz_sampler_stream(sampler, 0, UINT64_MAX, &sink, &error), PZ_IO_ERROR, "no room");
    assert_int_equal(last, 70);
    assert_fails(pz_sampler_stream(sampler, UINT64_MAX, 2, &sink, &error), PZ_BAD_SETTING,
                 "first_event");
    assert_ok(pz_sampler_stream(sampler, 0, 0, &sink, &error));
    pz_sampler_free(sampler);

    pz_settings *settings = settings_with("threads", "2", NULL);
    pz_settings_on_progress(settings, stop_at_once, NULL);
    sampler = sampler_for(small, gas, settings);
    assert_fails(pz_sampler_stream(sampler, 100, UINT32_MAX, &sink, &error), PZ_CANCELLED,
                 "sampling");
    pz_sampler_free(sampler);
}

/* A pion's d ln n / d ln T is below the typical one, so its density is greatest at the low end. */
static void a_wider_range_of_cooling_never_lowers_a_density_bound(void **state) {
    (void)state;
    const pz_species_constants pion = {.mass = 0.14F, .sign = -1.0F};
    pz_box box = {.low = {[PZ_BOX_T] = 0.15F, [PZ_BOX_ABUNDANCE] = 1.0F, [PZ_BOX_DLOG_T] = -0.2F}};
    memcpy(box.high, box.low, sizeof box.high);
    pz_density_table table = {0};
    double narrow, wide;
    assert_ok(pz_density_bound(&box, pion, 0.0F, &table, &narrow, &error));
    box.high[PZ_BOX_DLOG_T] = 0.0F;
    assert_ok(pz_density_bound(&box, pion, 0.0F, &table, &wide, &error));
    assert_true(narrow > 0.0 && wide >= narrow);
    pz_density_release(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_change_no_byte),
        cmocka_unit_test(nor_do_they_with_decays_widths_and_conservation),
        cmocka_unit_test(decays_leave_the_primaries_the_same),
        cmocka_unit_test(an_event_depends_only_on_its_key),
        cmocka_unit_test(hadrons_are_on_shell_and_labelled),
        cmocka_unit_test(spread_eta_moves_only_the_position),
        cmocka_unit_test(no_keep_probability_exceeds_one),
        cmocka_unit_test(a_wider_range_of_cooling_never_lowers_a_density_bound),
        cmocka_unit_test(envelopes_cover_the_far_tail),
        cmocka_unit_test(cells_are_skipped_and_counted),
        cmocka_unit_test(a_surface_that_emits_nothing_gives_empty_events),
        cmocka_unit_test(impossible_requests_are_refused),
        cmocka_unit_test(a_stream_stops_when_told),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
