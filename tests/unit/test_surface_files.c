/* Surfaces as people have them: varied, in parts, empty or damaged. */
#include "core/base/memory.h"
#include "module/hydro/parts.h"
#include "module/hydro/reader.h"
#include "tests/support/fixtures.h"
#include "tests/support/surface_files.h"

#include <locale.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CELLS = 6 };

static const struct {
    const char *header, *recipe;
} samples[] = {
    {"", COMPACT_RECIPE},
    {"", MUSIC_FULL_RECIPE},
    {"# T = 0.15\n", OSU_RECIPE},
    {"# particlize surface 1 boost-invariant\ntau T dsigma_tau u_x Pi\n", "tau T ds0 u1 Pi"},
};

static char text[1 << 16];
static pz_cell clean[CELLS];

/* Writes the sample as "s", and keeps its text and its cells. */
static void start_from(size_t sample) {
    put_rows("s", samples[sample].header, samples[sample].recipe, PZ_TEXT, CELLS, true);
    snprintf(text, sizeof text, "%s", workdir_read("s", NULL));
    assert_ok(load("s", NULL));
    memcpy(clean, pz_surface_cells(loaded), sizeof clean);
}

static void assert_clean(const char *paths, const char *what) {
    if (load(paths, NULL) != PZ_OK)
        fail_here("%s: %s", what, error.message);
    assert_no_warning();
    assert_int_equal(pz_surface_size(loaded), CELLS);
    assert_same_cells(pz_surface_cells(loaded), clean, CELLS, 0.0, what);
}

static void replace_all(const char *from, const char *to) {
    static char result[sizeof text];
    char *end = result;
    const char *rest = text;
    for (const char *hit; from && (hit = strstr(rest, from)); rest = hit + strlen(from))
        end = stpcpy(mempcpy(end, rest, hit - rest), to);
    stpcpy(end, rest);
    memcpy(text, result, sizeof text);
}

static const struct {
    const char *name, *before, *changes[2][2];
} variations[] = {
    {"CRLF", "", {{"\n", "\r\n"}}},
    {"CR", "", {{"\n", "\r"}}},
    {"byte-order mark", "\xef\xbb\xbf", {{0}}},
    {"tabs", "", {{" ", "\t"}}},
    {"padding", "  ", {{" ", "           "}, {"\n", " \t\n     "}}},
    {"commas", "", {{" ", ","}}},
    {"commas and blanks", "", {{" ", " , "}}},
    {"semicolons", "", {{" ", ";"}}},
    {"empty cells of a spreadsheet", ",,,\n", {{" ", ","}, {"\n", ",,\n,,,\n"}}},
    {"decimal commas", "", {{" ", ";"}, {".", ","}}},
    {"decimal commas and blanks", "", {{".", ","}}},
    {"blank lines", "\n \n", {{"\n", "\n\n"}}},
    {"comments", "# caf\xe9 1 2 3\n", {{"\n", " # 1.5\n  # more\n"}}},
    {"title", "Pb-Pb at 2.76 TeV, event 12\n", {{0}}},
    {"header line", "tau x y eta dsigma_tau dsigma_x\n", {{0}}},
    {"Fortran's D", "", {{"e-0", "D-0"}, {"e+0", "d+0"}}},
    {"Fortran's three digits", "", {{"e-0", "-00"}, {"e+0", "+00"}}},
    {"leading plus", "", {{" 2.", " +2."}, {"\n5.", "\n+5."}}},
    {"letter case", "", {{"e", "E"}, {"T", "t"}}},
};

static void ordinary_variations_give_the_clean_result(void **state) {
    (void)state;
    for (size_t s = 0; s < PZ_LENGTH(samples); s++)
        for (size_t v = 0; v < PZ_LENGTH(variations); v++) {
            start_from(s);
            for (int i = 0; i < 2; i++)
                replace_all(variations[v].changes[i][0], variations[v].changes[i][1]);
            char varied[sizeof text + 64];
            snprintf(varied, sizeof varied, "%s%s", variations[v].before, text);
            put_text("s", varied);
            assert_clean("s", variations[v].name);
        }
}

