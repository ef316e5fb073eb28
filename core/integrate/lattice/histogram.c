#include "core/integrate/lattice/histogram.h"

#include "core/integrate/lattice/integrand.h"

#include <stdlib.h>

enum { TASKS = 32 };

/* A boost-invariant spectrum is kept for dN/deta on nodes at asinh(pT/m) = (k / RHO_SCALE)^2. */
enum { RHO_NODES = 1024, RHO_SCALE = 256 };

static void bin_term(const pz_batch *batch, const pz_work *work, const pz_cell_term *term,
                     pz_bin_point *bin, const void *context, double *histogram) {
    const pz_cell *cell = &batch->surface->cells[batch->origins[term->cell].index];
    const double unit = pz_lattice_unit(&work->cells[term->cell], term);
    pz_lattice_block b;
    for (int first = 0, n; (n = batch->lattice_loops->fill(work, term, first, &b)) > 0; first += n)
        for (int i = 0; i < n; i++)
            if (b.weight[i] != 0.0F)
                bin(context, cell, unit * b.weight[i], b.p_tau[i],
                    pz_vec(b.px[i], b.py[i], b.p_eta[i]), histogram);
}

typedef struct {
    const pz_batch *batch;
    const pz_work *work;
    pz_bin_point *bin;
    const void *context;
    double *histogram;
    size_t size, tasks;
    bool failed;
    pz_turns turns;
} binning;

static void bin_tasks(void *context, size_t first, size_t end) {
    binning *b = context;
    for (size_t task = first; task < end; task++) {
        double *part = calloc(b->size, sizeof *part);
        for (size_t i = task; part && i < b->work->term_count; i += b->tasks)
            bin_term(b->batch, b->work, &b->work->terms[i], b->bin, b->context, part);
        pz_turn_wait(&b->turns, task);
        b->failed |= !part;
        for (size_t k = 0; part && k < b->size; k++)
            b->histogram[k] += part[k];
        pz_turn_pass(&b->turns);
        free(part);
    }
}

pz_status pz_histogram_points(const pz_batch *batch, const pz_work *work, pz_bin_point *bin,
                              const void *context, double *histogram, size_t size, pz_error *err) {
    const size_t tasks = work->term_count < TASKS ? work->term_count : TASKS;
    binning b = {batch, work, bin, context, NULL, size, tasks, false, PZ_TURNS_START};
    b.histogram = histogram;
    pz_pool_for(batch->pool, tasks, 1, bin_tasks, &b);
    pz_turns_release(&b.turns);
    return b.failed ? pz_out_of_memory(err) : pz_batch_check_weights(batch, err);
}

/* The histogram holds the momentum tables, and then the nodes in rho. */
static void bin_momentum(const void *context, const pz_cell *cell, double weight, float p_tau,
                         pz_vec3 p, double *histogram) {
    (void)p_tau;
    pz_tally tally = *(const pz_tally *)context;
    tally.sums = histogram;
    const pz_layout *layout = tally.layout;
    const pz_axis *axes = layout->axes;
    const double pT = sqrt((double)p.x * p.x + (double)p.y * p.y) + 1e-30;
    ptrdiff_t slice = 0;
    if (layout->boost_invariant) {
        pz_spread(histogram + layout->offset[PZ_TABLE_TAU], RHO_NODES,
                  RHO_SCALE * sqrt(asinh(pT / tally.mass)), weight);
    } else {
        const double mT = sqrt(tally.mass * tally.mass + pT * pT), y = cell->eta + asinh(p.z / mT);
        slice = pz_axis_bin(&axes[PZ_AXIS_SLICE], y);
        if (slice < 0)
            return;
        const ptrdiff_t eta = pz_axis_bin(&axes[PZ_AXIS_ETA], asinh(mT * sinh(y) / pT));
        if (eta >= 0)
            histogram[layout->offset[PZ_TABLE_ETA] + eta] += weight;
    }
    pz_phi_moments moments = {{0.0}};
    pz_set_harmonics(1.0, p.x / pT, p.y / pT, &moments);
    moments.of[PZ_MOMENT_BIN + pz_azimuth_bin(p.x, p.y)] = 1.0;
    pz_tally_integrated(&tally, slice, weight, &moments, pT);
    const ptrdiff_t entry = axes[PZ_AXIS_PT].edges ? pz_axis_bin(&axes[PZ_AXIS_PT], pT) : -1;
    if (entry >= 0)
        pz_tally_at_pT(&tally, slice, entry, weight, &moments);
}

pz_status pz_histogram_momenta(const pz_batch *batch, const pz_work *work, const pz_tally *tally,
                               pz_error *err) {
    const size_t size = tally->layout->offset[PZ_TABLE_TAU];
    double *histogram = calloc(size + RHO_NODES, sizeof *histogram);
    if (!histogram)
        return pz_out_of_memory(err);
    const pz_status status =
        pz_histogram_points(batch, work, bin_momentum, tally, histogram, size + RHO_NODES, err);
    for (size_t k = 0; k < size; k++)
        tally->sums[k] += histogram[k];
    for (size_t k = 0; k < RHO_NODES; k++)
        if (histogram[size + k] != 0.0)
            pz_tally_invariant_eta(tally, tally->mass * sinh(pow((double)k / RHO_SCALE, 2)),
                                   histogram[size + k]);
    free(histogram);
    return status;
}
