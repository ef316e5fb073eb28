/* What each thread of the device does. Threads share nothing and each writes its own numbers, so
 * that no result depends on their timing. The source is both CUDA and C. */
#ifndef PZ_CUDA_KERNELS_H
#define PZ_CUDA_KERNELS_H

#include "core/integrate/grid/integrand.h"
#include "core/integrate/lattice/integrand.h"
#include "cuda/launch.h"

/* An array stays in registers only if its indices are constants. */
#ifdef __CUDA_ARCH__
#define PZ_IN_REGISTERS _Pragma("unroll")
#else
#define PZ_IN_REGISTERS
#endif
#define PZ_EACH_AZIMUTH PZ_IN_REGISTERS for (int a = 0; a < PZ_THREAD_AZIMUTHS; a++)

/* Kernels read the form first. The compiler then loads only the words that this form needs. */
PZ_KERNEL pz_form pz_load_form(const pz_launch *launch, uint32_t i) {
    const uint32_t word = offsetof(pz_device_cell, cell.f.form) / sizeof(uint32_t);
    return (pz_form)launch->cells[word * launch->cell_count + i];
}

PZ_KERNEL void pz_load_cell(const pz_launch *launch, uint32_t i, pz_device_cell *cell) {
    uint32_t words[PZ_CELL_WORDS];
    PZ_IN_REGISTERS
    for (uint32_t w = 0; w < PZ_CELL_WORDS; w++)
        words[w] = launch->cells[w * launch->cell_count + i];
    memcpy(cell, words, sizeof *cell);
}

/* One row of a grid at a few azimuths. */
typedef struct {
    float pT, mT, exp_y;
    const float *cos_phi, *sin_phi;
    double sums[PZ_THREAD_AZIMUTHS];
} pz_strip;

PZ_KERNEL pz_rapidity_node pz_invariant_node(const pz_grid_job *job, const pz_device_cell *cell,
                                             float mT, pz_row_scale scale, float reach, int j) {
    if (!job->paper_nodes)
        return pz_node_along(&cell->cell, &cell->term, mT, scale.alpha, scale.beta, reach, j);
    return pz_node_times(mT, pz_paper_node(&cell->cell, job->paper_nodes, j));
}

PZ_KERNEL float pz_strip_point(const pz_lab_cell *c, pz_variant variant, const pz_work *work,
                               pz_row_scale scale, float weight, pz_grid_part along,
                               pz_grid_part across) {
    const float boltzmann = pz_keeps_energy(variant)
                                ? along.boltzmann * across.boltzmann
                                : pz_point_boltzmann(pz_point_exponent(
                                      c, variant, work, scale.exponent, along, across));
    return pz_grid_integrand(c, variant, work, boltzmann, scale.sign, weight, along, across);
}

/* Adds cell i of the chunk, which has this form. */
PZ_KERNEL void pz_add_to_strip(const pz_launch *launch, uint32_t i, pz_form form, pz_strip *strip) {
    const pz_grid_job *job = &launch->grid;
    pz_device_cell cell;
    pz_load_cell(launch, i, &cell);
    const pz_lab_cell *c = &cell.cell;
    const pz_cell_term *term = &cell.term;
    const pz_variant variant = {form, job->boost_invariant, c->shape.diffusion,
                                pz_product_flag(form, &c->f)};
    const pz_species_constants species = job->work.species;
    const float pT = strip->pT, mT = strip->mT, reach = pz_term_reach(job, term);

    pz_rapidity_node node = {mT, 0.0F, 1.0F};
    if (!job->boost_invariant) {
        node = pz_node_at(c, mT, strip->exp_y);
        if (!pz_within_reach(job, c, term, mT, node))
            return;
    }
    const pz_row_scale scale = pz_scale_row(c, term, variant, &job->work, pT, node, reach);

    pz_grid_part across[PZ_THREAD_AZIMUTHS];
    float sums[PZ_THREAD_AZIMUTHS];
    PZ_EACH_AZIMUTH {
        const pz_grid_part direction =
            pz_grid_direction(c, variant, strip->cos_phi[a], strip->sin_phi[a]);
        across[a] = pz_grid_across(c, term, variant, species, direction, pT);
        sums[a] = 0.0F;
    }
    for (int j = 0; j < term->eta_nodes; j++) {
        if (job->boost_invariant)
            node = pz_invariant_node(job, &cell, mT, scale, reach, j);
        const pz_grid_part along = pz_grid_along(c, variant, species, pT, scale.exponent, node);
        PZ_EACH_AZIMUTH {
            sums[a] += pz_strip_point(c, variant, &job->work, scale, node.weight, along, across[a]);
        }
    }
    const double unit = pz_row_unit(c, term, scale.power);
    PZ_EACH_AZIMUTH {
        strip->sums[a] += unit * sums[a];
    }
}

