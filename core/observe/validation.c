/* Sampled against continuous. Each observable gets a p-value, and the verdict allows for their
 * number by Bonferroni's rule, which holds however they are correlated. */
#include "core/observe/histograms.h"
#include "core/observe/statistics.h"

#include <math.h>
#include <particlize/validation.h>
#include <stdlib.h>

/* Neighbouring bins are pooled until they expect this many hadrons. */
static const double FEWEST_COUNTED = 25.0;
/* A mean of fewer hadrons is too far from normal where the flow is strong. The counts in pT and phi
 * still test them. */
static const double FEWEST_AVERAGED = 1000.0;
/* The integral leaves out far tails, so no bin is taken to expect fewer hadrons than this. */
static const double STRAY_HADRONS = 0.05;
/* The shift beyond the limit, in standard deviations, that fails 19 runs in 20. */
static const double POWER_MARGIN = 1.645;

/* One species' two sets of tables. */
typedef struct {
    const pz_layout *layout;
    const double *sampled; /* its values */
    double events, tolerance;
    pz_deviation *deviations; /* room for any table */
} pair;

typedef struct {
    double count, mean, error;
} counted;

/* Two integrations can agree by chance, so the error has a floor: a fifth of what the quadrature
 * promises, which puts the verdict's limit of some five standard deviations at that promise. */
static double tolerance_of(const pz_settings *settings) {
    return settings->quadrature == PZ_QUADRATURE_FAST ? 2e-4 : 2e-5;
}

static double hadrons_at(const pair *p, pz_table_id table, size_t entry) {
    return round(p->sampled[p->layout->offset[table] + entry] * p->events *
                 pz_layout_divisor(p->layout, NULL, table, entry));
}

static counted counted_at(const pair *p, pz_table_id table, const pz_observable *continuous,
                          size_t entry) {
    const double scale = p->events * pz_layout_divisor(p->layout, NULL, table, entry);
    const double value = continuous->values[entry];
    return (counted){hadrons_at(p, table, entry), scale * (value < 0.0 ? 0.0 : value),
                     scale * fmax(continuous->errors[entry], p->tolerance * value)};
}

static counted pooled(counted a, counted b) {
    return (counted){a.count + b.count, a.mean + b.mean, a.error + b.error};
}

static pz_deviation relative_deviation(counted bin) {
    const double statistical = 1.0 / sqrt(bin.mean);
    return (pz_deviation){bin.count / bin.mean - 1.0,
                          statistical * pz_poisson_pull(bin.count, bin.mean), statistical,
                          bin.error / bin.mean};
}

/* A bin with too few hadrons for chi-squared can still have impossibly many. */
static double sparse_pull(counted bin) {
    return pz_poisson_excess(bin.count, bin.mean + 3.0 * bin.error + STRAY_HADRONS);
}

/* `p_value` and `detectable_bias` hold the least p-value and the largest error of a shift. */
static void enter(pz_comparison *c, const pz_deviation *deviations, size_t count) {
    if (count == 0)
        return;
    const pz_outcome outcome = pz_test_deviations(deviations, count);
    c->chi2 += outcome.chi2;
    c->dof += count;
    c->max_pull = fmax(c->max_pull, outcome.max_pull);
    c->p_value = isnan(outcome.p_value) ? 0.0 : fmin(c->p_value, outcome.p_value);
    c->detectable_bias = fmax(c->detectable_bias, outcome.shift_error);
}

static void compare_counts(const pair *p, pz_table_id table, pz_comparison *c, double *pulls) {
    counted pool = {0}, last = {0};
    size_t count = 0, sparse = 0;
    double excess = 0.0;
    for (size_t i = 0; i < c->sampled->size; i++) {
        const counted bin = counted_at(p, table, c->continuous, i);
        if (bin.mean < FEWEST_COUNTED) {
            pulls[i] = sparse_pull(bin);
            excess = fmax(excess, pulls[i]);
            sparse++;
        } else {
            const pz_deviation own = relative_deviation(bin);
            pulls[i] = pz_deviation_pull(&own);
        }
        pool = pooled(pool, bin);
        if (!(pool.mean < FEWEST_COUNTED)) {
            p->deviations[count++] = relative_deviation(pool);
            last = pool;
            pool = (counted){0};
        }
    }
    if (count > 0)
        p->deviations[count - 1] = relative_deviation(pooled(last, pool));
    enter(c, p->deviations, count);
    c->max_pull = fmax(c->max_pull, excess);
    if (sparse > 0) /* one more test, with the share of one of the others */
        c->p_value = fmin(c->p_value * (PZ_TESTS + 1) / PZ_TESTS,
                          fmin((PZ_TESTS + 1) * 0.5 * sparse * pz_normal_tail(excess), 1.0));
}

