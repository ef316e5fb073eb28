/* The mean of each source over its spheres.
 *
 * Take a daughter at y = 0 and phi = 0, with the transverse rapidity kappa. A mother at the
 * distance rho has a four-velocity V whose spatial components are
 *
 *     along the daughter's pT:   sinh kappa cosh rho + c cosh kappa sinh rho,
 *     across it, and along z:    sinh rho sqrt(1 - c^2) (cos psi, sin psi).
 *
 * The sphere is covered evenly by c from -1 to 1 and psi from 0 to 2 pi. The mother's azimuth phi
 * multiplies harmonic n of the source by cos n phi, and its rapidity shifts the source's lines. By
 * symmetry psi need only run to pi/2, if both signs of the rapidity are taken.
 *
 * For a hard daughter only a small cap of the sphere counts, near c = -1. So the Gauss rules cover
 * only the part whose transverse velocity is low enough for the source to matter.
 *
 * Interpolating the source is linear, so each Gauss node first adds its weight to the rows and
 * lines around it. These weights then serve the daughters at all rapidities. */
#include "core/feeddown/sources.h"

#include "core/base/gauss.h"
#include "core/feeddown/harmonics.h"
#include "core/feeddown/stencil.h"

#include <stdlib.h>
#include <string.h>

enum { ORDER_STEP = 2, RULES = PZ_MOST_GAUSS_ORDER / ORDER_STEP };

typedef struct {
    const pz_source_grid *grid;
    const pz_harmonics *tables; /* the product's sources */
    int nodes, rows, shifts;    /* The last two bound the size of a sphere's weights. */
    double step;                /* between the nodes in rho */
    /* For each node and row, this is the largest size of the source in that row or a later one. */
    double *envelopes;
    pz_gauss rules[RULES];
    pz_harmonics *out;
    atomic_bool failed;
} convolution;

/* The weights of one sphere, by row of the source, by shift in lines, and by harmonic. Both indices
 * start at -PZ_STENCIL_REACH. */
typedef struct {
    double *weights;
    int first_row, end_row, end_shift;
} sphere;

static double *weights_at(const convolution *c, const sphere *s, int row, int shift) {
    const size_t shifts = c->shifts, index = c->grid->y_step > 0.0 ? shift + PZ_STENCIL_REACH : 0;
    return s->weights + ((row + PZ_STENCIL_REACH) * shifts + index) * (c->grid->harmonics + 1);
}

/* A Gauss rule with at least `least` nodes, and one more for each `spacing` of the `length`. */
static pz_composite rule_for(const convolution *c, double low, double high, int least,
                             double length, double spacing) {
    const double nodes = least + length / (spacing * c->grid->resolution);
    const double pieces = ceil(nodes / PZ_MOST_GAUSS_ORDER);
    const int index = (int)ceil(nodes / pieces / ORDER_STEP) - 1;
    return pz_composite_rule(&c->rules[index], low, high, (high - low) / pieces);
}

static void add_point(const convolution *c, double along, double across, double z, double weight,
                      sphere *s) {
    const pz_source_grid *grid = c->grid;
    const double V_T = sqrt(along * along + across * across), gamma_T = sqrt(1.0 + V_T * V_T);
    double cosines[PZ_MAX_HARMONIC + 1];
    const double cosine = V_T > 0.0 ? along / V_T : 1.0;
    cosines[0] = weight;
    cosines[1] = weight * cosine;
    for (int n = 2; n <= grid->harmonics; n++)
        cosines[n] = 2.0 * cosine * cosines[n - 1] - cosines[n - 2];

    const pz_stencil rows = pz_stencil_at(log(V_T + gamma_T) / grid->step - 0.5);
    s->first_row = rows.first < s->first_row ? rows.first : s->first_row;
    s->end_row = rows.first + PZ_STENCIL > s->end_row ? rows.first + PZ_STENCIL : s->end_row;
    pz_stencil shifts = {0, {1.0}};
    const int count = grid->y_step > 0.0 ? PZ_STENCIL : 1, size = grid->harmonics + 1;
    if (grid->y_step > 0.0)
        shifts = pz_stencil_at(asinh(z / gamma_T) / grid->y_step);
    s->end_shift = shifts.first + count > s->end_shift ? shifts.first + count : s->end_shift;

    double block[PZ_STENCIL * (PZ_MAX_HARMONIC + 1)];
    for (int k = 0; k < count; k++)
        for (int n = 0; n < size; n++)
            block[k * size + n] = shifts.weight[k] * cosines[n];
    for (int i = 0; i < PZ_STENCIL; i++) {
        double *restrict to = weights_at(c, s, rows.first + i, shifts.first);
        for (int k = 0; k < count * size; k++)
            to[k] += rows.weight[i] * block[k];
    }
}

