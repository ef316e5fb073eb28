/* `conserve = all`, and `conserve = charges` in patches. This step takes the place of the ordinary
 * event. conserve/patches.h explains the method. */
#include "core/event/conserve/patches.h"

#include "core/event/blocks.h"
#include "core/event/conserve/chain.h"
#include "core/event/rapidity.h"

#include <stdlib.h>

/* Patches are drawn in blocks of about this many hadrons, each with a random stream of its own. */
enum { BLOCK_HADRONS = 500 };

typedef struct {
    const pz_patches *all;
    pz_event_key key;
    pz_deal deal;
    size_t count, per_block; /* patches in the event, and in a block */
} patch_event;

static const pz_patch_case *case_dealt(const patch_event *e, const pz_surface_patch *patch,
                                       size_t copy) {
    int64_t charges[3];
    pz_dealt_charges(&e->all->dealer, &patch->stretch, copy, e->deal, charges);
    const pz_patch_case *dealt = patch->cases;
    while (memcmp(dealt->charges, charges, sizeof charges) != 0)
        dealt++;
    return dealt;
}

static pz_status fill_canonically(pz_proposals *proposals, const pz_chain_task *task, double centre,
                                  pz_event *out, pz_error *err) {
    const pz_patch_common *common = task->common;
    const size_t first = out->count;
    PZ_TRY(pz_draw_proposals(common, task->patch, task->dealt, 1, task->random, proposals, err));
    PZ_TRY(pz_append_list(common->sampler, &proposals->list, proposals->start[1], task->random, out,
                          err));
    for (size_t i = first; common->sampler->boost_invariant && i < out->count; i++) {
        const double within = pz_buffered_uniform(&task->random->quick) - 0.5;
        pz_move_to_eta(&out->hadrons[i], exp(centre + common->width * within));
    }
    return PZ_OK;
}

static pz_status fill_patch(const patch_event *e, size_t number, pz_markov_chain *chain,
                            pz_patch_random *random, pz_event *out, pz_error *err) {
    const pz_patches *all = e->all;
    const size_t copy = number / all->count, first = out->count;
    const pz_surface_patch *patch = &all->patches[number % all->count];
    const pz_chain_task task = {&all->common, patch, case_dealt(e, patch, copy), random};
    const double centre = pz_slab_centre(all, copy), energy = out->energy;
    PZ_TRY(all->with_momentum ? pz_chain_fill(chain, &task, centre, out, err)
                              : fill_canonically(&chain->proposals, &task, centre, out, err));
    int64_t *labels;
    PZ_TRY(pz_event_add_column(out, "patch", PZ_COLUMN_INT64, (void *)&labels, err));
    out->energy = energy;
    for (size_t i = first; i < out->count; i++) {
        labels[i] = (int64_t)number;
        out->energy += out->hadrons[i].E;
    }
    return PZ_OK;
}

static pz_status fill_block(const void *context, size_t block, pz_event *out, pz_error *err) {
    const patch_event *e = context;
    pz_patch_random random = {.rng = pz_rng_stream(e->key, PZ_STREAM_CONSERVATION, 1 + block)};
    random.quick.lanes = pz_rng_lanes_from(&random.rng);
    pz_markov_chain chain = {0};
    pz_status status = PZ_OK;
    for (size_t number = block * e->per_block;
         status == PZ_OK && number < (block + 1) * e->per_block && number < e->count; number++)
        status = fill_patch(e, number, &chain, &random, out, err);
    pz_markov_chain_release(&chain);
    return status;
}

static pz_status draw_patches(const void *state, const pz_draw *draw, pz_event *event,
                              pz_error *err) {
    const pz_patches *all = state;
    pz_rng rng = pz_rng_stream(draw->key, PZ_STREAM_CONSERVATION, 0);
    const double hadrons = 1.0 + all->patches[all->count / 2].hadrons;
    const patch_event e = {all, draw->key, pz_deal_draw(&rng), all->count * all->dealer.copies,
                           (size_t)ceil(BLOCK_HADRONS / hadrons)};
    const size_t blocks = (e.count + e.per_block - 1) / e.per_block;
    return pz_append_blocks(fill_block, &e, blocks, draw->threads, event, err);
}

static pz_status check(const pz_settings *s, pz_error *err) {
    const char *given = s->patch_energy > 0.0 ? "patch_energy"
                        : s->patch_eta > 0.0  ? "patch_eta"
                                              : NULL;
    if (given && s->conserve != PZ_CONSERVE_CHARGES && s->conserve != PZ_CONSERVE_ALL)
        return pz_fail(err, PZ_BAD_SETTING, "%s needs conserve = charges or all", given);
    if (s->patch_steps > 0 && s->conserve == PZ_CONSERVE_CHARGES)
        pz_notify(&s->listener, PZ_WARNING, "patch_steps does nothing without conserve = all");
    else if (s->patch_steps > 0 && s->conserve != PZ_CONSERVE_ALL)
        return pz_fail(err, PZ_BAD_SETTING, "patch_steps needs conserve = all");
    return PZ_OK;
}

static pz_status create(const pz_prepared *prepared, void **state, pz_error *err) {
    pz_patches *all = *state = calloc(1, sizeof *all);
    if (!all)
        return pz_out_of_memory(err);
    return pz_patches_build(prepared, all, err);
}

static void free_patches(void *state) {
    pz_patches_release(state);
    free(state);
}

const pz_event_step pz_step_patches = {.is_wanted = pz_has_patches,
                                       .check = check,
                                       .create = create,
                                       .free = free_patches,
                                       .draw = draw_patches};
