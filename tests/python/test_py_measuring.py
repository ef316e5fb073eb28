"""measure, combine and design, and the picture of their observables."""

import pickle
import sys

import matplotlib
import numpy as np
import pytest

import particlize

matplotlib.use("agg")

MODELS = ["ideal", "ptm"]
CLASSES = {"centrality": [0, 30, 60], "centrality_range": (0, 60)}


def box(volume, T=0.15):
    return {"tau": [10], "dsigma_tau": volume, "T": T, "u_x": 0.3, "Pi": -0.002}


def measure_boxes(T=0.15):
    settings = {"deltaf": MODELS, "events": 20, "boost_invariant": False}
    return [particlize.measure(box(100 * k, T), seed=k, **settings) for k in range(1, 13)]


@pytest.fixture(scope="module")
def rows():
    return measure_boxes()


@pytest.fixture(scope="module")
def result(rows):
    return particlize.combine(rows, **CLASSES)


@pytest.fixture
def hdf5(rows, tmp_path_factory):
    try:
        rows[0].write(tmp_path_factory.mktemp("probe") / "rows.h5")
    except ValueError as error:
        assert "this build has no hdf5" in str(error)
        pytest.skip("built without libhdf5")


@pytest.mark.usefixtures("hdf5")
def test_rows_are_the_programs(small, program, tmp_path):
    settings = {"events": 5, "seed": 1, "analysis": "star"}
    printed = program("measure", small, **settings)
    rows = particlize.measure(small, output=tmp_path / "rows.h5", **settings)
    assert rows.summary["classes"] == printed["classes"]
    stored = particlize.read_rows(tmp_path / "rows.h5")
    stored.write(tmp_path / "again.h5")
    assert (tmp_path / "again.h5").read_bytes() == (tmp_path / "rows.h5").read_bytes()
    columns = pickle.loads(pickle.dumps(stored)).columns()
    expected = printed["rows"][0]["selections"]
    assert list(columns["selection"]) == list(expected)
    assert list(columns["Q2_im"]) == [sums["Q"][1][1] for sums in expected.values()]
    assert list(columns["powers3"]) == [sums["powers"][2] for sums in expected.values()]
    assert set(columns["name"]) == {str(small)}

    campaign = particlize.measure(surfaces=[small], **settings)
    assert campaign.selections["flow"]["sum_pT"] == rows.selections["flow"]["sum_pT"]
    with pytest.warns(particlize.ParticlizeWarning, match="narrow"):
        particlize.measure(small, events=1, y_max=3)
    with pytest.raises(TypeError, match="one of"):
        particlize.measure(small, surfaces=small)


def test_a_hadron_file_is_measured(root):
    rows = particlize.measure(hadron_file=root / "tests/fuzz/corpus/final-hadrons/duke")
    assert (rows.labels["events"], rows.selections["proton"]["sum_pT"]) == (2, pytest.approx(1.3))


@pytest.mark.usefixtures("hdf5")
def test_combine_gives_the_programs_table(rows, result, execute, build, tmp_path):
    for index, part in enumerate(rows):
        part.write(tmp_path / f"{index}.h5")
    flags = "--centrality=0,30,60", "--centrality-range=0:60", "-o", "table.csv"
    execute(build / "particlize", "combine", *tmp_path.glob("*.h5"), *flags)
    table = np.genfromtxt(
        tmp_path / "table.csv", delimiter=",", names=True, dtype=None, encoding="utf-8"
    )
    for columns in (result.columns(), particlize.combine(tmp_path / "*.h5", **CLASSES).columns()):
        assert tuple(columns) == table.dtype.names
        for key, column in columns.items():
            np.testing.assert_array_equal(column, table[key])
    with pytest.raises(ValueError, match="given twice"):
        particlize.combine([*rows, tmp_path / "3.h5"])


def test_the_covariance_is_that_of_the_rows(rows, result):
    names = [("pion", "density"), ("kaon", "density")]
    yields = [[part.selections[name]["N"][1] / 20 for part in rows[6:]] for name, _ in names]
    assert (result.classes["deltaf"][2], result.classes["low"][2]) == ("ptm", 0)
    copy = pickle.loads(pickle.dumps(result))
    # 500 samples give a variance to 6%.
    np.testing.assert_allclose(copy.covariance(2, names), np.cov(yields) / 6, rtol=0.25)
    np.testing.assert_allclose(np.diag(result.covariance(2)), result.errors[2] ** 2)


def test_a_design_is_a_matrix(rows, result):
    hotter = measure_boxes(T=0.16)
    names = [("proton", "density"), ("pion", "mean_pT")]
    design = particlize.design([result, hotter], names=names, deltaf="ptm", **CLASSES)
    assert list(design.labels["selection"]) == ["proton", "proton", "pion", "pion"]
    assert list(design.labels["low"]) == [0, 30, 0, 30]
    places = [result.names.index(name) for name in names]
    np.testing.assert_array_equal(design.values[0], result.values[2:, places].T.ravel())
    np.testing.assert_array_equal(design.errors[0], result.errors[2:, places].T.ravel())
    assert (design.values[1] > design.values[0]).all()
    whole = particlize.design([result, result]).values
    assert whole.shape == (2, np.isfinite(result.values).sum())
    with pytest.raises(ValueError, match="point 1 has other"):
        particlize.design([result, rows])


def test_the_picture_divides_by_the_data(rows, result, execute, tmp_path):
    (tmp_path / "data.csv").write_text(
        "# A comment, with commas\nselection,observable,low,high,value,error\n"
        "proton,density,0,10,4,1\nproton,density,10,30,1,1\nproton,density,30,50,1,1\nJ,v2,0,5,1,1\n"
    )
    particlize.combine(rows, output=tmp_path / "table.tsv", **CLASSES)
    figure = particlize.plot.observables(tmp_path / "table.tsv", data=tmp_path / "data.csv")
    top, bottom = figure.axes
    values = result.values[2:, result.names.index(("proton", "density"))]
    np.testing.assert_array_equal(top.lines[1].get_xydata(), np.column_stack([[15, 45], values]))
    np.testing.assert_allclose(bottom.lines[1].get_ydata(), [values[0] / 2, np.nan])
    assert top.get_title() == r"p + $\overline{\mathrm{p}}$, $|y| < 0.5$"
    assert "1 cm, without a cascade" in figure.legends[0].get_title().get_text()
    matplotlib.pyplot.close(figure)

    command = sys.executable, "-m", "_particlize_command", "plot", "observables"
    execute(*command, "table.tsv", "--show", "flow:v2_2", "-o", "flow.svg")
    assert "<svg" in (tmp_path / "flow.svg").read_text()
    (tmp_path / "data.csv").write_text("selection observable low high value error\na b 0 5 x 1\n")
    with pytest.raises(ValueError, match=r"data\.csv:2: value is 'x'"):
        particlize.plot.observables(result, data=tmp_path / "data.csv")


def test_a_table_with_commas_is_read_back(rows, tmp_path):
    written = particlize.combine(rows, output=tmp_path / "table.csv", **CLASSES).columns()
    np.testing.assert_equal(dict(particlize.read_table(tmp_path / "table.csv")), dict(written))


def test_the_package_runs_as_the_command(execute):
    assert "particlize" in execute(sys.executable, "-m", "particlize", "--version").stdout
