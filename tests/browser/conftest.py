"""Real Chromium. `make test-browser` runs these tests, and `make test` never collects them."""

import pytest

from tests.browser.chromium import running_chromium
from tests.support.live import Server, environment
from tests.support.threaded import ThreadedHouse
from tests.support.web import busy_house, under_controls


@pytest.fixture(scope="session")
def chromium():
    with running_chromium() as browser:
        yield browser


@pytest.fixture
def tabs(chromium):
    """Opens a page with cookies of its own. No page may break its security policy, throw, or open a dialog."""
    contexts, faults = [], []

    def tab(**options):
        contexts.append(chromium.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        # The test provider's page names a style sheet on another host. No request leaves this machine.
        contexts[-1].route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
        return page

    yield tab
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """It is under controls, so that every page has something to show."""
    server = Server(tmp_path_factory.mktemp("server"))
    try:
        with ThreadedHouse(server.url) as house:
            house.play([*busy_house(), *under_controls()]).notices()
            house.env = environment(redis_url=server.url, house="test")
            yield house
    finally:
        server.kill()
