/* Reading the files that complete a main file's cells line by line. */
#ifndef PZ_HYDRO_COMPANIONS_H
#define PZ_HYDRO_COMPANIONS_H

#include "module/hydro/layout.h"

/* A file that is not read stays closed. */
typedef struct {
    pz_records of[PZ_MAX_COMPANIONS];
    size_t to_skip[PZ_MAX_COMPANIONS]; /* the next cells for which the file has no row */
} pz_companions;

/* Close them even after a failure. */
pz_status pz_companions_open(pz_companions *open, const pz_reading *reading,
                             const pz_origin *origin, pz_error *err);
void pz_companions_close(pz_companions *open);

/* Completes the cell of the main file's present row from the next row of each. Without a cell, it
 * checks that they have ended too. */
pz_status pz_companions_follow(pz_companions *open, const pz_reading *reading,
                               const pz_records *main_rows, pz_full_cell *full, pz_error *err);

/* The first whose present row holds a value that is not finite, or NULL. */
const pz_records *pz_companions_spoilt(const pz_companions *open);

#endif