static void encodings_and_containers_give_the_clean_result(void **state) {
    (void)state;
    static char wide[2 * sizeof text];
    for (size_t s = 0; s < PZ_LENGTH(samples); s++) {
        start_from(s);
        const size_t length = strlen(text);
        put_bytes("d\xc3\xa9j\xc3\xa0 vu %s.dat", text, length - 1);
        assert_clean("d\xc3\xa9j\xc3\xa0 vu %s.dat", "no final newline");
        for (int big = 0; big < 2; big++) {
            memset(wide, 0, sizeof wide);
            wide[big] = '\xff';
            wide[!big] = '\xfe';
            for (size_t i = 0; i < length; i++)
                wide[2 * i + 2 + big] = text[i];
            put_bytes("s", wide, 2 * length + 2);
            assert_clean("s", "UTF-16");
        }
        unlink("s");
        append_gzip("s", wide, 2 * length + 2);
        assert_clean("s", "gzipped UTF-16");
    }
}

static void standard_input_may_be_a_pipe_of_gzipped_records(void **state) {
    (void)state;
    size_t size;
    put_rows("s", "", MUSIC_FULL_RECIPE, PZ_FLOAT32, CELLS, false);
    assert_ok(load("s", NULL));
    memcpy(clean, pz_surface_cells(loaded), sizeof clean);
    const char *bytes = workdir_read("s", &size);
    append_gzip("s.gz", bytes, size);
    bytes = workdir_read("s.gz", &size);

    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], bytes, size), size);
    assert_true(close(ends[1]) == 0 && dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
    assert_clean("-", "standard input");
    assert_noticed("standard input: read as MUSIC's binary layout");
}

static void a_decimal_comma_locale_changes_nothing(void **state) {
    (void)state;
    start_from(2);
    enter_decimal_comma_locale();
    assert_clean("s", "locale");
    setlocale(LC_NUMERIC, "C");
}

static char *line_start(int line) {
    char *p = text;
    while (--line > 0)
        p = strchr(p, '\n') + 1;
    return p;
}

static void threads_make_one_surface(void **state) {
    (void)state;
    start_from(1);
    assert_int_equal(mkdir("run", 0700), 0);
    put_text("run/surface_eps_0.18_0.dat", "");
    put_bytes("run/surface_eps_0.18_1.dat", text, line_start(3) - text);
    append_gzip("run/surface_eps_0.18_2.dat.gz", line_start(3), strlen(line_start(3)));
    put_text("run/evolution.dat", "1 2 3\n");
    assert_clean("run/", "folder");
    assert_noticed("3 files");
    assert_clean("run/surface_eps_0.18_1.dat|run/surface_eps_0.18_0.dat|"
                 "run/surface_eps_0.18_2.dat.gz",
                 "parts");

    assert_ok(load("run/surface_eps_0.18_1.dat", NULL));
    assert_noticed("warning: run/surface_eps_0.18_1.dat is one thread's share");
    assert_ok(load("s|./s", NULL));
    assert_noticed("warning: ./s is named twice");
    put_text("run/surface_eps_0.26_0.dat", "");
    assert_fails(load("run", NULL), PZ_BAD_INPUT, "are not parts of one surface");
}

static void a_missing_thread_shows_in_the_names_or_the_cells(void **state) {
    (void)state;
    start_from(1);
    put_bytes("surface_eps_0.18_2.dat", text, line_start(3) - text);
    put_text("surface_eps_0.18_10.dat", line_start(3));
    assert_ok(load(".", NULL));
    assert_noticed("go up to number 10, but surface_eps_0.18_0.dat is missing");
    assert_same_cells(pz_surface_cells(loaded), clean, CELLS, 0.0, "in the order of the numbers");

    assert_int_equal(mkdir("run", 0700), 0);
    put_rows("run/surface_eps_0.2_0.dat", "", MUSIC_RECIPE, PZ_TEXT, 100, false);
    assert_ok(load("run", NULL));
    assert_noticed("warning: run/surface_eps_0.2_0.dat: the surface is open towards negative eta");
    put_rows("run/surface_eps_0.2_1.dat", "",
             "tau x y eta ds0/t ds1/t ds2/t -ds3 u0 u1 u2 u3 e/h T/h 3*0 w" MUSIC_SHEAR, PZ_TEXT,
             100, false);
    assert_ok(load("run", NULL));
    assert_no_warning();
}

