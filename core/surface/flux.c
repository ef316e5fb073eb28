#include "core/surface/flux.h"

pz_flux pz_cell_flux(const pz_cell *cell, pz_densities densities) {
    const double *dsigma = cell->dsigma, u_tau = pz_cell_u_tau(cell), volume = pz_cell_volume(cell);
    const double pressure = densities.P + cell->Pi, enthalpy = (densities.e + pressure) * volume;
    double pi[4][4];
    pz_cell_shear_tensor(cell, pi);
    double along_tau = enthalpy * u_tau - pressure * dsigma[0];
    double along_eta = enthalpy * cell->u[2] + pressure * dsigma[3];
    for (int mu = 0; mu < 4; mu++) {
        along_tau += pi[0][mu] * dsigma[mu];
        along_eta += pi[3][mu] * dsigma[mu];
    }
    const double diffusion =
        pz_dot3(cell->V, cell->u) / u_tau * dsigma[0] + pz_dot3(cell->V, dsigma + 1);
    return (pz_flux){{cosh(cell->eta) * along_tau + sinh(cell->eta) * along_eta,
                      densities.n[0] * volume + diffusion, densities.n[1] * volume,
                      densities.n[2] * volume}};
}
