/* The stage interface as a user sees it: only public functions. */
#include "tests/support/fixtures.h"
#include "tests/support/workdir.h"

#include <stdio.h>

/* What the test's stages saw. `calls` has a letter a call: capitals for the hydro stage. */
typedef struct {
    char calls[64];
    const char *fail_in;
    uint64_t events, pions, counted_in_parallel;
    double energy, volume;
} record;

static pz_status note(const pz_task *task, const char *call, pz_error *err) {
    record *seen = pz_task_context(task);
    const size_t length = strlen(seen->calls);
    if (length == 0 || seen->calls[length - 1] != call[0])
        seen->calls[length] = call[0];
    if (!seen->fail_in || strcmp(seen->fail_in, call) != 0)
        return PZ_OK;
    snprintf(err->message, sizeof err->message, "failed in %s", call);
    return PZ_FAILED;
}

static pz_status box_init(pz_task *task, pz_error *err) {
    pz_cell *cell = pz_task_state(task);
    *cell = (pz_cell){.tau = 10, .dsigma = {NAN}, .T = 0.15};
    const pz_status status = pz_task_real(task, "volume", &cell->dsigma[0], err);
    if (status == PZ_OK && isnan(cell->dsigma[0]))
        return PZ_BAD_INPUT;
    return status == PZ_OK ? note(task, "I", err) : status;
}

static pz_status box_exec(pz_task *task, pz_error *err) {
    pz_surface *surface;
    assert_ok(pz_surface_create(pz_task_state(task), 1, pz_task_settings(task), &surface, &error));
    pz_task_give_surface(task, surface);
    return note(task, "E", err);
}

static pz_status box_finish(pz_task *task, bool complete, pz_error *err) {
    return note(task, complete ? "F" : "X", err);
}

static pz_status count_init(pz_task *task, pz_error *err) {
    const pz_status status = pz_task_count(task, "pdg", pz_task_state(task), err);
    return status == PZ_OK ? note(task, "i", err) : status;
}

static pz_status count_begin(pz_task *task, pz_error *err) {
    assert_null(pz_task_surface(task));
    return note(task, "b", err);
}

static uint64_t count_wanted(const pz_task *task, const pz_event *event) {
    uint64_t count = 0;
    for (size_t i = 0; i < event->count; i++)
        count += (uint64_t)event->hadrons[i].pdg == *(const uint64_t *)pz_task_state(task);
    return count;
}

static pz_status count_encode(const pz_task *task, int worker, const pz_event *event,
                              pz_bytes *bytes, pz_error *err) {
    (void)worker;
    const uint64_t count = count_wanted(task, event);
    const pz_status status = pz_bytes_reserve(bytes, sizeof count, err);
    if (status == PZ_OK) {
        memcpy(bytes->data + bytes->size, &count, sizeof count);
        bytes->size += sizeof count;
    }
    return status;
}

/* May run on any thread, where cmocka cannot fail a test. */
static pz_status count_exec(pz_task *task, pz_error *err) {
    record *seen = pz_task_context(task);
    const pz_event *event = pz_task_event(task);
    uint64_t count;
    size_t size;
    const char *encoded = pz_task_encoded(task, &size);
    if (size != sizeof count || event->number != seen->events++)
        return PZ_FAILED;
    memcpy(&count, encoded, size);
    seen->counted_in_parallel += count;
    seen->pions += count_wanted(task, event);
    seen->energy += event->energy;
    seen->volume = pz_surface_volume(pz_task_surface(task));
    return note(task, "e", err);
}

static pz_status count_clear(pz_task *task, bool complete, pz_error *err) {
    return note(task, complete ? "c" : "y", err);
}

static pz_status count_finish(pz_task *task, bool complete, pz_error *err) {
    return note(task, complete ? "f" : "x", err);
}

