"""Commands sent with FastStream's own `publish`, to a real server."""

import asyncio
import json
from pathlib import Path
from struct import pack

import pytest
from faststream.redis import RedisBroker
from hypothesis import given
from hypothesis import strategies as st
from pydantic import BaseModel

from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.entry import body_of
from backstop.contracts.envelope import Malformed, read_command
from backstop_admin.audit.cut import take_cut
from backstop_admin.dead_letters import original, read_letters
from tests.support.operators import ENABLE, FEED
from tests.support.threaded import ThreadedHouse
from tests.support.written import Written, console_on, example

COMMANDS = "backstop:{test}:commands"
MAGIC = b"\x89BIN\r\n\x1a\n"


class CloudEvent(BaseModel):
    specversion: str = "1.0"
    id: str
    source: str = "treasury"
    type: str = "payment.record"
    data: RecordPayment


def payment(cents):
    return RecordPayment(member="X", division="GSD", amount=cents)


def event(id, amount):
    data = {"member": "X", "division": "GSD", "amount": amount}
    return {"specversion": "1.0", "id": id, "source": "treasury", "type": "payment.record", "data": data}


def attributes(id):
    return {"ce-type": "payment.record", "ce-source": "treasury", "ce-id": id}


@pytest.fixture
def house(server):
    with ThreadedHouse(server.url) as house:
        house.play(example("filed-example")).notices()
        yield house


def publish(house, *messages):
    """Each is a message and its headers. Returns their outcomes."""

    async def send():
        async with RedisBroker(house.url, logger=None) as broker:
            for message, headers in messages:
                await broker.publish(message, stream=COMMANDS, headers=headers, correlation_id="trace-1")

    first = house.commands + 1
    asyncio.run(send())
    return house.client.outcomes(range(first, house.commands + 1))


def receipts(house):
    notices = map(json.loads, house.notices())
    return [notice["data"]["amount"] for notice in notices if notice["type"] == "payment.received"]


def test_every_natural_form_takes_effect_once_and_survives_a_backup(house, monkeypatch, capsys, tmp_path):
    before = receipts(house)
    forms = [
        (event("dict", "0.01"), None),
        (CloudEvent(id="model", data=payment(2)), {"traceparent": "00-1"}),
        (json.dumps(event("text", "0.03")), {"desk": "Zürich 株😀", "más": "x"}),
        (json.dumps(event("bytes", "0.04")).encode(), {"raw": "é".encode()}),
        (payment(5), attributes("reçu")),
        (event("", "0.06")["data"], {"CE_type": "payment.record", "ce_source": "treasury", "ce_id": "kafka"}),
    ]
    first = publish(house, *forms)
    assert [outcome.repeats for outcome in publish(house, *forms)] == [outcome.number for outcome in first]
    house.client.source = "treasury"
    assert house.client.publish(payment(5), id="reçu").repeats == first[4].number
    assert "already used the id" in publish(house, (payment(7), attributes("dict")))[0].reason
    publish(house, (payment(8), None))
    assert receipts(house) == [*before, "0.01", "0.02", "0.03", "0.04", "0.05", "0.06"]

    console = console_on(house.url, monkeypatch, capsys)
    line = console("log", "--json", "--person", "treasury").lines[4]
    assert (line["id"], line["type"], line["outcome"]) == ("reçu", "payment.record", "accepted")
    assert console("backup", tmp_path / "file").status == 0
    assert console("restore", tmp_path / "file", "--house", "copy").status == 0
    assert [console("verify", "--house", name).status for name in ("test", "copy")] == [0, 0]
    assert house.client.redis.xrange("backstop:{copy}:commands") == house.client.redis.xrange(COMMANDS)


def test_what_cannot_be_read_is_a_dead_letter_with_its_cause_and_its_id_stays_free(house):
    publish(
        house,
        (payment(1), None),
        (payment(1), {"ce-type": "payment.record"}),
        (None, None),
        (event("w", "0.001"), None),
        ("not JSON", attributes("w")),
    )
    for packed in (MAGIC, MAGIC + pack(">HII", 2, 18, 18), MAGIC + pack(">HIIH", 1, 18, 20, 3) + b"{}"):
        house.client.redis.xadd(COMMANDS, {"__data__": packed})
    house.notices()
    letters = list(read_letters(house.client))
    causes = ["has no specversion", "no header ce-source or ce-id", "is empty", "amount", "JSON"]
    for letter, cause in zip(letters, [*causes, "cut short", "version 2", "headers cannot be read"], strict=True):
        assert cause in letter.reason
    assert json.loads(letters[0].body)["amount"] == "0.01"
    assert not publish(house, (event("w", "0.01"), None))[0].rejected


def test_under_controls_the_signature_is_a_header(house, monkeypatch, capsys):
    house.send("controls.enable", **ENABLE)
    signed = FEED.command("payment.record", event("", "0.09")["data"])
    header = {"signature": signed.signature.decode()}
    unsigned, altered, sound = publish(
        house, (bytes(signed), None), (signed.replace(b"0.09", b"9.00"), header), (bytes(signed), header)
    )
    assert "not signed" in unsigned.reason and "altered" in altered.reason and not sound.rejected
    assert receipts(house)[-1] == "0.09"
    console = console_on(house.url, monkeypatch, capsys)
    assert console("log", "--json").lines[-1]["signed"] and console("verify").status == 0


def test_an_entry_that_7ecd1f1_set_aside_stays_a_dead_letter_and_can_be_sent_again(live, monkeypatch, capsys):
    """The backup is that release's, of `house.open` and then a `member.admit` from FastStream."""
    backup, console = Path(__file__).with_name("dead-letter-7ecd1f1.backup"), console_on(live.url, monkeypatch, capsys)
    assert console("restore", backup).status == 0
    assert console("verify").status == 0
    [letter] = read_letters(live.client)
    assert (letter.number, letter.reason) == (2, "the entry has no field named json")

    live.client.send([original(live.client, letter)])
    Written(take_cut(live.client)).send([]).load(live.client.redis, "upgraded")
    lines = console("log", "--json", "--house", "upgraded").lines
    assert [(line["id"], line["outcome"]) for line in lines[1:]] == [
        ("admit-a", "dead letter"),
        ("admit-a", "accepted"),
    ]
    assert console("verify", "--house", "upgraded").status == 0


def test_the_json_format_of_earlier_faststream_releases_is_read():
    packed = json.dumps({"data": json.dumps(event("old", "0.01")), "headers": {"correlation_id": "1"}})
    assert read_command(body_of({b"__data__": packed.encode()}))[1] == payment(1)


@given(st.sampled_from([b"", MAGIC, MAGIC + pack(">HII", 1, 18, 24), b'{"data": "']), st.binary(max_size=40))
def test_no_bytes_in_the_field_are_worse_than_malformed(start, rest):
    with pytest.raises(Malformed):
        read_command(body_of({b"__data__": start + rest}))
