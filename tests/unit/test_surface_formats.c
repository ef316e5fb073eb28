/* The same physical cells, written as each hydro code writes them, read back alike. */
#include "core/base/memory.h"
#include "module/hydro/formats.h"
#include "tests/support/surface_files.h"

#include <sys/stat.h>
#include <unistd.h>

#define LONG_RECIPE                                                                            \
    "tau x y eta ds0 ds1 ds2 ds3*t u0 u1 u2 u3/t e/h T/h P/h p00/h p01/h p02/h p03/t/h p11/h " \
    "p12/h p13/t/h p22/h p23/t/h p33/t/t/h Pi/h"
#define BES_RECIPE LONG_RECIPE " muB/h nB V0 V1 V2 V3/t"
#define OLD_RECIPE MUSIC_GEOMETRY " e/h T/h muB/h w" MUSIC_SHEAR
#define XSCAPE_RECIPE MUSIC_RECIPE " Pi/h nB 2*junk V0 V1 V2 V3"
#define VHLLE_START "tau x y eta cds0 cds1 cds2 cds3 cu0 cu1 cu2 cu3 T muB muQ muS"
#define VHLLE_RECIPE VHLLE_START " cp00 cp01 cp11 cp02 cp12 cp22 cp03 cp13 cp23 cp33 Pi"
#define SHEAR " p00 p01 p02 p03 p11 p12 p13 p22 p23 p33"
#define DECDAT_RECIPE "tau ds0/t ds1/t ds2/t v1 v2 e nB T muB muS P p33 p00 p01 p02 p11 p12 p22"
#define CCAKE_STATE " junk e/h T muB/h muS/h muQ/h h/h junk"
#define CCAKE_2D "n0 n1 n2 u0 u1 u2 flux Pi/h p00/h p11/h p22/h p33/t/t/h p12/h tau x y" CCAKE_STATE
#define CCAKE_3D                                                                       \
    "n0 n1 n2 n3*t u0 u1 u2 u3/t flux Pi/h p00/h p11/h p22/h p33/t/t/h p12/h p13/t/h " \
    "p23/t/h tau x y eta" CCAKE_STATE
#define CCAKE_CURRENTS " nB 2*junk V0 V1 V2 V3/t 8*0"
#define DIFFUSION " V0 V1 V2 V3"

typedef struct {
    const char *family, *variant;
    pz_storage storage;
    const char *recipe;
} writer;

