/* The program under mpirun or srun. Without such a launcher, MPI is not even loaded. */
#ifndef PZ_CLI_RANKS_H
#define PZ_CLI_RANKS_H

#include "module/parallel/ranks.h"

/* Joins the other ranks, if there are any. They must have the same words, which end with NULL. */
pz_status pz_mpi_join(char *const *words, pz_error *err);

/* NULL for a process on its own. */
pz_ranks *pz_mpi_ranks(void);

/* Returns whether a launcher may have started other copies of this process, which MPI has not
 * joined. It warns if that looks like a mistake. */
bool pz_check_twins(const pz_listener *listener);

/* Yields the exit status, or ends all the ranks with it if some may still be at work. */
int pz_mpi_leave(int exit_status);

#endif
