"""Taking over houses that edition 1 left with their services at different positions."""

import json
from itertools import islice
from random import Random

import pytest

from backstop.contracts.events.editions import EditionBegan
from backstop.contracts.events.margin import CalculationRefused
from backstop.contracts.events.membership import MemberAdmitted, RosterFrozen
from backstop.runtime.progress import Progress
from backstop.runtime.records import EDITION, Superseded
from backstop.topology import SERVICES
from tests.faults.crisis import crisis
from tests.faults.schedules import Memory, disturb
from tests.support.editions import INTERRUPTED, add_rule, inherited
from tests.support.tampering import difference, edit, rehash, verified
from tests.support.written import Written


def speak(member, cause):
    return [CalculationRefused(member=member, intraday=False, causes=[cause])]


def said(house, cause):
    """The member of each notice that `speak` gave rise to."""
    notices = (json.loads(body)["data"] for _, body in house.streams["notices"])
    return [notice["member"] for notice in notices if notice.get("causes") == [cause]]


def further(house, count):
    sent = len(house.streams["commands"])
    return list(islice(crisis(), sent, sent + count))


@pytest.fixture
def talkative(monkeypatch):
    """An edition in which margin publishes when it migrates, and for admissions, which nobody used to wait for."""

    def on_admission(state, event):
        return speak(event.member, "admitted") if event.member[-1] == "1" else ()

    add_rule(monkeypatch, "margin", MemberAdmitted, on_admission)
    add_rule(monkeypatch, "margin", EditionBegan, lambda state, event: speak("C", f"after {event.previous}"))


def test_what_is_published_for_a_command_that_others_have_passed_is_noticed_once_with_no_further_command(talkative):
    house = inherited("margin-behind")
    del house.streams["commands"][32:]
    assert (house.workers["margin"].position, house.workers["notifications"].position) == (29, 32)
    assert said(house.send([]), "admitted") == ["X1", "W1"]
    verified(house)
    house.send(further(house, 6))
    assert said(house, "admitted") == ["X1", "W1"]
    verified(house)


def test_an_inbox_that_is_full_of_late_events_is_still_read(talkative):
    house = inherited("margin-behind")
    house.workers["notifications"].batch_size = 1
    assert said(house.send([]), "admitted") == ["X1", "W1"]


@pytest.mark.parametrize("name", INTERRUPTED)
def test_a_service_migrates_once_though_it_is_restarted_before_its_first_turn(name, talkative):
    house = inherited(name).send([], ["margin"])
    house = Written(Written(house.cut()).send([]).cut()).send([])
    assert said(house, "after 1") == ["C"]
    for service in SERVICES:
        assert sum(b'"type":"edition.began"' in body for _, body in house.streams[f"events:{service}"]) == 1


def test_a_new_house_has_nothing_to_migrate(talkative):
    house = Written().send(islice(crisis(), 9))
    assert said(house, "after 1") == []
    assert all(json.loads(body)["edition"] == EDITION for _, body in house.streams["events:margin"])


def test_an_event_that_the_earlier_edition_read_past_is_taken_if_this_one_has_a_use_for_it(monkeypatch):
    house, taken = inherited("scattered"), []
    waiting = house.workers["notifications"]
    frozen = [id for id, body in house.streams["events:membership"] if b'"type":"roster.frozen"' in body]
    ahead = [id for id in frozen if int(id.split(b"-")[0]) > waiting.position]
    # Where it would have stood had nothing since been its business.
    ((progress_id, _),) = house.streams["progress:notifications"]
    cursors = waiting.committed.cursors | {"events:membership": house.workers["membership"].committed.head}
    moved = waiting.committed._replace(cursors=cursors).written("notifications")
    house.streams["progress:notifications"] = [(progress_id, moved)]
    add_rule(monkeypatch, "notifications", RosterFrozen, lambda state, event: taken.append(event) or ())
    house = Written(house.cut()).send([])
    assert len(taken) == len(ahead) > 0
    verified(house)


@pytest.mark.parametrize("name", INTERRUPTED)
def test_a_house_verifies_at_every_step_whichever_service_is_upgraded_first(name, talkative):
    house, order = inherited(name), Random(name).sample(SERVICES, len(SERVICES))
    for started in range(len(order) + 1):
        done = verified(house.send([], order[:started]))
    assert done.reconciled_to == len(house.streams["commands"])


@pytest.mark.parametrize("name", INTERRUPTED)
def test_no_schedule_of_delays_crashes_standbys_and_batch_sizes_changes_a_byte_of_an_upgrade(name, talkative):
    house = inherited(name)
    start, bodies = Memory(house.streams), further(house, 1)
    house.send(bodies)
    expected = {stream: entries for stream, entries in Memory(house.streams).written().items() if entries}
    del expected["commands"]
    for seed in range(12):
        memory = start.copy()
        memory.entries["commands"] = list(house.streams["commands"])
        disturb(memory, [], Random(seed))
        assert all(Progress.read(memory.stored(service)).is_settled for service in SERVICES), seed
        assert {stream: memory.entries[stream] for stream in expected} == expected, seed


def test_an_event_of_the_handover_is_replayed_like_any_other(talkative):
    house = inherited("margin-behind").send([])
    stream, entry = edit(house, "events:margin", b"after 1", b"after 0")
    rehash(house, "margin")
    found = difference(house)
    assert (found.stream, found.entry) == (stream, entry)


def test_a_copy_stops_once_a_later_edition_has_committed_even_with_no_events():
    house = Written().send(islice(crisis(), 3))
    edit(house, "progress:cclf", b'"edition": %d' % EDITION, b'"edition": %d' % (EDITION + 1))
    before = {stream: list(entries) for stream, entries in house.streams.items() if "cclf" in stream}
    with pytest.raises(Superseded, match=f"cclf has committed in edition {EDITION + 1}.*upgrade"):
        house.send(further(house, 3), ["intake", "cclf"])
    assert {stream: house.streams[stream] for stream in before} == before
    assert "upgrade" in difference(house).problem
