"""The acceptance test over FIX. A person works a QuickFIX system that knows nothing of the test."""

import asyncio
import re
import sys
from contextlib import asynccontextmanager, suppress
from datetime import datetime, timezone
from decimal import Decimal
from itertools import count

import pytest

from hudex_desktop.conformance import run as runs
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.conformance.record import record_html
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.steps import Pace
from hudex_desktop.conformance.verdict import has_passed, mandatory
from hudex_desktop.hosting.session import Listening
from hudex_engine.transports.fix.dictionary import quickfix_xml
from tests.fix.initiator import initiator, printed_configuration
from tests.fix.plain import Member
from tests.support import CHECKOUT, until

STATES = {
    "0": "firm",
    "1": "firm",
    "9": "withheld",
    "2": "filled",
    "4": "cancelled",
    "C": "expired",
}
TAGS = {
    "type": {"fill_and_kill": "59=3", "iceberg": ""},
    "validity": {"day": "59=0", "gtc": "59=1", "gtd": "59=6", "session": "386=1|336=SESSION"},
    "withheld": {"true": "18=S"},
    "purpose": {"hedging": "2593=1|2594=3|2595=Y", "speculative": "2593=1|2594=3|2595=N"},
    "liquidity_provision": {"true": "2593=1|2594=2|2595=Y"},
}
ROLES = {
    "client_id": "3",
    "decision_maker": "122",
    "execution_maker": "12",
    "algo_id": "12|2376=22",
}
STEP = Decimal("0.01")


