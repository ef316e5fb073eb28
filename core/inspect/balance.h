/* Energy and charges through a surface against those emitted, and why they differ. */
#ifndef PZ_INSPECT_BALANCE_H
#define PZ_INSPECT_BALANCE_H

#include "core/surface/flux.h"
#include "core/surface/surface.h"

/* The steps that lead from the surface's flux to the hadrons', in the order they are taken. */
typedef enum {
    PZ_CAUSE_SKIPPED,      /* inflow and condensed cells are left out */
    PZ_CAUSE_EOS,          /* the gas's e, P and n_B replace the surface's */
    PZ_CAUSE_SWITCHED_OFF, /* stresses and chemical potentials that settings or model drop */
    PZ_CAUSE_BULK,         /* the bulk correction changes charges outside `charges` */
    PZ_CAUSE_DIFFUSION,    /* the diffusing baryons carry S and Q */
    PZ_CAUSE_MODEL,        /* otherwise delta-f does not return quite the stresses put in */
    PZ_CAUSE_CLAMP,
    PZ_CAUSE_OUTFLOW,     /* Theta(p.dsigma) */
    PZ_CAUSE_MEAN_YIELDS, /* `mean_yields = linear` rescales the numbers */
    PZ_CAUSES
} pz_cause;

/* emitted = surface + the sum of the causes. */
typedef struct {
    pz_flux surface, causes[PZ_CAUSES], emitted;
    /* The causes from PZ_CAUSE_BULK on need momentum integrals. On a large surface they are taken
     * over this many cells, drawn in proportion to their energy; 0 if over all. */
    size_t drawn_cells;
} pz_balance;

/* The emitted hadrons are those of the whole gas, with the sampler's clamp and Theta(p.dsigma). */
pz_status pz_balance_compute(const pz_surface *surface, const pz_gas *gas,
                             const pz_settings *settings, pz_balance *out, pz_error *err);

/* Gives the balance's `surface` alone: the flux through all cells, the inflowing ones too. */
pz_status pz_surface_flux(const pz_surface *surface, const pz_gas *gas, const pz_settings *settings,
                          pz_flux *out, pz_error *err);

/* Returns quiet settings under which every cell emits, with all its chemical potentials. */
pz_settings pz_with_everything(const pz_settings *settings);

#endif
