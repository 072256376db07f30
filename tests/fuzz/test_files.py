import io
import re
import tempfile
import zipfile
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from hypothesis import given
from hypothesis import strategies as st

from hudex_desktop.hosting.join_file import read_join_file
from hudex_desktop.hosting.keys import read_key_file
from hudex_desktop.training.exam.question_file import read_questions
from hudex_desktop.training.scenarios.scenario_file import read_scenario, shipped_files
from hudex_engine.api import commands
from hudex_engine.errors import BadFileError
from hudex_engine.imports.class_list import read_class_list
from hudex_engine.imports.history import read_history
from hudex_engine.imports.load import read_load_file
from hudex_engine.imports.prices import read_price_file
from hudex_engine.imports.public_keys import describe_key, public_key_line
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.hedging import Exposure
from hudex_engine.model.members import NAME_PATTERN
from hudex_engine.reports import positions
from hudex_engine.reports.upload import read_upload
from hudex_engine.resources import EDITIONS, RESOURCES, edition_file
from hudex_engine.runtime.morning import mid_morning
from tests.fuzz.mangling import ODDITIES, assert_clear, damaged, fuzz, mangled, revalued, saved
from tests.support import CHECKOUT, Floor, order
from tests.training.exam.test_formats import AIKEN, GIFT

PRICE_FILES = (
    "Contract;Price\nBL Aug-21;74,50\nWinter-21;19,05",
    "BL Aug-21,74.5\nBoM 21 Jul-21,19.05",
    "Napi jelentés\n19 Jul 2021\nContract;Contract size;Settlement price\nBL Wk30-21;168;74.5",
    "MTU (CET/CEST);Area;Day-ahead Price (EUR/MWh)\n"
    "31/10/2021 02:00:00 (CEST) - 31/10/2021 02:00:00 (CET);BZN|HU;-1.5\n"
    "31/10/2021 03:00 - 31/10/2021 03:15;BZN|HU;61",
    "2021-07-26\nHours;;Tue 20/07;2021.07.21.\nH1;EUR/MWh;70;71\n;MWh;5;6\nH2;EUR/MWh;72,5;-",
    "MTU;BZN|HU\n;Day-ahead Price\n;[EUR/MWh]\n19.07.2021\n23:00 - 00:00;61",
    "Country;Datetime (UTC);Price\nHU;2021-07-19 22:00:00;50\nHUN;2021-07-19T23:00+00:00;5",
    "Delivery day;Hour;Price;Currency\n2025-10-02T00:00:00Z;1;51;EUR\n2025-10-02;24;52;EUR",
    "Gasday;Reference price\n19/07/2021;20.5\n44397;21\nJul 21, 2021;n/a",
)
CLASS_LISTS = (
    "Név;Csapat;Jelszó\nKovács Éva;Kék csapat;12345678\nTóth Őrs;;",
    "User,Member,Role\nanna,ALFA,trader\nfeed,,vendor",
    "Email\nanna@example.com\nbela@example.com",
    "Vezetéknév\tKeresztnév\nNagy\tPál",
)
POSITION_REPORTS = (
    "Trading day;Holder;Contract;Quantity;Risk reducing;Venue;Status\n"
    "2021-07-19;ALFA1;BL Aug-21;-5;TRUE;HUDX;NEWT\n19/07/2021;X;Q4-21;1,5;nem;XXXX;AMND",
)
XML_REPORTS = (
    '<?xml version="1.0" encoding="UTF-8"?>'
    f'<PositionReport xmlns="{positions.NAMESPACE}"><Position>'
    + "".join(
        f"<{positions.TAGS[key]}>{text}</{positions.TAGS[key]}>"
        for key, text in {
            **{"day": "2021-07-19", "holder": "ALFA1", "contract": "BL Aug-21", "venue": "HUDX"},
            **{"quantity": "-3720.5", "notation": "MWh", "risk_reducing": "TRUE"},
        }.items()
    )
    + "</Position></PositionReport>",
)
LOADS = (
    "Time;Load (MW)\n" + "".join(f"2021-10-01 0{hour}:00;1,5\n" for hour in range(4)),
    "Date;Hour;Consumption (kWh)\n" + "".join(f"2021.10.01.;{n};900\n" for n in range(1, 25)),
)
HISTORIES = ("Date;Price\n" + "".join(f"2021-07-{day};7{day},5\n" for day in range(10, 19)),)
QUESTION_SHEETS = (
    "Topic;Question;Right answer;Wrong answer\nrisks;Who clears power?;ECC;KELER\n;Hours?;24;",
    "Question;A;B;Answer\nWhich unit?;MW;EUR;A",
)
RULEBOOKS = [edition_file(each).read_text("utf-8") for each in EDITIONS]
SCENARIOS = [each.read_text("utf-8") for each in shipped_files()]
QUESTIONS = [(RESOURCES / "study" / "own-questions.toml").read_text("utf-8")]
JOIN_FILES = [(CHECKOUT / "tests" / "stored" / "class-1.hudexjoin").read_text("utf-8")]
_KEY = Ed25519PrivateKey.from_private_bytes(bytes(32)).public_key()
_KEY_LINE = _KEY.public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH).decode()
KEYS = (
    f"{_KEY_LINE} eva@example.com",
    f'---- BEGIN SSH2 PUBLIC KEY ----\nComment: "eva"\n{_KEY_LINE.split()[1]}\n'
    "---- END SSH2 PUBLIC KEY ----\n",
    _KEY.public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode(),
)
CELLS = st.one_of(
    ODDITIES.filter(str.isprintable),
    st.none(),
    st.booleans(),
    st.floats(),
    st.integers(),
    st.dates(date(1900, 3, 1)),
    st.sampled_from([time(9), timedelta(hours=30), datetime(2021, 7, 19, 9), "=1+1", "#N/A"]),
)


