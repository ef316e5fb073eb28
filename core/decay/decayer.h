/* What pz_decayer_create prepares for pz_decay. */
#ifndef PZ_DECAY_DECAYER_H
#define PZ_DECAY_DECAYER_H

#include "core/decay/decay.h"
#include "core/decay/network.h"
#include "core/decay/phase_space.h"

enum { PZ_GUIDE_SIZE = 32 };

/* One particle of the table. */
typedef struct {
    int32_t pdg, charge;
    uint32_t species; /* its index in the gas */
    uint32_t label; /* what its hadrons hold in `species` during a chain: if it decays, its index in
                       the table, and else the field above */
    bool decays;
    pz_line_shape shape;
    double lifetime; /* fm; 0 if the table gives no width */
    double all_open; /* the mass above which every mode is open */
    const pz_mode *modes;
    int mode_count;
    uint32_t guide[PZ_GUIDE_SIZE]; /* the first mode to try in each equal part of (0, 1) */
} pz_decaying;

struct pz_decayer {
    pz_decaying *particles; /* in the order of the table */
    uint32_t *of_species;   /* the index in `particles` of each species of the gas */
    pz_mode *modes;
    bool widths;
};

/* True if the daughters' masses are drawn from their lines, and false if they are the poles. */
static inline bool pz_draws_masses(const pz_decayer *decayer, const pz_mode *mode, double mass) {
    return mode->count > 1 && (decayer->widths || mass <= mode->pole_sum) &&
           mode->threshold < mode->pole_sum;
}

#endif
