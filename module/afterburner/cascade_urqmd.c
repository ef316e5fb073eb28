/* UrQMD 3.4 behind its converter osc2u, as iEBE and Duke distribute them. The converters exit with
 * 0 whatever they have read, so their output is checked too. */
#include "module/afterburner/cascade.h"
#include "module/io/program.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CONVERTED "fort.14" /* iEBE's converter chooses this name */
#define RESULT "result.dat"

enum { TYPE_COLUMN = 9, UNKNOWN_TYPE = 99 };

/* Formats without a closing line: an event ends with its last hadron. */
static pz_status close_if_whole(pz_event_scan *scan, pz_error *err) {
    return scan->missing == 0 ? pz_scan_close(scan, err) : PZ_OK;
}

static long type_of(const char *line) {
    for (int column = 0; column < TYPE_COLUMN; column++) {
        line += strspn(line, " ");
        line += strcspn(line, " ");
    }
    return labs(strtol(line, NULL, 10));
}

/* UrQMD's files 13 and 14: a header that ends with "pvec:", the number of hadrons, a line of
 * collision counts, and the hadrons. */
static pz_status read_standard(pz_event_scan *scan, const char *line, pz_error *err) {
    if (scan->skip > 0)
        return --scan->skip > 0 ? pz_scan_open(scan, line, err) : close_if_whole(scan, err);
    if (!scan->is_open) {
        scan->skip = strncmp(line, "pvec:", 5) == 0 ? 2 : 0;
        return PZ_OK;
    }
    if (strncmp(line, "UQMD", 4) == 0)
        return pz_scan_close(scan, err);
    if (type_of(line) == UNKNOWN_TYPE)
        return pz_fail(err, PZ_FAILED, "the converter did not know this hadron (type 99)");
    PZ_TRY(pz_scan_hadron(scan, err));
    return close_if_whole(scan, err);
}

/* Duke's file 30. */
static pz_status read_duke(pz_event_scan *scan, const char *line, pz_error *err) {
    const char *opening = line[0] == '#' ? strstr(line, "particles") : NULL;
    PZ_TRY(opening ? pz_scan_open(scan, opening + strlen("particles"), err)
                   : pz_scan_hadron(scan, err));
    return close_if_whole(scan, err);
}

static pz_status convert(const pz_cascade_job *job, bool duke, pz_error *err) {
    const pz_program program = {.words = (const char *const[]){job->converter.text, NULL},
                                .folder = job->scratch.path.text,
                                .input = PZ_CASCADE_INPUT,
                                .output = duke ? CONVERTED : NULL,
                                .log = PZ_CASCADE_LOG};
    PZ_TRY(pz_program_run(&program, job->listener, err));
    pz_cascade_count count;
    const pz_status status = pz_cascade_scan(job, CONVERTED, read_standard, NULL, &count, err);
    if (status != PZ_OK) {
        pz_error_prefix(err, "the converter failed, or is not of flavour %s",
                        duke ? "duke" : "iebe");
        return status;
    }
    if (count.hadrons != job->given.hadrons)
        return pz_fail(err, PZ_FAILED, "the converter passed on %" PRIu64 " of %" PRIu64 " hadrons",
                       count.hadrons, job->given.hadrons);
    return PZ_OK;
}

/* One output at 8000 fm, from the hadrons in file 10. Naming a file switches it off.
 *
 * If the first `cto 40` or the variable ftn10 tells UrQMD that it will read hadrons, it takes its
 * seed from the clock's second before it reads `rsd`, and runs started together repeat each other.
 * So it is told only by the second `cto 40`, and finds the hadrons under Fortran's default name. It
 * stops at their end, whatever `nev` says. */
static pz_status write_config(const pz_cascade_job *job, bool duke, pz_error *err) {
    pz_bytes text = {0};
    pz_status status =
        pz_bytes_print(&text, err,
                       "cto 40 0\ncto 40 2\nnev 2147483646\nrsd %" PRIu64 "\n"
                       "tim 8000 8000\n%sf14\nf15\nf16\nf18\nf19\nf20\n%s\nxxx\n",
                       job->seed, duke ? "f13\n" : "", job->config ? job->config : "#");
    if (status == PZ_OK)
        status = pz_file_write(pz_scratch_file(&job->scratch, "urqmd.conf").text, text.data,
                               text.size, err);
    pz_bytes_release(&text);
    return status;
}

static pz_status run(pz_cascade_job *job, bool duke, pz_error *err) {
    PZ_TRY(convert(job, duke, err));
    PZ_TRY(write_config(job, duke, err));
    const pz_path converted = pz_scratch_file(&job->scratch, CONVERTED);
    if (rename(converted.text, pz_scratch_file(&job->scratch, "fort.10").text) != 0)
        return pz_file_fail("rename", converted.text, err);
    const char *result = duke ? "ftn30=" RESULT : "ftn13=" RESULT;
    const char *const variables[] = {"ftn09=urqmd.conf", "ftn10=", result, "URQMD_TAB=tables.dat",
                                     NULL};
    const pz_program program = {.words = (const char *const[]){job->executable.text, NULL},
                                .variables = variables,
                                .folder = job->scratch.path.text,
                                .log = PZ_CASCADE_LOG};
    PZ_TRY(pz_program_run(&program, job->listener, err));
    return pz_cascade_scan(job, RESULT, duke ? read_duke : read_standard, job->output, &job->made,
                           err);
}

static pz_status run_iebe(pz_cascade_job *job, pz_error *err) {
    return run(job, false, err);
}

static pz_status run_duke(pz_cascade_job *job, pz_error *err) {
    return run(job, true, err);
}

/* Its generator, ran2, works modulo 2147483399 and 2147483563. */
#define URQMD                                                                       \
    .name = "UrQMD", .result = RESULT, .max_seed = 2147483398, .table_folder = ".", \
    .table_pattern = "tables.dat"

const pz_cascade pz_cascade_urqmd_iebe = {URQMD, .format = "oscar1997a", .run = run_iebe};
const pz_cascade pz_cascade_urqmd_duke = {URQMD, .format = "urqmd-duke", .run = run_duke};
