"""What the build knows of the product, read from the checkout."""

from __future__ import annotations

import re
from pathlib import Path

from hudex_desktop import __version__

PARTS = Path(__file__).resolve().parent
CHECKOUT = PARTS.parent.parent
ICON = CHECKOUT / "resources" / "icons" / "hudex-desktop.ico"
SIDE_PICTURE = PARTS / "setup" / "side.bmp"
LICENCE = CHECKOUT / "LICENSE"
CACHE = CHECKOUT / "build" / "windows"

NAME = "HUDEX Desktop"
VERSION = __version__
PUBLISHER = "The HUDEX Desktop authors"
COPYRIGHT = next(
    line for line in LICENCE.read_text("utf-8").splitlines() if line.startswith("Copyright")
)
# From the checkout to site-packages, as in the wheel.
PACKAGES = {
    "engine/hudex_engine": "hudex_engine",
    "hudex_desktop": "hudex_desktop",
    "resources": "hudex_resources",
    "docs": "hudex_docs",
}


def version_numbers(version: str) -> list[str]:
    """The four that Windows wants. A suffix such as rc1 stays only in the version's text."""
    release = re.split(r"[^\d.]", version)[0].strip(".").split(".")
    return [*release, "0", "0", "0"][:4]
