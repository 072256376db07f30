"""The operator's forms for position limits and for what a member's reports say about it."""

from __future__ import annotations

from decimal import Decimal

from qtpy.QtWidgets import QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.words import terms
from hudex_desktop.ui.widgets.basics import tick
from hudex_desktop.ui.widgets.fields import NumberBox, choice, read_quantity
from hudex_desktop.ui.widgets.tasks import Tasks, ask


async def ask_limit(parent: QWidget, desk: Desk) -> None:
    rules = (await desk.operator.send(hudex.DescribeRules())).rules
    segment = choice(terms("power", "gas"))
    maturity = choice(
        {"spot_month_limit": tr("Spot month"), "other_months_limit": tr("Other months")}
    )
    box = NumberBox(Decimal(1000), tr("Limit MWh"))

    def show(*_: object) -> None:
        limit = getattr(getattr(rules, segment.currentData()), maturity.currentData())
        box.show_text(formats.number(limit or None))

    def compose() -> hudex.Command:
        value = Decimal(read_quantity(box)) if box.text().strip() else None
        key = f"{segment.currentData()}.{maturity.currentData()}"
        return hudex.SetThreshold(key=key, value=value)

    segment.currentIndexChanged.connect(show)
    maturity.currentIndexChanged.connect(show)
    show()
    texts = (
        tr("Position limits"),
        tr("Everyone is told of the change. Empty removes a collar or a limit."),
        tr("Save"),
    )
    fields = {tr("Segment"): segment, tr("Maturity"): maturity, tr("Limit MWh"): box}
    await ask(Form(parent, desk, texts, fields, compose))


async def ask_details(parent: QWidget, desk: Desk) -> None:
    member = choice(desk.operator.market.identity.members, desk.market.identity.member)
    lei, email, firm = QLineEdit(), QLineEdit(), tick(tr("Licensed investment firm"), False)
    country = QLineEdit()
    purpose = choice({"": tr("As each order says"), **terms("speculative", "hedging")})
    tasks = Tasks()

    async def show() -> None:
        name = member.currentData()
        reporting = (await desk.operator.send(hudex.DescribeReporting(member=name))).reporting
        if reporting and reporting.details and name == member.currentData():
            lei.setText(reporting.details.lei)
            email.setText(reporting.details.email)
            firm.setChecked(reporting.details.investment_firm)
            country.setText(reporting.details.country)
            purpose.setCurrentIndex(purpose.findData(reporting.details.purpose or ""))

    def compose() -> hudex.Command:
        given = lei.text().strip().upper(), email.text().strip(), firm.isChecked()
        details = hudex.ReportingDetails(
            *given, purpose.currentData() or None, country.text().strip().upper()
        )
        return hudex.SetReportingDetails(member=member.currentData(), details=details)

    await show()
    member.currentIndexChanged.connect(lambda *_: tasks.start(show()))
    texts = (
        tr("Reporting details"),
        tr(
            "These go into the member's next reports. An empty LEI or email gets a made-up value."
            " An investment firm reports its positions and its MiFIR transactions itself."
        ),
        tr("Save"),
    )
    fields = {
        tr("Member"): member,
        "LEI": lei,
        tr("Email"): email,
        tr("Country"): country,
        tr("Purpose of positions"): purpose,
        "": firm,
    }
    try:
        await ask(Form(parent, desk, texts, fields, compose))
    finally:
        await tasks.cancel()
