"""What traders and subscriptions send. Each maker returns the sender and the command."""

from datetime import date, time

from msgspec.structs import replace

from hudex_engine.api import commands as c
from hudex_engine.model.hedging import Exposure, MonthLoad
from hudex_engine.model.members import MemberLimit, Person, TraderLimits
from hudex_engine.model.reporting import PositionHolder, PositionLine, RegisterEntry
from hudex_engine.model.times import ONE_DAY, at_local
from hudex_engine.model.vocabulary import opposite
from tests.faults.dealer import USERS, deals, password_of


@deals(c.SubmitOrder, 80)
def submit(d):
    user, contract, side = d.trader(), d.contract(), d.pick(["buy", "sell"])
    kind = d.pick(["firm"] * 4 + ["iceberg", "iceberg", "fill_and_kill"])
    validity, quantity = d.pick(["day", "gtc", "gtc", "gtd", "session"]), d.random.randint(1, 20)
    is_closed = d.state.phases[contract.segment] != "open"
    return user, c.SubmitOrder(
        contract=contract.name,
        side=side,
        price=d.price(contract, side),
        quantity=quantity if d.chance(0.98) else 0,
        type=kind,
        visible=d.random.randint(1, min(quantity, 4)) if kind == "iceberg" else None,
        validity=validity,
        until=d.soon(d.pick([1, 600, 3000])) if validity == "gtd" else None,
        withheld=d.chance(0.7 if is_closed else 0.1),
        confirm=d.chance(0.9),
        ref=d.mark(user),
        account=d.pick([None, None, f"{d.member(user)}-2"]),
        purpose=d.pick([None, None, "hedging"]),
        client_id=d.pick([None, None, f"{d.member(user)}CLIENT"]),
    )


@deals(c.DealSpread, 12)
def deal_spread(d):
    user, side = d.trader(), d.pick(["buy", "sell"])
    first, second = _faced(d, user, side), _faced(d, user, opposite(side))
    return user, c.DealSpread(
        first=first if d.chance(0.9) else d.contract().name,
        second=second,
        side=side,
        price=d.number(-5, 30, 30) * (1 if side == "buy" else -1),
        quantity=d.random.randint(1, 20),
        confirm=d.chance(0.9),
        ref=d.mark(user),
    )


def _faced(d, user, side):
    """If it can, a power contract in which another member has an order to deal on."""
    firm = (each.terms for each in d.state.orders.values() if each.state == "firm")
    others = (e.contract for e in firm if e.side != side and e.member != d.member(user))
    power = [name for name in d.state.listings if name.startswith("BL")]
    return d.any_of((each for each in others if each in power), d.pick(power))


@deals(c.ModifyOrder, 10)
def modify(d):
    user, number = d.order()
    order = d.state.orders.get(number)
    moves = order and d.chance(0.5)
    return user, c.ModifyOrder(
        order_id=number,
        price=d.price(d.state.listings[order.terms.contract].contract) if moves else None,
        quantity=d.pick([None, 1, 5, 15]),
        if_remaining=order.remaining if order and d.chance(0.3) else None,
        confirm=True,
    )


@deals(c.FirmOrder, 12)
def firm(d):
    user, number = d.order("withheld")
    return user, c.FirmOrder(order_id=number, confirm=True)


@deals(c.WithholdOrder, 3)
def withhold(d):
    user, number = d.order("firm")
    return user, c.WithholdOrder(order_id=number)


@deals(c.CancelOrder, 5)
def cancel(d):
    user, number = d.order()
    return user, c.CancelOrder(order_id=number)


@deals(c.CancelOrders)
def cancel_some(d):
    return d.trader(), c.CancelOrders(contract=d.contract().name, side=d.pick([None, "buy"]))


@deals(c.DescribeFills)
def describe_fills(d):
    return d.pick(USERS), c.DescribeFills(member=d.pick([None, None, d.member()]))


@deals(c.CancelAllOrders)
def cancel_all(d):
    return d.trader(), c.CancelAllOrders()


@deals(c.SetTraderLimits)
def set_limits(d):
    user = d.trader()
    limits = TraderLimits(max_quantity=d.pick([None, 15]), max_net_position=d.pick([None, 30]))
    return user, c.SetTraderLimits(trader=d.trader(d.member(user)), limits=limits)


