"""A member's transaction reports, in the fields of Regulation 2017/590, Annex I, Table 2.

The exchange reports what was executed through its system, and so no registered OTC trade.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from typing import Dict, NamedTuple, Union

from hudex_engine.core.regulatory.position_lines import details_of
from hudex_engine.core.regulatory.register import algorithm_of, codes_in
from hudex_engine.model.identifiers import made_up_lei
from hudex_engine.model.instruments import VENUE, isin_of
from hudex_engine.model.orders import Mifid, Trade
from hudex_engine.model.prices import euros
from hudex_engine.model.reporting import RegisterEntry
from hudex_engine.model.vocabulary import Side
from hudex_engine.reports.day import Day
from hudex_engine.reports.identities import (
    EXCHANGE_LEI,
    Register,
    transaction_id,
    warning_about,
)
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import joined, sentence

_FIELDS = (
    sentence("Report status"),
    sentence("Transaction reference number"),
    sentence("Trading venue transaction identification code"),
    sentence("Executing entity identification code"),
    sentence("Investment firm"),
    sentence("Submitting entity identification code"),
    sentence("Buyer identification code"),
    sentence("Country of the branch for the buyer"),
    sentence("Buyer first names"),
    sentence("Buyer surnames"),
    sentence("Buyer date of birth"),
    sentence("Buyer decision maker code"),
    sentence("Buy decision maker first names"),
    sentence("Buy decision maker surnames"),
    sentence("Buy decision maker date of birth"),
    sentence("Seller identification code"),
    sentence("Country of the branch for the seller"),
    sentence("Seller first names"),
    sentence("Seller surnames"),
    sentence("Seller date of birth"),
    sentence("Seller decision maker code"),
    sentence("Sell decision maker first names"),
    sentence("Sell decision maker surnames"),
    sentence("Sell decision maker date of birth"),
    sentence("Transmission of order indicator"),
    sentence("Transmitting firm for the buyer"),
    sentence("Transmitting firm for the seller"),
    sentence("Trading date time"),
    sentence("Trading capacity"),
    sentence("Quantity"),
    sentence("Quantity currency"),
    sentence("Derivative notional increase/decrease"),
    sentence("Price"),
    sentence("Price currency"),
    sentence("Net amount"),
    sentence("Venue"),
    sentence("Country of the branch membership"),
    sentence("Up-front payment"),
    sentence("Up-front payment currency"),
    sentence("Complex trade component id"),
    sentence("Instrument identification code"),
    sentence("Instrument full name"),
    sentence("Instrument classification"),
    sentence("Notional currency 1"),
    sentence("Notional currency 2"),
    sentence("Price multiplier"),
    sentence("Underlying instrument code"),
    sentence("Underlying index name"),
    sentence("Term of the underlying index"),
    sentence("Option type"),
    sentence("Strike price"),
    sentence("Strike price currency"),
    sentence("Option exercise style"),
    sentence("Maturity date"),
    sentence("Expiry date"),
    sentence("Delivery type"),
    sentence("Investment decision within firm"),
    sentence("Country of the branch supervising the decision"),
    sentence("Execution within firm"),
    sentence("Country of the branch supervising the execution"),
    sentence("Waiver indicator"),
    sentence("Short selling indicator"),
    sentence("OTC post-trade indicator"),
    sentence("Commodity derivative indicator"),
    sentence("Securities financing transaction indicator"),
)
_HEADINGS: dict[int | str, str] = {
    **{number: joined([number, title]) for number, title in enumerate(_FIELDS, 1)},
    "trade": sentence("Trade"),
    "contract": sentence("Contract"),
    "at": sentence("Recorded (UTC)"),
    "warning": sentence("Warning"),
}
# The first of the nine fields about the buyer, and about the seller.
_FIRST_FIELD = {"buy": 7, "sell": 16}

_Record = Dict[Union[int, str], object]


class _Deal(NamedTuple):
    trade: Trade
    side: Side
    mifid: Mifid


def transaction_reports(day: Day, member: str) -> Iterator[Cells]:
    yield tuple(_HEADINGS.values())
    writer = _Writer(day, member)
    for record in chain(writer.of_the_day(), *(each for _, each in writer.corrections())):
        yield tuple(map(record.get, _HEADINGS))


def correction_times(day: Day, member: str) -> Iterator[datetime]:
    if any(each.member == member for each in day.registered_later):
        yield from (at for at, _ in _Writer(day, member).corrections())


class _Writer:
    def __init__(self, day: Day, member: str) -> None:
        self._day, self._member, self._register = day, member, Register.of(day, member)
        self._details = details_of(day.state.members[member])
        self._deals = [
            _Deal(step.trade, step.terms.side, step.terms.mifid)
            for step in day.steps_of(member)
            if step.trade
        ]

    def of_the_day(self) -> Iterator[_Record]:
        for deal in self._deals:
            yield self._new(deal, self._register, deal.trade.at)
        for trade, side, _ in self._day.sides_of(self._member):
            if trade.aggressor and (cancelled := self._day.cancelled.get(trade.number)):
                yield self._head("CANC", trade, side, cancelled.at)

    def corrections(self) -> Iterator[tuple[datetime, list[_Record]]]:
        """A report cannot be amended: it is cancelled, and sent anew under the same reference."""
        register, by_code = self._register, defaultdict(list)
        for deal in self._deals:
            for code in set(codes_in(deal.mifid)):
                by_code[code].append(deal)
        for at, member, entry, cancelled in self._day.registered_later:
            if member != self._member:
                continue
            before, register = register, register.with_entry(entry)
            records: list[_Record] = []
            for deal in by_code[entry.code]:
                if deal.trade.number in cancelled:
                    continue
                if (new := self._new(deal, register, at)) != self._new(deal, before, at):
                    records += self._head("CANC", deal.trade, deal.side, at), new
            if records:
                yield at, records

    def _head(self, status: str, trade: Trade, side: Side, at: datetime) -> _Record:
        """All that a cancellation has."""
        reference = transaction_id(trade) + side[0].upper()
        ours = {"trade": trade.number, "contract": trade.contract, "at": at}
        record: _Record = {1: status, 2: reference, 4: self._details.lei, 6: EXCHANGE_LEI}
        record.update(ours.items())
        return record

    def _new(self, deal: _Deal, register: Register, at: datetime) -> _Record:
        (trade, side, mifid), details = deal, self._details
        record, named = self._head("NEWT", trade, side, at), []
        record.update({3: transaction_id(trade), 5: "false", 25: "false", 28: trade.at})
        record.update({29: "AOTC" if mifid.client_id else "DEAL", 30: trade.quantity})
        record.update({33: euros(trade.price), 34: "EUR", 36: VENUE, 37: details.country})
        record.update({41: isin_of(trade.contract), 65: "false"})
        record[64] = "true" if mifid.purpose == "hedging" else "false"
        # The market is anonymous, so the other side is the clearing house.
        house = made_up_lei(self._day.state.rules.segment(trade.segment).clearing_house)
        record.update(dict.fromkeys(_FIRST_FIELD.values(), house))
        own = _FIRST_FIELD[side]
        record[own] = details.lei
        if mifid.client_id:
            named.append(client := register.client(mifid.client_id))
            record.update(enumerate(_client(client.entry, details.country), own))
        algorithm = re.sub("[^A-Z0-9]", "", algorithm_of(mifid).upper())
        for field, code in ((57, mifid.decision_maker), (59, mifid.execution_maker)):
            if algorithm:
                record[field] = algorithm
            elif mifid.client_id and code == mifid.client_id:
                # The client's own choice: nobody in the firm is responsible.
                record[field] = "NORE" if field == 59 else None
            else:
                maker = register.maker(code)
                record[field], record[field + 1] = maker.entry.identifier, details.country
                named.append(maker)
        if mifid.client_id and record[57]:
            # The firm decided for its client, under a mandate.
            record[own + 5] = details.lei
        record["warning"] = warning_about(each.warning for each in named)
        return record


def _client(entry: RegisterEntry, country: str) -> Cells:
    if (person := entry.person) is None:
        return entry.identifier, country
    first_names = ",".join(person.first_names.replace(",", " ").split())
    return entry.identifier, country, first_names.upper(), person.surname.upper(), person.born
