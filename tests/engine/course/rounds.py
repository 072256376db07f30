"""Small scenarios on an exchange whose only market is what MAKER quotes."""

from datetime import timedelta
from decimal import Decimal

from hudex_engine.api import commands as c
from tests.support import AUG, Floor

TOP = 'title = "Test"\nbrief = "For all"\nminutes = 30\n'
SUPPLIER = """
[[role]]
key = "supplier"
name = "Supplier"
job = "hedger"
brief = "Buy quietly"
max_position = 30
contracts = ["base_month"]
[[role.target]]
contract = "base_month"
net = 20
"""
SPECULATOR = """
[[role]]
key = "speculator"
name = "Speculator"
job = "speculator"
brief = "Bet wisely"
max_position = 10
"""
MAKER = """
[[role]]
key = "maker"
name = "Maker"
job = "market_maker"
brief = "Quote"
contracts = ["base_month"]
max_position = 20
quote_quantity = 5
"""


def event(**keys):
    return "\n[[event]]\n" + "".join(f"{key} = {value!r}\n" for key, value in keys.items())


class Classroom(Floor):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        for user in ("alfa1", "beta1", "gamma1"):
            self.gateway.log_in(user)
        if not self.simulation:
            self.set_prices({AUG: "60"})
            self.quote("60")

    def quote(self, middle, contract=AUG):
        self.do("maker1", c.CancelAllOrders())
        for side, away in (("buy", "-0.10"), ("sell", "0.10")):
            self.enter("maker1", side, 100, Decimal(middle) + Decimal(away), contract)

    def start(self, text, **members):
        members = members or dict.fromkeys(["ALFA", "BETA", "GAMMA"], "")
        return self.operate(c.StartRound(scenario=text, members=members))

    def wait(self, minutes):
        self.move_to((self.state.now + timedelta(minutes=minutes)).isoformat())

    def round(self, user="operator", **fields):
        return self.do(user, c.DescribeRound(**fields)).round

    def placing(self, member="ALFA"):
        return self.round(member=member).placings[0]

    def monitor(self):
        return {each.member: each for each in self.operate(c.DescribeCourse()).course.participants}