@deals(c.SetMemberLimit, 2)
def set_member_limit(d):
    user = d.trader()
    member = d.member(user)
    limit = MemberLimit(
        trader=d.pick([None, d.trader(member)]),
        client=d.pick([None, None, "", f"{member}CLIENT"]),
        product=d.pick([None, None, d.contract().product]),
        order_collar_percent=d.number(None, "15"),
        period_volume=d.pick([None, 400_000]),
        exposure=d.pick([None, 50_000, 900_000]),
    )
    return user, c.SetMemberLimit(limit=limit)


@deals(c.NameSupervisors)
def name_supervisors(d):
    user = d.trader()
    return user, c.NameSupervisors(traders=d.pick([(), (d.trader(d.member(user)),)]))


@deals(c.CancelTrade, 5)
def cancel_trade(d):
    user, number = d.trade()
    return user, c.CancelTrade(trade=number)


@deals(c.AnswerCancellation)
def answer(d):
    user, number = d.trade()
    if asked := d.state.trades.get(d.any_of(d.state.open_requests)):
        user, number = d.trader(asked.counterparty(asked.asked_by)), asked.number
    return user, c.AnswerCancellation(trade=number, agree=d.chance(0.7))


@deals(c.RequestDelivery, 2)
def request_delivery(d):
    member = d.pick(["ALFA", "BETA"])
    held = d.state.members[member].portfolio.by_contract
    power = (each for each in held if each.startswith("BL") and each in d.state.listings)
    contract = d.any_of(power, d.contract().name)
    return d.trader(member), c.RequestDelivery(contract=contract, quantity=d.pick([0, 1, 1, 2]))


@deals(c.ConfirmDelivery)
def confirm_delivery(d):
    if asked := d.any_of(d.deliveries()):
        return d.trader(asked.member), c.ConfirmDelivery(contract=asked.contract.name)
    return d.trader(), c.ConfirmDelivery(contract=d.contract().name)


@deals(c.DescribeContract)
def describe_contract(d):
    return d.pick(USERS), c.DescribeContract(contract=d.contract().name)


@deals(c.DescribeCancellation, 2)
def describe_cancellation(d):
    user, number = d.trade()
    return d.pick([user, user, d.trader()]), c.DescribeCancellation(trade=number)


@deals(c.ExplainSettlement, 2)
def explain(d):
    contract = d.pick([None, d.contract().name, d.contract().name])
    return d.pick(USERS), c.ExplainSettlement(contract=contract, waiting=d.chance(0.2))


@deals(c.DescribeDayAhead, 1)
def describe_day_ahead(d):
    return d.pick(USERS), c.DescribeDayAhead(contract=d.pick([None, d.contract().name]))


@deals(c.DescribeClearing, 2)
def describe_clearing(d):
    return d.pick(USERS), c.DescribeClearing(member=d.pick([None, None, d.member()]))


@deals(c.DescribeReporting, 2)
def describe_reporting(d):
    return d.pick(USERS), c.DescribeReporting(member=d.pick([None, None, d.member()]))


for _kind in (c.DescribeMembers, c.DescribeThresholds, c.DescribeRules, c.Ping):
    deals(_kind)(lambda d, kind=_kind: (d.pick(USERS), kind()))


@deals(c.SetPassword)
def set_password(d):
    user = d.trader()
    return d.pick([user, "operator"]), c.SetPassword(user=user, password=password_of(user))


@deals(c.SeekReplay)
def seek(d):
    day, query = d.day(), d.pick([None, c.DescribeClearing(), c.DescribeMembers()])
    at = at_local(day, time(d.pick([0, 11, 23])))
    return d.pick(USERS), c.SeekReplay(day=day, at=at, query=query, whole=d.chance(0.5))


def _report(d):
    user = d.trader()
    return user, d.any_of(d.state.members[d.member(user)].reporting.reports.values())


