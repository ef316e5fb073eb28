/* A folder of tables, which a run replaces as a set. */
#ifndef PZ_OUTPUT_TABLE_FOLDER_H
#define PZ_OUTPUT_TABLE_FOLDER_H

#include "core/observe/observe.h"
#include "module/io/target.h"

/* How every table starts. Only such files are ever removed. */
#define PZ_TABLE_SIGNATURE "# particlize table "

/* One file for each pz_table_id, and one for the verdict of a validation. */
enum { PZ_VERDICT_FILE = PZ_TABLES, PZ_FOLDER_FILES };

/* A file's name, without ".tsv". */
const char *pz_folder_file_name(int file);

typedef struct pz_folder pz_folder;

/* Is asked about each file before its draft is made, and may refuse it. */
typedef pz_status pz_claim_fn(void *context, const char *path, pz_error *err);

/* Makes the folder, and a draft of every file, so that whatever cannot be written fails now. */
pz_status pz_folder_open(const char *path, pz_claim_fn *claim, void *context, pz_folder **out,
                         pz_error *err);
pz_status pz_folder_write(pz_folder *folder, int file, const char *text, size_t size,
                          pz_error *err);
/* Names the drafts that were written to, and removes the other tables of earlier runs. */
pz_status pz_folder_commit(pz_folder *folder, pz_error *err);
/* Without a commit, it leaves everything as it was. */
void pz_folder_free(pz_folder *folder);

#endif
