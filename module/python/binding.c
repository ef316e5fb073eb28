#include "module/python/binding.h"

#include "core/base/base.h"
#include "core/event/event.h"
#include "core/surface/surface.h"
#include "module/hadrons/files.h"
#include "module/io/naming.h"
#include "module/summary/coefficients.h"
#include "module/workflow/events.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A bundle must repay a call from Python. On one thread, the two that a loop alternates between
 * should also fit the L2 cache; on several, it matters more that all wait while Python runs. */
enum { SERIAL_CANDIDATES = 4000, PARALLEL_CANDIDATES = 16000, BUNDLES_PER_THREAD = 2 };

static unsigned settings_of(const char *work) {
    if (strcmp(work, "measure") == 0) /* It also samples, which its stage does not. */
        return PZ_FOR_SAMPLE | PZ_FOR_MEASURE | PZ_FOR_HADRON_FILE;
    if (strcmp(work, "combine") == 0)
        return PZ_FOR_COMBINE;
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_builtin_stage(i)); i++)
        if (strcmp(type->stage.tag, work) == 0)
            return type->settings;
    return strcmp(work, "coefficients") == 0 ? PZ_FOR_COEFFICIENTS : 0;
}

const char *pz_python_setting(const char *name, const char *work) {
    const pz_row *row = pz_row_named(name);
    return row && (row->commands & settings_of(work)) ? row->name : NULL;
}

static bool goes_on(void *stop, const char *task, double done) {
    (void)task, (void)done;
    return !__atomic_load_n((bool *)stop, __ATOMIC_RELAXED);
}

void pz_python_watch(pz_settings *settings, bool *stop) {
    pz_settings_on_progress(settings, goes_on, stop);
}

const char *pz_python_column(size_t index) {
    return index < PZ_CELL_FIELDS ? pz_cell_field_name(index) : NULL;
}

bool pz_python_is_named_column(const pz_settings *settings, const char *name) {
    return pz_is_gradient_column(name) || pz_column_is_wanted(settings, name);
}

static pz_status gather(pz_surface *surface, const pz_strided *columns, size_t count,
                        const pz_settings *settings, pz_error *err) {
    if (count > PZ_MAX_CELLS)
        return pz_fail(err, PZ_BAD_INPUT, "a surface may have at most %d cells", PZ_MAX_CELLS);
    PZ_TRY(pz_grow(&surface->cells, &surface->capacity, count, sizeof(pz_cell), err));
    size_t width = PZ_CELL_FIELDS;
    for (; columns[width].name; width++)
        PZ_TRY(pz_columns_declare(&surface->columns, columns[width].name, err));
    for (size_t row = 0; row < count; row++) {
        double values[PZ_CELL_FIELDS + PZ_MAX_SURFACE_COLUMNS];
        pz_cell cell;
        for (size_t i = 0; i < width; i++)
            memcpy(&values[i], columns[i].data + (ptrdiff_t)row * columns[i].stride,
                   sizeof(double));
        memcpy(&cell, values, sizeof cell);
        const pz_status status =
            pz_surface_add_with(surface, &cell, values + PZ_CELL_FIELDS, settings, err);
        if (status != PZ_OK) {
            pz_error_prefix(err, "row %zu", row);
            return status;
        }
    }
    return pz_surface_finish(surface, PZ_AUTO, settings, err);
}

pz_status pz_python_surface(const pz_strided *columns, size_t count, const pz_settings *settings,
                            pz_surface **out, pz_error *err) {
    PZ_TRY(pz_surface_begin("memory", out, err));
    const pz_status status = gather(*out, columns, count, settings, err);
    if (status != PZ_OK) {
        pz_surface_free(*out);
        *out = NULL;
    }
    return status;
}

unsigned *pz_python_gradient_gaps(pz_surface *surface) {
    return &surface->gradient_gaps;
}

const void *pz_python_potentials(const pz_surface *surface, size_t *size) {
    *size = surface->potentials ? pz_potentials_size(surface->potentials->count) : 0;
    return surface->potentials;
}

pz_status pz_python_set_potentials(pz_surface *surface, const char *bytes, size_t size,
                                   pz_error *err) {
    pz_potentials head = {0};
    memcpy(&head, bytes, size < sizeof head ? size : sizeof head);
    if (head.count > PZ_MAX_SPECIES || size != pz_potentials_size(head.count))
        return pz_fail(err, PZ_BAD_INPUT, "this surface was pickled by another version");
    surface->potentials = malloc(size);
    if (!surface->potentials)
        return pz_out_of_memory(err);
    memcpy(surface->potentials, bytes, size);
    return PZ_OK;
}

void pz_python_plan(const pz_sampler *sampler, int *events, int *bundles) {
    const double candidates = pz_sampler_candidates(sampler);
    const int threads = pz_sampler_threads(sampler);
    const double wanted = threads == 1 ? SERIAL_CANDIDATES : PARALLEL_CANDIDATES;
    *events = (int)fmin(1.0 + wanted / (candidates + 1.0), PZ_BUNDLE_EVENTS);
    *bundles = threads == 1 || candidates > PZ_LARGE_EVENT ? 1 : BUNDLES_PER_THREAD * threads;
}