@deals(c.AmendPositionReport, 2)
def amend(d):
    user, report = _report(d)
    if report is None:
        return user, c.AmendPositionReport(day=d.day(), lines=())
    client = f"{d.member(user)}CLIENT"
    lines = [each for each in report.lines if each.venue == "HUDX"]
    lines[:1] = [replace(each, risk_reducing=not each.risk_reducing) for each in lines[:1]]
    lines.append(PositionLine(client, d.contract().name, d.number("3", "900"), venue="XXXX"))
    holders = (PositionHolder(client, f"{client.lower()}@example.com"),)
    return user, c.AmendPositionReport(day=report.day, lines=tuple(lines), holders=holders)


@deals(c.UploadPositionReport, 2)
def upload(d):
    user, report = _report(d)
    rows = ["Trading day,Holder,Contract,Quantity,Risk reducing,Venue"]
    for each in report.lines if report else ():
        purpose = "TRUE" if each.risk_reducing else "FALSE"
        rows.append(
            f"{report.day},{each.holder},{each.contract},{each.quantity},{purpose},{each.venue}"
        )
    return user, c.UploadPositionReport(name="positions.csv", content="\n".join(rows).encode())


@deals(c.SaveRegisterEntry)
def save_entry(d):
    user = d.trader()
    person = Person("Eva", d.pick(["Kiss", "Nagy", ""]), "HU", date(1980, 1, 1))
    return user, c.SaveRegisterEntry(entry=RegisterEntry(f"{d.member(user)}CLIENT", person=person))


@deals(c.RemoveRegisterEntry)
def remove_entry(d):
    user = d.any_of((e for e in USERS if _register_of(d, e)), d.trader())
    return user, c.RemoveRegisterEntry(code=d.any_of(_register_of(d, user), "NOBODY"))


def _register_of(d, user):
    member = user in d.state.users and d.state.members.get(d.state.users[user].user.member)
    return member.reporting.register if member else {}


@deals(c.ChangeSftpKeys)
def list_keys(d):
    owner = d.trader()
    return d.pick([owner, d.pick(USERS)]), c.ChangeSftpKeys(user=owner)


@deals(c.MakeReports)
def make_reports(d):
    member = d.member() if d.chance(0.15) else None
    return d.pick(USERS), c.MakeReports(day=d.day(), member=member)


@deals(c.FetchReport)
def fetch(d):
    user = d.any_of(d.files, d.trader())
    # A workbook holds the time at which it was saved, so no seed would repeat.
    names = (each for each in d.files.pop(user, ()) if not each.endswith(".xlsx"))
    return user, c.FetchReport(name=d.any_of(names, "none.csv"))


@deals(c.AnswerStep)
def answer_step(d):
    return d.trader(), c.AnswerStep(step=1, answer="5")


@deals(c.FetchRecord)
def fetch_record(d):
    return d.trader(), c.FetchRecord()


@deals(c.DescribeMargin)
def describe_margin(d):
    contract = d.contract()
    order = c.SubmitOrder(contract=contract.name, side="buy", price=d.price(contract), quantity=5)
    return d.pick(USERS), c.DescribeMargin(member=d.pick([None, d.member()]), orders=(order,))


@deals(c.DescribeHedgeBook)
def describe_hedge_book(d):
    return d.pick(USERS), c.DescribeHedgeBook(moves={d.segment(): d.number("-100", "25.5")})


@deals(c.SaveExposure)
def save_exposure(d):
    user, load = (
        d.trader(),
        MonthLoad(d.contract().first_day.replace(day=1), *[d.number("2.5")] * 2),
    )
    exposure = Exposure(
        name=f"{d.member(user)} customers",
        kind=d.pick(["sale", "production"]),
        segment=d.segment(),
        price=d.number("60"),
        months=(load,),
    )
    return user, c.SaveExposure(exposure=exposure)


@deals(c.RemoveExposure)
def remove_exposure(d):
    member = d.any_of((name for name, each in d.state.members.items() if each.exposures), "ALFA")
    return d.trader(member), c.RemoveExposure(name=f"{member} customers")


@deals(c.Nominate)
def nominate(d):
    day = d.state.day + ONE_DAY * d.pick([0, 1, 2])
    return d.trader(), c.Nominate(gas_day=day, quantity=d.pick([-5, 0, 7]))


@deals(c.SetNominating)
def set_nominating(d):
    return d.trader(), c.SetNominating(automatic=d.chance(0.5))
