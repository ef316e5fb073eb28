#include "module/hadrons/urqmd.h"

#include "core/base/base.h"
#include "module/hadrons/codes.h"
#include "module/hadrons/entries.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_CODES = 4 };

typedef struct {
    const char *name;
    double mass, width; /* GeV */
    double lowest_mass; /* Below this, UrQMD may find no open channel and stop. */
    int degeneracy;
    int32_t codes[2][MAX_CODES]; /* Each converter has a row. Antiparticles are implied. */
} multiplet;

/* clang-format off */
#define BOTH(...) {{__VA_ARGS__}, {__VA_ARGS__}}
/* clang-format on */

static const multiplet MULTIPLETS[] = {
    {"pi", 0.138, 0, 0.138, 1, BOTH(111, 211)},
    {"eta", 0.547, 0, 0.547, 1, BOTH(221)},
    {"omega", 0.782, 0.00843, 0.277, 3, BOTH(223)},
    {"rho", 0.769, 0.151, 0.277, 3, BOTH(113, 213)},
    {"f0(980)", 0.99, 0.1, 0.277, 1, {{9010221}, {10221}}},
    {"K", 0.494, 0, 0.494, 1, BOTH(311, 321)},
    {"eta'", 0.958, 0.000201, 0.958, 1, BOTH(331)},
    {"K*(892)", 0.893, 0.05, 0.637, 3, BOTH(313, 323)},
    {"phi", 1.019, 0.00443, 0.416, 3, BOTH(333)},
    {"K0*(1430)", 1.429, 0.287, 0.638, 1, BOTH(10311, 10321)},
    {"a0(980)", 0.99, 0.1, 0.686, 1, {{9000111, 9000211}, {10111, 10211}}},
    {"f0(1370)", 1.37, 0.2, 0.278, 1, {{10221}, {20221}}},
    {"K1(1270)", 1.273, 0.09, 0.776, 3, BOTH(10313, 10323)},
    {"a1(1260)", 1.23, 0.4, 0.416, 3, BOTH(20113, 20213)},
    {"f1(1285)", 1.282, 0.024, 0.554, 3, BOTH(20223)},
    {"f1(1420)", 1.426, 0.055, 1.274, 3, BOTH(40223)},
    {"K2*(1430)", 1.43, 0.1, 0.638, 5, BOTH(315, 325)},
    {"a2(1320)", 1.318, 0.107, 0.416, 5, BOTH(115, 215)},
    {"f2(1270)", 1.275, 0.185, 0.278, 5, BOTH(225)},
    {"f2'(1525)", 1.525, 0.076, 0.992, 5, BOTH(335)},
    {"K1(1400)", 1.4, 0.174, 0.776, 3, BOTH(20313, 20323)},
    {"b1(1235)", 1.235, 0.142, 0.558, 3, BOTH(10113, 10213)},
    {"h1(1170)", 1.17, 0.36, 0.419, 3, BOTH(10223)},
    {"h1(1380)", 1.386, 0.09, 1.274, 3, {{0}, {10333}}},
    {"K*(1410)", 1.41, 0.227, 0.638, 3, {{100313, 100323}, {30313, 30323}}},
    {"rho(1450)", 1.465, 0.31, 0.28, 3, {{100113, 100213}, {40113, 40213}}},
    {"omega(1420)", 1.419, 0.174, 0.416, 3, {{100223}, {50223}}},
    {"phi(1680)", 1.681, 0.15, 0.992, 3, BOTH(100333)},
    {"K*(1680)", 1.68, 0.323, 0.638, 3, {{30313, 30323}, {40313, 40323}}},
    {"rho(1700)", 1.72, 0.24, 0.28, 3, BOTH(30113, 30213)},
    {"omega(1650)", 1.649, 0.22, 0.416, 3, {{30223}, {60223}}},
    {"phi(1850)", 1.91, 0.09, 0.992, 3, BOTH(337)},
    {"N", 0.938, 0, 0.938, 2, BOTH(2112, 2212)},
    {"N(1440)", 1.44, 0.35, 1.078, 2, BOTH(12112, 12212)},
    {"N(1520)", 1.515, 0.12, 1.078, 4, BOTH(1214, 2124)},
    {"N(1535)", 1.55, 0.14, 1.078, 2, BOTH(22112, 22212)},
    {"N(1650)", 1.645, 0.16, 1.078, 2, BOTH(32112, 32212)},
    {"N(1675)", 1.675, 0.14, 1.078, 6, BOTH(2116, 2216)},
    {"N(1680)", 1.68, 0.12, 1.078, 6, BOTH(12116, 12216)},
    {"N(1700)", 1.73, 0.12, 1.078, 4, BOTH(21214, 22124)},
    {"N(1710)", 1.71, 0.14, 1.078, 2, BOTH(42112, 42212)},
    {"N(1720)", 1.72, 0.15, 1.078, 4, BOTH(31214, 32124)},
    {"N(1900)", 1.85, 0.5, 1.078, 4, {{0}, {41214, 42124}}},
    {"N(1990)", 1.95, 0.55, 1.078, 8, {{0}, {11218, 12128}}},
    {"N(2080)", 2, 0.35, 1.078, 4, {{0}, {51214, 52124}}},
    {"N(2190)", 2.15, 0.5, 1.079, 8, {{1218, 2128}, {21218, 22128}}},
    {"N(2220)", 2.22, 0.55, 1.079, 10, {{0}, {2110, 2210}}},
    {"N(2250)", 2.25, 0.47, 1.079, 10, {{0}, {12110, 12210}}},
    {"Delta(1232)", 1.232, 0.115, 1.078, 4, BOTH(1114, 2114, 2214, 2224)},
    {"Delta(1600)", 1.7, 0.35, 1.078, 4, BOTH(31114, 32114, 32214, 32224)},
    {"Delta(1620)", 1.675, 0.16, 1.078, 2, BOTH(1112, 1212, 2122, 2222)},
    {"Delta(1700)", 1.75, 0.35, 1.078, 4, BOTH(11114, 12114, 12214, 12224)},
    {"Delta(1900)", 1.84, 0.26, 1.078, 2, BOTH(11112, 11212, 12122, 12222)},
    {"Delta(1905)", 1.88, 0.35, 1.078, 6, BOTH(1116, 1216, 2126, 2226)},
    {"Delta(1910)", 1.9, 0.25, 1.078, 2, BOTH(21112, 21212, 22122, 22222)},
    {"Delta(1920)", 1.92, 0.2, 1.078, 4, BOTH(21114, 22114, 22214, 22224)},
    {"Delta(1930)", 1.97, 0.35, 1.078, 6, BOTH(11116, 11216, 12126, 12226)},
    {"Delta(1950)", 1.99, 0.35, 1.078, 8, BOTH(1118, 2118, 2218, 2228)},
    {"Lambda", 1.116, 0, 1.116, 2, BOTH(3122)},
    {"Lambda(1405)", 1.407, 0.05, 1.332, 2, BOTH(13122)},
    {"Lambda(1520)", 1.52, 0.016, 1.332, 4, BOTH(3124)},
    {"Lambda(1600)", 1.6, 0.15, 1.332, 2, BOTH(23122)},
    {"Lambda(1670)", 1.67, 0.035, 1.332, 2, BOTH(33122)},
    {"Lambda(1690)", 1.69, 0.06, 1.332, 4, BOTH(13124)},
    {"Lambda(1800)", 1.8, 0.3, 1.332, 2, BOTH(43122)},
    {"Lambda(1810)", 1.81, 0.15, 1.332, 2, BOTH(53122)},
    {"Lambda(1820)", 1.82, 0.08, 1.332, 6, BOTH(3126)},
    {"Lambda(1830)", 1.83, 0.095, 1.332, 6, BOTH(13126)},
    {"Lambda(1890)", 1.89, 0.1, 1.332, 4, BOTH(23124)},
    {"Lambda(2100)", 2.1, 0.2, 1.333, 8, BOTH(3128)},
    {"Lambda(2110)", 2.11, 0.2, 1.333, 6, BOTH(23126)},
    {"Sigma", 1.192, 0, 1.192, 2, BOTH(3112, 3212, 3222)},
    {"Sigma(1385)", 1.384, 0.036, 1.332, 4, BOTH(3114, 3214, 3224)},
    {"Sigma(1660)", 1.66, 0.1, 1.332, 2, BOTH(13112, 13212, 13222)},
    {"Sigma(1670)", 1.67, 0.06, 1.332, 4, BOTH(13114, 13214, 13224)},
    {"Sigma(1750)", 1.75, 0.09, 1.332, 2, BOTH(23112, 23212, 23222)},
    {"Sigma(1775)", 1.775, 0.12, 1.332, 6, BOTH(3116, 3216, 3226)},
    {"Sigma(1915)", 1.915, 0.12, 1.332, 6, BOTH(13116, 13216, 13226)},
    {"Sigma(1940)", 1.94, 0.22, 1.332, 4, BOTH(23114, 23214, 23224)},
    {"Sigma(2030)", 2.03, 0.18, 1.333, 8, BOTH(3118, 3218, 3228)},
    {"Xi", 1.315, 0, 1.315, 2, BOTH(3312, 3322)},
    {"Xi(1530)", 1.532, 0.009, 1.455, 4, BOTH(3314, 3324)},
    {"Xi(1690)", 1.7, 0.05, 1.455, 4, {{203312, 203322}, {13312, 13322}}},
    {"Xi(1820)", 1.823, 0.024, 1.455, 4, BOTH(13314, 13324)},
    {"Xi(1950)", 1.95, 0.06, 1.455, 4, {{103316, 103326}, {23314, 23324}}},
    {"Xi(2030)", 2.025, 0.02, 1.456, 6, {{203316, 203326}, {3316, 3326}}},
    {"Omega", 1.672, 0, 1.672, 4, BOTH(3334)},
};

