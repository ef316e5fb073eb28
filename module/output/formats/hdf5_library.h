/* libhdf5, loaded when a file needs it. Linking it, and the two dozen libraries that it needs in
 * turn, would slow every start of the program and of whatever embeds the library. */
#ifndef PZ_OUTPUT_FORMATS_HDF5_LIBRARY_H
#define PZ_OUTPUT_FORMATS_HDF5_LIBRARY_H

#include "core/base/base.h"

#include <hdf5.h>

/* clang-format off */
#define PZ_HDF5_SYMBOLS(X)                                                                  \
    X(H5open) X(H5dont_atexit) X(H5Idec_ref)                                                \
    X(H5Eget_auto2) X(H5Eset_auto2) X(H5Fcreate) X(H5Fclose) X(H5Acreate2) X(H5Awrite)      \
    X(H5Dcreate2) X(H5Dset_extent) X(H5Dwrite) X(H5Screate) X(H5Screate_simple)             \
    X(H5Sselect_hyperslab) X(H5Tcreate) X(H5Tinsert)                                        \
    X(H5Pcreate) X(H5Pset_chunk) X(H5Pset_obj_track_times) X(H5Pset_fill_time)              \
    X(H5Pset_cache) X(H5Tcopy) X(H5Tset_size) X(H5Pset_fapl_stdio)                         \
    X(H5Pset_libver_bounds) X(H5Pset_fletcher32) X(H5Gcreate2) X(H5Lexists) X(H5Fopen)      \
    X(H5Aexists) X(H5Aopen) X(H5Aget_space) X(H5Aget_type) X(H5Aread) X(H5free_memory)      \
    X(H5Dopen2) X(H5Dget_space) X(H5Dget_type) X(H5Dread) X(H5Tget_class) X(H5Tget_size)    \
    X(H5Tis_variable_str) X(H5Tget_member_index) X(H5Tget_member_type)                      \
    X(H5Sget_simple_extent_ndims) X(H5Sget_simple_extent_npoints)                           \
    X(H5P_CLS_FILE_CREATE_ID_g) X(H5P_CLS_GROUP_CREATE_ID_g)                                \
    X(H5P_CLS_DATASET_CREATE_ID_g) X(H5P_CLS_FILE_ACCESS_ID_g) X(H5T_C_S1_g)                \
    X(H5T_NATIVE_DOUBLE_g) X(H5T_NATIVE_INT32_g) X(H5T_NATIVE_UINT64_g)
/* clang-format on */

/* A pointer to each function and variable, under its own name. */
typedef struct {
#define PZ_HDF5_POINTER(name) __typeof__(name) *(name);
    PZ_HDF5_SYMBOLS(PZ_HDF5_POINTER)
#undef PZ_HDF5_POINTER
} pz_hdf5;

/* The library then stays loaded. */
pz_status pz_hdf5_load(pz_hdf5 *hdf5, pz_error *err);

/* Not every build of libhdf5 is thread-safe, and a campaign writes several files at once. Every
 * call of the library therefore stands between these two. */
void pz_hdf5_lock(void);
void pz_hdf5_unlock(void);

#endif
