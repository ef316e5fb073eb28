/* A state has about a dozen hadrons, so the loops here take LANES of them at a time and have no
 * scalar end. The lanes past the last hadron compute nonsense, which is left out of every sum. */
#include "core/event/conserve/chain_kernel.h"

#include "core/simd/columns.h"
#include "core/simd/math.h"

enum { LANES = 16, MOST_ITERATIONS = 40 };

/* Unrolled, a loop over the lanes would not be vectorised. */
#define NOT_UNROLLED _Pragma("GCC unroll 1")

typedef float lanes[LANES];

typedef struct {
    lanes x, y, z;
} vectors;

/* Local copies, which the compiler can see that no store changes. */
typedef struct {
    int count; /* of the lanes in use, or more */
    lanes mass, exp_eta;
    vectors u;
} hadrons;

PZ_KERNEL void load_vectors(float *const from[3], size_t at, vectors *v) {
    memcpy(v->x, from[0] + at, sizeof(lanes));
    memcpy(v->y, from[1] + at, sizeof(lanes));
    memcpy(v->z, from[2] + at, sizeof(lanes));
}

PZ_KERNEL void store_vectors(const vectors *v, float *const to[3], size_t at) {
    memcpy(to[0] + at, v->x, sizeof(lanes));
    memcpy(to[1] + at, v->y, sizeof(lanes));
    memcpy(to[2] + at, v->z, sizeof(lanes));
}

PZ_KERNEL pz_vec3 get(const vectors *v, int l) {
    return pz_vec(v->x[l], v->y[l], v->z[l]);
}

PZ_KERNEL void put(vectors *v, int l, pz_vec3 value) {
    v->x[l] = value.x;
    v->y[l] = value.y;
    v->z[l] = value.z;
}

PZ_KERNEL void load_hadrons(const pz_hadron_list *list, size_t at, size_t end, hadrons *h) {
    h->count = (int)(end - at);
    memcpy(h->mass, list->mass + at, sizeof(lanes));
    memcpy(h->exp_eta, list->exp_eta + at, sizeof(lanes));
    load_vectors(list->u, at, &h->u);
}

PZ_KERNEL float if_used(const hadrons *h, int l, float value) {
    return l < h->count ? value : 0.0F;
}

