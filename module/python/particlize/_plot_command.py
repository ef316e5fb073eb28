"""`particlize plot`. Its exit statuses are the program's."""

import argparse
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from ._analysis import histograms, spectra, validate
from ._settings import READER, ParticlizeWarning, Settings, logger
from ._surface import Surface

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DONE, FAILED, USAGE, DISAGREEMENT = range(4)
STAGES = {
    "surface": READER,
    "phase-diagram": READER,
    "spectra": "spectra",
    "rapidity": "spectra",
    "polarization": "spectra",
    "validate": "validate",
    "observables": None,
}
OWN_FLAGS = ("--output", "--harmonics", "--data", "--show", "--quiet", "--help")
RAPIDITY_BINS = 32
THERMAL_REACH = 1.5  # how far in rapidity hadrons are drawn beyond the fluid

DESCRIPTION = """\
Draws a picture of a surface. Several paths are parts of one surface.

  surface        its cells in tau and r
  phase-diagram  its cells in T and mu_B
  spectra        spectra and v_n against pT
  rapidity       dN/dy and v_1 against y, for a 3+1D surface
  polarization   P_y against pT and y, and P_z against phi; by default of thermal polarization
  validate       sampled against continuous distributions, with their ratios

'particlize plot observables TABLE' draws the table of 'particlize combine' against centrality.

Any other flag is a setting of 'particlize spectra' or 'particlize validate'. For spectra,
rapidity and polarization, --deltaf may list several models, and --events or --min-hadrons draws
histograms of sampled hadrons, with the settings of 'particlize sample'. For example:

  particlize plot spectra surface.dat --deltaf ideal,grad,ptm -o models.pdf
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(USAGE, f"particlize: error: {message}\n")


def _parser() -> _Parser:
    parser = _Parser(
        prog="particlize plot",
        usage="%(prog)s KIND SURFACE... [FLAGS]",
        description=DESCRIPTION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("kind", metavar="KIND", choices=STAGES, help=argparse.SUPPRESS)
    add("paths", metavar="SURFACE", nargs="+", help=argparse.SUPPRESS)
    add("-o", "--output", metavar="FILE", type=Path, help="a .png, .pdf or .svg [default KIND.png]")
    add("--harmonics", metavar="N,...", help="the n of the v_n that spectra shows [default 2]")
    add("--data", metavar="FILE", help="measured values for observables, in the table's columns")
    add("--show", metavar="SELECTION:OBSERVABLE,...", help="the panels of observables")
    add("-q", "--quiet", action="store_true", help="print no notes")
    return parser


def _split(words: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """The command's own words, and the settings. argparse would refuse values such as -1:1:4."""
    own: list[str] = []
    settings: dict[str, str] = {}
    rest = iter(words)
    for word in rest:
        flag, equals, value = word.partition("=")
        if word == "--":
            own += [word, *rest]
        elif word.startswith("--") and flag not in OWN_FLAGS:
            value = value if equals else next(rest, "")
            if not value or value.startswith("--"):
                raise ValueError(f"{flag}: the value is missing")
            settings[flag[2:].replace("-", "_")] = value
        else:
            own.append(word)
    return own, settings


def _check_observables(request: argparse.Namespace) -> None:
    if request.kind != "observables" and (request.data or request.show):
        raise ValueError("--data and --show apply only to 'plot observables'")
    if request.kind == "observables" and (request.settings or len(request.paths) > 1):
        raise ValueError("'plot observables' takes one table, and no settings")
    request.names = request.show and [tuple(pair.split(":")) for pair in request.show.split(",")]
    if any(len(name) != 2 for name in request.names or ()):
        raise ValueError("--show takes pairs, such as charged:density,flow:v2_2")


def _parse(words: Sequence[str]) -> argparse.Namespace:
    """Finds all the bad usage that it can before any work is done."""
    parser = _parser()
    try:
        own, settings = _split(words)
        request = parser.parse_args(own)
        request.settings, request.stage = settings, STAGES[request.kind]
        if request.stage == "spectra" and {"events", "min_hadrons"} & set(settings):
            request.stage = "particlize"
        if request.stage:
            Settings(request.stage, settings, refused={"surfaces"})
        _check_observables(request)
    except (TypeError, ValueError) as error:
        parser.error(str(error))
    harmonics = (request.harmonics or "2").split(",")
    if request.harmonics and request.kind != "spectra":
        parser.error("--harmonics applies only to 'plot spectra'")
    if not all(n.strip().isdecimal() for n in harmonics):
        parser.error("--harmonics takes whole numbers, such as 2,3")
    request.harmonics = [int(n) for n in harmonics]
    request.output = request.output or Path(f"{request.kind}.png")
    if request.output.suffix.lower() not in (".png", ".pdf", ".svg"):
        parser.error(f"the name '{request.output}' must end in .png, .pdf or .svg")
    return request


