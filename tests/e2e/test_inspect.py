"""inspect: its findings, and its conservation report on cells with known answers."""

import math
import random

import pytest

VOLUME = 1000
QUANTITIES = ["energy", "B", "S", "Q"]
QUADRATURE = 2e-4  # of the energy emitted
MATCHING = 5e-4  # the accuracy of its integrals


@pytest.fixture
def gas(particlize):
    def at(mu_b=0.0):
        flags = ["--temperature", 0.15, "--mu-b", mu_b, "--thermodynamics", "gas"]
        return particlize.json("coefficients", *flags)

    return at


@pytest.fixture
def cells(tmp_path):
    def write(rows, kind="3+1d"):
        names = sorted({name for row in rows for name in row})
        lines = [" ".join(str(row.get(name, 0)) for name in names) for row in rows]
        path = tmp_path / "cells.dat"
        path.write_text("\n".join([f"# particlize surface 1 {kind}", " ".join(names), *lines]))
        return path

    return write


@pytest.fixture
def balance(particlize):
    """The report's rows by name, once it is seen that the causes add up."""

    def of(*words):
        report = particlize.json("inspect", *words, "--threads", 1)["conservation"]
        for q in QUANTITIES:
            total = report["surface"][q] + sum(cause[q] for cause in report["causes"].values())
            assert total == pytest.approx(report["emitted"][q], abs=1e-9)
        return {**report, **report["causes"]}

    return of


def findings(summary):
    assert all(finding["message"] and finding["advice"] for finding in summary["findings"])
    return {finding["id"]: finding["level"] for finding in summary["findings"]}


def assert_only(report, *causes):
    for name, cause in report["causes"].items():
        if name not in causes:
            limit = QUADRATURE * report["emitted"]["energy"]
            assert all(abs(cause[q]) < limit for q in QUANTITIES), name


def test_a_sound_cell_has_no_findings(particlize, box, gas, balance):
    report = balance(box())
    assert report["surface"]["energy"] == pytest.approx(VOLUME * gas()["e"], rel=1e-5)
    assert_only(report)
    assert "findings     none" in particlize("inspect", box()).stdout


def test_another_equation_of_state(box, gas, balance):
    c = gas(0.3)
    report = balance(box(mu_B=0.3, e=1.1 * c["e"], P=c["P"], n_B=0.8 * c["n_B"]))
    assert report["equation_of_state"]["energy"] == pytest.approx(-0.1 * VOLUME * c["e"], rel=1e-3)
    assert report["equation_of_state"]["B"] == pytest.approx(0.2 * VOLUME * c["n_B"], rel=1e-3)
    assert report["emitted"]["S"] == pytest.approx(VOLUME * c["n_S"], rel=1e-3)
    assert_only(report, "equation_of_state")


def test_skipped_cells_and_dropped_potentials(box, gas, balance):
    hot, neutral = gas(0.3), gas()
    parts = [box(mu_B=0.3), box("inflow.dat", mu_B=0.3, dsigma_tau=-200)]
    report = balance(*parts, "--baryon", "off")
    assert report["skipped_cells"]["B"] == pytest.approx(200 * hot["n_B"], rel=1e-4)
    dropped = [report["switched_off"][q] / VOLUME for q in ["energy", "B"]]
    assert dropped == pytest.approx([neutral["e"] - hot["e"], -hot["n_B"]], rel=1e-4)
    assert_only(report, "skipped_cells", "switched_off")


def test_a_flowing_viscous_cell_off_midrapidity_conserves_energy(box, balance):
    flow = {"eta": 1, "u_x": 0.5, "u_eta": -0.3, "dsigma_x": -100, "dsigma_eta": 150}
    stress = {"Pi": -4e-4, "pi_xx": 4e-4, "pi_xeta": 6e-4, "pi_yy": 5e-4}
    flags = ["--deltaf", "chapman-enskog"]
    report = balance(box(**flow, **stress), *flags)
    assert abs(report["model"]["energy"]) < QUADRATURE * report["emitted"]["energy"]
    ideal = balance(box(**flow, **stress), "--deltaf", "ideal")
    assert ideal["surface"] == report["surface"]
    without = balance(box(**flow))["surface"]["energy"]
    assert ideal["switched_off"]["energy"] == pytest.approx(without - report["surface"]["energy"])


def test_a_wall_emits_what_effuses(particlize, box, balance, tmp_path):
    """Through a wall at rest the flux of energy is 0, and the outward half carries the integral
    of p f / 4: for a massless gas, e / 4."""
    (tmp_path / "light.txt").write_text("π 0.001 0 - 111\n")
    table = ["--hadrons", "light.txt"]
    e = particlize.json("coefficients", "--temperature", 0.15, *table)["e"]
    report = balance(box(dsigma_tau=1e-6, dsigma_x=VOLUME), *table)
    assert report["outflow"]["energy"] == pytest.approx(VOLUME * e / 4, rel=1e-3)
    assert_only(report, "outflow")


