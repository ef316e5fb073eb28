/* HepMC3's Asciiv3. Only a vertex has a position there, so each hadron leaves one of its own.
 * Readers refuse a vertex that nothing enters, so a blank particle stands for the fluid. */
#include "module/output/text.h"

/* All of its line but "P id". Code 90 and status 11 are among those left to generators. */
#define FLUID " 0 90 0 0 0 0 0 11\n"
#define UNITS_AND_WEIGHT "\nU GEV MM\nW 1\n"

static char *print_opening(char *text, const pz_event *event) {
    text = pz_print_unsigned(pz_print_text(text, "E "), event->number);
    if (event->count == 0) /* pyhepmc takes an event without particles for the end of the file */
        return pz_print_text(text, " 0 1" UNITS_AND_WEIGHT "P 1" FLUID);
    text = pz_print_unsigned(pz_print_text(text, " "), event->count);     /* vertices */
    text = pz_print_unsigned(pz_print_text(text, " "), 2 * event->count); /* particles */
    return pz_print_text(text, UNITS_AND_WEIGHT);
}

/* A vector of t, x, y, z in the order x, y, z, t. */
static char *print_vector(char *text, const pz_label *vector) {
    return pz_print_label(pz_print_labels(text, vector + 1, 3), vector);
}

static char *print_hadron(char *text, const pz_hadron_text *h) {
    const size_t vertex = h->index + 1, fluid = 2 * vertex - 1;
    text = pz_print_unsigned(pz_print_text(text, "P "), fluid);
    text = pz_print_unsigned(pz_print_text(text, FLUID "V -"), vertex);
    text = pz_print_unsigned(pz_print_text(text, " 0 ["), fluid);
    text = print_vector(pz_print_text(text, "] @"), h->position);
    text = pz_print_unsigned(pz_print_text(text, "\nP "), fluid + 1);
    text = pz_print_unsigned(pz_print_text(text, " -"), vertex);
    text = print_vector(pz_print_label(text, h->pdg), h->momentum);
    return pz_print_text(pz_print_label(text, h->mass), " 1\n"); /* a final particle's status */
}

static const pz_text_layout layout = {
    .header = "HepMC::Version 3.02.05\n"
              "HepMC::Asciiv3-START_EVENT_LISTING\n"
              "W Default\n"
              "T particlize\\|" PZ_VERSION "\\|",
    .print_opening = print_opening,
    .print_hadron = print_hadron,
    .length_shift = -12, /* mm */
    .footer = "HepMC::Asciiv3-END_EVENT_LISTING\n\n",
};

const pz_format pz_format_hepmc3 = {
    .name = "hepmc3",
    .extensions = {".hepmc", ".hepmc3"},
    .max_event_number = INT32_MAX,
    PZ_TEXT_FORMAT(layout),
};
