"""Users' δf models, in Python and as a shared library through every door."""

import os
import pickle
import runpy
import shutil

import numpy as np
import pytest

import particlize

SHEAR_ALONE = {"bulk": "off", "diffusion": "off", "thermodynamics": "gas"}


@pytest.fixture
def library(build, tmp_path):
    return shutil.copy(build / "tests/shear_power.so", tmp_path)


@pytest.fixture(scope="module")
def shear_power(root):
    return runpy.run_path(root / "examples/shear_power.py")["shear_power"]


@pytest.fixture(scope="module")
def charged(root):
    """One 3+1D cell with flow, stresses and three chemical potentials."""
    return root / "tests/data/reference/cells/charges.dat"


def halve(p, fluid):
    return 0.5


@pytest.mark.parametrize("invariant", [False, True])
def test_a_users_weight_enters_the_polarization(library, invariant):
    cell = {"tau": 5, "dsigma_tau": 100, "T": 0.15, "u_x": 0.4, "pi_xx": 0.008, "pi_xy": 0.004}
    cell |= {"dbeta_xx": -1, "dbeta_tauy": 0.5}
    settings = {"polarization": "thermal", "species": 3122, "pt": [1], **SHEAR_ALONE}
    ideal, grad, own = (
        particlize.spectra(cell, deltaf=deltaf, boost_invariant=invariant, **settings)[3122][
            "polarization"
        ].values[0, 2]
        for deltaf in ("ideal", "grad", f"{library}:0")
    )
    assert own == pytest.approx(grad, rel=2e-3)
    assert ideal != pytest.approx(grad, rel=2e-2)


@pytest.mark.parametrize("partial", [False, True])
def test_the_examples_equal_the_built_in_models_at_their_ends(
    library, shear_power, charged, partial
):
    """The two ends differ by far more than the 1e-3 that is left for the quadratures."""
    settings = {"species": [211, 2212], "pt": [0.5, 1.5], "observables": "momentum", "widths": "on"}
    if partial:
        settings |= {"t_chem": 0.2, "baryon": "off", "widths": "off"}

    def spectrum(deltaf):
        tables = particlize.spectra(charged, deltaf=deltaf, **settings, **SHEAR_ALONE)
        return np.array([tables[pdg]["dN_2pipTdpTdy"].values for pdg in (211, 2212)])

    ends = [spectrum("grad"), spectrum("chapman-enskog")]
    assert np.max(np.abs(ends[0] / ends[1] - 1)) > 0.01
    for a, expected in enumerate(ends):
        assert spectrum(f"{library}:{a}") == pytest.approx(expected, rel=1e-3)
        assert spectrum(shear_power(a)) == pytest.approx(expected, rel=1e-3)


def test_both_examples_give_the_same_hadrons(library, shear_power, small):
    settings = {"seed": 1, "y_max": 5, "decays": "on", "widths": "on", "threads": 2}
    in_c = particlize.Sampler(small, deltaf=f"{library}:0.5", **settings).event(0)
    in_python = particlize.Sampler(small, deltaf=shear_power(0.5), **settings).event(0)
    assert len(in_c) > 500 and np.array_equal(in_c, in_python)


def test_the_sampler_agrees_with_the_integral(library, small):
    settings = {"species": 211, "pt": "0:2:4", "observables": "momentum", "min_hadrons": 2e5}
    assert particlize.validate(small, deltaf=f"{library}:0.5", seed=1, **settings).passed


def test_charges_are_conserved(library, charged):
    totals = {"conserve": "charges", "net_q": 3, "species": [211, -211]}
    for hadrons in particlize.sample(charged, deltaf=f"{library}:1", events=5, seed=1, **totals):
        assert hadrons["charge"].sum() == 3


def test_energy_is_conserved(library, charged):
    events = particlize.sample(charged, deltaf=f"{library}:1", conserve="all", events=3, seed=1)
    energies = [hadrons["E"].sum() for hadrons in events]
    assert energies[0] > 1 and energies == pytest.approx([energies[0]] * 3, rel=1e-9)


def test_a_function_sees_its_cell_and_its_columns():
    cell = {"tau": 5, "dsigma_tau": 1e3, "T": 0.15, "mu_B": 0.2, "Pi": -0.01, "pi_xy": 0.002}
    cells = {name: np.array([value]) for name, value in {**cell, "share": 0.25}.items()}

    def weight(p, fluid):
        seen = [fluid.T, fluid.mu[0], fluid.Pi, fluid.pi[1, 0], p.baryon, p.charge, p.sign]
        assert np.allclose(np.transpose(seen), [0.15, 0.2, -0.01, 0.002, 1, 1, 1])
        assert np.allclose(p.E**2, p.mass**2 + (p.vector**2).sum(0), rtol=1e-4)
        return fluid.columns["share"]

    models = ["ideal", particlize.Model(weight, columns=["share"]), halve]
    settings = {"boost_invariant": "on", "species": 2212, "observables": "momentum"}
    results = particlize.spectra(cells, deltaf=models, **settings)
    yields = {name: tables[2212]["dN_dy"].values.item() for name, tables in results.items()}
    whole = yields["ideal"]
    assert yields == pytest.approx({"ideal": whole, "weight": whole / 4, "halve": whole / 2}, 2e-4)


