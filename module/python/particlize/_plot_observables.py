"""The picture of observables against centrality."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._drawing import Axes, Figure, decay_caption, grid, model_style, symbol, window
from ._library import Values
from ._observable_table import read_observables
from ._observables import Name, Observables
from ._results import Columns
from ._settings import Path

_MOST_PANELS, _MOST_COLUMNS = 24, 4
_LABELS = {
    "density": "$dN/d{0}$",
    "ET_density": "$dE_T/d{0}$ [GeV]",
    "mean_pT": r"$\langle p_T \rangle$ [GeV]",
    **{f"P_{axis}": rf"$\langle P_{axis} \rangle$" for axis in "xyz"},
    "P_z_sin2phi": r"$\langle P_z \sin 2\phi \rangle$",
    "pT_fluct": r"$\delta p_T / \langle p_T \rangle$",
}
_VARIABLES = {"y": "y", "eta": r"\eta", "pt": "p_T"}
# Without data, a selection's name says what it is for, as in the presets.
_USUAL = {
    "charged": ("density",),
    "ET": ("ET_density",),
    "pT_fluct": ("pT_fluct",),
    "flow": ("v2_2", "v3_2", "v4_2"),
}
_CASCADES = {"smash": "after SMASH", "urqmd": "after UrQMD", "hadron_file": "hadrons from files"}


def _table(source: "Observables | Path | Mapping[str, Any]") -> Columns:
    if isinstance(source, str | bytes | os.PathLike):
        return read_observables(source)
    if isinstance(source, Observables):
        table = source.columns()
        table.header = {"analysis": source.analysis, "settings": source.settings}
        return table
    return Columns({key: np.asarray(source[key]) for key in source})


def _names(table: Columns) -> list[Name]:
    pairs = zip(table["selection"].tolist(), table["observable"].tolist(), strict=True)
    return list(dict.fromkeys(pairs))


def _part(table: Columns, name: Name, **equal: str) -> Columns:
    chosen = (table["selection"] == name[0]) & (table["observable"] == name[1])
    for key, value in equal.items():
        chosen &= table[key] == value
    order = np.argsort(table["low"][chosen])
    return Columns({key: column[chosen][order] for key, column in table.items()})


def _cuts(table: Columns, selection: str) -> dict[str, str]:
    """The attributes of a selection, with the window of its own bin."""
    name, _, place = selection.partition("/")
    pattern = rf'<selection name="{re.escape(name)}"[^>]*'
    element = re.search(pattern, table.header.get("analysis", ""))
    cuts = dict(re.findall(r'(\w+)="([^"]*)"', element[0] if element else ""))
    for key in _VARIABLES:
        if place and cuts.get(key, "").count(":") == 2:
            low, high, bins = map(float, cuts[key].split(":"))
            cuts[key] = ":".join(str(low + (high - low) * (int(place) + i) / bins) for i in (0, 1))
    return cuts


def _usual_names(table: Columns) -> list[Name]:
    selections = list(dict.fromkeys(table["selection"].tolist()))
    names: list[Name] = []
    for selection in [name for name in selections if "/" not in name] or selections:
        cuts = _cuts(table, selection)
        usual = ("C1", "C2") if "net" in cuts else ("v2_2",) if "reference" in cuts else None
        shown = _USUAL.get(selection) or usual or ("density", "mean_pT")
        names += [(selection, observable) for observable in shown]
    return names[:_MOST_PANELS]


def _title(selection: str, cuts: Mapping[str, str]) -> str:
    particles = cuts.get("particles", "")
    codes = sorted(map(int, re.findall(r"-?\d+", particles)), key=lambda code: (abs(code), -code))
    symbols = [symbol(code, "?") for code in codes]
    is_readable = 0 < len(codes) <= 4 and "?" not in symbols and "net" not in cuts
    plain = {"all": "all particles", "charged": "charged"}.get(particles, selection)
    parts = [" + ".join(symbols) if is_readable else plain]
    for key, variable in _VARIABLES.items():
        if key in cuts:
            low, high = map(float, cuts[key].split(":"))
            parts.append(window(variable, low, high) + (" GeV" if key == "pt" else ""))
    return ", ".join(parts)


def _label(observable: str, cuts: Mapping[str, str]) -> str:
    if flow := re.fullmatch(r"v(\d)(?:_(\d))?", observable):
        return f"$v_{flow[1]}" + (rf"\{{{flow[2]}\}}$" if flow[2] else "$")
    if re.fullmatch(r"C\d", observable):
        return f"$C_{observable[1]}$"
    variable = "y" if "y" in cuts else r"\eta" if "eta" in cuts else None
    if "density" in observable and not variable:
        return observable
    return _LABELS[observable].format(variable) if observable in _LABELS else observable


def _caption(table: Columns) -> str:
    settings = dict(re.findall(r"(\w+)=(\S*)", table.header.get("settings", "")))
    if settings.get("cascade") in _CASCADES:
        return _CASCADES[settings["cascade"]]
    if "decays" not in settings:
        return "the table does not record its decays and windows"
    feed_down = settings.get("feed_down", "strong") if settings["decays"] == "on" else None
    return f"{decay_caption(feed_down)}, without a cascade"


def _rebinned(data: Columns, classes: Columns) -> tuple[Values, Values]:
    """The mean of the data's bins that fill each class exactly, with fully correlated errors."""
    result = np.full((2, len(classes["low"])), np.nan)
    for index, (low, high) in enumerate(zip(classes["low"], classes["high"], strict=True)):
        inside = (data["low"] > low - 1e-6) & (data["high"] < high + 1e-6)
        widths = (data["high"] - data["low"])[inside]
        if math.isclose(widths.sum(), high - low):
            result[:, index] = [
                data[key][inside] @ widths / widths.sum() for key in ("value", "error")
            ]
    return result[0], result[1]


