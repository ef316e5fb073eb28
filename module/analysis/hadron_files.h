/* Reading files of final hadrons, to measure them. Only the momenta, codes and charges are read. */
#ifndef PZ_ANALYSIS_HADRON_FILES_H
#define PZ_ANALYSIS_HADRON_FILES_H

#include "module/analysis/final_hadrons.h"

/* The file may be OSCAR2013, OSCAR1997A, UrQMD's file 13, 14 or 30, or our HDF5. Its content
 * decides. */
pz_status pz_measure_hadron_file(const char *path, pz_final_hadrons *to, pz_error *err);

#endif
