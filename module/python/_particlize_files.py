"""Finds the package's compiled files without importing the package, and with it NumPy."""

import os
from importlib.util import find_spec


def installed_file(name: str) -> str:
    """A compiled part of the package. An editable install keeps those apart from the sources."""
    package = find_spec("particlize")
    for folder in (package and package.submodule_search_locations) or ():
        if os.path.isfile(path := os.path.join(folder, name)):
            return path
    raise ImportError(f"the package particlize lacks its compiled file {name}; install it with pip")
