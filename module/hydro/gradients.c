#include "module/hydro/gradients.h"

#include <string.h>

pz_status pz_offer_gradients(pz_reading *reading, const pz_origin *origin, size_t count,
                             pz_error *err) {
    for (size_t k = 0; k < count; k++)
        PZ_TRY(pz_offer_column(reading, origin, pz_gradient_column(k), 1 + k, err));
    reading->has_gradients = reading->source_count > 0;
    return PZ_OK;
}

static void lower_to_milne(double cosh_eta, double sinh_eta, double *t, double *z) {
    const double tau = cosh_eta * *t + sinh_eta * *z;
    *z = sinh_eta * *t + cosh_eta * *z;
    *t = tau;
}

void pz_set_dbeta(pz_full_cell *out, const double cartesian[16]) {
    const double cosh_eta = cosh(out->cell.eta), sinh_eta = sinh(out->cell.eta);
    double *D = out->gradients;
    memcpy(D, cartesian, PZ_DBETA_GRADIENTS * sizeof *D);
    for (size_t i = 0; i < 4; i++)
        lower_to_milne(cosh_eta, sinh_eta, &D[i], &D[12 + i]);
    for (size_t i = 0; i < 4; i++)
        lower_to_milne(cosh_eta, sinh_eta, &D[4 * i], &D[4 * i + 3]);
}

void pz_set_dalpha(pz_full_cell *out, const double cartesian[4]) {
    double *dalpha = out->gradients + PZ_DBETA_GRADIENTS;
    memcpy(dalpha, cartesian, 4 * sizeof *dalpha);
    lower_to_milne(cosh(out->cell.eta), sinh(out->cell.eta), &dalpha[0], &dalpha[3]);
}
