#include "core/event/conserve/proposals.h"

#include "core/base/memory.h"
#include "core/simd/columns.h"

#include <stdlib.h>

enum { ENOUGH_HADRONS = 900, ARRAYS = 19 };
static const float LEAST_CHANCE = 0.05F;
static const uint32_t NONE = UINT32_MAX;

pz_status pz_list_reserve(pz_hadron_list *list, size_t count, pz_error *err) {
    if (list->cell && count <= list->capacity)
        return PZ_OK;
    free(list->cell);
    /* An odd number of cache lines keeps the arrays from competing for the same cache sets. */
    const size_t capacity = count + count / 4,
                 stride = 32 * ((capacity + PZ_LIST_MARGIN) / 32 + 1) + 16;
    uint32_t *words = calloc(ARRAYS * stride, sizeof *words);
    *list = (pz_hadron_list){.cell = words};
    if (!words)
        return pz_out_of_memory(err);
    list->capacity = capacity;
    list->slice = words + stride;
    list->next = words + 2 * stride;
    float **floats[ARRAYS - 3] = {
        &list->mass,         &list->p[0],         &list->p[1],     &list->p[2],
        &list->u[0],         &list->u[1],         &list->u[2],     &list->exp_eta,
        &list->k[0],         &list->k[1],         &list->k[2],     &list->k_in_cell[0],
        &list->k_in_cell[1], &list->k_in_cell[2], &list->log_F[0], &list->log_F[1]};
    for (size_t i = 0; i < PZ_LENGTH(floats); i++)
        *floats[i] = (float *)(words + (3 + i) * stride);
    return PZ_OK;
}

void pz_proposals_release(pz_proposals *proposals) {
    free(proposals->list.cell);
    free(proposals->classes);
}

/* Near its peak, g is the Gaussian density with which these numbers give the patch's mass. Its
 * tails are much wider than those of that density, so that no state gets too few proposals. */
static float chance_to_keep(const pz_chain_tuning *tuning, double mass,
                            const pz_class_numbers *numbers) {
    double miss = -mass;
    for (int r = 0; r < numbers->count; r++)
        miss += (double)numbers->runs[r].length * tuning->energies[numbers->runs[r].index];
    const double root = 1.0 / (1.0 + 0.25 * miss * miss / tuning->variance);
    return pz_maxf((float)(root * root), LEAST_CHANCE);
}

static pz_status draw_numbers(const pz_surface_patch *patch, const pz_patch_case *dealt,
                              uint64_t wanted, pz_patch_random *random, pz_proposals *out,
                              pz_error *err) {
    const double mass = pz_patch_mass(patch);
    size_t end = 0;
    out->count = 0;
    do {
        pz_class_numbers numbers;
        float *chance = &out->chance[out->count];
        do {
            pz_canonical_draw(dealt->canonical, &random->rng, &random->quick, &numbers);
            *chance =
                patch->tuning.energies ? chance_to_keep(&patch->tuning, mass, &numbers) : 1.0F;
        } while (pz_buffered_uniform(&random->quick) >= *chance);
        PZ_TRY(pz_grow(&out->classes, &out->class_capacity, end + numbers.hadrons + 8, 1, err));
        for (int r = 0; r < numbers.count; r++) {
            /* Most runs are short, and a store of fixed length needs no call. */
            memset(out->classes + end, (int)numbers.runs[r].index, 8);
            if (numbers.runs[r].length > 8)
                memset(out->classes + end, (int)numbers.runs[r].index, numbers.runs[r].length);
            end += numbers.runs[r].length;
        }
        out->start[++out->count] = end;
    } while ((uint64_t)out->count < wanted && out->count < PZ_MAX_PROPOSALS &&
             end < ENOUGH_HADRONS);
    return pz_list_reserve(&out->list, end, err);
}

/* The places that are still empty. Those of each class are linked through the list's `next`. */
typedef struct {
    uint32_t first[PZ_MAX_CLASSES], count[PZ_MAX_CLASSES];
} vacancies;

static void fill_places(const pz_charge_classes *classes, const pz_kept *kept, vacancies *empty,
                        const pz_hadron_list *list) {
    for (int j = 0; j < kept->count; j++) {
        const int index = classes->of_slice[kept->species[j]];
        const uint32_t i = empty->first[index];
        if (i == NONE)
            continue;
        empty->first[index] = list->next[i];
        empty->count[index]--;
        list->cell[i] = kept->cell[j];
        list->slice[i] = kept->species[j];
        list->mass[i] = kept->mass[j];
        for (int a = 0; a < 3; a++)
            list->p[a][i] = kept->p[a][j];
    }
}

pz_status pz_draw_proposals(const pz_patch_common *common, const pz_surface_patch *patch,
                            const pz_patch_case *dealt, uint64_t wanted, pz_patch_random *random,
                            pz_proposals *out, pz_error *err) {
    PZ_TRY(draw_numbers(patch, dealt, wanted, random, out, err));
    const pz_charge_classes *classes = &common->classes;
    const size_t count = out->start[out->count];
    if (count == 0)
        return PZ_OK;
    vacancies empty;
    for (int index = 0; index < classes->count; index++) {
        empty.first[index] = NONE;
        empty.count[index] = 0;
    }
    for (size_t i = count; i-- > 0;) {
        out->list.next[i] = empty.first[out->classes[i]];
        empty.first[out->classes[i]] = (uint32_t)i;
        empty.count[out->classes[i]]++;
    }

    const pz_class_source source = {common->sampler, classes, &patch->cells, &random->rng,
                                    &random->quick.lanes};
    const pz_subset all = {.cells = &patch->cells};
    const double per_hadron =
        pz_subset_candidates(common->sampler, all) * common->width / patch->hadrons;
    const double candidates = fmax(per_hadron * (double)count, 0.8 * PZ_BATCH);
    const int draws = (int)ceil(candidates / PZ_BLOCK_MEAN);
    pz_kept kept;
    for (int draw = 0; draw < draws; draw++) {
        PZ_TRY(pz_subset_draw(common->sampler, all, candidates / draws, source.rng, source.lanes,
                              &kept, err));
        fill_places(classes, &kept, &empty, &out->list);
    }
    for (int index = 0; index < classes->count; index++)
        while (empty.count[index] > 0) {
            PZ_TRY(pz_draw_class(&source, index, patch->means[index] / common->width,
                                 empty.count[index], &kept, err));
            fill_places(classes, &kept, &empty, &out->list);
        }
    return PZ_OK;
}

pz_status pz_append_list(const pz_primary_sampler *sampler, const pz_hadron_list *list,
                         size_t count, pz_patch_random *random, pz_event *event, pz_error *err) {
    for (size_t first = 0; first < count; first += PZ_BLOCK) {
        pz_kept kept;
        pz_kept_clear(&kept);
        const size_t n = count - first < PZ_BLOCK ? count - first : PZ_BLOCK;
        kept.count = (int)n;
        memcpy(kept.cell, list->cell + first, n * sizeof *kept.cell);
        memcpy(kept.species, list->slice + first, n * sizeof *kept.species);
        memcpy(kept.mass, list->mass + first, n * sizeof *kept.mass);
        for (int a = 0; a < 3; a++)
            memcpy(kept.p[a], list->p[a] + first, n * sizeof **kept.p);
        PZ_TRY(pz_append_kept(sampler, &random->quick.lanes, &kept, event, err));
    }
    return PZ_OK;
}