static double hadrons_averaged(const pair *p, pz_table_id table, size_t entry) {
    const pz_averaged over = pz_layout_averaged(table, entry);
    double count = 0.0;
    for (size_t i = over.first; i < over.first + over.count; i++)
        count += hadrons_at(p, over.table, i);
    return count;
}

/* A polarization is promised to twice the tolerance of the other tables, but as a share of its
 * largest entry. Entries that hardly any hadron reaches do not count for that. */
static double least_error(const pair *p, pz_table_id table, const pz_observable *continuous) {
    if (!pz_table_is_spin(table))
        return p->tolerance;
    double largest = 0.0;
    for (size_t i = 0; i < continuous->size; i++)
        if (hadrons_averaged(p, table, i) >= FEWEST_AVERAGED)
            largest = fmax(largest, fabs(continuous->values[i]));
    return 2.0 * p->tolerance * largest;
}

/* A few cells with steep gradients give the spins a long tail, which one bin may miss and so seem
 * more precise than it is. No bin's variance is therefore taken as less than that of its slice. */
static double spin_error(const pair *p, pz_table_id table, const pz_observable *sampled,
                         size_t entry) {
    const size_t series = pz_table_series(table), length = sampled->size / sampled->axes[0]->count;
    const size_t first = entry - entry % length;
    double squares = 0.0, hadrons = 0.0;
    for (size_t i = first + entry % series; i < first + length; i += series) {
        const double count = hadrons_averaged(p, table, i);
        squares += count * count * sampled->errors[i] * sampled->errors[i];
        hadrons += count;
    }
    return fmax(sampled->errors[entry],
                sqrt(squares / hadrons / hadrons_averaged(p, table, entry)));
}

/* The harmonics or the components of the same hadrons are correlated, so each is tested alone. */
static void compare_means(const pair *p, pz_table_id table, pz_comparison *c, double *pulls) {
    const size_t series = pz_table_series(table);
    const double floor = least_error(p, table, c->continuous);
    for (size_t n = 0; n < series; n++) {
        size_t count = 0;
        for (size_t i = n; i < c->sampled->size; i += series) {
            if (hadrons_averaged(p, table, i) < FEWEST_AVERAGED || c->sampled->errors[i] == 0.0)
                continue;
            const double unit = table == PZ_TABLE_MEAN_PT ? c->sampled->values[i] : 1.0;
            const double value = (c->sampled->values[i] - c->continuous->values[i]) / unit;
            const double error = pz_table_is_spin(table) ? spin_error(p, table, c->sampled, i)
                                                         : c->sampled->errors[i];
            p->deviations[count] = (pz_deviation){value, value, error / unit,
                                                  fmax(c->continuous->errors[i] / unit, floor)};
            pulls[i] = pz_deviation_pull(&p->deviations[count++]);
        }
        enter(c, p->deviations, count);
    }
    c->p_value = fmin(series * c->p_value, 1.0);
}

/* One allocation holds the verdict, then its comparisons, then their pulls. */
static pz_comparison *comparisons_of(const pz_validation *v) {
    return (pz_comparison *)(v + 1);
}

static void judge(pz_validation *v, const pz_layout *layout, size_t made) {
    v->passed = true;
    v->p_value = 1.0;
    for (size_t i = 0; i < v->count; i++) {
        pz_comparison *c = &comparisons_of(v)[i];
        const size_t series = pz_table_series(layout->first + i % (layout->end - layout->first));
        const double limit =
            pz_normal_limit(PZ_FALSE_ALARM_RATE / (made * series * (PZ_TESTS + 1)));
        c->detectable_bias = c->dof > 0 ? (limit + POWER_MARGIN) * c->detectable_bias : INFINITY;
        c->passed = made * c->p_value >= PZ_FALSE_ALARM_RATE;
        v->passed &= c->passed;
        v->p_value = fmin(v->p_value, made * c->p_value);
    }
}

