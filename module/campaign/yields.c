#include "module/campaign/yields.h"

#include "config/numbers.h"

#include <float.h>
#include <string.h>

typedef struct {
    double pdg, count, dN_dy;
    double dpT_dy; /* GeV; this is dN/dy times the mean pT, and so adds up. */
} yield;

/* The mean pT of a species without hadrons is null, which counts as 0. */
static double number(const pz_summary *summary, const pz_summary_node *parent, const char *key) {
    const pz_summary_node *node = pz_summary_find(summary, parent, key);
    double value = 0.0;
    const bool is_number = node && pz_read_real(summary->strings.data + node->text, -DBL_MAX,
                                                DBL_MAX, &value, NULL) == PZ_OK;
    return is_number ? value : 0.0;
}

pz_status pz_yields_extract(const pz_summary *surface, pz_bytes *yields, pz_error *err) {
    for (size_t i = 0; i < surface->count; i++) {
        const pz_summary_node *node = &surface->nodes[i];
        if (node->kind != PZ_SUMMARY_OBJECT || !pz_summary_find(surface, node, "count") ||
            !pz_summary_find(surface, node, "dN_dy"))
            continue;
        const double dN_dy = number(surface, node, "dN_dy");
        const yield y = {number(surface, node, "pdg"), number(surface, node, "count"), dN_dy,
                         dN_dy * number(surface, node, "mean_pT")};
        PZ_TRY(pz_bytes_append(yields, &y, sizeof y, err));
    }
    return PZ_OK;
}

pz_status pz_yield_sums_add(pz_yield_sums *sums, const char *yields, size_t size, pz_error *err) {
    if (size == 0)
        return PZ_OK;
    if (sums->surfaces++ == 0)
        return pz_bytes_append(&sums->bytes, yields, size, err);
    if (size != sums->bytes.size)
        return pz_fail(err, PZ_BAD_INPUT,
                       "a restart record lacks some of its yields; delete the records");
    for (size_t at = 0; at < size; at += sizeof(yield)) {
        yield y, sum;
        memcpy(&y, yields + at, sizeof y);
        memcpy(&sum, sums->bytes.data + at, sizeof sum);
        sum = (yield){y.pdg, sum.count + y.count, sum.dN_dy + y.dN_dy, sum.dpT_dy + y.dpT_dy};
        memcpy(sums->bytes.data + at, &sum, sizeof sum);
    }
    return PZ_OK;
}

static void report_model(const pz_yield_sums *sums, const pz_run *run, size_t model) {
    pz_summary *summary = run->summary;
    const size_t count = sums->bytes.size / sizeof(yield) / run->models.count;
    pz_summary_line(summary, "yields", "%10s %14s %12s %12s   for %s, averaged over %zu surfaces",
                    "pdg", "count at any y", "dN/dy", "<pT>/GeV", run->models.paths[model],
                    sums->surfaces);
    pz_summary_open(summary, "species", '[');
    for (size_t i = model * count; i < (model + 1) * count; i++) {
        yield sum;
        memcpy(&sum, sums->bytes.data + i * sizeof sum, sizeof sum);
        const double dN_dy = sum.dN_dy / (double)sums->surfaces, mean_pT = sum.dpT_dy / sum.dN_dy;
        pz_summary_open(summary, NULL, '{');
        pz_summary_integer(summary, "pdg", (int64_t)sum.pdg);
        pz_summary_count(summary, "count", (uint64_t)sum.count);
        pz_summary_real(summary, "dN_dy", dN_dy);
        pz_summary_real(summary, "mean_pT", mean_pT);
        pz_summary_close(summary, '}');
        pz_summary_line(summary, "", "%10.0f %14.0f %12.5g %12.4f", sum.pdg, sum.count, dN_dy,
                        mean_pT);
    }
    pz_summary_close(summary, ']');
}

/* The keys are those of a single run. */
void pz_yield_sums_report(const pz_yield_sums *sums, const pz_run *run) {
    if (sums->surfaces == 0)
        return;
    if (run->models.count == 1) {
        report_model(sums, run, 0);
        return;
    }
    pz_summary_open(run->summary, "models", '[');
    for (size_t model = 0; model < run->models.count; model++) {
        pz_summary_open(run->summary, NULL, '{');
        pz_summary_text(run->summary, "deltaf", run->models.paths[model]);
        report_model(sums, run, model);
        pz_summary_close(run->summary, '}');
    }
    pz_summary_close(run->summary, ']');
}
