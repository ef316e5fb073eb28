/* Sums the terms of a tile on its grid points, with the formulas of integrand.h.
 *
 * Each lane of a vector register holds one row, and a strip is one register's worth of rows. For a
 * term and a strip, the transverse parts are tabulated at each azimuth, and the longitudinal parts
 * at each node in eta_s. Every pair of the two is then a point. Each step is a loop of its own,
 * because the processor can overlap the passes of a short loop. */
#include "core/integrate/grid/tile_kernel.h"

#include "core/integrate/callback.h"
#include "core/integrate/grid/spin_loops.h"

enum { AZIMUTH_VECTORS = (AZIMUTHS + LANES - 1) / LANES, NODES_AT_ONCE = 8 };

typedef struct {
    lanes flux, boltzmann, E, Vp, even, x, y, z;
} parts;

typedef struct {
    lanes p_tau, p_eta, weight;
} nodes;

typedef struct {
    lanes power, exponent, sign, alpha, beta;
} scales;

typedef struct {
    lanes pT, mT, exp_y;
    double sums[AZIMUTHS][LANES];
} strip;

typedef struct {
    _Alignas(64) strip strips[STRIPS];
    lanes cos_phi[AZIMUTH_VECTORS], sin_phi[AZIMUTH_VECTORS];
    /* These belong to the current term. They are the same in all rows, so a lane is an azimuth. */
    parts directions[AZIMUTH_VECTORS];
    /* These belong to the current term and strip. */
    scales scale;
    nodes nodes[NODES_AT_ONCE];
    parts along[NODES_AT_ONCE], across[AZIMUTHS];
    lanes boltzmann[AZIMUTHS], sums[AZIMUTHS];
    int strip_count;
    pz_spin_sums *spin; /* NULL without polarization */
} workspace;

/* The loops read local copies, because the compiler can then tell that no store changes them. */
typedef struct {
    pz_variant variant;
    pz_work work;
    pz_cell_term term;
    pz_lab_cell c;
    float reach;
} inputs;

/* Stores only what the variant reads. */
PZ_KERNEL void store(parts *to, int l, pz_variant variant, pz_grid_part part) {
    const pz_part_members used = pz_members_in_use(variant);
    to->flux[l] = part.flux;
    if (pz_keeps_energy(variant))
        to->boltzmann[l] = part.boltzmann;
    if (used.E)
        to->E[l] = part.f.E;
    if (used.even)
        to->even[l] = part.f.even;
    if (used.Vp)
        to->Vp[l] = part.f.Vp;
    if (used.x)
        to->x[l] = part.f.vector.x;
    if (used.y)
        to->y[l] = part.f.vector.y;
    if (used.z)
        to->z[l] = part.f.vector.z;
}

PZ_KERNEL pz_grid_part load(const parts *from, int l) {
    return (pz_grid_part){
        from->flux[l],
        from->boltzmann[l],
        {from->E[l], from->Vp[l], from->even[l], {from->x[l], from->y[l], from->z[l]}}};
}

PZ_KERNEL pz_rapidity_node node_of(const nodes *from, int l) {
    return (pz_rapidity_node){from->p_tau[l], from->p_eta[l], from->weight[l]};
}

PZ_KERNEL void set_node(nodes *to, int l, pz_rapidity_node node) {
    to->p_tau[l] = node.p_tau;
    to->p_eta[l] = node.p_eta;
    to->weight[l] = node.weight;
}

/* Sets the first node to the one that pz_scale_row needs. Returns false if the job's cutoff leaves
 * the term out of every row. */
PZ_KERNEL bool set_central_node(const pz_grid_job *job, const inputs *s, const strip *rows,
                                workspace *w) {
    if (s->variant.boost_invariant) {
        EACH_LANE set_node(w->nodes, l, (pz_rapidity_node){rows->mT[l], 0.0F, 1.0F});
        return true;
    }
    int near = 0;
    EACH_LANE {
        const pz_rapidity_node node = pz_node_at(&s->c, rows->mT[l], rows->exp_y[l]);
        set_node(w->nodes, l, node);
        near |= pz_within_reach(job, &s->c, &s->term, rows->mT[l], node);
    }
    return near;
}

