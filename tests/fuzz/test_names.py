from hypothesis import given
from hypothesis import strategies as st

from hudex_engine.api import commands
from hudex_engine.model.periods import contract_name, parse_name
from tests.fuzz.mangling import CONTRACTS, assert_clear, fuzz, mangled
from tests.support import Floor

FLOOR = Floor()
SHAPES = st.from_regex(
    r"([BP]L )?((Wk|Wknd|Q|BoM )[0-9]{1,2} ?)?(Jan|Feb|Dec|YR|G?Y|Winter|Summer)?-(20)?[0-9]{2}"
    r"|BL [0-3]?[0-9]/[01]?[0-9]/20[0-9]{2}",
    fullmatch=True,
)


@fuzz(300)
@given(mangled(CONTRACTS) | SHAPES | st.text())
def test_a_contract_name_is_understood_or_refused(name):
    reply = FLOOR.send("alfa1", commands.DescribeContract(contract=name))
    if reply.ok:
        found = reply.contract
        assert found.name == contract_name(*parse_name(found.name))
        assert parse_name(found.name) == parse_name(name)
        assert found.last_trading_day < found.first_day <= found.last_day
        assert found.hours > 0
    else:
        assert reply.codes == ["unknown_contract"]
        assert_clear(reply.message)
