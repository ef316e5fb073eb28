/* Writing surface files as hydro codes do, and loading them back. */
#ifndef PZ_TESTS_SURFACE_FILES_H
#define PZ_TESTS_SURFACE_FILES_H

#include "module/hydro/records.h"
#include "tests/support/workdir.h"

#include <stdio.h>

void put_bytes(const char *path, const void *bytes, size_t size);
void put_text(const char *path, const char *text);

/* Adds one gzip member to the file. */
void append_gzip(const char *path, const void *bytes, size_t size);

/* A fluid element with all of its components, dependent ones included. */
typedef struct {
    pz_cell cell;
    double u[4], pi[4][4], V[4];
} fluid;

/* Number 0 lies at tau = 5 fm and, unless invariant, at eta = 1. Each has flow, shear, bulk
 * pressure, diffusion and three chemical potentials, all boosted from its rest frame. */
fluid model_fluid(int number, bool invariant);

/* A recipe names the columns: "tau ds0/t -ds1 p13/t/h 6*junk". Quantities are those of pz_cell,
 * with indices from 0 to 3; v is u / u0, n the unit normal, h is e + P and w is h / T; a leading
 * "c" takes Cartesian lab components. Each "/t", "*t" or "/h" applies a factor of tau or hbar c.
 * Returns their number. */
size_t fill_row(const char *recipe, const fluid *element, double *row);
void write_row(FILE *file, pz_storage storage, const double *row, size_t width);

/* Model fluids 0 ... count - 1, after the header. */
void put_rows(const char *path, const char *header, const char *recipe, pz_storage storage,
              int count, bool invariant);

#define COMPACT_RECIPE \
    "tau x y eta ds0 ds1 ds2 ds3*t u1 u2 u3/t e/h T/h P/h p11/h p12/h p13/t/h p22/h p23/t/h Pi/h"
#define MUSIC_GEOMETRY "tau x y eta ds0/t ds1/t ds2/t ds3 u0 u1 u2 u3"
#define MUSIC_SHEAR " p00/h p01/h p02/h p03/h p11/h p12/h p13/h p22/h p23/h p33/h"
#define MUSIC_RECIPE MUSIC_GEOMETRY " e/h T/h muB/h muS/h muQ/h w" MUSIC_SHEAR
#define MUSIC_FULL_RECIPE MUSIC_RECIPE " Pi/h nB V0 V1 V2 V3"
#define OSU_RECIPE "tau x y ds0/t ds1/t ds2/t v1 v2 p00 p01 p02 p11 p12 p22 p33 Pi"

/* The last surface that load() gave, and its notices, one a line, warnings marked "warning: ". */
extern pz_surface *loaded;
extern char notices[8192];

/* Takes settings as pairs of name and value, then NULL. '|' separates several paths. */
pz_status load(const char *paths, ...);

#define assert_noticed(text) \
    (strstr(notices, text) ? (void)0 : fail_here("\"%s\" lacks \"%s\"", notices, text))
#define assert_no_warning() (strstr(notices, "warning: ") ? fail_here("%s", notices) : (void)0)

/* Every field agrees to `tolerance` x (its size + 0.01). */
void assert_same_cells(const pz_cell *got, const pz_cell *expected, size_t count, double tolerance,
                       const char *what);

/* Switches to a locale that writes 0,5, or skips the test. Needs the working directory. */
void enter_decimal_comma_locale(void);

#endif
