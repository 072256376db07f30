"""Each check needs a process of its own, since a library loads only once."""

import subprocess
import sys

import pytest
import qtpy

pytestmark = pytest.mark.skipif(not qtpy.PYSIDE6, reason="Qt 5 loads whole")

START = """
import linecache, sys
from hudex_desktop.ui.loading import load_pyqtgraph, load_qt
load_qt()
from qtpy import QtWidgets
application = QtWidgets.QApplication([])
"""


def printed(program):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_qt_class_is_built_when_it_is_first_asked_for():
    asking = """
print("QCalendarWidget" in vars(QtWidgets))
from qtpy.QtWidgets import QCalendarWidget
print(QCalendarWidget().metaObject().className(), hasattr(QtWidgets, "QNothing"))
print(hasattr(QtWidgets.QDialog, "exec_"), QtWidgets.QAction.__name__)
"""
    assert printed(START + asking) == ["False", "QCalendarWidget", "False", "True", "QAction"]


def test_no_source_of_the_program_stays_in_memory():
    importing = """
import hudex_desktop.ui.desktop
print(sum("hudex_desktop" in name for name in linecache.cache))
"""
    assert printed(START + importing) == ["0"]


@pytest.mark.parametrize("settings", [(), ("QT_API", "PYQTGRAPH_QT_LIB")], ids=["found", "named"])
def test_a_chart_draws_without_the_rest_of_pyqtgraph(monkeypatch, settings):
    # The Windows launcher names the binding, and pyqtgraph then imports it in another way.
    for name in settings:
        monkeypatch.setenv(name, "PySide6")
    drawing = """
graphs = load_pyqtgraph()
canvas = graphs.PlotWidget(enableMenu=False)
canvas.plot([0, 1], [5, 5], pen=graphs.mkPen("#ff0000", width=9))
picture = canvas.grab().toImage()
column = [picture.pixelColor(picture.width() // 2, y).name() for y in range(picture.height())]
print("#ff0000" in column, "pyqtgraph.imageview" in sys.modules)
"""
    assert printed(START + drawing) == ["True", "False"]


def test_libraries_that_a_program_loaded_first_stay_whole():
    first = "from qtpy import QtWidgets as before\nimport pyqtgraph\n"
    asking = """
print(before is QtWidgets, load_pyqtgraph() is pyqtgraph, pyqtgraph.ImageView.__name__)
"""
    assert printed(first + START + asking) == ["True", "True", "ImageView"]
