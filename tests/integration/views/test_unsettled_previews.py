"""A preview of a house that the new edition has not yet taken over, or only in part."""

import pytest

from backstop.client import Client
from backstop.topology import SERVICES
from backstop_views.replica import Replica
from tests.support.books import command
from tests.support.editions import INTERRUPTED, inherited


def preview_and_outcome(server, house, bodies):
    house.load(server.redis)
    with Client(server.url, "test") as client:
        replica = Replica(client)
        previewed = [notice for body in bodies for notice in replica.send(body).notices]
        states = dict(replica.states)
    issued = len(house.send([]).streams["notices"])
    assert previewed == [body for _, body in house.send(bodies).streams["notices"][issued:]] != []
    assert states == {name: worker.decider.state for name, worker in house.workers.items()}


@pytest.mark.parametrize("started", [0, 1, 3])
def test_a_correction_is_previewed_as_it_will_be_noticed(server, started):
    losses = {"GSD": "112000000.00", "MBSD": "150000000.00"}
    revision = command("loss.revise", event="b-default", losses=losses, reason="overstated")
    preview_and_outcome(server, inherited("filed-example").send([], SERVICES[:started]), [revision])


@pytest.mark.parametrize("started", [0, 2, 4])
@pytest.mark.parametrize("name", INTERRUPTED)
def test_a_house_whose_services_stopped_at_different_commands(server, name, started):
    later = [command("date.advance", date="2019-06-03"), command("member.cease_to_act", event="next", member="E")]
    preview_and_outcome(server, inherited(name).send([], SERVICES[:started]), later)
