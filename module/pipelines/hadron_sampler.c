#include "module/pipelines/hadron_sampler.h"

#include "config/config.h"
#include "core/base/base.h"
#include "core/gas/gas.h"
#include "module/io/files.h"

typedef enum {
    EVENTS,
    SHEAR,
    BULK,
    ENERGY_DENSITY,
    PRESSURE_RATIO,
    SOUND,
    ROOT,
    SPIN,
    VORTICITY,
    NUMBERS
} number;

static const struct {
    const char *name;
    double fallback;
    pz_number_range range;
} numbers[NUMBERS] = {
    {"number_of_events", 0, {1, 1e15, true}},
    {"shear", 0, {0, 1, true}},
    {"bulk", 0, {0, 1, true}},
    {"ecrit", 0, {1e-6, 1e3, false}},
    {"ratio_pressure_energydensity", 0.15, {1e-6, 1, false}},
    {"cs2", 0.15, {0, 1, false}},
    {"create_root_output", 0, {0, 1, true}},
    {"sample_spin", 0, {0, 1, true}},
    {"create_vorticity_vector_output", 0, {0, 1, true}},
};

/* Before its version 3.2, the first two keys were `surface` and `spectra_dir`. */
static const char *const texts[] = {
    "surface_file",  "surface", "output_dir", "spectra_dir", "hydro_coordinate_system",
    "vorticity_file"};

typedef struct {
    double of[NUMBERS];
    const pz_pair *from[NUMBERS]; /* NULL if the key is absent */
} values;

/* smash-hadron-sampler stops at an unknown key too. */
static pz_status check_key(const pz_pair *pair, pz_error *err) {
    pz_guess guess = {.typed = pair->key};
    bool is_known = pz_is_own_key(pair->key);
    for (size_t k = 0; k < NUMBERS + PZ_LENGTH(texts); k++) {
        const char *name = k < NUMBERS ? numbers[k].name : texts[k - NUMBERS];
        is_known |= pz_same_name(pair->key, name);
        pz_guess_offer(&guess, name);
    }
    if (!is_known)
        return pz_fail(err, PZ_BAD_INPUT, "%s: unknown key '%.80s'%s", pair->place, pair->key,
                       pz_guess_phrase(&guess, "'", "'"));
    if (!pair->value[0])
        return pz_fail(err, PZ_BAD_INPUT, "%s: the key %.80s has no value", pair->place, pair->key);
    return PZ_OK;
}

static pz_status refuse_missing(const pz_sampler_request *request, const char *key, pz_error *err) {
    return pz_fail(err, PZ_BAD_INPUT, "%s: the key %s is missing", request->source, key);
}

static pz_status read_values(const pz_sampler_request *request, values *v, pz_error *err) {
    for (size_t i = 0; i < request->keys->count; i++)
        PZ_TRY(check_key(&request->keys->pairs[i], err));
    for (size_t k = 0; k < NUMBERS; k++) {
        v->from[k] = pz_pairs_find(request->keys, numbers[k].name);
        v->of[k] = numbers[k].fallback;
        if (v->from[k])
            PZ_TRY(pz_pair_number(v->from[k], &numbers[k].range, &v->of[k], err));
    }
    return v->from[EVENTS] ? PZ_OK : refuse_missing(request, numbers[EVENTS].name, err);
}

static pz_status find_path(const pz_sampler_request *request, const char *key, const char *old_key,
                           const char **path, pz_error *err) {
    const pz_pair *pair = pz_pairs_find(request->keys, key);
    if (!pair)
        pair = pz_pairs_find(request->keys, old_key);
    *path = pair ? pair->value : NULL;
    return pair ? PZ_OK : refuse_missing(request, key, err);
}

static pz_status choose_files(const pz_sampler_request *request, pz_choices *choices,
                              pz_error *err) {
    const pz_pair *frame = pz_pairs_find(request->keys, "hydro_coordinate_system");
    const bool is_cartesian = frame && pz_same_name(frame->value, "cartesian");
    if (frame && !is_cartesian && !pz_same_name(frame->value, "tau-eta"))
        return pz_pair_refuse(frame, "is unknown; choose tau-eta or cartesian", err);
    PZ_TRY(pz_choose(choices, "format", is_cartesian ? "vhlle-cartesian" : "vhlle", err));
    const char *folder;
    PZ_TRY(find_path(request, "output_dir", "spectra_dir", &folder, err));
    const pz_path output = pz_path_of("%s/particle_lists.oscar", folder);
    if (!output.text[0])
        return pz_fail(err, PZ_BAD_INPUT, "%s: output_dir is too long", request->source);
    return pz_choose(choices, "output", output.text, err);
}

