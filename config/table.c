#include "config/table.h"

#include "core/base/memory.h"
#include "core/base/settings.h"
#include "core/deltaf/deltaf.h"
#include "core/surface/surface.h"

/* A setting that the engine reads from the field of the same name, and one for adapters alone. */
#define ENGINE(id, type) .name = #id, .kind = (type), .field = 1 + offsetof(pz_settings, id)
#define ADAPTER(id, type) .name = #id, .kind = (type)
#define WORDS(...) .words = ((const char *const[]){__VA_ARGS__, NULL})
#define RANGE(from, to) .low = (from), .high = (to)

enum {
    SAMPLING = PZ_FOR_SAMPLE | PZ_FOR_VALIDATE,
    INTEGRATING = PZ_FOR_SPECTRA | PZ_FOR_VALIDATE,
    EMITTING = SAMPLING | INTEGRATING,
    POLARIZING = EMITTING | PZ_FOR_CONVERT,
    MODELLING = EMITTING | PZ_FOR_INSPECT,
    READING = MODELLING | PZ_FOR_CONVERT | PZ_FOR_READER,
    THERMAL = MODELLING | PZ_FOR_COEFFICIENTS,
    UNIFORM = PZ_FOR_COEFFICIENTS | PZ_FOR_FLOW
};

