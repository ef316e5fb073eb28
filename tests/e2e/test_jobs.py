"""Jobs that are killed, and jobs that meet in a seed or a folder."""

import os
import shutil
import signal
import subprocess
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
