/* The values of the setting `deltaf`. */
#ifndef PZ_DELTAF_NAMES_H
#define PZ_DELTAF_NAMES_H

/* Returns NULL past the last built-in model. The first is the default. */
const char *pz_model_name(int index);

#endif
