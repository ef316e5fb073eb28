/* Cells that a physicist should know about before trusting a result, and the words for them. The
 * survey of a surface warns of the serious ones, and `inspect` lists them all. */
#ifndef PZ_SURFACE_FLAWS_H
#define PZ_SURFACE_FLAWS_H

#include "core/surface/surface.h"

#include <particlize/survey.h>

/* These shares of the volume or the energy make a finding a warning, or worth a mention. */
#define PZ_SERIOUS_SHARE 0.05
#define PZ_NOTICEABLE_SHARE 0.01

typedef enum {
    PZ_FLAW_FLOOR,  /* The cell is early and timelike, and faces the past. */
    PZ_FLAW_LID,    /* It lies at the last tau, and is denser than the switching surface. */
    PZ_FLAW_CORONA, /* It is early and at one tau, and more dilute than the switching surface. */
    PZ_FLAW_INFLOW,
    PZ_FLAW_CONDENSED,
    PZ_FLAW_LARGE_SHEAR,
    PZ_FLAW_NEGATIVE_PRESSURE,
    PZ_FLAW_FALLBACK, /* A modified model breaks down. */
    PZ_FLAW_CLAMPED,  /* A linear correction exceeds f_eq at thermal momenta. */
    PZ_FLAWS
} pz_flaw;

static inline void pz_share_add_cell(pz_share *share, double volume) {
    share->cells++;
    share->volume += fabs(volume);
}

/* pi:pi, from the components in the rest frame. */
static inline double pz_shear_square(const double pi[6]) {
    return pi[PZ_XX] * pi[PZ_XX] + pi[PZ_YY] * pi[PZ_YY] + pi[PZ_ZZ] * pi[PZ_ZZ] +
           2.0 * (pi[PZ_XY] * pi[PZ_XY] + pi[PZ_XZ] * pi[PZ_XZ] + pi[PZ_YZ] * pi[PZ_YZ]);
}

/* Counts a cell of this u.dsigma if its rest-frame stresses are too large for its pressure. */
static inline void pz_count_stresses(double volume, double P, double Pi, const double pi[6],
                                     pz_share flaws[PZ_FLAWS]) {
    if (pz_shear_square(pi) > P * P)
        pz_share_add_cell(&flaws[PZ_FLAW_LARGE_SHEAR], volume);
    if (P + Pi < 0.0)
        pz_share_add_cell(&flaws[PZ_FLAW_NEGATIVE_PRESSURE], volume);
}

/* Counts the cells of a false floor, a false lid and a corona. */
void pz_count_closures(const pz_surface *surface, pz_share flaws[PZ_FLAWS]);

/* Something that is wrong with a surface, and what to do about it. */
typedef struct {
    const char *id, *advice;
    bool serious;
    char message[256];
} pz_finding;

/* Describes the cells that have a flaw, among all those of the surface. */
pz_finding pz_describe_flaw(pz_flaw flaw, pz_share cells, pz_share all, const pz_surface *surface,
                            const pz_settings *settings);

/* Gives the listener a serious finding as a warning, and passes over any other. */
void pz_finding_warn(const pz_finding *finding, const pz_listener *listener);

#endif
