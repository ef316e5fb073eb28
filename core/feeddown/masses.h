/* The mass of a resonance: interpolation of its kernel, and quadrature over its line shape.
 *
 * A kernel jumps at each mass where a channel opens, and bends where the daughters' poles come
 * within reach. Between those masses it is smooth, so they are the edges of panels. In each panel
 * the kernel is computed at a few Gauss nodes, and interpolated. */
#ifndef PZ_FEEDDOWN_MASSES_H
#define PZ_FEEDDOWN_MASSES_H

#include "core/base/gauss.h"
#include "core/decay/decayer.h"

enum { PZ_MOST_PANEL_NODES = 6, PZ_MOST_DECAY_ORDER = 24 };

/* Element n is the Gauss rule of order n. */
typedef struct {
    pz_gauss of[PZ_MOST_DECAY_ORDER + 1];
} pz_gauss_rules;

typedef struct {
    double low, high;
    int first_node, nodes; /* The nodes of all panels are numbered through. */
} pz_mass_panel;

typedef struct {
    pz_mass_panel *panels; /* with rising masses; the owner frees them */
    int count, nodes;
} pz_mass_panels;

/* Covers the masses from `low` to `high`. `step` is the usual distance of nodes in ln m. */
pz_status pz_mass_panels_create(const pz_decaying *particle, double low, double high, double step,
                                pz_mass_panels *out, pz_error *err);

double pz_panel_mass(const pz_gauss_rules *rules, const pz_mass_panel *panel, int node);

/* Returns the panel that holds the mass, and fills the weights of its nodes there. */
const pz_mass_panel *pz_weights_at_mass(const pz_gauss_rules *rules, const pz_mass_panels *panels,
                                        double mass, double weights[PZ_MOST_PANEL_NODES]);

/* An integral over the mass, with the weight 1 / (1 + d^2), where d = (m - pole) / (width / 2). */
typedef struct {
    double pole, width, low, high;
    /* Phase space makes the integrand vanish like a square root at `high`, and fall like one
     * towards `shoulder`, above which other daughters must leave their poles. */
    double shoulder;
    const pz_mass_panels *panels; /* Unless it is NULL, the integrand jumps at their edges. */
    const pz_gauss *gauss;
} pz_line_integral;

typedef void pz_mass_visitor(void *context, double mass, double weight);

/* Calls `visit` for each node, in the order of the masses. */
void pz_integrate_line(const pz_line_integral *line, pz_mass_visitor *visit, void *context);

/* The same with a single Gauss rule, in the angle atan d. It is rough, but has few nodes. */
void pz_integrate_line_roughly(const pz_line_integral *line, pz_mass_visitor *visit, void *context);

#endif
