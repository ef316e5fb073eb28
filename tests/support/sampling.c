#include "tests/support/sampling.h"

#include "core/base/memory.h"
#include "core/simd/isa.h"

double sample_size(double usual) {
    if (getenv("PARTICLIZE_LONG_TESTS"))
        return 10.0 * usual;
    return getenv("PARTICLIZE_SANITIZED") ? 0.1 * usual : usual;
}

bool use_instruction_set(int index) {
    if (index < PZ_ISA_COUNT && pz_isa_available((pz_isa)index))
        return setenv("PARTICLIZE_ISA", pz_isa_name((pz_isa)index), 1) == 0;
    unsetenv("PARTICLIZE_ISA");
    return false;
}

pz_sampler *sampler_for(const pz_surface *surface, const pz_gas *gas, pz_settings *settings) {
    pz_sampler *sampler;
    assert_ok(pz_sampler_create(surface, gas, settings, &sampler, &error));
    pz_settings_free(settings);
    return sampler;
}

/* Every stride-th cell, with its dsigma multiplied. */
static pz_surface *derived(const pz_surface *surface, size_t stride, double factor) {
    const size_t count = pz_surface_size(surface) / stride;
    pz_cell *cells = calloc(count, sizeof *cells);
    if (!cells)
        fail_here("out of memory");
    for (size_t i = 0; i < count; i++) {
        cells[i] = pz_surface_cells(surface)[i * stride];
        for (int mu = 0; mu < 4; mu++)
            cells[i].dsigma[mu] *= factor;
    }
    pz_settings *settings = settings_with(
        "boost_invariant", pz_surface_is_boost_invariant(surface) ? "on" : "off", NULL);
    pz_surface *result;
    assert_ok(pz_surface_create(cells, count, settings, &result, &error));
    pz_settings_free(settings);
    free(cells);
    return result;
}

pz_surface *affordable_surface(const char *path) {
    pz_surface *whole = surface_at(path);
    if (!getenv("PARTICLIZE_SANITIZED"))
        return whole;
    pz_surface *part = derived(whole, 5, 1.0);
    pz_surface_free(whole);
    return part;
}

pz_surface *enlarged(const pz_surface *surface, double factor) {
    return derived(surface, 1, factor);
}

reference_table open_reference(const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s%s", TEST_DATA("reference/"), name);
    const reference_table table = {.file = fopen(path, "r")};
    if (!table.file)
        fail_here("cannot open %s", path);
    return table;
}

bool next_reference_row(reference_table *table) {
    do {
        if (!fgets(table->line, sizeof table->line, table->file)) {
            fclose(table->file);
            return false;
        }
    } while (table->line[0] == '#');
    char *rest = NULL;
    for (size_t i = 0; i < PZ_LENGTH(table->word); i++) {
        table->word[i] = strtok_r(i == 0 ? table->line : NULL, "\t\n", &rest);
        table->number[i] = table->word[i] ? strtod(table->word[i], NULL) : NAN;
    }
    return true;
}

double uniform_between(pz_rng *rng, double low, double high) {
    return low + (high - low) * pz_rng_uniform(rng);
}

pz_cell random_cell(pz_rng *rng, double T, double mu_B, double stress) {
    const double pressure = 0.03 * stress * pow(T / 0.15, 5);
    pz_cell cell = {.tau = uniform_between(rng, 0.5, 12.0),
                    .x = uniform_between(rng, -8.0, 8.0),
                    .y = uniform_between(rng, -8.0, 8.0),
                    .eta = uniform_between(rng, -3.0, 3.0),
                    .dsigma = {uniform_between(rng, -0.3, 1.0)},
                    .T = T,
                    .Pi = pressure * uniform_between(rng, -1.0, 0.5),
                    .mu = {mu_B, 0.22 * mu_B, -0.03 * mu_B}};
    for (int i = 0; i < 3; i++) {
        cell.dsigma[i + 1] = uniform_between(rng, -0.6, 0.6);
        cell.u[i] = uniform_between(rng, -1.0, 1.0);
        cell.V[i] = 0.5 * pressure * mu_B * uniform_between(rng, -1.0, 1.0);
    }
    for (int k = 0; k < 5; k++)
        cell.pi[k] = pressure * uniform_between(rng, -0.5, 0.5);
    return cell;
}
