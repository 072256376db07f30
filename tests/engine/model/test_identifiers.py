import csv
from datetime import date

import pytest

from hudex_engine.model.identifiers import concat_code, is_client_id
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


# From ESMA's guidelines on Article 6 of RTS 22.
PREFIXES = (
    "am, auf, auf dem, aus der, d, da, de, de l’, del, de la, de le, di, do, dos, du, im, la, le,"
    " mac, mc, mhac, mhíc, mhic giolla, mic, ni, ní, níc, o, ó, ua, ui, uí, van, van de, van den,"
    " van der, vom, von, von dem, von den, von der"
)


def test_concat_code_drops_every_prefix():
    surnames = [f"{each} Minta" for each in PREFIXES.split(", ")]
    codes = {each: concat_code("DE", date(1980, 1, 2), "Anna", each) for each in surnames}
    assert codes == dict.fromkeys(surnames, "DE19800102ANNA#MINTA")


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
