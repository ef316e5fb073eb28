#include "module/pipelines/spectators.h"

#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/base.h"

#include <math.h>

enum { T, X, Y, Z, MASS, PX, PY, RAPIDITY, CHARGE, COLUMNS };
enum { PROTON = 2212, NEUTRON = 2112, MAX_SPECTATORS = 100000 };

/* No spectator comes near these, and within them every number fits iSS's single precision. */
static const double MAX_RAPIDITY = 20.0, MAX_VALUE = 1e12;

static pz_status check_row(const double *c, pz_error *err) {
    for (int i = 0; i < COLUMNS; i++)
        if (!(fabs(c[i]) <= (i == RAPIDITY ? MAX_RAPIDITY : MAX_VALUE)))
            return pz_fail(err, PZ_BAD_INPUT, "column %d is %g, which no spectator can have", i + 1,
                           c[i]);
    if (c[MASS] <= 0.0)
        return pz_fail(err, PZ_BAD_INPUT, "the mass is %g GeV, must be positive", c[MASS]);
    if (c[CHARGE] != 0.0 && c[CHARGE] != 1.0)
        return pz_fail(err, PZ_BAD_INPUT, "the charge is %g, must be 0 or 1", c[CHARGE]);
    return PZ_OK;
}

static pz_status read_row(void *context, pz_line line, pz_error *err) {
    pz_event *spectators = context;
    double c[COLUMNS];
    const pz_row_scan scan = pz_parse_row(line.text, line.length, c, COLUMNS);
    if (scan.count == 0 && (!scan.stray || line.number == 1))
        return PZ_OK;
    if (scan.count < COLUMNS)
        return pz_fail(err, PZ_BAD_INPUT,
                       "the row starts with %zu numbers, but a spectator needs %d: t x y z mass px "
                       "py rapidity charge",
                       scan.count, COLUMNS);
    PZ_TRY(check_row(c, err));
    if (spectators->count == MAX_SPECTATORS)
        return pz_fail(err, PZ_BAD_INPUT, "a file may have at most %d spectators", MAX_SPECTATORS);
    PZ_TRY(pz_grow(&spectators->hadrons, &spectators->capacity, spectators->count + 1,
                   sizeof(pz_hadron), err));
    const double mT = sqrt(c[MASS] * c[MASS] + c[PX] * c[PX] + c[PY] * c[PY]);
    spectators->hadrons[spectators->count++] =
        (pz_hadron){.t = c[T],
                    .x = c[X],
                    .y = c[Y],
                    .z = c[Z],
                    .mass = c[MASS],
                    .E = mT * cosh(c[RAPIDITY]),
                    .px = c[PX],
                    .py = c[PY],
                    .pz = mT * sinh(c[RAPIDITY]),
                    .pdg = c[CHARGE] != 0.0 ? PROTON : NEUTRON,
                    .charge = (int32_t)c[CHARGE],
                    .species = PZ_NOT_IN_GAS};
    return PZ_OK;
}

pz_status pz_spectators_read(const char *path, pz_event *spectators, pz_error *err) {
    return pz_each_line(path, read_row, spectators, err);
}
