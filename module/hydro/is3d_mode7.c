/* What iS3D reads in its mode 7: text, orthonormal Milne components, GeV. */
#include "module/hydro/layout.h"

static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    (void)reading;
    pz_set_position(out, c + 1);
    pz_set_bare_normal(out, c + 5, c[8]);
    pz_set_velocity(out, c[9], c[10], c[11]);
    pz_set_shear(out, c + 12, 1.0, 1.0);
    out->cell.Pi = c[22];
    pz_set_thermal(out, c[24], c[23], c[25], 1.0);
    out->cell.mu[0] = c[26];
}

static const pz_file_layout layouts[] = {
    {.title = "the layout of iS3D's mode 7", .widths = {26}, .convert = convert},
    {0},
};

const pz_family pz_family_is3d_mode7 = {.name = "is3d-mode7", .layouts = layouts};