static const writer writers[] = {
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE},
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE " muB/h"},
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE " nB V1 V2 V3/t"},
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE " muB/h nB V1 V2 V3/t"},
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE " 6*junk"},
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE " muB/h 6*junk"},
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE " muB/h nB V1 V2 V3/t 6*junk"},
    {"gpu-vh", "gpu-vh-compact", PZ_TEXT, COMPACT_RECIPE " muB/h nB V0 V1 V2 V3/t 6*junk"},
    {"gpu-vh", "gpu-vh-long", PZ_TEXT, LONG_RECIPE},
    {"gpu-vh", "gpu-vh-long", PZ_TEXT, LONG_RECIPE " muB/h"},
    {"gpu-vh", "gpu-vh-long", PZ_TEXT, LONG_RECIPE " 6*junk"},
    {"gpu-vh", "gpu-vh-long", PZ_TEXT, LONG_RECIPE " junk junk 0 junk 0 0"},
    {"gpu-vh", "beshydro", PZ_TEXT, BES_RECIPE},
    {"gpu-vh", "beshydro", PZ_TEXT, LONG_RECIPE " muB/h nB 4*0"},
    {"music", "music-current", PZ_TEXT, MUSIC_RECIPE},
    {"music", "music-current", PZ_TEXT, MUSIC_RECIPE " Pi/h"},
    {"music", "music-current", PZ_TEXT, MUSIC_RECIPE " Pi/h nB"},
    {"music", "music-current", PZ_TEXT, MUSIC_RECIPE DIFFUSION},
    {"music", "music-current", PZ_TEXT, MUSIC_RECIPE " nB" DIFFUSION},
    {"music", "music-current", PZ_TEXT, MUSIC_FULL_RECIPE},
    {"music", "music-current", PZ_FLOAT32, MUSIC_FULL_RECIPE},
    {"music", "music-current", PZ_FLOAT32, MUSIC_FULL_RECIPE " 38*junk"},
    {"music", "music-current", PZ_FLOAT32, MUSIC_FULL_RECIPE " 24*junk"},
    {"music", "music-xscape", PZ_FLOAT32, XSCAPE_RECIPE},
    {"music", "music-xscape", PZ_FLOAT32, XSCAPE_RECIPE " 38*junk"},
    {"music", "music-old", PZ_TEXT, OLD_RECIPE},
    {"music", "music-old", PZ_TEXT, OLD_RECIPE " Pi/h"},
    {"music", "music-old", PZ_TEXT, OLD_RECIPE " Pi/h nB"},
    {"music", "music-old", PZ_TEXT, OLD_RECIPE DIFFUSION},
    {"music", "music-old", PZ_TEXT, OLD_RECIPE " nB" DIFFUSION},
    {"music", "music-old", PZ_TEXT, OLD_RECIPE " Pi/h nB" DIFFUSION},
    {"music", "music-old", PZ_FLOAT32, OLD_RECIPE " Pi/h nB" DIFFUSION},
    {"vhlle", "vhlle", PZ_TEXT, VHLLE_START " flux"},
    {"vhlle", "vhlle", PZ_TEXT, VHLLE_RECIPE},
    {"vhlle", "vhlle", PZ_TEXT, VHLLE_RECIPE " e nB"},
    {"is3d-mode7", "is3d-mode7", PZ_TEXT,
     "tau x y eta ds0/t ds1/t ds2/t ds3 v1 v2 v3" SHEAR " Pi T e P muB"},
    {"vishnu", "vishnu", PZ_TEXT, MUSIC_GEOMETRY " e nB T muB muS P" SHEAR " Pi"},
};

static bool holds(const char *recipe, const char *name) {
    for (const char *p = recipe; (p = strstr(p + 1, name));)
        if (strchr(" c", p[-1]) && strchr(" /", p[strlen(name)]))
            return true;
    return false;
}

/* The cell, less what the recipe does not write. */
static pz_cell as_far_as_held(pz_cell cell, const char *recipe) {
    cell.e *= holds(recipe, "e");
    cell.P *= holds(recipe, "P") || holds(recipe, "w") || holds(recipe, "h");
    cell.Pi *= holds(recipe, "Pi");
    cell.n_B *= holds(recipe, "nB");
    cell.mu[0] *= holds(recipe, "muB");
    cell.mu[1] *= holds(recipe, "muS");
    cell.mu[2] *= holds(recipe, "muQ");
    for (int i = 0; i < 5; i++)
        cell.pi[i] *= holds(recipe, "p11");
    for (int i = 0; i < 3; i++)
        cell.V[i] *= holds(recipe, "V1");
    return cell;
}

/* `T` is 0 if the rows hold it. The P of float32 is a difference of numbers seven times larger. */
static void assert_model(const writer *w, int count, bool invariant, double T) {
    assert_string_equal(pz_surface_format(loaded), w->family);
    assert_int_equal(pz_surface_size(loaded), count);
    for (int i = 0; i < count; i++) {
        pz_cell expected = as_far_as_held(model_fluid(i, invariant).cell, w->recipe);
        expected.T = T > 0.0 ? T : expected.T;
        assert_same_cells(pz_surface_cells(loaded) + i, &expected, 1,
                          w->storage == PZ_FLOAT32 ? 2e-6 : 1e-13, w->recipe);
    }
}

