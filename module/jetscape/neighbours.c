/* What the modules before and after ours need. Left alone, each case here ends in a run without
 * hadrons, or with wrong ones, and no message. */
#include "module/jetscape/setup.h"

#include "module/io/paths.h"

#include <string.h>

static pz_status suit_memory(const pz_chain *chain, pz_error *err) {
    const pz_node *hydro = chain->hydro;
    if (chain->particlization != chain->block)
        return pz_chain_fail(chain, chain->block, err,
                             "JETSCAPE connects the surface to the first particlization module "
                             "only, which is <%s>",
                             chain->particlization->tag);
    if (strstr(hydro->tag, "CustomModule"))
        return PZ_OK;
    if (!pz_module_is(hydro, "MUSIC"))
        return pz_chain_fail(chain, hydro, err, "keeps no surface in memory; set <%s> to %sa file",
                             PZ_SOURCE_TAG, pz_module_is(hydro, "CLVisc") ? "history or " : "");
    const char *in_memory = "Hydro/MUSIC/surface_in_memory";
    if (pz_chain_find(chain, in_memory) && pz_chain_number(chain, in_memory) != 1)
        return pz_chain_fail(chain, pz_chain_find(chain, in_memory), err,
                             "MUSIC will write its surface to a file; set this to 1, or <%s> to "
                             "surface.dat",
                             PZ_SOURCE_TAG);
    return PZ_OK;
}

/* GetHydroFreezeOutTemperature() is never initialised, so the XML has to tell. */
static pz_status suit_history(pz_setup *setup, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    const bool music = pz_module_is(chain->hydro, "MUSIC");
    const char *kept = "Hydro/MUSIC/output_evolution_to_memory";
    if (music && pz_chain_find(chain, kept) && pz_chain_number(chain, kept) != 1)
        return pz_chain_fail(chain, pz_chain_find(chain, kept), err,
                             "must be 1, for a surface from the history");
    setup->temperature = setup->settings->temperature;
    if (setup->temperature == 0.0 && music)
        setup->temperature = pz_chain_number(chain, "Hydro/MUSIC/freezeout_temperature");
    if (!(setup->temperature > 0.0))
        return pz_chain_fail(chain, chain->block, err,
                             "needs the <temperature> of the surface to find in the history");
    return PZ_OK;
}

/* MUSIC's surface.dat would then be what some earlier run has left. */
static pz_status suit_file(const pz_setup *setup, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    const char *in_memory = "Hydro/MUSIC/surface_in_memory";
    if (pz_module_is(chain->hydro, "MUSIC") && pz_chain_number(chain, in_memory) == 1)
        return pz_chain_fail(chain, pz_chain_find(chain, in_memory), err,
                             "must be 0, or MUSIC writes no file, and %s is not this run's surface",
                             setup->path);
    return PZ_OK;
}

bool pz_setup_file_changes(const pz_setup *setup) {
    return setup->source == PZ_FROM_FILE && setup->chain.second_hydro;
}

pz_status pz_setup_suit_hydro(pz_setup *setup, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    if (setup->source == PZ_FROM_FILE)
        return suit_file(setup, err);
    if (chain->second_hydro)
        pz_notify(
            &setup->settings->listener, PZ_WARNING,
            "JETSCAPE connects only the first of the two hydros, so the second does not reach "
            "the hadrons; for its surface, set <%s> to the file that it writes",
            PZ_SOURCE_TAG);
    /* A driver of the user's may add the hydro module itself. */
    if (!strstr(pz_chain_text(chain, "enableAutomaticTaskListDetermination"), "false")) {
        if (!chain->hydro)
            return pz_chain_fail(chain, chain->block, err,
                                 "there is no module in <Hydro>; add one, or set <%s> to a file",
                                 PZ_SOURCE_TAG);
        if (setup->source == PZ_FROM_MEMORY)
            return suit_memory(chain, err);
    }
    return setup->source == PZ_FROM_HISTORY ? suit_history(setup, err) : PZ_OK;
}

