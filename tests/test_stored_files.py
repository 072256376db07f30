"""Files of released formats. They are never regenerated: later code must open them as they are."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.conformance import run
from hudex_desktop.conformance.record import record_html
from hudex_desktop.hosting.join_file import read_join_file
from hudex_desktop.hosting.loopback import Loopback
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.training.drills.catalogue import drills
from hudex_desktop.training.drills.progress import Progress
from hudex_desktop.training.exam import progress as exam_progress
from hudex_desktop.training.exam.bank import entries_in
from hudex_desktop.training.scenarios.scenario_file import read_scenario
from hudex_engine.imports.rulebook_file import load_rulebook
from tests.fix.conftest import Venue
from tests.fix.plain import Member
from tests.support import AUG, CHECKOUT, at

STORED = CHECKOUT / "tests" / "stored"


async def test_an_exchange_of_format_1_opens_whole(tmp_path):
    async with await hudex.LocalExchange.open(
        shutil.copy(STORED / "format-1.hudex", tmp_path)
    ) as exchange:
        market, operator = (
            (await exchange.connect("alfa1")).market,
            await exchange.connect("operator"),
        )
        assert market.clock.now == at("2021-09-29T09:00")
        assert [each.status for each in market.fills] == ["cleared", "cancelled"]
        assert {each.contract: each.net for each in market.positions} == dict.fromkeys(
            ("BL Oct-21", "BL Nov-21", "BL Dec-21"), 5
        )
        assert [(each.remaining, each.visible) for each in market.orders.values() if each.live] == [
            (9, 2)
        ]
        assert market.balance().fees == Decimal("376.13")
        assert market.status.segments["gas"].phase == "halt"
        assert "DELTA" in operator.market.identity.members


def test_stored_homework_opens_whole(tmp_path):
    shutil.copy(STORED / "drills-with-homework.json", tmp_path / "drills.json")
    own = Progress(tmp_path).homework("minta.eva")
    assert own.due == {"first_order": date(2021, 7, 26), "first_order/goal": date(2021, 8, 2)}
    assert own.passed == {"first_order": date(2021, 7, 20)}


def test_a_join_file_of_format_1_opens_whole():
    fingerprint, addresses = ":".join(["AB", "01"] * 16), ("192.0.2.10", "192.0.2.11")
    found = read_join_file(STORED / "class-1.hudexjoin")
    assert found == ("classroom.example", 11997, fingerprint, addresses)


def test_the_first_preferences_open_whole(tmp_path):
    shutil.copy(STORED / "preferences.json", tmp_path)
    chosen = DataFolder(tmp_path).preferences
    assert (chosen.language, chosen.theme, chosen.quantity) == ("hu", "light", 5)
    assert (chosen.sheets[0].contracts, chosen.alerts[0].price) == (["gas_month"], Decimal("19.50"))
    assert (chosen.profiles[0].title, chosen.profiles[0].keep_alive) == (
        "alfa1@classroom.example:11997",
        60,
    )
    assert chosen.fingerprints[chosen.profiles[0].address].startswith("AB:AB")


async def test_a_served_exchange_of_format_1_keeps_its_logins_and_reports(tmp_path):
    shutil.copy(STORED / "served-1.passwords", tmp_path)
    exchange = await hudex.LocalExchange.open(shutil.copy(STORED / "served-1.hudex", tmp_path))
    served = await Loopback.start(exchange)
    try:
        alfa = await served.session.remote().connect("alfa1", "stored-example")
        (member,) = (await alfa.send(hudex.DescribeMembers())).members
        assert member.traders[0].refusals == {"bad_quantity": 1}
        assert (await exchange.connect("feed")).market.identity.role == "vendor"
        await alfa.send(hudex.MakeReports(day=date(2021, 7, 19)))
        assert b"NEWT" in await alfa.fetch("2021-07-19_positions-submitted_ALFA.csv")
        await alfa.close()
    finally:
        await served.close()


def test_a_test_run_of_format_1_opens_whole():
    stored = run.load(STORED / "test-run-1.json")
    assert {key: each.passed for key, each in stored.results.items()} == {"logon": 1, "halt": 0}
    page = record_html(stored, "en")
    assert ("Sent while the contract was halted" in page, "rejected halted" in page) == (1, 1)


def test_passed_drills_of_format_1_open_whole():
    assert list(Progress(STORED).passed()) == [drills()[0].key]


@pytest.fixture(params=["as stored", "from its events"])
async def second_format(request, tmp_path):
    """Its snapshot is only a cache, which any release with other fields will pass over."""
    path = shutil.copy(STORED / "format-2.hudex", tmp_path / "a.hudex")
    shutil.copy(STORED / "format-2.passwords", tmp_path / "a.passwords")
    if request.param == "from its events":
        with closing(sqlite3.connect(path)) as file, file:
            assert file.execute("DELETE FROM snapshots").rowcount
    venue = await Venue(tmp_path).start()
    yield venue
    await venue.stop()


async def test_format_2_keeps_a_finished_round_and_plays_on_in_the_running_one(second_format):
    operator, beta = second_format.operator, second_format.beta
    course = (await operator.send(hudex.DescribeCourse())).course
    assert [each.phase for each in course.rounds] == ["over", "playing"]
    assert [(e.member, e.score.total, e.done_percent) for e in course.rounds[0].placings] == [
        ("BETA", Decimal("-20824.56"), 66),
        ("GAMMA", Decimal("-32498.00"), 0),
    ]
    assert [each.member for each in course.participants if each.hand_raised_at] == ["BETA"]
    task = (await beta.send(hudex.DescribeRound())).round.task
    assert [(each.contract, each.wanted, each.held) for each in task.goals] == [(AUG, 10, 4)]
    assert [(each.state, each.price) for each in task.offers] == [("open", Decimal("71.05"))]
    await operator.send(hudex.MoveClock(to=at("2021-07-20T09:30")))
    ended = (await beta.send(hudex.DescribeRound())).round
    # The turn that it had drawn asks for 3 MW more.
    assert (ended.phase, ended.placings[0].open_mwh) == ("over", (10 + 3 - 4) * 744)


async def test_format_2_keeps_exams_and_homework(second_format):
    operator = second_format.operator
    classwork = (await operator.send(hudex.DescribeClasswork(exam=1))).classwork
    marked = classwork.exams[0]
    assert (marked.title, len(marked.questions)) == ("Első dolgozat", 4)
    assert [(each.user, each.percent, each.answers[1]) for each in marked.papers] == [
        ("beta1", 75, "70.66"),
        ("gamma1", 0, "71"),
    ]
    assert classwork.homework == {"first_order": date(2021, 7, 26)}
    learner = classwork.learners[0]
    assert (learner.name, learner.passed_drills["first_order"]) == ("Minta Éva", date(2021, 7, 19))
    await operator.send(hudex.EndExam())
    (paper,) = (await operator.send(hudex.DescribeClasswork())).classwork.exams[1].papers
    assert (paper.user, paper.percent, paper.passed) == ("gamma1", 50, True)


async def test_format_2_keeps_a_members_affairs(second_format):
    alfa = await second_format.exchange.connect("alfa2")
    decided, waiting = (await alfa.send(hudex.DescribeProcedures())).procedures.procedures
    assert (decided.details.trader, decided.stage) == ("alfa3", "approved")
    assert (waiting.missing, waiting.due) == (("clean_record", "exam"), at("2021-07-22T23:59:59"))
    records = (await second_format.operator.send(hudex.DescribeMembers())).members
    own, maker = (each for each in records if each.member.name in ("ALFA", "MAKER"))
    assert [(each.exposure, each.limit.exposure) for each in own.limits] == [(4392, 20000)]
    assert (own.supervisors, own.throttle) == (("alfa2",), 5)
    assert (maker.maker_scheme.discount_percent, maker.maker_scheme.penalty) == (40, 200)
    assert (maker.maker_days[0].presence_percent, maker.maker_days[0].kept) == (
        Decimal("98.32"),
        True,
    )
    legs = [(each.contract, each.side, each.spread) for each in alfa.market.fills]
    assert legs == [(AUG, "buy", 5), ("BL Sep-21", "sell", 5)]
    collateral = (await alfa.send(hudex.DescribeMargin())).margin.collateral
    assert (collateral.deposits, collateral.variation_margin) == (750_000, Decimal("-878.40"))
    book = (await alfa.send(hudex.DescribeHedgeBook())).hedge_book
    assert [(each.name, each.price) for each in book.exposures] == [("Malom Kft.", Decimal("75.5"))]
    assert [(each.load, each.hedge) for each in book.lines[:2]] == [(-1056, 792), (-1440, 1440)]


async def test_format_2_keeps_a_fix_session_and_an_sftp_key(second_format):
    (key,) = (await second_format.operator.send(hudex.ChangeSftpKeys(user="alfa1"))).sftp_keys
    assert key.fingerprint == "SHA256:TtLkivWNU5Wgs8wvX2jEinY4y4ZFK+vk8zmVOwzvMmY"
    member = Member("alfa1", "stored-example")
    member.next_out = 5
    assert (await member.log_on(second_format.port))[35] == "A"
    assert "2" not in [each[35] for each in await member.rest()]
    again = [each for each in await member.ask("2", "7=1|16=0") if each[35] == "8"]
    assert again[0].of(34, 43, 11, 17) == ("2", "Y", "stored-1", "E1")
    (cancelled,) = await member.ask("F", f"11=stored-2|41=stored-1|54=1|55={AUG}|60=<TIME>")
    assert cancelled.of(150, 37, 38) == ("4", "7", "4")
    member.cut()


def test_a_test_run_of_format_2_opens_whole():
    stored = run.load(STORED / "test-run-2.json")
    answers = stored.questionnaire
    assert (stored.id, answers.lei) == ("8D58-C444-8A8C", "529900T8BM49AURSDO55")
    assert (answers.quoting, answers.back_office) == (True, True)
    assert [(each.attempt, each.tester, each.passed) for each in stored.attempts("halt")] == [
        (1, "Example tester", False),
        (2, "Second tester", False),
    ]
    assert stored.results["logon"].steps[1].met == [
        run.Remark("expected_answer", {"right": "54.82"})
    ]
    assert "8D58-C444-8A8C" in record_html(stored, "hu")


def test_a_scenario_file_of_format_2_opens_whole():
    scenario = read_scenario(STORED / "scenario-2.toml").scenario
    supplier, maker = scenario.roles
    assert (scenario.title.hu, scenario.breach_cost) == ("Egy kereskedő és egy árjegyző", 500)
    assert (supplier.share, supplier.collateral, supplier.risk_percent) == (2, 400_000, 3)
    assert [(each.net, each.miss_cost) for each in supplier.targets] == [(10, Decimal("4.5"))]
    assert (maker.job, maker.margin_cover, maker.quote_quantity) == ("market_maker", 150, 5)
    assert [(each.action, each.minute, each.role, each.turn) for each in scenario.cues] == [
        ("tender", 1, "supplier", ""),
        ("loan", 2, "maker", ""),
        ("news", 12, "supplier", "cold"),
        ("news", 12, "supplier", "mild"),
        ("halt", 15, "", ""),
        ("resume", 16, "", ""),
        ("announce", 18, "", ""),
    ]


def test_progress_with_typed_answers_opens_whole(tmp_path):
    shutil.copy(STORED / "progress-with-typed-answers.sqlite", tmp_path / "progress.sqlite")
    with closing(exam_progress.Progress(tmp_path)) as progress:
        (result,), waiting = progress.results(), progress.interrupted()
        assert (result.answers[1], result.marks) == ("70.66", [True, True, True, False])
        assert [each.form for each in result.questions] == ["several", "number", "one", "one"]
        assert (waiting.answers[1:], waiting.marks) == (["70.5", None, None], [False] * 4)
        assert progress.problem == ""


def test_preferences_with_spreads_open_whole(tmp_path):
    shutil.copy(STORED / "preferences-with-spreads.json", tmp_path / "preferences.json")
    chosen = DataFolder(tmp_path).preferences
    assert (chosen.spreads, chosen.efficiency) == ([(AUG, "BL Sep-21")], Decimal("57.5"))
    assert (chosen.one_click_limit, chosen.demo_scenes) == (8, ["spread"])


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("rulebook-1", (False, 10, 1_000_000, Decimal("0.85"), Decimal("3.8"), 60)),
        ("rulebook-with-margin", (True, 12, 2_500_000, Decimal("0.8"), Decimal("4.2"), 45)),
    ],
)
def test_a_rulebook_opens_whole_with_or_without_the_later_keys(name, figures):
    rules = load_rulebook(STORED / f"{name}.toml")
    assert (rules.orders.max_price, rules.power.clearing_house) == (1000, "ECC")
    assert figures == (
        rules.orders.spreads,
        rules.cancellation.late_request_days,
        rules.collateral.starting_sum,
        rules.collateral.credits[0].credit,
        rules.collateral.starting_volatilities["gas_month"],
        rules.procedures.appeal_days,
    )


def test_the_first_question_file_opens_whole():
    entries = entries_in(STORED / "questions-1.toml", load_rulebook(STORED / "rulebook-1.toml"))
    assert (len(entries), {each.form for each in entries}) == (20, {"one"})
    assert (entries[0].right.hu, len(entries[0].wrong)) == ("Pénzügyi elszámolással", 3)


def test_a_question_file_with_every_form_opens_whole():
    rules = load_rulebook(STORED / "rulebook-with-margin.toml")
    several, typed, false, figure = entries_in(STORED / "questions-with-forms.toml", rules)
    assert (several.also_right[0].en, several.groups) == ("A quarter", ("cascading",))
    assert (several.chapter, typed.kind) == ("netting/the-clearing-house", "calculation")
    assert (typed.typed.value, typed.typed.tolerance) == (Decimal("70.67"), Decimal("0.01"))
    assert (false.right.hu, figure.right.en, figure.place) == ("Hamis", "12", 2)