static void check_writer(const writer *w, int count, bool invariant) {
    put_rows("s", "", w->recipe, w->storage, count, invariant);
    const char *const formats[] = {"auto", w->family, w->variant};
    for (size_t i = 0; i < PZ_LENGTH(formats); i++) {
        assert_ok(load("s", "format", formats[i], NULL));
        assert_no_warning();
        assert_noticed("s: read as ");
        assert_model(w, count, invariant, 0.0);
        assert_int_equal(pz_surface_is_boost_invariant(loaded), invariant);
    }
}

static void one_cell_reads_back_from_every_layout(void **state) {
    (void)state;
    const pz_cell cell = model_fluid(0, false).cell;
    assert_true(cell.tau == 5.0 && cell.eta == 1.0);
    for (size_t i = 0; i < PZ_LENGTH(writers); i++)
        check_writer(&writers[i], 1, false);
}

/* 72 records of one length fill whole records of most others. */
static void many_cells_read_back_from_every_layout(void **state) {
    (void)state;
    for (size_t i = 0; i < PZ_LENGTH(writers); i++) {
        check_writer(&writers[i], 2, false);
        check_writer(&writers[i], 72, false);
        if (strcmp(writers[i].family, "vhlle") != 0)
            check_writer(&writers[i], 72, true);
    }
}

static void every_other_format_contradicts_the_data(void **state) {
    (void)state;
    for (size_t i = 0; i < PZ_LENGTH(writers); i++) {
        const writer *w = &writers[i];
        put_rows("s", "", w->recipe, w->storage, 20, strcmp(w->family, "vhlle") != 0);
        const char *name;
        for (int k = 0; (name = pz_surface_format_name(k)); k++) {
            const bool overrides = strcmp(w->family, "gpu-vh") == 0 &&
                                   (strstr(name, "long") || strstr(name, "beshydro"));
            if (strcmp(name, w->family) == 0 || strcmp(name, w->variant) == 0 || overrides)
                continue;
            if (load("s", "format", name, "temperature", "0.15", NULL) != PZ_BAD_INPUT)
                fail_here("format = %s reads %s", name, w->recipe);
            assert_non_null(strstr(error.message, "contradicts the data"));
        }
    }
}

static void format_decides_between_baryons_and_vorticity(void **state) {
    (void)state;
    put_rows("s", "", BES_RECIPE, PZ_TEXT, 5, false);
    assert_ok(load("s", NULL));
    assert_noticed("set format = gpu-vh-long");
    assert_ok(load("s", "format", "gpu-vh-long", NULL));
    assert_model(&(writer){"gpu-vh", NULL, PZ_TEXT, LONG_RECIPE}, 5, false, 0.0);
}

static void music_extra_and_music_input_name_the_lone_column(void **state) {
    (void)state;
    const writer baryon = {"music", NULL, PZ_TEXT, MUSIC_RECIPE " nB"};
    const writer bulk = {"music", NULL, PZ_TEXT, MUSIC_RECIPE " Pi/h" DIFFUSION};
    put_rows("29", "", baryon.recipe, PZ_TEXT, 3, false);
    put_rows("33", "", bulk.recipe, PZ_TEXT, 3, false);
    assert_ok(load("29", NULL));
    assert_noticed("column 29 is taken as the bulk pressure");
    assert_ok(load("29", "music_extra", "Baryon", NULL));
    assert_model(&baryon, 3, false, 0.0);
    assert_ok(load("33", "music_extra", "bulk", NULL));
    assert_model(&bulk, 3, false, 0.0);

    put_text("music_input",
             "Include_Bulk_Visc_Yes_1_No_0 0\r\nInclude_Rhob_Yes_1_No_0  1 # on\r\n");
    assert_ok(load("29", NULL));
    assert_noticed("the baryon density, as music_input says");
    assert_model(&baryon, 3, false, 0.0);
    assert_ok(load("33", NULL));
    assert_noticed("warning: 33: column 29 is taken as the baryon density, since music_input does");
}

