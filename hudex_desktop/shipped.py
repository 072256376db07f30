"""The shipped files that the desktop shows or copies. Light, since the first paint waits for it."""

from engine.resources import EDITIONS, RESOURCES, edition_file, read_toml

__all__ = ("EDITIONS", "ICON", "edition_file", "read_toml")

ICON = RESOURCES / "icons" / "hudex-desktop.svg"
