"""The user's data folder: their exchanges and their preferences."""

from __future__ import annotations

import logging
import re
from contextlib import suppress
from pathlib import Path

import msgspec
from platformdirs import user_data_path

from hudex_desktop.i18n import tr
from hudex_desktop.settings.merging import merged
from hudex_desktop.settings.preferences import FIRST_EXCHANGE, Preferences
from hudex_engine.files import in_turn, replace_file

# The one that `hudex serve` runs unless it is told another.
SERVED_EXCHANGE = "Server"
_SUFFIX = ".hudex"
_LONGEST_NAME = 60


class DataFolder:
    def __init__(self, folder: Path | None) -> None:
        self.root = (folder or user_data_path("HUDEX Desktop", appauthor=False)).absolute()
        self.exchanges = self.root / "exchanges"
        self._file = self.root / "preferences.json"
        self.preferences = Preferences()
        with suppress(OSError):
            self.preferences = self._read() or self.preferences
        self._saved = msgspec.to_builtins(self.preferences)

    def save(self) -> None:
        """Stores what this window has changed, and keeps what others have."""
        ours = msgspec.to_builtins(self.preferences)
        try:
            with in_turn(self.root):
                stored = self._read()
                whole = merged(self._saved, ours, msgspec.to_builtins(stored)) if stored else ours
                replace_file(self._file, msgspec.json.format(msgspec.json.encode(whole)))
            self._saved = ours
        except OSError:
            logging.getLogger(__name__).warning("The preferences were not saved.", exc_info=True)

    def _read(self) -> Preferences | None:
        """Raises OSError."""
        try:
            return msgspec.json.decode(self._file.read_bytes(), type=Preferences)
        except FileNotFoundError:
            return None
        except (msgspec.DecodeError, UnicodeError):
            # The defaults will do for now, and the file is kept for whoever can mend it.
            self._file.replace(self._file.with_suffix(".damaged"))
            return None

    def path(self, name: str) -> Path:
        return self.exchanges / (name + _SUFFIX)

    def names(self) -> list[str]:
        return sorted((path.stem for path in self.exchanges.glob("*" + _SUFFIX)), key=str.casefold)

    def free_name(self, stem: str) -> str:
        taken = {name.casefold() for name in self.names()}
        candidates = (stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2)))
        return next(name for name in candidates if name.casefold() not in taken)

    def last_exchange(self) -> str:
        name = self.preferences.exchange
        return name if name in self.names() else FIRST_EXCHANGE


def name_problem(name: str) -> str:
    """Why an exchange cannot have this name, by Windows' rules so that its file can be moved."""
    if not 1 <= len(name) <= _LONGEST_NAME:
        return tr(
            "Give the exchange a name of 1 to {longest_name} characters.",
            longest_name=_LONGEST_NAME,
        )
    if re.search(r'[\\/:*?"<>|]|^[. ]|[. ]$', name) or not name.isprintable():
        return tr(
            'A name cannot contain \\ / : * ? " < > |, nor start or end with a dot or a space.'
        )
    if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE):
        return tr('Windows reserves the name "{name}". Choose another.', name=name)
    return ""
