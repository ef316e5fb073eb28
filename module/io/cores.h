/* The cores that this process may use. */
#ifndef PZ_IO_CORES_H
#define PZ_IO_CORES_H

enum { PZ_MAX_CORES = 1024 };

/* Sets the entry of each such core to 1, and the others to 0. A batch system gives a job only some
 * cores of a machine. Where the system does not tell which, all of them count. */
void pz_own_cores(int is_own[PZ_MAX_CORES]);

#endif