static void osu_hydro_needs_a_temperature(void **state) {
    (void)state;
    const writer osu = {"osu-hydro", NULL, PZ_FLOAT64, OSU_RECIPE};
    put_rows("s", "", OSU_RECIPE, PZ_FLOAT64, 1, true);
    assert_fails(load("s", NULL), PZ_BAD_INPUT, "set temperature");
    assert_fails(load("s", "bad_cells", "skip", NULL), PZ_BAD_INPUT, "set temperature");
    assert_ok(load("s", "temperature", "0.148", NULL));
    assert_model(&osu, 1, true, 0.148);

    put_rows("s", "# e =  0.3\n# p =  0.048\n# s = 2.3\n# T =  0.144\n", OSU_RECIPE, PZ_TEXT, 9,
             true);
    assert_ok(load("s", NULL));
    assert_model(&(writer){"osu-hydro", NULL, PZ_TEXT, OSU_RECIPE " e P"}, 9, true, 0.144);
    assert_true(pz_surface_is_boost_invariant(loaded));
}

static void osu_hydro_of_2016_is_suspected_and_read_by_name(void **state) {
    (void)state;
    const writer old = {"osu-hydro", NULL, PZ_FLOAT64,
                        "tau x y ds0/t -ds1/t -ds2/t v1 v2 p00 p01 p02 p11 p12 p22 p33 Pi"};
    put_rows("s", "", old.recipe, PZ_FLOAT64, 100, true);
    assert_ok(load("s", "temperature", "0.15", NULL));
    assert_noticed("warning: the surface's normals point inwards");
    assert_ok(load("s", "temperature", "0.15", "format", "osu-hydro-2016", NULL));
    assert_no_warning();
    assert_model(&old, 100, true, 0.15);
}

static void vishnu_is_found_from_any_of_its_files(void **state) {
    (void)state;
    static const char *const names[] = {".", "decdat2.dat", "surface.dat",
                                        "surface.dat|decdat2.dat"};
    const writer layouts[] = {{"vishnu", NULL, PZ_TEXT, DECDAT_RECIPE},
                              {"vishnu", NULL, PZ_TEXT, DECDAT_RECIPE " Pi"}};
    put_rows("surface.dat", "", "junk tau x y 3*junk", PZ_TEXT, 4, true);
    assert_fails(load("surface.dat", NULL), PZ_BAD_INPUT, "needs decdat2.dat beside it");
    for (size_t k = 0; k < PZ_LENGTH(layouts); k++) {
        put_rows("decdat2.dat", "", layouts[k].recipe, PZ_TEXT, 4, true);
        for (size_t i = 0; i < PZ_LENGTH(names); i++) {
            assert_ok(load(names[i], NULL));
            assert_model(&layouts[k], 4, true, 0.0);
        }
    }
    put_text("decdat_mu.dat", "0.1\n");
    assert_ok(load(".", NULL));
    assert_noticed("warning: ./decdat_mu.dat is not used");

    put_rows("decdat2.dat", "", DECDAT_RECIPE, PZ_TEXT, 3, true);
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "surface.dat:4: ./decdat2.dat has no row to match");
    put_rows("decdat2.dat", "", DECDAT_RECIPE, PZ_TEXT, 5, true);
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "decdat2.dat:5: ./surface.dat has no row to match");
    assert_int_equal(unlink("surface.dat"), 0);
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "needs surface.dat beside it");
}

static void clvisc_is_found_from_any_of_its_files(void **state) {
    (void)state;
    static const char *const names[] = {"run", "run/hypersf.dat", "run/sf_txyz.dat",
                                        "run/pimnsf.dat"};
    assert_int_equal(mkdir("run", 0700), 0);
    put_rows("run/hypersf.dat", "# Tfrz=1.370000e-01 ; other rows: dS0, dS1\n",
             "ds0 -ds1 -ds2 -ds3 v1 v2 v3 eta", PZ_TEXT, 3, false);
    put_rows("run/sf_txyz.dat", "# (t, x, y, z)\n", "t x y z", PZ_TEXT, 3, false);
    assert_ok(load("run", NULL));
    assert_noticed("there is no pimnsf.dat beside it");
    put_rows("run/pimnsf.dat", "# one_o_2TsqrEplusP=12.5\n", &SHEAR[1], PZ_TEXT, 3, false);
    for (size_t i = 0; i < PZ_LENGTH(names); i++) {
        assert_ok(load(names[i], NULL));
        assert_model(&(writer){"clvisc", NULL, PZ_TEXT, SHEAR}, 3, false, 0.137);
    }
}

