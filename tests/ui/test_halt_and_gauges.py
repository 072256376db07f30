import pytest
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QDialog

from hudex_desktop import client as hudex
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.theme import apply_theme, colours
from tests.support import AUG, order


def is_grey(name):
    return QColor(name).hsvSaturation() == 0


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_a_halt_paints_the_last_book_light_grey_and_offers_to_firm_afterwards(seat, theme):
    apply_theme(theme)
    mine = seat.send("alfa1", order("buy", 1, "69.00")).order
    assert colours().ask_fill in seat.cell_paint(AUG, "Ask")
    seat.choose(seat.screen.part(OperatorControls).halt_menu, "Power")
    seat.until(lambda: seat.screen.part(TradingBar).phases["power"].text() == "Power HALT")
    assert [seat.text(AUG, title) for title in ("Bid", "Ask", "Last")] == ["69.90", "70.10", "HALT"]
    painted = seat.cell_paint(AUG, "Ask")
    assert painted.most_common(1)[0][0] == colours().halted_fill
    assert colours().halted in painted
    assert is_grey(colours().halted)
    assert QColor(colours().halted).lightness() >= 160
    assert colours().ask not in painted
    assert colours().bid_fill in seat.cell_paint("Aug-21", "Bid")
    for level in (0, 4):
        seat.click(AUG, "Ask", level)
    assert not seat.open_windows(QDialog)

    seat.choose(seat.screen.part(OperatorControls).resume_menu, "The power segment")
    banner = seat.screen.part(Banners).withheld
    seat.until(banner.isVisible)
    assert (seat.text(AUG, "Ask"), seat.market.orders[mine.id].state) == ("", "withheld")
    seat.press(banner.buttons[0])
    seat.until(lambda: seat.market.orders[mine.id].state == "firm" and not banner.isVisible())
    assert len(seat.screen.panel("notices").records) == 2


def test_a_halt_of_one_contract_leaves_its_neighbours_as_usual(seat):
    seat.click(AUG, "Last")
    seat.choose(seat.screen.part(OperatorControls).halt_menu, "Only BL Aug-21")
    seat.until(lambda: seat.text(AUG, "Last") == "HALT")
    assert colours().bid_fill in seat.cell_paint("PL Aug-21", "Bid")
    assert seat.screen.part(TradingBar).phases["power"].text() == "Power OPEN"
    assert "HALT in BL Aug-21" in seat.screen.part(Banners).halt.text.text()


def test_a_gauge_turns_amber_at_80_percent_and_red_only_when_over(seat):
    gauge = seat.screen.panel("otr").gauges["power", "volume"]
    theme = colours()
    for quantities, total, ink in (
        ([1], 1, theme.good),
        ([998, 1000, 1000, 1000], 3999, theme.good),
        ([1], 4000, theme.amber),
        ([1000], 5000, theme.amber),
        ([1], 5001, theme.red),
    ):
        for quantity in quantities:
            seat.send("alfa1", order("buy", quantity, "69"))
        seat.until(lambda total=total: gauge.value == total)
        assert {theme.good, theme.amber, theme.red} & set(seat.paint(gauge)) == {ink}
    seat.send("gamma1", order("sell", 7, "69"))
    seat.until(lambda: "5,001 / 2 − 1 = 2499.50" in gauge.toolTip())
    assert seat.screen.panel("otr").gauges["gas", "volume"].value == 0


def test_a_suspended_member_is_told(seat):
    seat.send("operator", hudex.SuspendMember(member="ALFA"))
    seat.until(
        lambda: "may only watch in: Power, Gas" in seat.screen.part(Banners).halt.text.text()
    )
