"""Events as structured arrays."""

import ctypes
import operator
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ._gas import gas_of
from ._library import (
    HADRON,
    HADRON_WITH_SPIN,
    SPECIES,
    SPINS,
    Bundle,
    Handle,
    Loan,
    Records,
    call,
    copy_array,
    lib,
)
from ._settings import Setting, Settings, logger
from ._surface import Source, Surface, surface_of

# These serve the files that the program writes.
_REFUSED = {
    "surfaces",
    "output",
    "output_format",
    "yields",
    "histograms",
    "report",
    "pt",
    "y",
    "observables",
}


class _Buffer(Bundle):
    _release = lib.pz_event_release

    def __del__(self) -> None:
        self._release(ctypes.byref(self))


def _with_spins(buffer: _Buffer, hadrons: Records) -> Records:
    """If the events have spins, copies the hadrons into wider records."""
    addresses = [lib.pz_event_column(ctypes.byref(buffer), name.encode(), None) for name in SPINS]
    if not addresses[0]:
        return hadrons
    words = np.empty((len(hadrons), HADRON_WITH_SPIN.itemsize // 8), np.uint64)
    words[:, : -len(SPINS)] = hadrons.view(np.uint64).reshape(-1, HADRON.itemsize // 8)
    wide: Records = words.reshape(-1).view(HADRON_WITH_SPIN)
    for name, address in zip(SPINS, addresses, strict=True):
        wide[name] = copy_array(address, len(hadrons))
    return wide


class _Pool:
    """Lends buffers to NumPy, and takes back those whose arrays are gone.

    Fresh memory would cost as much in page faults as the sampling does.
    """

    def __init__(self) -> None:
        self._lent: deque[tuple[_Buffer, weakref.ref[Loan]]] = deque()

    def take(self) -> _Buffer:
        with suppress(IndexError):  # another thread was quicker
            if len(self._lent) > 1:  # a loop still holds the newest
                buffer, loan = self._lent.popleft()
                if loan() is None:
                    return buffer
        return _Buffer()

    def lend(self, buffer: _Buffer) -> Records:
        event = buffer.all
        loan = Loan(buffer, event.hadrons, event.count * HADRON.itemsize, writable=True)
        self._lent.append((buffer, weakref.ref(loan)))
        return _with_spins(buffer, np.asarray(loan).view(HADRON))


def _event_number(name: str, value: int) -> int:
    number = operator.index(value)
    if not 0 <= number < 2**63:
        raise ValueError(f"{name} must be from 0 to 2**63 - 1, not {number}")
    return number


def _conserved_by(sampler: Handle) -> dict[str, Any]:
    conserved: dict[str, Any] = {}
    if charges := lib.pz_sampler_net_charges(sampler):
        conserved["net_charges"] = dict(zip("BSQ", charges[:3], strict=True))
    if pointer := lib.pz_sampler_patches(sampler):
        summary = pointer.contents
        conserved["patches"] = summary.patches
        if summary.steps:
            conserved["net_momentum"] = list(summary.momentum)
            conserved["patch_steps"] = summary.steps
            conserved["patch_acceptance"] = summary.acceptance
    return conserved


class Sampler:
    """A surface prepared for any number of events. It takes what `sample` takes.

    An event depends only on the surface, the settings and its own number, so asking twice for the
    same number gives the same hadrons. Iterating gives the events that the settings name. Threads
    may share a sampler, and it can be pickled for other processes.

    Attributes:
        surface: the Surface, whose `cells` a hadron's `cell` indexes.
        species: the gas, which a hadron's `species` indexes: a structured array with the fields
            pdg, degeneracy, baryon, strangeness, charge, mass, width and name (UTF-8). A decay
            product that is not in the gas, such as a photon, has the index 2**32 - 1.
        seed: the setting, or the seed that was drawn for want of it.
        conserved: what `conserve` fixes, under the keys of the program's summary: net_charges,
            patches, net_momentum, patch_steps and patch_acceptance, as far as they apply.
    """

    surface: Surface
    species: Records
    seed: int
    conserved: dict[str, Any]

    def __init__(self, surface: Source, /, **settings: Setting) -> None:
        self._settings = Settings("particlize", settings, _REFUSED)
        self._settings.perform(partial(self._prepare, surface))
        if self._settings.get("seed") == "auto":
            logger.info("drew the seed %d", self.seed)
        self._pool = _Pool()

    def _prepare(self, source: Source) -> None:
        settings = self._settings
        gas = gas_of(settings)
        self.species = copy_array(lib.pz_gas_species(gas, 0), lib.pz_gas_size(gas), SPECIES)
        self.surface = surface_of(source, settings)
        cells = self.surface._handle
        self._handle = Handle(lib.pz_sampler_create, lib.pz_sampler_free, cells, gas, settings)
        self.seed = lib.pz_sampler_seed(self._handle)
        self.conserved = _conserved_by(self._handle)
        self._count: int = lib.pz_python_count_events(self._handle, settings)
        events, bundles = ctypes.c_int(), ctypes.c_int()
        lib.pz_python_plan(self._handle, events, bundles)
        self._bundle_events, self._bundles = events.value, bundles.value

    def event(self, number: int) -> Records:
        """The event of this number."""
        return next(self.events(1, first_event=number))

    def events(self, count: int, *, first_event: int | None = None) -> Iterator[Records]:
        """So many events, drawn a few at a time on all threads.

        They are numbered from `first_event`, which by default is the sampler's setting.
        """
        if first_event is None:
            first_event = int(self._settings.get("first_event"))
        first = _event_number("an event's number", first_event)
        return self._draw(first, first + _event_number("count", count))

    def _draw(self, first: int, end: int) -> Iterator[Records]:
        """Each call of the library is short, so that Ctrl-C needs no thread here."""
        while first < end:
            buffers: list[_Buffer] = []
            while first < end and len(buffers) < self._bundles:
                buffer = self._pool.take()
                buffer.first, buffer.count = first, min(self._bundle_events, end - first)
                first += buffer.count
                buffers.append(buffer)
            addresses = (ctypes.c_void_p * self._bundles)(*map(ctypes.addressof, buffers))
            call(lib.pz_python_draw, self._handle, addresses, len(buffers))
            for buffer in buffers:
                ends = buffer.ends[: buffer.count]
                hadrons = self._pool.lend(buffer)
                for start, stop in zip([0, *ends], ends, strict=False):
                    yield hadrons[start:stop]

    def __iter__(self) -> Iterator[Records]:
        return self.events(self._count)

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        model = self._settings.get("deltaf")
        return f"<Sampler of {len(self.surface)} cells, deltaf={model}, seed={self.seed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        spent = self._settings.given_to_reader()
        given: dict[str, Setting] = {**self._settings.given, "seed": self.seed}
        if self._settings.models:
            given["deltaf"] = self._settings.models[0]
        kept = {name: value for name, value in given.items() if name not in spent}
        return partial(Sampler, **kept), (self.surface,)


def sample(surface: Source, /, **settings: Setting) -> Iterator[Records]:
    """Samples hadrons, and yields one structured array for each event.

    `surface` is anything that Surface takes. The settings are those of `particlize sample`, such
    as `events`, `deltaf`, `seed`, `y_max` and `decays`; for one seed, so are the hadrons.

    The fields, in the Cartesian lab frame, are t, x, y, z (fm); mass, E, px, py, pz (GeV); pdg and
    charge; and the indices `species` and `cell`, which Sampler explains. `polarization` adds the
    spin four-vector: spin0, spinx, spiny and spinz, in units of ħ. Each array is the
    caller's, to keep or to change.
    """
    return iter(Sampler(surface, **settings))
