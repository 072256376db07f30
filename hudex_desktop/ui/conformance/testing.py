"""Training > Acceptance test, from the questionnaire until its window closes."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.steps import Pace
from hudex_desktop.hosting.session import EVERYWHERE, Listening
from hudex_desktop.i18n import language, tr, translate
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.conformance.prompter import Prompter
from hudex_desktop.ui.conformance.questionnaire import QuestionnaireDialog
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.window import open_training_window
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask

# A person needs time to read a ban before being watched for keeping it.
BY_HAND, BY_PROGRAM = Pace(patience=None, hold=8), Pace(patience=60)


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
    # Someone who sets up a program by hand wants the same port each time.
    where = Listening(port=0) if run.by_hand or shell.session else Listening()
    if questions.everywhere.isChecked() and not run.by_hand:
        where = where._replace(address=EVERYWHERE)
    referee = Referee(run, path, BY_HAND if run.by_hand else BY_PROGRAM, language())
    try:
        async with referee.serving(folder, where):
            await (_test_person if run.by_hand else _test_program)(shell, referee)
    except hudex.HudexError as error:
        Message(shell.window, tr("The test has stopped"), translate(error)).present()


async def _test_program(shell: Shell, referee: Referee) -> None:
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
