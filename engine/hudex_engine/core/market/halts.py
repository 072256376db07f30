"""How a halt or a suspension of trading begins and ends."""

from __future__ import annotations

from datetime import timedelta

from msgspec.structs import replace

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import listed_contract
from hudex_engine.core.market.events import HaltEnded, HaltSet
from hudex_engine.core.orders.events import OrderWithheld
from hudex_engine.model.orders import Halt, Scope
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.times import stamp
from hudex_engine.model.vocabulary import HaltKind, Segment
from hudex_engine.wording import sentence


def valid_scope(
    ledger: Ledger, segment: Segment | None, product: str | None, contract: str | None
) -> Scope:
    if sum(part is not None for part in (segment, product, contract)) > 1:
        raise RefusedError(
            "bad_request", cause=sentence("name a segment, a product or a contract, not two")
        )
    if product is not None and product not in PRODUCTS:
        raise RefusedError(
            "bad_request", cause=sentence('there is no product "{product}"', product=product)
        )
    if contract is not None:
        return Scope(contract=listed_contract(ledger, contract).name)
    return Scope(segment, product)


def standing_halt(ledger: Ledger, scope: Scope) -> Halt | None:
    return next((halt for halt in ledger.state.halts if halt.scope == scope), None)


def set_halt(ledger: Ledger, scope: Scope, kind: HaltKind) -> None:
    standing = standing_halt(ledger, scope)
    # A technical halt must not become a way round a suspension's notice period.
    if standing and standing.kind == "suspension":
        kind = "suspension"
    if standing == Halt(scope, kind):
        return
    ledger.record(HaltSet(Halt(scope, kind)))
    for name, listing in ledger.state.listings.items():
        if scope.covers(listing.contract):
            for order in list(ledger.index.books[name]):
                ledger.record(OrderWithheld(order.id, "halt"))
    ledger.notify("halted" if kind == "technical" else "suspended", scope=scope.title)


def resume(ledger: Ledger, scope: Scope) -> None:
    standing = standing_halt(ledger, scope)
    if standing is None:
        raise RefusedError("not_halted", scope=scope.title)
    minutes = ledger.state.rules.halts.suspension_notice_minutes
    if standing.kind == "technical" or not minutes:
        end_halt(ledger, scope)
    elif standing.ends_at is None:
        ends_at = ledger.state.now + timedelta(minutes=minutes)
        ledger.record(HaltSet(replace(standing, ends_at=ends_at)))
        ledger.notify("resuming", scope=scope.title, at=stamp(ends_at))


def end_halt(ledger: Ledger, scope: Scope) -> None:
    ledger.record(HaltEnded(scope))
    ledger.notify("resumed", scope=scope.title)
