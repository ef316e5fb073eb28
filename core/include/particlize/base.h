/* Errors, bytes and conventions that the whole library shares.
 *
 * Units are GeV and fm, and the metric is (+,-,-,-). A function that can fail returns a pz_status
 * and, if `err` is not NULL, describes the failure there. Other pointers may be NULL only where it
 * says so. A const handle may be shared between threads.
 *
 * A function with an argument `**out` hands the caller a new object, or NULL if it fails. Its
 * pz_*_free function takes NULL too. A pointer that a function returns is lent: it lasts as long
 * as the handle that it came from. A struct that the caller holds has a pz_*_release instead, which
 * frees what it points to.
 *
 * A struct marked "may grow" can gain fields at its end, so use it only through the library's
 * pointers. Every other keeps its size, and its `reserved` field must start as zeros. */
#ifndef PARTICLIZE_BASE_H
#define PARTICLIZE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define PZ_API extern "C" __attribute__((visibility("default")))
#else
#define PZ_API extern __attribute__((visibility("default")))
#endif

/* Of these headers. A later minor version only adds to them. */
#define PZ_VERSION_MAJOR 1
#define PZ_VERSION_MINOR 1

#define PZ_HBARC 0.1973269804 /* GeV fm */

/* Later versions may add kinds of failure. */
typedef enum pz_status {
    PZ_OK = 0,
    PZ_BAD_INPUT = 1,   /* a file, a cell or a hadron table is wrong */
    PZ_BAD_SETTING = 2, /* an unknown setting, or a value that it does not take */
    PZ_NO_MEMORY = 3,
    PZ_IO_ERROR = 4,
    PZ_CANCELLED = 5, /* the progress callback asked to stop */
    PZ_FAILED = 6     /* a device or an external program failed */
} pz_status;

typedef struct pz_error {
    pz_status status;
    char message[1020]; /* one line: where, what, and if known the remedy */
} pz_error;

/* A growing array of bytes. Start one of your own with {0}, and end it with pz_bytes_release. */
typedef struct pz_bytes {
    char *data;
    size_t size, capacity;
} pz_bytes;

/* Makes room for `extra` more bytes at data + size. The caller adds what it writes to `size`. */
PZ_API pz_status pz_bytes_reserve(pz_bytes *bytes, size_t extra, pz_error *err);
/* Frees the memory and leaves the array empty. */
PZ_API void pz_bytes_release(pz_bytes *bytes);

/* The version of the library that is running, as "major.minor.patch". */
PZ_API const char *pz_version(void);

#endif
