"""Pictures of a surface, of spectra and of a validation. They need matplotlib.

Each function returns a figure, to save with `savefig` or to show with `pyplot.show`. Of a 3+1D
surface they show the slice that is nearest to zero rapidity.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("plots need matplotlib: pip install matplotlib") from error

from ._library import Values
from ._results import Spectra, Table, Validation
from ._settings import Setting
from ._surface import Source, Surface

__all__ = ["spectra", "surface", "validation"]

_MOST_CELLS = 100_000
_MOST_SPECIES = 8
_NOISIEST = 0.1  # the largest relative error of a ratio that is drawn
_WIDEST_BIN = 0.5  # fm; narrower bins in τ and r would show the steps of the hydro's grid

_SPECTRUM = "dN_2pipTdpTdy"
# Okabe and Ito's colours, which the colour-blind can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933")
_DASHES = ("-", "--", "-.", ":")
_LABELS = {
    "pT": r"$p_T$ [GeV]",
    "y": r"$y$",
    "eta": r"$\eta$",
    "phi": r"$\phi$",
    "tau": r"$\tau$ [fm]",
    "r": r"$r$ [fm]",
    "phi_s": r"$\phi_s$",
    "eta_s": r"$\eta_s$",
    _SPECTRUM: r"$dN\,/\,2\pi p_T\,dp_T\,dy$ [GeV$^{-2}$]",
    "dN_dy": r"$dN/dy$",
    "dN_deta": r"$dN/d\eta$",
    "dN_dphidy": r"$dN\,/\,d\phi\,dy$",
    "dN_taudtaudetas": r"$dN\,/\,\tau\,d\tau\,d\eta_s$ [fm$^{-2}$]",
    "dN_2pirdrdetas": r"$dN\,/\,2\pi r\,dr\,d\eta_s$ [fm$^{-2}$]",
    "dN_dphisdetas": r"$dN\,/\,d\phi_s\,d\eta_s$",
    "dN_detas": r"$dN/d\eta_s$",
}


def _grid(size: tuple[float, float], heights: Sequence[float], columns: int) -> tuple[Figure, Any]:
    figure, panels = pyplot.subplots(
        len(heights),
        columns,
        figsize=size,
        sharex="col",
        squeeze=False,
        height_ratios=heights,
        layout="constrained",
    )
    for panel in panels.flat:
        panel.tick_params(which="both", direction="in", top=True, right=True)
    return figure, panels


def _middle(table: Table) -> int:
    """The index of the rapidity nearest to 0."""
    return int(np.abs(next(iter(table.axes.values()))).argmin())


def _species_of(result: Spectra) -> list[int]:
    if len(result) > _MOST_SPECIES:
        raise ValueError(f"a plot has room for {_MOST_SPECIES} species, not for {len(result)}")
    return list(result)


def _symbol(name: str) -> str:
    """π⁺ for pi+."""
    raised = str.maketrans("+-", "⁺⁻")
    return re.sub(r"[+-]+$", lambda signs: signs[0].translate(raised), re.sub("^pi", "π", name))


def _ratio(values: Values, reference: Values) -> Values:
    return values / np.where(reference != 0, reference, np.nan)


def surface(source: Source, /, **settings: Setting) -> Figure:
    """The cells in τ and r, coloured by the transverse flow. It takes what Surface takes."""
    read = Surface(source, **settings)
    cells = read.cells
    if len(cells) == 0:
        raise ValueError("the surface has no cells to plot")
    title = f"{len(cells):,} cells, boost invariant"
    if not read.boost_invariant:
        reach = np.abs(cells["eta"]).min() + 0.5
        cells = cells[np.abs(cells["eta"]) <= reach]
        title = rf"{len(cells):,} of {len(read):,} cells, at $|\eta_s| \leq {reach:.2g}$"
    # In a random order, or the last cells of the file would cover the others.
    cells = cells[np.random.default_rng(0).permutation(len(cells))[:_MOST_CELLS]]
    u_T = np.hypot(cells["u_x"], cells["u_y"])

    figure, [[panel]] = _grid((5.6, 4.2), [1], 1)
    dots = panel.scatter(
        np.hypot(cells["x"], cells["y"]),
        cells["tau"],
        c=u_T / np.sqrt(1 + u_T**2 + cells["u_eta"] ** 2),
        s=np.clip(600 / np.sqrt(len(cells)), 2, 30),
        linewidths=0,
        vmin=0,
        rasterized=True,
    )
    panel.set(xlabel=_LABELS["r"], ylabel=_LABELS["tau"], xlim=0, ylim=0)
    panel.set_title(title, fontsize="medium")
    figure.colorbar(dots, label=r"transverse speed $v_T$")
    return figure


def _flow(tables: Mapping[str, Table], name: str) -> Any:
    """<exp(i n phi)>, with n from 1 along the last axis."""
    real, imaginary = tables[f"{name}_real"], tables[f"{name}_imag"]
    return (real.values + 1j * imaginary.values)[_middle(real)]


def _models_of(results: Spectra | Mapping[str, Spectra]) -> Mapping[str, Spectra]:
    models = {results.summary["deltaf"]: results} if isinstance(results, Spectra) else results
    if not isinstance(models, Mapping) or not all(isinstance(m, Spectra) for m in models.values()):
        raise TypeError("expected what particlize.spectra returns, or a dict of such by label")
    if not models:
        raise ValueError("there are no spectra to plot")
    first = next(iter(models.values()))
    for label, model in models.items():
        for pdg in first:
            if _SPECTRUM not in model.get(pdg, ()):
                raise ValueError(f"{label!r} has no momentum spectrum of the species {pdg}")
            own, wanted = (one[pdg][_SPECTRUM].axes["pT"] for one in (model, first))
            if not np.array_equal(own, wanted):
                raise ValueError(f"{label!r} differs from the first in its values of pt")
    return models


def _draw_species(
    panels: Sequence[Axes], models: Mapping[str, Spectra], pdg: int, planes: Mapping[int, complex]
) -> None:
    def spectrum(model: Spectra) -> Values:
        table = model[pdg][_SPECTRUM]
        return np.asarray(table.values[_middle(table)])

    first = next(iter(models.values()))
    pT = first[pdg][_SPECTRUM].axes["pT"]
    order = pT.argsort()
    for index, (label, model) in enumerate(models.items()):
        curves = [spectrum(model)]
        if len(models) > 1:
            curves.append(_ratio(spectrum(model), spectrum(first)))
        flow = _flow(model[pdg], "vn_pT")
        curves += [(flow[:, n - 1] / plane).real for n, plane in planes.items()]
        colour = _COLOURS[(index - 1) % len(_COLOURS)] if index else "black"
        dash = _DASHES[max(index - 1, 0) % len(_DASHES)]
        marker = "o" if len(pT) < 10 else ""
        for panel, curve in zip(panels, curves, strict=True):
            panel.plot(pT[order], curve[order], color=colour, ls=dash, marker=marker, label=label)
    panels[0].set(title=_symbol(first.names[pdg]), yscale="log", xlim=0)
    panels[-1].set(xlabel=_LABELS["pT"])


def spectra(
    results: Spectra | Mapping[str, Spectra], /, *, harmonics: Sequence[int] = (2,)
) -> Figure:
    """Spectra and v_n against pT, with a column for each species and a line for each model.

    `results` is what particlize.spectra returns, or a dict of such by label. Ratios are to the
    first. v_n is ⟨cos n(φ − Ψ_n)⟩, where Ψ_n is the plane of the first model's first species.
    """
    models = _models_of(results)
    reference, first = next(iter(models.items()))
    species = _species_of(first)
    flow = _flow(first[species[0]], "vn")
    if not all(n in range(1, len(flow) + 1) for n in harmonics):
        raise ValueError(f"harmonics run from 1 to {len(flow)}")
    planes = {n: np.exp(1j * np.angle(flow[n - 1])) for n in harmonics}

    rows = [(_LABELS[_SPECTRUM], 2.3)]
    rows += [(f"ratio to {reference}", 1.3)] if len(models) > 1 else []
    rows += [(f"$v_{n}$", 1.5) for n in planes]
    labels, heights = zip(*rows, strict=True)
    figure, panels = _grid((1.2 + 2.7 * len(species), 0.9 + sum(heights)), heights, len(species))
    for column, pdg in zip(panels.T, species, strict=True):
        _draw_species(column, models, pdg, planes)
    for row, label in zip(panels, labels, strict=True):
        row[0].set_ylabel(label)
        limits = [panel.get_ylim() for panel in row]
        for panel in row:
            panel.set_ylim(np.min(limits), np.max(limits))
            panel.tick_params(which="both", labelleft=panel is row[0])
    panels[0, -1].legend(frameon=False, fontsize="small")
    figure.align_ylabels()
    return figure


def _histogram(table: Table) -> tuple[Values, Values, Values]:
    """The edges, values and errors to draw. Bins in τ or r are merged, by their measure x dx."""
    *slices, axis = table.axes
    row = _middle(table) if slices else slice(None)
    assert table.errors is not None
    edges, values, errors = table.edges[axis], table.values[row], table.errors[row]
    if axis not in ("tau", "r"):
        return edges, values, errors
    starts = np.arange(0, len(values), max(int(1.001 * _WIDEST_BIN / (edges[1] - edges[0])), 1))
    wide_edges = np.append(edges[starts], edges[-1])
    measure, wide_measure = np.diff(edges**2), np.diff(wide_edges**2)
    return (
        wide_edges,
        np.add.reduceat(values * measure, starts) / wide_measure,
        np.sqrt(np.add.reduceat((errors * measure) ** 2, starts)) / wide_measure,
    )


def _draw_comparison(top: Axes, bottom: Axes, result: Validation, name: str) -> None:
    for pdg, colour in zip(_species_of(result.sampled), _COLOURS, strict=False):
        *_, axis = result.sampled[pdg][name].axes
        edges, values, errors = _histogram(result.sampled[pdg][name])
        exact = _histogram(result.continuous[pdg][name])[1]
        label = _symbol(result.sampled.names[pdg])
        top.stairs(values, edges, baseline=None, color=colour, lw=2.5, label=label)
        line = top.stairs(exact, edges, baseline=None, color="black", lw=0.7)

        # By the expected count. A cut on the sampled one would favour upward fluctuations.
        shown = errors**2 < _NOISIEST**2 * values * exact
        x = (edges[:-1] + edges[1:]) / 2
        ratio, error = values[shown] / exact[shown], errors[shown] / exact[shown]
        bottom.errorbar(x[shown], ratio, error, fmt=".", color=colour, ms=3, lw=0.6)
    line.set_label("continuous")
    top.set_ylabel(_LABELS[name])
    if name == _SPECTRUM:
        top.set_yscale("log", nonpositive="mask")
    else:
        top.set_ylim(0)
    reach = np.abs(np.subtract(bottom.get_ylim(), 1)).max()
    bottom.axhline(1, color="black", lw=0.7)
    bottom.set(xlabel=_LABELS[axis], xlim=edges[[0, -1]], ylim=(1 - reach, 1 + reach))
    bottom.ticklabel_format(useOffset=False)


def validation(result: Validation, /, *, tables: Sequence[str] | None = None) -> Figure:
    """Sampled distributions in colour and continuous ones in black, above their ratios.

    `result` is what particlize.validate returns. `tables` names the distributions; by default they
    are those in pT, φ, τ and r, with y in place of φ in 3+1D. Bins in τ and r are merged to at
    most 0.5 fm, and ratios leave out the bins whose error exceeds 10%.
    """
    if not isinstance(result, Validation):
        raise TypeError("expected what particlize.validate returns")
    summary = result.summary
    drawable = [name for name in next(iter(result.sampled.values())) if name in _LABELS]
    if tables is None:
        second = "dN_dphidy" if summary["boost_invariant"] else "dN_dy"
        usual = (_SPECTRUM, second, "dN_taudtaudetas", "dN_2pirdrdetas")
        tables = [name for name in usual if name in drawable]
    if not tables or not set(tables) <= set(drawable):
        raise ValueError(f"tables must be a list of some of {', '.join(drawable)}")

    figure, panels = _grid((0.6 + 3.3 * len(tables), 4.6), [2.2, 1], len(tables))
    for (top, bottom), name in zip(panels.T, tables, strict=True):
        _draw_comparison(top, bottom, result, name)
    panels[0, 0].legend(frameon=False, fontsize="small")
    panels[1, 0].set_ylabel("sampled / continuous")
    verdict = "passed" if result.passed else "FAILED"
    run = f"{summary['deltaf']}, {summary['hadrons']:,} hadrons"
    figure.suptitle(f"{run}: {verdict}, p = {summary['p_value']:.2g}", fontsize="medium")
    figure.align_ylabels()
    return figure
