"""Houses stopped in mid-crisis, with their services at different positions and commands waiting.

Run as a script with an earlier release's tree on the path, it writes them as that release would: see the README.
"""

import sys
from itertools import islice
from pathlib import Path

from backstop.topology import SERVICES
from tests.faults.crisis import crisis
from tests.support.written import Written

# How many commands were sent, and the last for which each service that stopped earlier was running.
STOPS = {
    # A loss has been reported and no member charged. Notifications is held up behind it.
    "allocation-behind": (28, {"allocation": 16, "intake": 24}),
    # Members are admitted, which nobody waits for margin to learn. Everyone else has finished all that is numbered.
    "margin-behind": (33, {"margin": 29, "intake": 32}),
    # Five positions, in the middle of the second default. Allocation and notifications wait for contribution.
    "scattered": (48, {"contribution": 36, "margin": 40, "cclf": 38, "membership": 43, "intake": 45}),
    "cclf-never-ran": (19, {"cclf": 0, "intake": 17}),
}


def interrupted(bodies, stops):
    house = Written()
    for number, body in enumerate(bodies, 1):
        house.send([body], [service for service in SERVICES if number <= stops.get(service, number)])
    return house


def houses():
    return {name: interrupted(islice(crisis(), sent), stops) for name, (sent, stops) in STOPS.items()}


if __name__ == "__main__":
    from backstop_console.backups.file import write_backup

    for name, house in houses().items():
        write_backup(house.cut(name), Path(sys.argv[1]) / f"{name}.backup")
