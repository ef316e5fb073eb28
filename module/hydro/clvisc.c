/* CLVisc: three text files, or six from version 3 on; 3+1D, orthonormal Milne components, GeV. */
#include "module/hydro/species_mu.h"

#include <string.h>

#define STATE_FILE "sf_nbmutp.dat"
#define BULK_FILE "bulkprsf.dat"
#define DIFFUSION_FILE "qbmusf.dat"

/* What `prepare` finds beside the surface, in pz_reading.map. */
enum { IS_VERSION_3, HAS_ENTHALPY, HAS_VORTICITY };

/* The normal has an upper index. tau comes with the position, from the next file. */
static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    pz_set_position(out, (const double[]){1.0, 0.0, 0.0, c[8]});
    for (int i = 0; i < 4; i++)
        out->cell.dsigma[i] = i == 0 ? c[1] : -c[1 + i];
    pz_set_velocity(out, c[5], c[6], c[7]);
    out->cell.T = reading->T;
}

/* t / cosh(eta) keeps the digits that t^2 - z^2 loses at large eta. */
static void add_position(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    const double eta = out->cell.eta;
    pz_set_position(out, (const double[]){c[1] / cosh(eta), c[2], c[3], eta});
}

static void add_shear(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    pz_set_shear(out, c + 1, 1.0, 1.0);
}

/* The columns are n_B, mu_B, T and e + P. The header's e then gives P, except in corona cells,
 * which lie at one tau and are more dilute. */
static void add_state(const pz_reading *reading, const double *c, pz_full_cell *out) {
    pz_cell *cell = &out->cell;
    cell->n_B = c[1];
    cell->mu[0] = c[2];
    if (c[3] != 0.0)
        cell->T = c[3];
    const double e = reading->e, P = c[4] - e;
    if (reading->map[HAS_ENTHALPY] && pz_nonzero3(cell->dsigma + 1) && P > 0.02 * e && P < 0.34 * e)
        pz_set_thermal(out, e, cell->T, P, 1.0);
}

static void add_bulk(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    out->cell.Pi = c[1];
}

static void add_diffusion(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    pz_set_diffusion(out, c + 1, 1.0);
}

static bool is_version_3(const pz_reading *reading) {
    return reading->map[IS_VERSION_3];
}

/* The last step of a run rewrites the file with e + P. Until then the header says "Pr" and the
 * fourth column holds e. */
static pz_status look_at_state(const char *path, bool *has_rows, bool *rewritten, pz_error *err) {
    pz_records rows;
    const pz_status status = pz_records_open(&rows, path, err);
    *has_rows = !rows.empty;
    *rewritten = true;
    for (size_t i = 0; i < rows.header_count; i++)
        if (strstr(rows.header[i].text, "Pr") && !strstr(rows.header[i].text, "Prplus"))
            *rewritten = false;
    pz_records_close(&rows);
    return status;
}

static pz_status prepare(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    const char *state, *bulk, *diffusion, *vorticity;
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, STATE_FILE, &state, err));
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, BULK_FILE, &bulk, err));
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, DIFFUSION_FILE, &diffusion, err));
    PZ_TRY(pz_paths_add_beside(origin->files, origin->path, "omegamu_sf.dat", &vorticity, err));
    reading->T = pz_records_header_value(origin->rows, "Tfrz");
    reading->e = pz_records_header_value(origin->rows, "efrz");

    bool rewritten = false;
    if (state)
        PZ_TRY(look_at_state(state, &reading->companion_has_T, &rewritten, err));
    reading->map[IS_VERSION_3] = state || bulk || diffusion || reading->e > 0.0;
    reading->map[HAS_ENTHALPY] = rewritten && reading->e > 0.0;
    reading->map[HAS_VORTICITY] = vorticity != NULL;
    if (state && !rewritten)
        pz_notify(&origin->settings->listener, PZ_WARNING,
                  "%s still has the header \"Pr\", which the last step of a run replaces; check "
                  "that the run finished",
                  state);
    if (!reading->map[HAS_ENTHALPY])
        pz_notify(origin->listener, PZ_NOTE,
                  "%s: it has no e and P, so the hadron gas's e, P and n_B are used",
                  origin->rows->name);
    return pz_read_species_mu(origin, "chemical_potential.dat", err);
}

static void review(const pz_reading *reading, const pz_surface *surface,
                   const pz_settings *settings) {
    if (surface->has_diffusion && settings->diffusion && !reading->map[HAS_VORTICITY])
        pz_notify(&settings->listener, PZ_WARNING,
                  "the diffusion current in " DIFFUSION_FILE " may be too small: unless vorticity "
                  "is on, CLVisc's default finder interpolates it from zero within each step");
    if (surface->mu_max[0] > 0.0 && settings->baryon)
        pz_notify(&settings->listener, PZ_WARNING,
                  "CLVisc writes no mu_S or mu_Q, so they are taken as zero; if its equation of "
                  "state had them, the hadrons carry a net strangeness that the fluid did not");
}

static bool states_other_surface(const pz_reading *reading, const char *comment) {
    double e;
    return pz_states_other_T(reading, comment, "Tfrz") ||
           (pz_value_in_line(comment, "efrz", &e) && e != reading->e);
}

static const pz_file_layout layouts[] = {
    {.title = "CLVisc's layout",
     .widths = {8},
     .boost_invariant = PZ_OFF,
     .lacks_temperature = true,
     .convert = convert,
     .prepare = prepare,
     .review = review,
     .contradicts_header = states_other_surface,
     .main_file = "hypersf.dat",
     .companions = {{.name = "sf_txyz.dat", .width = 4, .apply = add_position},
                    {.name = "pimnsf.dat",
                     .width = 10,
                     .if_absent = "the shear stress is taken as zero",
                     .apply = add_shear},
                    {.name = STATE_FILE,
                     .width = 4,
                     .if_absent = "mu_B and n_B are taken as zero, and T is not read from it",
                     .is_expected = is_version_3,
                     .apply = add_state},
                    {.name = BULK_FILE,
                     .width = 1,
                     .if_absent = "the bulk pressure is taken as zero",
                     .is_expected = is_version_3,
                     .apply = add_bulk},
                    {.name = DIFFUSION_FILE,
                     .width = 4,
                     .if_absent = "the diffusion current is taken as zero",
                     .is_expected = is_version_3,
                     .apply = add_diffusion}}},
    {0},
};

const pz_family pz_family_clvisc = {
    .name = "clvisc", .layouts = layouts, .side_files = {"chemical_potential.dat"}};
