"""Lists of delta-f models, species by name, `report` and the presets of `feed_down`."""

import math
import select
from collections import Counter

import pytest
from scipy.special import kn

MODELS = ("grad", "chapman-enskog", "ptm")
TIMES = {"seconds", "hadrons_per_second", "output", "histograms"}


@pytest.fixture
def viscous(box):
    return box(dsigma_tau=200, Pi=-0.004, pi_xx=0.004, pi_yy=-0.004)


def contents(path):
    if path.is_dir():
        return {table.name: table.read_bytes() for table in path.iterdir()}
    return path.read_bytes()


@pytest.mark.parametrize(
    ("command", "flags", "outputs"),
    [
        ("sample", ["--seed", 3, "--events", 3, "--yields", "p"], ["-o", "--histograms"]),
        ("spectra", ["--pt", "0.5,1"], ["-o"]),
    ],
)
def test_each_model_of_a_list_gives_its_own_run(
    particlize, viscous, tmp_path, command, flags, outputs
):
    def named(folder):
        return [word for flag in outputs for word in (flag, f"{folder}/to{flag}")]

    # Standard input can be read only once.
    words = [command, "-", *flags, "--deltaf", "14-moment, ce,PTM", *named("{deltaf}")]
    together = particlize.json(*words, input=viscous.read_text())
    models = together.pop("models")
    assert tuple(model["deltaf"] for model in models) == MODELS
    (tmp_path / "alone").mkdir()
    for name, model in zip(MODELS, models, strict=True):
        alone = particlize.json(command, viscous, *flags, "--deltaf", name, *named("alone"))
        joined = {**together, **model}
        assert set(joined) == set(alone)
        assert all(joined[key] == alone[key] for key in set(alone) - TIMES)
        for flag in outputs:
            assert contents(tmp_path / name / f"to{flag}") == contents(tmp_path / f"alone/to{flag}")
    assert models[0]["species"] != models[1]["species"]


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        ("out/{deltaf}/{name}.oscar", "out/{model}/b.oscar"),
        ("out/h.oscar", "out/h-b-{model}.oscar"),
    ],
)
def test_a_campaign_takes_a_list_and_resumes(particlize, viscous, tmp_path, pattern, name):
    for surface in "ab":
        (tmp_path / f"{surface}.dat").write_text(viscous.read_text())
    words = ["sample", "--surfaces", "a.dat,b.dat", "--seed", 1, "--deltaf", "grad,ptm"]
    first = particlize.json(*words, "-o", pattern)
    assert first["events"] == 4
    assert not [path for path in tmp_path.rglob("*") if "{" in path.name]
    for model in ("grad", "ptm"):
        flags = ["--seed", 1, "--surface-index", 1, "--deltaf", model, "-o", "-"]
        path = tmp_path / name.format(model=model)
        assert path.read_text() == particlize("sample", "b.dat", *flags).stdout
    (tmp_path / name.format(model="grad")).unlink()
    again = particlize.json(*words, "-o", pattern)
    assert (again["kept"], again["made"], again["hadrons"]) == (1, 1, first["hadrons"])
    assert [model["deltaf"] for model in again["surfaces"][0]["models"]] == ["grad", "ptm"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["inspect", "--deltaf", "grad,ptm"], 1, "inspect takes one model"),
        (["validate", "--deltaf", "grad,ptm"], 1, "validate takes one model"),
        (["sample", "--deltaf", "grad,ptm", "-o", "-"], 1, "output cannot be -"),
        (["sample", "--deltaf", "grad,14-moment"], 2, "the list has grad twice"),
        (["sample", "--deltaf", "grad,pmt"], 2, "'pmt' is not a value"),
        (["sample", "--species", "pi+,Xi"], 2, "'Xi' is not a PDG code, nor a name"),
        (["sample", "--species", "anti-pi0"], 2, "nor a name"),
    ],
)
def test_refusals(particlize, viscous, words, status, message):
    assert message in particlize.error(*words, viscous, status=status)


def test_a_warning_names_its_model(particlize, box):
    result = particlize("sample", box(mu_B=0.2), "--deltaf", "grad,ptb", "-q", "--json")
    [warning] = result.stderr.splitlines()
    assert warning.startswith("particlize: warning: ptb: ")


def test_species_by_name(particlize, box, tmp_path):
    names = {"pi+": 211, "pi-": -211, "K*(892)0": 313, "omega": 223, "Omega": 3334, "pbar": -2212}
    names |= {"Lambda": 3122, "anti-Xi-": -3312, "321": 321}
    (tmp_path / "names.txt").write_text("\n".join(names))
    for value in (",".join(names), " ".join(names), "names.txt"):
        summary = particlize.json("sample", box(), "--yields", value)
        assert [row["pdg"] for row in summary["species"]] == list(names.values())
    (tmp_path / "p").write_text("2112\n")
    assert particlize.json("sample", box(), "--yields", "p")["species"][0]["pdg"] == 2112


def test_report_chooses_tables_and_leaves_the_feed_down(particlize, box, tmp_path):
    flags = ["--decays", "on", "--events", 5, "--seed", 1, "--y", "-1:1:1", "--pt", "0:3:3"]

    def rows(*choice):
        assert "warning" not in particlize("sample", box(), *flags, *choice).stderr
        lines = (tmp_path / "h" / "dN_dy.tsv").read_text().splitlines()
        return [line for line in lines if not line.startswith("#")]

    protons = rows("--histograms", "h", "--report", "p")
    assert len(protons) == 1
    assert protons[0].startswith("2212")
    assert protons[0] in rows("--histograms", "h", "--species", "all")
    summary = particlize.json("spectra", box(), "--report", "K-", "--pt", "1")
    assert [row["pdg"] for row in summary["species"]] == [-321]
    unsampled = ["--species", "pi+", "--report", "p", "--histograms", "h"]
    assert "2212, which species does not emit" in particlize("sample", box(), *unsampled).stderr
    assert "report does nothing" in particlize("sample", box(), "--report", "p").stderr


