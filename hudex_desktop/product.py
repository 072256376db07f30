"""The product's name, icon and manual."""

from hudex_engine.resources import RESOURCES

TITLE = "HUDEX Desktop"
ICON = RESOURCES / "icons" / "hudex-desktop.svg"
# docs/ in a checkout, and hudex_docs/ once installed, as with the resources beside it.
DOCS = RESOURCES.with_name(RESOURCES.name.replace("resources", "docs"))
