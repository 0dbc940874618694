"""Release 7ecd1f1 itself, taken from the repository's history, running beside this one."""

import json
import os
import subprocess

import pytest

from backstop.contracts.commands.allocation import RecordPayment
from backstop.runtime.records import EDITION
from backstop_admin.audit.cut import take_cut
from backstop_admin.audit.verification import Verification
from tests.faults.stage import Stage
from tests.support.editions import inherited
from tests.support.live import ROOT, until

EARLIER = "7ecd1f1"
PAYMENT = '{"member": "X", "division": "GSD", "amount": "1.00"}'


@pytest.fixture
def earlier(server, tmp_path):
    """The same house, with the earlier release's services."""
    archive = tmp_path / "release.tar"
    try:
        subprocess.run(["git", "archive", "-o", archive, EARLIER, "shared", "services"], cwd=ROOT, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"this copy has no git history to take release {EARLIER} from")
    subprocess.run(["tar", "-xf", archive], cwd=tmp_path, check=True)
    house = Stage(server.url, tmp_path / "earlier")
    house.env["PYTHONPATH"] = os.pathsep.join(str(tmp_path / name) for name in ("shared", "services"))
    yield house
    house.stop()


def test_the_earlier_release_stops_and_commits_nothing_whichever_started_first(server, earlier, live):
    inherited("filed-example").load(server.redis)
    client = live.client

    def pay():
        outcome = client.publish(RecordPayment.model_validate_json(PAYMENT))
        assert not outcome.rejected
        return json.loads([*client.entries("events:allocation")][-1][1]).get("edition", 1)

    earlier.start_and_wait("intake", "membership", "contribution", "allocation")
    assert pay() == 1
    live.start("allocation")
    until(lambda: client.progress("allocation").edition == EDITION)
    assert pay() == EDITION
    assert "format 2: upgrade Backstop" in earlier.last_words("allocation")

    live.start("intake")
    until(lambda: client.progress("intake").edition == EDITION)
    for service in ("intake", "membership", "contribution"):
        assert "format 2: upgrade Backstop" in earlier.last_words(service)

    # Now it would have the service to itself, and a command is waiting.
    live.kill("intake")
    client.send([b"waiting"])
    before = client.progress("intake")
    earlier.start("intake")
    assert "format 2: upgrade Backstop" in earlier.last_words("intake")
    assert client.progress("intake") == before
    Verification(take_cut(client)).run()
