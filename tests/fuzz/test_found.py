"""Faults that the fuzzers found, each in its smallest form."""

import io
import zipfile

import openpyxl
import pytest

from hudex_desktop.training.exam.question_file import read_questions
from hudex_desktop.training.scenarios.scenario_file import read_scenario
from hudex_engine.errors import BadFileError
from hudex_engine.imports.prices import read_price_file
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.resources import edition_file


def refusal(parser, folder, data):
    (path := folder / "brought.dat").write_bytes(data)
    with pytest.raises(BadFileError) as raised:
        parser(path)
    return str(raised.value)


@pytest.mark.parametrize("parser", [load_rulebook, read_scenario, read_questions])
@pytest.mark.parametrize(
    "number", ["9" * 5000, "0x" + "f" * 5000, "1e" + "9" * 19], ids=["digits", "hex", "exponent"]
)
def test_a_huge_number_is_refused_with_its_line(tmp_path, parser, number):
    assert "line 2" in refusal(parser, tmp_path, f"# Big\nformat = {number}\n".encode()).lower()


def test_a_long_key_is_quoted_briefly(tmp_path):
    data = edition_file("2021").read_bytes() + b"\n" + b"x" * 40_000 + b" = 1"
    said = refusal(load_rulebook, tmp_path, data)
    assert len(said) < 400
    assert "no such key" in said


def test_a_damaged_workbook_is_not_explained_in_the_librarys_words(tmp_path):
    book, whole, spoilt = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active["A1"] = 12345
    book.save(whole)
    with zipfile.ZipFile(whole) as old, zipfile.ZipFile(spoilt, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b">12345<", b">1.x" + b"x" * 9000 + b"<"))
    said = refusal(read_price_file, tmp_path, spoilt.getvalue())
    assert "it is damaged" in said
    assert "xxx" not in said