@pytest.mark.parametrize(
    ("flags", "warns"),
    [
        (["--conserve=pairs"], True),
        (["--conserve=pairs", "--y=-1.5:0:3"], True),
        (["--conserve=pairs", "--y=-1:1:2"], False),
        (["--conserve=pairs", "--boost-invariant=off"], False),
        ([], False),
    ],
)
def test_histograms_warn_of_the_edge_of_a_window_in_eta_s(particlize, box, flags, warns):
    common = ["--boost-invariant=on"] if "--boost-invariant=off" not in flags else []
    result = particlize("sample", box(), "--y-max=3", "--histograms=h", *common, *flags)
    assert ("bounds eta_s and not y" in result.stderr) == warns


def test_feed_down_presets(particlize, box):
    def codes(*flags):
        words = ["sample", box(), "--decays", "on", "--events", 30, "--seed", 1, "-o", "-", *flags]
        result = particlize(*words)
        assert "warning" not in result.stderr
        rows = (line.split() for line in result.stdout.splitlines() if line[0] != "#")
        return Counter(abs(int(row[9])) for row in rows)

    strong, alice, weak = (codes("--feed-down", name) for name in ("strong", "alice", "weak"))
    assert strong == codes()
    final = {11, 12, 13, 14, 22, 211, 321, 130, 2212, 2112}
    weakly_decaying = {310, 3122, 3222, 3112, 3322, 3312, 3334}
    assert set(alice) - final == weakly_decaying
    assert set(weak) <= final
    assert alice[211] > strong[211]
    # The primaries are the same, and decays conserve the number of baryons.
    baryons = [
        sum(n for pdg, n in counts.items() if pdg > 1000) for counts in (strong, alice, weak)
    ]
    assert len(set(baryons)) == 1
    assert abs(alice[3122] - strong[3122] - strong[3212]) < 5 * math.sqrt(alice[3122])
    assert alice[3122] > 1.1 * strong[3122]
    overruled = codes("--feed-down", "alice", "--keep-stable", "pi0", "--force-decay", "Lambda")
    assert overruled[111] > 0 == overruled[3122]


def test_feed_down_names_what_the_table_lacks(particlize, box, tmp_path):
    (tmp_path / "pdg.dat").write_text(
        "111 pi0 0.135 0 1 0 0 0 0 3 0 0\n"
        "113 rho0 0.775 0.15 3 0 0 0 0 3 0 1\n113 2 1.0 111 111 0 0 0\n"
        "3212 Sigma0 1.193 0 2 1 -1 0 0 3 0 0\n"
    )
    words = ["sample", box(), "--hadrons", "pdg.dat", "--feed-down", "alice", "-q", "--json"]
    assert "lacks the daughters of 3212" in particlize(*words, "--decays", "on").stderr
    assert "does nothing without decays" in particlize(*words).stderr


def test_gigabytes_of_tables_are_announced_before_sampling(particlize, box, tmp_path):
    flags = ["--decays", "on", "--species", "all", "--histograms", "h", "-q"]
    process = particlize.start("sample", box(), *flags, "--events", 1e12, "--threads", 1)
    try:
        assert select.select([process.stderr], [], [], 60)[0]
        warning = process.stderr.readline()
    finally:
        process.kill()
        process.communicate()
    assert "tables of 413 species will take about" in warning and "report" in warning
    assert not list(tmp_path.glob("h/*.tsv"))


def test_nuclei_have_their_thermal_yields(particlize, box):
    # Their spin states, baryon number, strangeness, charge and mass in GeV.
    nuclei = {
        "d": (3, 2, 0, 1, 1.875613),
        "dbar": (3, -2, 0, -1, 1.875613),
        "t": (2, 3, 0, 1, 2.808921),
        "He3": (2, 3, 0, 2, 2.808392),
        "He4": (1, 4, 0, 2, 3.727379),
        "hypertriton": (2, 3, -1, 1, 2.9912),
    }
    T, mu = 0.15, (0.3, 0.06, -0.02)
    surface = box(mu_B=mu[0], mu_S=mu[1], mu_Q=mu[2])
    flags = ["--nuclei", "on", "--report", ",".join(nuclei)]
    summary = particlize.json("spectra", surface, *flags, "--boost-invariant", "on", "--pt", 1)
    for row, (g, *charges, m) in zip(summary["species"], nuclei.values(), strict=True):
        fugacity = math.exp(sum(q * x for q, x in zip(charges, mu, strict=True)) / T)
        density = g * m**2 * T * kn(2, m / T) * fugacity / (2 * math.pi**2 * 0.1973269804**3)
        assert row["dN_dy"] == pytest.approx(1000 * density, rel=1e-3)

    flags = ["--nuclei", "on", "--yields", "d", "--decays", "on", "--feed-down", "weak"]
    [row] = particlize.json("sample", surface, *flags, "--events", 300, "--seed", 1)["species"]
    expected = 300 * summary["species"][0]["dN_dy"]
    assert expected > 100 and abs(row["count"] - expected) < 4 * math.sqrt(expected)
    refusal = particlize.error("sample", surface, *flags, "--hadrons", "urqmd-duke")
    assert "built-in table only" in refusal
