#include "module/analysis/analysis_file.h"

#include "config/config.h"
#include "core/base/base.h"
#include "core/gas/gas.h"
#include "module/analysis/selection_element.h"
#include "module/hadrons/builtin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const unsigned char ALICE[] = {
#include "alice.inc"
};
static const unsigned char STAR[] = {
#include "star.inc"
};

typedef struct {
    const char *name;
    bool checks_codes;
    const pz_settings *settings; /* If there are none, the text says whether spins are summed. */
    const pz_gas *gas;           /* may be NULL */
    pz_analysis *analysis;
    pz_bytes text;
    size_t resolved; /* selections whose reference has been looked up */
} builder;

/* A mistyped code would give a silent zero. A cascade may make any nucleus. */
static bool is_known(const pz_gas *gas, int32_t code) {
    const pz_species *species;
    for (size_t i = 0; (species = pz_builtin_particle(i)); i++)
        if (species->pdg == code)
            return true;
    return llabs(code) > 1000000000 || (gas && pz_gas_find(gas, code)) ||
           (gas && gas->table && pz_particles_find(gas->table, code));
}

static pz_status check_element(const builder *b, const pz_selection *selection, pz_error *err) {
    for (size_t i = 0; b->checks_codes && i < selection->code_count; i++)
        if (!is_known(b->gas, selection->codes[i]))
            return pz_fail(err, PZ_BAD_INPUT, "the hadron table has no species with the code %d",
                           selection->codes[i]);
    const size_t length = strlen(selection->name);
    for (size_t i = 0; i < b->analysis->count; i++) {
        const char *other = b->analysis->selections[i].name;
        if (strcspn(other, "/") == length && strncmp(other, selection->name, length) == 0)
            return pz_fail(err, PZ_BAD_INPUT, "an earlier selection is named '%s' too",
                           selection->name);
    }
    return PZ_OK;
}

/* Neighbouring bins get the very same edge. */
static double edge_of(pz_window window, size_t index, size_t bins) {
    return index == bins ? window.high
                         : window.low + (window.high - window.low) * (double)index / (double)bins;
}

static size_t size_of(const pz_selection_element *element) {
    return element->bins > 0 ? element->bins : 1;
}

static pz_status add_element(builder *b, const pz_selection_element *element, pz_error *err) {
    pz_analysis *analysis = b->analysis;
    PZ_TRY(check_element(b, &element->selection, err));
    const size_t total = analysis->count + size_of(element);
    if (total > PZ_MAX_SELECTIONS)
        return pz_fail(err, PZ_BAD_INPUT, "an analysis may have at most %d selections and bins",
                       PZ_MAX_SELECTIONS);
    PZ_TRY(pz_grow(&analysis->selections, &analysis->capacity, total, sizeof(pz_selection), err));
    const pz_window whole = element->selection.windows[element->binned_window];
    for (size_t i = 0; i < size_of(element); i++) {
        pz_selection *selection = &analysis->selections[analysis->count++];
        *selection = element->selection;
        if (element->bins == 0)
            break;
        snprintf(selection->name, sizeof selection->name, "%.64s/%d", element->selection.name,
                 (int)i);
        selection->windows[element->binned_window] = (pz_window){
            true, edge_of(whole, i, element->bins), edge_of(whole, i + 1, element->bins)};
    }
    return PZ_OK;
}

static pz_status refuse_reference(const pz_analysis *analysis, const char *name, pz_error *err) {
    pz_guess guess = {.typed = name};
    for (size_t i = 0; i < analysis->count; i++)
        pz_guess_offer(&guess, analysis->selections[i].name);
    return pz_fail(err, PZ_BAD_INPUT, "reference=\"%.80s\": there is no such selection%s", name,
                   pz_guess_phrase(&guess, "'", "'"));
}

