"""A δf model whose weight is a Python function."""

import ctypes
import operator
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._library import Handle, Values, call, callback_failures, lib

MOST_INTEGRALS, MOST_EXTRAS = 4, 9  # what the library has room for in a cell's parameters
_SYMMETRIC = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


class Momenta(NamedTuple):
    """Hadrons in the fluid's rest frame. The last axis of each array runs over them."""

    E: Values  # GeV
    vector: Values  # px, py and pz in GeV, of shape (3, n)
    f_bar: Values  # 1 - Θ f_eq
    mass: Values  # GeV
    sign: Values  # Θ: +1 for fermions, -1 for bosons
    baryon: Values
    strangeness: Values
    charge: Values


class Fluid(NamedTuple):
    """The cell of each of those hadrons, in its rest frame."""

    T: Values  # GeV
    Pi: Values  # GeV/fm³, as are e, P and pi
    e: Values
    P: Values
    n_B: Values  # 1/fm³, as is V
    mu: Values  # GeV for B, S and Q, of shape (3, n)
    V: Values  # of shape (3, n)
    pi: Values  # of shape (3, 3, n)
    integrals: Values  # one row for each that the model lists
    columns: dict[str, Values]


Weight = Callable[[Momenta, Fluid], ArrayLike]
_Weigh = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_size_t, ctypes.c_void_p)


class _Integral(ctypes.Structure):
    _fields_ = [("r", ctypes.c_double), ("q", ctypes.c_int32)]


class _Definition(ctypes.Structure):
    _fields_ = [
        ("weigh", _Weigh),
        ("bound", ctypes.c_double),
        ("integral_count", ctypes.c_size_t),
        ("column_count", ctypes.c_size_t),
        ("integrals", _Integral * MOST_INTEGRALS),
    ]


def _floats(address: int, count: int) -> Any:
    return np.frombuffer(memoryview((ctypes.c_float * count).from_address(address)), np.float32)


def _weigh(
    weight: Weight, columns: tuple[str, ...], table: int, rows: int, count: int, out: int
) -> None:
    """A failure leaves the weights unset, so the library stops, and `call` then raises it."""
    try:
        row = _floats(table, rows * count).astype(np.float64).reshape(rows, count)
        momenta = Momenta._make([row[0], row[1:4], *row[4:10]])
        first_column = rows - len(columns)
        named = dict(zip(columns, row[first_column:], strict=True))
        tensors = [row[15:18], row[18:21], row[21 + _SYMMETRIC]]
        fluid = Fluid._make([*row[10:15], *tensors, row[27:first_column], named])
        result = weight(momenta, fluid)
        if result is None:
            raise TypeError("the weight of a model must return an array, not None")
        np.copyto(_floats(out, count), result, casting="same_kind")
    except BaseException as failure:  # it cannot pass through C
        callback_failures.append(failure)


class Model:
    """A δf model of your own, f = w f_eq, to be given as `deltaf`.

    Args:
        weight: returns w for arrays of hadrons, as `weight(p, fluid)`. `p` has the fields E,
            vector, f_bar, mass, sign, baryon, strangeness and charge. `fluid` has T, mu, Pi, pi, V,
            e, P, n_B, integrals and columns. All are in the fluid's rest frame, and their last axis
            runs over the hadrons.
        bound: the largest w. A weight that is above it, negative or not finite raises ValueError.
        integrals: pairs (r, q), for the thermal integrals J_rq of the gas that `fluid` is to have.
        columns: names of the surface's columns that `fluid` is to have.
        name: what summaries and files call the model. By default it is the function's name.
    """

    def __init__(
        self,
        weight: Weight,
        *,
        bound: float = 2.0,
        integrals: Iterable[tuple[float, int]] = (),
        columns: Iterable[str] = (),
        name: str | None = None,
    ) -> None:
        if not callable(weight):
            raise TypeError(f"weight must be a function, not {weight!r}")
        listed = tuple((float(r), operator.index(q)) for r, q in integrals)
        self._columns = (columns,) if isinstance(columns, str) else tuple(columns)
        if len(listed) > MOST_INTEGRALS or len(listed) + len(self._columns) > MOST_EXTRAS:
            raise ValueError(
                f"a model may list {MOST_INTEGRALS} integrals, and {MOST_EXTRAS} integrals and "
                "columns together"
            )
        own_name = re.sub(r"[^\w-]", "", getattr(weight, "__name__", ""), flags=re.ASCII)
        self.name = name or own_name or "model"
        self._remake = partial(
            Model, weight, bound=bound, integrals=listed, columns=self._columns, name=self.name
        )
        callback = _Weigh(partial(_weigh, weight, self._columns))
        self._definition = _Definition(callback, bound, len(listed), len(self._columns), listed)

    def _add_to(self, settings: Handle) -> None:
        """The settings must keep this model alive."""
        names = (ctypes.c_char_p * (len(self._columns) + 1))(*map(str.encode, self._columns))
        definition = ctypes.byref(self._definition)
        call(lib.pz_python_add_model, settings, self.name.encode(), definition, names)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._remake, ()

    def __repr__(self) -> str:
        return f"<Model {self.name}>"
