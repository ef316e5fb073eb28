"""Rows of sums, one for each surface and model."""

import ctypes
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count, takewhile

import numpy as np

from ._campaign import surface_list
from ._library import Handle, RowLabel, RowsCallback, RowsView, call, copy_array, decode, lib
from ._results import Columns, Summary
from ._settings import Path, Setting, Settings, to_bytes
from ._surface import Source
from ._workflow import new_workflow, run_workflow, summary_of

_TEXTS, _COUNTS = ("name", "deltaf"), ("surface_index", "seed", "events")


@dataclass(eq=False, repr=False)
class Rows:
    """What `measure` keeps of each surface and model. It is plain data, which can be pickled.

    Attributes:
        labels: each row's name, deltaf, surface_index, seed and events.
        selections: the sums of each selection, as in `rows.selections["flow"]["Q2_re"]`.
        analysis, settings: what the rows were measured with, as XML and as "name=value ...".
        failed: the number of a campaign's surfaces that have no row.
        summary: that of the run. For one surface, its "classes" hold the observables.
    """

    labels: Columns
    selections: dict[str, Columns]
    analysis: str
    settings: str
    failed: int = 0
    summary: Summary = field(default_factory=Summary)

    def columns(self) -> Columns:
        """A line for each row and selection, with the labels and the sums."""
        parts = self.selections.values()
        columns = Columns({key: np.tile(part, len(parts)) for key, part in self.labels.items()})
        columns["selection"] = np.repeat(list(self.selections), len(self))
        absent = np.full(len(self), np.nan)
        for key in dict.fromkeys(key for part in parts for key in part):
            columns[key] = np.concatenate([part.get(key, absent) for part in parts])
        return columns

    def write(self, path: Path) -> None:
        """Writes the HDF5 file that `particlize combine` reads."""
        call(lib.pz_rows_write, handle_of(self), to_bytes(path))

    def __len__(self) -> int:
        return len(self.labels["name"])

    def __repr__(self) -> str:
        return f"<Rows: {len(self)} of {len(self.selections)} selections>"

    def __str__(self) -> str:
        return str(self.summary) if self.summary else repr(self)


def _parse(analysis: str) -> Handle:
    return Handle(lib.pz_python_analysis, lib.pz_analysis_free, analysis.encode())


def _places(analysis: Handle) -> Iterator[tuple[str, str, tuple[slice, int, int]]]:
    """Each selection and column, and where it lies in the library's array of sums."""
    name = ctypes.create_string_buffer(64)
    names = takewhile(bool, map(partial(lib.pz_analysis_selection, analysis), count()))
    for index, selection in enumerate(names):
        for column in count():
            place = lib.pz_python_sum_column(analysis, index, column, name, len(name))
            if place < 0:
                break
            yield decode(selection), decode(name.value), (slice(None), index, place)


def _copy(rows: "int | Handle") -> Rows:
    view = RowsView()
    lib.pz_python_view_rows(rows, view)
    listed = view.labels[: view.count] if view.count else []
    labels = Columns(
        {key: np.array([os.fsdecode(getattr(row, key)) for row in listed], str) for key in _TEXTS}
    )
    for key in _COUNTS:
        kind = np.uint64 if key == "seed" else np.int64
        labels[key] = np.array([getattr(row, key) for row in listed], kind)
    result = Rows(labels, {}, decode(view.analysis), decode(view.settings), view.failed)
    places = list(_places(_parse(result.analysis)))
    shape = view.count, places[-1][2][1] + 1, lib.pz_python_sum_width()
    sums = copy_array(view.sums, shape)
    for selection, column, place in places:
        result.selections.setdefault(selection, Columns())[column] = sums[place]
    return result


def handle_of(rows: Rows) -> Handle:
    """The library's copy of the rows."""
    analysis = _parse(rows.analysis)
    places = list(_places(analysis))
    sums = np.zeros((len(rows), places[-1][2][1] + 1, lib.pz_python_sum_width()))
    for selection, column, place in places:
        sums[place] = rows.selections[selection][column]
    if not (np.isfinite(sums).all() and (rows.labels["events"] > 0).all()):
        raise ValueError("every row needs events, and finite sums")
    texts = (map(to_bytes, rows.labels[key].tolist()) for key in _TEXTS)
    counts = (rows.labels[key].tolist() for key in _COUNTS)
    labels = (RowLabel * len(rows))(*map(RowLabel, *texts, *counts))
    view = RowsView(None, rows.settings.encode(), rows.failed, len(rows), labels, sums.ctypes.data)
    return Handle(lib.pz_python_rows, lib.pz_rows_free, analysis, view)


def read_rows(path: Path, /) -> Rows:
    """The rows of an HDF5 file that `measure` wrote."""
    return _copy(Handle(lib.pz_python_read_rows, lib.pz_rows_free, to_bytes(path)))


def measure(
    surface: "Source | None" = None,
    /,
    *,
    surfaces: "Path | Iterable[Path] | None" = None,
    hadron_file: "Path | None" = None,
    output: "Path | None" = None,
    **settings: Setting,
) -> Rows:
    """Reduces a surface to a row of sums for each model, without keeping any hadrons.

    Give one of three: `surface`, which is anything that Surface takes; `surfaces`, a pattern or a
    list, for a campaign; or `hadron_file`, a file or pattern of final hadrons. The settings and
    their defaults are those of `particlize measure`. `output` names an HDF5 file for the rows, and
    lets a campaign resume.

        rows = particlize.measure(surfaces="events/*/surface.dat", deltaf=["grad", "ptm"])
        result = particlize.combine(rows, centrality=[0, 10, 20, 40])
    """
    if sum(source is not None for source in (surface, surfaces, hadron_file)) != 1:
        raise TypeError("measure takes one of a surface, surfaces and hadron_file")
    if output is not None and settings.get("rows") is not None:
        raise TypeError("output and rows both name the file of rows; give one")
    parsed = Settings("measure", {"hadron_file": hadron_file, **settings})
    if output is not None:
        parsed.set("rows", output)
    if surfaces is not None:
        parsed.set("surfaces", surface_list(surfaces))
    outcomes: list[Rows | Exception] = []

    def take(rows: int) -> None:
        try:
            outcomes.append(_copy(rows))
        except Exception as failure:  # it cannot pass through C
            outcomes.append(failure)

    workflow, callback = new_workflow(), RowsCallback(take)
    lib.pz_python_on_rows(workflow, callback)
    vars(workflow)["callback"] = callback  # An interrupted run may outlive this call.
    if hadron_file is None:
        call(lib.pz_workflow_add_stage, workflow, b"measure")
        summary = run_workflow("particlize", surface, parsed, workflow=workflow)
    else:
        parsed.perform(partial(call, lib.pz_python_measure_files, workflow, parsed))
        summary = summary_of(workflow)
    if not outcomes:
        raise RuntimeError("every surface of the campaign failed")
    if isinstance(outcomes[0], Exception):
        raise outcomes[0]
    outcomes[0].summary = summary
    return outcomes[0]
