import unicodedata

import pytest
from openpyxl import Workbook

from engine.imports.class_list import Newcomer, read_class_list
from hudex_desktop import client as hudex
from tests.server.process import ServerProcess
from tests.support import order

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


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("User,Password\nanna,12345678\n", "utf-8-sig"),
        ("Class of 2021\n\nAccount name\tPassword\n anna \t12345678\n\n", "utf-16"),
        ('sep=;\n"E-mail";"Jelszó"\n"anna@example.org";"12345678"', "cp1250"),
    ],
)
def test_a_class_list_is_read_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert read_class_list(tmp_path / "a.csv") == [Newcomer("anna", password="12345678")]


def test_a_workbook_keeps_a_password_that_became_a_number(tmp_path):
    book = Workbook()
    for row in (["Surname", "First name", "Password"], ["Minta", "Éva", 12345678]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_class_list(tmp_path / "a.xlsx") == [
        Newcomer("minta.eva", password="12345678", name="Minta Éva")
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("anna\nbela\n", "no row has a heading"),
        ("User\nanna\nAnna\n", 'row 3: the account name "Anna" comes twice'),
        ("User\n=cmd()\n", "row 2: .* must have 1 to 24"),
        ("User,Role\nanna,operator\n", "the role must be"),
        ("User\n" + "".join(f"u{n}\n" for n in range(501)), "1 to 500 people"),
    ],
    ids=range(5),
)
def test_a_wrong_class_list_names_the_row_and_the_cause(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(hudex.BadFileError, match=cause):
        read_class_list(tmp_path / "a.csv")


def test_one_stray_byte_does_not_garble_every_accent(tmp_path):
    (tmp_path / "a.csv").write_bytes("Név\nMinta Éva\n".encode() + b"B\xe9la\n")
    with pytest.raises(hudex.BadFileError, match="line 3 has a byte that is not UTF-8"):
        read_class_list(tmp_path / "a.csv")
