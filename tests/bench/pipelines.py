"""Each pipeline's own command, with its own sampler and with particlize in that sampler's place."""

import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import Row, execute, race
from subject import Bench

FACTOR = 10

# This does what hic-eventgen's run-events does between osu-hydro and UrQMD. It prints the CPU
# seconds of the sampler's calls, and of the whole step with the script's own writing.
HIC_EVENTGEN = """
import sys, time, numpy as np
cells = np.fromfile(sys.argv[1]).reshape(-1, 16)
start = time.process_time()
gas = frzout.HRG(0.150, species="urqmd", res_width=True, **OPTIONS)
shear = {"xx": cells[:, 11], "xy": cells[:, 12], "yy": cells[:, 13]}
surface = frzout.Surface(cells[:, :3], cells[:, 3:6], cells[:, 6:8], shear, cells[:, 15], ymax=2)
events = []
while len(events) < 10 or sum(map(len, events)) < 1e5 and len(events) < 1000:
    events.append(frzout.sample(surface, gas))
sampled = time.process_time()
with open("particles_in.dat", "w") as file:
    for event in events:
        print("#", len(event), file=file)
        for hadron in event:
            print(hadron["ID"], *hadron["x"], *hadron["p"], file=file)
print(sampled - start, time.process_time() - start)
"""


def seconds_under_name(
    bench: Bench, program: Path, folder: Path, name: str, words: Sequence[str]
) -> float:
    """Runs the program through a link, in a copy of the folder."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "run"
        shutil.copytree(folder, copy, ignore=shutil.ignore_patterns(name))
        (copy / name).symlink_to(program)
        command = ["env", "OMP_NUM_THREADS=1", f"./{name}", *words]
        return min(execute(command, copy).cpu for _ in range(bench.repeats))


def compare(bench: Bench, work: str, folder: Path, name: str, words: Sequence[str]) -> Row:
    if not (folder / name).exists():
        sys.exit(f"{folder} must hold the peer, as {name}")
    ours, peer = (
        seconds_under_name(bench, program, folder, name, words)
        for program in (bench.program, (folder / name).resolve())
    )
    return race(work, "s", ours, [peer], FACTOR, name)


def hic_eventgen(bench: Bench, python: Path, surface: Path) -> Iterator[Row]:
    package = str(bench.program.parent / "python")
    openings = (
        f"import sys; sys.path.insert(0, {package!r})\n"
        "from particlize import frzout\nOPTIONS = {'threads': 1}",
        "import frzout\nOPTIONS = {}",
    )
    best = []
    for opening in openings:
        with tempfile.TemporaryDirectory() as scratch:
            command: list[str | Path] = [python, "-c", opening + HIC_EVENTGEN, surface]
            runs = [execute(command, Path(scratch)).stdout for _ in range(bench.repeats)]
        best.append(min(tuple(map(float, run.split())) for run in runs))
    ours, peer = best
    yield race("hic-eventgen's sampling", "s", ours[0], [peer[0]], 1, "frzout")
    yield race("the same, with its script's writing", "s", ours[1], [peer[1]], 1, "frzout")


def pipelines(bench: Bench) -> Iterator[Row]:
    for folder in bench.iss:
        yield compare(bench, f"iEBE-MUSIC's command in {folder.name}", folder, "iSS.e", [])
    if bench.hadron_sampler:
        words = ["--config", "sampler_config.txt", "--num", "1"]
        yield compare(bench, "SMASH-vHLLE-Hybrid's command", bench.hadron_sampler, "sampler", words)
    if bench.frzout and bench.osu_surface:
        yield from hic_eventgen(bench, bench.frzout, bench.osu_surface)