@st.composite
def workbooks(draw, samples):
    """With odd cells, and perhaps damaged in its XML or as a zip file."""
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in draw(st.sampled_from(samples)).split("\n"):
        book.active.append(re.split(";" if ";" in line else "[,\t]", line))
    places = st.tuples(st.integers(1, 5), st.integers(1, 5))
    for place, cell in draw(st.dictionaries(places, CELLS, max_size=3)).items():
        book.active.cell(*place).value = cell
    book.save(data)
    way, packed = draw(st.sampled_from(["whole", "whole", "xml", "zip"])), io.BytesIO()
    with zipfile.ZipFile(data) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            # Without the time of saving, so that an example repeats.
            part = re.sub(
                r"\d{4}-\d\d-\d\dT[\d:]+Z", "2021-07-19T09:00:00Z", old.read(name).decode()
            )
            if way == "xml" and name.endswith("sheet1.xml"):
                part = draw(mangled([part]))
            new.writestr(zipfile.ZipInfo(name), part)
    return draw(damaged(packed.getvalue())) if way == "zip" else packed.getvalue()


def tables(samples):
    return st.one_of(*[saved(mangled(samples))] * 2, workbooks(samples))


def tomls(samples):
    return saved(mangled(samples) | revalued(samples))


def read(parser, data, name="brought.dat"):
    """None if the parser refuses the file, which it must do clearly and by its name."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(data)
        try:
            return parser(path)
        except BadFileError as error:
            refusal = str(error)
    assert_clear(refusal)
    assert path.name in refusal
    return None


def read_load(path):
    return read_load_file(path, load_rulebook("2021"))


@pytest.mark.parametrize(
    ("parser", "samples"),
    [
        (read_price_file, PRICE_FILES),
        (read_class_list, CLASS_LISTS),
        (lambda path: not read_upload("", path.read_bytes()).problems, POSITION_REPORTS),
        (lambda path: not read_upload("", path.read_bytes()).problems, XML_REPORTS),
        (read_load, LOADS),
        (read_history, HISTORIES),
        (read_key_file, KEYS),
        (load_rulebook, RULEBOOKS),
        (read_scenario, SCENARIOS),
        (read_questions, QUESTIONS),
        (read_join_file, JOIN_FILES),
    ],
)
def test_the_samples_are_good_until_they_are_mangled(parser, samples):
    assert all(read(parser, each.encode()) for each in samples)


@fuzz(150)
@given(tables(PRICE_FILES))
def test_price_files(data):
    if found := read(read_price_file, data):
        reply = Floor().send("operator", found.command)
        # Only the exchange knows whether a contract is still traded.
        is_traded = [each.reason for each in reply.problems] == ["traded_price_not_positive"]
        assert reply.ok or is_traded, (
            f"the file was understood, but the exchange says: {reply.message}"
        )


@fuzz(100)
@given(tables(CLASS_LISTS))
def test_class_lists(data):
    for person in read(read_class_list, data) or ():
        assert person.problem or re.fullmatch(NAME_PATTERN, person.user)


@fuzz(60)
@given(tables(LOADS))
def test_loads(data):
    if months := read(read_load, data):
        exposure = Exposure(
            name="Customers", kind="sale", segment="power", price=Decimal(70), months=months
        )
        reply = Floor().send("alfa1", commands.SaveExposure(exposure=exposure))
        if not reply.ok:
            assert_clear(reply.message)


@fuzz(50)
@given(tables(HISTORIES))
def test_histories(data):
    for prices in (read(read_history, data) or {}).values():
        assert len(prices) in (1, 23, 24, 25)
        assert all(each.is_finite() for each in prices)


@fuzz(100)
@given(mangled(KEYS))
def test_public_keys(text):
    try:
        line = public_key_line(text)
    except BadFileError as error:
        assert_clear(error)
    else:
        assert describe_key(public_key_line(line)).fingerprint == describe_key(line).fingerprint


@fuzz(150)
@given(tables(POSITION_REPORTS) | saved(mangled(XML_REPORTS)))
def test_position_reports(data):
    upload = read_upload("positions 2021-07-19.csv", data)
    assert upload.day or upload.problems
    for problem in upload.problems:
        assert_clear(problem.cause)


@fuzz(80)
@given(tomls(RULEBOOKS))
def test_a_rulebook_is_refused_or_carries_a_day_of_trading(data):
    if rules := read(load_rulebook, data):
        floor = Floor(mid_morning(rules, date(2021, 7, 19)).isoformat(), rules)
        for user, side in (("alfa1", "buy"), ("beta1", "sell")):
            floor.send(user, order(side, rules.orders.min_quantity, "70", confirm=True))
        floor.exchange.schedule.advance(floor.state.now + timedelta(days=1))
        assert floor.state.pricing.references


@fuzz(60)
@given(tomls(SCENARIOS))
def test_class_scenarios(data):
    read(read_scenario, data)


@fuzz(60)
@given(tomls(QUESTIONS))
def test_question_files(data):
    read(read_questions, data)


def test_the_questions_in_other_formats_are_good_until_they_are_mangled():
    assert all(read(read_questions, each.encode(), "brought.txt") for each in (AIKEN, GIFT))
    assert all(read(read_questions, each.encode(), "brought.csv") for each in QUESTION_SHEETS)


@fuzz(80)
@given(saved(mangled([AIKEN, GIFT])), st.sampled_from(["brought.txt", "brought.gift"]))
def test_questions_from_moodle(data, name):
    read(read_questions, data, name)


@fuzz(60)
@given(tables(QUESTION_SHEETS))
def test_questions_in_a_sheet(data):
    read(read_questions, data, "brought.csv")


@fuzz(60)
@given(tomls(JOIN_FILES))
def test_join_files(data):
    if found := read(read_join_file, data):
        assert 0 < found.port < 65536
        assert re.fullmatch("([0-9A-F]{2}(:[0-9A-F]{2}){31})?", found.fingerprint)
        assert not re.search(r"[\s/@?#]", "".join((found.server, *found.addresses)))
