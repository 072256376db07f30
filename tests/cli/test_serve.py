from tests.server.process import ServerProcess
from tests.support import hudex


def test_a_key_without_its_certificate_is_refused(tmp_path):
    done = hudex("serve", "--data-dir", tmp_path, "--port", 0, "--key", "site.key", text=True)
    assert (done.returncode, "--certificate" in done.stderr) == (2, True)


def test_it_says_when_the_options_for_a_new_exchange_come_too_late(tmp_path):
    server = ServerProcess(tmp_path, "--no-simulation", "--no-sftp")
    server.start().stop()
    assert "only a new exchange" not in server.log.read_text()
    server.start().stop()
    assert "only a new exchange" in server.log.read_text()


def test_a_folder_that_cannot_be_looked_into_is_named(tmp_path):
    done = hudex("backup", "--data-dir", tmp_path / ("x" * 300), text=True)
    assert (done.returncode, "xxx" in done.stderr, "Traceback" in done.stderr) == (2, True, False)
