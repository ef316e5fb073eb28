#include "core/integrate/rules.h"

#include <gsl/gsl_sf_legendre.h>
#include <math.h>

static double legendre_weight(const pz_gauss *panel, int degree, int j) {
    return (degree + 0.5) * panel->weight[j] * gsl_sf_legendre_Pl(degree, panel->x[j]);
}

pz_tail pz_tail_of(const pz_gauss *panel) {
    pz_tail tail;
    for (int j = 0; j < PZ_PANEL_ORDER; j++) {
        tail.last[j] = legendre_weight(panel, PZ_PANEL_ORDER - 1, j);
        tail.before[j] = legendre_weight(panel, PZ_PANEL_ORDER - 2, j);
    }
    return tail;
}

double pz_roughness(const pz_tail *tail, const double values[PZ_PANEL_ORDER]) {
    double last = 0.0, before = 0.0;
    for (int j = 0; j < PZ_PANEL_ORDER; j++) {
        last += tail->last[j] * values[j];
        before += tail->before[j] * values[j];
    }
    return fabs(last) + 0.1 * fabs(before);
}

void pz_set_harmonics(double weight, double cos_phi, double sin_phi, pz_phi_moments *out) {
    double real = weight, imaginary = 0.0;
    out->of[0] = weight;
    for (int n = 0; n < PZ_HARMONICS; n++) {
        out->of[PZ_MOMENT_COS + n] = real * cos_phi - imaginary * sin_phi;
        out->of[PZ_MOMENT_SIN + n] = imaginary = real * sin_phi + imaginary * cos_phi;
        real = out->of[PZ_MOMENT_COS + n];
    }
}

/* The Fourier series of the step function that is 1 for phi in the first bin. */
static double in_first_bin(double phi, size_t harmonics) {
    const double width = 2.0 * M_PI / PZ_PHI_BINS, angles[2] = {phi, width - phi};
    double sum = width / 2.0;
    for (int k = 0; k < 2; k++) {
        const double twice_cosine = 2.0 * cos(angles[k]);
        double before = 0.0, sine = sin(angles[k]);
        for (size_t n = 1; n <= harmonics; n++) {
            const double next = twice_cosine * sine - before;
            sum += sine / (double)n;
            before = sine;
            sine = next;
        }
    }
    return sum / M_PI;
}

static void set_azimuth(pz_azimuths *out, size_t j, double phi, double weight) {
    out->step[j] = weight;
    out->cos_phi[j] = (float)cos(phi);
    out->sin_phi[j] = (float)sin(phi);
    pz_set_harmonics(weight, cos(phi), sin(phi), &out->weights[j]);
}

void pz_uniform_azimuths(size_t count, double offset, pz_azimuths *out) {
    const double step = 2.0 * M_PI / (double)count;
    out->count = count;
    for (size_t j = 0; j < count; j++) {
        const double phi = step * (j + offset), share = step * in_first_bin(phi, count / 2);
        set_azimuth(out, j, phi, step);
        for (size_t bin = 0; bin < PZ_PHI_BINS; bin++)
            out->weights[(j + bin * count / PZ_PHI_BINS) % count].of[PZ_MOMENT_BIN + bin] = share;
    }
}

void pz_paper_azimuths(const pz_gauss *paper, pz_azimuths *out) {
    out->count = PZ_PAPER_ORDER;
    for (size_t j = 0; j < PZ_PAPER_ORDER; j++) {
        const double phi = M_PI * (1.0 + paper->x[j]), weight = M_PI * paper->weight[j];
        set_azimuth(out, j, phi, weight);
        for (int bin = 0; bin < PZ_PHI_BINS; bin++) /* the rule resolves a third of its order */
            out->weights[j].of[PZ_MOMENT_BIN + bin] =
                weight * in_first_bin(phi - 2.0 * M_PI * bin / PZ_PHI_BINS, PZ_PAPER_ORDER / 3);
    }
}

double pz_azimuth_integral(const pz_azimuths *azimuths, const double *values) {
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (size_t j = 0; j < azimuths->count; j++)
        sum += values[j] * azimuths->step[j];
    return sum;
}

pz_phi_moments pz_azimuth_moments(const pz_azimuths *azimuths, const double *values) {
    pz_phi_moments sum = {{0.0}};
    for (size_t j = 0; j < azimuths->count; j++)
        if (values[j] != 0.0)
            for (int k = 0; k < PZ_PHI_MOMENTS; k++)
                sum.of[k] += values[j] * azimuths->weights[j].of[k];
    return sum;
}
