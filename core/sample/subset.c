#include "core/sample/subset.h"

#include <stdlib.h>

static const uint64_t COLUMN = (uint64_t)1 << 32;

pz_status pz_species_subset_build(pz_primary_sampler *sampler, size_t first, size_t count,
                                  pz_species_subset *out, pz_error *err) {
    for (int p = 0; p < PZ_PROCESSES; p++)
        if (sampler->candidates[p] > 0.0)
            PZ_TRY(pz_process_narrow(&sampler->processes[p], &sampler->species_table, first, count,
                                     &sampler->densities, &out->of[p], err));
    return PZ_OK;
}

void pz_species_subset_release(pz_species_subset *species) {
    for (int p = 0; p < PZ_PROCESSES; p++)
        pz_species_alias_release(&species->of[p]);
}

/* The alias tables hold the shares exactly, so nothing else need be stored for every cell. */
pz_status pz_cell_shares_find(const pz_primary_sampler *sampler, size_t cell_count,
                              pz_cell_share **out, pz_error *err) {
    pz_cell_share *shares = *out = calloc(cell_count + 1, sizeof *shares);
    uint64_t *mass = calloc(cell_count + 1, sizeof *mass);
    for (uint32_t p = 0; shares && mass && p < PZ_PROCESSES; p++) {
        const pz_process *process = &sampler->processes[p];
        const size_t count = process->cells ? process->cell_count : 0;
        for (size_t i = 0; i < count; i++) {
            mass[process->cells[i].cell[0]] += process->cells[i].threshold;
            mass[process->cells[i].cell[1]] += COLUMN - process->cells[i].threshold;
        }
        for (size_t i = 0; i < count; i++) {
            const uint32_t cell = process->cells[i].cell[0];
            shares[cell] =
                (pz_cell_share){(float)(0x1p-32 * (double)mass[cell] / (double)count), p};
        }
    }
    const bool allocated = shares && mass;
    free(mass);
    return allocated ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_cell_subset_build(const pz_cell_share *shares, const pz_cell_piece *pieces,
                               size_t count, pz_cell_subset *out, pz_error *err) {
    uint32_t *cells = malloc((count + 1) * sizeof *cells);
    double *rates = malloc((count + 1) * sizeof *rates);
    pz_status status = cells && rates ? PZ_OK : pz_out_of_memory(err);
    for (uint32_t p = 0; status == PZ_OK && p < PZ_PROCESSES; p++) {
        size_t own = 0;
        for (const pz_cell_piece *piece = pieces; piece < pieces + count; piece++) {
            cells[own] = piece->cell;
            rates[own] = piece->fraction * shares[piece->cell].share;
            if (shares[piece->cell].process == p && rates[own] > 0.0)
                out->share[p] += rates[own++];
        }
        out->count[p] = own;
        if (own > 0)
            status = pz_cell_table_build(cells, rates, own, &out->columns[p], err);
    }
    free(cells);
    free(rates);
    return status;
}

void pz_cell_subset_release(pz_cell_subset *cells) {
    for (int p = 0; p < PZ_PROCESSES; p++)
        free(cells->columns[p]);
}

static const pz_species_alias *species_of(const pz_primary_sampler *sampler, pz_subset subset,
                                          int p) {
    return subset.species ? &subset.species->of[p] : &sampler->processes[p].all;
}

static double candidates_of(const pz_primary_sampler *sampler, pz_subset subset, int p) {
    return species_of(sampler, subset, p)->rate * sampler->envelope_area *
           (subset.cells ? subset.cells->share[p] : 1.0);
}

double pz_subset_candidates(const pz_primary_sampler *sampler, pz_subset subset) {
    double sum = 0.0;
    for (int p = 0; p < PZ_PROCESSES; p++)
        sum += candidates_of(sampler, subset, p);
    return sum;
}

static pz_status draw_process(const pz_primary_sampler *sampler, pz_subset subset, int p,
                              double mean, pz_rng *rng, pz_rng_lanes *lanes, pz_kept *kept,
                              pz_error *err) {
    pz_process process = sampler->processes[p];
    if (subset.cells) {
        process.cells = subset.cells->columns[p];
        process.cell_count = subset.cells->count[p];
    }
    const pz_block block = pz_block_of(&process, species_of(sampler, subset, p), 0, 1, mean, rng);
    PZ_ISA_CHOOSE(sampler->isa, pz_select)(sampler, &block, lanes, kept);
    return pz_check_bounds(&kept->check, err);
}

/* Each new hadron goes to a random place, whose holder moves to the end: the inside-out form of the
 * Fisher-Yates shuffle. */
static void mix_in(const pz_kept *more, pz_rng *rng, pz_kept *kept) {
    for (int j = 0; j < more->count && kept->count < PZ_BLOCK; j++) {
        const int end = kept->count++, place = (int)(pz_rng_uniform(rng) * kept->count);
        if (place < end)
            pz_kept_copy(kept, end, kept, place);
        pz_kept_copy(kept, place, more, j);
    }
}

pz_status pz_subset_draw(const pz_primary_sampler *sampler, pz_subset subset, double candidates,
                         pz_rng *rng, pz_rng_lanes *lanes, pz_kept *kept, pz_error *err) {
    double own[PZ_PROCESSES], sum = 0.0;
    int largest = 0;
    for (int p = 0; p < PZ_PROCESSES; p++) {
        sum += own[p] = candidates_of(sampler, subset, p);
        largest = own[p] > own[largest] ? p : largest;
    }
    const double scale = sum > 0.0 ? fmin(candidates, PZ_BLOCK_MEAN) / sum : 0.0;
    PZ_TRY(draw_process(sampler, subset, largest, scale * own[largest], rng, lanes, kept, err));
    for (int p = 0; p < PZ_PROCESSES; p++)
        if (p != largest && own[p] > 0.0) {
            pz_kept more;
            PZ_TRY(draw_process(sampler, subset, p, scale * own[p], rng, lanes, &more, err));
            mix_in(&more, rng, kept);
        }
    return PZ_OK;
}
