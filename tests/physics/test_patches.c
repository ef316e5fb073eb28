/* Local conservation: the patches and their totals, and conserve = pairs. */
#include "core/event/conserve/patches.h"
#include "core/event/sampler.h"
#include "core/integrate/integrate.h"
#include "tests/support/fit.h"
#include "tests/support/sampling.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_bessel.h>

static pz_gas *gas;
static pz_event event;
static char notices[4096];

static void keep_notice(void *context, pz_notice_level level, const char *message) {
    (void)context;
    const size_t used = strlen(notices);
    snprintf(notices + used, sizeof notices - used, "%s: %s\n",
             level == PZ_WARNING ? "warning" : "note", message);
}

/* The surface is 3+1D unless the settings say otherwise. They are freed. */
static pz_status try_cells(const pz_cell *cells, size_t count, pz_settings *settings,
                           pz_sampler **sampler) {
    pz_surface *surface;
    assert_ok(pz_settings_set(settings, "seed", "1", &error));
    if (strcmp(pz_settings_get(settings, "boost_invariant"), "auto") == 0)
        assert_ok(pz_settings_set(settings, "boost_invariant", "off", &error));
    assert_ok(pz_surface_create(cells, count, settings, &surface, &error));
    notices[0] = '\0';
    pz_settings_on_notice(settings, keep_notice, NULL);
    const pz_status status = pz_sampler_create(surface, gas, settings, sampler, &error);
    pz_settings_free(settings);
    pz_surface_free(surface);
    return status;
}

static pz_cell box(double volume) {
    return (pz_cell){.tau = 1.0, .dsigma = {volume}, .T = 0.15};
}

static const pz_patches *patches_of(const pz_sampler *sampler) {
    return sampler->steps[0].state;
}

static double eta_of(const pz_hadron *h) {
    return atanh(h->z / h->t);
}

/* A cell of 30 fm^3 emits z pions of each sign, and n pairs have the weight z^2n / n!^2. */
static void each_slab_has_the_canonical_number_of_pairs(void **state) {
    (void)state;
    enum { MOST = 12, SLABS = 4 };
    const double z = 1.224165;
    const int events = (int)sample_size(10000);
    const pz_cell cell = box(60.0);
    pz_sampler *sampler;
    assert_ok(try_cells(&cell, 1,
                        settings_with("conserve", "charges", "species", "211,-211", "patch_eta",
                                      "0.45", "boost_invariant", "on", "y_max", "1", NULL),
                        &sampler));
    assert_int_equal(pz_sampler_patches(sampler)->patches, SLABS);
    double observed[MOST] = {0}, expected[MOST], halves[2] = {0}, mean = 0.0, spread = 0.0;
    for (int number = 0; number < events; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        int signs[SLABS][2] = {{0}};
        for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
            const double place = 2.0 * (eta_of(h) + 1.0);
            assert_true(place >= 0.0 && place < SLABS);
            signs[(int)place][h->pdg > 0]++;
            halves[fabs(place - floor(place) - 0.5) < 0.25]++;
            spread += pow(tanh(atanh(h->pz / h->E) - eta_of(h)), 2) -
                      (h->px * h->px) / (h->mass * h->mass + h->px * h->px + h->py * h->py) /
                          pow(cosh(atanh(h->pz / h->E) - eta_of(h)), 2);
        }
        for (int slab = 0; slab < SLABS; slab++) {
            assert_int_equal(signs[slab][0], signs[slab][1]);
            observed[signs[slab][0] < MOST ? signs[slab][0] : MOST - 1]++;
            mean += signs[slab][0] / (double)(SLABS * events);
        }
    }
    for (int n = 0; n < MOST; n++)
        expected[n] =
            SLABS * events * pow(gsl_ran_poisson_pdf(n, z), 2) / gsl_sf_bessel_I0_scaled(2.0 * z);
    assert_relative(expected[0], 0.316175 * SLABS * events, 1e-5);
    assert_true(fits(observed, expected, MOST));
    assert_near(mean, 0.929456, 4.5 * sqrt(0.64 / (SLABS * events)));
    /* eta_s is uniform, and at each eta_s the velocities along z and along x are alike. */
    assert_near(halves[0], halves[1], 4.5 * sqrt(halves[0] + halves[1]));
    assert_near(spread, 0.0, 4.5 * 0.5 * sqrt(halves[0] + halves[1]));
    pz_sampler_free(sampler);
}

