#include "core/integrate/decays/mothers.h"

#include "core/base/memory.h"
#include "core/integrate/decays/harmonics.h"
#include "core/integrate/masses.h"

#include <stdlib.h>

enum { MOST_MASSES = 9 };

/* The largest ratio of masses in a band. */
static const double BAND = 2.3;

/* A band's share of the final hadrons is taken to be so many times its share of their yields, since
 * it can be larger at high pT. However small it is, it counts as the second number at least. */
static const double SHARE_MARGIN = 2.0, LEAST_SHARE = 0.01;

typedef struct {
    const pz_mother_job *job;
    pz_sources *sources;
    pz_requests requests; /* one for each mother, whose index is its `owner` */
    double *totals;       /* the estimated yield of each final species */
    double *numbers;      /* scratch of the same size */
    double accurate_pT;
} mother_loop;

/* A band holds requests of one family, in the order of their masses. */
typedef struct {
    const pz_request *first, *end;
    double share;
    pz_harmonics shape; /* of its tables, without their scale and values */
    /* Table j belongs to Chebyshev point j of 9, or to mass j if the band is not interpolated. */
    double *tables[MOST_MASSES];
    int points; /* that are in use: 3, 5 or 9 */
} band;

/* Roughly the density of one spin state in the plan's mean bath, up to a common factor. */
static double abundance(const pz_decay_plan *plan, pz_species_constants species) {
    const pz_thermal t = pz_bath_unshifted(&plan->bath, species);
    return pow(t.z + 1.5, 1.5) * exp(fmin(t.a, 0.0));
}

static const pz_mother *mother_of(const mother_loop *m, const pz_request *request) {
    return &m->job->kernels->mothers[request->owner];
}

static pz_status request_mothers(mother_loop *m, pz_error *err) {
    const pz_mother_job *job = m->job;
    for (size_t i = 0; i < job->kernels->mother_count; i++) {
        const pz_mother *mother = &job->kernels->mothers[i];
        pz_request request = {pz_constants_of(job->gas, &job->gas->species[mother->species]), 1.0,
                              i};
        request.species.mass = (float)mother->mass;
        PZ_TRY(pz_requests_add(&m->requests, job->batch, request, err));
        pz_mother_yields(job->kernels, mother, abundance(job->plan, request.species), m->totals);
    }
    pz_requests_sort(&m->requests);
    for (size_t a = 0; a < job->spectra->species_count; a++) {
        const pz_species *species = &job->gas->species[job->spectra->indices[a]];
        m->totals[a] +=
            species->degeneracy * abundance(job->plan, pz_constants_of(job->gas, species));
    }
    return PZ_OK;
}

/* Spectra are smoothest in the mass at a fixed velocity, but are needed up to a fixed pT. This
 * scale of pT lies between the two. */
static double scale_of(double mass) {
    return sqrt(0.7 * mass);
}

/* A daughter of some pT comes from mothers up to several inverse slopes above it. The factor keeps
 * the end of their table out of reach of the interpolation. */
static double extent_of(const mother_loop *m, double mass) {
    const pz_decay_plan *plan = m->job->plan;
    const double feeding = 1.3 * (1.15 * plan->table_pT + 11.0 * fmin(plan->slope, 0.5));
    return asinh(fmax(feeding, pz_emitted_pT(plan, mass)) / scale_of(mass));
}

