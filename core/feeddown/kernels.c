/* The kernels of the gas's species, which are the mothers.
 *
 * With `widths`, a resonance is emitted with a range of masses M. At a fixed velocity its density
 * is a smooth function of ln M, which is interpolated between the masses exp(k step) GeV. Each of
 * those is a mother, whose kernel is the integral over M of the line shape, the interpolating
 * function and the kernel at M. All resonances share these masses, and so need few integrals. */
#include "core/feeddown/cascade.h"

#include "core/base/memory.h"
#include "core/feeddown/stencil.h"
#include "core/gas/lines.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    pz_cascade cascade;
    pz_kernels *kernels;
    double *sum; /* the kernel in the making */
} builder;

/* Stores the sum as the kernel of a mother, unless it is empty, and clears it. */
static pz_status add_mother(builder *b, size_t species, double mass, pz_error *err) {
    pz_kernels *kernels = b->kernels;
    pz_mother mother = {.species = species, .mass = mass};
    PZ_TRY(pz_store_kernel(b->sum, kernels, &mother.kernel, err));
    memset(b->sum, 0, kernels->product_count * kernels->nodes * sizeof *b->sum);
    PZ_TRY(pz_grow(&kernels->mothers, &kernels->mother_capacity, kernels->mother_count + 1,
                   sizeof mother, err));
    kernels->mothers[kernels->mother_count] = mother;
    kernels->mother_count += mother.kernel.count > 0;
    return PZ_OK;
}

/* The part of a resonance's line that belongs to one mother. */
typedef struct {
    builder *builder;
    size_t particle;
    int shared_mass; /* the k of the mother's mass */
    double factor;
    double *weights; /* of the nodes of the particle's panels */
} line_part;

static void add_line_node(void *context, double mass, double weight) {
    const line_part *part = context;
    pz_cascade *c = &part->builder->cascade;
    const pz_stencil stencil = pz_stencil_at(log(mass) / c->store.step);
    const int k = part->shared_mass - stencil.first;
    if (k < 0 || k >= PZ_STENCIL || pz_stays(&c->request->decayer->particles[part->particle], mass))
        return;
    weight *= part->factor * stencil.weight[k];
    double weights[PZ_MOST_PANEL_NODES];
    const pz_mass_panel *panel =
        pz_weights_at_mass(&c->rules, &c->particles[part->particle].panels, mass, weights);
    for (int i = 0; i < panel->nodes; i++)
        part->weights[panel->first_node + i] += weight * weights[i];
    /* A species that stays at its pole may decay above it. Its direct spectrum then loses that
     * part.
     */
    pz_cascade_add_at_rest(c, part->particle, mass, -weight, part->builder->sum);
}

static pz_status add_line_part(line_part *part, const pz_line_integral *line, pz_error *err) {
    const pz_mass_panels *panels = line->panels;
    memset(part->weights, 0, panels->nodes * sizeof *part->weights);
    pz_integrate_line(line, add_line_node, part);
    for (const pz_mass_panel *panel = panels->panels; panel < panels->panels + panels->count;
         panel++)
        for (int i = 0; i < panel->nodes; i++)
            if (part->weights[panel->first_node + i] != 0.0)
                PZ_TRY(pz_cascade_add_node(&part->builder->cascade, part->particle, panel, i,
                                           part->weights[panel->first_node + i], part->builder->sum,
                                           err));
    return PZ_OK;
}

static pz_status add_resonance(builder *b, size_t species, const pz_mass_line *shape,
                               pz_error *err) {
    pz_cascade *c = &b->cascade;
    const size_t particle = c->request->decayer->of_species[species];
    PZ_TRY(pz_cascade_cover(c, particle, err));
    const pz_line_integral line = {.pole = shape->pole,
                                   .width = 2.0 * shape->half_width,
                                   .low = shape->low,
                                   .high = shape->high,
                                   .shoulder = shape->high,
                                   .panels = &c->particles[particle].panels,
                                   .gauss = &c->rules.of[c->request->order + 4]};
    const double step = c->store.step;
    line_part part = {b, particle, pz_stencil_start(log(line.low) / step),
                      c->request->gas->species[species].degeneracy * shape->peak,
                      calloc(line.panels->nodes, sizeof(double))};
    pz_status status = part.weights ? PZ_OK : pz_out_of_memory(err);
    const int end = pz_stencil_start(log(line.high) / step) + PZ_STENCIL;
    for (; status == PZ_OK && part.shared_mass < end; part.shared_mass++) {
        status = add_line_part(&part, &line, err);
        if (status == PZ_OK)
            status = add_mother(b, species, exp(part.shared_mass * step), err);
    }
    free(part.weights);
    return status;
}