/* The host refuses forms with a callback, so the device needs no code for them. */
#define PZ_RUNS_AS(form, value) ((form) == (value) && !pz_traits_of(value).has_callback)

/* Sums one slice of the chunk on one strip. Neighbouring threads have the same cells, so they take
 * the same branches. */
PZ_KERNEL void pz_grid_thread(const pz_launch *launch, uint32_t thread) {
    const pz_grid_job *job = &launch->grid;
    const uint32_t first = thread * PZ_THREAD_AZIMUTHS, azimuths = (uint32_t)job->azimuth_count;
    const uint32_t slice = first / launch->size, row = first % launch->size / azimuths;
    const float mass = job->work.species.mass, pT = job->pT[row];
    pz_strip strip = {pT,
                      sqrtf(mass * mass + pT * pT),
                      job->exp_y[row],
                      job->cos_phi + first % azimuths,
                      job->sin_phi + first % azimuths,
                      {0.0}};

    const uint32_t end = launch->cell_count * (slice + 1) / launch->parts;
    for (uint32_t i = launch->cell_count * slice / launch->parts; i < end; i++) {
        const pz_form form = pz_load_form(launch, i);
#define PZ_ADD_AS(name, value)   \
    if (PZ_RUNS_AS(form, value)) \
        pz_add_to_strip(launch, i, value, &strip);
        PZ_FORMS(PZ_ADD_AS)
    }
    PZ_EACH_AZIMUTH {
        launch->partial[first + a] = strip.sums[a];
    }
}

PZ_KERNEL void pz_sum_lattice_part(const pz_launch *launch, uint32_t thread, pz_form form) {
    const pz_lattice_job *job = &launch->lattice;
    pz_device_cell cell;
    pz_load_cell(launch, thread % launch->cell_count, &cell);
    const pz_lab_cell *c = &cell.cell;
    const pz_lattice lattice = pz_lattice_of(&cell.term);
    const float slowest = pz_velocity_at(c, job->y_low), fastest = pz_velocity_at(c, job->y_high);

    double hadrons = 0.0, energy = 0.0;
    for (uint32_t i = thread / launch->cell_count; i < 1U << cell.term.log2_nodes;
         i += launch->parts) {
        const pz_lattice_node node =
            pz_lattice_node_at(c, &cell.term, job->work.species.mass, &lattice, i);
        const pz_pair_yield pair = pz_node_yield(c, &cell.term, form, c->shape.diffusion,
                                                 &job->work, node, slowest, fastest);
        hadrons += pair.hadrons;
        energy += pair.energy;
    }
    const double unit = pz_lattice_unit(c, &cell.term);
    double *yield = launch->partial + (size_t)2 * thread;
    yield[0] = unit * hadrons;
    yield[1] = unit * energy;
}

/* Sums one part of one cell's lattice. Neighbouring threads have neighbouring cells, so their loads
 * coalesce. */
PZ_KERNEL void pz_yield_thread(const pz_launch *launch, uint32_t thread) {
    const pz_form form = pz_load_form(launch, thread % launch->cell_count);
#define PZ_SUM_AS(name, value)   \
    if (PZ_RUNS_AS(form, value)) \
        pz_sum_lattice_part(launch, thread, value);
    PZ_FORMS(PZ_SUM_AS)
}

PZ_KERNEL void pz_sum_thread(const pz_launch *launch, uint32_t thread) {
    double sum = 0.0;
    for (uint32_t part = 0; part < launch->parts; part++)
        sum += launch->partial[part * launch->size + thread];
    launch->sums[thread] = sum;
}

PZ_KERNEL void pz_run_thread(pz_kernel kernel, const pz_launch *launch, uint32_t block,
                             uint32_t thread_in_block) {
    const uint32_t thread = block * PZ_BLOCK_THREADS + thread_in_block;
    if (thread >= pz_kernel_threads(kernel, launch))
        return;
    if (kernel == PZ_GRID_KERNEL)
        pz_grid_thread(launch, thread);
    else if (kernel == PZ_YIELD_KERNEL)
        pz_yield_thread(launch, thread);
    else
        pz_sum_thread(launch, thread);
}

#endif
