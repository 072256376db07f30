"""The back-office cases, by a nightly job that knows only SFTP."""

import csv
import io

import asyncssh

from hudex_desktop.conformance.cases import CASES
from hudex_desktop.conformance.example import TradingSystem
from tests.conformance.test_marking import refereeing


class OverSftp(TradingSystem):
    async def rows(self, task, name):
        async with self.sftp.open(f"MEMBER/{task['day']}/{task['day']}_{name}_MEMBER.csv") as file:
            return list(csv.DictReader(io.StringIO(await file.read())))

    async def upload(self, rows):
        async with self.sftp.open("MEMBER/upload/wrong.csv", "w") as file:
            await file.write("A refused file fails no case.")
        async with self.sftp.open("MEMBER/upload/mine.csv", "w") as file:
            await file.write("\n".join(map(",".join, [rows[0], *(e.values() for e in rows)])))


class CountsCancelledTrades(OverSftp):
    async def rows(self, task, name):
        return [{**each, "Cancelled": "FALSE"} for each in await super().rows(task, name)]


async def played(tmp_path, kind, *cases):
    alone = {"config": None, "known_hosts": None, "client_keys": None, "agent_path": None}
    async with refereeing(tmp_path, kind, back_office=True) as (referee, system):
        login = {"username": "tester", "password": referee.bench.login.password}
        port = referee.bench.session.sftp.port
        async with asyncssh.connect("127.0.0.1", port, **login, **alone) as ssh:
            system.sftp = await ssh.start_sftp_client()
            return [await referee.play(each) for each in cases]


async def test_a_job_passes_each_case_over_sftp_and_again(tmp_path):
    cases = [each for each in CASES.values() if "back_office" in each.needs] * 2
    results = await played(tmp_path, OverSftp, *cases)
    assert [(each.passed, each.seen) for each in results] == [(True, None)] * 8
    answers = [step.met[0].facts["right"] for step in results[3].steps]
    assert answers[0] == "0"
    assert all(float(each) for each in (answers[1], answers[3]))


async def test_a_job_that_overlooks_a_cancellation_fails(tmp_path):
    (result,) = await played(tmp_path, CountsCancelledTrades, CASES["reconcile-cancellation"])
    assert int(result.seen.facts["answer"]) == int(result.expected.facts["right"]) + 1
