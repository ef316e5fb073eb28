#include "module/pipelines/iss_settings.h"

#include "config/text/path.h"
#include "core/base/base.h"
#include "module/pipelines/iss_keys.h"

#include <math.h>

enum { VISH = 0, MUSIC_2D = 1, MUSIC_3D = 2 }; /* hydro_mode */
enum { PDG_LIST, URQMD_LIST, SMASH_LIST };     /* afterburner_type */
enum { OLD_SAMPLER = 2, FAST_SAMPLER = 4 };    /* MC_sampling */
enum { RELAXATION_TIME = 1, MOMENTS_14 = 11, MOMENTS_22 = 20, CHAPMAN_ENSKOG = 21 }; /* kinds */
enum { HOTQCD_URQMD = 9, HOTQCD_SMASH = 91, NEOS_B = 12, NEOS_BQS = 14 }; /* EOS_to_use */
enum { POISSON = 30 };                                                    /* dN_dy_sampling_model */

/* Every fallback is a value that is honoured, so a key that is refused has a place. */
static pz_status refuse_other_physics(const pz_iss_values *v, pz_error *err) {
    const double *of = v->of;
    const bool is_old = of[PZ_ISS_SAMPLER] == OLD_SAMPLER;
    const bool has_deltaf = of[PZ_ISS_SHEAR] + of[PZ_ISS_BULK] + of[PZ_ISS_DIFFUSION] > 0;
    const struct {
        pz_iss_key key;
        bool is_refused;
        const char *reason;
    } rules[] = {
        {PZ_ISS_HYDRO_MODE, of[PZ_ISS_HYDRO_MODE] > MUSIC_3D,
         "is not supported; choose 0 for VISH2+1, or 1 or 2 for MUSIC"},
        {PZ_ISS_SAMPLER, of[PZ_ISS_SAMPLER] == 0,
         "samples nothing, and iSS's tables of spectra and polarization are not written; "
         "`particlize spectra` computes them"},
        {PZ_ISS_SAMPLER, !is_old && of[PZ_ISS_SAMPLER] != FAST_SAMPLER,
         "samples from iSS's tables of spectra, which is not supported; choose 4"},
        {PZ_ISS_QUANTUM, of[PZ_ISS_QUANTUM] == 0,
         "is not supported: hadrons have Bose or Fermi statistics"},
        {PZ_ISS_MULTIPLICITY_MODEL, of[PZ_ISS_MULTIPLICITY_MODEL] != POISSON,
         "is not supported: multiplicities are Poissonian, which is 30"},
        {PZ_ISS_MOMENTUM_CONSERVATION, of[PZ_ISS_MOMENTUM_CONSERVATION] != 0, "is not supported"},
        /* The fast sampler always limits delta f, and never to more than f_eq. */
        {PZ_ISS_RESTRICT, has_deltaf && is_old && of[PZ_ISS_RESTRICT] == 0,
         "is not supported with MC_sampling = 2: delta f is always limited to the size of f_eq"},
        {PZ_ISS_MAX_RATIO,
         has_deltaf && (is_old ? of[PZ_ISS_MAX_RATIO] != 1 : of[PZ_ISS_MAX_RATIO] < 1),
         "is not supported: delta f is limited to the size of f_eq, which is the ratio 1"},
    };
    for (size_t i = 0; i < PZ_LENGTH(rules); i++)
        if (rules[i].is_refused)
            return pz_pair_refuse(v->from[rules[i].key], rules[i].reason, err);
    return PZ_OK;
}

static void warn_of_missing_files(const pz_iss_values *v, const pz_listener *listener) {
    const double *of = v->of;
    if (of[PZ_ISS_SPECIES_FILES] != 0)
        pz_pair_warn(v->from[PZ_ISS_SPECIES_FILES],
                     "is ignored: no file is written for each species", listener);
    if (of[PZ_ISS_CHECKS] != 0)
        pz_pair_warn(v->from[PZ_ISS_CHECKS], "is ignored; `particlize validate` checks the sampler",
                     listener);
    if (of[PZ_ISS_FLOW] != 0)
        pz_pair_warn(v->from[PZ_ISS_FLOW], "is ignored; `particlize spectra` computes the v_n",
                     listener);
    /* Without vorticity, iSS computes none either. */
    if (of[PZ_ISS_POLARIZATION] != 0 && of[PZ_ISS_HAS_VORTICITY] != 0)
        pz_pair_warn(v->from[PZ_ISS_POLARIZATION],
                     "is ignored; `particlize spectra` computes the polarization", listener);
}

