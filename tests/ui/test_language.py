import re
from string import Formatter

import pytest
from qtpy.QtWidgets import QAbstractButton, QLabel, QMenu

from hudex_desktop import client as hudex
from hudex_desktop.i18n import hungarian_tables, translate
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.locale import apply_language
from tests.support import AUG
from tests.ui.prose import exchange_texts, screen_texts

HUNGARIAN = {
    section: {
        key: text for table in hungarian_tables() for key, text in table.get(section, {}).items()
    }
    for section in ("screen", "exchange")
}
# Headings that files are searched for, and names; nobody is shown these.
NOT_SAID = {
    *("contract name", "settlement price", "elszamolo ar", "contract size", "day ahead price"),
    *("gas day", "reference price", "referencia ar", "HUNGARY (HU)", "Europe/Budapest"),
    *("no such", "unsupported file", "Sequence[Update]"),
}


def fields(text):
    return {name for _, name, *_ in Formatter().parse(text) if name}


def shape(text):
    return re.sub(r"\{\w+\}", "{}", text)


@pytest.fixture
def hungarian(qapp):
    apply_language("hu")
    yield
    apply_language("en")


def test_every_text_on_the_screen_is_translated():
    texts, forgotten = screen_texts()
    assert forgotten == []
    assert set(texts) ^ set(HUNGARIAN["screen"]) == set()


def test_everything_that_the_exchange_says_is_translated():
    known = " | ".join(f"<{shape(each)}>" for each in HUNGARIAN["exchange"])
    # A piece that the code joins to another is found inside the whole sentence.
    missing = [
        each
        for each in exchange_texts()
        if each not in NOT_SAID
        and (shape(each) if each != each.strip(" ;") else f"<{shape(each)}>") not in known
    ]
    assert missing == []


def test_no_text_has_two_different_translations():
    assert [
        english
        for table in hungarian_tables()
        for section, entries in table.items()
        for english, translated in entries.items()
        if translated != HUNGARIAN[section][english]
    ] == []


def test_translations_keep_their_blanks():
    pairs = [pair for section in HUNGARIAN.values() for pair in section.items()]
    assert [english for english, translated in pairs if fields(english) != fields(translated)] == []


def test_each_sentence_of_the_exchange_finds_its_own_translation(hungarian):
    wrong = {}
    for english, translated in HUNGARIAN["exchange"].items():
        facts = {name: name.upper() for name in fields(english)}
        if translate(english.format_map(facts)) != translated.format_map(facts):
            wrong[english] = translate(english.format_map(facts))
    assert wrong == {}


def test_causes_are_translated_inside_a_sentence_but_the_users_own_text_is_not(hungarian, tmp_path):
    (tmp_path / "a.csv").write_text("Contract;Price\nBL Aug-21;gas\n")
    with pytest.raises(hudex.BadFileError) as caught:
        hudex.read_price_file(tmp_path / "a.csv")
    said = 'a.csv nem importálható: 2. sor: "gas" nem ár; így írja: 94,50 vagy 94.50.'
    assert translate(str(caught.value)) == said
    assert translate("Headline: gas") == "Hír: gas"


def test_the_language_changes_while_trading_and_refusals_follow(seat):
    seat.choose(seat.shell.menus["view"], "Magyar")
    seat.until(
        lambda: (
            seat.screen and seat.screen.part(TradingBar).phases["power"].text() == "Áram NYITOTT"
        )
    )
    assert (seat.text(AUG, "Bid"), seat.shell.data_folder.preferences.language) == ("69,90", "hu")
    seat.click(AUG, "Bid", 1)
    ticket = seat.shown(OrderTicket)
    seat.type(ticket.price, "7,5")
    seat.enter(ticket.price)
    seat.until(ticket.refusal.text)
    assert ticket.refusal.text() == (
        "7,50 több mint 20%-kal tér el BL Aug-21 előző elszámolóárától (70,00). Az elfogadott árak:"
        " 56,00 – 84,00.\nSzabály: Piaci Szabályzat III.8.1, Technikai Feltételek 2.3"
    )
    console = seat.open_console()
    for place in range(console.tabs.count()):
        console.tabs.setCurrentIndex(place)
    shown = {
        each.text() for kind in (QLabel, QAbstractButton) for each in seat.window.findChildren(kind)
    }
    shown |= {entry.text() for menu in seat.window.findChildren(QMenu) for entry in menu.actions()}
    assert (
        shown & {english for english, other in HUNGARIAN["screen"].items() if english != other}
        == set()
    )
