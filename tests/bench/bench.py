#!/usr/bin/env python3
"""Measures particlize's speed and memory, beside installed peers if their folders are given.

A time is the CPU time (user + system) of the whole process on one thread, and the best of several
runs. The cost of a hadron is the slope between a run of one event and a long one, so that start-up
drops out. Shear and bulk corrections are on, |y| < 3, and there are no decays.

A peer's folder is one in which it runs as it stands: its parameter file, its tables, its results
folders and one or more executables iS3D*.e, of which the quickest counts. The folder is copied and
never changed. particlize then samples the same species from the same table.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import median
from unittest.mock import patch

from from_python import Loops
from harness import MODELS, Y_MAX, Row, Run, Sampler, Usage, execute, race, show
from peers import Integration, Peer, fist_sample, frzout_nanoseconds, integration_seconds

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

    def once(self, *arguments: str | Path, copies: int = 1) -> Usage:
        """The best of several runs of a command, on one thread unless it says otherwise."""
        command: list[str | Path] = [
            self.program,
            arguments[0],
            "--json",
            "--threads=1",
            *arguments[1:],
        ]
        runs = (execute(command, ROOT, copies) for _ in range(self.repeats))
        return min(runs, key=lambda usage: usage.cpu)

    def best(self, sampler: Sampler, events: int) -> Run:
        return min((sampler(events) for _ in range(self.repeats)), key=lambda run: run.usage.cpu)

    def nanoseconds_a_hadron(self, sampler: Sampler, events: int) -> float:
        short, long = self.best(sampler, 1), self.best(sampler, self.events(events))
        if long.hadrons <= short.hadrons:
            sys.exit("the long run reported no more hadrons than the short one")
        return 1e9 * (long.usage.cpu - short.usage.cpu) / (long.hadrons - short.hadrons)


def rivals(peer: Peer | None, model: str) -> list[Sampler]:
    return peer.samplers(model) if peer else []


def kept(bench: Bench) -> Iterator[Row]:
    for model in ("ptm", "grad"):
        ours = bench.nanoseconds_a_hadron(partial(bench.sample, model, False), 2000)
        peers = [bench.nanoseconds_a_hadron(peer, 300) for peer in rivals(bench.is3d2, model)]
        yield race(f"a kept hadron, no output, {MODELS[model]}", "ns", ours, peers, 40, "iS3D2")
        timer = bench.program.parent / "tests/prepare"
        cell = float(execute([timer, bench.surface, model], ROOT).stdout)
        yield race("preparing a cell, against the peer's hadron", "ns", cell, peers, 3, "iS3D2")


def baryons(bench: Bench) -> Iterator[Row]:
    """Nothing without --baryon-surface."""
    for model in ("ptm", "grad") if bench.baryon_surface else ():
        other = replace(bench, surface=bench.baryon_surface or bench.surface)
        plain = bench.nanoseconds_a_hadron(partial(bench.sample, model, False), 2000)
        ours = other.nanoseconds_a_hadron(partial(other.sample, model, False), 20000)
        mark = f"at most 2x boost invariant ({plain:.0f} ns)"
        yield Row(
            f"a hadron, 3+1D with baryons, {MODELS[model]}", "ns", ours, mark, ours <= 2 * plain
        )


def instruction_sets(bench: Bench) -> Iterator[Row]:
    """Each narrower set against the widest that this processor has."""
    sets = ["avx512", "avx2", "plain"]
    widest = json.loads(bench.sample("ptm", False, 1).usage.stdout)["instruction_set"]
    times = {}
    for name in sets[sets.index(widest) :]:
        with patch.dict(os.environ, PARTICLIZE_ISA=name):
            times[name] = bench.nanoseconds_a_hadron(partial(bench.sample, "ptm", False), 2000)
    for name, time in times.items():
        marked = name == "avx2" and widest == "avx512"
        mark = "at most 2x avx512" if marked else ""
        yield Row(
            f"a hadron, PTM, {name}", "ns", time, mark, time <= 2 * times[widest] or not marked
        )


def paper(bench: Bench) -> Iterator[Row]:
    """The paper's benchmark, whole. It writes gigabytes."""
    events = bench.events(1000)
    ours = bench.best(partial(bench.sample, "grad", True), events).usage
    peers = [bench.best(peer, events).usage for peer in rivals(bench.is3d, "grad")]
    work = f"{events} events as text, 14-moment"
    yield race(work, "s", ours.cpu, [peer.cpu for peer in peers], 15, "iS3D")
    yield race("its peak memory", "MB", ours.megabytes, [p.megabytes for p in peers], 1, "iS3D")


