/* The gradients in MUSIC's binary records of 72 floats, or of 74 from X-SCAPE. */
#ifndef PZ_HYDRO_MUSIC_GRADIENTS_H
#define PZ_HYDRO_MUSIC_GRADIENTS_H

#include "module/hydro/layout.h"

/* These serve as a layout's `refine`, as a part of its `prepare`, and as its `add_gradients`. */
pz_status pz_music_find_version(pz_reading *reading, pz_records *rows, const pz_settings *settings,
                                pz_error *err);
pz_status pz_music_offer_gradients(pz_reading *reading, const pz_origin *origin, pz_error *err);
void pz_music_add_gradients(const pz_reading *reading, const double *c, pz_full_cell *out);

#endif
