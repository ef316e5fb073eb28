#include "module/io/cores.h"

#include <omp.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

/* With OMP_PROC_BIND, OpenMP has tied this thread to one core, but its places still name them all.
 */
static void mark_places(int is_own[PZ_MAX_CORES]) {
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[PZ_MAX_CORES];
        const int count = omp_get_place_num_procs(place);
        if (count <= PZ_MAX_CORES)
            omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < count && count <= PZ_MAX_CORES; i++)
            is_own[ids[i] % PZ_MAX_CORES] = 1;
    }
}

void pz_own_cores(int is_own[PZ_MAX_CORES]) {
    memset(is_own, 0, PZ_MAX_CORES * sizeof *is_own);
    mark_places(is_own);
#ifdef __linux__
    cpu_set_t mask;
    if (sched_getaffinity(0, sizeof mask, &mask) == 0) {
        for (int i = 0; i < PZ_MAX_CORES && i < CPU_SETSIZE; i++)
            is_own[i] |= CPU_ISSET(i, &mask) != 0;
        return;
    }
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    for (int i = 0; i < PZ_MAX_CORES; i++)
        is_own[i] = i < online;
}
