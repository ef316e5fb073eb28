#include "module/io/drafts.h"

#include "core/base/base.h"
#include "module/io/paths.h"
#include "module/io/process.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

#define START ".particlize-"
#define ENDING ".part"
/* s. Batch systems end a job long before this, so the draft cannot be in use. */
#define ABANDONED_AFTER (30 * 24 * 3600.0)

enum { OWNER_OFFSET = sizeof START "01234567-" - 1 };
/* Every job sweeps, so a folder of a million outputs must not cost each of them a full listing. */
enum { MOST_SWEPT_ENTRIES = 100000 };

static unsigned long checksum(const char *final) {
    const char *name = pz_base_name(final);
    return crc32(0, (const Bytef *)name, strlen(name));
}

pz_path pz_draft_name(const char *final, int attempt) {
    return pz_path_of("%.*s" START "%08lx-%s-%d" ENDING, (int)(pz_base_name(final) - final), final,
                      checksum(final), pz_own_process_name().text, attempt);
}

static bool is_abandoned(DIR *entries, const char *name) {
    const pz_process_state owner = pz_process_state_of(name + OWNER_OFFSET);
    if (owner != PZ_PROCESS_ELSEWHERE)
        return owner == PZ_PROCESS_ENDED;
    struct stat info;
    return fstatat(dirfd(entries), name, &info, AT_SYMLINK_NOFOLLOW) == 0 &&
           difftime(time(NULL), info.st_mtime) > ABANDONED_AFTER;
}

static void remove_matches(const char *folder, const char *pattern, bool owner_has_ended) {
    DIR *entries = opendir(folder);
    if (!entries)
        return;
    const struct dirent *entry;
    for (size_t n = 0; (owner_has_ended || n < MOST_SWEPT_ENTRIES) && (entry = readdir(entries));
         n++)
        if (entry->d_name[0] == '.' && fnmatch(pattern, entry->d_name, 0) == 0 &&
            (owner_has_ended || is_abandoned(entries, entry->d_name)))
            (void)unlinkat(dirfd(entries), entry->d_name, 0);
    closedir(entries);
}

/* A campaign opens many drafts in one folder, and must not list the folder for each. */
static bool is_first_visit(const char *folder) {
    static atomic_ulong visited[64];
    const unsigned long sum = crc32((uLong)getpid(), (const Bytef *)folder, strlen(folder));
    return atomic_exchange(&visited[sum % PZ_LENGTH(visited)], sum) != sum;
}

void pz_drafts_sweep(const char *folder) {
    if (is_first_visit(folder))
        remove_matches(folder, START "???????\?-*" ENDING, false);
}

void pz_drafts_remove(const char *final) {
    if (!final[0])
        return;
    const pz_path pattern = pz_path_of(START "%08lx-*" ENDING, checksum(final));
    remove_matches(pz_path_beside(final, ".").text, pattern.text, true);
}

/* A draft that finds no place here is left to the next job's sweep. */
enum { MOST_LISTED = 128 };
static _Atomic(const char *) listed[MOST_LISTED];

static void replace_listed(const char *from, const char *to) {
    for (int i = 0; i < MOST_LISTED; i++) {
        const char *expected = from;
        if (atomic_compare_exchange_strong(&listed[i], &expected, to))
            return;
    }
}

void pz_drafts_list(const char *path) {
    replace_listed(NULL, path);
}

void pz_drafts_unlist(const char *path) {
    replace_listed(path, NULL);
}

void pz_drafts_remove_listed(void) {
    for (int i = 0; i < MOST_LISTED; i++) {
        const char *path = listed[i];
        if (path)
            (void)unlink(path);
    }
}
