#include "module/is3d/parameters.h"

#include "config/names.h"
#include "config/table.h"
#include "core/base/base.h"

#include <math.h>
#include <string.h>

/* The operations that need a key. */
enum {
    SPACETIME = 1 << PZ_IS3D_SPACETIME,
    SAMPLE = 1 << PZ_IS3D_SAMPLE,
    HISTOGRAMS = SAMPLE << 1, /* sampling with test_sampler */
    BINNED = SPACETIME | HISTOGRAMS,
    INTEGRALS = SPACETIME | 1 << PZ_IS3D_SPECTRA,
    ALWAYS = INTEGRALS | SAMPLE
};

#define WHOLE(from, to) .whole = true, .low = (from), .high = (to)
#define SWITCH WHOLE(0, 1)
#define BINS WHOLE(1, PZ_IS3D_MAX_BINS)
#define EDGE .low = 0, .high = 1e6

/* Those of pz_is3d_key, and then the ones that are always ignored. */
static const struct {
    const char *name;
    unsigned operations;
    bool whole;
    bool first, second; /* only iS3D, or only iS3D2, needs it */
    double low, high;
    const char *if_set; /* a warning, unless it is 0 */
} keys[] = {
    {"operation", ALWAYS, WHOLE(0, 2)},
    {"mode", ALWAYS, WHOLE(0, 1000)},
    {"hrg_eos", ALWAYS, WHOLE(1, 3)},
    {"dimension", ALWAYS, WHOLE(2, 3)},
    {"df_mode", ALWAYS, WHOLE(1, 1000)},
    {"include_baryon", ALWAYS, SWITCH},
    {"include_bulk_deltaf", ALWAYS, SWITCH},
    {"include_shear_deltaf", ALWAYS, SWITCH},
    {"include_baryondiff_deltaf", ALWAYS, SWITCH},
    {"regulate_deltaf", INTEGRALS, SWITCH},
    {"outflow", INTEGRALS, SWITCH},
    {"oversample", SAMPLE, SWITCH},
    {"min_num_hadrons", SAMPLE, .low = 0, .high = PZ_MAX_COUNT},
    {"max_num_samples", SAMPLE, WHOLE(1, PZ_MAX_COUNT)},
    {"y_cut", SAMPLE, .low = 1e-6, .high = 20},
    {"sampler_seed", SAMPLE, WHOLE(-0x1p53, 0x1p53)},
    {"test_sampler", SAMPLE, SWITCH},
    {"pT_lower_cut", HISTOGRAMS, EDGE, .first = true},
    {"pT_upper_cut", HISTOGRAMS, EDGE, .first = true},
    {"pT_min", HISTOGRAMS, EDGE, .second = true},
    {"pT_max", HISTOGRAMS, EDGE, .second = true},
    {"pT_bins", HISTOGRAMS, BINS},
    {"y_bins", HISTOGRAMS, BINS},
    {"eta_cut", HISTOGRAMS, .low = 1e-6, .high = 1e6},
    {"eta_bins", HISTOGRAMS, BINS},
    {"tau_min", BINNED, EDGE},
    {"tau_max", BINNED, EDGE},
    {"tau_bins", BINNED, BINS},
    {"r_min", BINNED, EDGE},
    {"r_max", BINNED, EDGE},
    {"r_bins", BINNED, BINS},
    {"phip_bins", BINNED, BINS, .second = true},

    {"set_FO_temperature", .if_set = "each cell keeps its own T, as in iS3D's spectra; "
                                     "--temperature replaces it"},
    {"do_resonance_decays", .if_set = "nothing decays; --decays on decays sampled hadrons"},
    {"boltzmann", .if_set = "hadrons keep their Bose or Fermi statistics"},
    {"only_use_partial_surface", .if_set = "the whole surface emits"},
    {.name = "surface_in_binary"},
    {.name = "T_switch"},
    {.name = "deta_min"},
    {.name = "mass_pion0"},
    {.name = "fast"},
    {.name = "group_particles"},
    {.name = "particle_diff_tolerance"},
    {.name = "lightest_particle"},
    {"threads_per_block", .second = true},
    {"chunk_size", .second = true},
};

typedef struct {
    const char *path;
    const pz_listener *listener;
    double values[PZ_LENGTH(keys)];
    size_t lines[PZ_LENGTH(keys)]; /* 0 if the key is absent */
} sheet;

static pz_status store(sheet *s, const pz_pair *pair, pz_error *err) {
    double value;
    PZ_TRY(pz_pair_number(pair, NULL, &value, err));
    pz_guess guess = {.typed = pair->key};
    for (size_t k = 0; k < PZ_LENGTH(keys); k++) {
        pz_guess_offer(&guess, keys[k].name);
        if (!pz_same_name(pair->key, keys[k].name))
            continue;
        if (s->lines[k] > 0 && s->values[k] != value)
            pz_notify(s->listener, PZ_WARNING, "%s: %s replaces the value of line %zu", pair->place,
                      keys[k].name, s->lines[k]);
        s->values[k] = value;
        s->lines[k] = pair->line;
        return PZ_OK;
    }
    pz_notify(s->listener, PZ_WARNING, "%s: the unknown key '%.80s' is ignored%s", pair->place,
              pair->key, pz_guess_phrase(&guess, "'", "'"));
    return PZ_OK;
}