static void clvisc_3_has_its_state_in_further_files(void **state) {
    (void)state;
    put_rows("hypersf.dat", "# efrz=3.000000e-01 ; other rows: dS0, dS1\n",
             "ds0 -ds1 -ds2 -ds3 v1 v2 v3 eta", PZ_TEXT, 3, false);
    put_rows("sf_txyz.dat", "# (t, x, y, z)\n", "t x y z", PZ_TEXT, 3, false);
    put_rows("pimnsf.dat", "# #pi00 01 02\n", &SHEAR[1], PZ_TEXT, 3, false);
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "set temperature");
    assert_noticed("warning: ./hypersf.dat: there is no sf_nbmutp.dat beside it");
    put_rows("sf_nbmutp.dat", "# nb, mu, T, PrplusEd\n", "nB muB T h", PZ_TEXT, 3, false);
    put_text("bulkprsf.dat", "# bulkpr\n");
    assert_ok(load(".", NULL));
    assert_noticed("bulkprsf.dat has no rows, so the bulk pressure is taken as zero");
    assert_noticed("there is no qbmusf.dat beside it");

    put_rows("bulkprsf.dat", "# bulkpr\n", "Pi", PZ_TEXT, 3, false);
    put_rows("qbmusf.dat", "# qb0 qb1 qb2 qb3\n", "junk V1 V2 V3", PZ_TEXT, 3, false);
    put_text("chemical_potential.dat", "22 0.0\n211 0.0\n");
    assert_ok(load("qbmusf.dat", NULL));
    assert_model(&(writer){"clvisc", NULL, PZ_TEXT, SHEAR " e P nB muB Pi V1"}, 3, false, 0.0);
    assert_noticed("warning: the diffusion current in qbmusf.dat may be too small");
    assert_noticed("warning: CLVisc writes no mu_S");
    assert_ok(load(".", "diffusion", "off", "baryon", "off", NULL));
    assert_no_warning();

    put_rows("sf_nbmutp.dat", "# nb, mu, T, Pr of hypersf\n", "nB muB T h", PZ_TEXT, 3, false);
    assert_ok(load(".", NULL));
    assert_noticed("check that the run finished");
    assert_model(&(writer){"clvisc", NULL, PZ_TEXT, SHEAR " nB muB Pi V1"}, 3, false, 0.0);
    put_text("bulkprsf.dat", "# bulkpr\n0\nnan\n0\n");
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "bulkprsf.dat:3: column 1 is nan");
    put_text("bulkprsf.dat", "# bulkpr\n0\n0\n");
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "hypersf.dat:4: ./bulkprsf.dat has no row");
}