static pz_workflow *workflow_with(record *seen, const char *box, const char *count) {
    FILE *file = fopen("flow.xml", "w");
    assert_non_null(file);
    fprintf(file,
            "<workflow> <Random><seed>7</seed></Random>\n"
            "<Hydro><box>%s</box></Hydro>\n"
            "<SoftParticlization><particlize>\n"
            "  <hadrons>%s</hadrons> <events>400</events>\n"
            "  <boost_invariant>off</boost_invariant> <threads>3</threads>\n"
            "</particlize></SoftParticlization>\n"
            "<Afterburner><count>%s</count> <file><output>out.oscar</output></file></Afterburner>\n"
            "</workflow>",
            box, TEST_DATA("reference/small_gas.dat"), count);
    fclose(file);

    const pz_stage stages[] = {{"box", PZ_HYDRO, seen, sizeof(pz_cell), .init = box_init,
                                .exec = box_exec, .finish = box_finish},
                               {"count", PZ_AFTERBURNER, seen, sizeof(uint64_t), .init = count_init,
                                .begin = count_begin, .exec = count_exec, .clear = count_clear,
                                .finish = count_finish, .encode = count_encode}};
    pz_workflow *workflow;
    assert_ok(pz_workflow_create(&workflow, &error));
    assert_ok(pz_workflow_register(workflow, &stages[0], &error));
    assert_ok(pz_workflow_register(workflow, &stages[1], &error));
    assert_ok(pz_workflow_load(workflow, "flow.xml", &error));
    return workflow;
}

static const char box[] = "<volume>1e3</volume>", pions[] = "<pdg>211</pdg>";

static double energy_sampled_directly(void) {
    pz_settings *settings = settings_with("seed", "7", NULL);
    pz_gas *gas = gas_named("small_gas.dat");
    pz_surface *surface = surface_of(&(pz_cell){.tau = 10, .dsigma = {1000}, .T = 0.15});
    pz_sampler *sampler;
    assert_ok(pz_sampler_create(surface, gas, settings, &sampler, &error));
    pz_event event = {0};
    double energy = 0;
    for (int i = 0; i < 400; i++) {
        assert_ok(pz_sampler_draw(sampler, i, &event, &error));
        energy += event.energy;
    }
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_settings_free(settings);
    return energy;
}

static void own_stages_pass_surface_and_hadrons_in_memory(void **state) {
    (void)state;
    record seen;
    pz_workflow *workflow = workflow_with(&seen, box, pions);
    const double expected = 400 * 40.805; /* pi+ in 1000 fm^3 at 150 MeV */
    for (int run = 0; run < 2; run++) {
        seen = (record){0};
        assert_ok(pz_workflow_run(workflow, NULL, &error));
        assert_string_equal(seen.calls, "IibEecFf");
        assert_true(seen.events == 400 && seen.volume == 1000);
        assert_near(seen.pions, expected, 5 * sqrt(expected));
        assert_int_equal(seen.counted_in_parallel, seen.pions);
        assert_true(seen.energy == energy_sampled_directly());
        assert_non_null(strstr(pz_workflow_json(workflow), "\"events\": 400,"));
        assert_non_null(strstr(workdir_read("out.oscar", NULL), "# event 399 end"));
    }
    pz_workflow_free(workflow);
}

