#include "core/integrate/masses.h"

#include "core/base/memory.h"
#include "core/integrate/rules.h"

#include <stdlib.h>

/* With fewer masses in a band, the saving would not make up for the panels that fail. */
enum { ORDER = PZ_PANEL_ORDER, FEWEST_MASSES = 3 * ORDER / 2 };

/* Returns the charge, or 0 if no distribution depends on it. */
static float charge_that_matters(const pz_batch *batch, int a, float charge) {
    const pz_medium *medium = batch->medium;
    const bool has_mu = batch->surface->mu_min[a] != 0.0 || batch->surface->mu_max[a] != 0.0;
    const bool matters =
        (a == 0 && batch->spin && batch->settings.spin_hall) || medium->feels[a] ||
        (medium->charged && (a == 0 || a < medium->table.conserved || (medium->mu && has_mu)));
    return matters ? charge : 0.0F;
}

pz_status pz_requests_add(pz_requests *requests, const pz_batch *batch, pz_request request,
                          pz_error *err) {
    PZ_TRY(pz_grow(&requests->list, &requests->capacity, requests->count + 1, sizeof request, err));
    const pz_vec3 q = request.species.charges;
    request.species.charges =
        pz_vec(charge_that_matters(batch, 0, q.x), charge_that_matters(batch, 1, q.y),
               charge_that_matters(batch, 2, q.z));
    requests->list[requests->count++] = request;
    return PZ_OK;
}

static int compare(double a, double b) {
    return (a > b) - (a < b);
}

/* Species of one family differ only in mass. */
static int compare_families(const pz_species_constants *a, const pz_species_constants *b) {
    return 16 * compare(a->mu, b->mu) + 8 * compare(a->sign, b->sign) +
           4 * compare(a->charges.x, b->charges.x) + 2 * compare(a->charges.y, b->charges.y) +
           compare(a->charges.z, b->charges.z);
}

bool pz_is_same_family(const pz_species_constants *a, const pz_species_constants *b) {
    return compare_families(a, b) == 0;
}

static int compare_requests(const void *left, const void *right) {
    const pz_request *a = left, *b = right;
    return 4 * compare_families(&a->species, &b->species) +
           2 * compare(a->species.mass, b->species.mass) +
           compare((double)a->owner, (double)b->owner);
}

void pz_requests_sort(pz_requests *requests) {
    if (requests->count > 0)
        qsort(requests->list, requests->count, sizeof *requests->list, compare_requests);
}

/* The values to be interpolated for one entry, at the nodes of a band. */
typedef struct {
    size_t base;
    double at[ORDER];
    double unit; /* The logarithm is that of the value divided by this. */
} curve;

/* A band holds requests of one family, in the order of their masses. */
typedef struct {
    const pz_request *first, *end;
} band;

typedef struct {
    pz_batch *batch;
    const pz_requests *requests;
    const pz_integral *integral;
    pz_step step;
    pz_gauss panel;
    pz_tail tail;
    double *sums;
    double *values; /* of one spin state of one mass */
    curve *curves;  /* of the current band */
} mass_loop;

/* Fills `values` for another mass in the family of `like`, with the same random shifts. */
static pz_status evaluate(const mass_loop *s, const pz_request *like, float mass, pz_error *err) {
    const pz_integral *integral = s->integral;
    pz_species_constants species = like->species;
    species.mass = mass;
    PZ_TRY(pz_batch_weigh(s->batch, species, (uint32_t)pz_float_bits(like->species.mass), err));
    memset(s->values + integral->first, 0, (integral->end - integral->first) * sizeof *s->values);
    return integral->add(integral->context, s->values, err);
}

/* Reports that the requests before `next` are served. */
static pz_status report(const mass_loop *s, const pz_request *next, pz_error *err) {
    const double done = (double)(next - s->requests->list) / (double)s->requests->count;
    return pz_progress(&s->batch->settings.listener, s->step.task,
                       ((double)s->step.index + done) / (double)s->step.count, err);
}

static pz_status allocate_curves(mass_loop *s, pz_error *err) {
    const pz_integral *integral = s->integral;
    s->curves = calloc(integral->end, sizeof *s->curves);
    if (!s->curves)
        return pz_out_of_memory(err);
    for (size_t i = integral->first; i < integral->end; i++)
        s->curves[i].base = integral->base ? integral->base(integral->context, i) : i;
    return PZ_OK;
}

static double mass_ratio(band b) {
    return (double)b.end[-1].species.mass / b.first->species.mass;
}

/* The panel's outer nodes lie on the band's ends, so that no kink can hide beyond them. */
static double mass_at(const mass_loop *s, band b, double x) {
    return b.first->species.mass * pow(mass_ratio(b), 0.5 * (1.0 - x / s->panel.x[0]));
}

static double position_of(const mass_loop *s, band b, double mass) {
    return s->panel.x[0] * (1.0 - 2.0 * log(mass / b.first->species.mass) / log(mass_ratio(b)));
}

