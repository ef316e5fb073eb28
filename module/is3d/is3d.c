#include "module/is3d/is3d.h"

#include "config/numbers.h"
#include "core/base/base.h"
#include "module/pipelines/choices.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool pz_is3d_is_named(const char *path) {
    const char *extension = strrchr(pz_base_name(path), '.');
    return extension && strcasecmp(extension, ".dat") == 0;
}

static const char *on_if(bool condition) {
    return condition ? "on" : "off";
}

/* `mode` gives only the family, since both programs ship a surface of another variant than their
 * parameters name. Forks give the higher modes different meanings, so there the file decides. */
static pz_status choose_format(const pz_is3d *is3d, pz_choices *choices, pz_error *err) {
    static const char *const formats[] = {"gpu-vh", "gpu-vh", NULL,    NULL,
                                          "music",  "gpu-vh", "music", "is3d-mode7"};
    const size_t mode = (size_t)is3d->parameters.of[PZ_IS3D_MODE];
    if (mode < PZ_LENGTH(formats))
        return pz_choose(choices, "format", formats[mode], err);
    if (!pz_is_decided(choices, "format"))
        pz_notify(&choices->given->listener, PZ_WARNING,
                  "%s: mode = %zu belongs to a fork of iS3D, so the surface's format is detected "
                  "from its content; check it, or name it with --format",
                  is3d->path, mode);
    return PZ_OK;
}

/* iS3D2 matches the surface's own energy density and pressures, however small they are. A
 * flag may have chosen another model. */
static pz_status choose_anisotropy(const pz_is3d *is3d, pz_choices *choices, pz_error *err) {
    if (pz_config_given(choices->given, "deltaf") &&
        !pz_config_is(choices->given, "deltaf", "ptma"))
        return PZ_OK;
    const double *of = is3d->parameters.of;
    if (of[PZ_IS3D_BULK] == 0 || of[PZ_IS3D_SHEAR] == 0)
        pz_notify(&choices->given->listener, PZ_WARNING,
                  "%s: with df_mode = 5, iS3D2 matches both pressures even if include_bulk_deltaf "
                  "or include_shear_deltaf is 0, but here they remove all of Pi or pi; --bulk on "
                  "and --shear on keep them",
                  is3d->path);
    PZ_TRY(pz_choose(choices, "rematch", "all", err));
    return pz_choose(choices, "pressure_min", "0.01", err);
}

static pz_status choose_model(const pz_is3d *is3d, pz_choices *choices, pz_error *err) {
    static const char *const tables[] = {"PDG/pdg-urqmd_v3.3+.dat", "PDG/pdg_smash.dat",
                                         "PDG/pdg_box.dat"};
    static const char *const models[] = {"grad", "chapman-enskog", "ptm", "ptb", "ptma"};
    const double *of = is3d->parameters.of;
    const pz_path hadrons = pz_path_beside(is3d->path, tables[(int)of[PZ_IS3D_HRG_EOS] - 1]);
    const pz_path species = pz_path_beside(is3d->path, "PDG/chosen_particles.dat");
    const char *const values[][2] = {
        {"boost_invariant", on_if(of[PZ_IS3D_DIMENSION] == 2)},
        {"hadrons", hadrons.text},
        {"species", species.text},
        {"deltaf", models[(int)of[PZ_IS3D_DF_MODE] - 1]},
        {"baryon", on_if(of[PZ_IS3D_BARYON] != 0)},
        {"bulk", on_if(of[PZ_IS3D_BULK] != 0)},
        {"shear", on_if(of[PZ_IS3D_SHEAR] != 0)},
        {"diffusion", on_if(of[PZ_IS3D_BARYON] != 0 && of[PZ_IS3D_DIFFUSION] != 0)}};
    for (size_t i = 0; i < PZ_LENGTH(values); i++)
        PZ_TRY(pz_choose(choices, values[i][0], values[i][1], err));
    return of[PZ_IS3D_DF_MODE] == 5 ? choose_anisotropy(is3d, choices, err) : PZ_OK;
}

static pz_status choose_sampling(const double *of, pz_choices *choices, pz_error *err) {
    PZ_TRY(pz_choose(choices, "y_max", pz_numeral_of(of[PZ_IS3D_Y_CUT]).text, err));
    if (of[PZ_IS3D_SEED] >= 0)
        PZ_TRY(pz_choose(choices, "seed", pz_numeral_of(of[PZ_IS3D_SEED]).text, err));
    if (of[PZ_IS3D_OVERSAMPLE] == 0 || pz_is_decided(choices, "events"))
        return PZ_OK;
    PZ_TRY(
        pz_choose(choices, "min_hadrons", pz_numeral_of(ceil(of[PZ_IS3D_MIN_HADRONS])).text, err));
    return pz_choose(choices, "max_events", pz_numeral_of(of[PZ_IS3D_MAX_SAMPLES]).text, err);
}

