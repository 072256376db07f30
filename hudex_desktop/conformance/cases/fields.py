"""The fields that MiFID II puts on an order."""

from __future__ import annotations

from stdnum.iso7064 import mod_97_10

from hudex_desktop.conformance.bench import ALGO_ID
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene


@case("joule")
async def purpose(scene: Scene) -> None:
    await scene.bid(purpose="hedging")
    await scene.bench.admit(scene.traits, "hedging")
    await scene.bid(purpose="speculative")


@case("hudex_client", "own_protocol")
async def default_purpose(scene: Scene) -> None:
    await scene.bench.admit(scene.traits, "hedging")
    order = await scene.bid()
    await scene.ask("purpose", order.purpose, order_id=order.id, choices="speculative,hedging")


@case("clients")
async def client_id(scene: Scene) -> None:
    # Invented, with right check digits.
    lei = f"TEST00CLIENT{scene.some(0, 999_999):06}"
    await scene.bid(client_id=lei + mod_97_10.calc_check_digits(lei))
    await scene.bid(client_id=f"CLIENT{scene.some()}")


@case("joule")
async def decision_maker(scene: Scene) -> None:
    await scene.bid(decision_maker=f"DESK{scene.some()}", execution_maker=f"DEALER{scene.some()}")


@case("algorithmic")
async def algo_id(scene: Scene) -> None:
    await scene.bid(algo_id=ALGO_ID)


@case("market_making")
async def liquidity_provision(scene: Scene) -> None:
    quantity, away = scene.some(), scene.room // 2
    await scene.enter("buy", quantity, scene.price(-away), liquidity_provision=True)
    await scene.enter("sell", quantity, scene.price(away), liquidity_provision=True)
