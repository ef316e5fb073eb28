/* The stage that writes iSS's file of hadrons. */
#ifndef PZ_PIPELINES_ISS_SAMPLES_H
#define PZ_PIPELINES_ISS_SAMPLES_H

#include "config/text/path.h"
#include "module/pipelines/iss_settings.h"
#include "module/workflow/stages.h"

/* This is the stage's context. */
typedef struct {
    pz_iss_job job;
    pz_path parameters, output, spectators;
} pz_iss_run;

extern const pz_stage_type pz_iss_samples;

#endif
