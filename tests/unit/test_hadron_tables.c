/* Reading hadron tables from files. */
#include "core/base/memory.h"
#include "module/hadrons/files.h"
#include "tests/support/tables.h"

#include <stdio.h>

#define IS3D_PION "211 pi+ 0.138 0 1 0 0 0 0 3 1 1\n211 1 1.0 211 0 0 0 0\n"
#define SMASH_PION "π 0.138 0 - 111 211\n"

static const char IS3D[] =
    "22 gamma 0 0 2 0 0 0 0 1 0 1\n22 1 1.0 22 0 0 0 0\n" IS3D_PION
    "-211 pi- 0.138 0 1 0 0 0 0 3 -1 1\n-211 1 1.0 -211 0 0 0 0\n"
    "3224 Sigma*+ 1.385 3.6e-2 4 1 -1 0 0 3 1 1\n3224 -2 1.0 3122 211 0 0 0\n"
    "3122 Lambda 1.116 0 2 1 -1 0 0 1 0 1\n3122 1 1.0 3122 0 0 0 0\n";
static const char SMASH[] = SMASH_PION "K 0.494 0 - 311 321\nN(2220) 2.137 4.6e-1 + 19922219\n"
                                       "Ω⁻ 1.672 0 + 3334\ne⁻ 0.000511 0 + 11\nγ 0 0 + 22\n"
                                       "d 1.8756 0 + 1000010020\n";

static void assert_same_species(const pz_species *got, const pz_species *expected, size_t count) {
    for (size_t i = 0; i < count; i++) {
        assert_memory_equal(&got[i], &expected[i], 5 * sizeof(int32_t));
        assert_true(got[i].mass == expected[i].mass && got[i].width == expected[i].width);
        assert_string_equal(got[i].name, expected[i].name);
    }
}

static void is3d_layout_implies_antibaryons(void **state) {
    (void)state;
    static const pz_species expected[] = {{211, 1, 0, 0, 1, 0.138, 0, "pi+"},
                                          {-211, 1, 0, 0, -1, 0.138, 0, "pi-"},
                                          {3224, 4, 1, -1, 1, 1.385, 0.036, "Sigma*+"},
                                          {-3224, 4, -1, 1, -1, 1.385, 0.036, "anti-Sigma*+"},
                                          {3122, 2, 1, -1, 0, 1.116, 0, "Lambda"},
                                          {-3122, 2, -1, 1, 0, 1.116, 0, "anti-Lambda"}};
    pz_gas *gas = text_gas(IS3D);
    assert_int_equal(gas->count, PZ_LENGTH(expected));
    assert_same_species(gas->species, expected, PZ_LENGTH(expected));
    assert_int_equal(gas->table->channel_count, 2);
    const pz_channel *anti = &gas->table->channels[1];
    assert_true(anti->mother == -3224 && anti->daughters[0] == -3122 && anti->daughters[1] == -211);
    pz_gas_free(gas);

    gas = text_gas("2212 p 0.938 0 2 1 0 0 0 2 1 0\n-2212 pbar 0.938 0 2 -1 0 0 0 2 -1 0\n");
    assert_int_equal(gas->count, 2);
    assert_string_equal(gas->species[1].name, "pbar");
    pz_gas_free(gas);
}

