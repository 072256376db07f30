"""Training > Acceptance test, from the questionnaire until its window closes."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.steps import BY_HAND, Pace
from hudex_desktop.hosting.session import EVERYWHERE, FIX_PORT, Listening
from hudex_desktop.i18n import language, tr, translate
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.conformance.prompter import Prompter
from hudex_desktop.ui.conformance.questionnaire import QuestionnaireDialog
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.window import open_training_window
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask

BY_PROGRAM = Pace(patience=60)


async def run_acceptance_test(shell: Shell) -> None:
    if running := shell.window.findChild(Checklist):
        running.show()
        running.activateWindow()
        return
    folder = shell.data_folder.root
    questions = QuestionnaireDialog(shell.window, folder, shell.tasks)
    if not await ask(questions):
        return
    run, path = questions.chosen
    is_here, is_fix = run.by_hand and not run.joined, run.questionnaire.fix
    # Someone who sets up a system by hand wants the same port each time.
    where = Listening(port=0) if is_here or is_fix or shell.session else Listening()
    where = where._replace(fix_port=0 if shell.session and shell.session.fix else FIX_PORT)
    if questions.everywhere.isChecked() and not is_here:
        where = where._replace(address=EVERYWHERE)
    elif is_fix:
        where = where._replace(fix_plain=questions.plain.isChecked())
    referee = Referee(run, path, BY_HAND if run.by_hand or is_fix else BY_PROGRAM, language())
    try:
        async with referee.serving(folder, where):
            await (_test_person if is_here else _test_from_afar)(shell, referee)
    except hudex.HudexError as error:
        Message(shell.window, tr("The test has stopped"), translate(error)).present()


async def _test_from_afar(shell: Shell, referee: Referee) -> None:
    checklist = Checklist(shell.window, referee)
    try:
        await ask(checklist, modal=False)
    finally:
        await checklist.shut_down()


async def _test_person(shell: Shell, referee: Referee) -> None:
    prompter = Prompter(referee)
    try:
        async with open_training_window(
            shell, tr("Acceptance test"), prompter
        ) as prompter.training:
            prompter.checklist = checklist = Checklist(prompter.training, referee)
            checklist.changed.connect(prompter.refresh)
            try:
                prompter.refresh()
                await prompter.connect_anew()
                await prompter.training.closed.wait()
            finally:
                await checklist.shut_down()
    finally:
        if prompter.client:
            await prompter.client.close()
