/* The back end that runs the vector loops on OpenMP threads. */
#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/integrate/cloud_kernel.h"
#include "core/integrate/grid_kernel.h"

#include <stdlib.h>

/* A small grid is split by items too, until there are this many tiles to share out. */
enum { ENOUGH_TILES = 128, FEWEST_ITEMS = 16 };

typedef struct {
    pz_sum_tile *sum_tile;
    const pz_cloud_loops *clouds;
    int threads;
    double *partial;
    size_t capacity;
} cpu_state;

static pz_status open_cpu(int threads, void **state, pz_error *err) {
    cpu_state *cpu = *state = calloc(1, sizeof *cpu);
    if (!cpu)
        return pz_out_of_memory(err);
    pz_isa isa;
    PZ_TRY(pz_isa_select(&isa, err));
    cpu->sum_tile = PZ_ISA_CHOOSE(isa, pz_sum_tile);
    cpu->clouds = PZ_ISA_CHOOSE(isa, pz_cloud_loops);
    cpu->threads = threads;
    return PZ_OK;
}

static void close_cpu(void *state) {
    cpu_state *cpu = state;
    if (cpu)
        free(cpu->partial);
    free(cpu);
}

static pz_status grid(void *state, const pz_grid_job *job, double *out, pz_error *err) {
    cpu_state *cpu = state;
    const size_t size = job->row_count * job->azimuth_count, items = job->work.item_count;
    const size_t columns = job->azimuth_count / PZ_AZIMUTH_BLOCK;
    const size_t tiles = (job->row_count + PZ_TILE_ROWS - 1) / PZ_TILE_ROWS * columns;
    size_t chunks = 1;
    while (chunks * tiles < ENOUGH_TILES && 2 * chunks * FEWEST_ITEMS <= items)
        chunks *= 2;
    PZ_TRY(pz_grow(&cpu->partial, &cpu->capacity, (chunks - 1) * size, sizeof(double), err));

#pragma omp parallel for schedule(dynamic) num_threads(cpu->threads)
    for (size_t task = 0; task < chunks * tiles; task++) {
        const size_t chunk = task / tiles, index = task % tiles;
        const pz_tile tile = {index / columns * PZ_TILE_ROWS, index % columns * PZ_AZIMUTH_BLOCK,
                              items * chunk / chunks, items * (chunk + 1) / chunks};
        cpu->sum_tile(job, tile, chunk == 0 ? out : cpu->partial + (chunk - 1) * size);
    }
    for (size_t chunk = 1; chunk < chunks; chunk++)
        for (size_t i = 0; i < size; i++)
            out[i] += cpu->partial[(chunk - 1) * size + i];
    return PZ_OK;
}

static pz_status yields(void *state, const pz_cloud_job *job, pz_yield *out, pz_error *err) {
    (void)err;
    const cpu_state *cpu = state;
#pragma omp parallel for schedule(dynamic, 16) num_threads(cpu->threads)
    for (size_t i = 0; i < job->work.item_count; i++)
        out[i] = cpu->clouds->yield(job, &job->work.items[i]);
    return PZ_OK;
}

const pz_backend pz_backend_cpu = {
    .name = "cpu", .open = open_cpu, .close = close_cpu, .grid = grid, .yields = yields};
