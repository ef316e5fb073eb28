/* Each hadron is a step on the lattice of charges, and its mass is the step's length. The least
 * mass is then a shortest path, which the Bellman-Ford method finds. */
#include "core/event/conserve/thresholds.h"

#include <stdlib.h>

enum { REACH = PZ_THRESHOLD_REACH, SIDE = PZ_THRESHOLD_SIDE, MARGIN = 2 };

static int first_with(int step) {
    return step > 0 ? step : 0;
}

static int end_with(int step) {
    return step > 0 ? SIDE : SIDE + step;
}

/* Lowers `to` wherever adding one hadron to a set of `from` is lighter. Returns whether it was. */
static bool add_hadron(const pz_charge_classes *classes, const double *means,
                       const pz_thresholds *from, pz_thresholds *to) {
    bool lowered = false;
    for (int i = 0; i < classes->count; i++) {
        const int *q = classes->charges[i];
        for (int b = first_with(q[0]); means[i] > 0.0 && b < end_with(q[0]); b++)
            for (int s = first_with(q[1]); s < end_with(q[1]); s++)
                for (int c = first_with(q[2]); c < end_with(q[2]); c++) {
                    const float mass =
                        from->mass[b - q[0]][s - q[1]][c - q[2]] + (float)classes->lightest[i];
                    lowered |= mass < to->mass[b][s][c];
                    to->mass[b][s][c] = pz_minf(mass, to->mass[b][s][c]);
                }
    }
    return lowered;
}

static void make_unreached(pz_thresholds *t) {
    for (int n = 0; n < SIDE * SIDE * SIDE; n++)
        t->mass[n / (SIDE * SIDE)][n / SIDE % SIDE][n % SIDE] = INFINITY;
}

void pz_thresholds_find(const pz_charge_classes *classes, const double *means, int fewest,
                        pz_thresholds *out) {
    make_unreached(out);
    out->mass[REACH][REACH][REACH] = 0.0F;
    while (add_hadron(classes, means, out, out))
        continue;
    for (int n = 0; n < fewest; n++) {
        const pz_thresholds fewer = *out;
        make_unreached(out);
        add_hadron(classes, means, &fewer, out);
    }
}

/* The lightest path to a point near the table's edge may lead beyond it. */
double pz_threshold_of(const pz_thresholds *thresholds, const int64_t charges[3]) {
    for (int a = 0; a < 3; a++)
        if (llabs(charges[a]) > REACH - MARGIN)
            return 0.0;
    return thresholds->mass[REACH + charges[0]][REACH + charges[1]][REACH + charges[2]];
}
