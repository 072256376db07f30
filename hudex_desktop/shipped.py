"""The shipped files that the desktop shows or copies. Light, since the first paint waits for it."""

from __future__ import annotations

from hudex_engine.resources import EDITIONS, RESOURCES, edition_file, read_toml

__all__ = ("EDITIONS", "ICON", "edition_file", "hungarian_tables", "read_toml")

ICON = RESOURCES / "icons" / "hudex-desktop.svg"


def hungarian_tables() -> list[dict[str, dict[str, str]]]:
    """One for each part of the product, with a `screen` and an `exchange` section."""
    files = sorted((RESOURCES / "translations" / "hu").glob("*.toml"))
    return [read_toml(f"translations/hu/{each.name}") for each in files]
