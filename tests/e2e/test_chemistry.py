"""Partial chemical equilibrium, rematch and linear mean yields, as a user meets them."""

import math
import shutil

import pytest

CLVISC = "tests/data/cases/partial-chemical-equilibrium/clvisc"


def assert_counts(summary, events, expected):
    counts = {row["pdg"]: row["count"] for row in summary["species"]}
    for pdg, mean in expected.items():
        assert counts[pdg] == pytest.approx(events * mean, abs=4.5 * math.sqrt(events * mean))


def test_clviscs_potentials_are_used(particlize, root):
    events, codes = 20000, "211,321,2212,-2212"
    words = ["sample", root / CLVISC, "--species", codes, "--yields", codes, "--seed", 1]
    summary = particlize.json(*words, "--events", events)
    assert summary["species_mu"] == {"211": 0.02, "321": 0.04, "2212": 0.08}
    assert_counts(summary, events, {211: 35.17, 321: 8.453, 2212: 1.869, -2212: 1.869})
    summary = particlize.json(*words, "--events", 2000, "--species-mu", "none")
    assert_counts(summary, 2000, {211: 29.9, 321: 6.30, 2212: 1.04})
    assert "has no row for" in particlize(*words, "--json").stderr
    assert "set species_mu to" in particlize("convert", root / CLVISC).stderr


def test_a_part_without_potentials_warns(particlize, root, tmp_path):
    for folder in "ab":
        shutil.copytree(root / CLVISC, tmp_path / folder)
    assert "only some parts" not in particlize("sample", "a", "b", "-q", "--json").stderr
    (tmp_path / "b/chemical_potential.dat").unlink()
    for parts in ("ab", "ba"):
        assert "only some parts" in particlize("sample", *parts, "-q", "--json").stderr


def test_t_chem_keeps_the_final_ratios(particlize, box):
    def final(*flags, **columns):
        words = ["--decays=on", "--yields=211,321,2212,3122", "--events=40", "--seed=2", *flags]
        summary = particlize.json("sample", box(**columns), *words)
        return summary, {row["pdg"]: row["count"] for row in summary["species"]}

    _, hot = final(dsigma_tau=1e5)
    _, cold = final("--t-chem", 0.15, T=0.11, dsigma_tau=3e5)
    for pdg in (321, 2212, 3122):
        error = math.sqrt(1 / hot[pdg] + 1 / cold[pdg] + 2 / hot[211] + 2 / cold[211])
        assert cold[pdg] / cold[211] == pytest.approx(hot[pdg] / hot[211], rel=4.5 * error)

    # These are CLVisc's values, which come from another list of hadrons.
    summary, _ = final("--t-chem", 0.15, T=0.137)
    expected = {"211": 0.021, "321": 0.040, "2212": 0.077}
    assert summary["species_mu"] == pytest.approx(expected, abs=0.003)


def test_the_continuous_feed_down_keeps_those_ratios_too(particlize, box, reference):
    def ratios(*flags, **columns):
        surface = box(**columns)
        surface.write_text(surface.read_text().replace("3+1d", "boost-invariant"))
        words = ["--decays=on", "--report=211,321,2212", "--pt=1", "--hadrons", table, *flags]
        pions, *others = (
            row["dN_dy"] for row in particlize.json("spectra", surface, *words)["species"]
        )
        return [number / pions for number in others]

    table = reference / "small_gas.dat"
    assert ratios("--t-chem=0.15", T=0.11) == pytest.approx(ratios(), rel=2e-3)


