#include "core/chemistry/products.h"

#include "core/decay/network.h"

#include <stdlib.h>
#include <string.h>

/* Their potentials are found from a dense system of equations. Real tables have under a hundred. */
enum { MOST_STABLE = 400 };

/* The rows are those of the table's particles, since a chain may pass through some that the gas
 * lacks. */
typedef struct {
    const pz_network *network;
    size_t width;
    double *rows;
    bool *is_done;
} chains;

static bool decays(const pz_network *network, size_t index) {
    return network->nodes[index].mode_count > 0 &&
           !pz_is_stable(network->table, &network->table->particles[index]);
}

static size_t index_in_table(const pz_gas *gas, size_t species) {
    return pz_particles_find(gas->table, gas->species[species].pdg) - gas->table->particles;
}

static bool has_done_daughters(const chains *c, const pz_decay_node *node) {
    for (const pz_mode *mode = node->modes; mode < node->modes + node->mode_count; mode++)
        for (int k = 0; k < mode->count; k++)
            if (!c->is_done[mode->daughters[k]])
                return false;
    return true;
}

/* Channels that are closed at the pole mass are left out, unless all are. */
static void sum_daughters(const chains *c, size_t mother) {
    const pz_decay_node *node = &c->network->nodes[mother];
    const double mass = c->network->table->particles[mother].mass;
    double open = 0.0;
    for (const pz_mode *mode = node->modes; mode < node->modes + node->mode_count; mode++)
        open += mode->threshold < mass ? mode->ratio : 0.0;
    for (const pz_mode *mode = node->modes; mode < node->modes + node->mode_count; mode++) {
        const double share = open == 0.0              ? mode->ratio
                             : mode->threshold < mass ? mode->ratio / open
                                                      : 0.0;
        for (int k = 0; k < mode->count; k++)
            for (size_t s = 0; s < c->width; s++)
                c->rows[mother * c->width + s] +=
                    share * c->rows[mode->daughters[k] * c->width + s];
    }
}

/* The network has no loops, so each pass finishes at least one more generation. */
static void follow_chains(const chains *c, const pz_gas *gas, pz_products *out) {
    const size_t count = gas->table->count;
    for (size_t s = 0; s < c->width; s++)
        c->rows[index_in_table(gas, out->stable[s]) * c->width + s] = 1.0;
    for (size_t i = 0; i < count; i++)
        c->is_done[i] = !decays(c->network, i);
    for (bool progress = true; progress;) {
        progress = false;
        for (size_t i = 0; i < count; i++)
            if (!c->is_done[i] && has_done_daughters(c, &c->network->nodes[i])) {
                sum_daughters(c, i);
                c->is_done[i] = progress = true;
            }
    }
    for (size_t i = 0; i < gas->count; i++)
        memcpy(out->numbers + i * c->width, c->rows + index_in_table(gas, i) * c->width,
               c->width * sizeof *c->rows);
}

static pz_status fill(const pz_gas *gas, const pz_network *network, pz_products *out,
                      pz_error *err) {
    out->stable = calloc(gas->count, sizeof *out->stable);
    if (!out->stable)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < gas->count; i++)
        if (!decays(network, index_in_table(gas, i)))
            out->stable[out->stable_count++] = i;
    const size_t width = out->stable_count;
    if (width == 0 || width > MOST_STABLE)
        return pz_fail(err, PZ_BAD_INPUT, "the gas has %zu stable hadrons, and needs from 1 to %d",
                       width, MOST_STABLE);
    out->numbers = calloc(gas->count * width, sizeof *out->numbers);
    const chains c = {network, width, calloc(gas->table->count * width, sizeof(double)),
                      calloc(gas->table->count, sizeof(bool))};
    const bool allocated = out->numbers && c.rows && c.is_done;
    if (allocated)
        follow_chains(&c, gas, out);
    free(c.rows);
    free(c.is_done);
    return allocated ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_products_find(const pz_gas *gas, pz_products *out, pz_error *err) {
    *out = (pz_products){0};
    const pz_listener silent = {0}; /* A run with decays warns of flawed channels itself. */
    pz_network network;
    pz_status status = pz_network_link(gas, &silent, &network, err);
    if (status == PZ_OK)
        status = fill(gas, &network, out, err);
    pz_network_release(&network);
    return status;
}

void pz_products_release(pz_products *products) {
    free(products->stable);
    free(products->numbers);
}
