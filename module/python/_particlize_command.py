"""The `particlize` command that pip installs: the C program, and `plot` besides.

It stands outside the package so that starting the program does not import NumPy.
"""

import os
import sys

from _particlize_files import installed_file


def main() -> None:
    words = sys.argv[1:]
    if words == ["help", "plot"]:
        words = ["plot", "--help"]
    if words[:1] == ["plot"]:
        from particlize._plot_command import run

        sys.exit(run(words[1:]))
    program = installed_file("particlize")
    os.execv(program, [sys.argv[0], *words])  # A link named iSS.e or sampler keeps its name.


if __name__ == "__main__":
    main()
