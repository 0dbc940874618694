"""Houses that earlier releases stored. Read tests/stored/README.md before changing one."""

import json
from datetime import timedelta

import pytest

from backstop.contracts.envelope import write_command
from backstop.runtime.records import FORMAT
from backstop.topology import SERVICES
from backstop_admin.audit.verification import Verification
from backstop_admin.backups.file import Backup
from tests.support.live import ROOT, until
from tests.support.written import Written, console_on

STORED = ROOT / "tests" / "stored"


def named(file):
    return f"{file.parent.name}/{file.stem}"


def test_every_format_has_a_stored_house():
    assert all((STORED / f"format-{version}" / "filed-example.backup").exists() for version in range(1, FORMAT + 1))


@pytest.mark.parametrize("file", sorted(STORED.glob("format-*/*.backup")), ids=named)
def test_a_stored_house_opens_verifies_and_carries_on(file):
    cut = Backup(file).cut()
    Verification(cut).run()

    house = Written(cut)
    later = str(house.workers["intake"].decider.state.today + timedelta(40))
    house.send([house.streams["commands"][0][1]])
    assert json.loads(house.streams["events:intake"][-1][1])["type"] == "command.repeated"
    house.send([write_command("date.advance", {"date": later}, source="test", id="later")])
    assert {str(worker.decider.state.today) for worker in house.workers.values()} == {later}
    Verification(house.cut()).run()


def test_the_services_carry_on_from_a_stored_house_whether_or_not_they_ran_before_it_was_restored(
    live, monkeypatch, capsys
):
    console = console_on(live.url, monkeypatch, capsys)
    waiting = ("intake", "contribution", "notifications")
    live.start(*waiting)
    until(lambda: all("started" in live.log(service) for service in waiting))
    assert console("restore", STORED / "format-1" / "filed-example.backup").status == 0
    issued = live.notices()
    live.start(*(service for service in SERVICES if service not in waiting))
    assert console("publish", "payment.record", "--member", "X", "--division", "GSD", "--amount", "1.00").status == 0
    live.settle()

    *before, receipt = live.notices()
    assert before == issued and json.loads(receipt)["sequence"] == str(len(issued) + 1)
    # X has 0.8 of 8 billion in deposits for A's $167,763,157.89, and 0.8 of 8.8 for B's $200,000,000.
    assert json.loads(receipt)["data"]["outstanding"] == "34958132.97"
    assert console("verify").status == 0