static void a_failure_closes_what_was_opened_and_keeps_no_file(void **state) {
    (void)state;
    static const char *const cases[][3] = {{"I", "IX", "flow.xml:2: <box>: failed in I"},
                                           {"i", "IiXx", "flow.xml:7: <count>: failed in i"},
                                           {"b", "IibyXx", "flow.xml:7: <count>: failed in b"},
                                           {"E", "IibEyXx", "flow.xml:2: <box>: failed in E"},
                                           {"e", "IibEeyXx", "flow.xml:7: <count>: failed in e"},
                                           {"c", "IibEecXx", "flow.xml:7: <count>: failed in c"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        record seen = {.fail_in = cases[i][0]};
        pz_workflow *workflow = workflow_with(&seen, box, pions);
        assert_int_equal(pz_workflow_run(workflow, NULL, &error), PZ_FAILED);
        assert_string_equal(error.message, cases[i][2]);
        assert_string_equal(seen.calls, cases[i][1]);
        assert_null(pz_workflow_json(workflow));
        assert_int_equal(workdir_entries(), 1);
        pz_workflow_free(workflow);
    }
}

static void parameters_are_checked(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {box, "<pgd>1</pgd>", ":7: <pgd>: unknown tag in <count>; did you mean <pdg>?"},
        {"<volme>1</volme>", pions, ":2: <volme>: unknown tag in <box>; did you mean <volume>?"},
        {"", pions, ":2: <box>: the stage failed without saying why"},
        {"<volume>0.15x</volume>", pions, ":2: <volume>: '0.15x' is not a number"},
        {box, "<pdg>1</pdg>\n<pdg>2</pdg>", ":8: <pdg>: repeated; the first is on line 7"},
        {box, "<pdg>-1</pdg>", ":7: <pdg>: '-1' is not"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        record seen = {0};
        pz_workflow *workflow = workflow_with(&seen, cases[i][0], cases[i][1]);
        assert_fails(pz_workflow_run(workflow, NULL, &error), PZ_BAD_INPUT, cases[i][2]);
        assert_null(strchr(seen.calls, 'E'));
        pz_workflow_free(workflow);
    }
}

static bool stop_at_the_end(void *context, const char *task, double done) {
    (void)task, (void)done;
    return ((const record *)context)->events < 5;
}

static void overrides_set_values_and_can_cancel(void **state) {
    (void)state;
    record seen = {0};
    pz_workflow *workflow = workflow_with(&seen, box, pions);
    pz_settings *overrides = settings_with("events", "5", NULL);
    pz_settings_on_progress(overrides, stop_at_the_end, &seen);
    assert_int_equal(pz_workflow_run(workflow, overrides, NULL), PZ_CANCELLED);
    assert_int_equal(seen.events, 5);
    assert_int_equal(workdir_entries(), 1);
    pz_settings_free(overrides);
    pz_workflow_free(workflow);
}

static pz_status give_one_hadron(pz_task *task, pz_error *err) {
    const char *label = "";
    bool twice = false;
    assert_ok(pz_task_text(task, "label", &label, &error));
    assert_ok(pz_task_switch(task, "twice", &twice, &error));
    assert_true(twice && strcmp(label, "100%s") == 0);
    if (!pz_task_surface(task))
        return PZ_OK; /* called as init */

    pz_hadron hadron = {.pdg = 211, .mass = 0.14, .E = 0.14};
    const pz_event event = {.count = 1, .hadrons = &hadron, .energy = hadron.E};
    const pz_sink sink = pz_task_sink(task);
    return sink.accept(sink.context, &event, NULL, 0, err);
}

static void a_workflow_needs_no_file(void **state) {
    (void)state;
    const pz_stage stage = {"one", PZ_PARTICLIZATION, .init = give_one_hadron,
                            .exec = give_one_hadron};
    pz_workflow *workflow, *other;
    assert_ok(pz_workflow_create(&workflow, &error));
    assert_ok(pz_workflow_create(&other, &error));
    assert_ok(pz_workflow_register(workflow, &stage, &error));
    assert_fails(pz_workflow_register(workflow, &stage, &error), PZ_BAD_SETTING, "already");
    assert_fails(pz_workflow_add_stage(other, "one", &error), PZ_BAD_SETTING, "no stage <one>");
    assert_fails(pz_workflow_add_parameter(other, "a", "b", &error), PZ_BAD_SETTING, "add a stage");
    assert_fails(pz_workflow_run(other, NULL, &error), PZ_BAD_INPUT, "needs a stage in <Hydro>");

    assert_ok(pz_workflow_add_stage(workflow, "one", &error));
    assert_ok(pz_workflow_add_parameter(workflow, "label", "100%s", &error));
    assert_ok(pz_workflow_add_parameter(workflow, "twice", "yes", &error));
    assert_ok(pz_workflow_add_stage(workflow, "blast_wave", &error));
    assert_ok(pz_workflow_add_parameter(workflow, "rings", "2", &error));
    assert_ok(pz_workflow_run(workflow, NULL, &error));
    assert_non_null(strstr(pz_workflow_json(workflow), "\"cells\": 128,"));
    assert_non_null(strstr(pz_workflow_json(workflow), "\"energy\": 0.14,"));

    assert_ok(pz_workflow_add_parameter(workflow, "tau", "-1", &error));
    assert_fails(pz_workflow_run(workflow, NULL, &error), PZ_BAD_SETTING, "tau: -1 is outside");
    pz_workflow_free(workflow);
    pz_workflow_free(other);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workdir_test(own_stages_pass_surface_and_hadrons_in_memory),
        workdir_test(a_failure_closes_what_was_opened_and_keeps_no_file),
        workdir_test(parameters_are_checked), workdir_test(overrides_set_values_and_can_cancel),
        cmocka_unit_test(a_workflow_needs_no_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