static void ccake_is_read_in_every_version(void **state) {
    (void)state;
    static const char *const recipes[] = {
        CCAKE_2D " nB 2*junk", CCAKE_2D CCAKE_CURRENTS, CCAKE_2D CCAKE_CURRENTS " 0",
        CCAKE_3D " nB 2*junk", CCAKE_3D CCAKE_CURRENTS, CCAKE_3D CCAKE_CURRENTS " 0"};
    for (size_t i = 0; i < PZ_LENGTH(recipes); i++)
        check_writer(&(writer){"ccake", "ccake", PZ_TEXT, recipes[i]}, 30, i < 3);

    const writer plain = {"ccake", NULL, PZ_TEXT, " Pi p11 muB muS muQ"};
    put_rows("s", "# 12.5 0 5\n", CCAKE_2D, PZ_TEXT, 30, true);
    assert_ok(load("s", NULL));
    assert_model(&plain, 30, true, 0.0);
    put_rows("s", "", CCAKE_3D, PZ_TEXT, 30, false);
    assert_ok(load("s", NULL));
    assert_model(&plain, 30, false, 0.0);
    put_rows("s", "", CCAKE_2D " nB 2*junk 4*0 V0 V1 V2 5*0", PZ_TEXT, 3, true);
    assert_ok(load("s", NULL));
    assert_noticed("warning: s: the diffusion currents of strangeness");
    put_text("s", "1 0 0 1 0 0 9 0 0 0 0 0 0 8 0 0 0.1 1.2 0.15 0 0 0 table 1.4 0.15\n"
                  "1,0,0,1,0,0,9,0,0,0,0,0,0,8,0,0,0.1,1.2,0.15,0,0,0,\"conformal\",1.4,0.15\n");
    assert_ok(load("s", NULL));
    assert_near(pz_surface_cells(loaded)[1].P, 0.2 * PZ_HBARC, 1e-15);
}

#define VHLLE_LAB " cds0 cds1 cds2 cds3 cu0 cu1 cu2 cu3 T muB muQ muS"

static void vhlle_names_no_frame_so_the_cells_or_the_user_must(void **state) {
    (void)state;
    const writer cartesian = {"vhlle-cartesian", "vhlle-cartesian", PZ_TEXT,
                              "t x y z" VHLLE_LAB
                              " cp00 cp01 cp11 cp02 cp12 cp22 cp03 cp13 cp23 cp33 Pi"};
    check_writer(&cartesian, 40, false);
    assert_fails(load("s", "format", "vhlle", NULL), PZ_BAD_INPUT, "(format = vhlle-cartesian)");
    put_rows("s", "", "t x y z" VHLLE_LAB " 0 cp01 0 cp02 cp12 0 cp03 cp13 cp23 0 Pi", PZ_TEXT, 40,
             false);
    assert_ok(load("s", NULL));
    assert_noticed("warning: s: the shear stress is taken as zero");
    assert_model(&(writer){"vhlle-cartesian", NULL, PZ_TEXT, VHLLE_LAB " Pi"}, 40, false, 0.0);

    const writer milne = {"vhlle-milne", NULL, PZ_TEXT,
                          "tau x y eta ds0 ds1 ds2 ds3 u0 u1 u2 u3 T muB muQ muS p00 p01 p11 p02 "
                          "p12 p22 p03 p13 p23 p33 Pi"};
    put_rows("s", "", milne.recipe, PZ_TEXT, 40, false);
    assert_fails(load("s", NULL), PZ_BAD_INPUT, "the cells do not decide the frame");
    assert_ok(load("s", "format", "vhlle-milne", NULL));
    assert_no_warning();
    assert_model(&milne, 40, false, 0.0);

    put_text("s", "5 0 0 1 9 0 0 0 1 0 0 0 0.15 0 0 0 9\n");
    assert_ok(load("s", NULL));
    assert_noticed("warning: s: the cells do not decide between vHLLE's frames");
    assert_near(pz_surface_cells(loaded)->eta, 1.0, 0.0);
    put_text("s", "50 0 0 30 9 0 0 0 1 0 0 0 0.15 0 0 0 9\n0 0 0 1 9 0 0 0 1 0 0 0 0.15 0 0 0 9\n");
    assert_fails(load("s", NULL), PZ_BAD_INPUT, "s:2: |z| is not below t");
    assert_ok(load("s", "bad_cells", "skip", NULL));
    assert_near(pz_surface_cells(loaded)->tau, 40.0, 1e-14);
}

