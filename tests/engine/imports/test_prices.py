import io
import zipfile
from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hudex_engine.errors import BadFileError
from hudex_engine.imports.prices import read_price_file
from hudex_engine.model.times import local
from tests.support import at, shared

PRICES = {"BL Aug-21": Decimal("74.50"), "Winter-21": Decimal("19.05")}
REPORT = [
    ["Napi jelentés"],
    [datetime(2021, 7, 19)],
    [],
    ["Contract", "Contract size (MWh)", "Last trade price (EUR/MWh)", "Settlement price (EUR/MWh)"],
    ["bl aug-21", 744, 75, 74.5],
    ["BL Sep-21", 720],
    [],
    ["WINTER-21", 4368, None, 19.05],
]
ENTSOE = '"MTU (CET/CEST)","Area","Day-ahead Price (EUR/MWh)"\n'


@pytest.fixture
def read(tmp_path):
    def saved(content, encoding="utf-8"):
        path = tmp_path / "árak.dat"
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return read_price_file(path)

    return saved


def workbook(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def by_day(found):
    days = defaultdict(list)
    for start, price in sorted(found.power.items()):
        days[local(start).date()].append(price)
    return days


def test_a_daily_report_as_a_workbook(read):
    found = read(workbook(REPORT))
    assert (found.kind, found.day, found.settlement) == ("daily_report", date(2021, 7, 19), PRICES)
    assert found.unpriced == ("BL Sep-21",)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
@pytest.mark.parametrize(("separator", "point"), [(",", "."), (";", ","), ("\t", ",")])
def test_a_daily_report_as_people_save_it(read, encoding, separator, point):
    def text(cell):
        if isinstance(cell, datetime):
            return f"{cell:%Y.%m.%d.}"
        return str(cell or "").replace(".", point)

    lines = [separator.join(map(text, [*row, *[None] * (5 - len(row))])) for row in REPORT]
    assert read("\r\n".join(lines), encoding) == read(workbook(REPORT))


@pytest.mark.parametrize(
    "text",
    [
        "BL Aug-21,74.5\nWinter-21,19.05",
        'CONTRACT,PRICE\nBL Aug-21,"74,50"\n\n Winter-21 ,"19,05 €"\n',
        "sep=;\nÁrak\n;Termék;Elszámolóár (EUR/MWh)\n;BL Aug-21;74,500\n"
        ";Gáz\n;Winter-21;19,05\n;Winter-21;19,05",
    ],
)
def test_plain_tables(read, text):
    found = read(text)
    assert (found.kind, found.settlement) == ("price_table", PRICES)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "heading that this program knows"),
        ("Contract,Price\n", "no prices"),
        ("Contract,Price\nBL Aug-21,74,50", "row 2: it has more cells"),
        ("BL Aug-21,74,50", "row 1: it is unclear"),
        ("Contract;Price\nBL Aug-21;74\nBL Sep-21,75", "row 3: .* is not a contract"),
        ("Contract;Price\n\nBL Agu-21;74", 'row 3: "BL Agu-21" is not a contract'),
        ("BL Agu-21;74\nBL Sep-21;75", 'row 1: "BL Agu-21" is not a contract'),
        ("Contract;Volume\nBL Aug-21;74", 'row 1: if "Volume" is the settlement price'),
        ("Contract;Price\nBL Aug-21;sok", 'row 2: "sok" is not a number'),
        ("Contract;Price\nBL Aug-21;74,505", "row 2: .* whole cents"),
        ("Contract;Price\nBL Aug-21;1,200", "row 2: .* decimals or thousands"),
        ("Contract;Price\nBL Aug-21;74\nbl aug-21;75", "row 3: BL Aug-21 is given twice"),
        ("Contract;Price (HUF/MWh)\nBL Aug-21;74", 'row 1: it gives prices in "HUF/MWh"'),
        ("Gasday;Reference price\n03/04/2021;20", "row 2: .* day or the month"),
        ("Gasday;Reference price\n2021.02.30.;20", "row 2: there is no such date"),
        (ENTSOE + "01/01/2024 00:00 - 01/01/2024 01:00,BZN|AT,1", "row 2: .* not of Hungary"),
        (ENTSOE + "01/01/2024 00:00 - 02/01/2024 00:00,BZN|HU,1", "row 2: a period must last"),
        (ENTSOE + "31/03/2024 02:00 - 31/03/2024 03:00,BZN|HU,1", "row 2: .* does not exist"),
    ],
)
def test_a_wrong_or_ambiguous_file_names_row_and_cause(read, text, said):
    with pytest.raises(BadFileError, match=said):
        read(text)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["Contract", "Price"], [datetime(2021, 8, 1), 19]], "row 2.*name into a date"),
        ([["Contract", "Price"], ["Q4-21", 19], ["Aug-21", "=B2+1"]], "row 3 has a formula"),
    ],
)
def test_what_spreadsheets_do_to_a_table_is_pointed_out(read, rows, said):
    with pytest.raises(BadFileError, match=said):
        read(workbook(rows))


