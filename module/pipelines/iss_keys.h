/* The keys of iSS, as checked numbers. */
#ifndef PZ_PIPELINES_ISS_KEYS_H
#define PZ_PIPELINES_ISS_KEYS_H

#include "module/pipelines/pairs.h"

/* These are the keys that mean something here. */
typedef enum {
    PZ_ISS_HYDRO_MODE,
    PZ_ISS_AFTERBURNER,
    PZ_ISS_REGULATE_EOS,
    PZ_ISS_SHEAR,
    PZ_ISS_BULK,
    PZ_ISS_DIFFUSION,
    PZ_ISS_DELTAF_KIND,
    PZ_ISS_RESTRICT,
    PZ_ISS_MAX_RATIO,
    PZ_ISS_QUANTUM,
    PZ_ISS_SAMPLER,
    PZ_ISS_MULTIPLICITY_MODEL,
    PZ_ISS_Y_LOW,
    PZ_ISS_Y_HIGH,
    PZ_ISS_EVENTS,
    PZ_ISS_COUNTS_HADRONS,
    PZ_ISS_HADRONS,
    PZ_ISS_MAX_EVENTS,
    PZ_ISS_SEED,
    PZ_ISS_DECAYS,
    PZ_ISS_PAIRS,
    PZ_ISS_MOMENTUM_CONSERVATION,
    PZ_ISS_SPECTATORS,
    PZ_ISS_OSCAR,
    PZ_ISS_GZIP,
    PZ_ISS_BINARY,
    PZ_ISS_SPECIES_FILES,
    PZ_ISS_CHECKS,
    PZ_ISS_FLOW,
    PZ_ISS_POLARIZATION,
    /* MUSIC's parameters replace iSS's values of the next three, and alone give the last two. */
    PZ_ISS_HAS_BULK,
    PZ_ISS_HAS_BARYONS,
    PZ_ISS_HAS_DIFFUSION,
    PZ_ISS_HAS_VORTICITY,
    PZ_ISS_EOS,
    PZ_ISS_KEYS
} pz_iss_key;

typedef struct {
    double of[PZ_ISS_KEYS];           /* An absent key has the value in the file that iSS ships. */
    const pz_pair *from[PZ_ISS_KEYS]; /* NULL if the key is absent */
} pz_iss_values;

/* Whether these are the keys of iSS, and not those of iS3D, which has the same syntax. */
bool pz_are_iss_keys(const pz_pairs *keys);

/* Checks the values, and tells the listener which keys are unknown or have no effect. The result
 * points into both lists. */
pz_status pz_iss_values_read(const pz_pairs *keys, const pz_pairs *music, const char *source,
                             const pz_listener *listener, pz_iss_values *out, pz_error *err);

#endif
