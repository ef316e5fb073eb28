/* An analysis, which is a list of selections. */
#ifndef PZ_ANALYSIS_SELECTION_H
#define PZ_ANALYSIS_SELECTION_H

#include "core/base/error.h"

#include <particlize/analysis.h>

enum { PZ_MAX_SELECTIONS = 1000, PZ_MAX_SELECTED_CODES = 128, PZ_SELECTION_NAME_SIZE = 80 };

enum { PZ_LEAST_HADRON_CODE = 100 }; /* Photons and leptons have smaller codes. */

typedef enum { PZ_ALL_PARTICLES, PZ_CHARGED_HADRONS, PZ_LISTED_PARTICLES } pz_particle_choice;
typedef enum { PZ_NET_NONE, PZ_NET_BARYON, PZ_NET_STRANGENESS, PZ_NET_CHARGE } pz_net_choice;
enum { PZ_WINDOW_PT, PZ_WINDOW_Y, PZ_WINDOW_ETA, PZ_WINDOWS };

/* It includes the low end. */
typedef struct {
    bool given;
    double low, high;
} pz_window;

typedef struct {
    char name[PZ_SELECTION_NAME_SIZE];
    pz_particle_choice particles;
    int32_t codes[PZ_MAX_SELECTED_CODES];
    size_t code_count;
    pz_window windows[PZ_WINDOWS];
    pz_net_choice net;
    bool has_spin; /* Its polarization is summed. This is the same in all selections. */
    bool has_reference;
    size_t reference; /* the index of the selection against which flow is measured */
} pz_selection;

struct pz_analysis {
    pz_selection *selections;
    size_t count, capacity;
    char *text; /* An analysis file in a fixed spelling, so equal analyses have equal texts. */
};

pz_status pz_analysis_copy(const pz_analysis *analysis, pz_analysis **out, pz_error *err);

/* The index of the selection of this name, or `count` if there is none. */
size_t pz_analysis_find(const pz_analysis *analysis, const char *name);

/* The window in y, or else in eta. NULL if there is neither. */
const pz_window *pz_rapidity_window(const pz_selection *selection);

/* The largest |y| that a selected particle can have; infinite without a window in y or eta. */
double pz_selection_reach(const pz_selection *selection);

/* What a particle adds to an event's count n. */
int pz_net_weight(pz_net_choice net, const pz_hadron *hadron);

#endif
