#include "module/analysis/selection_element.h"

#include "config/names.h"
#include "config/numbers.h"
#include "config/text/fields.h"
#include "core/base/base.h"
#include "module/hadrons/names.h"

#include <stdlib.h>
#include <string.h>

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-."

enum { LONGEST_NAME = 64, LARGEST_PT = 1000000, LARGEST_RAPIDITY = 100 };
/* The windows come first, in their own order. */
enum { NAME = PZ_WINDOWS, PARTICLES, NET, REFERENCE, ATTRIBUTES };

static const char *const attribute_names[ATTRIBUTES] = {"pt",        "y",   "eta",      "name",
                                                        "particles", "net", "reference"};
static const char *const net_names[] = {"none", "baryon", "strangeness", "charge"};

static char *trimmed(char *text) {
    size_t length;
    text += pz_trim(text, &length) - text;
    text[length] = '\0';
    return text;
}

static pz_status read_name(const char *text, pz_selection *selection, pz_error *err) {
    const size_t length = strlen(text);
    if (length > LONGEST_NAME || strspn(text, NAME_LETTERS) < length || text[0] == '.')
        return pz_fail(err, PZ_BAD_INPUT,
                       "a name has up to %d letters, digits and the signs _ + - . and does not "
                       "start with a point",
                       LONGEST_NAME);
    memcpy(selection->name, text, length + 1);
    return PZ_OK;
}

static int by_code(const void *a, const void *b) {
    const int32_t x = *(const int32_t *)a, y = *(const int32_t *)b;
    return (x > y) - (x < y);
}

static pz_status add_particle(const char *field, pz_selection *selection, pz_error *err) {
    int32_t code;
    if (!pz_parse_int32(field, &code))
        code = pz_species_code(field);
    if (code == 0)
        return pz_fail(err, PZ_BAD_INPUT,
                       "'%.80s' is neither a PDG code nor the name of a species, such as pi+ or "
                       "anti-Lambda; the words all and charged stand alone",
                       field);
    for (size_t i = 0; i < selection->code_count; i++)
        if (selection->codes[i] == code)
            return pz_fail(err, PZ_BAD_INPUT, "%d is listed twice", code);
    if (selection->code_count == PZ_MAX_SELECTED_CODES)
        return pz_fail(err, PZ_BAD_INPUT, "a selection may list at most %d species",
                       PZ_MAX_SELECTED_CODES);
    selection->codes[selection->code_count++] = code;
    return PZ_OK;
}

static pz_status read_particles(char *text, pz_selection *selection, pz_error *err) {
    selection->particles = pz_same_name(text, "all")       ? PZ_ALL_PARTICLES
                           : pz_same_name(text, "charged") ? PZ_CHARGED_HADRONS
                                                           : PZ_LISTED_PARTICLES;
    if (selection->particles != PZ_LISTED_PARTICLES)
        return PZ_OK;
    for (const char *field; (field = strsep(&text, ",; \t\r\n"));)
        if (field[0])
            PZ_TRY(add_particle(field, selection, err));
    qsort(selection->codes, selection->code_count, sizeof(int32_t), by_code);
    return selection->code_count > 0 ? PZ_OK : pz_fail(err, PZ_BAD_INPUT, "it lists no species");
}

static pz_status read_bins(char *text, int window, pz_selection_element *element, pz_error *err) {
    uint64_t bins;
    if (!pz_read_whole(trimmed(text), &bins) || bins < 1 || bins > PZ_MAX_SELECTIONS)
        return pz_fail(err, PZ_BAD_INPUT, "the number of bins must be from 1 to %d",
                       PZ_MAX_SELECTIONS);
    if (element->bins > 0)
        return pz_fail(err, PZ_BAD_INPUT, "only one window may have bins, and %s has them already",
                       attribute_names[element->binned_window]);
    element->bins = bins;
    element->binned_window = window;
    return PZ_OK;
}

static pz_status read_window(char *text, int which, pz_selection_element *element, pz_error *err) {
    pz_window *window = &element->selection.windows[which];
    char *low = strsep(&text, ":"), *high = strsep(&text, ":");
    if (!high || (text && strchr(text, ':')))
        return pz_fail(err, PZ_BAD_INPUT, "a window is written low:high, or low:high:count");
    const double least = which == PZ_WINDOW_PT ? 0 : -LARGEST_RAPIDITY;
    const double most = which == PZ_WINDOW_PT ? LARGEST_PT : LARGEST_RAPIDITY;
    PZ_TRY(pz_read_real(trimmed(low), least, most, &window->low, err));
    PZ_TRY(pz_read_real(trimmed(high), least, most, &window->high, err));
    if (window->low >= window->high)
        return pz_fail(err, PZ_BAD_INPUT, "the low end must be below the high end");
    window->given = true;
    return text ? read_bins(text, which, element, err) : PZ_OK;
}

