#include "core/feeddown/masses.h"

#include "core/base/memory.h"

#include <math.h>
#include <stdlib.h>

static double earlier(double edge, double after, double candidate) {
    return candidate > after && candidate < edge ? candidate : edge;
}

/* Most of a narrow line lies within two widths of its pole, so those masses get their own panels.
 */
static double next_edge(const pz_decaying *particle, double after, double edge) {
    for (int k = -1; k <= 1; k++)
        edge = earlier(edge, after, particle->shape.pole + 2.0 * k * particle->shape.width);
    for (const pz_mode *mode = particle->modes; mode < particle->modes + particle->mode_count;
         mode++)
        edge = earlier(earlier(edge, after, mode->threshold), after, mode->pole_sum);
    return edge;
}

pz_status pz_mass_panels_create(const pz_decaying *particle, double low, double high, double step,
                                pz_mass_panels *out, pz_error *err) {
    *out = (pz_mass_panels){0};
    size_t capacity = 0;
    do {
        const double edge = next_edge(particle, low * (1.0 + 1e-9), low * exp(4.0 * step));
        const int nodes = (int)fmin(2.8 + log(edge / low) / step, PZ_MOST_PANEL_NODES);
        PZ_TRY(pz_grow(&out->panels, &capacity, out->count + 1U, sizeof *out->panels, err));
        out->panels[out->count++] = (pz_mass_panel){low, edge, out->nodes, nodes};
        out->nodes += nodes;
        low = edge;
    } while (low < high);
    return PZ_OK;
}

double pz_panel_mass(const pz_gauss_rules *rules, const pz_mass_panel *panel, int node) {
    return panel->low + 0.5 * (panel->high - panel->low) * (1.0 + rules->of[panel->nodes].x[node]);
}

static const pz_mass_panel *panel_at(const pz_mass_panels *panels, double mass) {
    const pz_mass_panel *panel = panels->panels;
    while (panel < panels->panels + panels->count - 1 && panel->high <= mass)
        panel++;
    return panel;
}

const pz_mass_panel *pz_weights_at_mass(const pz_gauss_rules *rules, const pz_mass_panels *panels,
                                        double mass, double weights[PZ_MOST_PANEL_NODES]) {
    const pz_mass_panel *panel = panel_at(panels, mass);
    const double x = 2.0 * (mass - panel->low) / (panel->high - panel->low) - 1.0;
    pz_lagrange_weights(&rules->of[panel->nodes], x, weights);
    return panel;
}

/* Pieces shrink towards the pole, and none covers more than half of the range. */
static double end_of_piece(const pz_line_integral *line, double from) {
    const double distance = hypot(from - line->pole, 0.5 * line->width);
    const double longest = (from < line->pole ? 0.65 : 1.5) * distance;
    double to = fmin(from + fmin(longest, 0.51 * (line->high - line->low)), line->high);
    to = earlier(to, from, line->shoulder);
    return line->panels ? earlier(to, from, panel_at(line->panels, from)->high) : to;
}

/* The variable t = sqrt(top - m) makes the square roots smooth. */
void pz_integrate_line(const pz_line_integral *line, pz_mass_visitor *visit, void *context) {
    for (double from = line->low; from < line->high;) {
        const double to = end_of_piece(line, from);
        if (!(to > from))
            return;
        const double top = to <= line->shoulder ? fmin(line->shoulder, line->high) : line->high;
        const double start = sqrt(top - from), half = 0.5 * (start - sqrt(top - to));
        for (int i = 0; i < line->gauss->order; i++) {
            const double t = start - half * (1.0 + line->gauss->x[i]), mass = top - t * t;
            const double detuning = 2.0 * (mass - line->pole) / line->width;
            visit(context, mass,
                  2.0 * t * half * line->gauss->weight[i] / (1.0 + detuning * detuning));
        }
        from = to;
    }
}

void pz_integrate_line_roughly(const pz_line_integral *line, pz_mass_visitor *visit,
                               void *context) {
    const double half_width = 0.5 * line->width;
    const double start = atan((line->low - line->pole) / half_width);
    const double half = 0.5 * (atan((line->high - line->pole) / half_width) - start);
    for (int i = 0; i < line->gauss->order; i++)
        visit(context, line->pole + half_width * tan(start + half * (1.0 + line->gauss->x[i])),
              half_width * half * line->gauss->weight[i]);
}
