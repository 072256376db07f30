import io
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest
import xmlschema

from hudex_desktop import client as hudex
from tests.reports.venue import LEI, columns, rows, written
from tests.support import AUG

DRAFTED = {("own", AUG, False, "HUDX"): 5, ("own", "Aug-21", False, "HUDX"): -2}
AMENDED = {
    ("own", AUG, True, "HUDX"): 5,
    ("own", "Aug-21", False, "HUDX"): -2,
    ("own", "Q4-21", False, "XXXX"): Decimal("-2.5"),
}


@pytest.fixture
async def draft(venue):
    await venue.trade(5)
    await venue.trade(2, "18", "Aug-21", buyer="beta1", seller="alfa1")
    await venue.move_to("2021-07-19T18:00")
    return await venue.table("positions_ALFA", "alfa1")


def amended(draft, yes="TRUE", quantity="-5522.5", **everywhere):
    otc = {"ISIN": "", "Contract": "q4-21", "Venue": "XXXX", "Net quantity": quantity}
    records = [{**draft[0], "Risk reducing": yes}, draft[1], {**draft[0], **otc}]
    return [{**each, **everywhere} for each in records]


def hungarian_excel(draft):
    records = amended(draft, "IGAZ", "-5 522,5", **{"Trading day": "2021.07.19"})
    records[1].update({"Contract": "aug.21", "Net quantity": "-1.488"})
    return "Pozíciók\r\n;;\r\n".encode("cp1250") + written(records, ";", "cp1250") + b";;;\r\n"


def in_lots(draft):
    records = zip(amended(draft, "yes"), ("5", "-2", "-2.5"))
    return [{**each, "Net quantity": lots, "Notation": "LOTS"} for each, lots in records]


def few_columns(draft):
    kept = "Risk reducing", "Contract", "Net quantity", "Venue", "Position holder", "Trading day"
    return written([{f" {k.upper()} ": each[k] for k in kept} for each in in_lots(draft)])


@pytest.mark.parametrize(
    "save",
    [
        lambda draft: written(amended(draft)),
        lambda draft: written(amended(draft, **{"Trading day": "7/19/2021"}), "\t", "utf-16"),
        lambda draft: written(
            amended(draft, "1", "-5.5225E+03", **{"Holder's email": "o\u0301@a.hu"})
        ),
        lambda draft: written(in_lots(draft)),
        lambda draft: written(amended(draft, quantity="-5,522.50 MWh")),
        lambda draft: written(amended(draft, **{"Position holder": "ALFA"})),
        hungarian_excel,
        few_columns,
    ],
)
async def test_an_upload_is_read_as_people_save_it(venue, draft, save):
    reply = await venue.upload(save(draft), "C:\\mine.csv")
    assert reply.ok, reply.message
    assert (reply.file.name, rows(reply.file.content)[0]["Result"]) == (
        "C__mine.reply.csv",
        "ACCEPTED",
    )
    assert await venue.held() == AMENDED


async def test_the_workbook_comes_back_and_one_row_changes_its_holder(venue, draft):
    book = openpyxl.load_workbook(io.BytesIO((await venue.files("alfa1"))["positions_ALFA.xlsx"]))
    sheet, data = book.active, io.BytesIO()
    sheet["S2"], sheet["H3"], sheet["T3"], sheet["C3"] = True, LEI, datetime(2026, 8, 21), 44396
    book.save(data)
    assert (await venue.upload(data.getvalue(), "a.xlsx")).ok
    now = await venue.table("positions_ALFA", "alfa1")
    assert columns(now, "Contract", "Risk reducing", "Ultimate parent") == [
        (AUG, "TRUE", LEI),
        ("Aug-21", "FALSE", LEI),
    ]


async def test_a_position_off_the_exchange_keeps_its_very_mwh(venue, draft):
    extra = [
        {**draft[0], "Venue": "XOFF", "Net quantity": "1000"},
        {
            **draft[0],
            "Venue": "XXXX",
            "Net quantity": "-1,234,567.89",
            "ISIN": "",
            "Contract": "BL YR-24",
        },
    ]
    assert (await venue.upload(written([*draft, *extra]))).ok
    now = await venue.table("positions_ALFA", "alfa1")
    assert columns(now[2:], "Venue", "Net quantity") == [("XOFF", "1000"), ("XXXX", "-1234567.89")]
    report = await venue.report()
    await venue.do("alfa1", hudex.AmendPositionReport(day=report.day, lines=report.lines))


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1250"])
async def test_the_xml_fits_the_published_schema_and_comes_back(venue, draft, encoding):
    files = await venue.files("alfa1")
    schema = xmlschema.XMLSchema(files["position-schema.xsd"].decode())
    text = files["positions_ALFA.xml"].decode()
    assert [each["NetQuantity"] for each in schema.to_dict(text)["Position"]] == [3720, -1488]
    text = text.replace("UTF-8", encoding).replace(">3720<", ">3720.000<")
    text = text.replace("<RiskReducing>FALSE", "<RiskReducing>TRUE", 1).replace("reports@", "ő@")
    reply = await venue.upload(text.encode(encoding), "mine.xml")
    assert (reply.ok, reply.file.name) == (True, "mine.reply.csv"), reply.message
    await venue.move_to("2021-07-20T14:00")
    sent = (await venue.files("alfa1"))["positions-submitted_ALFA.xml"].decode()
    assert columns(schema.to_dict(sent)["Position"], "RiskReducing", "HolderEmail") == [
        ("TRUE", "ő@member.example"),
        ("FALSE", "ő@member.example"),
    ]


