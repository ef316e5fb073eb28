"""The C library's structs and functions. ctypes releases the GIL for every call."""

import ctypes
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from ctypes import POINTER, Structure, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from itertools import count, takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _particlize_files import installed_file

Records = NDArray[np.void]
Values = NDArray[np.float64]

HADRON = np.dtype(
    [(name, "f8") for name in ("t", "x", "y", "z", "mass", "E", "px", "py", "pz")]
    + [("pdg", "i4"), ("charge", "i4"), ("species", "u4"), ("cell", "u4")]
)
SPINS = ("spin0", "spinx", "spiny", "spinz")
HADRON_WITH_SPIN = np.dtype(HADRON.descr + [(name, "f8") for name in SPINS])
SPECIES = np.dtype(
    [(name, "i4") for name in ("pdg", "degeneracy", "baryon", "strangeness", "charge")]
    + [("mass", "f8"), ("width", "f8"), ("name", "S32")],
    align=True,
)


class Error(Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 1020)]


class Event(Structure):
    _fields_ = [
        ("number", c_uint64),
        ("count", c_size_t),
        ("hadrons", c_void_p),
        ("energy", c_double),
        ("capacity", c_size_t),
        ("reserved", c_uint64 * 3),
    ]


class PatchSummary(Structure):
    """Its first fields."""

    _fields_ = [
        ("patches", c_uint64),
        ("steps", c_uint64),
        ("acceptance", c_double),
        ("momentum", c_double * 4),
    ]


class Bundle(Structure):
    _fields_ = [("all", Event), ("first", c_uint64), ("count", c_uint64), ("ends", c_size_t * 256)]


class Strided(Structure):
    _fields_ = [("name", c_char_p), ("data", c_void_p), ("stride", ctypes.c_ssize_t)]


class Axis(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("unit", c_char_p),
        ("count", c_size_t),
        ("points", c_void_p),
        ("edges", c_void_p),
    ]


class Observable(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("formula", c_char_p),
        ("unit", c_char_p),
        ("rank", c_size_t),
        ("size", c_size_t),
        ("axes", POINTER(Axis) * 3),
        ("values", c_void_p),
        ("errors", c_void_p),
    ]


class Comparison(Structure):
    """Its first fields; the summary has the others."""

    _fields_ = [
        ("pdg", ctypes.c_int32),
        ("sampled", POINTER(Observable)),
        ("continuous", POINTER(Observable)),
        ("pulls", c_void_p),
    ]


class RowLabel(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("deltaf", c_char_p),
        ("surface_index", c_uint64),
        ("seed", c_uint64),
        ("events", c_uint64),
    ]


class RowsView(Structure):
    _fields_ = [
        ("analysis", c_char_p),
        ("settings", c_char_p),
        ("failed", c_uint64),
        ("count", c_size_t),
        ("labels", POINTER(RowLabel)),
        ("sums", c_void_p),
    ]


class RowSource(Structure):
    _fields_ = [("name", c_char_p), ("rows", c_void_p)]


class CentralityClass(Structure):
    _fields_ = [
        ("deltaf", c_char_p),
        ("low", c_double),
        ("high", c_double),
        ("rows", c_size_t),
        ("count", c_size_t),
        ("values", c_void_p),
        ("errors", c_void_p),
    ]


RowsCallback = ctypes.CFUNCTYPE(None, c_void_p)
NoticeCallback = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)
TablesCallback = ctypes.CFUNCTYPE(None, c_void_p, c_void_p)

