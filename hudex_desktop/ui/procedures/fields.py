"""A field for each particular that the exchange says a request or an answer takes."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from typing import Any, Callable, NamedTuple

from qtpy.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QWidget,
)

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.words import PRODUCTS, contract_title, terms, translated
from hudex_desktop.ui.procedures import words
from hudex_desktop.ui.procedures.situation import Situation
from hudex_desktop.ui.widgets.basics import label, tick
from hudex_desktop.ui.widgets.fields import (
    NumberBox,
    choice,
    day_box,
    day_of,
    read_price,
    read_quantity,
)

_SEGMENTS = "power", "gas"
_OF_A_TRADER = "authorisation", "clean_record", "exam"
_OF_TESTS = "stress_test", "recovery_test", "algo_test"
_PAPERS = {
    "admission": [each for each in words.PAPERS if each not in (*_OF_TESTS, "lei")],
    "registration": list(_OF_A_TRADER),
    "tests": list(_OF_TESTS),
}
_TEXTS = {
    ("tests", ""): N_("Test tools"),
    ("information", ""): N_("Position"),
    ("information", "comply"): N_("Size, purpose, owners"),
}
_LINES = {"code": N_("Short code"), "lei": N_("LEI"), "algo_id": N_("Algo id")}
_TICKS = {"exceptional": N_("An exceptional case"), "board": N_("The Board decides")}
_PRICES_ACROSS = 3


class Field(NamedTuple):
    title: str
    widget: QWidget
    # Raises TypingError.
    read: Callable[[], Any]


class Asking(NamedTuple):
    """Without a procedure and an action, it opens one."""

    situation: Situation
    kind: str
    procedure: hudex.Procedure | None = None
    action: str = ""

    @property
    def market(self) -> hudex.Market:
        return self.situation.client.market


class Papers(QWidget):
    def __init__(self, papers: Iterable[str]) -> None:
        super().__init__()
        self.ticks: dict[str, QCheckBox] = {e: tick(tr(words.PAPERS[e]), False) for e in papers}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, each in enumerate(self.ticks.values()):
            grid.addWidget(each, *divmod(place, 2))

    def ticked(self) -> tuple[str, ...]:
        return tuple(name for name, each in self.ticks.items() if each.isChecked())


class Prices(QWidget):
    def __init__(self, contracts: Iterable[str]) -> None:
        super().__init__()
        self.boxes = {each: NumberBox(Decimal("0.01"), each) for each in contracts}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        across = min(len(self.boxes) // 10 + 1, _PRICES_ACROSS)
        for place, (name, box) in enumerate(self.boxes.items()):
            line, column = divmod(place, across)
            grid.addWidget(label(name), line, 2 * column)
            grid.addWidget(box, line, 2 * column + 1)

    def typed(self) -> dict[str, Decimal]:
        return {name: read_price(box) for name, box in self.boxes.items() if box.text().strip()}


def make_field(name: str, asking: Asking) -> Field | None:
    """None where there is nothing to choose from."""
    if name in _LINES or (name == "trader" and asking.kind == "registration"):
        text = asking.situation.lei if name == "lei" else ""
        return _line(tr(_LINES.get(name, N_("User name"))), text)
    if name in _TICKS:
        box = tick(tr(_TICKS[name]), False)
        return Field("", box, box.isChecked)
    return _MAKERS[name](asking)


def offer(box: QComboBox, options: dict[str, str]) -> None:
    box.clear()
    for key, text in options.items():
        box.addItem(text, key)


def _line(title: str, text: str = "") -> Field:
    box = QLineEdit(text)
    return Field(title, box, lambda: box.text().strip())


def _chosen(title: str, options: dict[str, str], none: object = None) -> Field:
    box = choice(options)
    box.setCurrentIndex(0)
    return Field(title, box, lambda: box.currentData() or none)


def _whole(title: str, step: int = 1) -> Field:
    box = NumberBox(Decimal(step), title)
    return Field(title, box, lambda: read_quantity(box) if box.text().strip() else 0)


def _price(asking: Asking) -> Field:
    box = NumberBox(asking.market.status.price_step, tr("Price"))
    return Field(tr("Price"), box, lambda: read_price(box))


def _segments(asking: Asking) -> Field:
    situation, offered = asking.situation, list(_SEGMENTS)
    if asking.procedure:
        offered = list(asking.procedure.details.segments)
    elif situation.own:
        held, is_leaving = (
            situation.members[situation.own].member.segments,
            asking.kind != "admission",
        )
        offered = [each for each in _SEGMENTS if (each in held) == is_leaving] or offered
    options = terms(*offered)
    if len(offered) > 1:
        both = {" ".join(offered): tr("Power and gas")}
        # A member must choose to join or to leave the whole market.
        options = {**options, **both} if situation.own else {**both, **options}
    box = choice(options)
    return Field(tr("Segment"), box, lambda: tuple(box.currentData().split()))


def _day(asking: Asking) -> Field:
    unset = formats.local(asking.market.clock.now).date() - timedelta(1)
    box, is_notice = day_box(unset), asking.kind == "resignation"
    box.setMinimumDate(box.date())
    box.setSpecialValueText(tr("As early as allowed") if is_notice else tr("The next trading day"))
    return Field(tr("Takes effect"), box, lambda: None if day_of(box) == unset else day_of(box))


def _papers(asking: Asking) -> Field | None:
    had = handed_in(asking.procedure) if asking.procedure else []
    is_refusing = asking.action == "ask_papers"
    box = Papers(had if is_refusing else (e for e in _PAPERS[asking.kind] if e not in had))
    title = tr("Not accepted") if is_refusing else tr("Papers")
    return Field(title, box, box.ticked) if box.ticks else None


def handed_in(procedure: hudex.Procedure) -> list[str]:
    details = procedure.details
    also = {"lei": details.lei, "conformance": details.test_run}
    return [each for each in words.PAPERS if each in details.papers or also.get(each)]


def _test_run(asking: Asking) -> Field | None:
    runs = asking.situation.test_runs
    return _chosen(tr("Passed acceptance test"), {**runs, "": "–"}, "") if runs else None


def _ground(asking: Asking) -> Field:
    grounds: Iterable[str] = ("clearing", "fgsz", "no_trader")
    if asking.procedure:
        grounds = asking.situation.docket.grounds.get(asking.procedure.member, ())
    return _chosen(tr("Ground"), {each: tr(words.GROUNDS[each]) for each in grounds})


def _counterparty(asking: Asking) -> Field:
    others = (each for each in asking.situation.docket.admitted if each != asking.situation.own)
    return _chosen(tr("Counterparty"), {each: each for each in others}, "")


def _account(asking: Asking) -> Field | None:
    accounts = asking.market.identity.accounts
    return _chosen(tr("Account"), {e: e for e in accounts}, "") if len(accounts) > 1 else None


def _listed(asking: Asking) -> dict[str, str]:
    return {
        e.name: contract_title(e.name) for e in in_sheet_order(asking.market.contracts.values())
    }


def _contract(asking: Asking) -> Field:
    every = {"": tr("All")} if asking.kind == "trading_suspension" else {}
    return _chosen(tr("Contract"), {**every, **_listed(asking)}, "")


def _contracts(asking: Asking) -> Field:
    box, listed = QListWidget(), _listed(asking)
    box.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
    box.addItems(list(listed.values()))

    def chosen() -> tuple[str, ...]:
        return tuple(name for row, name in enumerate(listed) if box.item(row).isSelected())

    return Field(tr("Contracts"), box, chosen)


def _prices(asking: Asking) -> Field:
    box = Prices(asking.procedure.details.contracts if asking.procedure else ())
    return Field("EUR/MWh", box, box.typed)


_MAKERS: dict[str, Callable[[Asking], Field | None]] = {
    "text": lambda e: _line(tr(_TEXTS.get((e.kind, e.action), N_("Reason")))),
    "segments": _segments,
    "day": _day,
    "papers": _papers,
    "test_run": _test_run,
    "ground": _ground,
    "counterparty": _counterparty,
    "account": _account,
    "contract": _contract,
    "contracts": _contracts,
    "price": _price,
    "prices": _prices,
    # The form fills these two for the member that is chosen.
    "trader": lambda _: _chosen(tr("Trader"), {}, ""),
    "holder": lambda _: _chosen(tr("Holder"), {}, ""),
    "breach": lambda _: _chosen(tr("Breach"), translated(words.BREACHES)),
    "penalty": lambda _: _chosen(tr("Sanction"), translated(words.PENALTIES)),
    "product": lambda _: _chosen(tr("Product"), {"": tr("All"), **translated(PRODUCTS)}, ""),
    "side": lambda _: _chosen(tr("Side"), terms("buy", "sell")),
    "quantity": lambda _: _whole(tr("Quantity, MW")),
    "fine_huf": lambda _: _whole(tr("Fine, HUF"), 100_000),
    "rate": lambda _: _whole(tr("Messages a second")),
}
