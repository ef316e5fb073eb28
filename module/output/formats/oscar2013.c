/* OSCAR2013 particle lists, as SMASH and SPARKX read them. SPARKX wants three header lines, single
 * blanks, and the impact parameter third from the end of the closing line. */
#include "module/output/text.h"

static char *print_opening(char *text, const pz_event *event) {
    text = pz_print_unsigned(pz_print_text(text, "# event "), event->number);
    text = pz_print_unsigned(pz_print_text(text, " out "), event->count);
    return pz_print_text(text, "\n");
}

static char *print_hadron(char *text, const pz_hadron_text *h) {
    /* The first label's blank lands on the newline before, which is then put back. */
    char *newline = text - 1;
    text = pz_print_label(pz_print_labels(newline, h->position, 4), h->mass);
    *newline = '\n';
    text = pz_print_label(pz_print_labels(text, h->momentum, 4), h->pdg);
    text = pz_print_unsigned(pz_print_text(text, " "), h->index);
    return pz_print_text(pz_print_label(text, h->charge), "\n");
}

static char *print_hadron_with_spin(char *text, const pz_hadron_text *h) {
    return pz_print_text(pz_print_labels(print_hadron(text, h) - 1, h->spin, 4), "\n");
}

static char *print_closing(char *text, const pz_event *event) {
    text = pz_print_unsigned(pz_print_text(text, "# event "), event->number);
    return pz_print_text(text, " end 0 impact 0.000 scattering_projectile_target yes\n");
}

#define COLUMNS "#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge"
#define UNITS "\n# Units: fm fm fm fm GeV GeV GeV GeV GeV none none e"

static const pz_text_layout with_spin = {
    .header = COLUMNS " spin0 spinx spiny spinz" UNITS " none none none none\n# ",
    .print_opening = print_opening,
    .print_hadron = print_hadron_with_spin,
    .print_closing = print_closing,
    .has_spin = true,
};

static const pz_text_layout layout = {
    .header = COLUMNS UNITS "\n# ",
    .with_spin = &with_spin,
    .print_opening = print_opening,
    .print_hadron = print_hadron,
    .print_closing = print_closing,
};

const pz_format pz_format_oscar2013 = {
    .name = "oscar2013",
    .extensions = {".oscar", ".oscar2013"},
    .keeps_spin = true,
    PZ_TEXT_FORMAT(layout),
};
