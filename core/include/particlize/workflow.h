/* Workflows: a hydro stage makes a surface, a particlization stage turns it into hadrons, and
 * afterburner stages receive them, all in memory. docs/workflows.md describes the XML. */
#ifndef PARTICLIZE_WORKFLOW_H
#define PARTICLIZE_WORKFLOW_H

#include "event.h"
#include "gas.h"
#include "surface.h"

/* One stage's part in one run. It is valid only inside the stage's functions. */
typedef struct pz_task pz_task;

typedef enum pz_stage_kind {
    PZ_HYDRO = 0,          /* under <Hydro> */
    PZ_PARTICLIZATION = 1, /* under <SoftParticlization> */
    PZ_AFTERBURNER = 2     /* under <Afterburner> */
} pz_stage_kind;

/* Fill it by naming its fields, as in {.tag = "mine", .kind = PZ_HYDRO, .exec = evolve}.
 *
 * A run calls each function on all its stages, in their order, before it goes on to the next. Any
 * of them may be NULL. One that fails writes err->message, which ends the run; `err` is never NULL.
 * If `deltaf` is a list, all stages but the hydro go from begin to clear once for each model.
 */
typedef struct pz_stage {
    const char *tag; /* its element in XML; must outlive the workflow */
    pz_stage_kind kind;
    void *context;     /* for pz_task_context */
    size_t state_size; /* for pz_task_state */

    /* Once: reads the parameters. One that it leaves unread is an error. */
    pz_status (*init)(pz_task *task, pz_error *err);
    /* Before each surface is made: opens outputs, so that a bad one fails before any work. */
    pz_status (*begin)(pz_task *task, pz_error *err);
    /* A hydro stage calls pz_task_give_surface. A particlization stage feeds pz_task_sink. An
     * afterburner is called for each pz_task_event: in order, one at a time, from any thread. */
    pz_status (*exec)(pz_task *task, pz_error *err);
    /* After each surface, even a failed one: closes outputs. Keep them only if `complete`. */
    pz_status (*clear)(pz_task *task, bool complete, pz_error *err);
    /* Once, if init was called, even if that failed: releases what the stage holds. */
    pz_status (*finish)(pz_task *task, bool complete, pz_error *err);

    /* An afterburner's work on an event that can run on all threads, as in pz_sink. What it appends
     * to `bytes` reaches exec through pz_task_encoded. */
    pz_status (*encode)(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err);

    /* Since 1.1. Once pz_task_surface exists, and before the particlization stage's exec. */
    pz_status (*prepare)(pz_task *task, pz_error *err);

    uint64_t reserved[6];
} pz_stage;

typedef struct pz_workflow pz_workflow;

/* An empty workflow that knows the built-in stages. */
PZ_API pz_status pz_workflow_create(pz_workflow **out, pz_error *err);
PZ_API void pz_workflow_free(pz_workflow *workflow);

/* Lets this workflow use a stage of the caller's. Copies the struct. */
PZ_API pz_status pz_workflow_register(pz_workflow *workflow, const pz_stage *stage, pz_error *err);

/* Replaces the stages by those of an XML file. Their tags and values are checked by the run. */
PZ_API pz_status pz_workflow_load(pz_workflow *workflow, const char *path, pz_error *err);

/* The same without a file: appends a stage, or a parameter to the stage appended last. */
PZ_API pz_status pz_workflow_add_stage(pz_workflow *workflow, const char *tag, pz_error *err);
PZ_API pz_status pz_workflow_add_parameter(pz_workflow *workflow, const char *name,
                                           const char *value, pz_error *err);

/* Runs the stages. Whatever was set in `overrides` replaces the XML's value, and its callbacks get
 * the notices and the progress. It may be NULL. */
PZ_API pz_status pz_workflow_run(pz_workflow *workflow, const pz_settings *overrides,
                                 pz_error *err);

/* The last run's summary, as a JSON object and as lines for people. Valid until the next run; NULL
 * if it failed, except that a campaign with failed surfaces keeps its summary. */
PZ_API const char *pz_workflow_json(const pz_workflow *workflow);
PZ_API const char *pz_workflow_report(const pz_workflow *workflow);
/* Whether that summary has a verdict of <validate> other than "passed". This fails no run. */
PZ_API bool pz_workflow_disagrees(const pz_workflow *workflow);

/* A stage's parameters are the elements inside its own. Each function leaves `value` as it is if
 * the element is absent. Text is valid until the run ends. */
PZ_API pz_status pz_task_text(pz_task *task, const char *name, const char **value, pz_error *err);
PZ_API pz_status pz_task_real(pz_task *task, const char *name, double *value, pz_error *err);
PZ_API pz_status pz_task_count(pz_task *task, const char *name, uint64_t *value, pz_error *err);
PZ_API pz_status pz_task_switch(pz_task *task, const char *name, bool *value, pz_error *err);
/* The files that any number of elements name, as seen from the XML file. No output may replace
 * them. */
PZ_API pz_status pz_task_inputs(pz_task *task, const char *name, const char *const **paths,
                                size_t *count, pz_error *err);

PZ_API void *pz_task_context(const pz_task *task);
/* `state_size` bytes that start as zeros. Each use of a stage in a run has its own. */
PZ_API void *pz_task_state(const pz_task *task);

/* The run's settings. A stage may change them in its init. */
PZ_API pz_settings *pz_task_settings(const pz_task *task);
/* The run's gas, loaded on first use. Ask after init, when the settings are final. */
PZ_API pz_status pz_task_gas(pz_task *task, const pz_gas **gas, pz_error *err);

/* Hands the surface to the run, which frees it after clear. */
PZ_API void pz_task_give_surface(pz_task *task, pz_surface *surface);
/* NULL until the hydro stage has given it. */
PZ_API const pz_surface *pz_task_surface(const pz_task *task);

/* The afterburner stages as one sink. Each event must pass through its encode, then its accept. */
PZ_API pz_sink pz_task_sink(pz_task *task);

/* In an afterburner's exec: the event, and what the stage's encode made of it (not aligned). */
PZ_API const pz_event *pz_task_event(const pz_task *task);
PZ_API const char *pz_task_encoded(const pz_task *task, size_t *size);

#endif