/* The words of a choice that the engine reads are in the order of its enum. */
static const pz_row rows[] = {
    {ADAPTER(format, PZ_CHOICE), WORDS("auto"), .list = PZ_SURFACE_FORMATS, .fallback = "auto",
     .commands = READING, .incidental = true, .heading = "Surface",
     .help = "Layout of the surface file. With auto, its contents decide."},
    {ADAPTER(surfaces, PZ_PATH), .fallback = "", .commands = EMITTING | PZ_FOR_READER,
     .incidental = true,
     .help = "A campaign: paths or patterns, separated by commas. Each file or folder is one "
             "surface, with its own random numbers and output."},
    {ENGINE(boost_invariant, PZ_CHOICE), WORDS("auto", "on", "off"), .fallback = "auto",
     .commands = READING,
     .help = "Whether each cell stands for one unit of eta. With auto, the file or its cells "
             "decide."},
    {ENGINE(temperature, PZ_REAL), WORDS("auto"), RANGE(PZ_MIN_TEMPERATURE, PZ_MAX_TEMPERATURE),
     .fallback = "auto", .commands = READING | UNIFORM,
     .help = "Temperature in GeV. A number replaces that of every cell, and supplies it for "
             "formats that have none. Analytic flows freeze out at it, or else at 0.15."},
    {ADAPTER(music_extra, PZ_CHOICE), WORDS("auto", "bulk", "baryon"), .fallback = "auto",
     .commands = READING,
     .help = "What the one optional column of a MUSIC text file holds: the bulk pressure or the "
             "baryon density."},
    {ENGINE(bad_cells, PZ_CHOICE), WORDS("error", "skip"), .fallback = "error", .commands = READING,
     .help = "Whether an unphysical cell ends the run, or is left out and counted."},

    {ADAPTER(hadrons, PZ_PATH), WORDS("builtin", "urqmd-iebe", "urqmd-duke"), .fallback = "builtin",
     .commands = THERMAL, .heading = "Hadron gas",
     .help =
         "Hadron table: the built-in one, that of either UrQMD, or a file in the layout of SMASH, "
         "iS3D/iSS/MUSIC or Thermal-FIST. Commas join several of Thermal-FIST's lists."},
    {ENGINE(species, PZ_CODES), WORDS("auto", "all"), .fallback = "auto", .commands = EMITTING,
     .help = "Species to emit, before any decays; the gas keeps the others. With auto, all. In "
             "spectra with decays, the final species to report."},
    {ENGINE(report, PZ_CODES), WORDS("auto", "all"), .fallback = "auto", .commands = EMITTING,
     .incidental = true,
     .help = "Species that get tables. With auto, those of species if it is given, and else "
             "pi+,K+,p, or with polarization Lambda and its antiparticle."},
    {ENGINE(exclude, PZ_CODES), WORDS("none"), .fallback = "none", .commands = THERMAL,
     .help = "Species to take out of the gas altogether, such as the sigma meson, 9000221."},
    {ADAPTER(heavy_flavour, PZ_SWITCH), .fallback = "on", .commands = THERMAL,
     .help = "Keep the table's charm and bottom hadrons in the gas, in chemical equilibrium."},
    {ADAPTER(nuclei, PZ_SWITCH), .fallback = "off", .commands = THERMAL,
     .help = "Add d, t, He3, He4, the hypertriton and their antiparticles to the built-in gas."},
    {ENGINE(widths, PZ_SWITCH), .fallback = "off", .commands = THERMAL,
     .help = "Give resonances a Breit-Wigner distribution of masses, in the gas and in the hadrons "
             "emitted."},
    {ENGINE(line_shape, PZ_CHOICE), WORDS("breit-wigner", "frzout"), .fallback = "breit-wigner",
     .commands = THERMAL,
     .help = "The distribution of masses that widths gives: a constant width, cut at two widths, "
             "or frzout's, whose width grows with the mass."},
    {ENGINE(sigma, PZ_CHOICE), WORDS("auto", "decay"), .fallback = "auto",
     .commands = PZ_FOR_SAMPLE | PZ_FOR_INSPECT | PZ_FOR_COEFFICIENTS,
     .help = "With decay, the gas has the sigma meson even if the table lacks it, and each one "
             "sampled becomes two pions. With auto, it is a species like any other."},
    {ADAPTER(decay_modes, PZ_PATH), WORDS("auto"), .fallback = "auto", .commands = THERMAL,
     .help = "Decay channels of a table of SMASH or Thermal-FIST, for decays and widths. With "
             "auto, the decaymodes.txt or decays.dat beside it."},
    {ENGINE(species_mu, PZ_PATH), WORDS("auto", "none"), .fallback = "auto", .commands = THERMAL,
     .help = "Partial chemical equilibrium: a file with a PDG code and that species' chemical "
             "potential in GeV on each row. With auto, CLVisc's chemical_potential.dat."},
    {ENGINE(t_chem, PZ_REAL), WORDS("none"), RANGE(PZ_MIN_TEMPERATURE, PZ_MAX_TEMPERATURE),
     .fallback = "none", .commands = THERMAL,
     .help = "Temperature of chemical freeze-out in GeV. Each species gets the chemical potential "
             "that keeps the final hadrons per entropy as they were there."},
    {ADAPTER(mu_b, PZ_REAL), RANGE(-PZ_MAX_MU, PZ_MAX_MU), .fallback = "0", .commands = UNIFORM,
     .help = "Baryon chemical potential in GeV."},
    {ADAPTER(mu_s, PZ_REAL), RANGE(-PZ_MAX_MU, PZ_MAX_MU), .fallback = "0", .commands = UNIFORM,
     .help = "Strangeness chemical potential in GeV."},
    {ADAPTER(mu_q, PZ_REAL), RANGE(-PZ_MAX_MU, PZ_MAX_MU), .fallback = "0", .commands = UNIFORM,
     .help = "Electric-charge chemical potential in GeV."},

    {ENGINE(deltaf, PZ_CHOICE), .more_words = pz_model_name, .models = true,
     .spellings = (const char *const[]){"14-moment", "grad", "ce", "chapman-enskog", NULL},
     .fallback = "ptm", .commands = MODELLING, .heading = "Distribution",
     .help =
         "Model of the viscous correction to the distribution. PTM is "
         "Pratt-Torrieri-McNelis, PTB is Pratt-Torrieri-Bernhard, grad is also 14-moment, and "
         "chapman-enskog is also ce. maxent has the maximum entropy, and ptma is anisotropic PTM. "
         "A list, such as grad,ptm, runs each model in turn. A model of "
         "your own is a shared library, with any arguments after colons, as in ./mine.so:0.5."},
    {ENGINE(shear, PZ_SWITCH), .fallback = "on", .commands = MODELLING,
     .help = "Use the shear stress."},
    {ENGINE(bulk, PZ_SWITCH), .fallback = "on", .commands = MODELLING,
     .help = "Use the bulk pressure."},
    {ENGINE(diffusion, PZ_SWITCH), .fallback = "on", .commands = MODELLING,
     .help = "Use the baryon diffusion current."},
    {ENGINE(baryon, PZ_SWITCH), .fallback = "on", .commands = MODELLING,
     .help = "Use the chemical potentials, all three."},
    {ENGINE(thermodynamics, PZ_CHOICE), WORDS("surface", "gas"), .fallback = "surface",
     .commands = THERMAL,
     .help = "Whose energy density, pressure and baryon density enter the viscous coefficients."},
    {ENGINE(charges, PZ_CHOICE), WORDS("auto", "B", "BS", "BSQ", "none"), .fallback = "auto",
     .commands = THERMAL,
     .help = "Net densities that the bulk correction leaves unchanged. With auto, the chemical "
             "potentials present decide."},
    {ENGINE(rematch, PZ_CHOICE), WORDS("off", "densities", "all"), .fallback = "off",
     .commands = MODELLING,
     .help =
         "Replace each cell's T and mu by those at which the gas has the surface's energy and "
         "baryon densities. With all, the bulk pressure also makes up the difference in pressure."},
    {ENGINE(mean_yields, PZ_CHOICE), WORDS("emitted", "linear"), .fallback = "emitted",
     .commands = MODELLING,
     .help = "With linear, a cell's mean number of each species leaves out the clamp and "
             "Theta(p.dsigma), as in iSS, while momenta keep both. It needs a linear model."},
    {ENGINE(inflow_cells, PZ_CHOICE), WORDS("skip", "keep"), .fallback = "skip",
     .commands = MODELLING, .help = "What to do with cells through which the fluid flows inward."},
    {ENGINE(eigenvalue_min, PZ_REAL), RANGE(1e-8, 1), .fallback = "0.0001", .commands = MODELLING,
     .help = "PTM, PTB and ptma fall back to a linear form in a cell whose momentum transformation "
             "has an eigenvalue at or below this."},
    {ENGINE(pressure_min, PZ_REAL), RANGE(0.01, 0.5), .fallback = "0.1", .commands = MODELLING,
     .help = "With maxent and ptma, a cell's stresses are scaled down until its pressure along "
             "every axis is at least this share of the equilibrium pressure."},

    {ADAPTER(events, PZ_COUNT), RANGE(1, PZ_MAX_COUNT), .fallback = "1", .commands = SAMPLING,
     .heading = "Sampling", .help = "Number of events to sample from the surface."},
    {ADAPTER(min_hadrons, PZ_COUNT), RANGE(0, PZ_MAX_COUNT), .fallback = "0", .commands = SAMPLING,
     .help = "Raise the number of events until this many hadrons are expected in all. For validate "
             "the default is 1e7, unless events is given."},
    {ADAPTER(max_events, PZ_COUNT), RANGE(1, PZ_MAX_COUNT), .fallback = "100000000",
     .commands = SAMPLING, .help = "The most events that min_hadrons may ask for."},
    {ADAPTER(first_event, PZ_COUNT), RANGE(0, PZ_MAX_COUNT), .fallback = "0", .commands = SAMPLING,
     .help = "Number of the first event. An event depends on its number, not on the others."},
    {ENGINE(seed, PZ_SEED), WORDS("auto"), .fallback = "auto",
     .commands = SAMPLING | PZ_FOR_COMBINE,
     .help = "Seed of the random numbers. With auto, one is drawn and reported, but the bootstrap "
             "of combine takes 0."},
    {ENGINE(surface_index, PZ_COUNT), RANGE(0, UINT32_MAX), .fallback = "0", .commands = SAMPLING,
     .help = "Gives each of several surfaces its own random numbers under one seed."},
    {ENGINE(y_max, PZ_REAL), RANGE(1e-6, 20), .fallback = "5", .commands = EMITTING,
     .help = "Half-width of the rapidity window of a boost-invariant surface. It cuts nothing in "
             "3+1D."},
    {ENGINE(spread_xy, PZ_REAL), RANGE(0, 100), .fallback = "0.001", .commands = PZ_FOR_SAMPLE,
     .help = "Hadrons start up to this far from their cell's centre in x and y, in fm."},
    {ENGINE(spread_eta, PZ_REAL), RANGE(0, 10), .fallback = "0", .commands = PZ_FOR_SAMPLE,
     .help = "Hadrons start up to this far from their cell's centre in eta."},

    {ENGINE(conserve, PZ_CHOICE), WORDS("none", "charges", "all", "pairs"), .fallback = "none",
     .commands = PZ_FOR_SAMPLE, .heading = "Conservation laws",
     .help = "With charges, every event has exactly the same net baryon number, strangeness and "
             "electric charge, and with all the same energy and momentum too. With pairs, each "
             "hadron with a charge has its antiparticle at the same point."},
    {ENGINE(patch_energy, PZ_REAL), WORDS("none"), RANGE(0.1, 1e9), .fallback = "none",
     .commands = PZ_FOR_SAMPLE,
     .help =
         "Conserve separately in patches of this rest-frame energy, in GeV; 10 to 25 is usual."},
    {ENGINE(patch_eta, PZ_REAL), WORDS("auto"), RANGE(0.01, 100), .fallback = "auto",
     .commands = PZ_FOR_SAMPLE,
     .help = "Width in eta of slabs that no patch crosses. With auto there are none, except that a "
             "boost-invariant surface has slabs of width 1 under conserve = all or patch_energy."},
    {ENGINE(patch_steps, PZ_COUNT), WORDS("auto"), RANGE(1, 1e7), .fallback = "auto",
     .commands = PZ_FOR_SAMPLE,
     .help = "Steps of each patch's Markov chain under conserve = all. With auto, 8 divided by the "
             "acceptance of a pilot run."},
    {ENGINE(net_b, PZ_TOTAL), WORDS("auto", "surface"), RANGE(-1e8, 1e8), .fallback = "auto",
     .commands = PZ_FOR_SAMPLE,
     .help = "Net baryon number of a conserving event. With auto it is that of the mean emission, "
             "and with surface what the fluid carries through the surface, both rounded."},
    {ENGINE(net_s, PZ_TOTAL), WORDS("auto", "surface"), RANGE(-1e8, 1e8), .fallback = "auto",
     .commands = PZ_FOR_SAMPLE, .help = "Likewise its net strangeness."},
    {ENGINE(net_q, PZ_TOTAL), WORDS("auto", "surface"), RANGE(-1e8, 1e8), .fallback = "auto",
     .commands = PZ_FOR_SAMPLE, .help = "Likewise its net electric charge."},

    {ENGINE(decays, PZ_SWITCH), .fallback = "off", .commands = EMITTING, .heading = "Decays",
     .help = "Decay the resonances down to stable particles."},
    {ENGINE(feed_down, PZ_CHOICE), WORDS("strong", "alice", "weak"), .fallback = "strong",
     .commands = PZ_FOR_SAMPLE | PZ_FOR_SPECTRA,
     .help = "What decays: the resonances; with alice, all with c tau below 1 cm; with weak, K_S "
             "and the hyperons too."},
    {ENGINE(keep_stable, PZ_CODES), WORDS("none", "all"), .fallback = "none",
     .commands = PZ_FOR_SAMPLE | PZ_FOR_SPECTRA,
     .help = "Resonances that do not decay, with their antiparticles."},
    {ENGINE(force_decay, PZ_CODES), WORDS("none", "all"), .fallback = "none",
     .commands = PZ_FOR_SAMPLE | PZ_FOR_SPECTRA,
     .help = "Long-lived species that decay too, with their antiparticles, such as 221,3212."},

    {ENGINE(polarization, PZ_CHOICE), WORDS("off", "thermal", "isothermal"), .fallback = "off",
     .commands = POLARIZING | PZ_FOR_READER, .heading = "Spin polarization",
     .help = "Give hadrons a spin from the surface's gradients of u/T. With isothermal, the "
             "gradients of T are left out."},
    {ENGINE(spin_shear, PZ_CHOICE), WORDS("fluid", "lab", "off"), .fallback = "fluid",
     .commands = POLARIZING,
     .help = "The time axis in the term of the thermal shear: the flow (Liu and Yin) or the lab's "
             "(Becattini et al.). With off, only vorticity counts."},
    {ENGINE(spin_hall, PZ_SWITCH), .fallback = "off", .commands = POLARIZING,
     .help = "Include the spin Hall term, from the gradient of mu_B/T."},

    {ENGINE(pt, PZ_GRID), WORDS("auto"), RANGE(0, 100), .fallback = "auto", .commands = EMITTING,
     .incidental = true, .heading = "Spectra and histograms",
     .help = "Transverse momenta in GeV. With auto, the paper's grid."},
    {ENGINE(y, PZ_GRID), WORDS("auto"), RANGE(-20, 20), .fallback = "auto", .commands = EMITTING,
     .incidental = true,
     .help = "Rapidities. With auto, 0 for spectra, and bins that cover the emission for "
             "histograms."},
    {ENGINE(observables, PZ_CHOICE), WORDS("momentum", "spacetime", "all"), .fallback = "momentum",
     .commands = EMITTING, .incidental = true,
     .help = "Which distributions to compute. For validate the default is all."},
    {ENGINE(quadrature, PZ_CHOICE), WORDS("fast", "fine", "paper"), .fallback = "fast",
     .commands = INTEGRATING,
     .help = "Accuracy of the integral: 1e-3 below 3 GeV, 1e-4, or the paper's 48-point grids."},
    {ENGINE(regulate, PZ_SWITCH), .fallback = "on", .commands = PZ_FOR_SPECTRA,
     .help = "Clamp a linear correction to the size of the equilibrium distribution."},
    {ENGINE(outflow, PZ_SWITCH), .fallback = "on", .commands = PZ_FOR_SPECTRA,
     .help = "Count only momenta that point out of the surface."},

    {ADAPTER(analysis, PZ_PATH), WORDS("alice", "star"), .fallback = "alice",
     .commands = PZ_FOR_SAMPLE | PZ_FOR_MEASURE, .incidental = true, .heading = "Measuring",
     .help = "The selections of particles that are measured: a preset, or an XML file."},
    {ADAPTER(rows, PZ_PATH), .fallback = "", .commands = PZ_FOR_SAMPLE, .incidental = true,
     .help = "HDF5 file for a row of sums from each surface and model. For measure it is the same "
             "as output."},
    {ADAPTER(hadron_file, PZ_PATH), .fallback = "", .commands = PZ_FOR_HADRON_FILE,
     .incidental = true,
     .help = "Final hadrons to measure in place of a surface: OSCAR, UrQMD's output or our HDF5. "
             "A pattern gives a row for each file."},
    {ENGINE(centrality, PZ_GRID), WORDS("none"), RANGE(0, 100), .fallback = "none",
     .commands = PZ_FOR_COMBINE, .incidental = true,
     .help = "Edges of the classes in percent, such as 0,5,10,20. With none, there is one class."},
    {ENGINE(centrality_range, PZ_RANGE), RANGE(0, 100), .fallback = "0:100",
     .commands = PZ_FOR_COMBINE, .incidental = true,
     .help = "The centralities that the surfaces cover evenly, in percent."},
    {ADAPTER(by, PZ_PATH), WORDS("charged"), .fallback = "charged", .commands = PZ_FOR_COMBINE,
     .incidental = true,
     .help = "What sorts the rows, with the largest most central: the particles an event in any "
             "selection, or a file with a name and a value for each surface."},

    {ADAPTER(output, PZ_PATH), WORDS("-"), .fallback = "",
     .commands = EMITTING | PZ_FOR_CONVERT | PZ_FOR_COMBINE | PZ_FOR_WRITER, .incidental = true,
     .heading = "Output and resources",
     .help = "Where to write the result: a file, - for standard output, or for tables a folder. "
             "{deltaf} stands for the model."},
    {ADAPTER(output_format, PZ_CHOICE), .list = PZ_OUTPUT_FORMATS, .fallback = "oscar2013",
     .commands = PZ_FOR_SAMPLE | PZ_FOR_WRITER, .incidental = true,
     .help = "Layout of the hadron file. Unless it is given, the name of the output may decide. "
             "With none, hadrons are sampled in full but not written."},
    {ADAPTER(yields, PZ_CODES), WORDS("none", "all"), .fallback = "none", .commands = PZ_FOR_SAMPLE,
     .incidental = true,
     .help = "Species whose count, dN/dy and mean pT the summary gives, such as 211,321,2212."},
    {ADAPTER(histograms, PZ_PATH), .fallback = "", .commands = PZ_FOR_SAMPLE, .incidental = true,
     .help = "Folder for tables of the sampled hadrons' spectra, with errors. They need no hadron "
             "file."},
    {ENGINE(backend, PZ_CHOICE), WORDS("auto", "cpu", "cuda"), .fallback = "auto",
     .commands = INTEGRATING, .incidental = true,
     .help = "Where to integrate. With auto, the program uses a GPU if one works. Results differ "
             "by rounding."},
    {ENGINE(threads, PZ_INT), WORDS("auto"), RANGE(0, 1024), .fallback = "auto",
     .commands = PZ_FOR_ANY, .incidental = true,
     .help = "Number of threads; auto or 0 uses all cores. The result does not depend on it."},
};

size_t pz_row_count(void) {
    return PZ_LENGTH(rows);
}

const pz_row *pz_row_at(size_t index) {
    return &rows[index];
}

const pz_row *pz_row_named(const char *name) {
    for (size_t i = 0; i < PZ_LENGTH(rows); i++)
        if (pz_same_name(name, rows[i].name))
            return &rows[i];
    return NULL;
}

const char *pz_row_word(const pz_row *row, const pz_vocabulary *vocabulary, int index) {
    for (const char *const *word = row->words; word && *word; word++)
        if (index-- == 0)
            return *word;
    pz_name_fn *more = row->list ? vocabulary->lists[row->list] : row->more_words;
    for (int i = 0; row->models && more && i <= index; i++)
        if (!more(i)) { /* the models that a program has added follow the built-in ones */
            const pz_model *added =
                index - i < PZ_MAX_ADDED_MODELS ? vocabulary->added[index - i] : NULL;
            return added ? added->name : NULL;
        }
    return more ? more(index) : NULL;
}
