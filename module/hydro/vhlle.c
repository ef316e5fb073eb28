/* vHLLE's freezeout.dat: text and GeV. The usual file has a Milne position and Cartesian
 * components. vhlle_frames.h tells it from those of two other branches. */
#include "config/config.h"
#include "module/hydro/gradients.h"
#include "module/hydro/vhlle_frames.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double cosh, sinh;
} boost;

/* Takes the t and z components of an upper index to tau and eta. */
static void to_milne(boost by, double *t, double *z) {
    const double tau = by.cosh * *t - by.sinh * *z;
    *z = by.cosh * *z - by.sinh * *t;
    *t = tau;
}

/* The file holds the lower triangle by rows: tt tx xx ty xy yy tz xz yz zz. */
static void set_shear(boost by, const double *triangle, pz_full_cell *out) {
    double pi[4][4], upper[10];
    for (int i = 0; i < 4; i++)
        for (int j = 0; j <= i; j++)
            pi[i][j] = pi[j][i] = *triangle++;
    for (int i = 0; i < 4; i++)
        to_milne(by, &pi[0][i], &pi[3][i]);
    for (int i = 0, k = 0; i < 4; i++) {
        to_milne(by, &pi[i][0], &pi[i][3]);
        for (int j = i; j < 4; j++)
            upper[k++] = pi[i][j];
    }
    pz_set_shear(out, upper, 1.0, 1.0);
}

static boost boost_to(double eta) {
    const double growth = exp(fmin(fmax(eta, -100.0), 100.0));
    return (boost){0.5 * (growth + 1.0 / growth), 0.5 * (growth - 1.0 / growth)};
}

/* Returns the boost from the file's components to the cell's. A point outside the light cone gets
 * tau = 0, which makes it a bad cell. */
static boost set_position(int frame, const double *c, pz_full_cell *out) {
    pz_set_position(out, c + 1);
    if (frame == PZ_VHLLE_UNDECIDED) {
        out->cell.tau = c[1] == 0.0 ? 1.0 : c[1]; /* A Cartesian run may start at t = 0. */
        out->cell.eta = 0.0;
    } else if (frame == PZ_VHLLE_CARTESIAN) {
        const double t = c[1], z = c[4];
        const bool outside = t <= fabs(z);
        out->cell.tau = outside ? 0.0 : sqrt((t - z) * (t + z));
        out->cell.eta = outside ? 0.0 : atanh(z / t);
    }
    return boost_to(frame == PZ_VHLLE_MILNE ? 0.0 : out->cell.eta);
}

static const char *explain_light_cone(const double *c) {
    return c[1] <= fabs(c[4]) ? "|z| is not below t, so the cell has no Milne coordinates; add a "
                                "constant to all times, which changes no momentum"
                              : NULL;
}

static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    const boost by = set_position(reading->map[PZ_VHLLE_FRAME], c, out);
    pz_cell *cell = &out->cell;
    for (int i = 0; i < 4; i++)
        cell->dsigma[i] = c[5 + i];
    to_milne((boost){by.cosh, -by.sinh}, &cell->dsigma[0], &cell->dsigma[3]); /* a lower index */
    pz_set_flow(out, c + 9, 1.0);
    to_milne(by, &out->u_tau, &cell->u[2]);
    cell->T = c[13];
    cell->mu[0] = c[14];
    cell->mu[2] = c[15];
    cell->mu[1] = c[16];
    if (reading->width >= 27 && !reading->map[PZ_VHLLE_DROPS_SHEAR])
        set_shear(by, c + 17, out);
    if (reading->width >= 27)
        cell->Pi = c[27];
    if (reading->width == 29) {
        cell->e = c[28];
        cell->n_B = c[29];
    }
}

extern const pz_family pz_family_vhlle, pz_family_vhlle_cartesian, pz_family_vhlle_milne;

static pz_status choose_frame(pz_reading *reading, pz_records *rows, const pz_settings *settings,
                              pz_error *err) {
    const pz_family *const families[] = {[PZ_VHLLE_USUAL] = &pz_family_vhlle,
                                         [PZ_VHLLE_CARTESIAN] = &pz_family_vhlle_cartesian,
                                         [PZ_VHLLE_MILNE] = &pz_family_vhlle_milne};
    for (int frame = PZ_VHLLE_USUAL; frame <= PZ_VHLLE_MILNE; frame++)
        if (pz_config_is(settings, "format", families[frame]->name))
            reading->map[PZ_VHLLE_FRAME] = frame;
    PZ_TRY(pz_vhlle_find_frame(rows, &settings->listener, reading->map, err));
    reading->family = families[reading->map[PZ_VHLLE_FRAME]];
    reading->layout = reading->family->layouts;
    return PZ_OK;
}

static pz_status look_for_gradients(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    const char *path;
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, "beta.dat", &path, err));
    return path ? pz_offer_gradients(reading, origin, PZ_DBETA_GRADIENTS, err) : PZ_OK;
}

/* The header has the line "# Number of corona cells: N". */
static size_t corona_cells(const pz_records *rows) {
    for (size_t i = 0; i < rows->header_count; i++) {
        const char *line = rows->header[i].text, *colon = strchr(line, ':');
        if (colon && (strstr(line, "orona") || strstr(line, "ORONA")))
            return strtoul(colon + strcspn(colon, "0123456789"), NULL, 10);
    }
    return 0;
}

/* The header claims a factor of 1/2, which the code does not apply. */
static void add_gradients(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    pz_set_dbeta(out, c + 17);
}

#define VHLLE                                                                                      \
    .widths = {17, 27, 29}, .boost_invariant = PZ_OFF,                                             \
    .remark = "it has no pressure, so the hadron gas's e, P and n_B are used", .convert = convert, \
    .refine = choose_frame

static const pz_file_layout usual[] = {{VHLLE, .title = "vHLLE's layout",
                                        .prepare = look_for_gradients,
                                        .companions = {{.name = "beta.dat",
                                                        .width = 33,
                                                        .cells_without_gradients = corona_cells,
                                                        .apply = add_gradients}}},
                                       {0}};
static const pz_file_layout cartesian[] = {{VHLLE, .title = "vHLLE's Cartesian layout",
                                            .only_by_name = true, .explain = explain_light_cone},
                                           {0}};
static const pz_file_layout milne[] = {
    {VHLLE, .title = "vHLLE's layout in the Milne frame", .only_by_name = true}, {0}};

const pz_family pz_family_vhlle = {
    .name = "vhlle",
    .layouts = usual,
    .gradient_advice = "run vHLLE with vorticity 1, and keep its beta.dat beside freezeout.dat"};
const pz_family pz_family_vhlle_cartesian = {.name = "vhlle-cartesian", .layouts = cartesian};
const pz_family pz_family_vhlle_milne = {.name = "vhlle-milne", .layouts = milne};
