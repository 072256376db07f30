from decimal import Decimal

import msgspec
import pytest

from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.rulebook_checks import RuleError, build_rulebook


def shipped():
    return msgspec.to_builtins(load_rulebook("2021"), builtin_types=(Decimal,))


@pytest.mark.parametrize(
    ("section", "key", "value"),
    [
        ("reports", "positions_due", "2 pm"),
        ("reports", "correction_days", 0),
        ("reports", "gas_point", "10YHU-MAVIR----X"),
        ("controls", "concentration_percent", 101),
        ("gas", "spot_month_limit", -1),
    ],
)
def test_a_wrong_figure_is_refused_by_its_key(section, key, value):
    data = shipped()
    data[section][key] = value
    with pytest.raises(RuleError, match=f"^{section}.{key}: "):
        build_rulebook(data)


def test_a_rulebook_without_these_sections_gets_the_shipped_figures():
    data = shipped()
    del data["reports"], data["controls"]
    assert build_rulebook(data) == load_rulebook("2021")
