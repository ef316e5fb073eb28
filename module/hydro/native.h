/* The native surface format: named columns of text, in the frame and units of pz_cell. */
#ifndef PZ_HYDRO_NATIVE_H
#define PZ_HYDRO_NATIVE_H

enum { PZ_NATIVE_VERSION = 1 };

#endif
