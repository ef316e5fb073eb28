/* The GPU back end's indexing, chunks and sums against the CPU's loops, and its failures. */
#include "core/base/memory.h"
#include "core/integrate/batch.h"
#include "core/integrate/rules.h"
#include "cuda/backend.h"
#include "cuda/launch.h"
#include "tests/device/emulator.h"
#include "tests/support/spectra.h"

enum {
    KINDS_OF_CELL = 37,
    MOST_CELLS = 2 * PZ_CHUNK_CELLS + 1,
    MOMENTA = PZ_ROW_BLOCK * PZ_AZIMUTH_BLOCK
};

/* Around a slice, a block and a chunk, and enough for a stream to be used again. */
static const size_t COUNTS[] = {0,
                                1,
                                PZ_SLICE_CELLS - 1,
                                PZ_SLICE_CELLS + 1,
                                PZ_BLOCK_THREADS - 1,
                                PZ_BLOCK_THREADS,
                                PZ_BLOCK_THREADS + 1,
                                PZ_CHUNK_CELLS - 1,
                                PZ_CHUNK_CELLS,
                                PZ_CHUNK_CELLS + 1,
                                MOST_CELLS};
static const char *const MODELS[] = {"ideal", "grad", "chapman-enskog", "grad-ce",
                                     "ptm",   "ptb",  "maxent",         "ptma"};

/* Exponents up to 50 carry a few roundings of 6e-8 each, which FMA changes. One cell lost or taken
 * twice would change the largest sum by 2e-3. */
static const double TOLERANCE = 2e-5;

static pz_gas *gas;
static pz_lab_cell lab_cells[KINDS_OF_CELL];
static pz_cell_term terms[MOST_CELLS];
static float pT[PZ_ROW_BLOCK], exp_y[PZ_ROW_BLOCK];
static float cos_phi[PZ_AZIMUTH_BLOCK], sin_phi[PZ_AZIMUTH_BLOCK];

/* Protons from random cells, each of which serves many terms with their own weights. */
static pz_work random_work(const char *model, bool invariant) {
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 6}, PZ_STREAM_HADRONS, 0);
    pz_cell cells[KINDS_OF_CELL];
    for (pz_cell *cell = cells; cell < cells + KINDS_OF_CELL; cell++) {
        *cell = random_cell(&rng, 0.15, strcmp(model, "ptb") == 0 ? 0.0 : 0.2, 0.1);
        if (invariant)
            cell->eta = cell->u[2] = cell->dsigma[3] = cell->pi[2] = cell->pi[4] = cell->V[2] = 0.0;
    }
    pz_surface *surface = surface_from(cells, KINDS_OF_CELL, invariant ? "on" : "off");
    pz_settings *settings = settings_with("deltaf", model, "threads", "1", NULL);
    pz_batch batch;
    assert_ok(
        pz_batch_open(&batch, surface, gas, settings, pz_integral_options_of(settings), &error));
    pz_batch_load(&batch, 0);
    assert_ok(pz_batch_weigh(&batch, (pz_species_constants){0.938F, 1.0F, {1.0F, 0.0F, 1.0F}, 0.0F},
                             2.0, &error));
    if (batch.count <= KINDS_OF_CELL / 2)
        fail_here("too few cells emit");

    memcpy(lab_cells, batch.cells, batch.count * sizeof *lab_cells);
    for (size_t i = 0; i < MOST_CELLS; i++) {
        terms[i] = batch.terms[i % batch.count];
        terms[i].weight *= uniform_between(&rng, 0.5, 1.5);
        terms[i].random_shift += i;
    }
    pz_work work = batch.work;
    work.cells = lab_cells;
    work.terms = terms;
    pz_batch_close(&batch);
    pz_settings_free(settings);
    pz_surface_free(surface);
    return work;
}

static pz_grid_job grid_job(pz_work work, size_t count, bool invariant) {
    for (int i = 0; i < PZ_ROW_BLOCK; i++) {
        pT[i] = 0.1F + 0.15F * i;
        exp_y[i] = invariant ? 1.0F : expf(0.1F * (i - 8));
    }
    for (int i = 0; i < PZ_AZIMUTH_BLOCK; i++) {
        cos_phi[i] = cosf(0.26F * i);
        sin_phi[i] = sinf(0.26F * i);
    }
    for (size_t i = 0; i < count; i++)
        terms[i].eta_nodes = invariant ? 1 + i % 2 : 1;
    work.term_count = count;
    return (pz_grid_job){work,    PZ_ROW_BLOCK, pT,       exp_y,     PZ_AZIMUTH_BLOCK,
                         cos_phi, sin_phi,      INFINITY, invariant, 4.0F,
                         NULL,    NULL};
}

