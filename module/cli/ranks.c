#include "module/cli/ranks.h"

#include "config/names.h"
#include "module/cli/mpi/plugin.h"
#include "module/io/cores.h"
#include "module/io/files.h"

#include <dlfcn.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define REMEDY "with PARTICLIZE_MPI=off, each process runs on its own"

static const pz_mpi_plugin *mpi;
static pz_ranks ranks;

static long number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

static bool is_above_one(const char *variable) {
    return number_in(variable) > 1;
}

static bool is_mpi_off(void) {
    const char *choice = getenv("PARTICLIZE_MPI");
    return choice && pz_same_name(choice, "off");
}

/* By Open MPI's mpirun, by MPICH's or srun --mpi=pmi2, or by srun --mpi=pmix. */
static bool is_one_of_several(void) {
    if (is_mpi_off())
        return false;
    return is_above_one("OMPI_COMM_WORLD_SIZE") || is_above_one("PMI_SIZE") ||
           (getenv("PMIX_RANK") && is_above_one("SLURM_STEP_NUM_TASKS"));
}

#ifdef PZ_MPI_FOLDER
/* Beside the program in a build folder, and among the libraries once it is installed. */
static pz_status load_plugin(pz_error *err) {
    char self[PATH_MAX];
    if (!realpath("/proc/self/exe", self))
        return pz_file_fail("read", "/proc/self/exe", err);
    pz_path path = pz_path_beside(self, "particlize-mpi.so");
    if (access(path.text, F_OK) != 0)
        path = pz_path_beside(self, PZ_MPI_FOLDER "/particlize-mpi.so");
    /* Global, since MPI's own plug-ins look for its symbols. */
    void *library = dlopen(path.text, RTLD_NOW | RTLD_GLOBAL);
    mpi = library ? dlsym(library, "pz_mpi") : NULL;
    return mpi ? PZ_OK : pz_fail(err, PZ_FAILED, "cannot load MPI: %s; " REMEDY, dlerror());
}
#else
static pz_status load_plugin(pz_error *err) {
    return pz_fail(err, PZ_FAILED,
                   "started as one of several ranks, but built without MPI; " REMEDY);
}
#endif

/* Ranks that are not bound to cores of their own would each start a thread on all the job's cores.
 * A core that n ranks may use counts as 1/n for each of them. */
static void start_and_divide_cores(void) {
    int is_own[PZ_MAX_CORES], users[PZ_MAX_CORES];
    pz_own_cores(is_own);
    memcpy(users, is_own, sizeof users);
    mpi->start(&ranks.link, users, PZ_MAX_CORES);
    double share = 1e-9; /* Three thirds must not round down to 0. */
    for (int i = 0; i < PZ_MAX_CORES; i++)
        share += is_own[i] ? 1.0 / users[i] : 0.0;
    if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads())
        omp_set_num_threads(share > 1.0 ? (int)share : 1);
}

static pz_status compare_words(char *const *words, pz_error *err) {
    unsigned long own = 0;
    for (; *words; words++)
        own = crc32(own, (const Bytef *)*words, strlen(*words) + 1);
    unsigned long first = own;
    PZ_TRY(pz_ranks_broadcast(&ranks, &first, sizeof first, err));
    if (first != own)
        return pz_fail(err, PZ_FAILED, "the ranks have different command lines; " REMEDY);
    return PZ_OK;
}

pz_status pz_mpi_join(char *const *words, pz_error *err) {
    /* JETSCAPE takes this process's place, and is no MPI program. */
    if (!is_one_of_several() || (words[0] && pz_same_name(words[0], "jetscape")))
        return PZ_OK;
    PZ_TRY(load_plugin(err));
    start_and_divide_cores();
    /* The launcher of one MPI library leaves the ranks of another unaware of each other. */
    if (ranks.link.size == 1)
        return pz_fail(err, PZ_FAILED, "the launcher is not that of this build's MPI; " REMEDY);
    if (ranks.link.rank > 0 && !freopen("/dev/null", "w", stdout))
        return pz_file_fail("open", "/dev/null", err);
    return compare_words(words, err);
}

pz_ranks *pz_mpi_ranks(void) {
    return mpi ? &ranks : NULL;
}

/* A batch script has SLURM_NTASKS and SLURM_PROCID = 0 too, though it runs only once. */
bool pz_check_twins(const pz_listener *listener) {
    if (mpi)
        return false;
    const bool is_task = is_above_one("SLURM_STEP_NUM_TASKS") || number_in("SLURM_PROCID") > 0;
    if (is_task && !is_mpi_off())
        pz_notify(listener, PZ_WARNING,
                  "srun has started several tasks without MPI, so they do not share the work, and "
                  "each runs its whole command; use mpirun or srun --mpi=pmix, or set "
                  "PARTICLIZE_MPI=off if each task has work of its own");
    return is_task || is_above_one("SLURM_NTASKS") || is_above_one("OMPI_COMM_WORLD_SIZE") ||
           is_above_one("PMI_SIZE");
}

int pz_mpi_leave(int exit_status) {
    if (!mpi)
        return exit_status;
    if (exit_status != 0 && !ranks.have_ended)
        mpi->abort(exit_status);
    pz_ranks_finalise(&ranks); /* mpirun can hang if one rank aborts while another finalizes */
    mpi->finish();
    pz_bytes_release(&ranks.outbox);
    return ranks.link.rank == 0 ? exit_status : 0;
}