static pz_status choose_surface(const pz_iss_request *request, const double *of,
                                pz_choices *choices, pz_error *err) {
    if (!request->has_surface_file)
        return PZ_OK;
    PZ_TRY(pz_choose(choices, "format", of[PZ_ISS_HYDRO_MODE] == VISH ? "vishnu" : "music", err));
    PZ_TRY(pz_choose_switch(choices, "boost_invariant", of[PZ_ISS_HYDRO_MODE] != MUSIC_3D, err));
    if (of[PZ_ISS_HYDRO_MODE] == VISH || of[PZ_ISS_HAS_BULK] == of[PZ_ISS_HAS_BARYONS])
        return PZ_OK;
    return pz_choose(choices, "music_extra", of[PZ_ISS_HAS_BULK] != 0 ? "bulk" : "baryon", err);
}

/* The two HotQCD equations of state were each matched to one list, which iSS then takes. */
static int list_of(const double *of) {
    if (of[PZ_ISS_EOS] == HOTQCD_URQMD)
        return URQMD_LIST;
    return of[PZ_ISS_EOS] == HOTQCD_SMASH ? SMASH_LIST : (int)of[PZ_ISS_AFTERBURNER];
}

static pz_status choose_hadrons(const char *folder, const double *of, pz_choices *choices,
                                pz_error *err) {
    static const char *const names[][2] = {
        {"pdg-s95pv1.dat", "chosen_particles_s95p-v1.dat"},
        {"pdg-urqmd_v3.3+.dat", "chosen_particles_urqmd_v3.3+.dat"},
        {"pdg-SMASH.dat", "chosen_particles_SMASH.dat"}};
    if (pz_is_decided(choices, "hadrons")) /* iSS's list of species fits only its own table. */
        return PZ_OK;
    const char *const *files = names[list_of(of)];
    PZ_TRY(pz_choose(choices, "hadrons", pz_path_of("%s/%s", folder, files[0]).text, err));
    return pz_choose(choices, "species", pz_path_of("%s/%s", folder, files[1]).text, err);
}

/* A version of iSS that has the key regulateEOS obeys it. The others go by the equation of state.
 */
static pz_status choose_chemistry(const pz_iss_values *v, pz_choices *choices, pz_error *err) {
    const int eos = (int)v->of[PZ_ISS_EOS];
    if (eos >= 3 && eos <= 6 && !pz_is_decided(choices, "t_chem") &&
        !pz_is_decided(choices, "species_mu"))
        return pz_pair_refuse(v->from[PZ_ISS_EOS],
                              "is in partial chemical equilibrium, and iSS's tables of potentials "
                              "are not read; add the key t_chem, in GeV, to compute them",
                              err);
    const bool has_table =
        eos == HOTQCD_URQMD || eos == HOTQCD_SMASH || eos == NEOS_B || eos == NEOS_BQS;
    const bool rematches =
        v->from[PZ_ISS_REGULATE_EOS] ? v->of[PZ_ISS_REGULATE_EOS] != 0 : has_table;
    /* For the other equations of state, iSS's table is that of a neutral gas. */
    if (rematches && eos != NEOS_B && eos != NEOS_BQS && v->of[PZ_ISS_HAS_BARYONS] != 0)
        PZ_TRY(pz_choose(choices, "baryon", "off", err));
    return pz_choose(choices, "rematch", rematches ? "densities" : "off", err);
}

/* iSS's diffusion term is always that of Chapman-Enskog, so the 14-moment kinds have a counterpart
 * here only if they lack that term or the bulk term. */
