"""Other programs stay out of an open exchange, whatever this one does with its file."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

from hudex_desktop import client as hudex
from hudex_engine.files import replace_file
from tests.support import MONDAY, at, order
from tests.support import hudex as run

OTHER_PROGRAM = """
import sqlite3, sys
sqlite3.connect(sys.argv[1], timeout=0).execute("SELECT * FROM event_groups").fetchall()
"""


def linked(path, link):
    link(path, other := path.with_name("prices.csv"))
    return other


USES = {
    "read": lambda path: path.read_bytes(),
    "imported": hudex.read_price_file,
    "imported by another name": lambda path: hudex.read_price_file(linked(path, os.link)),
    "exported over": lambda path: replace_file(path, b"a,b"),
    "exported over by another name": lambda path: replace_file(linked(path, os.link), b"a,b"),
    "its log exported over": lambda path: replace_file(path.with_suffix(".hudex-wal"), b"a,b"),
}


@pytest.mark.parametrize("use", USES)
async def test_the_lock_outlasts_any_use_of_the_file(tmp_path, use):
    path = tmp_path / "100% ő #1.hudex"
    async with await hudex.LocalExchange.create(path, at=at(MONDAY)) as exchange:
        alfa = await exchange.connect("alfa1")
        with suppress(hudex.BadFileError, FileExistsError):
            USES[use](path)
        other = subprocess.run(
            [sys.executable, "-c", OTHER_PROGRAM, str(path)], capture_output=True, text=True
        )
        assert "database is locked" in other.stderr
        confirmed = (await alfa.send(order("buy", 1, "70"))).order
        # What a crash would leave now.
        for suffix in (".hudex", ".hudex-wal"):
            (tmp_path / f"crashed{suffix}").write_bytes(path.with_suffix(suffix).read_bytes())
    async with await hudex.LocalExchange.open(tmp_path / "crashed.hudex") as exchange:
        assert list((await exchange.connect("alfa1")).market.orders) == [confirmed.id]


async def test_a_file_that_another_program_holds_is_refused(tmp_path):
    path = tmp_path / "a.hudex"
    await (await hudex.LocalExchange.create(path, at=at(MONDAY))).close()
    holding = "import sqlite3, sys; kept = sqlite3.connect(sys.argv[1]);"
    holding += "kept.execute('SELECT * FROM snapshots'); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", holding, str(path)], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(hudex.JournalError, match="in use"):
            await hudex.LocalExchange.open(path)
        other.communicate(b"\n")
    await (await hudex.LocalExchange.open(path)).close()


async def test_a_command_does_not_write_over_an_exchange(tmp_path):
    path = tmp_path / "a.hudex"
    await (await hudex.LocalExchange.create(path, at=at(MONDAY))).close()
    before = path.read_bytes()
    done = run("exam", "--export", path, "--data-dir", tmp_path, text=True)
    assert "it holds an exchange" in done.stderr
    assert path.read_bytes() == before
