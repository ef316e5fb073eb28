/* The spectator nucleons that iSS adds to every event. */
#ifndef PZ_PIPELINES_SPECTATORS_H
#define PZ_PIPELINES_SPECTATORS_H

#include "core/base/base.h"

#include <particlize/event.h>

/* Appends the nucleons of a file with a title line, and then rows of t, x, y, z (fm), mass, px, py
 * (GeV), rapidity and charge. Release the event even after a failure. */
pz_status pz_spectators_read(const char *path, pz_event *spectators, pz_error *err);

#endif
