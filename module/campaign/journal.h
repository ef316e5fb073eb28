/* The journal holds the finished surfaces of a campaign that gathers their rows into one output.
 * Such a campaign may have a million surfaces, and so must not leave a file for each.
 *
 * Only rank 0 writes, and it only appends. After the line "particlize journal 1", each entry is a
 * checksum and an outcome, in the machine's byte order. A kill can tear the last entry, so the
 * journal is cut off where a checksum first fails. An entry is found by the hash of its
 * fingerprint, so that other settings or another surface never find it. */
#ifndef PZ_CAMPAIGN_JOURNAL_H
#define PZ_CAMPAIGN_JOURNAL_H

#include "module/campaign/outcome.h"
#include "module/io/files.h"
#include "module/io/lock.h"

#include <stdio.h>

/* Start with `pz_journal journal = {0}`. */
typedef struct {
    pz_path path;
    FILE *file;
    uint64_t size; /* bytes */
} pz_journal;

/* The index is a sorted array of fingerprints and offsets, as bytes that ranks can share. */
typedef struct {
    pz_bytes bytes;
} pz_journal_index;

/* Opens the journal of `output` and lists its entries. Without an output, the journal is a
 * temporary file. This fails if another job holds the lock, which the caller releases once it has
 * written the output. */
pz_status pz_journal_open(pz_journal *journal, const char *output, const pz_listener *listener,
                          pz_lock **lock, pz_journal_index *index, pz_error *err);
void pz_journal_close(pz_journal *journal);

/* Returns the offset of an entry, or 0 if there is none. */
uint64_t pz_journal_find(const pz_journal_index *index, uint64_t fingerprint);

/* `body` is the outcome's text and rows. */
pz_status pz_journal_append(pz_journal *journal, const pz_outcome *head, const char *body,
                            uint64_t *offset, pz_error *err);
pz_status pz_journal_read(const pz_journal *journal, uint64_t offset, pz_outcome *head,
                          pz_bytes *body, pz_error *err);

#endif
