"""What the operator sends."""

from datetime import timedelta

from msgspec.structs import replace

from hudex_engine.api import commands as c
from hudex_engine.model.members import Agreement, MakerScheme, Member, User
from hudex_engine.model.reporting import ReportingDetails
from hudex_engine.model.times import ONE_DAY, at_local
from tests.faults.dealer import NEWCOMER, VENDOR, deals

DELTA = Member("DELTA")
NEW_USERS = (User(NEWCOMER, "DELTA", short_code="DELTA1"), User(VENDOR, role="vendor"))
_THRESHOLDS = {
    "orders.messages_per_second": ("5", "100", "100"),
    "orders.max_quantity": ("18", "1000"),
    "products.base_month.collar_percent": (None, "5", "20"),
    "power.other_months_limit": ("5000", "1000000"),
    "power.otr_limit_by_number": ("1", "1000"),
    "cancellation.administration_fee": ("0", "55.55"),
}


@deals(c.HaltTrading, 2)
def halt(d):
    contract = d.contract()
    scope = d.pick([{}, *({key: getattr(contract, key)} for key in ("segment", "product"))])
    if d.chance(0.5):
        return c.HaltTrading(contract=contract.name, kind=d.pick(["technical", "suspension"]))
    return c.HaltTrading(**scope)


@deals(c.ResumeTrading)
def resume(d):
    if halt := d.any_of(each for each in d.state.halts if not each.ends_at):
        scope = halt.scope
        return c.ResumeTrading(
            segment=scope.segment, product=scope.product, contract=scope.contract
        )
    return c.ResumeTrading()


@deals(c.Announce)
def announce(d):
    return c.Announce(text=d.mark("news"))


@deals(c.SetTradingHours)
def set_hours(d):
    opens, closes = d.pick(["07:30", "08:00"]), d.pick(["16:50", "17:00", "17:45", "18:00"])
    return c.SetTradingHours(segment=d.segment(), opens=opens, closes=closes)


@deals(c.SetThreshold)
def set_threshold(d):
    key = d.pick(list(_THRESHOLDS))
    return c.SetThreshold(key=key, value=d.number(*_THRESHOLDS[key]))


@deals(c.SetSpreads, 2)
def set_spreads(d):
    return c.SetSpreads(on=d.chance(0.9))


@deals(c.SetClockSpeed)
def set_speed(d):
    return c.SetClockSpeed(speed=d.pick([0, 0, 1, 60]))


@deals(c.MoveClock, 3)
def move_clock(d):
    return c.MoveClock(to=d.soon(d.pick([1, 10, 35])))


@deals(c.SkipToNextPhase)
def skip(d):
    return c.SkipToNextPhase()


@deals(c.SetMood, 2)
def set_mood(d):
    return c.SetMood(mood=d.pick(["normal", "calm", "trending", "volatile", "thin"]))


@deals(c.ShockPrices, 2)
def shock(d):
    segment = d.pick([None, d.segment()])
    return c.ShockPrices(percent=d.number("-8", "3.5"), headline="A cold spell", segment=segment)


@deals(c.SaveMember, 2)
def save_member(d):
    member = d.state.members[d.member(d.pick([None, "maker1"]))].member
    terms = Agreement(contracts=("base_month",), least_quantity=1, widest_spread=d.number("2"))
    segments = d.pick([DELTA.segments] * 3 + [(d.segment(),)])
    agreement = terms if member.market_maker else None
    return c.SaveMember(member=replace(member, segments=segments, agreement=agreement))


@deals(c.SetMakerScheme, 2)
def set_maker_scheme(d):
    scheme = MakerScheme(
        on_request=d.chance(0.7),
        least_presence_percent=d.pick([0, 50]),
        discount_percent=35,
        penalty=d.number("0", "120.50"),
    )
    return c.SetMakerScheme(member=d.member("maker1"), scheme=scheme if d.chance(0.9) else None)


@deals(c.RequestQuotes, 2)
def request_quotes(d):
    months = (name for name, e in d.state.listings.items() if e.contract.product == "base_month")
    return c.RequestQuotes(
        member=d.member("maker1"), contract=next(months, d.contract().name), minutes=15
    )


@deals(c.ThrottleMember)
def throttle(d):
    return c.ThrottleMember(member=d.member(), messages_per_second=d.pick([None, 3, 40]))


@deals(c.SaveUser, 2)
def save_user(d):
    return c.SaveUser(user=replace(d.pick(NEW_USERS), registered=d.chance(0.6)))


@deals(c.RegisterAlgo)
def register_algo(d):
    member = d.member()
    return c.RegisterAlgo(member=member, algo_id=f"{member}ALGO")


@deals(c.SuspendMember)
def suspend(d):
    return c.SuspendMember(member=d.member(), segment=d.pick([None, d.segment()]))


@deals(c.ReinstateMember)
def reinstate(d):
    barred = (name for name, each in d.state.members.items() if each.suspended or each.restricted)
    return c.ReinstateMember(member=d.any_of(barred, d.member()))