static void smash_layout_takes_all_from_the_codes(void **state) {
    (void)state;
    static const pz_species expected[] = {{111, 1, 0, 0, 0, 0.138, 0, "π⁰"},
                                          {211, 1, 0, 0, 1, 0.138, 0, "π⁺"},
                                          {-211, 1, 0, 0, -1, 0.138, 0, "π⁻"},
                                          {311, 1, 0, 1, 0, 0.494, 0, "K⁰"},
                                          {-311, 1, 0, -1, 0, 0.494, 0, "K̅⁰"},
                                          {321, 1, 0, 1, 1, 0.494, 0, "K⁺"},
                                          {-321, 1, 0, -1, -1, 0.494, 0, "K̅⁻"},
                                          {19922219, 10, 1, 0, 1, 2.137, 0.46, "N(2220)"},
                                          {-19922219, 10, -1, 0, -1, 2.137, 0.46, "N̅(2220)"},
                                          {3334, 4, 1, -3, -1, 1.672, 0, "Ω⁻"},
                                          {-3334, 4, -1, 3, 1, 1.672, 0, "Ω̅⁺"},
                                          {1000010020, 3, 2, 0, 1, 1.8756, 0, "d"},
                                          {-1000010020, 3, -2, 0, -1, 1.8756, 0, "d̅"}};
    pz_gas *gas = text_gas(SMASH);
    assert_int_equal(gas->count, PZ_LENGTH(expected));
    assert_same_species(gas->species, expected, PZ_LENGTH(expected));
    pz_gas_free(gas);
}

/* `text` between `start` and `end`, with every `from` turned into `to`. */
typedef struct {
    const char *start, *from, *to, *end;
} variation;

static const char *vary(const char *text, variation v) {
    static char varied[8192];
    char *out = stpcpy(varied, v.start);
    const char *last = text + strlen(text) - 1; /* `end` stands for the last newline */
    while (text < last)
        if (strncmp(text, v.from, strlen(v.from)) == 0) {
            out = stpcpy(out, v.to);
            text += strlen(v.from);
        } else {
            *out++ = *text++;
        }
    stpcpy(out, v.end);
    return varied;
}

static void write_utf16(const char *name, const char *ascii) {
    FILE *file = fopen(name, "wb");
    assert_non_null(file);
    fputs("\xFF\xFE", file);
    for (; *ascii; ascii++)
        fwrite((char[]){*ascii, 0}, 1, 2, file);
    fclose(file);
}

static void ordinary_variations_load_alike(void **state) {
    (void)state;
    static const variation variations[] = {
        {"", " ", " ", ""},
        {"", " ", " ", "\n\n\n"},
        {"", "\n", "\r\n", "\r\n"},
        {"", "\n", "\r", "\r"},
        {"\xEF\xBB\xBF", " ", "\t", "\n"},
        {"  ", " ", "      ", "  \n"},
        {"", " ", ",", ",,,\n"},
        {"", " ", "; ", "\n"},
        {"# a comment\n", "\n", " # 1 2 3\n\n", "\n# the last\n"},
        {"Hadrons of 2016\nID name mass width\n", " ", " ", "\n"},
        {"", "e-", "D-", "\n"},
        {"", " 0.138", " +.1380", "\n"},
        {"", " 211", " 211.0", "\n"},
        {"", ".", ",", "\n"},
    };
    for (int layout = 0; layout < 2; layout++) {
        pz_gas *clean = text_gas(layout ? SMASH : IS3D);
        for (size_t i = 0; i < PZ_LENGTH(variations) + (layout == 0); i++) {
            if (i < PZ_LENGTH(variations))
                write_table("tablé 2.txt", vary(layout ? SMASH : IS3D, variations[i]));
            else
                write_utf16("tablé 2.txt", IS3D);
            pz_gas *gas = table_gas("tablé 2.txt");
            assert_int_equal(gas->count, clean->count);
            assert_int_equal(gas->table->channel_count, clean->table->channel_count);
            assert_same_species(gas->species, clean->species, clean->count);
            pz_gas_free(gas);
        }
        pz_gas_free(clean);
    }
}

