"""Jobs that are killed, and jobs that meet in a seed or a folder."""

import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="session")
def plain_file_system(root, tmp_path_factory):
    if not shutil.which("cc") or not hasattr(os, "O_TMPFILE"):
        pytest.skip("the file system cannot be imitated here")
    library = tmp_path_factory.mktemp("preload") / "plain.so"
    source = root / "tests" / "e2e" / "plain_file_system.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {**os.environ, "LD_PRELOAD": str(library), "ASAN_OPTIONS": sanitizer}


@pytest.fixture(params=["local", "plain"])
def env(request):
    """The environment of a run on each kind of file system."""
    return os.environ if request.param == "local" else request.getfixturevalue("plain_file_system")


@contextmanager
def held(particlize, surface, *words, **options):
    """Runs the program, which waits with its outputs open until it is given this surface."""
    pipe = particlize.folder / surface
    os.mkfifo(pipe)
    with particlize.start(*words, **options) as process:
        try:
            with pipe.open("w") as process.surface:
                yield process
        finally:
            process.kill()


def hidden(folder):
    return list(folder.rglob(".*"))


@pytest.fixture
def hdf5(particlize, box):
    with particlize.start("sample", box(), "-o", "trial.h5") as trial:
        if "has no hdf5" in trial.communicate()[1]:
            pytest.skip("this build has no HDF5")


@pytest.mark.parametrize("stop", [signal.SIGUSR1, signal.SIGXCPU, signal.SIGTERM])
def test_a_stuck_run_removes_its_draft(particlize, hdf5, plain_file_system, tmp_path, stop):
    with held(particlize, "pipe", "sample", "pipe", "-o", "h.h5", env=plain_file_system) as job:
        assert len(hidden(tmp_path)) == 1
        job.send_signal(stop)
        assert job.wait() == 1
    assert not hidden(tmp_path)


def test_a_killed_runs_draft_does_not_stay(particlize, hdf5, env, tmp_path):
    words = ["sample", "box.dat", "-o", "other.oscar"]
    with held(particlize, "pipe", "sample", "pipe", "-o", "h.h5", env=env) as job:
        particlize(*words, env=env)
        assert len(hidden(tmp_path)) == ("plain.so" in env.get("LD_PRELOAD", ""))
        job.kill()
        job.wait()
    particlize(*words, env=env)
    assert not hidden(tmp_path)


def test_hdf5_has_the_same_bytes_on_any_file_system(particlize, hdf5, plain_file_system, tmp_path):
    words = ["sample", "box.dat", "--seed", 1, "--events", 30, "-o"]
    particlize(*words, "a.h5")
    particlize(*words, "b.h5", env=plain_file_system)
    assert (tmp_path / "a.h5").read_bytes() == (tmp_path / "b.h5").read_bytes()


@pytest.mark.parametrize(
    ("words", "warns"),
    [
        ("sample -o h.root", True),
        ("sample -o h.PARQUET.gz", True),
        ("sample -o h.oscar.zst", True),
        ("sample -o h.h5 --output-format oscar2013", True),
        ("convert -o s.h5", True),
        ("sample -o h.root.txt", False),
        ("sample -o h.hepmc", False),
        ("convert -o s.dat.gz", False),
    ],
)
def test_a_misleading_extension_is_named(particlize, box, words, warns):
    said = particlize(*words.split(), box(), "-q").stderr
    assert ("extension promises another format" in said) == warns


def test_a_negative_seed_is_fixed_and_warns(particlize, box):
    runs = [
        particlize("sample", box(), "--seed", seed, "-q", "-o", "-") for seed in (-1, -1, 2**63 + 5)
    ]
    assert runs[0].stdout == runs[1].stdout
    assert "seed = -1 is a fixed seed" in runs[0].stderr
    assert "seed" not in runs[2].stderr


ONE_CELL = "# particlize surface 1 3+1d\ntau dsigma_tau T\n10 100 0.15\n"


def campaign(surfaces, output="out/{name}.oscar"):
    return ["sample", "--surfaces", surfaces, "-o", output]


@pytest.fixture
def lists(tmp_path):
    """Two lists of equal surfaces, a?.dat and b?.dat."""
    for name in ("a1", "a2", "a3", "b1", "b2"):
        (tmp_path / f"{name}.dat").write_text(ONE_CELL)


