"""One table with a course's rounds, exams and drills, from an exchange that was opened again."""

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import openpyxl
from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.ui.widgets.dialogs import Message
from tests.classwork import ALL_RIGHT, EXAM
from tests.engine.course.rounds import SUPPLIER, TOP
from tests.support import order
from tests.ui.test_course_window import open_course

DUE = date(2021, 7, 26)


def test_the_gradebook_has_every_round_exam_and_drill_under_real_names(seat, tmp_path):
    for user, name in {"alfa1": "Ördög Éva", "beta1": "=Pál", "alfa2": "Absent Anna"}.items():
        seat.send("operator", hudex.NameLearner(user=user, name=name))
    seat.send("gamma1", hudex.Ping())
    members = dict.fromkeys(["ALFA", "GAMMA"], "")
    for counts in (True, False):
        seat.send("operator", hudex.StartRound(scenario=TOP + SUPPLIER, members=members))
        if counts:
            seat.send("alfa1", order("buy", 3, "70.10"))
        seat.send("operator", hudex.MoveClock(to=seat.market.clock.now + timedelta(minutes=5)))
        seat.send("operator", hudex.EndRound(counts=counts))
    seat.send("operator", replace(EXAM, held_at=datetime(2021, 7, 19, 12, tzinfo=timezone.utc)))
    seat.send("alfa1", hudex.AnswerExam(exam=1, answers=ALL_RIGHT))
    seat.send("beta1", hudex.AnswerExam(exam=1))
    seat.send("operator", hudex.EndExam())
    seat.send("operator", replace(EXAM, title="Still open"))
    seat.send("operator", hudex.SetHomework(drills={"first_order": DUE}))
    seat.send("alfa1", hudex.HandInDrills(passed={"first_order": DUE, "first_order/goal": DUE}))
    seat.send("beta1", hudex.HandInDrills(passed={"first_order": DUE + timedelta(days=1)}))
    first = seat.send("operator", hudex.DescribeCourse()).course.rounds[0]
    scores = {each.member: each.score.total for each in first.placings}
    assert scores["ALFA"] > scores["GAMMA"]

    seat.run(seat.shell.open_exchange("Test"))
    seat.press(open_course(seat, "Class").gradebook)
    seat.pick_file(file := tmp_path / "grades.xlsx")
    assert "grades.xlsx is saved" in seat.words(seat.shown(Message))
    sheet = openpyxl.load_workbook(file).active
    assert sheet["A2"].data_type == "s"
    book = {title: cells for title, *cells in sheet.iter_cols(values_only=True)}
    ours, theirs = (float(Decimal(scores[each])) for each in members)
    due = datetime(2021, 7, 26)
    expected = {
        "Name": ["=Pál", "Absent Anna", None, "Ördög Éva"],
        "Account name": ["beta1", "alfa2", "gamma1", "alfa1"],
        "Mean place": [None, 1, 2, 1],
        "Rounds counted": [0, 1, 1, 1],
        "Round 1, Test: role": ["Absent", "Supplier", "Supplier", "Supplier"],
        "Round 1: score, EUR": [None, ours, theirs, ours],
        "Round 1: place in the role": [None, 1, 2, 1],
        "Round 1: out of": [None, 2, 2, 2],
        "Round 2, Test (not counted): role": ["Absent", "Supplier", "Supplier", "Supplier"],
        "Week 1 (19 Jul 2021), %": [0, None, None, 100],
        "Week 1: pass mark 66%": ["Below the pass mark", "Absent", "Absent", "Pass mark reached"],
        "Drills passed": [1, 0, 0, 2],
        "Of those, late": [1, 0, 0, 0],
    }
    assert {title: book.get(title) for title in expected} == expected
    assert list(book.values())[-2:] == [[due + timedelta(1), None, None, due], [None] * 3 + [due]]
    assert not any("Still open" in title for title in book)
