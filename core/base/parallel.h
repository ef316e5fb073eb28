/* Loops on several threads.
 *
 * OpenMP's own threads spin while they wait, which multiplies the CPU time of jobs that share
 * cores. They also outlive the call, so that a child of fork waits for them for ever. Both can be
 * changed only for the whole process, which is the host's. These threads sleep instead, and have
 * ended when a public function returns. OpenMP still says how many to use, and on which cores.
 *
 * Work goes out in rising order to whichever thread is free, the caller among them. A thread that
 * cannot be started leaves its work to the others, so a loop cannot fail. */
#ifndef PZ_BASE_PARALLEL_H
#define PZ_BASE_PARALLEL_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* `worker` is below the number of threads, and no two calls that run at once have the same. */
typedef void pz_index_fn(void *context, size_t index, int worker);

/* Calls `body` for each index below `count`. Starting a thread takes some tens of microseconds. */
void pz_parallel_for(int threads, size_t count, pz_index_fn *body, void *context);

/* Calls `body` once for each index below `threads`, on new threads, while the caller runs
 * `supervise`. If no thread can be started, neither is called and the result is false. */
bool pz_parallel_supervised(int threads, pz_index_fn *body, void (*supervise)(void *context),
                            void *context);

/* Threads that serve many short loops, one after another. NULL stands for the caller alone. */
typedef struct pz_pool pz_pool;

pz_pool *pz_pool_create(int threads);
void pz_pool_free(pz_pool *pool);

typedef void pz_range_fn(void *context, size_t first, size_t end);

/* Calls `body` on ranges that cover the indices below `count`. Threads take `chunk` at a time. */
void pz_pool_for(pz_pool *pool, size_t count, size_t chunk, pz_range_fn *body, void *context);

/* Lets the calls of a loop take one step in the order of their indices, such as adding to a sum, so
 * that the result does not depend on the threads. Every index must wait, and then pass. */
typedef struct {
    atomic_size_t next;
    pthread_mutex_t lock;
    pthread_cond_t passed;
} pz_turns;

#define PZ_TURNS_START \
    { .lock = PTHREAD_MUTEX_INITIALIZER, .passed = PTHREAD_COND_INITIALIZER }

void pz_turn_wait(pz_turns *turns, size_t index);
void pz_turn_pass(pz_turns *turns);
void pz_turns_release(pz_turns *turns);

#endif