/* Covers the part of the sphere whose transverse rapidity is below `cut`. The outer variable is t,
 * where sinh t is the velocity along the daughter's pT. */
static void cover_sphere(const convolution *c, double kappa, double rho, double cut, sphere *s) {
    const double centre = sinh(kappa) * cosh(rho), half = cosh(kappa) * sinh(rho),
                 V_cut = sinh(cut);
    const double low = fmax(kappa - rho, -cut), high = fmin(kappa + rho, cut), sinh_rho = sinh(rho);
    const pz_composite outer = rule_for(c, low, high, 9, high - low, 2.0);
    for (size_t i = 0; i < outer.count; i++) {
        const pz_rule_node t = pz_composite_node(&outer, i);
        const double along = sinh(t.x), gamma = sqrt(1.0 + along * along),
                     cosine = (along - centre) / half;
        const double radius = sinh_rho * sqrt(fmax(1.0 - cosine * cosine, 0.0));
        const double widest = fmin(sqrt(fmax(V_cut * V_cut - along * along, 0.0)), radius);
        const double first_psi = widest < radius ? acos(widest / radius) : 0.0;
        const double length = asinh(widest / gamma) * (c->grid->y_step > 0.0 ? 1.6 : 1.0);
        const pz_composite inner = rule_for(c, first_psi, 0.5 * M_PI, 4, length, 2.0);
        for (size_t k = 0; k < inner.count; k++) {
            const pz_rule_node psi = pz_composite_node(&inner, k);
            add_point(c, along, radius * cos(psi.x), radius * sin(psi.x),
                      t.weight * gamma / half * psi.weight / M_PI, s);
        }
    }
}

/* Adds `factors` times a row of the source, moved by `shift` lines, to a row of the daughters. */
static void add_shifted(const convolution *c, const pz_harmonics *source, int row, int shift,
                        const double *factors, double *out) {
    const size_t width = pz_harmonics_width(source);
    for (int line = 0; line < c->out->lines; line++) {
        const int index = c->out->first_line + line + shift - source->first_line;
        if (index < 0 || index >= source->lines)
            continue;
        const double *restrict from =
            source->values + ((size_t)row * source->lines + index) * width;
        double *restrict to = out + line * width;
        for (size_t k = 0; k < width; k++)
            to[k] += factors[k] * from[k];
    }
}

/* Uses the sphere's weights, and leaves zeros in their place. */
static void apply_sphere(const convolution *c, const pz_harmonics *source, sphere *s, double *out) {
    const size_t width = pz_harmonics_width(source);
    const int first_shift = c->grid->y_step > 0.0 ? 1 - PZ_STENCIL_REACH : 0;
    for (int row = s->first_row; row < s->end_row; row++)
        for (int shift = first_shift; shift < s->end_shift; shift++) {
            double *weights = weights_at(c, s, row, shift), factors[PZ_MAX_WIDTH];
            if (weights[0] == 0.0 && weights[1] == 0.0)
                continue;
            for (size_t k = 0; k < width; k++) {
                const int n = pz_harmonic_of(k);
                factors[k] = (row < 0 && n % 2 ? -1.0 : 1.0) * (shift ? 0.5 : 1.0) * weights[n];
            }
            memset(weights, 0, (source->harmonics + 1) * sizeof *weights);
            if (pz_mirrored(row) >= source->rows)
                continue;
            add_shifted(c, source, pz_mirrored(row), shift, factors, out);
            if (shift != 0)
                add_shifted(c, source, pz_mirrored(row), -shift, factors, out);
        }
}

/* The lowest row of the sources that the sphere reaches. */
static int nearest_row(const convolution *c, double kappa, int node) {
    const double row = fmax(kappa - (node + 0.5) * c->step, 0.0) / c->grid->step;
    return row < c->rows ? (int)row : c->rows;
}

