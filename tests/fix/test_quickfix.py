"""QuickFIX against `hudex serve`, over TLS, with the manual's configuration."""

import shutil

import pytest

from hudex_desktop import client as hudex
from tests.fix.initiator import initiator, printed_configuration
from tests.server.process import serving
from tests.support import AUG, order, shared, until
from tests.support import hudex as run_hudex

PARTIES = "453=2|448=C1|447=P|452=3|448=D1|447=P|452=122|2376=24|2593=1|2594=3|2595=Y"


@pytest.mark.parametrize("dictionary", ["plain", "ours"])
async def test_quickfix_reads_every_reply_through_an_orders_whole_life(tmp_path, dictionary):
    (tmp_path / "HUDEX-FIX44.xml").write_bytes(run_hudex("schema", "--fix").stdout)
    plain = {"DataDictionary": shared("data/fix/FIX44.xml")} if dictionary == "plain" else {}
    async with serving(tmp_path / "server", arguments=("--fix-port", 0)) as server:
        shutil.copy(server.folder / "server.crt", tmp_path)
        printed_configuration(tmp_path, SocketConnectPort=server.fix_port, **plain)
        beta, operator = await server.connect("beta1"), await server.connect("operator")
        async with initiator(tmp_path, await server.password("alfa1")) as system:
            await until(lambda: system.is_logged_on)
            await live(system, beta, operator, "453=1|448=C1|447=D|452=3" if plain else PARTIES)
            assert system.sent == []


async def live(system, beta, operator, parties):
    ask, heard, terms = system.ask, system.heard, f"55={AUG}|54=1|60=<TIME>"

    async def after(client, command, *awaited):
        start = len(heard)
        assert (await client.send(command)).ok
        return await system.next(start, *awaited)

    (entered,) = await ask("D", f"11=a|{terms}|38=9|40=2|44=70|111=5|59=1|{parties}", "8")
    assert entered.every(448)[:2] == (["C1", "D1"] if "122" in parties else ["C1"])
    (fill,) = await after(beta, order("sell", 2, "70"), "8")
    steps = (("b", "a", "38=8"), ("c", "b", "38=8|18=S"), ("d", "c", "38=8"))
    for name, former, change in steps:
        await ask("G", f"11={name}|41={former}|{terms}|40=2|44=70|{change}", "8")
    await after(beta, order("sell", 1, "70"), "8")
    await after(operator, hudex.RefuseClearing(trade=int(fill[527])), "8")
    await ask("H", f"11=d|55={AUG}|54=1", "8")
    await ask("AF", "584=m|585=7", "8")
    await ask("F", f"11=e|41=d|{terms}", "8")
    await ask("F", f"11=f|41=unknown|{terms}", "9")
    await ask("D", f"11=g|{terms}|38=1|40=1", "8")
    await ask("D", f"11=h|{terms}|38=1|40=2|44=70|59=6|126=20210719-10:00:00", "8")
    await ask("q", "11=i|530=7|60=<TIME>", "8", "r")
    await ask("AF", "584=n|585=7", "8")
    assert [each[150] for each in heard if each[35] == "8"] == list("0F595FHII4804I")

    await ask("x", "320=r|559=4", "y")
    await ask("e", f"324=s|55={AUG}|263=0", "f")
    await ask("AD", "568=t|569=0", "AQ", "AE", "AE")
    await ask("AN", "710=p|724=0|1=*|581=3|715=20210719|60=<TIME>", "AO", "AP")
    kinds = "267=5|269=0|269=1|269=2|269=B|269=C|146=1"
    await ask("V", f"262=l|263=1|264=0|266=N|{kinds}|55={AUG}", "W")
    await ask("V", f"262=n|263=0|264=0|{kinds}|55=Nothing", "Y")
    await after(beta, order("sell", 2, "71"), "X")
    await ask("V", f"262=o|263=0|264=0|266=N|{kinds}|55={AUG}", "W")
    await ask("D", f"11=j|{terms}|38=1|40=2|44=71", "8", "8", "X")
    await ask("V", f"262=none|263=2|264=0|{kinds}|55={AUG}", "j")
