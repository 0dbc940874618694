"""Notices change only with the edition. Read the README beside this file before changing the pin."""

import pytest

from backstop.runtime.records import EDITION
from tests.stored import generate, pin
from tests.support.editions import move_a_spare_cent


@pytest.mark.parametrize("name", pin.scenarios())
def test_the_notices_of_a_stored_scenario_are_those_of_this_edition(name):
    before, now = pin.pinned().get(name), pin.pin_of(pin.scenarios()[name])
    assert before and before["commands"] == now["commands"], "not pinned yet: run python -m tests.stored.generate"
    assert not pin.changed_notices(before, now), f"these are not the notices of edition {EDITION}: raise EDITION"


def test_one_moved_cent_breaks_the_pin_and_cannot_be_pinned_under_the_same_edition(monkeypatch, tmp_path):
    name = "scenarios/spare-cents"
    path = pin.scenarios()[name]
    monkeypatch.setattr(pin, "scenarios", lambda: {name: path})
    monkeypatch.setattr(pin, "PIN", tmp_path / "pin.json")
    generate.write_pin(afresh=False)
    move_a_spare_cent(monkeypatch)
    assert "loss_allocation.notice" in pin.changed_notices(pin.pinned()[name], pin.pin_of(path))
    with pytest.raises(SystemExit, match="raise EDITION"):
        generate.write_pin(afresh=False)


def test_this_edition_has_stored_houses():
    assert list(generate.FOLDER.glob("*.backup"))
