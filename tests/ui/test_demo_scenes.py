"""Every scene shows what its caption says, by whichever way it is reached."""

import re
from datetime import date
from decimal import Decimal

import pytest
from qtpy.QtCore import Qt

from hudex_desktop.i18n import tr
from hudex_desktop.ui.risk.call_banner import CallBanner
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.training.demo.presenter import Presenter
from hudex_desktop.ui.training.strip import worded
from hudex_desktop.ui.widgets.locale import apply_language
from tests.support import AUG
from tests.ui.audience import SCENES, Audience

NOV = "BL Nov-21"
# A contract's name, or a number in either language.
FIGURE = re.compile(r"(?:BL )?\w+-21|(?<!\d)(?!2021)\d+(?:[,.\u00a0]\d+)*")

# The blanks that cannot be read off a label or a cell in the frames. CLAIMS checks these.
ELSEWHERE = {
    "depth": ["contract"],
    "trade": ["hours", "energy"],
    "slip": ["meant"],
    "warning": ["meant", "collar"],
    "margin": ["energy"],
    "otr": ["limit"],
    "otr_near": ["limit", "ratio"],
    "gas": ["hours"],
    "nomination": ["contract"],
    "cascaded": ["energy"],
    "collateral": ["deposit"],
    "shock": ["fall"],
    "met": ["deposit"],
}


def said(me, *names):
    return [me.presenter._show.facts[each] for each in names]


def nets(me):
    return {each.contract: each.net for each in me.market.positions}


def phases(me):
    return [each.phase for each in me.market.status.segments.values()]


def orders(me):
    return [(each.side, each.state) for each in me.screen.desk.live_orders()]


def energy(me):
    return sum(each.net * each.hours for each in me.market.positions)


def gauge(me):
    return me.screen.panel("otr").gauges["power", "number"]


def tab(me):
    tabs = me.screen.part(SheetTabs)
    return tabs.tabText(tabs.currentIndex())


def marks(me):
    model = me.screen.part(SheetTabs).currentWidget().sheet
    return {look.mark for row in range(model.rowCount()) for look in model.looks(row)}


def fall(me):
    return round(100 - 100 * me.market.mark(NOV) / me.market.fills[0].price)


def free(me):
    return me.market.balance().collateral - me.market.balance().initial_margin


CLAIMS = {
    "welcome": lambda me: phases(me) == ["open", "open"],
    "sheet": lambda me: tab(me) == tr("Power") and me.market.bids(AUG) and me.market.asks(AUG),
    "depth": lambda me: me.screen.panel("depth").contract == AUG and "Aug" in me.framed_text(),
    "ticket": lambda me: not me.market.fills,
    "trade": lambda me: said(me, "hours", "energy") == [744, energy(me)],
    "position": lambda me: me.screen.panel("prices").contract == AUG,
    "slip": lambda me: not orders(me) and said(me, "meant")[0] > me.market.asks(AUG)[0].price,
    "warning": lambda me: (
        not orders(me)
        and not me.shown(PriceWarning).isModal()
        and round(me.market.contracts[AUG].collar_low / me.market.contracts[AUG].settlement, 2)
        == 1 - Decimal(*said(me, "collar")) / 100
    ),
    "corrected": lambda me: orders(me) == [("sell", "firm")] and "●" in marks(me),
    "settlement": lambda me: phases(me)[0] == "closed" and me.screen.contract == AUG,
    "why": lambda me: AUG in me.framed_text(),
    "margin": lambda me: (
        me.market.balance().margin
        == said(me, "energy")[0] * (me.market.contracts[AUG].settlement - me.market.fills[0].price)
    ),
    "halt": lambda me: (phases(me), orders(me)) == (["halt", "open"], [("buy", "withheld")]),
    "resume": lambda me: orders(me) == [("buy", "withheld")] and me.market.asks(AUG),
    "firm": lambda me: orders(me) == [("buy", "firm")],
    "otr": lambda me: said(me, "limit") == [1000] and gauge(me).level != "near",
    "otr_near": lambda me: (
        said(me, "ratio") == [me.market.otr("power").by_number] and gauge(me).level == "near"
    ),
    "gas": lambda me: (tab(me), nets(me), *said(me, "hours")) == (tr("Gas"), {"Aug-21": 5}, 744),
    "nomination": lambda me: (
        [(e.gas_day, e.quantity, e.sent) for e in me.screen.panel("delivery").gas.records]
        == [(date(2021, 8, 1), 5, 5)]
    ),
    "spread": lambda me: me.market.status.spreads and not me.market.fills,
    "legs": lambda me: nets(me)["BL Sep-21"] == -nets(me)["BL Oct-21"] > 0,
    "expiring": lambda me: (
        me.market.contracts["BL Q4-21"].last_trading_day == me.market.clock.now.date()
    ),
    "cascaded": lambda me: (
        nets(me) == {"BL Oct-21": 5, NOV: 5, "BL Dec-21": 5} and said(me, "energy") == [energy(me)]
    ),
    "collateral": lambda me: (
        said(me, "deposit") == [me.market.balance().collateral] and free(me) > 0
    ),
    "shock": lambda me: said(me, "fall") == [fall(me)],
    "call": lambda me: me.market.balance().call == -free(me) > 0,
    "met": lambda me: (
        said(me, "deposit")[0] - said(me, "call")[0] == free(me)
        and me.screen.part(CallBanner).isHidden()
        and not me.market.identity.suspended
    ),
    "end": lambda me: phases(me) == ["open", "open"] and me.market.asks(NOV),
}


