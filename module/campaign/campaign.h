/* A campaign is a run over many surfaces. Each has its own index and outputs, and fails on its own.
 *
 *     surface_list   expands the user's patterns, and names the surfaces
 *     registry       takes the lock and chooses the seed, as other campaigns may share the folder
 *     schedule       hands the next surface to whichever thread or rank is idle
 *     worker         makes one surface's outputs, or finds that they can be kept
 *     outputs        names those outputs
 *     restart        records them, in a file for each surface
 *     journal        records the rows that go into one output for the whole campaign
 *     outcomes       collects on rank 0 what became of each surface, and writes the summary
 *
 * A surface's results depend only on the settings, the seed and its index, so it does not matter
 * who makes it, or when. */
#ifndef PZ_CAMPAIGN_CAMPAIGN_H
#define PZ_CAMPAIGN_CAMPAIGN_H

#include "module/workflow/run.h"

/* `overrides` are those with which the run was opened. */
pz_status pz_run_campaign(pz_run *run, const pz_settings *overrides, pz_error *err);

#endif
