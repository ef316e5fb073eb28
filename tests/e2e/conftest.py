"""Fixtures for tests of the program, which is $PARTICLIZE or else build/particlize."""

import json
import os
import resource
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("PARTICLIZE", ROOT / "build" / "particlize")).resolve()


class Program:
    """Runs the program in one folder. Further keywords go to the subprocess module."""

    def __init__(self, folder):
        self.path = PROGRAM
        self.folder = folder

    def start(self, *words, **options):
        defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(
            [self.path, *map(str, words)], **{"cwd": self.folder, **defaults, **options}
        )

    def __call__(self, *words, status=0, input=None, timeout=300, **options):
        """The finished process, which must have ended with `status`."""
        options.setdefault("stdin", subprocess.DEVNULL if input is None else subprocess.PIPE)
        with self.start(*words, **options) as process:
            try:
                stdout, stderr = process.communicate(input, timeout=timeout)
            finally:
                process.kill()
        assert process.returncode == status, stderr
        return subprocess.CompletedProcess(process.args, status, stdout, stderr)

    def json(self, *words, **options):
        return json.loads(self(*words, "--json", **options).stdout)

    def error(self, *words, status=1, **options):
        """The message of a run that must fail, and leave the folder's files as they were."""
        before = self.files()
        result = self(*words, status=status, **options)
        assert not result.stdout
        assert self.files() == before
        return result.stderr

    def files(self):
        found = (path for path in self.folder.rglob("*") if path.is_file())
        return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in found}


@pytest.fixture
def particlize(tmp_path):
    """The program, working in the test's temporary folder."""
    return Program(tmp_path)


@pytest.fixture(scope="session")
def capped():
    """Options that give a run 400 MB of addresses, and have it killed after some CPU seconds."""
    if b"__asan_init" in PROGRAM.read_bytes():
        pytest.skip("AddressSanitizer reserves more addresses than any cap allows")

    def options(seconds=2):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

        return {"preexec_fn": limit}

    return options


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def reference():
    return ROOT / "tests" / "data" / "reference"


@pytest.fixture(scope="session")
def shared():
    """The real surfaces and hadron tables beside the checkout. Skips the test without them."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("there is no ../shared/data")
    return folder


@pytest.fixture
def box(tmp_path):
    """Writes a surface of one cell at rest, by default 1000 fm^3 at 150 MeV, and gives its path."""

    def write(name="box.dat", **columns):
        columns = {"tau": 10, "dsigma_tau": 1000, "T": 0.15, **columns}
        path = tmp_path / name
        names, values = " ".join(columns), " ".join(map(str, columns.values()))
        path.write_text(f"# particlize surface 1 3+1d\n{names}\n{values}\n")
        return path

    return write
