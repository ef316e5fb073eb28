"""What all pictures share: their panels, lines, symbols and captions."""

import re
from collections.abc import Sequence
from typing import Any

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("plots need matplotlib: pip install matplotlib") from error

__all__ = ["COLOURS", "Axes", "Figure", "decay_caption", "grid", "model_style", "symbol", "window"]

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933")
_DASHES = ("-", "--", "-.", ":")

# Tables name these differently, so their codes decide.
_NAMES = {211: "pi+", -211: "pi-", 111: "pi0", 321: "K+", -321: "K-", 2212: "p", -2212: "p~"}
_NAMES |= {2112: "n", -2112: "n~", 3122: "Lambda", -3122: "Lambda~", 3312: "Xi-", -3312: "Xi~+"}
_NAMES |= {3334: "Omega-", -3334: "Omega~+", 333: "phi"}
_GREEK = {"pi": "π", "eta": "η", "rho": "ρ", "omega": "ω", "phi": "φ", "Delta": "Δ"}
_GREEK |= {"Lambda": "Λ", "Sigma": "Σ", "Xi": "Ξ", "Omega": "Ω", "He3": "³He", "He4": "⁴He"}
_DECAYS = {
    None: "before decays",
    "strong": "after strong decays",
    "alice": r"after decays with $c\tau$ < 1 cm",
    "weak": "after strong and weak decays",
}


def grid(size: tuple[float, float], heights: Sequence[float], columns: int) -> tuple[Figure, Any]:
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


def model_style(index: int) -> dict[str, Any]:
    """The colour and dashes of a model's line. The first model is the reference, in black."""
    colour = COLOURS[(index - 1) % len(COLOURS)] if index else "black"
    return {"color": colour, "ls": _DASHES[max(index - 1, 0) % len(_DASHES)]}


def symbol(pdg: int, name: str) -> str:
    """A species as physicists write it, with a raised charge and a bar over an antiparticle."""
    name = _NAMES.get(pdg, name)
    parts = re.fullmatch(r"(He[34]|[A-Za-z]+)([*'()\d]*?)(~?)(0|[+-]*)", name)
    if not parts:
        return name.replace("$", r"\$")
    letter, state, tilde, charge = parts.groups()
    letter = _GREEK.get(letter, letter)
    if tilde:
        letter = rf"$\overline{{\mathrm{{{letter}}}}}$"
    return letter + state + charge.translate(str.maketrans("+-0", "⁺⁻⁰"))


def decay_caption(feed_down: str | None) -> str:
    return _DECAYS[feed_down]


def window(variable: str, low: float, high: float) -> str:
    """A range of a variable, which is given in TeX. It is a point if `low` equals `high`."""
    low, high = round(low, 9) + 0.0, round(high, 9) + 0.0
    if low == high:
        return f"${variable} = {low:.3g}$"
    return (
        f"$|{variable}| < {high:.3g}$" if low == -high else f"${low:.3g} < {variable} < {high:.3g}$"
    )
