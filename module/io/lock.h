/* A lock that keeps two jobs out of the same work, on any file system.
 *
 * The lock is a file that names its owner. The owner holds flock on it, and renews its date every
 * two seconds. On NFS and Lustre, flock may be missing or may reach no further than one machine, so
 * a job that finds the file does not trust a successful flock alone. It asks whether the owner
 * still runs if that is on the same machine, and otherwise watches the date for up to 20 seconds.
 */
#ifndef PZ_IO_LOCK_H
#define PZ_IO_LOCK_H

#include "core/base/base.h"

typedef struct pz_lock pz_lock;

/* Takes the lock. If a running job holds it, this succeeds and `*out` is NULL, unless it `waits`
 * for that job. The listener may cancel any waiting. */
pz_status pz_lock_take(const char *path, bool waits, const pz_listener *listener, pz_lock **out,
                       pz_error *err);

/* Releases the lock, which may be NULL, and removes its file unless that is to be kept. */
void pz_lock_release(pz_lock *lock, bool keep_file);

#endif