static void separate_events_are_not_summed_in_silence(void **state) {
    (void)state;
    assert_true(mkdir("1", 0700) == 0 && mkdir("2", 0700) == 0);
    put_rows("1/surface.dat", "", COMPACT_RECIPE, PZ_TEXT, 2, true);
    put_rows("2/surface.dat", "", COMPACT_RECIPE, PZ_TEXT, 3, true);
    assert_ok(load("1|2", NULL));
    assert_noticed(
        "warning: 1/surface.dat and 2/surface.dat are named as the surfaces of separate");
    put_rows("a", "", COMPACT_RECIPE, PZ_TEXT, 100, true);
    put_rows("b", "", COMPACT_RECIPE, PZ_TEXT, 120, true);
    assert_ok(load("a|b", NULL));
    assert_noticed("warning: a and b cover the same times and places");
    put_rows("b", "", "tau*t x y eta ds0 ds1 ds2 0 u1 u2 0 e/h T/h P/h 6*0", PZ_TEXT, 120, true);
    assert_ok(load("a|b", NULL));
    assert_no_warning();
}

/* The first notice comes once the file is open, and so serves as the hydro code's next write. */
static void append_cell(void *warned, pz_notice_level level, const char *message) {
    *(bool *)warned |= level == PZ_WARNING && strstr(message, "s changed while it was read");
    FILE *file = strstr(message, "read as") ? fopen("s", "a") : NULL;
    if (file) {
        fputs(line_start(CELLS), file);
        fclose(file);
    }
}

static void a_file_that_grows_draws_a_warning(void **state) {
    (void)state;
    start_from(0);
    bool warned = false;
    pz_settings *settings = settings_with(NULL);
    pz_settings_on_notice(settings, append_cell, &warned);
    pz_surface *surface;
    assert_ok(pz_surface_load("s", settings, &surface, &error));
    assert_true(warned);
    pz_surface_free(surface);
    pz_settings_free(settings);
}

static void the_files_of_a_surface_include_those_beside_it(void **state) {
    (void)state;
    static const char *const names[] = {"hypersf.dat", "bulkprsf.dat.gz",
                                        "music_input", "chemical_potential.dat",
                                        "surface.dat", "notes.dat"};
    for (size_t i = 0; i < PZ_LENGTH(names); i++)
        put_text(names[i], "1 2 3\n");
    pz_paths files = {0};
    assert_ok(pz_surface_files((const char *[]){"."}, 1, &files, &error));
    assert_int_equal(files.count, 4);
    for (size_t i = 0; i < files.count; i++)
        assert_true(pz_paths_contain(&files, names[i]));
    pz_paths_clear(&files);
}

static void parts_must_be_alike(void **state) {
    (void)state;
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "holds no surface file");
    put_rows("a.dat", "", MUSIC_RECIPE, PZ_TEXT, 2, false);
    put_rows("b.dat", "", MUSIC_RECIPE, PZ_TEXT, 3, false);
    put_text("README", "two parts");
    assert_ok(load(".", NULL));
    assert_int_equal(pz_surface_size(loaded), 5);
    put_rows("c.dat", "", COMPACT_RECIPE, PZ_TEXT, 1, false);
    assert_fails(load(".", NULL), PZ_BAD_INPUT, "c.dat: this part holds GPU-VH's compact layout");
    assert_null(loaded);
}

static void an_empty_file_is_an_empty_surface(void **state) {
    (void)state;
    static const char *const contents[] = {"", "\n\r\n", "# nothing froze out\n", "\xef\xbb\xbf"};
    static const char *const formats[] = {"auto", "native", "osu-hydro"};
    for (size_t i = 0; i < PZ_LENGTH(contents); i++)
        for (size_t k = 0; k < PZ_LENGTH(formats); k++) {
            put_text("s", contents[i]);
            assert_ok(load("s", "format", formats[k], NULL));
            assert_int_equal(pz_surface_size(loaded), 0);
            assert_noticed("s: the surface has no cells");
        }
    put_text("s", "Segmentation fault\n");
    assert_fails(load("s", NULL), PZ_BAD_INPUT, "s:1: the file has words but no row of numbers");
}

