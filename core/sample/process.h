/* A Poisson process of candidates over some of the cells.
 *
 * Independent Poisson emissions from all cells and species add up to one process. So an event needs
 * only a few Poisson numbers, and each candidate then picks its cell and species from alias tables.
 * The cost follows the hadrons, not the cells. The tables hold upper bounds, and the kernel keeps a
 * candidate with the ratio of the true Cooper-Frye integrand to its bound, which leaves exactly the
 * Poisson process of Eq. (35). */
#ifndef PZ_SAMPLE_PROCESS_H
#define PZ_SAMPLE_PROCESS_H

#include "core/sample/bins.h"
#include "core/sample/species_table.h"

typedef struct {
    uint32_t threshold, cell[2]; /* cell[0] below the threshold */
} pz_cell_column;

/* For each bin, an alias table of 2^bits columns over the species table's slices from `first` on.
 */
typedef struct {
    uint32_t first;
    int bits;
    uint32_t *splits; /* a column's threshold, with its alias in the top `bits` */
    /* ln of the density with which each slice is proposed, in the units of pz_density_bound. */
    float *log_bounds;
    double rate; /* candidates per event, for one unit of eta and envelopes of area 1 */
} pz_species_alias;

typedef struct {
    bool modified; /* the form of its cells */
    bool shifted;  /* some have a modified T or mu */
    bool charged;
    size_t cell_count, bin_count;
    pz_cell_column *cells;
    pz_box *boxes;
    double *bin_density; /* what `all` proposes in each bin */
    pz_species_alias all;
} pz_process;

/* For the `count` listed cells, all of the process's form. `bounds` has their results of
 * pz_cell_rows_fill, and is overwritten. Extends `table` to cover them. Release the process even if
 * this fails. */
pz_status pz_process_build(pz_process *process, const pz_cell_rows *rows, const uint32_t *cells,
                           double *bounds, size_t count, const pz_species_table *species_table,
                           pz_density_table *table, pz_error *err);
void pz_process_release(pz_process *process);

/* Tables for `count` slices of the species table alone, to be used with the same cell table.
 * Release them even if this fails. */
pz_status pz_process_narrow(const pz_process *process, const pz_species_table *species_table,
                            size_t first, size_t count, pz_density_table *table,
                            pz_species_alias *out, pz_error *err);
void pz_species_alias_release(pz_species_alias *tables);

#endif
