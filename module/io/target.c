#include "module/io/target.h"

#include "module/io/drafts.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_DRAFT_NAMES = 1000 };

/* The static functions return 0 or an errno. */

pz_status pz_target_fail(const pz_target *target, int cause, pz_error *err) {
    char text[128];
    return pz_fail(err, PZ_IO_ERROR, "cannot write %s: %s", target->name,
                   cause == ENOENT ? "its folder does not exist"
                                   : strerror_r(cause, text, sizeof text));
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* `name` in the folder of `path`. */
static int sibling(char out[PATH_MAX], const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    const int folder = slash && name[0] != '/' ? (int)(slash + 1 - path) : 0;
    return snprintf(out, PATH_MAX, "%.*s%s", folder, path, name) < PATH_MAX ? 0 : ENAMETOOLONG;
}

/* Follows links, even to a file that is yet to be, so that the file is replaced and not the link.
 * The result is absolute because the process may change its folder meanwhile. */
static int find_final_name(const char *path, char final[PATH_MAX]) {
    char here[PATH_MAX] = "";
    if (path[0] != '/' && !getcwd(here, sizeof here))
        return errno;
    if (snprintf(final, PATH_MAX, "%s%s%s", here, here[0] ? "/" : "", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int i = 0; i < MAX_LINKS; i++) {
        char link[PATH_MAX];
        const ssize_t length = readlink(final, link, sizeof link - 1);
        if (length < 0)
            return 0;
        link[length] = '\0';
        memcpy(here, final, sizeof here);
        if (sibling(final, here, link) != 0)
            return ENAMETOOLONG;
    }
    return ELOOP;
}

pz_path pz_target_final_name(const char *path) {
    pz_path final;
    return find_final_name(path, final.text) == 0 ? final : (pz_path){0};
}

pz_path pz_target_draft_path(const pz_target *target) {
    return target->draft[0] ? pz_path_of("%s", target->draft)
                            : pz_path_of("/proc/self/fd/%d", target->descriptor);
}

/* Creates the draft under a hidden name, or links the open one there. */
static int name_draft(pz_target *target) {
    for (int attempt = 0; attempt < MAX_DRAFT_NAMES; attempt++) {
        const pz_path name = pz_draft_name(target->final, attempt);
        if (!name.text[0])
            return ENAMETOOLONG;
        int result;
        if (target->descriptor >= 0)
            result = linkat(AT_FDCWD, pz_target_draft_path(target).text, AT_FDCWD, name.text,
                            AT_SYMLINK_FOLLOW);
        else
            result = target->descriptor =
                open(name.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (result >= 0) {
            memcpy(target->draft, name.text, sizeof target->draft);
            pz_drafts_list(target->draft);
            return 0;
        }
        if (errno != EEXIST)
            return errno;
    }
    return EEXIST;
}

static void forget_draft(pz_target *target) {
    pz_drafts_unlist(target->draft);
    target->draft[0] = '\0';
}

static void try_nameless_draft(pz_target *target) {
    char folder[PATH_MAX];
    if (sibling(folder, target->final, ".") == 0 && access("/proc/self/fd", X_OK) == 0)
        target->descriptor = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
}

static int open_draft(pz_target *target, const char *path, const struct stat *old) {
    if (old && access(path, W_OK) != 0)
        return errno; /* renaming would replace a protected file */
    int cause = find_final_name(path, target->final);
    if (cause == 0)
        try_nameless_draft(target);
    if (cause == 0 && target->descriptor < 0) {
        pz_drafts_sweep(pz_path_beside(target->final, ".").text);
        cause = name_draft(target);
    }
    if (cause == 0 && old)
        (void)fchmod(target->descriptor, old->st_mode & 0777); /* some file systems have no modes */
    return cause;
}

static int open_stream(pz_target *target, const char *path, bool standard) {
    target->descriptor = standard ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)
                                  : open(path, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
    return target->descriptor < 0 ? errno : 0;
}

pz_status pz_target_open(pz_target *target, const char *path, bool needs_file, pz_error *err) {
    const bool standard = strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
    *target = (pz_target){.descriptor = -1};
    snprintf(target->name, sizeof target->name, "%s", standard ? "standard output" : path);
    if (path[0] == '\0')
        return pz_fail(err, PZ_BAD_SETTING, "the output has no name");

    struct stat old;
    const bool exists = !standard && stat(path, &old) == 0;
    if (!standard && !exists && errno != ENOENT)
        return pz_target_fail(target, errno, err);
    if (exists && S_ISDIR(old.st_mode))
        return pz_target_fail(target, EISDIR, err);

    /* A descriptor that the shell has opened is a stream even if a file stands behind it. */
    const bool stream = standard || (exists && !S_ISREG(old.st_mode)) ||
                        starts_with(path, "/dev/fd/") || starts_with(path, "/proc/self/fd/") ||
                        strcmp(path, "/dev/stderr") == 0;
    if (stream && needs_file)
        return pz_fail(err, PZ_BAD_SETTING, "this format needs a regular file, which %s is not",
                       target->name);
    const int cause = stream ? open_stream(target, path, standard)
                             : open_draft(target, path, exists ? &old : NULL);
    return cause == 0 ? PZ_OK : pz_target_fail(target, cause, err);
}

static int write_all(int descriptor, const char *data, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, data, size);
        if (written >= 0) {
            data += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) { /* another process made the pipe non-blocking */
            (void)poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

pz_status pz_target_write(pz_target *target, const void *data, size_t size, pz_error *err) {
    /* A closed pipe and a limit on file size raise signals that would end the process. They go to
     * the writing thread, which holds them back and takes them off its queue. */
    sigset_t fatal, before;
    sigemptyset(&fatal);
    sigaddset(&fatal, SIGPIPE);
    sigaddset(&fatal, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &fatal, &before);
    const int cause = write_all(target->descriptor, data, size);
    if (cause == EPIPE || cause == EFBIG)
        (void)sigtimedwait(&fatal, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return cause == 0 ? PZ_OK : pz_target_fail(target, cause, err);
}

pz_status pz_target_commit(pz_target *target, pz_error *err) {
    const bool stream = target->final[0] == '\0';
    int cause = stream || target->draft[0] ? 0 : name_draft(target);
    /* Network file systems report a full disk as late as this. */
    if (close(target->descriptor) != 0 && cause == 0)
        cause = errno;
    target->descriptor = -1;
    if (cause == 0 && !stream && rename(target->draft, target->final) != 0)
        cause = errno;
    if (cause == ENOENT)
        return pz_fail(err, PZ_IO_ERROR,
                       "cannot write %s: its folder or its hidden draft was removed meanwhile",
                       target->name);
    if (cause != 0)
        return pz_target_fail(target, cause, err);
    forget_draft(target);
    return PZ_OK;
}

void pz_target_close(pz_target *target) {
    if (target->descriptor >= 0)
        close(target->descriptor);
    target->descriptor = -1;
    if (target->draft[0]) {
        unlink(target->draft);
        forget_draft(target);
    }
}
