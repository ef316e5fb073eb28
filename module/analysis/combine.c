/* The rows are read twice: first for the keys that sort them, and then for all their sums. */
#include "module/analysis/combine.h"

#include "config/config.h"
#include "core/base/base.h"
#include "module/analysis/analysis_file.h"
#include "module/analysis/row_file.h"
#include "module/analysis/row_origins.h"
#include "module/analysis/row_settings.h"
#include "module/analysis/size_table.h"
#include "module/io/paths.h"
#include "module/output/formats.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_MODELS = 1000, MAX_CLASSES = 2000, ROWS_PER_REPORT = 4096 };

typedef struct {
    const pz_settings *settings;
    const pz_row_source *sources;
    size_t source_count, source; /* the second is the one in hand */
    size_t *ends;                /* the number of rows up to the end of each source */

    pz_analysis *analysis; /* These are of the first source. */
    char *recorded_analysis, *physics;
    size_t by; /* the selection that sorts the rows, unless `sizes` does */
    pz_size_table sizes;
    pz_paths models;
    pz_row_key *keys;
    size_t count, capacity;
    pz_row_origins origins;

    pz_combination *classes; /* NULL in the first pass */
    size_t added;
} job;

static pz_status choose_order(job *c, pz_error *err) {
    const char *by = pz_settings_get(c->settings, "by");
    c->by = pz_analysis_find(c->analysis, by);
    if (c->by < c->analysis->count)
        return PZ_OK;
    c->by = 0;
    if (!pz_config_given(c->settings, "by") && !c->settings->centrality.given)
        return PZ_OK; /* One class needs no order. */
    if (access(by, F_OK) == 0)
        return pz_size_table_read(by, &c->sizes, err);
    char names[400] = "";
    for (size_t i = 0; i < c->analysis->count; i++)
        pz_join(names, sizeof names, ", ", c->analysis->selections[i].name);
    return pz_fail(err, PZ_BAD_SETTING, "by = %.200s is neither a file nor a selection (%s)", by,
                   names);
}

static pz_status check_header(job *c, const pz_row_header *header, pz_error *err) {
    const char *first = c->sources[0].name;
    if (!c->analysis) {
        PZ_TRY(pz_analysis_parse(header->source, header->analysis, &c->analysis, err));
        c->physics = strdup(header->settings);
        c->recorded_analysis = strdup(header->analysis);
        return c->physics && c->recorded_analysis ? choose_order(c, err) : pz_out_of_memory(err);
    }
    if (strcmp(header->analysis, c->recorded_analysis) != 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s and %s are of different analyses", first,
                       header->source);
    if (strcmp(header->settings, c->physics) == 0)
        return PZ_OK;
    const pz_status status = pz_compare_row_settings(c->physics, header->settings, err);
    if (status != PZ_OK)
        pz_error_prefix(err, "%s and %s were measured with different settings", first,
                        header->source);
    return status;
}

static pz_status begin(void *context, const pz_row_header *header, const pz_analysis **analysis,
                       size_t *needed, pz_error *err) {
    job *c = context;
    PZ_TRY(check_header(c, header, err));
    if (header->failed > 0 && !c->classes)
        pz_notify(&c->settings->listener, PZ_WARNING,
                  "%s is unfinished: %" PRIu64 " of its campaign's surfaces failed and have no "
                  "rows, which may shift the classes",
                  header->source, header->failed);
    *analysis = c->analysis;
    *needed = c->classes ? PZ_ALL_SELECTIONS : c->by;
    return PZ_OK;
}

static const uint64_t FIRST_HASH = 0xcbf29ce484222325;

/* FNV-1a, over the eight bytes of a word. */
static uint64_t hash_on(uint64_t hash, uint64_t word) {
    for (int shift = 0; shift < 64; shift += 8)
        hash = (hash ^ (word >> shift & 0xff)) * 0x100000001b3;
    return hash;
}

static uint64_t hash_text(uint64_t hash, const char *text) {
    for (const char *letter = text; *letter; letter++)
        hash = hash_on(hash, (unsigned char)*letter);
    return hash;
}

static uint64_t bits_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

/* A row that is given twice has the same sums, whatever its surface is called. Only rows without
 * particles are told apart by their names, seeds and indices. */
static uint64_t hash_row(const pz_row_label *label, const pz_selection_sums *sums) {
    const uint64_t words[] = {label->events, bits_of(sums->N), bits_of(sums->sum_pT),
                              bits_of(sums->Q[0][0]), bits_of(sums->Q[0][1])};
    uint64_t hash = FIRST_HASH;
    for (size_t i = 0; i < PZ_LENGTH(words); i++)
        hash = hash_on(hash, words[i]);
    if (sums->N > 0.0)
        return hash;
    return hash_on(hash_on(hash_text(hash, label->name), label->seed), label->surface_index);
}

