/* The ranks' transport over MPI. MPI's default handler ends all the ranks if a call fails. */
#include "module/cli/mpi/plugin.h"

#include <mpi.h>

static MPI_Request sending;

static void post(int to, int tag, const char *data, int size) {
    MPI_Isend(data, size, MPI_BYTE, to, tag, MPI_COMM_WORLD, &sending);
}

static bool is_sent(void) {
    int done;
    MPI_Test(&sending, &done, MPI_STATUS_IGNORE);
    return done;
}

static bool probe(int *from, int tag, int *size) {
    int found;
    MPI_Status status;
    MPI_Iprobe(*from == PZ_ANY_RANK ? MPI_ANY_SOURCE : *from, tag, MPI_COMM_WORLD, &found, &status);
    if (found) {
        *from = status.MPI_SOURCE;
        MPI_Get_count(&status, MPI_BYTE, size);
    }
    return found;
}

static void take(int from, int tag, char *data, int size) {
    MPI_Recv(data, size, MPI_BYTE, from, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void start(pz_transport *transport, int *numbers, int count) {
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    sending = MPI_REQUEST_NULL;
    *transport = (pz_transport){.post = post, .is_sent = is_sent, .probe = probe, .take = take};
    MPI_Comm_rank(MPI_COMM_WORLD, &transport->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &transport->size);
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &transport->local_rank);
    MPI_Comm_size(machine, &transport->local_size);
    MPI_Allreduce(MPI_IN_PLACE, numbers, count, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
}

static void finish(void) {
    MPI_Finalize();
}

static void abort_all(int exit_status) {
    MPI_Abort(MPI_COMM_WORLD, exit_status);
}

const pz_mpi_plugin pz_mpi = {.start = start, .finish = finish, .abort = abort_all};
