"""Tables of observables by centrality: that of `combine`, and measured data."""

import gzip
import os
import re
from pathlib import Path as FilePath

import numpy as np

from ._results import Columns
from ._settings import Path

TEXTS = ("deltaf", "selection", "observable")
NUMBERS = ("low", "high", "value", "error")


def _lines(path: FilePath) -> list[tuple[int, list[str]]]:
    """The fields of each line that has any, which tabs, commas, semicolons or blanks set apart."""
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    lines = (line.partition("#")[0] for line in data.decode(encoding, "replace").splitlines())
    return [
        (number, [field.strip('"') for field in re.split(r" *[\t,;] *| +", line.strip(" "))])
        for number, line in enumerate(lines, 1)
        if line.strip(" \t,;")
    ]


def read_observables(path: Path) -> Columns:
    """Its header has the "analysis" and the "settings", if `combine` left them beside the table."""
    file = FilePath(os.fsdecode(path))
    (_, titles), *lines = _lines(file) or [(0, [])]
    if missing := [key for key in TEXTS[1:] + NUMBERS if key not in titles]:
        raise ValueError(f"{file}: the header lacks the columns {', '.join(missing)}")
    cells: dict[str, list[str | float]] = {key: [] for key in TEXTS + NUMBERS if key in titles}
    for number, fields in lines:
        if len(fields) != len(titles):
            raise ValueError(f"{file}:{number}: {len(fields)} fields under {len(titles)} titles")
        for key, column in cells.items():
            text = fields[titles.index(key)]
            try:
                column.append(text if key in TEXTS else float(text or "nan"))
            except ValueError:
                raise ValueError(f"{file}:{number}: {key} is {text!r}, not a number") from None
    if not lines:
        raise ValueError(f"{file} has no observables")
    table = Columns({key: np.array(column) for key, column in cells.items()})
    stem = FilePath(file.name.removesuffix(".gz")).stem
    if (beside := file.with_name(f"{stem}.analysis.xml")).is_file():
        text = beside.read_text(errors="replace")
        settings = re.search(r"settings: (.*?) -->", text)
        table.header = {"analysis": text, "settings": settings[1] if settings else ""}
    return table
