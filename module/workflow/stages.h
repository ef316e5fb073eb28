/* The built-in stages. A new one is a file and a line in stages.c. */
#ifndef PZ_WORKFLOW_STAGES_H
#define PZ_WORKFLOW_STAGES_H

#include "config/table.h"

#include <particlize/workflow.h>

enum { PZ_STAGE_KINDS = PZ_AFTERBURNER + 1 };

/* A stage, and what the runner and the manual know of it besides. */
typedef struct {
    pz_stage stage;
    const char *alias; /* another spelling of the tag */
    const char *help;  /* NULL keeps it out of XML */
    unsigned settings; /* those that its element may hold: PZ_FOR_... */
    /* Its own parameters, up to a row without a name. The runner puts numbers in the fields of its
     * state. A PZ_PATH may be repeated, and is left to pz_task_inputs. */
    const pz_row *parameters;
    bool emits;        /* a particlization stage that feeds the afterburners */
    bool takes_models; /* a particlization stage that can run once for each model of a list */
    /* MPI ranks can share a surface with it: it writes nothing on an assisting rank, and needs of
     * an event only what its encode has made of it, or what it accumulates. */
    bool shareable;
    /* An afterburner that joins the run unasked if these settings need it. */
    bool (*is_implied)(const pz_settings *settings);
    /* Gets back what the stage gave to pz_task_keep; several such pieces may come joined, and not
     * aligned. A run has at most one stage with this function. */
    pz_status (*gather)(pz_task *task, const char *data, size_t size, pz_error *err);
    /* An afterburner with this function is shown the final hadrons of a cascade before it, between
     * that stage's work and its own clear. `path` is NULL if the cascade had no events. */
    pz_status (*take_final)(pz_task *task, const char *path, pz_error *err);
} pz_stage_type;

/* NULL past the last. */
const pz_stage_type *pz_builtin_stage(size_t index);

/* The element that holds the stages of a kind, as in JETSCAPE. */
const char *pz_block_tag(pz_stage_kind kind);

#endif
