/* Chunks take the streams in turn, so that one is packed and copied while another is integrated.
 * Their sums are added in the order of the cells. */
#include "cuda/pipeline.h"

#include "core/base/memory.h"
#include "core/integrate/rules.h"

#include <stdlib.h>

/* 16 MiB of partial sums for each stream. A large grid gets fewer and longer slices. */
enum { MOST_PARTIAL_SUMS = 1 << 21 };

_Static_assert(PZ_AZIMUTH_BLOCK % PZ_THREAD_AZIMUTHS == 0, "a strip lies within one row");
_Static_assert(sizeof(pz_yield) == 2 * sizeof(double), "yields come back as pairs of sums");

typedef struct {
    pz_memory where;
    void *data;
    size_t bytes;
} buffer;

/* A stream with its memory. */
typedef struct {
    void *stream;
    buffer outbox, input, partial, sums, inbox;
    size_t first_cell, awaited; /* of the chunk under way: where it starts, and its sums */
} lane;

typedef struct {
    const pz_device *device;
    lane lanes[PZ_STREAMS];
} pipeline;

/* The job of one of the two kernels. */
typedef struct {
    pz_kernel kernel;
    const pz_work *work;
    const pz_grid_job *grid;
    const pz_lattice_job *lattice;
    void *out;
} order;

