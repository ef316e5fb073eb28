/* The native surface format. */
#include "core/base/memory.h"
#include "core/base/settings.h"
#include "module/output/native_surface.h"
#include "tests/support/fixtures.h"
#include "tests/support/surface_files.h"

#include <locale.h>

#define FIRST_LINE "# particlize surface 1 3+1d\n"

enum { CELLS = 200 };

static pz_status write_model(const char *path, pz_cell cells[CELLS], bool invariant) {
    for (int i = 0; i < CELLS; i++)
        cells[i] = model_fluid(i, invariant).cell;
    cells[1].x = 5e-324;
    cells[1].y = -1.2345678901234567e-300;
    pz_settings *settings = settings_with(NULL);
    pz_surface *surface;
    assert_ok(pz_surface_create(cells, CELLS, settings, &surface, &error));
    const pz_status status = pz_surface_write_native(surface, path, settings, &error);
    pz_surface_free(surface);
    pz_settings_free(settings);
    return status;
}

static void check_round_trip(const char *path, bool invariant) {
    pz_cell cells[CELLS];
    assert_ok(write_model(path, cells, invariant));
    assert_ok(load(path, NULL));
    assert_string_equal(pz_surface_format(loaded), "native");
    assert_int_equal(pz_surface_is_boost_invariant(loaded), invariant);
    assert_int_equal(pz_surface_size(loaded), CELLS);
    assert_same_cells(pz_surface_cells(loaded), cells, CELLS, 0.0, path);
}

static void writing_loses_nothing(void **state) {
    (void)state;
    check_round_trip("s", false);
    check_round_trip("s.gz", true);
    assert_memory_equal(workdir_unzip("s.gz", NULL), "# particlize surface 1 boost-invariant\n",
                        39);
}

static void writing_ignores_the_locale(void **state) {
    (void)state;
    enter_decimal_comma_locale();
    check_round_trip("s", false);
    assert_null(strchr(strstr(workdir_read("s", NULL), "V_eta"), ','));
    setlocale(LC_NUMERIC, "C");
}

static void a_full_disk_leaves_no_file(void **state) {
    (void)state;
    pz_cell cells[CELLS];
    workdir_limit(10000);
    assert_fails(write_model("s", cells, false), PZ_IO_ERROR, "s: ");
    assert_int_equal(workdir_entries(), 0);
}

static void columns_come_in_any_order_and_default_to_zero(void **state) {
    (void)state;
    put_text("s", FIRST_LINE "# a box\nT Pi P E dsigma_tau TAU\n0.15 -0.01 0.05 0.3 1000 2\n");
    assert_ok(load("s", NULL));
    const pz_cell box = {.tau = 2, .dsigma = {1000}, .T = 0.15, .e = 0.3, .P = 0.05, .Pi = -0.01};
    assert_same_cells(pz_surface_cells(loaded), &box, 1, 0.0, "box");
    assert_false(pz_surface_is_boost_invariant(loaded));
    assert_ok(load("s", "boost_invariant", "on", NULL));
    assert_true(pz_surface_is_boost_invariant(loaded));
}

static void files_may_be_empty_joined_or_without_temperature(void **state) {
    (void)state;
    put_text("s", FIRST_LINE "tau dsigma_tau T\n");
    assert_ok(load("s", NULL));
    assert_true(pz_surface_size(loaded) == 0 && !pz_surface_is_boost_invariant(loaded));
    put_text("s", FIRST_LINE "tau dsigma_tau\n1 2\n" FIRST_LINE "tau dsigma_tau\n1 3\n");
    assert_ok(load("s", "temperature", "0.15", NULL));
    assert_near(pz_surface_volume(loaded), 5.0, 0.0);
    put_text("t", "# particlize surface 1 boost-invariant\ntau dsigma_tau T\n1 1 0.15\n");
    assert_fails(load("s|t", "temperature", "0.15", NULL), PZ_BAD_INPUT, "not all boost invariant");
}

static void mistakes_are_named_with_their_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"# particlize surface 2 3+1d\nnew words\n1\n", "s:1: the file is in version 2"},
        {"# particlize surface 2 3+1d\n1 2\nnew words\n", "s:1: the file is in version 2"},
        {"# particlize surface 1 2+1d\n", "s:1: the version must be followed by boost-invariant"},
        {FIRST_LINE "tau dsigma_tau T u_et\n", "s:2: unknown column 'u_et'; did you mean 'u_eta'?"},
        {FIRST_LINE "tau dsigma_tau T t\n", "s:2: column 'T' is named twice"},
        {FIRST_LINE "tau T\n1 0.15\n", "s:2: the required column 'dsigma_tau' is missing"},
        {FIRST_LINE "tau dsigma_tau\n1 1\n", "s:2: the required column 'T' is missing"},
        {FIRST_LINE "# tau dsigma_tau T\n1 1 0.15\n", "s:3: a line that names the columns"},
        {FIRST_LINE "tau dsigma_tau T\n1 1 0.15 0\n", "s:3: 4 columns, but line 2 names 3"},
        {FIRST_LINE "tau dsigma_tau T\n1 1 150\n", "s:3: T = 150 GeV"},
        {FIRST_LINE "tau dsigma_tau T\nl 1 0.15\n1 1 0.15\n", "s:3: "},
        {FIRST_LINE "tau dsigma_tau T\n1 1 0.15\nT dsigma_tau tau\n", "s:4: column 1 holds \"T\""},
        {"# particlize surface 1 boost-invariant\ntau dsigma_tau T eta\n1 1 .15 0\n1 1 .15 1\n",
         "several values of eta"},
        {"tau,dsigma_tau,T,x\n1,1,0.15,\n", "s:2: 3 columns, but line 1 names 4"},
        {"tau dsigma_ta T\n1 1 0.15\n", "need the native format and its first line"},
    };
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        put_text("s", cases[i][0]);
        assert_fails(load("s", NULL), PZ_BAD_INPUT, cases[i][1]);
    }
    put_text("s", FIRST_LINE "tau dsigma_tau T\n1 1 0.15\n");
    assert_fails(load("s", "format", "music", NULL), PZ_BAD_INPUT, "which fit the native format");
}

