/* The loops over cells, behind a table of functions. Their work is plain arrays without pointers
 * inside, and their formulas are those of grid_point.h and lattice_point.h. */
#ifndef PZ_INTEGRATE_BACKEND_H
#define PZ_INTEGRATE_BACKEND_H

#include "core/deltaf/forms/distribution.h"

/* A cell, in its Milne frame. */
typedef struct {
    pz_distribution f;
    float u_t, u_T; /* the flow: its time component, and the length of its transverse part */
    pz_vec3 u;
    float heading_x, heading_y; /* a unit vector along that transverse part */
    float dsigma_t;             /* dsigma over its size, which is in the weight of each term */
    pz_vec3 dsigma;
    float exp_eta; /* 1 on a boost-invariant surface */
    float T;       /* of the Boltzmann factor: T' in the modified form */
    bool diffusion;
    pz_sym3 inverse_A; /* 1 unless the form is modified */
    float det_A;
    float A_min, A_max; /* eigenvalues of A; on a boost-invariant surface, of its transverse part */
} pz_lab_cell;

/* One species from one cell. So that nothing underflows, with a = (mu - m)/T the Boltzmann factor
 * is taken as exp(depth - (E - m)/T), and `weight` and `sign` carry the rest, exp(a - depth). */
typedef struct {
    double weight; /* includes 1/(2 pi hbar)^3 and Z_n */
    float depth;   /* max(a, 0) */
    float sign;
    uint32_t cell;
    uint32_t random_shift; /* random bits, which move its nodes against those of other terms */
    uint16_t eta_nodes;    /* for a grid job, the number of nodes in eta_s */
    uint8_t log2_nodes;    /* for a lattice job, log2 of the number of nodes */
    bool has_density;      /* false until the table of densities reaches the term's T and mu */
} pz_cell_term;

typedef struct {
    const pz_lab_cell *cells;
    const pz_cell_term *terms;
    size_t term_count;
    pz_species_constants species;
    float flux_floor; /* 0 applies Theta(p.dsigma), and -infinity does not */
    float limit;      /* of |delta-f| / f_eq: 1 or infinity */
} pz_work;

enum { PZ_ROW_BLOCK = 16, PZ_AZIMUTH_BLOCK = 24 };

/* dN/(pT dpT dphi dy), summed over the terms, at each azimuth of each row. */
typedef struct {
    pz_work work;
    size_t row_count; /* best a multiple of PZ_ROW_BLOCK */
    const float *pT, *exp_y;
    size_t azimuth_count; /* a multiple of PZ_AZIMUTH_BLOCK */
    const float *cos_phi, *sin_phi;
    /* 3+1D: a term may be left out of a row that lies this many T above its peak in y. */
    float cutoff;
    /* Boost invariant: the nodes in eta_s reach this many thermal widths; or, unless NULL, they are
     * the positive half of Eq. (32), as pairs of node and weight. */
    bool boost_invariant;
    float reach;
    const float *paper_nodes;
} pz_grid_job;

/* Each term's hadrons with y_low < y < y_high, as an integral in its rest frame. */
typedef struct {
    pz_work work;
    double y_low, y_high;
} pz_lattice_job;

typedef struct {
    double hadrons, energy; /* the energy in the lab frame */
} pz_yield;

/* Sums are taken in an order that depends on the job alone. */
typedef struct pz_backend {
    const char *name;
    /* `*state` is released by `close`, even if this fails. */
    pz_status (*open)(int threads, void **state, pz_error *err);
    void (*close)(void *state);
    /* Fills out[row * azimuth_count + azimuth]. */
    pz_status (*grid)(void *state, const pz_grid_job *job, double *out, pz_error *err);
    /* Fills out[term]. */
    pz_status (*yields)(void *state, const pz_lattice_job *job, pz_yield *out, pz_error *err);
} pz_backend;

extern const pz_backend pz_backend_cpu;

#endif
