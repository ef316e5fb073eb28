#include "core/feeddown/cascade.h"

#include "core/base/memory.h"
#include "core/feeddown/stencil.h"

#include <stdlib.h>
#include <string.h>

/* Weights below this fraction of a product's largest are dropped from its ends. */
static const double NEGLIGIBLE = 1e-9;

struct pz_kept_kernel {
    bool is_known;
    pz_decay_kernel kernel;
};

static const pz_decaying *decaying(const pz_cascade *c, size_t particle) {
    return &c->request->decayer->particles[particle];
}

static double open_ratio(const pz_decaying *particle, double mass) {
    double open = 0.0;
    for (int m = 0; particle->decays && m < particle->mode_count; m++)
        open += particle->modes[m].threshold < mass ? particle->modes[m].ratio : 0.0;
    return open;
}

bool pz_stays(const pz_decaying *particle, double mass) {
    return open_ratio(particle, mass) == 0.0;
}

bool pz_cascade_feeds(pz_cascade *c, size_t particle) {
    pz_cascade_particle *own = &c->particles[particle];
    const pz_decaying *p = decaying(c, particle);
    if (own->feeds == 0) {
        bool feeds = own->final >= 0;
        for (int m = 0; p->decays && m < p->mode_count; m++)
            for (int k = 0; k < p->modes[m].count; k++)
                feeds = feeds || pz_cascade_feeds(c, p->modes[m].daughters[k]);
        own->feeds = feeds ? 1 : -1;
    }
    return own->feeds > 0;
}

