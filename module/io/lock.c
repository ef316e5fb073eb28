#include "module/io/lock.h"

#include "module/io/files.h"
#include "module/io/process.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define NOBODY "nobody"

enum {
    RENEWAL_SECONDS = 2,
    WATCH_SECONDS = 20,
    EXPIRY_SECONDS = 600, /* A lock this old needs no watching, even if the clocks differ. */
    POLLS_PER_SECOND = 10
};

struct pz_lock {
    pz_path path;
    int file;
    pthread_t renewer;
    pthread_mutex_t mutex;
    pthread_cond_t released;
    bool has_renewer, is_released;
};

typedef struct {
    pz_process_name owner;
    struct stat info;
} lock_state;

/* The file is opened anew each time, because only that makes NFS ask its server. */
static bool read_state(const char *path, lock_state *state) {
    *state = (lock_state){0};
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool known = fstat(file, &state->info) == 0 &&
                       read(file, state->owner.text, sizeof state->owner.text - 1) >= 0;
    close(file);
    return known;
}

static bool write_owner(int file, const char *owner) {
    const size_t size = strlen(owner);
    if (pwrite(file, owner, size, 0) != (ssize_t)size || ftruncate(file, (off_t)size) != 0)
        return false;
    const int copy = fcntl(file, F_DUPFD_CLOEXEC, 0); /* Closing it makes NFS send the text. */
    return copy < 0 || close(copy) == 0;
}

static pz_status pause_briefly(const pz_listener *listener, pz_error *err) {
    nanosleep(&(struct timespec){.tv_nsec = 1000000000 / POLLS_PER_SECOND}, NULL);
    return pz_progress(listener, "waiting for another job", 0.0, err);
}

/* Watches the file until `seconds` have passed or it changes, which shows that its owner runs. */
static pz_status watch(const char *path, const lock_state *first, int seconds,
                       const pz_listener *listener, bool *changed, pz_error *err) {
    for (int i = 0; i < seconds * POLLS_PER_SECOND && !*changed; i++) {
        PZ_TRY(pause_briefly(listener, err));
        lock_state now;
        *changed = !read_state(path, &now) || now.info.st_mtime != first->info.st_mtime ||
                   strcmp(now.owner.text, first->owner.text) != 0;
    }
    return PZ_OK;
}

/* Decides about a file that another process has made, and that we have open. */
static pz_status examine(const pz_lock *lock, const pz_listener *listener, bool *is_held,
                         pz_error *err) {
    const char *path = lock->path.text;
    lock_state state;
    struct stat opened;
    *is_held = !read_state(path, &state);
    const double age = difftime(time(NULL), state.info.st_mtime);
    if (!*is_held && !state.owner.text[0] && age < WATCH_SECONDS) /* Its maker is about to sign. */
        PZ_TRY(watch(path, &state, 1, listener, is_held, err));
    if (*is_held)
        return PZ_OK;
    const bool has_flock = flock(lock->file, LOCK_EX | LOCK_NB) == 0;
    *is_held = (!has_flock && errno == EWOULDBLOCK) || fstat(lock->file, &opened) != 0 ||
               opened.st_nlink == 0 || opened.st_ino != state.info.st_ino;
    if (*is_held || !state.owner.text[0] || strcmp(state.owner.text, NOBODY) == 0)
        return PZ_OK;
    const pz_process_state owner = pz_process_state_of(state.owner.text);
    /* A process of that number without the flock, or with so old a lock, is not the owner. */
    if (owner == PZ_PROCESS_ENDED || (owner == PZ_PROCESS_RUNS && has_flock) ||
        age > EXPIRY_SECONDS)
        return PZ_OK;
    *is_held = owner == PZ_PROCESS_RUNS;
    return watch(path, &state, WATCH_SECONDS, listener, is_held, err);
}

/* Leaves the file open only if the lock is now ours. */
static pz_status try_to_take(pz_lock *lock, const pz_listener *listener, pz_error *err) {
    const char *path = lock->path.text;
    bool is_held = false;
    pz_status status = PZ_OK;
    lock->file = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (lock->file >= 0) {
        is_held = flock(lock->file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    } else if (errno != EEXIST) {
        return pz_file_fail("write", path, err);
    } else {
        lock->file = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
        if (lock->file < 0)
            return errno == ENOENT ? PZ_OK : pz_file_fail("write", path, err);
        status = examine(lock, listener, &is_held, err);
    }
    if (status == PZ_OK && !is_held && !write_owner(lock->file, pz_own_process_name().text))
        status = pz_file_fail("write", path, err);
    if (status != PZ_OK || is_held) {
        close(lock->file);
        lock->file = -1;
    }
    return status;
}

static void *renew(void *context) {
    pz_lock *lock = context;
    pthread_mutex_lock(&lock->mutex);
    while (!lock->is_released) {
        const struct timespec next = {.tv_sec = time(NULL) + RENEWAL_SECONDS};
        if (pthread_cond_timedwait(&lock->released, &lock->mutex, &next) == ETIMEDOUT)
            (void)futimens(lock->file, NULL);
    }
    pthread_mutex_unlock(&lock->mutex);
    return NULL;
}

/* The thread takes none of the host's signals. If it cannot start, flock still guards the lock. */
static void start_renewing(pz_lock *lock) {
    pthread_mutex_init(&lock->mutex, NULL);
    pthread_cond_init(&lock->released, NULL);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    lock->has_renewer = pthread_create(&lock->renewer, NULL, renew, lock) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

pz_status pz_lock_take(const char *path, bool waits, const pz_listener *listener, pz_lock **out,
                       pz_error *err) {
    *out = NULL;
    pz_lock *lock = calloc(1, sizeof *lock);
    if (!lock)
        return pz_out_of_memory(err);
    lock->path = pz_path_of("%s", path);
    pz_status status = try_to_take(lock, listener, err);
    while (status == PZ_OK && lock->file < 0 && waits) {
        status = pause_briefly(listener, err);
        if (status == PZ_OK)
            status = try_to_take(lock, listener, err);
    }
    if (status != PZ_OK || lock->file < 0) {
        free(lock);
        return status;
    }
    start_renewing(lock);
    *out = lock;
    return PZ_OK;
}

void pz_lock_release(pz_lock *lock, bool keep_file) {
    if (!lock)
        return;
    pthread_mutex_lock(&lock->mutex);
    lock->is_released = true;
    pthread_cond_signal(&lock->released);
    pthread_mutex_unlock(&lock->mutex);
    if (lock->has_renewer)
        pthread_join(lock->renewer, NULL);
    pthread_cond_destroy(&lock->released);
    pthread_mutex_destroy(&lock->mutex);
    if (keep_file)
        (void)write_owner(lock->file, NOBODY);
    else
        (void)unlink(lock->path.text);
    close(lock->file);
    free(lock);
}
