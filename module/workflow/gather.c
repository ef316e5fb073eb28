/* One output for all the surfaces of a run. A stage keeps some bytes of each surface, and gets them
 * back in the order of the surfaces, on the rank that writes. In between, a campaign may store them
 * for a restart, or send them to that rank. */
#include "module/workflow/internal.h"

pz_status pz_task_keep(pz_task *task, const void *data, size_t size, pz_error *err) {
    pz_run *run = task->run;
    return run->surfaces ? pz_bytes_append(&run->kept, data, size, err)
                         : task->type->gather(task, data, size, err);
}

pz_status pz_run_gather(pz_run *run, const char *data, size_t size, pz_error *err) {
    for (pz_task *task = run->tasks; task < run->tasks + run->task_count; task++)
        if (task->type->gather)
            return task->type->gather(task, data, size, err);
    return PZ_OK;
}

const char *pz_run_gathered_output(const pz_run *run) {
    for (const pz_task *task = run->tasks; task < run->tasks + run->task_count; task++)
        if (task->type->gather)
            return task->gathered_output ? task->gathered_output : "";
    return NULL;
}