static void errors_name_line_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "t: no hadrons"},
        {"only words\n", "t: no hadrons"},
        {"22 gamma 0 0 2 0 0 0 0 1 0 0\n", "the gas has no hadrons"},
        {"211\n-211\n", "t:1: a species has 12 fields, this row 1"},
        {IS3D_PION "111 pi0 0,138 0.0 1 0 0 0 0 3 0 0\n",
         "t:3: this species has more numbers than the others; is there a decimal comma"},
        {IS3D_PION "111 pi0 nan 0 1 0 0 0 0 3 0 0\n", "t:3: the mass is \"nan\""},
        {IS3D_PION "111 pi0 138 0 1 0 0 0 0 3 0 0\n", "t:3: hadron 111 has mass 138"},
        {IS3D_PION "111 pi0 0.138 0 1.5 0 0 0 0 3 0 0\n", "t:3: the degeneracy is \"1.5\""},
        {IS3D_PION "4000000000 x 0.138 0 1 0 0 0 0 3 0 0\n", "t:3: the PDG code is"},
        {IS3D_PION "\n" IS3D_PION, "t:4: code 211 is listed twice"},
        {IS3D_PION "111 pi0",
         "t:3: a species has 12 fields and a decay channel 8, but this row has 2"},
        {"211 pi+ 0.138 0 1 0 0 0 0 3 1 1\n211 1 1.0 21",
         "t:2: a species has 12 fields and a decay"},
        {"213,rho+,0,1,465,3,-1,0,1,0,0,0,0,0,0\n", "t:1: the column of statistics has 3"},
        {"π 0.138 0 111 211\n", "t:1: expected a name, mass, width, parity"},
        {SMASH_PION "K 0,494 0.0 - 311 321\n", "t:2: expected a name"},
        {SMASH_PION "K 0.494 x - 311 321\n", "t:2: the width is \"x\""},
        {SMASH_PION "N 2.2 0.4 + 2210\n", "t:2: 2210 is not the PDG code"},
        {SMASH_PION "η 0.548 0 - -221\n", "t:2: -221 is not the PDG code"},
        {SMASH_PION SMASH_PION, "t:2: code 111 is listed twice"},
    };
    pz_gas *gas;
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        write_table("t", cases[i][0]);
        assert_fails(load_table("t", "none", &gas), PZ_BAD_INPUT, cases[i][1]);
        assert_null(gas);
    }
    assert_fails(load_table("absent", "none", &gas), PZ_BAD_INPUT, "hadrons: absent: cannot open");
}

static void exclusion_is_exact_and_reported(void **state) {
    (void)state;
    write_table("t", SMASH_PION "σ 0.8 0.4 + 9000221\nN 0.938 0 + 2112 2212\n");
    pz_gas *gas = table_gas("t");
    assert_non_null(strstr(table_notices, "sigma meson (9000221) is part of the gas"));
    pz_gas_free(gas);

    assert_ok(load_table("t", "9000221,2212,333", &gas));
    assert_int_equal(gas->count, 6);
    assert_true(!pz_gas_find(gas, 9000221) && !pz_gas_find(gas, 2212) && pz_gas_find(gas, -2212));
    assert_non_null(strstr(table_notices, "sigma meson (9000221) is excluded"));
    assert_non_null(strstr(table_notices, "warning: exclude: 333 is not in the hadron table"));
    assert_non_null(strstr(table_notices, "warning: exclude: 2212 leaves the gas, but its anti"));
    pz_gas_free(gas);
}

#define FIST_HADRONS                                                                              \
    "111 pi0 1 0.135 1 -1 0 0 0 0 0 0 0 0\n211 pi+ 1 0.14 1 -1 0 1 0 0 0 0 0 0\n"                 \
    "221 eta 0 0.548 1 -1 0 0 0 0 1.33 0 0 0\n9000221 sigma 0 0.475 0 -1 0 0 0 0 0 0 0.55 0.27\n" \
    "311 K0 1 0.498 1 -1 0 0 1 0 1 0 0 0\n313 K*0 0 0.896 3 -1 0 0 1 0 1 0 0.047 0.63\n"          \
    "333 phi 1 1.019 3 -1 0 0 0 0 2 0 0.004 0.99\n"
#define FIST_DECAYS                                                                \
    "221\n1\n1 22 22\n9000221\n1\n1 211 -211\n313\n1\n1 311\n333\n1\n1 311 -311\n" \
    "2224 # not in the list\n1\n1 2212 211\n"
