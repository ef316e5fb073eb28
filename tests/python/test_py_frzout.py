"""frzout's interface, its line shape and the sigma meson, against direct quadrature."""

import numpy as np
import pytest
from scipy.special import kn

import particlize
from particlize import frzout

HBARC, T = 0.1973269804, 0.15
SIGMA = 9000221
BOX = {"tau": 10, "eta": 0.5, "dsigma_tau": 1e4, "dsigma_eta": 1e-9, "T": T}  # in 3+1D
PEER = {"hadrons": "urqmd-duke", "widths": True, "line_shape": "frzout", "seed": 1}


def line(pole, width, threshold):
    """Masses, and each one's density of a spinless boson per fm^3."""
    low, high = max(threshold, pole - 4 * width), pole + 4 * width
    m = low + (high - low) * (np.arange(4000) + 0.5) / 4000
    running = width * np.sqrt((m - low) / (pole - low))
    share = running / ((m - pole) ** 2 + running**2 / 4)
    n = sum(m**2 * T / k * kn(2, k * m / T) for k in range(1, 9)) / (2 * np.pi**2 * HBARC**3)
    return m, n * share / share.sum()


@pytest.mark.parametrize(
    ("code", "states", "shape"), [(113, 3, (0.769, 0.151, 0.277)), (333, 3, (1.019, 0.00443, 0))]
)
def test_masses_follow_the_running_width(code, states, shape):
    m, n = line(*shape)
    volume = 2e5 / (states * n.sum())
    (event,) = particlize.sample({**BOX, "dsigma_tau": volume}, species=code, **PEER)
    counts, _ = np.histogram(event["mass"], 20, (1.5 * m[0] - m[1] / 2, 1.5 * m[-1] - m[-2] / 2))
    expected = volume * states * n.reshape(20, -1).sum(axis=1)
    assert counts.sum() == len(event)
    assert ((counts - expected) ** 2 / expected).sum() < 55  # for 20 bins, p = 4e-5


def test_the_gas_gains_the_sigma_with_that_line():
    gas = {name: PEER[name] for name in ("hadrons", "widths", "line_shape")}
    n = [particlize.coefficients(T, sigma=sigma, **gas)["n"] for sigma in ("auto", "decay")]
    assert n[1] - n[0] == pytest.approx(line(0.475, 0.55, 0.28)[1].sum(), rel=1e-4)


def test_each_sigma_becomes_an_isoscalar_pair_of_pions():
    (pions,) = particlize.sample({**BOX, "dsigma_tau": 3e6}, species=SIGMA, sigma="decay", **PEER)
    first, second = np.split(pions, 2)
    m, n = line(0.475, 0.55, 0.28)
    assert len(first) == pytest.approx(3e6 * n.sum(), abs=4.5 * np.sqrt(len(first)))
    assert set(first["pdg"]) == {211, 111} and (first["charge"] == -second["charge"]).all()
    error = 4.5 / np.sqrt(len(first))
    assert (first["pdg"] == 211).mean() == pytest.approx(2 / 3, abs=error * np.sqrt(2) / 3)
    E, *p = (first[name] + second[name] for name in ("E", "px", "py", "pz"))
    mass = np.sqrt(E**2 - sum(component**2 for component in p))
    assert mass.mean() == pytest.approx(m @ n / n.sum(), abs=error * mass.std())
    assert (first["x"] == second["x"]).all() and set(pions["mass"]) == {0.138}


def test_the_sigma_works_with_decays_and_conservation_or_is_refused():
    settings = {"sigma": "decay", "widths": True, "conserve": "charges", "seed": 1}
    for decays in (False, True):
        (event,) = particlize.sample(BOX, decays=decays, **settings)
        assert SIGMA not in event["pdg"] and event["charge"].sum() == 0
    with pytest.raises(ValueError, match="do not exclude"):
        particlize.Sampler(BOX, sigma="decay", exclude=SIGMA)
    with pytest.warns(particlize.ParticlizeWarning, match="adds no pions"):
        particlize.Sampler(BOX, sigma="decay", species=211)


def test_a_script_of_frzout_runs():
    hrg = frzout.HRG(T, species="urqmd", res_width=True, seed=1)
    surfaces = [frzout.Surface([[10, 0, 0]], [[100, 0, 0]], [[0, 0]], ymax=2) for _ in "ab"]
    events = [frzout.sample(surface, hrg) for surface in surfaces for _ in range(10)]
    assert len({event["p"].tobytes() for event in events}) == 20
    p, t = (np.concatenate(events)[field] for field in "px")
    mean = 20 * 4000 * (hrg.density() + line(0.475, 0.55, 0.28)[1].sum())
    assert len(p) == pytest.approx(mean, abs=4.5 * np.sqrt(1.1 * mean))
    assert t[:, 0] ** 2 - t[:, 3] ** 2 == pytest.approx(100)
    assert (p[:, 0] ** 2 - (p[:, 1:] ** 2).sum(axis=1)).min() == pytest.approx(0.138**2)
    assert len(frzout.sample(frzout.Surface(*(np.empty((0, k)) for k in (3, 3, 2))), hrg)) == 0


def test_cartesian_cells_give_the_same_momenta_anywhere():
    """Far from z = 0, every Milne component differs from the Cartesian one."""
    hrg = frzout.HRG(T, res_width=False, species="all", seed=2)
    pi = {"xx": [0.01], "xy": [0.004], "yy": [-0.006], "xz": [0.008], "yz": [-0.007]}
    moments = []
    for z in (0, 8):
        cell = [[10, 0, 0, z]], [[5e5, 1e5, 0, -2e5]], [[0.4, 0.3, 0.2]]
        particles = frzout.sample(frzout.Surface(*cell, pi=pi, Pi=[-0.002]), hrg)
        assert particles["x"][:, 3] == pytest.approx(z)
        p = particles["p"]
        terms = (p[:, :, None] * p[:, None, :] / p[:, :1, None] ** 2).reshape(len(p), -1)
        moments.append((terms.sum(axis=0), (terms**2).sum(axis=0)))
    (a, a_variance), (b, b_variance) = moments
    assert (abs(a - b) < 4.5 * np.sqrt(a_variance + b_variance)).all()
