"""The measurements of reading and sampling."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

from from_python import Loops
from harness import MODELS, Y_MAX, Row, Run, Sampler, execute, race
from peers import Peer, fist_sample, frzout_nanoseconds
from subject import ROOT, Bench, throughput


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


def user_model(bench: Bench) -> Iterator[Row]:
    """examples/shear_power.c, which calls powf for each momentum."""
    library = f"{bench.program.parent}/tests/shear_power.so:0.5"
    plain = bench.nanoseconds_a_hadron(partial(bench.sample, "ptm", False), 2000)
    ours = bench.nanoseconds_a_hadron(partial(bench.sample, library, False), 2000)
    mark = f"at most 4x PTM ({plain:.0f} ns)"
    yield Row("a hadron, a user's model in C", "ns", ours, mark, ours <= 4 * plain)


def chemistry(bench: Bench) -> Iterator[Row]:
    """The choices that reproduce other codes, with the built-in table."""

    def sample(flags: str, events: int) -> Run:
        common = ["--json", "--threads=1", "--seed=1", f"--events={events}", f"--y-max={Y_MAX}"]
        usage = execute([bench.program, "sample", bench.surface, *common, *flags.split()], ROOT)
        return Run(usage, json.loads(usage.stdout)["hadrons"])

    plain = bench.nanoseconds_a_hadron(partial(sample, ""), 500)
    for flags in ("--deltaf=grad-ce", "--deltaf=grad-ce --mean-yields=linear", "--t-chem=0.19"):
        ours = bench.nanoseconds_a_hadron(partial(sample, flags), 500)
        mark = f"at most 5x PTM ({plain:.0f} ns)"
        yield Row(f"a hadron with `{flags}`", "ns", ours, mark, ours <= 5 * plain)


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


def patches(bench: Bench) -> Iterator[Row]:
    """Local conservation of charges and four-momentum. Nothing without --baryon-surface."""

    def sample(surface: Path, events: int) -> Run:
        command: list[str | Path] = [bench.program, "sample", surface, f"--events={events}"]
        command += ["--json", "--threads=1", "--seed=1", "--conserve=all", "--patch-energy=10"]
        usage = execute(command, ROOT)
        return Run(usage, json.loads(usage.stdout)["hadrons"])

    if bench.baryon_surface:
        sampler = partial(sample, bench.baryon_surface)
        ours, first = bench.nanoseconds_a_hadron(sampler, 400) / 1000, bench.best(sampler, 1)
        yield Row(
            "a hadron, `conserve = all`, patches of 10 GeV", "µs", ours, "at most 8", ours <= 8
        )
        yield Row("its first event", "s", first.usage.cpu, "at most 2", first.usage.cpu <= 2)


def ensemble(bench: Bench) -> Iterator[Row]:
    """A calibration's campaign, which meets each surface once. Nothing without --ensemble."""
    if not bench.ensemble:
        return
    flags = ["--hadrons=urqmd-duke", "--deltaf=ptb", "--widths=on", "--temperature=0.151"]
    flags += ["--y-max=2", "--min-hadrons=1e5", "--seed=1", f"--surfaces={bench.ensemble}"]
    usage = bench.once("sample", *flags)
    ours = 1000 * usage.cpu / len(json.loads(usage.stdout)["surfaces"])
    work = "a surface of the ensemble, 1e5 hadrons with widths"
    earlier = bench.earlier and replace(bench, program=bench.earlier).once("sample", *flags)
    peers = [ours * earlier.cpu / usage.cpu] if earlier else []
    yield race(work, "ms", ours, peers, 12, "version 1.0.0")


def python(bench: Bench) -> Iterator[Row]:
    """With the interpreter that runs this script, which must have NumPy."""
    loops = Loops(bench.program.parent, bench.surface, bench.events(200), bench.repeats)
    return loops.rows(bench.frzout)
