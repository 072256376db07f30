"""What a price file says about its currency, unit, area and zone is obeyed, or refused by name."""

import io
import re
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest

from hudex_engine.errors import BadFileError
from hudex_engine.imports.prices import read_price_file
from tests.support import at

LAYOUTS = {
    "table": (["Contract", "Price"], ["BL Aug-21", 74.5]),
    "entsoe": (["MTU", "Day-ahead"], ["20/07/2021 00:00 - 20/07/2021 01:00", 74.5]),
    "ember": (["Datetime", "Price"], [datetime(2021, 7, 20), 74.5]),
    "labs": (["Delivery day", "Hour", "Price"], ["2021-07-20", 1, 74.5]),
    "hupx": (["Hours", None, "2021-07-20"], ["H1", "EUR/MWh", 74.5]),
    "ceegex": (["Gasday", "Reference price"], ["2021-07-20", 74.5]),
}
PLACES = ("title", "note", "sheet name", "column", "unheaded column", "label", "heading")


@pytest.fixture
def read(tmp_path):
    def saved(content):
        path = tmp_path / "a.dat"
        if isinstance(content, openpyxl.Workbook):
            content.save(data := io.BytesIO())
        path.write_bytes(content.encode() if isinstance(content, str) else data.getvalue())
        return read_price_file(path)

    return saved


def saying(layout, place="", label="", text=""):
    header, row = map(list, LAYOUTS[layout])
    book, rows = openpyxl.Workbook(), [header, row]
    if place in ("title", "label"):
        rows.insert(0, [f"Prices, {text}"] if place == "title" else [label, text])
    elif place == "note":
        rows.append([f"Note: {text}"])
    elif place == "sheet name":
        book.active.title = text
    elif place == "heading":
        header[-1] += f" ({text})"
    elif place == "cover":
        book.create_sheet("About").append([f"{label}: {text}"])
    elif place:
        header.insert(0, label if place == "column" else None)
        row.insert(0, text)
    for each in rows:
        book.active.append(each)
    return book


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("label", "text"), [("Currency", "HUF"), ("Unit", "kWh"), ("Country", "Austria")]
)
def test_anything_foreign_is_refused_by_name(read, place, label, text):
    for layout in LAYOUTS:
        with pytest.raises(BadFileError, match=f'"{text}"'):
            read(saying(layout, place, label, text))


@pytest.mark.parametrize("place", PLACES)
def test_what_fits_changes_nothing(read, place):
    for label, text in (("Currency", "EUR"), ("Country", "Hungary"), ("Time zone", "CET")):
        for layout in ("table", "entsoe", "ember", "labs", "ceegex"):
            assert read(saying(layout, place, label, text)) == read(saying(layout))


