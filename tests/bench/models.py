"""The measurements of the models that solve for their parameters, as multiples of PTM."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from harness import Row
from subject import Bench


def hadron(bench: Bench, events: int, model: str) -> float:
    return bench.nanoseconds_a_hadron(partial(bench.sample, model, False), events)


def first_event(bench: Bench, model: str) -> float:
    return bench.best(partial(bench.sample, model, False), 1).usage.cpu


def spectrum(bench: Bench, model: str) -> float:
    return bench.once("spectra", bench.surface, f"--deltaf={model}", "--species=211").cpu


def against_ptm(
    work: str, unit: str, measure: Callable[[str], float], **marks: float
) -> Iterator[Row]:
    plain = measure("ptm")
    for model, factor in marks.items():
        ours = measure(model)
        mark = f"at most {factor:g}x PTM ({plain:.3g} {unit})"
        yield Row(f"{work}, {model}", unit, ours, mark, ours <= factor * plain)


def matched_models(bench: Bench) -> Iterator[Row]:
    """The row with diffusion needs --baryon-surface."""
    yield from against_ptm("a hadron", "ns", partial(hadron, bench, 2000), maxent=1.5, ptma=1.2)
    yield from against_ptm("the first event", "s", partial(first_event, bench), maxent=5, ptma=2)
    yield from against_ptm("pi+ spectrum", "s", partial(spectrum, bench), maxent=2.5, ptma=1.2)
    if bench.baryon_surface:
        # The run is long, so that the noise of solving the cells does not swamp the slope.
        timer = partial(hadron, replace(bench, surface=bench.baryon_surface), 100000)
        yield from against_ptm("a hadron, 3+1D with diffusion", "ns", timer, maxent=2)
