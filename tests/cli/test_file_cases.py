"""Files as users bring them. Their names and figures are invented."""

from datetime import date

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.cli.main import main
from hudex_desktop.hosting.enrolment import Newcomer, enrol, everyone, load_class_list, preview
from tests.support import CHECKOUT, order

FILES = CHECKOUT / "tests" / "cases" / "files"
DAY = date(2021, 7, 19)


@pytest.fixture
async def exchange():
    async with await hudex.LocalExchange.create(at=DAY) as made:
        yield made


@pytest.fixture
async def operator(exchange):
    async with await exchange.connect("operator") as client:
        yield client


@pytest.mark.parametrize("case", sorted(FILES.glob("*.jsonl")), ids=lambda path: path.stem)
def test_price_file(case, capsys):
    assert main(["run", str(case)]) == 0, capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("p3-entsoe-zloty", 'row 1: it gives prices in "PLN/MWh"'),
        ("p5-table-currency-column", 'row 2: it gives prices in "HUF"'),
        ("p12-first-quarters-only", "no hour has a price for all four"),
    ],
)
def test_a_refusal_names_the_cause(name, cause):
    with pytest.raises(hudex.BadFileError, match=cause):
        hudex.read_price_file(FILES / f"{name}.csv")


async def test_a_new_exchange_takes_a_price_of_zero_only_as_a_final_one():
    prices = hudex.read_price_file(FILES / "p7-zero-price.csv").settlement
    with pytest.raises(ValueError, match="BL Aug-21 is still traded") as caught:
        await hudex.LocalExchange.create(at=DAY, prices=prices)
    assert isinstance(caught.value, hudex.BadFileError)
    async with await hudex.LocalExchange.create(at=date(2021, 8, 2), prices=prices) as later:
        assert (await later.connect("alfa1")).market.contracts["BL Sep-21"].settlement > 95


@pytest.mark.parametrize("seed", [1, 2, 3])
async def test_a_curve_whose_contracts_overlap_in_part_is_quoted_as_given(seed):
    prices = hudex.read_price_file(FILES / "s1-gas-curve.csv").settlement
    async with await hudex.LocalExchange.create(at=DAY, seed=seed, prices=prices) as made:
        market = (await made.connect("alfa1")).market
        ratios = {
            name: (market.bids(name)[0].price + market.asks(name)[0].price) / 2 / price
            for name, price in prices.items()
        }
    assert {name: each for name, each in ratios.items() if abs(each - 1) * 100 > 1} == {}


@pytest.mark.parametrize(
    ("name", "users"),
    [
        ("c1-letters", "lucja.probala duro.primjeric soren.prove anna.mustergross isil.ornek"),
        ("c2-canvas", "minta.anna"),
        ("c4-cyrillic", "olena minta.anna"),
        ("c5-namesakes", "minta.anna minta.anna2"),
        ("c6-teams-report", "minta.anna proba.bela"),
        ("c8-role-student", "minta.anna"),
        ("c10-firstname-lastname", "minta.anna"),
        ("c12-long-name", "dr.minta.probafalvi.anna"),
    ],
)
async def test_class_list(exchange, operator, name, users):
    people = [each for each in await load_class_list(FILES / f"{name}.csv") if each.is_person]
    made = [each async for each in enrol(operator, people)]
    assert [(each.user, each.problem) for each in made] == [(each, "") for each in users.split()]
    for each in made:
        async with await exchange.connect(each.user) as trader:
            assert (await trader.send(order("buy", 1, "70"))).ok


async def test_the_preview_is_what_happens_and_no_member_stays_empty(operator):
    people = [
        *(Newcomer(name) for name in ("public", "Operator", "ALFA1", "two words", "alfa")),
        Newcomer("weak", password="short"),
        Newcomer("beta1", "New", "long enough"),
        *(Newcomer(f"minta.probafalvi.anna{number}", "Blue") for number in (1, 2)),
    ]
    before = set(operator.market.identity.members)
    planned = await preview(operator, people)
    made = [each async for each in enrol(operator, people)]
    assert [each._replace(password="") for each in made] == planned
    assert [each.member for each in made if each.password] == ["ALFA2", "Blue", "Blue"]
    assert set(operator.market.identity.members) - before == {"ALFA2", "Blue"}
    codes = [each.user.code for each in await everyone(operator)]
    assert len(set(codes)) == len(codes)