/* This is a second pass, since a reference may stand below the selections that use it. */
static pz_status resolve_element(builder *b, const pz_selection_element *element, pz_error *err) {
    pz_analysis *analysis = b->analysis;
    const char *name = element->reference;
    const size_t reference = name ? pz_analysis_find(analysis, name) : 0;
    if (reference == analysis->count)
        return refuse_reference(analysis, name, err);
    for (size_t i = 0; i < size_of(element); i++, b->resolved++) {
        analysis->selections[b->resolved].has_reference = name != NULL;
        analysis->selections[b->resolved].reference = reference;
    }
    return pz_print_selection(element, &b->text, err);
}

typedef pz_status element_fn(builder *b, const pz_selection_element *element, pz_error *err);

static pz_status each_element(builder *b, const pz_node *root, element_fn *take, pz_error *err) {
    for (const pz_node *node = root->first; node; node = node->next) {
        if (pz_same_name(node->tag, "polarization"))
            continue;
        pz_selection_element element;
        pz_error cause;
        if (pz_read_selection(node, &element, &cause) != PZ_OK ||
            take(b, &element, &cause) != PZ_OK)
            return pz_fail(err, cause.status == PZ_NO_MEMORY ? PZ_NO_MEMORY : PZ_BAD_INPUT,
                           "%s:%d: %s", b->name, node->line, cause.message);
    }
    return PZ_OK;
}

static bool sums_spins(const builder *b, const pz_node *root) {
    if (b->settings)
        return b->settings->polarization != PZ_POLARIZATION_OFF;
    for (const pz_node *node = root->first; node; node = node->next)
        if (pz_same_name(node->tag, "polarization"))
            return pz_same_name(node->text, "on");
    return false;
}

static pz_status build(builder *b, const pz_node *root, pz_error *err) {
    if (!pz_same_name(root->tag, "analysis"))
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:%d: the outermost tag must be <analysis>, not <%.80s>", b->name,
                       root->line, root->tag);
    b->analysis = calloc(1, sizeof *b->analysis);
    if (!b->analysis)
        return pz_out_of_memory(err);
    PZ_TRY(each_element(b, root, add_element, err));
    if (b->analysis->count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s:%d: the analysis has no <selection>", b->name,
                       root->line);
    const bool has_spin = sums_spins(b, root);
    for (size_t i = 0; i < b->analysis->count; i++)
        b->analysis->selections[i].has_spin = has_spin;
    PZ_TRY(pz_bytes_print(&b->text, err, "<analysis%s>\n", has_spin ? " polarization=\"on\"" : ""));
    PZ_TRY(each_element(b, root, resolve_element, err));
    return pz_bytes_print(&b->text, err, "</analysis>\n");
}

static pz_status parse(builder *b, const char *text, pz_analysis **out, pz_error *err) {
    pz_node *root;
    PZ_TRY(pz_xml_parse_with_attributes(b->name, text, &root, err));
    const pz_status status = build(b, root, err);
    pz_node_free(root);
    if (status != PZ_OK) {
        pz_analysis_free(b->analysis);
        pz_bytes_release(&b->text);
        return status;
    }
    b->analysis->text = b->text.data;
    *out = b->analysis;
    return PZ_OK;
}

pz_status pz_analysis_parse(const char *name, const char *text, pz_analysis **out, pz_error *err) {
    *out = NULL;
    return parse(&(builder){.name = name}, text, out, err);
}

pz_status pz_analysis_load(const pz_settings *settings, const pz_gas *gas, pz_analysis **out,
                           pz_error *err) {
    const char *name = pz_settings_get(settings, "analysis");
    const char *path = pz_config_file(settings, "analysis");
    *out = NULL;
    if (!path && name[0])
        return parse(&(builder){.name = name, .settings = settings},
                     (const char *)(strcmp(name, "star") == 0 ? STAR : ALICE), out, err);
    if (!path || access(path, F_OK) != 0)
        return pz_fail(err, PZ_BAD_INPUT, "the analysis '%s' is neither alice, star nor a file",
                       name);
    pz_bytes text = {0};
    pz_status status = pz_xml_read_text(path, &text, err);
    if (status == PZ_OK)
        status =
            parse(&(builder){.name = path, .checks_codes = true, .settings = settings, .gas = gas},
                  text.data, out, err);
    pz_bytes_release(&text);
    return status;
}
