import pytest

from hudex_desktop import client as hudex
from tests.reports.venue import columns
from tests.support import AUG


async def alerts(venue):
    return columns(await venue.table("controls-alerts"), "Pattern", "Member", "Contract")


@pytest.mark.parametrize(
    ("size", "side", "is_first", "pulled_at", "is_found"),
    [
        (30, "sell", True, "09:02:00", True),
        (30, "sell", True, "09:02:01", False),
        (29, "sell", True, "09:01:00", False),
        (30, "sell", False, "09:01:00", False),
        (30, "buy", True, "09:01:00", False),
    ],
)
async def test_a_large_order_pulled_as_the_other_side_trades(
    venue, size, side, is_first, pulled_at, is_found
):
    if not is_first:
        await venue.trade(10)
    large = await venue.enter("alfa2", side, size, "71" if side == "sell" else "69")
    if is_first:
        await venue.trade(10)
    await venue.move_to(f"2021-07-19T{pulled_at}")
    await venue.do("alfa2", hudex.CancelOrder(order_id=large))
    assert await alerts(venue) == [("Large order pulled", "ALFA", AUG)] * is_found


@pytest.mark.parametrize(
    ("moment", "price", "is_found"),
    [("16:45", "70.70", True), ("16:44", "70.70", False), ("16:55", "70.69", False)],
)
async def test_trades_that_push_the_settlement_price(venue, moment, price, is_found):
    await venue.trade(5, "70", buyer="gamma1")
    await venue.move_to(f"2021-07-19T{moment}")
    await venue.trade(10, price)
    await venue.move_to("2021-07-19T17:00")
    assert await alerts(venue) == [("Price pushed at the close", "ALFA", AUG)] * is_found


async def test_round_trips_far_prices_and_concentration(venue):
    await venue.set_price(70)
    await venue.trade(4)
    await venue.trade(4, buyer="beta1", seller="alfa1")
    await venue.move_to("2021-07-19T10:00")
    await venue.trade(2, "77", buyer="gamma1")
    assert await alerts(venue) == [
        ("Round trip", "BETA", AUG),
        ("Far from settlement", "GAMMA", AUG),
    ]
    shares = "Member", "Share of volume (%)", "Share of open interest (%)"
    assert columns(await venue.table("controls-concentration"), *shares) == [
        ("BETA", "100.00", "100.00"),
        ("ALFA", "80.00", "0.00"),
        ("GAMMA", "20.00", "100.00"),
    ]


@pytest.mark.parametrize(
    ("held", "pushed", "is_undone", "is_found"),
    [(10, 30, False, True), (30, 30, False, False), (30, 30, True, True), (5, 24, True, False)],
)
async def test_a_push_in_one_contract_before_closing_another(
    venue, held, pushed, is_undone, is_found
):
    await venue.trade(held, "70")
    for price in ("60", "61"):
        await venue.trade(pushed // 2, price, "BL Sep-21")
    await venue.trade(held, "71", buyer="gamma1", seller="alfa1")
    if is_undone:
        await venue.enter("gamma1", "buy", pushed, "60", "BL Sep-21")
        await venue.enter("alfa1", "sell", pushed, "60", "BL Sep-21")
    assert await alerts(venue) == [("Pushed through another contract", "ALFA", AUG)] * is_found
