import signal

import pytest
from hypothesis import HealthCheck, settings

from tests.support.live import LiveHouse, Server

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell starts a background job with SIGINT ignored. The processes that tests stop with it would inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path / "server")
    yield server
    server.kill()


@pytest.fixture
def live(server, tmp_path):
    """A house on its own server, with no service started."""
    house = LiveHouse(server.url, tmp_path / "house")
    yield house
    house.stop()
