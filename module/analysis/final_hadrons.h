/* Where the readers of hadron files put what they read. */
#ifndef PZ_ANALYSIS_FINAL_HADRONS_H
#define PZ_ANALYSIS_FINAL_HADRONS_H

#include "config/text/lines.h"
#include "core/analysis/analysis.h"

enum { PZ_MODEL_NAME_SIZE = 64 };

typedef struct {
    pz_measurement *measurement; /* It gets each event. */
    const pz_listener *listener;
    char deltaf[PZ_MODEL_NAME_SIZE]; /* It is filled if the file records its settings. */
    bool is_undecayed;               /* Those settings have decays = off. */
    pz_event event;                  /* the one in hand */
} pz_final_hadrons;

/* The caller puts the place in front of a failure. */
pz_status pz_final_hadrons_add(pz_final_hadrons *to, const pz_hadron *hadron, pz_error *err);
void pz_final_hadrons_end_event(pz_final_hadrons *to);
/* Looks for "deltaf=" and "decays=" in a list of settings. */
void pz_final_hadrons_note_model(pz_final_hadrons *to, const char *settings);

/* The readers, in hadron_text.c and hadron_hdf5.c. */
pz_status pz_read_hadron_text(pz_input *input, pz_final_hadrons *to, pz_error *err);
pz_status pz_read_hadron_hdf5(const char *path, pz_final_hadrons *to, pz_error *err);

#endif