/* Adds the terms pairwise, which vectorises. */
PZ_KERNEL float sum_of(const lanes terms) {
    float half[LANES / 2], quarter[LANES / 4];
    for (int l = 0; l < LANES / 2; l++)
        half[l] = terms[l] + terms[l + LANES / 2];
    for (int l = 0; l < LANES / 4; l++)
        quarter[l] = half[l] + half[l + LANES / 4];
    return (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
}

typedef struct {
    float E;
    pz_vec3 p;
} momentum;

PZ_KERNEL momentum on_shell(float mass, pz_vec3 p) {
    return (momentum){sqrtf(mass * mass + pz_dot(p, p)), p};
}

PZ_KERNEL momentum boosted(momentum k, float u_t, pz_vec3 u) {
    return (momentum){u_t * k.E + pz_dot(u, k.p), pz_boost(k.E, k.p, u_t, u)};
}

/* Multiplies E + pz by `factor`. The smaller of E + pz and E - pz comes from the transverse mass,
 * since the difference would cancel. */
PZ_KERNEL momentum along_beam(float mass, momentum k, float factor) {
    const float mT2 = mass * mass + k.p.x * k.p.x + k.p.y * k.p.y, larger = k.E + fabsf(k.p.z);
    const float own = k.p.z > 0.0F ? larger * factor : larger / factor, other = mT2 / own;
    const float pz = 0.5F * (own - other);
    return (momentum){0.5F * (own + other), pz_vec(k.p.x, k.p.y, k.p.z > 0.0F ? pz : -pz)};
}

PZ_KERNEL momentum from_cell(pz_patch_frame frame, const hadrons *h, int l, pz_vec3 p) {
    const pz_vec3 u = get(&h->u, l);
    const momentum milne = boosted(on_shell(h->mass[l], p), sqrtf(1.0F + pz_dot(u, u)), u);
    return boosted(along_beam(h->mass[l], milne, h->exp_eta[l]), frame.u_t,
                   pz_scaled(-1.0F, frame.u));
}

PZ_KERNEL pz_vec3 to_cell(pz_patch_frame frame, const hadrons *h, int l, momentum k) {
    const pz_vec3 u = get(&h->u, l);
    const momentum milne =
        along_beam(h->mass[l], boosted(k, frame.u_t, frame.u), 1.0F / h->exp_eta[l]);
    return pz_boost(milne.E, milne.p, sqrtf(1.0F + pz_dot(u, u)), pz_scaled(-1.0F, u));
}

/* Leaves the momenta in the patch's frame in k, and returns their sum. */
PZ_KERNEL momentum enter_frame(pz_patch_frame frame, const pz_hadron_list *list, size_t first,
                               size_t end, float *masses) {
    lanes E = {0.0F}, mass = {0.0F};
    vectors sum = {{0.0F}, {0.0F}, {0.0F}};
    for (size_t at = first; at < end; at += LANES) {
        hadrons h;
        vectors p;
        load_hadrons(list, at, end, &h);
        load_vectors(list->p, at, &p);
        NOT_UNROLLED
        for (int l = 0; l < LANES; l++) {
            const momentum k = from_cell(frame, &h, l, get(&p, l));
            put(&p, l, k.p);
            mass[l] += if_used(&h, l, h.mass[l]);
            E[l] += if_used(&h, l, k.E);
            sum.x[l] += if_used(&h, l, k.p.x);
            sum.y[l] += if_used(&h, l, k.p.y);
            sum.z[l] += if_used(&h, l, k.p.z);
        }
        store_vectors(&p, list->k, at);
    }
    *masses = sum_of(mass);
    return (momentum){sum_of(E), pz_vec(sum_of(sum.x), sum_of(sum.y), sum_of(sum.z))};
}

static void to_frame(const pz_patch_frame *frame, const pz_hadron_list *list, size_t count) {
    float masses;
    enter_frame(*frame, list, 0, count, &masses);
}

PZ_KERNEL void boost_all(const pz_hadron_list *list, size_t first, size_t end, float u_t,
                         pz_vec3 u) {
    for (size_t at = first; at < end; at += LANES) {
        hadrons h;
        vectors k;
        load_hadrons(list, at, end, &h);
        load_vectors(list->k, at, &k);
        NOT_UNROLLED
        for (int l = 0; l < LANES; l++) {
            put(&k, l, boosted(on_shell(h.mass[l], get(&k, l)), u_t, u).p);
        }
        store_vectors(&k, list->k, at);
    }
}

/* Finds the factor 1/s by which the momenta k get the kinetic energy `wanted`. That energy is
 * convex in the factor, so Newton's method converges from the upper bound `factor`. */
PZ_KERNEL float solve_scale(const pz_hadron_list *list, size_t first, size_t end, float wanted,
                            float factor) {
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        lanes kinetic = {0.0F}, slope = {0.0F};
        for (size_t at = first; at < end; at += LANES) {
            hadrons h;
            vectors k;
            load_hadrons(list, at, end, &h);
            load_vectors(list->k, at, &k);
            NOT_UNROLLED
            for (int l = 0; l < LANES; l++) {
                const float k2 = factor * factor * pz_dot(get(&k, l), get(&k, l));
                const float E = sqrtf(h.mass[l] * h.mass[l] + k2);
                kinetic[l] += if_used(&h, l, k2 / (E + h.mass[l]));
                slope[l] += if_used(&h, l, k2 / E);
            }
        }
        const float change = (wanted - sum_of(kinetic)) / sum_of(slope);
        factor += factor * change;
        if (fabsf(change) < 1e-3F) /* The error that is left is below half of its square. */
            break;
    }
    return factor;
}

/* The terms of ln w that depend on s and U, given the sum of ln(E' / E). */
PZ_KERNEL double log_weight(pz_patch_frame frame, const pz_chain_state *state, double log_s,
                            float U2, float W, float log_energies) {
    const double deviation = (log_s - state->mean) / state->width;
    const double log_h = -0.5 * (deviation * deviation + U2 * frame.mass / frame.theta);
    const float ratio = frame.mass / W;
    return state->log_rest + log_h + logf(ratio * ratio * ratio * sqrtf(1.0F + U2)) -
           3.0 * (double)(state->count - 1) * log_s + log_energies;
}

