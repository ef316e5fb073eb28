/* iS3D_parameters.dat, of iS3D or iS3D2: lines of `key = number`. */
#ifndef PZ_IS3D_PARAMETERS_H
#define PZ_IS3D_PARAMETERS_H

#include "module/pipelines/pairs.h"

/* The keys that mean something here. */
typedef enum {
    PZ_IS3D_OPERATION,
    PZ_IS3D_MODE,
    PZ_IS3D_HRG_EOS,
    PZ_IS3D_DIMENSION,
    PZ_IS3D_DF_MODE,
    PZ_IS3D_BARYON,
    PZ_IS3D_BULK,
    PZ_IS3D_SHEAR,
    PZ_IS3D_DIFFUSION,
    PZ_IS3D_REGULATE,
    PZ_IS3D_OUTFLOW,
    PZ_IS3D_OVERSAMPLE,
    PZ_IS3D_MIN_HADRONS,
    PZ_IS3D_MAX_SAMPLES,
    PZ_IS3D_Y_CUT,
    PZ_IS3D_SEED,
    PZ_IS3D_TEST,
    PZ_IS3D_PT_LOWER_CUT, /* iS3D's names for the next two, which get their values */
    PZ_IS3D_PT_UPPER_CUT,
    PZ_IS3D_PT_MIN,
    PZ_IS3D_PT_MAX,
    PZ_IS3D_PT_BINS,
    PZ_IS3D_Y_BINS,
    PZ_IS3D_ETA_CUT,
    PZ_IS3D_ETA_BINS,
    PZ_IS3D_TAU_MIN,
    PZ_IS3D_TAU_MAX,
    PZ_IS3D_TAU_BINS,
    PZ_IS3D_R_MIN,
    PZ_IS3D_R_MAX,
    PZ_IS3D_R_BINS,
    PZ_IS3D_PHI_BINS,
    PZ_IS3D_KEYS
} pz_is3d_key;

enum { PZ_IS3D_SPACETIME, PZ_IS3D_SPECTRA, PZ_IS3D_SAMPLE }; /* values of `operation` */
enum { PZ_IS3D_MAX_BINS = 2000 };

typedef struct {
    bool second;             /* the file is iS3D2's */
    double of[PZ_IS3D_KEYS]; /* within their ranges; 0 if the operation does not need the key */
} pz_is3d_parameters;

/* Tells the listener which keys are ignored, and refuses anisotropic hydrodynamics. */
pz_status pz_is3d_parameters_read(const char *path, const pz_pairs *pairs,
                                  const pz_listener *listener, pz_is3d_parameters *out,
                                  pz_error *err);

#endif
