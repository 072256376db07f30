"""The shipped files that the desktop shows or copies."""

from engine.imports.rulebook_file import EDITIONS, edition_file
from engine.resources import RESOURCES

__all__ = ("EDITIONS", "ICON", "edition_file")

ICON = RESOURCES / "icons" / "hudex-desktop.svg"
