/* The module's life through a run, with this file in the framework's place. */
#include "module/jetscape/session.h"
#include "tests/support/sampling.h"
#include "tests/support/workdir.h"

#include <unistd.h>

enum { MOST_SAMPLES = 8 };

/* Enough of each sample to tell it from any other. */
typedef struct {
    size_t count;
    struct fingerprint {
        uint64_t number, hadrons, hash;
    } samples[MOST_SAMPLES];
} taken;

static char notices[8192];

static void note(void *context, pz_notice_level level, const char *message) {
    (void)context, (void)level;
    snprintf(notices + strlen(notices), sizeof notices - strlen(notices), "%s\n", message);
}

static bool take(void *context, const pz_event *event) {
    taken *all = context;
    uint64_t hash = 0;
    for (size_t i = 0; i < event->count * sizeof *event->hadrons; i++)
        hash = hash * 1099511628211u + ((const unsigned char *)event->hadrons)[i];
    if (all->count == MOST_SAMPLES)
        return false;
    all->samples[all->count++] = (struct fingerprint){event->number, event->count, hash};
    return true;
}

static void __attribute__((format(printf, 2, 3)))
write_file(const char *name, const char *format, ...) {
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    va_list args;
    va_start(args, format);
    vfprintf(file, format, args);
    va_end(args);
    fclose(file);
}

/* `general` goes before the hydro, `block` in ours, and `after` at the end. */
static pz_status create(const char *general, const char *block, const char *after, bool xscape,
                        pz_session **session) {
    write_file("main.xml", "<jetscape><Random><seed>0</seed></Random></jetscape>");
    write_file("user.xml",
               "<jetscape>%s<Hydro><CustomModuleHydro/></Hydro><SoftParticlization>"
               "<CustomModuleParticlize>%s</CustomModuleParticlize></SoftParticlization>%s"
               "</jetscape>",
               general, block, after);
    notices[0] = '\0';
    const pz_session_options options = {"user.xml", "main.xml", 5u << 11, true, xscape, note, NULL};
    return pz_session_create(&options, session, &error);
}

static pz_session *session_with(const char *general, const char *block) {
    pz_session *session;
    assert_ok(create(general, block, "", false, &session));
    return session;
}

/* Up to three cells with stress, each of 10 `size` fm^3. */
static void prepare(pz_session *session, size_t count, float size) {
    const pz_jetscape_cell cell = {.tau = 10,
                                   .d3sigma_mu = {size},
                                   .energy_density = 0.25f,
                                   .temperature = 0.15625f,
                                   .pressure = 1e25f,
                                   .umu = {1},
                                   .pi[4] = 0.0078125f,
                                   .pi[9] = -0.0078125f,
                                   .bulk_Pi = -0.00390625f};
    const pz_jetscape_cell cells[] = {cell, cell, cell};
    assert_ok(pz_session_prepare(session, cells, count, &error));
}

static taken sample(pz_session *session) {
    taken all = {0};
    assert_ok(pz_session_sample(session, take, &all, &error));
    return all;
}

static taken sample_once(const char *general, const char *block) {
    pz_session *session = session_with(general, block);
    prepare(session, 3, 16);
    const taken all = sample(session);
    pz_session_free(session);
    return all;
}

static bool are_equal(taken a, taken b) {
    return memcmp(&a, &b, sizeof a) == 0;
}

static void samples_stay_apart_and_merging_is_announced(void **state) {
    (void)state;
    pz_session *session = session_with("<JetScapeWriterAscii> on </JetScapeWriterAscii>",
                                       "<events>3</events><output>out.oscar</output>");
    prepare(session, 1, 4);
    const taken first = sample(session), reused = sample(session);
    assert_true(first.count == 3 && reused.count == 3);
    assert_int_not_equal(first.samples[0].hash, reused.samples[0].hash);
    assert_non_null(strstr(notices, "merge the 3 samples"));
    assert_int_not_equal(access("out.oscar", F_OK), 0);
    assert_ok(pz_session_finish(session, &error));
    pz_session_free(session);
    for (int i = 0; i < 6; i++) {
        char line[64];
        snprintf(line, sizeof line, "# event %d out %d\n", i,
                 (int)(i < 3 ? first : reused).samples[i % 3].hadrons);
        assert_non_null(strstr(workdir_read("out.oscar", NULL), line));
    }

    sample_once("", "<events>3</events><output>unfinished.oscar</output>");
    assert_null(strstr(notices, "merge"));
    assert_int_not_equal(access("unfinished.oscar", F_OK), 0);
}

static void thermal_charm_is_announced(void **state) {
    (void)state;
    write_file("particles.txt", "π 0.138 0 - 111 211\nD 1.867 0 - 411 421\n");
    sample_once("", "<hadrons>particles.txt</hadrons>");
    assert_non_null(strstr(notices, "4 species with charm or bottom"));
    sample_once("", "<hadrons>particles.txt</hadrons><heavy_flavour>off</heavy_flavour>");
    assert_null(strstr(notices, "charm"));
}

