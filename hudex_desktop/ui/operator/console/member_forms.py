"""The console's forms for a member, a trader, a sanction and a throttle."""

from __future__ import annotations

from collections.abc import Callable, Collection
from datetime import date
from decimal import Decimal

from qtpy.QtWidgets import QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.words import PRODUCTS, term, terms
from hudex_desktop.ui.widgets.basics import tick
from hudex_desktop.ui.widgets.fields import (
    NumberBox,
    TypingError,
    choice,
    day_box,
    day_of,
    listed,
    read_price,
    read_quantity,
)


def _name_box(name: str, taken: Collection[str]) -> tuple[QLineEdit, Callable[[], str]]:
    """A record's name never changes, and a new one must not replace another."""
    box = QLineEdit(name)
    box.setEnabled(not name)

    def read() -> str:
        if not name and box.text().strip() in taken:
            raise TypingError(box, tr("That name is taken."))
        return box.text().strip()

    return box, read


def edit_member(parent: QWidget, desk: Desk, member: hudex.Member) -> None:
    name, read_name = _name_box(member.name, desk.market.identity.members)
    segments = {
        each: tick(term(each), each in member.segments) for each in desk.market.status.segments
    }
    accounts, algos = QLineEdit(", ".join(member.accounts)), QLineEdit(", ".join(member.algo_ids))
    broker = QLineEdit(member.non_executing_broker)
    hupx, maker = (
        tick(tr("Member of HUPX's day-ahead market"), member.hupx_member),
        tick(tr("Market maker"), member.market_maker),
    )
    terms_now = member.agreement or hudex.Agreement(
        contracts=(), least_quantity=5, widest_spread=Decimal("0.50")
    )
    fronts = {term(key): key for key in PRODUCTS}
    contracts = QLineEdit(
        ", ".join(term(each) if each in PRODUCTS else each for each in terms_now.contracts)
    )
    contracts.setPlaceholderText(", ".join([term("base_month"), "Q4-21"]))
    quantity, spread = (
        NumberBox(Decimal(1), tr("Least quantity, MW")),
        NumberBox(Decimal("0.01"), tr("Widest spread")),
    )
    quantity.show_text(str(terms_now.least_quantity))
    spread.show_text(formats.price(terms_now.widest_spread))
    starts, ends = QLineEdit(terms_now.starts), QLineEdit(terms_now.ends)
    for each in (contracts, quantity, spread, starts, ends):
        each.setEnabled(maker.isChecked())
        maker.toggled.connect(each.setEnabled)

    def compose() -> hudex.Command:
        agreement = None
        if maker.isChecked() and listed(contracts):
            agreement = hudex.Agreement(
                contracts=tuple(fronts.get(each, each) for each in listed(contracts)),
                least_quantity=read_quantity(quantity),
                widest_spread=read_price(spread),
                starts=starts.text().strip(),
                ends=ends.text().strip(),
            )
        saved = hudex.Member(
            name=read_name(),
            segments=tuple(segment for segment, box in segments.items() if box.isChecked()),
            accounts=listed(accounts),
            algo_ids=listed(algos),
            non_executing_broker=broker.text().strip(),
            hupx_member=hupx.isChecked(),
            market_maker=maker.isChecked(),
            agreement=agreement,
        )
        return hudex.SaveMember(member=saved)

    fields = {
        tr("Name"): name,
        tr("Admitted to"): segments["power"],
        "": segments["gas"],
        tr("Accounts"): accounts,
        tr("Algo ids"): algos,
        tr("Non-executing broker"): broker,
        " ": hupx,
        "  ": maker,
        tr("Agreed contracts"): contracts,
        tr("Least quantity, MW"): quantity,
        tr("Widest spread"): spread,
        tr("From"): starts,
        tr("Until"): ends,
    }
    text = tr(
        "Put commas between several entries. In an agreement, a product means its front contract."
    )
    Form(parent, desk, (tr("Member"), text, tr("Save")), fields, compose).present()


def edit_user(parent: QWidget, desk: Desk, user: hudex.User, taken: Collection[str]) -> None:
    name, read_name = _name_box(user.name, taken)
    front_end, purpose = (
        choice(front_ends(), user.front_end),
        choice(terms("speculative", "hedging"), user.purpose),
    )
    code, decider = QLineEdit(user.short_code), QLineEdit(user.decision_maker)
    person = user.person or hudex.Person("", "", "HU", date(1990, 1, 1))
    first, surname, nationality = (
        QLineEdit(each) for each in (person.first_names, person.surname, person.nationality)
    )
    born, registered = day_box(person.born), tick(tr("Registered"), user.registered)

    def compose() -> hudex.Command:
        given = hudex.Person(first.text(), surname.text(), nationality.text().strip(), day_of(born))
        saved = hudex.User(
            name=read_name(),
            member=user.member,
            front_end=front_end.currentData(),
            purpose=purpose.currentData(),
            short_code=code.text().strip(),
            person=given if surname.text().strip() else None,
            decision_maker=decider.text().strip(),
            registered=registered.isChecked(),
        )
        return hudex.SaveUser(user=saved)

    fields = {
        tr("User name"): name,
        tr("Front end"): front_end,
        tr("Purpose"): purpose,
        tr("Decision maker"): decider,
        tr("Short code"): code,
        tr("First names"): first,
        tr("Surname"): surname,
        tr("Nationality"): nationality,
        tr("Born"): born,
        "": registered,
    }
    text = tr("Without a short code, one is made from the name, nationality and date of birth.")
    Form(parent, desk, (tr("Trader"), text, tr("Save")), fields, compose).present()


def throttle_member(parent: QWidget, desk: Desk, record: hudex.MemberRecord) -> None:
    member, rate = record.member.name, NumberBox(Decimal(1), tr("Messages a second"))
    rate.show_text(formats.whole(record.throttle))

    def compose() -> hudex.Command:
        limit = read_quantity(rate) if rate.text().strip() else None
        return hudex.ThrottleMember(member=member, messages_per_second=limit)

    text = tr(
        "Orders and changes past this rate are refused, for all its traders together. Cancelling"
        " still works. Empty lifts it, and leaves the whole market's {limit} a second.",
        limit=desk.market.throttle.limit,
    )
    texts = (tr("Throttle {member}", member=member), text, tr("Save"))
    Form(parent, desk, texts, {tr("Messages a second"): rate}, compose).present()


def front_ends() -> dict[str, str]:
    return {"joule": "Joule", "hudex_client": tr("HUDEX Client")}