/* The converters made up some codes, whose last digit is no spin: only the quark digits count. */
static pz_species state_of(const multiplet *m, int32_t pdg, bool *has_antiparticle) {
    const int32_t quarks = pdg % 10000 / 10;
    pz_quantum_numbers numbers;
    pz_decode(10 * quarks + (abs(quarks) >= 100 ? 2 : 1) * (pdg < 0 ? -1 : 1), &numbers);
    *has_antiparticle = numbers.has_antiparticle;
    pz_species state = {.pdg = pdg,
                        .degeneracy = m->degeneracy,
                        .baryon = numbers.baryon,
                        .strangeness = numbers.strangeness,
                        .charge = numbers.charge,
                        .mass = m->mass,
                        .width = m->width};
    static const char *const suffixes[] = {"--", "-", "0", "+", "++"};
    pz_species_name(&state, m->name, suffixes[state.charge + 2]);
    return state;
}

static const multiplet *multiplet_of(pz_urqmd_converter converter, int32_t pdg) {
    for (const multiplet *m = MULTIPLETS; m < MULTIPLETS + PZ_LENGTH(MULTIPLETS); m++)
        for (int k = 0; k < MAX_CODES && m->codes[converter][k] != 0; k++)
            if (m->codes[converter][k] == pdg || -m->codes[converter][k] == pdg)
                return m;
    return NULL;
}

