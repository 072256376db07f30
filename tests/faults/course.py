"""Rounds of class scenarios: what is sent, and what must hold of each reply.

Each member has a role of its own, whose texts carry its name, so privacy.py finds any leak.
"""

from hudex_engine.api import commands as c
from tests.faults.dealer import deals

_JOBS = {"ALFA": "hedger", "BETA": "market_maker", "GAMMA": "speculator"}


def _scenario(d):
    product = d.pick(["base_month", "base_quarter", "base_week"])
    text = f'title = "Round"\nbrief = "Trade"\nminutes = {d.pick([2, 20, 240])}\nspeed = 1\n'
    text += f"days = {d.pick([1, 1, 2])}\n"
    for place, (member, job) in enumerate(_JOBS.items()):
        text += f'[[role]]\nkey = "r{place}"\nname = "{member}"\njob = "{job}"\n'
        text += f'brief = "{member} alone"\nmax_position = 500\n'
        if job == "market_maker":
            text += f'contracts = ["{product}"]\nquote_quantity = 1\n'
        if job == "hedger":
            text += f'margin_cover = 100\n[[role.target]]\ncontract = "{product}"\nnet = 5\n'
    for place, member in enumerate(_JOBS):
        event = f'[[event]]\nminute = 0\nrole = "r{place}"\n'
        deal = f'contract = "{product}"\nnet = {d.pick([-2, 3])}\n'
        text += f'{event}within = 2\nnews = "for {member}"\n{deal}'
        text += f'{event}tender = "to {member}"\npremium = 1\nopen = 2\n{deal}'
        text += f'{event}loan = "lent to {member}"\npercent = 10\nfee = 1\nopen = 2\n'
    return text + '[[event]]\nminute = 2\nturn = "never-told"\nannounce = "Soon over"\n'


@deals(c.StartRound, 2)
def start(d):
    members = {name: f"r{place}" for place, name in enumerate(_JOBS) if d.chance(0.7)}
    return c.StartRound(scenario=_scenario(d), members=members, reading_seconds=d.pick([0, 0, 5]))


@deals(c.EndRound)
def end(d):
    return c.EndRound(counts=d.chance(0.8))


@deals(c.AnswerOffer, 2)
def answer(d):
    member, number = d.any_of(d.open_offers(), (None, 1))
    return d.trader(member), c.AnswerOffer(offer=number, accept=d.chance(0.7))


@deals(c.SetHand)
def set_hand(d):
    return d.trader(), c.SetHand(raised=d.chance(0.7))


@deals(c.LowerHand)
def lower_hand(d):
    return c.LowerHand(member=d.member())


@deals(c.SendMessage)
def send_message(d):
    member = d.member()
    return c.SendMessage(member=member, text=f"To {member}")


@deals(c.DescribeRound, 2)
def describe_round(d):
    user, member = d.pick(["operator", d.trader()]), d.pick([None, None, d.member()])
    return user, c.DescribeRound(member=member, debrief=d.chance(0.5))


@deals(c.DescribeCourse)
def describe_course(d):
    return d.pick(["operator", d.trader()]), c.DescribeCourse()


def check_course(state, reply):
    for shown in reply.course.rounds if reply.course else filter(None, [reply.round]):
        assert "never-told" not in repr(shown), "secret: the turn of events was told"
        assert shown.number <= len(state.course.rounds), f"not stored: round {shown.number}"
        ended = state.course.rounds[shown.number - 1].ended
        if shown.phase == "over":
            assert ended, f"not stored: the end of round {shown.number}"
            assert set(shown.placings) <= set(ended.placings), "a finished round's score changed"
