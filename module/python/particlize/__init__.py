"""Hadrons from a hydrodynamic freeze-out surface, by the Cooper-Frye formula.

    import particlize

    for hadrons in particlize.sample("surface.dat", deltaf="grad", events=100, seed=1):
        print((hadrons["pdg"] == 211).sum())

Keywords are the program's settings, which `particlize sample --help` lists: `--y-max 3` is
`y_max=3`. Units are GeV and fm. Bad input raises ValueError, and a keyword that a function does
not take TypeError. Warnings are of the class ParticlizeWarning, and notes go to the logger
"particlize" at the level INFO. `particlize.plot` draws the results.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from . import _library
from ._analysis import coefficients, histograms, inspect, spectra, validate
from ._campaign import Campaign, campaign
from ._model import Fluid, Model, Momenta
from ._observables import Design, Observables, combine, design
from ._results import Columns, Spectra, Summary, Table, Validation
from ._rows import Rows, measure, read_rows
from ._sampler import Sampler, sample
from ._settings import ParticlizeWarning
from ._surface import Surface
from ._table_file import read_table

__version__: str = _library.lib.pz_version().decode()

__all__ = [
    "Campaign",
    "Columns",
    "Design",
    "Fluid",
    "Model",
    "Momenta",
    "Observables",
    "ParticlizeWarning",
    "Rows",
    "Sampler",
    "Spectra",
    "Summary",
    "Surface",
    "Table",
    "Validation",
    "campaign",
    "coefficients",
    "combine",
    "design",
    "histograms",
    "inspect",
    "measure",
    "read_rows",
    "read_table",
    "sample",
    "spectra",
    "validate",
]

# Tracebacks and stored pickles should name what is public.
for _name in __all__:
    globals()[_name].__module__ = __name__

if TYPE_CHECKING:
    from . import plot as plot
else:

    def __getattr__(name: str) -> ModuleType:
        """`plot` is imported on first use, as matplotlib is optional and slow to load."""
        if name != "plot":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module(f"{__name__}.plot")
