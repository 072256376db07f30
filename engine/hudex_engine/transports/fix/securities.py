"""The list of contracts, and each one's phase."""

from __future__ import annotations

from hudex_engine.api.problems import RefusedError
from hudex_engine.gateway import projection
from hudex_engine.model.instruments import VENUE
from hudex_engine.transports.fix import reports
from hudex_engine.transports.fix.market_data import MOST_SUBSCRIBED
from hudex_engine.transports.fix.messages import Fields
from hudex_engine.transports.fix.visit import BusinessError, Visit
from hudex_engine.wording import sentence

_STATUSES = {"open": "17", "halt": "2"}
_NOT_AVAILABLE, _UNKNOWN = "18", "20"


class Securities:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._ledger = visit, visit.ledger
        # By request, the contracts that it follows, with the status last sent.
        self._followed: dict[str, dict[str, Fields]] = {}
        # The requests that also follow those which are listed later.
        self._open_ended: set[str] = set()

    def __bool__(self) -> bool:
        return bool(self._followed)

    def list_contracts(self, fields: Fields) -> None:
        kind, names = fields["SecurityListRequestType"], list(self._ledger.state.listings)
        try:
            if kind == "0":
                names = [self._visit.contract(fields)]
        except RefusedError:
            names = []
        if fields.get("SecurityType", "FUT") != "FUT":
            names = []
        self._visit.account.send(
            "y",
            SecurityReqID=fields["SecurityReqID"],
            SecurityResponseID=self._visit.office.new_id(),
            SecurityRequestResult="0" if names else "2",
            TotNoRelatedSym=len(names),
            LastFragment=True,
            NoRelatedSym=[self._terms(each) for each in names],
        )

    def status(self, fields: Fields) -> None:
        """Without a contract, it is for all."""
        name, action = fields["SecurityStatusReqID"], fields["SubscriptionRequestType"]
        self._followed.pop(name, None)
        self._open_ended.discard(name)
        if action == "2":
            return
        try:
            contract = self._visit.contract_if_named(fields)
        except RefusedError as error:
            symbol = fields.get("Symbol", reports.NO_SYMBOL)
            self._send(name, {"Symbol": symbol, "SecurityTradingStatus": _UNKNOWN, "Text": error})
            return
        contracts = [contract] if contract else self._ledger.state.listings
        found = {each: self._status(each) for each in contracts}
        if action == "1":
            if len(found) + sum(map(len, self._followed.values())) > MOST_SUBSCRIBED:
                text = sentence("A session may follow {most} books.", most=MOST_SUBSCRIBED)
                raise BusinessError("0", text)
            self._followed[name] = found
            self._open_ended |= set() if contract else {name}
        for each in found.values():
            self._send(name, each)

    def follow(self, contracts: set[str]) -> None:
        for name, known in self._followed.items():
            for contract in sorted(contracts if name in self._open_ended else contracts & {*known}):
                if (status := self._status(contract)) != known.pop(contract, None):
                    self._send(name, {**status, "UnsolicitedIndicator": True})
                if contract in self._ledger.state.listings or name not in self._open_ended:
                    known[contract] = status

    def send_all_again(self) -> None:
        for name, known in self._followed.items():
            for each in known.values():
                self._send(name, {**each, "UnsolicitedIndicator": True})

    def _send(self, name: str, status: Fields) -> None:
        now = self._ledger.state.now
        self._visit.account.send("f", SecurityStatusReqID=name, **status, TransactTime=now)

    def _status(self, name: str) -> Fields:
        status = {**reports.instrument(name), "SecurityTradingStatus": _NOT_AVAILABLE}
        if listing := self._ledger.state.listings.get(name):
            view = projection.contract(self._ledger, listing.contract)
            status.update(TradingSessionSubID=view.phase, HighPx=view.collar_high)
            status["LowPx"] = view.collar_low
            status["SecurityTradingStatus"] = _STATUSES.get(view.phase or "", _NOT_AVAILABLE)
        return status

    def _terms(self, name: str) -> Fields:
        state = self._ledger.state
        terms = state.listings[name].contract
        return {
            **reports.instrument(name),
            "Product": "2",
            "SecurityType": "FUT",
            "MaturityMonthYear": terms.first_day,
            "MaturityDate": terms.last_trading_day,
            "ContractMultiplier": terms.hours,
            "SecurityExchange": VENUE,
            "SecurityDesc": f"{terms.product} {terms.first_day} {terms.last_day}",
            "Currency": "EUR",
            "RoundLot": 1,
            "MinTradeVol": state.rules.orders.min_quantity,
        }
