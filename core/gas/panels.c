#include "core/gas/panels.h"

/* The zeros s_j of the Chebyshev polynomial T_6, and 1 / prod (s_j - s_i) over the other zeros. */
static const double zero[PZ_PANEL_NODES] = {-0.9659258262890683, -0.7071067811865476,
                                            -0.2588190451025208, 0.2588190451025208,
                                            0.7071067811865476,  0.9659258262890683};
static const double norm[PZ_PANEL_NODES] = {-1.3803682405467774, 3.771236166328254,
                                            -5.151604406875031,  5.151604406875031,
                                            -3.771236166328254,  1.3803682405467774};

static double panel_start(int panel) {
    const uint64_t bits = (uint64_t)panel << PZ_PANEL_SHIFT;
    double T;
    memcpy(&T, &bits, sizeof T);
    return T;
}

double pz_panel_temperature(int panel, double s) {
    return 0.5 * ((1.0 - s) * panel_start(panel) + (1.0 + s) * panel_start(panel + 1));
}

double pz_panel_node(int panel, int node) {
    return pz_panel_temperature(panel, zero[node]);
}

void pz_panel_weights(double T, double weight[PZ_PANEL_NODES]) {
    const int panel = pz_panel_of(T);
    const double start = panel_start(panel);
    const double s = 2.0 * (T - start) / (panel_start(panel + 1) - start) - 1.0;
    double below = 1.0, above = 1.0;
    for (int j = 0; j < PZ_PANEL_NODES; j++) {
        weight[j] = norm[j] * below;
        below *= s - zero[j];
    }
    for (int j = PZ_PANEL_NODES - 1; j >= 0; j--) {
        weight[j] *= above;
        above *= s - zero[j];
    }
}

double pz_chebyshev_zero(int node) {
    return zero[node];
}

void pz_chebyshev_weights(const float s[4], float weight[4][PZ_PANEL_NODES]) {
    for (int d = 0; d < 4; d++) {
        /* The zeros come in pairs of opposite sign, each of which makes one factor. */
        float pair[3];
        for (int j = 0; j < 3; j++)
            pair[j] = s[d] * s[d] - (float)(zero[j] * zero[j]);
        const float others[3] = {pair[1] * pair[2], pair[0] * pair[2], pair[0] * pair[1]};
        for (int j = 0; j < 3; j++) {
            weight[d][j] = (float)norm[j] * others[j] * (s[d] + (float)zero[j]);
            weight[d][5 - j] = (float)norm[5 - j] * others[j] * (s[d] - (float)zero[j]);
        }
    }
}
