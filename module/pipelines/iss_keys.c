#include "module/pipelines/iss_keys.h"

#include "config/table.h"
#include "core/base/base.h"
#include "module/pipelines/choices.h"

#define WHOLE(from, to) .range = {(from), (to), true}
#define REAL(from, to) .range = {(from), (to), false}
#define SWITCH WHOLE(0, 1)

/* The rows are in the order of pz_iss_key. */
static const struct {
    const char *name; /* NULL if only MUSIC has the key */
    double fallback;
    pz_number_range range;
    const char *music_name;
} known[PZ_ISS_KEYS] = {
    {"hydro_mode", 2, WHOLE(0, 10)},
    {"afterburner_type", 1, WHOLE(0, 2)},
    {"regulateEOS", 0, SWITCH},
    {"include_deltaf_shear", 1, SWITCH},
    {"include_deltaf_bulk", 0, SWITCH},
    {"include_deltaf_diffusion", 0, SWITCH},
    {"bulk_deltaf_kind", 1, WHOLE(0, 1000)},
    {"restrict_deltaf", 1, SWITCH},
    {"deltaf_max_ratio", 1, REAL(0, 1e300)},
    {"quantum_statistics", 1, SWITCH},
    {"MC_sampling", 4, WHOLE(0, 4)},
    {"dN_dy_sampling_model", 30, WHOLE(0, 1000)},
    {"y_LB", -5, REAL(-20, 20)},
    {"y_RB", 5, REAL(-20, 20)},
    {"number_of_repeated_sampling", 1000, WHOLE(1, 1e15)},
    {"sample_upto_desired_particle_number", 0, SWITCH},
    {"number_of_particles_needed", 100000, REAL(0, 1e15)},
    {"maximum_sampling_events", 10000, WHOLE(1, 1e15)},
    {"randomSeed", -1, WHOLE(-0x1p53, 0x1p53)},
    {"perform_decays", 0, SWITCH},
    {"local_charge_conservation", 0, SWITCH},
    {"global_momentum_conservation", 0, SWITCH},
    {"include_spectators", 0, WHOLE(0, 1000)},
    {"use_OSCAR_format", 0, SWITCH},
    {"use_gzip_format", 0, SWITCH},
    {"use_binary_format", 1, SWITCH},
    {"output_samples_into_files", 0, SWITCH},
    {"perform_checks", 0, SWITCH},
    {"calculate_vn", 0, SWITCH},
    {"calculate_polarization", 0, SWITCH},
    {"turn_on_bulk", 0, SWITCH, .music_name = "Include_Bulk_Visc_Yes_1_No_0"},
    {"turn_on_rhob", 0, SWITCH, .music_name = "Include_Rhob_Yes_1_No_0"},
    {"turn_on_diff", 0, SWITCH, .music_name = "turn_on_baryon_diffusion"},
    {NULL, 0, SWITCH, .music_name = "output_vorticity"},
    {NULL, 0, WHOLE(0, 1e6), .music_name = "EOS_to_use"},
};

/* These keys tune iSS's algorithms, or belong to work that another key refuses or warns of. */
static const char *const without_effect[] = {"store_samples_in_memory",
                                             "polarizationRapType",
                                             "dN_dy_sampling_para1",
                                             "eta_s_LB",
                                             "eta_s_RB",
                                             "use_dynamic_maximum",
                                             "adjust_maximum_after",
                                             "adjust_maximum_to",
                                             "grouping_particles",
                                             "grouping_tolerance",
                                             "use_historic_flow_output_format",
                                             "calculate_vn_to_order",
                                             "sample_pT_up_to",
                                             "sample_y_minus_eta_s_range",
                                             "use_pos_dN_only",
                                             "minimum_emission_function_val",
                                             "calculate_dN_dtau",
                                             "bin_tau0",
                                             "bin_dtau",
                                             "bin_tau_max",
                                             "calculate_dN_dx",
                                             "bin_x_min",
                                             "bin_dx",
                                             "bin_x_max",
                                             "calculate_dN_dphi",
                                             "calculate_dN_deta",
                                             "calculate_dN_dxt",
                                             "output_dN_dxtdy_4all",
                                             "f0_is_not_small"};

bool pz_are_iss_keys(const pz_pairs *keys) {
    static const pz_iss_key telling[] = {PZ_ISS_HYDRO_MODE, PZ_ISS_SAMPLER, PZ_ISS_EVENTS,
                                         PZ_ISS_SHEAR, PZ_ISS_SEED};
    bool found = false;
    for (size_t i = 0; i < PZ_LENGTH(telling); i++)
        found |= pz_pairs_find(keys, known[telling[i]].name) != NULL;
    return found && !pz_pairs_find(keys, "operation");
}

static void tell_unused(const pz_pair *pair, pz_word_note *ignored) {
    pz_guess guess = {.typed = pair->key};
    for (size_t k = 0; k < PZ_ISS_KEYS && known[k].name; k++) {
        if (pz_same_name(pair->key, known[k].name))
            return;
        pz_guess_offer(&guess, known[k].name);
    }
    for (size_t k = 0; k < PZ_LENGTH(without_effect); k++)
        if (pz_same_name(pair->key, without_effect[k])) {
            pz_word_note_add(ignored, without_effect[k]);
            return;
        }
    if (!pz_is_own_key(pair->key))
        pz_notify(ignored->listener, PZ_WARNING, "%s: the unknown key '%.80s' is ignored%s",
                  pair->place, pair->key, pz_guess_phrase(&guess, "'", "'"));
}

pz_status pz_iss_values_read(const pz_pairs *keys, const pz_pairs *music, const char *source,
                             const pz_listener *listener, pz_iss_values *out, pz_error *err) {
    for (size_t k = 0; k < PZ_ISS_KEYS; k++) {
        const pz_pair *pair =
            known[k].music_name ? pz_pairs_find(music, known[k].music_name) : NULL;
        if (!pair && known[k].name)
            pair = pz_pairs_find(keys, known[k].name);
        out->from[k] = pair;
        out->of[k] = known[k].fallback;
        if (pair)
            PZ_TRY(pz_pair_number(pair, &known[k].range, &out->of[k], err));
    }
    pz_word_note ignored = {listener, source, "keys ignored", ""};
    for (size_t i = 0; i < keys->count; i++)
        if (pz_pairs_find(keys, keys->pairs[i].key) == &keys->pairs[i])
            tell_unused(&keys->pairs[i], &ignored);
    pz_word_note_add(&ignored, NULL);
    return PZ_OK;
}
