#include "core/integrate/decays/plan.h"

#include "core/deltaf/matrix.h"

/* Yields count hadrons up to this kinetic energy in the rest frame, in units of T. */
static const double KINETIC_REACH = 17.0;

/* The mass of a typical mother, in GeV. */
static const double TYPICAL_MASS = 0.8;

/* The steps of the kernels are the longest one divided by powers of sqrt(2), so that the surfaces
 * of a campaign share a few sets of kernels. */
static const double LONGEST_STEP = 1.0 / 16, SHORTEST_STEP = 1.0 / 64;

/* The mothers' distribution in y is analysed at multiples of this wave number. */
enum { WAVES = 160 };
static const double WAVE_NUMBER = 0.5;

typedef struct {
    double size, T, alpha[3]; /* sums over the cells, weighted by their sizes */
    double reach;             /* the largest transverse rapidity of a typical mother */
    double y_low, y_high;     /* the range in which mothers are emitted */
    double waves[WAVES][2];   /* the Fourier transform in y of the hard mothers */
    pz_bath bath;
} cell_sums;

static double thermal_rapidity(double mass, double kinetic, double stretch) {
    return asinh(stretch * sqrt(kinetic * (kinetic + 2.0 * mass)) / mass);
}

/* At mT = 3.5 GeV a cell's mothers are nearly a Gaussian in y, which A narrows or widens. */
static void add_waves(const pz_lab_cell *c, double y, double weight, cell_sums *sums) {
    const pz_vec3 squeeze = pz_apply(c->inverse_A, pz_vec(0.0F, 0.0F, 1.0F));
    const double variance =
        c->T / (3.5 * hypot(1.0, c->u_T) * fmin(pz_dot(squeeze, squeeze), 10.0));
    const double turn[2] = {cos(WAVE_NUMBER * y), sin(WAVE_NUMBER * y)};
    const double damping = exp(-0.5 * variance * WAVE_NUMBER * WAVE_NUMBER);
    double wave[2] = {weight, 0.0}, factor = damping;
    for (int k = 0; k < WAVES && factor > 0.1; k++, factor *= damping * damping) {
        sums->waves[k][0] += wave[0];
        sums->waves[k][1] += wave[1];
        const double real = wave[0] * turn[0] - wave[1] * turn[1];
        wave[1] = factor * (wave[0] * turn[1] + wave[1] * turn[0]);
        wave[0] = factor * real;
    }
}

/* A cell with a small share matters only up to a lower kinetic energy. */
static void add_cell(const pz_batch *batch, size_t i, cell_sums *sums) {
    const pz_lab_cell *c = &batch->cells[i];
    const double size = batch->origins[i].size;
    sums->bath = pz_form_bath(c->f.form, &c->f);
    sums->size += size;
    sums->T += size * c->T;
    sums->alpha[0] += size * c->f.alpha.x;
    sums->alpha[1] += size * c->f.alpha.y;
    sums->alpha[2] += size * c->f.alpha.z;

    const double fermi = fmax(fabsf(c->f.alpha.x) * c->T - 1.2, 0.0);
    const double kinetic =
        fermi + c->T * fmax(KINETIC_REACH + 0.5 * log(pz_batch_share(batch, i)), 6.0);
    const double thermal = thermal_rapidity(TYPICAL_MASS, kinetic, c->A_max);
    sums->reach = fmax(sums->reach, asinhf(c->u_T) + thermal);
    if (batch->surface->boost_invariant)
        return;
    const double y = pz_cell_rapidity(&batch->surface->cells[batch->origins[i].index]);
    sums->y_low = fmin(sums->y_low, y - thermal - 0.7); /* The margin is for lighter mothers. */
    sums->y_high = fmax(sums->y_high, y + thermal + 0.7);
    add_waves(c, y, batch->origins[i].tail_share, sums);
}

/* Eight nodes at the distance d interpolate a wave exp(i k y) with an error of 1e-3 (k d)^8, up to
 * the size of the wave. Parseval's theorem then gives the rms error. It may be 10 times the
 * tolerance, because only the hardest mothers are this rough, and the spheres average it out. */
static double choose_y_step(const cell_sums *sums, double tolerance) {
    double step = 0.4;
    for (int trial = 0; trial < 16; trial++, step *= 0.85) {
        double error = 0.0, total = 0.0;
        for (int k = 0; k < WAVES; k++) {
            const double power = pow(sums->waves[k][0], 2) + pow(sums->waves[k][1], 2);
            error += power * pow(fmin(1e-3 * pow(k * WAVE_NUMBER * step, 8), 1.0), 2);
            total += power;
        }
        if (sqrt(error) <= 10.0 * tolerance * sqrt(total))
            break;
    }
    return step;
}

