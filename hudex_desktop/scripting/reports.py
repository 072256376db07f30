"""A script's operations on reports."""

from __future__ import annotations

from datetime import datetime

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.exports.reports import DayFiles, RefusedReportsError
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.operations import USER, operation
from hudex_desktop.scripting.session import Answer, RejectedError, ScriptSession, accepted
from hudex_engine.imports.text import read_bytes
from hudex_engine.model.reporting import MOST_UPLOAD_MEGABYTES


@operation("reports", {"folder": kinds.text}, day=kinds.instant)
async def _reports(
    session: ScriptSession, client: Client, folder: str, day: datetime | None = None
) -> Answer:
    wanted = (day or client.market.clock.now.astimezone(hudex.BUDAPEST)).date()
    try:
        files = await DayFiles(client, hudex.MakeReports(day=wanted)).make()
        await files.save(session.folder / folder)
    except RefusedReportsError as error:
        raise RejectedError("rejected", error.reply.codes, str(error)) from None
    except hudex.BadFileError as error:
        raise RejectedError("rejected", ["bad_file"], str(error)) from None
    return {"files": sorted(files.names)}


@operation("upload_positions", {**USER, "file": kinds.text})
async def _upload_positions(session: ScriptSession, client: Client, file: str) -> None:
    path = session.folder / file
    try:
        content = read_bytes(path, MOST_UPLOAD_MEGABYTES)
    except hudex.BadFileError as error:
        raise RejectedError("rejected", ["bad_file"], str(error)) from None
    await accepted(client, hudex.UploadPositionReport(name=path.name, content=content))
