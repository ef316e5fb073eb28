/* The cells as the kernels read them, which is as rows of floats. Candidates fetch rows from memory
 * in random order, so the length of a row sets the speed. Each cell has a main row of one cache
 * line. That is all that a boost-invariant cell needs if nothing depends on the charges. Other
 * cells have an extra row too. */
#ifndef PZ_SAMPLE_ROWS_H
#define PZ_SAMPLE_ROWS_H

#include "core/deltaf/deltaf.h"

/* The main row. */
enum {
    PZ_ROW_T,
    PZ_ROW_TAG,    /* holds the bits of an integer; see pz_tag */
    PZ_ROW_DSIGMA, /* t, x and y in the rest frame, divided by twice the cell's flux bound */
    PZ_ROW_FORM = PZ_ROW_DSIGMA + 3,                 /* the first coefficients of the packed form */
    PZ_ROW_TAU = PZ_ROW_FORM + PZ_NEAR_COEFFICIENTS, /* only a kept hadron needs the rest */
    PZ_ROW_X,
    PZ_ROW_Y,
    PZ_ROW_U_X,
    PZ_ROW_U_Y,
    PZ_ROW_SIZE
};

/* The extra row. */
enum {
    PZ_EXTRA_U_Z,
    PZ_EXTRA_EXP_ETA,
    PZ_EXTRA_DSIGMA_Z,
    PZ_EXTRA_ALPHA,
    PZ_EXTRA_FORM = PZ_EXTRA_ALPHA + 3, /* the other coefficients of the packed form */
    PZ_EXTRA_MAX_SIZE = (PZ_EXTRA_FORM + PZ_MAX_COEFFICIENTS - PZ_NEAR_COEFFICIENTS + 3) / 4 * 4
};

PZ_KERNEL int pz_coefficient_count(pz_form form, bool charged) {
    return charged ? pz_traits_of(form).count : pz_traits_of(form).neutral_count;
}

/* The length of extra row that a form needs, in whole groups of four floats. */
PZ_KERNEL int pz_extra_size(pz_form form, bool charged) {
    const int far = pz_coefficient_count(form, charged) - PZ_NEAR_COEFFICIENTS;
    return (PZ_EXTRA_FORM + (far > 0 ? far : 0) + 3) / 4 * 4;
}

/* The tag holds the cell's bin and the flag of its packed form. */
PZ_KERNEL float pz_tag(int32_t bin, bool flag) {
    return pz_bits_float(bin << 1 | flag);
}

PZ_KERNEL int32_t pz_tag_bin(float tag) {
    return pz_float_bits(tag) >> 1;
}

PZ_KERNEL int32_t pz_tag_flag(float tag) {
    return pz_float_bits(tag) & 1;
}

/* Rows have the same indices as the surface's cells. */
typedef struct {
    float (*main)[PZ_ROW_SIZE];
    float *extra;
    size_t extra_size; /* the length of an extra row, or 0 if there are none */
    bool charged;      /* some distribution depends on a species' charges or on its mu_i; also with
                          linear yields */
    float *alpha_per_mu; /* of each cell; NULL unless the species have mu_i */
} pz_cell_rows;

/* The packed form of one cell. Item k of its main row is main[k * stride], and `extra` is laid out
 * in the same way. */
PZ_KERNEL pz_packed_view pz_packed_in(const float *main, const float *extra, ptrdiff_t stride,
                                      int count) {
    return (pz_packed_view){main + PZ_ROW_FORM * stride,
                            extra + PZ_EXTRA_FORM * stride,
                            stride,
                            count,
                            (float)pz_tag_flag(main[PZ_ROW_TAG * stride]),
                            main[PZ_ROW_T * stride]};
}

/* Sets `f` from one cell's rows, which are laid out as above. They do not hold alpha_per_mu. */
PZ_KERNEL void pz_distribution_in(const float *main, const float *extra, ptrdiff_t stride,
                                  pz_form form, bool charged, pz_distribution *f) {
    const float *alpha = extra + PZ_EXTRA_ALPHA * stride;
    f->form = form;
    f->T = main[PZ_ROW_T * stride];
    f->alpha =
        charged ? pz_vec(alpha[0], alpha[stride], alpha[2 * stride]) : pz_vec(0.0F, 0.0F, 0.0F);
    pz_form_unpack(form, pz_packed_in(main, extra, stride, pz_coefficient_count(form, charged)), f);
}

/* Makes room for any form that the medium can give. Release the rows even if this fails. */
pz_status pz_cell_rows_allocate(pz_cell_rows *rows, const pz_surface *surface,
                                const pz_medium *medium, pz_error *err);
void pz_cell_rows_release(pz_cell_rows *rows);

/* Fills in the rows of cell `index`, except for its bin. Returns the cell's flux bound in fm^3 (see
 * pz_form_type), which is 0 if nothing can leave the cell. */
double pz_cell_rows_fill(const pz_cell_rows *rows, size_t index, const pz_cell *cell,
                         const pz_rest_cell *rest_cell, double baryon_lightness);

#endif
