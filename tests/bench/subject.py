"""What is measured, against which peers, and how its runs are repeated."""

import json
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from harness import Y_MAX, Run, Sampler, Usage, execute
from peers import Peer

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Bench:
    program: Path
    surface: Path
    baryon_surface: Path | None
    scale: float
    repeats: int
    is3d: Peer | None
    is3d2: Peer | None
    iss_spectra: Path | None
    is3d2_spectra: Path | None
    frzout: Path | None
    fist: Path | None
    ensemble: str | None = None
    earlier: Path | None = None
    iss: Sequence[Path] = ()
    hadron_sampler: Path | None = None
    osu_surface: Path | None = None

    def events(self, usual: int) -> int:
        return max(2, round(usual * self.scale))

    def command(self, model: str, events: int, threads: int, text: bool) -> list[str | Path]:
        command: list[str | Path] = [self.program, "sample", self.surface, "--json", "--seed=1"]
        command += [f"--deltaf={model}", f"--events={events}", f"--threads={threads}"]
        command += [f"--y-max={Y_MAX}", "--output=out.oscar" if text else "--output-format=none"]
        if peer := self.is3d2 or self.is3d:
            command += ["--hadrons", peer.folder / "PDG/pdg_smash.dat"]
            command += ["--species", peer.folder / "PDG/chosen_particles.dat"]
        return command

    def sample(self, model: str, text: bool, events: int) -> Run:
        with tempfile.TemporaryDirectory() as scratch:
            usage = execute(self.command(model, events, 1, text), Path(scratch))
        return Run(usage, json.loads(usage.stdout)["hadrons"])

    def once(self, *arguments: str | Path) -> Usage:
        """The best of several runs of a command, on one thread unless it says otherwise."""
        command: list[str | Path] = [
            self.program,
            arguments[0],
            "--json",
            "--threads=1",
            *arguments[1:],
        ]
        runs = (execute(command, ROOT) for _ in range(self.repeats))
        return min(runs, key=lambda usage: usage.cpu)

    def best(self, sampler: Sampler, events: int) -> Run:
        return min((sampler(events) for _ in range(self.repeats)), key=lambda run: run.usage.cpu)

    def nanoseconds_a_hadron(self, sampler: Sampler, events: int) -> float:
        short, long = self.best(sampler, 1), self.best(sampler, self.events(events))
        if long.hadrons <= short.hadrons:
            sys.exit("the long run reported no more hadrons than the short one")
        return 1e9 * (long.usage.cpu - short.usage.cpu) / (long.hadrons - short.hadrons)


def throughput(bench: Bench, together: Callable[[], float], apart: Callable[[], float]) -> float:
    """In percent, from two timers. They take turns, because a machine's speed drifts."""
    return 100 * median(apart() / together() for _ in range(3 * bench.repeats))