static pz_status draw_bundle(const pz_sampler *sampler, int threads, pz_bundle *bundle,
                             pz_error *err) {
    bundle->all.count = 0;
    for (uint64_t i = 0; i < bundle->count; i++) {
        PZ_TRY(pz_sampler_append(sampler, threads, bundle->first + i, &bundle->all, err));
        bundle->ends[i] = bundle->all.count;
    }
    return PZ_OK;
}

typedef struct {
    const pz_sampler *sampler;
    pz_bundle *const *bundles;
    pz_error *err;
    pz_status status;
    atomic_flag has_failed;
} bundle_job;

static void draw_one_of_many(void *context, size_t index, int worker) {
    (void)worker;
    bundle_job *job = context;
    pz_error failure;
    const pz_status own = draw_bundle(job->sampler, 1, job->bundles[index], &failure);
    if (own != PZ_OK && !atomic_flag_test_and_set(&job->has_failed))
        job->status = pz_fail(job->err, own, "%s", failure.message);
}

pz_status pz_python_draw(const pz_sampler *sampler, pz_bundle *const *bundles, int count,
                         pz_error *err) {
    if (count == 1)
        return draw_bundle(sampler, pz_sampler_threads(sampler), bundles[0], err);
    bundle_job job = {sampler, bundles, err, PZ_OK, ATOMIC_FLAG_INIT};
    pz_parallel_for(pz_sampler_threads(sampler), count, draw_one_of_many, &job);
    return job.status;
}

uint64_t pz_python_count_events(const pz_sampler *sampler, const pz_settings *settings) {
    return pz_count_events(sampler, settings);
}

/* A gas is loaded with the settings of `coefficients`, and `decays` decides its notices. */
static bool describe_gas(const pz_settings *settings, pz_paths *files, pz_bytes *text) {
    for (size_t i = 0; i < pz_row_count(); i++) {
        const pz_row *row = pz_row_at(i);
        if ((row->commands & PZ_FOR_COEFFICIENTS) && !row->incidental &&
            pz_bytes_print(text, NULL, "%s\n", pz_settings_get(settings, row->name)) != PZ_OK)
            return false;
    }
    if (pz_bytes_print(text, NULL, "%d\n", settings->decays) != PZ_OK)
        return false;
    struct stat info;
    const char *table = pz_config_file(settings, "hadrons");
    if (table && stat(table, &info) == 0 && !S_ISREG(info.st_mode))
        return false;
    if (pz_hadron_table_files(settings, files, NULL) != PZ_OK)
        return false;
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->paths[i];
        const bool exists = stat(path, &info) == 0;
        if (pz_is_stream_name(path) || (exists && !S_ISREG(info.st_mode)) ||
            pz_bytes_print(text, NULL, "\n%s\n", path) != PZ_OK ||
            (exists && pz_file_read(path, text, NULL) != PZ_OK))
            return false;
    }
    return true;
}

uint64_t pz_python_gas_key(const pz_settings *settings) {
    pz_paths files = {0};
    pz_bytes text = {0};
    uint64_t key = 0;
    if (describe_gas(settings, &files, &text)) {
        key = UINT64_C(14695981039346656037); /* This is the hash FNV-1a. */
        for (size_t i = 0; i < text.size; i++)
            key = (key ^ (unsigned char)text.data[i]) * UINT64_C(1099511628211);
    }
    pz_paths_clear(&files);
    pz_bytes_release(&text);
    return key;
}

void pz_python_lend_gas(pz_workflow *workflow, pz_gas *gas) {
    workflow->lent_gas = gas;
}

static bool always(const pz_settings *settings) {
    (void)settings;
    return true;
}

void pz_python_want_histograms(pz_workflow *workflow) {
    for (size_t i = 0; i < workflow->type_count; i++)
        if (strcmp(workflow->types[i].stage.tag, "histograms") == 0)
            workflow->types[i].is_implied = always;
}

pz_status pz_python_add_arrays(pz_workflow *workflow, pz_error *err) {
    const pz_stage stage = {.tag = "arrays", .kind = PZ_HYDRO};
    PZ_TRY(pz_workflow_register(workflow, &stage, err));
    return pz_workflow_add_stage(workflow, stage.tag, err);
}

pz_status pz_python_run(pz_workflow *workflow, const pz_surface *lent, const pz_settings *settings,
                        pz_error *err) {
    return pz_workflow_run_on(workflow, lent, settings, err);
}

void pz_python_on_tables(pz_workflow *workflow, pz_tables_fn *callback) {
    workflow->on_tables = callback;
}

pz_status pz_python_coefficients(pz_workflow *workflow, const pz_settings *settings,
                                 pz_error *err) {
    return pz_summarise_gas(settings, &workflow->summary, err);
}
