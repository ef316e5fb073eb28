#include "core/integrate/refinement.h"

#include "core/integrate/hard_cells.h"

#include <stdlib.h>

/* The last pass has steps that are 32 times shorter than the rules ask for. */
enum { MOST_PASSES = 12 };

/* After at least three passes, refining stops once a pass has evaluated more grid points than this
 * times sqrt(1e-3 / promise), which takes some seconds of one core. */
static const double MOST_EFFORT = 5e9;

/* A pass divides the error of a kink by 2 or more, so the difference of two results bounds the
 * error of the finer. Since errors are random too, the loop asks for a margin, and for a wider one
 * while passes are cheap. */
static const double AGREEMENT = 0.6, CHEAP_AGREEMENT = 0.25, CHEAP_EFFORT = 1e8;

/* Compares the tables of `rest` + `finer` with those of `rest` + `coarser`. `scratch` has room for
 * the tables of two species. */
static pz_error_estimate compare(const pz_spectra *spectra, const double *rest, const double *finer,
                                 const double *coarser, double *scratch) {
    const pz_layout *layout = &spectra->layout;
    double *better = scratch, *other = scratch + layout->size;
    pz_error_estimate largest = {{0.0, layout->first}, 0};
    for (size_t s = 0; s < spectra->species_count; s++) {
        for (size_t i = 0, at = s * layout->size; i < layout->size; i++, at++) {
            better[i] = rest[at] + finer[at];
            other[i] = rest[at] + coarser[at];
        }
        pz_layout_normalise(layout, better);
        pz_layout_normalise(layout, other);
        const pz_discrepancy own = pz_discrepancy_of(layout, better, other);
        if (own.size > largest.error.size)
            largest = (pz_error_estimate){own, s};
    }
    return largest;
}

/* `results` has room for two sets of sums, and then for the scratch of `compare`. */
static pz_status refine(const pz_refinable *integral, double *sums, size_t size, double *results,
                        pz_error_estimate *estimate, pz_error *err) {
    pz_batch *batch = integral->batch;
    const double promise = batch->precision.promise;
    double *finer = results, *coarser = results + size;
    batch->precision = pz_next_pass(batch->precision);
    PZ_TRY(integral->sum(integral->context, finer, err));
    while (batch->precision.pass < MOST_PASSES &&
           (batch->precision.pass < 3 || batch->effort <= MOST_EFFORT * sqrt(1e-3 / promise))) {
        double *const last = finer;
        finer = coarser;
        coarser = last;
        batch->effort = 0.0;
        batch->precision = pz_next_pass(batch->precision);
        PZ_TRY(integral->sum(integral->context, finer, err));
        *estimate = compare(integral->spectra, sums, finer, coarser, results + 2 * size);
        if (estimate->error.size <=
            (batch->effort < CHEAP_EFFORT ? CHEAP_AGREEMENT : AGREEMENT) * promise)
            break;
    }
    for (size_t i = 0; i < size; i++)
        sums[i] += finer[i];
    return PZ_OK;
}

static void include_rounding(const pz_refinable *integral, pz_error_estimate *estimate) {
    const pz_spectra *spectra = integral->spectra;
    size_t heaviest = 0;
    for (size_t s = 1; s < spectra->species_count; s++)
        heaviest = spectra->species[s].mass > spectra->species[heaviest].mass ? s : heaviest;
    const double rounding = pz_rounding_error(integral->batch, spectra->species[heaviest].mass);
    if (spectra->layout.momentum && rounding > estimate->error.size)
        *estimate = (pz_error_estimate){{rounding, PZ_TABLE_Y}, heaviest};
}

pz_status pz_add_refined(const pz_refinable *integral, double *sums, pz_error_estimate *estimate,
                         pz_error *err) {
    const pz_spectra *spectra = integral->spectra;
    const size_t size = spectra->species_count * spectra->layout.size;
    double *results = calloc(2 * (size + spectra->layout.size), sizeof *results);
    if (!results)
        return pz_out_of_memory(err);
    const pz_precision usual = integral->batch->precision;
    *estimate = (pz_error_estimate){{0.0, spectra->layout.first}, 0};
    const pz_status status = refine(integral, sums, size, results, estimate, err);
    integral->batch->precision = usual;
    free(results);
    include_rounding(integral, estimate);
    return status;
}

void pz_warn_of_error(const pz_batch *batch, const pz_spectra *spectra,
                      pz_error_estimate estimate) {
    if (estimate.error.size <= batch->precision.promise)
        return;
    pz_notify(&batch->settings.listener, PZ_WARNING,
              "the quadrature misses its accuracy of %g: its error is estimated at %.1e in %s of "
              "species %d. The cause is cells with a very fast flow, a very narrow distribution, "
              "or little left after the clamp and outflow. Bins of pt and y converge better than "
              "points, and sampled histograms have no such error",
              batch->precision.promise, estimate.error.size,
              pz_layout_describe(&spectra->layout, estimate.error.table).name,
              spectra->species[estimate.species].pdg);
}