typedef struct {
    double P[4];
    int64_t charges[3];
} totals;

/* Compares each patch's hadrons with what it was to emit, and the event with its summary. */
static void expect_totals(const pz_sampler *sampler, const pz_gas *own, bool decayed) {
    const pz_patches *all = patches_of(sampler);
    const pz_patch_summary *summary = pz_sampler_patches(sampler);
    const int64_t *labels = pz_event_column(&event, "patch", NULL);
    totals *sums = calloc(summary->patches, sizeof *sums), whole = {0};
    for (size_t i = 0; i < event.count; i++) {
        const pz_hadron *h = &event.hadrons[i];
        const pz_species *species = decayed ? NULL : pz_gas_species(own, h->species);
        const totals term = {
            {h->E, h->px, h->py, h->pz},
            {species ? species->baryon : 0, species ? species->strangeness : 0, h->charge}};
        assert_near(hypot(hypot(h->mass, h->px), hypot(h->py, h->pz)), h->E, 1e-13 * h->E);
        for (int mu = 0; mu < 4; mu++)
            sums[labels[i]].P[mu] += term.P[mu], whole.P[mu] += term.P[mu];
        for (int a = 0; a < 3; a++)
            sums[labels[i]].charges[a] += term.charges[a], whole.charges[a] += term.charges[a];
    }
    for (size_t n = 0; n < summary->patches; n++) {
        const pz_surface_patch *patch = &all->patches[n % all->count];
        const double boost = exp(pz_slab_centre(all, n / all->count));
        const double plus = patch->plus * boost, minus = patch->minus / boost;
        const double P[4] = {0.5 * (plus + minus), patch->px, patch->py, 0.5 * (plus - minus)};
        for (int mu = 0; all->with_momentum && mu < 4; mu++)
            assert_near(sums[n].P[mu], P[mu], 1e-11 * P[0]);
        for (int a = decayed ? 2 : 0; a < 3; a++) {
            const double mean = 0x1p-24 * (double)(patch->stretch.to[a] - patch->stretch.from[a]);
            assert_near((double)sums[n].charges[a], mean, 1.02);
        }
    }
    for (int a = decayed ? 2 : 0; a < 3; a++)
        assert_int_equal(whole.charges[a], pz_sampler_net_charges(sampler)[a]);
    for (int mu = 0; all->with_momentum && mu < 4; mu++)
        assert_near(whole.P[mu], summary->momentum[mu], 1e-11 * whole.P[0]);
    assert_relative(event.energy, whole.P[0], 1e-12);
    free(sums);
}

static void expect_same_on_two_threads(const pz_sampler *sampler) {
    pz_event other = {0};
    assert_ok(pz_sampler_draw_on(sampler, 1, 7, &event, &error));
    assert_ok(pz_sampler_draw_on(sampler, 2, 7, &other, &error));
    assert_true(other.count == event.count && other.energy == event.energy);
    assert_memory_equal(other.hadrons, event.hadrons, event.count * sizeof *event.hadrons);
    assert_memory_equal(pz_event_column(&other, "patch", NULL),
                        pz_event_column(&event, "patch", NULL), event.count * sizeof(int64_t));
    pz_event_release(&other);
}

static void patches_of_a_boost_invariant_surface_have_their_totals(void **state) {
    (void)state;
    pz_surface *whole = surface_at(TEST_DATA("reference/small_surface.dat"));
    pz_surface *surface = enlarged(whole, 400.0 / pz_surface_volume(whole));
    for (int i = 0; pz_model_name(i); i++) {
        use_instruction_set(i);
        pz_sampler *sampler = sampler_for(
            surface, gas,
            settings_with("conserve", "all", "patch_energy", "15", "deltaf", pz_model_name(i),
                          "net_b", "7", "y_max", i == 0 ? "20" : "1.5", "seed", "1", NULL));
        if (i == 0)
            expect_same_on_two_threads(sampler);
        assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
        expect_totals(sampler, gas, false);
        pz_sampler_free(sampler);
    }
    use_instruction_set(PZ_ISA_COUNT);
    pz_surface_free(surface);
    pz_surface_free(whole);
}

