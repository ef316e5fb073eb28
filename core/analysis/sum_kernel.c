/* The particles near the windows are gathered into batches of 64. Vector arithmetic finds each
 * one's terms once, and for each selection a word whose bits mark the members. The members' terms
 * are then added in the order of the event. All of it is in double precision, so that a particle is
 * cut just as the user's own code would cut it. */
#include "core/analysis/sum_kernel.h"

#include "core/simd/kernel.h"
#include "core/spin/spin.h"

enum { BATCH = 64, MOMENTS = 4, FLOW_TERMS = 2 * PZ_FLOW_HARMONICS };

static const double TINY = 1e-150; /* GeV; it gives phi = 0 to a particle along the beam */

typedef struct {
    _Alignas(64) double px[BATCH];
    double py[BATCH], pz[BATCH], E[BATCH], pdg[BATCH], charge[BATCH];
    double cut[PZ_WINDOWS][BATCH]; /* what pz_cuts bounds */
    double moments[BATCH][MOMENTS], flow[BATCH][FLOW_TERMS];
    const pz_hadron *hadrons[BATCH];
    uint64_t members[PZ_MAX_SELECTIONS];
    const pz_hadron *first; /* of the event, whose polarizations follow */
    pz_spin_columns spins;
} batch;

PZ_KERNEL void gather(int count, batch *restrict b) {
    for (int i = 0; i < count; i++) {
        const pz_hadron *hadron = b->hadrons[i];
        b->px[i] = hadron->px, b->py[i] = hadron->py, b->pz[i] = hadron->pz, b->E[i] = hadron->E;
        b->pdg[i] = hadron->pdg, b->charge[i] = hadron->charge;
    }
    for (int i = count; i < BATCH; i++)
        b->px[i] = b->py[i] = b->pz[i] = b->E[i] = b->pdg[i] = b->charge[i] = 1.0;
}

PZ_KERNEL void find_terms(batch *restrict b) {
    for (int i = 0; i < BATCH; i++) {
        const double px = b->px[i] + copysign(TINY, b->px[i]), py = b->py[i], pz = b->pz[i];
        const double pT2 = px * px + py * py, pT = sqrt(pT2), inverse = 1.0 / pT;
        b->cut[PZ_WINDOW_PT][i] = pT;
        b->cut[PZ_WINDOW_Y][i] = pz / b->E[i];
        b->cut[PZ_WINDOW_ETA][i] = pz * inverse;
        b->moments[i][0] = 1.0;
        b->moments[i][1] = pT;
        b->moments[i][2] = pT2;
        b->moments[i][3] = b->E[i] * pT / sqrt(pT2 + pz * pz);

        const double c1 = px * inverse, s1 = py * inverse;
        double c = c1, s = s1;
        PZ_UNROLL
        for (int k = 0; k < FLOW_TERMS; k += 2) {
            b->flow[i][k] = c;
            b->flow[i][k + 1] = s;
            const double next = c * c1 - s * s1;
            s = s * c1 + c * s1;
            c = next;
        }
    }
}

#define BITS_4(i) 1ULL << (i), 2ULL << (i), 4ULL << (i), 8ULL << (i)
#define BITS_16(i) BITS_4(i), BITS_4((i) + 4), BITS_4((i) + 8), BITS_4((i) + 12)

/* A table, because not every instruction set can shift each lane by its own amount. */
static const uint64_t BIT[BATCH] = {BITS_16(0), BITS_16(16), BITS_16(32), BITS_16(48)};

PZ_KERNEL uint64_t between(const double *values, double low, double high) {
    uint64_t marks = 0;
    for (int i = 0; i < BATCH; i++)
        marks |= BIT[i] & -(uint64_t)((values[i] >= low) & (values[i] < high));
    return marks;
}

PZ_KERNEL uint64_t equal_to(const double *values, double wanted) {
    uint64_t marks = 0;
    for (int i = 0; i < BATCH; i++)
        marks |= BIT[i] & -(uint64_t)(values[i] == wanted);
    return marks;
}

PZ_KERNEL uint64_t find_members(const pz_selection *selection, const pz_cuts *cuts,
                                uint64_t charged, const batch *b) {
    uint64_t marks = selection->particles == PZ_ALL_PARTICLES     ? UINT64_MAX
                     : selection->particles == PZ_CHARGED_HADRONS ? charged
                                                                  : 0;
    for (size_t k = 0; k < selection->code_count; k++)
        marks |= equal_to(b->pdg, selection->codes[k]);
    for (int w = 0; w < PZ_WINDOWS; w++)
        if (selection->windows[w].given && marks != 0)
            marks &= between(b->cut[w], cuts->low[w], cuts->high[w]);
    return marks;
}