PZ_KERNEL void set_scale(const inputs *s, const strip *rows, workspace *w) {
    EACH_LANE {
        const pz_row_scale scale = pz_scale_row(&s->c, &s->term, s->variant, &s->work, rows->pT[l],
                                                node_of(w->nodes, l), s->reach);
        w->scale.power[l] = scale.power;
        w->scale.exponent[l] = scale.exponent;
        w->scale.sign[l] = scale.sign;
        w->scale.alpha[l] = scale.alpha;
        w->scale.beta[l] = scale.beta;
    }
}

PZ_KERNEL void set_directions(const inputs *s, workspace *w) {
    for (int v = 0; v < AZIMUTH_VECTORS; v++)
        EACH_LANE store(&w->directions[v], l, s->variant,
                        pz_grid_direction(&s->c, s->variant, w->cos_phi[v][l], w->sin_phi[v][l]));
}

PZ_KERNEL void set_transverse_parts(const inputs *s, const strip *rows, workspace *w) {
    for (unsigned a = 0; a < AZIMUTHS; a++) {
        const pz_grid_part direction = load(&w->directions[a / LANES], a % LANES);
        EACH_LANE store(
            &w->across[a], l, s->variant,
            pz_grid_across(&s->c, &s->term, s->variant, s->work.species, direction, rows->pT[l]));
    }
}

PZ_KERNEL void set_invariant_nodes(const pz_grid_job *job, const inputs *s, const strip *rows,
                                   int first, int count, workspace *w) {
    for (int j = 0; j < count && job->paper_nodes; j++) {
        const pz_rapidity_node unit = pz_paper_node(&s->c, job->paper_nodes, first + j);
        EACH_LANE set_node(&w->nodes[j], l, pz_node_times(rows->mT[l], unit));
    }
    for (int j = 0; j < count && !job->paper_nodes; j++)
        EACH_LANE set_node(&w->nodes[j], l,
                           pz_node_along(&s->c, &s->term, rows->mT[l], w->scale.alpha[l],
                                         w->scale.beta[l], s->reach, first + j));
}

PZ_KERNEL void set_longitudinal_parts(const inputs *s, const strip *rows, int count, workspace *w) {
    for (int j = 0; j < count; j++)
        EACH_LANE store(&w->along[j], l, s->variant,
                        pz_grid_along(&s->c, s->variant, s->work.species, rows->pT[l],
                                      w->scale.exponent[l], node_of(&w->nodes[j], l)));
}

PZ_KERNEL float boltzmann_at(const inputs *s, int j, int a, int l, const workspace *w) {
    return pz_keeps_energy(s->variant) ? w->along[j].boltzmann[l] * w->across[a].boltzmann[l]
                                       : w->boltzmann[a][l];
}

PZ_KERNEL float integrand_at(const inputs *s, int j, int a, int l, const workspace *w) {
    return pz_grid_integrand(&s->c, s->variant, &s->work, boltzmann_at(s, j, a, l, w),
                             w->scale.sign[l], w->nodes[j].weight[l], load(&w->along[j], l),
                             load(&w->across[a], l));
}

/* Adds node j, weighted by the form's callback. That function is spared the momenta at which f
 * underflows even in double precision, and gets p = 0 in their place. */
