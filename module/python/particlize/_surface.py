"""Surfaces from files and from arrays."""

import os
from collections.abc import Collection, Iterable, Sequence
from ctypes import byref, c_char_p, c_size_t, string_at
from difflib import get_close_matches
from itertools import count, takewhile
from typing import Any, Protocol, TypeAlias

import numpy as np

from ._library import CELL, Handle, Loan, Records, Strided, Values, call, lib
from ._settings import READER, Path, Setting, Settings, to_bytes

COLUMNS = CELL.names or ()


class Columns(Protocol):
    """A dict, a DataFrame, an .npz archive or an HDF5 group."""

    def keys(self) -> Iterable[Any]: ...

    def __getitem__(self, name: Any, /) -> Any: ...


Source: TypeAlias = "Surface | Path | Sequence[Path] | Records | Columns"


def paths_of(source: Any) -> list[bytes]:
    """Empty unless the source is a path, or a list of them."""
    parts = source if isinstance(source, list | tuple) else [source]
    if not all(isinstance(part, str | bytes | os.PathLike) for part in parts):
        return []
    paths = [to_bytes(part) for part in parts]
    for path in paths:
        if path != b"-":
            os.stat(os.fsdecode(path))  # for Python's own FileNotFoundError
    return paths


def _names_of(source: Any) -> list[Any]:
    if isinstance(source, np.ndarray) and source.dtype.names:
        return list(source.dtype.names)
    if hasattr(source, "keys"):
        return list(source.keys())
    raise TypeError(
        "a surface is a path, a Surface, a structured array or a mapping from column names to "
        f"arrays, not this {type(source).__name__}; for a table, use dict(zip(names, table.T))"
    )


def _check_name(name: Any, settings: Settings) -> None:
    if name in COLUMNS or lib.pz_python_is_named_column(settings, to_bytes(str(name))):
        return
    spellings = {column.lower(): column for column in COLUMNS}
    near = get_close_matches(str(name).lower(), spellings, n=1)
    hint = f"did you mean {spellings[near[0]]!r}?" if near else f"there are {', '.join(COLUMNS)}"
    raise ValueError(f"unknown column {name!r}; {hint}")


def _read_column(source: Any, name: Any) -> Values:
    try:
        column = np.asanyarray(source[name])
    except ValueError as error:
        raise ValueError(f"column {name!r}: {error}") from None
    if column.dtype.kind not in "fiu":
        raise TypeError(f"column {name!r} must hold real numbers, not {column.dtype}")
    if column.ndim > 1:
        raise ValueError(f"column {name!r} must have one dimension, not the shape {column.shape}")
    if type(column) is not np.ndarray and np.ma.is_masked(column):
        raise ValueError(f"column {name!r} has masked values")
    return np.asarray(column, np.float64)


def _gather(source: Any, settings: Settings, known: Collection[str] = ()) -> Handle:
    """The library reads doubles where they lie, whatever their strides."""
    for name in _names_of(source):
        if name not in known:
            _check_name(name, settings)
    columns = {name: _read_column(source, name) for name in _names_of(source)}
    required = ["tau", "dsigma_tau", *(["T"] if settings.get("temperature") == "auto" else [])]
    for name in required:
        if name not in columns:
            raise ValueError(f"the required column {name!r} is missing")
    lengths = {len(column): name for name, column in columns.items() if column.ndim}
    if len(lengths) > 1:
        listed = ", ".join(f"{name!r} has {length}" for length, name in lengths.items())
        raise ValueError(f"the columns differ in length: {listed}")
    if ("e" in columns) != ("P" in columns):
        settings.warn("only one of e and P is given, so the hadron gas's e, P and n_B are used")

    arrays = dict.fromkeys(COLUMNS, np.zeros(())) | columns
    strided = (Strided * (len(arrays) + 1))(
        *(
            Strided(name.encode(), array.ctypes.data, array.strides[0] if array.ndim else 0)
            for name, array in arrays.items()
        )
    )
    size = next(iter(lengths), 1)
    return Handle(lib.pz_python_surface, lib.pz_surface_free, strided, size, settings)


def _potentials_of(surface: "Surface") -> bytes:
    """The hydro's chemical potential for each species, in the library's own layout."""
    size = c_size_t()
    address = lib.pz_python_potentials(surface._handle, byref(size))
    return string_at(address, size.value) if address else b""


