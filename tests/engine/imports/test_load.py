import csv
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import groupby

import openpyxl
import pytest

from hudex_desktop import client as hudex
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.times import at_local, local
from tests.support import shared

RULES = load_rulebook("2021")


def october(minutes, *, ends=False):
    """Each period's Budapest time, and its MW: 3 in peak hours and 1.5 in the others."""
    start, step = at_local(date(2021, 10, 1)), timedelta(minutes=minutes)
    for number in range(745 * 60 // minutes):
        at = local(start + number * step)
        load = Decimal(3) if at.weekday() < 5 and 8 <= at.hour < 20 else Decimal("1.5")
        yield local(start + (number + ends) * step), load


def read(tmp_path, lines):
    path = tmp_path / "load.csv"
    path.write_text("\n".join(lines), encoding="utf-8")
    return hudex.read_load_file(path, RULES)


def hourly():
    return ["Time,Load (MW)", *(f"{at:%Y-%m-%d %H:%M},{mw}" for at, mw in october(60))]


def comma(number):
    return f"{number:.3f}".replace(".", ",")


@pytest.mark.parametrize(
    "lines",
    [
        hourly(),
        [
            "Időpont;Fogyasztás [kWh]",
            *(f"{at:%Y.%m.%d. %H:%M};{comma(mw * 250)}" for at, mw in october(15)),
        ],
        [
            "Dátum;Idő;kW",
            *(f"{at:%Y.%m.%d};{at:%H:%M};{mw * 1000:.0f}" for at, mw in october(15, ends=True)),
        ],
        ["Timestamp,Production MWh", *(f"{at.isoformat()},{mw}" for at, mw in october(60))],
    ],
    ids=["hours", "quarters in kWh", "a meter's ends", "offsets"],
)
def test_a_month_with_a_day_of_25_hours(tmp_path, lines):
    assert read(tmp_path, lines) == (hudex.MonthLoad(date(2021, 10, 1), 3, Decimal("1.5")),)


def numbered(minutes):
    """Each period's day, its number in that day from 1, and its MW."""
    for day, periods in groupby(october(minutes), lambda each: each[0].date()):
        for number, (_, load) in enumerate(periods, 1):
            yield day, number, load


HOMEMADE = {
    "Date,Load (MW)": [f"{at:%Y-%m-%d %H:%M},{mw}" for at, mw in october(60)],
    "Dátum;Terhelés (MW)": [f"{at:%Y.%m.%d %H:%M};{mw}" for at, mw in october(15, ends=True)],
    "From,To,Load (MW)": [
        f"{at:%Y-%m-%d %H:%M},{end:%Y-%m-%d %H:%M},{mw}"
        for (at, mw), (end, _) in zip(october(60), october(60, ends=True))
    ],
    "Date,Hour,Load (MW)": [f"{day},{number},{mw}" for day, number, mw in numbered(60)],
    "Nap;Negyedóra;MW": [f"{day};{number};{mw}" for day, number, mw in numbered(15)],
    "Dátum;Óra;Termelés (MWh)": [f"{at:%Y.%m.%d};{at.hour};{mw}" for at, mw in october(60)],
    "Day,Hour,MW": [f"{at:%Y-%m-%d},{at:%H:%M},{mw}" for at, mw in october(60)],
    "Date,Period,MW": [f"{a:%Y-%m-%d},{a:%H:%M}-{a.hour + 1}:00,{mw}" for a, mw in october(60)],
    "Date,Time,MW": [f"{at.day} Oct 2021,{at:%H:%M},{mw}" for at, mw in october(60)],
    "Time,MW": [
        f"10/{at.day}/2021 {at:%I:%M} {'AP'[at.hour // 12]}M,{mw}" for at, mw in october(60)
    ],
    "Time,Load (MW)": [*hourly()[1:], "Összesen:,1495.5", "Average,2.01"],
}


@pytest.mark.parametrize("heading", HOMEMADE)
def test_a_table_as_people_lay_it_out(tmp_path, heading):
    months = read(tmp_path, ["Meter 7,kWh", heading, *HOMEMADE[heading]][";" in heading :])
    assert months == (hudex.MonthLoad(date(2021, 10, 1), 3, Decimal("1.5")),)


def test_a_workbook_with_dates_and_numbered_hours(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(("Date", "Hour", "Load, MW"))
    for day, number, load in numbered(60):
        book.active.append((day, number, float(load)))
    book.save(tmp_path / "load.xlsx")
    (month,) = hudex.read_load_file(tmp_path / "load.xlsx", RULES)
    assert (month.peak, month.off_peak) == (3, Decimal("1.5"))


def test_a_workbook_with_real_times(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("Date", "Time", "Load, MW"),
        *((datetime(a.year, a.month, a.day), a.time(), float(mw)) for a, mw in october(60)),
    ]:
        book.active.append(row)
    book.save(tmp_path / "load.xlsx")
    assert hudex.read_load_file(tmp_path / "load.xlsx", RULES)[0].peak == 3


def test_entsoes_load_keeps_every_quarter_hour():
    path = shared("data/spot/entsoe_HU_load_2024-10_rows.csv")
    (month,) = hudex.read_load_file(path, RULES)
    _, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    energy = sum(Decimal(row[2]) for row in rows) / 4
    assert abs(month.peak * 276 + month.off_peak * (745 - 276) - energy) < Decimal("0.001")
    assert month.peak > month.off_peak


def changed(place, line):
    lines = hourly()
    lines[place : place + 1] = [line] if line else []
    return lines


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (changed(0, "Time,Load"), 'row 1: add the unit to the heading "Load"'),
        (changed(0, "Time,Price"), "no heading that this program knows"),
        (changed(3, "2021-10-01 02:00,much"), 'row 4: "much" is not a number'),
        (changed(3, "2021-10-01 02:00,"), "row 4: the load from 2021-10-01 02:00 is missing"),
        (changed(1, "2021-10-01 00:00,n/a"), "row 2: the load from 2021-10-01 00:00 is missing"),
        (changed(3, ""), "row 4: the load from 2021-10-01 02:00 is missing"),
        (changed(3, "2021-10-01 01:00,9"), "row 4: 2021-10-01 01:00:00 is given twice"),
        (changed(3, "2021-10-01 02:00,200000"), "row 4: a load can be at most"),
        (
            ["Time;Load (kW)", "2021-10-01 00:00;987", "2021-10-01 01:00;1,023"],
            "row 3: .* thousands",
        ),
        (["Time,Load (MW)", "2021-10-01 00:00,1", "2021-10-02 00:00,1"], "one figure a day"),
        (changed(745, "Later,1.5"), 'row 746: "Later" is not a time'),
        (["Date,Hour,MW", "2021-10-01,0,1", "2021-10-01,24,1"], 'row 2: "0" is not a period'),
        (["Date,Hour,MW", "2021-10-01,1,1", "2021-10-01,3,1"], "row 3: .* 01:00 is missing"),
    ],
)
def test_a_wrong_file_names_its_row(tmp_path, lines, cause):
    with pytest.raises(hudex.BadFileError, match=cause):
        read(tmp_path, lines)
