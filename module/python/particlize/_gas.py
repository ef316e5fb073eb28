"""The hadron gases that a session has used last.

A gas keeps the tables that were computed from it, which take most of the time of a small surface.
"""

from ._library import Handle, lib
from ._settings import Settings

KEPT = 4  # gases, each with up to 64 MB of tables

# The newest is last. Each step below is one operation on the dict, so threads need no lock, which
# a forked child could find taken.
_recent: dict[int, tuple[Handle, list[tuple[int, bytes]]]] = {}


def gas_of(settings: Settings) -> Handle:
    """For use inside Settings.perform. A kept gas gives the notices of its loading again."""
    key = lib.pz_python_gas_key(settings)
    if known := _recent.pop(key, None):
        gas, notices = known
        settings.notices.extend(notices)
    else:
        start = len(settings.notices)
        gas = Handle(lib.pz_gas_load, lib.pz_gas_free, settings)
        notices = settings.notices[start:]
    if key:
        _recent[key] = gas, notices
    for old in list(_recent)[:-KEPT]:
        _recent.pop(old, None)
    return gas