def _rebuild(
    cells: Records, columns: dict[str, Values], gaps: int, potentials: bytes, settings: Settings
) -> Handle:
    handle = _gather({name: cells[name] for name in COLUMNS} | columns, settings, known=columns)
    lib.pz_python_gradient_gaps(handle)[0] = gaps
    if potentials:
        call(lib.pz_python_set_potentials, handle, potentials, len(potentials))
    return handle


def _read(source: Source, settings: Settings) -> Handle:
    if paths := paths_of(source):
        parts = (c_char_p * len(paths))(*paths)
        return Handle(lib.pz_surface_load_parts, lib.pz_surface_free, parts, len(paths), settings)
    for name in ("format", "music_extra"):
        if settings.get(name) != "auto":
            raise TypeError(f"the setting {name} applies only to a surface in a file")
    if not isinstance(source, Surface):
        return _gather(source, settings)
    if not settings.given_to_reader():
        return source._handle
    if settings.get("boost_invariant") == "auto":
        settings.set("boost_invariant", source.boost_invariant)
    return _rebuild(source.cells, source.columns, source._gaps(), _potentials_of(source), settings)


def surface_of(source: Source, settings: Settings) -> "Surface":
    """For use inside Settings.perform. Copies a Surface only if the settings change it."""
    surface = Surface.__new__(Surface)
    surface._handle = _read(source, settings)
    return surface


def _unpickle(
    cells: Records,
    boost_invariant: bool,
    columns: dict[str, Values] | None = None,
    gaps: int = 0,
    potentials: bytes = b"",
) -> "Surface":
    """The original has given the warnings, so they are not passed on."""
    surface = Surface.__new__(Surface)
    settings = Settings(READER, {"boost_invariant": boost_invariant})
    surface._handle = _rebuild(cells, columns or {}, gaps, potentials, settings)
    return surface


class Surface:
    """A freeze-out surface, read and checked once, for any number of uses. It never changes.

    `source` is one of these, each of which the package's functions take as well:

    - the path of a file or folder in any format that the program reads, or a list of the paths
      of a surface's parts;
    - a structured array, or a mapping such as a dict or a DataFrame, with the columns of the
      native format. `tau`, `dsigma_tau` and `T` are required, an absent column is zero, and a
      single number stands for all cells.

    The settings are those of reading, such as `format`, `temperature` and `boost_invariant`.
    """

    _handle: Handle

    def __init__(self, source: Source, /, **settings: Setting) -> None:
        parsed = Settings(READER, settings, refused={"surfaces"})
        self._handle = parsed.perform(lambda: _read(source, parsed))

    @property
    def cells(self) -> Records:
        """A read-only structured array with all the columns of the native format."""
        address = lib.pz_surface_cells(self._handle)
        loan = Loan(self._handle, address, len(self) * CELL.itemsize, writable=False)
        return np.asarray(loan).view(CELL)

    @property
    def columns(self) -> dict[str, Values]:
        """The named columns beside the cells, such as gradients, as read-only arrays."""
        names = takewhile(bool, (lib.pz_surface_column_name(self._handle, i) for i in count()))
        return {name.decode(): self._column(name) for name in names}

    def _gaps(self) -> int:
        return int(lib.pz_python_gradient_gaps(self._handle)[0])

    def _column(self, name: bytes) -> Values:
        address = lib.pz_surface_column(self._handle, name)
        loan = Loan(self._handle, address, len(self) * np.float64().itemsize, writable=False)
        return np.asarray(loan).view(np.float64)

    @property
    def boost_invariant(self) -> bool:
        """Whether each cell stands for one unit of space-time rapidity."""
        return bool(lib.pz_surface_is_boost_invariant(self._handle))

    @property
    def volume(self) -> float:
        """The sum of u·dσ over the cells, in fm³; per unit of η if boost invariant."""
        return float(lib.pz_surface_volume(self._handle))

    def __len__(self) -> int:
        return int(lib.pz_surface_size(self._handle))

    def __repr__(self) -> str:
        kind = "boost invariant" if self.boost_invariant else "3+1D"
        return f"<Surface of {len(self)} cells, {kind}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (
            self.cells,
            self.boost_invariant,
            self.columns,
            self._gaps(),
            _potentials_of(self),
        )
