"""Fixtures for the Python package, which is the one built beside $PARTICLIZE, or else in build/."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("PARTICLIZE", ROOT / "build" / "particlize")).resolve()
PACKAGES = str(PROGRAM.parent / "python")
sys.path.insert(0, PACKAGES)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build():
    return PROGRAM.parent


@pytest.fixture(scope="session")
def pbpb():
    """A real surface, of 7424 cells."""
    return ROOT / "examples" / "gpuvh_pbpb_b5_tp180_coarse.dat.gz"


@pytest.fixture(scope="session")
def small():
    """300 cells of it."""
    return ROOT / "tests" / "data" / "reference" / "gpuvh_pbpb_b5_tp180_sub300.dat"


@pytest.fixture
def execute(tmp_path):
    """Runs a command in the test's folder. It must end with `status`."""

    def run(*words, status=0, timeout=300, **variables):
        result = subprocess.run(
            list(map(str, words)),
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": PACKAGES, "MPLBACKEND": "agg", **variables},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        assert result.returncode == status, result.stdout + result.stderr
        return result

    return run


@pytest.fixture
def program(execute):
    """The C program's summary, with keywords as flags."""

    def run(*words, **settings):
        flags = [f"--{name}={value}" for name, value in settings.items()]
        return json.loads(execute(PROGRAM, *words, *flags, "--json").stdout)

    return run


@pytest.fixture
def script(execute, tmp_path):
    """Runs source code in an interpreter of its own, and gives what it prints."""

    def run(source, *arguments, **options):
        (tmp_path / "script.py").write_text(source)
        result = execute(sys.executable, "script.py", *arguments, **options)
        assert "Traceback" not in result.stderr and "Exception ignored" not in result.stderr
        return result.stdout

    return run
