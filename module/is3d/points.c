#include "module/is3d/points.h"

#include "config/table.h"
#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/base.h"

typedef struct {
    pz_points *points;
    double low, high;
    size_t capacity;
} bounded;

static pz_status add_point(void *context, pz_line line, pz_error *err) {
    bounded *grid = context;
    pz_points *points = grid->points;
    double value;
    if (pz_has_decimal_commas(line.text))
        pz_turn_commas_to_points(line.text);
    const pz_row_scan scan = pz_parse_row(line.text, line.length, &value, 1);
    if (scan.stray)
        return pz_fail(err, PZ_BAD_INPUT, "'%.*s' is not a number",
                       (int)(scan.stray_length < 80 ? scan.stray_length : 80), scan.stray);
    if (scan.count == 0)
        return PZ_OK;
    if (!(value >= grid->low && value <= grid->high))
        return pz_fail(err, PZ_BAD_INPUT, "%g must lie between %g and %g", value, grid->low,
                       grid->high);
    if (points->count == PZ_MAX_BINS)
        return pz_fail(err, PZ_BAD_INPUT, "a grid may have at most %d points", PZ_MAX_BINS);
    PZ_TRY(pz_grow(&points->at, &grid->capacity, points->count + 1, sizeof value, err));
    points->at[points->count++] = value;
    return PZ_OK;
}

pz_status pz_points_read(const char *path, double low, double high, pz_points *points,
                         pz_error *err) {
    PZ_TRY(pz_each_line(path, add_point, &(bounded){points, low, high, points->count}, err));
    return points->count > 0 ? PZ_OK : pz_fail(err, PZ_BAD_INPUT, "%s: the table is empty", path);
}
