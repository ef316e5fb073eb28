/* CCAKE's freeze_out.dat: text, Milne coordinate components, and powers of fm but for T in GeV.
 * Each row is one particle of smoothed-particle hydrodynamics. */
#include "module/hydro/layout.h"

/* The widths of the first version. Later ones add n_B, n_S and n_Q, then the diffusion currents of
 * the three charges, and then a flag. */
enum { PLAIN_2D = 24, PLAIN_3D = 29, DENSITIES = 3, CURRENTS = 12 };

#define NORM_TOLERANCE 0.02

static bool is_3d(const pz_reading *reading) {
    return reading->layout->boost_invariant == PZ_OFF;
}

/* A row, with every eta component zero in 2+1D. */
typedef struct {
    double n[4], u[4], position[4];
    double volume, Pi, pi_tautau, pi_etaeta, pi[5];
    const double *state; /* s, e, T, mu_B, mu_S, mu_Q, e + P, c_s^2, and what later versions add */
} particle;

static const double *take(double *to, const double *from, int count) {
    for (int i = 0; i < count; i++)
        to[i] = from[i];
    return from + count;
}

static particle split_row(const pz_reading *reading, const double *c) {
    const int axes = is_3d(reading) ? 4 : 3;
    particle p = {0};
    c = take(p.u, take(p.n, c + 1, axes), axes);
    p.volume = c[0];
    p.Pi = c[1];
    p.pi_tautau = c[2];
    p.pi[PZ_XX] = c[3];
    p.pi[PZ_YY] = c[4];
    p.pi_etaeta = c[5];
    p.pi[PZ_XY] = c[6];
    if (axes == 4) {
        p.pi[PZ_XZ] = c[7];
        p.pi[PZ_YZ] = c[8];
    }
    p.state = take(p.position, c + (axes == 4 ? 9 : 7), axes);
    return p;
}

/* The file lacks pi^{tau i}, so orthogonality to u supplies it. The trace remains as a check. */
static void set_shear(const particle *p, pz_full_cell *out) {
    const double tau = p->position[0], *s = p->pi;
    const double all[10] = {p->pi_tautau, 0.0,      0.0,      0.0,      s[PZ_XX],
                            s[PZ_XY],     s[PZ_XZ], s[PZ_YY], s[PZ_YZ], p->pi_etaeta};
    pz_set_shear(out, all, PZ_HBARC, tau);
    double whole[4][4];
    pz_cell_shear_tensor(&out->cell, whole);
    take(out->pi_tau + 1, whole[0] + 1, 3);
}

/* The particle's volume at rest is u.dsigma, which fixes the length of its unit normal. */
static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    const particle p = split_row(reading, c);
    const double tau = p.position[0], *state = p.state;
    const double length = p.volume / (p.u[0] * p.n[0] + pz_dot3(p.u + 1, p.n + 1));
    pz_cell *cell = &out->cell;
    pz_set_position(out, p.position);
    for (int i = 0; i < 4; i++)
        cell->dsigma[i] = length * (i == 3 && tau > 0.0 ? p.n[i] / tau : p.n[i]);
    pz_set_flow(out, p.u, tau);
    set_shear(&p, out);
    cell->Pi = p.Pi * PZ_HBARC;
    pz_set_thermal(out, state[1], 0.0, state[6] - state[1], PZ_HBARC);
    cell->T = state[2];
    for (int i = 0; i < 3; i++)
        cell->mu[i] = state[3 + i] * PZ_HBARC;

    const size_t added = reading->width - (is_3d(reading) ? PLAIN_3D : PLAIN_2D);
    if (added >= DENSITIES)
        cell->n_B = state[8];
    else if (cell->mu[0] != 0.0) { /* Without n_B, the gas must supply e and P as well. */
        cell->e = cell->P = 0.0;
        out->has_P = false;
    }
    if (added >= DENSITIES + CURRENTS)
        pz_set_diffusion(out, state + 8 + DENSITIES, tau);
}

static const char *lacks_unit_normal(const pz_reading *reading, const double *c) {
    const particle p = split_row(reading, c);
    const double n_eta = p.n[3] / p.position[0];
    const double time = p.n[0] * p.n[0], space = p.n[1] * p.n[1] + p.n[2] * p.n[2] + n_eta * n_eta;
    const bool is_unit = fabs(fabs(time - space) - 1.0) <= NORM_TOLERANCE * (time + space);
    return is_unit ? NULL : "the normal is no unit vector";
}

static pz_status prepare(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    (void)err;
    const size_t added = reading->width - (is_3d(reading) ? PLAIN_3D : PLAIN_2D);
    if (added < DENSITIES)
        pz_notify(origin->listener, PZ_NOTE,
                  "%s: it has no n_B, so the hadron gas's e, P and n_B are used wherever mu_B is "
                  "not zero",
                  origin->rows->name);
    bool has_other_currents = false;
    pz_columns c;
    for (size_t i = 0; added >= DENSITIES + CURRENTS &&
                       pz_records_peek(origin->rows, PZ_TEXT, reading->width, i, c);
         i++)
        for (int k = 4; k < CURRENTS; k++)
            has_other_currents |= split_row(reading, c).state[8 + DENSITIES + k] != 0.0;
    if (has_other_currents)
        pz_notify(origin->listener, PZ_WARNING,
                  "%s: the diffusion currents of strangeness and electric charge are not used; "
                  "only that of baryon number is",
                  origin->rows->name);
    return PZ_OK;
}

#define WIDTHS(plain)                                               \
    {                                                               \
        plain, (plain) + DENSITIES, (plain) + DENSITIES + CURRENTS, \
            (plain) + DENSITIES + CURRENTS + 1                      \
    }

static const pz_file_layout layouts[] = {
    {.title = "CCAKE's 2+1D layout",
     .widths = WIDTHS(PLAIN_2D),
     .boost_invariant = PZ_ON,
     .convert = convert,
     .impossible = lacks_unit_normal,
     .prepare = prepare},
    {.title = "CCAKE's 3+1D layout",
     .widths = WIDTHS(PLAIN_3D),
     .boost_invariant = PZ_OFF,
     .convert = convert,
     .impossible = lacks_unit_normal,
     .prepare = prepare},
    {0},
};

const pz_family pz_family_ccake = {.name = "ccake", .layouts = layouts};
