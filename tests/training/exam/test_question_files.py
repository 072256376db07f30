import re

import pytest

from hudex_desktop.training.exam.bank import EXAMPLE, Bank, add_own_file, own_folder
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.training.exam.question_file import read_questions
from hudex_engine.errors import BadFileError
from hudex_engine.wording import cause_of
from tests.support import CHECKOUT

GOOD = """[[question]]
topic = "risks"
rule = "House rules 3"
text = "Kit hív először?"
right = "Az ügyvezetőt"
wrong = ["Senkit", "A partnert"]
why = "Ő dönt."
"""
FAULTS = [
    ('"risks"', '"risk"', '2: "risk" is unknown; did you mean risks?'),
    ('"risks"', '"x"', '2: "x" is unknown; use one of market_structure'),
    ("right =", "rihgt =", '5: "rihgt" is unknown; did you mean right?'),
    ('why = "Ő dönt."', "", '1: "why" is missing or empty'),
    ('először?"', "először?", "4: a closing quote is missing"),
    ('"Ő dönt."', "„Ő dönt.”", '7: write straight quotes (") around a text'),
    ('"Ő dönt."', "Ő dönt.", "7: this is not valid TOML (Invalid value)"),
    ('"Ő dönt."', "true", '7: "why" must be a text in quotes'),
    ("Ő dönt.", "x" * 2001, '7: "why" is longer than 2000 characters'),
    ("Ő dönt.", "{orders.max_prize}", '7: "orders.max_prize" is no figure of a rulebook; did you'),
    ("Ő dönt.", "{x}", '7: "x" is no figure of a rulebook'),
    ('"Senkit"', '"az ügyvezetőt"', "6: two of the answers are the same"),
    ('["Senkit", "A partnert"]', '"Senkit"', '6: "wrong" must be a list of 1 to 12 answers'),
    ("wrong =", 'wrong.en = ["No"]\nwrong.hu =', "7: the two languages must have equally many"),
    ("why =", 'text = "Again"\nwhy =', "7: this key is given twice"),
    ('wrong = ["Senkit", "A partnert"]', "", '1: "wrong" must be a list'),
    ("why =", "place = 4\nwhy =", '7: "place" must be the number'),
    ("why =", 'tolerance = "some"\nwhy =', '7: "tolerance" must be a number'),
    ("why =", 'kind = "figures"\nwhy =', '7: "figures" is unknown; did you mean figure?'),
    ("why =", 'chapter = "risks/abuse"\nwhy =', '7: "risks/abuse" is unknown; did you mean'),
    ("[[question]]", "", "3: start each question with [[question]]"),
    ("[[question]]", "format = 2\n[[question]]", "1: this release reads only format = 1"),
    ('dönt."\n', 'dönt."\n' + GOOD, '11: an earlier question has the same "text"'),
]


def faults_of(path, text):
    path.write_bytes(text.encode())
    with pytest.raises(BadFileError) as caught:
        read_questions(path)
    return cause_of(caught.value)


@pytest.mark.parametrize(("old", "new", "said"), FAULTS, ids=[each[2] for each in FAULTS])
def test_a_fault_is_reported_by_line_and_cause(tmp_path, old, new, said):
    assert faults_of(tmp_path / "a.toml", GOOD.replace(old, new)).startswith("a.toml, line " + said)


def test_every_wrong_question_is_reported_at_once(tmp_path):
    text = GOOD.replace("risks", "x") + GOOD + GOOD.replace("why", "wy")
    assert re.findall(r"line (\d+)", faults_of(tmp_path / "a.toml", text)) == ["2", "21"]


def test_a_huge_file_is_refused(tmp_path):
    assert "over the limit of 1 MB" in faults_of(tmp_path / "a.toml", GOOD * 8000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_file_is_added_as_notepad_saves_it(tmp_path, encoding):
    source = tmp_path / "class.toml.txt"
    source.write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    add_own_file(source, tmp_path)
    bank = Bank(default_rules(), tmp_path)
    added = bank.of_topic("risks")[-1]
    assert (added.right.en, added.why.hu) == ("Az ügyvezetőt", "Ő dönt.")
    assert [(each.path.name, each.questions) for each in bank.files] == [("class.toml", 1)]


def test_a_file_that_goes_wrong_is_left_out_and_the_others_stay(tmp_path):
    add_own_file(EXAMPLE, tmp_path)
    bank = Bank(default_rules(), tmp_path)
    assert bank.entries["own/own-questions/largest-order"].right.en == "1,000 MW"
    assert bank.is_current(default_rules())
    (own_folder(tmp_path) / "b.toml").write_bytes((GOOD + "oops").encode())
    assert not bank.is_current(default_rules())
    later = Bank(default_rules(), tmp_path)
    assert later.entries == bank.entries
    assert later.files[0].problem.startswith("b.toml, line 8")


def test_the_manuals_example_is_a_good_file(tmp_path):
    manual = (CHECKOUT / "docs" / "exam.md").read_text(encoding="utf-8")
    (tmp_path / "a.toml").write_bytes(re.search(r"```toml\n(.*?)```", manual, re.S)[1].encode())
    assert len(read_questions(tmp_path / "a.toml")) == 3
