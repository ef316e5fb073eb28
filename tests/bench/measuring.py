"""The measurements of measure and combine."""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from harness import Row, execute
from subject import ROOT, Bench

SLOWEST = 1.2  # times the cost of sampling the same hadrons
FILES = 100

# It writes files of rows: copies of one surface's five models, each scaled by its own factor. It
# takes the folder of the package, the surface, the number of files and the copies in each.
WRITER = """
import sys
sys.path.insert(0, sys.argv[1])
import numpy as np, particlize
surface, files, copies = sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
one = particlize.measure(surface, deltaf="ideal,grad,chapman-enskog,ptm,ptb", events=2, seed=1)
random = np.random.default_rng(1)
for file in range(files):
    factors = random.uniform(0.1, 1, copies * len(one))
    labels = {key: np.tile(column, copies) for key, column in one.labels.items()}
    sums = {
        name: {key: np.tile(column, copies) * factors for key, column in selection.items()}
        for name, selection in one.selections.items()
    }
    particlize.Rows(labels, sums, one.analysis, one.settings).write(f"{file}.h5")
"""


def measure(bench: Bench) -> Iterator[Row]:
    """The two commands take turns, because a machine's speed drifts."""

    def run(command: str, events: int, *flags: str) -> tuple[float, float, str]:
        words = [command, "--json", "--threads=1", "--seed=1", f"--events={events}", *flags]
        usage = execute([bench.program, *words, bench.surface], ROOT)
        return usage.cpu, usage.megabytes, usage.stdout

    events = bench.events(1000)
    _, least, printed = run("measure", events // 10 + 1)
    same = "--decays=on", "--feed-down=alice", f"--y-max={json.loads(printed)['y_max']}"
    pairs = [(run("measure", events), run("sample", events, *same)) for _ in range(bench.repeats)]
    ratio = median(ours[0] / plain[0] for ours, plain in pairs)
    mark = f"at most {SLOWEST}x"
    yield Row("measure with alice, against sample", "x", ratio, mark, ratio <= SLOWEST)
    most = max(ours[1] for ours, _ in pairs)
    mark = f"as with a tenth of the events ({least:.0f} MB)"
    yield Row("measure's memory", "MB", most, mark, most <= 1.05 * least)


def combine(bench: Bench) -> Iterator[Row]:
    """It needs NumPy, and 2.2 GB of temporary files."""
    copies = bench.events(2000)
    with tempfile.TemporaryDirectory() as scratch:
        package, folder = bench.program.parent / "python", Path(scratch)
        execute(
            [sys.executable, "-c", WRITER, package, bench.surface, str(FILES), str(copies)], folder
        )
        flags = "--threads=1", "--centrality=0:100:10", "--output=table.tsv"
        usage = execute([bench.program, "combine", *folder.glob("*.h5"), *flags], folder)
    work = f"combine, {5 * copies * FILES} rows"
    yield Row(work, "s", usage.cpu, "a million in 60 s", usage.cpu <= 60 * bench.scale)
    yield Row(f"{work}, memory", "MB", usage.megabytes, "under 1000 MB", usage.megabytes < 1000)
