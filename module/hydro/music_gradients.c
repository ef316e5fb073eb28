/* The tensors have upper Cartesian indices. Two of them are antisymmetric: the thermal vorticity,
 * and omega, which is the same without the gradients of T. The symmetric one is the thermal shear
 * on the branches main and XSCAPE, but the velocity shear on public_stable. */
#include "module/hydro/music_gradients.h"

#include "module/hydro/gradients.h"

/* The first float of each quantity in a record of 72. */
enum { OMEGA = 41, VORTICITY = 47, SHEAR = 59, DALPHA = 69, WIDTH = 72, XSCAPE_WIDTH = 74 };

/* In pz_reading.map, whose first entry music.c uses. */
enum { IS_PUBLIC_STABLE = 1, LACKS_VORTICITY };

enum { FIRST_ROWS = 512, MOST_ROWS = 32768, ENOUGH_CELLS = 100 };

typedef struct {
    double of[4][4];
} tensor;

static double metric(int mu) {
    return mu == 0 ? 1.0 : -1.0;
}

/* The floats are the upper triangle by rows. The result has lower indices. */
static tensor unpack(const double *floats, bool symmetric) {
    tensor t = {{{0.0}}};
    for (int mu = 0; mu < 4; mu++)
        for (int nu = symmetric ? mu : mu + 1; nu < 4; nu++) {
            t.of[mu][nu] = metric(mu) * metric(nu) * *floats++;
            t.of[nu][mu] = symmetric ? t.of[mu][nu] : -t.of[mu][nu];
        }
    return t;
}

static void add_to_upper_tz(tensor *t, double term) {
    t->of[0][3] -= term;
    t->of[3][0] += term;
}

static double norm_of(const double *floats, int count) {
    double square = 0.0;
    for (int i = 0; i < count; i++)
        square += floats[i] * floats[i];
    return sqrt(square);
}

/* A velocity shear is traceless to rounding, and a thermal shear is not. Corona cells that hold
 * only zeros say nothing. */
pz_status pz_music_find_version(pz_reading *reading, pz_records *rows, const pz_settings *settings,
                                pz_error *err) {
    if (reading->width != WIDTH || !pz_column_is_wanted(settings, pz_gradient_column(0)))
        return PZ_OK;
    size_t cells = 0, traceless = 0, with_omega = 0, with_vorticity = 0, i = 0;
    for (size_t count = FIRST_ROWS; count <= MOST_ROWS && cells < ENOUGH_CELLS; count *= 4) {
        PZ_TRY(pz_records_look_ahead(rows, count, err));
        for (pz_columns c; pz_records_peek(rows, PZ_FLOAT32, WIDTH, i, c); i++) {
            const double *s = c + SHEAR, norm = norm_of(s, 10);
            cells += norm > 0.0;
            traceless += fabs(s[0] - s[4] - s[7] - s[9]) < 1e-6 * norm;
            /* Even an empty vorticity has a remnant in tz, which comes third. */
            with_omega += norm_of(c + OMEGA, 2) + norm_of(c + OMEGA + 3, 3) > 0.0;
            with_vorticity += norm_of(c + VORTICITY, 2) + norm_of(c + VORTICITY + 3, 3) > 0.0;
        }
    }
    reading->map[IS_PUBLIC_STABLE] = 2 * traceless > cells;
    reading->map[LACKS_VORTICITY] = 2 * traceless > cells && 2 * with_vorticity < with_omega;
    return PZ_OK;
}

pz_status pz_music_offer_gradients(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    if (reading->width < WIDTH)
        return PZ_OK;
    PZ_TRY(pz_offer_gradients(reading, origin, PZ_GRADIENTS, err));
    if (reading->map[IS_PUBLIC_STABLE]) {
        origin->surface->gradient_gaps = PZ_LACKS_LAB_SHEAR | PZ_LACKS_MU_RATE |
                                         (reading->map[LACKS_VORTICITY] ? PZ_LACKS_T_GRADIENT : 0);
        pz_notify(origin->listener, PZ_NOTE,
                  "%s: its shear tensor is traceless, so the gradients are taken as those of "
                  "MUSIC's branch public_stable",
                  origin->rows->name);
    }
    return PZ_OK;
}

/* xi = sigma/T + (u c + c u)/2 with c = (4 omega - 2 vorticity).u. This lacks terms in the metric
 * and in u u, which drop out of the spin only if its vector n is the flow. T is in 1/fm. */
static void complete_shear(const pz_full_cell *full, double T, const tensor *omega,
                           const tensor *vorticity, tensor *shear) {
    const pz_cell *cell = &full->cell;
    const double u_tau = pz_cell_u_tau(cell), cosh_eta = cosh(cell->eta),
                 sinh_eta = sinh(cell->eta);
    const double u[4] = {cosh_eta * u_tau + sinh_eta * cell->u[2], cell->u[0], cell->u[1],
                         sinh_eta * u_tau + cosh_eta * cell->u[2]};
    double c[4] = {0.0};
    for (int mu = 0; mu < 4; mu++)
        for (int nu = 0; nu < 4; nu++)
            c[mu] += (4.0 * omega->of[mu][nu] - 2.0 * vorticity->of[mu][nu]) * u[nu];
    for (int mu = 0; mu < 4; mu++)
        for (int nu = 0; nu < 4; nu++)
            shear->of[mu][nu] = shear->of[mu][nu] / T +
                                0.5 * (metric(mu) * u[mu] * c[nu] + c[mu] * metric(nu) * u[nu]);
}

void pz_music_add_gradients(const pz_reading *reading, const double *c, pz_full_cell *out) {
    const double T = c[14], christoffel = c[12] / (c[1] * T);
    const double *extra = c + (reading->width - WIDTH);
    tensor vorticity = unpack(extra + VORTICITY, false), shear = unpack(extra + SHEAR, true);
    /* X-SCAPE has the sign of a Christoffel term wrong, and public_stable lacks half of it. */
    if (reading->width == XSCAPE_WIDTH && norm_of(extra + SHEAR, 10) > 0.0)
        add_to_upper_tz(&vorticity, -christoffel);
    if (reading->map[IS_PUBLIC_STABLE]) {
        tensor omega = unpack(extra + OMEGA, false);
        add_to_upper_tz(&omega, -0.25 * christoffel);
        add_to_upper_tz(&vorticity, -0.25 * christoffel);
        if (reading->map[LACKS_VORTICITY])
            vorticity = omega;
        complete_shear(out, T, &omega, &vorticity, &shear);
    }
    double dbeta[16], dalpha[4];
    for (int mu = 0; mu < 4; mu++) {
        for (int nu = 0; nu < 4; nu++)
            dbeta[4 * mu + nu] = (shear.of[mu][nu] - vorticity.of[mu][nu]) / PZ_HBARC;
        dalpha[mu] = metric(mu) * extra[DALPHA + mu];
    }
    pz_set_dbeta(out, dbeta);
    pz_set_dalpha(out, dalpha);
}
