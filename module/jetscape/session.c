#include "module/jetscape/session.h"

#include "module/jetscape/setup.h"
#include "module/workflow/report.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct pz_session {
    pz_setup setup;
    double end_time; /* SMASH's, in fm; infinite without SMASH, or once a hadron has passed it */
    bool warns_of_merging;
    uint64_t surfaces, first_surface;
};

static const pz_listener *listener_of(const pz_session *session) {
    return &session->setup.settings->listener;
}

static pz_status prepare_afterburner(pz_session *session, bool pauses_on_reuse, pz_error *err) {
    const pz_chain *chain = &session->setup.chain;
    if (pauses_on_reuse && chain->afterburner && pz_chain_reuses_hydro(chain))
        return pz_chain_fail(chain, pz_chain_find(chain, "setReuseHydro"), err,
                             "X-SCAPE skips particlization when it reuses the hydro, so the "
                             "afterburner would get no new hadrons; set this to false, and "
                             "oversample with <events>");
    if (!pz_module_is(chain->afterburner, "SMASH"))
        return PZ_OK;
    session->end_time = pz_chain_number(chain, "Afterburner/SMASH/end_time");
    if (mkdir("smash_output", 0777) != 0 && errno != EEXIST)
        return pz_fail(err, PZ_IO_ERROR, "cannot create smash_output, which SMASH needs: %s",
                       strerror(errno));
    return PZ_OK;
}

static pz_status start(pz_session *session, const pz_session_options *options, pz_error *err) {
    const pz_listener listener = {.notice = options->notice,
                                  .notice_context = options->notice_context};
    pz_setup *setup = &session->setup;
    PZ_TRY(pz_setup_read(options->user_xml, options->main_xml, &listener, setup, err));
    if (!setup->has_seed) /* 53 bits, like any seed that is drawn */
        PZ_TRY(pz_run_set_number(setup->run, "seed", options->entropy >> 11, err));
    setup->cells = (pz_jetscape_cells){NULL, 0, setup->source, options->boost_invariant};
    session->end_time = INFINITY;
    session->warns_of_merging = pz_chain_writes_hadrons(&setup->chain);
    session->first_surface = setup->settings->surface_index;
    if (setup->settings->polarization != PZ_POLARIZATION_OFF)
        pz_notify(&listener, PZ_WARNING,
                  "JETSCAPE's hadrons have no spin, so the polarization reaches only this module's "
                  "own outputs");
    PZ_TRY(prepare_afterburner(session, options->pauses_on_reuse, err));
    return pz_run_begin(setup->run, err); /* The outputs span all surfaces. */
}

pz_status pz_session_create(const pz_session_options *options, pz_session **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    const pz_status status = start(*out, options, err);
    if (status != PZ_OK) {
        pz_session_free(*out);
        *out = NULL;
    }
    return status;
}

void pz_session_free(pz_session *session) {
    if (!session)
        return;
    pz_setup_release(&session->setup);
    free(session);
}

pz_jetscape_source pz_session_source(const pz_session *session) {
    return session->setup.source;
}

double pz_session_temperature(const pz_session *session) {
    return session->setup.temperature;
}

bool pz_session_feeds_smash(const pz_session *session) {
    const pz_chain *chain = &session->setup.chain;
    return pz_module_is(chain->afterburner, "SMASH") &&
           pz_chain_number(chain, "Afterburner/output_only_final_state_hadrons") != 0;
}

bool pz_session_needs_surface(const pz_session *session, bool first_hydro_ran) {
    return session->surfaces == 0 || first_hydro_ran || pz_setup_file_changes(&session->setup);
}