static pz_status choose_integration(const double *of, pz_choices *choices, pz_error *err) {
    PZ_TRY(pz_choose(choices, "regulate", on_if(of[PZ_IS3D_REGULATE] != 0), err));
    return pz_choose(choices, "outflow", on_if(of[PZ_IS3D_OUTFLOW] != 0), err);
}

/* Operations 0 and 1 sample nothing, take their points from the folder, and write only there. */
static bool applies(const pz_row *row, int operation) {
    static const char *const replaced[] = {"output", "pt", "y", "y_max", "observables"};
    if (operation == PZ_IS3D_SAMPLE)
        return row->commands & PZ_FOR_SAMPLE;
    for (size_t i = 0; i < PZ_LENGTH(replaced); i++)
        if (row == pz_row_named(replaced[i]))
            return false;
    return row->commands & PZ_FOR_SPECTRA;
}

static pz_status refuse_unused_flags(const pz_is3d *is3d, const pz_settings *settings,
                                     pz_error *err) {
    const int operation = (int)is3d->parameters.of[PZ_IS3D_OPERATION];
    const char *work = operation == PZ_IS3D_SAMPLE
                           ? "samples hadrons"
                           : "integrates on the folder's own grids, and writes only to results/; "
                             "see `particlize spectra` and `particlize sample`";
    for (size_t i = 0; i < pz_row_count(); i++) {
        const pz_row *row = pz_row_at(i);
        if (pz_config_given(settings, row->name) && !applies(row, operation))
            return pz_fail(err, PZ_BAD_SETTING,
                           "the setting %s does not apply to %s: operation = %d %s", row->name,
                           is3d->path, operation, work);
    }
    return PZ_OK;
}

/* Results that a script may look for in vain. */
static void tell_omissions(const pz_is3d *is3d, const pz_listener *listener) {
    const double *of = is3d->parameters.of;
    if (of[PZ_IS3D_OPERATION] == PZ_IS3D_SPACETIME && !is3d->parameters.second)
        pz_notify(
            listener, PZ_NOTE,
            "iS3D's profile in eta, dN_dydeta, is not written; dN/dy from `particlize spectra "
            "--boost-invariant off` is that of a boost-invariant surface, with y for -eta");
    if (of[PZ_IS3D_TEST] != 0)
        pz_notify(listener, PZ_NOTE,
                  "%s: test_sampler = 1 writes histograms in place of particle lists", is3d->path);
    if (of[PZ_IS3D_MODE] == 5 && is3d->parameters.second)
        pz_notify(listener, PZ_WARNING,
                  "%s: mode = 5 asks iS3D2 for spin polarization, which its columns of vorticity "
                  "cannot give; the setting polarization takes the gradients of MUSIC, vHLLE or "
                  "the native format",
                  is3d->path);
}

static pz_status settle(const pz_is3d *is3d, pz_choices *choices, pz_settings *settings,
                        pz_error *err) {
    const double *of = is3d->parameters.of;
    const bool samples = of[PZ_IS3D_OPERATION] == PZ_IS3D_SAMPLE;
    PZ_TRY(choose_format(is3d, choices, err));
    PZ_TRY(choose_model(is3d, choices, err));
    PZ_TRY((samples ? choose_sampling : choose_integration)(of, choices, err));
    return pz_choices_apply(choices, is3d->path, settings, err);
}

static pz_status add_own_stage(pz_is3d *is3d, pz_workflow *workflow, pz_stage_type type,
                               pz_error *err) {
    type.stage.context = is3d;
    PZ_TRY(pz_workflow_learn(workflow, &type, err));
    return pz_workflow_add_stage(workflow, type.stage.tag, err);
}

pz_status pz_is3d_plan(pz_is3d *is3d, const pz_pairs *keys, pz_workflow *workflow,
                       pz_settings *settings, pz_error *err) {
    static const pz_stage_type *const stages[] = {&pz_is3d_spacetime, &pz_is3d_spectra,
                                                  &pz_is3d_particles};
    PZ_TRY(pz_refuse_several_runs(settings, "an iS3D folder", err));
    PZ_TRY(pz_is3d_parameters_read(is3d->path, keys, &settings->listener, &is3d->parameters, err));
    const double *of = is3d->parameters.of;
    const int operation = (int)of[PZ_IS3D_OPERATION];
    PZ_TRY(refuse_unused_flags(is3d, settings, err));
    tell_omissions(is3d, &settings->listener);
    pz_choices choices = {.given = settings};
    const pz_status status = settle(is3d, &choices, settings, err);
    pz_pairs_clear(&choices.chosen);
    PZ_TRY(status);

    PZ_TRY(pz_workflow_add_stage(workflow, "surface_file", err));
    PZ_TRY(pz_workflow_add_parameter(workflow, "path",
                                     pz_path_beside(is3d->path, "input/surface.dat").text, err));
    if (operation == PZ_IS3D_SAMPLE)
        PZ_TRY(pz_workflow_add_stage(workflow, "particlize", err));
    return add_own_stage(is3d, workflow,
                         of[PZ_IS3D_TEST] != 0 ? pz_is3d_histograms : *stages[operation], err);
}
