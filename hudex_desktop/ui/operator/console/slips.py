"""What the host hands out: a slip for each person, and one join file for all."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from qtpy.QtWidgets import QWidget

from hudex_desktop.hosting.enrolment import Enrolled
from hudex_desktop.hosting.join_file import SUFFIX, Invitation, in_lines, write_join_file
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.shell.shell import shell_of
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.pdf import add_text, write_pdf
from hudex_desktop.ui.widgets.tasks import ask

_SLIPS_A_PAGE = 4


def slips_html(people: Sequence[Enrolled], invitation: Invitation) -> str:
    page = Element("body")
    for place, person in enumerate(people):
        starts_a_page = place > 0 and place % _SLIPS_A_PAGE == 0
        style = "font-size:13pt;font-weight:bold;margin-bottom:4px;"
        style += "page-break-before:always" * starts_a_page
        add_text(page, "p", person.name or person.user, style)
        _add_facts(page, person, invitation)
    return tostring(page, "unicode", "html")


async def save_slips(parent: QWidget, people: Sequence[Enrolled]) -> None:
    def write(path: Path, invitation: Invitation) -> None:
        write_pdf(path, slips_html(people, invitation), tr("Joining slips"))

    advice = tr("Print it, cut it along the lines, and then delete it: it holds the passwords.")
    await _save(parent, tr("Joining slips"), ".pdf", write, advice)


async def save_join_file(parent: QWidget) -> None:
    advice = tr(
        "Send it to everyone, or put it in a shared folder. They drop it on their window, and type"
        " their account name and password. The file holds neither."
    )
    await _save(parent, tr("Join file"), SUFFIX, write_join_file, advice)


async def _save(
    parent: QWidget, title: str, suffix: str, write: Callable[[Path, Invitation], None], advice: str
) -> None:
    shell = shell_of(parent)
    invitation = shell and shell.invitation
    if not invitation:
        text = tr(
            "The server and the port are known once you host. Leave this window open, start"
            " hosting under File > Host a session, and then try again."
        )
        Message(parent, tr("You are not hosting yet"), text).present()
        return
    if invitation.is_for_this_computer_only:
        text = tr(
            "The server is {server}, which works on this computer only. For a class, host with"
            " “Let other computers join” ticked, or join your server by its name.",
            server=invitation.server,
        )
        if not await ask(Message(parent, title, text, tr("Save it anyway"))):
            return
    if path := await choose_file(parent, title, f"{title} (*{suffix})", title + suffix):
        try:
            write(path, invitation)
        except OSError as error:
            cause = tr("Cannot write {path}: {cause}", path=path, cause=translate(error))
            Message(parent, tr("Nothing was saved"), cause).present()
        else:
            Message(parent, tr("{name} is saved", name=path.name), advice).present()


def _add_facts(page: Element, person: Enrolled, invitation: Invitation) -> None:
    facts = {
        tr("Account name"): (person.user, 13),
        tr("Password"): (person.password, 13),
        tr("Server"): (", ".join((invitation.server, *invitation.addresses[:3])), 9),
        tr("Port"): (str(invitation.port), 9),
        tr("Fingerprint"): (in_lines(invitation.fingerprint), 8),
    }
    table = SubElement(page, "table", cellpadding="1")
    for title, (text, points) in facts.items():
        if text:
            line = SubElement(table, "tr")
            add_text(line, "td", title, "vertical-align:middle;padding-right:12px")
            add_text(line, "td", text, f"font-family:Consolas,monospace;font-size:{points}pt")
    how = tr(
        "In HUDEX Desktop, drop the class's join file on the window, or choose File > Join a"
        " session. This is a simulator, and not the real exchange."
    )
    add_text(page, "p", how, "margin-top:4px")
    SubElement(page, "hr", style="background-color:black")
