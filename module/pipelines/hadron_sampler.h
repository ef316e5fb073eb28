/* Running a configuration of smash-hadron-sampler as it stands. */
#ifndef PZ_PIPELINES_HADRON_SAMPLER_H
#define PZ_PIPELINES_HADRON_SAMPLER_H

#include "module/pipelines/choices.h"
#include "module/pipelines/sampler_surface.h"
#include "module/workflow/workflow.h"

typedef struct {
    const char *source;   /* It names the configuration in messages. */
    const pz_pairs *keys; /* those of the file, and then those that flags replace */
    const char *table;    /* SMASH's particles.txt, or NULL if none was found */
} pz_sampler_request;

/* This is what the keys ask for beyond settings. */
typedef struct {
    const char *surface; /* points into the keys */
    pz_fixed_thermodynamics fixed;
} pz_sampler_job;

/* Adds to `choices` the keys that are our own settings, and then the settings that match the
 * others. It reads no file. */
pz_status pz_hadron_sampler_translate(const pz_sampler_request *request, pz_choices *choices,
                                      pz_sampler_job *job, pz_error *err);

/* Fills an empty workflow and the settings of its run, and makes the output's folder. `job` must
 * outlive the workflow. */
pz_status pz_hadron_sampler_plan(const pz_sampler_request *request, pz_sampler_job *job,
                                 pz_workflow *workflow, pz_settings *settings, pz_error *err);

#endif
