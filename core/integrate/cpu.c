/* The back end that runs the vector loops on the CPU's threads. */
#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/integrate/grid/tile_kernel.h"
#include "core/integrate/lattice/points_kernel.h"

#include <stdlib.h>

/* A small grid is split by terms too, until there are this many tiles to share out. */
enum { ENOUGH_TILES = 128, FEWEST_TERMS = 16 };

typedef struct {
    pz_sum_tile *sum_tile;
    const pz_lattice_loops *lattice_loops;
    pz_pool *pool;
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
    cpu->lattice_loops = PZ_ISA_CHOOSE(isa, pz_lattice_loops);
    cpu->pool = pz_pool_create(threads);
    return PZ_OK;
}

static void close_cpu(void *state) {
    cpu_state *cpu = state;
    if (!cpu)
        return;
    pz_pool_free(cpu->pool);
    free(cpu->partial);
    free(cpu);
}

typedef struct {
    const cpu_state *cpu;
    const pz_grid_job *job;
    size_t tiles, chunks;
    double *out;
} tiling;

static size_t result_size(const pz_grid_job *job) {
    return pz_spin_offset(job, job->spin ? job->row_count : 0);
}

static void sum_tiles(void *context, size_t first, size_t end) {
    const tiling *t = context;
    const pz_grid_job *job = t->job;
    const size_t size = result_size(job), terms = job->work.term_count;
    const size_t columns = job->azimuth_count / PZ_AZIMUTH_BLOCK;
    for (size_t task = first; task < end; task++) {
        const size_t chunk = task / t->tiles, index = task % t->tiles;
        const pz_tile tile = {index / columns * PZ_TILE_ROWS, index % columns * PZ_AZIMUTH_BLOCK,
                              terms * chunk / t->chunks, terms * (chunk + 1) / t->chunks};
        t->cpu->sum_tile(job, tile, chunk == 0 ? t->out : t->cpu->partial + (chunk - 1) * size);
    }
}

static pz_status grid(void *state, const pz_grid_job *job, double *out, pz_error *err) {
    cpu_state *cpu = state;
    const size_t size = result_size(job), terms = job->work.term_count;
    const size_t columns = job->azimuth_count / PZ_AZIMUTH_BLOCK;
    const size_t tiles = (job->row_count + PZ_TILE_ROWS - 1) / PZ_TILE_ROWS * columns;
    size_t chunks = 1;
    while (chunks * tiles < ENOUGH_TILES && 2 * chunks * FEWEST_TERMS <= terms)
        chunks *= 2;
    PZ_TRY(pz_grow(&cpu->partial, &cpu->capacity, (chunks - 1) * size, sizeof(double), err));

    pz_pool_for(cpu->pool, chunks * tiles, 1, sum_tiles, &(tiling){cpu, job, tiles, chunks, out});
    for (size_t chunk = 1; chunk < chunks; chunk++)
        for (size_t i = 0; i < size; i++)
            out[i] += cpu->partial[(chunk - 1) * size + i];
    return PZ_OK;
}

typedef struct {
    const pz_lattice_loops *lattice_loops;
    const pz_lattice_job *job;
    pz_yield *out;
} yield_loop;

static void integrate_yields(void *context, size_t first, size_t end) {
    const yield_loop *l = context;
    for (size_t i = first; i < end; i++)
        l->out[i] = l->lattice_loops->yield(l->job, &l->job->work.terms[i]);
}

static pz_status yields(void *state, const pz_lattice_job *job, pz_yield *out, pz_error *err) {
    (void)err;
    const cpu_state *cpu = state;
    pz_pool_for(cpu->pool, job->work.term_count, 16, integrate_yields,
                &(yield_loop){cpu->lattice_loops, job, out});
    return PZ_OK;
}

const pz_backend pz_backend_cpu = {
    .name = "cpu", .open = open_cpu, .close = close_cpu, .grid = grid, .yields = yields};
