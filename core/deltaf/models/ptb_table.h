/* PTB's momentum scale lambda and renormalisation Z, as functions of T and Pi/P. */
#ifndef PZ_DELTAF_MODELS_PTB_TABLE_H
#define PZ_DELTAF_MODELS_PTB_TABLE_H

#include "core/gas/table.h"

typedef struct pz_ptb_table pz_ptb_table;

/* For the temperatures of the gas table. Released by free(); NULL if there is no memory. */
pz_ptb_table *pz_ptb_table_create(const pz_gas_table *gas);

/* False if no lambda in (-1, 2] gives this Pi/P. */
bool pz_ptb_solve(const pz_ptb_table *table, double T, double Pi_over_P, double *lambda, double *Z);

#endif
