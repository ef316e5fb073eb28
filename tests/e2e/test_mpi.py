"""The program under Open MPI's mpirun, on this machine."""

import gzip
import json
import os
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from test_is3d import folder as is3d_folder  # noqa: F401 (a fixture)

# Shared memory alone, which also spares the search for networks.
MPIRUN = ["mpirun", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
ALLOWANCES = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "ASAN_OPTIONS": "detect_leaks=0",  # Open MPI has its own
}


@pytest.fixture
def mpirun(particlize, tmp_path):
    """Runs each group of words on its number of ranks, and checks the exit status."""
    if not shutil.which("mpirun") or not (particlize.path.parent / "particlize-mpi.so").exists():
        pytest.skip("this build has no MPI")

    def run(ranks, *words, status=0, last_in=None, input=""):
        program = [particlize.path, *map(str, words)]
        last = [":", "-np", "1", "-wdir", last_in, *program] if last_in else []
        result = subprocess.run(
            [*MPIRUN, "-np", str(ranks - bool(last)), *program, *last],
            cwd=tmp_path,
            env={**os.environ, **ALLOWANCES},
            input=input,
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
        assert result.returncode == status, result.stderr
        return result

    return run


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.mark.parametrize(
    ("ranks", "output", "events"),
    [(2, "h.oscar", 101), (3, "h.oscar", 101), (3, "h.oscar.gz", 2), (2, "h.hepmc", 1)],
)
def test_ranks_give_the_bytes_of_one_process(particlize, mpirun, box, ranks, output, events):
    path = box(pi_xx=0.01).with_name(output)
    words = ["sample", "box.dat", "--events", events, "--first-event", 7, "--yields", "211,2212"]
    shared = json.loads(mpirun(ranks, *words, "-o", output, "--json").stdout)
    written = path.read_bytes()
    alone = particlize.json(*words, "-o", output, "--seed", shared["seed"])
    assert written == path.read_bytes()
    assert shared["ranks"] == ranks
    for key in ("events", "hadrons", "energy", "species"):
        assert shared[key] == alone[key]


def test_ranks_measure_the_rows_of_one_process(particlize, mpirun, box):
    words = ["measure", box(), "--events", 101, "--seed", 1, "--deltaf", "ideal,ptm"]
    shared, alone = json.loads(mpirun(3, *words, "--json").stdout), particlize.json(*words)
    assert (shared["ranks"], len(shared["rows"])) == (3, 2)
    assert (shared["rows"], shared["classes"]) == (alone["rows"], alone["classes"])


def test_only_rank_0_reads_standard_input(particlize, mpirun, box):
    text, words = box().read_text(), ["sample", "-", "--seed", 1, "--events", 9, "-o", "-"]
    result = mpirun(2, *words, input=text)
    assert result.stdout == particlize(*words, input=text).stdout
    assert result.stderr.count("rank 0 works alone") == result.stderr.count("\nevents ") == 1


def test_ranks_share_a_campaign(particlize, mpirun, box, tmp_path):
    for n in range(7):
        box(f"s{n}.dat", T="nan" if n == 4 else 0.15)
    words = ["sample", "--surfaces", "s*.dat", "-o", "out/h.oscar"]
    shared = json.loads(mpirun(3, *words, "--json", status=1).stdout)
    assert [s["status"] for s in shared["surfaces"]] == ["made"] * 4 + ["failed"] + ["made"] * 2
    written = contents(tmp_path / "out")
    shutil.rmtree(tmp_path / "out")
    alone = particlize.json(*words, "--seed", shared["seed"], status=1)
    assert written == contents(tmp_path / "out")
    assert shared["energy"] == alone["energy"]


def test_the_other_rank_goes_on_while_one_is_held(mpirun, box, tmp_path):
    """The first surface is a pipe, which is filled only when all the others are done."""
    text = box("s1.dat").read_text()
    for n in range(2, 7):
        box(f"s{n}.dat")
    os.mkfifo(tmp_path / "s0.dat")

    def fill():
        deadline = time.monotonic() + 60
        while (done := len(list(tmp_path.glob("out/*/*.done")))) < 6:
            if time.monotonic() > deadline:
                break
            time.sleep(0.02)
        (tmp_path / "s0.dat").write_text(text)
        return done

    with ThreadPoolExecutor() as pool:
        done = pool.submit(fill)
        mpirun(2, "sample", "--surfaces", "s*.dat", "-o", "out/h.oscar")
    assert done.result() == 6


def test_ranks_divide_the_cores_that_they_may_use(mpirun, box, monkeypatch):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("there is only one core")
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setenv("OMPI_MCA_hwloc_base_binding_policy", "none")
    summary = json.loads(mpirun(2, "sample", box(), "--json").stdout)
    assert summary["threads"] == len(os.sched_getaffinity(0)) // 2


@pytest.mark.parametrize("events", [1, 10**12])
def test_a_failure_on_another_rank_ends_all(particlize, mpirun, box, tmp_path, events):
    box()
    (tmp_path / "elsewhere").mkdir()
    before = particlize.files()
    words = ["sample", "box.dat", "--events", events]
    message = mpirun(3, *words, last_in=tmp_path / "elsewhere", status=1).stderr
    assert message.count("particlize: error") == 1
    assert "box.dat" in message
    assert "(on rank 2)" in message
    assert particlize.files() == before


def test_a_failure_on_rank_0_ends_all(mpirun, box):
    message = mpirun(2, "sample", box(), "--events", 10**12, "-o", "/dev/full", status=1).stderr
    assert message.count("particlize: error: cannot write /dev/full") == 1


def test_without_a_launcher_mpi_is_not_loaded(particlize, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    off = {**os.environ, "OMPI_COMM_WORLD_SIZE": "2", "PARTICLIZE_MPI": "off"}
    for environment in (os.environ, off):
        with (
            particlize.start("inspect", "pipe", env=environment) as process,
            (tmp_path / "pipe").open("w"),
        ):
            libraries = Path(f"/proc/{process.pid}/maps").read_text()
        assert "libgsl" in libraries
        assert "libmpi" not in libraries


@pytest.mark.parametrize("ranks", [2, 3])
def test_ranks_share_the_cells_of_an_integral(particlize, mpirun, root, tmp_path, ranks):
    """Every fourth cell of the example's surface: four batches, so that each rank has work."""
    example = root / "examples" / "gpuvh_pbpb_b5_tp180_coarse.dat.gz"
    surface = tmp_path / "surface.dat"
    surface.write_bytes(b"\n".join(gzip.decompress(example.read_bytes()).splitlines()[::4]))
    words = ["spectra", surface, "--species", "211,2212", "--pt", "0.3,1,2"]
    shared = json.loads(mpirun(ranks, *words, "-o", "shared", "--json").stdout)
    alone = particlize.json(*words, "-o", "alone")
    assert shared["ranks"] == ranks
    assert contents(tmp_path / "shared").keys() == contents(tmp_path / "alone").keys()
    for ours, expected in zip(shared["species"], alone["species"], strict=True):
        for key in ("dN_dy", "mean_pT", "spectrum"):
            assert ours[key] == pytest.approx(expected[key], rel=1e-12, abs=0)
        assert ours["v2"] == pytest.approx(expected["v2"], rel=0, abs=1e-12)


@pytest.mark.parametrize("events", [1, 50])
def test_ranks_add_up_their_histograms(particlize, mpirun, box, tmp_path, events):
    words = ["sample", box(), "--seed", 1, "--events", events, "--histograms"]
    assert json.loads(mpirun(3, *words, "shared", "--json").stdout)["ranks"] == 3
    particlize(*words, "alone")
    assert contents(tmp_path / "shared") == contents(tmp_path / "alone") != {}


@pytest.mark.parametrize(("version", "histograms"), [(1, 0), (2, 0), (1, 1)])
def test_ranks_share_an_is3d_folder(particlize, mpirun, is3d_folder, version, histograms):  # noqa: F811
    path = is3d_folder(version, operation=2, test_sampler=histograms, max_num_samples=20)
    assert json.loads(mpirun(2, "run", path, "--json").stdout)["ranks"] == 2
    shared = contents(path.parent / "results")
    shutil.rmtree(path.parent / "results")
    particlize("run", path)
    assert shared == contents(path.parent / "results")


def test_ranks_share_each_model_of_a_list(particlize, mpirun, box, tmp_path):
    words = ["sample", box(pi_xx=0.01), "--deltaf", "grad,ptm", "--seed", 1, "--events", 9]
    words += ["--pt", "0:2:4", "--y", "-1:1:2"]
    particlize(*words, "-o", "one/{deltaf}/h.oscar", "--histograms", "one/{deltaf}")
    mpirun(2, *words, "-o", "two/{deltaf}/h.oscar", "--histograms", "two/{deltaf}")
    assert contents(tmp_path / "two") == contents(tmp_path / "one") != {}
