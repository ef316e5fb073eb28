"""The examples of an installed copy. CI runs examples/run.sh as a step of its own."""

import math
import re
import shutil

import h5py
import pytest
from programs import BUILD, ROOT

PIONS = 0.040805  # pi+ in 1 fm^3 at 150 MeV


@pytest.fixture
def examples(home, tmp_path):
    shutil.copytree(home / ".local/share/doc/particlize/examples", tmp_path, dirs_exist_ok=True)


@pytest.fixture
def follow(examples, shell, tmp_path):
    """Runs the commands in a C file's opening comment."""

    def run(name):
        comment = (tmp_path / name).read_text().split("*/")[0]
        return shell("\n".join(re.findall(r"^ \*     (.+)", comment, re.MULTILINE)))

    return run


def test_sample(follow):
    assert len(re.findall(r"event \d: \d{5} hadrons", follow("sample.c"))) == 3


def test_the_toy_hydro_emits_its_volume(follow):
    """A column cools at tau_max exp(-r^2/2R^2), so the volume is 2 pi R^2 (tau_max - tau0)."""
    pattern = r"T0 = (\S+) GeV: \d+ cells, (\S+) fm\^3, (\d+) pi\+ in (\d+) samples"
    rows = [map(float, row) for row in re.findall(pattern, follow("hydro.c"))]
    assert len(rows) == 3
    for T0, volume, pions, samples in rows:
        exact = 2 * math.pi * 5**2 * 0.6 * ((T0 / 0.15) ** 3 - 1)
        # The grid's error is at most that of half a column's width on the rim, at tau0.
        rim = 2 * math.pi * 5 * math.sqrt(6 * math.log(T0 / 0.15))
        assert abs(volume - exact) < rim * 0.125 * 0.6
        mean = PIONS * volume * samples
        assert abs(pions - mean) < 5 * math.sqrt(mean)


def test_the_workflow_equals_its_flags(examples, shell, tmp_path):
    shell("particlize run pbpb.xml")
    flags = "--seed 1 --deltaf ptm --events 10 --y-max 0.5 -o -"
    hadrons = (tmp_path / "hadrons.oscar").read_text()
    assert hadrons == shell(f"particlize sample *.dat.gz {flags}")
    assert len(re.findall(r"# event \d out \d{4}\n", hadrons)) == 10


@pytest.mark.parametrize(
    ("script", "outputs"),
    [("slurm_array.sh", ["3/0.h5", "3/1.h5"]), ("slurm_mpi.sh", ["3_0.h5", "3_1.h5"])],
)
def test_the_body_of_a_slurm_script(examples, shell, tmp_path, script, outputs):
    if b"libhdf5" not in (BUILD / "particlize").read_bytes().replace(b"libhdf5-dev", b""):
        pytest.skip("built without HDF5")
    if "mpi" in script and not (BUILD / "particlize-mpi.so").exists():
        pytest.skip("built without MPI")
    for event in "01":
        (folder := tmp_path / "design/3" / event).mkdir(parents=True)
        shutil.copy(ROOT / "tests/data/reference/small_surface.dat", folder / "surface.dat")
    (tmp_path / "hosts").write_text("localhost slots=2\n")
    shell(f"SLURM_ARRAY_TASK_ID=3 OMPI_MCA_orte_default_hostfile=hosts bash {script}")
    momenta = set()
    for name in outputs:
        with h5py.File(tmp_path / "hadrons" / name) as file:
            assert len(file["events"]) == 10
            momenta.add(file["hadrons"][0]["px"])
    assert len(momenta) == 2  # equal surfaces, but their own random numbers
