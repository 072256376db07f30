from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.times import at_local
from tests.support import at

CATALOGUE = Catalogue(load_rulebook("2021"))


def listed(when, product=None, catalogue=CATALOGUE):
    return [each.name for each in catalogue.listed_at(at(when)) if product in (None, each.product)]


@pytest.mark.parametrize(
    ("name", "hours"),
    [
        ("BL 28/03/2021", 23),
        ("BL 31/10/2021", 25),
        ("BL Wknd43-21", 49),
        ("BL Oct-21", 745),
        ("BL YR-24", 8784),
        ("PL Dec-21", 23 * 12),
        # The clocks go back on 31 October at 03:00, which is still gas day 30.
        ("BoM 31 Oct-21", 24),
        ("BoM 30 Oct-21", 49),
        ("Winter-21", 4368),
        ("GY-2021", 8760),
    ],
)
def test_size_counts_real_hours(name, hours):
    assert CATALOGUE.find(name).hours == hours


def test_weeks_go_with_the_iso_year():
    assert CATALOGUE.find("BL Wk01-25").first_day == date(2024, 12, 30)
    assert CATALOGUE.find("BL Wknd53-20").first_day == date(2021, 1, 2)
    assert listed("2020-12-22T09:00", "base_week") == [
        "BL Wk53-20",
        "BL Wk01-21",
        "BL Wk02-21",
        "BL Wk03-21",
    ]


@pytest.mark.parametrize(
    "name", ["BL Wk53-21", "BL Wk00-21", "BL 31/06/2021", "PL Wk30-21", "Q5-21", "BL Y-2022", ""]
)
def test_impossible_names_are_no_contracts(name):
    assert CATALOGUE.find(name) is None


def test_names_are_read_in_any_case_with_or_without_padding():
    assert CATALOGUE.find("bl wk5-22").name == "BL Wk05-22"
    assert CATALOGUE.find("BOM 05 AUG-21").name == "BoM 5 Aug-21"


def test_a_successor_is_listed_from_the_next_day():
    assert "BL Aug-21" in listed("2021-07-29T16:59:59")
    assert len(listed("2021-07-29T17:00", "base_month")) == 5
    assert listed("2021-07-30T00:00", "base_month")[-1] == "BL Feb-22"


def test_a_bom_starts_two_trading_days_on_and_never_on_the_first():
    assert listed("2021-07-22T09:00", "gas_bom") == ["BoM 26 Jul-21"]
    assert listed("2021-08-30T09:00", "gas_bom") == []


def test_gas_keeps_hungarian_holidays_and_power_does_not():
    phases = [CATALOGUE.calendars[each].phase(at("2021-08-20T10:00")) for each in ("power", "gas")]
    assert phases == ["open", "inactive"]
    assert CATALOGUE.calendars["power"].phase(at("2021-04-02T10:00")) == "inactive"


def test_edition_2019_lists_only_months_and_quarters_in_gas():
    contracts = Catalogue(load_rulebook("2019")).listed_at(at("2019-07-15T09:00"))
    assert {each.product for each in contracts if each.segment == "gas"} == {
        "gas_month",
        "gas_quarter",
    }


@given(st.dates(date(2000, 1, 1), date(2070, 12, 31)))
def test_every_listed_name_reads_back_and_expires_before_delivery(day):
    now = at_local(day) + timedelta(hours=9)
    for contract in CATALOGUE.listed_at(now):
        assert CATALOGUE.find(contract.name) == contract
        assert day <= contract.last_trading_day < contract.first_day
        assert CATALOGUE.calendars[contract.segment].is_trading_day(contract.last_trading_day)
