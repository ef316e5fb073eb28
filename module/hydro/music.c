/* MUSIC: text or float32, orthonormal Milne components, powers of fm. */
#include "config/config.h"
#include "config/names.h"
#include "config/text/fields.h"
#include "module/hydro/music_gradients.h"
#include "module/hydro/species_mu.h"

/* pi^{eta eta} is the last column that every file has. Before November 2018 there was no mu_S or
 * mu_Q. */
enum { LAST_FIXED = 28, LAST_FIXED_OLD = 26 };

/* In pz_reading.map: whether the lone optional scalar of a text file is n_B and not Pi. */
enum { LONE_IS_BARYON };

static void set_fixed(const double *c, size_t last, pz_full_cell *out) {
    const double *pi = c + last - 9, enthalpy_over_T = pi[-1];
    pz_set_position(out, c + 1);
    pz_set_bare_normal(out, c + 5, c[8]);
    pz_set_flow(out, c + 9, 1.0);
    pz_set_thermal(out, c[13], c[14], enthalpy_over_T * c[14] - c[13], PZ_HBARC);
    for (int i = 0; i < (last == LAST_FIXED ? 3 : 1); i++)
        out->cell.mu[i] = c[15 + i] * PZ_HBARC;
    pz_set_shear(out, pi, PZ_HBARC, 1.0);
}

/* Pi, n_B and the four components of V follow, each or not, and close up. */
static void set_optional(const double *next, size_t count, bool lone_is_baryon, pz_full_cell *out) {
    const size_t scalars = count % 4;
    if (scalars == 2 || (scalars == 1 && !lone_is_baryon))
        out->cell.Pi = next[0] * PZ_HBARC;
    if (scalars == 2 || (scalars == 1 && lone_is_baryon))
        out->cell.n_B = next[scalars - 1];
    if (count >= 4)
        pz_set_diffusion(out, next + scalars, 1.0);
}

static void convert_after(size_t last, const pz_reading *reading, const double *c,
                          pz_full_cell *out) {
    const size_t count = reading->width - last;
    set_fixed(c, last, out);
    set_optional(c + last + 1, count < 6 ? count : 6, reading->map[LONE_IS_BARYON], out);
}

static void convert_current(const pz_reading *reading, const double *c, pz_full_cell *out) {
    convert_after(LAST_FIXED, reading, c, out);
}

static void convert_old(const pz_reading *reading, const double *c, pz_full_cell *out) {
    convert_after(LAST_FIXED_OLD, reading, c, out);
}

/* X-SCAPE's branch puts n_Q and n_S between n_B and V. */
static void convert_xscape(const pz_reading *reading, const double *c, pz_full_cell *out) {
    convert_current(reading, c, out);
    pz_set_diffusion(out, c + 33, 1.0);
}

/* Two of X-SCAPE's records are as long as one with vorticity. */
static const char *holds_second_cell(const pz_reading *reading, const double *c) {
    if (reading->width != 72)
        return NULL;
    pz_full_cell second = {0};
    set_fixed(c + 36, LAST_FIXED, &second);
    const bool is_cell = pz_full_cell_check(&second, NULL) == PZ_OK &&
                         pz_cell_check(&second.cell, NULL) == PZ_OK && second.cell.e > 0.0;
    return is_cell ? "a second cell stands in place of the vorticity" : NULL;
}

/* The switches in music_input that decide the optional columns, and its equation of state. */
typedef struct {
    const char *path; /* NULL if there is no such file */
    double bulk, baryon, diffusion, eos;
} switches;

static void read_switch(char *line, switches *on) {
    const char *key = pz_next_field(&line), *value = pz_next_field(&line);
    if (!key || !value)
        return;
    if (pz_same_name(key, "Include_Bulk_Visc_Yes_1_No_0"))
        pz_parse_real(value, &on->bulk);
    else if (pz_same_name(key, "Include_Rhob_Yes_1_No_0"))
        pz_parse_real(value, &on->baryon);
    else if (pz_same_name(key, "turn_on_baryon_diffusion"))
        pz_parse_real(value, &on->diffusion);
    else if (pz_same_name(key, "EOS_to_use"))
        pz_parse_real(value, &on->eos);
}

static pz_status read_switches(const pz_origin *origin, switches *on, pz_error *err) {
    *on = (switches){0};
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, "music_input", &on->path, err));
    if (!on->path)
        return PZ_OK;
    pz_input *input;
    PZ_TRY(pz_input_open(on->path, &input, err));
    char *line;
    size_t length;
    pz_status status;
    while ((status = pz_input_line(input, &line, &length, err)) == PZ_OK && line)
        read_switch(line, on);
    pz_input_close(input);
    return status;
}

