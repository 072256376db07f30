import asyncio
from datetime import datetime

from hudex_desktop.client import LocalExchange
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.training.strip import Strip
from hudex_desktop.ui.training.window import TrainingWindow, open_training_window
from tests.support import order


def test_a_situation_opens_in_its_own_window_and_leaves_the_users_exchange_alone(seat):
    seat.send("alfa1", order("buy", 2, "69.80"))
    stored = (seat.shell.data_folder.root / "preferences.json").read_bytes()
    exchange = seat.run(LocalExchange.create(at=datetime(2021, 7, 19, 9)))
    seller = seat.run(exchange.connect("beta1"))
    seat.run(seller.send(order("sell", 7, "21.00", "Y-2023")))

    async def show():
        async with open_training_window(seat.shell, "Title", Strip()) as training:
            await training.use(exchange)
            await training.seat(await exchange.connect("alfa1"))
            await training.show_contract("Y-2023")
            await training.closed.wait()

    shown = asyncio.ensure_future(show())
    training = seat.shown(TrainingWindow)
    seat.until(
        lambda: (
            hasattr(training, "workspace")
            and training.workspace.panel("prices").contract == "Y-2023"
        )
    )
    sheet = training.workspace.part(SheetTabs).currentWidget()
    ask = sheet.sheet.index_of("Y-2023", "Ask")
    assert ask.data() == "21.00"
    assert sheet.viewport().rect().contains(sheet.visualRect(ask))
    training.workspace.desk.data_folder.preferences.quantity = 9
    training.workspace.desk.data_folder.save()
    training.close()
    seat.until(shown.done)
    shown.result()
    assert not seller.connected
    assert [each.state for each in seat.market.orders.values()] == ["firm"]
    assert (seat.shell.data_folder.root / "preferences.json").read_bytes() == stored
