import re
from datetime import date
from decimal import Decimal

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.i18n import Wording, formats, tr_count, translate, use_language
from hudex_engine.api.problems import notice_text, problem
from tests.i18n.extract import FOLDER, read, template
from tests.i18n.prose import ENGINE_CALLS, SCREEN_CALLS, unmarked

# Types, a time zone's name and SQLite's own words; nobody is shown these.
NOT_SAID = r"Callable\[|Sequence\[|Europe/Budapest|: no such$|unsupported file|Not a valid command"
# A reference to a rule, which `translate_rule` translates.
NOT_SAID += r"|: (Market Rules|Technical Requirements) [IV.0-9]+$"


@pytest.fixture(scope="module")
def catalogue():
    return [each for each in read(FOLDER / "hu.po") if each.id]


@pytest.fixture
def hungarian():
    use_language("hu")
    yield
    use_language("en")


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def blanks(text):
    return set(re.findall(r"\{\w+\}", text))


def test_the_catalogue_has_every_message_of_the_source_and_no_other(catalogue):
    wanted = {(each.context, forms(each.id)[0]) for each in template() if each.id}
    assert wanted ^ {(each.context, forms(each.id)[0]) for each in catalogue} == set()


def test_every_message_is_translated_and_keeps_its_blanks(catalogue):
    assert [
        each.id
        for each in catalogue
        for text in forms(each.string)
        if each.fuzzy or not text or blanks(text) != blanks(forms(each.id)[-1])
    ] == []


def test_no_words_on_the_screen_bypass_the_catalogue():
    assert unmarked(["hudex_desktop/ui"], SCREEN_CALLS, ("theme.py", "selftest.py")) == []


def test_no_words_of_the_exchange_bypass_the_catalogue():
    folders = "engine", "hudex_desktop/client", "hudex_desktop/hosting"
    found = unmarked(folders, ENGINE_CALLS, ("identifiers.py", "periods.py"))
    assert [each for each in found if not re.search(NOT_SAID, each)] == []


def test_hungarian_uses_the_rulebooks_terms(catalogue):
    wrong = r"(?i)nem végrehajtó|\báram\w|árlépés|kockázatcsökkentő|kill funkció|mennyiség szerint"
    texts = [text for each in catalogue for text in forms(each.string)]
    for pattern in ("questions/*.toml", "drills/*.toml", "study/*.hu.md", "demo/*.toml"):
        texts += [each.read_text(encoding="utf-8") for each in FOLDER.parent.glob(pattern)]
    assert [found[0] for text in texts if (found := re.search(wrong, text))] == []


@pytest.mark.parametrize("name", ["gas", "power", "none", "Member", "1,000.5"])
def test_a_name_is_never_taken_for_a_word_or_a_number(hungarian, name):
    said = translate(notice_text("restriction_lifted", {"member": name}))
    assert said == f"{name} tag korlátozása megszűnt."


def test_causes_are_translated_inside_a_sentence_but_the_users_own_text_is_not(hungarian, tmp_path):
    (tmp_path / "a.csv").write_text("Contract;Price\nBL Aug-21;gas\n")
    with pytest.raises(hudex.BadFileError) as caught:
        hudex.read_price_file(tmp_path / "a.csv")
    said = 'a.csv nem importálható: 2. sor: "gas" nem szám; így írja: 94,50 vagy 94.50.'
    assert translate(caught.value) == said
    assert type(str(caught.value)) is str


def test_a_refusal_keeps_its_english_and_brings_its_facts(hungarian):
    found = problem("self_trade", contract="BL Aug-21", member="gas", price=Decimal("70.50"))
    assert type(found.message) is str
    assert "70.50" in found.message
    assert "70,50" in translate(found.message, found.wording)


def test_a_message_that_the_catalogue_lacks_or_that_lacks_a_fact_stays_english(hungarian):
    later = Wording(id="Margin of {amount} is called.", numbers={"amount": "5"})
    assert translate("Margin of 5 is called.", later) == "Margin of 5 is called."
    assert translate("As it came.", Wording(id="Headline: {text}")) == "As it came."
    odd = Wording(id="{text.__class__}", texts={"text": "x"})
    assert translate("As it came.", odd) == "{text.__class__}"


def test_plurals_dates_and_numbers_follow_the_language():
    def shown():
        one, many = "Saved {count} file in {name}.", "Saved {count} files in {name}."
        day = date(2021, 9, 1)
        saved = [tr_count(one, many, count, name="a") for count in (1, 2)]
        return [*saved, formats.long_day(day), formats.month(day), formats.money(Decimal(8760))]

    assert shown() == [
        "Saved 1 file in a.",
        "Saved 2 files in a.",
        "Wed 1 Sep 2021",
        "Sep-21",
        "8,760.00",
    ]
    use_language("hu")
    try:
        assert shown()[2:] == ["2021.09.01. Sze", "2021.09.", "8\u00a0760,00"]
        assert "fájl" in shown()[1]
    finally:
        use_language("en")
