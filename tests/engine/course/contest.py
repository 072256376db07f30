"""`python -m tests.engine.course.contest [SEEDS]`: does doing the task win each shipped scenario?

Every role is played three times in one class: by the product's robot, by an idle learner and by a
gambler.
"""

import sys
from datetime import timedelta

from hudex_desktop.training.scenarios.scenario_file import read_scenario, shipped_files
from hudex_engine.api import commands as c
from hudex_engine.model.members import Member, User
from hudex_engine.simulation.robots.players import sight_of
from tests.robots import styles
from tests.support import Floor

_TURNS = 80


def enrol(floor, name):
    floor.operate(c.SaveMember(member=Member(name)))
    floor.operate(c.SaveUser(user=User(name.lower(), name, short_code=name.replace("-", "")[:16])))
    floor.gateway.log_in(name.lower())


def play_out(floor, players):
    """`players` gives each member's way of playing."""
    state, handle = floor.state, floor.simulation.handle
    while running := state.course.running:
        while target := running.plan.skips_to(state.now):
            floor.simulation.step_towards(target)
        for name, play in players.items():
            user = state.users[name.lower()].user
            for command in list(play(sight_of(floor.ledger, handle, user))):
                handle(user, command)
        pause = timedelta(seconds=running.plan.seconds / _TURNS)
        floor.exchange.schedule.advance(state.now + pause)
        floor.simulation.act()
        floor.ledger.take_changes()


def contest(path, seed):
    """The placings, by role and by style."""
    text, scenario = read_scenario(path)
    floor = Floor(f"{scenario.start or '2021-07-19'}T09:00", seed=seed, market=scenario.market)
    cast, players = {}, {}
    for role in scenario.roles:
        for style, play in styles(f"{seed}{role.key}").items():
            name = f"{role.key}-{style}".upper()
            enrol(floor, name)
            cast[name], players[name] = role.key, play
    floor.operate(c.StartRound(scenario=text, members=cast))
    play_out(floor, players)
    found = {role.key: {} for role in scenario.roles}
    for each in floor.operate(c.DescribeRound()).round.placings:
        found[cast[each.member]][each.member.rpartition("-")[2].lower()] = each
    return found


def wins(path, seeds):
    """By role, on how many seeds the task's robot was ahead of both others."""
    won = {}
    for seed in seeds:
        for role, placings in contest(path, seed).items():
            task = placings.pop("task").score.total
            is_ahead = all(task > each.score.total for each in placings.values())
            won[role] = won.get(role, 0) + is_ahead
    return won


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 10
    for each in shipped_files():
        print(each.stem, wins(each, range(1, count + 1)), f"of {count}", flush=True)
