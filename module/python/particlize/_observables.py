"""From rows to observables by centrality, and to the matrix of a design."""

import ctypes
import glob
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count, takewhile
from typing import Any, TypeAlias

import numpy as np

from ._library import Handle, RowSource, Values, call, copy_array, decode, lib
from ._results import Columns
from ._rows import Rows, handle_of
from ._settings import Path, Setting, Settings, to_bytes

RowSources: TypeAlias = "Rows | Path | Iterable[Rows | Path]"
Name: TypeAlias = tuple[str, str]  # a selection and an observable


@dataclass(eq=False, repr=False)
class Observables:
    """What `combine` gives: every observable of every selection, for each model and class.

    Attributes:
        classes: the deltaf, low, high and rows of each class.
        names: the selection and the observable of each column, such as ("flow", "v2_2").
        values, errors: arrays of classes by names.
        analysis, settings: as in Rows.
    """

    classes: Columns
    names: list[Name]
    values: Values
    errors: Values
    analysis: str
    settings: str
    _request: tuple[list["Rows | bytes"], dict[str, Setting]]
    _handle: Handle | None = field(default=None)

    def columns(self) -> Columns:
        """The lines and columns of the table that `particlize combine` writes."""
        each = {key: np.repeat(part, len(self.names)) for key, part in self.classes.items()}
        selection, observable = np.tile(np.array(self.names).T, len(self.values))
        return Columns(
            deltaf=each["deltaf"],
            selection=selection,
            observable=observable,
            low=each["low"],
            high=each["high"],
            value=self.values.flatten(),
            error=self.errors.flatten(),
        )

    def covariance(self, index: int, names: Iterable[Name] | None = None) -> Values:
        """The covariance in the class of this index, of all `names` or of those given."""
        self._handle = self._handle or _combine(*self._request)
        matrix = np.empty((len(self.names),) * 2)
        index = range(len(self.values))[index]
        call(lib.pz_combination_covariance, self._handle, index, matrix.ctypes.data)
        if names is None:
            return matrix
        places = _places(self.names, names)
        return matrix[np.ix_(places, places)]

    def __getstate__(self) -> dict[str, Any]:
        """A copy combines the rows again if it is asked for a covariance."""
        return {**vars(self), "_handle": None}

    def __repr__(self) -> str:
        return f"<Observables: {len(self.names)} in each of {len(self.values)} classes>"


def _places(known: Sequence[Name], wanted: Iterable[Name]) -> list[int]:
    places = {name: place for place, name in enumerate(known)}
    try:
        return [places[selection, observable] for selection, observable in wanted]
    except KeyError as error:
        raise ValueError(f"there is no selection and observable {error}") from None


def _listed(rows: RowSources) -> list["Rows | bytes"]:
    """Patterns are expanded, and paths are made absolute for a later covariance."""
    sources: list[Rows | bytes] = []
    for source in [rows] if isinstance(rows, Rows | str | bytes | os.PathLike) else rows:
        if isinstance(source, Rows):
            sources.append(source)
            continue
        path = os.path.abspath(to_bytes(source))
        matches = [] if os.path.exists(path) else glob.glob(to_bytes(source))
        sources += sorted(map(os.path.abspath, matches)) or [path]
    return sources


def _combine(sources: Sequence["Rows | bytes"], keywords: Mapping[str, Setting]) -> Handle:
    keywords = dict(keywords)
    if isinstance(span := keywords.get("centrality_range"), tuple | list | np.ndarray):
        keywords["centrality_range"] = ":".join(str(float(end)) for end in span)
    settings = Settings("combine", keywords)

    def work() -> Handle:
        handles = [handle_of(source) if isinstance(source, Rows) else None for source in sources]
        listed = (RowSource * len(sources))()
        for index, (source, handle) in enumerate(zip(sources, handles, strict=True)):
            listed[index].name = b"the rows at index %d" % index if handle else source
            listed[index].rows = handle._as_parameter_ if handle else None
        return Handle(
            lib.pz_python_combine, lib.pz_combination_free, listed, len(sources), settings
        )

    return settings.perform(work)


