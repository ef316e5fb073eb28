#include "core/integrate/cloud_kernel.h"

#include "core/integrate/cloud_point.h"

/* Every count of nodes is a multiple of SMALLEST. A loop that is told so needs no scalar end. */
enum { SMALLEST = 1 << PZ_CLOUD_MIN_LOG2, BLOCK_NODES = PZ_CLOUD_BLOCK / 2 };

/* Copies, which the compiler can see that no store changes. */
typedef struct {
    pz_work work;
    pz_item item;
    pz_emitter e;
    pz_lattice lattice;
} source;

PZ_KERNEL source source_of(const pz_work *work, const pz_item *item) {
    return (source){*work, *item, work->emitters[item->emitter], pz_lattice_of(item)};
}

PZ_KERNEL int nodes_in_block(const source *s, int first) {
    const int left = (1 << s->item.nodes) - first;
    return (left < BLOCK_NODES ? left : BLOCK_NODES) / SMALLEST * SMALLEST;
}

PZ_KERNEL pz_cloud_node node_at(const source *s, int i) {
    return pz_cloud_node_at(&s->e, &s->item, s->work.species.mass, &s->lattice, (uint32_t)i);
}

PZ_KERNEL void store(pz_cloud_block *block, int i, pz_cloud_point point) {
    block->weight[i] = point.weight;
    block->p_tau[i] = point.p_tau;
    block->px[i] = point.p.x;
    block->py[i] = point.p.y;
    block->p_eta[i] = point.p.z;
}

PZ_KERNEL int fill_block(const source *s, pz_form form, int first, pz_cloud_block *restrict block) {
    const int count = nodes_in_block(s, first);
    for (int i = 0; i < count; i++) {
        const pz_cloud_node node = node_at(s, first + i);
        store(block, 2 * i, pz_cloud_point_of(&s->e, &s->item, form, true, &s->work, node, -1.0F));
        store(block, 2 * i + 1,
              pz_cloud_point_of(&s->e, &s->item, form, true, &s->work, node, 1.0F));
    }
    return 2 * count;
}

static int fill(const pz_work *work, const pz_item *item, int first, pz_cloud_block *block) {
    const source s = source_of(work, item);
    return s.e.f.form == PZ_FORM_MODIFIED ? fill_block(&s, PZ_FORM_MODIFIED, first / 2, block)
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

PZ_KERNEL pz_yield sum_nodes(const pz_cloud_job *job, const source *s, pz_form form,
                             bool diffusion) {
    const float slowest = pz_velocity_at(&s->e, job->y_low);
    const float fastest = pz_velocity_at(&s->e, job->y_high);
    const double unit = pz_cloud_unit(&s->e, &s->item);
    pz_yield sum = {0.0, 0.0};
    for (int first = 0, count; (count = nodes_in_block(s, first)) > 0; first += count) {
        float hadrons[SMALLEST] = {0.0F}, energy[SMALLEST] = {0.0F};
        for (int next = first; next < first + count; next += SMALLEST) {
#pragma GCC unroll 1 /* unrolled, it would not be vectorised */
            for (int i = 0; i < SMALLEST; i++) {
                const pz_cloud_yield pair =
                    pz_node_yield(&s->e, &s->item, form, diffusion, &s->work, node_at(s, next + i),
                                  slowest, fastest);
                hadrons[i] += pair.hadrons;
                energy[i] += pair.energy;
            }
        }
        sum.hadrons += unit * sum_of(hadrons);
        sum.energy += unit * sum_of(energy);
    }
    return sum;
}

static pz_yield yield(const pz_cloud_job *job, const pz_item *item) {
    const source s = source_of(&job->work, item);
    if (s.e.f.form == PZ_FORM_MODIFIED)
        return s.e.diffusion ? sum_nodes(job, &s, PZ_FORM_MODIFIED, true)
                             : sum_nodes(job, &s, PZ_FORM_MODIFIED, false);
    return s.e.diffusion ? sum_nodes(job, &s, PZ_FORM_LINEAR, true)
                         : sum_nodes(job, &s, PZ_FORM_LINEAR, false);
}

const pz_cloud_loops PZ_ISA_NAME(pz_cloud_loops) = {fill, yield};
