"""The user's data folder: their exchanges and their settings."""

from __future__ import annotations

import re
from pathlib import Path

from platformdirs import user_data_path
from qtpy.QtCore import QSettings

FIRST_EXCHANGE = "Training"
_SUFFIX = ".hudex"
_LONGEST_NAME = 60


class Library:
    def __init__(self, folder: Path | None) -> None:
        self.folder = (folder or user_data_path("HUDEX Desktop", appauthor=False)).absolute()
        self.exchanges = self.folder / "exchanges"
        self._settings = QSettings(str(self.folder / "settings.ini"), QSettings.Format.IniFormat)

    def path(self, name: str) -> Path:
        return self.exchanges / (name + _SUFFIX)

    def names(self) -> list[str]:
        return sorted((path.stem for path in self.exchanges.glob("*" + _SUFFIX)), key=str.casefold)

    def free_name(self, stem: str) -> str:
        taken = {name.casefold() for name in self.names()}
        candidates = (stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2)))
        return next(name for name in candidates if name.casefold() not in taken)

    def setting(self, key: str, default: str) -> str:
        value = self._settings.value(key)
        return value if isinstance(value, str) else default

    def remember(self, key: str, value: str) -> None:
        self._settings.setValue(key, value)
        self._settings.sync()

    def last_exchange(self) -> str:
        name = self.setting("exchange", FIRST_EXCHANGE)
        return name if name in self.names() else FIRST_EXCHANGE


def name_problem(name: str) -> str:
    """Why an exchange cannot have this name, by Windows' rules so that its file can be moved."""
    if not 1 <= len(name) <= _LONGEST_NAME:
        return f"Give the exchange a name of 1 to {_LONGEST_NAME} characters."
    if re.search(r'[\\/:*?"<>|]|^[. ]|[. ]$', name) or not name.isprintable():
        return 'A name cannot contain \\ / : * ? " < > |, nor start or end with a dot or a space.'
    if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE):
        return f'Windows reserves the name "{name}". Choose another.'
    return ""
