/* Sampled hadrons against the reference values, on every instruction set of this machine.
 * A figure may be off by its file's tolerance plus five standard errors: over the 2000 figures
 * compared, a right sampler would fail for one seed in a thousand. */
#include "core/simd/isa.h"
#include "tests/support/sampling.h"

enum { PT, ENERGY, PX, PY, PZ, QUANTITIES };
static const double SIGMAS = 5.0, HADRONS_PER_EVENT = 5000.0;

typedef struct {
    double per_event, count, sum[QUANTITIES], squares[QUANTITIES];
    uint64_t fallback_cells;
} tally;

/* Samples one species from a surface that is scaled to suit it. */
static tally sample(const char *file, const pz_gas *gas, const char *model, const char *pdg,
                    double expected) {
    static int runs;
    char path[4096], seed[32];
    snprintf(path, sizeof path, "%s%s", TEST_DATA("reference/"), file);
    snprintf(seed, sizeof seed, "%d", ++runs);
    pz_surface *original = surface_at(path);
    pz_surface *surface = enlarged(original, HADRONS_PER_EVENT / expected);
    pz_sampler *sampler = sampler_for(surface, gas,
                                      settings_with("deltaf", model, "species", pdg, "seed", seed,
                                                    "y_max", "0.5", "threads", "1", NULL));

    tally t = {.fallback_cells = pz_sampler_survey(sampler)->fallback.cells};
    pz_event event = {0};
    const uint64_t events = (uint64_t)ceil(1.01 * sample_size(1e6) / HADRONS_PER_EVENT);
    for (uint64_t number = 0; number < events; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        t.count += (double)event.count;
        for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
            const double value[QUANTITIES] = {sqrt(h->px * h->px + h->py * h->py), h->E, h->px,
                                              h->py, h->pz};
            for (int k = 0; k < QUANTITIES; k++) {
                t.sum[k] += value[k];
                t.squares[k] += value[k] * value[k];
            }
        }
    }
    t.per_event = t.count / (double)events * expected / HADRONS_PER_EVENT;
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_surface_free(surface);
    pz_surface_free(original);
    return t;
}

static bool yield_agrees(const tally *t, double expected, double tolerance) {
    return fabs(t->per_event / expected - 1.0) <= tolerance + SIGMAS / sqrt(t->count);
}

static bool mean_agrees(const tally *t, int k, double expected, double tolerance) {
    const double mean = t->sum[k] / t->count, variance = t->squares[k] / t->count - mean * mean;
    return fabs(mean - expected) <= tolerance + SIGMAS * sqrt(variance / t->count);
}

/* A row of cells.tsv, sampled with `model`. */
static bool cell_agrees(const reference_table *row, const pz_gas *gas, const char *model) {
    char file[256];
    snprintf(file, sizeof file, "cells/%s.dat", row->word[0]);
    const tally t = sample(file, gas, model, row->word[3], row->number[4]);
    const double *mean = row->number + 5;
    bool agrees =
        yield_agrees(&t, row->number[4], 1e-4) && (double)t.fallback_cells == row->number[2];
    for (int k = 0; k < QUANTITIES; k++)
        agrees &= mean_agrees(&t, k, mean[k], 1e-4 * mean[k == PT ? PT : ENERGY]);
    return agrees;
}

/* Under sanitizers, where nothing vectorises, the instruction sets share the rows between them.
 * Each still meets every cell with every model. */
static bool is_due(int row, int isa) {
    return !getenv("PARTICLIZE_SANITIZED") || row % PZ_ISA_COUNT == isa;
}

static void cells_meet_the_reference(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    for (int isa = 0; use_instruction_set(isa); isa++) {
        int rows = 0;
        for (reference_table row = open_reference("cells.tsv"); next_reference_row(&row); rows++)
            if (is_due(rows, isa) && !cell_agrees(&row, gas, row.word[1]))
                fail_here("%s, %s, %s on instruction set %d", row.word[0], row.word[1], row.word[3],
                          isa);
        assert_int_equal(rows, 160);
    }
    pz_gas_free(gas);
}

/* PTM and Chapman-Enskog give this cell nearly the same yield, and a mean pT 2% apart. */
static void the_wrong_model_is_noticed(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    int rows = 0;
    for (reference_table row = open_reference("cells.tsv"); next_reference_row(&row);)
        if (!strcmp(row.word[0], "charges") && !strcmp(row.word[1], "ptm") &&
            row.number[3] == 211) {
            assert_false(cell_agrees(&row, gas, "chapman-enskog"));
            rows++;
        }
    assert_int_equal(rows, 1);
    pz_gas_free(gas);
}

static void surfaces_meet_the_reference(void **state) {
    const char *name = *state;
    pz_gas *gas = gas_named(name);
    for (int isa = 0; use_instruction_set(isa); isa++) {
        int rows = 0;
        for (reference_table row = open_reference("yields.tsv"); next_reference_row(&row);) {
            if (strcmp(row.word[1], name) != 0)
                continue;
            const tally t = sample(row.word[0], gas, row.word[2], row.word[4], row.number[5]);
            assert_int_equal(t.fallback_cells, (int)row.number[3]);
            if (!yield_agrees(&t, row.number[5], 2e-4) ||
                !mean_agrees(&t, PT, row.number[6], 2e-4 * row.number[6]))
                fail_here("%s, %s, %s: dN/dy %g, mean pT %g", row.word[0], row.word[2], row.word[4],
                          t.per_event, t.sum[PT] / t.count);
            assert_false(yield_agrees(&t, 1.04 * row.number[5], 2e-4)); /* a planted error */
            rows++;
        }
        assert_true(rows >= 15);
    }
    pz_gas_free(gas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_meet_the_reference),
        cmocka_unit_test(the_wrong_model_is_noticed),
        cmocka_unit_test_prestate(surfaces_meet_the_reference, "small_gas.dat"),
        cmocka_unit_test_prestate(surfaces_meet_the_reference, "pdg_smash.dat"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
