/* Continuous feed-down against closed forms, sum rules and sampled decays. */
#include "core/base/gauss.h"
#include "core/base/memory.h"
#include "core/feeddown/feeddown.h"
#include "core/integrate/integrate.h"
#include "tests/support/spectra.h"
#include "tests/support/tables.h"

static const double PER_H3 = 1.0 / (8.0 * M_PI * M_PI * M_PI * PZ_HBARC * PZ_HBARC * PZ_HBARC);

/* Species 2001 to 2004 have one channel each. 2005 has a chain, and cannot reach the pole of the
 * rho in one channel. 2006 reaches neither that pole nor the threshold of its last channel. The eta
 * decays only on request. */
static const char TABLE[] =
    "22 gamma 0 0 2 0 0 0 0 1 0 0\n"
    "111 pi0 0.13498 0 1 0 0 0 0 3 0 0\n211 pi+ 0.13957 0 1 0 0 0 0 3 1 0\n"
    "-211 pi- 0.13957 0 1 0 0 0 0 3 -1 0\n2212 p 0.93827 0 2 1 0 0 0 2 1 0\n"
    "221 eta 0.54786 0 1 0 0 0 0 1 0 2\n221 3 0.7 211 -211 111 0 0\n221 3 0.3 211 -211 22 0 0\n"
    "113 rho0 0.77526 0.1474 3 0 0 0 0 3 0 1\n113 2 1 211 -211 0 0 0\n"
    "2001 omega 0.78266 0.0087 3 0 0 0 0 1 0 1\n2001 3 1 211 -211 111 0 0\n"
    "2002 f1 1.2818 0.023 3 0 0 0 0 1 0 1\n2002 4 1 211 -211 111 111 0\n"
    "2003 N 1.44 0.35 2 1 0 0 0 1 1 1\n2003 3 1 2212 211 -211 0 0\n"
    "2004 N 1.44 0.35 2 1 0 0 0 1 1 1\n2004 2 1 2212 113 0 0 0\n"
    "2005 x 1.4 0.3 9 0 0 0 0 1 0 4\n2005 2 0.3 113 113 0 0 0\n2005 2 0.2 2001 221 0 0 0\n"
    "2005 3 0.3 113 211 -211 0 0\n2005 5 0.2 211 -211 211 -211 111\n"
    "2006 y 1.0 0.02 1 0 0 0 0 1 0 3\n2006 3 0.4 113 211 -211 0 0\n2006 4 0.2 113 113 111 111 0\n"
    "2006 2 0.4 221 221 0 0 0\n";

static pz_gas *gas_with(const char *hadrons, const char *widths) {
    pz_settings *settings = settings_with("hadrons", hadrons, "widths", widths, NULL);
    pz_gas *gas;
    assert_ok(pz_gas_load(settings, &gas, &error));
    pz_settings_free(settings);
    return gas;
}

/* What one two-body channel of a mother at rest in a unit volume adds to E dN/d^3p at y = 0. */
static double from_rest(const pz_species *mother, double m, double partner, double T, double pT) {
    const double M = mother->mass, E = hypot(m, pT);
    const double E_star = (M * M + m * m - partner * partner) / (2.0 * M);
    const double p_star = sqrt(E_star * E_star - m * m);
    const double low = M * (E * E_star - pT * p_star) / (m * m);
    const double high = M * (E * E_star + pT * p_star) / (m * m);
    double sum = 0.0;
    for (int k = 1; k < 6; k++) {
        const double t = T / k, sign = mother->degeneracy % 2 == 0 && k % 2 == 0 ? -1.0 : 1.0;
        sum += sign * t * ((low + t) * exp(-low / t) - (high + t) * exp(-high / t));
    }
    return PER_H3 * mother->degeneracy * M / (2.0 * pT * p_star) * sum;
}