static band band_of(mother_loop *m, const pz_request *first, const pz_request *end) {
    const pz_mother_job *job = m->job;
    const pz_source_grid *grid = &job->plan->grid;
    band b = {.first = first, .end = end, .share = LEAST_SHARE};
    memset(m->numbers, 0, job->spectra->species_count * sizeof *m->numbers);
    double rho = 0.0;
    for (const pz_request *r = first; r < end; r++)
        rho = fmax(rho, pz_mother_yields(job->kernels, mother_of(m, r),
                                         abundance(job->plan, r->species), m->numbers));
    for (size_t a = 0; a < job->spectra->species_count; a++)
        if (SHARE_MARGIN * fabs(m->numbers[a]) > b.share * m->totals[a])
            b.share = fmin(SHARE_MARGIN * fabs(m->numbers[a]) / m->totals[a], 1.0);

    /* The back end takes rows in blocks, so a block is as cheap as a part of one. */
    const double extent =
        fmax(extent_of(m, first->species.mass), extent_of(m, end[-1].species.mass));
    const double longest = 2.4 * grid->resolution * pow(b.share, -0.15);
    const int rows = PZ_ROW_BLOCK * (int)ceil(extent / longest / PZ_ROW_BLOCK);
    b.shape = (pz_harmonics){.step = extent / (rows - 0.5),
                             .rows = rows,
                             .y_origin = grid->y_origin,
                             .y_step = grid->y_step,
                             .harmonics = grid->harmonics};
    pz_lines_needed(grid, rho, &b.shape.first_line, &b.shape.lines);
    return b;
}

static pz_harmonics table_of(const band *b, double mass, double *values) {
    pz_harmonics table = b->shape;
    table.scale = scale_of(mass);
    table.values = values;
    return table;
}

/* Integrates the masses whose tables are NULL, in one pass over the cells. They share their random
 * shifts, so that their errors vary smoothly. */
static pz_status integrate(const mother_loop *m, band *b, const double *masses, int count,
                           int stride, pz_error *err) {
    pz_batch *batch = m->job->batch;
    bool is_new[MOST_MASSES] = {false};
    for (int j = 0; j < count; j += stride) {
        is_new[j] = !b->tables[j];
        if (is_new[j] && !(b->tables[j] = calloc(pz_harmonics_size(&b->shape), sizeof(double))))
            return pz_out_of_memory(err);
    }
    const double done = (double)(b->first - m->requests.list) / (double)m->requests.count;
    for (size_t number = 0; number < pz_batch_count(batch->surface); number++) {
        pz_batch_load(batch, number);
        for (int j = 0; batch->count > 0 && j < count; j++) {
            if (!is_new[j])
                continue;
            pz_species_constants species = b->first->species;
            species.mass = (float)masses[j];
            pz_harmonics table = table_of(b, masses[j], b->tables[j]);
            PZ_TRY(pz_batch_weigh(batch, species, (uint32_t)b->first->owner, err));
            PZ_TRY(pz_add_harmonics(batch, m->accurate_pT, &table, err));
            PZ_TRY(pz_progress(&batch->settings.listener, "integrating the resonances", done, err));
        }
    }
    return PZ_OK;
}

static void free_tables(band *b) {
    for (int j = 0; j < MOST_MASSES; j++) {
        free(b->tables[j]);
        b->tables[j] = NULL;
    }
}

static double chebyshev_point(int j) {
    return -cos(M_PI * j / (MOST_MASSES - 1));
}

static double position_of(const band *b, double mass) {
    const double low = sqrt((double)b->first->species.mass),
                 high = sqrt((double)b->end[-1].species.mass);
    return (2.0 * sqrt(mass) - low - high) / (high - low);
}

static double mass_at(const band *b, double x) {
    const double low = sqrt((double)b->first->species.mass),
                 high = sqrt((double)b->end[-1].species.mass);
    return pow(0.5 * (low + high + x * (high - low)), 2);
}

static int stride_of(const band *b) {
    return (MOST_MASSES - 1) / (b->points - 1);
}

/* Forms the sum of weights[j] times table j at one point. If the spectrum is positive at all
 * masses, that is done for its logarithm and for the harmonics' ratios to it, and the result is
 * true. */
