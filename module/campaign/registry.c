#include "module/campaign/registry.h"

#include "module/campaign/hash.h"
#include "module/campaign/list_file.h"

#include <glob.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    uint64_t hash;
    const pz_list_entry *entry;
} own_output;

/* This is a count of surfaces, and the output of the first for a message. */
typedef struct {
    size_t count;
    pz_path example;
} finding;

typedef struct {
    const pz_worker *worker;
    const pz_listener *listener;
    pz_list own;
    own_output *outputs; /* They are sorted by hash. */
    pz_path own_file;
    pz_paths files;  /* of all lists in the folder */
    pz_paths shared; /* of those that have some of our outputs */

    const pz_list_entry *resumed; /* It is our first surface that an earlier list has too. */
    uint64_t earlier_seed;        /* That surface had this seed. */
    finding foreign;              /* The outputs of these surfaces are not ours. */
    finding replaced;             /* Other surfaces gave these of our outputs. */
    finding clashes;              /* These foreign surfaces have our seed and one of our indices. */
    char other_version[32];
} registry;

static uint64_t hash_of(const char *output) {
    return pz_hash(PZ_HASH_START, output, strlen(output));
}

static const pz_list_entry *own_entry(const registry *r, const pz_list_entry *other) {
    const uint64_t hash = hash_of(other->output);
    const own_output *found = bsearch(&hash, r->outputs, r->own.count, sizeof *found, pz_by_hash);
    return found ? found->entry : NULL;
}

static pz_path path_of(const registry *r, const pz_list_entry *e) {
    const pz_worker *w = r->worker;
    const pz_path pattern = pz_restart_restored(&w->records, e->output);
    return w->patterns.count > 0 ? pz_run_model_output(w->run, pattern.text, 0) : pattern;
}

static bool has_output(const registry *r, const pz_list_entry *e) {
    return r->worker->patterns.count > 0 && access(path_of(r, e).text, F_OK) == 0;
}

static void add_finding(const registry *r, finding *f, const pz_list_entry *e) {
    if (f->count++ == 0)
        f->example = path_of(r, e);
}

static pz_status describe_own(registry *r, pz_error *err) {
    PZ_TRY(pz_list_of_campaign(&r->own, r->worker, err));
    r->outputs = calloc(r->own.count, sizeof *r->outputs);
    if (!r->outputs)
        return pz_out_of_memory(err);
    uint64_t all = PZ_HASH_START;
    for (size_t i = 0; i < r->own.count; i++) {
        const char *output = r->own.entries[i].output;
        r->outputs[i] = (own_output){hash_of(output), &r->own.entries[i]};
        all = pz_hash(all, output, strlen(output) + 1);
    }
    qsort(r->outputs, r->own.count, sizeof *r->outputs, pz_by_hash);
    r->own_file = pz_path_of("%s/%016" PRIx64 PZ_LIST_ENDING, r->worker->records.folder.text, all);
    return PZ_OK;
}

static pz_status find_files(const registry *r, const char *ending, pz_paths *files, pz_error *err) {
    const pz_path pattern =
        pz_path_of("%s/*%s", pz_glob_quote(r->worker->records.folder.text).text, ending);
    glob_t found = {0};
    const int result = glob(pattern.text, 0, NULL, &found);
    pz_status status = result == GLOB_NOSPACE ? pz_out_of_memory(err) : PZ_OK;
    for (size_t i = 0; result == 0 && i < found.gl_pathc && status == PZ_OK; i++)
        status = pz_paths_add(files, found.gl_pathv[i], err);
    globfree(&found);
    return status;
}

static pz_status find_lists(registry *r, pz_error *err) {
    PZ_TRY(find_files(r, PZ_LIST_ENDING, &r->files, err));
    if (r->files.count > 0)
        return PZ_OK;
    const pz_path file = pz_path_of("%s/earlier" PZ_LIST_ENDING, r->worker->records.folder.text);
    pz_paths records = {0};
    pz_list list = {0};
    pz_status status = find_files(r, ".done", &records, err);
    if (status == PZ_OK)
        status = pz_list_of_records(&list, r->worker, &records, err);
    if (status == PZ_OK && list.count > 0)
        status = pz_list_write(&list, file.text, err);
    if (status == PZ_OK && list.count > 0)
        status = pz_paths_add(&r->files, file.text, err);
    pz_list_release(&list);
    pz_paths_clear(&records);
    return status;
}

