import json
import subprocess
import sys

import pytest

from hudex_desktop.cli.main import main
from hudex_desktop.scripting.operations import OPERATIONS
from hudex_engine.resources import edition_file
from tests.support import CHECKOUT, hudex, shared

CASES = sorted((CHECKOUT / "tests" / "cases").glob("*.jsonl"))
START = '{"op": "start", "at": "2021-07-19T09:00:00"}'


def submit(**changes):
    fields = {"user": "alfa1", "ref": "a", "contract": "BL Aug-21", "side": "buy"}
    return json.dumps({"op": "submit", **fields, "price": "70.00", "quantity": 1, **changes})


@pytest.fixture
def run(tmp_path, capsys):
    def follow(*lines, encoding="utf-8", end="\n"):
        path = tmp_path / "script.jsonl"
        path.write_bytes(end.join(lines).encode(encoding))
        status = main(["run", str(path)])
        out, err = capsys.readouterr()
        return status, [json.loads(line) for line in out.splitlines()], err

    return follow


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_case(case, capsys):
    assert main(["run", str(case)]) == 0, capsys.readouterr().err


def test_the_reference_cases_pass(capsys):
    failed = {}
    for case in sorted(shared("cases").glob("*.jsonl")):
        if main(["run", str(case)]):
            failed[case.stem] = capsys.readouterr().err
    assert failed == {}


@pytest.mark.parametrize(
    "expect",
    [{"status": "rejected"}, {"trades": [{}]}, {"missing": None}, {"codes": {}}, {"status": True}],
)
def test_a_failed_expectation_is_reported_and_the_script_goes_on(run, expect):
    status, replies, err = run(START, "", "# note", submit(expect=expect), submit(ref="b"))
    assert (status, len(replies)) == (1, 3)
    assert f"line 4: expected {json.dumps(expect)}" in err
    assert 'actual   {"status": "ok"' in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{", "bad JSON"),
        ("[]", "must be an object"),
        ("[" * 100_000, "nested too deeply"),
        ('{"op": "sumbit"}', 'did you mean "submit"'),
        ('{"op": "cancel", "ref": "a"}', '"user" is missing'),
        ('{"op": "halt", "op": "halt"}', "given twice"),
        ('{"op": "halt", "segment": "gas", "contract": "Aug-21"}', "only one of"),
        ('{"op": "suspend", "member": "DELTA"}', "unknown member"),
        ('{"op": "clock", "at": "2021-07-19T08:59:59"}', "cannot move back"),
        ('{"op": "clock", "at": "9999-01-01T00:00:00"}', "clock runs from"),
        ('{"op": "clock", "at": "2022-03-27T02:30:00"}', "does not exist"),
        ('{"op": "clock", "at": "noon"}', "a time such as"),
        (START, "only the first"),
        (submit(), "already used"),
        (submit(ref="b", user="delta1"), "unknown user"),
        (submit(ref="b", colour="red"), 'unknown field "colour"'),
        (submit(ref="b", side="long"), '"buy", "sell"'),
        (submit(ref="b", quantity="5"), "without quotes"),
        (submit(ref="b", quantity=True), "without quotes"),
        (submit(ref="b", price="70,5"), "decimal point"),
        (submit(ref="b", price=float("nan")), "not a number"),
        (submit(ref="b", confirm="yes"), "true or false"),
        (submit(ref="b", contract="\ud800"), "text"),
    ],
    ids=lambda value: value[:30],
)
def test_an_unreadable_line_is_named_with_its_cause(run, line, cause):
    status, replies, err = run(START, submit(), line)
    assert (status, len(replies)) == (2, 2)
    assert err.startswith("line 3: ")
    assert cause in err


@pytest.mark.parametrize("lines", [[], [submit()]])
def test_a_script_must_start(run, lines):
    assert run(*lines)[0] == 2


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"quantity": 1.5}, "bad_quantity"),
        ({"quantity": 10**30}, "bad_quantity"),
        ({"price": 70.001}, "bad_price"),
        ({"price": "1e99999"}, "bad_price"),
        ({"contract": "nonsense"}, "unknown_contract"),
    ],
)
def test_a_refusal_is_a_reply_and_leaves_the_ref_free(run, changes, code):
    status, replies, _ = run(START, submit(**changes), submit(price=70.1))
    assert (status, replies[1]["codes"], replies[2]["status"]) == (0, [code], "ok")
    assert replies[1]["message"]


def test_limits_and_algos_can_be_scripted(run):
    _, replies, _ = run(
        START,
        '{"op": "set_limits", "user": "alfa2", "trader": "alfa1", "max_quantity": 2}',
        '{"op": "register_algo", "member": "ALFA", "algo_id": "A1"}',
        submit(quantity=3),
        submit(algo_id="A1"),
        '{"op": "order", "ref": "never"}',
    )
    assert [each["codes"] for each in replies[3:]] == [["member_limit"], [], ["unknown_order"]]


def test_a_rulebook_is_found_beside_the_script(run, tmp_path):
    text = edition_file("2021").read_text(encoding="utf-8")
    (tmp_path / "own.toml").write_text(text.replace("max_quantity = 1000", "max_quantity = 2"))
    start = START.replace("}", ', "rules": "own.toml"}')
    assert run(start, submit(quantity=3))[1][1]["codes"] == ["bad_quantity"]
    assert run(start.replace("own", "none"))[0] == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_script_runs_as_windows_saves_it(run, encoding):
    lines = ["# árvíztűrő", START, submit(expect={"status": "ok"})]
    assert run(*lines, encoding=encoding, end="\r\n")[0] == 0
    assert hudex("run", "-", input="\r\n".join(lines).encode(encoding)).stdout.count(b"ok") == 2


def test_standard_input_is_answered_line_by_line_without_qt():
    command = [sys.executable, "-X", "importtime", "-m", "hudex_desktop", "run", "-"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=CHECKOUT, text=True, **pipes) as process:
        print(START, file=process.stdin, flush=True)
        assert json.loads(process.stdout.readline()) == {"status": "ok", "codes": []}
        _, imports = process.communicate()
    assert "hudex_engine.runtime.host" in imports
    assert "PySide" not in imports


def test_a_reader_that_leaves_early_gets_no_traceback():
    command = [sys.executable, "-m", "hudex_desktop", "schema"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as program:
        program.stdout.close()
        assert (program.stderr.read(), program.wait()) == (b"", 1)


def test_the_manual_names_every_operation_and_field():
    manual = (CHECKOUT / "docs" / "scripts.md").read_text(encoding="utf-8")
    names = {*OPERATIONS}
    for operation in OPERATIONS.values():
        names.update(operation.required, operation.optional)
    assert [name for name in names if f"`{name}`" not in manual] == []