static pz_status choose_model(const pz_iss_values *v, bool bulk, bool diffusion,
                              pz_choices *choices, pz_error *err) {
    const int kind = (int)v->of[PZ_ISS_DELTAF_KIND];
    const bool is_grad = bulk && (kind == MOMENTS_14 || kind == MOMENTS_22);
    if (is_grad && diffusion)
        return pz_pair_refuse(v->from[PZ_ISS_DELTAF_KIND],
                              "with diffusion mixes 14-moment bulk and Chapman-Enskog diffusion "
                              "terms, which no model here does; add the key deltaf = grad for "
                              "14-moment diffusion, or choose kind 1 or 21",
                              err);
    const char *model = kind == CHAPMAN_ENSKOG ? "chapman-enskog" : is_grad ? "grad" : "grad-ce";
    PZ_TRY(pz_choose(choices, "deltaf", model, err));
    PZ_TRY(pz_choose(choices, "charges",
                     !is_grad             ? "none"
                     : kind == MOMENTS_22 ? "BSQ"
                                          : "B",
                     err));
    if (kind == MOMENTS_22)
        PZ_TRY(pz_choose(choices, "thermodynamics", "gas", err));
    const pz_listener *listener = &choices->given->listener;
    if (bulk && kind == RELAXATION_TIME && v->of[PZ_ISS_HAS_BARYONS] != 0)
        pz_pair_warn(v->from[PZ_ISS_BULK],
                     "with kind 1 takes the bulk coefficients at each cell's chemical potentials, "
                     "where iSS takes them at zero; yields differ at a large mu_B",
                     listener);
    /* iSS's mean yields hold the current through the cell, V.dsigma, which `linear` leaves out. */
    if (diffusion)
        pz_pair_warn(v->from[PZ_ISS_DIFFUSION],
                     "gives yields a few percent above iSS's, since they count the clamp and only "
                     "outgoing momenta",
                     listener);
    return pz_choose(choices, "mean_yields", diffusion ? "emitted" : "linear", err);
}

static pz_status choose_deltaf(const pz_iss_values *v, pz_choices *choices, pz_error *err) {
    const int kind = (int)v->of[PZ_ISS_DELTAF_KIND];
    const bool is_ours = pz_is_decided(choices, "deltaf");
    const bool has_counterpart = kind == RELAXATION_TIME || kind == MOMENTS_14 ||
                                 kind == MOMENTS_22 || kind == CHAPMAN_ENSKOG;
    bool bulk = v->of[PZ_ISS_BULK] != 0;
    if (bulk && !has_counterpart && !is_ours) {
        if (kind > 4 || v->of[PZ_ISS_SAMPLER] != FAST_SAMPLER)
            return pz_pair_refuse(v->from[PZ_ISS_DELTAF_KIND],
                                  "is not supported; choose 1, 11, 20 or 21", err);
        pz_pair_warn(v->from[PZ_ISS_DELTAF_KIND],
                     "gives no bulk correction, as in iSS with MC_sampling = 4",
                     &choices->given->listener);
        bulk = false;
    }
    const bool diffusion = v->of[PZ_ISS_DIFFUSION] != 0;
    if (!is_ours)
        PZ_TRY(choose_model(v, bulk, diffusion && v->of[PZ_ISS_HAS_DIFFUSION] != 0, choices, err));
    PZ_TRY(pz_choose_switch(choices, "shear", v->of[PZ_ISS_SHEAR] != 0, err));
    PZ_TRY(pz_choose_switch(choices, "bulk", bulk, err));
    return pz_choose_switch(choices, "diffusion", diffusion, err);
}

static pz_status choose_window(const pz_iss_values *v, pz_choices *choices, pz_error *err) {
    if (v->of[PZ_ISS_HYDRO_MODE] == MUSIC_3D || pz_is_decided(choices, "y_max"))
        return PZ_OK;
    const double y_max = v->of[PZ_ISS_Y_HIGH];
    if (v->of[PZ_ISS_Y_LOW] != -y_max || y_max < 1e-6)
        return pz_pair_refuse(v->from[v->from[PZ_ISS_Y_HIGH] ? PZ_ISS_Y_HIGH : PZ_ISS_Y_LOW],
                              "is not supported: y_RB must be positive, and y_LB its negative",
                              err);
    return pz_choose_number(choices, "y_max", y_max, err);
}

