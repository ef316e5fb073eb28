"""Runs the program's own stages."""

import json
from collections.abc import Callable

from ._gas import gas_of
from ._library import Handle, TablesCallback, call, decode, lib
from ._results import Summary
from ._settings import READER, Settings
from ._surface import Source, paths_of, surface_of

Collector = Callable[[int, int], None]  # of a pz_spectra and a pz_validation


def new_workflow() -> Handle:
    return Handle(lib.pz_workflow_create, lib.pz_workflow_free)


def summary_of(workflow: Handle) -> Summary:
    summary = Summary(json.loads(lib.pz_workflow_json(workflow).decode(errors="surrogateescape")))
    summary._report = decode(lib.pz_workflow_report(workflow)).rstrip()
    return summary


def _add_source(workflow: Handle, source: "Source | None", settings: Settings) -> Handle | None:
    """Gives the surface to lend to the run, unless the run reads files."""
    paths = paths_of(source)
    if paths or "surfaces" in settings.given:
        call(lib.pz_workflow_add_stage, workflow, READER.encode())
        for path in paths:
            call(lib.pz_workflow_add_parameter, workflow, b"path", path)
        return None
    call(lib.pz_python_add_arrays, workflow)
    return surface_of(source, settings)._handle  # type: ignore[arg-type]


def run_workflow(
    stage: str,
    source: "Source | None",
    settings: Settings,
    collect: Collector | None = None,
    workflow: Handle | None = None,
) -> Summary:
    """Runs `stage` on the source, or on the campaign that the settings name.

    `collect` is shown each model's finished tables. A campaign in which some surfaces failed gives
    a warning and its summary.
    """
    workflow = workflow or new_workflow()
    failures: list[Exception] = []

    def on_tables(tables: int, validation: int) -> None:
        try:
            assert collect
            collect(tables, validation)
        except Exception as failure:  # it cannot pass through C
            failures.append(failure)

    def work() -> Summary:
        gas = gas_of(settings)
        lent = _add_source(workflow, source, settings)
        call(lib.pz_workflow_add_stage, workflow, stage.encode())
        lib.pz_python_lend_gas(workflow, gas)
        callback = TablesCallback(on_tables)
        if collect:
            lib.pz_python_on_tables(workflow, callback)
        try:
            call(lib.pz_python_run, workflow, lent, settings)
        except RuntimeError as failure:
            if lib.pz_workflow_json(workflow) is None:
                raise
            settings.warn(str(failure))
        if failures:
            raise failures[0]
        return summary_of(workflow)

    return settings.perform(work)