/* Damage to the file's structure is never a bad cell that could be skipped. */
static void assert_damaged(const void *bytes, size_t size, const char *message) {
    put_bytes("s", bytes, size);
    assert_fails(load("s", NULL), PZ_BAD_INPUT, message);
    assert_fails(load("s", "bad_cells", "skip", NULL), PZ_BAD_INPUT, message);
}

static void damaged_text_fails_at_its_line(void **state) {
    (void)state;
    start_from(0);
    assert_damaged(text, strlen(text) - 40, "s:6: 19 columns, but line 1 has 20; the file seems");
    assert_damaged(text, strlen(text) - 3, "s:6: column 20 holds \"");
    line_start(4)[-1] = ' ';
    assert_damaged(text, strlen(text), "s:3: 40 columns, but line 1 has 20; a line end may be");
    line_start(2)[-1] = ' ';
    assert_damaged(text, strlen(text), "but line 1 has 40; a line end may be missing");
    start_from(0);
    text[0] = 'O';
    assert_damaged(text, strlen(text), "s:1: column 1 holds \"O.0000000000000000e+00\"");
    start_from(0);
    memcpy(line_start(3), "#DIV/0!               ", 22);
    assert_damaged(text, strlen(text), "s:3: column 1 holds \"#DIV/0!\"");
    start_from(0);
    memcpy(line_start(3) - 21, "#INF00              ", 20);
    assert_damaged(text, strlen(text), "s:2: column 20 holds \"");
    start_from(0);
    replace_all(" 0.0000000000000000e+00 ", ",,");
    assert_damaged(text, strlen(text), "s:1: column 4 is empty");
}

static void a_binary_file_one_byte_short_fails_at_its_record(void **state) {
    (void)state;
    static const int counts[] = {1, 2, 5, 2000};
    for (size_t i = 0; i < PZ_LENGTH(counts); i++) {
        size_t size;
        char place[32];
        put_rows("whole", "", MUSIC_FULL_RECIPE, PZ_FLOAT32, counts[i], false);
        const char *bytes = workdir_read("whole", &size);
        snprintf(place, sizeof place, "s: record %d: ", counts[i]);
        assert_damaged(bytes, size - 1, place);
        assert_non_null(strstr(error.message, "cut short"));
    }
}

static const struct {
    const char *recipe;
    pz_storage storage;
    size_t column;
    double value;
    const char *message;
} faults[] = {
    {COMPACT_RECIPE, PZ_TEXT, 13, NAN, "s:4: column 13 is nan"},
    {COMPACT_RECIPE, PZ_TEXT, 13, -0.7, "s:4: T = -0.138129 GeV"},
    {COMPACT_RECIPE, PZ_TEXT, 1, 0.0, "s:4: tau = 0 fm"},
    {MUSIC_RECIPE, PZ_TEXT, 19, INFINITY, "s:4: column 19 is inf"},
    {MUSIC_RECIPE, PZ_TEXT, 10, 5.0, "(|v| >= 1)"},
    {MUSIC_FULL_RECIPE, PZ_FLOAT32, 31, NAN, "s: record 4: column 31 is nan"},
    {MUSIC_FULL_RECIPE, PZ_FLOAT32, 9, 3.0, "s: record 4: u.u = "},
    {OSU_RECIPE, PZ_TEXT, 7, 1.0, "s:5: |v| = 1.0"},
};

static void unphysical_cells_fail_or_are_skipped(void **state) {
    (void)state;
    for (size_t k = 0; k < PZ_LENGTH(faults); k++) {
        FILE *file = fopen("s", "wb");
        assert_non_null(file);
        if (strcmp(faults[k].recipe, OSU_RECIPE) == 0)
            fputs("# T = 0.15\n", file);
        for (int i = 0; i < CELLS; i++) {
            const fluid element = model_fluid(i, true);
            pz_columns row;
            const size_t width = fill_row(faults[k].recipe, &element, row);
            if (i == 3)
                row[faults[k].column - 1] = faults[k].value;
            write_row(file, faults[k].storage, row, width);
        }
        fclose(file);
        assert_fails(load("s", NULL), PZ_BAD_INPUT, faults[k].message);
        assert_ok(load("s", "bad_cells", "skip", NULL));
        assert_int_equal(pz_surface_size(loaded), CELLS - 1);
        assert_int_equal(pz_surface_bad_cells(loaded), 1);
    }
    put_text("s", "\n1 0 0 0 100 0 0 0 0 0 0 1.5 -1 0.25 0 0 0 0 0 0\n");
    assert_fails(load("s", NULL), PZ_BAD_INPUT, "s:2: no layout gives physical cells: as GPU-VH's");
}