typedef pz_status list_fn(registry *r, pz_list *list, const char *file, pz_error *err);

/* Only one list is in memory at a time, as an array may have a thousand jobs. */
static pz_status each_list(registry *r, const pz_paths *files, list_fn *visit, pz_error *err) {
    pz_status status = PZ_OK;
    for (size_t i = 0; i < files->count && status == PZ_OK; i++) {
        pz_list list = {0};
        status = pz_list_read(&list, files->paths[i], err);
        if (status == PZ_OK)
            status = visit(r, &list, files->paths[i], err);
        pz_list_release(&list);
    }
    return status;
}

static pz_status lock_list(const registry *r, const char *file, const pz_list_entry *example,
                           pz_lock **lock, pz_error *err) {
    PZ_TRY(pz_lock_take(pz_path_of("%s.lock", file).text, false, r->listener, lock, err));
    if (*lock)
        return PZ_OK;
    return pz_fail(err, PZ_IO_ERROR,
                   "another job is running a campaign that writes %s; wait for it to end, give "
                   "each job its own surfaces, or share one campaign through MPI",
                   path_of(r, example).text);
}

static void compare_entries(registry *r, const pz_list_entry *own, const pz_list_entry *other) {
    if (other->place != 0 && other->place != own->place && other->stamp != own->stamp) {
        if (has_output(r, own))
            add_finding(r, &r->replaced, own);
    } else if (other->has_seed && (!r->resumed || own < r->resumed)) {
        r->resumed = own;
        r->earlier_seed = other->seed;
    }
}

static pz_status compare(registry *r, pz_list *list, const char *file, pz_error *err) {
    const pz_list_entry *common = NULL;
    for (const pz_list_entry *e = list->entries; e < list->entries + list->count; e++) {
        const pz_list_entry *own = own_entry(r, e);
        if (own)
            compare_entries(r, own, e);
        else
            add_finding(r, &r->foreign, e);
        common = common ? common : own;
    }
    if (!common)
        return PZ_OK;
    if (strcmp(list->version, pz_version()) != 0)
        snprintf(r->other_version, sizeof r->other_version, "%s", list->version);
    if (strcmp(file, r->own_file.text) == 0)
        return PZ_OK;
    pz_lock *lock;
    PZ_TRY(lock_list(r, file, common, &lock, err));
    pz_lock_release(lock, false);
    return pz_paths_add(&r->shared, file, err);
}

static bool is_shared(const registry *r, const char *file) {
    for (size_t i = 0; i < r->shared.count; i++)
        if (strcmp(r->shared.paths[i], file) == 0)
            return true;
    return false;
}

/* A separate campaign may still make its outputs. A surface that was dropped from our own list
 * matters only if its output is there. */
static pz_status find_clashes(registry *r, pz_list *list, const char *file, pz_error *err) {
    (void)err;
    const pz_worker *w = r->worker;
    const bool is_separate = w->patterns.count > 0 && !is_shared(r, file);
    for (const pz_list_entry *e = list->entries; e < list->entries + list->count; e++)
        if (e->has_seed && e->seed == w->run->settings->seed.value &&
            e->index - w->campaign->first_index < r->own.count && !own_entry(r, e) &&
            (is_separate || has_output(r, e)))
            add_finding(r, &r->clashes, e);
    return PZ_OK;
}

/* The file `seed` belongs to a campaign that has the folder to itself. */
static pz_status recall_seed(const registry *r, pz_error *err) {
    const pz_worker *w = r->worker;
    if (r->foreign.count == 0 && (r->resumed || r->files.count == 0) &&
        pz_restart_has_seed(&w->records))
        return pz_restart_recall_seed(&w->records, w->run, err);
    return r->resumed ? pz_run_set_number(w->run, "seed", r->earlier_seed, err) : PZ_OK;
}

