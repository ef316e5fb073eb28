/* What the stages of external cascades share. Their state starts with a pz_cascade_stage. */
#ifndef PZ_WORKFLOW_CASCADE_STAGE_H
#define PZ_WORKFLOW_CASCADE_STAGE_H

#include "module/afterburner/cascade.h"
#include "module/output/writer.h"
#include "module/workflow/internal.h"

typedef struct {
    const pz_cascade *cascade;
    pz_cascade_job job;
    pz_path output_pattern, cache;
    pz_bytes config;
    bool keep_work;
    pz_task *reader; /* a later stage that takes the final hadrons, or NULL */

    /* Of the surface in hand. */
    pz_path output;
    pz_writer *writer;
    pz_sink sink;
} pz_cascade_stage;

#define PZ_PATH_PARAMETER(id, value, text) \
    { .name = #id, .kind = PZ_PATH, .fallback = (value), .help = (text) }

#define PZ_CASCADE_PARAMETERS                                                                    \
    PZ_PATH_PARAMETER(output, "",                                                                \
                      "The file for the final hadrons, in the cascade's own format. Before "     \
                      "measure it may be left out."),                                            \
        PZ_PATH_PARAMETER(cache, "",                                                             \
                          "A folder that keeps the cascade's tables between runs. Without one, " \
                          "smash-cache or urqmd-cache beside the output."),                      \
    {                                                                                            \
        .name = "keep_work", .kind = PZ_SWITCH, .fallback = "off",                               \
        .field = 1 + offsetof(pz_cascade_stage, keep_work),                                      \
        .help = "Keep the folder OUTPUT.work, with the input, the log and any other output."     \
    }

#define PZ_CASCADE_FUNCTIONS                                            \
    .begin = pz_cascade_stage_begin, .encode = pz_cascade_stage_encode, \
    .exec = pz_cascade_stage_exec, .clear = pz_cascade_stage_clear,     \
    .finish = pz_cascade_stage_finish

/* Reads `output`, `cache` and `config`. Call it first, so that a misspelt one is found. */
pz_status pz_cascade_stage_init(pz_task *task, const pz_cascade *cascade, pz_error *err);
/* Finds the program that a parameter names. */
pz_status pz_cascade_stage_program(pz_task *task, const char *parameter, const char *name,
                                   pz_path *path, pz_error *err);

pz_status pz_cascade_stage_begin(pz_task *task, pz_error *err);
pz_status pz_cascade_stage_encode(const pz_task *task, int worker, const pz_event *event,
                                  pz_bytes *bytes, pz_error *err);
pz_status pz_cascade_stage_exec(pz_task *task, pz_error *err);
pz_status pz_cascade_stage_clear(pz_task *task, bool complete, pz_error *err);
pz_status pz_cascade_stage_finish(pz_task *task, bool complete, pz_error *err);

#endif
