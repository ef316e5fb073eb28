/* Reading and checking decay channels, and choosing who decays. */
#include "config/text/fields.h"
#include "core/base/memory.h"
#include "core/decay/network.h"
#include "tests/support/tables.h"

#include <stdio.h>

static const char PARTICLES[] =
    "π 0.138 0 - 111 211\nσ 0.8 0.4 + 9000221\nρ 0.776 0.149 - 113 213\n"
    "ω 0.783 0.0085 - 223\nK 0.494 0 - 311 321\nγ 0 0 + 22\n"
    "N 0.938 0 + 2112 2212\nΔ 1.232 0.117 + 1114 2114 2214 2224\n";
#define MODES "σ\n1 0 π π\nρ\n1 1 π π\nΔ\n0.99 1 N π\n0.01 0 N⁺ γ\nω\n" /* 8 lines */

static pz_gas *smash_gas(const char *modes) {
    write_table("decaymodes.txt", modes);
    return text_gas(PARTICLES);
}

static int ascending(const void *a, const void *b) {
    return (*(const int32_t *)a > *(const int32_t *)b) -
           (*(const int32_t *)a < *(const int32_t *)b);
}

/* Summed over the modes with these daughters in any order, which are padded with zeros. */
static double ratio_of(const pz_network *network, int32_t mother,
                       const int32_t daughters[PZ_MAX_DAUGHTERS]) {
    const pz_particle_table *table = network->table;
    const pz_decay_node *node =
        &network->nodes[pz_particles_find(table, mother) - table->particles];
    int32_t wanted[PZ_MAX_DAUGHTERS], codes[PZ_MAX_DAUGHTERS];
    qsort(memcpy(wanted, daughters, sizeof wanted), PZ_MAX_DAUGHTERS, sizeof *wanted, ascending);
    double sum = 0.0;
    for (int m = 0; m < node->mode_count; m++) {
        memcpy(codes, table->channels[node->modes[m].channel].daughters, sizeof codes);
        qsort(codes, PZ_MAX_DAUGHTERS, sizeof *codes, ascending);
        sum += memcmp(codes, wanted, sizeof codes) == 0 ? node->modes[m].ratio : 0.0;
    }
    return sum;
}
#define RATIO(mother, ...) ratio_of(&network, mother, (int32_t[PZ_MAX_DAUGHTERS]){__VA_ARGS__})

static void isospin_shares_the_ratios(void **state) {
    (void)state;
    pz_gas *gas = smash_gas("Decay modes\n" MODES "3 1 π π π\n1 0 π⁰ γ\n");
    pz_network network;
    assert_ok(pz_network_link(gas, &table_listener, &network, &error));
    assert_null(strstr(table_notices, "warning"));
    assert_near(RATIO(2214, 2212, 111), 0.66, 1e-12);
    assert_near(RATIO(2214, 2112, 211), 0.33, 1e-12);
    assert_near(RATIO(-2214, -2212, 22), 0.01, 1e-12);
    assert_near(RATIO(-2224, -2212, -211), 1.0, 1e-12);
    assert_near(RATIO(9000221, 111, 111), 1.0 / 3, 1e-12);
    assert_near(RATIO(113, 211, -211), 1.0, 1e-12);
    assert_near(RATIO(-213, 111, -211), 1.0, 1e-12);
    assert_near(RATIO(223, 211, -211, 111), 0.75, 1e-12);
    pz_network_release(&network);
    pz_gas_free(gas);
}

typedef struct {
    int32_t mother, daughters[PZ_MAX_DAUGHTERS];
    double ratio;
} expected_channel;

static double next_number(char **cursor) {
    double value = 0.0;
    const char *field = pz_next_field(cursor);
    assert_true(!field || pz_parse_real(field, &value));
    return value;
}

