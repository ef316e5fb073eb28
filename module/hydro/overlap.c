#include "module/hydro/overlap.h"

#include "config/text/stream.h"

#include <string.h>

enum { FEWEST_CELLS = 100 }; /* from which the shape of a surface means something */

#define SHARED 0.5 /* of the shorter of two ranges */
#define THIN 0.05  /* of the longer: a corona, which lies at one tau, is thinner */
#define OPEN 0.1   /* of the area that faces either end of the eta axis */

static bool ranges_coincide(double low_a, double high_a, double low_b, double high_b) {
    const double shorter = fmin(high_a - low_a, high_b - low_b);
    const double longer = fmax(high_a - low_a, high_b - low_b);
    return shorter >= THIN * longer &&
           fmin(high_a, high_b) - fmax(low_a, low_b) >= SHARED * shorter;
}

void pz_overlap_add(pz_overlap *overlap, const char *path, const pz_surface *surface, size_t first,
                    const pz_listener *listener) {
    if (overlap->has_warned || surface->count - first < FEWEST_CELLS)
        return;
    pz_overlap box = {.path = path};
    for (size_t i = first; i < surface->count; i++) {
        const pz_cell *cell = &surface->cells[i];
        const double position[4] = {cell->tau, cell->x, cell->y, cell->eta};
        for (int k = 0; k < 4; k++) {
            box.low[k] = i == first ? position[k] : fmin(box.low[k], position[k]);
            box.high[k] = i == first ? position[k] : fmax(box.high[k], position[k]);
        }
    }
    box.has_warned = overlap->path != NULL;
    for (int k = 0; k < 4; k++)
        box.has_warned &=
            ranges_coincide(box.low[k], box.high[k], overlap->low[k], overlap->high[k]);
    if (box.has_warned)
        pz_notify(listener, PZ_WARNING,
                  "%s and %s cover the same times and places, as separate hydro events "
                  "do, " PZ_EVENTS_ADVICE,
                  pz_shown_name(overlap->path), pz_shown_name(path));
    *overlap = box;
}

/* By Gauss's theorem, the normals of a closed surface add up to zero. The slice at the first tau,
 * which no file holds, has no eta component. */
void pz_warn_if_open_in_eta(const pz_surface *surface, const char *path,
                            const pz_listener *listener) {
    double sum = 0.0, area = 0.0;
    for (size_t i = 0; i < surface->count; i++) {
        sum += surface->cells[i].dsigma[3];
        area += fabs(surface->cells[i].dsigma[3]);
    }
    if (surface->count >= FEWEST_CELLS && fabs(sum) > OPEN * area)
        pz_notify(listener, PZ_WARNING,
                  "%s: the surface is open towards %s eta, so the file of a thread may be missing, "
                  "or the fluid reaches the end of the grid",
                  path, sum < 0.0 ? "positive" : "negative");
}