/* Makes the setting name the file that SMASH reads, unless it names another. */
static pz_status adopt_file(pz_setup *setup, const char *name, const char *tag, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    pz_settings *settings = setup->settings;
    const pz_node *node = pz_node_below(chain->afterburner, tag);
    if (!node)
        node = pz_node_below(pz_node_below(chain->main.root, "Afterburner/SMASH"), tag);
    if (!node)
        return pz_chain_fail(chain, chain->afterburner, err, "needs a <%s>", tag);
    const pz_row *row = pz_row_named(name);
    char *theirs = node->text;
    const pz_paths files = {.paths = &theirs, .count = 1};
    if (!pz_config_is(settings, name, row->fallback) &&
        !pz_paths_contain(&files, pz_settings_get(settings, name)))
        return pz_chain_fail(chain, chain->block, err,
                             "%s = %s, but SMASH reads %s, and would drop hadrons or change their "
                             "masses; leave <%s> out",
                             name, pz_settings_get(settings, name), theirs, name);
    return pz_document_locate(pz_chain_document(chain, node), node,
                              pz_config_set(settings, row, theirs, NULL, err), err);
}

static pz_status suit_smash(pz_setup *setup, pz_error *err) {
    if (setup->settings->spread_xy == 0.0)
        return pz_chain_fail(&setup->chain, setup->chain.block, err,
                             "spread_xy must be positive: SMASH hangs on hadrons at one point");
    PZ_TRY(adopt_file(setup, "hadrons", "SMASH_particles_file", err));
    return adopt_file(setup, "decay_modes", "SMASH_decaymodes_file", err);
}

static pz_status suit_samples(const pz_setup *setup, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    const pz_settings *settings = setup->settings;
    const bool varies = pz_config_count(settings, "min_hadrons") > 0;
    const double samples = pz_config_count(settings, "events");
    if (chain->afterburner && (varies || samples > 1) &&
        pz_chain_number(chain, "Afterburner/include_fragmentation_hadrons") != 0)
        return pz_chain_fail(chain, chain->block, err,
                             "the afterburner takes fragmentation hadrons with one sample only; "
                             "leave out <events> and <min_hadrons>");
    const double divisor =
        pz_chain_number(chain, "SoftParticlization/iSS/number_of_repeated_sampling");
    if (strstr(pz_chain_text(chain, "JetScapeWriterQnVectorAscii"), "on") &&
        (varies || samples != divisor))
        return pz_chain_fail(chain, chain->block, err,
                             "the writer of Qn vectors divides by iSS's "
                             "<number_of_repeated_sampling>, which is %g; make that equal <events> "
                             "in the main XML, and leave out <min_hadrons>",
                             divisor);
    return PZ_OK;
}

/* Space-time histograms look a hadron's cell up in the first surface. */
static pz_status suit_histograms(const pz_setup *setup, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    const pz_settings *settings = setup->settings;
    const bool reused = pz_chain_reuses_hydro(chain) && !pz_setup_file_changes(setup);
    const double per_surface = reused ? pz_chain_number(chain, "nReuseHydro") : 1;
    if (!pz_config_is(settings, "histograms", "") && settings->observables != PZ_OBSERVE_MOMENTUM &&
        chain->hydro && pz_chain_number(chain, "nEvents") > per_surface)
        return pz_chain_fail(chain, chain->block, err,
                             "space-time histograms take one surface, and this run has several; "
                             "set observables = momentum");
    return PZ_OK;
}

pz_status pz_setup_suit_consumers(pz_setup *setup, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    if (chain->afterburner && chain->particlization != chain->block)
        return pz_chain_fail(chain, chain->block, err,
                             "the afterburner takes the hadrons of the first particlization "
                             "module only, which is <%s>",
                             chain->particlization->tag);
    if (chain->rival)
        pz_notify(&setup->settings->listener, PZ_WARNING,
                  "<%s> is a second particlization module, and writers get the hadrons of both",
                  chain->rival->tag);
    PZ_TRY(suit_samples(setup, err));
    PZ_TRY(suit_histograms(setup, err));
    return pz_module_is(chain->afterburner, "SMASH") ? suit_smash(setup, err) : PZ_OK;
}
