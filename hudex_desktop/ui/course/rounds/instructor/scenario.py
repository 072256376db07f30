"""The Scenario tab: choose a scenario and who plays it, and start the round."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from qtpy.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.training.scenarios.days import foreseen_days
from hudex_desktop.training.scenarios.scenario_file import Scenario
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.instructor.cast import Cast
from hudex_desktop.ui.course.rounds.instructor.controls import RoundControls
from hudex_desktop.ui.course.rounds.instructor.view import RoundPage
from hudex_desktop.ui.course.rounds.names import Names, names_in, titled
from hudex_desktop.ui.course.rounds.picker import Picker
from hudex_desktop.ui.course.rounds.text import Reader, Text
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, label, row, say, stack, tick
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask

_MOST_NAMED = 40


class ScenarioPage(RoundPage):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(desk)
        self.picker = Picker(desk.tasks, with_timetable=True)
        self.cast = Cast(shell.workspace.desk.market.identity.member if shell.workspace else "")
        self.robots = tick(tr("Robots play the roles that nobody has"), False)
        self.start = button(tr("Start…"), lambda: desk.tasks.start(self._start()))
        self.start.setProperty("tone", "buy")
        self.controls, self.summary = RoundControls(shell, self), Reader(tr("Scenario"))
        self.ended = label(tone="strong", wrap=True)
        self.setting, self.running = QWidget(), QWidget()
        columns, who = QHBoxLayout(), QVBoxLayout()
        who.addWidget(self.ended)
        who.addWidget(self.cast)
        who.addLayout(row(self.robots, None, self.start))
        columns.addWidget(self.picker, 5)
        columns.addLayout(who, 4)
        stack(self.setting, columns, margin=8)
        stack(self.running, self.controls, self.summary, margin=8)
        stack(self, self.setting, self.running)
        # Until it is known that no round is running, the timetable must not show.
        self.setting.hide()
        self.running.hide()
        self.picker.changed.connect(self._offer_roles)
        self._offer_roles()

    def show_reply(self, reply: hudex.Reply) -> None:
        names, round_ = names_in(reply), reply.round
        self.cast.show_class(reply.course.participants if reply.course else (), names)
        is_running = round_ is not None and round_.phase != "over"
        self.setting.setVisible(not is_running)
        self.running.setVisible(is_running)
        over = tr("Round {number} is over. See the Rounds tab.", number=round_ and round_.number)
        say(self.ended, over if round_ else "")
        if round_ and is_running:
            self.controls.show_round(round_)
            self.summary.show_text(_summary(round_, names))

    def _offer_roles(self) -> None:
        if file := self.picker.file:
            self.cast.offer_roles({each.key: words.said(each.name) for each in file.scenario.roles})

    async def _start(self) -> None:
        if not (file := self.picker.read()):
            return
        members, operator = self.cast.chosen(), self.desk.operator
        command = hudex.StartRound(
            scenario=file.text,
            members=members,
            robots=self.robots.isChecked(),
            reading_seconds=words.READING_SECONDS,
        )
        if members:
            days = await foreseen_days(operator, file.scenario, words.READING_SECONDS)
            warnings = _warnings(file.scenario, list(members), operator.market.clock.now, days)
            if not await ask(
                Message(self, tr("Start the round?"), "\n\n".join(warnings), tr("Start"))
            ):
                return
        await self.send(command)


def _warnings(
    scenario: Scenario,
    members: Sequence[str],
    now: datetime,
    days: Sequence[tuple[datetime, datetime]],
) -> Iterator[str]:
    yield tr(
        "These members lose their orders, positions and hedge books: {members}.",
        members=", ".join(members[:_MOST_NAMED]) + ("…" if members[_MOST_NAMED:] else ""),
    )
    reading = timedelta(seconds=words.READING_SECONDS * scenario.speed)
    if days and days[0][0] - reading > now:
        yield tr(
            "The clock first skips from {now} to {start}, for everyone. It cannot move back.",
            now=formats.moment(now)[:-3],
            start=formats.moment(days[0][0] - reading)[:-3],
        )
    if len(days) > 1:
        yield tr(
            "The round skips its nights, and ends on {end}.", end=formats.moment(days[-1][1])[:-3]
        )
    yield tr(
        "The members have {seconds} seconds to read their tasks before play begins.",
        seconds=words.READING_SECONDS,
    )


def _summary(round_: hudex.Round, names: Names) -> Text:
    text = Text()
    text.paragraph(words.said(round_.brief))
    text.paragraph(tr("The Monitor tab shows how each member is doing."), faint=True)
    roles: dict[str, list[str]] = {}
    for each in sorted(round_.placings, key=lambda placing: placing.member):
        roles.setdefault(words.said(each.role), []).append(titled(each.member, names))
    text.table(((role, ", ".join(who)) for role, who in roles.items()), "lw")
    if round_.news:
        text.heading(tr("News"))
        text.table(((words.when(round_, e.at), words.news(e)) for e in round_.news[::-1]), "lw")
    return text