static bool combine(const band *b, const double *weights, size_t offset, size_t width,
                    double *out) {
    const int stride = stride_of(b);
    bool by_log = true;
    for (int j = 0; j < MOST_MASSES; j += stride)
        by_log = by_log && b->tables[j][offset] > 1e-290;
    memset(out, 0, width * sizeof *out);
    for (int j = 0; j < MOST_MASSES; j += stride) {
        const double *point = b->tables[j] + offset,
                     weight = weights[j] / (by_log ? point[0] : 1.0);
        out[0] += weights[j] * (by_log ? log(point[0]) : point[0]);
        for (size_t k = 1; k < width; k++)
            out[k] += weight * point[k];
    }
    return by_log;
}

/* How much a point matters, from 0 to 1. It is less at a pT above the tables', and far out in y. */
static double relevance(const mother_loop *m, const band *b, int row, int line) {
    const size_t width = pz_harmonics_width(&b->shape);
    const double pT = scale_of(b->first->species.mass) * sinh((row + 0.5) * b->shape.step);
    double most = 0.0;
    for (int j = 0; j < MOST_MASSES; j += MOST_MASSES - 1) {
        const double *values = b->tables[j] + (size_t)row * b->shape.lines * width;
        double peak = 1e-290;
        for (int other = 0; other < b->shape.lines; other++)
            peak = fmax(peak, fabs(values[other * width]));
        most = fmax(most, 10.0 * fabs(values[line * width]) / peak);
    }
    return fmin(most, 1.0) * exp(fmin(m->accurate_pT - 1.0 - pT, 0.0) / m->job->plan->slope);
}

/* The error of the interpolation is taken to be a quarter of the last Chebyshev coefficient. */
static bool converges(const mother_loop *m, const band *b) {
    double weights[MOST_MASSES] = {0.0}, last[2 * PZ_HARMONICS + 1];
    for (int i = 0; i < b->points; i++)
        weights[(ptrdiff_t)i * stride_of(b)] =
            (i % 2 ? -1.0 : 1.0) * (i % (b->points - 1) ? 1.0 : 0.5) / (b->points - 1);
    const double tolerance = m->job->batch->precision.tolerance;
    for (int row = 0; row < b->shape.rows; row++)
        for (int line = 0; line < b->shape.lines; line++) {
            const size_t offset =
                ((size_t)row * b->shape.lines + line) * pz_harmonics_width(&b->shape);
            double error = 0.0;
            const bool by_log = combine(b, weights, offset, PZ_LENGTH(last), last);
            for (size_t k = 0; k < PZ_LENGTH(last); k++)
                error = fmax(error, by_log ? 0.25 * fabs(last[k]) : (double)(last[k] != 0.0));
            if (error > tolerance && error * relevance(m, b, row, line) > tolerance)
                return false;
        }
    return true;
}

static void interpolate(const band *b, double mass, double *out) {
    const double x = position_of(b, mass);
    double weights[MOST_MASSES] = {0.0};
    for (int j = 0; j < MOST_MASSES; j += stride_of(b)) {
        weights[j] = 1.0;
        for (int k = 0; k < MOST_MASSES; k += stride_of(b))
            weights[j] *=
                k == j ? 1.0 : (x - chebyshev_point(k)) / (chebyshev_point(j) - chebyshev_point(k));
    }
    const size_t width = pz_harmonics_width(&b->shape);
    for (size_t offset = 0; offset < pz_harmonics_size(&b->shape); offset += width) {
        double *point = out + offset;
        if (!combine(b, weights, offset, width, point))
            continue;
        point[0] = exp(point[0]);
        for (size_t k = 1; k < width; k++)
            point[k] *= point[0];
    }
}

/* Lists up to MOST_MASSES of the band's different masses, and returns how many there are. */
static int list_masses(const band *b, double masses[MOST_MASSES]) {
    int count = 0;
    for (const pz_request *r = b->first; r < b->end; r++)
        if (r == b->first || r->species.mass != r[-1].species.mass)
            masses[count++ % MOST_MASSES] = r->species.mass;
    return count;
}