static void a_source_at_rest_gives_its_closed_form(void **state) {
    (void)state;
    static const struct {
        int32_t pdg;
        double spectrum[4], yield, direct, mean_pT;
    } exact[] = {{211, {43.9762, 11.0870, 0.758677, 0.00182887}, 49.4908, 40.8055, 0.358300},
                 {2212, {2.77726, 1.34731, 0.204893, 0.00110001}, 3.09267, 2.21031, 0.541513}};
    pz_gas *gas = gas_named("small_gas.dat");
    const pz_cell cell = {.tau = 5.0, .dsigma = {1000.0}, .T = 0.15};
    for (int run = 0; run < (sample_size(1.0) < 1.0 ? 2 : 4); run++) {
        const bool invariant = run % 2, fine = run / 2;
        const double tolerance = fine ? 2e-5 : 2e-4;
        pz_surface *surface = surface_from(&cell, 1, invariant ? "on" : "off");
        pz_spectra *spectra =
            spectra_for(surface, gas,
                        settings_with("decays", "on", "species", "211,2212", "pt", "0.1,0.5,1,2,3",
                                      "quadrature", fine ? "fine" : "fast", NULL),
                        0);
        for (size_t i = 0; invariant && i < PZ_LENGTH(exact); i++) {
            assert_relative(*values_of(spectra, exact[i].pdg, "dN_dy"), exact[i].yield, tolerance);
            assert_relative(*values_of(spectra, exact[i].pdg, "direct_dN_dy"), exact[i].direct,
                            tolerance);
            assert_relative(*values_of(spectra, exact[i].pdg, "mean_pT"), exact[i].mean_pT,
                            tolerance);
        }
        for (size_t i = 0; !invariant && i < PZ_LENGTH(exact); i++)
            for (int k = 0; k < 4; k++)
                assert_relative(values_of(spectra, exact[i].pdg, "dN_2pipTdpTdy")[k],
                                exact[i].spectrum[k], tolerance);
        const double protons = values_of(spectra, 2212, "dN_2pipTdpTdy")[4];
        const double direct = values_of(spectra, 2212, "direct_dN_2pipTdpTdy")[4];
        if (!invariant)
            assert_near(protons - direct,
                        1000.0 * from_rest(pz_gas_find(gas, 2224), 0.93827, 0.13957, 0.15, 3.0),
                        5.0 * tolerance * protons);
        pz_spectra_free(spectra);
        pz_surface_free(surface);
    }
    pz_gas_free(gas);
}

typedef struct {
    double number, mass, E, E2; /* The last three are means, in the mother's rest frame. */
} kernel_moments;

static kernel_moments moments_of(const pz_gas *gas, int32_t mother_pdg, int32_t final_pdg) {
    pz_decayer *decayer = decayer_for(gas, (pz_decay_rules){.keep = CODES(final_pdg)});
    const uint32_t final = (uint32_t)(pz_gas_find(gas, final_pdg) - gas->species);
    const pz_kernels *kernels;
    assert_ok(pz_kernels_hold(&(pz_kernel_request){gas, decayer, &final, 1, 1.0 / 16, 4}, &kernels,
                              &error));
    kernel_moments sum = {0};
    for (const pz_mother *m = kernels->mothers; m < kernels->mothers + kernels->mother_count; m++)
        for (size_t i = 0; gas->species[m->species].pdg == mother_pdg && i < m->kernel.count; i++) {
            const pz_kernel_part *part = &kernels->parts[m->kernel.first + i];
            const double mass = kernels->products[part->product].mass;
            for (int j = 0; j < part->count; j++) {
                const double weight =
                    kernels->weights[part->offset + j] / gas->species[m->species].degeneracy;
                const double E = mass * cosh((part->first + j + 0.5) * kernels->step);
                sum = (kernel_moments){sum.number + weight, sum.mass + weight * mass,
                                       sum.E + weight * E, sum.E2 + weight * E * E};
            }
        }
    pz_cache_drop(kernels);
    pz_decayer_free(decayer);
    return (kernel_moments){sum.number, sum.mass / sum.number, sum.E / sum.number,
                            sum.E2 / sum.number};
}

static void kernels_have_the_moments_of_phase_space(void **state) {
    (void)state;
    static const struct {
        int32_t mother, daughter;
        double E, E2;
    } exact[] = {{2001, 211, 0.262002, 0.0715594},
                 {2002, 211, 0.322146, 0.113224},
                 {2003, 2212, 0.970634, 0.942361}};
    pz_gas *gas = text_gas(TABLE);
    for (size_t i = 0; i < PZ_LENGTH(exact); i++) {
        const kernel_moments found = moments_of(gas, exact[i].mother, exact[i].daughter);
        assert_near(found.number, 1.0, 1e-9);
        assert_relative(found.E, exact[i].E, 1e-5);
        assert_relative(found.E2, exact[i].E2, 1e-5);
    }
    assert_near(moments_of(gas, 2002, 111).number, 2.0, 1e-9);
    assert_relative(moments_of(gas, 2004, 113).mass, 0.388084, 1e-5);

    /* The final hadrons of a chain have all the mother's energy. */
    const kernel_moments pion = moments_of(gas, 2004, 211), proton = moments_of(gas, 2004, 2212);
    assert_near(pion.number, 1.0, 1e-7);
    assert_relative(2.0 * pion.E + proton.E, 1.44, 1e-6);
    pz_gas_free(gas);
}