async def test_wrong_xml_is_refused_with_the_cause(venue, draft):
    whole = (await venue.files("alfa1"))["positions_ALFA.xml"]
    flag = b"<RiskReducing>FALSE</RiskReducing>"
    for content, cause in (
        (whole[:-30], "the XML is broken at line"),
        (whole.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>'), "it has a DOCTYPE"),
        (whole.replace(b"UTF-8", b"Klingon"), "its encoding cannot be read"),
        (whole.replace(b"report:1", b"report:2"), "the root element must be PositionReport"),
        (whole.replace(b"HolderEmail", b"HoldersEmail"), "did you mean HolderEmail?"),
        (whole.replace(flag, b""), "row 1: the element RiskReducing is missing"),
        (whole.replace(flag, flag * 2), "it has the element RiskReducing twice"),
        (whole.replace(b">-1488<", b"><a>1</a><"), "row 2: the schema has no element a"),
        (whole.replace(b">-1488<", b"><"), "is not a quantity"),
        (whole.replace(b"<TradingDay>2021-07-19</TradingDay>", b""), "is not a trading day"),
    ):
        assert cause in (await venue.upload(content)).message
    assert (await venue.report()).state == "draft"


async def test_rows_marked_amnd_or_canc_change_only_their_own_lines(venue, draft):
    await venue.upload(written(amended(draft)))
    await venue.move_to("2021-07-20T15:00")
    sent = await venue.table("positions-submitted_ALFA", "alfa1")
    changes = [
        {**sent[0], "Report status": "AMND", "Risk reducing": "FALSE"},
        {**sent[2], "Report status": "CANC"},
    ]
    assert (await venue.upload(written(changes))).ok
    assert await venue.held() == DRAFTED
    history = (await venue.files("alfa1"))["positions-submitted_ALFA.csv"]
    assert (await venue.upload(history)).ok
    assert (await venue.files("alfa1"))["positions-submitted_ALFA.csv"] == history


async def test_the_reply_names_every_wrong_row_and_the_draft_stays(venue, draft):
    faults = {
        "is not a quantity": {"Net quantity": "five"},
        "decimals or thousands": {"Net quantity": "1,000"},
        '"2,160" could have decimals': {"Net quantity": "2,160", "Venue": "XOFF"},
        "must be TRUE / FALSE": {"Risk reducing": "maybe"},
        "must be HUDX / XOFF / XXXX": {"Venue": "XEEE"},
        "must be MWh / LOTS": {"Notation": "GWh"},
        "is empty; write MWh or LOTS": {"Notation": "", "Venue": "XXXX"},
        "is not in MWh": {"Net quantity": "5 MW"},
        "1 MW of BL Aug-21 is 744 MWh": {"Net quantity": "5", "Position holder": "C3"},
        "13 digits and two decimals": {"Net quantity": "1e30"},
        "the ISIN is that of BL Aug-21, not of BL Sep-21": {"Contract": "BL Sep-21"},
        "is not the ISIN": {"ISIN": "US0378331005"},
        "but an earlier row is for 2021-07-19": {"Trading day": "2021-07-16"},
        "neither a valid LEI": {"Position holder": LEI[:-1] + "6"},
        "not an email address": {"Position holder": "C1", "Holder's email": "=cmd|x"},
        "the reporting entity must be": {"Position holder": "C2", "Reporting entity": LEI},
    }
    reply = await venue.upload(written([draft[1], *({**draft[0], **e} for e in faults.values())]))
    assert reply.codes == ["bad_report"]
    assert "row 3: " in reply.message
    answered = rows(reply.file.content)
    assert columns(answered, "Result", "Row") == [("REJECTED", str(n)) for n in range(3, 19)]
    assert [words for words, each in zip(faults, answered) if words not in each["Cause"]] == []
    assert (await venue.held(), (await venue.report()).state) == (DRAFTED, "draft")


async def test_files_that_are_no_report_or_not_ones_own_are_refused_with_the_cause(venue, draft):
    whole = written(draft)
    for content, cause in (
        (b"", "no row has the headings"),
        (b"\x89PNG\0\0\0", "not plain text"),
        (b"PK\x03\x04junk", "damaged"),
        (whole + b" " * 2**20, "over the limit of 1 MB"),
        (whole.replace(b"Risk reducing", b"Other"), '"Risk reducing" is missing'),
        (whole.replace(b"2021-07-19", b"2021-07-16"), "No position report for 2021-07-16"),
        (written(draft[:1]), "Aug-21 add up to 0 MW, but the position is -2"),
        (whole.replace(b"Notation", b"Other"), "were read as lots of 1 MW"),
        (written(draft[:1] * 2001), "at most 2,000 lines"),
        ((await venue.files("beta1"))["positions_BETA.csv"], "the reporting entity must be"),
    ):
        reply = await venue.upload(content)
        assert cause in reply.message
        assert cause in " ".join(each["Cause"] for each in rows(reply.file.content))
    assert await venue.held() == DRAFTED
