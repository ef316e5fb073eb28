"""Campaigns that gather the rows of all surfaces into one file, by way of their journal."""

import json
import os
import shutil

import pytest
from test_jobs import hdf5  # noqa: F401 (a fixture)
from test_mpi import mpirun  # noqa: F401 (a fixture)

pytestmark = pytest.mark.usefixtures("hdf5", "surfaces")

MEASURE = ["measure", "--surfaces", "s*.dat", "--events", 5, "--deltaf", "grad,ptm"]
TO_FILE = [*MEASURE, "-o", "out/rows.h5"]


@pytest.fixture
def surfaces(box):
    for n in range(8):
        box(f"s{n}.dat", dsigma_tau=100 + 20 * n)


def test_rows_do_not_depend_on_who_made_them(particlize, mpirun, tmp_path):  # noqa: F811
    alone = particlize.json(*TO_FILE, "--seed", 1, "--threads", 1)
    assert [row["name"] for row in alone["rows"]] == [f"s{n // 2}" for n in range(16)]
    whole = (tmp_path / "out" / "rows.h5").read_bytes()
    assert len(list((tmp_path / "out").rglob("*"))) < 8
    for start in (particlize, lambda *words: mpirun(2, *words)):
        shutil.rmtree(tmp_path / "out")
        start(*TO_FILE, "--seed", 1, "--threads", 2)
        assert (tmp_path / "out" / "rows.h5").read_bytes() == whole
    assert json.loads(mpirun(2, *TO_FILE, "--json").stdout)["kept"] == 8
    assert (tmp_path / "out" / "rows.h5").read_bytes() == whole
    assert particlize.json(*MEASURE, "--seed", 1)["rows"] == alone["rows"]


def test_a_killed_campaign_resumes_even_from_a_torn_journal(particlize, tmp_path):
    pipe = tmp_path / "s5.dat"
    pipe.rename(tmp_path / "aside")
    os.mkfifo(pipe)
    with particlize.start(*TO_FILE) as process, pipe.open("w"):
        other = ["measure", "--surfaces", "box.dat", "-o", "out/rows.h5"]
        assert "another job" in particlize(*other, status=1, timeout=60).stderr
        process.kill()
    (tmp_path / "aside").rename(pipe)
    assert not (tmp_path / "out" / "rows.h5").exists()
    journal = tmp_path / "out" / "rows.h5.campaign" / "journal"
    os.truncate(journal, journal.stat().st_size - 10)

    resumed = particlize.json(*TO_FILE)
    assert [surface["status"] for surface in resumed["surfaces"]] == ["kept"] * 4 + ["made"] * 4
    unbroken = particlize.json(*MEASURE, "--seed", resumed["seed"], "-o", "unbroken.h5")
    assert (tmp_path / "out" / "rows.h5").read_bytes() == (tmp_path / "unbroken.h5").read_bytes()
    assert resumed["energy"] == unbroken["energy"]


def test_only_unchanged_rows_are_kept(particlize, box, tmp_path):
    first = particlize.json(*TO_FILE)
    journal = tmp_path / "out" / "rows.h5.campaign" / "journal"
    damaged = bytearray(journal.read_bytes())
    damaged[-100] ^= 1
    journal.write_bytes(damaged)
    mended = particlize(*TO_FILE, "--json")
    assert "unfinished or damaged" in mended.stderr
    assert json.loads(mended.stdout)["made"] == 1
    assert json.loads(mended.stdout)["rows"] == first["rows"]
    box("s2.dat")
    assert particlize.json(*TO_FILE)["made"] == 1
    assert particlize.json(*TO_FILE, "--analysis", "star")["made"] == 8


def test_another_list_says_that_it_replaces_the_rows(particlize):
    seed = particlize.json(*TO_FILE)["seed"]
    other = particlize(
        "measure", "--surfaces", "box.dat", "--events=1", "-o", "out/rows.h5", "--json"
    )
    assert "will not have the rows of 8 surfaces" in other.stderr
    assert json.loads(other.stdout)["seed"] != seed
    assert particlize.json(*TO_FILE)["kept"] == 8


def test_the_rows_cannot_replace_an_input(particlize, tmp_path):
    (tmp_path / "music_input").write_text("EndOfData\n")
    assert "would count as one" in particlize.error(*MEASURE, "-o", "s3.dat")
    said = particlize(*MEASURE, "-o", "music_input", status=1).stderr
    assert "would overwrite the input" in said
