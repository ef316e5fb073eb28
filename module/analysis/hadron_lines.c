#include "module/analysis/hadron_lines.h"

#include "config/text/fields.h"
#include "core/base/base.h"
#include "module/hadrons/codes.h"

#include <math.h>
#include <stdlib.h>

static pz_status read_numbers(const char *line, size_t length, int needed,
                              double numbers[PZ_MAX_HADRON_COLUMNS], pz_error *err) {
    const pz_row_scan scan = pz_parse_row(line, length, numbers, PZ_MAX_HADRON_COLUMNS);
    if (scan.count >= (size_t)needed)
        return PZ_OK;
    if (scan.stray)
        return pz_fail(err, PZ_BAD_INPUT, "column %zu, '%.*s', is not a number", scan.count + 1,
                       (int)(scan.stray_length < 40 ? scan.stray_length : 40), scan.stray);
    return pz_fail(err, PZ_BAD_INPUT, "a particle needs %d columns, and the line has %zu", needed,
                   scan.count);
}

static pz_status read_whole(double number, const char *what, int32_t *value, pz_error *err) {
    if (!(fabs(number) <= INT32_MAX && number == floor(number)))
        return pz_fail(err, PZ_BAD_INPUT, "%g cannot be a particle's %s", number, what);
    *value = (int32_t)number;
    return PZ_OK;
}

/* Cascades make up the digits of a code that are not those of its quarks. */
static pz_status find_charge(int32_t pdg, int32_t *charge, pz_error *err) {
    const int32_t quarks = pdg % 10000 / 10, sign = pdg < 0 ? -1 : 1;
    pz_quantum_numbers numbers;
    if (abs(pdg) > 1000000000)
        numbers.charge = pdg / 10000 % 1000;
    else if (!pz_decode(pdg, &numbers) &&
             !pz_decode(10 * quarks + sign * (abs(quarks) >= 100 ? 2 : 1), &numbers))
        return pz_fail(err, PZ_BAD_INPUT, "the charge of a particle with the code %d is unknown",
                       pdg);
    *charge = numbers.charge;
    return PZ_OK;
}

pz_status pz_read_listed_hadron(const pz_hadron_columns *columns, const char *line, size_t length,
                                pz_hadron *out, pz_error *err) {
    const int places[] = {columns->E,  columns->px,  columns->py,
                          columns->pz, columns->pdg, columns->charge};
    int needed = 0;
    for (size_t i = 0; i < PZ_LENGTH(places); i++)
        needed = places[i] >= needed ? places[i] + 1 : needed;
    double c[PZ_MAX_HADRON_COLUMNS];
    PZ_TRY(read_numbers(line, length, needed, c, err));
    *out = (pz_hadron){
        .E = c[columns->E], .px = c[columns->px], .py = c[columns->py], .pz = c[columns->pz]};
    PZ_TRY(read_whole(c[columns->pdg], "code", &out->pdg, err));
    return columns->charge < 0 ? find_charge(out->pdg, &out->charge, err)
                               : read_whole(c[columns->charge], "charge", &out->charge, err);
}

/* UrQMD's types of the particles that can outlast its run, with their codes by electric charge from
 * -1 to 2. A negative type is the antiparticle. */
static const struct {
    int type;
    int32_t codes[4];
} URQMD_TYPES[] = {{1, {0, 2112, 2212}},
                   {17, {1114, 2114, 2214, 2224}},
                   {27, {0, 3122}},
                   {29, {0, 3124}},
                   {40, {3112, 3212, 3222}},
                   {41, {3114, 3214, 3224}},
                   {49, {3312, 3322}},
                   {50, {3314, 3324}},
                   {55, {3334}},
                   {100, {0, 22}},
                   {101, {-211, 111, 211}},
                   {102, {0, 221}},
                   {103, {0, 223}},
                   {104, {-213, 113, 213}},
                   {106, {0, 311, 321}},
                   {107, {0, 331}},
                   {108, {0, 313, 323}},
                   {109, {0, 333}},
                   {133, {0, 421, 411}},
                   {134, {0, 423, 413}},
                   {135, {0, 443}},
                   {138, {0, 0, 431}}};

/* A particle from PYTHIA that UrQMD lacks has its PDG code, moved away from 0 by 1000. */
static int32_t urqmd_code(int32_t type, int32_t charge) {
    const int sign = type < 0 ? -1 : 1, place = abs(charge) <= 2 ? sign * charge + 1 : -1;
    if (abs(type) > 1000)
        return type - sign * 1000;
    for (size_t i = 0; i < PZ_LENGTH(URQMD_TYPES) && place >= 0; i++)
        if (URQMD_TYPES[i].type == abs(type))
            return sign * URQMD_TYPES[i].codes[place];
    return 0;
}

pz_status pz_read_urqmd_hadron(const char *line, size_t length, pz_hadron *out, pz_error *err) {
    static const pz_hadron_columns columns = {4, 5, 6, 7, .pdg = 9, .charge = 11};
    PZ_TRY(pz_read_listed_hadron(&columns, line, length, out, err));
    const int32_t type = out->pdg;
    out->pdg = urqmd_code(type, out->charge);
    if (out->pdg == 0)
        return pz_fail(
            err, PZ_BAD_INPUT,
            "UrQMD's type %d with the charge %d is not a final particle; let UrQMD decay "
            "its resonances",
            type, out->charge);
    return PZ_OK;
}

pz_status pz_read_duke_hadron(const char *line, size_t length, pz_hadron *out, pz_error *err) {
    enum { CODE, CHARGE, PT, ET, MT, PHI, Y, ETA, COLUMNS };
    double c[PZ_MAX_HADRON_COLUMNS];
    PZ_TRY(read_numbers(line, length, COLUMNS, c, err));
    *out = (pz_hadron){.E = c[MT] * cosh(c[Y]),
                       .px = c[PT] * cos(c[PHI]),
                       .py = c[PT] * sin(c[PHI]),
                       .pz = c[MT] * sinh(c[Y])};
    PZ_TRY(read_whole(c[CODE], "code", &out->pdg, err));
    return read_whole(c[CHARGE], "charge", &out->charge, err);
}
