"""Reads the program's tab-separated tables."""

import gzip
import os
import re
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._results import Columns
from ._settings import Path

_WHOLE = {"pdg", "dof", "passed"}  # Other columns may look whole by chance, as y = 0 does.
_TEXT = {"deltaf", "selection", "observable"}


def _lines_of(path: str) -> list[str]:
    with open(path, "rb") as file:
        data = file.read()
    try:
        text = (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode("utf-8-sig")
    except (EOFError, OSError, ValueError, zlib.error) as error:
        raise ValueError(f"{path} is not a table of particlize: {error}") from None
    if text and not text.endswith("\n"):
        raise ValueError(f"{path}: the last line has no end, so the file may have been cut short")
    return text.splitlines()


def _type_of(name: str) -> type:
    return object if name in _TEXT else np.int64 if name in _WHOLE else np.float64


def _check_row(place: str, line: str, names: list[str]) -> None:
    fields = line.split("\t")
    if len(fields) != len(names):
        raise ValueError(f"{place}: expected {len(names)} fields, but found {len(fields)}")
    for name, field in zip(names, fields, strict=True):
        try:
            np.array(field, _type_of(name))
        except ValueError:
            raise ValueError(f"{place}: {name} is {field!r}, which is not a number") from None


def _parse_rows(path: str, lines: list[str], first: int, names: list[str]) -> NDArray[Any]:
    dtype = np.dtype([(name, _type_of(name)) for name in names])
    if not any(lines[first:]):
        return np.empty(0, dtype)
    try:
        return np.loadtxt(lines[first:], dtype, delimiter="\t", ndmin=1)
    except ValueError:
        for number, line in enumerate(lines[first:], first + 1):
            if line and not line.startswith("#"):
                _check_row(f"{path}:{number}", line, names)
        raise


def read_table(path: Path, /) -> Columns:
    """The columns of a .tsv or .csv file that the program wrote, gzipped or not.

    frame = pandas.DataFrame(particlize.read_table("spectra/dN_dy.tsv"))
    """
    name = os.fsdecode(path)
    lines = _lines_of(name)
    first = next((i for i, line in enumerate(lines) if not line.startswith("#")), len(lines))
    comments = [line[1:].strip() for line in lines[:first]]
    if first < len(lines) and "value" in lines[first].split(","):  # as `combine` writes a .csv
        lines[first:] = [line.replace(",", "\t") for line in lines[first:]]
    # The names are either the last comment, or the first line after the comments.
    if comments and comments[-1].startswith("pdg\t"):
        names = comments.pop().split("\t")
    elif first < len(lines) and "value" in lines[first].split("\t"):
        names, first = lines[first].split("\t"), first + 1
    else:
        raise ValueError(f"{name} is not a table of particlize: no line names its columns")

    rows = _parse_rows(name, lines, first, names)
    columns = Columns(
        {key: rows[key].astype(str if key in _TEXT else _type_of(key)) for key in names}
    )
    for comment in comments:
        if title := re.fullmatch(r"particlize table (\w+): (.*)", comment):
            columns.header.update(table=title[1], formula=title[2])
        elif pair := re.fullmatch(r"(\w+): (.*)", comment):
            columns.header[pair[1]] = pair[2]
    units = zip(names, columns.header.pop("units", "").split("\t"), strict=False)
    columns.units = {key: unit for key, unit in units if unit not in ("", "1")}
    return columns