#define FIST_CHARM "421 D0 0 1.865 1 -1 0 0 0 1 0 1 0 0 a further column\n"

/* Checks the products of a hadron at rest, in any order. `b` is 0 if there is only one. */
static void assert_products(const pz_gas *gas, int32_t pdg, int32_t a, int32_t b) {
    pz_decayer *decayer = decayer_for(gas, (pz_decay_rules){0});
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 1}, PZ_STREAM_DECAYS, 0);
    const pz_hadron mother = hadron_of(gas, pdg, 0, 0, 0, 0);
    const pz_event *event = decay_one(decayer, &mother, &rng);
    assert_int_equal(event->count, 1 + (b != 0));
    const int32_t first = event->hadrons[0].pdg, second = b ? event->hadrons[1].pdg : 0;
    assert_true((first == a && second == b) || (first == b && second == a));
    pz_decayer_free(decayer);
}

static void thermal_fist_lists_imply_antimesons_and_flag_stability(void **state) {
    (void)state;
    write_table("decays.dat", FIST_DECAYS);
    pz_gas *gas = text_gas(FIST_HADRONS);
    assert_int_equal(gas->count, 9);
    assert_null(pz_gas_find(gas, 9000221));
    assert_same_species(pz_gas_find(gas, -313),
                        &(pz_species){-313, 3, 0, -1, 0, 0.896, 0.047, "anti-K*0"}, 1);
    assert_products(gas, 221, 22, 22);    /* It is narrow, but flagged as unstable. */
    assert_products(gas, 333, 333, 0);    /* It is wide, but flagged as stable. */
    assert_products(gas, -313, -311, 22); /* The channel and its photon are both implied. */
    pz_gas_free(gas);

    write_table("decays.dat", "2\n221 1\n1 2 22 22\n313 1\n1 2 311 111\n"); /* the older form */
    gas = text_gas(FIST_HADRONS);
    assert_products(gas, -313, -311, 111);
    pz_gas_free(gas);
}

static void assert_files(const char *hadrons, const char *decay_modes, const char *expected) {
    pz_settings *settings = settings_with("hadrons", hadrons, "decay_modes", decay_modes, NULL);
    pz_paths files = {0};
    assert_ok(pz_hadron_table_files(settings, &files, &error));
    char names[256] = "", *end = names;
    for (size_t i = 0; i < files.count; i++)
        end = stpcpy(stpcpy(end, i ? " " : ""), files.paths[i]);
    assert_string_equal(names, expected);
    pz_paths_clear(&files);
    pz_settings_free(settings);
}

static void split_lists_are_joined_and_all_files_are_known(void **state) {
    (void)state;
    write_table("list-hadrons.dat", FIST_HADRONS);
    write_table("decays-hadrons.dat", FIST_DECAYS);
    write_table("list-charm.dat", FIST_CHARM);
    write_table("decays-charm.dat", "421\n1\n1 -311 111\n");
    pz_gas *gas = table_gas("list-hadrons.dat,list-charm.dat");
    assert_int_equal(gas->count, 11);
    assert_products(gas, -421, 311, 111);
    pz_gas_free(gas);

    write_table("particles.txt", SMASH);
    write_table("pdg.dat", IS3D);
    assert_files("list-hadrons.dat,list-charm.dat", "auto",
                 "list-hadrons.dat list-charm.dat decays-hadrons.dat decays-charm.dat");
    write_table("decays.dat", FIST_DECAYS);
    write_table("list.dat", FIST_HADRONS);
    assert_files("list.dat", "auto", "list.dat decays.dat");
    assert_files("list.dat", "mine.dat", "list.dat mine.dat");
    assert_files("particles.txt", "auto", "particles.txt decaymodes.txt");
    assert_files("pdg.dat", "auto", "pdg.dat");
    assert_files("builtin", "auto", "");
    assert_fails(load_table("list.dat,pdg.dat", "none", &gas), PZ_BAD_INPUT,
                 "pdg.dat: hadrons may");
}

