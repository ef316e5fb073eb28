/* What tests of the sampler and of reference values share. */
#ifndef PZ_TESTS_SAMPLING_H
#define PZ_TESTS_SAMPLING_H

#include "core/base/random.h"
#include "tests/support/fixtures.h"

#include <stdio.h>

/* `usual` in an ordinary run, ten times more in a long one, and ten times less under sanitizers. */
double sample_size(double usual);

/* Makes samplers use the index-th instruction set of this machine. Past the last, it restores the
 * default and returns false. */
bool use_instruction_set(int index);

/* Frees the settings. */
pz_sampler *sampler_for(const pz_surface *surface, const pz_gas *gas, pz_settings *settings);

/* The surface in a file; under sanitizers, where nothing vectorises, every fifth cell of it. For
 * properties that hold on any surface. */
pz_surface *affordable_surface(const char *path);

/* The same surface with every dsigma multiplied. */
pz_surface *enlarged(const pz_surface *surface, double factor);

/* A table of tests/data/reference, read row by row. Comments are passed over. */
typedef struct {
    FILE *file;
    char line[1024];
    const char *word[24];
    double number[24];
} reference_table;

reference_table open_reference(const char *name);
/* Closes the table after its last row. */
bool next_reference_row(reference_table *table);

double uniform_between(pz_rng *rng, double low, double high);

/* A cell with flow, a tilted normal, and all stresses at up to `stress` times typical pressures. */
pz_cell random_cell(pz_rng *rng, double T, double mu_B, double stress);

#endif
