"""Runs a row's work in the real desktop, in a process of its own on a virtual screen."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


def on_a_screen(module, *arguments):
    """It prints its own figures."""
    if not shutil.which("xvfb-run"):
        print("  not measured, because it needs Linux with xvfb-run")
        return
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1920x1440x24"]
    command = [*screen, sys.executable, "-m", module, *map(str, arguments)]
    environment = {**os.environ, "QT_QPA_PLATFORM": "xcb"}
    subprocess.run(command, cwd=CHECKOUT, env=environment, check=True)


def in_desktop(work):
    from hudex_desktop.cli.display import require_display

    require_display(need_screen=True)
    from hudex_desktop.ui.app import features
    from hudex_desktop.ui.shell.application import run_with_window

    with tempfile.TemporaryDirectory() as folder:
        run_with_window(Path(folder), "en", features, work)
