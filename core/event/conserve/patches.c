#include "core/event/conserve/patches.h"

#include "core/event/conserve/merging.h"
#include "core/event/conserve/totals.h"
#include "core/integrate/integrate.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_IN_EVENT = 10 * PZ_MAX_PATCHES };

/* With fewer steps than this over the acceptance, the bias from a chain's start may pass 1e-3. */
static const double SAFE_STEPS = 4.0;

/* What is needed only while the patches are built. */
typedef struct {
    const pz_prepared *prepared;
    pz_cell_emission emission;
    double *sizes;                /* each cell's u.P in GeV */
    double means[PZ_MAX_CLASSES]; /* of the whole event */
    int64_t totals[3];
    pz_cutting cutting;
} builder;

static size_t copies_wanted(const pz_prepared *prepared) {
    const pz_settings *s = prepared->settings;
    const double width = s->patch_eta > 0.0 ? s->patch_eta : 1.0;
    return prepared->surface->boost_invariant ? (size_t)fmax(1.0, round(2.0 * s->y_max / width))
                                              : 1;
}

/* Estimates the number of patches in one copy of the slab, before the cells' energies are known.
 * A hadron gas has an energy density of about 500 T^4 / (GeV fm)^3. */
static double rough_patch_count(const pz_prepared *prepared) {
    const pz_surface *surface = prepared->surface;
    const pz_settings *s = prepared->settings;
    double energy = 0.0, low = INFINITY, high = -INFINITY;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        energy += 500.0 * cell->T * cell->T * cell->T * cell->T * fmax(pz_cell_volume(cell), 0.0);
        low = fmin(low, cell->eta);
        high = fmax(high, cell->eta);
    }
    energy *= prepared->primary->window / (double)copies_wanted(prepared);
    const bool has_slabs = !surface->boost_invariant && s->patch_eta > 0.0;
    return fmax(1.0 + (has_slabs ? fmax(high - low, 0.0) / s->patch_eta : 0.0),
                s->patch_energy > 0.0 ? energy / s->patch_energy : 1.0);
}

static pz_status describe_cells(builder *b, pz_patch_common *common, pz_error *err) {
    const pz_prepared *prepared = b->prepared;
    const pz_surface *surface = prepared->surface;
    const size_t count = surface->count + 1, classes = common->classes.count;
    PZ_TRY(pz_cell_shares_find(prepared->primary, surface->count, &common->shares, err));
    b->emission = (pz_cell_emission){classes, (const int(*)[3])common->classes.charges,
                                     calloc(count * classes + 1, sizeof *b->emission.hadrons),
                                     calloc(count, sizeof *b->emission.momenta)};
    b->sizes = calloc(count, sizeof *b->sizes);
    common->motions = calloc(count, sizeof *common->motions);
    if (!b->emission.hadrons || !b->emission.momenta || !b->sizes || !common->motions)
        return pz_out_of_memory(err);
    PZ_TRY(pz_integrate_cells(surface, prepared->gas, prepared->settings,
                              rough_patch_count(prepared), &b->emission, err));
    for (size_t i = 0; i < surface->count; i++) {
        const pz_cell *cell = &surface->cells[i];
        const double *P = b->emission.momenta[i];
        if (common->shares[i].share == 0.0F)
            continue;
        b->sizes[i] = pz_cell_u_tau(cell) * P[0] - pz_dot3(cell->u, P + 1);
        common->motions[i] =
            (pz_cell_motion){{(float)cell->u[0], (float)cell->u[1], (float)cell->u[2]},
                             surface->boost_invariant ? 1.0F : (float)exp(cell->eta)};
        for (size_t k = 0; k < classes; k++)
            b->means[k] += prepared->primary->window * b->emission.hadrons[i * classes + k];
    }
    return PZ_OK;
}

/* Returns the piece's energy in its rest frame, for one unit of rapidity. */
static double add_piece(const builder *b, double width, pz_cell_piece piece,
                        pz_surface_patch *patch) {
    const pz_surface *surface = b->prepared->surface;
    const size_t classes = b->emission.class_count;
    const double *P = b->emission.momenta[piece.cell], weight = width * piece.fraction;
    for (size_t k = 0; k < classes; k++)
        patch->means[k] += weight * b->emission.hadrons[piece.cell * classes + k];
    patch->px += weight * P[1];
    patch->py += weight * P[2];
    if (surface->boost_invariant) {
        /* This is the integral of exp(+-eta_s) over the slab. P^eta is 0 by symmetry. */
        const double energy = piece.fraction * 2.0 * sinh(0.5 * width) * P[0];
        patch->plus += energy;
        patch->minus += energy;
    } else {
        const double exp_eta = exp(surface->cells[piece.cell].eta);
        patch->plus += weight * (P[0] + P[3]) * exp_eta;
        patch->minus += weight * (P[0] - P[3]) / exp_eta;
    }
    return piece.fraction * b->sizes[piece.cell];
}

