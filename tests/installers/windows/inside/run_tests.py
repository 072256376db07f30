"""Runs on Windows: pytest on the installed product, in a process prepared as the launchers do."""

import os
import sys
from pathlib import Path

import hudex_launch

sys.path += [str(Path.cwd()), str(Path.cwd() / "runner")]
os.environ["QT_QPA_PLATFORM"] = "windows"
hudex_launch.prepare()

import pytest  # noqa: E402
from qtpy.QtCore import QCoreApplication, Qt  # noqa: E402

import hudex_engine  # noqa: E402

assert Path(sys.prefix) in Path(hudex_engine.__file__).parents
# The tests type into Qt's own file dialog.
QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
status = pytest.main(["-q", "-p", "no:cacheprovider", *sys.argv[1:]])
sys.stdout.flush()
# The tests never close their event loop, and Qt aborts an orderly exit over its running thread.
os._exit(status)
