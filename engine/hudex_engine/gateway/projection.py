"""Makes views from the engine's state. The feed decides who may see each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal

from msgspec.structs import asdict, replace

from hudex_engine.api import views
from hudex_engine.api.problems import notice_text
from hudex_engine.core.clearing.clearing_house import open_interest
from hudex_engine.core.clearing.gas import gas_result
from hudex_engine.core.collateral.calls import still_due
from hudex_engine.core.collateral.initial_margin import margin_of
from hudex_engine.core.collateral.standing import fault_of
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.orders.checks import collar
from hudex_engine.core.orders.otr import Tally, ratios
from hudex_engine.core.state import Notice, ShownOrder, State, UserState
from hudex_engine.core.world.events import HeadlinePublished
from hudex_engine.model.contracts import Contract
from hudex_engine.model.instruments import isin_of
from hudex_engine.model.members import User
from hudex_engine.model.orders import Order, Party, Scope, Trade
from hudex_engine.model.prices import euros, optional_euros
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.vocabulary import SEGMENTS, Segment, Side
from hudex_engine.wording import wording_of


def _halted_quote(contract: str, shown: ShownOrder) -> views.Quote:
    return views.Quote(
        contract=contract,
        entry=shown.entry,
        side=shown.side,
        price=euros(shown.price),
        quantity=shown.quantity,
    )


def quote_of(order: Order) -> views.Quote:
    return views.Quote(
        contract=order.terms.contract,
        entry=order.entry,
        side=order.terms.side,
        price=euros(order.price),
        quantity=order.shown,
    )


def contract(ledger: Ledger, terms: Contract) -> views.Contract:
    state, product = ledger.state, PRODUCTS[terms.product]
    view = views.Contract(
        name=terms.name,
        segment=product.segment,
        product=product.key,
        profile=product.profile,
        period=product.period,
        first_day=terms.first_day,
        last_day=terms.last_day,
        hours=terms.hours,
        last_trading_day=terms.last_trading_day,
        warning_percent=state.rules.products[product.key].warning_percent,
        settlement=optional_euros(state.settlement_prices.get(terms.name)),
        open_interest=open_interest(state, terms.name),
        isin=isin_of(terms.name),
    )
    listing = state.listings.get(terms.name)
    if listing is None:
        return view
    low, high = collar(state, terms) or (None, None)
    settled = state.pricing.published.get(terms.segment, {}).get(terms.name)
    is_over = (
        settled
        and state.phases[terms.segment] != "open"
        and terms.segment not in state.pricing.waiting
    )
    return replace(
        view,
        phase=ledger.phase(terms.name),
        settlement_before=settled.previous if settled and is_over else None,
        collar_low=optional_euros(low),
        collar_high=optional_euros(high),
        last=optional_euros(listing.last_price),
        last_quantity=listing.last_quantity,
        volume=listing.volume,
        otc_volume=listing.otc_volume,
        halted_book=tuple(_halted_quote(terms.name, shown) for shown in listing.halted_book or ()),
    )


def order(order: Order) -> views.Order:
    terms, mifid = order.terms, order.terms.mifid
    return views.Order(
        id=order.id,
        ref=terms.ref,
        member=terms.member,
        user=terms.user,
        account=terms.account,
        contract=terms.contract,
        side=terms.side,
        type=terms.type,
        validity=terms.validity,
        price=euros(order.price),
        remaining=order.remaining,
        filled=order.filled,
        visible=terms.visible,
        state=order.state,
        cause=order.cause,
        entry=order.entry,
        entered_at=order.entered_at,
        expires_at=terms.expires_at,
        purpose=mifid.purpose,
        client_id=mifid.client_id,
        decision_maker=mifid.decision_maker,
        execution_maker=mifid.execution_maker,
        algo_id=mifid.algo_id,
        liquidity_provision=mifid.liquidity_provision,
        spread=terms.spread,
    )


def trade(trade: Trade) -> views.Trade:
    return views.Trade(
        number=trade.number,
        at=trade.at,
        contract=trade.contract,
        price=euros(trade.price),
        quantity=trade.quantity,
        aggressor=trade.aggressor,
        cancelled=trade.cancelled,
    )


def _fill(trade: Trade, side: Side, party: Party) -> views.Fill:
    return views.Fill(
        trade=trade.number,
        at=trade.at,
        contract=trade.contract,
        side=side,
        price=euros(trade.price),
        quantity=trade.quantity,
        hours=trade.hours,
        aggressor=side == trade.aggressor,
        member=party.member,
        user=party.user,
        account=party.account,
        order_id=party.order_id,
        otc=trade.aggressor is None,
        fee=euros(0 if trade.cancelled else party.fee),
        status=trade.status,
        request=_request(trade, party.member),
        answer_by=trade.answer_by,
        spread=party.spread,
        ref=party.ref,
    )


def fills(member: str, trades: Iterable[Trade]) -> Iterator[views.Fill]:
    for each in trades:
        if each.buyer.member == member:
            yield _fill(each, "buy", each.buyer)
        if each.seller.member == member:
            yield _fill(each, "sell", each.seller)


def _request(trade: Trade, member: str) -> Literal["asked", "to_answer", "stands"] | None:
    if trade.answer_by:
        return "asked" if trade.asked_by == member else "to_answer"
    return "stands" if trade.asked_by and not trade.cancelled else None


def balance(state: State, member: str) -> views.Balance:
    record = state.members[member]
    account, is_real = record.collateral, not record.member.simulated
    return views.Balance(
        member=member,
        realised=euros(record.portfolio.realised),
        margin=euros(record.account.margin),
        fees=euros(record.account.fees),
        gas_result=euros(gas_result(state, record) if is_real else 0),
        profit_before_today=euros(record.account.profit_before_today),
        initial_margin=euros(margin_of(state, record)) if is_real else None,
        collateral=optional_euros(account.balance),
        call=euros(still_due(state, record)),
        call_due=account.call.due if account.call else None,
        clearing_member=account.clearing_member or None,
        excluded=account.excluded,
        fault=fault_of(state, record),
        closing_out=account.close_out is not None,
    )


def positions(state: State, member: str, contract: str) -> Iterator[views.Position]:
    for account, held in state.members[member].portfolio.accounts(contract).items():
        terms = held.contract
        yield views.Position(
            member=member,
            account=account,
            contract=contract,
            profile=terms.profile,
            period=terms.period,
            first_day=terms.first_day,
            last_day=terms.last_day,
            hours=terms.hours,
            settlement=optional_euros(state.settlement_prices.get(contract)),
            bought=held.bought,
            sold=held.sold,
            bought_value=euros(held.bought_value * terms.hours),
            sold_value=euros(held.sold_value * terms.hours),
            cascaded=held.cascaded,
            cascaded_value=euros(held.cascaded_value * terms.hours),
        )


def otr(state: State, member: str, contracts: Iterable[str] | None) -> list[views.Otr]:
    """The figures of these contracts and of their segments, or else all."""
    record, found = state.members[member], []
    for segment in SEGMENTS:
        tallies = record.contract_otr.get(segment, {})
        names = tallies if contracts is None else [each for each in contracts if each in tallies]
        if names or contracts is None:
            whole = record.segment_otr.get(segment) or Tally()
            found.append(_otr(state, member, segment, None, whole))
            for name in names:
                found.append(_otr(state, member, segment, name, tallies[name]))
    return found


def _otr(
    state: State, member: str, segment: Segment, contract: str | None, tally: Tally
) -> views.Otr:
    found = ratios(tally, state.rules, segment, state.members[member].member)
    return views.Otr(
        member=member,
        segment=segment,
        contract=contract,
        inserts=tally.inserts,
        removes=tally.removes,
        updates=tally.updates,
        action_volume=tally.action_volume,
        trades=tally.trades,
        traded_volume=tally.traded_volume,
        weighted_actions=found.weighted_actions,
        by_number=found.by_number,
        by_volume=found.by_volume,
        number_limit=None if contract else found.number_limit,
        volume_limit=None if contract else found.volume_limit,
        over_limit=found.over_limit and not contract,
    )


def notice(notice: Notice) -> views.Notice:
    sent = notice.sent
    text = notice_text(sent.kind, sent.facts)
    wording = wording_of(text)
    if wording and sent.wording:
        wording = replace(sent.wording, id=wording.id)
    return views.Notice(
        at=notice.at,
        kind=sent.kind,
        text=str(text),
        facts=dict(sent.facts),
        wording=wording,
        member=sent.member,
        operator_only=sent.operator_only,
    )


def headline(event: HeadlinePublished) -> views.Headline:
    return views.Headline(**asdict(event))


def status(ledger: Ledger) -> views.Status:
    state, limits = ledger.state, ledger.state.rules.orders
    scopes = {halt.scope for halt in state.halts}
    return views.Status(
        rules=state.rules.name,
        segments={
            segment: views.SegmentStatus(
                phase="halt" if scopes & {Scope(), Scope(segment)} else state.phases[segment],
                next_change=ledger.catalogue.calendars[segment].next_phase_change(state.now),
                opens=state.rules.segment(segment).opens,
                closes=state.rules.segment(segment).closes,
                sane_low=state.rules.segment(segment).sane_low,
                sane_high=state.rules.segment(segment).sane_high,
                clearing_house=state.rules.segment(segment).clearing_house,
                settled=next(
                    (e.day for e in state.pricing.published.get(segment, {}).values()), None
                ),
                awaiting_approval=segment in state.pricing.waiting,
            )
            for segment in SEGMENTS
        },
        halts=tuple(
            views.Halt(
                segment=halt.scope.segment,
                product=halt.scope.product,
                contract=halt.scope.contract,
                title=str(halt.scope.title),
                wording=wording_of(halt.scope.title),
                kind=halt.kind,
                ends_at=halt.ends_at,
            )
            for halt in state.halts
        ),
        first_day=state.first_day,
        mood=None if state.seed is None else state.world.mood,
        spot_revision=state.pricing.spot.revision,
        spreads=limits.spreads,
        manual_approval=state.pricing.manual_approval,
        price_step=limits.price_step,
        min_price=limits.min_price,
        max_price=limits.max_price,
        min_quantity=limits.min_quantity,
        max_quantity=limits.max_quantity,
    )


def identity(state: State, login: User) -> views.Identity:
    standing = state.users.get(login.name) or UserState(login)
    user = standing.user
    view = views.Identity(
        user=user.name,
        role=user.role,
        front_end=user.front_end,
        purpose=user.purpose,
        decision_maker=user.decision_maker or user.code,
        execution_maker=user.code,
        limits=standing.limits,
    )
    if user.role == "operator":
        return replace(view, members=tuple(state.members))
    if not user.member:
        return view
    record = state.members[user.member]
    return replace(
        view,
        member=user.member,
        market_maker=record.member.market_maker,
        hupx_member=record.member.hupx_member,
        accounts=record.member.accounts or (record.member.default_account,),
        algo_ids=record.member.algo_ids,
        suspended=tuple(each for each in SEGMENTS if not record.may_trade(each)),
        restricted=bool(record.restricted),
    )
