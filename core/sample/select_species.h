/* Choosing each candidate's cell, species and mass. */
#ifndef PZ_SAMPLE_SELECT_SPECIES_H
#define PZ_SAMPLE_SELECT_SPECIES_H

#include "core/sample/select_batch.h"

/* Picks cells from the block's stretch of the alias table. Their rows lie at random in tables far
 * larger than the cache, so this runs a batch ahead and prefetches them. */
static void pick_cells(const pz_block *block, pz_cell_rows rows, pz_rng_lanes *rng,
                       uint32_t *restrict cells) {
    const pz_cell_column *columns = block->process->cells;
    const uint64_t start = block->start, length = block->length;
    union {
        uint32_t words[2 * PZ_BATCH];
        uint64_t at[PZ_BATCH]; /* is scaled into the stretch: a column, and 32 bits within it */
    } random;
    pz_rng_fill(rng, random.words, 2 * PZ_BATCH);
    PZ_UNROLL
    for (int i = 0; i < PZ_BATCH; i++) {
        random.at[i] = start + (uint64_t)((__uint128_t)random.at[i] * length >> 64);
        __builtin_prefetch(&columns[random.at[i] >> 32].cell);
    }
    PZ_UNROLL
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_cell_column *column = &columns[random.at[i] >> 32];
        cells[i] = column->cell[(uint32_t)random.at[i] >= column->threshold];
        __builtin_prefetch(rows.main[cells[i]]);
    }
    for (int i = 0; rows.extra_size > 0 && i < PZ_BATCH; i++) {
        __builtin_prefetch(rows.extra + cells[i] * rows.extra_size);
        __builtin_prefetch(rows.extra + (cells[i] + 1) * rows.extra_size - 1);
    }
}

/* The top bits of a random word choose a column of the bin's alias table. Its other bits are
 * compared with the column's threshold, to choose between the column's own slice and its alias. */
PZ_KERNEL void pick_species(const pz_species_alias *tables, batch *b) {
    const int bits = tables->bits, shift = 32 - bits;
    const uint32_t *word = b->word[WORD_SPECIES], first = tables->first;
    uint32_t column[PZ_BATCH], split[PZ_BATCH];
    for (int i = 0; i < PZ_BATCH; i++)
        column[i] = (pz_tag_bin(b->cell.row[PZ_ROW_TAG][i]) << bits) + (word[i] >> shift);
    pz_gather(tables->splits, sizeof *split, column, split);
    for (int i = 0; i < PZ_BATCH; i++) {
        const uint32_t chosen = (word[i] << bits < split[i] << bits ? word[i] : split[i]) >> shift;
        b->species[i] = first + chosen;
        column[i] += chosen - (word[i] >> shift);
    }
    pz_gather(tables->log_bounds, sizeof(float), column, b->log_bound);
}

/* With widths, this draws a mass uniformly within each slice, and leaves the Breit-Wigner factor of
 * that mass in `line`. The random words that chose the species are free to be refilled. */
PZ_KERNEL void draw_masses(const float *growths, pz_rng_lanes *rng, batch *b) {
    pz_rng_fill(rng, b->word[WORD_SPECIES], PZ_BATCH);
    float detuning[PZ_BATCH];
    for (int i = 0; i < PZ_BATCH; i++) {
        const float r = 0.5F + 0.5F * pz_signed_uniform(b->word[WORD_SPECIES][i]);
        b->slice[PZ_SLICE_MASS][i] += r * b->slice[PZ_SLICE_MASS_SPAN][i];
        detuning[i] = b->slice[PZ_SLICE_DETUNING][i] + r * b->slice[PZ_SLICE_DETUNING_SPAN][i];
        b->line[i] = pz_lorentzian(detuning[i]);
    }
    if (!growths)
        return;
    float growth[PZ_BATCH];
    pz_gather(growths, sizeof *growth, b->species, growth);
    for (int i = 0; i < PZ_BATCH; i++)
        b->line[i] = pz_running_lorentzian(detuning[i], growth[i]);
}

/* The first four floats of a slice hold all that is needed without charges and widths. */
PZ_KERNEL void load_slices(const pz_species_table *species_table, variant v, pz_rng_lanes *rng,
                           batch *b) {
    if (v.charged || species_table->broad)
        pz_load_columns(*species_table->rows, PZ_SLICE_SIZE, b->species, PZ_SLICE_SIZE, b->slice);
    else
        pz_load_columns(*species_table->rows, PZ_SLICE_SIZE, b->species, 4, b->slice);
    if (v.charged)
        pz_gather_or_clear(species_table->mu, b->species, b->mu);
    if (species_table->broad)
        draw_masses(species_table->growths, rng, b);
    else
        for (int i = 0; i < PZ_BATCH; i++)
            b->line[i] = 1.0F;
}

#endif