static void names_mark_a_file_without_its_first_line(void **state) {
    (void)state;
    static const char *const texts[] = {
        "tau,T,dsigma_tau\n2,0.15,7\n",
        "Tau, T, Dsigma Tau\n2,0.15,7\n",
        "# tau T dsigma_tau\n2 0.15 7\n",
        ",tau,T,dsigma_tau\n0,2,0.15,7\n",
        "\"tau\";\"T\";\"dsigma_tau\"\n2;0,15;7\n",
        "run 5\ntau T dbeta_xy dsigma_tau\n# GeV, fm\n2 0.15 1 7\n"};
    for (size_t i = 0; i < PZ_LENGTH(texts); i++) {
        put_text("s", texts[i]);
        assert_ok(load("s", NULL));
        assert_noticed("its first line is missing");
        assert_same_cells(pz_surface_cells(loaded), &(pz_cell){.tau = 2, .dsigma = {7}, .T = 0.15},
                          1, 0.0, texts[i]);
        assert_null(pz_surface_column_name(loaded, 0));
    }
}

#define GEOMETRY "tau x y eta dsigma_tau dsigma_x dsigma_y dsigma_eta u_x u_y u_eta "
#define STRESS " pi_xx pi_xy pi_xeta pi_yy pi_yeta Pi\n"

static void names_must_agree_with_the_layout_that_fits(void **state) {
    (void)state;
    put_rows("s", GEOMETRY "e T P" STRESS, COMPACT_RECIPE, PZ_TEXT, 3, false);
    assert_ok(load("s", NULL));
    assert_no_warning();
    assert_string_equal(pz_surface_format(loaded), "gpu-vh");
    put_rows("s", GEOMETRY "T energy P" STRESS, COMPACT_RECIPE, PZ_TEXT, 3, false);
    assert_fails(load("s", NULL), PZ_BAD_INPUT, "s:1: this line says that column 12 is T");
    assert_ok(load("s", "format", "gpu-vh", NULL));
    assert_noticed("warning: s:1: this line says");
}

static void named_columns_are_kept_if_asked_for(void **state) {
    (void)state;
    const char *const paths[] = {"a", "b"};
    put_text("a", FIRST_LINE "P_L tau dsigma_tau T w\n1 1 1 0.15 2\nnan 1 1 0.15 3\n");
    put_text("b", FIRST_LINE "w tau dsigma_tau T p_l\n5 1 1 0.15 4\n");
    assert_fails(load("a", NULL), PZ_BAD_INPUT, "a:2: unknown column 'P_L'");
    pz_settings *settings = settings_with("bad_cells", "skip", NULL);
    settings->model_columns = (const char *const[]){"w", "P_L", NULL};
    pz_surface *first, *again;
    assert_ok(pz_surface_load_parts(paths, 2, settings, &first, &error));
    assert_ok(pz_surface_write_native(first, "c", settings, &error));
    assert_ok(pz_surface_load("c", settings, &again, &error));
    assert_int_equal(pz_surface_size(again), 2);
    assert_memory_equal(pz_surface_column(again, "P_L"), ((double[]){1, 4}), 2 * sizeof(double));
    assert_memory_equal(pz_surface_column(again, "w"), ((double[]){2, 5}), 2 * sizeof(double));
    pz_surface_free(first);
    pz_surface_free(again);
    put_text("b", FIRST_LINE "w tau dsigma_tau T\n5 1 1 0.15\n");
    assert_fails(pz_surface_load_parts(paths, 2, settings, &first, &error), PZ_BAD_INPUT,
                 "b: this part lacks a column");
    pz_settings_free(settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(writing_loses_nothing),
        workdir_test(writing_ignores_the_locale),
        workdir_test(a_full_disk_leaves_no_file),
        workdir_test(columns_come_in_any_order_and_default_to_zero),
        workdir_test(files_may_be_empty_joined_or_without_temperature),
        workdir_test(names_mark_a_file_without_its_first_line),
        workdir_test(names_must_agree_with_the_layout_that_fits),
        workdir_test(named_columns_are_kept_if_asked_for),
        workdir_test(mistakes_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
