/* The columns beside an event's hadrons. */
#include "core/event/sampler.h"
#include "tests/support/sampling.h"

/* Gives hadron i the values i and its pz. */
static void label(pz_event *event) {
    int64_t *index;
    double *pz;
    assert_ok(pz_event_add_column(event, "index", PZ_COLUMN_INT64, (void *)&index, &error));
    assert_ok(pz_event_add_column(event, "pz", PZ_COLUMN_DOUBLE, (void *)&pz, &error));
    for (size_t i = 0; i < event->count; i++) {
        index[i] = (int64_t)i;
        pz[i] = event->hadrons[i].pz;
    }
}

static pz_sampler *box_sampler(const char *decays) {
    const pz_cell cells[] = {{.tau = 1.0, .dsigma = {2e4}, .T = 0.15},
                             {.tau = 1.0, .eta = 1.0, .dsigma = {2e4}, .T = 0.15}};
    pz_settings *settings = settings_with("seed", "1", "decays", decays, NULL);
    pz_gas *gas;
    pz_surface *surface;
    assert_ok(pz_gas_load(settings, &gas, &error));
    assert_ok(pz_surface_create(cells, 2, settings, &surface, &error));
    pz_sampler *sampler = sampler_for(surface, gas, settings);
    pz_surface_free(surface);
    pz_gas_free(gas);
    return sampler;
}

static void columns_move_with_their_hadrons(void **state) {
    (void)state;
    pz_sampler *sampler = box_sampler("off");
    pz_event event = {0}, twice = {0};
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    assert_null(pz_event_column(&event, "pz", NULL));
    label(&event);
    for (size_t i = 0; i < event.count; i += 3)
        pz_event_move(&event, i, &event, --event.count);
    assert_ok(pz_event_append(&twice, &event, &error));
    assert_ok(pz_event_append(&twice, &event, &error));

    pz_column_type type = PZ_COLUMN_INT64;
    const double *pz = pz_event_column(&twice, "pz", &type);
    assert_true(type == PZ_COLUMN_DOUBLE && twice.count == 2 * event.count && event.count > 1000);
    for (size_t i = 0; i < twice.count; i++)
        assert_true(pz[i] == twice.hadrons[i].pz);
    assert_string_equal(pz_event_column_name(&twice, 0), "index");
    assert_null(pz_event_column_name(&twice, 2));

    assert_ok(pz_sampler_draw(sampler, 0, &twice, &error));
    assert_null(pz_event_column(&twice, "pz", NULL));
    pz_event_release(&event);
    pz_event_release(&twice);
    pz_sampler_free(sampler);
}

/* The products that carry a primary's index must add up to its momentum. */
static void decay_products_inherit_columns(void **state) {
    (void)state;
    pz_sampler *plain = box_sampler("off"), *decaying = box_sampler("on");
    pz_event primaries = {0}, usual = {0}, products = {0};
    assert_ok(pz_sampler_draw(plain, 0, &primaries, &error));
    assert_ok(pz_sampler_draw(decaying, 0, &usual, &error));
    label(&primaries);
    const pz_chosen_step *decays = &decaying->steps[decaying->step_count - 1];
    for (int threads = 1; threads <= 2; threads++) {
        const pz_draw draw = {&decaying->primary, {.seed = 1}, threads};
        pz_event_clear(&products);
        assert_ok(decays->type->replace(decays->state, &draw, &primaries, &products, &error));
        assert_int_equal(products.count, usual.count);
        assert_memory_equal(products.hadrons, usual.hadrons, usual.count * sizeof(pz_hadron));
        const int64_t *index = pz_event_column(&products, "index", NULL);
        double *sums = calloc(primaries.count, sizeof *sums);
        for (size_t i = 0; i < products.count; i++)
            sums[index[i]] += products.hadrons[i].pz;
        for (size_t i = 0; i < primaries.count; i++)
            assert_near(sums[i], primaries.hadrons[i].pz, 1e-10);
        free(sums);
    }
    pz_event_release(&primaries);
    pz_event_release(&usual);
    pz_event_release(&products);
    pz_sampler_free(plain);
    pz_sampler_free(decaying);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_move_with_their_hadrons),
        cmocka_unit_test(decay_products_inherit_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