static const double *envelope_of(const convolution *c, int node) {
    return c->envelopes + (size_t)node * (c->rows + 1);
}

static void convolve_row(const convolution *c, size_t row, sphere *s) {
    const double kappa = ((double)row + 0.5) * c->out->step;
    /* The daughters are of the order of the largest source, diluted over the area of its sphere. */
    double typical = 0.0;
    for (int node = 0; node < c->nodes; node++)
        typical = fmax(typical, envelope_of(c, node)[nearest_row(c, kappa, node)] /
                                    pow(cosh((node + 0.5) * c->step), 2));
    for (int node = 0; node < c->nodes; node++) {
        const int first = nearest_row(c, kappa, node);
        int end = first;
        while (envelope_of(c, node)[end] > c->grid->negligible * typical)
            end++;
        if (end == first)
            continue;
        *s = (sphere){s->weights, c->rows, 0, 0};
        cover_sphere(c, kappa, (node + 0.5) * c->step, (end + 1) * c->grid->step, s);
        apply_sphere(c, &c->tables[node], s,
                     c->out->values + row * c->out->lines * pz_harmonics_width(c->out));
    }
}

static void convolve_rows(void *context, size_t first, size_t end) {
    convolution *c = context;
    const size_t size = (size_t)(c->rows + 2 * PZ_STENCIL) * c->shifts * (c->grid->harmonics + 1);
    sphere s = {.weights = calloc(size, sizeof(double))};
    for (size_t row = first; s.weights && row < end; row++)
        convolve_row(c, row, &s);
    if (!s.weights)
        c->failed = true;
    free(s.weights);
}

static void find_envelopes(convolution *c) {
    for (int node = 0; node < c->nodes; node++) {
        const pz_harmonics *table = &c->tables[node];
        double *envelope = c->envelopes + (size_t)node * (c->rows + 1);
        for (int row = table->rows - 1; row >= 0; row--) {
            envelope[row] = envelope[row + 1];
            for (int line = 0; line < table->lines; line++) {
                const size_t point = (size_t)row * table->lines + line;
                envelope[row] =
                    fmax(envelope[row], fabs(table->values[point * pz_harmonics_width(table)]));
            }
        }
    }
}

pz_status pz_daughter_spectrum(const pz_sources *sources, size_t product, double highest_pT,
                               pz_harmonics *out, pz_error *err) {
    const pz_kernels *kernels = sources->kernels;
    const pz_source_grid *grid = &sources->grid;
    const double mass = kernels->products[product].mass, step = 2.0 * grid->resolution;
    *out = (pz_harmonics){
        .scale = mass,
        .step = step,
        .rows = (int)fmax(asinh(highest_pT / mass) / step + PZ_STENCIL_REACH, PZ_STENCIL),
        .y_origin = grid->y_origin,
        .y_step = grid->y_step,
        .first_line = grid->first_wanted,
        .lines = grid->end_wanted - grid->first_wanted,
        .harmonics = grid->harmonics};
    convolution c = {.grid = grid,
                     .tables = sources->tables + product * kernels->nodes,
                     .nodes = kernels->nodes,
                     .step = kernels->step,
                     .shifts = 1,
                     .out = out};
    for (int node = 0; node < c.nodes; node++)
        c.rows = c.tables[node].rows > c.rows ? c.tables[node].rows : c.rows;
    if (c.rows == 0)
        return PZ_OK;
    if (grid->y_step > 0.0)
        c.shifts = (int)(c.nodes * c.step / grid->y_step) + 2 * PZ_STENCIL;
    for (int i = 0; i < RULES; i++)
        c.rules[i] = pz_gauss_rule((i + 1) * ORDER_STEP);
    c.envelopes = calloc((size_t)c.nodes * (c.rows + 1), sizeof(double));
    out->values = calloc(pz_harmonics_size(out), sizeof(double));
    if (c.envelopes && out->values) {
        find_envelopes(&c);
        pz_pool_for(sources->pool, out->rows, 2, convolve_rows, &c);
        for (size_t k = 0; k < pz_harmonics_size(out); k++)
            out->values[k] /= mass * mass;
    }
    const bool failed = !c.envelopes || !out->values || c.failed;
    free(c.envelopes);
    return failed ? pz_out_of_memory(err) : PZ_OK;
}