static void *opened(const pz_backend *backend) {
    void *state;
    assert_ok(backend->open(0, &state, &error));
    return state;
}

static void compare_grids(void *cpu, void *gpu, const pz_grid_job *job) {
    double expected[MOMENTA], got[MOMENTA];
    assert_ok(pz_backend_cpu.grid(cpu, job, expected, &error));
    assert_ok(backend_under_test()->grid(gpu, job, got, &error));
    for (int row = 0; row < MOMENTA; row += PZ_AZIMUTH_BLOCK) {
        double peak = 0.0;
        for (int i = row; i < row + PZ_AZIMUTH_BLOCK; i++)
            peak = fmax(peak, expected[i]);
        assert_true(peak > 0.0 || job->work.term_count < 2);
        for (int i = row; i < row + PZ_AZIMUTH_BLOCK; i++)
            assert_near(got[i], expected[i], TOLERANCE * peak);
    }
}

static void compare_yields(void *cpu, void *gpu, pz_work work, size_t count) {
    static pz_yield expected[MOST_CELLS], got[MOST_CELLS + 1];
    for (size_t i = 0; i < count; i++)
        terms[i].log2_nodes = 4 + i % 3;
    work.term_count = count;
    const pz_lattice_job job = {work, -0.5, INFINITY};
    memset(got, 0xff, sizeof got);
    assert_ok(pz_backend_cpu.yields(cpu, &job, expected, &error));
    assert_ok(backend_under_test()->yields(gpu, &job, got, &error));
    pz_yield scale = {0.0, 0.0}; /* the mean, since the flux can cancel in a single cell */
    for (size_t i = 0; i < count; i++) {
        scale.hadrons += expected[i].hadrons / count;
        scale.energy += expected[i].energy / count;
    }
    assert_true(scale.hadrons > 0.0 || count < 2);
    for (size_t i = 0; i < count; i++) {
        const pz_yield e = expected[i];
        assert_near(got[i].hadrons, e.hadrons, TOLERANCE * fmax(e.hadrons, scale.hadrons));
        assert_near(got[i].energy, e.energy, TOLERANCE * fmax(e.energy, scale.energy));
    }
    assert_true(isnan(got[count].hadrons));
}

static void every_model_and_count_agrees_with_the_cpu(void **state) {
    (void)state;
    void *cpu, *gpu = opened(backend_under_test());
    assert_ok(pz_backend_cpu.open(1, &cpu, &error));
    for (size_t run = 0; run < 2 * PZ_LENGTH(MODELS); run++) {
        const bool invariant = run % 2;
        const pz_work work = random_work(MODELS[run / 2], invariant);
        for (size_t c = 0; c < PZ_LENGTH(COUNTS); c++) {
            if (sample_size(1.0) < 1.0 && COUNTS[c] > PZ_SLICE_CELLS + 1 && c % 5 != run % 5)
                continue; /* under sanitizers the models share the larger counts between them */
            const pz_grid_job job = grid_job(work, COUNTS[c], invariant);
            compare_grids(cpu, gpu, &job);
            compare_yields(cpu, gpu, work, COUNTS[c]);
        }
    }
    backend_under_test()->close(gpu);
    pz_backend_cpu.close(cpu);
}

static void the_papers_nodes_agree_with_the_cpu(void **state) {
    (void)state;
    void *cpu, *gpu = opened(backend_under_test());
    assert_ok(pz_backend_cpu.open(1, &cpu, &error));
    float nodes[PZ_PAPER_ORDER];
    for (int i = 0; i < PZ_PAPER_ORDER; i++)
        nodes[i] = 0.02F * (i + 1);
    pz_grid_job job = grid_job(random_work("ptm", true), PZ_SLICE_CELLS + 1, true);
    job.paper_nodes = nodes;
    for (size_t i = 0; i < job.work.term_count; i++)
        terms[i].eta_nodes = PZ_PAPER_ORDER / 2;
    compare_grids(cpu, gpu, &job);
    backend_under_test()->close(gpu);
    pz_backend_cpu.close(cpu);
}

static void the_order_of_threads_changes_no_bit(void **state) {
    (void)state;
    const pz_backend *backend = backend_under_test();
    const pz_grid_job job = grid_job(random_work("ptm", false), PZ_BLOCK_THREADS + 1, false);
    double sums[2][MOMENTA];
    void *gpu = opened(backend);
    for (int i = 0; i < 2; i++) {
        emulator.backwards = i == 0;
        assert_ok(backend->grid(gpu, &job, sums[i], &error));
    }
    backend->close(gpu);
    assert_memory_equal(sums[0], sums[1], sizeof sums[0]);
}