static void expect_totals_on(const char *path, pz_settings *settings) {
    pz_gas *own;
    assert_ok(pz_gas_load(settings, &own, &error));
    pz_surface *surface = surface_at(path);
    const bool decayed = strcmp(pz_settings_get(settings, "decays"), "on") == 0;
    pz_sampler *sampler = sampler_for(surface, own, settings);
    expect_same_on_two_threads(sampler);
    expect_totals(sampler, own, decayed);
    pz_sampler_free(sampler);
    pz_surface_free(surface);
    pz_gas_free(own);
}

static void totals_hold_with_widths_and_decays(void **state) {
    (void)state;
    expect_totals_on(TEST_DATA("reference/cells/charges.dat"),
                     settings_with("conserve", "all", "patch_energy", "20", "widths", "on",
                                   "decays", "on", "seed", "1", NULL));
}

static void totals_hold_on_real_surfaces(void **state) {
    (void)state;
    const char *baryons = SHARED_DATA("surfaces/music_auau19_3d_baryon.bin");
    skip_without(baryons);
    if (getenv("PARTICLIZE_SANITIZED"))
        skip();
    expect_totals_on(baryons, settings_with("conserve", "all", "patch_energy", "10", "patch_eta",
                                            "1", "seed", "1", NULL));
    if (!getenv("PARTICLIZE_LONG_TESTS"))
        return;
    expect_totals_on(baryons, settings_with("conserve", "all", "deltaf", "grad", NULL));
    expect_totals_on(baryons, settings_with("conserve", "charges", "patch_energy", "5", NULL));
    expect_totals_on(SHARED_DATA("surfaces/music_pbpb_2d.bin"),
                     settings_with("conserve", "all", "patch_energy", "10", "widths", "on", NULL));
}

/* The patches' momenta and charges are the means of the ordinary emission. */
static void a_patch_s_totals_are_what_its_cells_emit(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 3}, PZ_STREAM_HADRONS, 0);
    pz_cell cells[6];
    for (int i = 0; i < 6; i++) {
        cells[i] = random_cell(&rng, 0.14 + 0.005 * i, 0.3, 0.3);
        for (int mu = 0; mu < 4; mu++)
            cells[i].dsigma[mu] *= 200.0;
        cells[i].eta = 0.7;
    }
    for (int invariant = 0; invariant < 2; invariant++) {
        const char *word = invariant ? "on" : "off";
        pz_sampler *plain, *conserving;
        assert_ok(try_cells(
            cells, 6,
            settings_with("boost_invariant", word, "y_max", "0.5", "conserve", "all", NULL),
            &conserving));
        assert_ok(try_cells(cells, 6, settings_with("boost_invariant", word, "y_max", "0.5", NULL),
                            &plain));
        double sums[4] = {0}, squares[4] = {0}, hadrons = 0.0;
        int events = 0;
        for (; hadrons < sample_size(2e6); events++) {
            assert_ok(pz_sampler_draw(plain, events, &event, &error));
            hadrons += (double)event.count;
            for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
                /* With boost invariance, the slab's energy is p^tau times the mean of cosh eta_s.
                 */
                const double p_tau = (h->E * h->t - h->pz * h->z) / sqrt(h->t * h->t - h->z * h->z);
                const double P[4] = {invariant ? 2.0 * sinh(0.5) * p_tau : h->E, h->px, h->py,
                                     h->pz};
                for (int mu = 0; mu < 4; mu++)
                    sums[mu] += P[mu], squares[mu] += P[mu] * P[mu];
            }
        }
        for (int mu = 0; mu < 4; mu++)
            assert_near(pz_sampler_patches(conserving)->momentum[mu], sums[mu] / events,
                        4.5 * sqrt(squares[mu]) / events);
        pz_sampler_free(plain);
        pz_sampler_free(conserving);
    }
}

