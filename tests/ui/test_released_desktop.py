"""Today's window, on what the released commit stored or serves."""

import pytest

from hudex_desktop.client import SetClockSpeed
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.spreads.page import SpreadsPage
from hudex_desktop.ui.spreads.ticket import SpreadTicket
from tests.compatibility.conftest import released  # noqa: F401
from tests.server.process import ServerProcess
from tests.support import MONDAY
from tests.ui.test_sessions import join

pytestmark = pytest.mark.slow
_SESSION = """
import asyncio, os, sys
from pathlib import Path
os.environ["QT_QPA_PLATFORM"] = "offscreen"
from hudex_desktop.ui.selftest import run_with_window

async def work(desktop):
    await desktop.open_exchange("Old")
    await asyncio.sleep(1)
    return 0

run_with_window(Path(sys.argv[1]), "en", work)
"""


async def pause(server):
    async with await server.connect("operator") as operator:
        assert (await operator.send(SetClockSpeed(speed=0))).ok


def test_new_panels_join_their_groups_in_a_released_layout(bare_seat, released):  # noqa: F811
    seat, folder = bare_seat, bare_seat.shell.data_folder
    done = released.python("-c", _SESSION, folder.root)
    folder.preferences = DataFolder(folder.root).preferences
    assert folder.preferences.layout, done.stderr
    seat.run(seat.shell.open_exchange("Old"))
    docking, panel = seat.screen.docking, seat.screen.panel
    seat.until(panel("orders").isVisible)
    for old, new in (("orders", "news"), ("orders", "day_ahead"), ("activity", "ladder")):
        assert docking.docks[panel(new)] in docking.tabifiedDockWidgets(docking.docks[panel(old)])
        assert not panel(new).isVisible()


def test_every_panel_and_a_spread_work_on_a_released_server(bare_seat, released, tmp_path):  # noqa: F811
    seat, start = bare_seat, MONDAY.replace("09:00", "10:00")
    server = ServerProcess(tmp_path / "old", "--at", start, **released.options).start()
    try:
        seat.run(pause(server))
        join(seat, server, "alfa1")
        for widget in seat.screen.docking.docks:
            seat.screen.docking.reveal(widget)
            seat.qtbot.wait(50)
        seat.choose(seat.shell.menus["view"], "Spreads")
        table = seat.screen.part(SpreadsPage).table
        seat.until(lambda: table.records and table.texts()[0]["Ask"])
        seat.click_cell(table, 0, "Ask")
        ticket = seat.shown(SpreadTicket)
        seat.type(ticket.price, "50")
        seat.type(ticket.quantity, "1")
        seat.press(ticket.send_button)
        seat.until(lambda: len(seat.market.fills) == 2)
        assert [each.side for each in seat.market.fills] == ["buy", "sell"]
    finally:
        server.stop()
