#include "module/hadrons/layout.h"

#include "module/hadrons/smash.h"
#include "module/hadrons/thermal_fist.h"

#define KNOWN_LAYOUTS \
    "SMASH's particles.txt, Thermal-FIST's list.dat, or the pdg.dat of iS3D, iSS and MUSIC"

/* SHARE's rows hold a name and 12 numbers: mass, width, spin, isospin, quark counts and a code. */
static bool is_share_row(const pz_text_row *row) {
    for (int i = 1; i < 13; i++)
        if (!pz_field_is_number(row, i))
            return false;
    return row->count == 13 && !pz_field_is_number(row, 0);
}

/* One row cannot decide, since an iS3D table's photon with two extra columns looks the same. */
static bool is_mostly_thermal_fist(const pz_rows *rows, size_t first) {
    size_t fitting = 0, total = 0;
    for (const pz_text_row *row = rows->rows + first; row < rows->rows + rows->count; row++) {
        total += !pz_row_is_heading(row);
        fitting += pz_is_thermal_fist_row(row);
    }
    return 2 * fitting > total ||
           (2 * fitting == total && rows->rows[first].count == PZ_THERMAL_FIST_FIELDS &&
            rows->rows[rows->count - 1].count != 8);
}

pz_status pz_detect_table_layout(const pz_rows *rows, pz_table_layout *layout, size_t *first,
                                 pz_error *err) {
    *first = 0;
    while (*first < rows->count && pz_row_is_heading(&rows->rows[*first]) &&
           !pz_smash_table_starts(&rows->rows[*first]))
        ++*first;
    if (*first == rows->count)
        return pz_fail(err, PZ_BAD_INPUT, "%s: no hadrons; expected " KNOWN_LAYOUTS, rows->name);
    const pz_text_row *row = &rows->rows[*first];
    if (is_share_row(row))
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:%zu: this is a table of SHARE or THERMINATOR, which is not read; "
                       "convert it to " KNOWN_LAYOUTS,
                       rows->name, row->line);
    if (!pz_field_is_number(row, 0))
        *layout = PZ_TABLE_SMASH;
    else if (row->count < 12)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:%zu: a species has 12 fields, this row %d; expected " KNOWN_LAYOUTS,
                       rows->name, row->line, row->count);
    else
        *layout = is_mostly_thermal_fist(rows, *first) ? PZ_TABLE_THERMAL_FIST : PZ_TABLE_IS3D;
    return PZ_OK;
}