def _centres(part: Columns) -> Values:
    return np.asarray((part["low"] + part["high"]) / 2, float)


def _draw_line(panel: Axes, x: Values, y: Values, error: Values, index: int, label: str) -> None:
    style = model_style(index)
    panel.plot(x, y, **style, lw=1.3, marker=".", ms=3.5, label=label)
    panel.fill_between(x, y - error, y + error, color=style["color"], alpha=0.1, lw=0)
    if np.isfinite(error).sum() == 1:  # A band needs two points.
        panel.vlines(x, y - error, y + error, color=style["color"], lw=1.3)


def _draw_data(panel: Axes, x: Values, y: Values, error: Values) -> None:
    panel.errorbar(
        x, y, abs(error), fmt="o", ms=3.5, mfc="white", lw=0.9, color="0.25", label="data", zorder=5
    )


def _draw(top: Axes, bottom: Axes, table: Columns, data: Columns | None, name: Name) -> None:
    models = list(dict.fromkeys(table["deltaf"].tolist()))
    parts = [_part(table, name, deltaf=model) for model in models]
    measured = _part(data, name) if data else None
    if measured:
        seen = (measured["low"] < table["high"].max()) & (measured["high"] > table["low"].min())
        measured = Columns({key: column[seen] for key, column in measured.items()})
    has_data = measured is not None and len(measured["low"]) > 0
    reference = measured if measured and has_data else parts[0]
    for index, (model, part) in enumerate(zip(models, parts, strict=True)):
        x, (divisor, _) = _centres(part), _rebinned(reference, part)
        _draw_line(top, x, part["value"], part["error"], index, model)
        with np.errstate(divide="ignore", invalid="ignore"):
            _draw_line(bottom, x, part["value"] / divisor, part["error"] / abs(divisor), index, "")
    if has_data:
        _draw_data(top, _centres(reference), reference["value"], reference["error"])
        value, error = _rebinned(reference, parts[0])
        with np.errstate(divide="ignore", invalid="ignore"):
            _draw_data(bottom, _centres(parts[0]), value / value, error / value)
    bottom.axhline(1, color="0.6", lw=0.6, zorder=0)
    bottom.set_ylabel(f"/ {'data' if has_data else models[0]}")
    cuts = _cuts(table, name[0])
    top.set_title(_title(name[0], cuts), fontsize="medium")
    top.set_ylabel(_label(name[1], cuts))
    top.set_xlim(table["low"].min(), table["high"].max())


def observables(
    results: "Observables | Path",
    /,
    *,
    data: "Path | Mapping[str, Any] | None" = None,
    names: Iterable[Name] | None = None,
) -> Figure:
    """A panel for each observable against centrality, with a line for each model and its ratio.

    `results` is what `combine` gave, or the table that it wrote. `data` is a file or a data frame
    with that table's columns but `deltaf`. `names` lists pairs of a selection and an observable;
    by default they are those of the data, or else the usual ones. The ratio is to the data,
    averaged over the bins that fill a class, or else to the first model.
    """
    table, measured = _table(results), None if data is None else _table(data)
    if "deltaf" not in table:
        raise ValueError("the table has no column deltaf; measured values go in as the data")
    known = _names(table)
    usual = _names(measured) if measured else _usual_names(table)
    shown = [name for name in usual if name in known] if names is None else list(names)
    if unknown := [":".join(name) for name in shown if tuple(name) not in known]:
        raise ValueError(f"the table has no {', '.join(unknown)}")
    if not shown:
        raise ValueError("the data have none of the table's selections and observables")

    rows = math.ceil(len(shown) / _MOST_COLUMNS)
    columns = math.ceil(len(shown) / rows)
    figure, panels = grid((max(3.3 * columns, 6), 3.1 * rows + 0.7), [2.1, 1] * rows, columns)
    for place in range(rows * columns):
        top, bottom = panels[2 * (place // columns) :, place % columns][:2]
        if place >= len(shown):
            top.set_visible(False)
            bottom.set_visible(False)
            continue
        _draw(top, bottom, table, measured, shown[place])
        if place + columns >= len(shown):
            bottom.set_xlabel("centrality [%]")
            bottom.tick_params(labelbottom=True)
    handles, labels = panels[0, 0].get_legend_handles_labels()
    figure.legend(
        handles,
        labels,
        loc="outside upper center",
        ncols=min(len(labels), max(3 * columns, 4)),
        frameon=False,
        title=_caption(table),
    )
    return figure
