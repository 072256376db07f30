"""The gradebook: a row for each learner, with every round, exam and drill of the course."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Dict

from anyascii import anyascii
from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.exports.tables import export
from hudex_desktop.hosting.enrolment import everyone
from hudex_desktop.i18n import formats, language, tr, translate
from hudex_desktop.ui.course.homework.words import drill_titles, in_order
from hudex_desktop.ui.training.exam.result_sheet import passed_or_not
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file

# One learner's cells, by the titles of their columns. Every learner has the same titles.
_Cells = Dict[str, object]


async def save_gradebook(parent: QWidget, operator: hudex.Client) -> None:
    title, kinds = tr("Gradebook"), "Excel (*.xlsx);;CSV (*.csv)"
    if path := await choose_file(parent, title, kinds, title + ".xlsx"):
        try:
            export(await gradebook(operator), path)
        except (OSError, hudex.NotConnectedError) as error:
            Message(parent, tr("Nothing was saved"), translate(error)).present()
        else:
            text = tr("A round or an exam that has not ended is left out.")
            Message(parent, tr("{name} is saved", name=path.name), text).present()


async def gradebook(operator: hudex.Client) -> list[list[object]]:
    """The titles come first."""
    classwork = (await operator.send(hudex.DescribeClasswork())).classwork
    course = (await operator.send(hudex.DescribeCourse())).course
    if classwork is None or course is None:
        return []
    rounds = [each for each in course.rounds if each.phase == "over"]
    learners = [*classwork.learners, *_unnamed(await everyone(operator), classwork, rounds)]
    learners.sort(key=lambda each: anyascii(each.name or each.user).casefold())
    parts: list[Callable[[hudex.Learner], _Cells]] = [
        _person,
        *([partial(_mean_place, course)] if rounds else []),
        *(partial(_round, each) for each in rounds),
        *(partial(_exam, each) for each in classwork.exams if each.state == "ended"),
        partial(_homework, classwork),
    ]
    rows = [[cell for part in parts for cell in part(each).items()] for each in learners]
    titles: list[object] = [title for title, _ in rows[0]] if rows else [tr("Name")]
    return [titles, *([value for _, value in row] for row in rows)]


def _unnamed(
    people: Sequence[hudex.TraderRecord], classwork: hudex.Classwork, rounds: Sequence[hudex.Round]
) -> Iterator[hudex.Learner]:
    """The traders of a member that has played, if the class has none of them."""
    played = {e.member for each in rounds for e in each.placings if e.place is not None}
    played -= {each.member for each in classwork.learners}
    for user in (each.user for each in people):
        if user.role == "trader" and user.member in played:
            yield hudex.Learner(
                user=user.name, member=user.member, name="", logged_in=False, passed_drills={}
            )


def _person(learner: hudex.Learner) -> _Cells:
    return {
        tr("Name"): learner.name,
        tr("Account name"): learner.user,
        tr("Member"): learner.member,
    }


def _mean_place(course: hudex.Course, learner: hudex.Learner) -> _Cells:
    own = next((each for each in course.participants if each.member == learner.member), None)
    return {tr("Mean place"): own and own.mean_place, tr("Rounds counted"): own and own.rounds}


def _round(round_: hudex.Round, learner: hudex.Learner) -> _Cells:
    played = (each for each in round_.placings if each.place is not None)
    own = next((each for each in played if each.member == learner.member), None)
    name = tr("Round {number}", number=round_.number)
    title = f"{name}, {round_.title.in_language(language())}"
    if not round_.counts:
        title = tr("{title} (not counted)", title=title)
    return {
        tr("{title}: role", title=title): own.role.in_language(language()) if own else tr("Absent"),
        tr("{title}: score, EUR", title=name): own and own.score.total,
        tr("{title}: place in the role", title=name): own and own.place,
        tr("{title}: out of", title=name): own and own.rivals,
        tr("{title}: place in the class", title=name): own and own.class_place,
    }


def _exam(exam: hudex.Exam, learner: hudex.Learner) -> _Cells:
    own = next((each for each in exam.papers if each.user == learner.user), None)
    day = formats.day(exam.held_at.astimezone())
    outcome = passed_or_not(bool(own.passed)) if own else tr("Absent")
    return {
        f"{exam.title} ({day}), %": own and own.percent,
        tr("{title}: pass mark {percent}%", title=exam.title, percent=exam.pass_percent): outcome,
    }


def _homework(classwork: hudex.Classwork, learner: hudex.Learner) -> _Cells:
    """A drill that is no longer set keeps its column, if anyone has passed it."""
    due, passed, titles = classwork.homework, learner.passed_drills, drill_titles()
    late = sum(day > due.get(key, date.max) for key, day in passed.items())
    cells: _Cells = {tr("Drills passed"): len(passed), tr("Of those, late"): late}
    for key, title, day in in_order(due):
        cells[tr("{title}, due {day}", title=title, day=formats.day(day))] = passed.get(key)
    earlier = {key for each in classwork.learners for key in each.passed_drills} - due.keys()
    cells.update({titles.get(key, key): passed.get(key) for key in sorted(earlier)})
    return cells
