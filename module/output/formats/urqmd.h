/* What the inputs of UrQMD's two converters have in common. */
#ifndef PZ_OUTPUT_FORMATS_URQMD_H
#define PZ_OUTPUT_FORMATS_URQMD_H

#include "core/base/base.h"
#include "module/hadrons/urqmd.h"

enum { PZ_URQMD_CAPACITY = 100000 }; /* particles in an event */

/* Refuses decays, and any emitted species that the converter lacks: without a word, it would turn
 * such a code into a stable particle of charge -1. */
pz_status pz_urqmd_check(pz_urqmd_converter converter, const pz_settings *settings,
                         const pz_gas *gas, pz_error *err);

#endif
