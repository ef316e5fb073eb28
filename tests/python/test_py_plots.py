"""What the pictures hold, and `particlize plot`."""

import sys

import matplotlib
import numpy as np
import pytest

import particlize

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")


@pytest.fixture
def plot(execute):
    def run(*words, **options):
        return execute(sys.executable, "-m", "_particlize_command", "plot", *words, **options)

    return run


def test_a_surface_shows_the_cells_near_mid_rapidity():
    cells = {"tau": [5, 6, 7], "x": 3, "y": [4, 0, 0], "eta": [0, 0.3, 2], "u_x": 0.75}
    figure = particlize.plot.surface({**cells, "dsigma_tau": 1}, temperature=0.15)
    [dots] = figure.axes[0].collections
    assert sorted(dots.get_offsets().tolist()) == [[3, 6], [5, 5]]
    np.testing.assert_allclose(dots.get_array(), 0.6)


def test_models_stand_side_by_side(small):
    settings = {"species": [211, 2212], "pt": [2, 0.5, 1]}
    models = {name: particlize.spectra(small, deltaf=name, **settings) for name in ("ideal", "ptm")}
    top, ratios, flow = particlize.plot.spectra(models).axes[1::2]
    ideal, ptm = (model.summary["species"][1] for model in models.values())
    order = [1, 2, 0]
    assert top.get_title() == "p" and top.lines[1].get_label() == "ptm"
    assert top.lines[1].get_xdata().tolist() == [0.5, 1, 2]
    assert top.lines[1].get_ydata().tolist() == [ptm["spectrum"][i] for i in order]
    ratio = np.divide(ptm["spectrum"], ideal["spectrum"])
    np.testing.assert_allclose(ratios.lines[1].get_ydata(), ratio[order])
    assert len(flow.lines) == 2


def test_a_picture_names_its_decays_its_window_and_antiparticles(small):
    before = particlize.spectra(small, species=["pbar", "anti-Xi-", "K*0"], pt=1)
    figure = particlize.plot.spectra(before)
    titles = [r"$\overline{\mathrm{p}}$", r"$\overline{\mathrm{Ξ}}$⁺", "K*(892)⁰"]
    assert [panel.get_title() for panel in figure.axes[:3]] == titles
    assert figure.get_suptitle() == "before decays, $|y| < 5$"
    after = particlize.histograms(small, decays=True, y_max=3, pt="0:1:2", seed=1)
    assert particlize.plot.spectra(after).get_suptitle() == "after strong decays, $|y| < 3$"


def test_final_spectra_are_drawn_with_the_direct_ones(small):
    result = particlize.spectra(small, decays=True, species=211, pt=[0.2, 1])
    figure = particlize.plot.spectra(result)
    final, direct = (line.get_ydata() for line in figure.axes[0].lines)
    assert list(direct) == list(result[211]["direct_dN_2pipTdpTdy"].values[0])
    assert (final > 1.2 * direct).all()
    assert figure.get_suptitle().startswith("after strong decays")


def test_rapidity_shows_the_yield_and_the_directed_flow():
    cells = {"tau": 10, "dsigma_tau": 1, "T": 0.15, "eta": [-1, 1], "u_x": [0.3, -0.3]}
    result = particlize.spectra(cells, species="p", pt=1, y=[1, -1, 4])
    top, bottom = (panel.lines[0].get_ydata() for panel in particlize.plot.rapidity(result).axes)
    assert top.tolist() == result[2212]["dN_dy"].values[[1, 0, 2]].tolist()
    assert bottom[0] == pytest.approx(-bottom[1], rel=1e-3) and bottom[0] > 0.1
    assert np.isnan(bottom[2])
    with pytest.raises(ValueError, match="several values of y"):
        particlize.plot.rapidity(particlize.spectra(cells, pt=1))


def test_the_phase_diagram_weighs_cells_by_their_volume():
    cells = {"tau": 10, "T": [0.14, 0.16, 0.1], "mu_B": [0.3, 0.1, 0], "u_x": [0.75, 0, 0]}
    cells |= {"dsigma_tau": [1.8, 1, -1], "dsigma_x": [1, 0, 0]}  # The volumes are 3, 1 and -1.
    panel = particlize.plot.phase_diagram(cells).axes[0]
    assert sorted(panel.collections[0].get_array().compressed()) == pytest.approx([25, 75])
    assert panel.lines[0].get_xydata()[0] == pytest.approx([250, 145])


