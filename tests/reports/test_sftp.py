"""`hudex serve` as a process on loopback, reached by OpenSSH's own programs and by asyncssh."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
from datetime import datetime

import pytest

from hudex_desktop import client as hudex
from tests.reports.venue import DAY, LEI, columns, rows, written
from tests.server.process import ServerProcess, serving
from tests.support import order

asyncssh = pytest.importorskip("asyncssh")
DRAFT = f"{DAY}_positions_ALFA.csv"


@pytest.fixture
async def server(tmp_path):
    async with serving(tmp_path / "data") as running:
        running.sftp_port = int(re.search(r"SFTP port: +(\d+)", running.greeting)[1])
        running.alfa = await running.connect("alfa1")
        await (await running.connect("beta1")).send(order("sell", 5, "70"))
        await running.alfa.send(order("buy", 5, "70"))
        operator = await running.connect("operator")
        await operator.send(hudex.MoveClock(to=datetime(2021, 7, 19, 18)))
        yield running


async def draft_of(server):
    return (await server.alfa.send(hudex.DescribeReporting())).reporting.reports[0]


async def log_in(server, user="alfa1", password=None):
    password = password or await server.password(user)
    options = {"known_hosts": None, "client_keys": None, "agent_path": None, "config": None}
    return await asyncssh.connect(
        "127.0.0.1", server.sftp_port, username=user, password=password, **options
    )


@pytest.mark.skipif(not shutil.which("sftp") or os.name == "nt", reason="needs OpenSSH's sftp")
async def test_openssh_fetches_amends_and_returns_a_draft_and_reaches_no_other(server, tmp_path):
    asker = tmp_path / "ask"
    asker.write_text(f"#!/bin/sh\necho '{await server.password('alfa1')}'\n")
    asker.chmod(0o700)
    known = tmp_path / "known"
    key = asyncssh.read_private_key(server.folder / "ssh-host-key")
    assert key.get_fingerprint() in server.greeting
    known.write_bytes(f"[127.0.0.1]:{server.sftp_port} ".encode() + key.export_public_key())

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
    assert len(list((tmp_path / "day").iterdir())) == 5
    (line,) = rows((tmp_path / DRAFT).read_bytes())
    (tmp_path / "wrong.csv").write_bytes(written([{**line, "Net quantity": "6"}]))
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
        assert rows((server.folder / "got" / DRAFT).read_bytes())[0]["Net quantity"] == "5"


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


async def test_without_the_extra_the_server_says_how_to_get_it(tmp_path, monkeypatch):
    (tmp_path / "asyncssh.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), *sys.path]))
    server = ServerProcess(tmp_path / "data", "--no-simulation").start()
    try:
        assert "hudex-desktop[server]" in server.greeting
        assert (await (await server.connect("alfa1")).send(hudex.DescribeReporting())).ok
    finally:
        await server.close()
