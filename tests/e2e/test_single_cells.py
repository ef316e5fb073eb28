"""Single cells through the whole program give the yields, currents and stresses put into them."""

import math

import pytest

MODELS = ["ptm", "ptb", "grad", "chapman-enskog", "grad-ce", "ideal"]


def counts(particlize, path, *flags, codes="211,2212,-2212"):
    flags = ["--species", codes, "--yields", codes, "--seed", 1, "--threads", 1, *flags]
    got = particlize.json("sample", path, *flags)
    return [entry["count"] for entry in got["species"]], got


def test_a_flowing_cell_with_a_tilted_normal_off_midrapidity(particlize, box):
    """The normal is timelike, so each fm^3 of u.dsigma emits the density at rest."""
    path = box(eta=1, u_x=0.6, u_eta=-0.4, dsigma_x=-300, dsigma_eta=500)
    volume = 1000 * math.sqrt(1.52) - 0.6 * 300 - 0.4 * 500
    (pions,), got = counts(particlize, path, "--events", 10_000, codes="211")
    expected = 40.805e-3 * volume * 10_000
    assert got["volume"] == pytest.approx(volume)
    assert pions == pytest.approx(expected, abs=5 * math.sqrt(expected))


@pytest.mark.parametrize("model", ["grad", "chapman-enskog", "ptm"])
def test_a_small_baryon_current_comes_back(particlize, box, model):
    """Tilting the normal both ways leaves the current alone in the difference."""
    flags = ["--deltaf", model, "--thermodynamics", "gas"]
    reports = [
        particlize.json("inspect", box(mu_B=0.3, V_x=5e-4, dsigma_x=side), *flags)["conservation"]
        for side in (900, -900)
    ]
    current = (reports[0]["emitted"]["B"] - reports[1]["emitted"]["B"]) / 1800
    assert current == pytest.approx(5e-4, rel=0.02)


@pytest.mark.parametrize("model", MODELS[:4])
@pytest.mark.parametrize("stress", ["pi_xx", "Pi"])
def test_a_small_stress_comes_back_at_the_same_energy(particlize, box, model, stress):
    """With flow u and dsigma along it, the energy is u^t e; a tilt in the rest frame adds
    u^x T^xx times its size."""
    gas = particlize.json("coefficients", "--temperature", 0.15)
    size, u_x, u_t = 0.01 * gas["P"], 0.75, 1.25

    def energy(tilt, value):
        normal = {"dsigma_tau": u_t - u_x * tilt, "dsigma_x": u_t * tilt - u_x}
        path = box(u_x=u_x, **normal, **{stress: value * (u_t**2 if stress == "pi_xx" else 1)})
        got = particlize.json("inspect", path, "--deltaf", model, "--thermodynamics", "gas")
        return got["conservation"]["emitted"]["energy"]

    forward, backward = (energy(tilt, size) - energy(tilt, -size) for tilt in (0.9, -0.9))
    assert (forward - backward) / (3.6 * u_x) == pytest.approx(size, rel=0.03)
    assert abs(forward + backward) / (4 * u_t) < 0.03 * size


@pytest.mark.parametrize("model", MODELS[:4])
def test_no_bulk_pressure_makes_a_yield_negative(particlize, box, model):
    P = particlize.json("coefficients", "--temperature", 0.15)["P"]
    for ratio in [-0.9, -0.5, 0.5]:
        path = box(Pi=ratio * P)
        found, got = counts(particlize, path, "--deltaf", model, "--events", 50)
        assert 0 < found[0] < 50 * 2 * 41
        assert got["fallback_cells"] == (model == "ptm" and ratio == -0.9)


def test_the_sign_of_mu_swaps_protons_and_antiprotons(particlize, box):
    plus, minus = (
        counts(particlize, box(mu_B=mu, Pi=-0.004), "--events", 5000)[0] for mu in (0.2, -0.2)
    )
    assert plus[1] > 10 * plus[2]
    for a, b in [(plus[1], minus[2]), (plus[2], minus[1])]:
        assert abs(a - b) < 5 * math.sqrt(a + b)
    assert "box.dat:3: mu_B = -2 is unphysical" in particlize.error("sample", box(mu_B=-2))