static pz_status take(const sheet *s, pz_is3d_key k, pz_is3d_parameters *out, pz_error *err) {
    const double value = s->values[k];
    if (s->lines[k] == 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s: the key %s is missing", s->path, keys[k].name);
    if (value < keys[k].low || value > keys[k].high || (keys[k].whole && value != floor(value)))
        return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %s = %g, must be a %snumber from %g to %g",
                       s->path, s->lines[k], keys[k].name, value, keys[k].whole ? "whole " : "",
                       keys[k].low, keys[k].high);
    out->of[k] = value;
    return PZ_OK;
}

static pz_status refuse_other_models(const sheet *s, const pz_is3d_parameters *p, pz_error *err) {
    const int mode = (int)p->of[PZ_IS3D_MODE], model = (int)p->of[PZ_IS3D_DF_MODE];
    if (mode == 2 || mode == 3)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:%zu: mode = %d, a surface of anisotropic hydrodynamics with %s "
                       "matching, is not supported",
                       s->path, s->lines[PZ_IS3D_MODE], mode, mode == 2 ? "PL" : "PL and PT");
    const int last = p->second ? 5 : 4; /* The first iS3D gives 5 another meaning. */
    if (model <= last)
        return PZ_OK;
    if (model > 7)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:%zu: df_mode = %d is a fork's own model, which is not supported; choose "
                       "1 to %d",
                       s->path, s->lines[PZ_IS3D_DF_MODE], model, last);
    return pz_fail(err, PZ_BAD_INPUT,
                   "%s:%zu: df_mode = %d, the %s of anisotropic hydrodynamics, is not supported; "
                   "choose 1 to %d",
                   s->path, s->lines[PZ_IS3D_DF_MODE], model,
                   model == 7   ? "modified distribution (PTMA)"
                   : model == 5 ? "14-moment approximation"
                                : "Chapman-Enskog expansion",
                   last);
}

static pz_status check_bins(const sheet *s, pz_is3d_key low, pz_error *err) {
    if (s->values[low + 1] - s->values[low] >= 1e-6)
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %s must exceed %s", s->path, s->lines[low + 1],
                   keys[low + 1].name, keys[low].name);
}

/* As far as the keys before it tell. */
static bool is_needed(size_t k, const pz_is3d_parameters *p) {
    const unsigned work =
        1U << (int)p->of[PZ_IS3D_OPERATION] | (p->of[PZ_IS3D_TEST] != 0 ? HISTOGRAMS : 0);
    return (keys[k].operations & work) && !(p->second ? keys[k].first : keys[k].second);
}

static void tell_ignored(const sheet *s, const pz_is3d_parameters *p) {
    char names[768] = "";
    for (size_t k = 0; k < PZ_LENGTH(keys); k++) {
        if (s->lines[k] == 0 || is_needed(k, p))
            continue;
        pz_join(names, sizeof names, ", ", keys[k].name);
        if (keys[k].if_set && s->values[k] != 0.0)
            pz_notify(s->listener, PZ_WARNING, "%s:%zu: %s is ignored: %s", s->path, s->lines[k],
                      keys[k].name, keys[k].if_set);
    }
    if (names[0])
        pz_notify(s->listener, PZ_NOTE, "%s: keys ignored: %s", s->path, names);
}

static pz_status interpret(const sheet *s, pz_is3d_parameters *out, pz_error *err) {
    static const pz_is3d_key low_ends[] = {PZ_IS3D_PT_LOWER_CUT, PZ_IS3D_PT_MIN, PZ_IS3D_TAU_MIN,
                                           PZ_IS3D_R_MIN};
    *out = (pz_is3d_parameters){0};
    for (size_t k = 0; k < PZ_LENGTH(keys); k++)
        out->second |= keys[k].second && s->lines[k] > 0;
    for (pz_is3d_key k = 0; k < PZ_IS3D_KEYS; k++)
        if (is_needed(k, out))
            PZ_TRY(take(s, k, out, err));
    PZ_TRY(refuse_other_models(s, out, err));
    for (size_t i = 0; i < PZ_LENGTH(low_ends); i++)
        if (is_needed(low_ends[i], out))
            PZ_TRY(check_bins(s, low_ends[i], err));
    if (!out->second)
        memcpy(&out->of[PZ_IS3D_PT_MIN], &out->of[PZ_IS3D_PT_LOWER_CUT], 2 * sizeof *out->of);
    tell_ignored(s, out);
    return PZ_OK;
}

pz_status pz_is3d_parameters_read(const char *path, const pz_pairs *pairs,
                                  const pz_listener *listener, pz_is3d_parameters *out,
                                  pz_error *err) {
    sheet s = {.path = path, .listener = listener};
    for (size_t i = 0; i < pairs->count; i++)
        PZ_TRY(store(&s, &pairs->pairs[i], err));
    return interpret(&s, out, err);
}
