import pytest

from backstop.runtime.address import read_url
from backstop.runtime.settings import Settings
from backstop.runtime.witness import Witness


@pytest.fixture
def witness(tmp_path):
    def witness(url="redis://a:1", house="ficc"):
        return Witness("intake", read_url(url), Settings(data_dir=tmp_path, house=house))

    return witness


def test_a_witness_is_of_one_house_on_one_server_whoever_logs_in(witness):
    witness().note(7, "/data")
    assert witness("redis://ops:secret@a:1/0").recall("/data") == 7
    others = (witness("redis://a:2"), witness("redis://a:1/1"), witness(house="nscc"))
    assert [other.recall("/data") for other in others] == [0, 0, 0]


def test_a_server_started_in_the_wrong_folder_is_still_held_to_its_history(witness):
    witness().note(7, "/var/lib/redis")
    assert witness().recall("/root") == witness().recall(None) == 7


def test_a_throwaway_server_does_not_bind_the_next_on_its_port(witness):
    witness().note(7, "/tmp/first")
    assert (witness().recall("/tmp/first"), witness().recall("/tmp/second")) == (7, 0)


def test_a_spoilt_note_still_says_that_there_was_a_history(witness):
    witness().note(7, None)
    (witness().folder / "intake.json").write_text("{")
    assert witness().recall(None) > 0
