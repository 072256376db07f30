"""Instructors' files from spreadsheets and from Moodle."""

from datetime import date
from decimal import Decimal
from random import Random

import pytest
from openpyxl import Workbook

from hudex_desktop.training.exam.bank import SHEET_EXAMPLE, Bank, add_own_file, file_under
from hudex_desktop.training.exam.figures import default_rules
from hudex_engine.errors import BadFileError
from hudex_engine.wording import cause_of

AIKEN = "Which unit do quantities have?\nA) MW\nB) EUR\nANSWER: A\n"
GIFT = r"""// question: 1
$CATEGORY: $course$/top/Netting

::One::[html]<p>Is 1 \= 1 &amp; \{x\}?</p>{
    =Yes#It is.
    ~No
    ~%50%Perhaps
}

Which cascade? {~%50%Years ~%50%Quarters ~%-100%Months ####Not months.}

$CATEGORY: Week 2
Months cascade.{F}

A day has {#24:0.5} hours.

Name a sane price. {#10..100}
"""
HEAD = "Question;Right answer;Wrong answer\n"
FAULTS = [
    (
        "a.txt",
        AIKEN.replace(": A", ": C"),
        'line 4: the right answer "C" is none of A, B',
    ),
    ("a.txt", AIKEN.replace("B)", "C)"), "line 3: the answers' letters must run"),
    ("a.txt", AIKEN.replace("ANSWER: A", "") + AIKEN, "line 5: an answer with its letter"),
    ("a.txt", AIKEN + "\nWhy?\nA) So", "line 6: a question needs answers"),
    ("a.txt", AIKEN.replace("B) EUR\n", ""), "line 3: a question needs 2 to 12 answers"),
    ("a.txt", AIKEN.replace("EUR", "mw"), "line 1: two of the answers are the same"),
    ("a.txt", "\n", "a.txt has no question in it"),
    ("a.gift", "A?{T}\n\nTell us.{}", "line 3: essays, short answers and matching are not"),
    ("a.gift", "Who?{=ECC =KELER}", "line 1: essays, short answers"),
    ("a.gift", "A?{T}\nB?{F}", "line 1: a question has its answers in one pair of braces"),
    ("a.gift", "Who?{~ECC ~KELER}", "line 1: mark one answer with ="),
    ("a.gift", "Who?{=ECC =KELER ~MNB}", "line 1: mark one answer with ="),
    ("a.gift", "How many?{#1,000}", "line 1: write one number"),
    ("a.gift", "Pi?{#3.142}", "line 1: a typed answer has two decimals at most"),
    ("a.gift", '[html]<img src\\="a.png">What?{T}', "line 1: pictures and recordings"),
    ("a.csv", "Name;Price\nA;1\n", 'no questions under the headings "Question"'),
    ("a.csv", HEAD + "A?;x;y\nB?;;y\n", "row 3: the question or its right answer is missing"),
    ("a.csv", HEAD + "A?;x;y;z\n", "row 2: it has more cells than the heading"),
    ("a.csv", HEAD + "A?;ECC\n", "row 2: without wrong answers, the right one must be"),
    ("a.csv", HEAD + "A?;1.440\n", 'row 2: "1.440" can be read in two ways'),
    ("a.csv", HEAD.replace("Wrong", "Wrnog") + "A?;1;2\n", 'row 1: "Wrnog answer" is unknown'),
    ("a.csv", "Question;1;2;Answer\nA?;2;3;2\n", 'row 2: "2" is both an answer and the label'),
    ("a.csv", "Topic;Question;Answer\nrisk;A?;1\n", 'row 2: "risk" is unknown; did you mean risks'),
]


def own(folder):
    return [e for e in Bank(default_rules(), folder).entries.values() if e.id.startswith("own/")]


def added(folder, name, text):
    (folder / name).write_bytes(text.encode())
    add_own_file(folder / name, folder)
    return own(folder)


def gist(entry):
    rights = [each.en for each in (entry.right, *entry.also_right)]
    return entry.topic, entry.form, entry.text.en, rights, [each.en for each in entry.wrong]


def orders(entry):
    return {tuple(each.en for each in entry.ask(Random(seed)).choices) for seed in range(30)}


def test_aiken_has_no_topic_until_it_is_filed_under_one(tmp_path):
    (entry,) = added(tmp_path, "a.txt", AIKEN)
    assert gist(entry) == ("", "one", "Which unit do quantities have?", ["MW"], ["EUR"])
    file_under(tmp_path / "questions" / "a.txt", "risks", tmp_path)
    assert [(each.id, each.topic) for each in own(tmp_path)] == [(entry.id, "risks")]
    (again,) = added(tmp_path, "a.txt", AIKEN.replace("EUR", "HUF"))
    assert (again.id, again.topic, again.wrong[0].en) == (entry.id, "risks", "HUF")