static void cuts_give_equal_energies_along_the_widest_axis(void **state) {
    (void)state;
    enum { COUNT = 12 };
    pz_cell cells[COUNT];
    double sizes[COUNT];
    for (int i = 0; i < COUNT; i++) { /* 2 fm in x, and 10 fm in tau eta */
        cells[i] =
            (pz_cell){.tau = 10, .x = 2 * (i % 2), .eta = 0.2 * (i >> 1), .dsigma = {1}, .T = 0.15};
        sizes[i] = 5.0;
    }
    pz_settings *settings = settings_with(NULL);
    pz_surface *surface;
    assert_ok(pz_surface_create(cells, COUNT, settings, &surface, &error));
    pz_cutting cutting = {0};
    assert_ok(pz_cut_surface(surface, sizes, 0.0, 11.0, &cutting, &error));
    assert_int_equal(cutting.count, 5);
    double fractions[COUNT] = {0};
    for (const pz_cut *cut = cutting.cuts; cut < cutting.cuts + cutting.count; cut++) {
        double size = 0.0, eta = 0.0;
        for (size_t i = cut->first; i < cut->end; i++) {
            const pz_cell_piece piece = cutting.pieces[i];
            fractions[piece.cell] += piece.fraction;
            size += 5.0 * piece.fraction;
            eta += cells[piece.cell].eta * 5.0 * piece.fraction / 12.0;
        }
        assert_near(size, 12.0, 1e-12);
        assert_near(eta, 0.25 * (double)(cut - cutting.cuts), 0.15);
    }
    for (int i = 0; i < COUNT; i++)
        assert_near(fractions[i], 1.0, 1e-12);
    pz_cutting_release(&cutting);

    /* The slabs end at eta = 0.25 and 0.75. No cell is shared for the sake of 0.5% of a patch. */
    sizes[0] = 5.1;
    assert_ok(pz_cut_surface(surface, sizes, 0.5, 10.0, &cutting, &error));
    assert_true(cutting.count == 6 && cutting.piece_count == COUNT);
    for (size_t n = 0; n < cutting.count; n++)
        for (size_t i = cutting.cuts[n].first; i < cutting.cuts[n].end; i++)
            assert_int_equal(cutting.pieces[i].cell / 4, n / 2);
    pz_cutting_release(&cutting);
    pz_surface_free(surface);
    pz_settings_free(settings);
}

/* Among protons and K+, Q = B + S. Each of the five cells is a patch. */
static void dealt_charges_keep_their_means_and_their_ties(void **state) {
    (void)state;
    enum { COUNT = 5 };
    const int events = (int)sample_size(4000);
    pz_cell cells[COUNT];
    for (int i = 0; i < COUNT; i++) {
        cells[i] = box(100.0 * (i + 1));
        cells[i].eta = i;
    }
    pz_sampler *sampler;
    assert_ok(try_cells(cells, COUNT,
                        settings_with("conserve", "charges", "patch_eta", "1", "species",
                                      "2212,321", "net_b", "4", NULL),
                        &sampler));
    const int64_t kaons = pz_sampler_net_charges(sampler)[1];
    double sums[COUNT][2] = {{0}};
    for (int number = 0; number < events; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        expect_totals(sampler, gas, true);
        assert_int_equal(event.count, 4 + kaons);
        for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++)
            sums[h->cell][h->pdg == 321]++;
    }
    for (int i = 0; i < COUNT; i++) {
        assert_near(sums[i][0] / events, 4.0 * (i + 1) / 15.0, 4.5 * 0.5 / sqrt(events));
        assert_near(sums[i][1] / events, (double)kaons * (i + 1) / 15.0, 4.5 * 0.5 / sqrt(events));
    }
    pz_sampler_free(sampler);
}

