"""Houses that earlier releases stored. Read tests/stored/README.md before changing one."""

import json
import os
import shutil
import subprocess
import sys
from datetime import timedelta

import pytest

from backstop.contracts.envelope import write_command
from backstop.runtime.records import EDITION, FORMAT
from backstop.topology import SERVICES
from backstop_admin.audit.verification import Verification
from backstop_admin.backups.file import Backup, write_backup
from tests.stored.generate import under_controls
from tests.support.editions import STORED, inherited
from tests.support.live import ROOT, environment, until
from tests.support.operators import ALICE, BOB
from tests.support.written import Written, console_on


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
    if house.workers["intake"].decider.state.controls:
        advance = ALICE.command("date.advance", {"date": later}, id="later")
        house.send([advance, BOB.command("command.approve", {"source": "alice", "id": "later"}, id="later")])
    else:
        assert json.loads(house.streams["events:intake"][-1][1])["type"] == "command.repeated"
        house.send([write_command("date.advance", {"date": later}, source="test", id="later")])
    assert {str(worker.decider.state.today) for worker in house.workers.values()} == {later}
    Verification(house.cut()).run()


NEXT_EDITION = """
import sys
from pathlib import Path
from backstop.runtime.records import EDITION
from backstop_admin.backups.file import Backup
from tests.support.tampering import difference, verified
from tests.support.written import Written
for file in sys.argv[1:]:
    house = Written(Backup(Path(file)).cut())
    done = verified(house.send([]))
    print(EDITION, done.not_replayed["intake"], done.reconciled_to)
    commands = house.streams["commands"]
    if signed := [at for at, (_, body) in enumerate(commands) if type(body) is not bytes]:
        commands[signed[0]] = commands[signed[0]][0], bytes(commands[signed[0]][1])
        assert "controls" in difference(house).problem
"""


def test_the_next_edition_can_inherit_from_this_one_even_in_mid_handover(tmp_path):
    shutil.copytree(ROOT / "shared" / "backstop", tmp_path / "backstop")
    records = tmp_path / "backstop" / "runtime" / "records.py"
    records.write_text(records.read_text().replace(f"\nEDITION = {EDITION}\n", f"\nEDITION = {EDITION + 1}\n"))
    houses = {
        "controls": Written().send(under_controls()),
        "handed-over": inherited("margin-behind").send([]),
        "mid-handover": inherited("scattered").send([], ["intake", "contribution", "cclf"]),
    }
    for name, house in houses.items():
        write_backup(house.cut(), tmp_path / name)
    command = [sys.executable, "-c", NEXT_EDITION, *(tmp_path / name for name in houses)]
    path = os.pathsep.join(map(str, (tmp_path, ROOT / "shared", ROOT / "services")))
    ran = subprocess.run(command, cwd=ROOT, env=environment() | {"PYTHONPATH": path}, capture_output=True)
    sent = [len(house.streams["commands"]) for house in houses.values()]
    assert ran.stdout.decode().splitlines() == [f"{EDITION + 1} {count} {count}" for count in sent], ran.stderr.decode()
    assert ran.returncode == 0, ran.stderr.decode()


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
