/* The densities are the gradient of the convex function P/T of -1/T and mu/T, so there is at most
 * one solution. Newton's method in these variables finds it, if long steps are shortened. */
#include "core/chemistry/inversion.h"

#include "core/gas/panels.h"
#include "core/surface/cell.h"

enum { MOST_STEPS = 100, MOST_HALVINGS = 6 };

/* The ratio of protons to nucleons in gold and lead. */
static const double CHARGE_PER_BARYON = 0.4;
/* The last step changes the occupations by less than this, and leaves an error of its square. */
static const double LAST_STEP = 3e-5;

void pz_inversion_release(pz_inversion *inversion) {
    for (int i = 0; i < PZ_INVERSION_PANELS; i++)
        pz_gas_table_release(&inversion->tables[i]);
}

/* Beyond this range the table integrates directly, which is slow but right. It is rounded up, so
 * that like surfaces share their tables. */
static pz_thermal_range range_at(const pz_inversion *inversion, double T) {
    const double mu_B = 0.2 * ceil(inversion->largest_mu_B / 0.2 + 0.5);
    const double largest[3] = {mu_B, fmin(0.4 * mu_B, 0.3), fmin(0.06 * mu_B, 0.04)};
    pz_thermal_range range = {.T_min = T, .T_max = T};
    for (int a = 0; a < 3 && a < inversion->potentials; a++) {
        range.mu_min[a] = -largest[a];
        range.mu_max[a] = largest[a];
    }
    return range;
}

/* Returns NULL if no cell may have this T and mu. */
static const pz_gas_table *table_at(pz_inversion *inversion, const pz_gas_point *point) {
    bool allowed = point->T >= PZ_MIN_TEMPERATURE && point->T <= PZ_MAX_TEMPERATURE;
    for (int a = 0; a < 3; a++)
        allowed = allowed && fabs(point->mu[a]) <= PZ_MAX_MU;
    if (!allowed || inversion->failure.status != PZ_OK)
        return NULL;
    pz_gas_table *table =
        &inversion->tables[pz_panel_of(point->T) - pz_panel_of(PZ_MIN_TEMPERATURE)];
    if (!table->panels) {
        const pz_thermal_range range = range_at(inversion, point->T);
        if (pz_gas_table_build(inversion->gas, &range, PZ_CHARGES_AUTO, table,
                               &inversion->failure) != PZ_OK)
            return NULL;
    }
    return pz_classes_condense(&table->classes, point->mu) ? NULL : table;
}

/* A step holds the changes of -1/T and of each mu/T. */
static pz_gas_point moved(pz_gas_point from, const double step[4], double share) {
    pz_gas_point to = {.T = 1.0 / (1.0 / from.T - share * step[0])};
    for (int a = 0; a < 3; a++)
        to.mu[a] = to.T * (from.mu[a] / from.T + share * step[1 + a]);
    return to;
}

/* The densities grow exponentially, so a step that would multiply them by 1 + size is cut to the
 * logarithm of that. It may also change T by only a quarter, and each mu by 2 T. */
static double share_to_take(const pz_gas_point *from, const double step[4], double size) {
    double share = fmin(size > 0.1 ? log1p(size) / size : 1.0, 0.2 / fabs(from->T * step[0]));
    for (int a = 0; a < 3; a++)
        share = fmin(share, 2.0 / fabs(step[1 + a] + from->mu[a] * step[0]));
    return share;
}

/* Returns the root mean square of the step's change to the logarithm of the occupations. */
static double newton_step(const pz_gas_sums *sums, int potentials, const double wanted[4],
                          double step[4]) {
    double missing[4] = {wanted[0] - sums->J.of[PZ_E]}, square = 0.0;
    for (int a = 0; a < potentials; a++)
        missing[1 + a] = wanted[1 + a] - sums->N[a].of[PZ_N];
    memcpy(step, missing, sizeof missing);
    pz_solve_response(sums, potentials, step);
    for (int i = 0; i < 4; i++)
        square += step[i] * missing[i];
    /* Rare baryons must settle too, although they count for little in that mean. */
    return fmax(sqrt(fabs(square) / sums->J.of[PZ_J10]), 0.01 * fabs(step[1]));
}

/* Steps ignore a density that the gas cannot change, so they may end without reaching it. */
static bool is_reached(const pz_gas_sums *sums, int potentials, const double wanted[4]) {
    bool reached = fabs(sums->J.of[PZ_E] - wanted[0]) <= LAST_STEP * wanted[0];
    for (int a = 0; a < potentials; a++)
        reached &= fabs(sums->N[a].of[PZ_N] - wanted[1 + a]) <= LAST_STEP * sums->J.of[PZ_N];
    return reached;
}

bool pz_invert(pz_inversion *inversion, double e, double n_B, pz_gas_point *point) {
    const int potentials = inversion->potentials;
    const double wanted[4] = {e, n_B, 0.0, CHARGE_PER_BARYON * n_B};
    pz_gas_point at = {.T = point->T};
    memcpy(at.mu, point->mu, (size_t)potentials * sizeof *at.mu);
    const pz_gas_table *table = table_at(inversion, &at);
    if (!table) { /* a boson condenses at the guess */
        at = (pz_gas_point){.T = at.T};
        table = table_at(inversion, &at);
    }
    for (int count = 0; table && count < MOST_STEPS; count++) {
        pz_gas_sums sums;
        pz_gas_table_sums(table, at.T, at.mu, &sums);
        double step[4];
        const double size = newton_step(&sums, potentials, wanted, step);
        const pz_gas_point from = at;
        const double share = share_to_take(&from, step, size);
        table = NULL;
        for (int halvings = 0; !table && halvings <= MOST_HALVINGS; halvings++) {
            at = moved(from, step, ldexp(share, -halvings));
            table = table_at(inversion, &at);
        }
        if (table && size < LAST_STEP) {
            pz_gas_table_sums(table, at.T, at.mu, &sums);
            at.P = sums.J.of[PZ_P];
            *point = at;
            return is_reached(&sums, potentials, wanted);
        }
    }
    return false;
}
