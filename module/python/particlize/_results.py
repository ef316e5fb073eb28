"""What the functions return. All of it is plain data, which can be pickled."""

from dataclasses import dataclass, field
from typing import Any

from ._library import Values


class Summary(dict[str, Any]):
    """A dict with the keys of the program's `--json`. Printed, it is the program's report."""

    _report = ""

    def __str__(self) -> str:
        return self._report or super().__str__()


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

    def __repr__(self) -> str:
        shape = ", ".join(f"{name}: {len(points)}" for name, points in self.axes.items())
        return f"<Table of {self.formula} ({shape})>"


class Spectra(dict[int, dict[str, Table]]):
    """Tables by PDG code and then by name, as in `spectra[211]["dN_dy"]`.

    Attributes:
        names: each species's name, by PDG code.
        summary: that of the run, which is what printing shows.
    """

    names: dict[int, str]
    summary: Summary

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
