import csv
from datetime import date

import pytest

from engine.model.identifiers import concat_code, is_client_id
from tests.support import shared


@pytest.mark.parametrize(
    ("first_names", "surname", "letters"),
    [
        ("Ödön Pál", "Tűz", "ODON#TUZ##"),
        ("Dr. Abc", "van der Példa", "ABC##PELDA"),
        ("Ab-Cdef", "O'Minta", "ABCDEOMINT"),
    ],
)
def test_concat_code(first_names, surname, letters):
    assert concat_code("hu", date(1980, 1, 2), first_names, surname) == "HU19800102" + letters


def test_concat_code_gives_the_regulators_examples():
    with shared("data/identifiers/concat_vectors.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        born = date.fromisoformat(row["birth_date"])
        code = concat_code(row["nationality"], born, row["first_name"], row["surname"])
        assert code == row["expected"]


def test_a_mistyped_lei_is_no_client_id():
    assert is_client_id("529900T8BM49AURSDO55")
    assert not is_client_id("529900T8BM49AURSDO56")
    assert not is_client_id("529900T8BM49AURSDO5")
    assert is_client_id("CLIENT-7")
