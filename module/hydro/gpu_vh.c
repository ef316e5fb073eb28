/* GPU-VH, CPU-VH, CPU-VAH and BEShydro: text, Milne coordinate components, powers of fm. */
#include "module/hydro/layout.h"

/* BEShydro interpolates each component of V on its own, which leaves V.u at some percent of |V|. */
#define DIFFUSION_TOLERANCE 0.1

/* The normal has its Jacobian already, and a lower eta index. */
static void set_geometry(const double *c, pz_full_cell *out) {
    pz_set_position(out, c + 1);
    out->cell.dsigma[0] = c[5];
    pz_set_spatial(out->cell.dsigma + 1, c + 6, c[1] > 0.0 ? 1.0 / c[1] : 0.0);
}

/* After column 20 come, each or not, mu_B; n_B and V; and six components of vorticity. */
static void convert_compact(const pz_reading *reading, const double *c, pz_full_cell *out) {
    const double tau = c[1];
    const size_t width = reading->width;
    pz_cell *cell = &out->cell;
    set_geometry(c, out);
    pz_set_spatial(cell->u, c + 9, tau);
    pz_set_thermal(out, c[12], c[13], c[14], PZ_HBARC);
    for (int i = 0; i < 5; i++)
        cell->pi[i] = c[15 + i] * (i == PZ_XZ || i == PZ_YZ ? PZ_HBARC * tau : PZ_HBARC);
    cell->Pi = c[20] * PZ_HBARC;

    const size_t extra = width - (width >= 26 ? 26 : 20);
    const bool has_mu = extra != 0 && extra != 4;
    if (has_mu)
        cell->mu[0] = c[21] * PZ_HBARC;
    if (extra >= 4)
        cell->n_B = c[21 + has_mu];
    if (extra == 6) /* iS3D's mode 5 has V^tau too */
        pz_set_diffusion(out, c + 23, tau);
    else if (extra >= 4)
        pz_set_spatial(cell->V, c + 22 + has_mu, tau);
}

static void convert_long(const pz_reading *reading, const double *c, pz_full_cell *out) {
    set_geometry(c, out);
    pz_set_flow(out, c + 9, c[1]);
    pz_set_thermal(out, c[13], c[14], c[15], PZ_HBARC);
    pz_set_shear(out, c + 16, PZ_HBARC, c[1]);
    out->cell.Pi = c[26] * PZ_HBARC;
    if (reading->width == 27)
        out->cell.mu[0] = c[27] * PZ_HBARC;
}

static void convert_beshydro(const pz_reading *reading, const double *c, pz_full_cell *out) {
    convert_long(reading, c, out);
    out->cell.mu[0] = c[27] * PZ_HBARC;
    out->cell.n_B = c[28];
    pz_set_diffusion(out, c + 29, c[1]);
}

/* In slow flow, vorticity without eta components passes for a V orthogonal to u, but for V^tau. */
static bool breaks_orthogonality(const pz_reading *reading, const double *c) {
    pz_full_cell full = {0};
    convert_beshydro(reading, c, &full);
    const pz_misfit misfit = pz_measure_misfit(&full);
    return misfit.V_u > (full.V_tau == 0.0 ? 0.0 : DIFFUSION_TOLERANCE * misfit.V_size);
}

static bool looks_like_baryons(const pz_reading *reading, const double *c) {
    bool any = false;
    for (int i = 27; i <= 32; i++)
        any |= c[i] != 0.0;
    return any && !breaks_orthogonality(reading, c);
}

static const pz_file_layout layouts[] = {
    {.variant = "gpu-vh-compact",
     .title = "GPU-VH's compact layout",
     .widths = {20, 21, 24, 25},
     .convert = convert_compact},
    {.variant = "gpu-vh-compact",
     .title = "GPU-VH's compact layout with vorticity",
     .widths = {26, 27, 31, 32},
     .convert = convert_compact},
    {.variant = "beshydro",
     .title = "BEShydro's layout",
     .widths = {32},
     .remark = "columns 27-32 are taken as mu_B, n_B and V (for vorticity, set format = "
               "gpu-vh-long)",
     .convert = convert_beshydro,
     .unusual = breaks_orthogonality},
    {.variant = "gpu-vh-long",
     .title = "GPU-VH's long layout",
     .widths = {26, 27},
     .convert = convert_long},
    {.variant = "gpu-vh-long",
     .title = "GPU-VH's long layout with vorticity",
     .widths = {32},
     .remark = "columns 27-32 are passed over (for mu_B, n_B and V, set format = beshydro)",
     .convert = convert_long,
     .unusual = looks_like_baryons},
    {0},
};

const pz_family pz_family_gpu_vh = {
    .name = "gpu-vh",
    .layouts = layouts,
    .gradient_advice =
        "the six columns of vorticity in GPU-VH's layouts are no tensor, because the index of u/T "
        "was not lowered; write d_mu (u_nu/T) in the native format instead"};
