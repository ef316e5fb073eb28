/* From JETSCAPE's XML to a run of ours, whose settings suit the rest of the chain. */
#ifndef PZ_JETSCAPE_SETUP_H
#define PZ_JETSCAPE_SETUP_H

#include "module/jetscape/cells.h"
#include "module/jetscape/chain.h"
#include "module/workflow/task.h"

typedef struct {
    pz_chain chain;
    /* Our block as a workflow: the framework is its hydro stage, and its afterburners are those
     * that the settings imply. Its outputs have not begun. */
    pz_workflow *workflow;
    pz_run *run;
    pz_settings *settings;   /* the run's */
    pz_jetscape_cells cells; /* The hydro stage makes the next surface of these, or of the file. */
    pz_jetscape_source source;
    const char *path;   /* of the surface, if it is a file */
    double temperature; /* of the surface to find in the history, GeV */
    bool has_seed;      /* from our block or from <Random> */
} pz_setup;

/* Checks all that the two files can tell, and loads the gas; writes nothing. The setup must not
 * move. Release it even after a failure. */
pz_status pz_setup_read(const char *user_path, const char *main_path, const pz_listener *listener,
                        pz_setup *setup, pz_error *err);
void pz_setup_release(pz_setup *setup);

/* neighbours.c */

/* Whether each event writes the surface's file anew, even while the hydro is reused. */
bool pz_setup_file_changes(const pz_setup *setup);
/* Refuses a source that the hydro module does not offer, and settles the temperature. */
pz_status pz_setup_suit_hydro(pz_setup *setup, pz_error *err);
/* Adopts the afterburner's particle table, and refuses what it or a writer would get wrong. */
pz_status pz_setup_suit_consumers(pz_setup *setup, pz_error *err);

#endif
