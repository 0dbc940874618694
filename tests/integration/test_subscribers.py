"""The client, and the example subscribers."""

import json
import select
import shutil
import subprocess
import sys

import pytest

from backstop.client import Delivery
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.notices.allocation import PaymentReceivedNotice
from tests.support.live import PATIENCE, ROOT
from tests.support.threaded import ThreadedHouse
from tests.support.written import example

SUBSCRIBERS = ROOT / "examples" / "subscribers"


@pytest.fixture
def house(server):
    with ThreadedHouse(server.url) as house:
        house.play(example("filed-example")).notices()
        yield house


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=PATIENCE).stdout.splitlines()


def test_client_publishes_once_for_an_id_and_resumes_after_a_position(house):
    client, payment = house.client, RecordPayment(member="X", division="GSD", amount=125_000_001)
    *_, last = client.notices("X")
    first, again = client.publish(payment, id="wire-1"), client.publish(payment, id="wire-1")
    assert (first.rejected, again.rejected, again.repeats) == (False, False, first.number)
    receipt = next(client.notices("X", after=last.position, follow=True))
    assert isinstance(receipt.notice, PaymentReceivedNotice) and receipt.notice.amount == 125_000_001
    house.notices()
    assert list(client.notices("X", after=receipt.position)) == []


def test_client_returns_a_refusal_with_its_cause(house):
    outcome = house.client.publish(RecordPayment(member="Z", division="GSD", amount=1))
    assert outcome.reason == "Z is not a member of GSD"


def test_client_reads_a_notice_from_a_later_release():
    data = {"number": "N-1", "issued_on": "2018-10-01", "text": "New.", "novel": 1}
    assert Delivery("1-0", json.dumps({"type": "not.yet", "data": data}).encode()).notice.text == "New."


def test_python_subscriber_prints_each_demand_once(house, tmp_path):
    command = sys.executable, SUBSCRIBERS / "payments_due.py", house.url, "test", tmp_path / "position"
    cents = [int(line.split()[3].replace(".", "")) for line in output(*command)]
    assert sum(cents) == 367_763_157_89 + 283_236_842_11
    house.send("loss.report", event="b-default", losses={"GSD": "100.00"}).notices()
    assert sum(int(line.split()[3].replace(".", "")) for line in output(*command)) == 100_00


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
def test_node_subscriber_follows_one_members_stream_and_resumes(house, tmp_path):
    command = "node", SUBSCRIBERS / "member_notices.mjs", house.url, "test", "Y", tmp_path / "position"
    assert [line.split()[0] for line in output(*command)] == [d.notice.number for d in house.client.notices("Y")]
    with subprocess.Popen([*command, "--follow"], stdout=subprocess.PIPE, text=True) as following:
        try:
            house.send("payment.record", member="Y", division="GSD", amount="0.07", reference="reçu")
            assert select.select([following.stdout], [], [], PATIENCE)[0]
            assert following.stdout.readline().split()[1:] == ["payment.received", "0.07"]
        finally:
            following.terminate()
