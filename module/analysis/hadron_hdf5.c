/* The events of our own HDF5 hadron file. */
#include "module/analysis/final_hadrons.h"

#ifndef PZ_HDF5_SONAME

pz_status pz_read_hadron_hdf5(const char *path, pz_final_hadrons *to, pz_error *err) {
    (void)to;
    return pz_fail(err, PZ_BAD_INPUT, "%s is not text, and this build has no hdf5", path);
}

#else

#include "core/base/base.h"
#include "module/analysis/hdf5_tables.h"

#include <inttypes.h>
#include <stdlib.h>

enum { HADRONS_AT_ONCE = 16384 };

#define COLUMN(name, type) \
    { #name, PZ_TABLE_##type, offsetof(pz_hadron, name), 0 }

static const pz_table_column HADRON_COLUMNS[] = {COLUMN(E, REAL),    COLUMN(px, REAL),
                                                 COLUMN(py, REAL),   COLUMN(pz, REAL),
                                                 COLUMN(pdg, INT32), COLUMN(charge, INT32)};
static const pz_table_layout HADRONS = {HADRON_COLUMNS, PZ_LENGTH(HADRON_COLUMNS),
                                        sizeof(pz_hadron)};

typedef struct {
    uint64_t offset, count;
} event_place;

static const pz_table_column EVENT_COLUMNS[] = {
    {"offset", PZ_TABLE_COUNT, offsetof(event_place, offset), 0},
    {"count", PZ_TABLE_COUNT, offsetof(event_place, count), 0}};
static const pz_table_layout EVENTS = {EVENT_COLUMNS, PZ_LENGTH(EVENT_COLUMNS),
                                       sizeof(event_place)};

typedef struct {
    pz_table_file f;
    const char *path;
    hid_t hadrons, events;
    uint64_t hadron_count, event_count;
    pz_hadron *held; /* the hadrons from `first` to `end` */
    uint64_t first, end;
} reader;

static pz_status read_event(reader *r, event_place place, pz_final_hadrons *to, pz_error *err) {
    if (place.offset > r->hadron_count || place.count > r->hadron_count - place.offset)
        return pz_table_file_damaged(r->path, "an event's hadrons", err);
    for (uint64_t i = place.offset; i < place.offset + place.count; i++) {
        if (i < r->first || i >= r->end) {
            r->first = i;
            r->end = r->hadron_count - i < HADRONS_AT_ONCE ? r->hadron_count : i + HADRONS_AT_ONCE;
            pz_table_read(&r->f, r->hadrons, &HADRONS, i, r->end - i, r->held);
            if (r->f.failed)
                return pz_table_file_damaged(r->path, "hadrons", err);
            PZ_TRY(
                pz_progress(to->listener, "measuring", (double)i / (double)r->hadron_count, err));
        }
        const pz_status status = pz_final_hadrons_add(to, &r->held[i - r->first], err);
        if (status != PZ_OK) {
            pz_error_prefix(err, "%s: hadron %" PRIu64, r->path, i);
            return status;
        }
    }
    pz_final_hadrons_end_event(to);
    return PZ_OK;
}

static pz_status read_events(reader *r, pz_final_hadrons *to, pz_error *err) {
    char *settings = pz_attribute_text(&r->f, "settings");
    pz_final_hadrons_note_model(to, settings ? settings : "");
    free(settings);
    r->hadrons = pz_table_open(&r->f, "hadrons", &r->hadron_count);
    r->events = pz_table_open(&r->f, "events", &r->event_count);
    for (uint64_t first = 0; first < r->event_count && !r->f.failed; first += PZ_TABLE_CHUNK) {
        event_place places[PZ_TABLE_CHUNK] = {0};
        const uint64_t left = r->event_count - first;
        const uint64_t count = left < PZ_TABLE_CHUNK ? left : PZ_TABLE_CHUNK;
        pz_table_read(&r->f, r->events, &EVENTS, first, count, places);
        PZ_TRY(pz_progress(to->listener, "measuring", (double)first / (double)r->event_count, err));
        for (uint64_t i = 0; i < count && !r->f.failed; i++)
            PZ_TRY(read_event(r, places[i], to, err));
    }
    return r->f.failed ? pz_table_file_damaged(r->path, "events", err) : PZ_OK;
}

pz_status pz_read_hadron_hdf5(const char *path, pz_final_hadrons *to, pz_error *err) {
    reader r = {.path = path};
    PZ_TRY(pz_table_file_open(&r.f, path, "particlize hadrons", 1, err));
    r.held = calloc(HADRONS_AT_ONCE, sizeof *r.held);
    const pz_status status = r.held ? read_events(&r, to, err) : pz_out_of_memory(err);
    pz_table_release(&r.f, r.hadrons);
    pz_table_release(&r.f, r.events);
    pz_table_file_close(&r.f);
    free(r.held);
    return status;
}

#endif