def test_size_limits(read):
    with pytest.raises(BadFileError, match="limit of 10 MB"):
        read(b"a," * 6_000_000)
    bomb = io.BytesIO(workbook(REPORT))
    with zipfile.ZipFile(bomb, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", b" " * 41 * 2**20)
    with pytest.raises(BadFileError, match="limit of 40 MB"):
        read(bomb.getvalue())
    with pytest.raises(BadFileError, match="damaged"):
        read(workbook(REPORT)[:-200])


@pytest.mark.parametrize("marked", [True, False])
def test_entsoe_keeps_both_of_the_autumn_hours(read, marked):
    summer, winter = (" (CEST)", " (CET)") if marked else ("", "")
    periods = [
        f"27/10/2024 02:00:00{summer} - 27/10/2024 0{2 if marked else 3}:00:00{winter}",
        f"27/10/2024 02:00:00{winter} - 27/10/2024 03:00:00",
    ]
    found = read(ENTSOE + "".join(f"{each},BZN|HU,-{n}.5\n" for n, each in enumerate(periods)))
    assert found.power == {
        at("2024-10-27T02:00+02:00"): Decimal("-0.5"),
        at("2024-10-27T02:00+01:00"): Decimal("-1.5"),
    }


def test_quarter_hours_give_their_exact_mean_and_an_incomplete_hour_gives_none(read):
    starts = [datetime(2025, 10, 1) + timedelta(minutes=15 * each) for each in range(8)]
    prices = ["10.00", "10.00", "10.00", "10.01", "5", "n/e", "5", "5"]
    rows = [
        f"{start:%d.%m.%Y %H:%M} - {start + timedelta(minutes=15):%d.%m.%Y %H:%M},BZN|HU,{price}"
        for start, price in zip(starts, prices)
    ]
    found = read(ENTSOE + "\n".join(rows))
    assert found.power == {at("2025-10-01T00:00"): Decimal("10.0025")}
    assert found.unpriced == ("2025-10-01 01:00",)


@pytest.mark.parametrize(
    ("dated", "days", "hours"),
    [
        ("2022-01-02", ["Fri 31/12", "Sat 01/01"], [24, 24]),
        ("2021-10-31", ["Sat 30/10", "Sun 31/10"], [24, 25]),
    ],
)
def test_hupx_weeks_cross_a_year_and_a_clock_change(read, dated, days, hours):
    rows = [[dated], ["Hours", None, *days]]
    for hour in range(1, 26):
        rows.append([f"H{hour}", "EUR/MWh ", *(hour if hour <= most else None for most in hours)])
        rows.append([None, "MWh", 999, 999])
    found = by_day(read(workbook([["Baseload"]], rows)))
    assert list(found.values()) == [list(range(1, most + 1)) for most in hours]
    assert max(found) <= date.fromisoformat(dated)


def test_ceegex_dates_take_their_order_from_the_column(read):
    found = read("Gasday;Best Bid;Reference Price (EUR/MWh)\n7/2/2021;1;36,61\n7/13/2021;1;35")
    assert found.gas == {date(2021, 7, 2): Decimal("36.61"), date(2021, 7, 13): 35}


@settings(deadline=None)
@given(
    st.sampled_from(
        [
            "Contract;Price\n",
            "Gasday;Reference price\n",
            "MTU;Day-ahead price\n",
            "2021-07-26\nHours;;Tue 20/07\nH1;EUR/MWh;",
        ]
    ),
    st.lists(
        st.sampled_from(
            [
                "BL Aug-21",
                "01/01/2024",
                " 99:99",
                " 01:00",
                " - ",
                ";",
                "\n",
                '"',
                "1e99",
                "9",
                ",",
                "-",
                "H1",
            ]
        )
        | st.text(max_size=3)
    ),
)
def test_any_text_gives_prices_or_a_message(tmp_path_factory, start, parts):
    path = tmp_path_factory.getbasetemp() / "random.csv"
    path.write_bytes((start + "".join(parts)).encode("utf-8"))
    try:
        said = read_price_file(path).kind
    except BadFileError as error:
        said = str(error)
    assert said in ("price_table", "ceegex", "entsoe", "hupx") or said.startswith("Cannot import")


def test_daily_means_of_the_hupx_file_equal_its_own_base_indices():
    path = shared("data/spot/dam_weekly_data_export_HUPX_26-07-2021.xlsx")
    indices = [cell.value for cell in openpyxl.load_workbook(path)["Baseload"][5][1:8]]
    means = [sum(prices) / 24 for prices in by_day(read_price_file(path)).values()]
    assert len(means) == 7
    assert all(
        abs(mean - Decimal(str(index))) <= Decimal("0.00005") for mean, index in zip(means, indices)
    )


def test_the_2024_entsoe_file_has_all_its_hours():
    found = read_price_file(shared("data/spot/GUI_ENERGY_PRICES_202312312300-202412312300.csv"))
    days = by_day(found)
    assert (len(found.power), len(days[date(2024, 3, 31)])) == (8784, 23)
    assert list(map(str, days[date(2024, 3, 31)][1:3])) == ["48.10", "30.45"]
    assert list(map(str, days[date(2024, 10, 27)][1:5])) == ["84.04", "82.23", "80.43", "76.10"]
    assert min(found.power.values()) < 0


def test_the_other_real_files():
    assert len(read_price_file(shared("data/spot/entsoe_HU_15min_2025-03_rows.csv")).power) == 743
    gas = read_price_file(shared("data/spot/daily_market_data_export.xlsx")).gas
    assert (len(gas), gas[date(2021, 7, 23)]) == (31, Decimal("36.03"))
    report = read_price_file(shared("data/hudex/power_daily_data_export_19-07-2021.xlsx"))
    assert (report.day, len(report.settlement) + len(report.unpriced)) == (date(2021, 7, 19), 57)