/* The largest grid that the integrator makes. All cells lie beyond the cutoff, to be quick. */
static void chunks_overlap_in_bounded_memory(void **state) {
    (void)state;
    enum { ROWS = 512, AZIMUTHS = 768 };
    static float ones[AZIMUTHS];
    static double sums[ROWS * AZIMUTHS];
    for (int i = 0; i < AZIMUTHS; i++)
        ones[i] = 1.0F;
    pz_grid_job job = grid_job(random_work("ideal", false), 5 * PZ_SLICE_CELLS + 1, false);
    job.row_count = ROWS;
    job.azimuth_count = AZIMUTHS;
    job.pT = job.exp_y = job.cos_phi = job.sin_phi = ones;
    job.cutoff = -INFINITY;
    emulator = (emulator_state){0};
    void *gpu = opened(&emulated_backend);
    if (sample_size(1.0) >= 1.0) {
        assert_ok(emulated_backend.grid(gpu, &job, sums, &error));
        assert_in_range(emulator.most_device_bytes, 16 << 20, 20 << 20);
        for (size_t i = 0; i < PZ_LENGTH(sums); i++)
            assert_true(sums[i] == 0.0);
    }
    job.row_count = PZ_ROW_BLOCK;
    job.azimuth_count = PZ_AZIMUTH_BLOCK;
    job.work.term_count = MOST_CELLS;
    assert_ok(emulated_backend.grid(gpu, &job, sums, &error));
    assert_int_equal(emulator.most_busy_streams, 2);
    emulated_backend.close(gpu);
}

/* The second job makes the buffers grow. */
static pz_status open_and_integrate(void **gpu, pz_grid_job job) {
    double sums[MOMENTA];
    PZ_TRY(emulated_backend.open(0, gpu, &error));
    PZ_TRY(emulated_backend.grid(*gpu, &job, sums, &error));
    job.work.term_count += PZ_SLICE_CELLS;
    return emulated_backend.grid(*gpu, &job, sums, &error);
}

static void a_fault_in_any_call_is_reported_and_leaks_nothing(void **state) {
    (void)state;
    pz_grid_job job = grid_job(random_work("ideal", false), PZ_SLICE_CELLS + 1, false);
    job.work.term_count = 1;
    for (int call = 0, calls = 1; call <= calls; call++) {
        emulator = (emulator_state){.failing_call = call};
        void *gpu;
        if (call == 0) {
            assert_ok(open_and_integrate(&gpu, job));
            calls = emulator.calls;
            assert_true(calls > 20);
        } else {
            assert_fails(open_and_integrate(&gpu, job), PZ_FAILED, "an emulated fault");
        }
        emulated_backend.close(gpu);
        assert_int_equal(emulator.resources, 0);
    }
}

static void auto_takes_a_gpu_only_if_it_works(void **state) {
    (void)state;
    const struct {
        const char *asked, *chosen;
        int failing_call;
    } cases[] = {{"auto", "emulated", 0}, {"auto", "cpu", 1}, {"cpu", "cpu", 0}};
    pz_surface *surface = surface_of(&(pz_cell){.tau = 1.0, .dsigma = {1.0}, .T = 0.15});
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        pz_settings *settings = settings_with("backend", cases[i].asked, "species", "211", NULL);
        settings->gpu = &emulated_backend;
        emulator = (emulator_state){.failing_call = cases[i].failing_call};
        assert_string_equal(pz_settle_backend(settings, 3), cases[i].chosen);
        emulator = (emulator_state){0};
        pz_spectra_free(spectra_for(surface, gas, settings, 0));
        assert_int_equal(emulator.most_device_bytes > 0, i == 0);
        assert_int_equal(emulator.local_rank, i == 0 ? 3 : 0);
    }
    pz_surface_free(surface);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_model_and_count_agrees_with_the_cpu),
        cmocka_unit_test(the_papers_nodes_agree_with_the_cpu),
        cmocka_unit_test(the_order_of_threads_changes_no_bit),
        cmocka_unit_test(chunks_overlap_in_bounded_memory),
        cmocka_unit_test(a_fault_in_any_call_is_reported_and_leaks_nothing),
        cmocka_unit_test(auto_takes_a_gpu_only_if_it_works),
    };
    gas = gas_named("small_gas.dat");
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    pz_gas_free(gas);
    return failures;
}
