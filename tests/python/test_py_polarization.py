"""Spin polarization from arrays, and in pictures."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import particlize
from particlize import Surface

pytestmark = pytest.mark.filterwarnings("ignore::particlize.ParticlizeWarning")

# The fluid rotates about z with 0.1/fm. The other part of its vorticity points along y.
ROTATING = {"tau": 10, "dsigma_tau": 5000, "T": 0.15, "dbeta_yx": 2 / 3, "dbeta_xy": -2 / 3}
ROTATING |= {"eta": 0.3, "dbeta_xeta": 0.2, "dbeta_xx": 0.5}
EXCERPT = Path(__file__).parents[1] / "data" / "cases" / "music_vorticity_excerpt.bin"
SPIN = {"polarization": "thermal", "species": 3122, "seed": 1}


def polarization_of(hadrons):
    p = np.array([hadrons[name] for name in ("px", "py", "pz")])
    S = np.array([hadrons[name] for name in ("spinx", "spiny", "spinz")])
    return 2 * (S - hadrons["spin0"] * p / (hadrons["E"] + hadrons["mass"]))


def test_events_histograms_and_rows_have_the_same_spins(tmp_path):
    sampler = pickle.loads(pickle.dumps(particlize.Sampler(ROTATING, events=300, **SPIN)))
    hadrons = np.concatenate(list(sampler))
    P = polarization_of(hadrons)
    harmonic = P[2] * np.sin(2 * np.arctan2(hadrons["py"], hadrons["px"]))
    assert P[2].mean() > 0.07

    tables = particlize.histograms(ROTATING, events=300, y="-9:9:1", **SPIN)[3122]
    assert tables["polarization"].values[0] == pytest.approx(P.mean(axis=1), abs=1e-12)
    error = P.std(axis=1, ddof=1) / np.sqrt(len(hadrons))
    assert tables["polarization"].errors[0] == pytest.approx(error, rel=1e-6)

    analysis = tmp_path / "analysis.xml"
    analysis.write_text('<analysis><selection name="all" particles="3122"/></analysis>')
    particlize.measure(ROTATING, events=300, analysis=analysis, **SPIN).write(tmp_path / "rows.h5")
    result = particlize.combine(tmp_path / "rows.h5", by="all", centrality=[0, 100]).columns()
    values = dict(zip(result["observable"], result["value"], strict=True))
    got = [values[name] for name in ("P_x", "P_y", "P_z", "P_z_sin2phi")]
    assert got == pytest.approx([*P.mean(axis=1), harmonic.mean()], abs=1e-12)


def test_events_may_be_empty():
    (event,) = particlize.sample({**ROTATING, "dsigma_tau": 1e-9}, **SPIN)
    assert len(event["spinz"]) == 0


def test_a_surface_remembers_what_its_gradients_lack():
    with pytest.raises(ValueError, match="read it again with polarization set"):
        particlize.spectra(Surface(EXCERPT), polarization="isothermal")
    surface = Surface(EXCERPT, polarization="isothermal")
    for copy in (surface, pickle.loads(pickle.dumps(surface)), Surface(surface, temperature=0.14)):
        assert "spinx" in next(particlize.sample(copy, polarization="isothermal")).dtype.names
        with pytest.raises(ValueError, match="needs the gradients of T"):
            particlize.sample(copy, polarization="thermal")


def test_the_picture_shows_the_tables():
    result = particlize.spectra(ROTATING, polarization="thermal", pt=[0.5, 1], y=[-0.5, 0, 0.5])
    figure = particlize.plot.polarization(result)
    tables = result[3122]
    expected = (
        tables["polarization_pT"].values[1, :, 1],
        tables["polarization"].values[:, 1],
        tables["polarization_phi"].values[1, :, 2],
    )
    for panel, values in zip(figure.axes, expected, strict=True):
        assert panel.lines[0].get_ydata() == pytest.approx(100 * values)
    with pytest.raises(ValueError, match="no polarization"):
        particlize.plot.polarization(particlize.spectra(ROTATING, pt=[1]))
