/* What the program finds in particlize-mpi.so. */
#ifndef PZ_CLI_MPI_PLUGIN_H
#define PZ_CLI_MPI_PLUGIN_H

#include "module/parallel/ranks.h"

typedef struct {
    /* Replaces each of the `count` numbers by its sum over the ranks of this machine. */
    void (*start)(pz_transport *transport, int *numbers, int count);
    /* Waits for the other ranks. */
    void (*finish)(void);
    /* Ends them, and this one. */
    void (*abort)(int exit_status);
} pz_mpi_plugin;

PZ_API const pz_mpi_plugin pz_mpi;

#endif
