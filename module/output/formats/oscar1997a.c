/* OSCAR1997A, in the fixed Fortran columns that the osc2u of iEBE reads. */
#include "module/output/formats/urqmd.h"
#include "module/output/text.h"

enum { INTEGER_WIDTH = 10, REAL_WIDTH = 24, GAP = 2 };

/* A label at the right of a column. Its own blank does not count towards the width. */
static char *print_column(char *text, const pz_label *label, int width) {
    memset(text, ' ', GAP + REAL_WIDTH);
    return pz_print_label(text + GAP + width - label->length, label);
}

static char *print_count(char *text, uint64_t number) {
    char digits[PZ_NUMBER_SIZE];
    const ptrdiff_t length = pz_print_unsigned(digits, number) - digits;
    memset(text, ' ', INTEGER_WIDTH);
    memcpy(text + INTEGER_WIDTH - length, digits, INTEGER_WIDTH);
    return text + INTEGER_WIDTH;
}

static char *print_vector(char *text, const pz_label *vector) {
    for (int i = 1; i <= 4; i++) /* time last */
        text = print_column(text, &vector[i % 4], REAL_WIDTH);
    return text;
}

static char *print_opening(char *text, const pz_event *event) {
    text = pz_print_text(print_count(text, event->number), "  ");
    text = print_count(text, event->count);
    return pz_print_text(text, "     0.000     0.000\n"); /* impact parameter and angle */
}

static char *print_hadron(char *text, const pz_hadron_text *h) {
    text = print_column(print_count(text, h->index + 1), h->pdg, INTEGER_WIDTH);
    text = print_column(print_vector(text, h->momentum), h->mass, REAL_WIDTH);
    return pz_print_text(print_vector(text, h->position), "\n");
}

static pz_status check(const pz_settings *settings, const pz_gas *gas, pz_error *err) {
    return pz_urqmd_check(PZ_URQMD_IEBE, settings, gas, err);
}

static const pz_text_layout layout = {
    /* The third line must name a collision, which a surface does not know. osc2u stops reading it
     * after the number of test particles, so the summary can follow. */
    .header = "OSC1997A\n"
              "final_id_p_x\n"
              "particlz  1         (197,    79)+(197,    79)  eqsp  1.0000E+02         1  ",
    .print_opening = print_opening,
    .print_hadron = print_hadron,
};

const pz_format pz_format_oscar1997a = {
    .name = "oscar1997a",
    .extensions = {".oscar1997a", ".osc1997a"},
    .check = check,
    .omits_empty_events = true,
    .max_event_number = INT32_MAX,
    .cascade_capacity = PZ_URQMD_CAPACITY,
    PZ_TEXT_FORMAT(layout),
};
