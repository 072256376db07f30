"""Today's code beside the released commit."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Dict, Literal
from xml.etree import ElementTree

import msgspec
import pytest

from hudex_engine.core.ledger import stored_events
from hudex_engine.resources import RESOURCES
from hudex_engine.schemas import bare
from hudex_engine.store.journal import FORMAT
from tests.server.process import ServerProcess
from tests.support import CHECKOUT, MONDAY, hudex

pytestmark = pytest.mark.slow
MEMBER = Path(__file__).with_name("member.py")


def today(*arguments):
    command = [sys.executable, MEMBER, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=CHECKOUT, timeout=400)


def seen(done):
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["old1"]["fills"] == [["BL Aug-21", "buy", 3, "70.00"]]
    assert found["old2"]["orders"] == [[2, "withheld"]]
    assert 'Member OLD2 is warned: "Late"' in found["old2"]["notices"]
    return found


def joined(run, folder, **options):
    server = ServerProcess(folder, "--at", MONDAY, "--no-simulation", **options).start()
    try:
        return seen(run("join", server.port, server.fingerprint, server.operator_password))
    finally:
        server.stop()


def test_either_client_works_with_either_server(released, tmp_path):
    def old(*arguments):
        return released.python(MEMBER, *arguments)

    before = joined(old, tmp_path / "a", **released.options)
    assert joined(old, tmp_path / "b") == before
    assert joined(today, tmp_path / "c", **released.options) == before


def test_what_it_stored_opens_whole_and_is_then_newer_to_it(released, tmp_path):
    path = tmp_path / "old.hudex"
    before = seen(released.python(MEMBER, "store", path))
    assert seen(today("open", path)) == before
    assert seen(today("store", tmp_path / "new.hudex")) == before
    refused = released.python(MEMBER, "open", tmp_path / "new.hudex")
    assert "saved by a newer HUDEX Desktop (format 2" in refused.stderr


_SIMULATED = """
import asyncio, json, sys
from datetime import datetime, timedelta
from hudex_desktop import client as hudex

async def main(path, is_new):
    if is_new:
        opening = hudex.LocalExchange.create(path, at=datetime(2021, 7, 19, 11), seed=4)
    else:
        opening = hudex.LocalExchange.open(path)
    async with await opening as made:
        operator = await made.connect("operator")
        market = operator.market
        await operator.send(hudex.MoveClock(to=market.clock.now + timedelta(seconds=15)))
        sides = ((name, market.bids(name), market.asks(name)) for name in market.contracts)
        print(json.dumps({name: [float(b[0].price), float(a[0].price)] for name, b, a in sides}))

asyncio.run(main(sys.argv[1], len(sys.argv) > 2))
"""


def test_its_simulated_market_carries_on_without_a_jump(released, tmp_path):
    path = tmp_path / "old.hudex"
    before = json.loads(released.python("-c", _SIMULATED, path, "new").stdout)
    after = json.loads(
        subprocess.check_output([sys.executable, "-c", _SIMULATED, path], cwd=CHECKOUT)
    )
    assert len(before) > 50
    for name, (bid, ask) in before.items():
        assert after[name][0] < ask, name
        assert bid < after[name][1], name


def test_its_saved_example_passes_the_acceptance_test_on_our_client(released, tmp_path):
    assert released.hudex("conformance", "--save-example", tmp_path / "mine.py").returncode == 0
    names = "--member", "A", "--system", "S", "--system-version", "1"
    files = "--data-dir", tmp_path, "--junit", tmp_path / "j.xml"
    done = hudex("conformance", *names, *files, "--", sys.executable, tmp_path / "mine.py")
    assert done.returncode == 0, done.stdout
    cases = ElementTree.parse(tmp_path / "j.xml").getroot()
    assert sum(len(each) == 0 for each in cases) > 30


def test_strict_clients_are_served_by_the_released_schema(released):
    theirs = bare(json.loads(released.hudex("schema").stdout))["$defs"]
    kept = json.loads((RESOURCES / "first-protocol.json").read_bytes())
    # The msgspec of Python 3.8 does not describe a mapping's keys.
    if "propertyNames" not in msgspec.json.schema(Dict[Literal["key"], int]):
        del kept["Status"]["properties"]["segments"]["propertyNames"]
    assert kept == {name: theirs[name] for name in kept}


def test_new_events_come_with_a_new_format_number(released):
    asked = released.python(
        "-c",
        "import json, msgspec; from engine.store import journal as j;"
        "print(json.dumps([j.FORMAT, msgspec.json.schema(j._EVENTS.type)]))",
    )
    assert asked.returncode == 0, asked.stderr
    number, schema = json.loads(asked.stdout)
    assert number < FORMAT or bare(schema) == bare(msgspec.json.schema(stored_events()))
