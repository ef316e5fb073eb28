#include "core/integrate/lattice/points_kernel.h"

#include "core/integrate/callback.h"
#include "core/integrate/lattice/integrand.h"

/* Every count of nodes is a multiple of SMALLEST. A loop that is told so needs no scalar end. */
enum { SMALLEST = 1 << PZ_LATTICE_MIN_LOG2, BLOCK_NODES = PZ_LATTICE_BLOCK / 2 };

/* The loops read local copies, because the compiler can then tell that no store changes them. */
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

/* Multiplies the block's weights by those of the form's callback. */
PZ_KERNEL void apply_callback(const pz_work *work, const pz_cell_term *term, const inputs *s,
                              pz_form form, int first, pz_lattice_block *block) {
    float E[PZ_LATTICE_BLOCK], p[3][PZ_LATTICE_BLOCK], f_bar[PZ_LATTICE_BLOCK];
    float weights[PZ_LATTICE_BLOCK];
    const int count = 2 * nodes_in_block(s, first);
    for (int i = 0; i < count; i++) {
        const pz_lattice_node node = node_at(s, first + i / 2);
        const pz_bath_momentum k = {node.p, node.E, pz_f_bar(node.boltzmann, s->term.sign)};
        const pz_mapped mapped = pz_form_map(form, &s->c.f, (pz_terms){true, s->work.limit},
                                             s->work.species, k, (float)(2 * (i & 1) - 1));
        const bool counts = node.boltzmann > 0.0F; /* The function is spared the far tail. */
        E[i] = counts ? mapped.E : s->work.species.mass;
        p[0][i] = counts ? mapped.p.x : 0.0F;
        p[1][i] = counts ? mapped.p.y : 0.0F;
        p[2][i] = counts ? mapped.p.z : 0.0F;
        f_bar[i] = k.f_bar;
    }
    if (count > 0)
        pz_term_weights(work, term, &(pz_momentum_arrays){count, E, {p[0], p[1], p[2]}, f_bar},
                        weights);
    for (int i = 0; i < count; i++)
        block->weight[i] *= weights[i];
}

PZ_KERNEL int fill_as(pz_form form, const pz_work *work, const pz_cell_term *term, int first,
                      pz_lattice_block *block) {
    const inputs s = inputs_of(work, term);
    const int count = fill_block(&s, form, first / 2, block);
    if (pz_traits_of(form).has_callback)
        apply_callback(work, term, &s, form, first / 2, block);
    return count;
}

static int fill(const pz_work *work, const pz_cell_term *term, int first, pz_lattice_block *block) {
#define FILL(name, form) \
    case form:           \
        return fill_as(form, work, term, first, block);
    switch (work->cells[term->cell].f.form) {
        PZ_FORMS(FILL)
    default:
        return 0;
    }
}

/* Adds the terms pairwise, which vectorises, and overwrites them. */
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

/* A callback needs the points in arrays, so they are stored before they are summed. */
static pz_yield sum_blocks(const pz_lattice_job *job, const pz_cell_term *term) {
    const pz_lab_cell *c = &job->work.cells[term->cell];
    const float slowest = pz_velocity_at(c, job->y_low), fastest = pz_velocity_at(c, job->y_high);
    const double unit = pz_lattice_unit(c, term);
    pz_yield sum = {0.0, 0.0};
    pz_lattice_block b;
    for (int first = 0, count; (count = fill(&job->work, term, first, &b)) > 0; first += count) {
        pz_pair_yield part = {0.0F, 0.0F};
        for (int i = 0; i < count; i++) {
            const pz_lattice_point point = {
                b.weight[i], b.p_tau[i], {b.px[i], b.py[i], b.p_eta[i]}};
            pz_add_point(c, point, slowest, fastest, &part);
        }
        sum.hadrons += unit * part.hadrons;
        sum.energy += unit * part.energy;
    }
    return sum;
}

PZ_KERNEL pz_yield yield_as(pz_form form, const pz_lattice_job *job, const pz_cell_term *term) {
    if (pz_traits_of(form).has_callback)
        return sum_blocks(job, term);
    const inputs s = inputs_of(&job->work, term);
    return pz_product_traits_of(form).has_odd_term && s.c.shape.diffusion
               ? sum_nodes(job, &s, form, true)
               : sum_nodes(job, &s, form, false);
}

static pz_yield yield(const pz_lattice_job *job, const pz_cell_term *term) {
#define YIELD(name, form) \
    case form:            \
        return yield_as(form, job, term);
    switch (job->work.cells[term->cell].f.form) {
        PZ_FORMS(YIELD)
    default:
        return (pz_yield){0.0, 0.0};
    }
}

const pz_lattice_loops PZ_ISA_NAME(pz_lattice_loops) = {fill, yield};
