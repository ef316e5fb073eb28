"""Pictures of a surface, spectra, polarization, observables and a validation. They need matplotlib.

Each function returns a figure, to save with `savefig` or to show with `pyplot.show`. A picture of
hadrons says whether they are counted before or after decays, and in which window. Unless rapidity
is its axis, it shows the slice that is nearest to zero rapidity.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ._drawing import COLOURS, Axes, Figure, decay_caption, grid, model_style, symbol, window
from ._library import Values
from ._plot_observables import observables
from ._results import Spectra, Table, Validation
from ._settings import Setting
from ._surface import Source, Surface

__all__ = [
    "observables",
    "phase_diagram",
    "polarization",
    "rapidity",
    "spectra",
    "surface",
    "validation",
]

_MOST_CELLS = 100_000
_MOST_SPECIES = 8
_NOISIEST = 0.1  # the largest relative error of a ratio that is drawn
_FAINTEST = 0.01  # the least share of the peak of dN/dy at which v₁ is drawn
_WIDEST_BIN = 0.5  # fm; narrower bins in τ and r would show the steps of the hydro's grid

_SPECTRUM = "dN_2pipTdpTdy"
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


def _middle(table: Table) -> int:
    """The index of the rapidity nearest to 0."""
    return int(np.abs(next(iter(table.axes.values()))).argmin())


def _window_of(table: Table) -> str:
    """The slice of rapidity that `_middle` picks, or all pT if rapidity is the only axis."""
    name, *others = table.axes
    if not others:
        return "all $p_T$"
    row = _middle(table)
    ends = table.edges[name][row : row + 2] if name in table.edges else table.axes[name][[row, row]]
    return window(_LABELS[name].strip("$"), *ends)


def _species_of(result: Spectra) -> list[int]:
    if len(result) > _MOST_SPECIES:
        raise ValueError(f"a plot has room for {_MOST_SPECIES} species, not for {len(result)}")
    return list(result)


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

    figure, [[panel]] = grid((5.6, 4.2), [1], 1)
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


def phase_diagram(source: Source, /, **settings: Setting) -> Figure:
    """Where the cells lie in T and μ_B, weighted by their volume u·dσ. It takes what Surface takes.

    Cells through which the fluid flows inward are left out. A cross marks the mean.
    """
    read = Surface(source, **settings)
    cells = read.cells
    u = [cells[f"u_{axis}"] for axis in ("x", "y", "eta")]
    volumes = np.sqrt(1 + sum(part**2 for part in u)) * cells["dsigma_tau"]
    volumes += u[0] * cells["dsigma_x"] + u[1] * cells["dsigma_y"] + u[2] * cells["dsigma_eta"]
    cells, volumes = cells[volumes > 0], volumes[volumes > 0]
    if len(cells) == 0:
        raise ValueError("the surface has no emitting cells to plot")
    point = [1000 * cells["mu_B"], 1000 * cells["T"]]
    # The margins give the axes a width where all cells agree, as on an isotherm.
    limits = [(x.min() - m, x.max() + m) for x in point for m in [max(0.05 * np.ptp(x), 2)]]
    shares, *edges = np.histogram2d(
        point[0], point[1], 61, limits, weights=100 * volumes / volumes.sum()
    )

    figure, [[panel]] = grid((5.6, 4.2), [1], 1)
    mesh = panel.pcolormesh(
        *edges,
        np.ma.masked_equal(shares.T, 0),
        norm="log",
        vmin=shares.max() / 1000,
        rasterized=True,
    )
    mu_B, T = (np.average(x, weights=volumes) for x in point)
    label = rf"mean: $T$ = {T:.1f} MeV, $\mu_B$ = {mu_B:.1f} MeV"
    panel.plot(mu_B, T, "+", color=COLOURS[1], ms=14, mew=1.5, label=label)
    panel.legend(frameon=False, fontsize="small", loc="lower left")
    panel.set(xlabel=r"$\mu_B$ [MeV]", ylabel="$T$ [MeV]")
    where = "boost invariant" if read.boost_invariant else r"at all $\eta_s$"
    panel.set_title(f"{len(cells):,} emitting cells, {where}", fontsize="medium")
    figure.colorbar(mesh, label=r"share of the volume $u \cdot d\sigma$ [%]")
    return figure


def _flow(tables: Mapping[str, Table], name: str) -> Any:
    """<exp(i n phi)>, with n from 1 along the last axis."""
    real, imaginary = tables[f"{name}_real"], tables[f"{name}_imag"]
    return (real.values + 1j * imaginary.values)[_middle(real)]


def _models_of(results: Spectra | Mapping[str, Spectra], axis: str) -> Mapping[str, Spectra]:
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
            own, wanted = (one[pdg][_SPECTRUM].axes[axis] for one in (model, first))
            if not np.array_equal(own, wanted):
                raise ValueError(
                    f"{label!r} differs from the first in its values of {axis.lower()}"
                )
    return models


def _caption(models: Mapping[str, Spectra], describe: Callable[[Spectra], str]) -> str:
    """Says once what holds for all the models, and otherwise says it for each."""
    texts = {
        label: f"{decay_caption(model.feed_down)}, {describe(model)}"
        for label, model in models.items()
    }
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return "\n".join(f"{label}: {text}" for label, text in texts.items())


def _finish(figure: Figure, panels: Any, labels: Sequence[str], caption: str) -> None:
    for row, label in zip(panels, labels, strict=True):
        row[0].set_ylabel(label)
    panels[0, -1].legend(frameon=False, fontsize="small")
    figure.suptitle(caption, fontsize="medium")
    figure.align_ylabels()


def _share_scale(row: Sequence[Axes]) -> None:
    limits = [panel.get_ylim() for panel in row]
    for panel in row:
        panel.set_ylim(np.min(limits), np.max(limits))
        panel.tick_params(which="both", labelleft=panel is row[0])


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
        marker = "o" if len(pT) < 10 else ""
        for panel, curve in zip(panels, curves, strict=True):
            panel.plot(pT[order], curve[order], marker=marker, label=label, **model_style(index))
        if direct := model[pdg].get(f"direct_{_SPECTRUM}"):
            curve = direct.values[_middle(direct)][order]
            style = {**model_style(index), "lw": 1, "alpha": 0.5}
            panels[0].plot(pT[order], curve, label=f"{label}, direct", **style)
    panels[0].set(title=symbol(pdg, first.names[pdg]), yscale="log", xlim=0)
    panels[-1].set(xlabel=_LABELS["pT"])


def spectra(
    results: Spectra | Mapping[str, Spectra], /, *, harmonics: Sequence[int] = (2,)
) -> Figure:
    """Spectra and v_n against pT, with a column for each species and a line for each model.

    `results` is what particlize.spectra or particlize.histograms returns, or a dict of such by
    label. Ratios are to the first. v_n is ⟨cos n(φ − Ψ_n)⟩, where Ψ_n is the plane of the first
    model's first species. After decays, `spectra` also gives the direct hadrons, which are faint.
    """
    models = _models_of(results, "pT")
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
    figure, panels = grid((1.2 + 2.7 * len(species), 0.9 + sum(heights)), heights, len(species))
    for column, pdg in zip(panels.T, species, strict=True):
        _draw_species(column, models, pdg, planes)
    for row in panels:
        _share_scale(row)
    _finish(
        figure, panels, labels, _caption(models, lambda m: _window_of(m[species[0]][_SPECTRUM]))
    )
    return figure


def _draw_spin(panel: Axes, x: Values, table: Table, pick: Any, shown: Any, style: Any) -> None:
    """Draws some entries of a table in percent, and a band for any errors."""
    order = x.argsort()
    values = 100 * np.where(shown, table.values[pick], np.nan)[order]
    panel.plot(x[order], values, marker="o" if len(x) < 10 else "", **style)
    if table.errors is not None:
        errors = 100 * table.errors[pick][order]
        band = values - errors, values + errors
        panel.fill_between(x[order], *band, color=style["color"], alpha=0.2, lw=0)


def polarization(results: Spectra | Mapping[str, Spectra], /) -> Figure:
    """P_y against pT and y, and P_z against φ, with a colour for each species.

    `results` is as for `spectra`, made with the setting `polarization`. The panel in y is drawn if
    there are several rapidities, and leaves out those where dN/dy is below 1% of its peak. A
    boost-invariant surface has no P_y, and shows ⟨P_z sin 2φ⟩ against pT in its place.
    """
    models = _models_of(results, "pT")
    first = next(iter(models.values()))
    species = _species_of(first)
    if not all("polarization" in model[species[0]] for model in models.values()):
        raise ValueError('these tables have no polarization; set polarization="thermal"')
    invariant = first.summary["boost_invariant"]
    has_y = not invariant and len(first[species[0]]["dN_dy"].values) > 1
    figure, [panels] = grid((4.0 * (2 + has_y), 3.6), [1], 2 + has_y)
    for index, (label, model) in enumerate(models.items()):
        for colour, pdg in zip(COLOURS, species, strict=False):
            tables, name = model[pdg], symbol(pdg, first.names[pdg])
            style = {"color": colour, "ls": ("-", "--", "-.", ":")[index % 4]}
            style["label"] = f"{name}, {label}" if len(models) > 1 else name
            row, spectrum = _middle(tables["polarization"]), tables[_SPECTRUM]
            table = tables["Pz_sin2phi_pT" if invariant else "polarization_pT"]
            pick = np.s_[row] if invariant else np.s_[row, :, 1]
            _draw_spin(panels[0], table.axes["pT"], table, pick, spectrum.values[row] > 0, style)
            if has_y:
                table, counts = tables["polarization"], tables["dN_dy"].values
                shown = counts > _FAINTEST * counts.max()
                _draw_spin(panels[1], table.axes["y"], table, np.s_[:, 1], shown, style)
            table = tables["polarization_phi"]
            _draw_spin(panels[-1], table.axes["phi"], table, np.s_[row, :, 2], True, style)

    middle = _window_of(first[species[0]][_SPECTRUM])
    left = r"$\langle P_z \sin 2\phi \rangle$ [%]" if invariant else "$P_y$ [%]"
    panels[0].set(xlabel=_LABELS["pT"], ylabel=left, xlim=0, title=middle)
    if has_y:
        panels[1].set(xlabel=_LABELS["y"], ylabel="$P_y$ [%]", title="all $p_T$")
    panels[-1].set(xlabel=_LABELS["phi"], ylabel="$P_z$ [%]", title=f"{middle}, all $p_T$")
    panels[-1].set_xticks(np.linspace(0, 2 * np.pi, 5), ["0", "π/2", "π", "3π/2", "2π"])
    for panel in panels:
        panel.axhline(0, color="0.7", lw=0.8, zorder=0)
    panels[0].legend(edgecolor="none", fontsize="small")
    figure.suptitle(f"polarization in the rest frame, {decay_caption(None)}", fontsize="medium")
    return figure


def _draw_in_rapidity(panel: Axes, table: Table, shown: Any, label: str, index: int) -> None:
    """Draws the first harmonic of a table of flow, and a band for any errors."""
    y = table.axes["y"]
    order = y.argsort()
    values = np.where(shown, table.values.reshape(len(y), -1)[:, 0], np.nan)[order]
    style = model_style(index)
    panel.plot(y[order], values, marker="o" if len(y) < 10 else "", label=label, **style)
    if table.errors is not None:
        errors = table.errors.reshape(len(y), -1)[order, 0]
        band = values - errors, values + errors
        panel.fill_between(y[order], *band, color=style["color"], alpha=0.2, lw=0)


def rapidity(results: Spectra | Mapping[str, Spectra], /) -> Figure:
    """dN/dy and v₁ = ⟨cos φ⟩ against y, with a column for each species and a line for each model.

    `results` is as for `spectra`, of a 3+1D surface with several points or bins in `y`. v₁ is left
    out where dN/dy is below 1% of its peak.
    """
    models = _models_of(results, "y")
    first = next(iter(models.values()))
    species = _species_of(first)
    if any(model.summary["boost_invariant"] for model in models.values()):
        raise ValueError("a boost-invariant surface has the same dN/dy at every y, and one v1")
    if len(first[species[0]]["dN_dy"].values) < 2:
        raise ValueError('a plot in rapidity needs several values of y, such as y="-4:4:32"')

    figure, panels = grid((1.2 + 2.9 * len(species), 5), [2.2, 1.6], len(species))
    for (top, bottom), pdg in zip(panels.T, species, strict=True):
        for index, (label, model) in enumerate(models.items()):
            yields = model[pdg]["dN_dy"]
            _draw_in_rapidity(top, yields, True, label, index)
            is_populated = yields.values > _FAINTEST * yields.values.max()
            _draw_in_rapidity(bottom, model[pdg]["vn_real"], is_populated, label, index)
        top.set(title=symbol(pdg, first.names[pdg]), ylim=(0, 1.2 * top.get_ylim()[1]))
        bottom.axhline(0, color="grey", lw=0.5, zorder=0)
        bottom.set_xlabel(_LABELS["y"])
    _share_scale(panels[1])
    _finish(figure, panels, [_LABELS["dN_dy"], "$v_1$"], _caption(models, lambda _: "all $p_T$"))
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
    for pdg, colour in zip(_species_of(result.sampled), COLOURS, strict=False):
        *_, axis = result.sampled[pdg][name].axes
        edges, values, errors = _histogram(result.sampled[pdg][name])
        exact = _histogram(result.continuous[pdg][name])[1]
        label = symbol(pdg, result.sampled.names[pdg])
        top.stairs(values, edges, baseline=None, color=colour, lw=2.5, label=label)
        line = top.stairs(exact, edges, baseline=None, color="black", lw=0.7)

        # By the expected count. A cut on the sampled one would favour upward fluctuations.
        shown = errors**2 < _NOISIEST**2 * values * exact
        x = (edges[:-1] + edges[1:]) / 2
        ratio, error = values[shown] / exact[shown], errors[shown] / exact[shown]
        bottom.errorbar(x[shown], ratio, error, fmt=".", color=colour, ms=3, lw=0.6)
    line.set_label("continuous")
    top.set_ylabel(_LABELS[name])
    caption = _window_of(result.sampled[pdg][name])
    if result.summary["boost_invariant"]:  # The one bin of η_s is then the window in y.
        caption = caption.replace(r"\eta_s", "y")
    top.set_title(caption, fontsize="medium")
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

    figure, panels = grid((0.6 + 3.3 * len(tables), 4.6), [2.2, 1], len(tables))
    for (top, bottom), name in zip(panels.T, tables, strict=True):
        _draw_comparison(top, bottom, result, name)
    panels[0, 0].legend(frameon=False, fontsize="small")
    panels[1, 0].set_ylabel("sampled / continuous")
    verdict = "passed" if result.passed else "FAILED"
    decays = decay_caption(result.sampled.feed_down)
    run = f"{summary['deltaf']}, {summary['hadrons']:,} hadrons {decays}"
    figure.suptitle(f"{run}: {verdict}, p = {summary['p_value']:.2g}", fontsize="medium")
    figure.align_ylabels()
    return figure
