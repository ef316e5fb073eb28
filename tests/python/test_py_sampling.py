"""Events from Python."""

import copy
import gc
import logging
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import particlize

BOX = {"tau": 10, "dsigma_tau": 1000, "T": 0.15}


def as_bytes(events):
    return [event.tobytes() for event in events]


@pytest.mark.parametrize(
    "settings",
    [
        {"events": 7, "y_max": 3},
        {"events": 300, "y_max": 0.002, "deltaf": "grad", "first_event": 5, "surface_index": 2},
        {"min_hadrons": 5000, "y_max": 0.2, "decays": True, "widths": True, "temperature": 0.14},
        {"events": 3, "y_max": 0.5, "conserve": "charges", "deltaf": "ptb"},
        {"events": 30, "y_max": 0.01, "conserve": "charges", "decays": True},
        {"events": 3, "y_max": 0.05, "conserve": "all", "patch_energy": 10, "decays": True},
        {"events": 3, "y_max": 0.1, "conserve": "pairs", "widths": True},
    ],
)
def test_hadrons_are_the_programs(program, pbpb, tmp_path, settings):
    seed = 2**64 - 3
    summary = program("sample", pbpb, output="all.oscar", seed=seed, **settings)
    events = list(particlize.sample(pbpb, seed=seed, **settings))
    lines = (tmp_path / "all.oscar").read_text().splitlines()
    counts = [
        int(line.split()[4]) for line in lines if line.startswith("# event") and "out" in line
    ]
    assert [len(event) for event in events] == counts
    assert len(events) == summary["events"]

    hadrons, written = np.concatenate(events), np.loadtxt(lines)
    assert hadrons["E"].sum() == pytest.approx(summary["energy"], rel=1e-12)
    for column, name in enumerate(["t", "x", "y", "z", "mass", "E", "px", "py", "pz", "pdg"]):
        np.testing.assert_allclose(hadrons[name], written[:, column], rtol=1e-8, atol=1e-8)
    assert np.array_equal(hadrons["charge"], written[:, 11])


def test_a_box_holds_its_thermal_pions():
    events = particlize.sample(BOX, boost_invariant=False, species=211, events=10_000, seed=1)
    expected = 40.805 * 10_000
    assert sum(map(len, events)) == pytest.approx(expected, abs=5 * expected**0.5)


@pytest.mark.parametrize("y_max", [1e-5, 0.05, 5])
def test_an_event_depends_on_its_number_alone(pbpb, y_max):
    count = 900 if y_max < 1 else 11
    one, three = (particlize.Sampler(pbpb, y_max=y_max, seed=4, threads=n) for n in (1, 3))
    events = as_bytes(one.events(count))
    assert len(events) == count
    assert as_bytes(three.events(count)) == events
    assert as_bytes(three.events(count - 2, first_event=2)) == events[2:]
    assert as_bytes(map(three.event, (9, 0))) == [events[9], events[0]]
    assert not list(one.events(0))


def test_events_start_where_the_settings_say(small):
    expected = as_bytes(particlize.sample(small, events=7, seed=1))
    later = particlize.Sampler(small, first_event=5, seed=1)
    assert as_bytes(later.events(2)) == expected[5:]
    assert as_bytes(later.events(2, first_event=0)) == expected[:2]
    assert later.event(1).tobytes() == expected[1]


def test_kept_arrays_are_never_overwritten(pbpb):
    sampler = particlize.Sampler(pbpb, y_max=2, seed=1, threads=2)
    kept = {k: event["E"][5:] for k, event in enumerate(sampler.events(40)) if k % 3 == 0}
    expected = {k: sampler.event(k)["E"][5:].copy() for k in kept}
    del sampler
    gc.collect()
    sum(map(len, particlize.sample(pbpb, y_max=2, events=10)))
    assert all(np.array_equal(kept[k], expected[k]) for k in kept)


def test_a_loop_reuses_memory_and_may_write_to_it(pbpb):
    sampler = particlize.Sampler(pbpb, seed=1, threads=1)
    first = sampler.event(0).copy()
    addresses = []
    for event in sampler.events(30):
        assert type(event) is np.ndarray and not event.flags.owndata
        event["E"] = 0
        addresses.append(event.ctypes.data)
    assert len(set(addresses)) < 10
    assert np.array_equal(sampler.event(0), first)


def test_indices_lead_to_the_cell_and_the_species(pbpb):
    sampler = particlize.Sampler(pbpb, seed=1, spread_xy=0)
    event = sampler.event(0)
    species = sampler.species[event["species"]]
    for name in ("pdg", "charge", "mass"):
        np.testing.assert_allclose(species[name], event[name], rtol=1e-7)
    assert set(species["baryon"][event["pdg"] == -2212]) == {-1}
    np.testing.assert_allclose(sampler.surface.cells["x"][event["cell"]], event["x"], atol=1e-5)