pz_status pz_cascade_cover(pz_cascade *c, size_t particle, pz_error *err) {
    pz_cascade_particle *own = &c->particles[particle];
    if (own->kept)
        return PZ_OK;
    PZ_TRY(pz_mass_panels_create(decaying(c, particle), own->lowest, c->heaviest, c->store.step,
                                 &own->panels, err));
    own->kept = calloc(own->panels.nodes + 1U, sizeof *own->kept);
    return own->kept ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_store_kernel(const double *sum, pz_kernels *kernels, pz_decay_kernel *out,
                          pz_error *err) {
    *out = (pz_decay_kernel){kernels->part_count, 0};
    for (size_t product = 0; product < kernels->product_count; product++, sum += kernels->nodes) {
        double largest = 0.0;
        for (int j = 0; j < kernels->nodes; j++)
            largest = fabs(sum[j]) > largest ? fabs(sum[j]) : largest;
        if (largest == 0.0)
            continue;
        int first = 0, end = kernels->nodes;
        while (fabs(sum[first]) < NEGLIGIBLE * largest)
            first++;
        while (fabs(sum[end - 1]) < NEGLIGIBLE * largest)
            end--;
        PZ_TRY(pz_grow(&kernels->parts, &kernels->part_capacity, kernels->part_count + 1,
                       sizeof *kernels->parts, err));
        PZ_TRY(pz_grow(&kernels->weights, &kernels->weight_capacity,
                       kernels->weight_count + (end - first), sizeof *sum, err));
        kernels->parts[kernels->part_count++] =
            (pz_kernel_part){(int)product, first, end - first, kernels->weight_count};
        memcpy(kernels->weights + kernels->weight_count, sum + first, (end - first) * sizeof *sum);
        kernels->weight_count += end - first;
        out->count++;
    }
    return PZ_OK;
}

static size_t sum_size(const pz_cascade *c) {
    return c->store.product_count * c->store.nodes;
}

/* `index` is that of the kept kernel, which has this mass. */
static pz_status kept_kernel(pz_cascade *c, size_t particle, int index, double mass,
                             pz_decay_kernel *out, pz_error *err) {
    struct pz_kept_kernel *kept = &c->particles[particle].kept[index];
    pz_status status = PZ_OK;
    if (!kept->is_known) {
        double *sum = calloc(sum_size(c), sizeof *sum);
        status = sum ? pz_cascade_add(c, particle, mass, 1.0, sum, err) : pz_out_of_memory(err);
        if (status == PZ_OK)
            status = pz_store_kernel(sum, &c->store, &kept->kernel, err);
        kept->is_known = status == PZ_OK;
        free(sum);
    }
    *out = kept->kernel;
    return status;
}

static void add_scaled(double *restrict to, double factor, const double *restrict from, int count) {
    for (int j = 0; j < count; j++)
        to[j] += factor * from[j];
}

pz_status pz_cascade_add_node(pz_cascade *c, size_t particle, const pz_mass_panel *panel, int node,
                              double factor, double *sum, pz_error *err) {
    pz_decay_kernel kernel;
    PZ_TRY(kept_kernel(c, particle, panel->first_node + node, pz_panel_mass(&c->rules, panel, node),
                       &kernel, err));
    for (size_t i = kernel.first; i < kernel.first + kernel.count; i++) {
        const pz_kernel_part *part = &c->store.parts[i];
        add_scaled(sum + (size_t)part->product * c->store.nodes + part->first, factor,
                   c->store.weights + part->offset, part->count);
    }
    return PZ_OK;
}

static void add_rho(double *to, double factor, const pz_rho_weights *rho) {
    add_scaled(to + rho->first, factor, rho->weights + rho->first, rho->end - rho->first);
}

/* `rows` has one row of weights for each of the particle's products. */
static void add_final(const pz_cascade *c, size_t particle, double mass, double factor,
                      const pz_rho_weights *rho, double *rows) {
    const pz_cascade_particle *own = &c->particles[particle];
    const int pole = own->pole_product - own->first_product, nodes = c->store.nodes;
    const double steps = log(mass / decaying(c, particle)->shape.pole) / c->store.step;
    if (own->end_product - own->first_product == 1 || steps == 0.0) {
        add_rho(rows + (ptrdiff_t)pole * nodes, factor, rho);
        return;
    }
    const pz_stencil stencil = pz_stencil_at(pole + steps);
    for (int k = 0; k < PZ_STENCIL; k++)
        add_rho(rows + (ptrdiff_t)(stencil.first + k) * nodes, factor * stencil.weight[k], rho);
}

void pz_cascade_add_at_rest(pz_cascade *c, size_t particle, double mass, double factor,
                            double *sum) {
    double weights[PZ_STENCIL] = {0.0};
    pz_rho_weights rho = {weights, 0, 0};
    pz_add_at_rho(&rho, c->store.nodes, 0.0, 1.0);
    const pz_cascade_particle *own = &c->particles[particle];
    if (own->final >= 0)
        add_final(c, particle, mass, factor, &rho,
                  sum + (ptrdiff_t)own->first_product * c->store.nodes);
}

/* Two steps of the lengths a and b, in independent directions, lead to a distance whose cosh is
 * uniform between cosh(a - b) and cosh(a + b). So the mean of a function g of that distance is
 *
 *     [H(a + b) - H(a - b)] / (2 sinh a sinh b),   where H(x) is the integral of g sinh from 0 to
 * x.
 *
 * Sums and differences of nodes are whole multiples k of the step. `folded` holds the coefficients
 * of H(k step), 2 nodes of them for each product, and `first_step` the weights of a. */
static void fold(const pz_cascade *c, const double *first_step, double factor,
                 pz_decay_kernel kernel, double *folded) {
    const int nodes = c->store.nodes;
    double *restrict b = c->scratch + nodes;
    for (size_t p = kernel.first; p < kernel.first + kernel.count; p++) {
        const pz_kernel_part *part = &c->store.parts[p];
        double *restrict H = folded + (size_t)2 * part->product * nodes;
        const int first = part->first, end = first + part->count;
        for (int j = first; j < end; j++)
            b[j] = c->store.weights[part->offset + (j - first)] / c->sinh_rho[j];
        for (int i = 0; i < nodes; i++) {
            if (first_step[i] == 0.0)
                continue;
            const double a = 0.5 * factor * first_step[i] / c->sinh_rho[i];
            const int above = i > first ? i : first, below = i < end ? i : end;
            add_scaled(H + i + first + 1, a, b + first, end - first);
            add_scaled(H + (above - i), -a, b + above, end - above);
            for (int j = first; j < below; j++)
                H[i - j] -= a * b[j];
        }
    }
}

/* Turns the coefficients of H into weights of g. H is a sum of integrals over the intervals around
 * the nodes, each of which takes the midpoint rule with its corrections up to the sixth difference.
 */
static void unfold(const pz_cascade *c, double *folded, double *sum) {
    static const double rule[] = {215641.0 / 241920, 6361.0 / 107520, -281.0 / 53760,
                                  367.0 / 967680};
    const int nodes = c->store.nodes;
    for (size_t product = 0; product < c->store.product_count; product++) {
        double *above = folded + 2 * product * nodes, running = 0.0;
        for (int k = 2 * nodes - 1; k >= 0; k--) { /* Interval k counts in every H above it. */
            const double own = above[k];
            above[k] = running;
            running += own;
        }
        for (int j = 0; j < nodes; j++) {
            double weight = 0.0;
            for (int t = -3; t <= 3; t++) /* The integrand g sinh is odd. */
                weight += rule[abs(t)] * (j + t < 0 ? -1.0 : 1.0) * above[pz_mirrored(j + t)];
            sum[product * nodes + j] += c->store.step * c->sinh_rho[j] * weight;
        }
    }
}

/* One daughter of one channel. */
typedef struct {
    pz_cascade *cascade;
    size_t particle;
    bool stays, is_drawn;
    double *rows; /* the weights in rho, for each of its products or of its kept kernels */
} daughter;

static void collect(void *context, double mass, const pz_rho_weights *rho) {
    const daughter *d = context;
    const pz_cascade *c = d->cascade;
    if (d->stays) {
        add_final(c, d->particle, mass, 1.0, rho, d->rows);
    } else if (!d->is_drawn) {
        add_rho(d->rows, 1.0, rho);
    } else {
        double weights[PZ_MOST_PANEL_NODES];
        const pz_mass_panel *panel =
            pz_weights_at_mass(&c->rules, &c->particles[d->particle].panels, mass, weights);
        for (int k = 0; k < panel->nodes; k++)
            add_rho(d->rows + (ptrdiff_t)(panel->first_node + k) * c->store.nodes, weights[k], rho);
    }
}

/* The daughter's mass is at most `highest`. */
static pz_status fold_daughter(const daughter *d, double highest, double factor, double *folded,
                               pz_error *err) {
    pz_cascade *c = d->cascade;
    const pz_mass_panels *panels = &c->particles[d->particle].panels;
    pz_decay_kernel kernel;
    if (!d->is_drawn) {
        PZ_TRY(kept_kernel(c, d->particle, panels->nodes, decaying(c, d->particle)->shape.pole,
                           &kernel, err));
        fold(c, d->rows, factor, kernel, folded);
        return PZ_OK;
    }
    for (const pz_mass_panel *panel = panels->panels;
         panel < panels->panels + panels->count && panel->low < highest; panel++)
        for (int k = 0; k < panel->nodes; k++) {
            const int index = panel->first_node + k;
            PZ_TRY(kept_kernel(c, d->particle, index, pz_panel_mass(&c->rules, panel, k), &kernel,
                               err));
            fold(c, d->rows + (ptrdiff_t)index * c->store.nodes, factor, kernel, folded);
        }
    return PZ_OK;
}

/* Puts daughter k first. Masses are drawn under the same condition as in core/decay/decay.c. */
static pz_channel_decay decay_for(const pz_cascade *c, const pz_mode *mode, int k, double mass) {
    pz_channel_decay decay = {.rules = &c->rules,
                              .order = c->request->order,
                              .step = c->store.step,
                              .nodes = c->store.nodes,
                              .scratch = c->scratch,
                              .mass = mass,
                              .count = mode->count};
    const bool are_drawn = pz_draws_masses(c->request->decayer, mode, mass);
    for (int i = 0; i < mode->count; i++) {
        decay.shapes[i] = decaying(c, mode->daughters[(k + i) % mode->count])->shape;
        decay.shapes[i].lowest = are_drawn ? decay.shapes[i].lowest : decay.shapes[i].pole;
    }
    return decay;
}

static pz_status add_daughter(pz_cascade *c, const pz_mode *mode, int k, double mass, double factor,
                              double *sum, double *folded, pz_error *err) {
    pz_channel_decay decay = decay_for(c, mode, k, mass);
    const pz_decaying *particle = decaying(c, mode->daughters[k]);
    const pz_cascade_particle *own = &c->particles[mode->daughters[k]];
    daughter d = {c, mode->daughters[k], pz_stays(particle, particle->shape.pole),
                  decay.shapes[0].lowest < decay.shapes[0].pole, NULL};
    if (d.stays && own->final < 0)
        return PZ_OK;
    if (!d.stays) {
        PZ_TRY(pz_cascade_cover(c, d.particle, err));
        decay.panels = &own->panels;
    }
    const int rows = d.stays      ? own->end_product - own->first_product
                     : d.is_drawn ? own->panels.nodes
                                  : 1;
    d.rows = calloc((size_t)rows * c->store.nodes, sizeof *d.rows);
    if (!d.rows)
        return pz_out_of_memory(err);
    const double total = pz_integrate_channel(&decay, collect, &d);
    const double highest = mass - (mode->threshold - particle->shape.lowest);
    pz_status status = PZ_OK;
    if (total > 0.0 && d.stays)
        add_scaled(sum + (ptrdiff_t)own->first_product * c->store.nodes, factor / total, d.rows,
                   rows * c->store.nodes);
    else if (total > 0.0)
        status = fold_daughter(&d, highest, factor / total, folded, err);
    free(d.rows);
    return status;
}

/* Identical daughters have the same distribution, so the first of them stands for all. */
static int copies_of(const pz_mode *mode, int k) {
    int copies = 0;
    for (int i = 0; i < mode->count; i++) {
        if (mode->daughters[i] == mode->daughters[k] && i < k)
            return 0;
        copies += mode->daughters[i] == mode->daughters[k];
    }
    return copies;
}

static pz_status add_mode(pz_cascade *c, const pz_mode *mode, double mass, double factor,
                          double *sum, double *folded, pz_error *err) {
    if (mode->count == 1) { /* The daughter takes the mother's mass and momentum. */
        if (pz_stays(decaying(c, mode->daughters[0]), mass))
            pz_cascade_add_at_rest(c, mode->daughters[0], mass, factor, sum);
        return pz_cascade_add(c, mode->daughters[0], mass, factor, sum, err);
    }
    for (int k = 0; k < mode->count; k++)
        if (copies_of(mode, k) > 0 && pz_cascade_feeds(c, mode->daughters[k]))
            PZ_TRY(add_daughter(c, mode, k, mass, factor * copies_of(mode, k), sum, folded, err));
    return PZ_OK;
}

pz_status pz_cascade_add(pz_cascade *c, size_t particle, double mass, double factor, double *sum,
                         pz_error *err) {
    const pz_decaying *p = decaying(c, particle);
    const double open = open_ratio(p, mass);
    if (open == 0.0)
        return PZ_OK;
    double *folded = calloc(2 * sum_size(c), sizeof *folded);
    pz_status status = folded ? PZ_OK : pz_out_of_memory(err);
    for (const pz_mode *mode = p->modes; status == PZ_OK && mode < p->modes + p->mode_count; mode++)
        if (mode->threshold < mass)
            status = add_mode(c, mode, mass, factor * mode->ratio / open, sum, folded, err);
    if (status == PZ_OK)
        unfold(c, folded, sum);
    free(folded);
    return status;
}
