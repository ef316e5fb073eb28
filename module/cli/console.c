#include "module/cli/console.h"

#include "core/base/base.h"
#include "module/io/drafts.h"

#include <omp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define BAR_DELAY 0.2    /* s; short work shows no bar */
#define BAR_INTERVAL 0.1 /* s */
enum { BAR_WIDTH = 24, GRACE_SECONDS = 1 };

static struct {
    bool quiet, has_bar, bar_is_shown;
    double next_draw;
    char task[64];
    double task_start;
} console;

static atomic_int caught; /* the signal that asked to stop, or 0 */

static const char *stop_message(void) {
    return caught == SIGINT   ? "particlize: interrupted; unfinished output is discarded\n"
           : caught == SIGHUP ? "particlize: hung up; unfinished output is discarded\n"
                              : "particlize: terminated; unfinished output is discarded\n";
}

/* The first signal lets the run clean up. If it is stuck, say on a pipe, the alarm ends it. */
static void on_signal(int number) {
    if (number == SIGALRM) {
        const ssize_t written = write(STDERR_FILENO, stop_message(), strlen(stop_message()));
        (void)written;
        pz_drafts_remove_listed();
        _exit(PZ_EXIT_FAILED);
    }
    int none = 0;
    if (atomic_compare_exchange_strong(&caught, &none, number))
        alarm(GRACE_SECONDS);
}

static void catch_signals(void) {
    const struct sigaction stop = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    sigaction(SIGALRM, &stop, NULL);
    /* Batch systems announce a time limit with the last three. A signal that is ignored, as SIGHUP
     * is under nohup, stays so. */
    const int others[] = {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t i = 0; i < PZ_LENGTH(others); i++) {
        struct sigaction before;
        if (sigaction(others[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(others[i], &stop, NULL);
    }
}

void pz_console_clear(void) {
    if (console.bar_is_shown)
        fputs("\r\033[K", stderr);
    console.bar_is_shown = false;
}

static void draw_bar(double done, double now) {
    char bar[BAR_WIDTH + 1] = "", line[160];
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < done * BAR_WIDTH ? '#' : '.';
    const double elapsed = now - console.task_start;
    const int length =
        snprintf(line, sizeof line, "%s [%s] %3.0f%%", console.task, bar, 100 * done);
    if (elapsed > 1.0 && done > 0.0)
        snprintf(line + length, sizeof line - length, "  %.0f s left", elapsed * (1 - done) / done);
    /* A line that wraps could not be erased. */
    struct winsize window;
    const bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    fprintf(stderr, "\r%.*s\033[K", sized ? window.ws_col - 1 : 79, line);
    console.bar_is_shown = true;
}

static bool on_progress(void *context, const char *task, double done) {
    (void)context;
    if (console.has_bar) {
        const double now = omp_get_wtime();
        if (strcmp(task, console.task) != 0) {
            snprintf(console.task, sizeof console.task, "%s", task);
            console.task_start = now;
        }
        if (now >= console.next_draw) {
            draw_bar(done, now);
            console.next_draw = now + BAR_INTERVAL;
        }
    }
    return !caught;
}

static void on_notice(void *context, pz_notice_level level, const char *message) {
    (void)context;
    if (level == PZ_NOTE && console.quiet)
        return;
    pz_console_clear();
    fprintf(stderr, "particlize: %s: %s\n", level == PZ_NOTE ? "note" : "warning", message);
}

void pz_console_attach(const pz_command_line *request) {
    const char *terminal = getenv("TERM");
    console.quiet = request->quiet;
    console.has_bar =
        !request->quiet && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    console.next_draw = omp_get_wtime() + BAR_DELAY;
    pz_settings_on_notice(request->settings, on_notice, NULL);
    pz_settings_on_progress(request->settings, on_progress, NULL);
    catch_signals();
}

int pz_exit_failed(const pz_error *err) {
    pz_console_clear();
    if (caught)
        fputs(stop_message(), stderr);
    else
        fprintf(stderr, "particlize: error: %s\n", err->message);
    return PZ_EXIT_FAILED;
}

int pz_exit_usage(const char *format, ...) {
    fputs("particlize: error: ", stderr);
    va_list args;
    va_start(args, format);
    vfprintf(stderr, format, args);
    va_end(args);
    fputc('\n', stderr);
    return PZ_EXIT_USAGE;
}