static void each_surface_gives_what_a_fresh_session_gives(void **state) {
    (void)state;
    const size_t sizes[] = {2, 3, 1};
    pz_session *session = session_with("", "<events>2</events>");
    for (int i = 0; i < 3; i++) {
        char block[128];
        snprintf(block, sizeof block,
                 "<events>2</events><surface_index>%d</surface_index><first_event>%d</first_event>",
                 i, 2 * i);
        pz_session *fresh = session_with("", block);
        prepare(session, sizes[i], 4);
        prepare(fresh, sizes[i], 4);
        const taken all = sample(session);
        assert_true(all.count == 2 && all.samples[1].hadrons > 0);
        assert_true(are_equal(all, sample(fresh)));
        pz_session_free(fresh);
    }
    pz_session_free(session);
}

static void empty_surfaces_give_empty_samples(void **state) {
    (void)state;
    pz_session *session = session_with("", "<events>2</events>");
    const taken empty = {2, {{.number = 0}, {.number = 1}}};
    assert_ok(pz_session_prepare(session, NULL, 0, &error));
    assert_true(are_equal(sample(session), empty));
    assert_non_null(strstr(notices, "no cells"));
    prepare(session, 1, 1e-10f);
    const taken tiny = sample(session);
    assert_true(tiny.count == 2 && tiny.samples[0].hadrons + tiny.samples[1].hadrons == 0);
    prepare(session, 1, 4);
    assert_true(sample(session).samples[0].hadrons > 0);
    pz_session_free(session);
}

static void memory_file_and_library_give_the_same_hadrons(void **state) {
    (void)state;
    const char *row = "10 160 0.15625 0.25 0.0078125 -0.00390625\n";
    write_file("cells.dat",
               "# particlize surface 1 boost-invariant\ntau dsigma_tau T e pi_xx Pi\n%s%s%s", row,
               row, row);
    const char *models[] = {"ptm", "ptb", "grad", "chapman-enskog", "ideal", "maxent", "ptma"};
    const char *seed = "<Random><seed>7</seed></Random>";
    pz_surface *surface = surface_at("cells.dat");
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        pz_settings *settings = settings_with("deltaf", models[i], "seed", "7", NULL);
        pz_gas *gas;
        assert_ok(pz_gas_load(settings, &gas, &error));
        pz_sampler *sampler = sampler_for(surface, gas, settings);
        pz_event event = {0};
        taken expected = {0};
        assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
        assert_true(take(&expected, &event) && event.count > 1000);
        pz_event_release(&event);
        pz_sampler_free(sampler);
        pz_gas_free(gas);

        char block[128];
        const int length = snprintf(block, sizeof block, "<deltaf>%s</deltaf>", models[i]);
        assert_true(are_equal(sample_once(seed, block), expected));
        snprintf(block + length, sizeof block - length, "<surface>cells.dat</surface>");
        assert_true(are_equal(sample_once(seed, block), expected));
    }
    pz_surface_free(surface);
}

static void the_seed_is_ours_or_the_frameworks_or_drawn(void **state) {
    (void)state;
    const char *one = "<Random><seed> 1 </seed></Random>";
    const taken first = sample_once("", "<seed>1</seed><events>8</events><threads>1</threads>");
    assert_true(are_equal(first, sample_once(one, "<events>8</events><threads>2</threads>")));
    assert_true(are_equal(first, sample_once(one, "<events>8</events><threads>8</threads>")));
    assert_true(are_equal(first, sample_once(one, "<events>8</events><seed>auto</seed>")));
    assert_false(are_equal(first, sample_once(one, "<events>8</events><seed>4294967297</seed>")));

    const taken drawn = sample_once("", "");
    assert_non_null(strstr(notices, "seed = 5,"));
    assert_true(are_equal(drawn, sample_once(one, "<seed>5</seed>")));
}

static void min_hadrons_sets_the_samples_of_each_surface(void **state) {
    (void)state;
    const size_t each = sample_once("", "").samples[0].hadrons;
    char block[128];
    const int length =
        snprintf(block, sizeof block, "<min_hadrons>%zu</min_hadrons>", each * 7 / 2);
    assert_int_equal(sample_once("", block).count, 4);
    assert_null(strstr(notices, "out of reach"));
    snprintf(block + length, sizeof block - length, "<max_events>2</max_events>");
    assert_int_equal(sample_once("", block).count, 2);
    assert_non_null(strstr(notices, "out of reach"));
}

static void summaries_span_all_surfaces(void **state) {
    (void)state;
    pz_session *session = session_with("", "<species>211</species><yields>211</yields>");
    uint64_t pions = 0;
    for (size_t cells = 1; cells <= 3; cells++) {
        prepare(session, cells, 4);
        pions += sample(session).samples[0].hadrons;
    }
    assert_ok(pz_session_finish(session, &error));
    pz_session_free(session);
    char row[64];
    snprintf(row, sizeof row, " %d %12.5g ", (int)pions, pions / (3 * 10.0)); /* count, dN/dy */
    assert_true(pions > 0 && strstr(notices, row));
}