/* The pions of one decay are correlated, so their sums are the samples. */
static void kernels_are_the_means_of_sampled_decays(void **state) {
    (void)state;
    pz_gas *gas = text_gas(TABLE);
    pz_decayer *decayer = decayer_for(gas, (pz_decay_rules){0});
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 2}, PZ_STREAM_DECAYS, 0);
    const int decays = (int)sample_size(1e5);
    for (int32_t pdg = 2004; pdg <= 2006; pdg++) {
        const pz_hadron mother = hadron_of(gas, pdg, 0.0, 0.0, 0.0, 0.0);
        double sums[3] = {0.0}, squares[3] = {0.0};
        for (int k = 0; k < decays; k++) {
            const pz_event *event = decay_one(decayer, &mother, &rng);
            double own[3] = {0.0};
            for (const pz_hadron *h = event->hadrons; h < event->hadrons + event->count; h++)
                for (int n = 0; h->pdg == 211 && n < 3; n++)
                    own[n] += n == 0 ? 1.0 : n == 1 ? h->E : h->E * h->E;
            for (int n = 0; n < 3; n++) {
                sums[n] += own[n] / decays;
                squares[n] += own[n] * own[n] / decays;
            }
        }
        const kernel_moments m = moments_of(gas, pdg, 211);
        const double expected[3] = {m.number, m.number * m.E, m.number * m.E2};
        for (int n = 0; n < 3; n++)
            assert_near(sums[n], expected[n],
                        1e-6 + 5.0 * sqrt(fabs(squares[n] - sums[n] * sums[n]) / decays));
    }
    pz_decayer_free(decayer);
    pz_gas_free(gas);
}

enum { PT_NODES = 40 };

typedef struct {
    double number, pT2, pT2_cos2, px;
} spectrum_moments;

/* The pT axis holds the Gauss nodes of `gauss` from 0 to 7 GeV. */
static spectrum_moments integrate_table(const pz_spectra *spectra, int32_t pdg,
                                        const pz_gauss *gauss) {
    const pz_observable *o = observable_of(spectra, pdg, "dN_2pipTdpTdy");
    const double *v = values_of(spectra, pdg, "vn_pT_real");
    spectrum_moments sum = {0};
    for (size_t k = 0; k < PT_NODES; k++) {
        const double pT = o->axes[1]->points[k],
                     n = 7.0 * M_PI * gauss->weight[k] * pT * o->values[k];
        sum = (spectrum_moments){sum.number + n, sum.pT2 + n * pT * pT,
                                 sum.pT2_cos2 + n * pT * pT * v[6 * k + 1],
                                 sum.px + n * pT * v[6 * k]};
    }
    return sum;
}

