/* The two files of iSS that hadronic_afterburner_toolkit reads in its modes 9 and 10. Neither has a
 * header. An event is its number of hadrons, and then for each the PDG code, the mass, t, x, y, z,
 * E, px, py and pz. */
#include "core/gas/gas.h"
#include "module/hadrons/urqmd.h"
#include "module/io/output.h"
#include "module/output/text.h"

#include <stdlib.h>

/* The toolkit's table is iSS's list for UrQMD, which lacks this one of UrQMD's hadrons. */
enum { F1_1420 = 40223 };

/* The toolkit stops at a code that its table lacks. That table can be replaced, so this only warns.
 */
static pz_status check(const pz_settings *settings, const pz_gas *gas, pz_error *err) {
    if (settings->decays)
        return PZ_OK;
    uint32_t *chosen;
    size_t count;
    PZ_TRY(pz_gas_select(gas, &settings->species, &chosen, &count, err));
    for (size_t i = 0; i < count; i++) {
        const pz_species *species = pz_gas_species(gas, chosen[i]);
        if (pz_is_replaced_sigma(settings, species) ||
            (species->pdg != F1_1420 && pz_urqmd_reads(PZ_URQMD_IEBE, species)))
            continue;
        pz_notify(&settings->listener, PZ_WARNING,
                  "hadronic_afterburner_toolkit's usual table lacks or misreads species %d; set "
                  "hadrons = urqmd-iebe and exclude = %d, or decays = on",
                  species->pdg, F1_1420);
        break;
    }
    free(chosen);
    return PZ_OK;
}

static char *print_opening(char *text, const pz_event *event) {
    return pz_print_text(pz_print_unsigned(text, event->count), "\n");
}

static char *print_hadron(char *text, const pz_hadron_text *h) {
    text = pz_print_label(pz_print_integer(text, h->hadron->pdg), h->mass);
    text = pz_print_labels(pz_print_labels(text, h->position, 4), h->momentum, 4);
    return pz_print_text(text, "\n");
}

static const pz_text_layout layout = {
    .print_opening = print_opening, .print_hadron = print_hadron, .is_compressed = true};

const pz_format pz_format_iss_gzip = {
    .name = "iss-gzip", .extensions = {".iss-gzip"}, .check = check, PZ_TEXT_FORMAT(layout)};

/* The binary file has the byte order of the machine. */
typedef struct {
    int32_t pdg;
    float mass, t, x, y, z, E, px, py, pz;
} record;

_Static_assert(sizeof(record) == 40, "iSS's records have no padding");

static pz_status open_binary(const pz_format *format, const pz_format_request *request,
                             void **state, pz_error *err) {
    (void)format;
    pz_output **output = calloc(1, sizeof(pz_output *));
    *state = (void *)output;
    if (!output)
        return pz_out_of_memory(err);
    return request->record ? pz_output_open(request->path, output, err) : PZ_OK;
}

static pz_status encode_binary(void *state, int worker, const pz_event *event, pz_bytes *bytes,
                               pz_error *err) {
    (void)state, (void)worker;
    if (event->count > INT32_MAX)
        return pz_fail(err, PZ_BAD_SETTING, "iss-binary cannot hold %zu hadrons in an event",
                       event->count);
    const int32_t count = (int32_t)event->count;
    PZ_TRY(pz_bytes_reserve(bytes, sizeof count + event->count * sizeof(record), err));
    char *end = bytes->data + bytes->size;
    memcpy(end, &count, sizeof count);
    end += sizeof count;
    for (size_t i = 0; i < event->count; i++, end += sizeof(record)) {
        const pz_hadron *h = &event->hadrons[i];
        const record r = {h->pdg,      (float)h->mass, (float)h->t,  (float)h->x,  (float)h->y,
                          (float)h->z, (float)h->E,    (float)h->px, (float)h->py, (float)h->pz};
        memcpy(end, &r, sizeof r);
    }
    bytes->size = (size_t)(end - bytes->data);
    return PZ_OK;
}

static pz_status append_binary(void *state, const pz_event *event, const char *bytes, size_t size,
                               pz_error *err) {
    (void)event;
    return pz_output_write(*(pz_output **)state, bytes, size, err);
}

static pz_status commit_binary(void *state, pz_error *err) {
    return pz_output_commit(*(pz_output **)state, err);
}

static void close_binary(void *state) {
    pz_output_free(*(pz_output **)state);
    free(state);
}

const pz_format pz_format_iss_binary = {.name = "iss-binary",
                                        .extensions = {".iss-binary"},
                                        .check = check,
                                        .open = open_binary,
                                        .encode = encode_binary,
                                        .append = append_binary,
                                        .commit = commit_binary,
                                        .close = close_binary};
