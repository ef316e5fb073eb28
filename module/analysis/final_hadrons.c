#include "module/analysis/final_hadrons.h"

#include "core/base/base.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double LARGEST_ENERGY = 1e9; /* GeV */

/* Columns in the wrong order show as a momentum above the energy. The allowance is for photons,
 * and for files with few digits. */
pz_status pz_final_hadrons_add(pz_final_hadrons *to, const pz_hadron *hadron, pz_error *err) {
    const double p =
        sqrt(hadron->px * hadron->px + hadron->py * hadron->py + hadron->pz * hadron->pz);
    if (!(hadron->E > 0.0 && hadron->E < LARGEST_ENERGY && p <= 1.01 * hadron->E + 0.001))
        return pz_fail(err, PZ_BAD_INPUT, "no particle has E = %g GeV and |p| = %g GeV", hadron->E,
                       p);
    pz_event *event = &to->event;
    PZ_TRY(pz_grow(&event->hadrons, &event->capacity, event->count + 1, sizeof *hadron, err));
    event->hadrons[event->count++] = *hadron;
    return PZ_OK;
}

void pz_final_hadrons_end_event(pz_final_hadrons *to) {
    pz_measurement_add(to->measurement, &to->event);
    to->event.count = 0;
}

void pz_final_hadrons_note_model(pz_final_hadrons *to, const char *settings) {
    to->is_undecayed |= strstr(settings, " decays=off") != NULL;
    const char *found = strstr(settings, " deltaf=");
    if (!found)
        return;
    found += strlen(" deltaf=");
    snprintf(to->deltaf, sizeof to->deltaf, "%.*s", (int)strcspn(found, " \t,"), found);
}