static pz_status name_lone_scalar(size_t last, pz_reading *reading, const pz_origin *origin,
                                  pz_error *err) {
    const size_t count = reading->width - last;
    if (count % 4 != 1)
        return PZ_OK;
    if (!pz_config_is(origin->settings, "music_extra", "auto")) {
        reading->map[LONE_IS_BARYON] = pz_config_is(origin->settings, "music_extra", "baryon");
        return PZ_OK;
    }
    switches on;
    PZ_TRY(read_switches(origin, &on, err));
    const bool has_diffusion = count > 4; /* which needs n_B */
    const bool told =
        (on.bulk == 1.0) != (on.baryon == 1.0) && (on.diffusion == 1.0) == has_diffusion;
    reading->map[LONE_IS_BARYON] = told ? on.baryon == 1.0 : has_diffusion;

    const char *ground = ", which the file cannot confirm";
    if (on.path)
        ground = told ? ", as music_input says" : ", since music_input does not fit the columns";
    pz_notify(origin->listener, on.path && !told ? PZ_WARNING : PZ_NOTE,
              "%s: column %zu is taken as %s%s (music_extra = %s overrides this)",
              origin->rows->name, last + 1,
              reading->map[LONE_IS_BARYON] ? "the baryon density" : "the bulk pressure", ground,
              reading->map[LONE_IS_BARYON] ? "bulk" : "baryon");
    return PZ_OK;
}

/* Equations of state 3 to 6 are s95p-PCE. The surface does not hold their potentials. */
static pz_status check_eos(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    (void)reading, (void)err;
    switches on;
    if (origin->is_first_part && pz_chemistry_is_unset(origin->settings) &&
        read_switches(origin, &on, NULL) == PZ_OK && on.eos >= 3.0 && on.eos <= 6.0)
        pz_notify(origin->listener, PZ_WARNING,
                  "%s has EOS_to_use = %g, which is in partial chemical equilibrium, "
                  "but " PZ_FULL_EQUILIBRIUM,
                  on.path, on.eos);
    return PZ_OK;
}

static pz_status prepare_gradients(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    PZ_TRY(check_eos(reading, origin, err));
    return pz_music_offer_gradients(reading, origin, err);
}

static pz_status prepare_current(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    PZ_TRY(check_eos(reading, origin, err));
    return name_lone_scalar(LAST_FIXED, reading, origin, err);
}

static pz_status prepare_old(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    PZ_TRY(check_eos(reading, origin, err));
    return name_lone_scalar(LAST_FIXED_OLD, reading, origin, err);
}

static const pz_file_layout layouts[] = {
    {.variant = "music-current",
     .title = "MUSIC's text layout",
     .widths = {28, 29, 30, 32, 33, 34},
     .convert = convert_current,
     .prepare = prepare_current},
    {.variant = "music-current",
     .title = "MUSIC's binary layout",
     .storage = PZ_FLOAT32,
     .widths = {34},
     .convert = convert_current,
     .prepare = check_eos},
    {.variant = "music-current",
     .title = "MUSIC's binary layout with vorticity",
     .storage = PZ_FLOAT32,
     .widths = {58, 72},
     .convert = convert_current,
     .impossible = holds_second_cell,
     .refine = pz_music_find_version,
     .prepare = prepare_gradients,
     .add_gradients = pz_music_add_gradients},
    {.variant = "music-xscape",
     .title = "the binary layout of X-SCAPE's MUSIC",
     .storage = PZ_FLOAT32,
     .widths = {36, 74},
     .convert = convert_xscape,
     .prepare = prepare_gradients,
     .add_gradients = pz_music_add_gradients},
    {.variant = "music-old",
     .title = "MUSIC's old text layout",
     .widths = {26, 27, 28, 30, 31, 32},
     .convert = convert_old,
     .prepare = prepare_old},
    {.variant = "music-old",
     .title = "MUSIC's old binary layout",
     .storage = PZ_FLOAT32,
     .widths = {32},
     .convert = convert_old,
     .prepare = check_eos},
    {0},
};

const pz_family pz_family_music = {
    .name = "music",
    .layouts = layouts,
    .gradient_advice = "run MUSIC in 3+1D with output_vorticity 1 and freeze_surface_in_binary 1, "
                       "which give records of 72 or 74 floats",
    .side_files = {"music_input"}};