@pytest.mark.parametrize("place", [*PLACES, "cover"])
def test_a_zone_is_obeyed_or_refused(read, place):
    for layout in ("entsoe", "ember"):
        found = read(saying(layout, place, "Time zone", "UTC"))
        assert found.power == {at("2021-07-20T02:00"): Decimal("74.50")}
        with pytest.raises(BadFileError, match='its times are in "EET"'):
            read(saying(layout, place, "Time zone", "EET"))
    for layout in ("labs", "hupx"):
        with pytest.raises(BadFileError, match="it says UTC"):
            read(saying(layout, place, "Time zone", "UTC"))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Contract;Price\nBL Aug-21;33500Ft", "Ft"),
        ("Contract;Price\nBL Aug-21;350 zł", "zl"),
        ("Contract;Price\nBL Aug-21;$74", "$"),
        ("Contract;Price in HUF\nBL Aug-21;74", "HUF"),
        ("Contract;Price (XYZ/MWh)\nBL Aug-21;74", "XYZ/MWh"),
        ("Contract;Price (EUR/MW)\nBL Aug-21;74", "EUR/MW"),
        ("Contract;Price (€ per tonne)\nBL Aug-21;74", "€/tonne"),
        ("Contract;Price\n;HUF/MWh\nBL Aug-21;74", "HUF/MWh"),
        ("Contract;Bid (PLN/MWh);Price\nBL Aug-21;73;74", "PLN/MWh"),
        ("Contract;Price;Pénznem\nBL Aug-21;74;EUR\nBL Sep-21;75;XYZ", "XYZ"),
        ("Contract;Price;Area\nBL Aug-21;74;PL", "PL"),
        ("Árak forintban\nBL Aug-21;33500", "forintban"),
        ("BL Aug-21;33500;HUF", "HUF"),
        ("TTF futures\nContract;Price\nAug-21;20", "TTF"),
        ("Futures AT\nContract;Price\nBL Aug-21;74", "AT"),
        ("MTU;Day-ahead;BZN|DE-LU\n20.07.2021 00:00 - 20.07.2021 01:00;74", "DE-LU"),
        ("UTC+1\nDatetime;Price\n2021-07-20 00:00;74", "UTC+1"),
        ("Datetime (Europe/Lisbon);Price\n2021-07-20 00:00;74", "Europe/Lisbon"),
        ("Datetime;Price;Time zone\n2021-07-20 00:00;74;+03:00", "+03:00"),
        ("MTU (XYZ);Day-ahead\n20.07.2021 00:00 - 20.07.2021 01:00;74", "XYZ"),
    ],
)
def test_other_ways_to_say_it(read, text, name):
    with pytest.raises(BadFileError, match=re.escape(f'"{name}"')):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "PRICES AT THE CLOSE\nContract;Price\nPL Aug-21;74,50",
        "Contract;Profile;Traded;Price;Unit\nPL Aug-21;PL;NO;74,50 EUR/MWh;€/MWh",
        "Contract;Price in EUR;Turnover (HUF);Volume (kWh)\nPL Aug-21;74,50;100;5",
        "Contract;Price;Remark\nPL Aug-21;74,50;it follows the German market",
        "Times in EET\nContract;Price\nPL Aug-21;74,50",
    ],
)
def test_what_is_not_about_the_price_is_no_reason_to_refuse(read, text):
    assert read(text).settlement == {"PL Aug-21": Decimal("74.50")}


def test_a_number_format_and_a_cover_sheet_speak_too(read):
    book = saying("table")
    for fitting in ('0.00 "€"', "[$€-407] 0.00", r"_-* #,##0.00\ _F_t_-;[Red]\-0", "0.00E+00"):
        book.active["B2"].number_format = fitting
        assert read(book).settlement == {"BL Aug-21": Decimal("74.50")}
    for foreign in (r'#,##0\ "Ft"', r"#,##0.00\ [$Ft-40E]", r"0\ \F\t"):
        book.active["B2"].number_format = foreign
        with pytest.raises(BadFileError, match='row 2: it gives prices in "Ft"'):
            read(book)
    with pytest.raises(BadFileError, match=r'row 1 of the sheet "About": .* "HUF"'):
        read(saying("table", "cover", "Currency", "HUF"))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("Datetime;Price\n2021-07-20T00:00:00Z;1", "02:00"),
        ("Time UTC;Price\n2021-07-20 00:00;1", "02:00"),
        ("Datetime;Price\n2021-07-20 03:00+03:00;1", "02:00"),
        ("MTU;Day-ahead\n20.07.2021 00:00 - 20.07.2021 01:00 (UTC);1", "02:00"),
        ("Datetime (Local);Datetime (UTC);Price\n2021-07-20 02:00;2021-07-20 00:00;1", "02:00"),
        ("Time zone: CET (UTC+1) / CEST (UTC+2)\nDatetime;Price\n2021-07-20 00:00;1", "00:00"),
        ("Exported 2021-07-21 09:00 UTC\nDatetime;Price\n2021-07-20 00:00;1", "00:00"),
        ("Delivery day;Hour;Price\n2021-07-19T22:00:00Z;2;1", "01:00"),
    ],
)
def test_times_are_placed_as_they_are_marked(read, text, start):
    assert read(text).power == {at(f"2021-07-20T{start}"): 1}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("UTC\nDatetime (CET);Price\n2021-07-20 00:00;1", "both UTC and CET"),
        ("Datetime;Price\n2021-07-20 00:00;1\n2021-07-21 00:00;1", "one price a day"),
        ("Delivery day;Hour;Price\n2021-03-28;24;1", "from 1 to 23"),
        ("Delivery day;Hour;Price\n2021-10-31;24;1", "has 25 hours"),
        ("Delivery day;Hour;Price\n2021-07-20;0;1", "from 1 to 24"),
    ],
)
def test_doubtful_times_are_refused(read, text, said):
    with pytest.raises(BadFileError, match=said):
        read(text)
