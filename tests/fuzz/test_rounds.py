"""Whatever an instructor's file asks for, the round is refused clearly or played to its end."""

from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st

from hudex_engine.api import commands as c
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.vocabulary import SEGMENTS
from tests.engine.course.rounds import event
from tests.faults.checks import check_sums
from tests.fuzz.mangling import fuzz
from tests.support import Floor, order

NAMED = {"power": ["BL Q4-21", "BL Oct-21", "BL YR-22"], "gas": ["Q4-21", "Oct-21"]}
NETS = st.sampled_from([-10_000, -3, 1, 7])


@st.composite
def scenarios(draw):
    segment, days = draw(st.sampled_from(SEGMENTS)), draw(st.sampled_from([1, 2, 4]))
    products = [key for key, each in PRODUCTS.items() if each.segment == segment]
    contracts = st.sampled_from(products + NAMED[segment])
    minutes = draw(st.sampled_from([1, 480]))
    text = f'title = "T"\nbrief = "B"\nsegment = "{segment}"\nminutes = {minutes}\ndays = {days}\n'
    if draw(st.booleans()):
        text += f'expiry = "{draw(st.sampled_from(products[:4]))}"\n'
    job = draw(st.sampled_from(["hedger", "market_maker", "speculator"]))
    text += f'[[role]]\nkey = "a"\nname = "A"\nbrief = "B"\njob = "{job}"\nmax_position = 10000\n'
    text += draw(st.sampled_from(["", "collateral = 0\n", "margin_cover = 1\n"]))
    if job == "market_maker":
        text += f'quote_quantity = 1\ncontracts = "{draw(contracts)}"\n'
    text += f'[[role.target]]\ncontract = "{draw(contracts)}"\nnet = {draw(NETS)}\n'
    for _ in range(draw(st.integers(0, 3))):
        when = {"day": draw(st.integers(1, days)), "minute": draw(st.sampled_from([0, minutes]))}
        deal = {"contract": draw(contracts), "net": draw(NETS)}
        kinds = [
            {"news": "N", **deal},
            {"tender": "T", "premium": -50, **deal},
            {"loan": "L", "percent": 1000, "fee": 100},
            {"halt": deal["contract"]},
        ]
        text += event(**when, **draw(st.sampled_from(kinds)))
    return text


@fuzz(30)
@given(scenarios(), st.sampled_from(["2021-09-24T16:30", "2021-09-28T09:00"]), st.booleans())
def test_any_scenario_is_refused_or_played_to_its_end(text, start, trades):
    floor = Floor(start)
    reply = floor.send("operator", c.StartRound(scenario=text, members={"ALFA": "", "BETA": ""}))
    assert reply.ok or reply.problems[0].reason in ("round_unlisted", "round_too_long")
    while running := floor.state.course.running:
        task = floor.do("alfa1", c.DescribeRound()).round.task
        for offer in task.offers:
            floor.send("alfa1", c.AnswerOffer(offer=offer.number, accept=True))
        for goal in task.goals if trades else ():
            floor.send("beta1", order("sell", 2, "50", goal.contract, confirm=True))
            floor.send("alfa1", order("buy", 1, "50", goal.contract, confirm=True))
        floor.operate(c.DescribeCourse())
        now = floor.state.now
        later = now + timedelta(seconds=running.plan.seconds / 5)
        floor.exchange.schedule.advance(running.plan.skips_to(now) or later)
    floor.do("alfa1", c.DescribeRound(debrief=True))
    check_sums(floor.state)