/* In the small gas, the proton's only mother is the Delta++. */
static void daughters_obey_the_sum_rules(void **state) {
    (void)state;
    static const char *const models[] = {"ptm", "grad", "chapman-enskog", "ptb"};
    const pz_gauss gauss = pz_gauss_rule(PT_NODES);
    char points[PT_NODES * 24] = "";
    for (int k = 0; k < PT_NODES; k++)
        snprintf(points + strlen(points), 24, "%s%.12g", k ? "," : "", 3.5 * (1.0 + gauss.x[k]));
    pz_gas *gas = gas_named("small_gas.dat");
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 4}, PZ_STREAM_HADRONS, 0);
    pz_cell cells[12];
    for (size_t i = 0; i < PZ_LENGTH(cells); i++) {
        cells[i] = random_cell(&rng, 0.14, 0.2, 0.05);
        pz_cell *c = &cells[i];
        c->eta = c->u[2] = c->dsigma[3] = c->pi[2] = c->pi[4] = c->V[2] = 0.0;
        c->u[0] = 0.3 + 0.3 * c->u[0];
        c->u[1] *= 0.3;
        c->dsigma[0] += 1.2;
    }
    pz_surface *surface = surface_from(cells, PZ_LENGTH(cells), "on");
    const double M = 1.232, m = 0.93827, E = (M * M + m * m - 0.13957 * 0.13957) / (2.0 * M);
    const double p2 = E * E - m * m, C = (E * E + p2 / 3.0) / (M * M);
    for (int k = 0; k < (sample_size(1.0) < 1.0 ? 1 : 4); k++) {
        pz_spectra *before = spectra_for(
            surface, gas, settings_with("deltaf", models[k], "pt", points, "species", "all", NULL),
            0);
        pz_spectra *after = spectra_for(surface, gas,
                                        settings_with("deltaf", models[k], "pt", points, "species",
                                                      k ? "2212" : "all", "decays", "on", NULL),
                                        0);
        const spectrum_moments mother = integrate_table(before, 2224, &gauss),
                               direct = integrate_table(before, 2212, &gauss);
        const spectrum_moments final = integrate_table(after, 2212, &gauss);
        assert_relative(final.number - direct.number, mother.number, 3e-4);
        assert_relative(final.px - direct.px, E / M * mother.px, 3e-4);
        assert_relative(final.pT2 - direct.pT2, C * mother.pT2 + 2.0 / 3.0 * p2 * mother.number,
                        3e-4);
        assert_near(final.pT2_cos2 - direct.pT2_cos2, C * mother.pT2_cos2, 3e-4 * mother.pT2);
        /* Near pT = 0, where interpolation reaches across the origin, v_1 is proportional to pT. */
        const double *v = values_of(after, 2212, "vn_pT_real");
        assert_relative(v[0] / (1.0 + gauss.x[0]), v[6] / (1.0 + gauss.x[1]), 5e-3);
        assert_true(mother.pT2_cos2 > 0.05 * mother.pT2);

        double baryons = 0.0, charge = 0.0;
        const pz_spectra *const both[] = {before, after};
        for (int side = 0; k == 0 && side < 2; side++)
            for (size_t s = 0; pz_spectra_species(both[side], s); s++) {
                const pz_species *species = pz_spectra_species(both[side], s);
                const double number =
                    (side ? 1.0 : -1.0) * *values_of(both[side], species->pdg, "dN_dy");
                baryons += species->baryon * number;
                charge += species->charge * number;
            }
        assert_near(baryons, 0.0, 3e-4 * mother.number);
        assert_near(charge, 0.0, 1e-3 * mother.number);
        pz_spectra_free(before);
        pz_spectra_free(after);
    }
    pz_surface_free(surface);
    pz_gas_free(gas);
}

/* Siblings are correlated, so the errors of histograms are taken 1.3 times larger. Bins with errors
 * above 5% hold too few hadrons to be Gaussian. */
static void compare_table(const pz_observable *sampled, const pz_observable *integrated,
                          int32_t pdg) {
    const bool is_density = sampled->name[0] == 'd';
    double chi2 = 0.0, bins = 0.0;
    for (size_t i = 0; i < sampled->size; i++) {
        const double scale = is_density || sampled->name[0] == 'm' ? sampled->values[i] : 1.0;
        if (!(sampled->errors[i] > 0.0 && sampled->errors[i] < (is_density ? 0.05 : 0.02) * scale))
            continue;
        const double pull = (sampled->values[i] - integrated->values[i]) /
                            hypot(1.3 * sampled->errors[i], 2e-4 * scale);
        if (fabs(pull) > 5.0)
            fail_here("%s of %d, entry %zu: sampled %g +- %g, integrated %g", sampled->name, pdg, i,
                      sampled->values[i], sampled->errors[i], integrated->values[i]);
        chi2 += pull * pull;
        bins++;
    }
    if (bins == 0.0 ? is_density && sampled->rank < 3 : chi2 > bins + 5.0 * sqrt(2.0 * bins) + 10.0)
        fail_here("%s of %d: chi2 = %g in %g bins", sampled->name, pdg, chi2, bins);
}

/* Takes the settings of both methods, and frees them. The sampler has no mothers beyond y_max, so
 * the bins of y and eta lie far within it. */