static pz_status find_model(job *c, const char *deltaf, uint32_t *model, pz_error *err) {
    for (*model = 0; *model < c->models.count; ++*model)
        if (strcmp(c->models.paths[*model], deltaf) == 0)
            return PZ_OK;
    if (*model == MAX_MODELS)
        return pz_fail(err, PZ_BAD_INPUT, "the rows have more than %d models", MAX_MODELS);
    return pz_paths_add(&c->models, deltaf, err);
}

static pz_status take_key(void *context, const pz_row_label *label, const pz_selection_sums *sums,
                          pz_error *err) {
    job *c = context;
    if (c->count == UINT32_MAX)
        return pz_fail(err, PZ_BAD_INPUT, "there are too many rows");
    if (c->count % ROWS_PER_REPORT == 0)
        PZ_TRY(pz_progress(&c->settings->listener, "sorting",
                           (double)c->source / (double)c->source_count, err));
    pz_row_key key = {.size = sums[c->by].N / (double)label->events,
                      .hash = hash_row(label, &sums[c->by]),
                      .row = (uint32_t)c->count};
    if (c->sizes.count > 0) {
        const double *size = pz_size_table_find(&c->sizes, label->name);
        if (!size)
            return pz_fail(err, PZ_BAD_INPUT, "%s has no line for the surface '%.200s' of %s",
                           pz_settings_get(c->settings, "by"), label->name,
                           c->sources[c->source].name);
        key.size = *size;
    }
    PZ_TRY(find_model(c, label->deltaf, &key.model, err));
    PZ_TRY(pz_grow(&c->keys, &c->capacity, c->count + 1, sizeof key, err));
    c->keys[c->count++] = key;
    pz_row_origins *origins = &c->origins;
    PZ_TRY(pz_grow(&origins->rows, &origins->capacity, c->count, sizeof *origins->rows, err));
    origins->rows[origins->count++] = (pz_row_origin){hash_text(FIRST_HASH, label->name),
                                                      label->seed, label->surface_index, key.model};
    return PZ_OK;
}

static pz_status refuse_change(const job *c, pz_error *err) {
    return pz_fail(err, PZ_BAD_INPUT, "%s changed while it was read", c->sources[c->source].name);
}

static pz_status take_sums(void *context, const pz_row_label *label, const pz_selection_sums *sums,
                           pz_error *err) {
    job *c = context;
    if (c->added == c->ends[c->source])
        return refuse_change(c, err);
    if (c->added % ROWS_PER_REPORT == 0)
        PZ_TRY(pz_progress(&c->settings->listener, "combining", (double)c->added / (double)c->count,
                           err));
    pz_combination_add(c->classes, c->added++, label->events, sums);
    return PZ_OK;
}

static pz_status visit(const pz_row_source *source, const pz_row_visitor *visitor, pz_error *err) {
    const pz_rows *rows = source->rows;
    if (!rows)
        return pz_row_file_visit(source->name, visitor, err);
    const pz_row_header header = {source->name, rows->analysis->text, rows->settings, rows->failed};
    const pz_analysis *analysis;
    size_t needed;
    PZ_TRY(visitor->begin(visitor->context, &header, &analysis, &needed, err));
    for (size_t i = 0; i < rows->count; i++)
        PZ_TRY(visitor->take(visitor->context, &rows->labels[i], pz_rows_sums(rows, i), err));
    return PZ_OK;
}

static int by_identity(const void *a, const void *b) {
    const pz_row_key *x = a, *y = b;
    if (x->hash != y->hash)
        return x->hash < y->hash ? -1 : 1;
    return x->model != y->model ? (x->model < y->model ? -1 : 1)
                                : (x->row > y->row) - (x->row < y->row);
}

static const char *source_of(const job *c, size_t *row) {
    size_t source = 0;
    while (c->ends[source] <= *row)
        source++;
    *row -= source > 0 ? c->ends[source - 1] : 0;
    return c->sources[source].name;
}

static pz_status refuse_repeats(job *c, pz_error *err) {
    qsort(c->keys, c->count, sizeof *c->keys, by_identity);
    for (const pz_row_key *key = c->keys + 1; key < c->keys + c->count; key++)
        if (key->hash == key[-1].hash && key->model == key[-1].model) {
            size_t first = key[-1].row, second = key->row;
            const char *one = source_of(c, &first), *other = source_of(c, &second);
            return pz_fail(err, PZ_BAD_INPUT,
                           "a row is given twice: row %zu of %s is also row %zu of %s", first, one,
                           second, other);
        }
    return PZ_OK;
}

