#include "module/workflow/events.h"
#include "module/workflow/report.h"
#include "module/workflow/sharing.h"

#include <inttypes.h>
#include <string.h>

static void report_totals(pz_summary *summary, const int64_t *totals) {
    if (!totals)
        return;
    pz_summary_open(summary, "net_charges", '{');
    for (int a = 0; a < 3; a++)
        pz_summary_integer(summary, (const char *[]){"B", "S", "Q"}[a], totals[a]);
    pz_summary_close(summary, '}');
    pz_summary_line(summary, "conserved", "B = %" PRId64 ", S = %" PRId64 ", Q = %" PRId64,
                    totals[0], totals[1], totals[2]);
}

static void report_patches(pz_summary *summary, const pz_patch_summary *patches) {
    if (!patches)
        return;
    pz_summary_count(summary, "patches", patches->patches);
    if (patches->steps == 0) {
        pz_summary_line(summary, "patches", "%" PRIu64, patches->patches);
        return;
    }
    const double *P = patches->momentum;
    pz_summary_open(summary, "net_momentum", '[');
    for (int mu = 0; mu < 4; mu++)
        pz_summary_real(summary, NULL, P[mu]);
    pz_summary_close(summary, ']');
    pz_summary_count(summary, "patch_steps", patches->steps);
    pz_summary_real(summary, "patch_acceptance", patches->acceptance);
    pz_summary_line(summary, "", "E = %.6g, px = %.4g, py = %.4g, pz = %.4g GeV", P[0], P[1], P[2],
                    P[3]);
    pz_summary_line(summary, "patches",
                    "%" PRIu64 "; the slowest chain accepts %.2g%%, and the longest has %" PRIu64
                    " steps",
                    patches->patches, 100.0 * patches->acceptance, patches->steps);
}

static void warn_of_idle_report(const pz_run *run) {
    for (size_t i = 0; i < run->task_count; i++)
        if (strcmp(run->tasks[i].type->stage.tag, "histograms") == 0)
            return;
    if (run->settings->report.given)
        pz_notify(
            &run->settings->listener, PZ_WARNING,
            "report does nothing here, since it chooses the species of histograms and none "
            "are made; set histograms, or use yields to count species or species to emit fewer");
}

static pz_status prepare(pz_task *task, pz_error *err) {
    pz_run *run = task->run;
    warn_of_idle_report(run);
    PZ_TRY(pz_sampler_create(run->surface, run->gas, run->settings, &run->sampler, err));
    const pz_sampler *sampler = run->sampler;
    run->events_per_call = pz_count_events(sampler, run->settings);
    pz_report_gas(run->summary, run->gas, run->settings);
    pz_report_survey(run->summary, pz_sampler_survey(sampler), run->settings);
    report_totals(run->summary, pz_sampler_net_charges(sampler));
    report_patches(run->summary, pz_sampler_patches(sampler));
    pz_summary_count(run->summary, "threads", pz_sampler_threads(sampler));
    pz_summary_text(run->summary, "instruction_set", pz_sampler_instruction_set(sampler));
    pz_summary_line(run->summary, "threads", "%d (%s)", pz_sampler_threads(sampler),
                    pz_sampler_instruction_set(sampler));
    return PZ_OK;
}

static pz_status exec(pz_task *task, pz_error *err) {
    pz_run *run = task->run;
    const pz_sink sink = pz_task_sink(task);
    const uint64_t first = pz_config_count(run->settings, "first_event") + run->tally.events;
    return pz_share_events(run, run->sampler, first, run->events_per_call, &sink, err);
}

/* A bad table or list of species is refused in begin, before the surface is read. */
const pz_stage_type pz_stage_particlize = {.stage = {"particlize", PZ_PARTICLIZATION,
                                                     .begin = pz_task_check_species,
                                                     .prepare = prepare, .exec = exec},
                                           .alias = "CustomModuleParticlize",
                                           .help = "Samples hadrons.",
                                           .settings = PZ_FOR_SAMPLE,
                                           .emits = true,
                                           .takes_models = true,
                                           .shareable = true};
