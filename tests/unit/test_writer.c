/* The writers, fed by hand. tests/e2e reads sampled files back with their real consumers. */
#include "module/output/formats.h"
#include "module/output/writer.h"
#include "tests/support/fixtures.h"
#include "tests/support/workdir.h"

#include <signal.h>
#include <stdio.h>

enum { PION, PROTON, SIGMA };
static const pz_species species[] = {
    {.pdg = 211, .degeneracy = 1, .charge = 1, .mass = 0.138},
    {.pdg = -2212, .degeneracy = 2, .baryon = -1, .charge = -1, .mass = 0.938},
    {.pdg = 9000221, .degeneracy = 1, .mass = 0.8, .width = 0.4}};

/* Numbers that are exact in binary, so that their text is known. */
static pz_hadron pair[] = {
    {10, 1, -2, 3, 0.138, 4, 0.5, -0.25, 0, .pdg = 211, .charge = 1, .species = PION},
    {8, 0, 0, 0, 0.938, 2, 1, 1, 1, .pdg = -2212, .charge = -1, .species = PROTON}};

static const char *settings_text;

/* Takes over the settings. */
static pz_status try_open(pz_settings *settings, size_t species_count, pz_writer **writer) {
    pz_gas *gas;
    assert_ok(pz_gas_create(species, species_count, &gas, &error));
    const pz_run_header header = {.seed = UINT64_MAX, .settings = settings_text};
    const pz_status status = pz_writer_open(settings, gas, &header, writer, &error);
    pz_gas_free(gas);
    pz_settings_free(settings);
    settings_text = NULL;
    return status;
}

static pz_writer *writer_of(const char *format, const char *path) {
    pz_writer *writer;
    assert_ok(try_open(settings_with("output", path, "output_format", format, "threads", "3", NULL),
                       SIGMA, &writer));
    return writer;
}

static pz_status put(pz_writer *writer, int worker, uint64_t number, pz_hadron *hadrons,
                     size_t count) {
    const pz_sink sink = pz_writer_sink(writer);
    pz_event event = {.number = number, .count = count, .hadrons = hadrons};
    pz_bytes bytes = {0};
    pz_status status = sink.encode(sink.context, worker, &event, &bytes, &error);
    event.hadrons = NULL; /* as when the bytes come from another process */
    if (status == PZ_OK)
        status = sink.accept(sink.context, &event, bytes.data, bytes.size, &error);
    pz_bytes_release(&bytes);
    return status;
}

static void commit(pz_writer *writer) {
    assert_ok(pz_writer_commit(writer, &error));
    pz_writer_free(writer);
}

/* The text of event 7, which is empty, and event 8. */
static const char *text_of(const char *format, pz_hadron *hadrons, size_t count) {
    pz_writer *writer = writer_of(format, "out");
    assert_ok(put(writer, 0, 7, NULL, 0));
    assert_ok(put(writer, 0, 8, hadrons, count));
    commit(writer);
    return workdir_read("out", NULL);
}

static void oscar2013_has_its_layout(void **state) {
    (void)state;
    settings_text = "deltaf=grad\ny_max=3";
    assert_string_equal(
        text_of("oscar2013", pair, 2),
        "#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge\n"
        "# Units: fm fm fm fm GeV GeV GeV GeV GeV none none e\n"
        "# particlize " PZ_VERSION " seed=18446744073709551615 deltaf=grad y_max=3\n"
        "# event 7 out 0\n"
        "# event 7 end 0 impact 0.000 scattering_projectile_target yes\n"
        "# event 8 out 2\n"
        "1.0000000000000000e+01 1.0000000000000000e+00 -2.0000000000000000e+00 "
        "3.0000000000000000e+00 0.138 4.0000000000000000e+00 5.0000000000000000e-01 "
        "-2.5000000000000000e-01 0.0000000000000000e+00 211 0 1\n"
        "8.0000000000000000e+00 0.0000000000000000e+00 0.0000000000000000e+00 "
        "0.0000000000000000e+00 0.938 2.0000000000000000e+00 1.0000000000000000e+00 "
        "1.0000000000000000e+00 1.0000000000000000e+00 -2212 1 -1\n"
        "# event 8 end 0 impact 0.000 scattering_projectile_target yes\n");
}