static pz_status check(pz_fault fault, const char *action, pz_error *err) {
    return fault ? pz_fail(err, PZ_FAILED, "backend cuda: cannot %s: %s", action, fault) : PZ_OK;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

pz_status pz_pipeline_open(const pz_device *device, int local_rank, void **state, pz_error *err) {
    pipeline *p = *state = calloc(1, sizeof *p);
    if (!p)
        return pz_out_of_memory(err);
    p->device = device;
    PZ_TRY(check(device->select(local_rank), "use a GPU", err));
    for (lane *l = p->lanes; l < p->lanes + PZ_STREAMS; l++) {
        l->outbox.where = l->inbox.where = PZ_PINNED_ON_HOST;
        PZ_TRY(check(device->open_stream(&l->stream), "open a stream", err));
    }
    return PZ_OK;
}

static pz_fault release(const pz_device *device, buffer *b) {
    const buffer old = *b;
    *b = (buffer){.where = old.where};
    return old.data ? device->release(old.where, old.data) : NULL;
}

/* A fault here changes no result: each job has checked its own work before it returned. */
void pz_pipeline_close(void *state) {
    pipeline *p = state;
    for (int i = 0; p && i < PZ_STREAMS && p->lanes[i].stream; i++) {
        lane *l = &p->lanes[i];
        p->device->wait(l->stream); /* a failed job may have left work that uses the memory */
        buffer *buffers[] = {&l->outbox, &l->input, &l->partial, &l->sums, &l->inbox, NULL};
        for (buffer **b = buffers; *b; b++)
            release(p->device, *b);
        p->device->close_stream(l->stream);
    }
    free(p);
}

static pz_status reserve(const pz_device *device, buffer *b, size_t bytes, pz_error *err) {
    if (b->data && bytes <= b->bytes)
        return PZ_OK;
    PZ_TRY(check(release(device, b), "release memory", err));
    void *data;
    PZ_TRY(check(device->allocate(b->where, bytes, &data), "allocate memory", err));
    *b = (buffer){b->where, data, bytes};
    return PZ_OK;
}

static pz_work without_arrays(pz_work work) {
    return (pz_work){.species = work.species, .flux_floor = work.flux_floor, .limit = work.limit};
}

/* All of a launch but its pointers. */
static pz_launch plan(const order *job, size_t cells) {
    pz_launch launch = {.cell_count = cells};
    if (job->grid) {
        launch.grid = *job->grid;
        launch.grid.work = without_arrays(*job->work);
        launch.size = job->grid->row_count * job->grid->azimuth_count;
        launch.parts =
            least((cells + PZ_SLICE_CELLS - 1) / PZ_SLICE_CELLS, MOST_PARTIAL_SUMS / launch.size);
    } else if (job->lattice) {
        launch.lattice = *job->lattice;
        launch.lattice.work = without_arrays(*job->work);
        launch.size = 2 * cells;
        launch.parts = PZ_LATTICE_PARTS;
    }
    return launch;
}

static void pack_cells(const pz_work *work, size_t first, size_t count, uint32_t *packed) {
    for (size_t i = 0; i < count; i++) {
        const pz_cell_term *term = &work->terms[first + i];
        const union {
            pz_device_cell cell;
            uint32_t words[PZ_CELL_WORDS];
        } one = {.cell = {*term, work->cells[term->cell]}};
        for (size_t w = 0; w < PZ_CELL_WORDS; w++)
            packed[w * count + i] = one.words[w];
    }
}

/* Sends the cells and then any axes of the grid, and points the launch at their copies. */
static pz_status upload(const pz_device *device, lane *l, const pz_work *work, pz_launch *launch,
                        pz_error *err) {
    pz_grid_job *grid = &launch->grid;
    const struct {
        const float **values;
        size_t count;
    } axes[] = {{&grid->pT, grid->row_count},
                {&grid->exp_y, grid->row_count},
                {&grid->cos_phi, grid->azimuth_count},
                {&grid->sin_phi, grid->azimuth_count},
                {&grid->paper_nodes, grid->paper_nodes ? PZ_PAPER_ORDER : 0}};
    size_t at = (size_t)launch->cell_count * PZ_CELL_WORDS, words = at;
    for (size_t a = 0; a < PZ_LENGTH(axes); a++)
        words += axes[a].count;
    const size_t bytes = words * sizeof(uint32_t);
    PZ_TRY(reserve(device, &l->outbox, bytes, err));
    PZ_TRY(reserve(device, &l->input, bytes, err));

    pack_cells(work, l->first_cell, launch->cell_count, l->outbox.data);
    launch->cells = l->input.data;
    for (size_t a = 0; a < PZ_LENGTH(axes) && axes[a].count > 0; at += axes[a++].count) {
        memcpy((float *)l->outbox.data + at, *axes[a].values, axes[a].count * sizeof(float));
        *axes[a].values = (const float *)l->input.data + at;
    }
    return check(device->copy(l->stream, PZ_ON_DEVICE, l->input.data, l->outbox.data, bytes),
                 "copy cells to the GPU", err);
}

/* Starts the chunk that begins at `first` on an idle lane. */
static pz_status submit(const pz_device *device, lane *l, const order *job, size_t first,
                        pz_error *err) {
    pz_launch launch = plan(job, least(PZ_CHUNK_CELLS, job->work->term_count - first));
    const size_t bytes = launch.size * sizeof(double);
    PZ_TRY(reserve(device, &l->partial, launch.parts * bytes, err));
    PZ_TRY(reserve(device, &l->sums, bytes, err));
    PZ_TRY(reserve(device, &l->inbox, bytes, err));
    launch.partial = l->partial.data;
    launch.sums = l->sums.data;
    l->first_cell = first;
    l->awaited = launch.size;

    PZ_TRY(upload(device, l, job->work, &launch, err));
    PZ_TRY(check(device->launch(l->stream, job->kernel, &launch), "start the integration", err));
    PZ_TRY(check(device->launch(l->stream, PZ_SUM_KERNEL, &launch), "start the summation", err));
    return check(device->copy(l->stream, PZ_PINNED_ON_HOST, l->inbox.data, l->sums.data, bytes),
                 "copy sums from the GPU", err);
}

/* Takes in the lane's chunk, if it has one, which leaves it idle. */
static pz_status collect(const pz_device *device, lane *l, const order *job, pz_error *err) {
    if (l->awaited == 0)
        return PZ_OK;
    PZ_TRY(check(device->wait(l->stream), "finish the integration", err));
    const double *sums = l->inbox.data;
    if (job->grid)
        for (size_t i = 0; i < l->awaited; i++)
            ((double *)job->out)[i] += sums[i];
    else
        memcpy((pz_yield *)job->out + l->first_cell, sums, l->awaited * sizeof *sums);
    l->awaited = 0;
    return PZ_OK;
}

static pz_status run(pipeline *p, const order *job, pz_error *err) {
    const size_t chunks = (job->work->term_count + PZ_CHUNK_CELLS - 1) / PZ_CHUNK_CELLS;
    for (size_t chunk = 0; chunk < chunks + PZ_STREAMS; chunk++) {
        lane *l = &p->lanes[chunk % PZ_STREAMS];
        PZ_TRY(collect(p->device, l, job, err));
        if (chunk < chunks)
            PZ_TRY(submit(p->device, l, job, chunk * PZ_CHUNK_CELLS, err));
    }
    return PZ_OK;
}

pz_status pz_pipeline_grid(void *state, const pz_grid_job *job, double *out, pz_error *err) {
    const size_t size = job->row_count * job->azimuth_count;
    if (size > MOST_PARTIAL_SUMS)
        return pz_fail(err, PZ_FAILED, "backend cuda: a grid of %zu momenta is too large", size);
    memset(out, 0, size * sizeof *out);
    const order whole = {PZ_GRID_KERNEL, &job->work, .grid = job, .out = out};
    return size > 0 ? run(state, &whole, err) : PZ_OK;
}

pz_status pz_pipeline_yields(void *state, const pz_lattice_job *job, pz_yield *out, pz_error *err) {
    return run(state, &(order){PZ_YIELD_KERNEL, &job->work, .lattice = job, .out = out}, err);
}
