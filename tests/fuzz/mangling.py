"""Spoils well-formed input, since wholly random input never gets past a parser's first check."""

import os
import re
from datetime import timedelta
from functools import reduce

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

# The suite repeats the same few examples. With FUZZ=100 it tries a hundred times as many new ones.
_TIMES = int(os.environ.get("FUZZ", "0"))

NUMBERS = (
    *("0", "-0", "1", "-1", "2", "13", "24", "25", "32", "53", "60", "99", "1000", "9999", "00"),
    *("0.001", "0.5", "74.50", "74,50", "1.000,5", "1e3", "1e99", "1e-99", "1e999999999999999999"),
    *(
        "1e-999999",
        "1e" + "9" * 19,
        "9" * 19,
        "9" * 30,
        "9" * 5000,
        "0x" + "f" * 5000,
        "nan",
        "inf",
        "-inf",
        "sNaN",
    ),
    *("٣", "²", "１"),
)
TIMES = (
    *("0001-01-01T00:00:00", "0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59", "9999-12-31"),
    *("9999-12-31T23:59:59-23:59", "2021-03-28T02:30:00", "2021-10-31T02:30:00", "0001-01-01"),
    *("2021-07-19T09:00:00", "2021-07-19T10:00:00Z", "2021-07-20T24:00:00", "2021-07-19"),
    *("2021-02-30", "2000-01-01", "2070-12-31", "31/12/2099", "00:00", "23:59", "24:00", "02:30"),
)
CONTRACTS = (
    *("BL Aug-21", "bl q4-21", "Winter-21", "BL Wk30-21", "BL 20/07/2021", "BoM 21 Jul-21"),
    *("BL Wk53-21", "BL 01/01/2000", "BL Wknd52-99", "GY-2099", "Y-2000", "PL YR-99", "Jan-00"),
)
WORDS = (
    *("", " ", "\n", "\r", "\t", "\0", "\ufeff", "\u00a0", "\u2028", "\x1a", "\x1c", "\\", "#"),
    *('"', "'", "„", ",", ";", "=", "-", ".", ":", "/", "(", ")", "[", "]", "{", "}", "{x}", "%s"),
    *("[]", "{}", "true", "null", "İ", "ß", "ſ", "ő", "😀", "€", "x" * 300, "easter+999999999"),
)
ODDITIES = st.sampled_from((*NUMBERS, *TIMES, *CONTRACTS, *WORDS))
_TOKEN = re.compile(r"\w+|.", re.DOTALL)
_ENCODINGS = ("utf-8",) * 6 + ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1250")
_PLACES = st.integers(0, 2**16)


def fuzz(examples):
    return settings(
        max_examples=examples * max(_TIMES, 1),
        derandomize=not _TIMES,
        # In the suite, only its own time limit catches a hang: a busy machine must not fail it.
        deadline=timedelta(seconds=20) if _TIMES else None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def assert_clear(error):
    text = str(error)
    assert 10 < len(text) < 20_000, "an error must say what is wrong, and briefly"
    for jargon in ("Traceback", "<class", "object at 0x", "object has no", "set_int_max_str"):
        assert jargon not in text, text


@st.composite
def mangled(draw, samples):
    """One of the texts, with a few words replaced, added, dropped, moved or much repeated."""
    tokens = _TOKEN.findall(draw(st.sampled_from(samples)))
    # Hypothesis likes small numbers, which would spare the end of a long text.
    random = draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(1, 4))):
        at = random.randrange(len(tokens) + 1)
        span = slice(at, at + random.choice([0, 1, 1, 1, 2, 5]))
        way = draw(st.sampled_from(["odd", "odd", "odd", "any", "drop", "move", "repeat", "cut"]))
        if way in ("odd", "any"):
            tokens[span] = [draw(ODDITIES if way == "odd" else st.text(max_size=5))]
        elif way == "move":
            start = random.randrange(len(tokens) + 1)
            tokens[span] = tokens[start : start + random.choice([1, 3, 20])]
        elif way == "repeat":
            tokens[span] = ["".join(tokens[span])[:20] * random.choice([2, 30, 20_000])]
        else:
            del tokens[slice(at, None) if way == "cut" else span]
    return "".join(tokens)


@st.composite
def revalued(draw, samples):
    """One of the TOML texts, still well-formed for the most part, with other values."""
    lines = draw(st.sampled_from(samples)).split("\n")
    settings_at = [place for place, line in enumerate(lines) if re.match(r"[\w.]+ = ", line)]
    random = draw(st.randoms(use_true_random=True))
    for place in random.sample(settings_at, draw(st.integers(1, 2))):
        form = draw(st.sampled_from(["{}", "{}", "{}", '"{}"', '["{}"]', "[{}]", "{{ a = {} }}"]))
        value = form.format(draw(ODDITIES | st.sampled_from(NUMBERS[:13])))
        lines[place] = f"{lines[place].partition(' = ')[0]} = {value}"
    return "\n".join(lines)


def saved(texts):
    """The bytes of a file with such a text."""
    encoded = st.builds(str.encode, texts, st.sampled_from(_ENCODINGS), st.just("replace"))
    return st.one_of(encoded, encoded, encoded, encoded.flatmap(damaged))


def damaged(data):
    def change(data, edit):
        at, size, new = edit[0] % (len(data) + 1), *edit[1:]
        return data[:at] + new + data[at + size :]

    edits = st.tuples(_PLACES, st.sampled_from([0, 1, 4, 2**20]), st.binary(max_size=4))
    return st.lists(edits, min_size=1, max_size=3).map(lambda each: reduce(change, each, data))