def test_flow_does_not_depend_on_the_surfaces_orientation():
    def v2(u_x, u_y):
        cells = {"tau": 10, "dsigma_tau": 1, "T": 0.15, "u_x": u_x, "u_y": u_y}
        result = particlize.spectra(cells, species=211, pt=[0.5, 1])
        drawn = particlize.plot.spectra(result).axes[-1].lines[0].get_ydata()
        return drawn, result.summary["species"][0]["v2"]

    along_x, cosine = v2([0.5, -0.5], 0)
    np.testing.assert_allclose(along_x, cosine, rtol=1e-6)
    np.testing.assert_allclose(v2([0.3, -0.3], [0.4, -0.4])[0], cosine, rtol=1e-3)


def test_a_validation_shows_both_and_their_ratio(small):
    result = particlize.validate(small, species=211, pt="0:1:4", min_hadrons=1e5, seed=1)
    name = "dN_2pipTdpTdy"
    assert len(particlize.plot.validation(result).axes) == 8
    top, bottom = particlize.plot.validation(result, tables=[name]).axes
    sampled, exact = (side[211][name].values[0] for side in (result.sampled, result.continuous))
    drawn = [steps.get_data().values.tolist() for steps in top.patches]
    assert drawn == [sampled.tolist(), exact.tolist()]
    np.testing.assert_allclose(bottom.lines[0].get_ydata().astype(float), sampled / exact)

    radial = result.continuous[211]["dN_2pirdrdetas"]
    top, _ = particlize.plot.validation(result, tables=["dN_2pirdrdetas"]).axes
    merged = top.patches[1].get_data()
    assert merged.edges[1] == pytest.approx(0.4)
    total = radial.values[0] @ np.diff(radial.edges["r"] ** 2)
    assert merged.values @ np.diff(merged.edges**2) == pytest.approx(total)
    with pytest.raises(ValueError, match="some of dN_"):
        particlize.plot.validation(result, tables=["vn_real"])


def test_what_cannot_be_drawn_is_refused(small):
    one, two = (particlize.spectra(small, species=211, pt=pt) for pt in (1, 2))
    for results, options, error, message in [
        ({"a": one, "b": two}, {}, ValueError, "'b' differs"),
        ({}, {}, ValueError, "no spectra"),
        ([one], {}, TypeError, "expected what"),
        (one, {"harmonics": [0]}, ValueError, "from 1 to 6"),
    ]:
        with pytest.raises(error, match=message):
            particlize.plot.spectra(results, **options)


@pytest.mark.parametrize(
    ("words", "name", "start"),
    [
        ("surface", "surface.png", b"\x89PNG"),
        ("spectra --deltaf ideal,grad --species=211 --y -1:1:1 -o a.pdf", "a.pdf", b"%PDF"),
        ("validate --seed 1 --min-hadrons 1e5 --species 211 --output=v.svg", "v.svg", b"<?xml"),
    ],
)
def test_the_command_writes_a_picture(plot, small, tmp_path, words, name, start):
    assert f"wrote {name}" in plot(*words.split(), small).stderr
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("spectra --deltaf ideal,gard", 2, "did you mean 'grad'"),
        ("surface --events 3", 2, "does not apply"),
        ("surface -o picture.txt", 2, "must end in"),
        ("surface -o absent/picture.png", 1, "cannot write"),
        ("surface absent.dat", 1, "absent.dat"),
    ],
)
def test_the_command_fails_as_the_program_does(plot, small, tmp_path, words, status, message):
    result = plot(*words.split(), small, status=status)
    assert result.stderr.startswith("particlize: error: ") and message in result.stderr
    assert not list(tmp_path.iterdir())


def test_the_bare_program_says_where_plots_are(execute, build):
    assert "Python package" in execute(build / "particlize", "plot", "surface", status=2).stderr


WITHOUT_MATPLOTLIB = """
import sys, particlize
assert "matplotlib" not in sys.modules
sys.modules["matplotlib"] = None
try:
    particlize.plot
except ImportError as error:
    print(error)
"""


def test_matplotlib_is_optional(script):
    assert "pip install matplotlib" in script(WITHOUT_MATPLOTLIB)