/* The patches' mean charges are shifted, in proportion to their energies, so that they add up to
 * the totals of the event. */
static pz_status sum_patches(const builder *b, pz_patches *all, pz_error *err) {
    const pz_charge_classes *classes = &all->common.classes;
    const double copies = (double)all->dealer.copies;
    double total_size = 0.0, shift[3], size = 0.0, sums[3] = {0.0};
    for (size_t i = 0; i < b->prepared->surface->count; i++)
        total_size += b->sizes[i];
    for (int a = 0; a < 3; a++) {
        shift[a] = (double)b->totals[a] / copies;
        for (int k = 0; k < classes->count; k++)
            shift[a] -= classes->charges[k][a] * b->means[k] / copies;
    }
    all->patches = calloc(b->cutting.count, sizeof *all->patches);
    if (!all->patches)
        return pz_out_of_memory(err);
    pz_stretch stretch = {0};
    while (all->count < b->cutting.count) {
        pz_surface_patch *patch = &all->patches[all->count];
        patch->cut = b->cutting.cuts[all->count++];
        patch->means = calloc(classes->count + 1, sizeof *patch->means);
        if (!patch->means)
            return pz_out_of_memory(err);
        for (size_t i = patch->cut.first; i < patch->cut.end; i++)
            size += add_piece(b, all->common.width, b->cutting.pieces[i], patch);
        for (int a = 0; a < 3; a++) {
            for (int k = 0; k < classes->count; k++)
                sums[a] += classes->charges[k][a] * patch->means[k];
            stretch.from[a] = stretch.to[a];
            stretch.to[a] =
                pz_fixed_charge(sums[a] + (size > 0.0 ? shift[a] * size / total_size : 0.0));
        }
        stretch.is_last = all->count == b->cutting.count;
        patch->stretch = stretch;
    }
    return PZ_OK;
}

static void drop_patches(pz_patches *all) {
    for (size_t i = 0; i < all->count; i++)
        pz_patch_release(&all->patches[i]);
    free(all->patches);
    all->patches = NULL;
    all->count = 0;
}

static pz_status make_patches(builder *b, size_t copies, pz_patches *all, pz_error *err) {
    const pz_surface *surface = b->prepared->surface;
    const pz_settings *settings = b->prepared->settings;
    drop_patches(all);
    pz_cutting_release(&b->cutting);
    all->common.width = b->prepared->primary->window / (double)copies;
    all->dealer = pz_dealer_of(&all->common.classes, b->means, b->totals, copies);
    PZ_TRY(pz_cut_surface(surface, b->sizes, surface->boost_invariant ? 0.0 : settings->patch_eta,
                          settings->patch_energy / all->common.width, &b->cutting, err));
    if (b->cutting.count * copies > MOST_IN_EVENT)
        return pz_fail(err, PZ_BAD_INPUT,
                       "conserve: an event would have more than %d patches; raise patch_energy or "
                       "patch_eta",
                       MOST_IN_EVENT);
    PZ_TRY(sum_patches(b, all, err));
    return pz_patches_complete(all, b->cutting.pieces, b->means, settings, err);
}

static pz_status choose_totals(builder *b, const pz_charge_classes *classes,
                               const pz_wanted_totals *wanted, pz_error *err) {
    pz_choose_totals(classes, b->means, wanted->named, b->totals);
    pz_canonical *canonical;
    PZ_TRY(pz_canonical_create(classes, b->means, b->totals, &canonical, err));
    const bool is_possible = canonical != NULL;
    free(canonical);
    return is_possible ? PZ_OK : pz_refuse_totals(b->totals, err);
}

/* Says why not even the whole surface can be one patch. */
static pz_status refuse(const builder *b, const pz_patches *all, pz_error *err) {
    if (!all->with_momentum)
        return pz_refuse_totals(b->totals, err);
    return pz_fail(err, PZ_BAD_INPUT,
                   "conserve = all: the surface's invariant mass of %.3g GeV leaves too little "
                   "room for two hadrons with B = %" PRId64 ", S = %" PRId64 " and Q = %" PRId64
                   "; change net_b, net_s, net_q, species or y_max, or use conserve = charges",
                   pz_patch_mass(all->patches), b->totals[0], b->totals[1], b->totals[2]);
}

