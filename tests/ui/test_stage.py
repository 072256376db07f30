import asyncio
from datetime import datetime

from hudex_desktop.client import LocalExchange
from hudex_desktop.ui.stage.strip import Strip
from hudex_desktop.ui.stage.window import Stage, open_stage
from tests.support import order


def test_a_situation_opens_in_its_own_window_and_leaves_the_users_exchange_alone(seat):
    seat.send("alfa1", order("buy", 2, "69.80"))
    stored = (seat.desktop.library.folder / "preferences.json").read_bytes()
    exchange = seat.run(LocalExchange.create(at=datetime(2021, 7, 19, 9)))
    seller = seat.run(exchange.connect("beta1"))
    seat.run(seller.send(order("sell", 7, "21.00", "Y-2023")))

    async def show():
        async with open_stage(seat.desktop, "Title", Strip()) as stage:
            await stage.use(exchange)
            await stage.seat(await exchange.connect("alfa1"))
            await stage.show_contract("Y-2023")
            await stage.closed.wait()

    shown = asyncio.ensure_future(show())
    stage = seat.shown(Stage)
    seat.until(lambda: hasattr(stage, "workspace") and stage.workspace.chart.contract == "Y-2023")
    sheet = stage.workspace.sheet_tabs.currentWidget()
    ask = sheet.sheet.index_of("Y-2023", "Ask")
    assert ask.data() == "21.00"
    assert sheet.viewport().rect().contains(sheet.visualRect(ask))
    stage.workspace.desk.library.preferences.quantity = 9
    stage.workspace.desk.library.save()
    stage.close()
    seat.until(shown.done)
    shown.result()
    assert not seller.connected
    assert [each.state for each in seat.market.orders.values()] == ["firm"]
    assert (seat.desktop.library.folder / "preferences.json").read_bytes() == stored
