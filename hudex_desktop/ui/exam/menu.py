"""This package's menu entries. Every start imports it, so it loads the rest only on demand."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qtpy.QtWidgets import QMenu

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop


def fill_menu(menu: QMenu, desktop: Desktop) -> None:
    """Called whenever the menu bar is built, with or without an open exchange."""
