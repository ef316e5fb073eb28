#include "core/integrate/cloud_kernel.h"

#include "core/integrate/cloud_point.h"

/* Every count of points is a multiple of this. A loop that is told so needs no scalar end. */
enum { SMALLEST = 1 << PZ_CLOUD_MIN_LOG2 };

PZ_KERNEL void fill_block(const pz_work *shared, const pz_item *shared_item, pz_form form,
                          uint32_t first, int count, pz_cloud_block *restrict block) {
    const pz_work work = *shared;
    const pz_item item = *shared_item;
    const pz_emitter e = work.emitters[item.emitter];
    const pz_lattice lattice = pz_lattice_of(&item);
    for (int i = 0; i < count; i++) {
        const pz_cloud_point point =
            pz_cloud_point_at(&e, &item, form, &work, &lattice, first + (uint32_t)i);
        block->weight[i] = point.weight;
        block->p_tau[i] = point.p_tau;
        block->px[i] = point.p.x;
        block->py[i] = point.p.y;
        block->p_eta[i] = point.p.z;
    }
}

static int fill(const pz_work *work, const pz_item *item, uint32_t first, pz_cloud_block *block) {
    const int left = (1 << item->nodes) - (int)first;
    const int count = (left < PZ_CLOUD_BLOCK ? left : PZ_CLOUD_BLOCK) / SMALLEST * SMALLEST;
    if (count > 0 && work->emitters[item->emitter].f.form == PZ_FORM_MODIFIED)
        fill_block(work, item, PZ_FORM_MODIFIED, first, count, block);
    else if (count > 0)
        fill_block(work, item, PZ_FORM_LINEAR, first, count, block);
    return count;
}

static pz_yield yield(const pz_cloud_job *job, const pz_item *item) {
    const pz_emitter *e = &job->work.emitters[item->emitter];
    const float slowest = pz_velocity_at(e, job->y_low), fastest = pz_velocity_at(e, job->y_high);
    pz_yield sum = {0.0, 0.0};
    pz_cloud_block b;
    for (int first = 0, count; (count = fill(&job->work, item, first, &b)) > 0; first += count) {
        float hadrons = 0.0F, energy = 0.0F;
#pragma omp simd reduction(+ : hadrons, energy)
        for (int i = 0; i < count; i++) {
            const float weight =
                pz_weight_between(b.weight[i], b.p_tau[i], b.p_eta[i], slowest, fastest);
            hadrons += weight;
            energy += weight * pz_lab_energy(e, b.p_tau[i], b.p_eta[i]);
        }
        sum.hadrons += hadrons;
        sum.energy += energy;
    }
    const double unit = pz_cloud_unit(e, item);
    return (pz_yield){unit * sum.hadrons, unit * sum.energy};
}

const pz_cloud_loops PZ_ISA_NAME(pz_cloud_loops) = {fill, yield};
