"""A hadron's cost from Python, against the same loop in C and against frzout.

Each side times its own loop over the same events, so reading and preparing drop out.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import Y_MAX, Row, execute, race
from peers import frzout_nanoseconds

ROUNDS = 10
SLOWEST = 1.2  # times the C library's cost

# A narrow window makes small events, where the cost of a call from Python would show.
WINDOWS = (Y_MAX, 0.5, 0.05)

# It takes the folder of the package, and then what draw.c takes.
LOOP = """
import sys, time
sys.path.insert(0, sys.argv[1])
import particlize
surface, y_max, widths, events, rounds = sys.argv[2:]
sampler = particlize.Sampler(surface, y_max=y_max, widths=widths, seed=1, threads=1)
times = []
for _ in range(int(rounds)):
    start, count = time.thread_time(), 0
    for hadrons in sampler.events(int(events)):
        count += len(hadrons)
    times.append(1e9 * (time.thread_time() - start) / count)
print(min(times))
"""


@dataclass(frozen=True)
class Loops:
    build: Path
    surface: Path
    events: int  # in a round, of whole events
    repeats: int

    def nanoseconds(self, y_max: float, widths: str) -> tuple[float, float]:
        """Python's and C's. They take turns, so that a busy spell cannot fall on one alone."""
        events = round(self.events * Y_MAX / y_max)
        arguments = [str(word) for word in (self.surface, y_max, widths, events, ROUNDS)]
        commands = (
            [sys.executable, "-c", LOOP, str(self.build / "python"), *arguments],
            [str(self.build / "tests/draw"), *arguments],
        )
        turns = [
            [float(execute(command, self.build).stdout) for command in commands]
            for _ in range(self.repeats)
        ]
        in_python, in_c = map(min, zip(*turns, strict=True))
        return in_python, in_c

    def rows(self, frzout: Path | None) -> Iterator[Row]:
        for y_max in WINDOWS:
            ours, in_c = self.nanoseconds(y_max, "off")
            mark = f"at most {SLOWEST}x the C library ({in_c:.1f} ns)"
            work = f"a hadron from Python, y_max = {y_max}"
            yield Row(work, "ns", ours, mark, ours <= SLOWEST * in_c)
        ours, _ = self.nanoseconds(Y_MAX, "on")
        peers = [frzout_nanoseconds(frzout, self.surface)] if frzout else []
        yield race("a hadron from Python, with widths", "ns", ours, peers, 10, "frzout")
