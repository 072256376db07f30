from decimal import Decimal

import pytest

from hudex_engine.errors import BadFileError
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.resources import edition_file
from tests.support import CHECKOUT, Floor

TEXT = edition_file("2021").read_text(encoding="utf-8")


def edited(tmp_path, old, new):
    assert old in TEXT
    path = tmp_path / "own.toml"
    path.write_text(TEXT.replace(old, new, 1), encoding="utf-8")
    return path


def test_the_editions_differ_where_the_rules_do():
    new, old = load_rulebook("2021"), load_rulebook("2019")
    assert [each.products["base_month"].collar_percent for each in (new, old)] == [20, 15]
    assert [(each.gas.sane_low, each.gas.sane_high) for each in (new, old)] == [(5, 25), (10, 40)]
    assert [each.power.otr_limit_by_number for each in (new, old)] == [1000, None]


def test_a_users_figures_govern_the_exchange(tmp_path):
    floor = Floor(rules=edited(tmp_path, "price_step = 0.01", "price_step = 0.05"))
    assert floor.state.rules.orders.price_step == Decimal("0.05")
    assert floor.codes("alfa1", "buy", 1, "70.01") == ["bad_price"]
    assert floor.codes("alfa1", "buy", 1, "70.05") == []


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", " \u200b"])
def test_pasted_spaces_count_as_spaces_outside_quotes(tmp_path, space):
    path = tmp_path / "own.toml"
    text = TEXT.replace('name = "', f'name = "a{space}# ', 1).replace(" = ", f"{space}={space}")
    path.write_text(text, encoding="utf-8")
    rules, shipped = load_rulebook(path), load_rulebook("2021")
    assert (rules.name, rules.products) == (f"a{space}# {shipped.name}", shipped.products)


def test_a_pasted_space_does_not_hide_the_real_fault():
    with pytest.raises(BadFileError, match="name: this key is missing"):
        load_rulebook(CHECKOUT / "tests" / "cases" / "files" / "r1-nbsp.toml")


def test_a_rulebook_can_add_a_holiday(tmp_path):
    floor = Floor(rules=edited(tmp_path, '["01-01",', '[2021-07-19, "01-01",'))
    assert floor.state.phases == {"power": "inactive", "gas": "open"}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("sane_low = 10", "sane_lo = 10", "power.sane_lo: no such key"),
        ("sane_low = 10", "sane_low = 200", "power.sane_high: must be above sane_low"),
        ("listed = 6", 'listed = "six"', "products.base_day.listed: must be a whole number"),
        ("collar_percent = 20\n", "collar_percent = -1\n", "products.base_month.collar_percent"),
        ("collar_percent = 20\n", "collar_percent = nan\n", "products.base_month.collar_percent"),
        ("max_quantity = 1000\n", "", "orders.max_quantity: this key is missing"),
        ('closes = "17:00"', 'closes = "07:00"', "power.closes: must be later than opens"),
        ('"12-24"', '"13-40"', "power.holidays"),
        ("[products.base_day]", "[products.base_dai]", "did you mean base_day"),
        ("price_step = 0.01", "price_step = 0,01", "decimal point, not a comma"),
        ("format = 1", "format = 2", "format: this program reads format 1"),
    ],
)
def test_a_wrong_rulebook_is_refused_with_key_and_cause(tmp_path, old, new, said):
    with pytest.raises(BadFileError, match=said):
        load_rulebook(edited(tmp_path, old, new))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_rulebook_opens_as_notepad_saves_it(tmp_path, encoding):
    path = tmp_path / "saját.toml"
    text = TEXT.replace('name = "2021"', 'name = "Őszi"').replace("\n", "\r\n")
    path.write_bytes(text.encode(encoding))
    assert load_rulebook(path).name == "Őszi"


def test_a_missing_or_huge_file_is_refused(tmp_path):
    with pytest.raises(BadFileError, match="Cannot read"):
        load_rulebook(tmp_path / "none.toml")
    (tmp_path / "big.toml").write_text("#" * 2**21)
    with pytest.raises(BadFileError, match="limit of 1 MB"):
        load_rulebook(tmp_path / "big.toml")