def test_gift_gives_every_form(tmp_path):
    entries = added(tmp_path, "moodle.txt", GIFT)
    assert list(map(gist, entries)) == [
        ("netting", "one", "Is 1 = 1 & {x}?", ["Yes"], ["No", "Perhaps"]),
        ("netting", "several", "Which cascade?", ["Years", "Quarters"], ["Months"]),
        ("", "one", "Months cascade.", ["False"], ["True"]),
        ("", "number", "A day has _____ hours.", ["24"], []),
        ("", "number", "Name a sane price.", ["55"], []),
    ]
    assert [each.why.en for each in entries[:3]] == ["It is.", "Not months.", ""]
    assert orders(entries[2]) == {("True", "False")}
    sane = entries[4].ask(Random(1))
    assert [sane.accepts(each) for each in ("9.99", "10", "100", "100.01", None)] == [0, 1, 1, 0, 0]


def test_the_example_spreadsheet_gives_every_form(tmp_path):
    add_own_file(SHEET_EXAMPLE, tmp_path)
    one, truth, several, typed = own(tmp_path)
    assert (one.topic, one.rule, len(one.wrong)) == ("risks", "House rules 3", 3)
    assert (truth.right.hu, several.also_right[0].en) == ("Hamis", "A quarter")
    assert (typed.topic, typed.right.en) == ("product_specifications", "1,440 MWh")


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    book = Workbook()
    for row in (
        ["Vizsgakérdések"],
        ["Sorszám", "Kérdés", "A", "B", "C", "Helyes válasz"],
        [1, "Mekkora?", 0.05, 0.1, None, "b"],
        [2, "Melyek?", "x", "y", "z", "A és C"],
        [3, "Ki?", "ECC", "MNB", None, "MNB"],
        [4, "Mennyi?", None, None, None, 70.3],
        [5, "Így van?", None, None, None, True],
    ):
        book.active.append(row)
    book.active["C3"].number_format = book.active["D3"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    add_own_file(tmp_path / "a.xlsx", tmp_path)
    entries = own(tmp_path)
    assert [gist(e)[3] for e in entries] == [["10%"], ["x", "z"], ["MNB"], ["70.3"], ["True"]]
    assert entries[3].typed.value == Decimal("70.30")
    book.active["C4"] = date(2021, 1, 2)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(BadFileError, match="row 4: the spreadsheet has made a date of a cell"):
        add_own_file(tmp_path / "a.xlsx", tmp_path)
    assert own(tmp_path) == entries


def test_a_choice_is_known_by_its_heading_wherever_its_column_stands(tmp_path):
    (entry,) = added(tmp_path, "a.csv", "Topic;Answer;D;B;A;Question\n;D;x;y;z;Who?\n")
    assert gist(entry) == ("", "one", "Who?", ["x"], ["z", "y"])


@pytest.mark.parametrize("last", ["All of the above", "None of these", "A fentiek mindegyike"])
@pytest.mark.parametrize("is_right", [True, False])
def test_an_answer_about_the_others_stays_last(tmp_path, last, is_right):
    right, wrong = (last, "x") if is_right else ("x", last)
    text = f'topic="risks"\nrule="r"\ntext="Q"\nwhy="w"\nright="{right}"\nwrong=["{wrong}","y","z"]'
    (entry,) = added(tmp_path, "a.toml", "[[question]]\n" + text)
    assert {each[-1] for each in orders(entry)} == {last}
    assert len(orders(entry)) == 6


@pytest.mark.parametrize("third", ["A and B", "Both of the above"])
def test_answers_that_depend_on_their_order_are_not_shuffled(tmp_path, third):
    (entry,) = added(tmp_path, "a.txt", f"Q?\nA. x\nB. y\nC. {third}\nD. z\nE. w\nANSWER: C")
    assert orders(entry) == {("x", "y", third, "z", "w")}
    assert entry.ask(Random(1)).right == 2


@pytest.mark.parametrize(("name", "text", "said"), FAULTS, ids=[each[2] for each in FAULTS])
def test_a_fault_is_named_with_its_place_and_nothing_is_added(tmp_path, name, text, said):
    with pytest.raises(BadFileError) as caught:
        added(tmp_path, name, text)
    assert said in cause_of(caught.value)
    assert not (tmp_path / "questions").exists()
