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
from collections.abc import Callable, Iterator
from pathlib import Path

import integrals
import measuring
import models
import pipelines
import sampling
from harness import Row, show
from peers import Peer
from subject import ROOT, Bench

# A new measurement is a function that yields rows, and its name here.
MEASUREMENTS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    function.__name__: function
    for function in (
        sampling.kept,
        sampling.baryons,
        models.matched_models,
        sampling.instruction_sets,
        sampling.written,
        sampling.cold,
        sampling.paper,
        sampling.threads,
        sampling.ranks,
        sampling.memory,
        sampling.reading,
        sampling.features,
        sampling.chemistry,
        sampling.patches,
        sampling.ensemble,
        sampling.user_model,
        sampling.python,
        measuring.measure,
        measuring.combine,
        integrals.spectra,
        integrals.spacetime,
        integrals.spectra_sets,
        integrals.spectra_threads,
        integrals.polarization,
        integrals.all_species,
        integrals.feed_down,
        pipelines.pipelines,
    )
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
    add(
        "--ensemble", metavar="PATTERN", help="osu-hydro's surfaces at 151 MeV, by an absolute path"
    )
    add("--earlier", type=existing, metavar="PROGRAM", help="particlize 1.0.0, to compare with")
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
    add(
        "--iss",
        type=existing,
        nargs="+",
        default=[],
        metavar="FOLDER",
        help="each with iSS.e, its parameters, iSS_tables and results",
    )
    add(
        "--hadron-sampler",
        type=existing,
        metavar="FOLDER",
        help="with sampler, SMASH's particles.txt, and sampler_config.txt with relative paths",
    )
    add("--osu-surface", type=existing, metavar="FILE", help="osu-hydro's, at 150 MeV, for frzout")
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
        given.ensemble,
        given.earlier,
        iss=given.iss,
        hadron_sampler=given.hadron_sampler,
        osu_surface=given.osu_surface,
    )
    print("| work | particlize | peer | ratio | mark | verdict |\n|---|---|---|---|---|---|")
    for name in given.only:
        for row in MEASUREMENTS[name](bench):
            print(show(row), flush=True)


if __name__ == "__main__":
    main()
