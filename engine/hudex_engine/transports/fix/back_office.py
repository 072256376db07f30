"""Trade capture and positions, of the user's own member."""

from __future__ import annotations

from decimal import Decimal

from hudex_engine.api import commands, views
from hudex_engine.api.problems import RefusedError
from hudex_engine.gateway import projection
from hudex_engine.model.prices import euros
from hudex_engine.model.times import local_day
from hudex_engine.runtime.services.fills import MOST_FILLS
from hudex_engine.transports.fix import order_terms, reports
from hudex_engine.transports.fix.messages import Fields
from hudex_engine.transports.fix.visit import Visit, not_offered
from hudex_engine.wording import sentence

MOST_CAPTURED = 50_000
_EVERY_ACCOUNT = "*"
_ENTERING_FIRM = "7"


class BackOffice:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._state, self._send = visit, visit.ledger.state, visit.account.send
        self._is_capturing = False

    def capture(self, fields: Fields) -> None:
        dates = [each["TradeDate"] for each in fields.get("NoDates", ())]
        day = dates[0] if dates else fields.get("ClearingBusinessDate")
        try:
            if fields["TradeRequestType"] not in "01" or _subscribes(fields):
                raise not_offered(sentence("anything but a snapshot of matched trades"))
            if len(set(dates)) > 1:
                raise not_offered(sentence("more than one day in a request"))
            if self._is_capturing:
                raise not_offered(sentence("a second request before the first is answered"))
            wanted = {
                "contract": self._visit.contract_if_named(fields, is_listed=False),
                "side": order_terms.side_of(fields),
            }
        except RefusedError as error:
            reason = "1" if error.problem.code == "unknown_contract" else "8"
            self._acknowledge(fields, reason, Text=error)
            return
        after = fields.get("AfterTrade")
        day = day or (self._state.day if after is None else None)
        self._is_capturing = True
        self._visit.start(
            self._capture(fields, commands.DescribeFills(after=after or 0, day=day), wanted)
        )

    def positions(self, fields: Fields) -> None:
        member, account = self._visit.user.member, fields.get("Account", _EVERY_ACCOUNT)
        held, outcome = [], {"PosReqResult": "0", "PosReqStatus": "0"}
        try:
            if fields["PosReqType"] != "0" or _subscribes(fields):
                raise not_offered(sentence("anything but a snapshot of positions"))
            contract = self._visit.contract_if_named(fields, is_listed=False)
        except RefusedError as error:
            reason = "1" if error.problem.code == "unknown_contract" else "4"
            outcome.update(PosReqResult=reason, PosReqStatus="2", Text=str(error))
        else:
            held = [
                each
                for name in self._state.members[member].portfolio.by_contract
                for each in projection.positions(self._state, member, name)
                if contract in (None, name) and account in (_EVERY_ACCOUNT, member, each.account)
            ]
            outcome["PosReqResult"] = "0" if held else "2"
            if fields.get("ClearingBusinessDate", self._state.day) != self._state.day:
                text = sentence("These are the positions of today, {day}.", day=self._state.day)
                outcome.update(PosReqStatus="1", Text=text)
        common = {
            "PosReqID": fields["PosReqID"],
            "TotalNumPosReports": len(held),
            "NoPartyIDs": [reports.party(member, _ENTERING_FIRM)],
            "AccountType": fields.get("AccountType", "3"),
        }
        new_id = self._visit.office.new_id
        self._send("AO", **common, **outcome, Account=account, PosMaintRptID=new_id())
        for each in held:
            self._send("AP", **common, **self._position(each), PosMaintRptID=new_id())

    async def _capture(self, fields: Fields, query: commands.DescribeFills, wanted: Fields) -> None:
        try:
            fills: list[views.Fill] = []
            while len(fills) < MOST_CAPTURED:
                if not (reply := await self._visit.ask(query)).ok:
                    return self._acknowledge(fields, "99", Text=reply.message)
                fills += reply.fills
                if len(reply.fills) < MOST_FILLS:
                    break
                query = commands.DescribeFills(after=fills[-1].trade, day=query.day)
            else:
                text = sentence("There are too many trades. Ask for those after a later one.")
                return self._acknowledge(fields, "99", Text=text)
            fills = [e for e in fills if all(wanted[k] in (None, getattr(e, k)) for k in wanted)]
            self._acknowledge(fields, "0", TotNumTradeReports=len(fills))
            for place, each in enumerate(fills, 1):
                counts = {"TotNumTradeReports": len(fills), "LastRptRequested": place == len(fills)}
                self._send(
                    "AE", **_captured(each), **counts, TradeRequestID=fields["TradeRequestID"]
                )
                if not place % 200:
                    await self._visit.drained()
        finally:
            self._is_capturing = False

    def _acknowledge(self, fields: Fields, result: str, **more: object) -> None:
        self._send(
            "AQ",
            TradeRequestID=fields["TradeRequestID"],
            TradeRequestType=fields["TradeRequestType"],
            TradeRequestResult=result,
            TradeRequestStatus="0" if result == "0" else "2",
            Symbol=fields.get("Symbol", reports.NO_SYMBOL),
            **more,
        )

    def _position(self, held: views.Position) -> Fields:
        history = self._state.pricing.history.get(held.contract, {})
        earlier = [euros(history[day]) for day in sorted(history)[-2:-1]]
        price = held.settlement
        profit = [] if price is None else [{"PosAmtType": "FMTM", "PosAmt": held.profit_at(price)}]
        return {
            **reports.instrument(held.contract),
            "PosReqType": "0",
            "PosReqResult": "0",
            "ClearingBusinessDate": self._state.day,
            "Account": held.account,
            "Currency": "EUR",
            # The standard requires both prices.
            "SettlPrice": price or Decimal(0),
            "SettlPriceType": "1",
            "PriorSettlPrice": earlier[0] if earlier else Decimal(0),
            "NoPositions": [
                {"PosType": "TOT", "LongQty": max(held.net, 0), "ShortQty": max(-held.net, 0)}
            ],
            "NoPosAmt": profit,
        }


def _subscribes(fields: Fields) -> bool:
    return bool(fields.get("SubscriptionRequestType", "0") != "0")


def _captured(fill: views.Fill) -> Fields:
    number = reports.fill_id(fill.trade, fill.side)
    side = {
        "Side": reports.SIDES[fill.side],
        "OrderID": fill.order_id or reports.NO_ORDER,
        "ClOrdID": fill.ref,
        "NoPartyIDs": [reports.party(fill.user, reports.ENTERING_TRADER)] if fill.user else [],
        "Account": fill.account,
        "Currency": "EUR",
        "Commission": fill.fee,
        "CommType": "3",
    }
    return {
        **reports.instrument(fill.contract),
        "TradeReportID": number,
        "ExecID": number,
        "SecondaryExecID": fill.trade,
        "TrdType": "1" if fill.otc else "0",
        "ExecType": "H" if fill.cancelled else "F",
        "PreviouslyReported": not fill.otc,
        "LastQty": fill.quantity,
        "LastPx": fill.price,
        "TradeDate": local_day(fill.at),
        "TransactTime": fill.at,
        "NoSides": [side],
    }
