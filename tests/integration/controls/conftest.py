import pytest

from tests.support.operators import ALICE, BOB, CAROL, ENABLE, FEED
from tests.support.threaded import ThreadedHouse
from tests.support.written import console_on, example


@pytest.fixture
def plain(server):
    with ThreadedHouse(server.url) as house:
        yield house.play(example("filed-example"))


@pytest.fixture
def house(plain):
    return plain.send("controls.enable", **ENABLE)


@pytest.fixture
def console(server, monkeypatch, capsys, tmp_path):
    """In a folder that holds NAME.key for each operator."""
    for person in ALICE, BOB, CAROL, FEED:
        person.save(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BACKSTOP_KEY", raising=False)
    return console_on(server.url, monkeypatch, capsys)
