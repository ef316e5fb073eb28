/* What the osc2u of Duke's urqmd-afterburner reads. It allows no header, and finds a mass from the
 * four-momentum. */
#include "module/output/formats/urqmd.h"
#include "module/output/text.h"

static char *print_opening(char *text, const pz_event *event) {
    return pz_print_text(pz_print_unsigned(pz_print_text(text, "# "), event->count), "\n");
}

static char *print_hadron(char *text, const pz_hadron_text *h) {
    text = pz_print_integer(text, h->hadron->pdg);
    text = pz_print_labels(pz_print_labels(text, h->position, 4), h->momentum, 4);
    return pz_print_text(text, "\n");
}

static pz_status check(const pz_settings *settings, const pz_gas *gas, pz_error *err) {
    return pz_urqmd_check(PZ_URQMD_DUKE, settings, gas, err);
}

const pz_text_layout pz_urqmd_duke_layout = {
    .print_opening = print_opening,
    .print_hadron = print_hadron,
};

const pz_format pz_format_urqmd_duke = {
    .name = "urqmd-duke",
    .extensions = {".urqmd-duke"},
    .check = check,
    .omits_empty_events = true,
    .cascade_capacity = PZ_URQMD_CAPACITY,
    PZ_TEXT_FORMAT(pz_urqmd_duke_layout),
};
