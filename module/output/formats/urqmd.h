/* What the inputs of UrQMD's two converters have in common. */
#ifndef PZ_OUTPUT_FORMATS_URQMD_H
#define PZ_OUTPUT_FORMATS_URQMD_H

#include "module/hadrons/urqmd.h"

enum { PZ_URQMD_CAPACITY = 100000 }; /* particles in an event */

/* Without a word, a converter turns a code that it lacks into a stable particle of charge -1. */
static inline pz_status pz_urqmd_check(pz_urqmd_converter converter, const pz_species *species,
                                       pz_error *err) {
    if (pz_urqmd_reads(converter, species))
        return PZ_OK;
    return pz_fail(err, PZ_BAD_SETTING,
                   "UrQMD's converter for this output format would misread species %d%s%s; set "
                   "hadrons to %s, or leave it out with species or exclude",
                   species->pdg, species->name[0] ? ", " : "", species->name,
                   converter == PZ_URQMD_DUKE ? "urqmd-duke" : "urqmd-iebe");
}

#endif