static void oscar1997a_has_the_columns_of_osc2u(void **state) {
    (void)state;
    char expected[1024];
    int length =
        sprintf(expected,
                "OSC1997A\nfinal_id_p_x\n%-8s  %-8s  (%3d,%6d)+(%3d,%6d)  %-4s  %10.4E  %8d"
                "  particlize " PZ_VERSION " seed=18446744073709551615\n"
                "%10d  %10d  %8.3f  %8.3f\n%10d  %10d",
                "particlz", "1", 197, 79, 197, 79, "eqsp", 100.0, 1, 8, 1, 0.0, 0.0, 1, 211);
    const double reals[] = {0.5, -0.25, 0, 4, 0.138, 1, -2, 3, 10};
    for (int i = 0; i < 9; i++)
        length += sprintf(expected + length, i == 4 ? "  %24.3f" : "  %24.16e", reals[i]);
    sprintf(expected + length, "\n");
    assert_string_equal(text_of("oscar1997a", pair, 1), expected);
}

static void urqmd_duke_has_its_layout(void **state) {
    (void)state;
    assert_string_equal(text_of("urqmd-duke", pair, 1),
                        "# 1\n211 1.0000000000000000e+01 1.0000000000000000e+00 "
                        "-2.0000000000000000e+00 3.0000000000000000e+00 4.0000000000000000e+00 "
                        "5.0000000000000000e-01 -2.5000000000000000e-01 0.0000000000000000e+00\n");
}

static void a_header_never_closes_an_event(void **state) {
    (void)state;
    settings_text = "backend=cpu the end \r\t100% \xcf\x80\\|";
    assert_non_null(strstr(text_of("oscar2013", NULL, 0),
                           " back%65nd=cpu the %65nd %0D%09100%25 %CF%80%5C|\n# event 7 out"));
}

static void a_fast_pion_reads_back_exactly_and_on_shell(void **state) {
    (void)state;
    const double m = 0.138, px = 0.3, py = -0.2, mT = sqrt(m * m + px * px + py * py);
    pz_hadron pion = {5 * cosh(7.9),  0.1, 1e-20, 5 * sinh(7.9),  m,
                      mT * cosh(8.0), px,  py,    mT * sinh(8.0), .pdg = 211,
                      .charge = 1};
    char *text = strchr(strstr(text_of("oscar2013", &pion, 1), "8 out"), '\n');
    double v[9];
    for (int i = 0; i < 9; i++)
        v[i] = strtod(text, &text);
    assert_memory_equal(v, &pion, sizeof v);
    assert_near(v[5] * v[5] - v[6] * v[6] - v[7] * v[7] - v[8] * v[8], v[4] * v[4], 1e-6);
}

static void a_hadron_may_depart_from_its_species(void **state) {
    (void)state;
    pz_hadron odd[] = {pair[0], pair[0], pair[0]};
    odd[0].mass = 0.1 + 0.2;
    odd[1].pdg = 22, odd[1].charge = 0;
    odd[2].pdg = 321, odd[2].species = UINT32_MAX;
    const char *text = text_of("oscar2013", odd, 3);
    assert_non_null(strstr(text, " 3.0000000000000004e-01 "));
    assert_non_null(strstr(text, " 22 1 0\n"));
    assert_non_null(strstr(text, " 321 2 1\n"));
}

static const char *const text_formats[] = {"oscar2013", "oscar1997a", "urqmd-duke", "hepmc3"};

