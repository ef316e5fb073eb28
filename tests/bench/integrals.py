"""The measurements of the continuous integral."""

import json
import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

from harness import MODELS, Row, Usage, execute, race
from peers import Integration, integration_seconds
from subject import ROOT, Bench, throughput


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


def polarization(bench: Bench) -> Iterator[Row]:
    """The surfaces get made-up gradients, whose values do not change the cost."""
    for surface in filter(None, (bench.surface, bench.baryon_surface)):
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "gradients.dat")
            lines = execute([bench.program, "convert", surface], ROOT).stdout.splitlines()
            with path.open("w") as file:
                print(*lines[:2], lines[2] + " dbeta_xx dbeta_xy dbeta_taux", sep="\n", file=file)
                file.writelines(line + " -0.5 0.1 0.2\n" for line in lines[3:])
            for model in ("grad", "ptm"):
                yield from polarization_rows(bench, path, model)


def polarization_rows(bench: Bench, path: Path, model: str) -> Iterator[Row]:
    """Each cost is that of four more species, which leaves out reading and preparing the cells."""

    def cost(polarization: str) -> tuple[float, Usage]:
        flags = ("spectra", path, f"--deltaf={model}", f"--polarization={polarization}")
        one = bench.once(*flags, "--species=3122")
        return (bench.once(*flags, "--species=3122,2212,3224,3312,3334").cpu - one.cpu) / 4, one

    (plain, _), (polarized, usage) = cost("off"), cost("thermal")
    summary = json.loads(usage.stdout)
    work = f"polarization, {MODELS[model]}, {'2+1D' if summary['boost_invariant'] else '3+1D'}"
    ratio = polarized / max(plain, 1e-6)
    yield Row(f"{work}, against a spectrum", "times", ratio, "at most 3", ratio <= 3)
    each = 1e6 * polarized / summary["cells"]
    yield Row(f"{work}, for a cell and species", "us", each, "iSS: 3000", each < 3000)


def feed_down(bench: Bench) -> Iterator[Row]:
    """Final pi+, K+ and p with the built-in table, against all its species before decays."""
    once = replace(bench, repeats=1)
    usage = once.once("spectra", bench.surface, "--decays=on")
    reference = replace(once, program=bench.earlier or bench.program)
    direct = reference.once("spectra", bench.surface, "--species=all").cpu
    mark = f"at most all species before decays ({direct:.1f} s)"
    yield Row("final pi+, K+ and p, PTM", "s", usage.cpu, mark, usage.cpu <= direct)
    yield Row("their peak memory", "MB", usage.megabytes, "under 150", usage.megabytes < 150)
    if bench.ensemble:
        flags = ["--decays=on", "--temperature=0.151", f"--surfaces={bench.ensemble}"]
        campaign = once.once("spectra", *flags)
        seconds = campaign.cpu / len(json.loads(campaign.stdout)["surfaces"])
        mark = "under 1 (FastReso, not timed here: minutes for each T)"
        yield Row("the same for a surface of the ensemble", "s", seconds, mark, seconds < 1)
