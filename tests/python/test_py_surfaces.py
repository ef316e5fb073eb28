"""Surfaces from paths and from arrays of every kind."""

import gc
import os
import pickle

import h5py
import numpy as np
import pytest

import particlize
from particlize import ParticlizeWarning, Surface

BOX = {"tau": [10, 11], "dsigma_tau": [1000, 500], "T": 0.15}


@pytest.fixture(scope="module")
def cells(small):
    return Surface(small).cells


def by_name(cells, change=lambda column: column):
    return {name: change(cells[name]) for name in cells.dtype.names}


def unaligned(column):
    return np.frombuffer(b"." + column.tobytes(), offset=1)


def test_columns_are_those_of_the_native_format(program, small, cells, tmp_path):
    summary = program("convert", small, output="native.dat")
    lines = [line for line in (tmp_path / "native.dat").read_text().splitlines() if line[0] != "#"]
    written = np.genfromtxt(lines, names=True)
    surface = Surface(written)
    assert np.array_equal(surface.cells, cells)
    assert (len(surface), surface.boost_invariant) == (300, True)
    assert surface.volume == summary["volume"]


@pytest.mark.parametrize(
    "layout",
    [
        lambda cells: cells,
        lambda cells: cells.view(np.recarray),
        lambda cells: cells[list(reversed(cells.dtype.names))],
        lambda cells: cells.astype(cells.dtype.newbyteorder()),
        lambda cells: by_name(cells, np.ndarray.tolist),
        lambda cells: by_name(cells, lambda column: column[::-1].copy()[::-1]),
        lambda cells: by_name(cells, lambda column: column.astype(np.longdouble)),
        lambda cells: by_name(cells, lambda c: np.asfortranarray([c, c + 1])[0]),
        lambda cells: by_name(cells, np.ma.array),
        lambda cells: by_name(cells, unaligned),
    ],
)
def test_any_layout_gives_the_same_cells(cells, layout):
    assert np.array_equal(Surface(layout(cells)).cells, cells)


def test_archives_are_mappings(cells, tmp_path):
    np.savez(tmp_path / "cells.npz", **by_name(cells))
    with np.load(tmp_path / "cells.npz") as archive, h5py.File(tmp_path / "cells.h5", "w") as file:
        file.update(by_name(cells))
        assert np.array_equal(Surface(archive).cells, cells)
        assert np.array_equal(Surface(file).cells, cells)


def test_narrow_types_and_single_numbers_are_widened():
    given = {"tau": np.array([10, 11], "u1"), "dsigma_tau": 7, "T": np.float32([0.125, 0.25])}
    cells = Surface(given).cells
    assert cells[["tau", "dsigma_tau", "T", "u_x"]].tolist() == [
        (10, 7, 0.125, 0),
        (11, 7, 0.25, 0),
    ]


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        (None, TypeError, "a surface is"),
        ([], TypeError, "a surface is"),
        (np.ones((5, 27)), TypeError, "for a table"),
        ([[1.0, 2.0]], TypeError, "a surface is"),
        ({}, ValueError, "'tau' is missing"),
        ({"tau": 1, "dsigma_tau": 1}, ValueError, "'T' is missing"),
        ({**BOX, "ux": 0}, ValueError, "did you mean 'u_x'"),
        ({**BOX, 3: 0}, ValueError, "unknown column 3"),
        ({**BOX, "x": [1, 2, 3]}, ValueError, "differ in length"),
        ({**BOX, "x": [1]}, ValueError, "differ in length"),
        ({**BOX, "x": [[1], [2]]}, ValueError, r"'x'.*\(2, 1\)"),
        ({**BOX, "x": [[1], 2]}, (ValueError, TypeError), "'x'"),
        ({**BOX, "x": [1j, 2]}, TypeError, "'x'.*complex"),
        ({**BOX, "x": ["1", "2"]}, TypeError, "'x' must hold real"),
        ({**BOX, "x": [None, 2]}, TypeError, "'x' must hold real"),
        ({**BOX, "x": np.ma.array([1, 2], mask=[0, 1])}, ValueError, "masked"),
        ({**BOX, "x": [0, np.nan]}, ValueError, "row 1: x = nan"),
        ({**BOX, "T": 150}, ValueError, "row 0: T = 150 GeV"),
        (dict.fromkeys(BOX, np.broadcast_to(0.15, 10**10)), ValueError, "at most"),
        (np.ones((2, 2), [(name, "f8") for name in BOX]), ValueError, "one dimension"),
        ("absent.dat", FileNotFoundError, "absent.dat"),
        (f"{__file__}\0", ValueError, "null"),
        (__file__, ValueError, "test_py_surfaces.py"),
    ],
)
def test_bad_surfaces_are_refused(source, error, message):
    for function in (Surface, particlize.inspect):
        with pytest.raises(error, match=message):
            function(source)


def test_an_empty_surface_emits_nothing():
    surface = Surface(dict.fromkeys(BOX, np.empty(0)))
    assert len(surface.cells) == 0
    assert [len(event) for event in particlize.sample(surface, events=2)] == [0, 0]


def test_notices_become_warnings():
    with pytest.warns(ParticlizeWarning, match="left out: 1"):
        assert len(Surface({**BOX, "x": [0, np.inf]}, bad_cells="skip")) == 1
    with pytest.warns(ParticlizeWarning, match="only one of e and P"):
        Surface({**BOX, "e": 0.3})


def test_parts_and_odd_names(small, cells, tmp_path):
    lines = small.read_bytes().splitlines(keepends=True)
    odd = tmp_path / os.fsdecode(b" caf\xe9 %s.dat ")
    odd.write_bytes(b"".join(lines[:100]))
    (tmp_path / "rest.dat").write_bytes(b"".join(lines[100:]))
    parts = [odd, os.fsencode(tmp_path / "rest.dat")]
    assert np.array_equal(Surface(parts).cells, cells)
    assert particlize.inspect(parts)["cells"] == 300


def test_cells_are_read_only_and_outlive_the_surface(small, cells):
    view = Surface(small).cells["tau"]
    gc.collect()
    Surface(small, temperature=0.1)
    assert np.array_equal(view, cells["tau"])
    with pytest.raises(ValueError, match="read-only"):
        view[0] = 1


def test_a_kept_surface_is_copied_only_to_change_it(small):
    surface = Surface(small)
    assert np.shares_memory(particlize.Sampler(surface, deltaf="grad").surface.cells, surface.cells)
    colder = particlize.Sampler(surface, temperature=0.13).surface
    assert np.array_equal(colder.cells, Surface(small, temperature=0.13).cells)
    assert surface.cells["T"].min() > 0.14
    with pytest.raises(TypeError, match="format applies only to a surface in a file"):
        particlize.sample(surface, format="music")


def test_copies_keep_their_kind():
    box = Surface({"tau": 10, "dsigma_tau": 1000}, temperature=0.15, boost_invariant=False)
    assert not pickle.loads(pickle.dumps(box)).boost_invariant
    assert not Surface(box, temperature=0.14).boost_invariant


def test_named_columns_stay_with_their_cells():
    given = {**BOX, "dbeta_xy": [np.nan, 2], "dalpha_eta": 3}
    with pytest.warns(ParticlizeWarning, match="left out: 1"):
        surface = Surface(given, bad_cells="skip")
    for copy in (surface, pickle.loads(pickle.dumps(surface)), Surface(surface, temperature=0.14)):
        assert copy.cells["tau"].tolist() == [11]
        assert {name: list(column) for name, column in copy.columns.items()} == {
            "dbeta_xy": [2],
            "dalpha_eta": [3],
        }
    assert Surface(BOX).columns == {}