def test_a_sampler_with_a_model_can_be_pickled(small):
    sampler = particlize.Sampler(small, deltaf=particlize.Model(halve, bound=0.5))
    assert np.array_equal(pickle.loads(pickle.dumps(sampler)).event(3), sampler.event(3))


@pytest.mark.parametrize(
    ("weight", "kind", "message"),
    [
        (lambda p, fluid: 1 + p.E, ValueError, r"in cell \d+ the weight .* is above the bound"),
        (lambda p, fluid: -p.E, ValueError, r"in cell \d+ the weight .* is negative"),
        (lambda p, fluid: 1 / 0, ZeroDivisionError, "division"),
        (lambda p, fluid: None, TypeError, "not None"),
        (lambda p, fluid: p.vector, ValueError, "broadcast"),
    ],
)
def test_a_bad_weight_raises(small, weight, kind, message):
    with pytest.raises(kind, match=message):
        particlize.Sampler(small, deltaf=weight, seed=1).event(0)
    with pytest.raises(kind, match=message):
        particlize.spectra(small, deltaf=weight, species=211)


def test_flags_and_xml_name_a_library(library, program, small, tmp_path):
    listed = program(
        "sample", small, deltaf="grad,shear_power.so:.50", seed=1, output="{deltaf}.oscar"
    )
    assert [model["deltaf"] for model in listed["models"]] == ["grad", "shear_power.so:0.5"]
    (tmp_path / "far").mkdir()
    (tmp_path / "far/run.xml").write_text(
        f"<workflow><Hydro><surface_file><path>{small}</path></surface_file></Hydro>"
        "<SoftParticlization><particlize><deltaf>../shear_power.so:0.5</deltaf><seed>1</seed>"
        "</particlize></SoftParticlization></workflow>"
    )
    assert program("run", "far/run.xml")["energy"] == listed["models"][1]["energy"]
    assert (tmp_path / "shear_power_0.5.oscar").exists()
    assert "shear_power_1" in program("inspect", small, deltaf="shear_power.so:1")["breakdown"]


def test_jetscape_names_a_library(library, execute, build, small, tmp_path):
    def run(deltaf, status):
        (tmp_path / "main.xml").write_text("<jetscape/>")
        (tmp_path / "user.xml").write_text(
            f"<jetscape><SoftParticlization><CustomModuleParticlize><surface>{small}</surface>"
            f"<deltaf>{deltaf}</deltaf></CustomModuleParticlize></SoftParticlization></jetscape>"
        )
        doors = build / "tests/particlize_doors"
        return execute(doors, "jetscape", "user.xml", "main.xml", status=status)

    run("shear_power.so:0.5", status=0)
    assert "give the power a" in run("shear_power.so", status=1).stderr


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("--deltaf=absent.so", 2, "cannot open absent.so"),
        ("--deltaf=text.so", 2, "cannot load the model"),
        ("--deltaf=other.so", 2, "does not define particlize_model"),
        ("--deltaf=shear_power.so", 2, "give the power a"),
        ("--deltaf=shear_power.so:x", 2, "'x'"),
        ("--deltaf=shear_power.so:9", 2, "r must be from -2 to 8"),
        ("--deltaf=shear_power.so:1,./shear_power.so:1.0", 2, "twice"),
        ("--deltaf=shear_power.so:1 --backend=cuda", 1, "shear_power_1 calls a function"),
    ],
)
def test_a_bad_library_is_refused(library, execute, build, small, tmp_path, words, status, message):
    (tmp_path / "text.so").write_text("not a library\n")
    (tmp_path / "other.so").symlink_to(build / "libparticlize.so")
    result = execute(build / "particlize", "spectra", small, *words.split(), status=status)
    assert message in result.stderr


def test_a_campaign_notices_a_new_library(library, program, small, tmp_path):
    shutil.copy(small, tmp_path / "a.dat")

    def run():
        settings = {"deltaf": "shear_power.so:1", "seed": 1, "output": "{name}.oscar"}
        return program("sample", surfaces="*.dat", **settings)["made"]

    assert [run(), run()] == [1, 0]
    os.utime(library, (1, 1))
    assert run() == 1


def test_a_library_that_changes_under_a_session_is_refused(library, small):
    particlize.Sampler(small, deltaf=f"{library}:1")
    os.utime(library, (1, 1))
    with pytest.raises(ValueError, match="has changed since"):
        particlize.Sampler(small, deltaf=f"{library}:1")
