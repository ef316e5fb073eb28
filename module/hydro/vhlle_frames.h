/* Three versions of vHLLE write the same columns in different frames, and no file names its own. */
#ifndef PZ_HYDRO_VHLLE_FRAMES_H
#define PZ_HYDRO_VHLLE_FRAMES_H

#include "module/hydro/layout.h"

/* These go in pz_reading.map. Detection runs with the frame undecided, and then applies only the
 * tests that hold in any frame. */
enum { PZ_VHLLE_FRAME, PZ_VHLLE_DROPS_SHEAR };
enum {
    PZ_VHLLE_UNDECIDED,
    PZ_VHLLE_USUAL,     /* The position is Milne's, and the components are Cartesian. */
    PZ_VHLLE_CARTESIAN, /* Both are Cartesian. */
    PZ_VHLLE_MILNE      /* Both are Milne's, and the components are orthonormal. */
};

/* Fills in the map from the fluid's rapidity. If `format` has named a frame, the map holds it
 * already, and it is only checked. */
pz_status pz_vhlle_find_frame(pz_records *rows, const pz_listener *listener, uint8_t *map,
                              pz_error *err);

#endif
