/* The module's work through one run of JETSCAPE, without the framework's types. */
#ifndef PZ_JETSCAPE_SESSION_H
#define PZ_JETSCAPE_SESSION_H

#include "module/jetscape/records.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct pz_session pz_session;

/* What the framework tells the module. */
typedef struct {
    const char *user_xml, *main_xml;
    uint64_t entropy;     /* the seed, if neither file gives one */
    bool boost_invariant; /* its guess, from the grid of the initial state */
    bool pauses_on_reuse; /* it skips the module along with the hydro, as X-SCAPE does */
    pz_notice_fn *notice;
    void *notice_context;
} pz_session_options;

/* Reads and checks the XML, loads the gas and opens any output. */
pz_status pz_session_create(const pz_session_options *options, pz_session **out, pz_error *err);
/* Discards the output, unless the session was finished. */
void pz_session_free(pz_session *session);

pz_jetscape_source pz_session_source(const pz_session *session);
/* That of the surface to find in the history, in GeV. */
double pz_session_temperature(const pz_session *session);
/* Whether SMASH should take every hadron off the module's list. */
bool pz_session_feeds_smash(const pz_session *session);

/* Whether this event has a new surface. The framework can tell only of its first hydro module. */
bool pz_session_needs_surface(const pz_session *session, bool first_hydro_ran);

/* Prepares the next surface, which has its own `surface_index`: the cells, or else the file. */
pz_status pz_session_prepare(pz_session *session, const pz_jetscape_cell *cells, size_t count,
                             pz_error *err);

/* Gets each sample in order, one at a time, from any thread. False means no memory. */
typedef bool pz_sample_fn(void *context, const pz_event *sample);

/* Draws the samples of one event of the framework from the prepared surface. Their numbers count up
 * through the whole run. */
pz_status pz_session_sample(pz_session *session, pz_sample_fn *take, void *context, pz_error *err);

/* Completes the output, and reports the run in notices. */
pz_status pz_session_finish(pz_session *session, pz_error *err);

#ifdef __cplusplus
}
#endif

#endif
