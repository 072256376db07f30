"""A course of 12 robot learners and two real windows on a server process, which is killed twice."""

import asyncio
import json

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.training.scenarios.scenario_file import read_scenario, shipped_files
from hudex_desktop.ui.course.exam.pages import MarkedPage
from hudex_desktop.ui.course.gradebook import gradebook
from hudex_desktop.ui.course.rounds.debrief.window import DebriefWindow
from tests.classwork import ALL_RIGHT, EXAM, SECRET
from tests.robots import styles, take_turn
from tests.server.process import ServerProcess
from tests.support import AUG, MONDAY
from tests.ui import rounds
from tests.ui.test_class_exam import answer, new_desktop, page_of, traffic  # noqa: F401
from tests.ui.test_sessions import join

_FILE = next(each for each in shipped_files() if "whole-market" in each.name)
_SCENARIO = read_scenario(_FILE).scenario
_CRASH_MINUTE = 12


@pytest.fixture
def server(tmp_path):
    running = ServerProcess(tmp_path / "server", "--at", MONDAY).start()
    yield running
    running.stop(kill=True)


class Course:
    """Each role is played by a robot that does the task, an idle one and a gambler."""

    def __init__(self, server, teacher, eva):
        self.server, self.teacher, self.eva = server, teacher, eva
        self.roles, self.names, self.users = {"GAMMA": "supplier"}, {}, {"GAMMA": "gamma1"}
        self.robots = {}
        teacher.send("operator", hudex.SetClockSpeed(speed=0))
        self._name("GAMMA")
        for role in _SCENARIO.roles:
            for style, play in styles(role.key).items():
                self._enrol(f"{role.key}-{style}".upper(), role.key, play)

    def _enrol(self, member, role, play):
        user, code = member.lower(), f"R{len(self.robots)}"
        self.teacher.send("operator", hudex.SaveMember(member=hudex.Member(member)))
        self.teacher.send(
            "operator", hudex.SaveUser(user=hudex.User(user, member, short_code=code))
        )
        client = self.teacher.run(self.server.connect(user, reconnect_interval=1))
        self.roles[member], self.users[member], self.robots[member] = role, user, (client, play)
        self._name(member)

    def _name(self, member):
        self.names[member] = f"Tanuló {chr(ord('A') + len(self.names))}-né"
        naming = hudex.NameLearner(user=self.users[member], name=self.names[member])
        self.teacher.send("operator", naming)

    def together(self, work):
        self.teacher.run(asyncio.gather(*work))

    def play(self, minutes):
        for minute in minutes:
            rounds.go_to(self.teacher, minute)
            self.together(take_turn(*each) for each in self.robots.values())

    def crash(self):
        clients = [client for client, _ in self.robots.values()]
        clients += [each.screen.desk.trader for each in (self.teacher, self.eva)]
        self.server.stop(kill=True)
        self.teacher.until(lambda: not any(each.connected for each in clients))
        self.server.start()
        self.teacher.until(lambda: all(each.connected for each in clients))

    def secrets_from(self, member):
        """What is said to other roles alone, and who the others are."""
        role = self.roles[member]
        phrases = [each.brief for each in _SCENARIO.roles if each.key != role]
        phrases += [each.text for each in _SCENARIO.cues if each.role not in ("", role)]
        yield from (text for each in phrases for text in (each.en, each.hu))
        for other in self.roles.keys() - {member}:
            yield from (self.names[other], f'"{other}"', f'"{self.users[other]}"')


def as_text(messages):
    """Without the list of the exchange's members, from which a trader picks an OTC counterparty."""

    def unlisted(fields):
        return {**fields, "admitted": []} if "may_open" in fields else fields

    return json.dumps([json.loads(e, object_hook=unlisted) for e in messages], ensure_ascii=False)