static pz_status add_species(builder *b, size_t species, pz_error *err) {
    const pz_kernel_request *request = b->cascade.request;
    const pz_species *own = &request->gas->species[species];
    const size_t particle = request->decayer->of_species[species];
    if (!request->decayer->particles[particle].decays || !pz_cascade_feeds(&b->cascade, particle))
        return PZ_OK;
    const pz_mass_line line = pz_line_of(request->gas, own);
    if (line.low < line.high)
        return add_resonance(b, species, &line, err);
    PZ_TRY(pz_cascade_add(&b->cascade, particle, own->mass, own->degeneracy, b->sum, err));
    return add_mother(b, species, own->mass, err);
}

static pz_status build_kernels(const void *input, void *table, pz_error *err) {
    const pz_kernel_request *request = input;
    builder *b = calloc(1, sizeof *b);
    if (!b)
        return pz_out_of_memory(err);
    pz_status status = pz_cascade_open(request, &b->cascade, err);
    pz_kernels *store = &b->cascade.store, *kernels = b->kernels = table;
    *kernels = *store; /* So far it holds only the nodes and the products. */
    store->products = NULL;
    b->sum = calloc(kernels->product_count * kernels->nodes + 1, sizeof *b->sum);
    if (status == PZ_OK && !b->sum)
        status = pz_out_of_memory(err);
    for (size_t s = 0; status == PZ_OK && s < request->gas->count; s++)
        status = add_species(b, s, err);
    pz_cascade_release(&b->cascade);
    free(b->sum);
    free(b);
    return status;
}

static void release_kernels(void *table) {
    pz_kernels *kernels = table;
    free(kernels->products);
    free(kernels->mothers);
    free(kernels->parts);
    free(kernels->weights);
}

static size_t kernel_bytes(const void *table) {
    const pz_kernels *kernels = table;
    return kernels->mother_count * sizeof(pz_mother) +
           kernels->part_count * sizeof(pz_kernel_part) + kernels->weight_count * sizeof(double);
}

/* The gas fixes the channels. So the key is the accuracy, which particles decay, and the finals. */
pz_status pz_kernels_hold(const pz_kernel_request *request, const pz_kernels **out, pz_error *err) {
    static const pz_table_type type = {sizeof(pz_kernels), build_kernels, release_kernels,
                                       kernel_bytes};
    const size_t particles = request->gas->table->count,
                 length = 3 + particles + request->final_count;
    double *key = calloc(length, sizeof *key);
    if (!key)
        return pz_out_of_memory(err);
    key[0] = request->step;
    key[1] = request->order;
    key[2] = request->decayer->widths;
    for (size_t i = 0; i < particles; i++)
        key[3 + i] = request->decayer->particles[i].decays;
    for (size_t a = 0; a < request->final_count; a++)
        key[3 + particles + a] = request->finals[a];
    const pz_table_request wanted = {&type, key, length * sizeof *key, request};
    const pz_status status = pz_cache_hold(request->gas->cache, &wanted, out, err);
    free(key);
    return status;
}

double pz_mother_yields(const pz_kernels *kernels, const pz_mother *mother, double factor,
                        double *numbers) {
    int end = 0;
    for (size_t i = mother->kernel.first; i < mother->kernel.first + mother->kernel.count; i++) {
        const pz_kernel_part *part = &kernels->parts[i];
        for (int j = 0; numbers && j < part->count; j++)
            numbers[kernels->products[part->product].final] +=
                factor * kernels->weights[part->offset + j];
        end = part->first + part->count > end ? part->first + part->count : end;
    }
    return (end - 0.5) * kernels->step;
}