/* The built-in table has neither the sigma meson nor charm. */
static pz_status choose_hadrons(const pz_sampler_request *request, pz_choices *choices,
                                pz_error *err) {
    if (!request->table && !pz_is_decided(choices, "hadrons")) {
        pz_notify(&choices->given->listener, PZ_WARNING,
                  "SMASH's particles.txt was not found, so the built-in table stands in, whose "
                  "masses and species differ from SMASH's; set SMASH_DIR, or put the file beside "
                  "the link");
        return pz_choose(choices, "hadrons", "builtin", err);
    }
    if (request->table)
        PZ_TRY(pz_choose(choices, "hadrons", request->table, err));
    if (!pz_is_decided(choices, "sigma"))
        PZ_TRY(pz_choose_number(choices, "exclude", PZ_SIGMA_MESON, err));
    return pz_choose(choices, "heavy_flavour", "off", err);
}

static pz_status check_outputs(const values *v, const pz_listener *listener, pz_error *err) {
    if (v->of[SPIN] != 0)
        return pz_pair_refuse(v->from[SPIN],
                              "is not supported; the key `polarization thermal` in its place gives "
                              "hadrons a spin, by our own formula",
                              err);
    if (v->of[ROOT] != 0)
        pz_pair_warn(v->from[ROOT], "is ignored: no ROOT file is written", listener);
    if (v->of[VORTICITY] != 0)
        pz_pair_warn(v->from[VORTICITY], "is ignored: vorticity_vector.dat is not written",
                     listener);
    return PZ_OK;
}

/* Its shear term is the 14-moment one, and its bulk term is that of Chapman-Enskog with
 * beta_Pi = 15 (1/3 - cs2)^2 (e + P). Both take e = ecrit and P from the configuration. */
static pz_status choose_deltaf(const pz_sampler_request *request, const values *v,
                               pz_choices *choices, pz_fixed_thermodynamics *fixed, pz_error *err) {
    const bool shear = v->of[SHEAR] != 0, bulk = v->of[BULK] != 0;
    PZ_TRY(pz_choose_switch(choices, "shear", shear, err));
    PZ_TRY(pz_choose_switch(choices, "bulk", bulk, err));
    if (pz_is_decided(choices, "deltaf"))
        return PZ_OK;
    if ((shear || bulk) && !v->from[ENERGY_DENSITY])
        return refuse_missing(request, numbers[ENERGY_DENSITY].name, err);
    const double softness = 1.0 / 3.0 - v->of[SOUND];
    if (bulk && softness < 0.01)
        return pz_pair_refuse(v->from[SOUND], "must be well below 1/3 for a bulk correction", err);
    if (shear || bulk) {
        fixed->e = v->of[ENERGY_DENSITY];
        fixed->P = v->of[PRESSURE_RATIO] * fixed->e;
        fixed->beta_Pi = bulk ? 15.0 * softness * softness * (fixed->e + fixed->P) : 0.0;
    }
    PZ_TRY(pz_choose(choices, "deltaf", "grad-ce", err));
    PZ_TRY(pz_choose(choices, "charges", "none", err));
    return pz_choose(choices, "mean_yields", "linear", err);
}

pz_status pz_hadron_sampler_translate(const pz_sampler_request *request, pz_choices *choices,
                                      pz_sampler_job *job, pz_error *err) {
    values v;
    *job = (pz_sampler_job){0};
    PZ_TRY(read_values(request, &v, err));
    PZ_TRY(check_outputs(&v, &choices->given->listener, err));
    PZ_TRY(find_path(request, "surface_file", "surface", &job->surface, err));
    PZ_TRY(pz_choose_own_keys(choices, request->keys, err));
    PZ_TRY(choose_files(request, choices, err));
    PZ_TRY(choose_hadrons(request, choices, err));
    PZ_TRY(choose_deltaf(request, &v, choices, &job->fixed, err));
    return pz_choose_number(choices, "events", v.of[EVENTS], err);
}

pz_status pz_hadron_sampler_plan(const pz_sampler_request *request, pz_sampler_job *job,
                                 pz_workflow *workflow, pz_settings *settings, pz_error *err) {
    pz_choices choices = {.given = settings};
    pz_status status = pz_hadron_sampler_translate(request, &choices, job, err);
    if (status == PZ_OK)
        status = pz_choices_apply(&choices, request->source, settings, err);
    pz_pairs_clear(&choices.chosen);
    PZ_TRY(status);
    PZ_TRY(pz_refuse_several_runs(settings, "smash-hadron-sampler's configuration", err));
    PZ_TRY(pz_make_folders_for(pz_settings_get(settings, "output"), err));
    const pz_stage_type reader = pz_sampler_surface_stage(&job->fixed);
    PZ_TRY(pz_workflow_learn(workflow, &reader, err));
    PZ_TRY(pz_workflow_add_stage(workflow, reader.stage.tag, err));
    PZ_TRY(pz_workflow_add_parameter(workflow, "path", job->surface, err));
    return pz_workflow_add_stage(workflow, "particlize", err);
}
