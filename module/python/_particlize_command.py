"""The `particlize` command that pip installs: the C program, and `plot` besides.

It stands outside the package so that starting the program does not import NumPy.
"""

import os
import sys
from importlib.util import find_spec


def installed_file(name: str) -> str:
    """A compiled part of the package. An editable install keeps those apart from the sources."""
    package = find_spec("particlize")
    for folder in (package and package.submodule_search_locations) or ():
        if os.path.isfile(path := os.path.join(folder, name)):
            return path
    raise ImportError(f"the package particlize lacks its compiled file {name}; install it with pip")


def main() -> None:
    words = sys.argv[1:]
    if words == ["help", "plot"]:
        words = ["plot", "--help"]
    if words[:1] == ["plot"]:
        from particlize._plot_command import run

        sys.exit(run(words[1:]))
    program = installed_file("particlize")
    os.execv(program, [program, *words])


if __name__ == "__main__":
    main()