def summary_and_warnings(particlize, *words, **options):
    result = particlize(*words, "--json", "-q", **options)
    return json.loads(result.stdout), result.stderr


def test_two_lists_in_one_folder_keep_seeds_of_their_own(particlize, lists):
    first = [summary_and_warnings(particlize, *campaign(f"{x}?.dat")) for x in "ab"]
    assert first[0][0]["seed"] != first[1][0]["seed"]
    for x, (before, said) in zip("ab", first, strict=True):
        again = particlize.json(*campaign(f"{x}?.dat"))
        assert (again["seed"], again["made"], said) == (before["seed"], 0, "")


def test_a_longer_or_moved_list_is_the_same_campaign(particlize, lists, tmp_path):
    particlize(*campaign("b?.dat"))
    particlize(*campaign("a1.dat,a2.dat"))
    assert particlize.json(*campaign("a?.dat"))["kept"] == 2
    (tmp_path / "moved").mkdir()
    for path in tmp_path.glob("a?.dat"):
        path.rename(tmp_path / "moved" / path.name)
    assert particlize.json(*campaign("moved/a?.dat"))["kept"] == 3


def test_part_of_a_list_does_not_take_the_indices_of_the_rest(particlize, lists, tmp_path):
    seed = particlize.json(*campaign("a?.dat"))["seed"]
    assert particlize.json(*campaign("a3.dat"), "--surface-index", 2)["kept"] == 1
    part, said = summary_and_warnings(particlize, *campaign("a3.dat"))
    assert part["seed"] != seed
    assert "correlate them with out/a1.oscar" in said
    (tmp_path / "out" / "a1.oscar").unlink()
    assert particlize.json(*campaign("a2.dat"))["seed"] == seed  # index 0 is free again


@pytest.mark.parametrize(("index", "warns"), [(0, True), (2, True), (3, False)])
def test_one_seed_for_two_lists_needs_other_indices(particlize, lists, index, warns):
    particlize(*campaign("a?.dat"), "--seed", 1)
    said = particlize(*campaign("b?.dat"), "--seed", 1, "--surface-index", index, "-q").stderr
    assert ("hadrons are correlated" in said) == warns


def test_other_surfaces_of_the_same_names_are_another_campaign(particlize, box, tmp_path):
    for folder, size in (("x", 100), ("y", 1000)):
        (tmp_path / folder).mkdir()
        box(f"{folder}/s.dat", dsigma_tau=size)
    seed = particlize.json(*campaign("x/*"))["seed"]
    other, said = summary_and_warnings(particlize, *campaign("y/*"))
    assert other["seed"] != seed
    assert "out/s.oscar, came from other surfaces" in said


def test_a_campaign_of_version_1_resumes_with_its_seed(particlize, root, lists, box, tmp_path):
    """That version has finished a.dat and b.dat. Another list must not take their seed."""
    shutil.copytree(root / "tests" / "data" / "version1" / "campaign", tmp_path / "out")
    seed = int((tmp_path / "out" / "all.oscar.campaign" / "seed").read_text())
    other, said = summary_and_warnings(particlize, *campaign("a?.dat"))
    assert (other["seed"] == seed, said) == (False, "")
    box("a.dat"), box("b.dat"), box("c.dat")
    resumed, said = summary_and_warnings(particlize, *campaign("?.dat"))
    assert (resumed["seed"], resumed["made"]) == (seed, 3)
    assert "version 1.0.0 began this campaign" in said
    again, said = summary_and_warnings(particlize, *campaign("?.dat"))
    assert (again["kept"], said) == (3, "")


def finish(job):
    job.surface.write(ONE_CELL)
    job.surface.close()
    said = job.communicate()[1]
    assert job.returncode == 0, said
    return said


def test_a_running_campaign_keeps_others_from_its_outputs(particlize, lists, env, tmp_path):
    words = campaign("a1.dat,pipe")
    with held(particlize, "pipe", *words, env=env) as job:
        for rival in (words, campaign("b1.dat,a1.dat")):
            said = particlize(*rival, env=env, status=1, timeout=60).stderr
            assert "another job is running a campaign that writes out/a1.oscar" in said
        particlize(*campaign("b?.dat"), env=env)
        finish(job)
    assert len(list(tmp_path.glob("out/*.oscar"))) == 4
    assert not hidden(tmp_path) + list(tmp_path.rglob("*lock"))


