/* Sorts a batch's terms into groups that need the same grid, and integrates each group. Terms that
 * are too narrow for a grid go to the lattice rule instead, as far as the tables have bins. */
#include "core/integrate/momentum.h"

#include "core/deltaf/forms/type.h"
#include "core/integrate/lattice/histogram.h"

#include <stdlib.h>

/* A term's group has the number radial_level * PZ_LEVELS + azimuth_level, plus NARROW if the term
 * is narrow. */
enum { NARROW = PZ_RADIAL_LEVELS * PZ_LEVELS, GROUPS = 2 * NARROW, FEWEST_BINNED_POINTS = 1024 };

/* Binning a point of a lattice costs as much as this many points of a grid. */
static const double BINNING_EFFORT = 100.0;

/* Tables are accurate up to 3 GeV at least, and further for as long as that is affordable. */
static double highest_pT(const pz_axis *pT) {
    double highest = 3.0;
    for (size_t i = 0; i < pT->count; i++)
        highest = fmax(highest, pT->points[i]);
    return fmin(highest, 20.0);
}

static double importance_of(const pz_batch *batch, size_t i) {
    return pz_importance(pz_form_type_of(batch->cells[i].f.form)->departure != NULL,
                         pz_batch_share(batch, i), batch->origins[i].tail_share);
}

/* The tables that are integrated over pT need a fast cell's own momenta, which may lie far above
 * those of the pT axis. This is the pT of a hadron with the kinetic energy 3 T along the flow. */
static double own_pT(const pz_lab_cell *c, double mass) {
    const double E = mass + 3.0 * c->T;
    return c->u_T * E + sqrt((1.0 + c->u_T * c->u_T) * (E * E - mass * mass));
}

/* Where the clamp removes most of a spectrum, the rest comes from narrow ranges of phi in a few
 * cells, whose spins are far larger than the mean. In 3+1D the usual azimuths are too few for that.
 * Hard cells need no help, since their polarization is refined until it converges. */
enum { CLAMPED_SPIN_LEVELS = 2 };

static bool has_clamped_spin(const pz_batch *batch, const pz_lab_cell *c) {
    return batch->spin && !batch->surface->boost_invariant && !batch->loads_hard &&
           pz_form_type_of(c->f.form)->departure;
}

pz_resolution pz_resolve_term(pz_batch *batch, size_t i, double pT) {
    const pz_lab_cell *c = &batch->cells[i];
    const double mass = batch->work.species.mass;
    pz_resolution resolution = pz_resolve(
        &batch->precision, c, &batch->terms[i], mass, importance_of(batch, i),
        batch->loads_hard ? fmax(pT, own_pT(c, mass)) : pT, batch->surface->boost_invariant);
    if (has_clamped_spin(batch, c))
        resolution.azimuth_level =
            (int)fmin(resolution.azimuth_level + CLAMPED_SPIN_LEVELS, PZ_LEVELS - 1);
    batch->terms[i].eta_nodes = resolution.eta_nodes;
    return resolution;
}

typedef struct {
    pz_batch *batch;
    const pz_tally *tally;
    uint16_t *groups;
} grouping;

static void choose_groups(void *context, size_t first, size_t end) {
    const grouping *g = context;
    pz_batch *batch = g->batch;
    const pz_tally *tally = g->tally;
    const pz_layout *layout = tally->layout;
    const bool can_bin = layout->axes[PZ_AXIS_SLICE].edges && !batch->precision.paper;
    const double highest = highest_pT(&layout->axes[PZ_AXIS_PT]);
    for (size_t i = first; i < end; i++) {
        const pz_lab_cell *c = &batch->cells[i];
        const pz_resolution r = pz_resolve_term(batch, i, highest);
        g->groups[i] = (uint16_t)((can_bin && pz_is_narrow(c) ? NARROW : 0) +
                                  r.radial_level * PZ_LEVELS + r.azimuth_level);
    }
}

/* A counting sort, after which group g is sorted[starts[g]] ... sorted[starts[g + 1] - 1]. */
static void sort_terms(const pz_batch *batch, const uint16_t *groups, pz_cell_term *sorted,
                       size_t starts[GROUPS + 2]) {
    memset(starts, 0, (GROUPS + 2) * sizeof *starts);
    for (size_t i = 0; i < batch->count; i++)
        starts[groups[i] + 2] += batch->terms[i].weight != 0.0;
    for (int g = 2; g < GROUPS + 2; g++)
        starts[g] += starts[g - 1];
    for (size_t i = 0; i < batch->count; i++)
        if (batch->terms[i].weight != 0.0)
            sorted[starts[groups[i] + 1]++] = batch->terms[i];
}

static pz_work part_of(const pz_batch *batch, const pz_cell_term *sorted, size_t first,
                       size_t end) {
    pz_work work = batch->work;
    work.terms = sorted + first;
    work.term_count = end - first;
    return work;
}

static pz_status integrate_sorted(pz_batch *batch, pz_grid_space *space, const pz_tally *tally,
                                  pz_cell_term *sorted, const size_t *starts, pz_error *err) {
    const int on_grids = tally->layout->axes[PZ_AXIS_PT].edges ? NARROW : GROUPS;
    for (int g = 0; g < on_grids; g++) {
        pz_group group = {.work = part_of(batch, sorted, starts[g], starts[g + 1]),
                          .azimuth_level = g % PZ_LEVELS,
                          .radial_level = g % NARROW / PZ_LEVELS,
                          .only_at_pT = g >= NARROW};
        for (size_t i = starts[g]; i < starts[g + 1]; i++)
            group.share += pz_batch_share(batch, sorted[i].cell);
        if (group.work.term_count > 0)
            PZ_TRY(pz_integrate_group(space, &group, tally, err));
    }
    const pz_work narrow = part_of(batch, sorted, starts[NARROW], starts[GROUPS]);
    for (size_t i = starts[NARROW]; i < starts[GROUPS]; i++) {
        sorted[i].log2_nodes = pz_lattice_log2_of_pass(
            &batch->precision,
            fmax(batch->precision.binned_points * pz_batch_share(batch, sorted[i].cell),
                 FEWEST_BINNED_POINTS),
            1);
        batch->effort += BINNING_EFFORT * (2 << sorted[i].log2_nodes);
    }
    if (narrow.term_count > 0 && batch->spin)
        PZ_TRY(pz_histogram_spins(batch, &narrow, tally, err));
    return narrow.term_count > 0 ? pz_histogram_momenta(batch, &narrow, tally, err) : PZ_OK;
}

pz_status pz_integrate_momentum(pz_batch *batch, pz_grid_space *space, const pz_tally *tally,
                                pz_error *err) {
    pz_cell_term *sorted = calloc(batch->count + 1, sizeof *sorted + sizeof(uint16_t));
    if (!sorted)
        return pz_out_of_memory(err);
    uint16_t *groups = (uint16_t *)(sorted + batch->count);
    size_t starts[GROUPS + 2];
    pz_pool_for(batch->pool, batch->count, 256, choose_groups, &(grouping){batch, tally, groups});
    sort_terms(batch, groups, sorted, starts);
    const pz_status status = integrate_sorted(batch, space, tally, sorted, starts, err);
    free(sorted);
    return status;
}
