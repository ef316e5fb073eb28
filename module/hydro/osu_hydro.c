/* osu-hydro's surface.dat: 16 float64 a cell, or the same as text; boost invariant, GeV. */
#include "module/hydro/layout.h"

static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    pz_set_position(out, (const double[]){c[1], c[2], c[3], 0.0});
    pz_set_bare_normal(out, c + 4, 0.0);
    pz_set_velocity(out, c[7], c[8], 0.0);
    pz_set_transverse_shear(out, c + 9, c[15]);
    out->cell.Pi = c[16];
    out->cell.T = reading->T;
    out->cell.e = reading->e;
    out->cell.P = reading->P;
}

/* From July 2016 to April 2017 the normal had an upper index. */
static void convert_2016(const pz_reading *reading, const double *c, pz_full_cell *out) {
    convert(reading, c, out);
    out->cell.dsigma[1] = -out->cell.dsigma[1];
    out->cell.dsigma[2] = -out->cell.dsigma[2];
}

/* With neither T nor a four-velocity to test, pairs of float32 could pass for a cell. */
static const char *is_out_of_scale(const pz_reading *reading, const double *c) {
    (void)reading;
    if (c[1] < 1e-3 || c[1] > 1e3 || fabs(c[2]) > 1e3 || fabs(c[3]) > 1e3)
        return "the position is not that of a fireball";
    if (fabs(c[9]) > 10.0 * (fabs(c[12]) + fabs(c[14]) + fabs(c[15])) + 1e-9)
        return "pi^{tau tau} is far larger than the other stresses";
    return NULL;
}

static pz_status read_header(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    (void)err;
    reading->T = pz_records_header_value(origin->rows, "T");
    reading->e = pz_records_header_value(origin->rows, "e");
    reading->P = pz_records_header_value(origin->rows, "p");
    if (reading->e <= 0.0 || reading->P <= 0.0)
        pz_notify(origin->listener, PZ_NOTE,
                  "%s: it has no e and P, so those of the hadron gas are used", origin->rows->name);
    return PZ_OK;
}

static bool states_other_T(const pz_reading *reading, const char *comment) {
    return pz_states_other_T(reading, comment, "T");
}

/* By Gauss's theorem, the flux of (x, y) through a surface with outward normals is positive. */
static void check_normals(const pz_reading *reading, const pz_surface *surface,
                          const pz_settings *settings) {
    (void)reading;
    double flux = 0.0;
    for (size_t i = 0; i < surface->count; i++) {
        const pz_cell *cell = &surface->cells[i];
        flux += cell->x * cell->dsigma[1] + cell->y * cell->dsigma[2];
    }
    if (flux < 0.0 && surface->count >= 100)
        pz_notify(&settings->listener, PZ_WARNING,
                  "the surface's normals point inwards; format = osu-hydro-2016 is for files "
                  "written from July 2016 to April 2017, and osu-hydro for all others");
}

#define OSU_HYDRO                                                        \
    .widths = {16}, .boost_invariant = PZ_ON, .lacks_temperature = true, \
    .impossible = is_out_of_scale, .prepare = read_header, .review = check_normals

static const pz_file_layout layouts[] = {
    {OSU_HYDRO, .title = "osu-hydro's binary layout", .storage = PZ_FLOAT64, .convert = convert},
    {OSU_HYDRO, .title = "osu-hydro's layout as text", .convert = convert,
     .contradicts_header = states_other_T},
    {OSU_HYDRO, .variant = "osu-hydro-2016", .title = "osu-hydro's binary layout of 2016",
     .storage = PZ_FLOAT64, .only_by_name = true, .convert = convert_2016},
    {0},
};

const pz_family pz_family_osu_hydro = {.name = "osu-hydro", .layouts = layouts};
