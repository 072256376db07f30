import os
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from tests.support import CHECKOUT, hudex

FAULTS = {
    "good": set(),
    "ignores-halt": {"halt", "suspended-contract"},
    "ignores-throttle": {"throttle", "throttle-burst"},
    "trades-on-stale-data": {"stale-market-data"},
    "duplicates-after-reconnect": {"lost-reply"},
}
NAMES = ("--member", "A & <b>B</b>", "--system", "=S", "--system-version", "1")


def conformance(*arguments):
    # For a program that is started from another folder.
    importable = {**os.environ, "PYTHONPATH": str(CHECKOUT)}
    return hudex("conformance", *arguments, text=True, env=importable)


def outcomes(path):
    cases = ElementTree.parse(path).getroot()
    return {each.get("name"): each[0].tag if len(each) else "passed" for each in cases}


@pytest.mark.slow
def test_the_good_example_passes_and_each_faulty_one_fails_what_concerns_it(tmp_path):
    def run(name):
        done = conformance("--example", name, "--junit", tmp_path / f"{name}.xml")
        found = outcomes(tmp_path / f"{name}.xml")
        assert (done.stderr, len(found)) == ("", 52)
        assert ("Expected:" in done.stdout and "Seen:" in done.stdout) == (name != "good")
        return done.returncode, {case for case in found if found[case] == "failure"}

    with ThreadPoolExecutor(len(FAULTS)) as pool:
        results = dict(zip(FAULTS, pool.map(run, FAULTS)))
    assert results == {name: (int(bool(failed)), failed) for name, failed in FAULTS.items()}


def test_a_members_own_program_is_started_retried_and_recorded(tmp_path):
    assert conformance("--save-example", tmp_path / "mine.py").returncode == 0
    source = (tmp_path / "mine.py").read_text()
    (tmp_path / "wrong.py").write_text(source.replace("market.bids(name)[0].price", "'<i>\\x07'"))
    common = ("--data-dir", tmp_path, "--junit", tmp_path / "j.xml", "--case", "logon")
    programs = {name: ("--", sys.executable, tmp_path / f"{name}.py") for name in ("mine", "wrong")}
    html, pdf = tmp_path / "r.html", tmp_path / "r.pdf"

    first = conformance(*NAMES, "--segment", "gas", *common, "--record", html, *programs["wrong"])
    assert (first.returncode, outcomes(tmp_path / "j.xml")["logon"]) == (1, "failure")
    page = html.read_text(encoding="utf-8")
    assert ("&lt;i&gt;" in page, "A &amp; &lt;b&gt;B" in page, "<i>" in page) == (True, True, False)

    records = ("--record", html, "--record", pdf, "--language", "hu")
    again = conformance("--resume", *common, *records, *programs["mine"])
    found = outcomes(tmp_path / "j.xml")
    assert again.returncode == 0, again.stderr
    assert (found["logon"], found["submit-power"], found["halt"]) == (
        "passed",
        "skipped",
        "failure",
    )
    page = html.read_text(encoding="utf-8")
    for words in (
        "Próbálkozás 2",
        "wrong.py, SHA-256",
        "mine.py, SHA-256",
        "Nem a HUDEX tanúsítványa",
        "Nincs befejezve",
        "Aláírás",
    ):
        assert words in page
    assert pdf.read_bytes().startswith(b"%PDF")

    newer = conformance("--resume", "--system-version", "2", *common, *programs["mine"])
    assert newer.returncode == 0
    other = conformance("--resume", "--member", "Other", *common, *programs["mine"])
    assert (other.returncode, "another answer for member" in other.stderr) == (2, True)
    dead = conformance("--resume", *NAMES, *common, "--", sys.executable, "-c", "exit(7)")
    assert (dead.returncode, "with status 7" in dead.stderr) == (1, True)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs process groups")
def test_a_program_that_ends_at_once_fails_the_run_and_leaves_no_child(tmp_path):
    # A child that lived on would hold the output open, and the command would time out.
    done = conformance(*NAMES, "--data-dir", tmp_path, "--", "sh", "-c", "sleep 150 &")
    assert (done.returncode, "ended before the test did" in done.stderr) == (1, True)


def test_mistakes_are_refused_before_the_run(tmp_path):
    (tmp_path / "later.json").write_text('{"format": 3}')
    mistakes = {
        "Give --member": (),
        "no case": (*NAMES, "--case", "x"),
        "need the Joule": (*NAMES, "--front-end", "hudex_client", "--algorithmic"),
        "LEI is wrong": (*NAMES, "--lei", "529900"),
        "for a test with --fix": (*NAMES, "--fix-plain"),
        "Test one thing": (*NAMES, "--fix", "--person"),
        "this run's protocol": (*NAMES, "--case", "fix-gap"),
        "no such folder": (*NAMES, "--junit", tmp_path / "a" / "b"),
        "it is a folder": (*NAMES, "--junit", tmp_path),
        "exists already": ("--save-example", tmp_path / "later.json"),
        "later version": ("--resume", tmp_path / "later.json"),
        "Cannot start": (*NAMES, "--", tmp_path / "absent"),
    }
    for cause, arguments in mistakes.items():
        done = conformance("--data-dir", tmp_path, *arguments)
        assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
