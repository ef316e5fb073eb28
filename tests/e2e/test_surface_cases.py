"""Surfaces that imitate real runs of other people's hydro codes, and what each must give."""

import math
import shutil

import pytest


@pytest.fixture
def cases(root):
    return root / "tests" / "data" / "cases"


def converted(particlize, *words):
    """The cells of a surface, as a dict for each."""
    lines = [line for line in particlize("convert", *words).stdout.splitlines() if line[0] != "#"]
    names = lines[0].split()
    return [dict(zip(names, map(float, line.split()), strict=True)) for line in lines[1:]]


def warnings_of(particlize, *words):
    lines = particlize("convert", *words, "--json", "-q").stderr.splitlines()
    return "\n".join(line for line in lines if "warning" in line)


def test_clvisc_3_has_baryons_in_its_side_files(particlize, cases):
    folder = cases / "clvisc3-side-files" / "Tfrz"
    for cell in converted(particlize, folder):
        assert (cell["Pi"], cell["V_x"], cell["n_B"], cell["mu_B"]) == (-0.004, 0.002, 0.11, 0.3)
    events = 4000
    summary = particlize.json(
        "sample", folder, "--deltaf=ideal", "--species=2212,-2212", "--yields=2212,-2212",
        f"--events={events}", "--seed=1",
    )  # fmt: skip
    for entry, mean in zip(summary["species"], (16.27, 0.299), strict=True):
        assert entry["count"] == pytest.approx(mean * events, abs=5 * math.sqrt(mean * events))


def test_a_real_run_of_clvisc_3(particlize, shared):
    cells = converted(particlize, shared / "surfaces" / "clvisc3")
    assert len(cells) == 3672
    assert min(cell["Pi"] / cell["P"] for cell in cells) == pytest.approx(-0.235, abs=5e-4)
    assert max(cell["mu_B"] for cell in cells) == pytest.approx(0.359, abs=5e-4)
    assert min(cell["T"] for cell in cells) == pytest.approx(0.1488, abs=5e-5)


@pytest.mark.parametrize(
    ("surface", "warning"),
    [
        ("partial-chemical-equilibrium/run", "decdat_mu.dat is not used"),
        ("music-missing-part", "surface_eps_0.26_2.dat is missing"),
        ("vhlle-unfinished/run/freezeout.dat.unfinished", "the hydro run did not finish"),
    ],
)
def test_what_is_missing_or_unused_draws_a_warning(particlize, cases, surface, warning):
    assert warning in warnings_of(particlize, cases / surface)


@pytest.mark.parametrize(
    ("surface", "words"),
    [
        ("vhlle-unfinished/run", ["the hydro run did not finish"]),
        ("therminator-xml-surface/dome.xml", ["THERMINATOR", "convert it to the native format"]),
    ],
)
def test_what_cannot_be_read_is_named(particlize, cases, surface, words):
    message = particlize.error("sample", cases / surface, "--json")
    assert all(word in message for word in words)


def test_hadrons_of_cartesian_vhlle_start_at_its_t_and_z(particlize, cases):
    text = particlize("sample", cases / "vhlle-cartesian" / "near", "-o", "-", "--seed=1").stdout
    rows = [line.split() for line in text.splitlines() if line[0] != "#"]
    assert {(round(float(row[0]), 5), round(float(row[3]), 5)) for row in rows} == {
        (10, 3),
        (10, -3),
    }


def test_native_cells_read_alike_without_their_first_line(particlize, cases, tmp_path):
    bare = cases / "native-without-first-line" / "cells.csv"
    whole = tmp_path / "whole.csv"
    whole.write_text("# particlize surface 1 boost-invariant\n" + bare.read_text())
    assert particlize("convert", bare).stdout == particlize("convert", whole).stdout


def test_ccake_particles_carry_their_volume(particlize, cases):
    summary = particlize.json("convert", cases / "ccake-surface" / "freeze_out.dat")
    assert (summary["format"], summary["cells"], summary["boost_invariant"]) == ("ccake", 3, True)
    assert summary["volume"] == pytest.approx(300, rel=1e-5)  # The file has six digits.


def test_side_files_are_not_overwritten(particlize, cases, tmp_path):
    shutil.copytree(cases / "music-missing-part", tmp_path / "run")
    (tmp_path / "run" / "music_input").write_text("EOS_to_use 14\n")
    assert "would overwrite the input" in particlize.error("sample", "run", "-o", "run/music_input")


def test_thousands_of_parts_take_no_quadratic_time(particlize, cases, tmp_path, capped):
    row = (cases / "music-missing-part" / "surface_eps_0.26_0.dat").read_text().splitlines()[0]
    for thread in range(2000):
        (tmp_path / f"surface_eps_0.26_{thread}.dat").write_text(row + "\n")
    assert particlize.json("convert", ".", **capped(2))["cells"] == 2000
