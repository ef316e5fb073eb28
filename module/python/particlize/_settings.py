"""From keywords to the library's settings, and from its notices to warnings."""

import ctypes
import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import Future, wait
from types import FrameType
from typing import TypeAlias, TypeVar

import numpy as np

from ._library import Handle, NoticeCallback, call, decode, lib
from ._model import Model, Weight

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"
Number: TypeAlias = float | np.integer | np.floating
Item: TypeAlias = "Number | Path | Model | Weight"
Setting: TypeAlias = "Item | bool | np.bool_ | Iterable[Item] | None"
Result = TypeVar("Result")

READER = "surface_file"  # the stage whose settings shape a surface
GRACE = 1.0  # s that an interrupted call may take to stop, before it is left to end by itself

logger = logging.getLogger("particlize")


class ParticlizeWarning(UserWarning):
    """The result may not be what was meant."""


def to_bytes(path: Path) -> bytes:
    text = os.fsencode(path)
    if b"\0" in text:
        raise ValueError(f"{path!r} holds a null character")
    return text


def _number_text(name: str, value: object) -> bytes:
    if isinstance(value, bool | np.bool_):
        raise TypeError(f"{name}: a list holds numbers, not True or False")
    if isinstance(value, int | np.integer):
        return b"%d" % int(value)
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0").encode()
    raise TypeError(f"{name}: expected text, a path, a number or a list of numbers, not {value!r}")


def _value_text(name: str, value: object) -> bytes:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, bool | np.bool_):
        return b"on" if value else b"off"
    if isinstance(value, str | bytes | os.PathLike):
        return to_bytes(value)
    if isinstance(value, Iterable):
        return b",".join(
            to_bytes(item) if isinstance(item, str) else _number_text(name, item) for item in value
        )
    return _number_text(name, value)


def _warn(message: str) -> None:
    """Blames the first caller outside the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ParticlizeWarning, stacklevel=level)


class Settings(Handle):
    """The settings of one call. `work` is the stage that says which of them apply."""

    def __init__(
        self, work: str, keywords: Mapping[str, Setting], refused: Collection[str] = ()
    ) -> None:
        super().__init__(lib.pz_settings_create, lib.pz_settings_free)
        self.given: dict[str, bytes] = {}  # by the table's names
        self.models: list[Model] = []  # the user's own, which the library calls
        for name, value in keywords.items():
            self._take(work, name, value, refused)

        notices: list[tuple[int, bytes]] = []
        self.notices = notices  # levels and texts, until `perform` passes them on
        self._on_notice = NoticeCallback(lambda _, level, text: notices.append((level, text)))
        self._stop = ctypes.c_bool(False)
        lib.pz_settings_on_notice(self, self._on_notice, None)
        lib.pz_python_watch(self, self._stop)

    def _take(self, work: str, name: str, value: Setting, refused: Collection[str]) -> None:
        key = to_bytes(name)
        if lib.pz_settings_get(self, key) is None:
            try:
                call(lib.pz_settings_set, self, key, b"")  # for its guess at what was meant
            except ValueError as error:
                raise TypeError(str(error)) from None
        proper = (lib.pz_python_setting(key, work.encode()) or b"").decode()
        if not proper:
            raise TypeError(f"the setting {name} does not apply here")
        if proper in refused:
            raise TypeError(f"the setting {name} is for the program `particlize`, not for Python")
        if proper in self.given:
            raise TypeError(f"the setting {proper} is given twice")
        if value is not None:
            self.set(proper, value)

    def _add_model(self, item: object) -> object:
        """Gives the name by which the library knows a user's model, and any other item as it is."""
        if not isinstance(item, Model) and not callable(item):
            return item
        self.models.append(item if isinstance(item, Model) else Model(item))
        self.models[-1]._add_to(self)
        return self.models[-1].name

    def set(self, name: str, value: object) -> None:
        if name == "deltaf":
            items = value if isinstance(value, list | tuple) else [value]
            value = ",".join(os.fsdecode(_value_text(name, self._add_model(i))) for i in items)
        self.given[name] = _value_text(name, value)
        call(lib.pz_settings_set, self, name.encode(), self.given[name])

    def get(self, name: str) -> str:
        return decode(lib.pz_settings_get(self, name.encode()))

    def warn(self, message: str) -> None:
        """Adds a warning to the library's."""
        self.notices.append((1, message.encode()))

    def given_to_reader(self) -> list[str]:
        """The settings that change a surface's cells. `polarization` only keeps more columns."""
        keys = (key for key in self.given if key != "polarization")
        return [key for key in keys if lib.pz_python_setting(key.encode(), READER.encode())]

    def perform(self, work: Callable[[], Result]) -> Result:
        """Does long work with these settings, and then passes on its notices.

        Python handles signals only between bytecodes of the main thread. So the work gets a thread
        of its own, and this one waits where Ctrl-C can reach it.
        """
        outcome: Future[Result] = Future()

        def run() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        thread = threading.Thread(target=run, name="particlize", daemon=True)
        try:
            thread.start()
            wait([outcome])
        except BaseException:
            self._stop.value = True
            wait([outcome], GRACE)
            raise
        thread.join()
        while self.notices:
            is_warning, message = self.notices.pop(0)
            if is_warning:
                _warn(decode(message))
            else:
                logger.info("%s", decode(message))
        return outcome.result()
