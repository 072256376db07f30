"""Files of released formats. They are never regenerated: later code must open them as they are."""

import shutil
from datetime import date
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.conformance import run
from hudex_desktop.conformance.record import record_html
from hudex_desktop.hosting.join_file import read_join_file
from hudex_desktop.hosting.loopback import Loopback
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.training.drills.catalogue import drills
from hudex_desktop.training.drills.progress import Progress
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


def test_stored_homework_opens_whole(tmp_path):
    shutil.copy(STORED / "drills-with-homework.json", tmp_path / "drills.json")
    own = Progress(tmp_path).homework("minta.eva")
    assert own.due == {"first_order": date(2021, 7, 26), "first_order/goal": date(2021, 8, 2)}
    assert own.passed == {"first_order": date(2021, 7, 20)}


def test_a_join_file_of_format_1_opens_whole():
    fingerprint, addresses = ":".join(["AB", "01"] * 16), ("192.0.2.10", "192.0.2.11")
    found = read_join_file(STORED / "class-1.hudexjoin")
    assert found == ("classroom.example", 11997, fingerprint, addresses)


def test_the_first_preferences_open_whole(tmp_path):
    shutil.copy(STORED / "preferences.json", tmp_path)
    chosen = DataFolder(tmp_path).preferences
    assert (chosen.language, chosen.theme, chosen.quantity) == ("hu", "light", 5)
    assert (chosen.sheets[0].contracts, chosen.alerts[0].price) == (["gas_month"], Decimal("19.50"))
    assert (chosen.profiles[0].title, chosen.profiles[0].keep_alive) == (
        "alfa1@classroom.example:11997",
        60,
    )
    assert chosen.fingerprints[chosen.profiles[0].address].startswith("AB:AB")


async def test_a_served_exchange_of_format_1_keeps_its_logins_and_reports(tmp_path):
    shutil.copy(STORED / "served-1.passwords", tmp_path)
    exchange = await hudex.LocalExchange.open(shutil.copy(STORED / "served-1.hudex", tmp_path))
    served = await Loopback.start(exchange)
    try:
        alfa = await served.session.remote().connect("alfa1", "stored-example")
        (member,) = (await alfa.send(hudex.DescribeMembers())).members
        assert member.traders[0].refusals == {"bad_quantity": 1}
        assert (await exchange.connect("feed")).market.identity.role == "vendor"
        await alfa.send(hudex.MakeReports(day=date(2021, 7, 19)))
        assert b"NEWT" in await alfa.fetch("2021-07-19_positions-submitted_ALFA.csv")
        await alfa.close()
    finally:
        await served.close()


def test_a_test_run_of_format_1_opens_whole():
    stored = run.load(STORED / "test-run-1.json")
    assert {key: each.passed for key, each in stored.results.items()} == {"logon": 1, "halt": 0}
    page = record_html(stored, "en")
    assert ("Sent while the contract was halted" in page, "rejected halted" in page) == (1, 1)


def test_passed_drills_of_format_1_open_whole():
    assert list(Progress(STORED).passed()) == [drills()[0].key]