PZ_KERNEL void add_weighted_node(const pz_work *work, const pz_cell_term *term, const inputs *s,
                                 int j, workspace *w) {
    lanes E[AZIMUTHS], p[3][AZIMUTHS], f_bar[AZIMUTHS], weights[AZIMUTHS];
    const float mass = s->work.species.mass, highest = mass + 700.0F * s->c.T;
    EACH_POINT {
        const pz_vec3 sum =
            pz_sum_of_parts(s->variant, load(&w->along[j], l).f, load(&w->across[a], l).f);
        const float energy = sqrtf(mass * mass + pz_dot(sum, sum));
        const float kept = energy < highest ? 1.0F : 0.0F;
        E[a][l] = energy < highest ? energy : mass;
        p[0][a][l] = kept * sum.x;
        p[1][a][l] = kept * sum.y;
        p[2][a][l] = kept * sum.z;
        f_bar[a][l] = pz_f_bar(boltzmann_at(s, j, a, l, w), w->scale.sign[l]);
    }
    const pz_momentum_arrays momenta = {
        (size_t)AZIMUTHS * LANES,
        (const float *)E,
        {(const float *)p[0], (const float *)p[1], (const float *)p[2]},
        (const float *)f_bar};
    /* A boost-invariant node stands for both signs of p^eta, and a user's weight may tell them
     * apart. */
    const int signs = s->variant.boost_invariant ? 2 : 1;
    for (int sign = 0; sign < signs; sign++) {
        pz_term_weights(work, term, &momenta, (float *)weights);
        EACH_POINT {
            w->sums[a][l] += weights[a][l] / (float)signs * integrand_at(s, j, a, l, w);
            p[2][a][l] = -p[2][a][l];
        }
    }
}

/* A Boltzmann factor that is no product takes two loops of its own. In a single loop, the chain of
 * dependent operations would be too long for the processor to overlap. */
PZ_KERNEL void set_boltzmann_factors(const inputs *s, int j, workspace *w) {
    EACH_POINT w->boltzmann[a][l] =
        pz_point_exponent(&s->c, s->variant, &s->work, w->scale.exponent[l], load(&w->along[j], l),
                          load(&w->across[a], l));
    EACH_POINT w->boltzmann[a][l] = pz_point_boltzmann(w->boltzmann[a][l]);
}

/* Adds node j at every azimuth. */
PZ_KERNEL void add_node(const pz_work *work, const pz_cell_term *term, const inputs *s, int j,
                        workspace *w) {
    if (!pz_keeps_energy(s->variant))
        set_boltzmann_factors(s, j, w);
    if (pz_traits_of(s->variant.form).has_callback)
        add_weighted_node(work, term, s, j, w);
    else
        EACH_POINT w->sums[a][l] += integrand_at(s, j, a, l, w);
}

/* The spin does not depend on the form, so all forms share one copy of its loops. */
__attribute__((noinline)) static void add_spin_node(const pz_grid_job *job,
                                                    const pz_cell_term *term, int k, int j,
                                                    bool is_first, const workspace *w) {
    const pz_spin_rows rows = {w->strips[k].pT, w->strips[k].mT, w->nodes[j].p_tau,
                               w->nodes[j].p_eta};
    pz_add_spin(job, term, &rows, is_first, w->sums, w->spin);
}

/* Moves the term's sums to the strip's, and leaves zeros. */
PZ_KERNEL void collect(const inputs *s, strip *rows, workspace *w) {
    double unit[LANES];
    EACH_LANE unit[l] = pz_row_unit(&s->c, &s->term, w->scale.power[l]);
    EACH_POINT {
        rows->sums[a][l] += unit[l] * w->sums[a][l];
        w->sums[a][l] = 0.0F;
    }
}

PZ_KERNEL void add_term(const pz_grid_job *job, const pz_cell_term *term, pz_variant variant,
                        workspace *restrict w) {
    const inputs s = {variant, job->work, *term, job->work.cells[term->cell],
                      pz_term_reach(job, term)};
    const int node_count = variant.boost_invariant ? term->eta_nodes : 1;
    bool has_directions = false;
    for (int k = 0; k < w->strip_count; k++) {
        strip *rows = &w->strips[k];
        if (!set_central_node(job, &s, rows, w))
            continue;
        if (!has_directions)
            set_directions(&s, w);
        has_directions = true;
        set_scale(&s, rows, w);
        set_transverse_parts(&s, rows, w);
        for (int first = 0; first < node_count; first += NODES_AT_ONCE) {
            const int left = node_count - first,
                      count = left < NODES_AT_ONCE ? left : NODES_AT_ONCE;
            if (variant.boost_invariant)
                set_invariant_nodes(job, &s, rows, first, count, w);
            set_longitudinal_parts(&s, rows, count, w);
            for (int j = 0; j < count; j++) {
                add_node(&job->work, term, &s, j, w);
                if (w->spin)
                    add_spin_node(job, term, k, j, first + j == 0, w);
            }
        }
        if (w->spin)
            pz_collect_spin(job, term, w->scale.power, k, w->spin);
        collect(&s, rows, w);
    }
}

