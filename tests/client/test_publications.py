from datetime import date

import pytest

from hudex_desktop.exports.publications import Publications
from hudex_engine.model.contracts import days_of
from tests.support import Floor


@pytest.mark.parametrize("edition", ["2019", "2021"])
def test_the_calendar_gives_the_days_on_which_the_exchange_really_trades_each_contract(edition):
    floor, traded = Floor("2021-12-01T09:00", edition), {}
    days = list(days_of(date(2021, 12, 1), date(2022, 1, 5)))
    for day in days:
        floor.move_to(f"{day}T12:00")
        for name, listing in floor.state.listings.items():
            if floor.state.phases[listing.contract.segment] == "open":
                traded.setdefault(name, []).append(day)
    published = Publications(floor.state.rules)
    lives = (
        *published.expiries(2021),
        *published.expiries(2022),
        *published.listed(floor.state.now),
    )
    promised = {
        contract.name: (max(first, days[0]), min(contract.last_trading_day, days[-1]))
        for contract, first in lives
        if first <= days[-1] and contract.last_trading_day >= days[0]
    }
    assert promised == {name: (each[0], each[-1]) for name, each in traded.items()}
