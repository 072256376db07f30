import re
from decimal import Decimal

import pytest

from hudex_desktop.client import BadFileError
from hudex_desktop.i18n import translate, use_language
from hudex_desktop.training.scenarios.scenario_file import read_scenario, shipped_files
from hudex_engine.model.scenarios.scenario import Cue, Target
from tests.support import CHECKOUT

TOP = 'title = "Próba"\nbrief = "Vegyen előre"\nminutes = 10\n'
ROLE = TOP + '[[role]]\nkey = "a"\nname = "A"\nbrief = "B"\n'
HEDGER, MAKER = ROLE + 'job = "hedger"\n', ROLE + 'job = "market_maker"\nquote_quantity = 5\n'
EVENT, TARGET = TOP + "[[event]]\nminute = 1\n", TOP + "[[target]]\n"


def read(folder, text, encoding="utf-8"):
    (folder / "mine.toml").write_bytes(text.encode(encoding))
    return read_scenario(folder / "mine.toml").scenario


def test_the_shipped_scenarios_are_in_both_languages():
    scenarios = [read_scenario(each).scenario for each in shipped_files()]
    texts = [t for s in scenarios for t in (s.title, s.brief, *(e.text for e in s.cues)) if t]
    texts += [t for s in scenarios for role in s.roles for t in (role.name, role.brief)]
    assert len(scenarios) >= 8
    assert all(len(each.turns) > 1 for each in scenarios)
    assert [each for each in texts if each.en == each.hu] == []


