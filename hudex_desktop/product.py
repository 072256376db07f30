"""The product's name and icon."""

from hudex_engine.resources import RESOURCES

TITLE = "HUDEX Desktop"
ICON = RESOURCES / "icons" / "hudex-desktop.svg"
