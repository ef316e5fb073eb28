/* The start of a cascade: which species are final, and the masses and rapidities that can occur. */
#include "core/feeddown/cascade.h"

#include "core/feeddown/stencil.h"
#include "core/gas/lines.h"

#include <stdlib.h>

/* Interpolation spreads a kernel by a few nodes in each generation. */
enum { SPARE_NODES = 12 };

pz_status pz_final_species(const pz_gas *gas, const pz_decayer *decayer, const pz_code_list *list,
                           pz_code_list *finals, pz_error *err) {
    *finals = (pz_code_list){.given = true, .codes = calloc(gas->count, sizeof(int32_t))};
    if (!finals->codes)
        return pz_out_of_memory(err);
    uint32_t *indices;
    size_t count;
    PZ_TRY(pz_gas_select(gas, list, &indices, &count, err));
    const pz_species *decaying = NULL;
    for (size_t i = 0; i < count; i++) {
        const pz_species *species = &gas->species[indices[i]];
        if (pz_stays(&decayer->particles[decayer->of_species[indices[i]]], species->mass))
            finals->codes[finals->count++] = species->pdg;
        else if (!decaying)
            decaying = species;
    }
    free(indices);
    if (decaying && (!list->all || finals->count == 0))
        return pz_fail(err, PZ_BAD_SETTING,
                       "species: %s (%d) decays, so with decays = on it has no final spectrum; add "
                       "it to keep_stable, or leave it out",
                       decaying->name, decaying->pdg);
    return PZ_OK;
}

/* Sets each particle's least mass, and marks with `end_product` those that have more than one. A
 * single daughter takes its mother's mass, so ranges are handed down until nothing changes. */
static void find_mass_ranges(pz_cascade *c) {
    const pz_gas *gas = c->request->gas;
    const pz_decayer *decayer = c->request->decayer;
    for (size_t i = 0; i < c->count; i++) {
        const pz_line_shape *shape = &decayer->particles[i].shape;
        const uint32_t species = decayer->particles[i].species;
        pz_mass_line line = {.low = shape->pole, .high = shape->pole};
        if (species != PZ_NOT_IN_GAS)
            line = pz_line_of(gas, &gas->species[species]);
        c->heaviest = fmax(c->heaviest, line.high);
        c->particles[i] =
            (pz_cascade_particle){.final = -1, .lowest = fmin(shape->lowest, line.low)};
        c->particles[i].end_product = c->particles[i].lowest < shape->pole;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < c->count; i++) {
            const pz_decaying *p = &decayer->particles[i];
            for (const pz_mode *mode = p->modes; p->decays && mode < p->modes + p->mode_count;
                 mode++) {
                pz_cascade_particle *mother = &c->particles[i],
                                    *daughter = &c->particles[mode->daughters[0]];
                const bool varies =
                    mother->end_product || fabs(mode->pole_sum / p->shape.pole - 1.0) > 1e-6;
                if (mode->count > 1 || !varies ||
                    (daughter->end_product && daughter->lowest <= mother->lowest))
                    continue;
                daughter->lowest = fmin(daughter->lowest, mother->lowest);
                daughter->end_product = changed = true;
            }
        }
    }
}

/* Returns the least mass of a final hadron. */
static double number_products(pz_cascade *c) {
    const pz_kernel_request *request = c->request;
    double lightest = c->heaviest;
    int count = 0;
    for (size_t a = 0; a < request->final_count; a++) {
        const size_t index = request->decayer->of_species[request->finals[a]];
        pz_cascade_particle *own = &c->particles[index];
        const double pole = request->decayer->particles[index].shape.pole;
        const bool varies = own->end_product;
        const int below = (int)(log(pole / own->lowest) / request->step) + PZ_STENCIL_REACH + 1;
        const int above = (int)(log(c->heaviest / pole) / request->step) + 2 * PZ_STENCIL_REACH + 2;
        own->final = (int)a;
        own->first_product = count;
        own->pole_product = count + (varies ? below : 0);
        own->end_product = count = own->pole_product + 1 + (varies ? above : 0);
        lightest = fmin(lightest, own->lowest);
    }
    c->store.product_count = count;
    return lightest;
}

pz_status pz_cascade_open(const pz_kernel_request *request, pz_cascade *c, pz_error *err) {
    *c = (pz_cascade){.request = request, .count = request->gas->table->count};
    c->particles = calloc(c->count, sizeof *c->particles);
    if (!c->particles)
        return pz_out_of_memory(err);
    for (int order = 1; order <= PZ_MOST_DECAY_ORDER; order++)
        c->rules.of[order] = pz_gauss_rule(order);
    find_mass_ranges(c);

    /* Even if its partners are massless, a daughter's rho is at most ln(M/m), and chains add up. */
    pz_kernels *store = &c->store;
    store->step = request->step;
    store->nodes = (int)(log(c->heaviest / number_products(c)) / store->step) + SPARE_NODES;
    store->products = calloc(store->product_count + 1, sizeof *store->products);
    c->sinh_rho = calloc(store->nodes, sizeof(double));
    c->scratch = calloc(2 * (size_t)store->nodes, sizeof(double));
    if (!store->products || !c->sinh_rho || !c->scratch)
        return pz_out_of_memory(err);
    for (int j = 0; j < store->nodes; j++)
        c->sinh_rho[j] = sinh((j + 0.5) * store->step);
    for (size_t i = 0; i < c->count; i++) {
        const pz_cascade_particle *own = &c->particles[i];
        const double pole = request->decayer->particles[i].shape.pole;
        for (int p = own->first_product; own->final >= 0 && p < own->end_product; p++)
            store->products[p] =
                (pz_product){own->final, pole * exp((p - own->pole_product) * store->step)};
    }
    return PZ_OK;
}

void pz_cascade_release(pz_cascade *c) {
    for (size_t i = 0; c->particles && i < c->count; i++) {
        free(c->particles[i].panels.panels);
        free(c->particles[i].kept);
    }
    free(c->particles);
    free(c->store.products);
    free(c->store.parts);
    free(c->store.weights);
    free(c->sinh_rho);
    free(c->scratch);
}
