/* The two steps of `mean_yields = linear`, which linear_yields.h explains. */
#ifndef PZ_SAMPLE_SELECT_LINEAR_H
#define PZ_SAMPLE_SELECT_LINEAR_H

#include "core/sample/select_keep.h"
#include "core/sample/select_species.h"

/* A hadron that waits this long has practically no outgoing momentum that the clamp allows. */
enum { MOST_BATCHES = 1 << 20 };

/* The places in pz_kept of the hadrons that still lack a momentum. Hadrons keep their places, since
 * callers may take only the first few, which must not be those that found a momentum soonest. */
typedef struct {
    int count;
    int place[PZ_BLOCK];
    float log_density[PZ_BLOCK]; /* ln n_eq for each place, in the units of pz_density_bound */
} waiting;

/* Leaves the probability to keep each candidate in `weight`, and its ln n_eq in `log_bound`. */
PZ_KERNEL void weigh_numbers(const pz_primary_sampler *sampler, const uint32_t *cells, batch *b,
                             variant v) {
    pz_floats bulk[PZ_BULK_SIZE], a, n, dn, z, u, c[3], flat, rising;
    pz_load_columns(*sampler->linear.rows, PZ_BULK_SIZE, cells, PZ_BULK_SIZE, bulk);
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_bath bath = bath_at(b, v, i);
        const pz_species_constants species = species_at(b, v, i);
        const pz_thermal t = pz_bath_unshifted(&bath, species);
        const pz_bulk_term term = {bulk[PZ_BULK_C_MOMENTUM][i], bulk[PZ_BULK_C_MASS][i],
                                   pz_column_vector(bulk + PZ_BULK_C_CHARGE, i),
                                   bulk[PZ_BULK_PER_ENERGY][i]};
        const pz_density_terms terms = pz_density_terms_of(term, species, bath.T, t);
        a[i] = t.a + 3.0F * pz_logf(bath.T);
        z[i] = t.z;
        u[i] = t.u;
        pz_put_column_vector(c, i, pz_vec(terms.c0, terms.c1, terms.c2));
        flat[i] = terms.flat;
        rising[i] = terms.rising;
        n[i] = dn[i] = 0.0F;
    }
    for (int k = 0; k < PZ_DENSITY_NODES; k++) {
        const pz_density_node node = sampler->linear.rule.nodes[k];
        for (int i = 0; i < PZ_BATCH; i++) {
            const pz_density_terms terms = {z[i],    u[i],    c[0][i],   c[1][i],
                                            c[2][i], flat[i], rising[i], u[i]};
            const pz_linear_density part = pz_linear_density_at(terms, node);
            n[i] += part.n;
            dn[i] += part.dn;
        }
    }
    const float per_area = (float)(1.0 / sampler->envelope_area);
    for (int i = 0; i < PZ_BATCH; i++) {
        b->weight[i] = b->line[i] * per_area * bulk[PZ_BULK_PER_SCALE][i] *
                       pz_maxf(n[i] + dn[i], 0.0F) * pz_expf(a[i] - b->log_bound[i]);
        b->log_bound[i] = a[i] + pz_logf(1.001F * n[i]); /* with a margin for the rule's error */
    }
}

/* The first step. It does not depend on the form, and returns the bits of the largest probability.
 */
static int32_t draw_numbers(const pz_primary_sampler *sampler, const pz_block *block,
                            pz_rng_lanes *rng, batch *b, waiting *queue, pz_kept *kept) {
    const variant v = {pz_plain_form(), false, true};
    int32_t largest = 0;
    for (int first = 0; first < block->count; first += PZ_BATCH) {
        uint32_t cells[PZ_BATCH];
        pick_cells(block, sampler->rows, rng, cells);
        pz_rng_fill(rng, b->word[WORD_SPECIES], PZ_BATCH);
        pz_rng_fill(rng, b->word[WORD_KEEP], PZ_BATCH);
        pz_cell_batch_load(&sampler->rows, v.form, v.charged, cells, &b->cell);
        pick_species(block->species, b);
        load_slices(&sampler->species_table, v, rng, b);
        weigh_numbers(sampler, cells, b, v);
        for (int i = 0; i < PZ_BATCH; i++) {
            b->keep[i] = -((keep_draw(b, i) < b->weight[i]) & (first + i < block->count));
            largest = larger_bits(largest, b->weight[i]);
        }
        const int at = kept->count;
        const void *from[] = {cells, b->species, b->slice[PZ_SLICE_MASS], b->log_bound};
        void *to[] = {kept->cell + at, kept->species + at, kept->mass + at,
                      queue->log_density + at};
        kept->count += pz_compress(b->keep, sizeof to / sizeof *to, from, to);
    }
    for (queue->count = 0; queue->count < kept->count; queue->count++)
        queue->place[queue->count] = queue->count;
    return largest;
}