@deals(c.SanctionMember)
def sanction(d):
    kind = d.pick(["warning", "fine", "restriction", "suspension", "termination"])
    member = DELTA.name if kind == "termination" else d.member()
    fine = d.state.rules.sanctions.least_fine_huf
    return c.SanctionMember(member=member, kind=kind, reason="Late reports", fine_huf=fine)


@deals(c.ActForMember, 3)
def act(d):
    trader, request = d.make(d.pick([c.SubmitOrder, c.ModifyOrder, c.CancelOrder, c.CancelTrade]))
    return c.ActForMember(trader=trader, request=request)


@deals(c.AllowLateRequest, 2)
def allow_late(d):
    return c.AllowLateRequest(trade=d.trade()[1])


@deals(c.DeclareMalfunction)
def declare_malfunction(d):
    now = d.state.now
    return c.DeclareMalfunction(start=now - timedelta(hours=d.pick([1, 100])), end=now)


@deals(c.RefuseClearing)
def refuse_clearing(d):
    return c.RefuseClearing(trade=d.trade()[1])


@deals(c.RegisterOtcTrade, 3)
def register_otc(d):
    contract = d.contract()
    return c.RegisterOtcTrade(
        buyer=d.member(),
        seller=d.member(),
        contract=contract.name,
        price=d.price(contract),
        quantity=d.pick([1, 7, 1000]),
    )


@deals(c.SetSettlementPrices)
def set_prices(d):
    contracts = [d.contract() for _ in range(3)]
    return c.SetSettlementPrices(prices={each.name: d.price(each) for each in contracts})


@deals(c.AddIndication)
def add_indication(d):
    contract, source = d.contract(), d.pick(["member", "broker"])
    return c.AddIndication(contract=contract.name, source=source, price=d.price(contract))


@deals(c.AddVenueData)
def add_venue_data(d):
    contract = d.contract()
    kind = "change" if contract.segment == "gas" else d.pick(["trade", "bid", "ask"])
    price = d.number("-0.20", "0.15") if kind == "change" else d.price(contract)
    return c.AddVenueData(contract=contract.name, kind=kind, price=price, quantity=5)


@deals(c.SetSpotPrices, 2)
def set_spot_prices(d):
    start, price = at_local(d.state.day - ONE_DAY), d.number("-5.25", "58", "61.13")
    hours = (start + timedelta(hours=each) for each in range(d.pick([30, 73])))
    return c.SetSpotPrices(power=dict.fromkeys(hours, price), gas={d.state.day: d.number("15.1")})


@deals(c.SetSettlementApproval, 2)
def set_approval(d):
    return c.SetSettlementApproval(manual=d.chance(0.6))


@deals(c.ApproveSettlement)
def approve(d):
    segment = d.any_of(d.state.pricing.waiting, d.segment())
    name = d.any_of(d.state.pricing.waiting.get(segment, ()))
    amended = {name: d.number("15.55", "59.99")} if name and d.chance(0.5) else {}
    return c.ApproveSettlement(segment=segment, prices=amended)


@deals(c.RerunSettlement, 2)
def rerun(d):
    return c.RerunSettlement(segment=d.segment())


@deals(c.BackUp)
def back_up(d):
    return c.BackUp()


@deals(c.SetReportingDetails)
def set_details(d):
    member = d.member()
    details = ReportingDetails(email=f"{member}@example.com", investment_firm=d.chance(0.2))
    return c.SetReportingDetails(member=member, details=details)


@deals(c.OrderReduction)
def order_reduction(d):
    if use := d.any_of(d.over_limits()):
        return c.OrderReduction(member=use.member, holder=use.holder)
    return c.OrderReduction(member=d.member(), holder="NOBODY")


@deals(c.Deposit, 3)
def deposit(d):
    member = d.any_of(d.state.risk.called, d.member())
    return c.Deposit(member=member, amount=d.number("0", "900.50", "50000000", "-300"))


@deals(c.SetMargin)
def set_margin(d):
    one, other = d.contract().name, d.contract().name
    credits = [(one, other, d.number("0.66", "1", None))] * d.chance(0.5)
    return c.SetMargin(parameters={one: d.number("9.30", "0", None)}, credits=tuple(credits))


@deals(c.ArrangeClearing)
def arrange_clearing(d):
    failed = (name for name, each in d.state.members.items() if each.collateral.excluded)
    if name := d.any_of(failed):
        return c.ArrangeClearing(member=name)
    clearer = d.pick([None, d.member()])
    return c.ArrangeClearing(member=d.member(), clearing_member=clearer, excluded=not clearer)


@deals(c.CloseOut)
def close_out(d):
    failed = (name for name, each in d.state.members.items() if each.collateral.suspended)
    return c.CloseOut(member=d.any_of(failed, d.member()))


@deals(c.DeclareFailedAuction)
def declare_failed_auction(d):
    return c.DeclareFailedAuction(day=d.state.day + ONE_DAY * d.pick([0, 1, 1, 3]))
