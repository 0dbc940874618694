"""Write the stored houses of a new format version. See the README beside this file."""

import sys
from pathlib import Path

from backstop.contracts.envelope import write_command
from backstop.runtime.records import FORMAT
from backstop_admin.backups.file import write_backup
from tests.support.written import Written, example

EXAMPLES = ("filed-example", "cclf-default", "margin-to-default", "nscc-mutual-funds")

REFUSED = write_command("payment.record", {"member": "?", "division": "GSD", "amount": "1.00"}, source="ops", id="1")
UNREADABLE = write_command("payment.record", {"member": "?"}, source="ops", id="2")


def main():
    folder = Path(__file__).parent / f"format-{FORMAT}"
    if folder.exists():
        sys.exit(f"{folder} is already there, and a released format must never be written again")
    houses = {name: Written().send([*example(name), REFUSED, REFUSED, UNREADABLE]) for name in EXAMPLES}
    folder.mkdir()
    for name, house in houses.items():
        write_backup(house.cut(name), file := folder / f"{name}.backup")
        print(f"{file}: {file.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
