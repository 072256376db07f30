"""Checks the name under which the user wants a file saved."""

from __future__ import annotations

from pathlib import Path

from hudex_desktop.i18n import tr
from hudex_engine.files import is_exchange


def name_refusal(path: Path) -> str:
    """Why nothing may be saved under this name, if there is a reason."""
    if not is_exchange(path):
        return ""
    return tr("{name} holds an exchange, which would be lost. Choose another name.", name=path.name)
