#include "module/io/gzip.h"
#include "module/io/output.h"
#include "tests/support/workdir.h"

#include <fcntl.h>
#include <gsl/gsl_rng.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char megabyte[1 << 20];

static pz_output *output_with(const char *path, const char *text) {
    pz_output *output;
    assert_ok(pz_output_open(path, &output, &error));
    assert_ok(pz_output_puts(output, text, &error));
    return output;
}

static void commit(pz_output *output) {
    assert_ok(pz_output_commit(output, &error));
    pz_output_free(output);
}

static void a_file_appears_only_when_committed(void **state) {
    (void)state;
    pz_output *output = output_with("out", "start");
    assert_ok(pz_output_write(output, megabyte, sizeof megabyte, &error));
    assert_int_not_equal(access("out", F_OK), 0);
    commit(output);
    size_t size;
    assert_memory_equal(workdir_read("out", &size), "start", 5);
    assert_int_equal(size, 5 + sizeof megabyte);
    assert_int_equal(workdir_entries(), 1);
}

static void an_abandoned_output_leaves_the_old_file(void **state) {
    (void)state;
    commit(output_with("out", "old"));
    pz_output *output = output_with("out", "new");
    assert_ok(pz_output_write(output, megabyte, sizeof megabyte, &error));
    pz_output_free(output);
    assert_string_equal(workdir_read("out", NULL), "old");
    assert_int_equal(workdir_entries(), 1);
}

static void a_killed_process_leaves_nothing(void **state) {
    (void)state;
    const int probe = open(".", O_WRONLY | O_TMPFILE, 0600);
    if (probe < 0)
        skip(); /* this file system has no nameless files */
    close(probe);
    const pid_t child = fork();
    if (child == 0) {
        pz_output *output;
        if (pz_output_open("out", &output, NULL) == PZ_OK &&
            pz_output_write(output, megabyte, sizeof megabyte, NULL) == PZ_OK)
            raise(SIGKILL);
        _exit(1);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status));
    assert_int_equal(workdir_entries(), 0);
}