/* The compiler makes a copy of the loops for each call here. Diffusion is rare enough to test the
 * flag at run time. */
PZ_KERNEL void choose_variant(const pz_grid_job *job, const pz_cell_term *term, pz_form form,
                              bool invariant, workspace *restrict w) {
    const pz_lab_cell *c = &job->work.cells[term->cell];
    const bool flag = pz_product_flag(form, &c->f);
    if (pz_product_traits_of(form).has_odd_term && c->shape.diffusion)
        add_term(job, term, (pz_variant){form, invariant, true, flag}, w);
    else if (flag)
        add_term(job, term, (pz_variant){form, invariant, false, true}, w);
    else
        add_term(job, term, (pz_variant){form, invariant, false, false}, w);
}

/* Each form gets two functions, for 3+1D and for boost invariance. */
typedef void term_adder(const pz_grid_job *job, const pz_cell_term *term, workspace *restrict w);

#define DEFINE_ADDER(function, form, invariant)                            \
    static void function(const pz_grid_job *job, const pz_cell_term *term, \
                         workspace *restrict w) {                          \
        choose_variant(job, term, form, invariant, w);                     \
    }
#define DEFINE_ADDERS(name, form) \
    DEFINE_ADDER(add_3d_##name, form, false) DEFINE_ADDER(add_invariant_##name, form, true)
#define LIST_ADDERS(name, form) {add_3d_##name, add_invariant_##name},

PZ_FORMS(DEFINE_ADDERS)
static term_adder *const adders[PZ_FORM_COUNT][2] = {PZ_FORMS(LIST_ADDERS)};

void PZ_ISA_NAME(pz_sum_tile)(const pz_grid_job *job, pz_tile tile, double *out) {
    const size_t left = job->row_count - tile.row;
    const int count = left < PZ_TILE_ROWS ? (int)left : PZ_TILE_ROWS;
    const float mass = job->work.species.mass;
    workspace w = {.strip_count = (count + LANES - 1) / LANES};
    pz_spin_sums spin;
    if (job->spin) {
        w.spin = &spin;
        pz_start_spin(job, tile, &spin);
    }
    memcpy(w.cos_phi, job->cos_phi + tile.azimuth, AZIMUTHS * sizeof(float));
    memcpy(w.sin_phi, job->sin_phi + tile.azimuth, AZIMUTHS * sizeof(float));
    for (int i = 0; i < w.strip_count * LANES; i++) { /* spare lanes repeat the last row */
        const size_t row = tile.row + (i < count ? i : count - 1);
        strip *rows = &w.strips[i / LANES];
        rows->pT[i % LANES] = job->pT[row];
        rows->mT[i % LANES] = sqrtf(mass * mass + job->pT[row] * job->pT[row]);
        rows->exp_y[i % LANES] = job->exp_y[row];
    }

    for (size_t i = tile.first_term; i < tile.end_term; i++) {
        const pz_cell_term *term = &job->work.terms[i];
        adders[job->work.cells[term->cell].f.form][job->boost_invariant](job, term, &w);
    }

    for (int i = 0; i < count; i++)
        for (int a = 0; a < AZIMUTHS; a++)
            out[(tile.row + i) * job->azimuth_count + tile.azimuth + a] =
                w.strips[i / LANES].sums[a][i % LANES];
    if (job->spin)
        pz_store_spin(job, tile, count, &spin, out);
}
