"""The shipped rulebooks, from which a user chooses or starts one of their own."""

from __future__ import annotations

from pathlib import Path

from hudex_desktop.i18n import tr
from hudex_engine.files import replace_file
from hudex_engine.resources import EDITIONS, edition_file

DEFAULT_EDITION = EDITIONS[0]


def edition_titles() -> dict[str, str]:
    return {each: tr("Edition {edition}", edition=each) for each in EDITIONS}


def copy_edition(edition: str, path: Path) -> None:
    """Raises OSError."""
    replace_file(path, edition_file(edition).read_bytes())
