/* The equal bins that iS3D's keys describe. */
#ifndef PZ_IS3D_BINS_H
#define PZ_IS3D_BINS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double low, width;
    size_t count;
    double measure; /* a bin's is this times its width and, if `radial`, its centre */
    bool radial;
} pz_is3d_bins;

static inline pz_is3d_bins pz_is3d_flat_bins(double low, double high, double count) {
    return (pz_is3d_bins){low, (high - low) / count, (size_t)count, 1.0, false};
}

/* From three keys in a row: the low end, the high end and the count. */
static inline pz_is3d_bins pz_is3d_radial_bins(const double of[3], double measure) {
    return (pz_is3d_bins){of[0], (of[1] - of[0]) / of[2], (size_t)of[2], measure, true};
}

/* Around the circle; one if the folder has no such key. */
static inline pz_is3d_bins pz_is3d_sectors(double count) {
    return pz_is3d_flat_bins(0.0, 2.0 * M_PI, fmax(count, 1.0));
}

static inline double pz_is3d_azimuth(double x, double y) {
    return fmod(atan2(y, x) + 2.0 * M_PI, 2.0 * M_PI);
}

static inline double pz_is3d_centre(const pz_is3d_bins *bins, size_t i) {
    return bins->low + (i + 0.5) * bins->width;
}

static inline double pz_is3d_measure(const pz_is3d_bins *bins, size_t i) {
    return bins->measure * bins->width * (bins->radial ? pz_is3d_centre(bins, i) : 1.0);
}

/* The count of bins if x is in none. */
static inline size_t pz_is3d_bin(const pz_is3d_bins *bins, double x) {
    const double position = (x - bins->low) / bins->width;
    return position >= 0.0 && position < bins->count ? (size_t)position : bins->count;
}

#endif
