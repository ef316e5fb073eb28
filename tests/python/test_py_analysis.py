"""Tables and summaries, against those of the program."""

import pickle

import numpy as np
import pytest

import particlize


def timeless(summary):
    return {key: value for key, value in summary.items() if key not in ("seconds", "output")}


def assert_as_written(tables_of, folder, column):
    """Every file's rows are the tables of all species, flattened."""
    names = {path.stem for path in folder.glob("*.tsv")} - {"verdict"}
    assert names and all(set(tables) == names for tables in tables_of.values())
    for name in names:
        lines = (folder / f"{name}.tsv").read_text().splitlines()
        head = [line for line in lines if line.startswith("#")][-1].split()[1:]
        written = dict(zip(head, np.loadtxt(lines, ndmin=2).T, strict=True))
        for pdg, tables in tables_of.items():
            table, rows = tables[name], written["pdg"] == pdg
            if not isinstance(table, particlize.Table):
                np.testing.assert_allclose(table.ravel(), written[column][rows], rtol=1e-6)
                continue
            expected = {column: table.values}
            grids = np.meshgrid(*table.axes.values(), indexing="ij")
            expected |= dict(zip(table.axes, grids, strict=True))
            if table.errors is not None:
                expected["error" if column == "value" else "continuous_error"] = table.errors
            for key, values in expected.items():
                assert values.shape == table.values.shape
                np.testing.assert_allclose(values.ravel(), written[key][rows], rtol=1e-6)
            for axis, edges in table.edges.items():
                np.testing.assert_allclose(edges[1:], np.unique(written[f"{axis}_high"]), 1e-6)


def test_spectra(program, small, tmp_path):
    settings = {"deltaf": "grad", "observables": "all", "species": "2212,211"}
    summary = program("spectra", small, output="tables", pt="0.5,1,2", **settings)
    result = particlize.spectra(small, pt=[0.5, 1, 2], **settings)
    assert timeless(result.summary) == timeless(summary)
    assert list(result) == [2212, 211] and result.names[2212] == "p"
    assert_as_written(result, tmp_path / "tables", "value")
    assert result[211]["dN_2pipTdpTdy"].values[0].tolist() == summary["species"][1]["spectrum"]


def test_a_lent_surface_survives_success_and_failure(small):
    surface = particlize.Surface(small)
    expected = particlize.spectra(small, pt=1, species=211)[211]["dN_dy"].values
    for _ in range(2):
        assert particlize.spectra(surface, pt=1, species=211)[211]["dN_dy"].values == expected
        with pytest.raises(ValueError, match="decays"):
            particlize.spectra(surface, decays=True, observables="all")
        with pytest.raises(ValueError, match="nothing to compare"):
            particlize.validate(surface, events=1, y_max=1e-4)


def test_tables_can_be_written_too(small, tmp_path):
    result = particlize.spectra(small, pt=1, species=211, output=tmp_path / "tables")
    assert_as_written(result, tmp_path / "tables", "value")


def test_validate(program, small, tmp_path):
    settings = {"seed": 1, "min_hadrons": 1e5, "pt": "0:2:5", "species": "211,321"}
    summary = program("validate", small, output="tables", **settings)
    result = pickle.loads(pickle.dumps(particlize.validate(small, **settings)))
    assert result and result.passed and "verdict" in str(result)
    assert timeless(result.summary) == timeless(summary)
    assert_as_written(result.sampled, tmp_path / "tables", "value")
    assert_as_written(result.continuous, tmp_path / "tables", "continuous")
    assert_as_written(result.pulls, tmp_path / "tables", "pull")
    assert not particlize.Validation(False, result.sampled, result.continuous, {}, result.summary)


def test_inspect(program, root):
    path = root / "tests/data/reference/small_surface.dat"
    summary = particlize.inspect(path, deltaf="ptb", baryon=False)
    assert timeless(summary) == timeless(program("inspect", path, deltaf="ptb", baryon="off"))
    assert "conservation" in str(summary) and "{" not in str(summary)
    assert particlize.inspect(particlize.Surface(path))["volume"] == summary["volume"]


def test_coefficients(program):
    result = particlize.coefficients(0.14, mu_B=0.3)
    assert result == program("coefficients", temperature=0.14, mu_b=0.3)
    assert result["n_B"] > 0 and "GeV/fm^3" in str(result)
    assert particlize.__version__ == result["version"]
    with pytest.raises(ValueError, match="need a temperature"):
        particlize.coefficients(None)
    with pytest.raises(TypeError, match="events does not apply"):
        particlize.coefficients(0.15, events=3)
