"""`hudex serve` as a process on loopback, reached by OpenSSH, paramiko, JSch and asyncssh."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
from datetime import datetime
from functools import partial
from pathlib import Path

import paramiko
import pytest

from hudex_desktop import client as hudex
from tests.reports.venue import DAY, LEI, Venue, columns, rows, written
from tests.server.process import ServerProcess, serving
from tests.support import at, order

asyncssh = pytest.importorskip("asyncssh")
DRAFT = f"{DAY}_positions_ALFA.csv"
REPLY = f"/ALFA/upload/{DAY}_positions_ALFA.reply.csv"
JSCH = Path("/usr/share/java/jsch.jar")
needs_openssh = pytest.mark.skipif(
    not shutil.which("sftp") or os.name == "nt", reason="needs OpenSSH's sftp"
)


@pytest.fixture
async def server(tmp_path):
    async with serving(tmp_path / "data") as running:
        running.sftp_port = int(re.search(r"SFTP port: +(\d+)", running.greeting)[1])
        running.alfa = await running.connect("alfa1")
        running.beta = await running.connect("beta1")
        await running.beta.send(order("sell", 5, "70"))
        await running.alfa.send(order("buy", 5, "70"))
        running.operator = await running.connect("operator")
        await running.operator.send(hudex.MoveClock(to=datetime(2021, 7, 19, 18)))
        yield running


async def draft_of(server):
    return (await server.alfa.send(hudex.DescribeReporting())).reporting.reports[0]


async def log_in(server, user="alfa1", password=None):
    password = password or await server.password(user)
    options = {"known_hosts": None, "client_keys": None, "agent_path": None, "config": None}
    return await asyncssh.connect(
        "127.0.0.1", server.sftp_port, username=user, password=password, **options
    )


@needs_openssh
async def test_openssh_fetches_amends_and_returns_a_draft_and_reaches_no_other(server, tmp_path):
    asker = tmp_path / "ask"
    asker.write_text(f"#!/bin/sh\necho '{await server.password('alfa1')}'\n")
    asker.chmod(0o700)
    known = known_hosts(server, tmp_path)

    async def sftp(*commands):
        settings = f"UserKnownHostsFile={known}", "PubkeyAuthentication=no", "BatchMode=no"
        command = ["sftp", "-F", os.devnull, *(f"-o{each}" for each in settings), "-b", "-"]
        process = await asyncio.create_subprocess_exec(
            *(*command, "-P", str(server.sftp_port), "alfa1@127.0.0.1"),
            cwd=tmp_path,
            env={**os.environ, "SSH_ASKPASS": str(asker), "SSH_ASKPASS_REQUIRE": "force"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        output, _ = await process.communicate("\n".join(commands).encode())
        return process.returncode, output.decode()

    status, said = await sftp("ls -1", f"get ALFA/positions/{DRAFT}", f"get -r public/{DAY} day")
    assert (status, said.splitlines()[1:3]) == (0, ["ALFA", "public"]), said
    assert len(list((tmp_path / "day").iterdir())) == 6
    (line,) = rows((tmp_path / DRAFT).read_bytes())
    (tmp_path / "wrong.csv").write_bytes(written([{**line, "Net quantity": "4464"}]))
    (tmp_path / DRAFT).write_bytes(written([{**line, "Ultimate parent": LEI}]))
    (tmp_path / "large.csv").write_bytes(written([line]) + b"\n" * 2**20)
    status, said = await sftp(
        "cd ALFA/upload", "put wrong.csv", "-put large.csv", "get *.reply.csv"
    )
    assert status == 0, said
    assert columns(rows((tmp_path / "wrong.reply.csv").read_bytes()), "Result", "Row") == [
        ("REJECTED", "2")
    ]
    assert "over the limit of 1 MB" in (tmp_path / "large.reply.csv").read_text()
    assert (await draft_of(server)).state == "draft"
    assert (await sftp(f"put -p {DRAFT} ALFA/positions/"))[0] == 0
    assert (await draft_of(server)).holders[0].parent == LEI
    for command in (
        f"get BETA/positions/{DAY}_positions_BETA.csv",
        f"get ALFA/../BETA/{DAY}/{DAY}_remit_BETA.xml",
        "ls BETA",
        f"get ../../../../..{server.journal}",
        f"put {DRAFT} BETA/upload/a.csv",
        f"put {DRAFT} public/a.csv",
        "ln -s /BETA ALFA/upload/link",
    ):
        status, said = await sftp(command)
        assert status == 1
        assert re.search("not found|No such file|Permission denied", said), said


async def test_there_is_no_shell_forwarding_or_way_onto_the_disk(server):
    async with await log_in(server) as connection:
        for attempt in (
            lambda: connection.run("id"),
            lambda: connection.run(),
            lambda: connection.open_connection("127.0.0.1", server.port),
            lambda: connection.forward_remote_port("127.0.0.1", 0, "127.0.0.1", server.port),
        ):
            with pytest.raises((asyncssh.ChannelOpenError, asyncssh.ChannelListenError)):
                await attempt()
        sftp, real = await connection.start_sftp_client(), str(server.folder)
        for attempt in (
            lambda: sftp.mkdir(f"{real}/made"),
            lambda: sftp.remove(str(server.log)),
            lambda: sftp.rename(str(server.log), f"{real}/made"),
            lambda: sftp.link(str(server.log), f"{real}/made"),
            lambda: sftp.symlink("server.log", f"{real}/made"),
            lambda: sftp.rmdir(real),
            lambda: sftp.statvfs(real),
            lambda: sftp.listdir(real),
            lambda: sftp.remove(f"/ALFA/positions/{DRAFT}"),
        ):
            with pytest.raises((asyncssh.SFTPPermissionDenied, asyncssh.SFTPNoSuchFile)):
                await attempt()
        await sftp.get(f"/ALFA/{DAY}", server.folder / "got", recurse=True)
        assert rows((server.folder / "got" / DRAFT).read_bytes())[0]["Net quantity"] == "3720"


async def test_half_an_upload_is_dropped_and_logins_follow_the_exchanges(server):
    for end in (lambda c, sftp: sftp.exit(), lambda c, sftp: c.abort()):
        connection = await log_in(server)
        sftp = await connection.start_sftp_client()
        (line,) = rows(await (await sftp.open(f"/ALFA/positions/{DRAFT}", "rb")).read())
        file = await sftp.open("/ALFA/upload/a.csv", "wb")
        await file.write(written([{**line, "Risk reducing": "TRUE"}]))
        end(connection, sftp)
        await sftp.wait_closed()
        connection.close()
    async with await log_in(server) as connection:
        sftp = await connection.start_sftp_client()
        assert await sftp.listdir("/ALFA/upload") == []
        assert (await draft_of(server)).state == "draft"
        assert server.tool("users", "remove", "alfa1").returncode == 0
        with pytest.raises(asyncssh.SFTPPermissionDenied):
            await sftp.listdir("/ALFA")
    for user, password in (("alfa1", None), ("beta1", "not the password"), ("public", "any")):
        with pytest.raises(asyncssh.PermissionDenied):
            await log_in(server, user, password)


def as_hedge(content):
    return written([{**each, "Risk reducing": "TRUE"} for each in rows(content)])


def known_hosts(server, folder, name="ssh-host-key"):
    key = asyncssh.read_private_key(server.folder / name)
    assert key.get_fingerprint() in server.greeting
    path = folder / "known"
    path.write_bytes(f"[127.0.0.1]:{server.sftp_port} ".encode() + key.export_public_key())
    return path


def new_key(path, kind="ssh-ed25519", private="openssh", public="openssh"):
    key = asyncssh.generate_private_key(kind, comment="nightly job")
    key.write_private_key(path, private)
    key.write_public_key(f"{path}.pub", public)
    path.chmod(0o600)
    return key


@pytest.fixture
async def job(server):
    """paramiko blocks, which is harmless: the server is a process of its own."""
    with paramiko.Transport(("127.0.0.1", server.sftp_port)) as transport:
        transport.connect(username="alfa1", password=await server.password("alfa1"))
        yield paramiko.SFTPClient.from_transport(transport)


def read(job, path):
    with job.open(path, "rb") as file:
        return file.read()


@pytest.mark.parametrize("folder", ["/ALFA/upload", "/ALFA/positions", "/ALFA", f"/ALFA/{DAY}"])
async def test_paramiko_checks_what_it_has_put_and_then_gets_the_report(
    server, job, tmp_path, folder
):
    mine = tmp_path / "mine"
    mine.write_bytes(as_hedge(read(job, f"/ALFA/positions/{DRAFT}")) + b"\r\n" * 9)
    assert job.put(mine, f"{folder}/{DRAFT}").st_size == mine.stat().st_size
    assert (await draft_of(server)).lines[0].risk_reducing
    assert rows(read(job, REPLY))[0]["Result"] == "ACCEPTED"
    job.get(f"/ALFA/positions/{DRAFT}", mine)
    assert mine.read_bytes().endswith(b"TRUE,BL Aug-21,\r\n")


@pytest.mark.parametrize("passing", [f"{DRAFT}.filepart", f"{DRAFT}.tmp", f".{DRAFT}", "4f2a"])
async def test_an_upload_under_a_passing_name_is_answered_under_its_last(server, job, passing):
    content, folder = as_hedge(read(job, f"/ALFA/positions/{DRAFT}")), "/ALFA/positions"
    is_known_as_passing = passing != "4f2a"
    with job.open(f"{folder}/{passing}", "wb") as file:
        file.write(content[:99] if is_known_as_passing else content)
    if is_known_as_passing:
        # The rest comes as when WinSCP takes up a transfer again, and it deletes the target.
        with job.open(f"{folder}/{passing}", "r+b") as file:
            file.seek(99)
            file.write(content[99:])
        assert ((await draft_of(server)).state, job.listdir("/ALFA/upload")) == ("draft", [passing])
        job.remove(f"{folder}/{DRAFT}")
    job.rename(f"{folder}/{passing}", f"{folder}/{DRAFT}")
    assert (await draft_of(server)).lines[0].risk_reducing
    assert job.listdir("/ALFA/upload") == [DRAFT, Path(REPLY).name]
    assert rows(read(job, REPLY))[0]["Result"] == "ACCEPTED"


async def test_names_and_times_tell_a_job_what_is_finished_and_what_is_new(server, job):
    def times(folder):
        return {e.filename.partition("_")[2]: e.st_mtime for e in job.listdir_attr(folder)}

    async def move_to(text):
        await server.operator.send(hudex.MoveClock(to=at(text)))
        return at(text).timestamp()

    def newer(folder, before):
        return {name: time for name, time in times(folder).items() if time != before.get(name)}

    day, close = f"/ALFA/{DAY}", at(f"{DAY}T18:00").timestamp()
    early, public = times(day), times(f"/public/{DAY}")
    assert [name for name in {**early, **public} if "provisional" not in name] == [
        *(f"positions_ALFA.{kind}" for kind in ("csv", "xlsx", "xml")),
        "position-schema.xsd",
    ]
    with pytest.raises(FileNotFoundError):
        job.stat(f"{day}/{DAY}_trades_ALFA.csv")
    evening = await move_to(f"{DAY}T19:00")
    await server.alfa.send(order("buy", 1, "70", withheld=True))
    assert newer(f"/public/{DAY}", public) == {}
    assert newer(day, early) == dict.fromkeys(
        ["order-records-provisional_ALFA.csv", "remit-provisional_ALFA.xml"], evening
    )
    morning = await move_to("2021-07-20T09:00")
    final = times(day)
    assert [name for name in final if "provisional" in name] == []
    assert final["clearing_ALFA.csv"] == at("2021-07-20T00:00").timestamp()
    assert final["positions_ALFA.csv"] == close
    # The clock stands still, and each change must still look newer.
    report = await draft_of(server)
    for later, email in enumerate(("a@alfa.example", "b@alfa.example")):
        holders = (hudex.PositionHolder(report.entity, email),)
        await server.alfa.send(
            hudex.AmendPositionReport(day=DAY, lines=report.lines, holders=holders)
        )
        assert job.stat(f"/ALFA/positions/{DRAFT}").st_mtime == morning + later
    final = times(day)
    await server.operator.send(hudex.AllowLateRequest(trade=1))
    await server.alfa.send(hudex.CancelTrade(trade=1))
    assert (await server.beta.send(hudex.AnswerCancellation(trade=1, agree=True))).ok
    assert {name.split(".")[0] for name in newer(day, final)} == {"trades_ALFA", "positions_ALFA"}


@needs_openssh
async def test_a_back_office_logs_in_with_a_key_reads_and_changes_nothing(server, tmp_path):
    key, known = new_key(tmp_path / "id"), known_hosts(server, tmp_path)
    assert server.tool("users", "add", "books", "--member", "ALFA", "--back-office").returncode == 0

    def sftp(command, user="books"):
        settings = f"UserKnownHostsFile={known}", "IdentitiesOnly=yes", "IdentityAgent=none"
        options = ["-F", os.devnull, *(f"-o{each}" for each in settings), "-i", "id", "-b", "-"]
        called = ["sftp", *options, "-P", str(server.sftp_port), f"{user}@127.0.0.1"]
        return subprocess.run(
            called, input=command.encode(), cwd=tmp_path, capture_output=True
        ).returncode

    keys = partial(server.tool, "users", "keys", "books")
    assert (sftp("ls"), keys().stdout) == (255, "books has no keys.\n")
    assert "private key" in keys("--add", tmp_path / "id").stderr
    listed = keys("--add", tmp_path / "id.pub").stdout
    assert listed == f"{key.get_fingerprint()} ssh-ed25519 nightly job\n"
    assert sftp(f"get -p ALFA/positions/{DRAFT}") == 0
    assert (tmp_path / DRAFT).stat().st_mtime == at(f"{DAY}T18:00").timestamp()
    assert (sftp(f"put {DRAFT} ALFA/upload/"), sftp("ls BETA"), sftp("ls", "alfa1")) == (1, 1, 255)
    assert keys("--remove", key.get_fingerprint()).returncode == 0
    assert sftp("ls") == 255
    keys("--add", tmp_path / "id.pub")
    server.tool("users", "remove", "books")
    assert sftp("ls") == 255


@pytest.mark.skipif(not (JSCH.exists() and shutil.which("javac")), reason="needs a JDK and JSch")
async def test_the_original_jsch_logs_in_with_a_key_and_returns_a_draft(server, tmp_path):
    new_key(tmp_path / "id", "ssh-rsa", "pkcs1-pem")
    added = hudex.ChangeSftpKeys(user="alfa1", add=(tmp_path / "id.pub").read_text())
    assert (await server.alfa.send(added)).ok
    known = known_hosts(server, tmp_path, "ssh-host-key-ecdsa")
    program = "java", "-cp", JSCH, Path(__file__).with_name("NightlyJob.java")
    arguments = server.sftp_port, known, tmp_path / "id", DRAFT
    done = subprocess.run([*map(str, (*program, *arguments))], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert rows(done.stdout)[0]["Result"] == "ACCEPTED"
    assert (await draft_of(server)).lines[0].risk_reducing


async def test_keys_are_read_as_their_programs_save_them_and_kept_apart(venue, tmp_path):
    async def change(sender="alfa1", **fields):
        return await venue.send(sender, hudex.ChangeSftpKeys(user="alfa1", **fields))

    made = []
    for kind, form in (
        ("ssh-rsa", "rfc4716"),
        ("ecdsa-sha2-nistp384", "pkcs8-pem"),
        ("ssh-ed25519", "openssh"),
    ):
        made.append(new_key(tmp_path / "id", kind, public=form).get_fingerprint())
        text = (tmp_path / "id.pub").read_text()
        assert (await change(add=text.replace("\n", "\r\n"))).ok
    weak = asyncssh.generate_private_key("ssh-rsa", key_size=1024).export_public_key().decode()
    for wrong, cause in (
        ({"add": weak}, "RSA of 2048 bits or more"),
        ({"add": text[:40]}, "not a whole public key"),
        ({"add": text * 2}, "several keys"),
        ({"add": "PuTTY-User-Key-File-3: ssh-rsa"}, "private key"),
        ({"remove": "SHA256:none"}, "has no key with the fingerprint"),
    ):
        assert cause in (await change(**wrong)).message
    assert (await change("alfa2")).codes == ["not_permitted"]
    await venue.do("alfa1", hudex.SetPassword(user="alfa1", password="another one"))
    await venue.exchange.close()
    async with Venue(await hudex.LocalExchange.open(tmp_path / "test.hudex")) as venue:
        assert [each.fingerprint for each in (await change("operator")).sftp_keys] == made
        for _ in range(8):
            new_key(tmp_path / "id")
            reply = await change(add=(tmp_path / "id.pub").read_text())
        assert "may have 10 keys" in reply.message


async def test_without_the_extra_the_server_says_how_to_get_it(tmp_path, monkeypatch):
    (tmp_path / "asyncssh.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), *sys.path]))
    server = ServerProcess(tmp_path / "data", "--no-simulation").start()
    try:
        assert "hudex-desktop[server]" in server.greeting
        assert (await (await server.connect("alfa1")).send(hudex.DescribeReporting())).ok
    finally:
        await server.close()
