"""Qt reads the screen's resolution once, so this needs a process of its own."""

import subprocess
import sys

ASKING = """
from hudex_desktop.ui.shell.application import prepare_application
from qtpy.QtGui import QPicture
from qtpy.QtWidgets import QWidget
application = prepare_application()
print(QPicture().logicalDpiY(), QWidget().logicalDpiY())
"""


def test_an_axis_is_recorded_at_the_resolution_that_shows_it(monkeypatch):
    """pyqtgraph keeps an axis in a QPicture, and Qt stretches that by any difference."""
    monkeypatch.setenv("QT_FONT_DPI", "120")
    recorded, shown = subprocess.check_output([sys.executable, "-c", ASKING], text=True).split()
    assert recorded == shown
