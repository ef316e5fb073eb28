#include "module/jetscape/chain.h"

#include "config/table.h"
#include "config/text/fields.h"
#include "core/base/base.h"

#include <string.h>

const pz_node *pz_chain_find(const pz_chain *chain, const char *path) {
    const pz_node *node = pz_node_below(chain->user.root, path);
    return node ? node : pz_node_below(chain->main.root, path);
}

const char *pz_chain_text(const pz_chain *chain, const char *path) {
    const pz_node *node = pz_chain_find(chain, path);
    return node ? node->text : "";
}

double pz_chain_number(const pz_chain *chain, const char *path) {
    double value = 0.0;
    pz_parse_real(pz_chain_text(chain, path), &value);
    return value;
}

const pz_document *pz_chain_document(const pz_chain *chain, const pz_node *node) {
    while (node->parent)
        node = node->parent;
    return node == chain->main.root ? &chain->main : &chain->user;
}

bool pz_module_is(const pz_node *module, const char *tag) {
    return module && strcmp(module->tag, tag) == 0;
}

bool pz_chain_writes_hadrons(const pz_chain *chain) {
    static const char *const writers[] = {"JetScapeWriterAscii", "JetScapeWriterAsciiGZ",
                                          "JetScapeWriterHepMC", "JetScapeWriterRootHepMC",
                                          "JetScapeWriterFinalStateHadronsAscii"};
    for (size_t i = 0; i < PZ_LENGTH(writers); i++)
        if (strstr(pz_chain_text(chain, writers[i]), "on"))
            return true;
    return false;
}

bool pz_chain_reuses_hydro(const pz_chain *chain) {
    return strstr(pz_chain_text(chain, "setReuseHydro"), "true") &&
           pz_chain_number(chain, "nReuseHydro") > 1 && pz_chain_number(chain, "nEvents") > 1;
}

static bool is_custom(const pz_node *node) {
    return strstr(node->tag, "CustomModule") != NULL;
}

static bool is_hydro(const pz_node *node) {
    static const char *const tags[] = {"MUSIC", "CLVisc", "hydro_from_file", "Brick", "Gubser"};
    for (size_t i = 0; i < PZ_LENGTH(tags); i++)
        if (pz_module_is(node, tags[i]))
            return true;
    return is_custom(node);
}

static pz_status take_particlization(pz_chain *chain, const pz_node *node, pz_error *err) {
    if (pz_module_is(node, PZ_JETSCAPE_MODULE)) {
        if (chain->block)
            return pz_chain_fail(chain, node, err, "repeated; the first is on line %d",
                                 chain->block->line);
        if (chain->afterburner)
            return pz_chain_fail(chain, node, err,
                                 "<SoftParticlization> must come before <Afterburner>, which "
                                 "would get no hadrons");
        chain->block = node;
    } else if (pz_module_is(node, "iSS") || is_custom(node)) {
        chain->rival = node;
    } else {
        return PZ_OK;
    }
    if (!chain->particlization)
        chain->particlization = node;
    return PZ_OK;
}

static pz_status take_module(pz_chain *chain, const pz_node *node, pz_error *err) {
    const pz_node *stage = node->parent;
    if (pz_module_is(stage, "SoftParticlization"))
        return take_particlization(chain, node, err);
    if (pz_module_is(stage, "Hydro") && is_hydro(node) && chain->hydro) {
        chain->second_hydro = node;
    } else if (pz_module_is(stage, "Hydro") && is_hydro(node)) {
        if (chain->block)
            return pz_chain_fail(chain, chain->block, err,
                                 "<SoftParticlization> must come after <Hydro>, or JETSCAPE "
                                 "leaves its surface unconnected");
        chain->hydro = node;
    }
    if (pz_module_is(stage, "Afterburner") && !chain->afterburner &&
        (pz_module_is(node, "SMASH") || is_custom(node)))
        chain->afterburner = node;
    return PZ_OK;
}

static bool is_ours(const char *tag) {
    const pz_row *row = pz_row_named(tag);
    return (row && (row->commands & PZ_FOR_SAMPLE)) || pz_same_name(tag, PZ_SOURCE_TAG);
}

/* JETSCAPE takes any tag that its main XML has anywhere, and then ignores it. `twin` is the place
 * of `parent` in the main XML, if it has one. */
static pz_status refuse_strays(const pz_chain *chain, const pz_node *parent, const pz_node *twin,
                               pz_error *err) {
    for (const pz_node *node = parent->first; node; node = node->next) {
        const pz_node *known = pz_node_below(twin, node->tag);
        if (node != chain->block && pz_module_is(node, PZ_JETSCAPE_MODULE))
            return pz_chain_fail(chain, node, err, "belongs in <SoftParticlization>, not in <%s>",
                                 parent->tag);
        if (!known && is_ours(node->tag))
            return pz_chain_fail(chain, node, err, "belongs in <%s>, not in <%s>",
                                 PZ_JETSCAPE_MODULE, parent->tag);
        if (!strstr(node->tag, "Custom"))
            PZ_TRY(refuse_strays(chain, node, known, err));
    }
    return PZ_OK;
}

static pz_status refuse_absence(const pz_chain *chain, pz_error *err) {
    const pz_node *stage = pz_node_below(chain->user.root, "SoftParticlization");
    for (const pz_node *node = stage ? stage->first : NULL; node; node = node->next) {
        pz_guess guess = {.typed = node->tag};
        pz_guess_offer(&guess, PZ_JETSCAPE_MODULE);
        pz_guess_offer(&guess, "particlize");
        if (guess.nearest)
            return pz_chain_fail(chain, node, err, "JETSCAPE knows the module only as <%s>",
                                 PZ_JETSCAPE_MODULE);
    }
    PZ_TRY(refuse_strays(chain, chain->user.root, chain->main.root, err));
    return pz_chain_fail(chain, stage ? stage : chain->user.root, err,
                         "there is no <%s> in <SoftParticlization>", PZ_JETSCAPE_MODULE);
}

pz_status pz_chain_read(const char *user_path, const char *main_path, pz_chain *chain,
                        pz_error *err) {
    *chain = (pz_chain){0};
    PZ_TRY(pz_document_read(user_path, &chain->user, err));
    PZ_TRY(pz_document_read(main_path, &chain->main, err));
    for (const pz_node *stage = chain->user.root->first; stage; stage = stage->next)
        for (const pz_node *node = stage->first; node; node = node->next)
            PZ_TRY(take_module(chain, node, err));
    if (!chain->block)
        return refuse_absence(chain, err);
    return refuse_strays(chain, chain->user.root, chain->main.root, err);
}

void pz_chain_release(pz_chain *chain) {
    pz_document_release(&chain->user);
    pz_document_release(&chain->main);
}
