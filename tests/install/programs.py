"""Where the checkout and its build are, and running programs that must succeed."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PARTICLIZE", ROOT / "build/particlize")).resolve().parent
SURFACE = ROOT / "examples/gpuvh_pbpb_b5_tp180_coarse.dat.gz"


def run(*command: str | Path, cwd: Path | None = None, **environment: str) -> str:
    """The standard output. Further keywords are variables of the environment."""
    done = subprocess.run(
        command,
        cwd=cwd,
        env=os.environ | environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout
