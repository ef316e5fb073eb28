"""What the functions return. All of it is plain data, which can be pickled."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import Values


class Columns(dict[str, NDArray[Any]]):
    """Arrays of one length by name, which `pandas.DataFrame` takes as they are.

    Attributes:
        units: those of the columns that have one.
        header: what a file's comments say, such as its "settings" and "seed", as text.
    """

    def __init__(self, *arguments: Any, **columns: NDArray[Any]) -> None:
        super().__init__(*arguments, **columns)
        self.units: dict[str, str] = {}
        self.header: dict[str, str] = {}


class Summary(dict[str, Any]):
    """A dict with the keys of the program's `--json`. Printed, it is the program's report."""

    _report = ""

    def __str__(self) -> str:
        return self._report or super().__str__()

    def _by_model(self) -> list["Summary"]:
        """What a run of each model alone would give. Each still prints the whole report."""
        common = {key: value for key, value in self.items() if key != "models"}
        parts = [Summary({**common, **own}) for own in self.get("models", [{}])]
        for part in parts:
            part._report = self._report
        return parts


@dataclass(frozen=True, eq=False)
class Table:
    """One observable of one species.

    Attributes:
        formula, unit: such as "dN/(2 pi pT dpT dy)" and "1/GeV^2".
        values: an array with one dimension for each axis.
        errors: statistical, or the quadrature's; None if there are none.
        axes: each axis's points, or the centres of its bins, by name and in the order of the
            dimensions. The first is always a rapidity.
        edges: those of the axes that have bins.
    """

    formula: str
    unit: str
    values: Values
    errors: Values | None
    axes: dict[str, Values]
    edges: dict[str, Values]

    def columns(self) -> Columns:
        """A row for each bin, with the columns of the table's file but for `pdg`."""
        columns = Columns()
        places = np.indices(self.values.shape).reshape(len(self.axes), -1)
        for (name, points), place in zip(self.axes.items(), places, strict=True):
            columns[name] = points[place]
            if name in self.edges:
                columns[f"{name}_low"] = self.edges[name][place]
                columns[f"{name}_high"] = self.edges[name][place + 1]
        columns["value"] = self.values.flatten()
        if self.errors is not None:
            columns["error"] = self.errors.flatten()
        if self.unit:
            columns.units = {name: self.unit for name in ("value", "error") if name in columns}
        return columns

    def __repr__(self) -> str:
        shape = ", ".join(f"{name}: {len(points)}" for name, points in self.axes.items())
        return f"<Table of {self.formula} ({shape})>"


class Spectra(dict[int, dict[str, Table]]):
    """Tables by PDG code and then by name, as in `spectra[211]["dN_dy"]`.

    Attributes:
        names: each species's name, by PDG code.
        summary: that of the run, which is what printing shows.
        feed_down: None before decays, and after them the value of that setting.
    """

    names: dict[int, str]
    summary: Summary
    feed_down: str | None = None

    def columns(self, name: str) -> Columns:
        """The table of this name for all species, with the rows and columns of its file."""
        parts = [tables[name].columns() for tables in self.values()]
        columns = Columns(pdg=np.repeat(list(self), len(parts[0]["value"])))
        columns.update({key: np.concatenate([part[key] for part in parts]) for key in parts[0]})
        columns.units = parts[0].units
        return columns

    def __str__(self) -> str:
        return str(self.summary)


@dataclass(frozen=True, eq=False)
class Validation:
    """Sampled against continuous, on the same bins. It is true if it has passed.

    Attributes:
        pulls: their differences in standard deviations, by PDG code and then by table.
        summary: `summary["observables"]` lists each comparison's chi2, dof, max_pull and p_value.
    """

    passed: bool
    sampled: Spectra = field(repr=False)
    continuous: Spectra = field(repr=False)
    pulls: dict[int, dict[str, Values]] = field(repr=False)
    summary: Summary = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return str(self.summary)
