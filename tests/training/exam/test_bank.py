import json
import re
from collections import Counter
from random import Random

import pytest

from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.generated.kinds import KINDS
from hudex_desktop.training.exam.question import TOPICS
from hudex_desktop.training.exam.readiness import DRILLS
from hudex_desktop.training.exam.study import chapters, study_page
from hudex_engine.imports.rulebook_file import load_rulebook
from tests.support import hudex

SOURCE = (
    r"(Market Rules|Technical Requirements|Settlement Price Regulation) [IV\d]+\.\d.*"
    r"|General knowledge|Published reports|EU law: (MAR|REMIT|MiFIR) \d+"
)


@pytest.mark.parametrize("edition", ["2021", "2019"])
def test_the_bank_has_enough_distinct_and_complete_questions(edition):
    entries = list(Bank(load_rulebook(edition)).entries.values())
    shares = Counter(each.topic for each in entries)
    assert set(shares) == set(TOPICS)
    assert min(shares.values()) >= 30
    assert len({e.text.en for e in entries}) == len({e.text.hu for e in entries}) == len(entries)
    assert len(entries) >= 240
    for entry in entries:
        asked = entry.ask(Random(1))
        assert asked.choices[asked.right] == entry.right
        counts = {"one": [2] if entry.place else [4], "several": [4, 5], "number": [1]}
        assert len(set(asked.choices)) in counts[entry.form], entry.id
        assert re.fullmatch(SOURCE, entry.rule), entry.id
        assert entry.chapter.startswith(entry.topic), entry.id
        assert entry.typed is None or asked.accepts(re.sub(r"[^\d.]", "", entry.right.en))
        assert entry.text.en != entry.text.hu
        assert entry.why.en != entry.why.hu
        assert "{" not in str(asked)


def test_every_chapter_is_asked_about_and_every_link_leads_to_one():
    entries = Bank(load_rulebook("2021")).entries.values()
    assert {each.chapter for each in entries} == set(chapters())
    assert {*DRILLS, *(each.chapter for each in KINDS.values())} <= set(chapters())


def test_general_knowledge_cites_no_section():
    entries = Bank(load_rulebook("2021")).entries
    for name in ("risks/liquidity", "risks/basis", "netting/net-position"):
        assert entries[name].rule == "General knowledge"


def test_figures_follow_the_rulebook(own_rulebook):
    entries = Bank(load_rulebook(own_rulebook)).entries
    assert entries["trading_system/collar-month"].right.en == "33%"
    assert entries["trading_system/cancel-deadline"].right.hu == "45 perc"
    assert entries["product_specifications/price-step"].right.hu == "0,05 EUR/MWh"
    assert entries["trading_system/collar-year"].typed.value == 33


def test_a_figure_that_an_edition_lacks_is_neither_asked_nor_taught():
    new, old = load_rulebook("2021"), load_rulebook("2019")
    assert "trading_system/otr-limit" in set(Bank(new).entries) - set(Bank(old).entries)
    for words in ("The limits in power", "| Gas season |"):
        assert words in study_page("trading_system", "en", new)
        assert words not in study_page("trading_system", "en", old)


@pytest.mark.parametrize("topic", TOPICS)
def test_the_study_guide_says_the_same_in_both_languages(topic):
    english, hungarian = (study_page(topic, each, load_rulebook("2021")) for each in ("en", "hu"))
    assert "{" not in english + hungarian
    starts = [re.findall(r"(?m)^(?:##|[->|])", page) for page in (english, hungarian)]
    assert starts[0] == starts[1] != []


def test_the_study_guide_follows_the_rulebook(own_rulebook):
    rules = load_rulebook(own_rulebook)
    assert "| Base load month | 12% | 33% | 7% |" in study_page("trading_system", "en", rules)
    assert r"\*Star\* \<b\>" in study_page("netting", "hu", rules)


def test_export_writes_the_bank_and_stops_at_a_wrong_file(tmp_path):
    target = tmp_path / "bank.json"
    assert hudex("exam", "--export", target, "--data-dir", tmp_path).returncode == 0
    items = json.loads(target.read_bytes())
    assert len(items) >= 240
    assert all(i["topic"] in TOPICS and i["rule"] and set(i["text"]) == {"en", "hu"} for i in items)
    for item in items:
        assert all(set(e) == {"en", "hu"} for e in (item["right"], item["why"], *item["wrong"]))
    assert {each["form"] for each in items} == {"one", "several", "number"}
    (tmp_path / "questions").mkdir()
    (tmp_path / "questions" / "a.toml").write_text('[[question]]\ntopic = "risk"\n')
    refused = hudex("exam", "--export", target, "--data-dir", tmp_path)
    assert refused.returncode == 1
    assert b'a.toml, line 2: "risk" is unknown; did you mean risks?' in refused.stderr
    assert json.loads(target.read_bytes()) == items