# The result, then the arguments. A function that yields a status takes a pz_error last.
_STATUS, _POINTER = object(), c_void_p
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "pz_version": (c_char_p,),
    "pz_settings_create": (_STATUS, _POINTER),
    "pz_settings_free": (None, _POINTER),
    "pz_settings_set": (_STATUS, _POINTER, c_char_p, c_char_p),
    "pz_settings_get": (c_char_p, _POINTER, c_char_p),
    "pz_settings_on_notice": (None, _POINTER, NoticeCallback, _POINTER),
    "pz_gas_load": (_STATUS, _POINTER, _POINTER),
    "pz_gas_free": (None, _POINTER),
    "pz_gas_size": (c_size_t, _POINTER),
    "pz_gas_species": (_POINTER, _POINTER, c_size_t),
    "pz_surface_load_parts": (_STATUS, POINTER(c_char_p), c_size_t, _POINTER, _POINTER),
    "pz_surface_free": (None, _POINTER),
    "pz_surface_size": (c_size_t, _POINTER),
    "pz_surface_cells": (_POINTER, _POINTER),
    "pz_surface_column": (_POINTER, _POINTER, c_char_p),
    "pz_surface_column_name": (c_char_p, _POINTER, c_size_t),
    "pz_surface_is_boost_invariant": (ctypes.c_bool, _POINTER),
    "pz_surface_volume": (c_double, _POINTER),
    "pz_sampler_create": (_STATUS, _POINTER, _POINTER, _POINTER, _POINTER),
    "pz_sampler_free": (None, _POINTER),
    "pz_sampler_seed": (c_uint64, _POINTER),
    "pz_sampler_net_charges": (POINTER(ctypes.c_int64), _POINTER),
    "pz_sampler_patches": (POINTER(PatchSummary), _POINTER),
    "pz_event_column": (_POINTER, _POINTER, c_char_p, _POINTER),
    "pz_event_release": (None, _POINTER),
    "pz_spectra_species": (_POINTER, _POINTER, c_size_t),
    "pz_spectra_observable": (POINTER(Observable), _POINTER, c_size_t, c_size_t),
    "pz_validation_comparison": (POINTER(Comparison), _POINTER, c_size_t),
    "pz_analysis_free": (None, _POINTER),
    "pz_analysis_selection": (c_char_p, _POINTER, c_size_t),
    "pz_rows_free": (None, _POINTER),
    "pz_rows_write": (_STATUS, _POINTER, c_char_p),
    "pz_combination_free": (None, _POINTER),
    "pz_combination_class": (POINTER(CentralityClass), _POINTER, c_size_t),
    "pz_combination_observable": (c_char_p, _POINTER, c_size_t, POINTER(c_char_p)),
    "pz_combination_covariance": (_STATUS, _POINTER, c_size_t, _POINTER),
    "pz_python_on_rows": (None, _POINTER, RowsCallback),
    "pz_python_measure_files": (_STATUS, _POINTER, _POINTER),
    "pz_python_view_rows": (None, _POINTER, POINTER(RowsView)),
    "pz_python_rows": (_STATUS, _POINTER, POINTER(RowsView), _POINTER),
    "pz_python_read_rows": (_STATUS, c_char_p, _POINTER),
    "pz_python_analysis": (_STATUS, c_char_p, _POINTER),
    "pz_python_sum_width": (c_size_t,),
    "pz_python_sum_column": (c_int, _POINTER, c_size_t, c_size_t, c_char_p, c_size_t),
    "pz_python_combine": (_STATUS, POINTER(RowSource), c_size_t, _POINTER, _POINTER),
    "pz_python_combination_text": (c_char_p, _POINTER, ctypes.c_bool),
    "pz_workflow_create": (_STATUS, _POINTER),
    "pz_workflow_free": (None, _POINTER),
    "pz_workflow_add_stage": (_STATUS, _POINTER, c_char_p),
    "pz_workflow_add_parameter": (_STATUS, _POINTER, c_char_p, c_char_p),
    "pz_workflow_json": (c_char_p, _POINTER),
    "pz_workflow_report": (c_char_p, _POINTER),
    "pz_python_setting": (c_char_p, c_char_p, c_char_p),
    "pz_python_watch": (None, _POINTER, POINTER(ctypes.c_bool)),
    "pz_python_add_model": (_STATUS, _POINTER, c_char_p, _POINTER, POINTER(c_char_p)),
    "pz_python_column": (c_char_p, c_size_t),
    "pz_python_is_named_column": (ctypes.c_bool, _POINTER, c_char_p),
    "pz_python_surface": (_STATUS, POINTER(Strided), c_size_t, _POINTER, _POINTER),
    "pz_python_gradient_gaps": (POINTER(ctypes.c_uint), _POINTER),
    "pz_python_potentials": (c_void_p, _POINTER, POINTER(c_size_t)),
    "pz_python_set_potentials": (_STATUS, _POINTER, c_char_p, c_size_t),
    "pz_python_plan": (None, _POINTER, POINTER(c_int), POINTER(c_int)),
    "pz_python_draw": (_STATUS, _POINTER, POINTER(c_void_p), c_int),
    "pz_python_count_events": (c_uint64, _POINTER, _POINTER),
    "pz_python_gas_key": (c_uint64, _POINTER),
    "pz_python_lend_gas": (None, _POINTER, _POINTER),
    "pz_python_want_histograms": (None, _POINTER),
    "pz_python_add_arrays": (_STATUS, _POINTER),
    "pz_python_run": (_STATUS, _POINTER, _POINTER, _POINTER),
    "pz_python_on_tables": (None, _POINTER, TablesCallback),
    "pz_python_coefficients": (_STATUS, _POINTER, _POINTER),
}
_EXCEPTIONS = {1: ValueError, 2: ValueError, 3: MemoryError, 4: OSError}  # by pz_status


def _load() -> ctypes.CDLL:
    library = ctypes.CDLL(installed_file("libparticlize_python.so"))
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype = c_int if result is _STATUS else result
        function.argtypes = [*arguments, POINTER(Error)] if result is _STATUS else arguments
    return library


lib = _load()

CELL = np.dtype(
    [(name.decode(), "f8") for name in takewhile(bool, map(lib.pz_python_column, count()))]
)


def decode(text: bytes) -> str:
    """A message may quote a file's bytes, which need not be UTF-8."""
    return text.decode(errors="backslashreplace")


# What a model's weight has raised. The library's call then fails, and raises this in its place.
callback_failures: deque[BaseException] = deque(maxlen=1)


def call(function: Callable[..., int], *arguments: object) -> None:
    """Calls a function that yields a status, and raises its failure."""
    error = Error()
    if status := function(*arguments, error):
        failure: BaseException = _EXCEPTIONS.get(status, RuntimeError)(decode(error.message))
        if b"the weight nan " in error.message:
            with suppress(IndexError):
                failure = callback_failures.pop()
        raise failure


class Handle:
    """Owns what `create` makes, and stands for it in calls."""

    def __init__(
        self, create: Callable[..., int], free: Callable[..., None], *arguments: object
    ) -> None:
        self._free = free
        self._as_parameter_ = c_void_p()
        call(create, *arguments, ctypes.byref(self._as_parameter_))

    def __del__(self) -> None:
        self._free(self._as_parameter_)


class Loan:
    """Shows NumPy the library's memory. It lives as long as any view does, and keeps the owner."""

    def __init__(self, owner: object, address: int | None, size: int, writable: bool) -> None:
        self.owner = owner
        data = (address or id(self), not writable)  # NumPy refuses NULL, even for no bytes
        self.__array_interface__ = {"version": 3, "typestr": "|u1", "shape": (size,), "data": data}


def copy_array(address: int, shape: int | tuple[int, ...], dtype: Any = np.float64) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array