static pz_status read_net(const char *text, pz_selection *selection, pz_error *err) {
    for (size_t i = 0; i < PZ_LENGTH(net_names); i++)
        if (pz_same_name(text, net_names[i])) {
            selection->net = (pz_net_choice)i;
            return PZ_OK;
        }
    return pz_fail(err, PZ_BAD_INPUT, "it must be baryon, strangeness or charge");
}

static pz_status read_value(int which, char *text, pz_selection_element *element, pz_error *err) {
    if (!text[0])
        return pz_fail(err, PZ_BAD_INPUT, "the value is missing");
    switch (which) {
    case NAME:
        return read_name(text, &element->selection, err);
    case PARTICLES:
        return read_particles(text, &element->selection, err);
    case NET:
        return read_net(text, &element->selection, err);
    case REFERENCE:
        return PZ_OK;
    default:
        return read_window(text, which, element, err);
    }
}

static pz_status read_attribute(int which, const pz_node *node, pz_selection_element *element,
                                pz_error *err) {
    char *text = strdup(node->text);
    if (!text)
        return pz_out_of_memory(err);
    const pz_status status = read_value(which, text, element, err);
    free(text);
    if (status != PZ_OK)
        pz_error_prefix(err, "%s=\"%.80s\"", node->tag, node->text);
    return status;
}

static pz_status sort_attribute(const pz_node *node, const pz_node *found[ATTRIBUTES],
                                pz_error *err) {
    pz_guess guess = {.typed = node->tag};
    for (int i = 0; i < ATTRIBUTES; i++) {
        pz_guess_offer(&guess, attribute_names[i]);
        if (!pz_same_name(node->tag, attribute_names[i]))
            continue;
        if (found[i] || node->first)
            return pz_fail(err, PZ_BAD_INPUT, "%s must be given once, as a plain value", node->tag);
        found[i] = node;
        return PZ_OK;
    }
    return pz_fail(err, PZ_BAD_INPUT,
                   "unknown attribute '%.80s' (a selection takes name, particles, pt, y, eta, net "
                   "and reference)%s",
                   node->tag, pz_guess_phrase(&guess, "'", "'"));
}

pz_status pz_read_selection(const pz_node *node, pz_selection_element *out, pz_error *err) {
    *out = (pz_selection_element){0};
    if (!pz_same_name(node->tag, "selection"))
        return pz_fail(err, PZ_BAD_INPUT, "<analysis> holds only <selection>, not '%.80s'",
                       node->tag);
    if (node->text[0])
        return pz_fail(err, PZ_BAD_INPUT, "<selection> holds the text '%.80s'", node->text);
    const pz_node *found[ATTRIBUTES] = {0};
    for (const pz_node *attribute = node->first; attribute; attribute = attribute->next)
        PZ_TRY(sort_attribute(attribute, found, err));
    for (int i = 0; i < ATTRIBUTES; i++)
        if (found[i])
            PZ_TRY(read_attribute(i, found[i], out, err));
        else if (i == NAME || i == PARTICLES)
            return pz_fail(err, PZ_BAD_INPUT, "the selection needs the attribute '%s'",
                           attribute_names[i]);
    out->reference = found[REFERENCE] ? found[REFERENCE]->text : NULL;
    return PZ_OK;
}

pz_status pz_print_selection(const pz_selection_element *element, pz_bytes *text, pz_error *err) {
    const pz_selection *s = &element->selection;
    PZ_TRY(pz_bytes_print(text, err, "  <selection name=\"%s\" particles=\"%s", s->name,
                          s->particles == PZ_ALL_PARTICLES     ? "all"
                          : s->particles == PZ_CHARGED_HADRONS ? "charged"
                                                               : ""));
    for (size_t i = 0; i < s->code_count; i++)
        PZ_TRY(pz_bytes_print(text, err, "%s%d", i > 0 ? "," : "", s->codes[i]));
    for (int w = 0; w < PZ_WINDOWS; w++) {
        if (s->windows[w].given)
            PZ_TRY(pz_bytes_print(text, err, "\" %s=\"%s:%s", attribute_names[w],
                                  pz_numeral_of(s->windows[w].low).text,
                                  pz_numeral_of(s->windows[w].high).text));
        if (element->bins > 0 && element->binned_window == w)
            PZ_TRY(pz_bytes_print(text, err, ":%zu", element->bins));
    }
    if (s->net != PZ_NET_NONE)
        PZ_TRY(pz_bytes_print(text, err, "\" net=\"%s", net_names[s->net]));
    if (element->reference)
        PZ_TRY(pz_bytes_print(text, err, "\" reference=\"%s", element->reference));
    return pz_bytes_print(text, err, "\"/>\n");
}
