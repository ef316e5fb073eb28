/* The setting `histograms`: tables of the sampled hadrons, binned on all threads. */
#include "module/workflow/sharing.h"
#include "module/workflow/tables.h"

#include <pthread.h>

/* Afterburners begin before there is a surface, so the first event creates the histograms. */
typedef struct {
    pz_folder *folder;
    pz_histograms *histograms;
    pthread_mutex_t lock;
} state;

static bool is_wanted(const pz_settings *settings) {
    return !pz_config_is(settings, "histograms", "");
}

static pz_status need_histograms(const pz_task *task, pz_error *err) {
    state *own = task->state;
    if (__atomic_load_n(&own->histograms, __ATOMIC_ACQUIRE))
        return PZ_OK;
    const pz_run *run = task->run;
    pz_status status = PZ_OK;
    pthread_mutex_lock(&own->lock);
    if (!own->histograms) {
        pz_histograms *created;
        status = pz_histograms_create(run->surface, run->gas, run->settings, &created, err);
        __atomic_store_n(&own->histograms, created, __ATOMIC_RELEASE);
    }
    pthread_mutex_unlock(&own->lock);
    return status;
}

static pz_status join(pz_task *task, pz_error *err) {
    const state *own = task->state;
    PZ_TRY(need_histograms(task, err));
    size_t count;
    uint64_t *sums = pz_histograms_sums(own->histograms, &count);
    return pz_share_counts(task->run, sums, count, err);
}

static pz_status begin(pz_task *task, pz_error *err) {
    state *own = task->state;
    *own = (state){.lock = PTHREAD_MUTEX_INITIALIZER};
    task->join = join;
    return pz_tables_open(task, "histograms", PZ_SPECTRA_BINNED, &own->folder, err);
}

static pz_status encode(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    (void)bytes;
    const state *own = task->state;
    PZ_TRY(need_histograms(task, err));
    return pz_histograms_add(own->histograms, worker, event, err);
}

static pz_status write_tables(const pz_task *task, pz_error *err) {
    const state *own = task->state;
    PZ_TRY(need_histograms(task, err));
    const pz_tables tables = {.spectra = pz_histograms_spectra(own->histograms),
                              .events = pz_histograms_events(own->histograms)};
    return pz_tables_write(own->folder, task->run, &tables, err);
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    state *own = task->state;
    const pz_status written = complete ? write_tables(task, err) : PZ_OK;
    const pz_status closed =
        pz_tables_close(task, "histograms", complete && written == PZ_OK, &own->folder, err);
    pz_histograms_free(own->histograms);
    pthread_mutex_destroy(&own->lock);
    return written != PZ_OK ? written : closed;
}

const pz_stage_type pz_stage_histograms = {.stage = {"histograms", PZ_AFTERBURNER,
                                                     .state_size = sizeof(state), .begin = begin,
                                                     .clear = clear, .encode = encode},
                                           .is_implied = is_wanted,
                                           .shareable = true};
