import json
import re
import shutil
import subprocess
from datetime import timedelta
from decimal import Decimal
from typing import get_args

import msgspec
import pytest

from hudex_desktop import client as hudex
from tests.samples import sample
from tests.server.process import ServerProcess, password_of
from tests.support import AUG, order


async def test_the_first_start_needs_nothing_and_shows_the_password_once(tmp_path):
    server = ServerProcess(tmp_path).start()
    first, fingerprint = server.greeting, server.fingerprint
    assert server.stop() == 0
    try:
        server.start()
        assert re.search(r"Server: +127\.0\.0\.1\n", first)
        assert ("Password:" in first, "Password:" in server.greeting) == (True, False)
        assert server.fingerprint == fingerprint
        assert (await server.connect("operator")).market.identity.role == "operator"
    finally:
        await server.close()


async def test_an_unknown_or_changed_certificate_gets_no_password(server):
    password = await server.password("alfa1")
    for pinned, words in ((None, "not known"), ("AB:" * 31 + "AB", "has changed")):
        with pytest.raises(hudex.CertificateError, match=words) as caught:
            await server.remote(fingerprint=pinned).connect("alfa1", password)
        assert caught.value.fingerprint == server.fingerprint
    assert "alfa1" not in server.log.read_text()


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs the openssl command")
async def test_a_sites_own_certificate_needs_no_pin_where_it_is_trusted(tmp_path, monkeypatch):
    chain, key = tmp_path / "site.crt", tmp_path / "site.key"
    making = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=site -addext"
    subprocess.run(
        [*making.split(), "subjectAltName=IP:127.0.0.1", "-out", chain, "-keyout", key],
        check=True,
        capture_output=True,
    )
    keyless = ServerProcess(tmp_path).tool("serve", "--port", 0, "--certificate", chain)
    assert (keyless.returncode, "The key must belong" in keyless.stderr) == (2, True)
    server = ServerProcess(tmp_path, "--certificate", chain, "--key", key).start()
    try:
        monkeypatch.setenv("SSL_CERT_FILE", str(chain))
        assert (await server.connect("operator", fingerprint=None)).connected
    finally:
        await server.close()


async def test_guessing_is_slowed_and_says_nothing_of_who_exists(server):
    right, said = await server.password("alfa1"), []
    for user, password in (("nobody", "x"), ("beta1", ""), *[("alfa1", "x")] * 3, ("alfa1", right)):
        with pytest.raises(hudex.LoginError) as caught:
            await server.remote().connect(user, password)
        said.append(str(caught.value))
    assert set(said[:5]) == {"The account name or the password is wrong."}
    assert said[5].startswith("Too many wrong passwords")
    assert (await server.connect("operator")).connected


async def test_no_password_or_series_is_stored_or_logged(server):
    raw = await server.raw("alfa1", series="series-of-alfa1")
    assert (await raw.ask("SetPassword", user="alfa1", password="árvíztűrő 2"))["status"] == "ok"
    await raw.socket.close()
    await (await server.remote().connect("alfa1", "árvíztűrő 2")).close()
    secrets = [await server.password("operator"), password_of("alfa1"), "árvíztűrő", "series-of"]
    await server.close()
    stored = b"".join(each.read_bytes() for each in server.folder.rglob("*") if each.is_file())
    assert b"alfa1 has logged in" in stored
    assert [each for each in secrets if each.encode() in stored] == []


async def test_one_login_at_a_time_but_the_same_series_resumes_at_once(server):
    first = await server.raw("alfa1", series="mine")
    with pytest.raises(hudex.LoginError, match="already logged in"):
        await server.connect("alfa1")
    second = await server.raw("alfa1", series="mine")
    await first.socket.wait_closed()
    assert (await second.ask("Ping"))["status"] == "ok"


async def test_a_login_whose_line_is_dead_gives_way_to_a_new_one(server):
    dead = await server.raw("alfa1", series="before the crash")
    dead.socket.transport.pause_reading()
    assert (await server.connect("alfa1")).connected


async def test_a_deregistered_user_is_thrown_out_and_stays_out(server):
    alfa = await server.connect("alfa1", reconnect_interval=1)
    assert server.tool("users", "remove", "alfa1").returncode == 0
    with pytest.raises(hudex.NotConnectedError, match="deregistered"):
        await alfa.wait_until(lambda market: False, timeout=30)
    with pytest.raises(hudex.LoginError, match="deregistered"):
        await server.connect("alfa1")


