/* The maximum-entropy distribution (Everett, Chattopadhyay and Heinz, arXiv:2101.01130). Of all
 * distributions that have the fluid's energy, stress, charges and baryon current, it has the most
 * entropy. */
#include "core/deltaf/matching/matching.h"

/* A faster bath would waste a hundred candidates for each hadron. Real cells stay below 1/3. */
static const double FASTEST_BATH = 0.95;

static pz_status prepare(const pz_gas_table *table, void **data, pz_error *err) {
    return pz_matcher_create(table, pz_solution_patch_count(&pz_tabulated_maxent), data, err);
}

/* Sets the form from the multipliers, as forms/maxent.h derives it. */
static bool set_form(const pz_multipliers *m, double share, pz_distribution *out) {
    const pz_maxent_split split = pz_split_multipliers(m, share);
    const double beta = split.beta;
    if (!(split.eta_squared < FASTEST_BATH * FASTEST_BATH * beta * beta))
        return false;
    const double T = 1.0 / sqrt(beta * beta - split.eta_squared);
    double stretch[3], shift[3], u[3], A[6], shift_in_cell[3], u_in_cell[3];
    for (int i = 0; i < 3; i++) {
        stretch[i] = 1.0 / sqrt(split.K[i]);
        shift[i] = m->kappa[i] * stretch[i] * stretch[i] / beta;
        u[i] = -T * stretch[i] * m->xi[i];
    }
    pz_matrix_along_axes(&m->M, stretch, A);
    pz_from_axes(&m->M, shift, shift_in_cell);
    pz_from_axes(&m->M, u, u_in_cell);

    out->form = PZ_FORM_MAXENT;
    out->T = (float)T;
    out->alpha = pz_narrow_vector(1.0, m->alpha);
    out->alpha.x -= (float)pz_dot3(m->xi, shift);
    pz_maxent *f = &out->maxent;
    f->A = pz_narrow_matrix(A);
    f->s = sqrtf((float)(T * split.s_squared));
    f->t = sqrtf((float)(T * split.t_squared));
    f->shift = pz_narrow_vector(1.0, shift_in_cell);
    f->u = pz_narrow_vector(1.0, u_in_cell);
    f->lift = (float)(0.5 * T * pz_dot3(m->kappa, shift));
    pz_maxent_complete(out->T, f);
    return true;
}

static bool maxent(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    const pz_targets targets = pz_targets_of(context, fluid);
    pz_multipliers multipliers;
    if (!pz_solve_maxent(context->data, fluid, &targets, &multipliers))
        return false;
    /* The bath lies above f, so a boson may condense in it alone. A hotter bath lies closer. */
    for (int halvings = 0; halvings < 3; halvings++) {
        if (!set_form(&multipliers, PZ_USUAL_BETA_SHARE / (1 << halvings), out))
            return false;
        if (!pz_bath_condenses(&context->table->classes, fluid, out))
            return true;
    }
    return false;
}

const pz_model pz_model_maxent = {.name = "maxent",
                                  .form = PZ_FORM_MAXENT,
                                  .prepare = prepare,
                                  .release = pz_matcher_free,
                                  .distribution = maxent,
                                  .fallback = pz_chapman_enskog,
                                  .is_scaled = pz_targets_are_scaled};
