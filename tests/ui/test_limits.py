from decimal import Decimal

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.limits.panel import LimitsPanel
from hudex_desktop.ui.market_making.panel import MakerPanel
from hudex_desktop.ui.widgets.dialogs import Message
from tests.support import AUG, at, order
from tests.ui.test_console import fill_in, page


def opened(seat, entry, kind):
    seat.choose(seat.shell.menus["orders"], entry)
    seat.until(seat.shown(kind).isEnabled)
    return seat.shown(kind)


def refusal(seat, command):
    return seat.run(seat.screen.desk.trader.send(command)).message


def test_an_exposure_limit_is_set_used_and_removed(seat):
    panel = opened(seat, "My member's limits", LimitsPanel)
    fill_in(seat, panel.new, Product="Base load months", Exposure="3,000")
    seat.send("alfa1", order("buy", 3, "70.10"))
    seat.until(
        lambda: [e["Exposure / limit"] for e in panel.limits.texts()] == ["2,232 / 3,000 MWh"]
    )
    assert "exposure of 3,720 MWh" in refusal(seat, order("buy", 2, "69.00"))
    seat.press(panel.remove)
    seat.until(lambda: not panel.limits.records)
    seat.send("alfa1", order("buy", 2, "69.00"))


def test_a_mistake_in_a_limit_is_named_and_replaces_nothing(seat):
    seat.send("alfa1", hudex.SetMemberLimit(limit=hudex.MemberLimit(exposure=5000)))
    panel = opened(seat, "My member's limits", LimitsPanel)
    seat.press(panel.new)
    form = seat.shown(Form)

    def refused(words):
        seat.press(form.send_button)
        seat.until(lambda: words in form.refusal.text())

    refused("at least one figure")
    seat.type_on(form, "1")
    refused("already have a limit")
    form.fields["Orders for"].setCurrentText("One client")
    refused("client's id")
    seat.type_on(form, "MILL")
    seat.type(form.fields["Length of a period, minutes"], "2000")
    refused("from 1 to 1,440")
    seat.type_on(form, "30\r")
    seat.until(lambda: len(panel.limits.records) == 2)
    assert [each.limit.exposure for each in panel.limits.records] == [5000, 1]


def test_a_trader_who_is_no_supervisor_can_only_look(seat):
    panel = opened(seat, "My member's limits", LimitsPanel)
    seat.press(panel.supervisors)
    form = seat.shown(Form)
    next(each for each in form.fields.values() if each.text() == "alfa2").click()
    seat.press(form.send_button)
    seat.until(lambda: panel.who.text().endswith("alfa2."))
    buttons = panel.supervisors, panel.edit_trader, panel.new, panel.edit, panel.remove
    assert not any(each.isEnabled() for each in buttons)


def test_the_operator_throttles_one_member(seat):
    members = page(seat, "members")
    seat.until(lambda: members.members.records)
    fill_in(seat, members.throttle, Messages="1")
    seat.until(lambda: members.members.texts()[0]["Standing"] == "Throttled to 1 a second")
    seat.send("alfa1", order("buy", 1, "69.00"))
    assert "throttled your member to 1 " in refusal(seat, order("buy", 1, "69.01"))
    fill_in(seat, members.throttle, Messages="\b")
    seat.send("alfa1", order("buy", 1, "69.01"))


def test_a_throttled_member_is_told_why_not_all_its_orders_were_firmed(seat):
    for price in ("69.00", "69.01", "69.02"):
        seat.send("alfa1", order("buy", 1, price, withheld=True))
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T09:01")))
    seat.send("operator", hudex.ThrottleMember(member="ALFA", messages_per_second=2))
    seat.until(lambda: seat.market.throttle.limit == 2)
    seat.choose(seat.shell.menus["orders"], "Firm all")
    assert "Not sent: 1." in seat.shown(Message).text.text()
    assert len(seat.screen.desk.live_orders("firm")) == 2


def test_a_maker_that_is_asked_to_quote_earns_its_discount_and_then_pays(seat):
    (record,) = seat.send("alfa1", hudex.DescribeMembers()).members
    terms = hudex.Agreement(contracts=(AUG,), least_quantity=2, widest_spread=Decimal(1))
    maker = replace(record.member, market_maker=True, agreement=terms)
    seat.send("operator", hudex.SaveMember(member=maker))
    members = page(seat, "members")
    seat.until(lambda: members.members.records)
    seat.press(members.making)
    panel = seat.shown(MakerPanel)
    seat.until(panel.isEnabled)
    fill_in(
        seat, panel.scheme, Duty="When HUDEX asks", Least_traded="744", Discount="50", Penalty="120"
    )
    seat.until(panel.request.isEnabled)
    fill_in(seat, panel.request, Minutes="10")
    for each in (("buy", 1, "70.10"), ("buy", 2, "69.50"), ("sell", 2, "70.50")):
        seat.send("alfa1", order(*each))
    seat.send("operator", hudex.MoveClock(to=at("2021-07-20T18:30")))
    seat.until(
        lambda: [e["Result"] for e in panel.days.texts()] == ["Duties failed", "Duties kept"]
    )
    failed, kept = panel.days.records
    assert (failed.penalty, kept.presence_percent) == (120, 100)
    assert kept.discount == kept.fees / 2 > 0
    own = opened(seat, "Market making", MakerPanel)
    assert ("pays 120.00 EUR" in own.terms.text(), own.scheme.isVisible()) == (True, False)
    seat.screen.reveal("statement")
    seat.until(lambda: "Maker's penalty -120.00" in seat.screen.panel("statement").parts.text())
    assert "Admin fees" not in seat.screen.panel("statement").parts.text()