/* The longest numbers there are: under ASan, this tries the room that the formats are given. */
static void write_extremes(const char *format, const char *path, int workers) {
    const double x = -1.0e-300 / 3.0;
    pz_hadron hadrons[100];
    for (int i = 0; i < 100; i++)
        hadrons[i] = (pz_hadron){x, x, x, x, x, x, x, x, x, .pdg = INT32_MIN, .charge = INT32_MIN};
    pz_writer *writer = writer_of(format, path);
    for (int i = 0; i < 100; i += 9)
        assert_ok(put(writer, i / 9 % workers, INT32_MAX - 99 + i, hadrons, (size_t)i));
    commit(writer);
}

static void assert_file_is(const char *name, const char *bytes, size_t size) {
    char *expected = memcpy(test_malloc(size), bytes, size);
    size_t got_size;
    const char *got = workdir_read(name, &got_size);
    assert_int_equal(got_size, size);
    assert_memory_equal(got, expected, size);
    test_free(expected);
}

static void gzip_holds_the_same_text_on_any_workers(void **state) {
    (void)state;
    for (int i = 0; i < 4; i++) {
        write_extremes(text_formats[i], "plain", 1);
        write_extremes(text_formats[i], "one.gz", 1);
        write_extremes(text_formats[i], "three.gz", 3);
        size_t size;
        const char *bytes = workdir_unzip("one.gz", &size);
        assert_file_is("plain", bytes, size);
        bytes = workdir_read("one.gz", &size);
        assert_file_is("three.gz", bytes, size);
    }
}

static void only_urqmd_input_omits_empty_events(void **state) {
    (void)state;
    const uint64_t omitted[] = {0, 50, 50, 0};
    for (int i = 0; i < 4; i++) {
        pz_writer *writer = writer_of(text_formats[i], "out");
        for (uint64_t number = 0; number < 100; number++)
            assert_ok(put(writer, 0, number, pair, number % 2));
        assert_int_equal(pz_writer_omitted_events(writer), omitted[i]);
        pz_writer_free(writer);
    }
    assert_int_equal(workdir_entries(), 0);
}

static void urqmd_input_refuses_a_species_that_would_be_misread(void **state) {
    (void)state;
    const char *const cases[][2] = {{"a.urqmd-duke", "9000221; set hadrons to urqmd-duke"},
                                    {"a.oscar1997a", "9000221; set hadrons to urqmd-iebe"}};
    for (int i = 0; i < 2; i++) {
        pz_writer *writer;
        assert_fails(try_open(settings_with("output", cases[i][0], NULL), SIGMA + 1, &writer),
                     PZ_BAD_SETTING, cases[i][1]);
        assert_int_equal(workdir_entries(), 0);
        assert_ok(try_open(settings_with("output", cases[i][0], "species", "211,-2212", NULL),
                           SIGMA + 1, &writer));
        pz_writer_free(writer);
    }
}

static void event_numbers_that_do_not_fit_are_refused(void **state) {
    (void)state;
    for (int i = 1; i < 4; i += 2) {
        pz_writer *writer = writer_of(text_formats[i], "out");
        assert_fails(put(writer, 0, UINT64_C(1) << 31, pair, 1), PZ_BAD_SETTING, "first_event");
        pz_writer_free(writer);
    }
}

static void keep_notice(void *context, pz_notice_level level, const char *message) {
    if (level == PZ_WARNING)
        snprintf(context, 256, "%s", message);
}

static void an_event_too_large_for_urqmd_draws_a_warning(void **state) {
    (void)state;
    for (size_t count = 100000; count <= 100001; count++) {
        char warning[256] = "";
        pz_settings *settings = settings_with("output", "out.urqmd-duke", NULL);
        pz_settings_on_notice(settings, keep_notice, warning);
        pz_writer *writer;
        assert_ok(try_open(settings, SIGMA, &writer));
        const pz_sink sink = pz_writer_sink(writer);
        assert_ok(sink.accept(sink.context, &(pz_event){.count = count}, "", 0, &error));
        commit(writer);
        assert_int_equal(strstr(warning, "100000 hadrons") != NULL, count > 100000);
    }
}

