/* Cells as the kernels read them: rows of floats. They come in random order from memory, so their
 * size sets the speed. Without charges, a boost-invariant cell fits one cache line. */
#ifndef PZ_SAMPLE_ROWS_H
#define PZ_SAMPLE_ROWS_H

#include "core/deltaf/medium.h"

/* Every cell has these. The matrix is S or A, and the two scalars are pz_linear's or pz_modified's.
 */
enum {
    PZ_ROW_T,
    PZ_ROW_TAG,    /* the bits of an integer; see below */
    PZ_ROW_DSIGMA, /* t, x and y in the rest frame, divided by the cell's bound */
    PZ_ROW_XX = PZ_ROW_DSIGMA + 3,
    PZ_ROW_XY,
    PZ_ROW_YY,
    PZ_ROW_ZZ,
    PZ_ROW_CONSTANT,
    PZ_ROW_C_MASS,
    PZ_ROW_ABUNDANCE = PZ_ROW_CONSTANT,
    PZ_ROW_DLOG_T,
    PZ_ROW_TAU, /* from here on, only a kept hadron needs them */
    PZ_ROW_X,
    PZ_ROW_Y,
    PZ_ROW_U_X,
    PZ_ROW_U_Y,
    PZ_ROW_SIZE
};

/* What a 3+1D surface adds, and then what charges add. */
enum {
    PZ_EXTRA_U_Z,
    PZ_EXTRA_EXP_ETA,
    PZ_EXTRA_DSIGMA_Z,
    PZ_EXTRA_XZ,
    PZ_EXTRA_YZ,
    PZ_EXTRA_FLOW,
    PZ_EXTRA_3D_SIZE = 8,
    PZ_EXTRA_ALPHA = PZ_EXTRA_3D_SIZE,
    PZ_EXTRA_BULK = PZ_EXTRA_ALPHA + 3,     /* c_charge or dalpha */
    PZ_EXTRA_DIFFUSION = PZ_EXTRA_BULK + 3, /* V or shift */
    PZ_EXTRA_R = PZ_EXTRA_DIFFUSION + 3,
    PZ_EXTRA_V_BARYON = PZ_EXTRA_R,
    PZ_EXTRA_V_ENERGY,
    PZ_EXTRA_CHARGED_SIZE = PZ_EXTRA_R + 3
};

/* The tag holds the cell's bin and pz_linear's per_energy. */
PZ_KERNEL float pz_tag(int32_t bin, bool per_energy) {
    return pz_bits_float(bin << 1 | per_energy);
}

PZ_KERNEL int32_t pz_tag_bin(float tag) {
    return pz_float_bits(tag) >> 1;
}

PZ_KERNEL int32_t pz_tag_per_energy(float tag) {
    return pz_float_bits(tag) & 1;
}

/* Indexed like the surface's cells. */
typedef struct {
    float (*main)[PZ_ROW_SIZE];
    float *extra;
    size_t extra_size; /* of a row: 0, or one of the sizes above */
} pz_cell_rows;

static inline bool pz_cell_rows_charged(const pz_cell_rows *rows) {
    return rows->extra_size == PZ_EXTRA_CHARGED_SIZE;
}

/* Release the rows even if this fails. */
pz_status pz_cell_rows_allocate(pz_cell_rows *rows, const pz_surface *surface, bool charged,
                                pz_error *err);
void pz_cell_rows_release(pz_cell_rows *rows);

/* Fills in row `index` but for its bin, and returns the cell's bound, in fm^3: the flux weights of
 * p and -p, delta-f included, average to at most this. `baryon_lightness` is the largest |b|/m. */
double pz_cell_rows_fill(const pz_cell_rows *rows, size_t index, const pz_cell *cell,
                         const pz_rest_cell *rest_cell, double baryon_lightness);

#endif
