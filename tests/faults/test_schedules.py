import json

import pytest

from backstop.topology import SERVICES
from backstop_views.wiring import new_simulation
from tests.faults.schedules import Recording, run_schedule


@pytest.fixture(scope="module")
def recording():
    return Recording(seed=1, commands=40)


def test_the_undisturbed_workers_agree_with_the_plain_loop(recording):
    simulation = new_simulation()
    notices = [notice for body in recording.bodies for notice in simulation.send(body).notices]
    assert [body for _, body in recording.stores[-1].entries["notices"]] == notices


def test_the_crisis_gives_every_service_work_and_feeds_back(recording):
    entries = [(name, stream) for name, stream in recording.stores[-1].entries.items() if name != "commands"]
    kinds = {name: {json.loads(body)["type"] for _, body in stream} for name, stream in entries}
    assert kinds["notices"] >= {"loss_allocation.notice", "corporate_contribution.applied", "cclf.transaction_opened"}
    assert any(kind.startswith("margin.") for kind in kinds["notices"])
    assert kinds["events:intake"] >= {"command.repeated", "command.unreadable"}
    assert all(len(kinds[f"events:{service}"]) > 3 for service in SERVICES)


@pytest.mark.parametrize("first", [0, 1000])
def test_no_schedule_of_delays_crashes_standbys_and_batch_sizes_changes_a_byte(recording, first):
    for seed in range(first, first + 250):
        run_schedule(recording, seed, window=4)
