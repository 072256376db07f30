import json
from contextlib import closing

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.hosting.loopback import Loopback
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.settings.preferences import FIRST_EXCHANGE
from hudex_engine.store.journal import Journal
from tests.reports.venue import DAY, Venue, rows, written
from tests.support import AUG
from tests.support import hudex as run


@pytest.mark.parametrize("transport", ["local", "remote"])
def test_a_script_writes_the_days_files_and_returns_a_draft(tmp_path, transport):
    deal = {"op": "submit", "contract": AUG, "price": 70, "quantity": 5}
    refused = {"status": "rejected", "codes": ["bad_file"]}
    script = [
        {"op": "start", "at": "2021-07-19T09:00"},
        {**deal, "user": "beta1", "ref": "a", "side": "sell"},
        {**deal, "user": "alfa1", "ref": "b", "side": "buy"},
        {"op": "reports", "folder": "all/early"},
        {"op": "clock", "at": "2021-07-20T09:00"},
        {"op": "reports", "folder": "own", "user": "alfa1", "day": "2021-07-19"},
        {"op": "reports", "folder": "script.jsonl", "expect": refused},
        {"op": "upload_positions", "user": "alfa1", "file": f"own/{DAY}_positions_ALFA.xlsx"},
    ]
    (tmp_path / "script.jsonl").write_text("\n".join(map(json.dumps, script)))
    done = run("run", tmp_path / "script.jsonl", "--transport", transport, text=True)
    assert done.returncode == 0, done.stderr
    replies = [json.loads(line) for line in done.stdout.splitlines()]
    assert replies[3]["files"] == sorted(each.name for each in (tmp_path / "all/early").iterdir())
    assert [name for name in replies[3]["files"] if "remit" in name] == [
        f"{DAY}_remit_ALFA.xml",
        f"{DAY}_remit_BETA.xml",
    ]
    assert [name for name in replies[5]["files"] if "BETA" in name or "controls" in name] == []
    assert replies[-1]["status"] == "ok"


async def test_hudex_report_reads_the_desktops_exchange_when_there_is_no_server(tmp_path):
    async with await Venue.open(DataFolder(tmp_path).path(FIRST_EXCHANGE)) as venue:
        await venue.trade(5)
        await venue.move_to("2021-07-21T09:00")
        await venue.do("operator", hudex.SetClockSpeed(speed=600))
    stopped = (await venue.client("operator")).market.clock.now
    options = "report", "--data-dir", tmp_path, "--folder", tmp_path / "out"
    done = run(*options, "--day", DAY, "--member", "BETA", "--kind", "trades", text=True)
    paths = sorted((tmp_path / "out").iterdir())
    assert done.stdout.splitlines() == list(map(str, paths))
    assert rows(paths[1].read_bytes())[0]["Side"] == "sell"
    for wrong, cause in ((("--day", "2020-01-01"), "no record"), (("--member", "NONE"), "NONE")):
        failed = run(*options, *wrong, text=True)
        assert (failed.returncode, cause in failed.stderr) == (2, True)
    assert run(*options).returncode == 0
    with closing(Journal(DataFolder(tmp_path).path(FIRST_EXCHANGE))) as journal:
        assert journal.recover().state.now == stopped


async def test_long_files_cross_the_wire_both_ways(venue):
    await venue.trade(5)
    await venue.move_to("2021-07-19T18:00")
    (line,) = await venue.table("positions_ALFA")
    line["Holder's email"] = "a" * 60 + "@member.example"
    clients = [{**line, "Position holder": f"CLIENT-{n:09}", "Venue": "XXXX"} for n in range(1999)]
    served = await Loopback.start(venue.exchange)
    try:
        remote = await served.connect("alfa2")
        upload = hudex.UploadPositionReport(name="a.csv", content=written([line, *clients]))
        assert (await remote.send(upload)).ok
        await venue.move_to("2021-07-20T14:00")
        await remote.send(hudex.MakeReports(day=DAY, kinds=("positions",)))
        content = await remote.fetch(f"{DAY}_positions-submitted_ALFA.csv")
        assert (len(content) > 2**19, len(rows(content))) == (True, 2000)
        with pytest.raises(hudex.NotConnectedError):
            await remote.send(hudex.DescribeContract(contract="UploadPositionReport" * 1000))
        assert "at most 16384 bytes" in remote.disconnect_reason
    finally:
        await served.close()
