/* VISH2+1 and iEBE-VISHNU: text, boost invariant, GeV. */
#include "module/hydro/species_mu.h"

/* Both layouts have e, n_B, T, mu_B, mu_S and P in a row. */
static void set_state(const double state[6], pz_full_cell *out) {
    pz_set_thermal(out, state[0], state[2], state[5], 1.0);
    out->cell.n_B = state[1];
    out->cell.mu[0] = state[3];
    out->cell.mu[1] = state[4];
}

/* Older versions have no Pi, and VISHNew leaves it out of its corona rows. It then reads as 0. */
static void convert_decdat(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    out->cell.tau = c[1];
    pz_set_bare_normal(out, c + 2, 0.0);
    pz_set_velocity(out, c[5], c[6], 0.0);
    set_state(c + 7, out);
    pz_set_transverse_shear(out, c + 14, c[13]);
    out->cell.Pi = c[20];
}

static void add_position(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    out->cell.x = c[3];
    out->cell.y = c[4];
}

static void convert_frezout(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    pz_set_position(out, c + 1);
    pz_set_bare_normal(out, c + 5, c[8]);
    pz_set_flow(out, c + 9, 1.0);
    set_state(c + 13, out);
    pz_set_shear(out, c + 19, 1.0, 1.0);
    out->cell.Pi = c[29];
}

static pz_status warn_of_potentials(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    (void)reading;
    return pz_warn_of_species_mu(origin, "decdat_mu.dat", err);
}

static const pz_file_layout layouts[] = {
    {.title = "VISH2+1's decdat2 layout",
     .widths = {19, 20},
     .may_widen_from = 19,
     .boost_invariant = PZ_ON,
     .convert = convert_decdat,
     .prepare = warn_of_potentials,
     .main_file = "decdat2.dat",
     .companions = {{.name = "surface.dat", .width = 7, .apply = add_position}}},
    {.title = "VISH2+1's surface_frezout layout",
     .widths = {29},
     .convert = convert_frezout,
     .prepare = warn_of_potentials},
    {0},
};

const pz_family pz_family_vishnu = {
    .name = "vishnu", .layouts = layouts, .side_files = {"decdat_mu.dat"}};
