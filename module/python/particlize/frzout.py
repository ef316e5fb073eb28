"""The interface of frzout, so that `from particlize import frzout` replaces `import frzout`.

It chooses the settings that give frzout's hadrons, and logs them. Further keywords of HRG are
settings of `particlize.sample`, and go before those: for example, `seed=1` or `deltaf="ptm"`.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._analysis import coefficients
from ._library import Records
from ._sampler import Sampler
from ._settings import Setting, logger

__all__ = ["HRG", "Surface", "sample"]

Values = NDArray[np.float64]

_PARTICLE = np.dtype([("ID", np.intc), ("x", np.float64, 4), ("p", np.float64, 4)])
_TABLES = {"all": "builtin", "urqmd": "urqmd-duke"}
_OF_THE_GAS = ("hadrons", "exclude", "heavy_flavour", "nuclei", "widths", "line_shape", "sigma")


class HRG:
    """A hadron gas at the temperature T in GeV. `species` is "all" or "urqmd"."""

    def __init__(
        self,
        T: float,
        species: str = "all",
        res_width: bool = True,
        decay_f500: bool = False,
        **settings: Setting,
    ) -> None:
        if not isinstance(species, str) or species not in _TABLES:
            raise ValueError(
                f"species must be 'all' or 'urqmd', not {species!r}; "
                "the keywords hadrons and exclude choose another gas"
            )
        self.T = float(T)
        self.settings: dict[str, Setting] = {
            "hadrons": _TABLES[species],
            "widths": bool(res_width),
            "line_shape": "frzout" if settings.get("widths", res_width) else "breit-wigner",
            "sigma": "decay" if decay_f500 or species == "urqmd" else "auto",
            "deltaf": "ptb",
            "inflow_cells": "keep",
            **settings,
        }
        self._surfaces = count()
        chosen = ", ".join(f"{name} = {value!s}" for name, value in self.settings.items())
        logger.info("frzout: settings chosen: %s", chosen)

    @cached_property
    def _gas(self) -> Mapping[str, Any]:
        own = {name: self.settings[name] for name in _OF_THE_GAS if name in self.settings}
        return coefficients(self.T, **own)

    def density(self) -> float:
        """Hadrons per fm³."""
        return float(self._gas["n"])

    def energy_density(self) -> float:
        """In GeV/fm³."""
        return float(self._gas["e"])

    def pressure(self) -> float:
        """In GeV/fm³."""
        return float(self._gas["P"])

    def entropy_density(self) -> float:
        """In 1/fm³."""
        return (self.energy_density() + self.pressure()) / self.T


def _shear(pi: Mapping[str, ArrayLike], names: str) -> list[Values]:
    if missing := [name for name in names.split() if name not in pi]:
        raise ValueError(f"pi lacks the components {', '.join(missing)}")
    return [np.asarray(pi[name], dtype=float) for name in names.split()]


def _boost_invariant_columns(
    x: Values, sigma: Values, u: Values, pi: Mapping[str, ArrayLike] | None
) -> dict[str, Values]:
    """frzout's normal lacks the Jacobian tau."""
    names = ["tau", "x", "y", "dsigma_tau", "dsigma_x", "dsigma_y", "u_x", "u_y"]
    columns = dict(zip(names, [*x, *(x[0] * sigma), *u[1:]], strict=True))
    if pi is not None:
        columns.update(zip(["pi_xx", "pi_xy", "pi_yy"], _shear(pi, "xx xy yy"), strict=True))
    return columns


