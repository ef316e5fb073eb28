/* A few cells that stand for a large surface, drawn by importance sampling. */
#ifndef PZ_INSPECT_DRAWING_H
#define PZ_INSPECT_DRAWING_H

#include "core/surface/surface.h"

/* Returns 0 for a cell that is not to be drawn. */
typedef double pz_importance_fn(const pz_cell *cell, const pz_settings *settings);

/* Makes a surface of at most `most` cells, each with its dsigma scaled to stand for those left out.
 * It keeps their columns, and the ranges of T and mu of the whole surface, which decide `charges`.
 * End with pz_drawn_surface_release, even if this fails. */
pz_status pz_draw_cells(const pz_surface *surface, const pz_settings *settings,
                        pz_importance_fn *importance, size_t most, pz_surface *drawn,
                        pz_error *err);
void pz_drawn_surface_release(pz_surface *drawn);

#endif
