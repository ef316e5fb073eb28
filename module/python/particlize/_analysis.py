"""The commands that give tables and summaries. They run the program's own stages."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import count, takewhile
from typing import Any

from ._library import (
    SPECIES,
    Handle,
    Observable,
    TablesCallback,
    Values,
    call,
    copy_array,
    decode,
    lib,
)
from ._results import Spectra, Summary, Table, Validation
from ._settings import READER, Setting, Settings
from ._surface import Source, paths_of, surface_of

Collector = Callable[[int, int], None]  # of a pz_spectra and a pz_validation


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


def _summary(workflow: Handle) -> Summary:
    summary = Summary(json.loads(lib.pz_workflow_json(workflow).decode(errors="surrogateescape")))
    summary._report = decode(lib.pz_workflow_report(workflow)).rstrip()
    return summary


def _run(
    stage: str, source: Source, keywords: Mapping[str, Setting], collect: Collector | None = None
) -> Summary:
    settings = Settings(stage, keywords, refused={"surfaces"})
    failures: list[Exception] = []

    def on_tables(tables: int, validation: int) -> None:
        try:
            if collect:
                collect(tables, validation)
        except Exception as failure:  # it cannot pass through C
            failures.append(failure)

    def work() -> Summary:
        workflow = Handle(lib.pz_workflow_create, lib.pz_workflow_free)
        lent = None
        if paths := paths_of(source):
            call(lib.pz_workflow_add_stage, workflow, READER.encode())
            for path in paths:
                call(lib.pz_workflow_add_parameter, workflow, b"path", path)
        else:
            lent = surface_of(source, settings)._handle
            call(lib.pz_python_add_arrays, workflow)
        call(lib.pz_workflow_add_stage, workflow, stage.encode())
        callback = TablesCallback(on_tables)
        lib.pz_python_on_tables(workflow, callback)
        call(lib.pz_python_run, workflow, lent, settings)
        if failures:
            raise failures[0]
        return _summary(workflow)

    return settings.perform(work)


def spectra(surface: Source, /, **settings: Setting) -> Spectra:
    """Integrates spectra, flow and space-time distributions, by default of π⁺, K⁺ and p.

    `surface` is anything that Surface takes. The settings are those of `particlize spectra`, such
    as `deltaf`, `species` and `observables`. `pt` and `y` are lists of points, or bins such as
    "0:3:30". With `output`, the tables are also written to that folder.

        table = particlize.spectra("surface.dat")[211]["dN_2pipTdpTdy"]
        pT, spectrum = table.axes["pT"], table.values[0]
    """
    result = Spectra()
    result.summary = _run(
        "spectra", surface, settings, lambda tables, _: _copy_spectra(tables, result)
    )
    return result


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

    summary = sampled.summary = continuous.summary = _run("validate", surface, settings, collect)
    continuous.names = sampled.names
    return Validation(summary["passed"], sampled, continuous, pulls, summary)


def inspect(surface: Source, /, **settings: Setting) -> Summary:
    """Says what is in a surface, and under "findings" what is wrong with it.

    `surface` is anything that Surface takes. The settings are those of `particlize inspect`.
    """
    return _run("inspect", surface, settings)


def coefficients(temperature: float, **settings: Setting) -> Summary:
    """The hadron gas's thermodynamics and δf coefficients at a temperature in GeV.

    The settings are those of `particlize coefficients`, such as `mu_b` and `hadrons`.
    """
    parsed = Settings("coefficients", {"temperature": temperature, **settings})
    if parsed.get("temperature") == "auto":
        raise ValueError("coefficients need a temperature in GeV, such as 0.15")
    workflow = Handle(lib.pz_workflow_create, lib.pz_workflow_free)
    parsed.perform(partial(call, lib.pz_python_coefficients, workflow, parsed))
    return _summary(workflow)