TRADING = {
    *("SubmitOrder", "ModifyOrder", "FirmOrder", "WithholdOrder", "CancelOrder", "CancelAllOrders"),
    *("SetTraderLimits", "CancelTrade", "AnswerCancellation", "RequestDelivery", "ConfirmDelivery"),
    *("AmendPositionReport", "UploadPositionReport", "Nominate", "SetNominating", "DealSpread"),
    *("SaveExposure", "RemoveExposure", "DescribeHedgeBook"),
    *("SaveRegisterEntry", "RemoveRegisterEntry", "CancelOrders"),
    # Its sample is an admission. tests/engine/core/test_procedures.py tries every kind.
    "OpenProcedure",
    *("AnswerExam", "HandInDrills", "AnswerOffer", "SetHand"),
    *("SetMemberLimit", "NameSupervisors"),
}
PUBLIC = {"Ping", "DescribeRules", "DescribeThresholds", "MakeReports", "FetchReport"}
VENDOR = {
    *PUBLIC,
    "DescribeContract",
    "DescribeDayAhead",
    "ExplainSettlement",
    "SeekReplay",
}
CLASSWORK = {"DescribeClasswork", "DescribeCourse", "DescribeRound"}
TRADER = {
    *VENDOR,
    *TRADING,
    "DescribeCancellation",
    *CLASSWORK,
    "DescribeClearing",
    "DescribeFills",
    "DescribeMargin",
    "DescribeMembers",
    "DescribeProcedures",
    "AnswerProcedure",
    "DescribeReporting",
    "AnswerStep",
    "FetchRecord",
}


async def test_every_command_with_every_role(server):
    assert server.tool("users", "add", "feed", "--vendor").returncode == 0
    assert server.tool("users", "add", "books", "--member", "ALFA", "--back-office").returncode == 0
    kinds, allowed = get_args(hudex.Command), {}
    for user in ("public", "feed", "books", "alfa1", "operator"):
        client = await server.connect(user)
        replies = {kind.__name__: await client.send(sample(kind)) for kind in kinds}
        allowed[user] = {name for name in replies if replies[name].codes != ["not_permitted"]}
    everything = {kind.__name__ for kind in kinds}
    assert allowed == {
        "public": PUBLIC,
        "feed": VENDOR,
        "books": TRADER - TRADING - {"AnswerProcedure", *CLASSWORK, "AnswerStep", "FetchRecord"},
        "alfa1": TRADER,
        "operator": everything - TRADING,
    }


async def test_a_member_hears_nothing_of_anothers_identity_references_or_hidden_quantity(server):
    alfa, operator = await server.raw("alfa1"), await server.connect("operator")
    assert server.tool("users", "add", "feed", "--vendor").returncode == 0
    subscriptions = [alfa, await server.raw("feed"), await server.raw("public")]
    beta = await server.connect("beta1")
    await operator.send(hudex.SetSettlementPrices(prices={AUG: Decimal(70)}))
    secret = dict.fromkeys(("ref", "client_id", "decision_maker", "execution_maker"), "HUSH")
    iceberg = await beta.send(
        order("sell", 977, "70", type="iceberg", visible=5, confirm=True, **secret)
    )
    assert iceberg.ok, iceberg.message
    buy = {"contract": AUG, "side": "buy", "price": "70", "quantity": 7}
    trade = (await alfa.ask("SubmitOrder", **buy))["fills"][0]["trade"]
    await beta.send(hudex.CancelTrade(trade=trade))
    await alfa.ask("AnswerCancellation", trade=trade, agree=True)
    await beta.send(hudex.ModifyOrder(order_id=iceberg.order.id, price=Decimal("70.10")))
    for kind in ("CancelOrder", "WithholdOrder", "FirmOrder", "ModifyOrder"):
        assert (await alfa.ask(kind, order_id=iceberg.order.id))["status"] == "rejected"
    day = operator.market.clock.now
    await operator.send(hudex.MoveClock(to=day + timedelta(days=1)))
    for subscription in subscriptions:
        for kind in sorted(TRADER - TRADING):
            request = msgspec.to_builtins(sample(getattr(hudex, kind)))
            await subscription.ask(request.pop("command"), **request)
        await subscription.ask("SeekReplay", day="2021-07-19", at=f"{day + timedelta(hours=1)}")
        await subscription.write({"type": "Resync"})
        await subscription.ask("Ping")
    await beta.send(hudex.Ping())
    everything = json.dumps(msgspec.to_builtins([iceberg, beta.market.orders]))
    secrets = re.compile(r"beta|hush|(?<![\d.])9(77|70|72|65)(?![\d.])", re.IGNORECASE)
    assert {"BETA", "HUSH", "977"} <= {each[0] for each in secrets.finditer(everything)}
    for subscription in subscriptions:
        heard = " ".join(subscription.heard)
        assert '"70.10"' in heard
        assert secrets.search(heard) is None


async def test_the_public_sees_a_price_fifteen_minutes_late(server):
    public, operator = await server.connect("public"), await server.connect("operator")
    alfa, beta = await server.connect("alfa1"), await server.connect("beta1")
    await alfa.send(order("buy", 5, "70"))
    await beta.send(order("sell", 2, "70"))
    start, seen = operator.market.clock.now, []
    for seconds in (899, 900):
        await operator.send(hudex.MoveClock(to=start + timedelta(seconds=seconds)))
        await public.send(hudex.Ping())
        for market in (public.market, (await server.connect("public")).market):
            bids = [each.quantity for each in market.bids(AUG)]
            seen.append((bids, len(market.trades), market.contracts[AUG].last))
    assert seen == [([], 0, None)] * 2 + [([3], 1, 70)] * 2
