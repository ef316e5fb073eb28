#include "module/io/program.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { LONGEST_PAUSE = 50000000 }; /* ns between looks at the program */

static bool is_program(const char *folder, size_t length, const char *name, char path[PATH_MAX]) {
    char joined[PATH_MAX];
    struct stat info;
    return snprintf(joined, sizeof joined, "%.*s%s%s", (int)length, folder, length ? "/" : "",
                    name) < PATH_MAX &&
           stat(joined, &info) == 0 && S_ISREG(info.st_mode) && access(joined, X_OK) == 0 &&
           realpath(joined, path);
}

pz_status pz_find_program(const char *name, const char *folder, char path[PATH_MAX],
                          pz_error *err) {
    const char *from = folder && name[0] != '/' ? folder : "";
    if (is_program(from, strlen(from), name, path))
        return PZ_OK;
    const bool bare = !strchr(name, '/');
    for (const char *entry = bare ? getenv("PATH") : NULL; entry && *entry;) {
        const size_t length = strcspn(entry, ":");
        if (is_program(entry, length, name, path))
            return PZ_OK;
        entry += length + (entry[length] == ':');
    }
    return pz_fail(err, PZ_BAD_INPUT, "there is no executable file '%s'%s", name,
                   bare ? " here or on the PATH" : "");
}

static size_t count_words(const char *const *words) {
    size_t count = 0;
    while (words && words[count])
        count++;
    return count;
}

/* The caller frees the array, which points into its sources. */
static const char **merge_environment(const char *const *variables) {
    const size_t own = count_words(variables), old = count_words((const char *const *)environ);
    const char **merged = calloc(own + old + 1, sizeof *merged);
    size_t count = 0;
    for (size_t i = 0; merged && i < own + old; i++) {
        const char *entry = i < own ? variables[i] : environ[i - own];
        bool replaced = false;
        for (size_t k = 0; k < own && i >= own; k++)
            replaced |= strncmp(entry, variables[k], strcspn(variables[k], "=") + 1) == 0;
        if (!replaced)
            merged[count++] = entry;
    }
    return merged;
}

static bool redirect(int descriptor, const char *path, int flags) {
    const int opened = open(path, flags, 0666);
    return opened == descriptor ||
           (opened >= 0 && dup2(opened, descriptor) >= 0 && close(opened) == 0);
}

/* Runs between fork and exec, where only async-signal-safe calls are allowed. posix_spawn cannot
 * tie a child's life to ours. Returns only on failure. */
static void become(const pz_program *p, const char **environment, pid_t parent) {
    const int append = O_WRONLY | O_CREAT | O_APPEND;
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent && chdir(p->folder) == 0 &&
        redirect(STDIN_FILENO, p->input ? p->input : "/dev/null", O_RDONLY) &&
        redirect(STDOUT_FILENO, p->output ? p->output : p->log, append) &&
        redirect(STDERR_FILENO, p->log, append))
        execve(p->words[0], (char *const *)p->words, (char *const *)environment);
}

/* Returns 0 or an errno, which the child sends through a pipe that a successful exec closes. */
static int start(const pz_program *program, const char **environment, pid_t *child) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    const pid_t parent = getpid();
    *child = fork();
    if (*child == 0) {
        become(program, environment, parent);
        const int cause = errno;
        _exit(write(ends[1], &cause, sizeof cause) < 0 ? 126 : 127);
    }
    int cause = *child < 0 ? errno : 0;
    close(ends[1]);
    while (*child > 0 && read(ends[0], &cause, sizeof cause) < 0 && errno == EINTR)
        continue;
    close(ends[0]);
    if (*child > 0 && cause != 0)
        waitpid(*child, NULL, 0);
    return cause;
}

static pz_status await(pid_t child, const char *name, const pz_listener *listener, int *result,
                       pz_error *err) {
    for (long pause = 500000;; pause = 2 * pause < LONGEST_PAUSE ? 2 * pause : LONGEST_PAUSE) {
        const pid_t ended = waitpid(child, result, WNOHANG);
        if (ended < 0)
            return pz_fail(err, PZ_FAILED, "cannot learn how %s ended (errno %d)", name, errno);
        /* Asked even if it has ended, since Ctrl-C reaches both processes. */
        const pz_status status = pz_progress(listener, "running the afterburner", 0.0, err);
        if (status != PZ_OK && ended == 0) {
            kill(child, SIGKILL);
            waitpid(child, NULL, 0);
        }
        if (status != PZ_OK || ended > 0)
            return status;
        nanosleep(&(struct timespec){.tv_nsec = pause}, NULL);
    }
}

pz_status pz_program_run(const pz_program *program, const pz_listener *listener, pz_error *err) {
    const char *name = program->words[0];
    const char **environment = merge_environment(program->variables);
    if (!environment)
        return pz_out_of_memory(err);
    pid_t child = -1;
    const int cause = start(program, environment, &child);
    free(environment);
    char text[128];
    if (cause != 0 || child < 0)
        return pz_fail(err, PZ_FAILED, "cannot start %s: %s", name,
                       strerror_r(cause, text, sizeof text));

    int result;
    PZ_TRY(await(child, name, listener, &result, err));
    if (WIFSIGNALED(result))
        return pz_fail(err, PZ_FAILED, "%s was ended by signal %d", name, WTERMSIG(result));
    if (WEXITSTATUS(result) != 0)
        return pz_fail(err, PZ_FAILED, "%s failed with exit status %d", name, WEXITSTATUS(result));
    return PZ_OK;
}
