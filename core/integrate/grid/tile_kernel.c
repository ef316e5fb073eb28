/* A lane is a row, and a strip is one register's worth of them. For a term and a strip, the parts
 * of grid_point.h are tabulated at each azimuth and at each node in eta_s, and then every pair of
 * them is a point. Each step is a loop of its own, whose passes the processor can overlap. */
#include "core/integrate/grid/tile_kernel.h"

#include "core/integrate/grid/factorised.h"

#ifdef __AVX512F__
enum { LANES = 16 };
#else
enum { LANES = 8 };
#endif
enum {
    AZIMUTHS = PZ_AZIMUTH_BLOCK,
    AZIMUTH_VECTORS = (AZIMUTHS + LANES - 1) / LANES,
    STRIPS = PZ_TILE_ROWS / LANES,
    NODES_AT_ONCE = 8
};

/* Were this unrolled, the compiler would vectorise the loop around it instead, with shuffles. */
#define EACH_LANE _Pragma("GCC unroll 1") for (int l = 0; l < LANES; l++)
#define EACH_POINT                     \
    for (int a = 0; a < AZIMUTHS; a++) \
    EACH_LANE

typedef float lanes[LANES];

typedef struct {
    lanes flux, factor, E, Vp, even, x, y, z;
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
    /* Of the term in hand. For directions, which no row changes, a lane is an azimuth. */
    parts directions[AZIMUTH_VECTORS];
    /* Of the term and the strip in hand. */
    scales scale;
    nodes nodes[NODES_AT_ONCE];
    parts along[NODES_AT_ONCE], across[AZIMUTHS];
    lanes boltzmann[AZIMUTHS], sums[AZIMUTHS];
    int strip_count;
} workspace;

/* Copies, which the compiler can see that no store changes. */
typedef struct {
    pz_variant variant;
    pz_work work;
    pz_cell_term term;
    pz_lab_cell c;
    float reach;
} inputs;

/* Stores only what these variant read. */
PZ_KERNEL void store(parts *to, int l, pz_variant variant, pz_part part) {
    const bool linear = variant.form == PZ_FORM_LINEAR, modified = variant.form == PZ_FORM_MODIFIED;
    to->flux[l] = part.flux;
    if (!modified)
        to->factor[l] = part.factor;
    if (linear) {
        to->E[l] = part.E;
        to->even[l] = part.even;
    }
    if (linear && variant.diffusion)
        to->Vp[l] = part.Vp;
    if (linear || modified)
        to->x[l] = part.vector.x;
    if (modified)
        to->y[l] = part.vector.y;
    if (modified || (linear && !variant.boost_invariant))
        to->z[l] = part.vector.z;
}

PZ_KERNEL pz_part load(const parts *from, int l) {
    return (pz_part){from->flux[l], from->factor[l], from->E[l],
                     from->Vp[l],   from->even[l],   {from->x[l], from->y[l], from->z[l]}};
}

PZ_KERNEL pz_rapidity_node node_of(const nodes *from, int l) {
    return (pz_rapidity_node){from->p_tau[l], from->p_eta[l], from->weight[l]};
}

PZ_KERNEL void set_node(nodes *to, int l, pz_rapidity_node node) {
    to->p_tau[l] = node.p_tau;
    to->p_eta[l] = node.p_eta;
    to->weight[l] = node.weight;
}

/* Sets the first node to that which gives the scale. False if every row is out of reach. */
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
        const pz_row_scale scale = pz_scale_row(&s->c, &s->term, s->variant, s->work.species,
                                                rows->pT[l], node_of(w->nodes, l), s->reach);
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
                        pz_direction_part(&s->c, s->variant, w->cos_phi[v][l], w->sin_phi[v][l]));
}

PZ_KERNEL void set_transverse_parts(const inputs *s, const strip *rows, workspace *w) {
    for (unsigned a = 0; a < AZIMUTHS; a++) {
        const pz_part direction = load(&w->directions[a / LANES], a % LANES);
        EACH_LANE store(
            &w->across[a], l, s->variant,
            pz_transverse_part(&s->c, &s->term, s->work.species, direction, rows->pT[l]));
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
                        pz_longitudinal_part(&s->c, s->variant, s->work.species, rows->pT[l],
                                             w->scale.exponent[l], node_of(&w->nodes[j], l)));
}

/* Node j at every azimuth. The modified form takes three loops, since one would be a chain of
 * dependent operations too long to overlap. */
