/* The state of the gas at any T and mu of a surface, quickly enough to ask for it in every cell. */
#ifndef PZ_GAS_TABLE_H
#define PZ_GAS_TABLE_H

#include "core/gas/classes.h"
#include "core/gas/coefficients.h"

typedef struct {
    pz_coefficients c; /* A_pi is the exact one */
    /* How the lightest species' density responds: d ln n / d alpha = J_10 / n, and
     * d ln n / d ln T = J_20 / (n T). */
    double lightest_per_alpha, lightest_per_log_T;
} pz_gas_state;

/* GeV */
typedef struct {
    double T_min, T_max, mu_min[3], mu_max[3];
} pz_thermal_range;

typedef struct pz_gas_table pz_gas_table;
typedef void pz_gas_lookup(const pz_gas_table *table, double T, const double mu[3],
                           pz_gas_state *state);

typedef void pz_gas_summation(const pz_gas_table *table, double T, const double mu[3],
                              pz_gas_sums *sums);

struct pz_gas_table {
    pz_classes classes; /* a copy of `held_classes` */
    const pz_classes *held_classes;
    pz_cache *cache; /* the gas's, which a model may use while it prepares its own tables */
    int conserved;   /* as from pz_conserved_charges */
    int first_panel, panel_count;
    const struct pz_gas_panel **panels;
    pz_gas_lookup *look_up; /* These two are compiled for this processor. */
    pz_gas_summation *sum;
};

/* `charges` is the setting. Release the table even if this fails. */
pz_status pz_gas_table_build(const pz_gas *gas, const pz_thermal_range *range, int charges,
                             pz_gas_table *table, pz_error *err);
void pz_gas_table_release(pz_gas_table *table);

/* For T and mu within the range, where no boson condenses. */
static inline void pz_gas_table_state(const pz_gas_table *table, double T, const double mu[3],
                                      pz_gas_state *state) {
    table->look_up(table, T, mu, state);
}

/* Gives the thermal integrals from which that state is made. */
static inline void pz_gas_table_sums(const pz_gas_table *table, double T, const double mu[3],
                                     pz_gas_sums *sums) {
    table->sum(table, T, mu, sums);
}

#endif
