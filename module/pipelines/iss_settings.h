/* From iSS's keys to the settings that give its results. No file is read here. */
#ifndef PZ_PIPELINES_ISS_SETTINGS_H
#define PZ_PIPELINES_ISS_SETTINGS_H

#include "module/pipelines/choices.h"

typedef struct {
    const char *source;    /* It names the parameters in notes. */
    const pz_pairs *keys;  /* iSS's, in the order in which it reads them */
    const pz_pairs *music; /* those of music_input, which may be none */
    const char *tables;    /* the folder of iSS's hadron tables */
    bool has_surface_file; /* If it is false, no setting is chosen for reading a surface. */
} pz_iss_request;

/* This is what the keys ask for beyond settings. */
typedef struct {
    const char *output, *output_format; /* iSS's file and its format, or NULL for none */
    bool adds_spectators;
    /* If `max_events` is positive, no number of events was chosen: ask pz_iss_count_events. */
    double events_times_pions;
    int event_step;
    uint64_t max_events;
} pz_iss_job;

/* Adds to `choices` the keys that are our own settings, and then the settings that match the
 * others. A key that cannot be honoured is an error if it changes the hadrons, and otherwise a
 * warning. Both start with the key's place. */
pz_status pz_iss_translate(const pz_iss_request *request, pz_choices *choices, pz_iss_job *job,
                           pz_error *err);

/* `pions` is the mean number of thermal pi+, for one unit of rapidity if the surface is boost
 * invariant. */
uint64_t pz_iss_count_events(const pz_iss_job *job, double pions);

#endif
