"""A user's shell, with the present build installed in ~/.local."""

import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path

import pytest
from programs import BUILD, run

# `validate` raises a false alarm for one seed in 1000. A later --seed overrides this one.
# `plot` belongs to the Python package's command.
SEEDED = """#!/bin/sh
[ "$1" = validate ] && shift && set -- validate --seed 1 "$@"
[ "$1" = plot ] && exec python3 -m _particlize_command "$@"
exec {} "$@"
"""

# Open MPI on shared memory alone, as any user and on any number of cores.
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}


@pytest.fixture(scope="session")
def home(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("home")
    run("cmake", "--install", BUILD, "--prefix", folder / ".local")
    program = folder / "bin/particlize"
    program.parent.mkdir()
    program.write_text(SEEDED.format(shlex.quote(str(folder / ".local/bin/particlize"))))
    program.chmod(0o755)
    return folder


@pytest.fixture
def shell(home: Path, tmp_path: Path) -> Callable[[str], str]:
    """Runs a script in the test's folder, and gives its output. Every command must succeed."""
    (library,) = (home / ".local").glob("lib*/**/libparticlize.so")
    folders = [home / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    environment = {
        "HOME": str(home),
        "PATH": os.pathsep.join(map(str, folders)),
        "CMAKE_PREFIX_PATH": str(home / ".local"),
        "PKG_CONFIG_PATH": str(library.parent / "pkgconfig"),
        "LD_LIBRARY_PATH": str(library.parent),
        "PYTHONPATH": str(BUILD / "python"),
        "MPLBACKEND": "agg",
        **OPEN_MPI,
    }
    return lambda script: run(
        "bash", "-euxo", "pipefail", "-c", script, cwd=tmp_path, **environment
    )