static void the_name_decides_unless_the_format_is_given(void **state) {
    (void)state;
    const char *const cases[][3] = {{"a.hepmc", NULL, "hepmc3"},
                                    {"a.HepMC3.gz", NULL, "hepmc3"},
                                    {"a.oscar1997a", NULL, "oscar1997a"},
                                    {"a.hepmc.dat", NULL, "oscar2013"},
                                    {".gz", NULL, "oscar2013"},
                                    {"", NULL, "none"},
                                    {"a.hepmc", "oscar2013", "oscar2013"},
                                    {"a.oscar", "none", "none"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pz_settings *settings = settings_with("output", cases[i][0], NULL);
        if (cases[i][1])
            assert_ok(pz_settings_set(settings, "output_format", cases[i][1], &error));
        pz_writer *writer;
        assert_ok(try_open(settings, SIGMA, &writer));
        assert_string_equal(pz_writer_format(writer), cases[i][2]);
        pz_writer_free(writer);
    }
    assert_null(pz_output_format_name(-1));
    assert_null(pz_output_format_name(8));
}

static void none_writes_nothing(void **state) {
    (void)state;
    pz_writer *writer = writer_of("none", "out");
    assert_ok(put(writer, 0, 0, pair, 2));
    commit(writer);
    assert_int_equal(workdir_entries(), 0);
}

#ifdef PZ_HDF5_SONAME
static void hdf5_needs_a_plain_file(void **state) {
    (void)state;
    const char *const cases[][2] = {{"-", "regular file"}, {"a.h5.gz", "only text formats"}};
    for (int i = 0; i < 2; i++) {
        pz_writer *writer;
        pz_settings *settings = settings_with("output", cases[i][0], "output_format", "hdf5", NULL);
        assert_fails(try_open(settings, SIGMA, &writer), PZ_BAD_SETTING, cases[i][1]);
    }
    pz_writer_free(writer_of("hdf5", "abandoned"));
    assert_int_equal(workdir_entries(), 0);
}

static void hdf5_reports_a_full_disk(void **state) {
    (void)state;
    signal(SIGXFSZ, SIG_IGN); /* which a real full disk does not raise */
    workdir_limit(1 << 20);
    pz_writer *writer = writer_of("hdf5", "out");
    pz_status status = PZ_OK;
    for (uint64_t number = 0; number < 100000 && status == PZ_OK; number++)
        status = put(writer, 0, number, pair, 2);
    assert_fails(status, PZ_IO_ERROR, "out: File too large");
    assert_fails(pz_writer_commit(writer, &error), PZ_IO_ERROR, "out: File too large");
    pz_writer_free(writer);
    assert_int_equal(workdir_entries(), 0);
    write_extremes("hdf5", "out", 1);
    assert_int_equal(workdir_entries(), 1);
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(oscar2013_has_its_layout),
        workdir_test(oscar1997a_has_the_columns_of_osc2u),
        workdir_test(urqmd_duke_has_its_layout),
        workdir_test(a_header_never_closes_an_event),
        workdir_test(a_fast_pion_reads_back_exactly_and_on_shell),
        workdir_test(a_hadron_may_depart_from_its_species),
        workdir_test(gzip_holds_the_same_text_on_any_workers),
        workdir_test(only_urqmd_input_omits_empty_events),
        workdir_test(urqmd_input_refuses_a_species_that_would_be_misread),
        workdir_test(event_numbers_that_do_not_fit_are_refused),
        workdir_test(an_event_too_large_for_urqmd_draws_a_warning),
        workdir_test(the_name_decides_unless_the_format_is_given),
        workdir_test(none_writes_nothing),
#ifdef PZ_HDF5_SONAME
        workdir_test(hdf5_needs_a_plain_file),
        workdir_test(hdf5_reports_a_full_disk),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
