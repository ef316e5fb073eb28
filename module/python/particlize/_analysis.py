"""The commands that give tables and summaries."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import count, takewhile
from typing import Any, TypeAlias, overload

import numpy as np

from ._library import SPECIES, Handle, Observable, Values, call, copy_array, decode, lib
from ._model import Model
from ._results import Spectra, Summary, Table, Validation
from ._settings import Setting, Settings
from ._surface import Source
from ._workflow import new_workflow, run_workflow, summary_of


def _listed(item_at: Callable[..., Any], *arguments: int) -> Iterator[Any]:
    """The items of a function that takes an index last, and yields NULL past the end."""
    return takewhile(bool, map(partial(item_at, *arguments), count()))


def _table(observable: Observable) -> Table:
    axes = {axis[0].name.decode(): axis[0] for axis in observable.axes[: observable.rank]}
    shape = tuple(axis.count for axis in axes.values())
    return Table(
        observable.formula.decode(),
        observable.unit.decode(),
        copy_array(observable.values, shape),
        copy_array(observable.errors, shape) if observable.errors else None,
        {name: copy_array(axis.points, axis.count) for name, axis in axes.items()},
        {name: copy_array(axis.edges, axis.count + 1) for name, axis in axes.items() if axis.edges},
    )


def _copy_spectra(source: int, target: Spectra) -> None:
    target.names = {}
    for index, address in enumerate(_listed(lib.pz_spectra_species, source)):
        species = copy_array(address, (), SPECIES)
        observables = (found[0] for found in _listed(lib.pz_spectra_observable, source, index))
        pdg = int(species["pdg"])
        target[pdg] = {observable.name.decode(): _table(observable) for observable in observables}
        target.names[pdg] = decode(species["name"].item()) or str(pdg)


def _by_model(
    stage: str, source: Source, keywords: Mapping[str, Setting], workflow: Handle | None = None
) -> Spectra | dict[str, Spectra]:
    settings = Settings(stage, keywords, refused={"surfaces"})
    results: list[Spectra] = []

    def collect(tables: int, _: int) -> None:
        results.append(Spectra())
        _copy_spectra(tables, results[-1])

    whole = run_workflow(stage, source, settings, collect, workflow)
    for result, summary in zip(results, whole._by_model(), strict=True):
        result.summary = summary
        result.feed_down = settings.get("feed_down") if settings.get("decays") == "on" else None
    if len(results) > 1 or isinstance(keywords.get("deltaf"), list | tuple | np.ndarray):
        return {result.summary["deltaf"]: result for result in results}
    return results[0]


Models: TypeAlias = list[str] | list[Model] | list[str | Model] | tuple[str | Model, ...]


@overload
def spectra(surface: Source, /, *, deltaf: Models, **settings: Setting) -> dict[str, Spectra]: ...  # type: ignore[overload-overlap]
@overload
def spectra(surface: Source, /, **settings: Setting) -> Spectra: ...
def spectra(surface: Source, /, **settings: Setting) -> Spectra | dict[str, Spectra]:
    """Integrates spectra, flow and space-time distributions, by default of π⁺, K⁺ and p.

    `surface` is anything that Surface takes. The settings are those of `particlize spectra`, such
    as `deltaf`, `species` and `observables`. `pt` and `y` are lists of points, or bins such as
    "0:3:30". With `output`, the tables are also written to that folder. If `deltaf` is a list, the
    result is a dict of Spectra by model. With `decays=True`, the tables hold final hadrons.

        table = particlize.spectra("surface.dat")[211]["dN_2pipTdpTdy"]
        pT, spectrum = table.axes["pT"], table.values[0]
    """
    return _by_model("spectra", surface, settings)


@overload
def histograms(  # type: ignore[overload-overlap]
    surface: Source, /, *, deltaf: Models, **settings: Setting
) -> dict[str, Spectra]: ...
@overload
def histograms(surface: Source, /, **settings: Setting) -> Spectra: ...
def histograms(surface: Source, /, **settings: Setting) -> Spectra | dict[str, Spectra]:
    """Samples hadrons, and gives the tables of `spectra` as their histograms, with errors.

    The settings are those of `particlize sample`, such as `min_hadrons`, `decays` and `report`.
    `pt` and `y` are bins, such as "0:3:30". No hadron is kept, so memory does not grow with their
    number. If `deltaf` is a list, the result is a dict of Spectra by model.
    """
    workflow = new_workflow()
    lib.pz_python_want_histograms(workflow)
    return _by_model("particlize", surface, settings, workflow)


def validate(surface: Source, /, **settings: Setting) -> Validation:
    """Compares sampled histograms with the continuous integral. A disagreement also warns.

    `surface` is anything that Surface takes. The settings are those of `particlize validate`; it
    samples 1e7 hadrons unless `min_hadrons` or `events` is given.
    """
    sampled, continuous = Spectra(), Spectra()
    pulls: dict[int, dict[str, Values]] = {}

    def collect(tables: int, validation: int) -> None:
        _copy_spectra(tables, sampled)
        for comparison in (found[0] for found in _listed(lib.pz_validation_comparison, validation)):
            pdg, name = comparison.pdg, comparison.continuous[0].name.decode()
            table = continuous.setdefault(pdg, {})[name] = _table(comparison.continuous[0])
            pulls.setdefault(pdg, {})[name] = copy_array(comparison.pulls, table.values.shape)

    parsed = Settings("validate", settings, refused={"surfaces"})
    summary = run_workflow("validate", surface, parsed, collect)
    sampled.summary = continuous.summary = summary
    continuous.names = sampled.names
    return Validation(summary["passed"], sampled, continuous, pulls, summary)


def inspect(surface: Source, /, **settings: Setting) -> Summary:
    """Says what is in a surface, and under "findings" what is wrong with it.

    `surface` is anything that Surface takes. The settings are those of `particlize inspect`.
    """
    return run_workflow("inspect", surface, Settings("inspect", settings, refused={"surfaces"}))


def coefficients(temperature: float, **settings: Setting) -> Summary:
    """The hadron gas's thermodynamics and δf coefficients at a temperature in GeV.

    The settings are those of `particlize coefficients`, such as `mu_b` and `hadrons`.
    """
    parsed = Settings("coefficients", {"temperature": temperature, **settings})
    if parsed.get("temperature") == "auto":
        raise ValueError("coefficients need a temperature in GeV, such as 0.15")
    workflow = new_workflow()
    parsed.perform(partial(call, lib.pz_python_coefficients, workflow, parsed))
    return summary_of(workflow)
