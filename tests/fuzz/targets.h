/* The fuzz targets, shared by libFuzzer (fuzzer.c) and the test that replays the corpus. Each takes
 * any bytes, works in the current directory, and aborts if the library breaks a promise. */
#ifndef PZ_TESTS_FUZZ_TARGETS_H
#define PZ_TESTS_FUZZ_TARGETS_H

#include "config/table.h"
#include "config/text/fields.h"
#include "core/base/memory.h"
#include "core/decay/decay.h"
#include "core/surface/cell.h"
#include "module/analysis/analysis_file.h"
#include "module/analysis/hadron_files.h"
#include "module/hydro/reader.h"
#include "module/is3d/parameters.h"
#include "module/is3d/points.h"
#include "module/pipelines/hadron_sampler.h"
#include "module/pipelines/iss_settings.h"
#include "module/pipelines/spectators.h"
#include "module/workflow/internal.h"

#include <math.h>
#include <particlize/load.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "broken: %s\n", #condition), abort()))

static char *as_string(const char *data, size_t size) {
    char *text = strndup(data, size);
    REQUIRE(text);
    return text;
}

static pz_settings *default_settings(void) {
    pz_settings *settings;
    REQUIRE(pz_settings_create(&settings, NULL) == PZ_OK);
    return settings;
}

static bool succeeded(pz_status status, const pz_error *err) {
    REQUIRE(status == PZ_OK || (err->status == status && err->message[0] != '\0'));
    return status == PZ_OK;
}

static const char *const side_files[] = {"surface.dat", "sf_txyz.dat", "pimnsf.dat", "music_input",
                                         "decaymodes.txt"};

