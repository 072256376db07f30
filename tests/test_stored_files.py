"""Files of released formats. They are never regenerated: later code must open them as they are."""

import shutil
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.ui.library import Library
from tests.support import CHECKOUT, at

STORED = CHECKOUT / "tests" / "stored"


async def test_an_exchange_of_format_1_opens_whole(tmp_path):
    async with await hudex.LocalExchange.open(
        shutil.copy(STORED / "format-1.hudex", tmp_path)
    ) as exchange:
        market, operator = (
            (await exchange.connect("alfa1")).market,
            await exchange.connect("operator"),
        )
        assert market.clock.now == at("2021-09-29T09:00")
        assert [each.status for each in market.fills] == ["cleared", "cancelled"]
        assert {each.contract: each.net for each in market.positions} == dict.fromkeys(
            ("BL Oct-21", "BL Nov-21", "BL Dec-21"), 5
        )
        assert [(each.remaining, each.visible) for each in market.orders.values() if each.live] == [
            (9, 2)
        ]
        assert market.balance().fees == Decimal("376.13")
        assert market.status.segments["gas"].phase == "halt"
        assert "DELTA" in operator.market.identity.members


def test_the_first_preferences_open_whole(tmp_path):
    shutil.copy(STORED / "preferences.json", tmp_path)
    chosen = Library(tmp_path).preferences
    assert (chosen.language, chosen.theme, chosen.quantity) == ("hu", "light", 5)
    assert (chosen.sheets[0].contracts, chosen.alerts[0].price) == (["gas_month"], Decimal("19.50"))