def test_jobs_of_an_array_may_have_surfaces_of_the_same_names(particlize, box, tmp_path):
    (tmp_path / "x").mkdir()
    box("x/pipe")
    second = [*campaign("x/pipe", "out/{index}.oscar"), "--seed", 1, "--surface-index", 100]
    with held(particlize, "pipe", *campaign("pipe", "out/{index}.oscar"), "--seed", 1) as job:
        assert not particlize(*second, "-q").stderr
        finish(job)
    assert particlize.json(*second)["kept"] == 1


def test_a_killed_campaign_leaves_no_lock_or_draft_for_good(particlize, box, env, tmp_path):
    with held(particlize, "pipe", *campaign("pipe"), env=env):
        pass
    (tmp_path / "pipe").unlink()
    box("pipe")
    particlize(*campaign("pipe"), env=env, timeout=15)
    assert not hidden(tmp_path) + list(tmp_path.rglob("*lock"))


def test_a_lock_from_another_machine_holds_while_it_is_renewed(particlize, lists, tmp_path):
    particlize(*campaign("a1.dat"))
    (lock,) = (path.with_suffix(".list.lock") for path in tmp_path.rglob("*.list"))
    lock.write_text("m00000000-1")
    with particlize.start(*campaign("a1.dat")) as job:
        for tick in itertools.count():
            os.utime(lock, (time.time() + tick,) * 2)
            time.sleep(0.05)
            if job.poll() is not None:
                break
        assert "another job" in job.communicate()[1]
    os.utime(lock, (time.time() - 3600,) * 2)
    particlize(*campaign("a1.dat"), timeout=15)


def task(number):
    names = {"SLURM_NTASKS": "2", "SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": str(number)}
    return {**os.environ, **names}


@pytest.mark.parametrize("words", [["sample", "pipe", "-o", "h.oscar"], campaign("pipe")])
def test_tasks_of_plain_srun_do_not_write_the_same_output(particlize, tmp_path, words):
    with held(particlize, "pipe", *words, "-q", env=task(0)) as job:
        said = particlize(*words, env=task(1), status=1, timeout=60).stderr
        assert "error: another" in said
        assert "several tasks without MPI" in said
        assert "several tasks without MPI" in finish(job)
    assert not hidden(tmp_path)


def test_a_batch_script_and_separate_tasks_get_no_warning(particlize, box):
    script = {**os.environ, "SLURM_NTASKS": "2", "SLURM_PROCID": "0"}
    for variables in (script, {**task(1), "PARTICLIZE_MPI": "off"}):
        assert not particlize("sample", box(), "-o", "h.oscar", "-q", env=variables).stderr


@pytest.mark.parametrize("side_file", ["decaymodes.txt", "music_input"])
def test_a_file_that_is_read_unasked_is_an_input(particlize, tmp_path, side_file):
    """No output may replace it, and a campaign notices when it changes."""
    files = {
        "particles.txt": "π 0.138 0 - 111 211\nρ 0.776 0.149 - 113 213\n",  # noqa: RUF001
        "decaymodes.txt": "ρ\n1. 1 π π\n",  # noqa: RUF001
        "music_input": "Include_Bulk_Visc_Yes_1_No_0 0\nEndOfData\n",
        "surface.dat": ONE_CELL,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    words = ["sample", "--hadrons", "particles.txt"]
    said = particlize.error(*words, "surface.dat", "-o", side_file)
    assert "would overwrite the input" in said
    words += ["--surfaces", "surface.dat", "-o", "out/"]
    particlize(*words)
    assert particlize.json(*words)["kept"] == 1
    (tmp_path / side_file).write_text(files[side_file] + "\n")
    assert particlize.json(*words)["kept"] == 0


@pytest.mark.skipif(not os.environ.get("PARTICLIZE_LONG_TESTS"), reason="it waits for 10 s")
def test_a_long_campaign_notes_the_time_left(particlize, lists):
    with held(particlize, "pipe", *campaign("pipe,a?.dat")) as job:
        time.sleep(10.1)
        assert re.search(r"1 of 4 surfaces are done; about 3\d s left", finish(job))