static void vishnew_leaves_the_bulk_pressure_out_of_its_corona(void **state) {
    (void)state;
    FILE *file = fopen("decdat2.dat", "w");
    assert_non_null(file);
    for (int i = 0; i < 600; i++) {
        const fluid element = model_fluid(i, true);
        pz_columns row;
        write_row(file, PZ_TEXT, row, fill_row(DECDAT_RECIPE " Pi", &element, row) - (i < 3));
    }
    fclose(file);
    put_rows("surface.dat", "", "junk tau x y 3*junk", PZ_TEXT, 600, true);
    assert_ok(load(".", NULL));
    for (int i = 0; i < 600; i++)
        assert_near(pz_surface_cells(loaded)[i].Pi, i < 3 ? 0.0 : model_fluid(i, true).cell.Pi,
                    0.0);
}

static void music_input_may_show_partial_chemical_equilibrium(void **state) {
    (void)state;
    put_rows("s", "", MUSIC_FULL_RECIPE, PZ_FLOAT32, 3, false);
    put_text("music_input", "EOS_to_use 9\n");
    assert_ok(load("s", NULL));
    assert_no_warning();
    put_text("music_input", "EOS_to_use 3 # s95p\n");
    assert_ok(load("s", NULL));
    assert_noticed("warning: music_input has EOS_to_use = 3, which is in partial chemical");
}

/* Chance has made the vorticity of one layout the T, e and P of another. */
static void two_readings_that_fit_are_both_named(void **state) {
    (void)state;
    put_text("s",
             "1 0 0 0 1 0 0 0 0.5 0 0 0.38 0.76 0.01 0 1.52 0 0 -0.57 0 -0.57 0 0.15 0.3 0.05 0\n");
    assert_fails(load("s", NULL), PZ_BAD_INPUT,
                 "set format = gpu-vh-compact or format = is3d-mode7");
    assert_ok(load("s", "format", "gpu-vh", NULL));
}

/* Columns 27-32 are zero for longer than detection first looks. */
static void detection_looks_past_a_corona(void **state) {
    (void)state;
    FILE *file = fopen("s", "w");
    assert_non_null(file);
    for (int i = 0; i < 3000; i++) {
        const fluid element = model_fluid(i, false);
        pz_columns row;
        write_row(file, PZ_TEXT, row,
                  fill_row(i < 1500 ? LONG_RECIPE " 6*0" : LONG_RECIPE " 6*junk", &element, row));
    }
    fclose(file);
    assert_ok(load("s", NULL));
    assert_model(&(writer){"gpu-vh", NULL, PZ_TEXT, LONG_RECIPE}, 3000, false, 0.0);
}

static void doubtful_units_and_stresses_draw_a_warning(void **state) {
    (void)state;
    put_text("s", "1 0 0 0 100 0 0 0 0 0 0 0.3 0.15 0.05 0 0 0 0 0 0\n");
    assert_ok(load("s", NULL));
    assert_noticed("check whether the file holds T in GeV or in 1/fm");
    put_rows("s", "", MUSIC_GEOMETRY " e/h T/h 3*0 w 4*0 p11/h 5*0", PZ_TEXT, 5, false);
    assert_ok(load("s", NULL));
    assert_noticed("far from traceless");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(one_cell_reads_back_from_every_layout),
        workdir_test(many_cells_read_back_from_every_layout),
        workdir_test(every_other_format_contradicts_the_data),
        workdir_test(format_decides_between_baryons_and_vorticity),
        workdir_test(music_extra_and_music_input_name_the_lone_column),
        workdir_test(osu_hydro_needs_a_temperature),
        workdir_test(osu_hydro_of_2016_is_suspected_and_read_by_name),
        workdir_test(vishnu_is_found_from_any_of_its_files),
        workdir_test(clvisc_is_found_from_any_of_its_files),
        workdir_test(clvisc_3_has_its_state_in_further_files),
        workdir_test(ccake_is_read_in_every_version),
        workdir_test(vhlle_names_no_frame_so_the_cells_or_the_user_must),
        workdir_test(vishnew_leaves_the_bulk_pressure_out_of_its_corona),
        workdir_test(music_input_may_show_partial_chemical_equilibrium),
        workdir_test(two_readings_that_fit_are_both_named),
        workdir_test(detection_looks_past_a_corona),
        workdir_test(doubtful_units_and_stresses_draw_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