def test_a_drawn_seed_is_reported_and_repeats(small, caplog):
    with caplog.at_level(logging.INFO, "particlize"):
        sampler = particlize.Sampler(small, events=3)
    assert str(sampler.seed) in caplog.text
    assert sampler.seed != particlize.Sampler(small).seed
    assert len(sampler) == 3
    assert as_bytes(sampler) == as_bytes(particlize.sample(small, events=3, seed=sampler.seed))


def test_pickles_give_the_same_events(small):
    sampler = particlize.Sampler(
        small, format="gpu-vh", temperature=0.14, species=(code for code in (211, 2212)), events=4
    )
    for twin in (pickle.loads(pickle.dumps(sampler)), copy.deepcopy(sampler)):
        assert as_bytes(twin) == as_bytes(sampler)


@pytest.mark.filterwarnings("ignore:.*has no row for")
def test_copies_of_a_surface_keep_the_species_potentials(root):
    surface = particlize.Surface(root / "tests/data/cases/partial-chemical-equilibrium/clvisc")
    for twin in (
        pickle.loads(pickle.dumps(surface)),
        particlize.Surface(surface, temperature=0.137),
    ):
        assert particlize.inspect(twin)["species_mu"]["2212"] == 0.08


def test_threads_may_share_a_sampler(pbpb):
    sampler = particlize.Sampler(pbpb, y_max=1, seed=1, threads=1)
    with ThreadPoolExecutor(4) as pool:
        assert as_bytes(pool.map(sampler.event, range(60))) == as_bytes(sampler.events(60))


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"evnts": 3}, TypeError, "did you mean 'events'"),
        ({"quadrature": "fine"}, TypeError, "quadrature does not apply"),
        ({"output": "hadrons.oscar"}, TypeError, "output is for the program"),
        ({"Y": "-1:1:1"}, TypeError, "is for the program"),
        ({"y_max": 1, "Y_MAX": 2}, TypeError, "y_max is given twice"),
        ({"deltaf": "gard"}, ValueError, "did you mean 'grad'"),
        ({"deltaf": "grad\0x"}, ValueError, "null"),
        ({"events": 2.5}, ValueError, "events: '2.5'"),
        ({"events": True}, ValueError, "events"),
        ({"y_max": float("nan")}, ValueError, "not a number"),
        ({"y_max": 1j}, TypeError, "y_max"),
        ({"species": [[211]]}, TypeError, "species"),
        ({"species": []}, ValueError, "species"),
        ({"species": [212]}, ValueError, "212"),
        ({"hadrons": "absent.txt"}, ValueError, "absent.txt"),
    ],
)
def test_bad_settings_fail_at_the_call(small, settings, error, message):
    with pytest.raises(error, match=message):
        particlize.sample(small, **settings)


def test_settings_take_pythons_own_values(small):
    plain = {"events": "20", "species": "211,-211", "shear": "off", "y_max": "0.5", "seed": "3"}
    rich = {
        "events": 2e1,
        "species": np.array([211.0, -211.0]),
        "shear": np.False_,
        "y_max": np.float32(0.5),
        "seed": np.uint64(3),
        "deltaf": None,
    }
    assert as_bytes(particlize.sample(small, **rich)) == as_bytes(particlize.sample(small, **plain))


def test_bad_event_numbers_are_refused(small):
    sampler = particlize.Sampler(small)
    for number, error in ((-1, ValueError), (2**64, ValueError), (1.0, TypeError)):
        for call in (sampler.event, sampler.events):
            with pytest.raises(error):
                call(number)


def test_thermal_charm_is_a_warning(tmp_path):
    table = tmp_path / "particles.txt"
    table.write_text("π 0.138 0 - 111 211\nD 1.867 0 - 411 421\n")
    with pytest.warns(particlize.ParticlizeWarning, match="4 species with charm"):
        particlize.Sampler(BOX, hadrons=table)


def test_warnings_point_at_the_caller(small):
    with pytest.warns(particlize.ParticlizeWarning, match="out of reach") as caught:
        assert len(list(particlize.sample(small, min_hadrons=1e9, max_events=2))) == 2
    assert [warning.filename for warning in caught] == [__file__]


def test_a_sampler_tells_what_it_conserves(program, pbpb):
    settings = {"y_max": 0.05, "conserve": "all", "patch_energy": 10, "net_q": 3, "seed": 1}
    sampler, summary = particlize.Sampler(pbpb, **settings), program("sample", pbpb, **settings)
    assert len(sampler.conserved) == 5
    for key, value in sampler.conserved.items():
        assert value == pytest.approx(summary[key])
    for event in sampler.events(2):
        sums = [event[name].sum() for name in ("E", "px", "py", "pz", "charge")]
        assert sums == pytest.approx([*summary["net_momentum"], 3], abs=1e-10)
    assert particlize.Sampler(pbpb).conserved == {}
