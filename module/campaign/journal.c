#include "module/campaign/journal.h"

#include "module/campaign/hash.h"
#include "module/io/naming.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define TITLE "particlize journal 1\n"

enum { TITLE_SIZE = sizeof TITLE - 1 };

typedef struct {
    uint64_t checksum; /* of the outcome and its body */
    pz_outcome outcome;
} entry;

typedef struct {
    uint64_t fingerprint, offset;
} index_row;

static size_t body_size(const pz_outcome *head) {
    return head->text_size + head->rows_size;
}

static uint64_t checksum(const pz_outcome *head, const char *body) {
    return crc32_z(crc32_z(0, (const Bytef *)head, sizeof *head), (const Bytef *)body,
                   body_size(head));
}

static bool read_at(const pz_journal *journal, uint64_t offset, void *data, size_t size) {
    return pread(fileno(journal->file), data, size, (off_t)offset) == (ssize_t)size;
}

/* An entry that is torn or damaged gives PZ_BAD_INPUT. */
pz_status pz_journal_read(const pz_journal *journal, uint64_t offset, pz_outcome *head,
                          pz_bytes *body, pz_error *err) {
    entry e = {0};
    const uint64_t room = journal->size - offset;
    if (room >= sizeof e && !read_at(journal, offset, &e, sizeof e))
        return pz_file_fail("read", journal->path.text, err);
    *head = e.outcome;
    if (head->text_size > 0 && head->text_size <= room - sizeof e &&
        head->rows_size <= room - sizeof e - head->text_size) {
        body->size = 0;
        PZ_TRY(pz_bytes_reserve(body, body_size(head), err));
        body->size = body_size(head);
        if (!read_at(journal, offset + sizeof e, body->data, body->size))
            return pz_file_fail("read", journal->path.text, err);
        if (checksum(head, body->data) == e.checksum && body->data[head->text_size - 1] == '\0')
            return PZ_OK;
    }
    return pz_fail(err, PZ_BAD_INPUT, "%s is damaged", journal->path.text);
}

static pz_status list_entries(pz_journal *journal, const pz_listener *listener,
                              pz_journal_index *index, pz_error *err) {
    pz_bytes body = {0};
    pz_status status = PZ_OK;
    uint64_t offset = TITLE_SIZE;
    while (offset < journal->size && status == PZ_OK) {
        pz_outcome head;
        status = pz_journal_read(journal, offset, &head, &body, err);
        if (status != PZ_OK)
            break;
        const index_row row = {head.fingerprint, offset};
        offset += sizeof(entry) + body.size;
        status = pz_bytes_append(&index->bytes, &row, sizeof row, err);
    }
    pz_bytes_release(&body);
    if (index->bytes.size > 0)
        qsort(index->bytes.data, index->bytes.size / sizeof(index_row), sizeof(index_row),
              pz_by_hash);
    if (status != PZ_BAD_INPUT)
        return status;
    pz_notify(listener, PZ_WARNING,
              "the last %.0f bytes of %s are unfinished or damaged; their surfaces are made anew",
              (double)(journal->size - offset), journal->path.text);
    journal->size = offset;
    return ftruncate(fileno(journal->file), (off_t)offset) == 0
               ? PZ_OK
               : pz_file_fail("write", journal->path.text, err);
}

static pz_status open_beside(pz_journal *journal, const char *output, const pz_listener *listener,
                             pz_lock **lock, pz_error *err) {
    journal->path = pz_path_of("%s/journal", pz_records_name(output).text);
    PZ_TRY(pz_make_folders_for(journal->path.text, err));
    PZ_TRY(
        pz_lock_take(pz_path_of("%s.lock", journal->path.text).text, false, listener, lock, err));
    if (!*lock)
        return pz_fail(err, PZ_IO_ERROR,
                       "another job is running a campaign that writes %s; wait for it to end, or "
                       "give each job its own file",
                       output);
    journal->file = fopen(journal->path.text, "a+e");
    return PZ_OK;
}

pz_status pz_journal_open(pz_journal *journal, const char *output, const pz_listener *listener,
                          pz_lock **lock, pz_journal_index *index, pz_error *err) {
    if (output[0]) {
        PZ_TRY(open_beside(journal, output, listener, lock, err));
    } else {
        journal->path = pz_path_of("a temporary file");
        journal->file = tmpfile();
    }
    const char *path = journal->path.text;
    struct stat info;
    if (!journal->file || fstat(fileno(journal->file), &info) != 0)
        return pz_file_fail("write", path, err);
    if (info.st_size < TITLE_SIZE) {
        journal->size = TITLE_SIZE;
        const bool written = ftruncate(fileno(journal->file), 0) == 0 &&
                             fputs(TITLE, journal->file) >= 0 && fflush(journal->file) == 0;
        return written ? PZ_OK : pz_file_fail("write", path, err);
    }
    journal->size = (uint64_t)info.st_size;
    char title[TITLE_SIZE];
    if (!read_at(journal, 0, title, sizeof title) || memcmp(title, TITLE, sizeof title) != 0)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s is damaged, or from a later version; delete it to start afresh", path);
    return list_entries(journal, listener, index, err);
}

void pz_journal_close(pz_journal *journal) {
    if (journal->file)
        fclose(journal->file);
}

uint64_t pz_journal_find(const pz_journal_index *index, uint64_t fingerprint) {
    const size_t count = index->bytes.size / sizeof(index_row);
    const index_row *row =
        count > 0 ? bsearch(&fingerprint, index->bytes.data, count, sizeof *row, pz_by_hash) : NULL;
    return row ? row->offset : 0;
}

pz_status pz_journal_append(pz_journal *journal, const pz_outcome *head, const char *body,
                            uint64_t *offset, pz_error *err) {
    const entry e = {checksum(head, body), *head};
    if (fwrite(&e, sizeof e, 1, journal->file) != 1 ||
        fwrite(body, body_size(head), 1, journal->file) != 1 || fflush(journal->file) != 0)
        return pz_file_fail("write", journal->path.text, err);
    *offset = journal->size;
    journal->size += sizeof e + body_size(head);
    return PZ_OK;
}