/* Loads the last `count` hadrons of the queue. If those are less than a batch, each is loaded
 * several times, and so tries several momenta at once. */
static void load_waiting(const pz_primary_sampler *sampler, const waiting *queue, int count,
                         const pz_kept *kept, uint32_t *cells, batch *b) {
    pz_floats mass;
    for (int i = 0, own = 0; i < PZ_BATCH; i++, own = own + 1 < count ? own + 1 : 0) {
        const int place = queue->place[queue->count - count + own];
        cells[i] = kept->cell[place];
        b->species[i] = kept->species[place];
        mass[i] = kept->mass[place];
        b->log_bound[i] = queue->log_density[place];
        b->line[i] = 1.0F;
    }
    pz_load_columns(*sampler->species_table.rows, PZ_SLICE_SIZE, b->species, PZ_SLICE_SIZE,
                    b->slice);
    memcpy(b->slice[PZ_SLICE_MASS], mass, sizeof mass);
    pz_gather_or_clear(sampler->species_table.mu, b->species, b->mu);
}

/* Gives each of those hadrons its first momentum that was kept. The others stay in the queue. */
static void serve_waiting(const batch *b, int count, waiting *queue, pz_kept *kept) {
    const int first = queue->count - count;
    queue->count = first;
    for (int own = 0; own < count; own++) {
        const int place = queue->place[first + own];
        int i = own;
        while (i + count < PZ_BATCH && !b->keep[i])
            i += count;
        for (int k = 0; k < 3; k++)
            kept->p[k][place] = b->p[k][i];
        queue->place[queue->count] = place;
        queue->count += !b->keep[i];
    }
}

/* The second step is the usual one, with the species' own density in place of its bound. */
PZ_KERNEL int32_t try_momenta(const pz_primary_sampler *sampler, pz_form form,
                              const uint32_t *cells, batch *b, int32_t largest) {
    const variant v = {form, false, true};
    pz_cell_batch_load(&sampler->rows, form, true, cells, &b->cell);
    find_thermal_states(b, v, (float)(PZ_ENVELOPE_BOXES / sampler->envelope_area));
    pick_boxes(sampler, b, v);
    draw_momenta(b, v);
    return decide(b, v, largest);
}

static void select_linear_yields(const pz_primary_sampler *sampler, const pz_block *block,
                                 pz_rng_lanes *rng, pz_kept *kept) {
    batch b;
    waiting queue;
    int32_t largest = draw_numbers(sampler, block, rng, &b, &queue, kept);
    for (int batches = 0; queue.count > 0 && batches < MOST_BATCHES; batches++) {
        uint32_t cells[PZ_BATCH];
        const int count = queue.count < PZ_BATCH ? queue.count : PZ_BATCH;
        load_waiting(sampler, &queue, count, kept, cells, &b);
        pz_rng_fill(rng, (uint32_t *)b.word, WORDS * PZ_BATCH);
#define TRY_MOMENTA(name, value)                                    \
    if (pz_has_bulk_term(value) && block->process->form == (value)) \
        largest = try_momenta(sampler, value, cells, &b, largest);
        PZ_FORMS(TRY_MOMENTA)
        serve_waiting(&b, count, &queue, kept);
    }
    kept->check.largest_weight = finite_weight(largest);
    if (queue.count > 0) {
        kept->check.lacks_momentum = true;
        kept->check.fault_cell = kept->cell[queue.place[0]];
        kept->count = 0;
    }
}

#endif