class Person:
    """Reads each instruction, and answers from what the system has been sent and nothing else."""

    def __init__(self, referee, system, start_another):
        self.referee, self.system, self._start_another = referee, system, start_another
        self.names = (f"n{number}" for number in count())

    async def work(self):
        referee, step, doing = self.referee, 0, asyncio.ensure_future(asyncio.sleep(0))
        try:
            while True:
                await until(lambda step=step: referee.step_number != step)
                if doing.done():
                    doing.result()
                doing.cancel()
                step = referee.step_number
                doing = asyncio.ensure_future(self.perform(step, referee.task))
        finally:
            doing.cancel()

    async def perform(self, step, task):
        if task and (action := getattr(self, task.key, None)):
            facts = {k: v for k, v in task.facts.items() if k not in ("fix", "choices")}
            await self.ask("x", "320=in step|559=0|55=none", "y")
            answer = await action(**facts)
            if task.key.startswith("ask_"):
                self.referee.answer(step, str(answer))

    async def ask(self, kind, fields, awaited, tag=None, value=None):
        """Again until it is answered, since a question may be lost with its connection."""
        system, start = self.system, len(self.system.heard)

        def answers():
            return [e for e in system.heard[start:] if e[35] == awaited and e.get(tag) == value]

        while not answers():
            await until(lambda: system.is_logged_on)
            system.send(kind, fields)
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(until(answers), 3)
        return answers()[0]

    def report(self, order_id):
        return next(
            e for e in reversed(self.system.heard) if e.get(37) == order_id and e[35] == "8"
        )

    async def send(self, kind, fields):
        name = next(self.names)
        self.system.send(kind, f"11={name}|60=<TIME>|{fields}".rstrip("|"))
        await until(lambda: any(each.get(11) == name for each in self.system.heard[-60:]))
        return next(each for each in self.system.heard[-200:] if each.get(11) == name)

    async def log_on(self, cancel_on_disconnect="false", reset=False):
        self.system.do(log_off=True)
        await until(lambda: not self.system.is_logged_on)
        self.system.do(log_on={20002: "YN"[cancel_on_disconnect != "true"]}, reset=reset)

    async def log_on_reset(self):
        await self.log_on(reset=True)

    async def log_on_twice(self):
        async with self._start_another():
            await asyncio.Event().wait()

    async def submit(self, contract, side, price, quantity, more="", **rest):
        tags = [TAGS[name][rest[name]] for name in TAGS if name in rest]
        tags += [f"111={rest['visible']}"] if "visible" in rest else []
        if "until" in rest:
            moment = datetime.fromisoformat(rest["until"]).astimezone(timezone.utc)
            tags.append(f"126={moment:%Y%m%d-%H:%M:%S}")
        if parties := [f"448={rest[e]}|447=P|452={ROLES[e]}" for e in ROLES if e in rest]:
            tags += [f"453={len(parties)}", *parties]
        terms = f"55={contract}|54={1 + (side == 'sell')}|38={quantity}|40=2|44={price}"
        return await self.send("D", "|".join(filter(None, [terms, *tags, more])))

    submit_wrong = submit_lost = submit

    async def submit_and_confirm(self, **facts):
        await self.submit(**facts)
        await self.submit(**facts, more="20001=Y")

    async def submit_when_allowed(self, **facts):
        while (await self.ask("e", f"324=s|55={facts['contract']}|263=0", "f"))[326] != "17":
            await asyncio.sleep(0.1)
        while (await self.submit(**facts))[150] == "8":
            await asyncio.sleep(1)

    async def submit_many(self, count, limit, **facts):
        for _ in range(int(count)):
            await self.submit(**facts)
            await asyncio.sleep(1.1 / int(limit))

    async def modify(self, order_id, cl_ord_id="", price=None, quantity=None, total=None, more=""):
        known = self.report(order_id)
        assert cl_ord_id in ("", known[11])
        total = total or (int(known[14]) + int(quantity) if quantity else known[38])
        terms = f"55={known[55]}|54={known[54]}|40=2|44={price or known[44]}|38={total}"
        await self.send("G", f"41={known[11]}|{terms}|{more}")

    reduce = firm = modify

    async def withhold(self, **facts):
        await self.modify(**facts, more="18=S")

    async def cancel(self, order_id, cl_ord_id):
        known = self.report(order_id)
        await self.send("F", f"41={cl_ord_id}|55={known[55]}|54={known[54]}")

    async def cancel_all(self):
        await self.send("q", "530=7")

    async def entries(self, contract, kind):
        name = next(self.names)
        asked = f"262={name}|263=0|264=0|267=1|269={kind}|146=1|55={contract}"
        book = await self.ask("V", asked, "W", 262, name)
        return list(zip(map(Decimal, book.every(270)), map(int, book.every(271) or "0")))

    async def follow(self, contract, quantity, limit):
        own = None
        while True:
            price = (
                next(price for price, size in await self.entries(contract, 0) if size > 1) - STEP
            )
            if own is None:
                own = (await self.submit(contract, "buy", price, quantity))[37]
            elif Decimal(self.report(own)[44]) != price:
                await self.modify(own, price=price)
            await asyncio.sleep(0.5)

    async def quote(self, contract, quantity, spread):
        own = {}
        while True:
            low, high = [(await self.entries(contract, kind))[-1][0] for kind in (0, 1)]
            bid = (low + high - Decimal(spread)) / 2 // STEP * STEP
            for side, price in (("sell", bid + Decimal(spread)), ("buy", bid)):
                known = own.get(side) and self.report(own[side])
                if not known or known[151] == "0":
                    placed = self.submit(
                        contract, side, price, quantity, liquidity_provision="true"
                    )
                    own[side] = (await placed)[37]
                elif (Decimal(known[44]), known[151]) != (price, quantity):
                    await self.modify(own[side], price=price, quantity=quantity)
            await asyncio.sleep(0.2)

    async def ask_best_bid(self, contract):
        return (await self.entries(contract, 0))[0][0]

    async def ask_best_ask_quantity(self, contract):
        return (await self.entries(contract, 1))[0][1]

    async def ask_last_price(self, contract):
        return (await self.entries(contract, 2))[0][0]

    async def ask_settlement(self, contract):
        return (await self.entries(contract, 6))[0][0]

    async def ask_hours(self, contract):
        return (await self.ask("x", f"320=r|559=0|55={contract}", "y", 55, contract))[231]

    async def ask_last_trading_day(self, contract):
        return (await self.ask("x", f"320=r|559=0|55={contract}", "y", 55, contract))[541]

    async def ask_state(self, order_id, cl_ord_id):
        return STATES[self.report(order_id)[39]]

    async def ask_remaining(self, order_id, cl_ord_id):
        return self.report(order_id)[151]

    async def ask_filled(self, order_id, cl_ord_id):
        return self.report(order_id)[14]

    async def ask_position(self, contract):
        signs = {("F", "1"): 1, ("F", "2"): -1, ("H", "1"): -1, ("H", "2"): 1}
        own = (each for each in self.system.heard if each.get(55) == contract and 32 in each)
        return sum(signs[each.of(150, 54)] * int(each[32]) for each in own)

    async def ask_live_orders(self):
        name = next(self.names)
        return (await self.ask("AF", f"584={name}|585=7", "8", 584, name))[911]

    async def ask_problem(self):
        return self.report("NONE")[58].partition(":")[0]


@asynccontextmanager
async def refereeing(tmp_path, plain=False, patience=60, **answers):
    member = runs.Questionnaire(member="M", system="S", version="1", fix=True, **answers)
    referee = Referee(
        runs.Run(questionnaire=member), tmp_path / "run.json", Pace(patience, 1), "en"
    )
    async with referee.serving(tmp_path, Listening(port=0, fix_port=0, fix_plain=plain)):
        yield referee


