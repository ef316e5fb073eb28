/* How events reach the afterburners. The parallel step makes a frame for each one's sums and for
 * its encode: a size, and then so many bytes. The serial step hands the frames back in order. */
#include "module/workflow/internal.h"

#include <string.h>

static pz_status open_frame(pz_bytes *bytes, size_t *start, pz_error *err) {
    PZ_TRY(pz_bytes_reserve(bytes, sizeof(size_t), err));
    *start = bytes->size += sizeof(size_t);
    return PZ_OK;
}

static void close_frame(pz_bytes *bytes, size_t start) {
    const size_t size = bytes->size - start;
    memcpy(bytes->data + start - sizeof size, &size, sizeof size);
}

static pz_status encode_for_all(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                                pz_error *err) {
    const pz_run *run = context;
    for (size_t i = PZ_FIRST_AFTERBURNER, start; i < run->task_count; i++) {
        const pz_task *task = &run->tasks[i];
        if (task->sums) {
            PZ_TRY(open_frame(bytes, &start, err));
            PZ_TRY(pz_sums_encode(task->sums, worker, event, bytes, err));
            close_frame(bytes, start);
        }
        if (task->type->stage.encode) {
            PZ_TRY(open_frame(bytes, &start, err));
            PZ_TRY(task->type->stage.encode(task, worker, event, bytes, err));
            close_frame(bytes, start);
        }
    }
    return PZ_OK;
}

static pz_status take_frame(pz_task *task, const char **bytes, size_t *size, pz_error *err) {
    if (*size < sizeof(size_t))
        return pz_fail(err, PZ_FAILED, "an event did not pass through the sink's encode");
    memcpy(&task->encoded_size, *bytes, sizeof(size_t));
    task->encoded = *bytes + sizeof(size_t);
    *bytes = task->encoded + task->encoded_size;
    *size -= sizeof(size_t) + task->encoded_size;
    return PZ_OK;
}

static pz_status hand_to_all(pz_run *run, const char *bytes, size_t size, pz_error *err) {
    for (size_t i = PZ_FIRST_AFTERBURNER; i < run->task_count; i++) {
        pz_task *task = &run->tasks[i];
        if (task->sums) {
            PZ_TRY(take_frame(task, &bytes, &size, err));
            pz_sums_accept(task->sums, task->encoded, task->encoded_size);
        }
        if (task->type->stage.encode)
            PZ_TRY(take_frame(task, &bytes, &size, err));
        PZ_TRY(pz_task_call(task, task->type->stage.exec, err));
    }
    return run->also ? run->also(run->also_context, run->event, err) : PZ_OK;
}

static pz_status accept_for_all(void *context, const pz_event *event, const char *bytes,
                                size_t size, pz_error *err) {
    pz_run *run = context;
    run->tally.events++;
    run->tally.hadrons += event->count;
    run->tally.energy += event->energy;
    pz_error unwanted;
    run->event = event;
    const pz_status status = hand_to_all(run, bytes, size, err ? err : &unwanted);
    run->event = NULL;
    return status;
}

pz_sink pz_task_sink(pz_task *task) {
    return (pz_sink){.context = task->run, .encode = encode_for_all, .accept = accept_for_all};
}