static pz_status find_edges(const pz_settings *settings, double edges[MAX_CLASSES + 1],
                            pz_class_plan *plan, pz_error *err) {
    const pz_grid *range = &settings->centrality_range;
    const pz_grid *grid = settings->centrality.given ? &settings->centrality : range;
    const size_t count = grid->count + grid->binned;
    if (count < 2 || count > MAX_CLASSES + 1)
        return pz_fail(err, PZ_BAD_SETTING, "centrality needs from 2 to %d edges, as in 0,5,10,20",
                       MAX_CLASSES + 1);
    for (size_t i = 0; i < count; i++) {
        edges[i] = grid->binned
                       ? grid->low + (grid->high - grid->low) * (double)i / (double)grid->count
                       : grid->points[i];
        if (i > 0 && edges[i] <= edges[i - 1])
            return pz_fail(err, PZ_BAD_SETTING, "the edges in centrality must rise");
    }
    if (edges[0] < range->low || edges[count - 1] > range->high + 1e-9)
        pz_notify(&settings->listener, PZ_WARNING,
                  "the classes reach beyond centrality_range = %s, where there are no rows",
                  pz_settings_get(settings, "centrality_range"));
    *plan = (pz_class_plan){.edges = edges,
                            .edge_count = count,
                            .range = {range->low, range->high},
                            .seed = settings->seed.given ? settings->seed.value : 0};
    return PZ_OK;
}

static pz_status check_output(const job *c, pz_error *err) {
    const char *output = pz_config_file(c->settings, "output");
    for (size_t i = 0; output && i <= c->source_count; i++) {
        char *input =
            (char *)(i < c->source_count ? c->sources[i].name : pz_settings_get(c->settings, "by"));
        if (pz_paths_contain(&(pz_paths){.paths = &input, .count = 1}, output))
            return pz_fail(err, PZ_BAD_INPUT, "writing to %s would overwrite the input %s", output,
                           input);
    }
    if (output && !pz_is_csv_name(output))
        pz_warn_of_extension(output, "a table with tabs", &c->settings->listener);
    return PZ_OK;
}

static pz_status combine(job *c, pz_error *err) {
    PZ_TRY(check_output(c, err));
    double edges[MAX_CLASSES + 1];
    pz_class_plan plan;
    PZ_TRY(find_edges(c->settings, edges, &plan, err));
    for (c->source = 0; c->source < c->source_count; c->ends[c->source++] = c->count)
        PZ_TRY(visit(&c->sources[c->source], &(pz_row_visitor){c, begin, take_key}, err));
    if (c->count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "there are no rows to combine");
    PZ_TRY(refuse_repeats(c, err));
    pz_row_origins_check(&c->origins, &c->models, !strstr(c->physics, "cascade=hadron_file"),
                         c->sizes.count > 0, &c->settings->listener);

    plan.analysis = c->analysis;
    plan.models = (const char *const *)c->models.paths;
    plan.model_count = c->models.count;
    PZ_TRY(pz_combination_create(&plan, c->keys, c->count, &c->classes, err));
    for (c->source = 0; c->source < c->source_count; c->source++) {
        PZ_TRY(visit(&c->sources[c->source], &(pz_row_visitor){c, begin, take_sums}, err));
        if (c->added != c->ends[c->source])
            return refuse_change(c, err);
    }
    PZ_TRY(pz_combination_finish(c->classes, pz_thread_count(c->settings), err));
    c->classes->settings = c->physics;
    c->physics = NULL;
    pz_combination_explain(c->classes, &c->settings->listener);
    return PZ_OK;
}

pz_status pz_combine_sources(const pz_row_source *sources, size_t count,
                             const pz_settings *settings, pz_combination **out, pz_error *err) {
    job c = {settings, sources, count, .ends = calloc(count + 1, sizeof(size_t))};
    const pz_status status = c.ends ? combine(&c, err) : pz_out_of_memory(err);
    *out = status == PZ_OK ? c.classes : NULL;
    if (status != PZ_OK)
        pz_combination_free(c.classes);
    free(c.ends);
    free(c.recorded_analysis);
    free(c.physics);
    free(c.keys);
    free(c.origins.rows);
    pz_analysis_free(c.analysis);
    pz_size_table_release(&c.sizes);
    pz_paths_clear(&c.models);
    return status;
}

pz_status pz_combine(const char *const *paths, size_t count, const pz_settings *settings,
                     pz_combination **out, pz_error *err) {
    *out = NULL;
    pz_row_source *sources = calloc(count + 1, sizeof *sources);
    if (!sources)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        sources[i].name = paths[i];
    const pz_status status = pz_combine_sources(sources, count, settings, out, err);
    free(sources);
    return status;
}
