import io
import json
import re
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from hypothesis import assume, given
from hypothesis import strategies as st

from hudex_desktop.scripting.operations import OPERATIONS
from hudex_desktop.scripting.runner import run_script
from tests.fuzz.mangling import NUMBERS, ODDITIES, assert_clear, fuzz, mangled, saved
from tests.support import CHECKOUT

OPENING = """{"op": "start", "at": "2021-07-19T09:00:00"}
{"op": "set_prices", "prices": {"BL Aug-21": "70.00"}}
{"op": "submit", "user": "alfa1", "ref": "a", "contract": "BL Aug-21", "side": "sell", "price": "70", "quantity": 5}
{"op": "submit", "user": "beta1", "ref": "b", "contract": "BL Aug-21", "side": "buy", "price": 70.0, "quantity": 2, "expect": {"status": "ok"}}
"""  # noqa: E501
CASES = [
    json.loads(line)
    for path in sorted((CHECKOUT / "tests" / "cases").glob("*.jsonl"))
    for line in path.read_text("utf-8").splitlines()
    if line.startswith("{") and '"start"' not in line
]
GOOD = {name: value for case in CASES for name, value in case.items() if name != "expect"}
GOOD.update(user="alfa1", ref="a", contract="BL Aug-21", trade=1, at="2021-07-20T09:00:00")
# As JSON text, since a script can hold numbers that Python would not write.
ODD_VALUES = st.one_of(
    ODDITIES.map(json.dumps),
    ODDITIES.map(json.dumps),
    st.sampled_from([each for each in NUMBERS if re.fullmatch(r"[-0-9.e]{1,40}", each)]),
    st.sampled_from(["null", "true", "[]", "{}", '[1, "x"]', '{"BL Aug-21": []}', '"\\ud800"']),
    st.tuples(ODDITIES, ODDITIES).map(lambda pair: json.dumps(dict([pair]))),
)


@st.composite
def requests(draw):
    name = draw(st.sampled_from(sorted(OPERATIONS)))
    operation = OPERATIONS[name]
    names = [
        *operation.required,
        *draw(st.lists(st.sampled_from(list(operation.optional)), max_size=2)),
    ]
    fields = {each: json.dumps(GOOD.get(each, 1)) for each in names}
    odd = draw(st.sampled_from([*names, "expect"]))
    fields[odd] = draw(ODD_VALUES)
    return f'{{"op": "{name}"' + "".join(f', "{key}": {each}' for key, each in fields.items()) + "}"


def run(data):
    output, errors = io.StringIO(), io.StringIO()
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(output), redirect_stderr(errors):
        path = Path(folder, "script.jsonl")
        path.write_bytes(data)
        status = run_script(str(path), remote=False)
    for line in output.getvalue().splitlines():
        assert json.loads(line)["status"] in ("ok", "warning", "rejected")
    assert "internal error" not in errors.getvalue()
    if status:
        assert_clear(errors.getvalue()[:10_000])
        assert re.match(r"line \d+: |Cannot read .*script.jsonl", errors.getvalue())
    return status


def test_the_opening_is_good_until_it_is_mangled():
    assert run(OPENING.encode()) == 0


@fuzz(40)
@given(saved(mangled([OPENING])))
def test_mangled_scripts(data):
    run(data)


@fuzz(60)
@given(requests())
def test_every_operation_with_odd_fields(request):
    # Years of an exchange's life are slow, but no hang.
    assume(not re.search('"clock".*"at": "?(2070|2021-10)', request))
    run((OPENING + request).encode())
