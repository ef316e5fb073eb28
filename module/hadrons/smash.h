/* SMASH's particles.txt has a row for each isospin multiplet, or for each of its charge states. Its
 * decaymodes.txt names multiplets, whose branching ratios are shared out by isospin. */
#ifndef PZ_HADRONS_SMASH_H
#define PZ_HADRONS_SMASH_H

#include "core/gas/gas.h"
#include "module/hadrons/rows.h"

enum { PZ_MAX_MULTIPLET = 4 };

typedef struct {
    char name[32];
    int count; /* 2I + 1 */
    int32_t codes[PZ_MAX_MULTIPLET];
} pz_multiplet;

typedef struct {
    pz_multiplet *items;
    size_t count, capacity;
} pz_multiplets;

/* Tells whether the row is in this layout, by its parity. */
bool pz_smash_table_starts(const pz_text_row *row);

/* Reads the rows from `first` on. The caller frees `multiplets->items`, after a failure too. */
pz_status pz_smash_table_read(const pz_rows *rows, size_t first, pz_particle_table *table,
                              pz_multiplets *multiplets, pz_error *err);

/* Adds the channels of each charge state, as SMASH expands them. */
pz_status pz_smash_modes_read(const pz_rows *rows, const pz_multiplets *multiplets,
                              pz_particle_table *table, pz_error *err);

#endif
