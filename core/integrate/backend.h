/* The innermost loops, over the terms of the sum, behind a table of functions. cpu.c and cuda/ each
 * supply that table. They own only loops and memory, and both take their formulas from
 * grid/integrand.h and lattice/integrand.h. */
#ifndef PZ_INTEGRATE_BACKEND_H
#define PZ_INTEGRATE_BACKEND_H

#include "core/deltaf/forms/product.h"
#include "core/deltaf/forms/shape.h"

#include <particlize/base.h>

/* A cell, with its vectors in its Milne frame, which is the lab frame boosted along z to the cell's
 * eta_s. Its size is pz_cell_size, in fm^3. */
typedef struct {
    pz_distribution f;
    float u_t, u_T; /* the flow's time component, and the length of its transverse part */
    pz_vec3 u;
    float heading_x, heading_y; /* the unit vector along that transverse part */
    float dsigma_t;             /* dsigma is divided by the cell's size, which its terms carry */
    pz_vec3 dsigma;
    float exp_eta;     /* 1 on a boost-invariant surface */
    float T;           /* the T' of the form's bath, in GeV */
    float grid_factor; /* pz_product_constant */
    pz_shape shape;
    pz_sym3 inverse_A;  /* of the shape's A */
    float A_min, A_max; /* eigenvalues of A; on a boost-invariant surface, of its transverse part */
} pz_lab_cell;

/* One species from one cell. Let a = (mu - m)/T in the form's bath. The Boltzmann factor
 * exp(a - (E - m)/T) would underflow for a heavy species, so the kernels compute
 * exp(depth - (E - m)/T) in its place, and `weight` and `sign` carry the rest, exp(a - depth). */
typedef struct {
    double weight; /* It includes the cell's size, 1/(2 pi hbar)^3 and the bath's normalisation. */
    float depth;   /* max(a, 0), the depth of a Fermi sea */
    float sign;    /* +1 for fermions and -1 for bosons, times exp(a - depth) */
    uint32_t cell;
    uint32_t random_shift; /* random bits, which move its nodes against those of other terms */
    uint16_t eta_nodes;    /* for a grid job, the number of nodes in eta_s */
    uint8_t log2_nodes;    /* for a lattice job, log2 of the number of nodes */
    bool has_density;      /* false until the table of densities reaches the term's T and mu */
} pz_cell_term;

/* Some terms of one species. */
typedef struct {
    const pz_lab_cell *cells;
    const pz_cell_term *terms;
    size_t term_count;
    pz_species_constants species;
    float flux_floor;            /* 0 applies Theta(p.dsigma), and -infinity does not */
    float limit;                 /* of |delta-f| / f_eq: 1 or infinity */
    struct pz_fault_log *faults; /* for forms with a callback, which run on the CPU alone */
} pz_work;

enum { PZ_ROW_BLOCK = 16, PZ_AZIMUTH_BLOCK = 24 };

/* A grid job asks for dN/(pT dpT dphi dy), summed over the terms, at each azimuth of each row. A
 * row has one pT and one y. */
typedef struct {
    pz_work work;
    size_t row_count; /* best a multiple of PZ_ROW_BLOCK */
    const float *pT, *exp_y;
    size_t azimuth_count; /* a multiple of PZ_AZIMUTH_BLOCK */
    const float *cos_phi, *sin_phi;
    /* In 3+1D, a term may be left out of a row where its Boltzmann factor is below exp(-cutoff) of
     * that at the cell's own rapidity. */
    float cutoff;
    /* With boost invariance, the nodes in eta_s cover s = sqrt(2 K/T) from 0 to `reach`, where K is
     * the rise of the rest-frame energy from y = eta_s. If `paper_nodes` is not NULL, it replaces
     * them by the positive half of Eq. (32), as pairs of node and weight. */
    bool boost_invariant;
    float reach;
    const float *paper_nodes;
    /* If this holds the field of each cell, the job also asks for the spectrum times each component
     * of the spin in core/spin/formula.h. Only the CPU's back end gives these. */
    const struct pz_spin_field *spin;
} pz_grid_job;

/* The spins follow the spectrum in a job's result, with three runs of azimuths for each row. */
static inline size_t pz_spin_offset(const pz_grid_job *job, size_t row) {
    return (job->row_count + 3 * row) * job->azimuth_count;
}

/* A lattice job asks for each term's hadrons with y_low < y < y_high. */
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