static pz_status compare_all(const pz_spectra *sampled, const pz_spectra *continuous, pair p,
                             pz_validation *v, pz_error *err) {
    const pz_layout *layout = p.layout;
    const size_t tables = layout->end - layout->first;
    double *all_pulls = (double *)(comparisons_of(v) + v->count);
    size_t made = 0;
    bool any = false;
    for (size_t i = 0; i < v->count; i++) {
        const size_t s = i / tables;
        const pz_table_id table = layout->first + i % tables;
        double *pulls = all_pulls + s * layout->size + layout->offset[table];
        pz_comparison *c = &comparisons_of(v)[i];
        *c = (pz_comparison){.pdg = sampled->species[s].pdg,
                             .sampled = pz_spectra_observable(sampled, s, i % tables),
                             .continuous = pz_spectra_observable(continuous, s, i % tables),
                             .pulls = pulls,
                             .p_value = 1.0};
        p.sampled = pz_spectra_values(sampled, s);
        (pz_table_is_mean(table) ? compare_means : compare_counts)(&p, table, c, pulls);
        made += c->dof > 0 || !pz_table_is_mean(table);
        any |= c->dof > 0;
    }
    judge(v, layout, made);
    if (!any && v->passed)
        return pz_fail(err, PZ_BAD_INPUT,
                       "there is nothing to compare: in %.0f events, no species is expected %.0f "
                       "times within the bins",
                       p.events, FEWEST_COUNTED);
    return PZ_OK;
}

static bool have_same_tables(const pz_spectra *a, const pz_spectra *b) {
    bool same = a->species_count == b->species_count && a->layout.first == b->layout.first &&
                a->layout.end == b->layout.end;
    for (size_t s = 0; same && s < a->species_count; s++)
        same = a->species[s].pdg == b->species[s].pdg;
    for (pz_axis_id id = 0; same && id < PZ_AXES; id++) {
        const pz_axis *x = &a->layout.axes[id], *y = &b->layout.axes[id];
        same =
            x->count == y->count && !x->edges == !y->edges &&
            (!x->edges || (x->edges[0] == y->edges[0] && x->edges[x->count] == y->edges[y->count]));
    }
    return same;
}

pz_status pz_validation_create(pz_histograms *sampled, const pz_spectra *continuous,
                               const pz_settings *settings, pz_validation **out, pz_error *err) {
    *out = NULL;
    const pz_spectra *spectra = pz_histograms_spectra(sampled);
    if (!continuous->errors || !have_same_tables(spectra, continuous))
        return pz_fail(err, PZ_BAD_SETTING,
                       "the continuous spectra need errors, and the histograms' species and bins");
    if (settings->decays || settings->conserve != PZ_CONSERVE_NONE || !settings->regulate ||
        !settings->outflow)
        return pz_fail(err, PZ_BAD_SETTING,
                       "sampled and continuous can only agree with decays off, conserve none, and "
                       "regulate and outflow on");
    const pz_layout *layout = &spectra->layout;
    const size_t count = spectra->species_count * (layout->end - layout->first);
    const pair p = {.layout = layout,
                    .events = (double)pz_histograms_events(sampled),
                    .tolerance = tolerance_of(settings),
                    .deviations = calloc(layout->size, sizeof(pz_deviation))};
    pz_validation *v = calloc(1, sizeof *v + count * sizeof(pz_comparison) +
                                     spectra->species_count * layout->size * sizeof(double));
    if (v)
        v->count = count;
    const pz_status status =
        v && p.deviations ? compare_all(spectra, continuous, p, v, err) : pz_out_of_memory(err);
    free(p.deviations);
    if (status == PZ_OK)
        *out = v;
    else
        free(v);
    return status;
}

void pz_validation_free(pz_validation *validation) {
    free(validation);
}

const pz_comparison *pz_validation_comparison(const pz_validation *validation, size_t index) {
    return index < validation->count ? &comparisons_of(validation)[index] : NULL;
}
