#include "core/sample/momentum_envelope.h"

#include "core/base/error.h"
#include "core/base/memory.h"

enum { POINTS = 512 };

/* An upper bound of the density in a patch: straight lines between points `step` apart. */
typedef struct {
    float height[POINTS + 1];
    double step;
} outline;

static void upper_bound(int32_t patch, outline *line) {
    /* The density inside a patch, and between two points, exceeds the outline through its corners
     * by at most 0.2% and 0.3%. */
    const double margin = 1.006;
    const double end = sqrt(42.0 + fmax(0.0, pz_patch_point(patch, 0.0, 1.0).a));
    *line = (outline){.step = end / POINTS};
    const float step = (float)line->step;

    for (int corner = 0; corner < 4; corner++) {
        const pz_thermal t = pz_patch_point(patch, corner & 1, corner >> 1);
        const float scale = (float)(margin / pz_density_integral(t));
        for (int k = 0; k <= POINTS; k++)
            line->height[k] =
                pz_maxf(line->height[k], scale * pz_density_integrand(t, (float)k * step));
    }
    /* Near condensation the density leaves zero more abruptly than the points resolve. */
    for (int k = 0; k < 8; k++)
        line->height[k] = pz_maxf(line->height[k], line->height[k + 1]);
}

static double height_at(const outline *line, double x) {
    const double position = x / line->step;
    const int k = position < POINTS - 1 ? (int)position : POINTS - 1;
    return line->height[k] + (position - k) * (line->height[k + 1] - line->height[k]);
}

/* Returns how far a box of this area can reach from x, and still be tall enough to cover the
 * outline. */
static double box_end(const outline *line, double x, double area) {
    double top = height_at(line, x), safe = x;
    for (int k = (int)(x / line->step) + 1; k <= POINTS; k++) {
        const double point = k * line->step;
        const double higher = line->height[k] > top ? line->height[k] : top;
        if ((point - x) * higher > area) {
            const double most = (point - x) * top > area ? x + area / top : point;
            const double there = height_at(line, most);
            const double end = x + area / (there > top ? there : top);
            return end > safe ? end : safe;
        }
        top = higher;
        safe = point;
    }
    return POINTS * line->step;
}

/* Returns false if the boxes run out before the outline ends. */
static bool build_boxes(const outline *line, double area, pz_momentum_envelope *envelope) {
    double x = 0.0;
    envelope->edge[0] = 0.0F;
    for (int i = 1; i <= PZ_ENVELOPE_BOXES; i++) {
        x = box_end(line, x, area / PZ_ENVELOPE_BOXES);
        envelope->edge[i] = (float)x;
    }
    return x >= POINTS * line->step;
}

/* The cache keeps each patch's envelope for each area that was tried. It does not keep the common
 * area, which would make a surface's hadrons depend on the surfaces before it. */
typedef struct {
    pz_momentum_envelope envelope;
    bool covers;
} attempt;

static pz_status build_attempt(const void *input, void *out, pz_error *err) {
    (void)err;
    const double *patch_and_area = input;
    attempt *result = out;
    outline line;
    upper_bound((int32_t)patch_and_area[0], &line);
    result->covers = build_boxes(&line, patch_and_area[1], &result->envelope);
    return PZ_OK;
}

static pz_status try_area(const pz_density_table *table, size_t slot, double area, attempt *out,
                          pz_error *err) {
    static const pz_table_type type = {.size = sizeof(attempt), .build = build_attempt};
    const double key[2] = {table->patch_in_slot[slot], area};
    return pz_cache_copy(table->cache, &(pz_table_request){&type, key, sizeof key, key}, out, err);
}

pz_status pz_momentum_envelopes_build(const pz_density_table *table,
                                      pz_momentum_envelope **envelopes, double *area,
                                      pz_error *err) {
    *envelopes = pz_allocate_table(table->count + 1, sizeof **envelopes);
    if (!*envelopes)
        return pz_out_of_memory(err);
    (*envelopes)[0] = (pz_momentum_envelope){{0}};
    *area = 1.03;
    /* Whenever an envelope fails to cover its patch, the area is raised. The loop goes round and
     * round the slots, until each has been built with the latest area. */
    for (size_t slot = 1, built = 0; built + 1 < table->count;) {
        attempt tried;
        PZ_TRY(try_area(table, slot, *area, &tried, err));
        if (tried.covers) {
            (*envelopes)[slot] = tried.envelope;
            slot = slot % (table->count - 1) + 1;
            built++;
        } else {
            *area *= 1.005;
            built = 0;
        }
    }
    return PZ_OK;
}
