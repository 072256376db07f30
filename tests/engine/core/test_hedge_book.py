from datetime import date
from decimal import Decimal

import pytest

from hudex_engine.api import commands as c
from hudex_engine.model.hedging import Exposure, MonthLoad
from tests.engine.core.test_collateral import deposit, otc
from tests.support import AUG, Floor


def entry(months=(8,), peak="10", off_peak="10", **fields):
    loads = tuple(
        MonthLoad(date(2021, each, 1), Decimal(peak), Decimal(off_peak)) for each in months
    )
    given = {"name": "Customers", "kind": "sale", "price": Decimal(75), "months": loads, **fields}
    return c.SaveExposure(exposure=Exposure(**given))


def book(floor, user="alfa1", **moves):
    query = c.DescribeHedgeBook(moves={key: Decimal(each) for key, each in moves.items()})
    return floor.do(user, query).hedge_book


@pytest.fixture
def floor():
    made = Floor()
    made.set_prices(
        {AUG: "70", "PL Aug-21": "80", "BL Q4-21": "70", "BL Oct-21": "60", "Aug-21": "20"}
    )
    return made


def test_load_and_hedge_stand_side_by_side_in_peak_and_off_peak(floor):
    floor.do("alfa1", entry(peak="12", off_peak="8"))
    otc(floor, 8)
    otc(floor, 3, "PL Aug-21")
    peak, off_peak = book(floor).lines
    assert (peak.block, peak.hours, peak.load, peak.hedge, peak.price) == (
        "peak",
        264,
        -12 * 264,
        11 * 264,
        80,
    )
    # (70 x 744 - 80 x 264) / 480
    assert (off_peak.hours, off_peak.load + off_peak.hedge, off_peak.price) == (
        480,
        0,
        Decimal("64.5"),
    )
    assert book(floor).load_profit == 12 * 264 * (75 - 80) + 8 * 480 * Decimal("10.5")


def test_the_manuals_example(floor):
    floor.do("alfa1", entry(price=Decimal(72)))
    otc(floor, 8)
    found = book(floor)
    assert sum(each.load + each.hedge for each in found.lines) == -2 * 744
    assert found.load_profit == 14_880


@pytest.mark.parametrize(("contract", "months"), [(AUG, (8,)), ("BL Q4-21", (10, 11, 12))])
def test_a_perfect_hedge_keeps_its_profit_and_can_still_need_cash(floor, contract, months):
    deposit(floor, 350_000)
    floor.do("alfa1", entry(months))
    otc(floor, 10, contract)
    now, fallen = book(floor), book(floor, power=-70)
    together = [each.load_profit + each.futures_profit for each in (now, fallen)]
    assert together[1] == pytest.approx(together[0], abs=2)
    assert now.call == 0 < fallen.call == fallen.initial_margin - fallen.collateral
    hours = floor.ledger.catalogue.named(contract).hours
    assert fallen.collateral == now.collateral - 49 * 10 * hours


def test_what_if_foretells_the_call_that_such_a_close_brings(floor):
    floor.operate(c.SetMargin(parameters={AUG: Decimal(10)}))
    deposit(floor, 100_000)
    otc(floor, 10)
    foretold = book(floor, power=-10).call
    floor.set_prices({AUG: "63"})
    floor.move_to("2021-07-19T18:00")
    assert (
        foretold
        == book(floor).call
        == Decimal(floor.notices("margin_call")[0].facts["amount"].replace(",", ""))
    )


def test_production_and_gas_have_their_own_signs_and_moves(floor):
    floor.do("alfa1", entry(kind="production", segment="gas", price=Decimal(15), name="Well"))
    (line,) = book(floor, gas=10, power=50).lines
    assert (line.block, line.load, line.price, line.profit) == ("gas", 7440, 22, 7440 * 7)


def test_it_is_private_to_the_member(floor):
    floor.do("alfa1", entry())
    assert [each.name for each in book(floor, "alfa2").exposures] == ["Customers"]
    assert book(floor, "beta1").exposures == ()
    assert floor.send("operator", c.DescribeHedgeBook()).codes == ["not_permitted"]
    assert "no entry" in floor.send("beta1", c.RemoveExposure(name="Customers")).message
    floor.do("alfa2", c.RemoveExposure(name="Customers"))
    assert book(floor).lines == ()


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (entry(name=" "), "a name"),
        (entry(months=(8, 8)), "each only once"),
        (entry(months=()), "from 1 to 120"),
        (entry(peak="NaN"), "at most 100000 MW"),
        (entry(price=Decimal("1e40")), "two decimals"),
    ],
)
def test_a_wrong_entry_changes_nothing(floor, wrong, cause):
    floor.do("alfa1", entry())
    before = book(floor)
    assert cause in floor.send("alfa1", wrong).message
    assert book(floor) == before
