/* The fluid expands along the beam nearly as Bjorken's does. So the rapidity Y of columns 9 and 12
 * is near column 4 in the usual file, near artanh(column 4 / column 1) or less in a Cartesian one,
 * and near zero in the Milne frame. */
#include "module/hydro/vhlle_frames.h"

enum { FIRST_ROWS = 512, MOST_ROWS = 32768, FEW_CELLS = 20 };

#define LARGEST_ETA 12.0 /* No grid reaches further, so a larger column 4 is z. */

typedef struct {
    size_t cells, with_shear, without_diagonal;
    double largest;                    /* of |column 4| */
    double eta, hubble, flow;          /* the sums of |column 4|, |artanh(z/t)| and |Y| */
    double miss_usual, miss_cartesian; /* the sums of the distances of Y from the first two */
} evidence;

/* The Cartesian branch never sets the diagonal of pi, which so keeps whatever the memory held. */
static void weigh_shear(evidence *sum, const double *c) {
    const double *pi = c + 17;
    const double others =
        fabs(pi[1]) + fabs(pi[3]) + fabs(pi[4]) + fabs(pi[6]) + fabs(pi[7]) + fabs(pi[8]);
    const double diagonal = fabs(pi[0]) + fabs(pi[2]) + fabs(pi[5]) + fabs(pi[9]);
    const double trace = pi[0] - pi[2] - pi[5] - pi[9];
    if (!(others > 1e-9))
        return;
    sum->with_shear++;
    sum->without_diagonal += !(diagonal > 1e-6 * others && fabs(trace) < 0.3 * diagonal);
}

static evidence weigh(const pz_records *rows, size_t count) {
    evidence sum = {0};
    pz_columns c;
    for (size_t i = 0; i < count && pz_records_peek(rows, PZ_TEXT, rows->width, i, c); i++) {
        const double Y = atanh(c[12] / c[9]), hubble = atanh(fmin(fmax(c[4] / c[1], -0.99), 0.99));
        if (!isfinite(Y + c[1] + c[4]))
            continue;
        sum.cells++;
        sum.largest = fmax(sum.largest, fabs(c[4]));
        sum.eta += fabs(c[4]);
        sum.hubble += fabs(hubble);
        sum.flow += fabs(Y);
        sum.miss_usual += fabs(Y - c[4]);
        sum.miss_cartesian += fabs(Y - hubble);
        if (rows->width >= 27)
            weigh_shear(&sum, c);
    }
    return sum;
}

static bool lacks_diagonal(const evidence *sum) {
    return 2 * sum->without_diagonal > sum->with_shear;
}

/* The frame that the cells clearly show, if any. The Milne frame is never clear, since a slow
 * Cartesian flow looks the same. Near t = 1 fm the other two differ little. */
static int frame_shown(const evidence *sum, bool is_last_look) {
    const double lead = is_last_look ? 1.0 : 0.5;
    if (sum->largest > LARGEST_ETA)
        return PZ_VHLLE_CARTESIAN;
    if (sum->miss_usual <= 0.4 * sum->eta && sum->miss_usual <= lead * sum->miss_cartesian)
        return PZ_VHLLE_USUAL;
    const bool hubble_like = sum->miss_cartesian < 0.25 * sum->flow;
    if (sum->miss_cartesian < 0.5 * sum->miss_usual && (hubble_like || lacks_diagonal(sum)))
        return PZ_VHLLE_CARTESIAN;
    return PZ_VHLLE_UNDECIDED;
}

static const char *const formats[] = {"auto", "vhlle", "vhlle-cartesian", "vhlle-milne"};

#define CHOICES                                                                                    \
    "set format = vhlle if column 4 is eta and the components are Cartesian, as usual; "           \
    "vhlle-cartesian if columns 1 and 4 are t and z; or vhlle-milne if the components are in the " \
    "Milne frame"

/* Near eta = 0 the usual frame is also Milne's, and a cell there cannot show z either. */
static pz_status choose(const pz_records *rows, const evidence *sum, int shown,
                        const pz_listener *listener, int *frame, pz_error *err) {
    *frame = shown == PZ_VHLLE_UNDECIDED ? PZ_VHLLE_USUAL : shown;
    if (shown != PZ_VHLLE_UNDECIDED || sum->eta == 0.0)
        return PZ_OK;
    if (sum->cells >= FEW_CELLS && sum->eta > 0.3 * sum->cells && sum->flow < 0.4 * sum->eta)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: these are vHLLE's columns, but the fluid's rapidity does not follow "
                       "column 4, and the cells do not decide the frame; " CHOICES,
                       rows->name);
    pz_notify(listener, PZ_WARNING,
              "%s: the cells do not decide between vHLLE's frames, and are read in the usual "
              "one; " CHOICES,
              rows->name);
    return PZ_OK;
}

/* The user's word stands, unless many cells clearly show another frame. */
static pz_status check(const pz_records *rows, const evidence *sum, int shown, int frame,
                       const pz_listener *listener, pz_error *err) {
    const bool could_be_milne =
        frame == PZ_VHLLE_MILNE && shown == PZ_VHLLE_CARTESIAN && sum->largest <= LARGEST_ETA;
    if (shown == PZ_VHLLE_UNDECIDED || shown == frame || sum->eta == 0.0 || could_be_milne)
        return PZ_OK;
    if (sum->cells >= FEW_CELLS && sum->eta > 0.3 * sum->cells)
        return pz_fail(
            err, PZ_BAD_INPUT,
            "%s: format = %s contradicts the data, which fit another frame (format = %s)",
            rows->name, formats[frame], formats[shown]);
    pz_notify(listener, PZ_WARNING, "%s: the fluid's rapidity suits format = %s better than %s",
              rows->name, formats[shown], formats[frame]);
    return PZ_OK;
}

pz_status pz_vhlle_find_frame(pz_records *rows, const pz_listener *listener, uint8_t *map,
                              pz_error *err) {
    evidence sum = weigh(rows, FIRST_ROWS);
    int shown = frame_shown(&sum, false), frame = map[PZ_VHLLE_FRAME];
    if (shown != PZ_VHLLE_USUAL) {
        PZ_TRY(pz_records_look_ahead(rows, MOST_ROWS, err));
        sum = weigh(rows, MOST_ROWS);
        shown = frame_shown(&sum, true);
    }
    if (frame != PZ_VHLLE_UNDECIDED)
        PZ_TRY(check(rows, &sum, shown, frame, listener, err));
    else
        PZ_TRY(choose(rows, &sum, shown, listener, &frame, err));
    map[PZ_VHLLE_FRAME] = frame;
    map[PZ_VHLLE_DROPS_SHEAR] = frame == PZ_VHLLE_CARTESIAN && lacks_diagonal(&sum);
    if (map[PZ_VHLLE_DROPS_SHEAR])
        pz_notify(listener, PZ_WARNING,
                  "%s: the shear stress is taken as zero, because vHLLE's Cartesian branch leaves "
                  "its diagonal unset; make the loop that fills picart include it",
                  rows->name);
    return PZ_OK;
}
