import unicodedata

import pytest

from hudex_desktop import client as hudex
from tests.server.process import ServerProcess
from tests.support import CHECKOUT, order

FILES = CHECKOUT / "tests" / "cases" / "files"
CLASS = "Név;Csapat;Szerep\r\nPélda Tűzoltó;Kék csapat;\r\nMinta Őr;kék-csapat;kereskedő\r\n"


def rows(done):
    return [line.split() for line in done.stdout.splitlines()[1:]]


async def test_a_class_list_gives_logins_that_trade_and_can_be_read_again(server, tmp_path):
    (tmp_path / "class.csv").write_bytes(unicodedata.normalize("NFD", CLASS).encode())
    made = rows(server.tool("users", "import", tmp_path / "class.csv"))
    assert [each[:2] for each in made] == [
        ["pelda.tuzolto", "Kék-csapat"],
        ["minta.or", "Kék-csapat"],
    ]
    again = server.tool("users", "import", tmp_path / "class.csv")
    assert (again.returncode, again.stdout.count("keeps the same password")) == (2, 2)
    async with await server.remote().connect(made[0][0], made[0][2]) as trader:
        assert (await trader.send(order("buy", 1, "70"))).ok
        assert ["pelda.tuzolto", "Kék-csapat", "trader", "logged", "in"] in rows(
            server.tool("users")
        )


async def test_users_are_managed_while_the_server_is_stopped(server):
    await server.close()
    ((user, member, first),) = rows(server.tool("users", "add", "anna", "--member", "beta"))
    second = server.tool("users", "password", "anna").stdout.strip()
    server.start()
    with pytest.raises(hudex.LoginError):
        await server.remote().connect(user, first)
    async with await server.remote().connect(user, second) as anna:
        assert anna.market.identity.member == member == "BETA"


def test_mistakes_on_the_command_line_are_explained(tmp_path):
    server = ServerProcess(tmp_path / "a")
    assert "`hudex serve` starts one" in server.tool("users").stderr
    server.start()
    try:
        taken = ServerProcess(tmp_path / "b").tool("serve", "--port", server.port)
        twice = server.tool("serve", "--port", 0)
        reserved = server.tool("users", "add", "public")
    finally:
        server.stop()
    assert [each.returncode for each in (taken, twice, reserved)] == [2, 2, 2]
    assert "Another program may be using the port" in taken.stderr
    assert "Traceback" not in twice.stderr + reserved.stderr


async def test_someone_who_was_removed_comes_back_with_the_list(server):
    server.tool("users", "import", FILES / "c11-comes-back.csv")
    assert server.tool("users", "remove", "minta.odon").returncode == 0
    ((user, _, password, *_),) = rows(server.tool("users", "import", FILES / "c11-comes-back.csv"))
    async with await server.remote().connect(user, password) as trader:
        assert (await trader.send(order("buy", 1, "70"))).ok


async def test_the_preview_says_who_is_left_out_and_changes_nothing(server, tmp_path):
    (tmp_path / "a.csv").write_text("Name,Team\nPoints Possible\nMinta Anna\nMinta, Bela,Blue\n")
    shown = server.tool("users", "import", tmp_path / "a.csv", "--preview")
    assert rows(shown)[0] == ["minta.anna", "MINTA.ANNA", "-", "Minta", "Anna"]
    assert '"Minta" is left out: row 4: it has more cells than the heading' in shown.stdout
    assert shown.stderr == '"Points Possible" is left out: row 2: it names no person\n'
    assert shown.returncode == 2
    assert "minta" not in server.tool("users").stdout
