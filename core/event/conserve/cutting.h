/* Cutting a surface into patches of equal energy.
 *
 * The cells are first sorted into slabs in eta_s. Each slab is then cut by recursive coordinate
 * bisection: its cells are sorted along the widest of tau, x, y and <tau> eta, and are divided in
 * proportion to the patches that each side is to have. A cell on a cut is shared. */
#ifndef PZ_EVENT_CONSERVE_CUTTING_H
#define PZ_EVENT_CONSERVE_CUTTING_H

#include "core/sample/sample.h"

enum { PZ_MAX_PATCHES = 100000 };

/* A patch is the pieces from `first` up to `end`. Neighbouring patches lie next to each other. */
typedef struct {
    size_t first, end;
    int64_t slab;
} pz_cut;

typedef struct {
    pz_cell_piece *pieces;
    size_t piece_count, piece_capacity;
    pz_cut *cuts;
    size_t count, capacity;
} pz_cutting;

/* `sizes` has each cell's energy in its rest frame in GeV, which is 0 if it does not emit. A width
 * or an energy of 0 makes no cuts of that kind. There is always one patch at least. Start with {0},
 * and release the cutting even if this fails. */
pz_status pz_cut_surface(const pz_surface *surface, const double *sizes, double slab_width,
                         double patch_energy, pz_cutting *out, pz_error *err);
void pz_cutting_release(pz_cutting *cutting);

#endif
