import io
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest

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


def amended(draft, yes="TRUE", quantity="-2.5", **everywhere):
    otc = {"ISIN": "", "Contract": "q4-21", "Venue": "XXXX", "Net quantity": quantity}
    records = [{**draft[0], "Risk reducing": yes}, draft[1], {**draft[0], **otc}]
    return [{**each, **everywhere} for each in records]


def hungarian_excel(draft):
    records = amended(draft, "IGAZ", "-2,5", **{"Trading day": "2021.07.19"})
    records[1]["Contract"] = "aug.21"
    return "Pozíciók\r\n;;\r\n".encode("cp1250") + written(records, ";", "cp1250") + b";;;\r\n"


def few_columns(draft):
    kept = "Risk reducing", "Contract", "Net quantity", "Venue", "Position holder", "Trading day"
    return written([{f" {k.upper()} ": each[k] for k in kept} for each in amended(draft, "yes")])


@pytest.mark.parametrize(
    "save",
    [
        lambda draft: written(amended(draft)),
        lambda draft: written(amended(draft, **{"Trading day": "7/19/2021"}), "\t", "utf-16"),
        lambda draft: written(
            amended(draft, "1", "-2.5E+00", **{"Holder's email": "o\u0301@a.hu"})
        ),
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
        "must be TRUE / FALSE": {"Risk reducing": "maybe"},
        "must be HUDX / XXXX": {"Venue": "XEEE"},
        "must be LOTS": {"Notation": "MWh"},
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
    assert columns(answered, "Result", "Row") == [("REJECTED", str(n)) for n in range(3, 14)]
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
        (written(draft[:1] * 2001), "at most 2,000 lines"),
        ((await venue.files("beta1"))["positions_BETA.csv"], "the reporting entity must be"),
    ):
        reply = await venue.upload(content)
        assert cause in reply.message
        assert cause in " ".join(each["Cause"] for each in rows(reply.file.content))
    assert await venue.held() == DRAFTED
