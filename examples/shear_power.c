/* A delta-f model in a shared library: delta-f = f_eq f_bar c p.pi.p / E^a, clamped to +-f_eq. The
 * hadrons carry the cell's shear stress if c = 1 / (2 J_{4-a,2}).
 *
 *     cc -O3 -shared -fPIC shear_power.c $(pkg-config --cflags particlize) -lm -o shear_power.so
 *     particlize sample surface.dat --deltaf ./shear_power.so:0.5 --bulk off
 */
#include <math.h>
#include <particlize/model.h>

static bool cell(void *a, const pz_fluid_view *fluid, float *S, pz_proposal *proposal) {
    (void)a;
    for (int k = 0; k < 9; k++)
        S[k] = (float)(fluid->pi[k / 3][k % 3] / (2.0 * fluid->integrals[0]));
    proposal->bound = 2.0;
    return true;
}

static void weight(void *a, size_t count, const pz_weight_input *in, float *restrict w) {
    const float *const *S = in->parameters, power = (float)*(const double *)a;
    for (size_t i = 0; i < count; i++) {
        const float x = in->px[i], y = in->py[i], z = in->pz[i];
        const float pSp = S[0][i] * x * x + S[4][i] * y * y + S[8][i] * z * z +
                          2.0F * (S[1][i] * x * y + S[2][i] * x * z + S[5][i] * y * z);
        const float ratio = in->f_bar[i] * pSp / powf(in->E[i], power);
        w[i] = ratio < -1.0F ? 0.0F : ratio > 1.0F ? 2.0F : 1.0F + ratio;
    }
}

const char *particlize_model(size_t count, const double *arguments, pz_user_model *model) {
    if (count != 1)
        return "give the power a, as in shear_power.so:0.5";
    *model = (pz_user_model){.context = (void *)arguments,
                             .parameter_count = 9,
                             .cell = cell,
                             .weight = weight,
                             .integral_count = 1,
                             .integrals = {{.r = 4.0 - arguments[0], .q = 2}}};
    return NULL;
}
