import os

import pytest

from backstop_views.sources.played import PlayedSource
from backstop_web.house import House
from tests.support.web import OPERATIONS, busy_house, serving, under_controls


@pytest.fixture(autouse=True)
def no_settings(monkeypatch):
    for name in [name for name in os.environ if name.startswith(("BACKSTOP_OIDC_", "BACKSTOP_WEB_"))]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def played():
    return PlayedSource("busy", [*busy_house(), *under_controls()])


@pytest.fixture(scope="module")
def site(played):
    with serving(House(played)) as site:
        yield site


@pytest.fixture(scope="module")
def operations(site):
    with site.viewer(OPERATIONS) as client:
        yield client
