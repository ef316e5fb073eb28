"""The Python examples run, and print the right physics."""

import re
import sys

import numpy as np
import pytest


@pytest.fixture
def example(execute, root):
    return lambda name, *words: execute(sys.executable, root / "examples" / name, *words).stdout


def test_compare_models(example, program, pbpb, tmp_path):
    rows = [line.split() for line in example("compare_models.py").splitlines()[1:-1]]
    [pions] = program("spectra", pbpb, deltaf="grad", species=211, pt=1)["species"]
    assert len(rows) == 15 and rows[3][:2] == ["grad", "pi+"]
    assert float(rows[3][2]) == pytest.approx(pions["dN_dy"], rel=1e-3)
    assert (tmp_path / "models.png").read_bytes().startswith(b"\x89PNG")


def test_a_negative_bulk_pressure_softens_the_scans_spectra(example):
    scales, _, mean_pT = np.loadtxt(example("scan.py").splitlines(), skiprows=1).T
    assert scales.tolist() == [0, 0.5, 1, 1.5]
    assert np.all(np.diff(mean_pT) < 0)


def test_frzouts_arrays_give_the_files_pions(example, program, pbpb):
    dN_dy, mean_pT = map(float, re.findall(r"= ([\d.]+)", example("from_frzout.py")))
    settings = {"hadrons": "urqmd-duke", "widths": "on", "deltaf": "ptb", "thermodynamics": "gas"}
    [pions] = program("spectra", pbpb, species=211, pt=1, **settings)["species"]
    error = (400 * pions["dN_dy"]) ** -0.5  # 100 events of four units of rapidity
    assert dN_dy == pytest.approx(pions["dN_dy"], rel=4 * error)
    assert mean_pT == pytest.approx(pions["mean_pT"], rel=4 * error)


def test_conservation_lowers_net_proton_fluctuations(example, tmp_path):
    """With fixed baryons and random isospin, the widest window has a binomial C2/C1 near 1/2."""
    lines = example("net_protons.py", "plot.png", "400").splitlines()[1:4]
    none, whole, local = np.array([line.split()[1:] for line in lines], dtype=float)
    error = (2 / 400) ** 0.5
    assert none[-1] == pytest.approx(1.05, rel=4 * error)
    assert [whole[-1], local[-1]] == pytest.approx([0.55, 0.55], rel=4 * error)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