/* The note has all that `particlize sample` needs to draw the same hadrons. */
static void report_surface(const pz_session *session) {
    const pz_run *run = session->setup.run;
    const pz_settings *settings = session->setup.settings;
    const pz_surface *surface = pz_run_surface(run);
    const pz_survey *survey = pz_sampler_survey(pz_run_sampler(run));
    pz_notify(listener_of(session), PZ_NOTE,
              "%zu cells (%s, %s), %" PRIu64 " skipped, %" PRIu64 " fallen back; deltaf = %s, "
              "seed = %" PRIu64 ", surface_index = %" PRIu64 ", first_event = %" PRIu64
              ", events = %" PRIu64,
              pz_surface_size(surface), pz_surface_format(surface),
              pz_surface_is_boost_invariant(surface) ? "boost invariant" : "3+1D",
              survey->skipped.cells, survey->fallback.cells, pz_settings_get(settings, "deltaf"),
              settings->seed.value, settings->surface_index,
              pz_config_count(settings, "first_event") + pz_run_tally(run).events,
              pz_run_events_per_call(run));
}

/* The run's summary is about all surfaces, so what the stages say of this one is dropped. */
static pz_status set_surface(pz_run *run, pz_error *err) {
    pz_summary unwanted = {0}, *whole = pz_run_swap_summary(run, &unwanted);
    const pz_status status = pz_run_set_surface(run, NULL, err);
    pz_summary_release(pz_run_swap_summary(run, whole));
    return status;
}

pz_status pz_session_prepare(pz_session *session, const pz_jetscape_cell *cells, size_t count,
                             pz_error *err) {
    pz_setup *setup = &session->setup;
    setup->cells.cells = cells;
    setup->cells.count = count;
    PZ_TRY(pz_run_set_number(setup->run, "surface_index",
                             session->first_surface + session->surfaces, err));
    PZ_TRY(set_surface(setup->run, err));
    session->surfaces++;
    report_surface(session);
    const uint64_t samples = pz_run_events_per_call(setup->run);
    if (session->warns_of_merging && samples > 1) {
        session->warns_of_merging = false;
        pz_notify(listener_of(session), PZ_WARNING,
                  "JETSCAPE's writers merge the %" PRIu64 " samples of an event into one list, so "
                  "divide yields by that number; <output> writes them apart",
                  samples);
    }
    return PZ_OK;
}

typedef struct {
    pz_sample_fn *take;
    void *context;
    double end_time;
    uint64_t late_hadrons;
} handover;

static pz_status hand_over(void *context, const pz_event *event, pz_error *err) {
    handover *h = context;
    for (size_t i = 0; isfinite(h->end_time) && i < event->count; i++)
        h->late_hadrons += event->hadrons[i].t > h->end_time;
    return h->take(h->context, event) ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_session_sample(pz_session *session, pz_sample_fn *take, void *context, pz_error *err) {
    handover h = {take, context, session->end_time, 0};
    PZ_TRY(pz_run_sample(session->setup.run, hand_over, &h, err));
    if (h.late_hadrons > 0) {
        pz_notify(listener_of(session), PZ_WARNING,
                  "%" PRIu64 " hadrons start after SMASH's end_time of %g fm, and will not "
                  "scatter; raise it, or in 2+1D lower y_max",
                  h.late_hadrons, session->end_time);
        session->end_time = INFINITY;
    }
    return PZ_OK;
}

pz_status pz_session_finish(pz_session *session, pz_error *err) {
    pz_run *run = session->setup.run;
    if (!pz_run_surface(run)) {
        pz_run_end(run, PZ_CANCELLED, err);
        return PZ_OK;
    }
    pz_summary *summary = &session->setup.workflow->summary;
    const pz_gas *gas;
    PZ_TRY(pz_run_gas(run, &gas, err));
    pz_summary_count(summary, "surfaces", session->surfaces);
    pz_summary_line(summary, "surfaces", "%" PRIu64, session->surfaces);
    pz_report_gas(summary, gas, session->setup.settings);
    PZ_TRY(pz_run_end(run, PZ_OK, err));
    PZ_TRY(pz_summary_end(summary, err));
    for (const char *line = summary->report.data; *line; line += strcspn(line, "\n") + 1)
        pz_notify(listener_of(session), PZ_NOTE, "%.*s", (int)strcspn(line, "\n"), line);
    return PZ_OK;
}