static void mass_and_charges_say_what_is_a_hadron(void **state) {
    (void)state;
    pz_gas *gas = text_gas("1 pion 0.138 0 1 0 0 0 0 3 0 0\n13 rho 0.775 0.15 3 0 0 0 0 3 0 0\n"
                           "12 p 0.938 0 2 1 0 0 0 2 1 0\n20 gamma 0 0 2 0 0 0 0 1 0 0\n"
                           "15 tau 1.777 0 2 0 0 0 0 1 -1 0\n");
    assert_int_equal(gas->count, 4);
    assert_true(pz_gas_find(gas, 1) && pz_gas_find(gas, 13) && pz_gas_find(gas, -12));
    pz_gas_free(gas);
}

/* CLVisc's table gives its D*+ no charge, so that its only channel violates charge. */
static void a_flaw_in_a_rare_species_does_not_stop_decays(void **state) {
    (void)state;
    pz_gas *gas = text_gas(IS3D_PION "999 D0 1.865 0 1 0 0 0 0 1 0 0\n"
                                     "9991 D* 2.01 1e-4 1 0 0 0 0 1 0 1\n9991 2 1 999 211 0 0 0\n");
    assert_products(gas, 9991, 9991, 0);
    assert_non_null(strstr(table_notices, "such as D*, have only flawed channels"));
    pz_gas_free(gas);
}

/* However a table is cut or damaged, loading and linking it end in a result or a message. */
static void damaged_tables_are_survived(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 1}, PZ_STREAM_DECAYS, 0);
    int refused = 0;
    for (int trial = 0; trial < 1000; trial++) {
        char text[1024];
        const size_t length = stpcpy(text, trial % 2 ? SMASH : IS3D) - text;
        text[pz_rng_word(&rng) % length] = "0129-.e \n#,\xE2"[pz_rng_word(&rng) % 13];
        write_table("t", text);
        pz_gas *gas;
        pz_decayer *decayer = NULL;
        if (load_table("t", "none", &gas) == PZ_OK)
            pz_decayer_create(gas, &(pz_decay_rules){0}, &table_listener, &decayer, &error);
        else if (strncmp(error.message, "t:", 2) == 0 || strstr(error.message, "no hadrons"))
            refused++;
        else
            fail_here("no place in \"%s\"", error.message);
        pz_decayer_free(decayer);
        pz_gas_free(gas);
    }
    assert_in_range(refused, 300, 900);
}

static void tables_of_other_programs_load(void **state) {
    (void)state;
    static const struct {
        const char *name;
        size_t hadrons;
    } tables[] = {{"pdg_smash.dat", 492},
                  {"pdg-urqmd_v3.3+.dat", 326},
                  {"iss-pdg-SMASH.dat", 617},
                  {"pdg_box.dat", 372},
                  {"smash-3.3/particles.txt", 625}};
    for (size_t i = 0; i < PZ_LENGTH(tables); i++) {
        pz_gas *gas = gas_named(tables[i].name);
        assert_int_equal(gas->count, tables[i].hadrons);
        pz_gas_free(gas);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(is3d_layout_implies_antibaryons),
        workdir_test(smash_layout_takes_all_from_the_codes),
        workdir_test(ordinary_variations_load_alike),
        workdir_test(errors_name_line_and_cause),
        workdir_test(exclusion_is_exact_and_reported),
        workdir_test(thermal_fist_lists_imply_antimesons_and_flag_stability),
        workdir_test(split_lists_are_joined_and_all_files_are_known),
        workdir_test(mass_and_charges_say_what_is_a_hadron),
        workdir_test(a_flaw_in_a_rare_species_does_not_stop_decays),
        workdir_test(damaged_tables_are_survived),
        cmocka_unit_test(tables_of_other_programs_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