PZ_KERNEL void add_node(const inputs *s, int j, workspace *w) {
    const parts *along = &w->along[j];
    if (s->variant.form == PZ_FORM_MODIFIED) {
        EACH_POINT w->boltzmann[a][l] =
            pz_modified_exponent(&s->c, s->variant, s->work.species.mass, w->scale.exponent[l],
                                 load(along, l), load(&w->across[a], l));
        EACH_POINT w->boltzmann[a][l] = pz_modified_boltzmann(w->boltzmann[a][l]);
    }
    EACH_POINT w->sums[a][l] +=
        pz_grid_integrand(&s->c, s->variant, &s->work, w->boltzmann[a][l], w->scale.sign[l],
                          w->nodes[j].weight[l], load(along, l), load(&w->across[a], l));
}

/* Moves the term's sums to the strip's, and leaves zeros. */
PZ_KERNEL void collect(const inputs *s, strip *rows, workspace *w) {
    double unit[LANES];
    EACH_LANE unit[l] = s->term.weight * pz_power_of_two(w->scale.power[l]);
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
            for (int j = 0; j < count; j++)
                add_node(&s, j, w);
        }
        collect(&s, rows, w);
    }
}

/* One copy of the loops for each common set of variant. Diffusion takes all that there are. */
PZ_KERNEL void choose_variant(const pz_grid_job *job, const pz_cell_term *term, bool invariant,
                              workspace *restrict w) {
    const pz_lab_cell *c = &job->work.cells[term->cell];
    const bool per_energy = c->f.linear.per_energy != 0.0F;
    if (c->f.form == PZ_FORM_EQUILIBRIUM)
        add_term(job, term, (pz_variant){PZ_FORM_EQUILIBRIUM, invariant, false, false}, w);
    else if (c->f.form == PZ_FORM_MODIFIED && c->diffusion)
        add_term(job, term, (pz_variant){PZ_FORM_MODIFIED, invariant, false, true}, w);
    else if (c->f.form == PZ_FORM_MODIFIED)
        add_term(job, term, (pz_variant){PZ_FORM_MODIFIED, invariant, false, false}, w);
    else if (c->diffusion)
        add_term(job, term, (pz_variant){PZ_FORM_LINEAR, invariant, per_energy, true}, w);
    else if (per_energy)
        add_term(job, term, (pz_variant){PZ_FORM_LINEAR, invariant, true, false}, w);
    else
        add_term(job, term, (pz_variant){PZ_FORM_LINEAR, invariant, false, false}, w);
}

static void add_invariant_term(const pz_grid_job *job, const pz_cell_term *term,
                               workspace *restrict w) {
    choose_variant(job, term, true, w);
}

static void add_3d_term(const pz_grid_job *job, const pz_cell_term *term, workspace *restrict w) {
    choose_variant(job, term, false, w);
}

void PZ_ISA_NAME(pz_sum_tile)(const pz_grid_job *job, pz_tile tile, double *out) {
    const size_t left = job->row_count - tile.row;
    const int count = left < PZ_TILE_ROWS ? (int)left : PZ_TILE_ROWS;
    const float mass = job->work.species.mass;
    workspace w = {.strip_count = (count + LANES - 1) / LANES};
    memcpy(w.cos_phi, job->cos_phi + tile.azimuth, AZIMUTHS * sizeof(float));
    memcpy(w.sin_phi, job->sin_phi + tile.azimuth, AZIMUTHS * sizeof(float));
    for (int i = 0; i < w.strip_count * LANES; i++) { /* spare lanes repeat the last row */
        const size_t row = tile.row + (i < count ? i : count - 1);
        strip *rows = &w.strips[i / LANES];
        rows->pT[i % LANES] = job->pT[row];
        rows->mT[i % LANES] = sqrtf(mass * mass + job->pT[row] * job->pT[row]);
        rows->exp_y[i % LANES] = job->exp_y[row];
    }

    for (size_t i = tile.first_term; i < tile.end_term; i++)
        (job->boost_invariant ? add_invariant_term : add_3d_term)(job, &job->work.terms[i], &w);

    for (int i = 0; i < count; i++)
        for (int a = 0; a < AZIMUTHS; a++)
            out[(tile.row + i) * job->azimuth_count + tile.azimuth + a] =
                w.strips[i / LANES].sums[a][i % LANES];
}
