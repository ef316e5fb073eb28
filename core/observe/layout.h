/* The axes and tables that continuous and sampled observables share.
 *
 * One species' tables lie end to end in an array of `size` doubles. They are first filled with
 * sums, which add up over cells or events: the number of hadrons in each bin or, in the table of a
 * mean, the sum of the quantity over them. Along an axis of points a sum is already a density.
 * pz_layout_normalise then turns sums into values. */
#ifndef PZ_OBSERVE_LAYOUT_H
#define PZ_OBSERVE_LAYOUT_H

#include "core/surface/surface.h"

#include <particlize/spectra.h>

enum { PZ_PHI_BINS = 24, PZ_HARMONICS = 6 };

typedef enum {
    PZ_AXIS_Y,
    PZ_AXIS_SLICE, /* y again; but on a boost-invariant surface the one bin +-y_max */
    PZ_AXIS_PT,
    PZ_AXIS_PHI,
    PZ_AXIS_HARMONIC,
    PZ_AXIS_COMPONENT, /* of the polarization: 1, 2 and 3 for x, y and z */
    PZ_AXIS_ETA,
    PZ_AXIS_ETA_S,
    PZ_AXIS_SLAB, /* wide bins of eta_s; on a boost-invariant surface +-y_max, for all hadrons */
    PZ_AXIS_TAU,
    PZ_AXIS_R,
    PZ_AXIS_PHI_S,
    PZ_AXES
} pz_axis_id;

typedef enum {
    PZ_TABLE_P,          /* slice, component */
    PZ_TABLE_P_PT,       /* slice, pT, component */
    PZ_TABLE_P_PHI,      /* slice, phi, component */
    PZ_TABLE_PZ_SIN2,    /* slice */
    PZ_TABLE_PZ_SIN2_PT, /* slice, pT */
    PZ_TABLE_PT_PHI,     /* slice, pT, phi */
    PZ_TABLE_PT,         /* slice, pT */
    PZ_TABLE_PT_COS,     /* slice, pT, harmonic */
    PZ_TABLE_PT_SIN,     /* slice, pT, harmonic */
    PZ_TABLE_Y,          /* y */
    PZ_TABLE_ETA,        /* eta */
    PZ_TABLE_PHI,        /* slice, phi */
    PZ_TABLE_MEAN_PT,    /* slice */
    PZ_TABLE_COS,        /* slice, harmonic */
    PZ_TABLE_SIN,        /* slice, harmonic */
    PZ_TABLE_TAU,        /* slab, tau */
    PZ_TABLE_R,          /* slab, r */
    PZ_TABLE_PHI_S,      /* slab, phi_s */
    PZ_TABLE_ETA_S,      /* eta_s */
    PZ_TABLE_DIRECT_PT, /* These repeat PZ_TABLE_PT and PZ_TABLE_Y for the hadrons before decays. */
    PZ_TABLE_DIRECT_Y,
    PZ_TABLES
} pz_table_id;

typedef struct {
    bool boost_invariant;
    bool spin, momentum, spacetime; /* which tables there are: first ... end - 1 */
    pz_table_id first, end;
    bool direct;          /* The two tables of direct hadrons follow them. */
    double y_low, y_high; /* only hadrons in this window count, in any table; may be infinite */
    pz_axis axes[PZ_AXES];
    size_t offset[PZ_TABLES + 1]; /* an absent table is empty */
    size_t size;
} pz_layout;

/* Reads `observables`, `pt`, `y` and `y_max`. With `binned`, every axis but the harmonic's has
 * bins, as histograms need. Release the layout even if this fails. */
pz_status pz_layout_build(const pz_surface *surface, const pz_settings *settings, bool binned,
                          pz_layout *layout, pz_error *err);
void pz_layout_release(pz_layout *layout);

/* Adds the tables of direct hadrons. */
void pz_layout_add_direct(pz_layout *layout);

/* Counts through the tables that the layout has. Returns PZ_TABLES past the last. */
pz_table_id pz_layout_table(const pz_layout *layout, size_t index);

/* A table's names and axes, without values. */
pz_observable pz_layout_describe(const pz_layout *layout, pz_table_id table);

/* True for <pT>, v_n and the polarization. */
bool pz_table_is_mean(pz_table_id table);

static inline bool pz_table_is_spin(pz_table_id table) {
    return table < PZ_TABLE_PT_PHI;
}

/* A mean is taken over the hadrons in `count` entries of a density, from `first` on. */
typedef struct {
    pz_table_id table;
    size_t first, count;
} pz_averaged;

pz_averaged pz_layout_averaged(pz_table_id table, size_t entry);

/* The number of means that a table takes over the same hadrons: its harmonics or components. */
size_t pz_table_series(pz_table_id table);

/* What the sum at an entry of a table is divided by: for a density the bin's measure, and for a
 * mean the number of hadrons that `sums` holds there. */
double pz_layout_divisor(const pz_layout *layout, const double *sums, pz_table_id table,
                         size_t entry);

/* From one species' sums per event to its values, in place. */
void pz_layout_normalise(const pz_layout *layout, double *sums);

/* The bin that holds x, or -1. */
static inline ptrdiff_t pz_axis_bin(const pz_axis *axis, double x) {
    const double low = axis->edges[0], high = axis->edges[axis->count];
    const double position = (x - low) / (high - low) * (double)axis->count;
    return position >= 0.0 && position < (double)axis->count ? (ptrdiff_t)position : -1;
}

/* The bin of phi or phi_s in which the vector (x, y) points. */
size_t pz_azimuth_bin(double x, double y);

/* Where in a species' array a cell's hadrons count. On a boost-invariant surface `eta_s` is not the
 * cell's to say, and is the start of that table. */
typedef struct {
    size_t tau, r, phi_s, eta_s;
} pz_place;

pz_place pz_layout_place(const pz_layout *layout, const pz_cell *cell);

#endif