def _rapidity_bins(surface: Surface) -> str:
    cells = surface.cells
    u_tau = np.sqrt(1 + cells["u_x"] ** 2 + cells["u_y"] ** 2 + cells["u_eta"] ** 2)
    fluid = np.abs(cells["eta"] + np.arctanh(cells["u_eta"] / u_tau))
    reach = min(np.ceil(fluid.max(initial=0) + THERMAL_REACH), 20)
    return f"{-reach}:{reach}:{RAPIDITY_BINS}"


def _rapidities(surface: Surface, binned: bool) -> str:
    """Bins of width 1/2 or their centres, one of which lies at y = 0."""
    steps = int(2 * float(_rapidity_bins(surface).split(":")[1]) - 2 * THERMAL_REACH) + 1
    if binned:
        return f"{-steps / 2 - 0.25}:{steps / 2 + 0.25}:{2 * steps + 1}"
    return ",".join(str(step / 2) for step in range(-steps, steps + 1))


def _draw(request: argparse.Namespace) -> tuple["Figure", int]:
    from . import plot

    if request.kind == "observables":
        return plot.observables(request.paths[0], data=request.data, names=request.names), DONE
    settings = dict(request.settings)
    if request.stage == READER:
        draw = plot.surface if request.kind == "surface" else plot.phase_diagram
        return draw(request.paths, **settings), DONE
    if request.kind == "validate":
        result = validate(request.paths, **settings)
        return plot.validation(result), DONE if result else DISAGREEMENT
    compute = spectra if request.stage == "spectra" else histograms
    if request.kind == "spectra":
        return plot.spectra(compute(request.paths, **settings), harmonics=request.harmonics), DONE
    of_reader = Settings(request.stage, settings).given_to_reader()
    reading = {name: settings.pop(name) for name in of_reader}
    if request.kind == "polarization":
        reading["polarization"] = settings.setdefault("polarization", "thermal")
    surface = Surface(request.paths, **reading)
    if request.kind == "rapidity":
        settings = {"y": _rapidity_bins(surface), "pt": "0:3:1", **settings}
        return plot.rapidity(compute(surface, **settings)), DONE
    if not surface.boost_invariant:
        settings.setdefault("y", _rapidities(surface, binned=compute is histograms))
    if compute is histograms:
        settings.setdefault("pt", "0:3:12")
    return plot.polarization(compute(surface, **settings)), DONE


def _perform(request: argparse.Namespace) -> int:
    """The picture takes its name only when it is complete."""
    output: Path = request.output
    if output.exists() and any(os.path.exists(p) and output.samefile(p) for p in request.paths):
        raise ValueError(f"the output {output} would replace the surface")
    if output.is_dir() or not os.access(output.parent, os.W_OK):
        raise OSError(f"cannot write {output}")
    figure, status = _draw(request)
    draft = output.with_name(f".{output.name}.{os.getpid()}")
    try:
        figure.savefig(draft, format=output.suffix[1:].lower(), dpi=150)
        draft.replace(output)
    finally:
        draft.unlink(missing_ok=True)
    logger.info("wrote %s", output)
    return status


def _say(level: str, message: object) -> None:
    print(f"particlize: {level}: {message}", file=sys.stderr)


def run(words: Sequence[str]) -> int:
    request = _parse(words)
    os.environ["MPLBACKEND"] = "agg"  # no window is opened, so no display is needed
    logging.basicConfig(format="particlize: note: %(message)s")
    logger.setLevel(logging.WARNING if request.quiet else logging.INFO)
    warnings.simplefilter("once", ParticlizeWarning)
    warnings.showwarning = lambda message, *_, **__: _say("warning", message)
    try:
        return _perform(request)
    except (ImportError, MemoryError, OSError, RuntimeError, ValueError) as error:
        _say("error", error)
    except KeyboardInterrupt:
        print("particlize: interrupted", file=sys.stderr)
    return FAILED
