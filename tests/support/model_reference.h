/* Reading and checking a line of reference/models.json. */
#ifndef PZ_TESTS_MODEL_REFERENCE_H
#define PZ_TESTS_MODEL_REFERENCE_H

#include "tests/support/fixtures.h"

/* Returns the text after the first "key": in `text`, or NULL. */
const char *reference_text(const char *text, const char *key);

/* Reads a key's number, or its list of `count` numbers. */
void reference_numbers(const char *text, const char *key, double *numbers, int count);

pz_cell reference_cell(const char *line);

pz_settings *reference_settings(const char *line, const char *species);

/* Checks the integrator and the sampler against what the line says that the surface emits. The
 * integrator takes its grid of momenta if `on_grid`, and else its quicker lattice rule. */
void expect_emitted(const char *line, const char *species, const pz_surface *surface,
                    const pz_gas *gas, bool on_grid);

#endif
