#include "config/potentials.h"

#include "config/text/each_line.h"
#include "config/text/fields.h"

#include <stdio.h>
#include <stdlib.h>

/* GeV. Only the heaviest hadrons of a cold gas come near this, so a larger value is in MeV. */
static const double LARGEST_MU = 10.0;

static pz_status take_row(void *context, pz_line line, pz_error *err) {
    pz_potentials *list = context;
    const char *code = pz_next_field(&line.text);
    if (!code)
        return PZ_OK;
    const char *value = pz_next_field(&line.text), *more = value ? pz_next_field(&line.text) : NULL;
    int32_t pdg;
    double mu;
    if (!value || (more && more[0]) || !pz_parse_int32(code, &pdg) || !pz_parse_real(value, &mu))
        return pz_fail(err, PZ_BAD_INPUT,
                       "a row must hold a PDG code and that species' mu in GeV, and nothing else");
    if (!(fabs(mu) <= LARGEST_MU))
        return pz_fail(err, PZ_BAD_INPUT, "mu = %g, must lie within +-%g GeV", mu, LARGEST_MU);
    for (const pz_potential *row = list->rows; row < list->rows + list->count; row++)
        if (row->pdg == pdg)
            return row->mu == mu ? PZ_OK
                                 : pz_fail(err, PZ_BAD_INPUT, "%d has another mu above", pdg);
    if (list->count == PZ_MAX_SPECIES)
        return pz_fail(err, PZ_BAD_INPUT, "there may be at most %d rows", PZ_MAX_SPECIES);
    list->rows[list->count++] = (pz_potential){pdg, mu};
    return PZ_OK;
}

pz_status pz_potentials_read(const char *path, pz_potentials **out, pz_error *err) {
    pz_potentials *list = *out = calloc(1, pz_potentials_size(PZ_MAX_SPECIES));
    if (!list)
        return pz_out_of_memory(err);
    snprintf(list->source, sizeof list->source, "%s", path);
    pz_each_line(path, take_row, list, &list->fault);
    pz_potentials *fitted = realloc(list, pz_potentials_size(list->count));
    *out = fitted ? fitted : list;
    return PZ_OK;
}
