"""Checks that Qt can start. When it cannot, Qt itself aborts with a message for programmers."""

from __future__ import annotations

import ctypes
import os
import sys

from hudex_engine.resources import RESOURCES


def require_display(*, need_screen: bool) -> None:
    if problem := display_problem(need_screen=need_screen):
        raise SystemExit(problem)


def display_problem(*, need_screen: bool) -> str | None:
    """Without a screen, the self-test draws the window off screen."""
    if sys.platform != "linux":
        return None
    has_screen = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not has_screen and not os.environ.get("QT_QPA_PLATFORM"):
        if need_screen:
            return "There is no screen to open the desktop on: DISPLAY is not set."
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    uses_x11 = os.environ.get("DISPLAY") and os.environ.get("QT_QPA_PLATFORM", "xcb") == "xcb"
    missing = [
        package
        for library, package in _qt_libraries()
        if (uses_x11 or not ("xcb" in library or "x11" in library)) and not _loads(library)
    ]
    if not missing:
        return None
    return (
        "Qt needs system libraries that are missing. On Debian or Ubuntu, run this and try again:\n"
        f"  sudo apt-get install -y {' '.join(missing)}"
    )


def _qt_libraries() -> list[list[str]]:
    lines = (RESOURCES / "qt-libraries.txt").read_text(encoding="utf-8").splitlines()
    return [line.split() for line in lines if line and not line.startswith("#")]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