static pz_status settle_seed(registry *r, pz_error *err) {
    pz_run *run = r->worker->run;
    if (run->seed_is_automatic)
        PZ_TRY(recall_seed(r, err));
    if (r->foreign.count == 0)
        return pz_restart_note_seed(&r->worker->records, run, err);
    if (run->seed_is_automatic && !r->resumed)
        return PZ_OK;
    PZ_TRY(each_list(r, &r->files, find_clashes, err));
    if (r->clashes.count == 0)
        return PZ_OK;
    if (!run->seed_is_automatic) {
        pz_notify(r->listener, PZ_WARNING,
                  "%zu surfaces of another list, such as that of %s, have the same seed and "
                  "surface_index as these, so their hadrons are correlated; give each list its own "
                  "seed, or its own range of surface_index",
                  r->clashes.count, r->clashes.example.text);
        return PZ_OK;
    }
    pz_notify(r->listener, PZ_WARNING,
              "these surfaces are made anew with a fresh seed, since the earlier one would "
              "correlate them with %s, which is not in this list",
              r->clashes.example.text);
    return pz_run_draw_seed(run, err);
}

static pz_status take_own_outputs(registry *r, pz_list *list, const char *file, pz_error *err) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (!own_entry(r, &list->entries[i]))
            list->entries[kept++] = list->entries[i];
    list->count = kept;
    return pz_list_write(list, file, err);
}

static void warn_of_losses(const registry *r) {
    const pz_worker *w = r->worker;
    if (r->other_version[0])
        pz_notify(r->listener, PZ_WARNING,
                  "version %s began this campaign; its finished surfaces are made anew, so that "
                  "the results of two versions do not mix",
                  r->other_version);
    if (r->replaced.count > 0)
        pz_notify(r->listener, PZ_WARNING,
                  "%zu outputs, such as %s, came from other surfaces with the same names, and are "
                  "replaced",
                  r->replaced.count, r->replaced.example.text);
    if (w->patterns.count == 0 && r->foreign.count > 0)
        pz_notify(r->listener, PZ_WARNING,
                  "%s will not have the rows of %zu surfaces of an earlier list, such as %s; to "
                  "have both, name all the surfaces, or give each list its own file",
                  pz_run_gathered_output(w->run), r->foreign.count, r->foreign.example.text);
}

static pz_status enter(registry *r, pz_lock **lock, pz_error *err) {
    const pz_settings *settings = r->worker->run->settings;
    PZ_TRY(lock_list(r, r->own_file.text, &r->own.entries[0], lock, err));
    PZ_TRY(find_lists(r, err));
    PZ_TRY(each_list(r, &r->files, compare, err));
    if (settings->seed.given)
        PZ_TRY(settle_seed(r, err));
    warn_of_losses(r);
    for (size_t i = 0; i < r->own.count; i++) {
        r->own.entries[i].has_seed = settings->seed.given;
        r->own.entries[i].seed = settings->seed.value;
    }
    PZ_TRY(pz_list_write(&r->own, r->own_file.text, err));
    return each_list(r, &r->shared, take_own_outputs, err);
}

pz_status pz_registry_enter(const pz_worker *w, pz_lock **lock, pz_error *err) {
    *lock = NULL;
    if (!w->records.folder.text[0])
        return PZ_OK;
    /* Campaigns enter one at a time, so that each sees the lists of all before it. */
    const pz_path entrance = pz_path_of("%s/lock", w->records.folder.text);
    PZ_TRY(pz_make_folders_for(entrance.text, err));
    registry r = {.worker = w, .listener = &w->run->listener};
    pz_lock *turn = NULL;
    pz_status status = describe_own(&r, err);
    if (status == PZ_OK)
        status = pz_lock_take(entrance.text, true, r.listener, &turn, err);
    if (status == PZ_OK)
        status = enter(&r, lock, err);
    pz_lock_release(turn, false);
    pz_list_release(&r.own);
    free(r.outputs);
    pz_paths_clear(&r.files);
    pz_paths_clear(&r.shared);
    return status;
}