static void replacing_keeps_links_and_modes(void **state) {
    (void)state;
    assert_int_equal(mkdir("sub", 0700), 0);
    assert_int_equal(symlink("real", "sub/link"), 0);
    commit(output_with("sub/link", "first"));
    assert_int_equal(chmod("sub/real", 0640), 0);
    commit(output_with("sub/link", "second"));
    struct stat status;
    assert_true(lstat("sub/link", &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat("sub/real", &status) == 0 && (status.st_mode & 0777) == 0640);
    assert_string_equal(workdir_read("sub/real", NULL), "second");
}

static void outputs_do_not_disturb_each_other(void **state) {
    (void)state;
    char longest[256] = "";
    memset(longest, 'x', sizeof longest - 1);
    pz_output *first = output_with(longest, "1");
    pz_output *second = output_with("100%s n\xc3\xa4me", "2");
    assert_true(mkdir("sub", 0700) == 0 && chdir("sub") == 0);
    commit(second);
    commit(first);
    assert_int_equal(chdir(".."), 0);
    assert_string_equal(workdir_read(longest, NULL), "1");
    assert_string_equal(workdir_read("100%s n\xc3\xa4me", NULL), "2");
}

static void bad_names_fail_at_once(void **state) {
    (void)state;
    pz_output *output;
    assert_fails(pz_output_open("no/out", &output, &error), PZ_IO_ERROR,
                 "no/out: its folder does not exist");
    assert_fails(pz_output_open("no/", &output, &error), PZ_IO_ERROR, "folder does not exist");
    assert_fails(pz_output_open(".", &output, &error), PZ_IO_ERROR, "Is a directory");
    assert_fails(pz_output_open("", &output, &error), PZ_BAD_SETTING, "no name");
    assert_int_equal(symlink("loop", "loop"), 0);
    assert_fails(pz_output_open("loop", &output, &error), PZ_IO_ERROR, "symbolic links");
    assert_null(output);
}

static void a_dash_is_standard_output(void **state) {
    (void)state;
    fflush(stdout);
    const int saved = dup(STDOUT_FILENO);
    const int file = open("captured", O_WRONLY | O_CREAT, 0600);
    dup2(file, STDOUT_FILENO);
    commit(output_with("-", "one "));
    commit(output_with("/dev/stdout", "two"));
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(file);
    assert_string_equal(workdir_read("captured", NULL), "one two");
    assert_int_equal(workdir_entries(), 1);
}

static void a_fifo_is_written_until_its_reader_leaves(void **state) {
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    const int reader = open("pipe", O_RDONLY | O_NONBLOCK);
    commit(output_with("pipe", "text"));
    char got[8] = "";
    assert_int_equal(read(reader, got, sizeof got - 1), 4);
    assert_string_equal(got, "text");

    pz_output *output = output_with("pipe", "more");
    close(reader);
    assert_fails(pz_output_commit(output, &error), PZ_IO_ERROR, "pipe: Broken pipe");
    pz_output_free(output);
    struct stat status;
    assert_true(stat("pipe", &status) == 0 && S_ISFIFO(status.st_mode));
}

static void a_failed_write_is_never_forgotten(void **state) {
    (void)state;
    pz_output *output = output_with("out", "");
    workdir_limit(sizeof megabyte / 2);
    assert_fails(pz_output_write(output, megabyte, sizeof megabyte, &error), PZ_IO_ERROR,
                 "out: File too large");
    assert_fails(pz_output_puts(output, "x", &error), PZ_IO_ERROR, "File too large");
    assert_fails(pz_output_commit(output, &error), PZ_IO_ERROR, "File too large");
    pz_output_free(output);
    assert_int_equal(workdir_entries(), 0);
}

static void write_piece(pz_output *output, const char *text, size_t size) {
    pz_gzip *gzip = NULL;
    pz_bytes piece = {0};
    assert_ok(pz_gzip_pack(&gzip, text, size, &piece, &error));
    assert_ok(pz_output_write_piece(output, piece.data, piece.size, &error));
    pz_bytes_release(&piece);
    pz_gzip_free(gzip);
}

/* Numbers take the fixed code. Bytes of any value go to zlib, and do not compress. */
static void fill_megabyte(gsl_rng *rng, double share_of_any_bytes) {
    for (size_t i = 0; i < sizeof megabyte; i++) {
        const unsigned long bits = gsl_rng_get(rng);
        megabyte[i] = "0123456789 .e+-\n"[bits % 16];
        if ((double)(bits >> 16) < 65536 * share_of_any_bytes)
            megabyte[i] = (char)(bits >> 4);
    }
}

static void any_mix_of_writes_and_pieces_keeps_its_order(void **state) {
    (void)state;
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    for (int trial = 0; trial < 12; trial++) {
        fill_megabyte(rng, trial < 4 ? 1.0 : 0.05);
        const bool compressed = trial % 2;
        pz_output *output = output_with(compressed ? "out.gz" : "out", "");
        size_t done = 0, size;
        while ((size = gsl_rng_get(rng) >> (14 + gsl_rng_uniform_int(rng, 18))) <
               sizeof megabyte - done) {
            if (compressed && gsl_rng_uniform(rng) < 0.3)
                write_piece(output, megabyte + done, size);
            else
                assert_ok(pz_output_write(output, megabyte + done, size, &error));
            done += size;
        }
        commit(output);
        const char *got = compressed ? workdir_unzip("out.gz", &size) : workdir_read("out", &size);
        assert_int_equal(size, done);
        assert_memory_equal(got, megabyte, done);
    }
    gsl_rng_free(rng);
    commit(output_with("empty.GZ", ""));
    assert_string_equal(workdir_unzip("empty.GZ", NULL), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(a_file_appears_only_when_committed),
        workdir_test(an_abandoned_output_leaves_the_old_file),
        workdir_test(a_killed_process_leaves_nothing),
        workdir_test(replacing_keeps_links_and_modes),
        workdir_test(outputs_do_not_disturb_each_other),
        workdir_test(bad_names_fail_at_once),
        workdir_test(a_dash_is_standard_output),
        workdir_test(a_fifo_is_written_until_its_reader_leaves),
        workdir_test(a_failed_write_is_never_forgotten),
        workdir_test(any_mix_of_writes_and_pieces_keeps_its_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
