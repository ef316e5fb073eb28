#include "module/output/printer.h"

#include "core/base/base.h"
#include "core/spin/spin.h"

#include <stdlib.h>

enum { BLOCK = 16 }; /* hadrons whose numbers are converted together */

/* A species' hadrons share these numbers, so they are converted only once. */
typedef struct {
    double mass;
    int32_t pdg, charge;
    pz_label mass_label, pdg_label, charge_label;
} identity;

struct pz_printer {
    const pz_text_layout *layout;
    size_t count;
    identity species[];
};

static void identify(identity *out, double mass, int32_t pdg, int32_t charge) {
    *out = (identity){.mass = mass, .pdg = pdg, .charge = charge};
    pz_label_finish(&out->mass_label, pz_print_brief(out->mass_label.text + 1, mass));
    pz_label_finish(&out->pdg_label, pz_print_integer(out->pdg_label.text + 1, pdg));
    pz_label_finish(&out->charge_label, pz_print_integer(out->charge_label.text + 1, charge));
}

pz_status pz_printer_create(const pz_text_layout *layout, const pz_gas *gas, pz_printer **out,
                            pz_error *err) {
    const size_t count = pz_gas_size(gas);
    pz_printer *printer = malloc(sizeof *printer + count * sizeof(identity));
    *out = printer;
    if (!printer)
        return pz_out_of_memory(err);
    printer->layout = layout;
    printer->count = count;
    for (size_t i = 0; i < count; i++) {
        const pz_species *species = pz_gas_species(gas, i);
        identify(&printer->species[i], species->mass, species->pdg, species->charge);
    }
    return PZ_OK;
}

/* A hadron whose mass was drawn differs from its species, and has its labels made in `spare`. */
static const identity *identity_of(const pz_printer *printer, const pz_hadron *h, identity *spare) {
    if (h->species < printer->count) {
        const identity *usual = &printer->species[h->species];
        if (usual->mass == h->mass && usual->pdg == h->pdg && usual->charge == h->charge)
            return usual;
    }
    identify(spare, h->mass, h->pdg, h->charge);
    return spare;
}

static void label_spins(const pz_event *event, size_t first, size_t count, pz_label *labels) {
    pz_spin_columns columns;
    const bool present = pz_spin_columns_of(event, &columns);
    double spins[4 * BLOCK];
    for (size_t i = 0; i < PZ_LENGTH(spins); i++)
        spins[i] = present && i < 4 * count ? columns.S[i % 4][first + i / 4] : 0.0;
    pz_label_reals(labels, spins, 4 * count, 0);
}

static char *print_block(char *text, const pz_printer *printer, const pz_event *event,
                         size_t first) {
    const pz_hadron *hadrons = event->hadrons + first;
    const size_t count = event->count - first < BLOCK ? event->count - first : BLOCK;
    double positions[4 * BLOCK], momenta[4 * BLOCK];
    for (size_t i = 0; i < BLOCK; i++) {
        const pz_hadron *h = &hadrons[i < count ? i : 0];
        memcpy(&positions[4 * i], (double[]){h->t, h->x, h->y, h->z}, 4 * sizeof(double));
        memcpy(&momenta[4 * i], (double[]){h->E, h->px, h->py, h->pz}, 4 * sizeof(double));
    }
    _Alignas(sizeof(pz_label)) pz_label position_labels[4 * BLOCK], momentum_labels[4 * BLOCK];
    pz_label_reals(position_labels, positions, 4 * count, printer->layout->length_shift);
    pz_label_reals(momentum_labels, momenta, 4 * count, 0);
    _Alignas(sizeof(pz_label)) pz_label spin_labels[4 * BLOCK];
    if (printer->layout->has_spin)
        label_spins(event, first, count, spin_labels);

    for (size_t i = 0; i < count; i++) {
        identity spare;
        const identity *kind = identity_of(printer, &hadrons[i], &spare);
        const pz_hadron_text hadron = {.event = event,
                                       .hadron = &hadrons[i],
                                       .index = first + i,
                                       .position = &position_labels[4 * i],
                                       .momentum = &momentum_labels[4 * i],
                                       .spin = &spin_labels[4 * i],
                                       .mass = &kind->mass_label,
                                       .pdg = &kind->pdg_label,
                                       .charge = &kind->charge_label};
        text = printer->layout->print_hadron(text, &hadron);
    }
    return text;
}

static char *print_event(char *text, const pz_printer *printer, const pz_event *event) {
    const pz_text_layout *layout = printer->layout;
    text = layout->print_opening(text, event);
    for (size_t first = 0; first < event->count; first += BLOCK)
        text = print_block(text, printer, event, first);
    return layout->print_closing ? layout->print_closing(text, event) : text;
}

pz_status pz_printer_print(const pz_printer *printer, const pz_event *event, pz_bytes *bytes,
                           pz_error *err) {
    PZ_TRY(pz_bytes_reserve(bytes, PZ_EVENT_SIZE + event->count * PZ_HADRON_SIZE, err));
    char *start = bytes->data + bytes->size;
    const char *end = print_event(start, printer, event);
    bytes->size += (size_t)(end - start);
    return PZ_OK;
}
