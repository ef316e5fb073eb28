#include "core/sample/intensity.h"

#include "core/simd/columns.h"

/* Hadrons of one form, which wait for a batch to fill. */
typedef struct {
    int count;
    size_t place[PZ_BATCH];
    uint32_t cell[PZ_BATCH], slice[PZ_BATCH];
    float mass[PZ_BATCH], p[3][PZ_BATCH];
} queue;

static pz_status run(const pz_primary_sampler *sampler, uint32_t process,
                     const pz_rest_hadrons *hadrons, float *log_F, pz_error *err) {
    pz_weight_fault fault = {0};
    PZ_ISA_CHOOSE(sampler->isa, pz_intensity)
    (sampler, sampler->processes[process].form, hadrons, log_F, &fault);
    return fault.function ? pz_weight_fault_report(&fault, hadrons->cell[fault.index], err) : PZ_OK;
}

static void put(queue *q, int i, const pz_rest_hadrons *hadrons, size_t place) {
    q->place[i] = place;
    q->cell[i] = hadrons->cell[place];
    q->slice[i] = hadrons->slice[place];
    q->mass[i] = hadrons->mass[place];
    for (int a = 0; a < 3; a++)
        q->p[a][i] = hadrons->p[a][place];
}

static pz_status flush(const pz_primary_sampler *sampler, uint32_t process, queue *q, float *log_F,
                       pz_error *err) {
    /* Copies of the first hadron fill the batch. */
    for (int i = q->count; i < PZ_BATCH; i++) {
        q->cell[i] = q->cell[0];
        q->slice[i] = q->slice[0];
        q->mass[i] = q->mass[0];
        q->p[0][i] = q->p[1][i] = q->p[2][i] = 0.0F;
    }
    float own[PZ_BATCH];
    const pz_rest_hadrons batch = {q->cell, q->slice, q->mass, {q->p[0], q->p[1], q->p[2]}};
    PZ_TRY(run(sampler, process, &batch, own, err));
    for (int i = 0; i < q->count; i++)
        log_F[q->place[i]] = own[i];
    q->count = 0;
    return PZ_OK;
}

/* Most cells have the same form, so whole batches are run as if all had it. A hadron of another
 * form borrows a cell for that run, and its value is replaced afterwards. */
static pz_status run_in_place(const pz_primary_sampler *sampler, const pz_cell_share *shares,
                              const pz_cell_subset *cells, uint32_t usual, bool mixed,
                              const pz_rest_hadrons *h, size_t first, float *log_F, pz_error *err) {
    pz_rest_hadrons batch = {h->cell + first,
                             h->slice + first,
                             h->mass + first,
                             {h->p[0] + first, h->p[1] + first, h->p[2] + first}};
    uint32_t own[PZ_BATCH];
    if (mixed) {
        const uint32_t borrowed = cells->columns[usual]->cell[0];
        for (int i = 0; i < PZ_BATCH; i++)
            own[i] = shares[batch.cell[i]].process == usual ? batch.cell[i] : borrowed;
        batch.cell = own;
    }
    return run(sampler, usual, &batch, log_F + first, err);
}

pz_status pz_log_intensity(const pz_primary_sampler *sampler, const pz_cell_share *shares,
                           const pz_cell_subset *cells, pz_rest_hadrons hadrons, size_t count,
                           float *log_F, pz_error *err) {
    uint32_t usual = 0, forms = 0;
    for (uint32_t p = 0; p < PZ_PROCESSES; p++) {
        forms += cells->count[p] > 0;
        if (cells->share[p] * sampler->candidates[p] >
            cells->share[usual] * sampler->candidates[usual])
            usual = p;
    }
    const size_t whole = count / PZ_BATCH * PZ_BATCH;
    for (size_t first = 0; first < whole; first += PZ_BATCH)
        PZ_TRY(run_in_place(sampler, shares, cells, usual, forms > 1, &hadrons, first, log_F, err));

    for (uint32_t p = 0; p < PZ_PROCESSES; p++) {
        queue q;
        q.count = 0;
        for (size_t i = p == usual ? whole : 0; cells->count[p] > 0 && i < count; i++) {
            if (shares[hadrons.cell[i]].process == p)
                put(&q, q.count++, &hadrons, i);
            if (q.count == PZ_BATCH)
                PZ_TRY(flush(sampler, p, &q, log_F, err));
        }
        if (q.count > 0)
            PZ_TRY(flush(sampler, p, &q, log_F, err));
    }
    return PZ_OK;
}
