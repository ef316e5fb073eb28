#include "core/deltaf/matching/population.h"

int pz_charges_felt(const pz_matcher *matcher, const double alpha[3], bool has_current) {
    int charges = has_current && matcher->conserved == 0 ? 1 : matcher->conserved;
    for (int a = charges; a < 3; a++)
        if (alpha[a] != 0.0)
            charges = a + 1;
    return charges;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

/* The radial nodes are equal steps in asinh(rho / scale). The integrand is even and analytic in
 * that variable, so the midpoint rule converges exponentially. The scale resolves the width of a
 * heavy hadron and the nearest pole of a Bose distribution. The step resolves a Fermi edge, and the
 * shell in which a hollow distribution lies. */
static void choose_radii(pz_exponent_shape shape, double lightest, double pole_squared,
                         double depth, pz_population *out) {
    const double heavy = larger(lightest, 1.0); /* GeV */
    const double width_squared = 1.7 / (shape.stiffness * heavy);
    out->scale = sqrt(fmin(fmin(width_squared, 2.0), 4.0 * pole_squared + 1e-6));
    out->step = fmin(0.25, 0.75 / (2.0 + depth));
    if (shape.is_hollow)
        out->step = fmin(out->step, 0.8 / sqrt(shape.least * heavy));
    if (shape.is_rough)
        out->step *= 1.6;
}

bool pz_population_at(const pz_matcher *matcher, int charges, double T, const double alpha[3],
                      pz_exponent_shape shape, pz_population *out) {
    const pz_mass_nodes *all = matcher->all_masses[charges];
    *out = (pz_population){.all = all,
                           .alpha = {alpha[0], alpha[1], alpha[2]},
                           .alpha_per_mu = 1.0 / T,
                           .depth = shape.is_rough ? 16.0 : 25.0,
                           .least_w = shape.least,
                           .kappa = shape.kappa};
    double least_X = INFINITY, pole_squared = INFINITY;
    for (const pz_node_class *c = all->classes; c < all->classes + all->class_count; c++) {
        const double mass = c->mass, X = pz_least_exponent(out, c);
        if (c->sign < 0) {
            if (!(X > 0.0))
                return false;
            pole_squared = -larger(-pole_squared, -X / (mass * shape.stiffness));
        }
        least_X = -larger(-least_X, -X);
        out->last_w = larger(out->last_w, pz_largest_mw(out, c, X) / mass);
    }
    if (!(least_X > -PZ_MAX_FERMI_DEPTH && least_X < 600.0))
        return false;
    out->offset = larger(least_X, 0.0);
    choose_radii(shape, all->classes[0].mass, pole_squared, larger(-least_X, 0.0), out);

    /* With mu_i, occupations are no smooth function of the mass, and every species is summed. So it
     * is too if there is no memory for the reduced rule. */
    const int level = all->largest_mu > 0.0 ? -1 : pz_mass_level(shape.least);
    const pz_mass_nodes *few = level < 0 ? NULL
                                         : pz_few_masses(matcher->cache, all, charges, level,
                                                         &matcher->held->masses[charges][level]);
    out->few = few ? few : all;
    return true;
}
