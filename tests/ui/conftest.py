import asyncio
import gc
from concurrent.futures import ThreadPoolExecutor

import pytest
import qasync
from qtpy.QtCore import QEvent

from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.app import features
from hudex_desktop.ui.shell.application import prepare_application
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.shell.window import MainWindow
from hudex_desktop.ui.widgets.locale import apply_language
from hudex_desktop.ui.widgets.theme import apply_theme
from tests.ui.seat import Seat


@pytest.fixture(scope="session")
def qapp():
    return prepare_application()


@pytest.fixture(scope="session")
def loop(qapp):
    """Never stopped, because that would end Qt's event processing for all later tests."""
    made = qasync.QEventLoop(qapp, already_running=True)
    # Qt's own threads would outlive a loop that is never closed, and abort the exit.
    made.set_default_executor(ThreadPoolExecutor(2))
    asyncio._set_running_loop(None)
    return made


@pytest.fixture
def bare_seat(qapp, qtbot, loop, tmp_path):
    """The real window, with asyncio running inside Qt's loop as it does for a user."""
    apply_theme("dark")
    apply_language("en")
    gc.disable()
    asyncio.set_event_loop(loop)
    asyncio._set_running_loop(loop)
    seat = Seat(qtbot, Shell(MainWindow(), DataFolder(tmp_path), features()))
    try:
        yield seat
        seat.run(seat.shell.shut_down())
    finally:
        seat.window.deleteLater()
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        apply_language("en")
        asyncio._set_running_loop(None)
        asyncio.set_event_loop(None)
        gc.collect()
        gc.enable()


@pytest.fixture
def seat(bare_seat):
    """A paused Monday morning with a small book in BL Aug-21, and one bid in gas."""
    bare_seat.open_quiet_market()
    return bare_seat