static void compare_with_sampling(const pz_surface *surface, const pz_gas *gas,
                                  pz_settings *settings, double hadrons) {
    pz_sampler *sampler;
    pz_histograms *histograms;
    assert_ok(pz_settings_set(settings, "decays", "on", &error));
    assert_ok(pz_settings_set(settings, "seed", "1", &error));
    assert_ok(pz_settings_set(settings, "y_max", "7", &error));
    assert_ok(pz_sampler_create(surface, gas, settings, &sampler, &error));
    assert_ok(pz_histograms_create(surface, gas, settings, &histograms, &error));
    const pz_sink sink = pz_histograms_sink(histograms);
    assert_ok(pz_sampler_stream(
        sampler, 0, (uint64_t)(hadrons / pz_sampler_mean_hadrons(sampler)) + 1, &sink, &error));
    const pz_spectra *sampled = pz_histograms_spectra(histograms);
    pz_spectra *integrated = spectra_for(surface, gas, settings, PZ_SPECTRA_BINNED);
    const pz_species *species;
    const pz_observable *o;
    for (size_t s = 0; (species = pz_spectra_species(sampled, s)); s++)
        for (size_t i = 0; (o = pz_spectra_observable(sampled, s, i)); i++)
            compare_table(o, observable_of(integrated, species->pdg, o->name), species->pdg);
    pz_spectra_free(integrated);
    pz_histograms_free(histograms);
    pz_sampler_free(sampler);
}

/* A baryon potential makes the toy nucleons abundant. */
static void every_kind_of_channel_agrees_with_sampling(void **state) {
    (void)state;
    write_table("table.txt", TABLE);
    const pz_cell cell = {.tau = 5.0,
                          .eta = 0.3,
                          .dsigma = {3000.0, -900.0},
                          .u = {0.4, 0.2, 0.1},
                          .T = 0.2,
                          .Pi = -0.004,
                          .pi = {0.01, 0.005},
                          .mu = {0.6}};
    pz_cell flat = cell;
    flat.eta = flat.u[2] = 0.0;
    static const char *const runs[][5] = {{"on", "on", "none", "221", "211,2212"},
                                          {"on", "off", "113", "none", "113,111"},
                                          {"off", "off", "none", "none", "211,2212"},
                                          {"on", "on", "113", "none", "113"}};
    for (size_t k = 0; k < (sample_size(1.0) < 1.0 ? 1 : PZ_LENGTH(runs)); k++) {
        pz_gas *gas = gas_with("table.txt", runs[k][1]);
        pz_surface *surface =
            surface_from(strcmp(runs[k][0], "on") == 0 ? &flat : &cell, 1, runs[k][0]);
        compare_with_sampling(surface, gas,
                              settings_with("widths", runs[k][1], "keep_stable", runs[k][2],
                                            "force_decay", runs[k][3], "report", runs[k][4], "pt",
                                            "0:3:10", "y", "-1:2:3", NULL),
                              sample_size(1e6));
        pz_surface_free(surface);
        pz_gas_free(gas);
    }
}

/* A long run has more than 1e8 final hadrons in each comparison. */
static void real_surfaces_and_tables_agree_with_sampling(void **state) {
    (void)state;
    static const struct {
        const char *surface, *hadrons, *widths, *deltaf, *report, *name, *value;
    } runs[] = {{TEST_DATA("reference/gpuvh_pbpb_b5_tp180_sub300.dat"), "builtin", "off", "ptm",
                 "211,321,2212", "feed_down", "weak"},
                {TEST_DATA("reference/gpuvh_pbpb_b5_tp180_sub300.dat"), "builtin", "off", "grad-ce",
                 "211,321,2212", "t_chem", "0.17"},
                {SHARED_DATA("surfaces/music_pbpb_2d.bin"), "builtin", "on", "grad",
                 "211,321,2212,3122", "feed_down", "alice"},
                {SHARED_DATA("surfaces/music_pbpb_2d.bin"),
                 SHARED_DATA("hadrons/smash-3.3/particles.txt"), "on", "ptb", "211,321,2212",
                 "feed_down", "strong"},
                {SHARED_DATA("surfaces/music_auau19_3d_baryon.bin"),
                 SHARED_DATA("hadrons/pdg-urqmd_v3.3+.dat"), "off", "ptm", "211,321,2212,-2212",
                 "feed_down", "strong"}};
    const bool is_long = sample_size(1.0) > 1.0;
    if (sample_size(1.0) < 1.0)
        skip();
    for (size_t k = 0; k < (is_long ? PZ_LENGTH(runs) : 2); k++) {
        skip_without(runs[k].surface);
        pz_gas *gas = gas_with(runs[k].hadrons, runs[k].widths);
        pz_surface *surface = surface_at(runs[k].surface);
        pz_settings *settings = settings_with("widths", runs[k].widths, "deltaf", runs[k].deltaf,
                                              runs[k].name, runs[k].value, "report", runs[k].report,
                                              "pt", "0:3:15", "y", "-1:1:2", NULL);
        compare_with_sampling(surface, gas, settings, is_long ? 7e7 : 2e6);
        pz_surface_free(surface);
        pz_gas_free(gas);
    }
}