/* iSS reckons six hadrons for each thermal pi+ in a unit of rapidity, and takes a 3+1D surface to
 * be ten units long. */
static pz_status choose_events(const double *of, pz_choices *choices, pz_iss_job *job,
                               pz_error *err) {
    if (of[PZ_ISS_SEED] >= 0)
        PZ_TRY(pz_choose_number(choices, "seed", of[PZ_ISS_SEED], err));
    if (pz_is_decided(choices, "events") || pz_is_decided(choices, "min_hadrons"))
        return PZ_OK;
    if (of[PZ_ISS_COUNTS_HADRONS] == 0)
        return pz_choose_number(choices, "events", of[PZ_ISS_EVENTS], err);
    job->events_times_pions = of[PZ_ISS_HADRONS] / 6.0;
    job->event_step = of[PZ_ISS_HYDRO_MODE] == MUSIC_3D ? 10 : 1;
    job->max_events = (uint64_t)of[PZ_ISS_MAX_EVENTS];
    return PZ_OK;
}

uint64_t pz_iss_count_events(const pz_iss_job *job, double pions) {
    const double wanted =
        pions > 0.0 ? job->event_step * floor(job->events_times_pions / pions) : 1.0;
    return (uint64_t)fmax(1.0, fmin(wanted, (double)job->max_events));
}

/* iSS decays all that has channels in the table, which includes the eta and the Sigma0. */
static pz_status choose_decays(const pz_iss_values *v, pz_choices *choices, pz_error *err) {
    if (v->of[PZ_ISS_DECAYS] == 0 || pz_is_decided(choices, "decays"))
        return PZ_OK;
    if (list_of(v->of) == SMASH_LIST) {
        pz_pair_warn(v->from[PZ_ISS_DECAYS],
                     "is ignored with SMASH's list, as in iSS; the key decays = on overrules that",
                     &choices->given->listener);
        return PZ_OK;
    }
    PZ_TRY(pz_choose(choices, "decays", "on", err));
    return pz_is_decided(choices, "feed_down") ? PZ_OK
                                               : pz_choose(choices, "force_decay", "all", err);
}

/* iSS writes only the first of the files that are asked for. */
static pz_iss_job job_of(const double *of) {
    static const struct {
        pz_iss_key key;
        const char *output, *format;
    } files[] = {{PZ_ISS_OSCAR, "OSCAR.DAT", "oscar1997a"},
                 {PZ_ISS_GZIP, "particle_samples.gz", "iss-gzip"},
                 {PZ_ISS_BINARY, "particle_samples.bin", "iss-binary"}};
    pz_iss_job job = {.adds_spectators = of[PZ_ISS_SPECTATORS] != 0};
    for (size_t i = 0; i < PZ_LENGTH(files) && !job.output; i++)
        if (of[files[i].key] != 0) {
            job.output = files[i].output;
            job.output_format = files[i].format;
        }
    return job;
}

pz_status pz_iss_translate(const pz_iss_request *request, pz_choices *choices, pz_iss_job *job,
                           pz_error *err) {
    const pz_listener *listener = &choices->given->listener;
    pz_iss_values v;
    PZ_TRY(pz_iss_values_read(request->keys, request->music, request->source, listener, &v, err));
    PZ_TRY(refuse_other_physics(&v, err));
    warn_of_missing_files(&v, listener);
    *job = job_of(v.of);
    PZ_TRY(pz_choose_own_keys(choices, request->keys, err));
    PZ_TRY(choose_surface(request, v.of, choices, err));
    PZ_TRY(choose_hadrons(request->tables, v.of, choices, err));
    PZ_TRY(choose_chemistry(&v, choices, err));
    PZ_TRY(choose_deltaf(&v, choices, err));
    PZ_TRY(choose_window(&v, choices, err));
    PZ_TRY(choose_events(v.of, choices, job, err));
    if (v.of[PZ_ISS_PAIRS] != 0)
        PZ_TRY(pz_choose(choices, "conserve", "pairs", err));
    return choose_decays(&v, choices, err);
}