static void check_species_row(const pz_particle_table *table, char *cursor) {
    const pz_species *s = pz_particles_find(table, next_number(&cursor));
    assert_non_null(s);
    assert_string_equal(s->name, pz_next_field(&cursor));
    assert_near(s->mass, next_number(&cursor), 1e-12);
    const int degeneracy = next_number(&cursor);
    assert_int_equal(s->degeneracy, s->pdg == 22 ? 2 : degeneracy); /* SMASH has 3 */
    for (int a = 0; a < 3; a++)
        assert_int_equal(pz_species_charge(s, a), (int)next_number(&cursor));
    assert_int_equal(s->width < PZ_STABLE_WIDTH, (int)next_number(&cursor));
}

static void expansion_equals_smashs_own(void **state) {
    (void)state;
    pz_gas *gas = table_gas(SHARED_DATA("hadrons/smash-3.3/particles.txt"));
    pz_network network;
    assert_ok(pz_network_link(gas, &table_listener, &network, &error));
    assert_null(strstr(table_notices, "warning"));

    /* Rows with the same final state add up. */
    static expected_channel rows[4000];
    size_t species = 0, count = 0;
    FILE *file = fopen(SHARED_DATA("hadrons/smash-3.3/expanded.txt"), "r");
    assert_non_null(file);
    for (char line[256]; fgets(line, sizeof line, file) && count < PZ_LENGTH(rows);) {
        char *cursor = line + 1;
        line[strcspn(line, "\n")] = '\0';
        if (line[0] == 'P') {
            check_species_row(gas->table, cursor);
            species++;
            continue;
        }
        expected_channel row = {.mother = next_number(&cursor)};
        row.ratio = next_number(&cursor);
        for (int k = 0; k < PZ_MAX_DAUGHTERS; k++)
            row.daughters[k] = next_number(&cursor);
        qsort(row.daughters, PZ_MAX_DAUGHTERS, sizeof(int32_t), ascending);
        size_t same = 0;
        while (same < count && memcmp(&rows[same], &row, offsetof(expected_channel, ratio)) != 0)
            same++;
        row.ratio += rows[same].ratio;
        rows[same] = row;
        count += same == count;
    }
    fclose(file);
    assert_int_equal(species, gas->table->count);
    double total = 0.0; /* the number of mothers, so we have no channel that SMASH lacks */
    for (size_t i = 0; i < count; i++) {
        assert_near(ratio_of(&network, rows[i].mother, rows[i].daughters), rows[i].ratio, 1e-10);
        total += rows[i].ratio;
    }
    for (size_t i = 0; i < gas->table->count; i++)
        total -= network.nodes[i].mode_count > 0;
    assert_near(total, 0.0, 1e-7);
    pz_network_release(&network);
    pz_gas_free(gas);
}

/* The flaw is not mentioned on loading, and once when decays are prepared. */
static void check_warning(pz_gas *gas, const char *expected) {
    assert_null(strstr(table_notices, "warning"));
    pz_decayer_free(decayer_for(gas, (pz_decay_rules){0}));
    const char *warning = strstr(table_notices, "warning: ");
    if (!warning || !strstr(warning, expected) || strstr(warning + 1, "warning: "))
        fail_here("expected one warning, \"%s\", in \"%s\"", expected, table_notices);
    pz_gas_free(gas);
}

static void flawed_smash_modes_are_dropped(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"0.1 1 π η",
         "decaymodes.txt:10: dropping a decay channel of ω that names the unknown daughter η"},
        {"0.1 1 π⁺ π⁺", ":10: dropping a decay channel of ω that violates electric charge"},
        {"0.1 1 π σ", ":10: dropping a decay channel of ω that violates isospin"},
        {"0.1 1 π γ", "that mixes multiplets with single states"},
        {"0.1 1 K K", ":10: dropping a decay channel of ω that violates strangeness"},
        {"0.1 1 N⁰ γ", "that violates baryon number"},
        {"-0.1 1 π π", "that has a branching ratio below 0"},
        {"0.1 1 ω γ", ":10: dropping a decay channel of ω that starts a chain that loops"},
        {"ρ\n0.1 1 ω π⁰", ":11: dropping a decay channel of ρ⁰ that starts a chain that loops"},
        {"φ\n1 1 K K̅", ":10: dropping a decay channel that belongs to the unknown multiplet φ"},
    };
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        char modes[256];
        snprintf(modes, sizeof modes, MODES "0.9 1 π ρ\n%s\n", cases[i][0]);
        check_warning(smash_gas(modes), cases[i][1]);
    }
}

