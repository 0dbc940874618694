"""A settlement system's view: nothing but redis-py and json."""

import json

import redis

from tests.support.live import LiveHouse, until
from tests.support.random_crisis import random_crisis

STEPS = [
    ("house.open", {"rulebook": "ficc", "date": "2019-03-04"}),
    *[("member.admit", {"member": member, "division": "GSD"}) for member in ("A", "0042", "42")],
    ("deposits.record", {"division": "GSD", "rows": [{"member": m, "required": "900"} for m in ("A", "0042", "42")]}),
    ("capital.record", {"quarter_end": "2018-12-31", "amount": "200"}),
    ("member.cease_to_act", {"event": "a", "member": "A"}),
    ("loss.report", {"event": "a", "losses": {"GSD": "1100.01"}}),
]


def test_plain_redis_and_json_are_enough_even_with_a_service_killed_mid_crisis(live):
    connection = redis.Redis.from_url(live.url)

    def send(id, kind, data):
        event = {"specversion": "1.0", "id": id, "source": "treasury-ops", "type": kind, "data": data}
        connection.xadd("backstop:{test}:commands", {"json": json.dumps(event)})

    def read(stream, kind):
        events = [json.loads(fields[b"json"]) for _, fields in connection.xrange(f"backstop:{{test}}:{stream}")]
        return [event for event in events if event["type"] == kind]

    live.start()
    for number, (kind, data) in enumerate(STEPS):
        send(str(number), kind, data)
    [demand] = until(lambda: read("notices:0042", "loss_allocation.notice"))
    assert (demand["data"]["amount"], demand["data"]["due_on"]) == ("500.01", "2019-03-06")
    assert demand in read("notices", "loss_allocation.notice")
    assert read("notices:42", "event_period.opened") == read("notices", "event_period.opened")

    live.kill("allocation")
    connection.xadd("backstop:{test}:commands", {b"\xff": b"junk"})
    for _ in range(2):
        send("wire-1", "payment.record", {"member": "0042", "division": "GSD", "amount": "500", "notice": demand["id"]})
    live.start("allocation").settle()
    assert [receipt["data"]["outstanding"] for receipt in read("notices", "payment.received")] == ["0.01"]
    assert not read("notices:42", "payment.received")
    assert "no field named json" in read("dead-letters", "command.dead_letter")[0]["data"]["reason"]
    assert until(lambda: "wire-1" in live.log("allocation") and "wire-1" in live.log("notifications"))
    connection.close()


def test_services_with_a_batch_of_three_issue_the_simulations_notices(server, tmp_path):
    simulated = random_crisis(seed=3, steps=120)
    live = LiveHouse(server.url, tmp_path, batch_size=3)
    try:
        live.client.send(simulated.bodies)
        live.start().settle()
        assert live.notices() == simulated.lines
    finally:
        live.stop()