static bool has_only_smash_pions(void *count, const pz_event *event) {
    for (size_t i = 0; i < event->count; i++)
        *(size_t *)count += event->hadrons[i].mass == 0.138;
    return *(size_t *)count == event->count;
}

static void smash_gets_its_own_hadrons(void **state) {
    (void)state;
    write_file("particles.txt", "π 0.138 0 - 111 211\n");
    write_file("modes.txt", "# none\n");
    const char *smash = "<Afterburner><SMASH><end_time>100</end_time>"
                        "<SMASH_particles_file>particles.txt</SMASH_particles_file>"
                        "<SMASH_decaymodes_file>modes.txt</SMASH_decaymodes_file>"
                        "</SMASH></Afterburner>";
    const char *reuse = "<nEvents>4</nEvents><setReuseHydro>true</setReuseHydro>"
                        "<nReuseHydro>2</nReuseHydro>";
    pz_session *session;
    assert_fails(create(reuse, "", smash, true, &session), PZ_BAD_INPUT, "X-SCAPE skips");
    assert_ok(create(reuse, "<hadrons>./particles.txt</hadrons>", smash, false, &session));
    assert_int_equal(access("smash_output", F_OK), 0);
    prepare(session, 3, 16);
    size_t count = 0;
    assert_ok(pz_session_sample(session, has_only_smash_pions, &count, &error));
    assert_true(count > 100);
    assert_non_null(strstr(notices, "after SMASH's end_time"));
    pz_session_free(session);
    rmdir("smash_output");
}

/* Under reuse the first hydro rests, while the second writes a new file for every event. */
static void the_file_of_a_second_hydro_is_read_for_every_event(void **state) {
    (void)state;
    const char *block = "<surface>cells.dat</surface>";
    pz_session *sessions[] = {session_with("", block),
                              session_with("<Hydro><CustomModuleHydro/></Hydro>", block)};
    for (int hydros = 1; hydros <= 2; hydros++) {
        pz_session *session = sessions[hydros - 1];
        uint64_t hadrons[2];
        for (int event = 0; event < 2; event++) {
            write_file("cells.dat", "# particlize surface 1 3+1d\ntau dsigma_tau T\n10 %d 0.15\n",
                       event == 0 ? 100 : 10000);
            if (pz_session_needs_surface(session, event == 0))
                assert_ok(pz_session_prepare(session, NULL, 0, &error));
            hadrons[event] = sample(session).samples[0].hadrons;
        }
        assert_true((hadrons[1] > 30 * hadrons[0]) == (hydros == 2));
        pz_session_free(session);
    }
}

static void a_list_of_models_is_refused(void **state) {
    (void)state;
    pz_session *session;
    assert_fails(create("", "<deltaf>grad,ptm</deltaf>", "", false, &session), PZ_BAD_SETTING,
                 "choose one model");
}

/* The first surface is sampled twice, and the second, which is 16 times as large, once. */
static void each_hydro_event_is_a_row(void **state) {
    (void)state;
    pz_session *session;
    if (create("", "<events>4</events><rows>rows.h5</rows>", "", false, &session) != PZ_OK) {
        assert_non_null(strstr(error.message, "this build has no hdf5"));
        skip();
    }
    prepare(session, 3, 4);
    sample(session), sample(session);
    prepare(session, 3, 64);
    sample(session);
    assert_non_null(strstr(notices, "before any decays"));
    assert_int_not_equal(access("rows.h5", F_OK), 0);
    assert_ok(pz_session_finish(session, &error));
    pz_session_free(session);

    pz_settings *settings = settings_with("centrality", "0,50,100", NULL);
    pz_combination *both;
    assert_ok(pz_combine((const char *[]){"rows.h5"}, 1, settings, &both, &error));
    const pz_centrality_class *large = pz_combination_class(both, 0),
                              *small = pz_combination_class(both, 1);
    assert_true(large->rows == 1 && small->rows == 1);
    assert_relative(large->values[0] / 16.0, small->values[0], 4.0 / sqrt(8.0 * small->values[0]));
    pz_combination_free(both);
    pz_settings_free(settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(samples_stay_apart_and_merging_is_announced),
        workdir_test(each_hydro_event_is_a_row),
        workdir_test(thermal_charm_is_announced),
        workdir_test(each_surface_gives_what_a_fresh_session_gives),
        workdir_test(empty_surfaces_give_empty_samples),
        workdir_test(memory_file_and_library_give_the_same_hadrons),
        workdir_test(the_seed_is_ours_or_the_frameworks_or_drawn),
        workdir_test(min_hadrons_sets_the_samples_of_each_surface),
        workdir_test(summaries_span_all_surfaces),
        workdir_test(smash_gets_its_own_hadrons),
        workdir_test(the_file_of_a_second_hydro_is_read_for_every_event),
        workdir_test(a_list_of_models_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
