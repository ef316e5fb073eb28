/* `polarization`. Each hadron gets the mean spin four-vector of its cell and its momentum, by the
 * formula in core/spin. No random number is drawn, so the hadrons are the same as without. */
#include "core/spin/spin.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/event/step.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = 8192 };

typedef struct {
    pz_spin_field field;
    double exp_eta, tau;
} spin_cell;

typedef struct {
    pz_species_constants constants;
    double spin, factor; /* s, and pz_polarization_factor */
} spin_species;

/* The sampler keeps no pointer to the surface or the gas, so these are copies. */
typedef struct {
    spin_cell *cells;
    spin_species *species;
    bool boost_invariant;
} spins;

static void find_spin(const spins *s, const pz_hadron *hadron, double values[PZ_SPIN_COLUMNS]) {
    const spin_species *species = &s->species[hadron->species];
    memset(values, 0, PZ_SPIN_COLUMNS * sizeof *values);
    if (species->factor == 0.0 || !(hadron->mass > 0.0))
        return;
    const spin_cell *cell = &s->cells[hadron->cell];
    pz_spin_momentum p = pz_spin_momentum_of(hadron);

    /* A boost-invariant cell lies wherever the hadron starts. Exponentials of the rapidities keep
     * the digits that cosh y cosh eta - sinh y sinh eta would lose. */
    const double from_y = p.cosh_y + fabs(p.sinh_y),
                 from_z = (hadron->t + fabs(hadron->z)) / cell->tau;
    const double exp_y = p.sinh_y < 0.0 ? 1.0 / from_y : from_y;
    const double exp_eta = !s->boost_invariant ? cell->exp_eta
                           : hadron->z < 0.0   ? 1.0 / from_z
                                               : from_z;
    const double up = exp_y / exp_eta, down = 1.0 / up;

    const double pT = sqrt(p.px * p.px + p.py * p.py), per_pT = pT > 0.0 ? 1.0 / pT : 0.0;
    const pz_spin_kinematics k = {(float)p.mass,
                                  (float)p.mT,
                                  (float)pT,
                                  (float)(0.5 * (up + down)),
                                  (float)(0.5 * (up - down)),
                                  species->constants.sign,
                                  species->constants.charges,
                                  species->constants.mu};
    const pz_vec3 spin =
        pz_spin_of_one(&cell->field, &k, (float)(p.px * per_pT), (float)(p.py * per_pT));
    const double per_s[3] = {species->factor * spin.x, species->factor * spin.y,
                             species->factor * spin.z};
    pz_spin_in_lab(&p, per_s, values);
    for (int mu = 0; mu < 4; mu++)
        values[mu] *= species->spin;
    if (s->boost_invariant) {
        p.cosh_y = 1.0;
        p.sinh_y = 0.0;
    }
    pz_spin_at_rest(&p, per_s, values + 4);
}

typedef struct {
    const spins *spins;
    const pz_event *event;
    double *columns[PZ_SPIN_COLUMNS];
} spin_job;

static void fill_block(void *context, size_t block, int worker) {
    (void)worker;
    const spin_job *job = context;
    const size_t first = block * BLOCK, count = job->event->count;
    for (size_t i = first; i < count && i < first + BLOCK; i++) {
        double values[PZ_SPIN_COLUMNS];
        find_spin(job->spins, &job->event->hadrons[i], values);
        for (int k = 0; k < PZ_SPIN_COLUMNS; k++)
            job->columns[k][i] = values[k];
    }
}

static pz_status change(const void *state, const pz_draw *draw, pz_event *event, pz_error *err) {
    spin_job job = {.spins = state, .event = event};
    for (int k = 0; k < PZ_SPIN_COLUMNS; k++)
        PZ_TRY(pz_event_add_column(event, pz_spin_column_names[k], PZ_COLUMN_DOUBLE,
                                   (void *)&job.columns[k], err));
    pz_parallel_for(draw->threads, (event->count + BLOCK - 1) / BLOCK, fill_block, &job);
    return PZ_OK;
}

static pz_status create(const pz_prepared *prepared, void **state, pz_error *err) {
    const pz_surface *surface = prepared->surface;
    const pz_settings *settings = prepared->settings;
    const size_t species_count = pz_gas_size(prepared->gas);
    pz_spin_source source;
    PZ_TRY(pz_spin_source_of(surface, settings, pz_keeps_potentials(settings), &source, err));
    spins *s = *state = calloc(1, sizeof *s);
    if (!s)
        return pz_out_of_memory(err);
    *s = (spins){pz_allocate_table(surface->count, sizeof *s->cells),
                 calloc(species_count, sizeof *s->species), surface->boost_invariant};
    if (!s->cells || !s->species)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < surface->count; i++) {
        pz_spin_field_of(&source, i, &s->cells[i].field);
        s->cells[i].exp_eta = exp(surface->cells[i].eta);
        s->cells[i].tau = surface->cells[i].tau;
    }
    for (size_t i = 0; i < species_count; i++) {
        const pz_species *species = pz_gas_species(prepared->gas, i);
        const int g = species->degeneracy;
        s->species[i] = (spin_species){pz_constants_of(prepared->gas, species), pz_spin_of(g),
                                       pz_polarization_factor(g)};
    }
    return PZ_OK;
}

static void free_spins(void *state) {
    spins *s = state;
    free(s->cells);
    free(s->species);
    free(s);
}

const pz_event_step pz_step_spin = {.is_wanted = pz_wants_spin,
                                    .check = pz_spin_check_settings,
                                    .create = create,
                                    .free = free_spins,
                                    .change = change};