static pz_settings *pions_on(const char *threads) {
    return settings_with("decays", "on", "species", "211", "pt", "0.5,2", "threads", threads, NULL);
}

static void threads_parts_and_earlier_surfaces_change_nothing(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_surface *surface = affordable_surface(TEST_DATA("reference/small_surface.dat"));
    pz_spectra *first = spectra_for(surface, gas, pions_on("1"), 0), *sum, *part;
    const uint64_t builds = pz_cache_usage_of(gas->cache).builds;
    pz_spectra *second = spectra_for(surface, gas, pions_on("3"), 0);
    assert_int_equal(pz_cache_usage_of(gas->cache).builds, builds);
    assert_memory_equal(first->values, second->values, first->layout.size * sizeof(double));

    pz_settings *settings = pions_on("1");
    pz_integrator *integrator;
    assert_ok(pz_integrate_allocate(surface, gas, settings, 0, &sum, &error));
    assert_ok(pz_integrate_allocate(surface, gas, settings, 0, &part, &error));
    assert_ok(pz_integrator_create(surface, gas, settings, pz_integral_options_of(settings),
                                   &integrator, &error));
    for (size_t k = 0; k < 2; k++) {
        assert_ok(pz_integrate_part(integrator, k, 2, part, &error));
        for (size_t i = 0; i < sum->layout.size; i++)
            sum->values[i] += part->values[i];
    }
    assert_ok(pz_integrate_finish(integrator, sum, &error));
    for (size_t i = 0; i < sum->layout.size; i++)
        assert_near(sum->values[i], first->values[i], 1e-12 * (1.0 + fabs(first->values[i])));
    pz_integrator_free(integrator);
    pz_settings_free(settings);
    pz_spectra *all[] = {first, second, sum, part};
    for (size_t k = 0; k < PZ_LENGTH(all); k++)
        pz_spectra_free(all[k]);
    pz_surface_free(surface);
    pz_gas_free(gas);
}

static void what_cannot_be_followed_is_refused(void **state) {
    (void)state;
    pz_gas *gas = text_gas(TABLE);
    pz_gas *flawed = text_gas("211 pi+ 0.14 0 1 0 0 0 0 3 1 0\n113 rho0 0.78 0.15 3 0 0 0 0 3 0 "
                              "1\n113 2 1 211 211 0 0 0\n");
    pz_surface *surface = surface_of(&(pz_cell){.tau = 5.0, .dsigma = {1.0}, .T = 0.15});
    pz_settings *settings[] = {
        settings_with("decays", "on", "species", "211,113", NULL),
        settings_with("decays", "on", "species", "211", "observables", "all", NULL),
        settings_with("decays", "on", "species", "211", NULL)};
    pz_spectra *spectra;
    pz_sampler *sampler;
    assert_fails(pz_spectra_create(surface, gas, settings[0], 0, &spectra, &error), PZ_BAD_SETTING,
                 "keep_stable");
    assert_fails(pz_spectra_create(surface, gas, settings[1], 0, &spectra, &error), PZ_BAD_SETTING,
                 "only momentum");
    assert_fails(pz_sampler_create(surface, flawed, settings[2], &sampler, &error), PZ_BAD_INPUT,
                 "is flawed");
    const pz_error of_sampler = error;
    assert_fails(pz_spectra_create(surface, flawed, settings[2], 0, &spectra, &error), PZ_BAD_INPUT,
                 of_sampler.message);
    assert_null(spectra);
    for (size_t k = 0; k < PZ_LENGTH(settings); k++)
        pz_settings_free(settings[k]);
    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_gas_free(flawed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_source_at_rest_gives_its_closed_form),
        workdir_test(kernels_have_the_moments_of_phase_space),
        workdir_test(kernels_are_the_means_of_sampled_decays),
        cmocka_unit_test(daughters_obey_the_sum_rules),
        workdir_test(every_kind_of_channel_agrees_with_sampling),
        cmocka_unit_test(real_surfaces_and_tables_agree_with_sampling),
        cmocka_unit_test(threads_parts_and_earlier_surfaces_change_nothing),
        workdir_test(what_cannot_be_followed_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