def play_the_round(course):
    teacher, eva = course.teacher, course.eva
    rounds.start(teacher, _FILE, **course.roles)
    course.play(range(0, _CRASH_MINUTE, 2))
    rounds.deal(eva, AUG, "Ask", 1)
    before = rounds.latest(teacher)
    course.crash()
    assert rounds.latest(teacher).seconds_left == before.seconds_left
    assert [e.score for e in rounds.latest(teacher).placings if e.member == "GAMMA"] == [
        e.score for e in before.placings if e.member == "GAMMA"
    ]
    course.play(range(_CRASH_MINUTE, 17, 2))
    rounds.answer(eva, 1, accept=True)
    rounds.strip(eva, "you need +21 MW and hold +1.")
    monitor = rounds.watched(teacher, "SUPPLIER-IDLE")
    teacher.until(lambda: "idle, off target" in monitor.table.line(monitor.table.selected()[0]))
    course.play([*range(18, 35, 2), 35, 35.5, _SCENARIO.minutes])

    eva.press(rounds.strip(eva, "The round is over").debrief)
    debrief = eva.shown(DebriefWindow)
    eva.until(lambda: "MWh open." in debrief.text.toPlainText())


def check_the_ranks(course):
    results = rounds.tab(course.teacher, "Rounds")
    course.teacher.until(lambda: len(results.ranking.records) == 13)
    placings = {each.placing.member: each.placing for each in results.ranking.records}
    # The server draws its own seed, so only what holds on any seed is asked. These robots also
    # act too seldom for a market maker. tests/engine/course has the contest in every role.
    assert placings["PRODUCER-TASK"].place == placings["SUPPLIER-TASK"].place == 1
    assert placings["MAKER-TASK"].done_percent > placings["MAKER-IDLE"].done_percent == 0
    assert placings["SPECULATOR-IDLE"].score.total == 0
    assert len(results.means.records) == 13


def sit_the_exam(course, traffic):  # noqa: F811
    teacher, eva = course.teacher, course.eva
    diligent = [client for name, (client, _) in course.robots.items() if name.endswith("TASK")]
    teacher.send("operator", EXAM)
    course.together(c.send(hudex.AnswerExam(exam=1)) for c, _ in course.robots.values())
    course.together(c.send(hudex.DescribeClasswork(exam=1)) for c, _ in course.robots.values())
    course.together(c.send(hudex.AnswerExam(exam=1, answers={0: ALL_RIGHT[0]})) for c in diligent)
    answer(eva, 1, "Coal")
    course.crash()
    rest = {place: given for place, given in ALL_RIGHT.items() if place}
    course.together(c.send(hudex.AnswerExam(exam=1, answers=rest)) for c in diligent)
    answer(eva, 3, "744")
    eva.until(lambda: not page_of(eva).paper.unsent)
    for user in course.users.values():
        assert "Solid?" in "".join(traffic[user])
        assert SECRET not in "".join(traffic[user])
    teacher.send("operator", hudex.EndExam())
    assert "66% (2 of 3 right)" in eva.words(page_of(eva, MarkedPage))
    papers = teacher.send("operator", hudex.DescribeClasswork()).classwork.exams[0].papers
    assert sorted(each.percent for each in papers) == [0] * 8 + [66] + [100] * 4


@pytest.mark.slow
def test_a_course_goes_on_through_two_crashes_and_tells_no_secret(
    traffic,  # noqa: F811
    server,
    bare_seat,
    new_desktop,  # noqa: F811
):
    teacher, eva = bare_seat, new_desktop()
    join(teacher, server, "operator", server.operator_password)
    join(eva, server, "gamma1")
    course = Course(server, teacher, eva)
    try:
        play_the_round(course)
        check_the_ranks(course)
        sit_the_exam(course, traffic)
        rows = teacher.run(gradebook(teacher.screen.desk.operator))
    finally:
        course.together(client.close() for client, _ in course.robots.values())
    assert set(course.names.values()) <= {row[0] for row in rows}

    for member, user in course.users.items():
        heard = as_text(traffic[user])
        assert _SCENARIO.role(course.roles[member]).brief.hu in heard
        assert [each for each in course.secrets_from(member) if each in heard] == []
    # The same search does find them where they belong.
    heard = as_text(traffic["operator"])
    assert sum(each in heard for each in course.secrets_from("GAMMA")) > 40
    assert "Traceback" not in server.log.read_text()
