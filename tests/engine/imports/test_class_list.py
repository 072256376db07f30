import pytest
from openpyxl import Workbook

from hudex_desktop import client as hudex
from hudex_engine.imports.class_list import Newcomer, read_class_list


@pytest.fixture
def read(tmp_path):
    def saved(text):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return [each.user or each.problem for each in read_class_list(tmp_path / "a.csv")]

    return saved


@pytest.mark.parametrize(
    ("text", "users"),
    [
        (
            "Meeting ID,Topic,User Email,Participants\n1,Class,host@example.org,3\n\n"
            "Name (Original Name),User Email,Join Time\nMinta Anna (Anna),a@example.org,9:00\n"
            "Minta Anna (Anna),A@example.org,9:20\nPróba Béla (Guest),,9:01\n",
            ["minta.anna", "proba.bela"],
        ),
        (
            "2. Participants\nName\tEmail\tRole\nMinta Anna\ta@example.org\tAttendee\n"
            "4. Meeting Engagement\nName\tEngagement Type\tTime\nMinta Anna\tRaised hand\t9:00\n",
            ["minta.anna"],
        ),
        (
            "Last Name,First Name,Username\nMinta,Anna,ma1@example.org\nPróba,Béla,#pb",
            ["ma1", "pb"],
        ),
        ("Név;Neptun kód\nMinta Anna;AAA111\nMinta Anna;BBB222", ["minta.anna", "minta.anna2"]),
        ("Name\nMinta Éva\nMinta Eva\nОлена Приклад", ["minta.eva", "minta.eva2", "olena.priklad"]),
        ("Name,User\nMinta Anna,\nMás Anna,minta.anna", ["minta.anna2", "minta.anna"]),
        ("Email\nanna@example.org\nanna@example.com", ["anna", "anna2"]),
        ('"Name,Team"\n"Minta Anna,Blue"', ["minta.anna"]),
        ("Name\nMinta, Anna\nPróba, Béla", ["minta.anna", "proba.bela"]),
        ("Name,Role,Team\nMinta Anna,Student,Blue\nStudent,,", ["minta.anna", "student"]),
    ],
)
def test_each_person_gets_one_account(read, text, users):
    assert read(text) == users


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Minta, Anna,,a@example.org", "it has more cells than the heading"),
        ('"Minta Anna,,a@example.org', "the name and the e-mail address are in one cell"),
        ("Összesen,,2", "it names no person"),
        ("Exported by: the course's office", "it names no person"),
        ("???", "it names no person"),
        ("Minta Anna,ELSO", "row 2 has this account name already"),
    ],
)
def test_an_odd_row_is_left_out_alone(read, row, cause):
    text = f"Name,User,Email\nElső Pál,elso\n{row}\nPróba Béla,,b@example.org\n"
    assert read(text) == ["elso", f"row 3: {cause}", "proba.bela"]


def test_a_repeated_name_alone_is_pointed_out(read):
    _, again = read("Name\nMinta Anna\nminta anna")
    assert again.startswith("row 3: the name is in row 2 too")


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
        ("Name\nTotal\n", "1 to 500 people"),
        ("User\n" + "".join(f"u{n}\n" for n in range(501)), "1 to 500 people"),
    ],
    ids=range(3),
)
def test_what_is_no_class_list_is_refused(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(hudex.BadFileError, match=cause):
        read_class_list(tmp_path / "a.csv")


def test_one_stray_byte_does_not_garble_every_accent(tmp_path):
    (tmp_path / "a.csv").write_bytes("Név\nMinta Éva\n".encode() + b"B\xe9la\n")
    with pytest.raises(hudex.BadFileError, match="line 3 has a byte that is not UTF-8"):
        read_class_list(tmp_path / "a.csv")