def _milne_columns(
    x: Values, sigma: Values, u: Values, pi: Mapping[str, ArrayLike] | None
) -> dict[str, Values]:
    """Boosts Cartesian components to each cell's eta. The normal has a lower index."""
    t, z = x[0], x[3]
    if not np.all(t > abs(z)):
        raise ValueError("every cell needs t > |z|; add a constant to all times")
    tau = np.sqrt((t - z) * (t + z))
    cosh, sinh = t / tau, z / tau
    columns = {
        **{"tau": tau, "x": x[1], "y": x[2], "eta": np.arcsinh(sinh)},
        **{"dsigma_x": sigma[1], "dsigma_y": sigma[2], "u_x": u[1], "u_y": u[2]},
        "dsigma_tau": cosh * sigma[0] + sinh * sigma[3],
        "dsigma_eta": sinh * sigma[0] + cosh * sigma[3],
        "u_eta": cosh * u[3] - sinh * u[0],
    }
    if pi is not None:
        xx, xy, yy, xz, yz = _shear(pi, "xx xy yy xz yz")
        tx = (u[1] * xx + u[2] * xy + u[3] * xz) / u[0]  # because pi is transverse to u
        ty = (u[1] * xy + u[2] * yy + u[3] * yz) / u[0]
        columns.update(pi_xx=xx, pi_xy=xy, pi_yy=yy)
        columns.update(pi_xeta=cosh * xz - sinh * tx, pi_yeta=cosh * yz - sinh * ty)
    return columns


class Surface:
    """Cells as frzout takes them, with one row of each array for each cell.

    A boost-invariant surface has positions (tau, x, y), covariant normals without the factor tau,
    and velocities (v_x, v_y). Any other has Cartesian components (t, x, y, z). `pi` maps "xx",
    "xy", "yy" and in 3+1D "xz" and "yz" to arrays. It and `Pi` are in GeV/fm³.
    """

    def __init__(
        self,
        x: ArrayLike,
        sigma: ArrayLike,
        v: ArrayLike,
        pi: Mapping[str, ArrayLike] | None = None,
        Pi: ArrayLike | None = None,
        ymax: float | None = None,
    ) -> None:
        place, normal, velocity = (np.array(a, dtype=float, ndmin=2).T for a in (x, sigma, v))
        components, self._cells = len(place), place.shape[-1]
        shapes = place.shape, normal.shape, (len(velocity) + 1, *velocity.shape[1:])
        if components not in (3, 4) or set(shapes) != {(components, self._cells)}:
            raise ValueError("x, sigma and v must have 3, 3 and 2 columns, or 4, 4 and 3")
        speed_squared = (velocity**2).sum(axis=0)
        if not np.all(speed_squared < 1):
            raise ValueError("every velocity must be below 1")
        u = np.vstack([np.ones(self._cells), velocity]) / np.sqrt(1 - speed_squared)
        self.boost_invariant = components == 3
        convert = _boost_invariant_columns if self.boost_invariant else _milne_columns
        self._columns = convert(place, normal, u, pi)
        if Pi is not None:
            self._columns["Pi"] = np.asarray(Pi, dtype=float)
        self._y_max = 0.5 if ymax is None else ymax
        self._streams: dict[HRG, Iterator[Records]] = {}

    def __len__(self) -> int:
        return int(self._cells)

    def _next_event(self, hrg: HRG) -> Records:
        """A gas numbers its surfaces, so that one seed gives each its own random numbers."""
        if hrg not in self._streams:
            settings: dict[str, Setting] = {
                "temperature": hrg.T,
                "boost_invariant": "on" if self.boost_invariant else "off",
                "y_max": self._y_max,
                "surface_index": next(hrg._surfaces),
                **hrg.settings,
            }
            sampler = Sampler(self._columns, **settings)
            self._streams[hrg] = map(sampler.event, count())
        return next(self._streams[hrg])


def sample(surface: Surface, hrg: HRG) -> Records:
    """Returns the next event, with the fields ID, x = (t, x, y, z) and p = (E, px, py, pz)."""
    hadrons = surface._next_event(hrg)
    particles = np.empty(len(hadrons), _PARTICLE)
    particles["ID"] = hadrons["pdg"]
    for field, names in (("x", "t x y z"), ("p", "E px py pz")):
        for i, name in enumerate(names.split()):
            particles[field][:, i] = hadrons[name]
    return particles
