#include "core/sample/process.h"

#include "core/base/memory.h"
#include "core/sample/alias.h"
#include "core/sample/density_bound.h"

#include <float.h>
#include <stdlib.h>

/* A bin whose total density is below this, in GeV^3, gives no candidates. */
static const double NEGLIGIBLE = 1e-290;

/* Room for building one alias table. */
typedef struct {
    double *weight;
    uint64_t *mass;
    uint32_t *alias;
} scratch;

static scratch scratch_for(size_t size) {
    return (scratch){calloc(size, sizeof(double)), calloc(size, sizeof(uint64_t)),
                     calloc(size, sizeof(uint32_t))};
}

static void release_scratch(scratch *work) {
    free(work->weight);
    free(work->mass);
    free(work->alias);
}

static bool same_bound(const pz_mass_slice *a, const pz_mass_slice *b, bool charged) {
    return a->species.mass == b->species.mass && a->mass_span == b->mass_span &&
           a->species.sign == b->species.sign && a->species.mu == b->species.mu &&
           (!charged || pz_same_charges(a, b));
}

/* Fills `density` with an upper bound for each slice, over all cells of the bin. */
static pz_status bound_densities(const pz_process *process, size_t bin, const pz_mass_slice *slices,
                                 size_t count, pz_density_table *table, double *density,
                                 pz_error *err) {
    const pz_box *box = &process->boxes[bin];
    double bound = 0.0;
    for (size_t s = 0; s < count; s++) {
        const pz_mass_slice *slice = &slices[s];
        if (s == 0 || !same_bound(slice, slice - 1, process->charged)) {
            PZ_TRY(pz_density_bound(box, slice->species, slice->mass_span, table, &bound, err));
            if (process->linear) /* The momenta still need the table that has just been filled. */
                PZ_TRY(pz_linear_density_bound(&process->linear->rule, box,
                                               &process->bulk_ranges[bin], slice->species,
                                               slice->mass_span, &bound, err));
            if (process->shifted && !process->charged)
                pz_cover_neutral_densities(box, slice->species, slice->mass_span, table);
        }
        density[s] = slice->states * slice->line_bound * bound;
    }
    return PZ_OK;
}

/* Builds one bin's alias table from work->weight, and returns the total density that it proposes.
 * A slice is picked with one 32-bit word, so probabilities are rounded up to multiples of 2^-32.
 * `log_bounds` records the rounded values, which makes the keep probability undo the rounding. */
static double fill_species_table(const pz_mass_slice *slices, size_t count, int bits,
                                 const scratch *work, uint32_t *splits, float *log_bounds) {
    const size_t size = (size_t)1 << bits;
    const uint64_t capacity = (uint64_t)1 << (32 - bits);
    double total = 0.0;
    for (size_t s = 0; s < count; s++)
        total += work->weight[s];
    for (size_t s = 0; s < size; s++) {
        splits[s] = 0;
        log_bounds[s] = FLT_MAX;
    }
    if (total < NEGLIGIBLE)
        return 0.0;

    total *= (double)capacity / (double)(capacity - 1); /* as pz_alias_round scales them */
    pz_alias_round(work->weight, size, capacity, work->mass);
    for (size_t s = 0; s < count; s++)
        if (work->mass[s] > 0)
            log_bounds[s] = (float)log(total * 0x1p-32 * (double)work->mass[s] / slices[s].states);
    pz_alias_spread(work->mass, size, capacity, work->alias);
    for (size_t s = 0; s < size; s++)
        splits[s] = (uint32_t)(work->alias[s] * capacity + work->mass[s] % capacity);
    return total;
}

/* Builds the alias table of each bin, and leaves each bin's total density in `totals`. */
static pz_status build_species_tables(const pz_process *process,
                                      const pz_species_table *species_table, size_t first,
                                      size_t count, pz_density_table *table, pz_species_alias *out,
                                      double *totals, pz_error *err) {
    *out = (pz_species_alias){.first = (uint32_t)first, .bits = 1};
    while ((size_t)1 << out->bits < count)
        out->bits++;
    const size_t size = (size_t)1 << out->bits;
    out->splits = pz_allocate_table(process->bin_count * size, sizeof *out->splits);
    out->log_bounds = pz_allocate_table(process->bin_count * size, sizeof *out->log_bounds);
    scratch work = scratch_for(size);
    pz_status status =
        out->splits && out->log_bounds && totals && work.weight && work.mass && work.alias
            ? PZ_OK
            : pz_out_of_memory(err);
    for (size_t bin = 0; status == PZ_OK && bin < process->bin_count; bin++) {
        status = bound_densities(process, bin, species_table->slices + first, count, table,
                                 work.weight, err);
        totals[bin] = fill_species_table(species_table->slices + first, count, out->bits, &work,
                                         out->splits + bin * size, out->log_bounds + bin * size);
    }
    release_scratch(&work);
    return status;
}

