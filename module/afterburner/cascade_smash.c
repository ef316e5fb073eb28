/* SMASH in its List modus. */
#include "config/text/lines.h"
#include "core/base/base.h"
#include "module/afterburner/cascade.h"
#include "module/io/program.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define RESULT "out/particle_lists.oscar"

/* fm after the last emission. Without time steps, a late end costs nothing. */
enum { RESCATTERING_TIME = 1000 };

static pz_status write_config(const pz_cascade_job *job, pz_error *err) {
    char text[256];
    const int length = snprintf(text, sizeof text,
                                "General:\n"
                                "  Time_Step_Mode: None\n"
                                "  Delta_Time: 0.1\n"
                                "  End_Time: %.0f\n"
                                "Output:\n"
                                "  Particles:\n"
                                "    Format: [Oscar2013]\n",
                                job->latest + RESCATTERING_TIME);
    return pz_file_write(pz_scratch_file(&job->scratch, "config.yaml").text, text, length, err);
}

/* Each -c overrides what came before: the user's keys replace the defaults, but not those that
 * describe the input. */
static pz_status start(const pz_cascade_job *job, pz_error *err) {
    char fixed[256];
    snprintf(fixed, sizeof fixed,
             "{General: {Modus: List, Nevents: %" PRIu64 ", Randomseed: %" PRIu64 "}, "
             "Modi: {List: {File_Directory: ., Filename: " PZ_CASCADE_INPUT "}}, "
             "Output: {Particles: {Only_Final: \"Yes\"}}}",
             job->given.events, job->seed);
    const char *const words[] = {job->executable.text,
                                 "-i",
                                 "config.yaml",
                                 "-o",
                                 "./out", /* tables go beside it */
                                 "-p",
                                 job->particles.text,
                                 "-d",
                                 job->decay_modes.text,
                                 "-c",
                                 job->config ? job->config : fixed,
                                 "-c",
                                 fixed,
                                 NULL};
    const pz_program program = {
        .words = words, .folder = job->scratch.path.text, .log = PZ_CASCADE_LOG};
    return pz_program_run(&program, job->listener, err);
}

/* Its stock table draws a warning in every run. */
static bool is_news(const char *line) {
    return strstr(line, "WARN") && !strstr(line, "empty event") &&
           !strstr(line, "Branching ratios of");
}

/* SMASH goes on after each of these, and exits with 0. */
static pz_status check_log_lines(pz_input *log, const pz_listener *listener, pz_error *err) {
    static const char *const alterations[] = {"does not recognize pdg code", "Provided mass of",
                                              "Provided 4-momentum"};
    size_t warnings = 0, length;
    char first[256] = "";
    for (char *line;;) {
        PZ_TRY(pz_input_line(log, &line, &length, err));
        if (!line)
            break;
        for (size_t i = 0; i < PZ_LENGTH(alterations); i++)
            if (strstr(line, alterations[i]))
                return pz_fail(err, PZ_FAILED, "SMASH dropped or changed hadrons: %.300s", line);
        if (is_news(line) && warnings++ == 0)
            snprintf(first, sizeof first, "%s", strstr(line, "WARN"));
    }
    if (warnings > 0)
        pz_notify(listener, PZ_WARNING, "SMASH gave %zu warnings; the first: %s", warnings, first);
    return PZ_OK;
}

static pz_status check_log(const pz_cascade_job *job, pz_error *err) {
    pz_input *log;
    PZ_TRY(pz_input_open(pz_scratch_file(&job->scratch, PZ_CASCADE_LOG).text, &log, err));
    const pz_status status = check_log_lines(log, job->listener, err);
    pz_input_close(log);
    return status;
}

static pz_status read_oscar(pz_event_scan *scan, const char *line, pz_error *err) {
    if (line[0] != '#')
        return pz_scan_hadron(scan, err);
    if (strncmp(line, "# event ", 8) != 0)
        return PZ_OK;
    const char *opening = strstr(line, " out ");
    if (opening)
        return pz_scan_open(scan, opening + 5, err);
    return strstr(line, " end") ? pz_scan_close(scan, err) : PZ_OK;
}

static pz_status run(pz_cascade_job *job, pz_error *err) {
    PZ_TRY(write_config(job, err));
    PZ_TRY(start(job, err));
    PZ_TRY(check_log(job, err));
    return pz_cascade_scan(job, RESULT, read_oscar, job->output, &job->made, err);
}

const pz_cascade pz_cascade_smash = {.name = "SMASH",
                                     .format = "oscar2013",
                                     .result = RESULT,
                                     .max_seed = (UINT64_C(1) << 53) - 1, /* exact in any JSON */
                                     .table_folder = "tabulations",
                                     .table_pattern = "*.bin",
                                     .run = run};