def test_the_manuals_example_is_read(tmp_path):
    page = (CHECKOUT / "docs" / "scenario-files.md").read_text(encoding="utf-8")
    scenario = read(tmp_path, re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    assert scenario.roles[0].targets == (Target("base_month", 20),)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_file_is_read_as_notepad_saves_it(tmp_path, encoding):
    text = TOP + (
        '[[event]]\nminute = 2.5\nresume = "bl aug-21"\n'
        '[[event]]\nminute = 1\nhalt = " BL AUG-21"\n'
    )
    scenario = read(tmp_path, text.replace("\n", "\r\n"), encoding)
    assert (scenario.brief.en, scenario.brief.hu) == ("Vegyen előre",) * 2
    assert scenario.cues == (
        Cue(action="halt", minute=1, scope="BL Aug-21"),
        Cue(action="resume", minute=Decimal("2.5"), scope="BL Aug-21"),
    )


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, 'a line with "title" is needed'),
        (TOP + "sped = 2", 4, 'perhaps you mean "speed"'),
        (TOP + "speed = 0", 4, "a whole number from 1 to 60"),
        (TOP + 'speed = "2"', 4, "without quotes"),
        (TOP + "speed = true", 4, "a whole number from 1 to 60"),
        (TOP + "speed = nan", 4, "a whole number from 1 to 60"),
        (TOP + "speed = 1e999", 4, "a whole number from 1 to 60"),
        (TOP + "breach_cost = 0.001", 4, "two decimals at most"),
        (TOP + "breach_cost = 1,5", 4, "a decimal point"),
        (TOP + "segment = „gas”", 4, "straight quotes"),
        (TOP + 'segment = "gas\nspeed = 1', 4, "no closing quote"),
        (TOP + "segment = gas\n", 4, '"segment = gas" cannot be read'),
        (TOP + 'segment = "coal"', 4, 'choose from "power, gas"'),
        (TOP + "format = 3", 4, "a later version"),
        (TOP + "[event]\nminute = 1", 4, "in double brackets"),
        (TOP + "[[events]]\nminute = 1", 4, 'perhaps you mean "event"'),
        (TOP + "[[target]]\n" * 6, 4, "at most 5"),
        (TOP + "speed = " + "[" * 5000, 1, "nested too deeply"),
        (TOP.replace("brief", "brief.de"), 2, '"de" is not known'),
        (TOP.replace("Próba", "x" * 81), 1, "1 to 80 characters"),
        (EVENT, 4, "exactly one of"),
        (EVENT + "minute = 2\n", 6, "given twice"),
        (EVENT + 'mood = "thin"\nhalt = "gas"', 7, "exactly one of"),
        (EVENT + "shock = 3", 4, 'a line with "headline" is needed'),
        (EVENT + "shock = 0", 6, "moves nothing"),
        (EVENT + 'mood = "thin"\nheadline = "a"', 7, "only a shock has"),
        (EVENT + 'halt = "gas"\n[[event]]\nminute = 11', 8, "from 0 to 10"),
        (EVENT + 'halt = "gas"\n[[event]]\nminute = 2\nresume = "market"', 9, "no earlier event"),
        (TARGET + 'contract = "BL Agu-21"\nnet = 1', 5, 'perhaps you mean "BL Aug-21"'),
        (TARGET + 'contract = "Q4-21"\nnet = 1', 5, 'needs segment = "gas"'),
        (TOP + '[[target]]\ncontract = "base_year"\nnet = 1\n' * 2, 8, "the same contract"),
        ("max_position = 2\n" + TARGET + 'contract = "base_year"\nnet = -3', 7, "beyond max_"),
        (TOP + 'start = "2022-08-22"', 4, "a date such as"),
        (TOP + 'market = "crises"', 4, 'perhaps you mean "crisis"'),
        (TOP + 'expiry = "gas_quarter"', 4, "is not known here"),
        (ROLE, 4, 'a line with "job" is needed'),
        (ROLE + 'job = "speculator"', 4, 'a line with "max_position" is needed'),
        (MAKER + "max_position = 9", 4, 'a line with "contracts" is needed'),
        (MAKER + 'contracts = "base_month"\nmax_position = 4', 9, "beyond max_"),
        (HEDGER + "quote_quantity = 5", 9, "is not known here"),
        (HEDGER + 'contracts = ["base_month", "gas_month"]', 9, 'needs segment = "gas"'),
        (HEDGER + "collateral = 1\nmargin_cover = 100", 10, "not both"),
        (HEDGER + HEDGER[len(TOP) :], 10, "the same key"),
        (HEDGER + '[[target]]\ncontract = "base_year"\nnet = 1', 9, "belongs to a role"),
        (HEDGER + '[[role.target]]\ncontract = "base_year"\nnet = 0.5', 11, "a whole number"),
        (HEDGER + '[[event]]\nminute = 1\nnews = "a"\nrole = "b"', 12, 'choose from "a"'),
        (EVENT + 'news = "a"\nday = 2', 7, "from 1 to 1"),
        (EVENT + 'news = "a"\nwithin = 10', 7, "from 0 to 9"),
        (EVENT + 'news = "a"\nnet = 5', 4, 'a line with "contract" is needed'),
        (EVENT + 'announce = "a"\nrole = "trader"', 7, "is not known here"),
        (EVENT + 'tender = "a"\ncontract = "base_year"\nnet = 0', 8, "changes nothing"),
        (EVENT + 'tender = "a"\ncontract = "base_year"\nnet = 1', 4, '"premium" is needed'),
        (
            EVENT + 'halt = "gas"\nturn = "a"\n[[event]]\nminute = 2\nresume = "gas"\nturn = "b"',
            10,
            "no earlier event",
        ),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_fault_is_told_by_line_and_cause_in_both_languages(tmp_path, text, line, cause):
    with pytest.raises(BadFileError) as caught:
        read(tmp_path, text)
    said = str(caught.value)
    assert said.startswith(f"mine.toml, line {line}: ")
    assert cause in said
    use_language("hu")
    try:
        assert translate(caught.value).startswith(f"mine.toml, {line}. sor: ")
        assert said.partition(": ")[2] not in translate(caught.value)
    finally:
        use_language("en")


def test_invisible_characters_of_pasted_text_do_no_harm(tmp_path):
    text = TOP.replace(" = ", " =\u00a0").replace("Próba", "Pró\u00adba\u200b")
    assert read(tmp_path, text).title.hu == "Próba"


def test_several_faults_are_told_at_once_up_to_ten(tmp_path):
    with pytest.raises(BadFileError) as caught:
        read(tmp_path, TOP + '[[event]]\nminute = 1\nmood = "sad"\n' * 12)
    assert re.findall(r"line (\d+)", str(caught.value)) == [str(n) for n in range(6, 34, 3)]
