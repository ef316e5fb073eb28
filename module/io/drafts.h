/* Drafts that have a name. On a file system without nameless files, such as NFS or Lustre, an
 * output is written as the hidden file ".particlize-OUTPUT-OWNER-N.part", where OUTPUT is a
 * checksum of its final name and OWNER names the process. A job that is killed leaves that file
 * behind, and a later job removes it once it knows that the owner has ended. No lock is needed for
 * that. */
#ifndef PZ_IO_DRAFTS_H
#define PZ_IO_DRAFTS_H

#include "config/text/path.h"

/* Returns this process's `attempt`th name for a draft of the file `final`. */
pz_path pz_draft_name(const char *final, int attempt);

/* Removes from a folder the drafts whose owners ran on this machine and have ended, and those from
 * elsewhere that nobody has written to for 30 days. A process sweeps a folder once. */
void pz_drafts_sweep(const char *folder);

/* Removes all drafts of the file `final`. The caller must hold a lock that keeps others from it. */
void pz_drafts_remove(const char *final);

/* The process lists its drafts, so that a signal handler can remove them before it exits. A path
 * must stay in place while it is listed. */
void pz_drafts_list(const char *path);
void pz_drafts_unlist(const char *path);
void pz_drafts_remove_listed(void);

#endif