/* If a base changes its sign, or is 0 at only some nodes, its curve is not finite. The test of
 * convergence then fails, as it should. */
static pz_status draw_curves(mass_loop *s, band b, pz_error *err) {
    if (!s->curves)
        PZ_TRY(allocate_curves(s, err));
    for (int j = 0; j < ORDER; j++) {
        PZ_TRY(evaluate(s, b.first, (float)mass_at(s, b, s->panel.x[j]), err));
        for (size_t i = s->integral->first; i < s->integral->end; i++) {
            curve *c = &s->curves[i];
            const double value = s->values[i];
            c->unit = j == 0 ? value : c->unit;
            if (c->base == i)
                c->at[j] = value == c->unit ? 0.0 : log(value / c->unit);
            else
                c->at[j] = value == 0.0 ? 0.0 : value / s->values[c->base];
        }
        PZ_TRY(report(s, b.first, err));
    }
    return PZ_OK;
}

static bool curves_converge(const mass_loop *s) {
    for (size_t i = s->integral->first; i < s->integral->end; i++)
        if (!(pz_roughness(&s->tail, s->curves[i].at) <= s->integral->tolerance))
            return false;
    return true;
}

/* Fills `values`. */
static void interpolate(const mass_loop *s, band b, double mass) {
    double lagrange[ORDER];
    pz_lagrange_weights(&s->panel, position_of(s, b, mass), lagrange);
    for (size_t i = s->integral->first; i < s->integral->end; i++) {
        const curve *c = &s->curves[i];
        double sum = 0.0;
        for (int j = 0; j < ORDER; j++)
            sum += lagrange[j] * c->at[j];
        s->values[i] = c->base == i ? c->unit * exp(sum) : sum;
    }
    for (size_t i = s->integral->first; i < s->integral->end; i++)
        if (s->curves[i].base != i)
            s->values[i] *= s->values[s->curves[i].base];
}

static bool is_new_mass(band b, const pz_request *r) {
    return r == b.first || r->species.mass != r[-1].species.mass;
}

static bool is_crowded(band b) {
    size_t masses = 0;
    for (const pz_request *r = b.first; r < b.end; r++)
        masses += is_new_mass(b, r);
    return masses >= FEWEST_MASSES;
}

static pz_status serve_band(const mass_loop *s, band b, bool from_curves, pz_error *err) {
    const pz_integral *integral = s->integral;
    for (const pz_request *r = b.first; r < b.end; r++) {
        if (is_new_mass(b, r) && from_curves)
            interpolate(s, b, r->species.mass);
        else if (is_new_mass(b, r))
            PZ_TRY(evaluate(s, r, r->species.mass, err));
        for (size_t i = integral->first; i < integral->end; i++)
            s->sums[r->owner * integral->size + i] += r->degeneracy * s->values[i];
        PZ_TRY(report(s, r + 1, err));
    }
    return PZ_OK;
}

/* Returns the requests from `first` on that are in its family, and at most `factor` times heavier.
 */
static band band_from(const mass_loop *s, const pz_request *first, double factor) {
    band b = {first, first + 1};
    while (b.end < s->requests->list + s->requests->count &&
           b.end->species.mass <= factor * first->species.mass &&
           compare_families(&first->species, &b.end->species) == 0)
        b.end++;
    return b;
}

/* Spectra get rougher as the mass rises, so after one band is narrowed the later ones stay narrow.
 */
static pz_status serve_family(mass_loop *s, band family, pz_error *err) {
    double factor = s->integral->band;
    for (const pz_request *next = family.first; next < family.end;) {
        const band b = band_from(s, next, factor);
        const bool crowded = is_crowded(b);
        if (crowded)
            PZ_TRY(draw_curves(s, b, err));
        if (crowded && !curves_converge(s)) {
            factor = sqrt(mass_ratio(b));
            continue;
        }
        PZ_TRY(serve_band(s, b, crowded, err));
        next = b.end;
    }
    return PZ_OK;
}

pz_status pz_integrate_requests(pz_batch *batch, const pz_requests *requests,
                                const pz_integral *integral, pz_step step, double *sums,
                                pz_error *err) {
    mass_loop s = {.batch = batch,
                   .requests = requests,
                   .integral = integral,
                   .step = step,
                   .panel = pz_gauss_rule(ORDER),
                   .sums = sums,
                   .values = calloc(integral->end, sizeof(double))};
    s.tail = pz_tail_of(&s.panel);
    pz_status status = s.values ? PZ_OK : pz_out_of_memory(err);
    for (size_t next = 0; status == PZ_OK && next < requests->count;) {
        const band family = band_from(&s, &requests->list[next], INFINITY);
        status = serve_family(&s, family, err);
        next += family.end - family.first;
    }
    free(s.values);
    free(s.curves);
    return status;
}
