/* CLVisc: three text files, 3+1D, orthonormal Milne components, GeV. */
#include "module/hydro/layout.h"

/* The normal has an upper index. tau comes with the position, from the next file. */
static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    pz_set_position(out, (const double[]){1.0, 0.0, 0.0, c[8]});
    for (int i = 0; i < 4; i++)
        out->cell.dsigma[i] = i == 0 ? c[1] : -c[1 + i];
    pz_set_velocity(out, c[5], c[6], c[7]);
    out->cell.T = reading->T;
}

/* t / cosh(eta) keeps the digits that t^2 - z^2 loses at large eta. */
static void add_position(const double *c, pz_full_cell *out) {
    const double eta = out->cell.eta;
    pz_set_position(out, (const double[]){c[1] / cosh(eta), c[2], c[3], eta});
}

static void add_shear(const double *c, pz_full_cell *out) {
    pz_set_shear(out, c + 1, 1.0, 1.0);
}

static pz_status read_header(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    (void)err;
    reading->T = pz_records_header_value(origin->rows, "Tfrz");
    return PZ_OK;
}

static bool states_other_T(const pz_reading *reading, const char *comment) {
    return pz_states_other_T(reading, comment, "Tfrz");
}

static const pz_file_layout layouts[] = {
    {.title = "CLVisc's layout",
     .widths = {8},
     .boost_invariant = PZ_OFF,
     .lacks_temperature = true,
     .remark = "it has no e and P, so those of the hadron gas are used",
     .convert = convert,
     .prepare = read_header,
     .contradicts_header = states_other_T,
     .main_file = "hypersf.dat",
     .companions = {{.name = "sf_txyz.dat", .width = 4, .apply = add_position},
                    {.name = "pimnsf.dat",
                     .width = 10,
                     .if_absent = "the shear stress is taken as zero",
                     .apply = add_shear}}},
    {0},
};

const pz_family pz_family_clvisc = {.name = "clvisc", .layouts = layouts};
