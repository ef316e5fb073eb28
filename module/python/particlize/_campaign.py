"""Many surfaces in one run."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ._results import Columns, Summary
from ._settings import Path, Setting, Settings, to_bytes
from ._workflow import run_workflow

_STAGES = {"sample": "particlize", "spectra": "spectra", "validate": "validate"}


def _single_values(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if not isinstance(value, list | dict)}


def _rows_of(surface: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for model in Summary(surface)._by_model():
        for species in model.get("species", [{}]):
            yield {**_single_values(model), **_single_values(species)}


class Campaign(Summary):
    """The summary of a campaign. Under "surfaces" it lists the summary of each surface."""

    def columns(self) -> Columns:
        """A row for each surface, model and species, with every key that holds a single value.

        A row that lacks a key, as that of a failed surface does, has NaN or an empty text there.
        """
        rows = [row for surface in self["surfaces"] for row in _rows_of(surface)]
        columns = Columns()
        for key in dict.fromkeys(key for row in rows for key in row):
            values = [row.get(key) for row in rows]
            gap = "" if any(isinstance(value, str) for value in values) else np.nan
            columns[key] = np.array([gap if value is None else value for value in values])
        return columns


def surface_list(surfaces: "Path | Iterable[Path]") -> bytes:
    """The value of the setting `surfaces`."""
    if isinstance(surfaces, str | bytes | os.PathLike):
        return to_bytes(surfaces)
    paths = [to_bytes(path) for path in surfaces]
    if not paths:
        raise ValueError("the list of surfaces is empty")
    for path in paths:
        if b"," in path:
            raise ValueError(f"{os.fsdecode(path)!r} has a comma; match it with a ? instead")
    return b",".join(paths)


def campaign(
    surfaces: "Path | Iterable[Path]", /, command: str = "sample", **settings: Setting
) -> Campaign:
    """Runs "sample", "spectra" or "validate" on each of many surfaces, as `--surfaces` does.

    `surfaces` is a pattern such as "events/*/surface.dat", or a list of paths or patterns. The
    settings are the command's. Files are written only if `output` or `histograms` names them, and
    a second call then makes only those that are missing. A surface that fails gives a warning.

        result = particlize.campaign("events/*.dat", yields=["pi+", "p"], min_hadrons=1e5)
        frame = pandas.DataFrame(result.columns())
    """
    if command not in _STAGES:
        raise ValueError(f"command must be one of {', '.join(_STAGES)}, not {command!r}")
    parsed = Settings(_STAGES[command], settings, refused={"surfaces"})
    parsed.set("surfaces", surface_list(surfaces))
    summary = run_workflow(_STAGES[command], None, parsed)
    result = Campaign(summary)
    result._report = summary._report
    return result
