"""The Python names of version 1. Add to these lists; never change or remove an entry."""

import inspect
from operator import attrgetter

import numpy as np
import pytest

import particlize
import particlize.frzout


def measure(surface=None, /, *, surfaces=None, hadron_file=None, output=None, **settings):
    pass


# Each is written as a function that takes the same arguments.
SIGNATURES = {
    "sample": lambda surface, /, **settings: None,
    "spectra": lambda surface, /, **settings: None,
    "validate": lambda surface, /, **settings: None,
    "inspect": lambda surface, /, **settings: None,
    "coefficients": lambda temperature, **settings: None,
    "Surface": lambda source, /, **settings: None,
    "Sampler": lambda surface, /, **settings: None,
    "Momenta": lambda E, vector, f_bar, mass, sign, baryon, strangeness, charge: None,
    "Fluid": lambda T, Pi, e, P, n_B, mu, V, pi, integrals, columns: None,
    "Model": lambda weight, *, bound=2.0, integrals=(), columns=(), name=None: None,
    "Sampler.event": lambda self, number: None,
    "Sampler.events": lambda self, count, *, first_event=None: None,
    "histograms": lambda surface, /, **settings: None,
    "campaign": lambda surfaces, /, command="sample", **settings: None,
    "read_table": lambda path, /: None,
    "measure": measure,
    "read_rows": lambda path, /: None,
    "combine": lambda rows, /, **settings: None,
    "design": lambda points, /, *, names=None, deltaf=None, **settings: None,
    "frzout.HRG": lambda T, species="all", res_width=True, decay_f500=False, **settings: None,
    "frzout.Surface": lambda x, sigma, v, pi=None, Pi=None, ymax=None: None,
    "frzout.sample": lambda surface, hrg: None,
    "plot.observables": lambda results, /, *, data=None, names=None: None,
    "plot.rapidity": lambda results, /: None,
    "plot.phase_diagram": lambda source, /, **settings: None,
    "plot.surface": lambda source, /, **settings: None,
    "plot.spectra": lambda results, /, *, harmonics=(2,): None,
    "plot.polarization": lambda results, /: None,
    "plot.validation": lambda result, /, *, tables=None: None,
}
ATTRIBUTES = {
    "Sampler": "event events seed species surface __iter__ __len__",
    "Surface": "cells columns volume boost_invariant __len__",
    "Spectra": "names summary __getitem__ feed_down columns",
    "Summary": "__getitem__",
    "Table": "formula unit values errors axes edges columns",
    "Validation": "passed sampled continuous pulls summary __bool__",
    "Columns": "units header __getitem__",
    "Campaign": "columns __getitem__",
    "Rows": "labels selections analysis settings failed summary columns write __len__",
    "Observables": "classes names values errors analysis settings columns covariance",
    "Design": "values errors labels",
}
HADRON = {"f8": "t x y z mass E px py pz", "i4": "pdg charge", "u4": "species cell"}
SPECIES = {"i4": "pdg degeneracy baryon strangeness charge", "f8": "mass width", "S32": "name"}


def parameters(function):
    return [(p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()]


@pytest.mark.parametrize("name", SIGNATURES)
def test_functions_keep_their_arguments(name):
    assert parameters(attrgetter(name)(particlize)) == parameters(SIGNATURES[name])


def test_every_public_name_is_promised():
    public = {*particlize.__all__, *(f"plot.{name}" for name in particlize.plot.__all__)}
    public |= {f"frzout.{name}" for name in particlize.frzout.__all__}
    promised = {name for name in SIGNATURES if not name.startswith("Sampler.")}
    assert public == promised | set(ATTRIBUTES) | {"ParticlizeWarning"}
    assert issubclass(particlize.ParticlizeWarning, UserWarning)


def test_objects_keep_their_attributes(small):
    sampler = particlize.Sampler(small)
    check = particlize.validate(small, species=211, pt="0:1:2", min_hadrons=1e4, seed=1)
    table = check.sampled[211]["dN_dy"]
    examples = (sampler, sampler.surface, check.sampled, check.summary, table, check)
    examples += (table.columns(), particlize.campaign(small))
    rows = particlize.measure(small, events=1)
    examples += (rows, particlize.combine(rows), particlize.design([rows]))
    for example, (kind, names) in zip(examples, ATTRIBUTES.items(), strict=True):
        assert type(example) is getattr(particlize, kind)
        assert set(names.split()) <= set(dir(example))


def test_arrays_keep_their_fields(small):
    sampler = particlize.Sampler(small)
    for array, fields in ((sampler.event(0), HADRON), (sampler.species, SPECIES)):
        for kind, names in fields.items():
            assert {array.dtype[name] for name in names.split()} == {np.dtype(kind)}
