"""`particlize plot`. Its exit statuses are the program's."""

import argparse
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from ._analysis import spectra, validate
from ._settings import READER, ParticlizeWarning, Settings, logger
from ._surface import Surface

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DONE, FAILED, USAGE, DISAGREEMENT = range(4)
STAGES = {"surface": READER, "spectra": "spectra", "validate": "validate"}

DESCRIPTION = """\
Draws a picture of a surface. Several paths are parts of one surface.

  surface   its cells in tau and r
  spectra   spectra and v_n; --deltaf may list several models, to set side by side
  validate  sampled against continuous distributions, with their ratios

Any other flag is a setting of 'particlize spectra' or 'particlize validate'. For example:

  particlize plot spectra surface.dat --deltaf ideal,grad,ptm -o models.pdf
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(USAGE, f"particlize: error: {message}\n")


def _parser() -> _Parser:
    parser = _Parser(
        prog="particlize plot",
        usage="%(prog)s surface|spectra|validate SURFACE... [FLAGS]",
        description=DESCRIPTION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("kind", metavar="KIND", choices=STAGES, help=argparse.SUPPRESS)
    add("paths", metavar="SURFACE", nargs="+", help=argparse.SUPPRESS)
    add("-o", "--output", metavar="FILE", type=Path, help="a .png, .pdf or .svg [default KIND.png]")
    add("--harmonics", metavar="N,...", help="the n of the v_n that spectra shows [default 2]")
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
        elif word.startswith("--") and flag not in ("--output", "--harmonics", "--quiet", "--help"):
            value = value if equals else next(rest, "")
            if not value or value.startswith("--"):
                raise ValueError(f"{flag}: the value is missing")
            settings[flag[2:].replace("-", "_")] = value
        else:
            own.append(word)
    return own, settings


def _parse(words: Sequence[str]) -> argparse.Namespace:
    """Finds all the bad usage that it can before any work is done."""
    parser = _parser()
    try:
        own, settings = _split(words)
        request = parser.parse_args(own)
        request.runs = [settings]
        if request.kind == "spectra" and "deltaf" in settings:
            request.runs = [{**settings, "deltaf": name} for name in settings["deltaf"].split(",")]
        for one in request.runs:
            Settings(STAGES[request.kind], one, refused={"surfaces"})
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


def _draw(request: argparse.Namespace) -> tuple["Figure", int]:
    from . import plot

    settings = request.runs[0]
    if request.kind == "surface":
        return plot.surface(request.paths, **settings), DONE
    if request.kind == "validate":
        result = validate(request.paths, **settings)
        return plot.validation(result), DONE if result else DISAGREEMENT
    of_reader = Settings("spectra", settings).given_to_reader()
    surface = Surface(request.paths, **{name: settings[name] for name in of_reader})
    results = (
        spectra(surface, **{name: one[name] for name in one if name not in of_reader})
        for one in request.runs
    )
    models = {result.summary["deltaf"]: result for result in results}
    return plot.spectra(models, harmonics=request.harmonics), DONE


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