static pz_patch_summary summarise(const pz_patches *all) {
    pz_patch_summary summary = {.patches = all->count * all->dealer.copies};
    if (!all->with_momentum)
        return summary;
    summary.acceptance = 1.0;
    double stretch = 0.0; /* the sum of exp(+-eta_s) over the slabs' centres, for either sign */
    for (size_t copy = 0; copy < all->dealer.copies; copy++)
        stretch += cosh(pz_slab_centre(all, copy));
    for (const pz_surface_patch *p = all->patches; p < all->patches + all->count; p++) {
        summary.momentum[0] += stretch * 0.5 * (p->plus + p->minus);
        summary.momentum[1] += (double)all->dealer.copies * p->px;
        summary.momentum[2] += (double)all->dealer.copies * p->py;
        summary.momentum[3] += stretch * 0.5 * (p->plus - p->minus);
        for (const pz_patch_case *dealt = p->cases; dealt < p->cases + p->case_count; dealt++) {
            summary.steps = dealt->steps > summary.steps ? dealt->steps : summary.steps;
            summary.acceptance = fmin(summary.acceptance, dealt->acceptance);
        }
    }
    return summary;
}

static void announce(const pz_prepared *prepared, const pz_patches *all, size_t planned) {
    const pz_settings *settings = prepared->settings;
    const pz_patch_summary *summary = &prepared->conserved->patches;
    prepared->conserved->patches = summarise(all);
    if (summary->patches < planned)
        pz_notify(&settings->listener,
                  summary->patches < 0.9 * (double)planned ? PZ_WARNING : PZ_NOTE,
                  "conserve: %zu patches were merged into %" PRIu64
                  ", since some were too small to hold hadrons with their totals; a larger "
                  "patch_energy or patch_eta avoids that",
                  planned, summary->patches);
    if (all->with_momentum && settings->patch_steps > 0 &&
        (double)settings->patch_steps * summary->acceptance < SAFE_STEPS)
        pz_notify(&settings->listener, PZ_WARNING,
                  "patch_steps = %" PRIu64 " leaves a bias, since one patch's Markov chain accepts "
                  "only %.2g%% of its steps; set it to auto, or to at least %.0f",
                  settings->patch_steps, 100.0 * summary->acceptance,
                  ceil(SAFE_STEPS / summary->acceptance));
}

static pz_status build(builder *b, pz_patches *all, pz_error *err) {
    const pz_prepared *prepared = b->prepared;
    PZ_TRY(pz_charge_classes_build(prepared->primary, prepared->gas, &all->common.classes, err));
    PZ_TRY(describe_cells(b, &all->common, err));
    pz_wanted_totals wanted;
    PZ_TRY(pz_wanted_totals_of(prepared, &wanted, err));
    PZ_TRY(choose_totals(b, &all->common.classes, &wanted, err));

    size_t copies = copies_wanted(prepared);
    PZ_TRY(make_patches(b, copies, all, err));
    const size_t planned = copies * b->cutting.count;
    /* Slabs that are too small are merged in pairs, so that they stay copies of one another. */
    while (all->patches->state != PZ_PATCH_READY && copies > 1) {
        copies /= 2;
        PZ_TRY(make_patches(b, copies, all, err));
    }
    if (all->patches->state != PZ_PATCH_READY)
        return refuse(b, all, err);
    pz_announce_totals(prepared, &wanted, b->totals);
    announce(prepared, all, planned);
    return PZ_OK;
}

pz_status pz_patches_build(const pz_prepared *prepared, pz_patches *out, pz_error *err) {
    out->common.sampler = prepared->primary;
    out->with_momentum = prepared->settings->conserve == PZ_CONSERVE_ALL;
    builder b = {.prepared = prepared};
    const pz_status status = build(&b, out, err);
    free(b.emission.hadrons);
    free(b.emission.momenta);
    free(b.sizes);
    pz_cutting_release(&b.cutting);
    return status;
}

void pz_patches_release(pz_patches *patches) {
    drop_patches(patches);
    pz_charge_classes_release(&patches->common.classes);
    free(patches->common.shares);
    free(patches->common.motions);
}
