"""Script operations on the trading calendar and the product list."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.exports.publications import YEARS, Life, Publications
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.fields import ScriptError
from hudex_desktop.scripting.operations import amount, operation
from hudex_desktop.scripting.session import Answer, ScriptSession, accepted
from hudex_engine.model.products import PRODUCTS

_PRODUCT = {"product": kinds.one_of(*PRODUCTS)}


async def _publications(client: Client) -> Publications:
    rules = (await accepted(client, hudex.DescribeRules())).rules
    assert rules is not None
    return Publications(rules)


def _days(lives: list[Life], product: str) -> list[list[str]]:
    return [
        [contract.name, str(first), str(contract.last_trading_day)]
        for contract, first in lives
        if contract.product == product
    ]


@operation("calendar", {"year": kinds.whole, **_PRODUCT})
async def _calendar(session: ScriptSession, client: Client, year: int, product: str) -> Answer:
    if year not in YEARS:
        raise ScriptError(f'"year" must be from {YEARS[0]} to {YEARS[-1]}, not {year}')
    published, segment = await _publications(client), PRODUCTS[product].segment
    hours = published.rules.segment(segment)
    return {
        "hours": [hours.opens, hours.closes],
        "holidays": [str(e.day) for e in published.weekdays(year) if segment not in e.segments],
        "expiries": _days(published.expiries(year), product),
    }


@operation("product", _PRODUCT)
async def _product(session: ScriptSession, client: Client, product: str) -> Answer:
    published = await _publications(client)
    orders, now = published.rules.orders, client.market.clock.now
    return {
        "delivery": next((e.delivery for e in published.products(now) if e.key == product), None),
        "min_quantity": orders.min_quantity,
        **{key: amount(getattr(orders, key)) for key in ("price_step", "min_price", "max_price")},
        "contracts": _days(published.listed(now), product),
    }
