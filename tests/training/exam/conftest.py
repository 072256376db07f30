import re

import pytest

from hudex_engine.resources import edition_file


@pytest.fixture
def own_rulebook(tmp_path):
    text = edition_file("2021").read_text(encoding="utf-8")
    for key, value in {
        "update_weight": 3,
        "request_minutes": 45,
        "peak_starts_hour": 6,
        "max_quantity": 700,
        "warning_percent": 12,
        "collar_percent": 33,
        "error_percent": 7,
        "price_step": 0.05,
        "clearing_house": '"*Star* <b>"',
    }.items():
        text = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", text)
    path = tmp_path / "own.toml"
    path.write_text(text, encoding="utf-8")
    return path
