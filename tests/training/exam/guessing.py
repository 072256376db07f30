"""Ways to answer without knowing anything. Each gives the places that it likes best.

`python -m tests.training.exam.guessing` prints their scores.
"""

import re
from collections import Counter
from datetime import datetime, timezone
from decimal import Decimal
from functools import lru_cache
from random import Random

from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.training.exam.history import History
from hudex_desktop.training.exam.papers import mock_exam
from hudex_desktop.training.exam.sitting import Settings

NOW = datetime(2021, 7, 19, 9, tzinfo=timezone.utc)
PAPERS = 150
ABSOLUTE = re.compile(
    r"(?i)\b(only|alone|always|never|all|every|none|nothing"
    r"|csak|kizárólag|egyedül|mindig|soha|minden|mind|összes|semmi\w*)\b"
)
ONLY = re.compile(r"(?i)\b(only|alone|csak|kizárólag|egyedül)\b")


def best(scores):
    return [place for place, score in enumerate(scores) if score == max(scores)]


def words(text):
    """Their stems, since Hungarian adds suffixes."""
    return {each[:6] for each in re.findall(r"\w{4,}|\d+", text.lower())}


def ranks(options):
    """Of each option's first number, or none unless all have one."""
    found = [re.search(r"−?\d+([.,]\d+)?", re.sub(r"[,\s](?=\d{3}\b)", "", e)) for e in options]
    if not all(found):
        return [0] * len(options)
    sizes = [Decimal(each[0].replace(",", ".").replace("−", "-")) for each in found]
    return [sum(other < each for other in sizes) for each in sizes]


def middle_number(text, options, others):
    return best([0 < each < len(options) - 1 for each in ranks(options)])


def most_alike(text, options, others):
    counts = Counter(word for each in options for word in words(each))
    return best([sum(counts[w] - 1 for w in words(e)) / (len(words(e)) or 1) for e in options])


def said_elsewhere(text, options, others):
    """Most of whose own words stand in one other question of the paper."""
    counts = Counter(word for each in options for word in words(each))
    own = [{word for word in words(each) if counts[word] == 1} - words(text) for each in options]
    return best([any(len(e & other) * 2 > len(e) > 0 for other in others) for e in own])


def all_together(text, options, others):
    votes = Counter(
        place
        for name in ("middle number", "no absolute word", "most alike", "said elsewhere", "longest")
        for place in STRATEGIES[name](text, options, others)
    )
    return best([votes[place] for place in range(len(options))])


STRATEGIES = {
    "first": lambda text, options, others: [0],
    "last": lambda text, options, others: [len(options) - 1],
    "longest": lambda text, options, others: best([len(each) for each in options]),
    "shortest": lambda text, options, others: best([-len(each) for each in options]),
    "middle number": middle_number,
    "greatest number": lambda text, options, others: best(ranks(options)),
    "least number": lambda text, options, others: best([-each for each in ranks(options)]),
    'no "only"': lambda text, options, others: best([not ONLY.search(e) for e in options]),
    '"only"': lambda text, options, others: best([bool(ONLY.search(e)) for e in options]),
    "no absolute word": lambda text, options, others: best(
        [not ABSOLUTE.search(e) for e in options]
    ),
    "echoes the question": lambda text, options, others: best(
        [len(words(each) & words(text)) for each in options]
    ),
    "most alike": most_alike,
    "said elsewhere": said_elsewhere,
    "all together": all_together,
}


@lru_cache(maxsize=1)
def papers():
    bank = Bank(default_rules())
    made = (mock_exam(bank, Settings(), History([]), Random(seed), NOW) for seed in range(PAPERS))
    return [each.questions for each in made]


def played(strategy, language, papers):
    """Where it prefers some choice: its share of right answers, and that of a blind guess."""
    won = blind = tried = 0
    for paper in papers:
        texts = [words(each.text.say(language)) for each in paper]
        for place, question in enumerate(paper):
            options = [each.say(language) for each in question.choices]
            if question.form != "one":
                continue
            liked = strategy(
                question.text.say(language), options, texts[:place] + texts[place + 1 :]
            )
            if len(liked) < len(options):
                won += (question.right in liked) / len(liked)
                blind += 1 / len(options)
                tried += 1
    return won / tried, blind / tried


def marks(language):
    """Each paper's percentage. It ticks all but one of several, and types the commonest figure."""
    chance, typed = Random(1), (q.typed.value for paper in papers() for q in paper if q.typed)
    usual = str(Counter(typed).most_common(1)[0][0])
    for paper in papers():
        texts, right = [words(each.text.say(language)) for each in paper], 0
        for place, question in enumerate(paper):
            options = [each.say(language) for each in question.choices]
            others = texts[:place] + texts[place + 1 :]
            given = {
                "one": chance.choice(all_together(question.text.say(language), options, others)),
                "several": tuple(sorted(chance.sample(range(len(options)), len(options) - 1))),
                "number": usual,
            }
            right += question.accepts(given[question.form])
        yield right * 100 / len(paper)


if __name__ == "__main__":
    for name, strategy in STRATEGIES.items():
        scores = (played(strategy, each, papers()) for each in ("en", "hu"))
        print(f"{name:20}", *(f"{won:.0%} (chance {blind:.0%})" for won, blind in scores))
    for each in ("en", "hu"):
        got = list(marks(each))
        print(f"whole papers, {each}: mean {sum(got) / len(got):.0f}%, best {max(got):.0f}%")