static bool stop(void *context, const char *task, double done) {
    (void)task;
    *(double *)context = done;
    return false;
}

static void reading_reports_progress_and_can_be_stopped(void **state) {
    (void)state;
    FILE *file = fopen("s", "w");
    assert_non_null(file);
    for (int i = 0; i < 1 << 16; i++)
        fprintf(file, "1 0 0 0 %5d 0 0 0 0 0 0 1.5 0.76 0.25 0 0 0 0 0 0\n", i);
    fclose(file);
    assert_ok(load("s", NULL));
    assert_near(pz_surface_volume(loaded), 65536.0 * 65535.0 / 2.0, 0.0);

    double done = 0.0;
    pz_surface *surface;
    pz_settings *settings = settings_with(NULL);
    pz_settings_on_progress(settings, stop, &done);
    assert_fails(pz_surface_load("s", settings, &surface, &error), PZ_CANCELLED, "reading");
    assert_near(done, 0.25, 0.03);
    pz_settings_free(settings);
}

/* At rest: pi = diag(0, 1, -1, 0) has size sqrt(2), and V = (0, 2, 0, 0) has size 2. */
#define AT_REST(u_tau, pi_taux, pi_etaeta, V_tau)                     \
    "1 0 0 0 1 0 0 0 " #u_tau " 0 0 0 1.5 0.76 0 0 0 2.3 0 " #pi_taux \
    " 0 0 1 0 0 -1 0 " #pi_etaeta " 0.1 " #V_tau " 2 0 0\n"

static void residuals_are_measured(void **state) {
    (void)state;
    put_text("s", AT_REST(1, 0.001, 0.01, 0.02) AT_REST(1, 0.002, 0.03, 0.04)
                      AT_REST(1.01, 0.1, 0.2, 0.2));
    pz_settings *settings = settings_with(NULL);
    pz_residual residuals[PZ_RESIDUALS] = {0};
    pz_surface *surface;
    assert_ok(pz_surface_read((const char *[]){"s"}, 1, settings, residuals, &surface, &error));

    const double worst[] = {0.0201, 0.2 / M_SQRT2, 0.101 / M_SQRT2, 0.101};
    const double median[] = {0.0, 0.03 / M_SQRT2, 0.002 / M_SQRT2, 0.02};
    for (int i = 0; i < PZ_RESIDUALS; i++) {
        assert_int_equal(residuals[i].cells, 3);
        assert_relative(residuals[i].worst, worst[i], 1e-12);
        assert_relative(pz_residual_median(&residuals[i]), median[i], 0.08);
    }
    pz_surface_free(surface);
    pz_settings_free(settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(ordinary_variations_give_the_clean_result),
        workdir_test(encodings_and_containers_give_the_clean_result),
        workdir_test(standard_input_may_be_a_pipe_of_gzipped_records),
        workdir_test(a_decimal_comma_locale_changes_nothing),
        workdir_test(threads_make_one_surface),
        workdir_test(a_missing_thread_shows_in_the_names_or_the_cells),
        workdir_test(separate_events_are_not_summed_in_silence),
        workdir_test(a_file_that_grows_draws_a_warning),
        workdir_test(the_files_of_a_surface_include_those_beside_it),
        workdir_test(parts_must_be_alike),
        workdir_test(an_empty_file_is_an_empty_surface),
        workdir_test(damaged_text_fails_at_its_line),
        workdir_test(a_binary_file_one_byte_short_fails_at_its_record),
        workdir_test(unphysical_cells_fail_or_are_skipped),
        workdir_test(reading_reports_progress_and_can_be_stopped),
        workdir_test(residuals_are_measured),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