/* Without `scratch`, the band has a table for each of its masses. */
static pz_status add_band(const mother_loop *m, const band *b, double *scratch, pz_error *err) {
    int index = 0;
    for (const pz_request *r = b->first; r < b->end; r++) {
        pz_sources_gather(m->sources, mother_of(m, r));
        if (r + 1 < b->end && r[1].species.mass == r->species.mass)
            continue;
        if (scratch)
            interpolate(b, r->species.mass, scratch);
        const pz_harmonics table =
            table_of(b, r->species.mass, scratch ? scratch : b->tables[index++]);
        PZ_TRY(pz_sources_add(m->sources, r->species.mass, &table, err));
    }
    return PZ_OK;
}

/* Sets `is_done` to false if the band must be split. */
static pz_status try_band(const mother_loop *m, band *b, bool *is_done, pz_error *err) {
    double own[MOST_MASSES], points[MOST_MASSES];
    const int count = list_masses(b, own);
    for (int j = 0; j < MOST_MASSES; j++)
        points[j] = mass_at(b, chebyshev_point(j));
    *is_done = true;
    for (b->points = b->share > LEAST_SHARE ? 5 : 3; b->points <= MOST_MASSES;
         b->points = 2 * b->points - 1) {
        if (count <= b->points) {
            free_tables(b);
            PZ_TRY(integrate(m, b, own, count, 1, err));
            return add_band(m, b, NULL, err);
        }
        PZ_TRY(integrate(m, b, points, MOST_MASSES, stride_of(b), err));
        if (!converges(m, b))
            continue;
        double *scratch = malloc(pz_harmonics_size(&b->shape) * sizeof *scratch);
        const pz_status status = scratch ? add_band(m, b, scratch, err) : pz_out_of_memory(err);
        free(scratch);
        return status;
    }
    *is_done = false;
    return PZ_OK;
}

/* Cuts the requests of a family into `pieces` bands with equal ratios of masses. */
static pz_status add_pieces(mother_loop *m, const pz_request *first, const pz_request *end,
                            int pieces, pz_error *err) {
    pz_precision *precision = &m->job->batch->precision;
    const double tolerance = precision->tolerance, lowest = first->species.mass;
    const double ratio = end[-1].species.mass / lowest;
    for (int piece = 1; first < end; piece++) {
        const pz_request *next = first;
        while (next < end && (piece == pieces ||
                              next->species.mass <= lowest * pow(ratio, (double)piece / pieces)))
            next++;
        if (next == first)
            continue;
        band b = band_of(m, first, next);
        bool is_done = true;
        precision->tolerance = tolerance / b.share;
        const pz_status status = b.shape.lines > 0 ? try_band(m, &b, &is_done, err) : PZ_OK;
        precision->tolerance = tolerance;
        free_tables(&b);
        PZ_TRY(status);
        if (!is_done)
            PZ_TRY(add_pieces(m, first, next, 2, err));
        first = next;
    }
    return PZ_OK;
}

pz_status pz_add_mothers(const pz_mother_job *job, pz_sources *sources, pz_error *err) {
    const size_t finals = job->spectra->species_count;
    mother_loop m = {.job = job,
                     .sources = sources,
                     .totals = calloc(2 * finals, sizeof(double)),
                     .accurate_pT = fmin(job->plan->table_pT, 20.0) + 1.0};
    if (!m.totals)
        return pz_out_of_memory(err);
    m.numbers = m.totals + finals;
    pz_status status = request_mothers(&m, err);
    for (size_t first = 0, end = 0; status == PZ_OK && first < m.requests.count; first = end) {
        const pz_request *list = m.requests.list;
        while (end < m.requests.count &&
               pz_is_same_family(&list[first].species, &list[end].species))
            end++;
        const double ratio = (double)list[end - 1].species.mass / list[first].species.mass;
        status = add_pieces(&m, list + first, list + end, 1 + (int)(log(ratio) / log(BAND)), err);
    }
    free(m.totals);
    free(m.requests.list);
    return status;
}