/* Scales k, describes the state, and returns the sum of ln(E' / E). */
PZ_KERNEL float settle(pz_patch_frame frame, const pz_hadron_list *list, size_t first, size_t end,
                       float factor, pz_chain_state *state) {
    lanes K = {0.0F}, curvature = {0.0F}, logs = {0.0F};
    for (size_t at = first; at < end; at += LANES) {
        hadrons h;
        vectors k, in_cell;
        load_hadrons(list, at, end, &h);
        load_vectors(list->k, at, &k);
        NOT_UNROLLED
        for (int l = 0; l < LANES; l++) {
            const momentum before = on_shell(h.mass[l], get(&k, l));
            const momentum own = on_shell(h.mass[l], pz_scaled(factor, before.p));
            const float inverse = 1.0F / own.E, term = pz_dot(own.p, own.p) * inverse;
            K[l] += if_used(&h, l, term);
            curvature[l] += if_used(&h, l, term * (2.0F - term * inverse));
            logs[l] += if_used(&h, l, pz_logf(l < h.count ? before.E * inverse : 1.0F));
            put(&k, l, own.p);
            put(&in_cell, l, to_cell(frame, &h, l, own));
        }
        store_vectors(&k, list->k, at);
        store_vectors(&in_cell, list->k_in_cell, at);
    }
    /* For a Boltzmann gas at rest, ln s has the density exp[(3N - 3) ln s - W / theta]. The
     * Gaussian has about the same peak and curvature, since dW / d ln s grows like s^gamma. */
    const float sum = sum_of(K), gamma = sum_of(curvature) / sum;
    const float freedom = 3.0F * (float)(end - first - 1), width = 1.0F / sqrtf(freedom * gamma);
    *state = (pz_chain_state){end - first, logf(freedom * (float)frame.theta / sum) / gamma, width,
                              -logf(width * sum)};
    return sum_of(logs);
}

static double constrain(const pz_patch_frame *given, const pz_hadron_list *list, size_t first,
                        size_t count, pz_chain_state *state) {
    const pz_patch_frame frame = *given;
    const size_t end = first + count;
    float masses;
    const momentum total = enter_frame(frame, list, first, end, &masses);
    const float W = sqrtf(total.E * total.E - pz_dot(total.p, total.p));
    /* The margin leaves room for the masses in double precision. */
    if (count < 2 || !(masses < 0.99999F * frame.mass) || !(masses < 0.999999F * W))
        return -INFINITY;
    const pz_vec3 U = pz_scaled(1.0F / W, total.p);
    boost_all(list, first, end, total.E / W, pz_scaled(-1.0F, U));
    const float wanted = frame.mass - masses, ratio = wanted / (W - masses);
    const float factor = solve_scale(list, first, end, wanted, pz_maxf(ratio, sqrtf(ratio)));
    const float log_energies = settle(frame, list, first, end, factor, state);
    return log_weight(frame, state, -log((double)factor), pz_dot(U, U), W, log_energies);
}

static double release(const pz_patch_frame *given, const pz_hadron_list *x,
                      const pz_chain_state *state, const float normals[4],
                      const pz_hadron_list *out, size_t first) {
    const pz_patch_frame frame = *given;
    const double log_s = state->mean + state->width * normals[3];
    const float s = (float)exp(log_s);
    const pz_vec3 U = pz_scaled(sqrtf((float)frame.theta / frame.mass),
                                pz_vec(normals[0], normals[1], normals[2]));
    const float U2 = pz_dot(U, U), U_t = sqrtf(1.0F + U2);
    lanes W = {0.0F}, logs = {0.0F};
    for (size_t at = 0; at < state->count; at += LANES) {
        hadrons h;
        vectors k;
        load_hadrons(x, at, state->count, &h);
        load_vectors(x->k, at, &k);
        NOT_UNROLLED
        for (int l = 0; l < LANES; l++) {
            const momentum own = on_shell(h.mass[l], get(&k, l));
            const momentum scaled = on_shell(h.mass[l], pz_scaled(s, own.p));
            W[l] += if_used(&h, l, scaled.E);
            logs[l] += if_used(&h, l, pz_logf(l < h.count ? scaled.E / own.E : 1.0F));
            put(&k, l, to_cell(frame, &h, l, boosted(scaled, U_t, U)));
        }
        store_vectors(&k, out->p, first + at);
    }
    return log_weight(frame, state, log_s, U2, sum_of(W), sum_of(logs));
}

/* The Box-Muller transform, from half of the angle. */
static void normals(pz_rng_lanes *random, float *restrict out) {
    enum { HALF = PZ_NORMALS / 2 };
    uint32_t words[PZ_NORMALS];
    pz_rng_fill(random, words, PZ_NORMALS);
    for (int i = 0; i < HALF; i++) {
        const float uniform = (float)(int32_t)(words[i] >> 1) * 0x1p-31F + 0x1p-32F;
        const float radius = sqrtf(pz_maxf(-2.0F * pz_logf(uniform), 0.0F));
        const pz_sine_cosine half = pz_sincos((float)M_PI_2 * pz_signed_uniform(words[HALF + i]));
        out[i] = radius * (1.0F - 2.0F * half.sine * half.sine);
        out[HALF + i] = radius * 2.0F * half.sine * half.cosine;
    }
}

const pz_chain_loops PZ_ISA_NAME(pz_chain_loops) = {to_frame, constrain, release, normals};
