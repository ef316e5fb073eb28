/* Gubser, arXiv:1006.0006, in the de Sitter time rho of Gubser and Yarom, arXiv:1012.1314:
 *
 *     sinh rho = (q^2 tau^2 - q^2 r^2 - 1) / (2 q tau),
 *     T tau cosh^(2/3) rho = constant,     u^r = q r / cosh rho.
 *
 * Along an isotherm tau and r both follow from rho, even where the curve turns back in either. */
#include "core/base/base.h"
#include "module/hydro/analytic/revolve.h"

#include <math.h>

typedef struct {
    double q;
    double tau_max; /* at rho = 0 */
    double rho_axis, rho_rim;
} isotherm_curve;

static double tau_at(const isotherm_curve *curve, double rho) {
    return curve->tau_max / pow(cosh(rho), 2.0 / 3.0);
}

/* (q r)^2, which is negative beyond the axis. */
static double radius_squared(const isotherm_curve *curve, double rho) {
    const double q_tau = curve->q * tau_at(curve, rho);
    return q_tau * q_tau - 1.0 - 2.0 * q_tau * sinh(rho);
}

/* The isotherm has tau > tau0 for |rho| < -rho_rim, and meets the axis once in that range. */
static double find_axis(const isotherm_curve *curve) {
    double outside = curve->rho_rim, beyond = -curve->rho_rim;
    for (int i = 0; i < 64; i++) {
        const double middle = 0.5 * (outside + beyond);
        *(radius_squared(curve, middle) > 0.0 ? &outside : &beyond) = middle;
    }
    return outside;
}

/* Near the axis r grows as the root of the distance in rho, so s^2 spaces the rings evenly. */
static pz_curve_point isotherm_point(const void *flow, double s) {
    const isotherm_curve *curve = flow;
    const double rho = curve->rho_axis + s * s * (curve->rho_rim - curve->rho_axis);
    const double q_r = sqrt(fmax(radius_squared(curve, rho), 0.0));
    return (pz_curve_point){tau_at(curve, rho), q_r / curve->q, q_r / cosh(rho)};
}

pz_status pz_gubser_surface(const pz_gubser *flow, const pz_settings *settings, pz_surface **out,
                            pz_error *err) {
    if (!(flow->T0 > flow->isotherm.T))
        return pz_fail(err, PZ_BAD_INPUT,
                       "the flow starts at T0 = %g GeV, which is not above freeze-out at %g GeV",
                       flow->T0, flow->isotherm.T);
    const double cosh_start = cosh(log(flow->q * flow->tau0)); /* on the axis, e^rho = q tau */
    const double cooling = flow->T0 / flow->isotherm.T;
    isotherm_curve curve = {.q = flow->q,
                            .tau_max = flow->tau0 * cooling * pow(cosh_start, 2.0 / 3.0),
                            .rho_rim = -acosh(cosh_start * pow(cooling, 1.5))};
    curve.rho_axis = find_axis(&curve);
    return pz_revolve("gubser", isotherm_point, &curve, &flow->isotherm, settings, out, err);
}