bool pz_urqmd_reads(pz_urqmd_converter converter, const pz_species *species) {
    const multiplet *m = multiplet_of(converter, species->pdg);
    if (!m)
        return false;
    bool has_antiparticle;
    const pz_species state = state_of(m, species->pdg, &has_antiparticle);
    return (species->pdg > 0 || has_antiparticle) && species->baryon == state.baryon &&
           species->strangeness == state.strangeness && species->charge == state.charge &&
           fabs(species->mass - m->mass) <= 0.5 * m->width + 0.020;
}

static pz_status add_state(const multiplet *m, int32_t pdg, pz_particle_table *table,
                           pz_error *err) {
    bool has_antiparticle;
    const pz_species state = state_of(m, pdg, &has_antiparticle);
    table->lowest_masses[table->count] = m->lowest_mass;
    PZ_TRY(pz_particles_add(table, &state, err));
    if (!has_antiparticle)
        return PZ_OK;
    const bool same_multiplet = state.baryon == 0 && state.strangeness == 0;
    const pz_species anti =
        same_multiplet ? state_of(m, -pdg, &has_antiparticle) : pz_antiparticle(&state);
    table->lowest_masses[table->count] = m->lowest_mass;
    return pz_particles_add(table, &anti, err);
}

pz_status pz_urqmd_table(pz_urqmd_converter converter, pz_particle_table *table, pz_error *err) {
    pz_error_set(&table->unread, PZ_BAD_SETTING,
                 "the UrQMD lists have no decay channels, as UrQMD decays the hadrons itself");
    table->lowest_masses = calloc(PZ_LENGTH(MULTIPLETS) * MAX_CODES * 2, sizeof(double));
    if (!table->lowest_masses)
        return pz_out_of_memory(err);
    for (const multiplet *m = MULTIPLETS; m < MULTIPLETS + PZ_LENGTH(MULTIPLETS); m++)
        for (int k = 0; k < MAX_CODES && m->codes[converter][k] != 0; k++)
            PZ_TRY(add_state(m, m->codes[converter][k], table, err));
    return PZ_OK;
}
