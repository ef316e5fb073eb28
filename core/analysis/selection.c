#include "core/analysis/selection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How far beyond a window in rapidity the mothers of all but 1e-3 of its particles lie. A hadron's
 * mass limits how far it can get from its mother. A photon from a pi0 gets further than d with the
 * probability exp(-2 d), and its pT is then below (0.135 GeV) exp(-d). The values hold for the
 * built-in table, even with weak decays; a test measures the loss. */
static const double HADRON_MARGIN = 2.5, PHOTON_MARGIN = 4.2;
static const double SOFT_PHOTON_PT = 1.0; /* GeV */

void pz_analysis_free(pz_analysis *analysis) {
    if (!analysis)
        return;
    free(analysis->selections);
    free(analysis->text);
    free(analysis);
}

pz_status pz_analysis_copy(const pz_analysis *analysis, pz_analysis **out, pz_error *err) {
    const size_t size = analysis->count * sizeof(pz_selection);
    pz_analysis *copy = *out = malloc(sizeof *copy);
    if (!copy)
        return pz_out_of_memory(err);
    *copy = (pz_analysis){malloc(size), analysis->count, analysis->count, strdup(analysis->text)};
    if (!copy->selections || !copy->text) {
        pz_analysis_free(copy);
        *out = NULL;
        return pz_out_of_memory(err);
    }
    memcpy(copy->selections, analysis->selections, size);
    return PZ_OK;
}

const char *pz_analysis_selection(const pz_analysis *analysis, size_t index) {
    return index < analysis->count ? analysis->selections[index].name : NULL;
}

size_t pz_analysis_find(const pz_analysis *analysis, const char *name) {
    size_t index = 0;
    while (index < analysis->count && strcmp(analysis->selections[index].name, name) != 0)
        index++;
    return index;
}

const pz_window *pz_rapidity_window(const pz_selection *selection) {
    for (int w = PZ_WINDOW_Y; w <= PZ_WINDOW_ETA; w++)
        if (selection->windows[w].given)
            return &selection->windows[w];
    return NULL;
}

/* A window in eta bounds y too, because |y| <= |eta|. */
double pz_selection_reach(const pz_selection *selection) {
    double reach = INFINITY;
    for (int w = PZ_WINDOW_Y; w <= PZ_WINDOW_ETA; w++) {
        const pz_window window = selection->windows[w];
        if (window.given)
            reach = fmin(reach, fmax(fabs(window.low), fabs(window.high)));
    }
    return reach;
}

static bool takes_light_particles(const pz_selection *selection) {
    bool takes = selection->particles == PZ_ALL_PARTICLES;
    for (size_t i = 0; i < selection->code_count; i++)
        takes |= llabs(selection->codes[i]) < PZ_LEAST_HADRON_CODE;
    return takes;
}

static double decay_margin(const pz_selection *selection) {
    if (!takes_light_particles(selection))
        return HADRON_MARGIN;
    const pz_window pT = selection->windows[PZ_WINDOW_PT];
    return PHOTON_MARGIN + (pT.given ? fmax(0.0, log(SOFT_PHOTON_PT / pT.high)) : 0.0);
}

double pz_analysis_y_max(const pz_analysis *analysis, bool decays) {
    const double usual = 5.0, widest = 20.0; /* the default of the setting, and its limit */
    double y_max = 0.0;
    for (size_t i = 0; i < analysis->count; i++) {
        const pz_selection *selection = &analysis->selections[i];
        const double reach = pz_selection_reach(selection);
        y_max = fmax(y_max, isinf(reach) ? usual : reach + (decays ? decay_margin(selection) : 0));
    }
    return fmin(fmax(ceil(10.0 * y_max - 1e-9), 1.0) / 10.0, widest);
}

/* Only the quark digits are read, since hadron tables and cascades make up the others. A nucleus
 * has the code 10LZZZAAAI, with L lambdas among its A baryons. */
enum { FIRST_NUCLEUS = 1000000000, STRANGE = 3, K_LONG = 130, K_SHORT = 310 };

static int baryon_number(int64_t code) {
    return code >= FIRST_NUCLEUS ? (int)(code / 10 % 1000) : code / 1000 % 10 != 0;
}

static int strangeness(int64_t code) {
    if (code >= FIRST_NUCLEUS)
        return -(int)(code / 10000000 % 10);
    const int q1 = code / 1000 % 10, q2 = code / 100 % 10, q3 = code / 10 % 10;
    if (q1 != 0)
        return -((q1 == STRANGE) + (q2 == STRANGE) + (q3 == STRANGE));
    if (q2 == 0 || code == K_LONG || code == K_SHORT)
        return 0;
    /* In a meson with a positive code, q2 is the quark if it is of the up type, and q3 if not. */
    const int excess = (q3 == STRANGE) - (q2 == STRANGE);
    return q2 % 2 == 0 ? excess : -excess;
}

int pz_net_weight(pz_net_choice net, const pz_hadron *hadron) {
    const int sign = hadron->pdg < 0 ? -1 : 1;
    const int64_t code = llabs(hadron->pdg);
    switch (net) {
    case PZ_NET_BARYON:
        return sign * baryon_number(code);
    case PZ_NET_STRANGENESS:
        return sign * strangeness(code);
    case PZ_NET_CHARGE:
        return hadron->charge;
    default:
        return 1;
    }
}