static void patches_that_are_too_small_are_merged(void **state) {
    (void)state;
    pz_cell cell = box(30.0); /* 1.77 GeV of pions, and two of them weigh 0.27 GeV */
    pz_sampler *sampler;
    const char *pions = "111,211,-211";
    assert_ok(try_cells(
        &cell, 1, settings_with("conserve", "all", "species", pions, "patch_energy", "0.45", NULL),
        &sampler));
    assert_true(pz_sampler_patches(sampler)->patches == 4 && !strstr(notices, "merged"));
    pz_sampler_free(sampler);
    assert_ok(try_cells(
        &cell, 1, settings_with("conserve", "all", "species", pions, "patch_energy", "0.22", NULL),
        &sampler));
    assert_non_null(strstr(notices, "warning: conserve: 8 patches were merged into 4"));
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    expect_totals(sampler, gas, false);
    pz_sampler_free(sampler);
    assert_ok(try_cells(&cell, 1,
                        settings_with("conserve", "all", "species", pions, "boost_invariant", "on",
                                      "y_max", "0.5", "patch_eta", "0.125", NULL),
                        &sampler));
    assert_int_equal(pz_sampler_patches(sampler)->patches, 4);
    pz_sampler_free(sampler);
    /* A Delta++ has Q = 2B, and no patch may be dealt an odd Q. */
    assert_ok(try_cells(&cell, 1,
                        settings_with("conserve", "charges", "species", "2224,-2224", "net_b", "3",
                                      "net_q", "6", "patch_energy", "0.1", NULL),
                        &sampler));
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    expect_totals(sampler, gas, true);
    pz_sampler_free(sampler);
    assert_fails(try_cells(&cell, 1,
                           settings_with("conserve", "charges", "species", "2224,-2224", "net_b",
                                         "3", "net_q", "5", "patch_energy", "0.1", NULL),
                           &sampler),
                 PZ_BAD_INPUT, "cannot make up");
}

static void what_cannot_work_is_reported(void **state) {
    (void)state;
    pz_cell cell = box(1.0);
    pz_sampler *sampler;
    assert_fails(try_cells(&cell, 1, settings_with("conserve", "all", NULL), &sampler),
                 PZ_BAD_INPUT, "too little room for two hadrons");
    cell = box(-1.0);
    assert_fails(try_cells(&cell, 1, settings_with("conserve", "all", NULL), &sampler),
                 PZ_BAD_INPUT, "too little room for two hadrons");
    assert_ok(try_cells(&cell, 1, settings_with("conserve", "charges", "patch_eta", "1", NULL),
                        &sampler));
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    assert_int_equal(event.count, 0);
    pz_sampler_free(sampler);
    cell = box(100.0);
    assert_fails(
        try_cells(&cell, 1,
                  settings_with("conserve", "all", "species", "211,111", "net_q", "-1", NULL),
                  &sampler),
        PZ_BAD_INPUT, "cannot make up");
    assert_fails(try_cells(&cell, 1, settings_with("patch_energy", "10", NULL), &sampler),
                 PZ_BAD_SETTING, "patch_energy needs conserve");
    assert_fails(try_cells(&cell, 1, settings_with("conserve", "pairs", "patch_steps", "10", NULL),
                           &sampler),
                 PZ_BAD_SETTING, "patch_steps needs conserve = all");
    assert_ok(
        try_cells(&cell, 1, settings_with("conserve", "all", "patch_steps", "3", NULL), &sampler));
    assert_non_null(strstr(notices, "warning: patch_steps = 3 leaves a bias"));
    pz_sampler_free(sampler);
    cell = box(1e6);
    assert_fails(try_cells(&cell, 1, settings_with("conserve", "all", "patch_energy", "0.1", NULL),
                           &sampler),
                 PZ_BAD_INPUT, "raise patch_energy");

    /* The baryons take nearly all of the energy, so the typical proposal has far too much. */
    cell = box(400.0);
    assert_fails(
        try_cells(&cell, 1, settings_with("conserve", "all", "net_b", "25", NULL), &sampler),
        PZ_BAD_INPUT, "accepts less than 0.1% of its steps");
}