def test_t_chem_and_rematch_agree_on_one_temperature(particlize, box):
    gas = particlize.json("coefficients", "--temperature", 0.12, "--t-chem", 0.15)
    surface = box(T=0.135, e=gas["e"], P=0.5 * gas["P"])
    report = particlize.json("inspect", surface, "--t-chem", 0.15, "--rematch", "densities")
    assert report["T_mean"] == pytest.approx(0.12, rel=1e-6)
    assert report["unmatched_cells"] == 0


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("211 0.02\npion 0.02\n", ["mu.dat", "2", "a PDG code"]),
        ("211 0.02 0.03\n", ["mu.dat", "nothing else"]),
        ("2212 80\n", ["within"]),
        ("211 0.02\n211 0.03\n", ["another mu"]),
        ("211 0.14\n", ["211 condenses"]),
        ("# nothing\n", ["no rows"]),
    ],
)
def test_bad_potentials_are_refused(particlize, box, tmp_path, rows, words):
    (tmp_path / "mu.dat").write_text(rows)
    message = particlize.error("sample", box(), "--species-mu", "mu.dat", "--json")
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("sample --t-chem 0.16", "t_chem needs a surface without mu_B"),
        ("sample --t-chem 0.16 --species-mu mu.dat", "set only one"),
        ("sample --mean-yields linear", "deltaf = ptm is not one"),
        ("spectra --mean-yields linear --deltaf grad --outflow off", "needs outflow and regulate"),
    ],
)
def test_combinations_are_refused_by_name(particlize, box, tmp_path, flags, words):
    (tmp_path / "mu.dat").write_text("211 0.02\n")
    command, *rest = flags.split()
    assert words in particlize.error(command, box(mu_B=0.1), *rest, "--json")


def test_pairs_need_equal_potentials(particlize, box, tmp_path):
    (tmp_path / "mu.dat").write_text("211 0.02\n")
    words = ["sample", box(), "--conserve", "pairs", "--json"]
    assert "than its antiparticle" in particlize.error(*words, "--species-mu", "mu.dat")
    particlize(*words, "--t-chem", 0.16)


@pytest.mark.parametrize("conserve", ["charges", "pairs", "all"])
def test_conservation_keeps_the_numbers(particlize, box, conserve):
    """Each choice changes these by 20% or more, and conservation in 760 hadrons by far less."""
    surface = box(T=0.13, dsigma_tau=3000, dsigma_x=12000, Pi=-0.002)
    words = ["sample", surface, "--deltaf=grad-ce", "--yields=211,321", "--seed=4"]
    words += ["--t-chem=0.16", "--mean-yields=linear"]
    free = particlize.json(*words, "--events=1000")["species"]
    flags = ["--patch-energy=1000"] if conserve == "all" else []
    conserved = particlize.json(*words, "--events=100", "--conserve", conserve, *flags)["species"]
    for many, few in zip(free, conserved, strict=True):
        error = math.sqrt(1 / many["count"] + 1 / few["count"])
        assert 10 * few["count"] == pytest.approx(many["count"], rel=0.01 + 4.5 * error)


def test_a_mismatch_points_to_t_chem(particlize, box):
    words = ["spectra", box(e=0.5, P=0.08), "--species=p", "--pt=1", "--json"]
    assert "check hadrons" in particlize(*words).stderr
    assert "had this t_chem" in particlize(*words, "--t-chem=0.16").stderr


def test_t_chem_answers_the_warning_about_vish(particlize, root):
    words = ["sample", (root / CLVISC).parent / "run", "--json"]
    assert "set t_chem" in particlize(*words).stderr
    assert "decdat_mu.dat" not in particlize(*words, "--t-chem", 0.16).stderr


def test_linear_mean_yields_are_those_of_iss(particlize, shared):
    events, codes = 1000, "211,321,2212"
    summary = particlize.json(
        "sample", shared / "surfaces" / "music_pbpb_2d.bin", "--deltaf=ce", "--mean-yields=linear",
        "--hadrons", shared / "hadrons" / "pdg-urqmd_v3.3+.dat", "--species", codes,
        "--yields", codes, "--events", events, "--y-max=0.5", "--seed=3",
    )  # fmt: skip
    assert_counts(summary, events, {211: 98.6, 321: 29.4, 2212: 7.87})
