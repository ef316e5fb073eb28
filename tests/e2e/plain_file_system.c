/* Preloaded, this makes every file system behave as NFS or Lustre may: it has neither nameless
 * files nor flock. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): glibc asks for it, for O_TMPFILE */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/file.h>

int open(const char *file, int oflag, ...) {
    va_list args;
    va_start(args, oflag);
    const int mode = oflag & O_CREAT ? va_arg(args, int) : 0;
    va_end(args);
    if ((oflag & O_TMPFILE) != O_TMPFILE)
        return openat(AT_FDCWD, file, oflag, mode);
    errno = EOPNOTSUPP;
    return -1;
}

int flock(int fd, int operation) {
    (void)fd, (void)operation;
    errno = ENOSYS;
    return -1;
}