def figures(text):
    """By their digits, which are the same in both languages."""
    return {e if "-" in e else re.sub(r"\D", "", e) for e in FIGURE.findall(text)}


def check(me, key):
    """Returns what must not depend on the way to the scene."""
    me.see(key)
    caption, shield = me.presenter.caption, me.presenter.shield
    phrase, facts = SCENES[key].caption, me.presenter._show.facts
    assert caption.text() == worded(phrase, facts)
    quoted = figures(worded(phrase, {**facts, **dict.fromkeys(ELSEWHERE.get(key, ()), "")}))

    def is_true():
        assert quoted - figures(me.framed_text()) == set(), (key, caption.text())
        assert len(shield.framed) == len(SCENES[key].frame), key
        assert CLAIMS[key](me), key

    # Some panels ask the exchange before they show anything.
    me.qtbot.waitUntil(is_true, timeout=30_000)
    assert me.window.width() == 1366
    assert caption.heightForWidth(caption.width()) <= caption.height(), key
    assert me.presenter.title.width() >= me.presenter.title.sizeHint().width(), key
    market = me.market
    return caption.text(), market.clock.now, market.trades, market.fills, dict(market.orders)


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "hu"])
def test_a_scene_is_the_same_stepped_to_stepped_back_to_or_picked(bare_seat, tmp_path, language):
    """`--basetemp` keeps the pictures."""
    apply_language(language)
    me, keys, seen = Audience(bare_seat, "all"), list(SCENES), {}
    for number, key in enumerate(keys, 1):
        if seen:
            me.key(Qt.Key.Key_Right)
        seen[key] = check(me, key)
        me.window.grab().save(str(tmp_path / f"{language}-{number:02}-{key}.png"))
    # Each language takes one of the other two ways, which halves the time.
    if language == "en":
        for key in keys[-2::-1]:
            me.key(Qt.Key.Key_Left)
            assert check(me, key) == seen[key]
    else:
        for key in [*keys[::3], *keys[1::3], *keys[2::3]]:
            me.pick(key)
            assert check(me, key) == seen[key]


def test_a_change_of_language_on_the_desktop_brings_the_scene_again(seat):
    me = Audience(seat, "two")
    me.pick("gas")
    seat.switch_language("Magyar")
    seat.until(lambda: seat.open_windows(Presenter) not in ([], [me.presenter]))
    presenter = seat.shown(Presenter)
    seat.until(lambda: presenter.shown)
    assert (presenter.title.text(), presenter.selections.text()) == ("Földgáz", "Két perc")


@pytest.mark.slow
def test_a_caption_still_holds_in_the_last_second_of_its_scene(bare_seat, monkeypatch):
    me = Audience(bare_seat, "all", speed=100)
    player = me.presenter.player

    def pause_at_the_end(scene, seconds):
        if seconds == scene.seconds - 1:
            player.set_paused(True)

    monkeypatch.setattr(me.presenter, "show_time", pause_at_the_end)
    for key in SCENES:
        player.set_paused(False)
        me.until(lambda: player.paused)
        check(me, key)