pz_status pz_cell_table_build(const uint32_t *cells, const double *rates, size_t count,
                              pz_cell_column **out, pz_error *err) {
    const uint64_t capacity = (uint64_t)1 << 32;
    scratch work = {.mass = malloc(count * sizeof *work.mass),
                    .alias = malloc(count * sizeof *work.alias)};
    pz_cell_column *columns = *out = pz_allocate_table(count, sizeof *columns);
    const bool allocated = columns && work.mass && work.alias;
    if (allocated) {
        pz_alias_round(rates, count, capacity, work.mass);
        pz_alias_spread(work.mass, count, capacity, work.alias);
        for (size_t i = 0; i < count; i++)
            columns[i] = (pz_cell_column){(uint32_t)work.mass[i], {cells[i], cells[work.alias[i]]}};
    }
    release_scratch(&work);
    return allocated ? PZ_OK : pz_out_of_memory(err);
}

static bool is_shifted(const pz_box *box) {
    bool shifted = box->low[PZ_BOX_DLOG_T] != 0.0F || box->high[PZ_BOX_DLOG_T] != 0.0F;
    for (int d = PZ_BOX_DALPHA; d < PZ_BOX_DALPHA + 3; d++)
        shifted |= box->low[d] != 0.0F || box->high[d] != 0.0F;
    return shifted;
}

pz_status pz_process_build(pz_process *process, const pz_cell_rows *rows, const uint32_t *cells,
                           double *bounds, size_t count, const pz_species_table *species_table,
                           pz_density_table *table, pz_error *err) {
    process->cell_count = count;
    process->charged = rows->charged;
    if (count == 0)
        return PZ_OK;
    PZ_TRY(pz_bins_assign(rows, cells, count, process->form, &process->boxes, &process->bin_count,
                          err));
    for (size_t bin = 0; bin < process->bin_count; bin++)
        process->shifted |= is_shifted(&process->boxes[bin]);
    if (process->linear)
        PZ_TRY(pz_bulk_ranges_find(process->linear, rows, cells, count, process->bin_count,
                                   &process->bulk_ranges, err));
    process->bin_density = calloc(process->bin_count + 1, sizeof *process->bin_density);
    PZ_TRY(build_species_tables(process, species_table, 0, species_table->count, table,
                                &process->all, process->bin_density, err));

    /* A cell's rate of candidates is its flux bound times the density that its bin proposes. */
    for (size_t i = 0; i < count; i++) {
        bounds[i] *=
            PZ_PHASE_SPACE * process->bin_density[pz_tag_bin(rows->main[cells[i]][PZ_ROW_TAG])];
        process->all.rate += bounds[i];
    }
    return process->all.rate > 0.0 ? pz_cell_table_build(cells, bounds, count, &process->cells, err)
                                   : PZ_OK;
}

void pz_process_release(pz_process *process) {
    free(process->cells);
    free(process->boxes);
    free(process->bulk_ranges);
    free(process->bin_density);
    pz_species_alias_release(&process->all);
}

void pz_species_alias_release(pz_species_alias *tables) {
    free(tables->splits);
    free(tables->log_bounds);
}

/* The table of cells is weighted with the density of all species, while these slices make up a
 * different share of that density in each bin. So every bin proposes the largest of those shares,
 * and a bin with a smaller one raises its bounds to match, which lowers its keep probabilities. */
static void level_shares(const pz_process *process, const double *totals,
                         pz_species_alias *tables) {
    double share = 0.0;
    for (size_t bin = 0; bin < process->bin_count; bin++)
        if (totals[bin] > 0.0)
            share = fmax(share, totals[bin] / process->bin_density[bin]);
    const size_t size = (size_t)1 << tables->bits;
    for (size_t bin = 0; bin < process->bin_count; bin++) {
        const double boost =
            totals[bin] > 0.0 ? log(share * process->bin_density[bin] / totals[bin]) : 0.0;
        for (size_t s = 0; s < size; s++)
            tables->log_bounds[bin * size + s] += (float)boost;
    }
    tables->rate = share * process->all.rate;
}

pz_status pz_process_narrow(const pz_process *process, const pz_species_table *species_table,
                            size_t first, size_t count, pz_density_table *table,
                            pz_species_alias *out, pz_error *err) {
    double *totals = calloc(process->bin_count + 1, sizeof *totals);
    const pz_status status =
        build_species_tables(process, species_table, first, count, table, out, totals, err);
    if (status == PZ_OK)
        level_shares(process, totals, out);
    free(totals);
    return status;
}