static void flawed_is3d_channels_are_dropped(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"2224 2 0.1 2212 0 0 0 0",
         "table.txt:5: dropping a decay channel of D++ that has a single daughter"},
        {"2224 2 0.1 2212 213 0 0 0",
         ":5: dropping a decay channel of D++ that names the unknown daughter 213"},
        {"2224 3 0.1 2212 211 211 0 0", "that violates electric charge"},
        {"2224 0 0.1 0 0 0 0 0", "that has no daughters"},
        {"2214 2 0.1 2212 211 0 0 0", "that names 2214 as its mother"},
    };
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        char table[512];
        snprintf(table, sizeof table,
                 "211 pi+ 0.138 0 1 0 0 0 0 3 1 0\n2212 p 0.938 0 2 1 0 0 0 2 1 0\n"
                 "2224 D++ 1.232 0.117 4 1 0 0 0 4 2 2\n2224 2 0.9 2212 211 0 0 0\n%s\n"
                 "-211 pi- 0.138 0 1 0 0 0 0 3 -1 0\n",
                 cases[i][0]);
        check_warning(text_gas(table), cases[i][1]);
    }
}

static void check_refusal(pz_gas *gas, pz_decay_rules rules, pz_status status, const char *text) {
    pz_decayer *decayer;
    assert_fails(pz_decayer_create(gas, &rules, &table_listener, &decayer, &error), status, text);
    assert_null(decayer);
    pz_gas_free(gas);
}

static void what_cannot_be_dropped_is_an_error(void **state) {
    (void)state;
    const pz_decay_rules usual = {0};
    check_refusal(text_gas(PARTICLES), usual, PZ_BAD_INPUT, "decaymodes.txt: cannot open");
    check_refusal(smash_gas(MODES "x 1 π π\n"), usual, PZ_BAD_INPUT,
                  "decaymodes.txt:9: the branching ratio is \"x\"");
    check_refusal(smash_gas("1 0 π π\n"), usual, PZ_BAD_INPUT, "decaymodes.txt:1: expected");
    check_refusal(smash_gas(MODES "1 1 π η\n"), usual, PZ_BAD_INPUT,
                  "every decay channel of ω (223) is flawed");
    check_refusal(text_gas("213 rho+ 0.775 0.15 3 0 0 0 0 3 1 0\n"), usual, PZ_BAD_INPUT,
                  "table.txt has no decay channels");
    check_refusal(table_gas("builtin"), (pz_decay_rules){.keep = CODES(12345)}, PZ_BAD_INPUT,
                  "cannot keep 12345");
    check_refusal(table_gas("builtin"), (pz_decay_rules){.force = CODES(12345)}, PZ_BAD_INPUT,
                  "cannot decay 12345");
    check_refusal(table_gas("builtin"), (pz_decay_rules){.force = CODES(2212)}, PZ_BAD_INPUT,
                  "has no channel for it");
    check_refusal(table_gas("builtin"),
                  (pz_decay_rules){.keep = CODES(-3122), .force = CODES(3122)}, PZ_BAD_SETTING,
                  "both keep and decay 3122");
    pz_gas *gas;
    assert_ok(pz_gas_create(&(pz_species){211, 1, 0, 0, 1, 0.138, 0, ""}, 1, &gas, &error));
    check_refusal(gas, usual, PZ_BAD_SETTING, "made from an array");

    gas = smash_gas(MODES "1 1 π η\n");
    pz_decayer_free(decayer_for(gas, (pz_decay_rules){.keep = CODES(223)}));
    pz_gas_free(gas);
    check_warning(smash_gas(MODES "1 1 K K̅\n"), "1 species, such as ω, have no open channel");
}

static void lowest_masses_follow_hadronic_thresholds(void **state) {
    (void)state;
    pz_gas *gas = smash_gas(MODES "0.9 1 π ρ\n0.1 0 π⁰ γ\n");
    double lowest[32];
    assert_ok(pz_gas_lowest_masses(gas, &table_listener, lowest, &error));
    static const double expected[][2] = {{211, 0.138}, {-213, 0.277}, {223, 0.617}, {2214, 1.077}};
    for (size_t i = 0; i < PZ_LENGTH(expected); i++)
        assert_near(lowest[pz_gas_find(gas, expected[i][0]) - gas->species], expected[i][1], 1e-12);
    pz_gas_free(gas);
}