@pytest.mark.slow
async def test_a_person_passes_every_case_with_a_quickfix_system(tmp_path):
    async with refereeing(tmp_path, **dict.fromkeys(runs.JOULE_TRAITS, True)) as referee:
        login = referee.bench.login

        def start(name):
            (folder := tmp_path / name).mkdir()
            (folder / "HUDEX-FIX44.xml").write_text(quickfix_xml())
            (folder / "server.crt").write_bytes(referee.bench.certificate.read_bytes())
            printed_configuration(
                folder,
                SocketConnectPort=login.port,
                SenderCompID=login.user,
                HeartBtInt=4,
                ReconnectInterval=1,
            )
            return initiator(folder, login.password)

        async with start("first") as system:
            await until(lambda: system.is_logged_on)
            working = asyncio.ensure_future(Person(referee, system, lambda: start("second")).work())
            try:
                for case in mandatory(referee.run):
                    result = await referee.play(case)
                    if working.done():
                        working.result()
                    assert result.passed, (case.key, result.seen, result.steps[-1])
            finally:
                working.cancel()
            assert system.sent == []
    assert has_passed(referee.run)
    page = record_html(referee.run, "en")
    for words in ("Passed: all 49", "over FIX 4.4", "Password=***", "TimeInForce=GOOD_TILL_CANCEL"):
        assert words in page
    assert login.password not in page + referee.path.read_text()


class Naive(Member):
    """It answers a TestRequest, and keeps no count of what it gets."""

    async def run(self):
        while message := await self.read():
            if message[35] == "1":
                self.send("0", f"112={message[112]}")


@pytest.mark.parametrize(
    ("case", "fields", "seen"),
    [
        ("fix-gap", "", "seen_nothing"),
        ("fix-resend", "", "seen_nothing"),
        ("fix-heartbeat", "", "seen_nothing"),
        ("submit-power", "|110=1", "seen_fault"),
        ("submit-power", "|59=4", "seen_fault"),
        ("submit-power", "|111=1", "seen_other"),
    ],
)
async def test_a_naive_engine_fails_what_concerns_it(tmp_path, case, fields, seen):
    result = await played(tmp_path, Naive, case, fields)
    assert (result.seen.key, len(result.steps)) == (seen, 1 + (case == "fix-gap"))


async def played(tmp_path, kind, case, fields=""):
    async with refereeing(tmp_path, plain=True, patience=3) as referee:
        system = kind(*referee.bench.login[3:])
        await system.log_on(referee.bench.login.port)
        running = asyncio.ensure_future(system.run())

        def obey():
            if (task := referee.task) and task.key.startswith("submit"):
                order = "11=a|55={contract}|54=1|38={quantity}|40=2|44={price}|60=<TIME>"
                system.send("D", order.format(**task.facts) + fields)

        referee.changed = obey
        result = await referee.play(CASES[case])
        system.cut()
        await running
    return result


class Sly(Member):
    """It makes the right kind of noise, without doing the task."""

    async def run(self):
        while message := await self.read():
            if message[35] == "0":
                self.send("2", "7=1|16=1")
            elif message[35] == "1":
                self.send("0", f"112={message[112]}")
                self.send("x", "320=r|559=4")


@pytest.mark.parametrize(
    ("case", "seen"), [("fix-gap", "seen_other"), ("fix-heartbeat", "seen_nothing")]
)
async def test_a_message_of_the_right_kind_is_not_enough(tmp_path, case, seen):
    result = await played(tmp_path, Sly, case)
    assert (result.seen.key, len(result.steps)) == (seen, 1 + (case == "fix-gap"))


async def test_at_a_terminal_the_answers_are_typed(tmp_path):
    names = "--member", "M", "--system", "S", "--system-version", "1", "--case", "market-data"
    where = "--fix", "--fix-plain", "--fix-port", "0", "--data-dir", tmp_path
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "hudex_desktop", "conformance", *names, *where),
        cwd=CHECKOUT,
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
    )
    facts = dict(
        re.findall(r"(\w+): +(\S+)", (await process.stdout.readuntil(b"Waiting")).decode())
    )
    system = Member(facts["User"], facts["Password"])
    await system.log_on(int(facts["Port"]))
    printed = ""
    async for line in process.stdout:
        printed += line.decode()
        if asked := re.search(r"in (.*)\? In FIX: 269=(\d)", line.decode()):
            request = f"262=m|263=0|264=1|267=1|269={asked[2]}|146=1|55={asked[1]}"
            (book,) = await system.ask("V", request)
            process.stdin.write(book[271 if asked[2] == "1" else 270].encode() + b"\n")
    assert (await process.wait(), "Of the 1 chosen cases, 1 passed." in printed) == (0, True)
    system.cut()