typedef double vector __attribute__((vector_size(PZ_VECTOR_BYTES), aligned(8), may_alias));
enum { LANES = PZ_VECTOR_BYTES / sizeof(double) };

PZ_KERNEL void add_members(uint64_t marks, const batch *b, pz_selection_sums *restrict sums) {
    double moments[MOMENTS] = {0};
    vector flow[FLOW_TERMS / LANES] = {0};
    for (; marks != 0; marks &= marks - 1) {
        const int i = __builtin_ctzll(marks);
        PZ_UNROLL
        for (int k = 0; k < MOMENTS; k++)
            moments[k] += b->moments[i][k];
        PZ_UNROLL
        for (int k = 0; k < FLOW_TERMS / LANES; k++)
            flow[k] += ((const vector *)b->flow[i])[k];
    }
    sums->N += moments[0];
    sums->sum_pT += moments[1];
    sums->sum_pT2 += moments[2];
    sums->sum_ET += moments[3];
    PZ_UNROLL
    for (int k = 0; k < FLOW_TERMS / LANES; k++)
        ((vector *)sums->Q)[k] += flow[k];
}

static int64_t net_charge(pz_net_choice net, uint64_t marks, const batch *b) {
    int64_t total = 0;
    for (; marks != 0; marks &= marks - 1)
        total += pz_net_weight(net, b->hadrons[__builtin_ctzll(marks)]);
    return total;
}

/* Hadrons without spins make the sums NaN, so that they do not pass for unpolarized ones. */
static void add_spins(uint64_t marks, const batch *b, pz_selection_sums *sums) {
    for (; marks != 0; marks &= marks - 1) {
        const pz_hadron *hadron = b->hadrons[__builtin_ctzll(marks)];
        double P[3];
        for (int k = 0; k < 3; k++) {
            P[k] = b->spins.P[k] ? b->spins.P[k][hadron - b->first] : NAN;
            sums->sum_P[k] += P[k];
        }
        sums->sum_Pz_sin2phi += P[2] * pz_sin_2phi(hadron->px, hadron->py);
    }
}

__attribute__((noinline)) static void sum_batch(const pz_event_filter *filter, int count,
                                                batch *restrict b, pz_selection_sums *sums) {
    const pz_analysis *analysis = filter->analysis;
    gather(count, b);
    find_terms(b);
    const uint64_t present = UINT64_MAX >> (BATCH - count);
    const uint64_t charged =
        ~(equal_to(b->charge, 0.0) | between(b->pdg, -PZ_LEAST_HADRON_CODE, PZ_LEAST_HADRON_CODE));
    for (size_t s = 0; s < analysis->count; s++)
        b->members[s] =
            present & find_members(&analysis->selections[s], &filter->cuts[s], charged, b);

    for (size_t s = 0; s < analysis->count; s++) {
        const pz_selection *selection = &analysis->selections[s];
        const uint64_t marks = b->members[s];
        if (marks == 0)
            continue;
        add_members(marks, b, &sums[s]);
        if (selection->net != PZ_NET_NONE)
            sums[s].powers[0] += (double)net_charge(selection->net, marks, b);
        if (selection->has_spin)
            add_spins(marks, b, &sums[s]);
        if (selection->has_reference)
            sums[s].shared += __builtin_popcountll(marks & b->members[selection->reference]);
    }
}

void PZ_ISA_NAME(pz_sum_event)(const pz_event_filter *filter, const pz_event *event,
                               pz_selection_sums *sums) {
    const double fastest = filter->fastest;
    const pz_hadron *hadrons = event->hadrons;
    batch b;
    memset(b.hadrons, 0, sizeof b.hadrons);
    b.first = hadrons;
    if (filter->analysis->selections[0].has_spin)
        (void)pz_spin_columns_of(event, &b.spins);
    int count = 0;
    for (size_t i = 0, end = event->count; i < end; i++) {
        b.hadrons[count] = &hadrons[i];
        count += fabs(hadrons[i].pz) <= fastest * hadrons[i].E;
        if (count == BATCH) {
            sum_batch(filter, count, &b, sums);
            count = 0;
        }
    }
    if (count > 0)
        sum_batch(filter, count, &b, sums);

    for (size_t s = 0; s < filter->analysis->count; s++) {
        double *powers = sums[s].powers;
        if (filter->analysis->selections[s].net == PZ_NET_NONE)
            powers[0] = sums[s].N;
        for (int k = 1; k < PZ_COUNT_POWERS; k++)
            powers[k] = powers[k - 1] * powers[0];
    }
}