/* Points of y also serve as points of eta, whose hadrons lie between y = 0 and y = eta. */
static void choose_lines(const cell_sums *sums, const pz_layout *layout, pz_source_grid *grid) {
    const pz_axis *y = &layout->axes[PZ_AXIS_Y];
    double low = y->edges ? layout->y_low : 0.0, high = y->edges ? layout->y_high : 0.0;
    for (size_t k = 0; !y->edges && k < y->count; k++) {
        low = fmin(low, y->points[k]);
        high = fmax(high, y->points[k]);
    }
    /* No decay carries a hadron much further than 4 units from its mother. */
    const int margin = low < high ? 4 : 0;
    low = fmin(fmax(low, sums->y_low - 4.0), high);
    high = fmax(fmin(high, sums->y_high + 4.0), low);
    grid->first_emitting = (int)floor(sums->y_low / grid->y_step);
    grid->end_emitting = (int)ceil(sums->y_high / grid->y_step) + 1;
    grid->first_wanted = (int)floor(low / grid->y_step) - margin;
    grid->end_wanted = (int)ceil(high / grid->y_step) + 1 + margin;
}

/* A step may change a spectrum by a factor exp(s), where 1e-3 s^8 is the tolerance. It must also
 * resolve the thermal width sqrt(T/M). */
static double choose_kernel_step(const pz_decay_plan *plan, double tolerance) {
    const double change = pow(1.5e3 * tolerance, 0.125);
    const double needed =
        change * fmin(plan->slope / (fmin(plan->table_pT, 10.0) + 0.5), 0.21 * sqrtf(plan->bath.T));
    double step = LONGEST_STEP;
    for (int k = 1; step > needed && step > SHORTEST_STEP; k++)
        step = LONGEST_STEP * exp2(-0.5 * k);
    return step;
}

void pz_plan_decays(pz_batch *batch, const pz_layout *layout, pz_decay_plan *plan) {
    cell_sums sums = {.y_low = INFINITY, .y_high = -INFINITY};
    for (size_t b = 0; b < pz_batch_count(batch->surface); b++) {
        pz_batch_load(batch, b);
        for (size_t i = 0; i < batch->count; i++)
            add_cell(batch, i, &sums);
    }
    *plan = (pz_decay_plan){.emits = sums.size > 0.0, .bath = sums.bath, .table_pT = 3.0};
    if (!plan->emits)
        return;
    const double T = sums.T / sums.size, tolerance = batch->precision.tolerance;
    plan->bath.T = (float)T;
    plan->bath.alpha = pz_narrow_vector(1.0 / sums.size, sums.alpha);
    plan->flow = fmax(sums.reach - thermal_rapidity(TYPICAL_MASS, KINETIC_REACH * T, 1.0), 0.0);
    plan->slope = -3.0 / log(batch->total_tail / batch->total_size); /* See pz_tail_factor. */
    const pz_axis *pT = &layout->axes[PZ_AXIS_PT];
    for (size_t k = 0; k < pT->count; k++)
        plan->table_pT = fmax(plan->table_pT, pT->edges ? pT->edges[k + 1] : pT->points[k]);
    plan->kernel_step = choose_kernel_step(plan, tolerance);
    plan->kernel_order = tolerance > 1e-4 ? 4 : 6;

    /* Each later pass over hard cells has finer grids, so that their errors show. */
    const int later = batch->precision.pass > 1 ? batch->precision.pass - 1 : 0;
    const double shrink = pow(0.8, later), accuracy = pow(tolerance / 2e-4, 0.125);
    plan->grid = (pz_source_grid){
        .step = plan->kernel_step * shrink,
        .end_emitting = 1,
        .end_wanted = 1,
        .harmonics = (int)fmin(12.0 * exp2(0.5 * later) / (accuracy * accuracy), PZ_MAX_HARMONIC),
        .resolution = 0.16 * sqrt(fmax(T, 0.02)) * accuracy * shrink,
        .negligible = 0.05 * tolerance};
    if (!layout->boost_invariant) {
        plan->grid.y_step = choose_y_step(&sums, tolerance) * shrink;
        choose_lines(&sums, layout, &plan->grid);
    }
}

double pz_emitted_pT(const pz_decay_plan *plan, double mass) {
    return mass * sinh(plan->flow + thermal_rapidity(mass, KINETIC_REACH * plan->bath.T, 1.0));
}

/* Where a spectrum has fallen to 1e-6 of its peak, its slope in the rapidity is sqrt(28 M/T). Its
 * slope in ln M, which matters with widths, is M/T. */
double pz_cold_error(const pz_decay_plan *plan, bool widths) {
    const double z = TYPICAL_MASS / plan->bath.T;
    const double slope = fmax(sqrt(28.0 * z), widths ? z : 0.0);
    return plan->kernel_step > SHORTEST_STEP ? 0.0 : 1e-3 * pow(slope * plan->kernel_step, 8);
}
