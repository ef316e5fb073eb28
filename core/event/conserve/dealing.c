#include "core/event/conserve/dealing.h"

#include <stdlib.h>

enum { FRACTION_BITS = 24 };
static const int64_t ONE = (int64_t)1 << FRACTION_BITS;

/* A sum this close to a whole number counts as that number. Errors of integration would otherwise
 * give a neutral patch a charge now and then. */
static const double NEARLY_WHOLE = 0.01;

/* The charges are vectors with a component for each class that is emitted. Gram-Schmidt
 * orthogonalisation shows which of them are combinations of those before. */
pz_dealer pz_dealer_of(const pz_charge_classes *classes, const double *means,
                       const int64_t totals[3], size_t copies) {
    pz_dealer dealer = {.totals = {totals[0], totals[1], totals[2]}, .copies = copies};
    double gram[3][3] = {{0.0}};
    for (int i = 0; i < classes->count; i++)
        for (int a = 0; means[i] > 0.0 && a < 3; a++)
            for (int b = 0; b < 3; b++)
                gram[a][b] += classes->charges[i][a] * classes->charges[i][b];
    double rest[3][3] = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, norm[3];
    for (int a = 0; a < 3; a++) {
        for (int b = 0; b < a; b++) {
            const double overlap = dealer.is_tied[b] ? 0.0 : pz_dot3(gram[a], rest[b]) / norm[b];
            for (int k = 0; k < 3; k++)
                rest[a][k] -= overlap * rest[b][k];
        }
        norm[a] = pz_dot3(gram[a], rest[a]);
        dealer.is_tied[a] = norm[a] < 1e-9;
        for (int b = 0; b < a; b++)
            dealer.tie[a][b] = -rest[a][b];
    }
    return dealer;
}

int64_t pz_fixed_charge(double charge) {
    return llround(charge * (double)ONE);
}

static int64_t whole_part(int64_t sum) {
    return (sum - (sum & (ONE - 1))) / ONE;
}

static int64_t sum_at(const pz_dealer *dealer, int a, size_t copy, int64_t within) {
    const double before = (double)dealer->totals[a] * (double)copy / (double)dealer->copies;
    const int64_t sum = pz_fixed_charge(before) + within, whole = whole_part(sum + ONE / 2) * ONE;
    return llabs(sum - whole) < pz_fixed_charge(NEARLY_WHOLE) ? whole : sum;
}

static void find_ends(const pz_dealer *dealer, const pz_stretch *stretch, size_t copy, int a,
                      int64_t ends[2]) {
    ends[0] = sum_at(dealer, a, copy, stretch->from[a]);
    ends[1] =
        stretch->is_last ? sum_at(dealer, a, copy + 1, 0) : sum_at(dealer, a, copy, stretch->to[a]);
}

static bool follow_ties(const pz_dealer *dealer, int64_t charges[3]) {
    bool whole = true;
    for (int a = 0; a < 3; a++)
        if (dealer->is_tied[a]) {
            double sum = 0.0;
            for (int b = 0; b < a; b++)
                sum += dealer->tie[a][b] * (double)charges[b];
            charges[a] = llround(sum);
            whole &= fabs(sum - (double)charges[a]) < 1e-3;
        }
    return whole;
}

pz_deal pz_deal_draw(pz_rng *rng) {
    pz_deal deal;
    for (int a = 0; a < 3; a++)
        deal.of[a] = (int64_t)(pz_rng_word(rng) >> (64 - FRACTION_BITS));
    return deal;
}

bool pz_dealt_charges(const pz_dealer *dealer, const pz_stretch *stretch, size_t copy, pz_deal deal,
                      int64_t charges[3]) {
    for (int a = 0; a < 3; a++) {
        int64_t ends[2];
        find_ends(dealer, stretch, copy, a, ends);
        charges[a] = whole_part(ends[1] + deal.of[a]) - whole_part(ends[0] + deal.of[a]);
    }
    return follow_ties(dealer, charges);
}

static void add_once(pz_dealt_list *list, const int64_t charges[3]) {
    for (int i = 0; i < list->count; i++)
        if (memcmp(list->charges[i], charges, sizeof list->charges[i]) == 0)
            return;
    memcpy(list->charges[list->count++], charges, sizeof *list->charges);
}

bool pz_list_dealt(const pz_dealer *dealer, const pz_stretch *stretch, pz_dealt_list *out) {
    out->count = 0;
    for (size_t copy = 0; copy < dealer->copies; copy++) {
        int64_t means[3];
        for (int a = 0; a < 3; a++) {
            int64_t ends[2];
            find_ends(dealer, stretch, copy, a, ends);
            means[a] = ends[1] - ends[0];
        }
        /* Each bit of `corner` says whether one of the charges is rounded up. */
        for (int corner = 0; corner < 8; corner++) {
            int64_t charges[3];
            for (int a = 0; a < 3; a++)
                charges[a] = whole_part(means[a] + (corner >> a & 1 ? ONE - 1 : 0));
            if (!follow_ties(dealer, charges))
                return false;
            add_once(out, charges);
        }
    }
    return true;
}