def written(bench: Bench) -> Iterator[Row]:
    ours = bench.nanoseconds_a_hadron(partial(bench.sample, "ptb", True), 300)
    peers = [bench.nanoseconds_a_hadron(peer, 100) for peer in rivals(bench.is3d, "ptb")]
    yield race("a hadron written as text, PTB", "ns", ours, peers, 15, "iS3D")


def cold(bench: Bench) -> Iterator[Row]:
    for model, name in MODELS.items():
        ours = bench.best(partial(bench.sample, model, False), 1).usage.cpu
        peers = [bench.best(peer, 1).usage.cpu for peer in rivals(bench.is3d2, model)]
        yield race(f"the first event, reading included, {name}", "s", ours, peers, 10, "iS3D2")


def throughput(bench: Bench, together: Callable[[], float], apart: Callable[[], float]) -> float:
    """In percent, from two timers. They take turns, because a machine's speed drifts."""
    return 100 * median(apart() / together() for _ in range(3 * bench.repeats))


def sampling_seconds(bench: Bench, launcher: list[str], workers: int, copies: int) -> float:
    """By the wall clock and less start-up, so it needs two idle cores."""
    short, long = (
        execute([*launcher, *bench.command("ptm", n // copies, workers, text=False)], ROOT, copies)
        for n in (2, 2 * bench.events(8000))
    )
    return long.wall - short.wall


def threads(bench: Bench) -> Iterator[Row]:
    seconds = partial(sampling_seconds, bench)
    share = throughput(bench, partial(seconds, [], 2, 1), partial(seconds, [], 1, 2))
    yield Row("two threads, against two processes", "%", share, "at least 95", share >= 95)


def ranks(bench: Bench) -> Iterator[Row]:
    """Nothing without MPI."""
    if not shutil.which("mpirun") or not (bench.program.parent / "particlize-mpi.so").exists():
        return
    seconds = partial(sampling_seconds, bench)
    launcher = ["mpirun", "-np", "2", "--bind-to", "none"]
    share = throughput(bench, partial(seconds, launcher, 1, 1), partial(seconds, [], 1, 2))
    yield Row("two ranks, against two processes", "%", share, "at least 90", share >= 90)


def memory(bench: Bench) -> Iterator[Row]:
    for events in (1, bench.events(1000)):
        peak = bench.sample("ptm", True, events).usage.megabytes
        yield Row(f"peak memory, text, events = {events}", "MB", peak, "under 100", peak < 100)


def reading(bench: Bench) -> Iterator[Row]:
    """All of a run but its sampling, for the surface and for eleven copies of it in one file."""
    text = bench.surface.read_bytes()
    for copies in (1, 11):
        with tempfile.NamedTemporaryFile() as file:
            for _ in range(copies):
                file.write(text)
            file.flush()
            usage = bench.once("sample", file.name, "--y-max=0.1")
        summary = json.loads(usage.stdout)
        seconds = summary["seconds"] - summary["hadrons"] / summary["hadrons_per_second"]
        cells, rate = summary["cells"], copies * len(text) / seconds / 1e6
        yield Row(f"reading {cells} cells of text", "MB/s", rate, "at least 300", rate >= 300)
        if copies > 1:
            size = 1e6 * usage.megabytes / cells
            yield Row("peak memory of sampling them", "B/cell", size, "at most 400", size <= 400)


def against_fine(bench: Bench, arguments: list[str | Path], fast: Usage, codes: str) -> Row:
    """The spectra of some species, of those that the arguments gave."""
    command = [bench.program, *arguments, f"--species={codes}", "--json", "--quadrature=fine"]
    timed = {species["pdg"]: species["spectrum"] for species in json.loads(fast.stdout)["species"]}
    worst = 1e3 * max(
        abs(a / b - 1)
        for fine in json.loads(execute(command, ROOT).stdout)["species"]
        for a, b in zip(timed[fine["pdg"]], fine["spectrum"], strict=True)
    )
    work = f"the largest difference from `fine`, for {codes}"
    return Row(work, "x 1e-3", worst, "at most 1", worst <= 1)


def peer_seconds(folder: Path | None, model: str, ours: Usage, work: Integration) -> list[float]:
    cells = json.loads(ours.stdout)["cells"]
    return integration_seconds(folder, model, cells, work) if folder else []


def spectra(bench: Bench) -> Iterator[Row]:
    for model, folder, factor, name in (
        ("grad", bench.iss_spectra, 600, "iSS"),
        ("ptm", bench.is3d2_spectra, 1500, "iS3D2"),
    ):
        arguments: list[str | Path] = ["spectra", bench.surface, f"--deltaf={model}"]
        usage = bench.once(*arguments, "--species=211")
        peers = peer_seconds(folder, model, usage, "spectra")
        yield race(f"pi+ spectrum, {MODELS[model]}", "s", usage.cpu, peers, factor, name)
        yield against_fine(bench, arguments, usage, "211")


def spacetime(bench: Bench) -> Iterator[Row]:
    for model in ("grad", "ptm"):
        flags = ("--species=211", f"--deltaf={model}", "--observables=spacetime")
        usage = bench.once("spectra", bench.surface, *flags)
        peers = peer_seconds(bench.is3d2_spectra, model, usage, "spacetime")
        work = f"pi+ space-time distributions, {MODELS[model]}"
        yield race(work, "s", usage.cpu, peers, 1000, "iS3D2")


def spectra_sets(bench: Bench) -> Iterator[Row]:
    """Nothing without AVX-512."""
    if json.loads(bench.sample("ptm", False, 1).usage.stdout)["instruction_set"] != "avx512":
        return
    for model in ("grad", "ptm"):
        arguments = ("spectra", bench.surface, "--species=211", f"--deltaf={model}")
        widest = bench.once(*arguments).cpu
        with patch.dict(os.environ, PARTICLIZE_ISA="avx2"):
            ours = bench.once(*arguments).cpu
        mark = f"at most 2x avx512 ({widest:.2f} s)"
        yield Row(f"pi+ spectrum, {MODELS[model]}, avx2", "s", ours, mark, ours <= 2 * widest)


def spectra_threads(bench: Bench) -> Iterator[Row]:
    """By the wall clock, so it needs two idle cores. Reading, on one thread, is left out."""

    def seconds(workers: int, copies: int) -> float:
        flags = ["--species=211,321,2212,3122,3312,3334", f"--threads={workers}", "--json"]
        whole = execute([bench.program, "spectra", bench.surface, *flags], ROOT, copies)
        reading = execute(bench.command("ptm", 1, workers, text=False), ROOT, copies)
        return (whole.wall - reading.wall) / copies

    share = throughput(bench, partial(seconds, 2, 1), partial(seconds, 1, 2))
    yield Row("spectra, two threads against two processes", "%", share, "at least 95", share >= 95)


def all_species(bench: Bench) -> Iterator[Row]:
    """One run each. The species that are compared with `fine` lie in interpolated bands."""
    folder = bench.is3d2_spectra
    table: list[str | Path] = ["--hadrons", folder / "PDG/pdg_smash.dat"] if folder else []
    chosen = folder / "PDG/chosen_particles_smash.dat" if folder else "all"
    for model in ("grad", "ptm"):
        arguments: list[str | Path] = ["spectra", bench.surface, f"--deltaf={model}", *table]
        usage = replace(bench, repeats=1).once(*arguments, "--species", chosen)
        work = f"spectra of {len(json.loads(usage.stdout)['species'])} species, {MODELS[model]}"
        peers = peer_seconds(folder, model, usage, "all species")
        yield race(work, "s", usage.cpu, peers, 3000, "iS3D2")
        yield Row("their peak memory", "MB", usage.megabytes, "under 200", usage.megabytes < 200)
        yield against_fine(bench, arguments, usage, "225,3334")


def features(bench: Bench) -> Iterator[Row]:
    """The cost of a primary hadron, with the built-in table."""

    def sample(flag: str, counted_by: str, events: int) -> Run:
        common: list[str | Path] = [
            "sample",
            bench.surface,
            "--json",
            "--threads=1",
            f"--events={events}",
        ]
        command: list[str | Path] = [bench.program, *common, "--seed=1", f"--y-max={Y_MAX}"]
        usage = execute([*command, flag], ROOT)
        primaries = usage if counted_by == flag else execute([*command, counted_by], ROOT)
        return Run(usage, json.loads(primaries.stdout)["hadrons"])

    off = "--decays=off"
    plain = bench.nanoseconds_a_hadron(partial(sample, off, off), 2000)
    for flag in ("--decays=on", "--widths=on", "--conserve=charges"):
        counted_by = off if flag == "--decays=on" else flag
        ours = bench.nanoseconds_a_hadron(partial(sample, flag, counted_by), 2000)
        mark = f"at most 5x plain sampling ({plain:.0f} ns)"
        yield Row(f"a primary hadron with `{flag}`", "ns", ours, mark, ours <= 5 * plain)
        if flag == "--widths=on" and bench.frzout:
            peer = frzout_nanoseconds(bench.frzout, bench.surface)
            yield race("the same", "ns", ours, [peer], 5, "frzout")
        if flag != "--widths=on" and bench.fist:
            feature = flag.removeprefix("--").partition("=")[0]
            fist = partial(fist_sample, bench.fist, bench.surface, feature)
            # A conserving event takes FIST about a second.
            peer = bench.nanoseconds_a_hadron(fist, 200 if feature == "decays" else 20)
            yield race("the same", "ns", ours, [peer], 5, "FIST")


def python(bench: Bench) -> Iterator[Row]:
    """With the interpreter that runs this script, which must have NumPy."""
    loops = Loops(bench.program.parent, bench.surface, bench.events(200), bench.repeats)
    return loops.rows(bench.frzout)


# A new measurement is a function that yields rows, and its name here.
MEASUREMENTS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    function.__name__: function
    for group in (
        (kept, baryons, instruction_sets, written, cold, paper),
        (threads, ranks, memory, reading, features, python),
        (spectra, spacetime, spectra_sets, spectra_threads, all_species),
    )
    for function in group
}


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"there is no {text}")
    return Path(text).resolve()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("surface", type=existing, help="a boost-invariant surface, in GPU-VH's format for peers")
    add("--baryon-surface", type=existing, metavar="FILE", help="a 3+1D surface with baryons")
    add("--program", type=existing, default=str(ROOT / "build/particlize"))
    add("--is3d", type=existing, metavar="FOLDER", help="iS3D, writing text")
    add(
        "--is3d2",
        type=existing,
        metavar="FOLDER",
        help="an iS3D2 that writes no hadrons, and prints 'Kept hadrons: N'",
    )
    for peer in ("iss", "is3d2"):
        add(
            f"--{peer}-spectra",
            type=existing,
            metavar="FOLDER",
            help="set up for pi+ spectra of 1000 of the surface's cells",
        )
    add("--frzout", type=Path, metavar="PYTHON", help="an interpreter that can import frzout")
    add(
        "--fist",
        type=existing,
        metavar="PROGRAM",
        help="a FIST sampler that decays only when asked, and prints 'Primary hadrons: N'",
    )
    add("--only", nargs="+", choices=MEASUREMENTS, default=list(MEASUREMENTS))
    add("--repeats", type=int, default=3, help="runs, of which the best counts (default 3)")
    add("--scale", type=float, default=1.0, help="multiplies the numbers of events")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def main() -> None:
    given = parse_arguments()
    is3d, is3d2 = (Peer(f, given.surface) if f else None for f in (given.is3d, given.is3d2))
    bench = Bench(
        given.program,
        given.surface,
        given.baryon_surface,
        given.scale,
        given.repeats,
        is3d,
        is3d2,
        given.iss_spectra,
        given.is3d2_spectra,
        given.frzout and given.frzout.absolute(),
        given.fist,
    )
    print("| work | particlize | peer | ratio | mark | verdict |\n|---|---|---|---|---|---|")
    for name in given.only:
        for row in MEASUREMENTS[name](bench):
            print(show(row), flush=True)


if __name__ == "__main__":
    main()
