"""Papers made of the program's own questions, set and sat through a server on loopback."""

from itertools import islice
from random import Random

from hudex_desktop import client as hudex
from hudex_desktop.hosting.loopback import Loopback
from hudex_desktop.training.classwork.paper import ClassPaper, describe_exam
from hudex_desktop.training.exam import bank, papers
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.training.exam.generated.kinds import KINDS
from hudex_desktop.training.exam.sitting import LENGTHS


def right_answer(question):
    if question.typed:
        return f"{question.typed.value:f}"
    return question.rights if question.form == "several" else question.right


async def test_every_question_can_be_set_in_the_longest_paper_and_answered_rightly():
    rules, chance, most = default_rules(), Random(1), LENGTHS[-1]
    entries = [*bank.Bank(rules).entries.values()]
    for example in (bank.EXAMPLE, bank.SHEET_EXAMPLE):
        entries += bank.entries_in(example, rules)
    questions = [each.ask(chance) for each in entries]
    questions += islice(papers.series(list(KINDS), 1, rules), 2 * len(KINDS))
    questions.sort(key=lambda each: len(repr(each)), reverse=True)
    served = await Loopback.start(await hudex.LocalExchange.create())
    try:
        operator, learner = [
            await served.session.remote().connect(user, await served.session.issue_password(user))
            for user in ("operator", "alfa1")
        ]
        for number, start in enumerate(range(0, len(questions), most), 1):
            asked = tuple(questions[start : start + most])
            exam = hudex.StartExam(title="All", questions=asked, minutes=9, pass_percent=100)
            reply = await operator.send(exam)
            assert reply.ok, reply.message
            paper = await ClassPaper.open(learner, number)
            paper.sitting.answers = [right_answer(each) for each in asked]
            await paper.send(learner)
            await operator.send(hudex.EndExam())
            assert (await describe_exam(learner, number)).papers[0].percent == 100
        for each in (operator, learner):
            await each.close()
    finally:
        await served.close()