static void write_file(const char *name, const char *data, size_t size) {
    FILE *file = fopen(name, "wb");
    REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

/* Writes the file "input". A line "==> N" starts side_files[N] instead. */
static void unpack(const char *data, size_t size) {
    for (size_t i = 0; i < PZ_LENGTH(side_files); i++)
        remove(side_files[i]);
    const char *name = "input", *end = data + size;
    for (const char *mark; (mark = memmem(data, end - data, "==> ", 4)) && end - mark >= 6;) {
        write_file(name, data, mark - data);
        name = side_files[(unsigned char)(mark[4] - '0') % PZ_LENGTH(side_files)];
        data = mark + 6;
    }
    write_file(name, data, end - data);
}

static bool same_number(double a, double b) {
    return (a == b && !signbit(a) == !signbit(b)) || (isnan(a) && isnan(b));
}

/* The row parser agrees with field after field, and each plain number with strtod. */
static bool fuzz_number(const char *data, size_t size) {
    char *line = as_string(data, size), *cursor = line;
    double row[8], value;
    const pz_row_scan scan = pz_parse_row(line, strlen(line), row, PZ_LENGTH(row));
    size_t count = 0;
    for (char *field, *end; (field = pz_next_field(&cursor)); count++) {
        const bool parsed = pz_parse_real(field, &value);
        const double expected = strtod(field, &end);
        if (*field && !*end && !field[strspn(field, "0123456789+-.eE")])
            REQUIRE(parsed && same_number(value, expected));
        int64_t whole;
        if (pz_parse_integer(field, &whole))
            REQUIRE(whole == strtoll(field, NULL, 10));
        if (!parsed)
            break;
        REQUIRE(count < scan.count && (count >= PZ_LENGTH(row) || same_number(row[count], value)));
    }
    REQUIRE(count == scan.count);
    free(line);
    return !scan.stray;
}

static bool read_surface(const char *path, const pz_settings *settings) {
    pz_residual residuals[PZ_RESIDUALS] = {0};
    pz_surface *surface;
    pz_error err = {0};
    const bool read =
        succeeded(pz_surface_read(&path, 1, settings, residuals, &surface, &err), &err);
    REQUIRE(read == (surface != NULL));
    for (size_t i = 0; read && i < pz_surface_size(surface); i++)
        REQUIRE(pz_cell_check(pz_surface_cells(surface) + i, NULL) == PZ_OK);
    for (int i = 0; i < PZ_RESIDUALS; i++)
        REQUIRE(pz_residual_median(&residuals[i]) <= residuals[i].worst);
    pz_surface_free(surface);
    return read;
}

/* The second reading goes on past bad cells, and names the format. */
static bool read_twice(const char *path, const char *format) {
    pz_settings *settings = default_settings();
    bool read = read_surface(path, settings);
    REQUIRE(pz_settings_set(settings, "format", format, NULL) == PZ_OK);
    REQUIRE(pz_settings_set(settings, "bad_cells", "skip", NULL) == PZ_OK);
    REQUIRE(pz_settings_set(settings, "temperature", "0.15", NULL) == PZ_OK);
    read |= read_surface(path, settings);
    pz_settings_free(settings);
    return read;
}

/* Covers gzip, encodings and lines too. */
static bool fuzz_surface(const char *data, size_t size) {
    unpack(data, size);
    return read_twice("input", "auto");
}

/* The files of a run follow one another, and a line "==" ends each. */
static bool fuzz_clvisc3(const char *data, size_t size) {
    static const char *const names[] = {"hypersf.dat",           "sf_txyz.dat",  "pimnsf.dat",
                                        "sf_nbmutp.dat",         "bulkprsf.dat", "qbmusf.dat",
                                        "chemical_potential.dat"};
    const char *end = data + size;
    for (size_t i = 0; i < PZ_LENGTH(names); i++) {
        const char *mark = memmem(data, end - data, "==\n", 3);
        if (i == 0 || data < end)
            write_file(names[i], data, (mark ? mark : end) - data);
        data = mark ? mark + 3 : end;
    }
    const bool read = read_twice(names[0], "clvisc");
    for (size_t i = 0; i < PZ_LENGTH(names); i++)
        remove(names[i]);
    return read;
}

static bool fuzz_vhlle_cartesian(const char *data, size_t size) {
    write_file("input", data, size);
    return read_twice("input", "vhlle-cartesian");
}

static bool fuzz_ccake(const char *data, size_t size) {
    write_file("input", data, size);
    return read_twice("input", "ccake");
}

/* Loads the table "input", and links its decay channels. */
static bool read_hadrons(void) {
    pz_settings *settings = default_settings();
    REQUIRE(pz_settings_set(settings, "hadrons", "input", NULL) == PZ_OK);
    pz_gas *gas = NULL;
    pz_decayer *decayer = NULL;
    pz_error err = {0};
    const bool read =
        succeeded(pz_gas_load(settings, &gas, &err), &err) &&
        succeeded(pz_decayer_create(gas, &(pz_decay_rules){0}, &settings->listener, &decayer, &err),
                  &err);
    pz_decayer_free(decayer);
    pz_gas_free(gas);
    pz_settings_free(settings);
    return read;
}

static bool fuzz_hadrons(const char *data, size_t size) {
    unpack(data, size);
    return read_hadrons();
}

/* The bytes are a list of Thermal-FIST, and after a line "==>" its decays.dat. */
static bool fuzz_thermal_fist(const char *data, size_t size) {
    const char *mark = memmem(data, size, "==>\n", 4);
    write_file("input", data, mark ? (size_t)(mark - data) : size);
    if (mark)
        write_file("decays.dat", mark + 4, data + size - (mark + 4));
    const bool read = read_hadrons();
    remove("decays.dat");
    return read;
}

/* Gives the first line to every setting. The rest is the file "input", which that line may name.
 * Values can name files, so none with a slash is tried. */
static bool fuzz_settings(const char *data, size_t size) {
    const char *end = memchr(data, '\n', size);
    const size_t length = end ? (size_t)(end + 1 - data) : size;
    if (memchr(data, '/', length))
        return false;
    write_file("input", data + length, size - length);
    char *value = as_string(data, length - (end != NULL));
    pz_settings *settings = default_settings(), *copy;
    bool taken = false;
    for (size_t i = 0; i < pz_row_count(); i++) {
        pz_error err = {0};
        taken |= succeeded(pz_settings_set(settings, pz_row_at(i)->name, value, &err), &err);
    }
    (void)pz_settings_set(settings, value, "on", NULL);
    REQUIRE(pz_settings_copy(settings, &copy, NULL) == PZ_OK);
    pz_settings_free(copy);
    pz_settings_free(settings);
    free(value);
    return taken;
}

/* Whether a value could hold a slash, and so name a file in another folder. */
static bool may_hold_path(const char *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (data[i] == '/' && !(i > 0 && data[i - 1] == '<') &&
            !(i + 1 < size && data[i + 1] == '>'))
            return true;
    return memmem(data, size, "&#", 2) || memmem(data, size, "CDATA", 5);
}

/* Reads the XML, its stages and its settings. No stage runs: one could start a program. */
static bool fuzz_workflow(const char *data, size_t size) {
    if (may_hold_path(data, size))
        return false;
    write_file("input", data, size);
    pz_workflow *workflow;
    REQUIRE(pz_workflow_create(&workflow, NULL) == PZ_OK);
    pz_run run = {.workflow = workflow};
    pz_error err = {0};
    const bool read = succeeded(pz_workflow_load(workflow, "input", &err), &err) &&
                      succeeded(pz_run_plan(&run, &err), &err) &&
                      succeeded(pz_run_configure(&run, NULL, &err), &err);
    for (size_t i = 0; i < run.task_count; i++) {
        free(run.tasks[i].state);
        pz_settings_free(run.tasks[i].own_settings);
    }
    pz_paths_clear(&run.inputs);
    pz_settings_free(run.settings);
    pz_workflow_free(workflow);
    return read;
}

/* The bytes as iS3D's parameters, whose choices index tables, and as its table of momenta. */
static bool fuzz_is3d(const char *data, size_t size) {
    write_file("input", data, size);
    pz_is3d_parameters parameters = {0};
    pz_error err = {0};
    pz_pairs keys = {0};
    const bool read =
        succeeded(pz_pairs_read_equations("input", &keys, &err), &err) &&
        succeeded(pz_is3d_parameters_read("input", &keys, &(pz_listener){0}, &parameters, &err),
                  &err);
    pz_pairs_clear(&keys);
    const double *of = parameters.of;
    REQUIRE(!read || (of[PZ_IS3D_DF_MODE] >= 1 && of[PZ_IS3D_DF_MODE] <= 5));
    REQUIRE(!read || (of[PZ_IS3D_HRG_EOS] >= 1 && of[PZ_IS3D_HRG_EOS] <= 3));
    REQUIRE(!read || (of[PZ_IS3D_MODE] != 2 && of[PZ_IS3D_MODE] != 3));
    pz_points points = {0};
    const bool listed = succeeded(pz_points_read("input", 0.0, 100.0, &points, &err), &err);
    for (size_t i = 0; i < points.count; i++)
        REQUIRE(points.at[i] >= 0.0 && points.at[i] <= 100.0);
    free(points.at);
    return read || listed;
}

/* The bytes are iSS's parameters, and may hold a music_input. The choices are not applied, since
 * their values can name files. */
static bool fuzz_iss(const char *data, size_t size) {
    unpack(data, size);
    pz_settings *settings = default_settings();
    pz_pairs keys = {0}, music = {0};
    pz_choices choices = {.given = settings};
    pz_iss_job job = {0};
    pz_error err = {0};
    (void)pz_pairs_read_words("music_input", &music, NULL);
    const pz_iss_request request = {"input", &keys, &music, "tables", true};
    const bool read = succeeded(pz_pairs_read_equations("input", &keys, &err), &err) &&
                      succeeded(pz_iss_translate(&request, &choices, &job, &err), &err);
    REQUIRE(!read || (pz_is_decided(&choices, "deltaf") && pz_is_decided(&choices, "hadrons")));
    REQUIRE(!read || job.max_events == 0 || pz_iss_count_events(&job, 1e-300) <= job.max_events);
    pz_pairs_clear(&choices.chosen);
    pz_pairs_clear(&music);
    pz_pairs_clear(&keys);
    pz_settings_free(settings);
    return read;
}

static bool fuzz_spectators(const char *data, size_t size) {
    write_file("input", data, size);
    pz_event nucleons = {0};
    pz_error err = {0};
    const bool read = succeeded(pz_spectators_read("input", &nucleons, &err), &err);
    for (size_t i = 0; i < nucleons.count; i++)
        REQUIRE(isfinite((float)nucleons.hadrons[i].E) && nucleons.hadrons[i].mass > 0.0);
    pz_event_release(&nucleons);
    return read;
}

static bool fuzz_hadron_sampler(const char *data, size_t size) {
    write_file("input", data, size);
    pz_settings *settings = default_settings();
    pz_pairs keys = {0};
    pz_choices choices = {.given = settings};
    pz_sampler_job job = {0};
    pz_error err = {0};
    const pz_sampler_request request = {"input", &keys, "particles.txt"};
    const bool read = succeeded(pz_pairs_read_words("input", &keys, &err), &err) &&
                      succeeded(pz_hadron_sampler_translate(&request, &choices, &job, &err), &err);
    REQUIRE(!read || (job.surface && job.surface[0] && pz_is_decided(&choices, "output")));
    pz_pairs_clear(&choices.chosen);
    pz_pairs_clear(&keys);
    pz_settings_free(settings);
    return read;
}

/* The text that rows record of an analysis must give that analysis again. */
static bool fuzz_analysis(const char *data, size_t size) {
    char *text = as_string(data, size);
    pz_analysis *analysis, *again = NULL;
    pz_error err = {0};
    const bool read = succeeded(pz_analysis_parse("input", text, &analysis, &err), &err);
    REQUIRE(!read || pz_analysis_parse("recorded", analysis->text, &again, NULL) == PZ_OK);
    REQUIRE(!read || (again->count == analysis->count && strcmp(again->text, analysis->text) == 0));
    pz_analysis_free(again);
    pz_analysis_free(analysis);
    free(text);
    return read;
}

/* Whatever hadrons are accepted must give finite sums. */
static bool fuzz_final_hadrons(const char *data, size_t size) {
    write_file("input", data, size);
    pz_analysis *analysis;
    REQUIRE(pz_analysis_parse(
                "net",
                "<analysis><selection name='a' particles='all' net='strangeness'/></analysis>",
                &analysis, NULL) == PZ_OK);
    pz_final_hadrons to = {.listener = &(pz_listener){0}};
    REQUIRE(pz_measurement_create(analysis, &to.measurement, NULL) == PZ_OK);
    pz_error err = {0};
    const bool read = succeeded(pz_measure_hadron_file("input", &to, &err), &err);
    for (size_t i = 0; i < PZ_SUM_WIDTH; i++)
        REQUIRE(isfinite(((const double *)to.measurement->total)[i]));
    pz_measurement_free(to.measurement);
    pz_analysis_free(analysis);
    return read;
}

/* Each has its corpus in the folder of its name, and returns whether the input was accepted. */
typedef struct {
    const char *name;
    bool (*run)(const char *data, size_t size);
} fuzz_target;

static const fuzz_target fuzz_targets[] = {
    {"number", fuzz_number},
    {"surface", fuzz_surface},
    {"hadrons", fuzz_hadrons},
    {"settings", fuzz_settings},
    {"workflow", fuzz_workflow},
    {"is3d", fuzz_is3d},
    {"clvisc3", fuzz_clvisc3},
    {"vhlle-cartesian", fuzz_vhlle_cartesian},
    {"ccake", fuzz_ccake},
    {"thermal-fist", fuzz_thermal_fist},
    {"analysis", fuzz_analysis},
    {"final-hadrons", fuzz_final_hadrons},
    {"iss", fuzz_iss},
    {"spectators", fuzz_spectators},
    {"hadron-sampler", fuzz_hadron_sampler},
};

#endif
