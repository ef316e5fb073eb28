#include "core/feeddown/harmonics.h"

#include "core/feeddown/stencil.h"

#include <string.h>

/* The seventh difference measures the error of interpolating eight values. */
static double roughness(const double v[PZ_STENCIL]) {
    return fabs(v[7] - v[0] - 7.0 * (v[6] - v[1]) + 21.0 * (v[5] - v[2]) - 35.0 * (v[4] - v[3]));
}

/* A spectrum is usually smoother in its logarithm, with the harmonics taken as ratios to it. But
 * the clamp can make it 0, and `outflow = off` can make it negative, so the smoother way is chosen.
 */
static void interpolate(double points[PZ_STENCIL][PZ_MAX_WIDTH], const pz_stencil *stencil,
                        size_t width, double *out) {
    double values[PZ_STENCIL], logs[PZ_STENCIL], weights[PZ_STENCIL], log_value = 0.0;
    bool by_log = true;
    for (int j = 0; j < PZ_STENCIL; j++) {
        values[j] = points[j][0];
        by_log = by_log && values[j] > 1e-290;
        logs[j] = by_log ? log(values[j]) : 0.0;
        log_value += stencil->weight[j] * logs[j];
    }
    const double value = by_log ? exp(log_value) : 0.0;
    by_log = by_log && value * roughness(logs) <= roughness(values);
    for (int j = 0; j < PZ_STENCIL; j++)
        weights[j] = stencil->weight[j] * (by_log ? value / values[j] : 1.0);
    memset(out, 0, width * sizeof *out);
    for (int j = 0; j < PZ_STENCIL; j++)
        for (size_t k = 0; k < width; k++)
            out[k] += weights[j] * points[j][k];
}

double pz_row_position(const pz_harmonics *table, double pT) {
    return asinh(pT / table->scale) / table->step - 0.5;
}

/* A negative pT is a positive one at phi + pi, where odd harmonics have the other sign. */
void pz_harmonics_on_line(const pz_harmonics *table, int index, double position, double *out) {
    const size_t width = pz_harmonics_width(table);
    const int first = pz_stencil_start(position), last = table->rows - PZ_STENCIL;
    const pz_stencil stencil = pz_stencil_from(first < last ? first : last, position);
    double points[PZ_STENCIL][PZ_MAX_WIDTH];
    for (int j = 0; j < PZ_STENCIL; j++) {
        const int row = stencil.first + j;
        memcpy(points[j], table->values + ((size_t)pz_mirrored(row) * table->lines + index) * width,
               width * sizeof(double));
        for (size_t k = 1; row < 0 && k < width; k++)
            points[j][k] *= pz_harmonic_of(k) % 2 ? -1.0 : 1.0;
    }
    interpolate(points, &stencil, width, out);
}

void pz_harmonics_at(const pz_harmonics *table, double pT, double y, double *out) {
    const size_t width = pz_harmonics_width(table);
    const double position = pz_row_position(table, pT);
    const double line =
        table->y_step > 0.0 ? (y - table->y_origin) / table->y_step - table->first_line : 0.0;
    const double nearest = round(line);
    if (position > table->rows - 1 || nearest < 0.0 || nearest >= table->lines) {
        memset(out, 0, width * sizeof *out);
    } else if (table->lines < PZ_STENCIL || fabs(line - nearest) < 1e-5) {
        pz_harmonics_on_line(table, (int)nearest, position, out);
    } else {
        const int first = pz_stencil_start(line), last = table->lines - PZ_STENCIL;
        const pz_stencil stencil = pz_stencil_from(first < 0      ? 0
                                                   : first < last ? first
                                                                  : last,
                                                   line);
        double points[PZ_STENCIL][PZ_MAX_WIDTH];
        for (int j = 0; j < PZ_STENCIL; j++)
            pz_harmonics_on_line(table, stencil.first + j, position, points[j]);
        interpolate(points, &stencil, width, out);
    }
}
