/* What the cells say about whether several files are the parts of one surface. */
#ifndef PZ_HYDRO_OVERLAP_H
#define PZ_HYDRO_OVERLAP_H

#include "core/surface/surface.h"

#define PZ_EVENTS_ADVICE                                                                          \
    "but they are added up as one fireball. To treat each as a surface of its own, give them as " \
    "`surfaces`, such as --surfaces 'events/*/surface.dat' with the quotes"

/* The box in tau, x, y and eta around the last part of some size. It starts zeroed. */
typedef struct {
    const char *path;
    double low[4], high[4];
    bool has_warned;
} pz_overlap;

/* Takes the cells from `first` on as a part. The parts of one surface lie side by side in time or
 * space, so it warns, once, if this one covers the same region as the one before. */
void pz_overlap_add(pz_overlap *overlap, const char *path, const pz_surface *surface, size_t first,
                    const pz_listener *listener);

/* Each of MUSIC's threads writes a range of eta. No name shows that the last file is missing, but
 * the surface is then open at one end. */
void pz_warn_if_open_in_eta(const pz_surface *surface, const char *path,
                            const pz_listener *listener);

#endif