/* The mean number of `pdg` that a mother leaves, over 1000 of them. */
static double mean_count(const pz_gas *gas, pz_decay_rules rules, int32_t mother, int32_t pdg) {
    pz_decayer *decayer = decayer_for(gas, rules);
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 3}, PZ_STREAM_DECAYS, 0);
    const pz_hadron primary = hadron_of(gas, mother, 0.0, 0.3, 0.0, 0.0);
    int count = 0;
    for (int trial = 0; trial < 1000; trial++) {
        const pz_event *event = decay_one(decayer, &primary, &rng);
        for (size_t i = 0; i < event->count; i++)
            count += event->hadrons[i].pdg == pdg;
    }
    pz_decayer_free(decayer);
    return count / 1000.0;
}

static void rules_choose_who_decays(void **state) {
    (void)state;
    pz_gas *gas = table_gas("builtin");
    const pz_code_list all = {.given = true, .all = true};
    const double sampling = 5.0 * sqrt(0.25 / 1000);
    static const int32_t long_lived[] = {111, 211, 221, 311, -321, 3212, -3122, 3334};
    for (size_t i = 0; i < PZ_LENGTH(long_lived); i++)
        assert_near(mean_count(gas, (pz_decay_rules){0}, long_lived[i], long_lived[i]), 1.0, 0.0);
    assert_near(mean_count(gas, (pz_decay_rules){0}, 331, 331), 0.0, 0.0);
    assert_near(mean_count(gas, (pz_decay_rules){.keep = CODES(313)}, -313, -313), 1.0, 0.0);
    assert_near(mean_count(gas, (pz_decay_rules){.keep = CODES(113)}, 331, 113), 0.295, sampling);
    assert_near(mean_count(gas, (pz_decay_rules){.force = CODES(3212)}, -3212, -3122), 1.0, 0.0);
    assert_near(mean_count(gas, (pz_decay_rules){.force = CODES(3212, 3122)}, 3212, 2212), 0.641,
                sampling);
    assert_near(mean_count(gas, (pz_decay_rules){.force = CODES(310)}, -311, 130), 0.5, sampling);
    assert_near(mean_count(gas, (pz_decay_rules){.force = CODES(310)}, 311, 211), 0.346, sampling);
    assert_near(mean_count(gas, (pz_decay_rules){.force = CODES(311)}, 311, 310), 0.5, sampling);
    assert_near(mean_count(gas, (pz_decay_rules){.keep = all, .force = CODES(333)}, 333, 113), 0.05,
                sampling / 2);
    assert_near(mean_count(gas, (pz_decay_rules){.keep = CODES(111), .force = all}, 213, 111), 1.0,
                0.0);
    assert_near(mean_count(gas, (pz_decay_rules){.force = all}, 213, -13), 1.0, 0.0);
    pz_gas_free(gas);
}

static void excluded_hadrons_are_still_decay_products(void **state) {
    (void)state;
    pz_gas *gas;
    assert_ok(load_table("builtin", "113,221", &gas));
    assert_near(mean_count(gas, (pz_decay_rules){0}, 331, 113), 0.0, 0.0);
    assert_near(mean_count(gas, (pz_decay_rules){0}, 331, 221), 0.65, 5.0 * sqrt(0.25 / 1000));
    pz_gas_free(gas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(isospin_shares_the_ratios),
        cmocka_unit_test(expansion_equals_smashs_own),
        workdir_test(flawed_smash_modes_are_dropped),
        workdir_test(flawed_is3d_channels_are_dropped),
        workdir_test(what_cannot_be_dropped_is_an_error),
        workdir_test(lowest_masses_follow_hadronic_thresholds),
        cmocka_unit_test(rules_choose_who_decays),
        cmocka_unit_test(excluded_hadrons_are_still_decay_products),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
