"""A debrief as a PDF, with a chart for each contract that was traded."""

from __future__ import annotations

from base64 import b64encode
from pathlib import Path

from qtpy.QtCore import QBuffer, Qt
from qtpy.QtGui import QImage

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.rounds.debrief import report
from hudex_desktop.ui.course.rounds.debrief.chart import RoundChart, chart_key, contracts_in
from hudex_desktop.ui.course.rounds.names import Names
from hudex_desktop.ui.course.rounds.text import Text
from hudex_desktop.ui.widgets.pdf import write_pdf
from hudex_desktop.ui.widgets.tasks import Tasks
from hudex_desktop.ui.widgets.theme import THEMES

_PAPER = THEMES["light"]
_WIDTH, _HEIGHT, _SHARPNESS = 660, 250, 3


def save_debrief(path: Path, round_: hudex.Round, debrief: hudex.Debrief, names: Names) -> None:
    """Raises OSError."""
    text, title = Text(_PAPER), report.heading(round_, names)
    text.title(title)
    day = formats.long_day(formats.local(round_.sessions[0][0]))
    text.paragraph(tr("A simulated market with invented news, from {day}", day=day), faint=True)
    report.write_verdict(text, round_, debrief)
    traded = {each.contract for each in debrief.trades}
    for place, contract in enumerate(contracts_in(debrief)):
        if contract in traded or not place:
            text.picture(_picture(round_, contract), _WIDTH, _HEIGHT)
    text.paragraph(chart_key(), faint=True)
    report.write_findings(text, round_, debrief, names)
    write_pdf(path, text.html, title)


def _picture(round_: hudex.Round, contract: str) -> str:
    chart = RoundChart(Tasks(), _PAPER, _SHARPNESS)
    chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    chart.setStyleSheet(f"background:{_PAPER.base};color:{_PAPER.text}")
    chart.key.hide()
    chart.show_round(round_, contract)
    chart.redraw()
    chart.setFixedSize(_WIDTH, _HEIGHT)
    chart.show()
    image = QImage(_WIDTH * _SHARPNESS, _HEIGHT * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    # The axes find their size in the first painting.
    chart.grab()
    chart.render(image)
    chart.hide()
    chart.deleteLater()
    data = QBuffer()
    image.save(data, "PNG")  # type: ignore[call-overload]
    return "data:image/png;base64," + b64encode(bytes(data.data().data())).decode()
