/* The settings as the engine reads them. The table in config/ names, parses and documents them. */
#ifndef PZ_BASE_SETTINGS_H
#define PZ_BASE_SETTINGS_H

#include "core/base/error.h"

#include <particlize/settings.h>

/* A choice is held as an int: its position in the list of values. */
enum { PZ_AUTO, PZ_ON, PZ_OFF };                           /* boost_invariant */
enum { PZ_THERMODYNAMICS_SURFACE, PZ_THERMODYNAMICS_GAS }; /* thermodynamics */
enum { PZ_INFLOW_SKIP, PZ_INFLOW_KEEP };                   /* inflow_cells */
enum { PZ_BAD_CELLS_ERROR, PZ_BAD_CELLS_SKIP };            /* bad_cells */
enum { PZ_CONSERVE_NONE, PZ_CONSERVE_CHARGES, PZ_CONSERVE_ALL, PZ_CONSERVE_PAIRS };
enum { PZ_FEED_DOWN_STRONG, PZ_FEED_DOWN_ALICE, PZ_FEED_DOWN_WEAK }; /* feed_down */
enum { PZ_POLARIZATION_OFF, PZ_POLARIZATION_THERMAL, PZ_POLARIZATION_ISOTHERMAL };
enum { PZ_SHEAR_FLUID, PZ_SHEAR_LAB, PZ_SHEAR_OFF };                  /* spin_shear */
enum { PZ_SIGMA_AUTO, PZ_SIGMA_DECAY };                               /* sigma */
enum { PZ_LINE_BREIT_WIGNER, PZ_LINE_FRZOUT };                        /* line_shape */
enum { PZ_QUADRATURE_FAST, PZ_QUADRATURE_FINE, PZ_QUADRATURE_PAPER }; /* quadrature */
enum { PZ_OBSERVE_MOMENTUM, PZ_OBSERVE_SPACETIME, PZ_OBSERVE_ALL };   /* observables */
enum { PZ_BACKEND_AUTO, PZ_BACKEND_CPU, PZ_BACKEND_CUDA };            /* backend */

/* charges, rematch, mean_yields and species_mu. */
enum { PZ_CHARGES_AUTO, PZ_CHARGES_B, PZ_CHARGES_BS, PZ_CHARGES_BSQ, PZ_CHARGES_NONE };
enum { PZ_REMATCH_OFF, PZ_REMATCH_DENSITIES, PZ_REMATCH_ALL };
enum { PZ_YIELDS_EMITTED, PZ_YIELDS_LINEAR };
enum { PZ_SPECIES_MU_AUTO, PZ_SPECIES_MU_NONE, PZ_SPECIES_MU_FILE };

/* `species` and `exclude`. Unless `given`, the reader's own default holds. */
typedef struct {
    bool given, all;
    size_t count;
    int32_t *codes;
} pz_code_list;

/* `pt` and `y`: `count` points, or `count` equal bins from `low` to `high`. Unless `given`, the
 * reader's own default holds. */
typedef struct {
    bool given, binned;
    size_t count;
    double *points;
    double low, high;
} pz_grid;

typedef struct {
    bool given;
    uint64_t value;
} pz_seed;

/* `net_b`, `net_s` and `net_q`. The word `surface` is `given` too, but has no value yet. */
typedef struct {
    bool given, from_surface;
    int64_t value;
} pz_total;

typedef struct {
    pz_notice_fn *notice;
    void *notice_context;
    pz_progress_fn *progress;
    void *progress_context;
} pz_listener;

struct pz_settings {
    int boost_invariant, bad_cells;
    double temperature;               /* GeV; 0 keeps the surface's */
    const char *const *model_columns; /* those that the delta-f model reads; NULL ends the names */

    const struct pz_model *deltaf; /* NULL while the setting is a list of several */
    bool shear, bulk, diffusion, baryon;
    int thermodynamics, inflow_cells, charges;
    int rematch, mean_yields, species_mu;
    double t_chem;         /* GeV, or 0 for none */
    double eigenvalue_min; /* PTM and PTB break down when an eigenvalue of A is at or below it */
    double pressure_min;   /* the least pressure that maxent and ptma match, as a share of P */
    pz_code_list species, exclude, report;

    pz_seed seed;
    uint64_t surface_index;
    double y_max, spread_xy, spread_eta;

    bool decays, widths;
    int feed_down, sigma, line_shape;
    pz_code_list keep_stable, force_decay;
    int conserve;
    pz_total net_b, net_s, net_q;
    double patch_energy, patch_eta; /* 0 stands for `none` and for `auto` */
    uint64_t patch_steps;           /* likewise */

    int polarization, spin_shear;
    bool spin_hall;

    bool regulate, outflow;
    int quadrature, observables;
    pz_grid pt, y;
    pz_grid centrality, centrality_range; /* percent */

    int threads;    /* 0: all cores */
    int backend;    /* the engine takes auto for cpu; a workflow looks for a GPU first */
    int local_rank; /* among the processes on this machine, which picks the GPU */
    const struct pz_backend *gpu; /* for cuda, from the layer above */
    bool output_is_unchecked; /* A writer then takes species that its format's reader may not. */
    pz_listener listener;
    struct pz_config *config; /* every value as text, and those that only adapters read */
};

void pz_notify(const pz_listener *listener, pz_notice_level level, const char *format, ...)
    PZ_PRINTF(3, 4);

/* PZ_CANCELLED if the listener asks to stop. */
pz_status pz_progress(const pz_listener *listener, const char *task, double done, pz_error *err);

/* `threads`, with "all cores" resolved. */
int pz_thread_count(const pz_settings *settings);

#endif
