#include "module/workflow/stages/hadron_file.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

/* Tells hadron tables apart, since a header names no paths. */
static unsigned long checksum(const pz_gas *gas) {
    unsigned long sum = 0;
    for (size_t i = 0; i < pz_gas_size(gas); i++) {
        const pz_species *species = pz_gas_species(gas, i);
        const double properties[] = {species->pdg,         species->degeneracy, species->baryon,
                                     species->strangeness, species->charge,     species->mass};
        sum = crc32(sum, (const Bytef *)properties, sizeof properties);
    }
    return sum;
}

static pz_status describe(const pz_settings *settings, const pz_gas *gas, char **text,
                          pz_error *err) {
    char *values;
    PZ_TRY(pz_config_describe(settings, PZ_FOR_SAMPLE, &values, err));
    const int length = asprintf(text, "%s gas_species=%zu gas_crc32=%08lx", values,
                                pz_gas_size(gas), checksum(gas));
    free(values);
    return length < 0 ? pz_out_of_memory(err) : PZ_OK;
}

pz_status pz_task_open_writer(pz_task *task, const pz_settings *settings, pz_writer **out,
                              pz_error *err) {
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    if (pz_run_assists(task->run))
        return pz_writer_open(settings, gas, NULL, out, err);
    char *text;
    PZ_TRY(describe(settings, gas, &text, err));
    const pz_run_header header = {.seed = settings->seed.value, .settings = text};
    const pz_status status = pz_writer_open(settings, gas, &header, out, err);
    free(text);
    return status;
}

void pz_report_omitted(pz_summary *summary, uint64_t events) {
    if (events > 0)
        pz_summary_line(summary, "  omitted", "%" PRIu64 " empty events, which averages must count",
                        events);
}
