"""The Exam tab: setting a class exam, watching it, and its results."""

from __future__ import annotations

from qtpy.QtWidgets import QComboBox, QPlainTextEdit, QTabWidget, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.training.classwork.paper import describe_exam
from hudex_desktop.training.classwork.results import by_question
from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.ui.course.exam import tables
from hudex_desktop.ui.course.exam.pages import show_marked
from hudex_desktop.ui.course.exam.setting import SetExam
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.exam.parts import minutes_and_seconds
from hudex_desktop.ui.training.exam.result_sheet import started
from hudex_desktop.ui.widgets.basics import button, footer, label, stack
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.table import Table
from hudex_desktop.ui.widgets.tasks import ask

_MORE_MINUTES = 5
_EXPLANATION_LINES = 9


class ExamPage(CoursePage):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeClasswork())
        self._shell, start = shell, desk.tasks.start
        self._classwork = hudex.Classwork(exams=(), homework={}, learners=())
        # The chosen exam with its questions and answers, once it has ended.
        self._marked: hudex.Exam | None = None
        self.exams, self.state = QComboBox(), label(tone="strong", wrap=True)
        self.exams.setAccessibleName(tr("Class exams"))
        self.exams.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.exams.activated.connect(lambda *_: self._refresh())
        self.new = button(tr("Set an exam…"), lambda: start(self._set()))
        self.extend = button(
            tr("Add {count} minutes", count=_MORE_MINUTES),
            lambda: start(self.send(hudex.ExtendExam(minutes=_MORE_MINUTES))),
        )
        self.end = button(tr("End and mark…"), lambda: start(self._end()))
        self.call_off = button(tr("Call it off…"), lambda: start(self._call_off()))
        self.learners = Table(
            tr("By learner"), "", tables.BY_LEARNER, lambda each: each.learner.user
        )
        self.questions = Table(
            tr("By question"),
            tr("The questions and answers are shown when the exam has ended."),
            tables.BY_QUESTION,
            lambda each: each.number,
        )
        self.review = button(tr("Show the marked paper"), self._review)
        self.learners.doubleClicked.connect(lambda *_: self.review.click())
        self.why = QPlainTextEdit()
        self.why.setReadOnly(True)
        self.why.setAccessibleName(tr("Question"))
        self.why.setFixedHeight(self.fontMetrics().lineSpacing() * _EXPLANATION_LINES)
        self.results = QTabWidget()
        self._add_results(self.learners, [], [self.review])
        self._add_results(self.questions, [self.why], [])
        for each in (self.learners, self.questions):
            each.choice_changed.connect(self._follow_choice)
        controls = footer(self.new, self.exams, None, self.extend, self.end, self.call_off)
        stack(self, controls, footer(self.state), self.results).setStretch(2, 1)
        self._refresh()

    def show_reply(self, reply: hudex.Reply) -> None:
        if reply.classwork:
            before, self._classwork = self._classwork, reply.classwork
            exams = self._classwork.exams
            if [each.number for each in exams] != [each.number for each in before.exams]:
                self.exams.clear()
                for each in reversed(exams):
                    self.exams.addItem(f"{each.title}, {started(each.held_at)}", each.number)
            self._refresh()

    def _add_results(self, table: Table, below: list[QWidget], buttons: list[QWidget]) -> None:
        page = QWidget()
        stack(page, table, *below, footer(*buttons, None, button(tr("Export…"), table.export)))
        self.results.addTab(page, table.accessibleName())

    def _chosen(self) -> hudex.Exam | None:
        number = self.exams.currentData()
        return next((each for each in self._classwork.exams if each.number == number), None)

    def _refresh(self) -> None:
        exam, open_exam = self._chosen(), self._classwork.open_exam
        self.new.setEnabled(open_exam is None)
        self.exams.setVisible(exam is not None)
        for each in (self.extend, self.end, self.call_off):
            each.setEnabled(exam is not None and exam is open_exam)
        self.state.setText(_state(exam) if exam else tr("No exam has been set yet."))
        self.learners.show_records(
            tables.candidates(exam, self._classwork.learners) if exam else ()
        )
        if not (exam and self._marked and self._marked.number == exam.number):
            self._marked = None
            self.questions.show_records(())
            if exam and exam.state == "ended":
                self.desk.tasks.start(self._fetch(exam.number))
        self._follow_choice()

    async def _fetch(self, number: int) -> None:
        exam = await describe_exam(self.desk.operator, number)
        if exam and self.exams.currentData() == number:
            self._marked = exam
            self.questions.show_records(by_question(exam))
            self.questions.select_first()
            self._follow_choice()

    def _follow_choice(self) -> None:
        learners, questions = self.learners.selected(), self.questions.selected()
        self.review.setEnabled(bool(self._marked and learners and learners[0].paper))
        text = tables.explanation(questions[0]) if questions else ""
        if text != self.why.toPlainText():
            self.why.setPlainText(text)

    def _review(self) -> None:
        if self._marked:
            learner, rules = self.learners.selected()[0].learner, self.desk.market.status.rules
            show_marked(self._shell, self._marked, learner, rules)

    async def _set(self) -> None:
        rules = (await self.desk.operator.send(hudex.DescribeRules())).rules or default_rules()
        bank = Bank(rules, self.desk.data_folder.root)
        await ask(SetExam(self, self.desk, bank, len(self._classwork.exams) + 1))
        self.ask_soon()

    async def _end(self) -> None:
        rows = self.learners.records
        writing = [each for each in rows if each.paper and not each.paper.handed_in]
        text = tr(
            "Papers not handed in: {count}. Of those, cut off from the exchange: {lost}. Each is"
            " marked as the exchange has it now, and everyone sees the right answers.",
            count=len(writing),
            lost=sum(not each.learner.logged_in for each in writing),
        )
        if await ask(Message(self, tr("End the exam?"), text, tr("End and mark"))):
            await self.send(hudex.EndExam())

    async def _call_off(self) -> None:
        text = tr("Everyone's answers are thrown away, and the exam does not count.")
        if await ask(Message(self, tr("Call the exam off?"), text, tr("Call it off"))):
            await self.send(hudex.EndExam(discard=True))


def _state(exam: hudex.Exam) -> str:
    count, left = len(exam.papers), minutes_and_seconds(exam.seconds_left)
    terms = tr(
        "Questions: {count}. Minutes: {minutes}. Pass mark: {percent}%.",
        count=exam.length,
        minutes=exam.minutes,
        percent=exam.pass_percent,
    )
    if exam.state == "ended":
        passed = sum(bool(each.passed) for each in exam.papers)
        state = tr("Ended. Passed: {passed} of {count}.", passed=passed, count=count)
    elif exam.state == "waiting":
        state = tr("The clock stands at {time} until the class is connected.", time=left)
    else:
        done = sum(each.handed_in for each in exam.papers)
        state = tr(
            "Time left: {time}. Handed in: {done} of {count}.", time=left, done=done, count=count
        )
    return f"{state}  {terms}"