def combine(rows: RowSources, /, **settings: Setting) -> Observables:
    """Sorts rows into classes of centrality, and gives their observables with errors.

    `rows` is what `measure` gave, a file or pattern of files, or a list of those. The settings are
    those of `particlize combine`, such as `centrality`, `centrality_range`, `by` and `output`.

        result = particlize.combine("rows.h5", centrality=[0, 5, 10, 20, 30])
        frame = pandas.DataFrame(result.columns())
    """
    sources = _listed(rows)
    handle = _combine(sources, settings)
    found = [c[0] for c in takewhile(bool, map(partial(lib.pz_combination_class, handle), count()))]
    classes = Columns(deltaf=np.array([decode(c.deltaf) for c in found]))
    for key in ("low", "high", "rows"):
        classes[key] = np.array([getattr(c, key) for c in found])
    selection, names = ctypes.c_char_p(), []
    for index in range(found[0].count):
        observable = lib.pz_combination_observable(handle, index, selection)
        names.append((decode(selection.value or b""), decode(observable)))
    return Observables(
        classes,
        names,
        np.array([copy_array(c.values, c.count) for c in found]),
        np.array([copy_array(c.errors, c.count) for c in found]),
        decode(lib.pz_python_combination_text(handle, False)),
        decode(lib.pz_python_combination_text(handle, True)),
        (sources, {**settings, "output": None}),
        handle,
    )


@dataclass(frozen=True, eq=False)
class Design:
    """The training data of an emulator.

    Attributes:
        values, errors: arrays of points by observables.
        labels: the deltaf, selection, observable, low and high of each of their columns.
    """

    values: Values
    errors: Values
    labels: Columns


def design(
    points: "Iterable[Observables | RowSources]",
    /,
    *,
    names: Iterable[Name] | None = None,
    deltaf: str | None = None,
    **settings: Setting,
) -> Design:
    """The matrix of a design's points by observables, with its errors.

    Each point is what `combine` gave, or rows for it to combine with the settings. `names` lists
    pairs of a selection and an observable, each of which gives a column for each class and model.
    Without it, the columns are those that have a value at every point. `deltaf` keeps one model.

        files = [f"design/{point}/rows.h5" for point in range(500)]
        names = [("charged", "density"), ("flow", "v2_2")]
        matrix = particlize.design(files, names=names, centrality=[0, 10, 20]).values
    """
    if isinstance(points, str | bytes | os.PathLike):
        raise TypeError("design takes a list with an entry for each point, in their order")
    values, errors, first = [], [], None
    for index, point in enumerate(points):
        result = point if isinstance(point, Observables) else combine(point, **settings)
        first = first or result
        same = (
            np.array_equal(result.classes[k], first.classes[k]) for k in ("deltaf", "low", "high")
        )
        if result.analysis != first.analysis or not all(same):
            raise ValueError(f"point {index} has other selections, models or classes than point 0")
        values.append(result.values.flatten())
        errors.append(result.errors.flatten())
    if first is None:
        raise ValueError("the design has no points")

    table, matrix = first.columns(), np.array(values)
    places = np.arange(first.values.size).reshape(first.values.shape).T
    chosen = (places if names is None else places[_places(first.names, names)]).flatten()
    if names is None:
        chosen = chosen[np.isfinite(matrix[:, chosen]).all(axis=0)]
    if deltaf is not None:
        if deltaf not in table["deltaf"]:
            models = ", ".join(dict.fromkeys(table["deltaf"]))
            raise ValueError(f"the rows have no model {deltaf!r}, only {models}")
        chosen = chosen[table["deltaf"][chosen] == deltaf]
    labels = {key: table[key][chosen] for key in table if key not in ("value", "error")}
    return Design(matrix[:, chosen], np.array(errors)[:, chosen], Columns(labels))
