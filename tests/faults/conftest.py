import time
from types import SimpleNamespace

import pytest

from backstop.topology import SERVICES
from tests.faults.stage import ONE_ACT, Stage
from tests.faults.tls import TlsTerminator
from tests.support.hosted import Hosted
from tests.support.live import Server
from tests.support.written import console_on

PASSWORD = "not-for-the-logs"


@pytest.fixture
def hosted(server, tmp_path):
    """With no service started."""
    house = Hosted(server.url, tmp_path / "data")
    yield house
    house.close()


@pytest.fixture
def console(server, monkeypatch, capsys):
    return console_on(server.url, monkeypatch, capsys)


@pytest.fixture(scope="package")
def resting(tmp_path_factory):
    """A house reached over TLS, which plays one act and then idles while other tests run."""
    folder = tmp_path_factory.mktemp("resting")
    server = Server(folder / "server", "--user", "house", "on", f">{PASSWORD}", "~*", "+@all")
    tls = TlsTerminator(folder, server.port)
    stage = Stage(f"rediss://house:{PASSWORD}@127.0.0.1:{tls.port}?ssl_ca_certs={tls.certificate}", folder / "house")
    try:
        stage.play(ONE_ACT)
        stage.start_and_wait(*SERVICES)
        stage.settle()
        commands = server.redis.info("stats")["total_commands_processed"]
        yield SimpleNamespace(
            stage=stage, server=server, password=PASSWORD, since=time.monotonic(), commands=commands, cpu=stage.cpu()
        )
    finally:
        stage.stop()
        tls.close()
        server.kill()
