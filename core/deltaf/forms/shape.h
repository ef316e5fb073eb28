/* How f departs from an isotropic thermal distribution, for an integrator that chooses nodes. */
#ifndef PZ_DELTAF_FORMS_SHAPE_H
#define PZ_DELTAF_FORMS_SHAPE_H

#include "core/simd/kernel.h"

/* The momenta are roughly p = A p' - E' A r, where p' is thermal and has the energy E'. A and r are
 * those of modified.h; a form that moves no momentum has A = 1 and r = 0. */
typedef struct {
    pz_sym3 A;
    pz_vec3 r;
    bool diffusion; /* the value that pz_terms needs for this cell */
} pz_shape;

#endif
