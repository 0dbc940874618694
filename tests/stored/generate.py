"""Write the pin and the stored houses of this edition. See the README beside this file."""

import argparse
import json
import sys

from backstop.contracts.envelope import write_command
from backstop.runtime.records import EDITION, FORMAT
from backstop_admin.backups.file import write_backup
from tests.stored import interrupted, pin
from tests.support.operators import ALICE, BOB, ENABLE, LOSS
from tests.support.written import Written, example

EXAMPLES = ("filed-example", "cclf-default", "margin-to-default", "nscc-mutual-funds")
FOLDER = pin.STORED / (f"format-{FORMAT}" if EDITION == FORMAT else f"format-{FORMAT}-edition-{EDITION}")

REFUSED = write_command("payment.record", {"member": "?", "division": "GSD", "amount": "1.00"}, source="ops", id="1")
UNREADABLE = write_command("payment.record", {"member": "?"}, source="ops", id="2")


def write_pin(afresh):
    before = {} if afresh else pin.pinned()
    now = {name: pin.pin_of(path) for name, path in pin.scenarios().items()}
    if changed := [name for name in now if name in before and pin.changed_notices(before[name], now[name])]:
        sys.exit(f"the notices of {', '.join(changed)} are not those of edition {EDITION}: raise EDITION")
    pin.PIN.write_text(json.dumps(now, indent=2) + "\n")
    print(f"{pin.PIN}: {len(now)} scenarios")


def under_controls():
    """A command that is approved and one that is declined, each sent again, and one that is still waiting."""
    approved, declined, waiting = (
        ALICE.command("loss.report", LOSS, id=id) for id in ("approved", "declined", "waiting")
    )
    enable = write_command("controls.enable", ENABLE, source="ops", id="enable")
    decisions = [BOB.approve(approved), BOB.decline(declined, reason="sent twice")]
    return [*example("filed-example"), enable, approved, declined, *decisions, approved, declined, waiting, REFUSED]


def write_houses():
    houses = {name: Written().send([*example(name), REFUSED, REFUSED, UNREADABLE]) for name in EXAMPLES}
    houses["corrections"] = Written().send(example(str(pin.STORED / "scenarios/corrections.yaml")))
    houses |= interrupted.houses() | {"under-controls": Written().send(under_controls())}
    FOLDER.mkdir(exist_ok=True)
    for name, house in houses.items():
        write_backup(house.cut(name, packed=True), file := FOLDER / f"{name}.backup")
        print(f"{file}: {file.stat().st_size:,} bytes")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unreleased", action="store_true", help="nobody has this edition yet, so write it all again")
    afresh = parser.parse_args().unreleased
    write_pin(afresh)
    if afresh or not FOLDER.exists():
        write_houses()


if __name__ == "__main__":
    main()