def test_the_clamp_limits_the_energy_to_twice_that_of_equilibrium(box, gas, balance):
    """Under a huge shear stress, f is 2 f_eq where p.pi.p > 0 and 0 elsewhere. For
    pi = diag(1, 1, -2) that is where |cos theta| < 1/sqrt(3)."""
    report = balance(box(pi_xx=30, pi_yy=30), "--deltaf", "chapman-enskog")
    expected = VOLUME * gas()["e"] * 2 / math.sqrt(3)
    assert report["emitted"]["energy"] == pytest.approx(expected, rel=1e-3)
    assert report["clamp"]["energy"] == pytest.approx(expected - VOLUME * gas()["e"], rel=0.2)


def test_bulk_pressure_changes_only_the_other_charges(particlize, box, gas, balance):
    """To first order PTM scales n, and shifts T and mu_B/T."""
    c, step = gas(0.3), 0.01
    path = box(mu_B=0.3, Pi=-step * c["beta_Pi"])

    def shifted(sign):
        T = 0.15 + sign * step * c["F"]
        flags = ["--temperature", T, "--mu-b", T * (2 + sign * step * c["G"])]
        return particlize.json("coefficients", *flags)

    report, up, down = balance(path), shifted(1), shifted(-1)
    for q in "SQ":
        change = -(step * c[f"n_{q}"] + (up[f"n_{q}"] - down[f"n_{q}"]) / 2)
        assert report["bulk_charges"][q] == pytest.approx(VOLUME * change, rel=0.03)
    assert report["bulk_charges"]["B"] == 0
    assert_only(balance(path, "--charges", "BSQ"), "model")


def test_diffusing_protons_carry_their_charge(box, balance, tmp_path):
    """In a gas of protons and neutrons alone, half of the baryon current is charged."""
    (tmp_path / "nucleons.txt").write_text("N 0.938 0 + 2112 2212\n")
    flags = ["--hadrons", "nucleons.txt", "--deltaf", "chapman-enskog"]
    report = balance(box(dsigma_x=500, V_x=2e-5), *flags)
    assert report["surface"]["B"] == pytest.approx(0.01)
    assert report["emitted"]["B"] == pytest.approx(0.01, rel=0.02)
    assert report["diffusion"]["Q"] == pytest.approx(0.005, rel=0.02)
    assert report["diffusion"]["S"] == 0


def test_the_sampler_emits_what_the_report_says(particlize, cells, balance, reference):
    """On more cells than the report integrates over."""
    rng = random.Random(1)
    rows = [
        {"tau": 5, "T": rng.uniform(0.14, 0.15), "eta": rng.uniform(-1, 1), "u_x": rng.random()}
        | {"dsigma_tau": rng.uniform(-0.1, 0.3), "dsigma_x": 3 * rng.random(), "pi_xy": 0.02}
        for _ in range(9000)
    ]
    flags = [cells(rows), "--deltaf", "grad", "--hadrons", reference / "small_gas.dat"]
    report = balance(*flags)
    sampled = particlize.json("sample", *flags, "--min-hadrons", 4e6, "--seed", 1)
    energy = sampled["energy"] / sampled["events"]
    assert 0 < report["drawn_cells"] < len(rows)
    assert report["outflow"]["energy"] > 0.03 * energy  # far above the tolerance
    # The sample's error is 0.07%, and that of the drawn cells about 0.2%.
    assert report["emitted"]["energy"] == pytest.approx(energy, rel=0.008)


def test_ranges_and_breakdowns(particlize, box):
    state = {"e": 0.25, "P": 0.04, "n_B": 0.02}
    calm = box(**state, mu_B=0.1, V_x=0.004, dsigma_tau=900)
    wild = box("wild.dat", **state, T=0.14, mu_B=0.2, pi_xy=0.3, Pi=-0.06, dsigma_tau=100)
    got = particlize.json("inspect", calm, wild)
    expected = {
        "T_min": 0.14, "T_mean": 0.149, "mu_B_min": 0.1, "mu_B_max": 0.2, "bulk_over_P_min": -1.5,
        "shear_over_P_max": 7.5 * math.sqrt(2), "V_over_n_B_max": 0.2,
    }  # fmt: skip
    assert {key: got[key] for key in expected} == pytest.approx(expected)
    shares = {model: entry["volume_share"] for model, entry in got["breakdown"].items()}
    assert shares.pop("maxent") == shares.pop("ptma") == 0  # They scale the stresses down.
    assert shares == {
        "ptm": 0.1,
        "ptb": 0.1,
        "grad": 0.1,
        "chapman-enskog": 0.1,
        "ideal": 0,
        "grad-ce": 0.1,
    }
    scaled = particlize.json("inspect", calm, wild, "--deltaf", "maxent")
    assert (scaled["scaled_cells"], scaled["scaled_volume_share"]) == (1, 0.1)
    assert "no_diffusion" in findings(particlize.json("inspect", calm, "--deltaf", "ptma"))
    assert {"large_shear", "negative_pressure", "breakdown"} <= findings(got).keys()
    assert "neutral_model" in findings(particlize.json("inspect", calm, "--deltaf", "ptb"))
    assert "condensed" in findings(particlize.json("inspect", box(mu_Q=0.2)))


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("false_floor", {"tau": 1, "dsigma_tau": -5, "dsigma_x": 0.1, "T": 0.15}),
        ("false_lid", {"tau": 9, "dsigma_tau": 5, "T": 0.17}),
        ("corona", {"tau": 1, "dsigma_tau": 5, "T": 0.12}),
        ("inflow", {"tau": 5, "dsigma_tau": -5, "T": 0.15}),
    ],
)
def test_closures_are_told_apart(particlize, cells, name, cell):
    wall = [{"tau": tau, "dsigma_tau": 2 * tau, "dsigma_x": 1, "T": 0.15} for tau in (1, 5, 9)]
    top = {"tau": 9, "dsigma_tau": 1, "T": 0.15}
    got = particlize.json("inspect", cells([*wall, top, cell], "boost-invariant"))
    assert findings(got).keys() == {name} | ({"inflow"} if name == "false_floor" else set())
    assert got[f"{name}_cells"] == 1


