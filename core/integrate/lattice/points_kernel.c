#include "core/integrate/lattice/points_kernel.h"

#include "core/integrate/lattice/integrand.h"

/* Every count of nodes is a multiple of SMALLEST. A loop that is told so needs no scalar end. */
enum { SMALLEST = 1 << PZ_LATTICE_MIN_LOG2, BLOCK_NODES = PZ_LATTICE_BLOCK / 2 };

/* Copies, which the compiler can see that no store changes. */
typedef struct {
    pz_work work;
    pz_cell_term term;
    pz_lab_cell c;
    pz_lattice lattice;
} inputs;

PZ_KERNEL inputs inputs_of(const pz_work *work, const pz_cell_term *term) {
    return (inputs){*work, *term, work->cells[term->cell], pz_lattice_of(term)};
}

PZ_KERNEL int nodes_in_block(const inputs *s, int first) {
    const int left = (1 << s->term.log2_nodes) - first;
    return (left < BLOCK_NODES ? left : BLOCK_NODES) / SMALLEST * SMALLEST;
}

PZ_KERNEL pz_lattice_node node_at(const inputs *s, int i) {
    return pz_lattice_node_at(&s->c, &s->term, s->work.species.mass, &s->lattice, (uint32_t)i);
}

PZ_KERNEL void store(pz_lattice_block *block, int i, pz_lattice_point point) {
    block->weight[i] = point.weight;
    block->p_tau[i] = point.p_tau;
    block->px[i] = point.p.x;
    block->py[i] = point.p.y;
    block->p_eta[i] = point.p.z;
}

PZ_KERNEL int fill_block(const inputs *s, pz_form form, int first,
                         pz_lattice_block *restrict block) {
    const int count = nodes_in_block(s, first);
    for (int i = 0; i < count; i++) {
        const pz_lattice_node node = node_at(s, first + i);
        store(block, 2 * i,
              pz_lattice_point_of(&s->c, &s->term, form, true, &s->work, node, -1.0F));
        store(block, 2 * i + 1,
              pz_lattice_point_of(&s->c, &s->term, form, true, &s->work, node, 1.0F));
    }
    return 2 * count;
}

static int fill(const pz_work *work, const pz_cell_term *term, int first, pz_lattice_block *block) {
    const inputs s = inputs_of(work, term);
    return s.c.f.form == PZ_FORM_MODIFIED ? fill_block(&s, PZ_FORM_MODIFIED, first / 2, block)
                                          : fill_block(&s, PZ_FORM_LINEAR, first / 2, block);
}

/* By halves, which vectorises. Overwrites the terms. */
PZ_KERNEL float sum_of(float terms[SMALLEST]) {
    PZ_UNROLL
    for (int half = SMALLEST / 2; half > 0; half /= 2)
        for (int i = 0; i < half; i++)
            terms[i] += terms[half + i];
    return terms[0];
}

PZ_KERNEL pz_yield sum_nodes(const pz_lattice_job *job, const inputs *s, pz_form form,
                             bool diffusion) {
    const float slowest = pz_velocity_at(&s->c, job->y_low);
    const float fastest = pz_velocity_at(&s->c, job->y_high);
    const double unit = pz_lattice_unit(&s->c, &s->term);
    pz_yield sum = {0.0, 0.0};
    for (int first = 0, count; (count = nodes_in_block(s, first)) > 0; first += count) {
        float hadrons[SMALLEST] = {0.0F}, energy[SMALLEST] = {0.0F};
        for (int next = first; next < first + count; next += SMALLEST) {
#pragma GCC unroll 1 /* unrolled, it would not be vectorised */
            for (int i = 0; i < SMALLEST; i++) {
                const pz_pair_yield pair = pz_node_yield(&s->c, &s->term, form, diffusion, &s->work,
                                                         node_at(s, next + i), slowest, fastest);
                hadrons[i] += pair.hadrons;
                energy[i] += pair.energy;
            }
        }
        sum.hadrons += unit * sum_of(hadrons);
        sum.energy += unit * sum_of(energy);
    }
    return sum;
}

static pz_yield yield(const pz_lattice_job *job, const pz_cell_term *term) {
    const inputs s = inputs_of(&job->work, term);
    if (s.c.f.form == PZ_FORM_MODIFIED)
        return s.c.diffusion ? sum_nodes(job, &s, PZ_FORM_MODIFIED, true)
                             : sum_nodes(job, &s, PZ_FORM_MODIFIED, false);
    return s.c.diffusion ? sum_nodes(job, &s, PZ_FORM_LINEAR, true)
                         : sum_nodes(job, &s, PZ_FORM_LINEAR, false);
}

const pz_lattice_loops PZ_ISA_NAME(pz_lattice_loops) = {fill, yield};
