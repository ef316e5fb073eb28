#include "module/afterburner/cascade.h"

#include "config/text/lines.h"
#include "module/afterburner/cache.h"

#include <inttypes.h>
#include <stdlib.h>

pz_status pz_cascade_run(const pz_cascade *cascade, pz_cascade_job *job, const char *cache,
                         pz_error *err) {
    if (job->given.events == 0)
        return PZ_OK;
    const pz_path tables = pz_scratch_file(&job->scratch, cascade->table_folder);
    PZ_TRY(pz_cache_lend(cache, tables.text, cascade->table_pattern, err));
    PZ_TRY(cascade->run(job, err));
    pz_error failure;
    if (pz_cache_renew(cache, tables.text, cascade->table_pattern, &failure) != PZ_OK)
        pz_notify(job->listener, PZ_WARNING, "%s's tables were not kept: %s", cascade->name,
                  failure.message);
    return PZ_OK;
}

static pz_status refuse_cut_event(const pz_event_scan *scan, pz_error *err) {
    return pz_fail(err, PZ_FAILED, "an event is cut short, after %" PRIu64 " whole ones",
                   scan->count.events);
}

pz_status pz_scan_open(pz_event_scan *scan, const char *count, pz_error *err) {
    if (scan->is_open)
        return refuse_cut_event(scan, err);
    char *end;
    scan->missing = strtoull(count, &end, 10);
    scan->is_open = true;
    return end > count ? PZ_OK : pz_fail(err, PZ_FAILED, "the number of hadrons is missing");
}

pz_status pz_scan_hadron(pz_event_scan *scan, pz_error *err) {
    if (scan->missing == 0)
        return pz_fail(err, PZ_FAILED, "this line belongs to no event");
    scan->missing--;
    scan->count.hadrons++;
    return PZ_OK;
}

pz_status pz_scan_close(pz_event_scan *scan, pz_error *err) {
    if (scan->missing > 0)
        return refuse_cut_event(scan, err);
    scan->is_open = false;
    scan->count.events++;
    return PZ_OK;
}

static pz_status scan_lines(pz_input *input, pz_scan_fn *reader, pz_event_scan *scan,
                            pz_output *copy, pz_error *err) {
    for (;;) {
        char *line;
        size_t length;
        PZ_TRY(pz_input_line(input, &line, &length, err));
        if (!line && !scan->is_open)
            return PZ_OK;
        const pz_status status = line && pz_input_line_ended(input) ? reader(scan, line, err)
                                                                    : refuse_cut_event(scan, err);
        if (status != PZ_OK) {
            pz_error_prefix(err, "%s:%zu", pz_input_name(input), pz_input_line_number(input));
            return status;
        }
        if (copy) {
            PZ_TRY(pz_output_write(copy, line, length, err));
            PZ_TRY(pz_output_puts(copy, "\n", err));
        }
    }
}

pz_status pz_cascade_scan(const pz_cascade_job *job, const char *name, pz_scan_fn *reader,
                          pz_output *copy, pz_cascade_count *count, pz_error *err) {
    const pz_path path = pz_scratch_file(&job->scratch, name);
    pz_input *input;
    if (pz_input_open(path.text, &input, err) != PZ_OK)
        return PZ_FAILED;
    pz_event_scan scan = {0};
    const pz_status status = scan_lines(input, reader, &scan, copy, err);
    pz_input_close(input);
    PZ_TRY(status);
    *count = scan.count;
    if (count->events != job->given.events)
        return pz_fail(err, PZ_FAILED, "%s has %" PRIu64 " events, but the input has %" PRIu64,
                       path.text, count->events, job->given.events);
    return PZ_OK;
}
