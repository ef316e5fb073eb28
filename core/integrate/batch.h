/* The integrator goes through a surface one batch of cells at a time, so that its memory does not
 * grow with the surface. A batch is loaded once, and then weighed for each species in turn. To
 * weigh it is to compute each cell's prefactor for that species, in a pz_cell_term that a back end
 * integrates.
 *
 * If there are n batches, each takes every n-th cell. It then emits like the whole surface, and its
 * spectra are nearly as smooth. A batch of neighbouring cells would have kinks in its spectra where
 * the clamp sets in, and those would spoil the interpolation in pT and in the mass. */
#ifndef PZ_INTEGRATE_BATCH_H
#define PZ_INTEGRATE_BATCH_H

#include "core/base/parallel.h"
#include "core/deltaf/deltaf.h"
#include "core/integrate/callback.h"
#include "core/integrate/integrate.h"
#include "core/integrate/lattice/points_kernel.h"
#include "core/integrate/precision.h"

typedef struct {
    size_t index;      /* in the surface */
    double size;       /* from pz_batch_cell_size */
    double tail_share; /* roughly its share of the hadrons at pT = 3 GeV */
} pz_cell_origin;

typedef struct {
    const pz_surface *surface;
    pz_settings settings; /* the caller's, with the options applied */
    pz_medium *medium;
    pz_density_table densities;
    pz_density_rule density_rule; /* for linear yields */
    pz_precision precision;
    const pz_backend *backend;
    void *backend_state;
    const pz_lattice_loops *lattice_loops;
    pz_pool *pool;
    double total_size, total_tail; /* the surface's sums, by which shares are measured */
    pz_fault_log faults;
    bool has_callback; /* Some cell that was loaded has a form with a callback. */

    /* If `is_hard` is not NULL, a batch holds only the cells whose flag there equals `loads_hard`.
     */
    const bool *is_hard;
    bool loads_hard;
    double effort; /* It counts the work done on momentum tables, in points of a grid. */

    /* The cells that emit. Term i is that of cell i, for the species weighed last. */
    size_t number, count;
    pz_lab_cell *cells;
    pz_cell_origin *origins;
    pz_cell_term *terms;
    pz_yield *yields;
    pz_work work;
    bool has_checked_spin;
    struct pz_spin_field *spin; /* of each cell, if tables of polarization are being made */
} pz_batch;

/* The number of batches, and the most cells in one. They depend on the surface alone. */
size_t pz_batch_count(const pz_surface *surface);
size_t pz_batch_length(const pz_surface *surface);

/* Keeps pointers to the surface and the settings. Close the batch even if this fails. */
pz_status pz_batch_open(pz_batch *batch, const pz_surface *surface, const pz_gas *gas,
                        const pz_settings *settings, pz_integral_options options, pz_error *err);
void pz_batch_close(pz_batch *batch);

/* Returns pz_cell_size, or 0 if the cell is skipped for its inflow. */
double pz_batch_cell_size(const pz_batch *batch, const pz_cell *cell);

/* Returns the Boltzmann factor of a light hadron with pT = 3 GeV along the cell's flow. */
double pz_tail_factor(const pz_cell *cell);

static inline double pz_batch_share(const pz_batch *batch, size_t cell) {
    return batch->origins[cell].size / batch->total_size;
}

void pz_batch_load(pz_batch *batch, size_t number);

/* Makes the terms of one spin state of a species, and sets `work` to them. The caller then chooses
 * their numbers of nodes. Species with the same `seed` get the same random shifts, so that their
 * errors vary smoothly with the mass, and do not spoil an interpolation. */
pz_status pz_batch_weigh(pz_batch *batch, pz_species_constants species, uint32_t seed,
                         pz_error *err);

/* Fills `yields`, once the terms have their lattice sizes. */
pz_status pz_batch_yields(pz_batch *batch, double y_low, double y_high, pz_error *err);

/* Runs a grid job on the back end. */
pz_status pz_batch_grid(pz_batch *batch, const pz_grid_job *job, double *out, pz_error *err);

/* Fails if a model's callback has given a weight that is not valid. The two calls above check this
 * themselves, but a caller of `lattice_loops` must do so before it loads the next batch. */
pz_status pz_batch_check_weights(const pz_batch *batch, pz_error *err);

#endif