/* Each particle's partner is where it is, and the spectra are those of ordinary events. */
static void pairs_share_a_point_and_keep_the_spectra(void **state) {
    (void)state;
    enum { FIGURES = 14 * 2 * 2 };
    const pz_cell cells[] = {
        {.tau = 2, .dsigma = {200.0, 250.0}, .u = {0.5}, .T = 0.16, .Pi = -0.002},
        {.tau = 3, .x = 1.0, .dsigma = {400.0}, .T = 0.13, .pi = {0.03, 0, 0, 0.025}}};
    for (int invariant = 0; invariant < 2; invariant++) {
        double counts[2][FIGURES] = {{0}}, product = 0.0, squares = 0.0;
        for (int paired = 0; paired < 2; paired++) {
            pz_sampler *sampler;
            assert_ok(try_cells(cells, 2,
                                settings_with("conserve", paired ? "pairs" : "none", "y_max", "0.5",
                                              "boost_invariant", invariant ? "on" : "off",
                                              "spread_eta", "0.3", NULL),
                                &sampler));
            assert_int_equal(pz_sampler_survey(sampler)->fallback.cells, 1);
            for (int number = 0; number < sample_size(1500); number++) {
                assert_ok(pz_sampler_draw(sampler, 100000 * paired + number, &event, &error));
                for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
                    const double shift = atanh(h->pz / h->E) - (invariant ? eta_of(h) : 0.0);
                    counts[paired][4 * h->species + 2 * h->cell + (h->px + fabs(shift) > 0.7)]++;
                    int partners = 0;
                    for (const pz_hadron *o = event.hadrons;
                         paired && o < event.hadrons + event.count; o++)
                        if (o->pdg == -h->pdg && o->cell == h->cell && o->t == h->t &&
                            o->z == h->z) {
                            partners++;
                            product += o->py * h->py, squares += pow(o->py * h->py, 2);
                        }
                    assert_true(!paired || (partners > 0) == (pz_gas_find(gas, -h->pdg) != NULL));
                    assert_true(!paired || fabs(eta_of(h)) <= 0.5);
                }
            }
            pz_sampler_free(sampler);
        }
        for (int i = 0; i < FIGURES; i++)
            assert_near(counts[1][i], counts[0][i], 4.5 * sqrt(counts[0][i] + counts[1][i] + 1.0));
        assert_near(product, 0.0, 4.5 * sqrt(2.0 * squares));
    }
}

static void pairs_refuse_what_tells_antiparticles_apart(void **state) {
    (void)state;
    pz_cell cell = box(100.0);
    pz_sampler *sampler;
    assert_fails(try_cells(&cell, 1,
                           settings_with("conserve", "pairs", "species", "211,-211,321", NULL),
                           &sampler),
                 PZ_BAD_INPUT, "(321) is emitted without its antiparticle");
    assert_fails(
        try_cells(&cell, 1, settings_with("conserve", "pairs", "net_q", "2", NULL), &sampler),
        PZ_BAD_SETTING, "net_q");
    cell.mu[0] = 0.1;
    assert_fails(try_cells(&cell, 1, settings_with("conserve", "pairs", NULL), &sampler),
                 PZ_BAD_INPUT, "set baryon and diffusion to off");
    assert_ok(
        try_cells(&cell, 1, settings_with("conserve", "pairs", "baryon", "off", NULL), &sampler));
    pz_sampler_free(sampler);
}

static int load(void **state) {
    (void)state;
    gas = gas_named("small_gas.dat");
    return 0;
}

static int unload(void **state) {
    (void)state;
    pz_event_release(&event);
    pz_gas_free(gas);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_slab_has_the_canonical_number_of_pairs),
        cmocka_unit_test(patches_of_a_boost_invariant_surface_have_their_totals),
        cmocka_unit_test(totals_hold_with_widths_and_decays),
        cmocka_unit_test(totals_hold_on_real_surfaces),
        cmocka_unit_test(a_patch_s_totals_are_what_its_cells_emit),
        cmocka_unit_test(cuts_give_equal_energies_along_the_widest_axis),
        cmocka_unit_test(dealt_charges_keep_their_means_and_their_ties),
        cmocka_unit_test(patches_that_are_too_small_are_merged),
        cmocka_unit_test(what_cannot_work_is_reported),
        cmocka_unit_test(pairs_share_a_point_and_keep_the_spectra),
        cmocka_unit_test(pairs_refuse_what_tells_antiparticles_apart),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
