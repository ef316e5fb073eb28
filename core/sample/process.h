/* The Poisson process of candidates from the cells of one form. It consists of an alias table of
 * the cells, and an alias table of the species for each bin of cells. Both are weighted with upper
 * bounds on what is really emitted. As in any rejection method, to propose a hadron is to draw it
 * as a candidate. */
#ifndef PZ_SAMPLE_PROCESS_H
#define PZ_SAMPLE_PROCESS_H

#include "core/sample/linear_yields.h"
#include "core/sample/species_table.h"

/* One column of the alias table of cells. A random word below the threshold picks cell[0]. */
typedef struct {
    uint32_t threshold, cell[2];
} pz_cell_column;

/* Builds the alias table of the listed cells, which the caller frees even if this fails. */
pz_status pz_cell_table_build(const uint32_t *cells, const double *rates, size_t count,
                              pz_cell_column **out, pz_error *err);

/* The alias tables of species, one for each bin. Each has 2^bits columns, and covers the slices of
 * the species table from `first` on. */
typedef struct {
    uint32_t first;
    int bits;
    uint32_t *splits; /* a column's alias in the top `bits` bits, and its threshold in the rest */
    /* ln of the density with which each slice is proposed, in the units of pz_density_bound. */
    float *log_bounds;
    double rate; /* candidates per event, for one unit of rapidity and envelopes of area 1 */
} pz_species_alias;

typedef struct {
    pz_form form;
    bool shifted; /* some cell's bath is shifted */
    bool charged; /* as in pz_cell_rows */
    size_t cell_count, bin_count;
    pz_cell_column *cells;
    pz_box *boxes;                  /* for each bin, the ranges that its cells span */
    double *bin_density;            /* for each bin, the total density that `all` proposes */
    const pz_linear_yields *linear; /* is set by the caller with linear yields, and else NULL */
    pz_bulk_range *bulk_ranges;     /* for each bin, with linear yields */
    pz_species_alias all;           /* covers every species that is emitted */
} pz_process;

/* Builds the process from the `count` listed cells, which all have its form. `bounds` holds their
 * flux bounds, and is overwritten. `table` is extended to the densities that these cells need.
 * Release the process even if this fails. */
pz_status pz_process_build(pz_process *process, const pz_cell_rows *rows, const uint32_t *cells,
                           double *bounds, size_t count, const pz_species_table *species_table,
                           pz_density_table *table, pz_error *err);
void pz_process_release(pz_process *process);

/* Builds tables that propose only `count` of the slices, and that go with the same table of cells.
 * Release them even if this fails. */
pz_status pz_process_narrow(const pz_process *process, const pz_species_table *species_table,
                            size_t first, size_t count, pz_density_table *table,
                            pz_species_alias *out, pz_error *err);
void pz_species_alias_release(pz_species_alias *tables);

#endif