def test_residuals(particlize, tmp_path):
    """One cell at rest in MUSIC's layout, with pi = diag(3, 4, -6); rebuilt, it ends in -7."""
    row = "5 0 0 0 1 0 0 0 1 0 0 0 1.25 0.76 0 0 0 1.93 0 0 0 0 .003 0 0 .004 0 -.006 0\n"
    (tmp_path / "music.dat").write_text(row)
    got = particlize.json("inspect", "music.dat")
    assert got["residuals"]["pi_trace"]["worst"] == pytest.approx(1 / math.sqrt(74))
    assert findings(got)["residuals"] == "warning"
    assert particlize.json("inspect", "-", input=row)["residuals"] == got["residuals"]
    (tmp_path / "clean.dat").write_text(row.replace("-.006", "-.007"))
    (tmp_path / "both.xml").write_text(
        "<workflow><Hydro><surface_file><surfaces>music.dat,clean.dat</surfaces></surface_file>"
        "</Hydro><SoftParticlization><inspect/></SoftParticlization></workflow>"
    )
    first, second = particlize.json("run", "both.xml")["surfaces"]
    assert first["residuals"] == got["residuals"]
    assert second["residuals"]["pi_trace"]["worst"] < 1e-12


def test_nothing_emits(particlize, box):
    assert findings(particlize.json("inspect", "-", input="")) == {"empty": "warning"}
    got = particlize.json("inspect", box(dsigma_tau=-1))
    assert got["conservation"]["emitted"]["energy"] == 0


def test_a_real_surface_carries_what_its_hydro_code_says(balance, shared, reference):
    surface = shared / "surfaces/music_auau19_3d_baryon.bin"
    report = balance(surface, "--deltaf", "ideal", "--hadrons", reference / "small_gas.dat")
    assert report["surface"]["energy"] == pytest.approx(2230, abs=0.5)
    assert report["surface"]["B"] == pytest.approx(225.7, abs=0.05)


def test_matching_shows_what_each_model_returns(particlize, box, gas):
    g = gas(0.3)
    e, P, n = g["e"], g["P"], g["n"]
    stresses = {"Pi": -0.01 * P, "pi_xy": 0.05 * P, "V_x": 0.002 * n, "mu_B": 0.3}
    flags = ["--thermodynamics", "gas", "--charges", "BSQ"]
    report = particlize.json("inspect", box(**stresses), *flags)
    models = report["matching"]["models"]
    assert models.keys() == report["breakdown"].keys()
    missing = {"pressure": 0.01, "shear": 0.05 * math.sqrt(2), "diffusion": 0.002}
    for part, error in models["ideal"].items():
        assert error == pytest.approx(missing.get(part, 0), abs=MATCHING), part
    for model in ("grad", "chapman-enskog", "grad-ce", "ptm"):
        assert max(models[model].values()) < 3 * MATCHING, model
    assert models["ptb"]["B"] == pytest.approx(g["n_B"] / n, abs=MATCHING)

    surface = box(e=1.1 * e, P=1.1 * P, n_B=g["n_B"], **stresses)
    off, rematched = (
        particlize.json("inspect", surface, *flags, "--rematch", rematch)["matching"]["models"]
        for rematch in ("off", "all")
    )
    assert off["chapman-enskog"]["energy"] == pytest.approx(0.1 / 1.1, abs=MATCHING)
    assert max(rematched["chapman-enskog"].values()) < 3 * MATCHING
    assert "mean error, %" in particlize("inspect", surface).stdout


def test_linear_mean_yields_are_a_cause(box, balance):
    report = balance(box(dsigma_x=3000), "--deltaf", "ideal", "--mean-yields", "linear")
    assert report["outflow"]["energy"] > 0.1 * report["surface"]["energy"]
    assert report["mean_yields"]["energy"] < -0.8 * report["outflow"]["energy"]
