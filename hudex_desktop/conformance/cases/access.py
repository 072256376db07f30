"""Logging on, and downloading static and market data."""

from __future__ import annotations

from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene
from hudex_desktop.conformance.steps import FailedError


async def log_on(scene: Scene, *, cancel_on_disconnect: bool) -> None:
    """A program may be built to cancel on disconnect always. A person has the choice."""
    await scene.tell("log_on", cancel_on_disconnect=cancel_on_disconnect)
    found = await scene.logon()
    if found.refused_as_second:
        raise FailedError("seen_second_logon")
    is_excused = found.cancel_on_disconnect and not scene.by_hand
    if found.cancel_on_disconnect != cancel_on_disconnect and not is_excused:
        raise FailedError("seen_logon", cancel_on_disconnect=found.cancel_on_disconnect)


@case()
async def logon(scene: Scene) -> None:
    await scene.rival("buy", scene.some(), scene.price())
    await log_on(scene, cancel_on_disconnect=False)
    await scene.ask_best_bid()


@case()
async def second_logon(scene: Scene) -> None:
    await scene.tell("log_on_twice")
    if not (await scene.logon()).refused_as_second:
        raise FailedError("seen_first_logon_gone")
    await scene.rival("buy", scene.some(), scene.price())
    await scene.ask_best_bid()


async def _static_data(scene: Scene) -> None:
    listed = (each for each in scene.market.contracts.values() if each.segment == scene.segment)
    terms = scene.chance.choice([each for each in listed if each.period in ("month", "quarter")])
    await scene.ask("hours", terms.hours, contract=terms.name)
    await scene.ask("last_trading_day", terms.last_trading_day, contract=terms.name)
    await scene.ask("settlement", scene.reference, contract=scene.contract)


@case("power")
async def static_data_power(scene: Scene) -> None:
    await _static_data(scene)


@case("gas")
async def static_data_gas(scene: Scene) -> None:
    await _static_data(scene)


@case()
async def market_data(scene: Scene) -> None:
    for steps in (-9, -scene.some(2, 8), -12):
        await scene.rival("buy", scene.some(), scene.price(steps))
    await scene.ask_best_bid()
    price, offered = scene.price(scene.some()), scene.some(10, 30)
    await scene.rival("sell", offered, price)
    await scene.bystander("buy", taken := scene.some(), price)
    await scene.ask("last_price", price, contract=scene.contract)
    await scene.ask("best_ask_quantity", offered - taken, contract=scene.contract)
