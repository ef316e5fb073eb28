/* One particle's line, in each text format of final hadrons. */
#ifndef PZ_ANALYSIS_HADRON_LINES_H
#define PZ_ANALYSIS_HADRON_LINES_H

#include "core/base/base.h"

#include <particlize/event.h>

enum { PZ_MAX_HADRON_COLUMNS = 64 };

/* Where a line has each number, from 0. Without a column of charges, the code gives the charge. */
typedef struct {
    int E, px, py, pz, pdg, charge; /* -1 if absent */
} pz_hadron_columns;

/* Each reads a line, and leaves the place of a failure to the caller. */
pz_status pz_read_listed_hadron(const pz_hadron_columns *columns, const char *line, size_t length,
                                pz_hadron *out, pz_error *err);
/* UrQMD's files 13 and 14, which give a type and an isospin in place of a PDG code. */
pz_status pz_read_urqmd_hadron(const char *line, size_t length, pz_hadron *out, pz_error *err);
/* File 30 of Duke's UrQMD: code, charge, pT, ET, mT, phi, y and eta. */
pz_status pz_read_duke_hadron(const char *line, size_t length, pz_hadron *out, pz_error *err);

#endif
