"""The result of a verification, for people and for programs."""

from typing import Any

from backstop_console.audit.counts import counts, in_words
from backstop_console.audit.cut import Cut
from backstop_console.audit.findings import Difference
from backstop_console.audit.verification import Verification
from backstop_console.failures import printable
from backstop_console.views.terminal import Dollars, Sheet, print_sheets


def difference_as_json(cut: Cut, difference: Difference) -> dict[str, Any]:
    named = {name: getattr(difference, name) for name in ("stream", "entry", "command", "command_entry", "problem")}
    return {"house": cut.house, "verified": False, **named}


def verified_as_json(done: Verification) -> dict[str, Any]:
    return {
        "house": done.cut.house,
        "verified": True,
        **counts(done.cut.lengths),
        "services": {
            name: {"position": chain.progress.position, "events": chain.length, "hash": chain.head.hash.decode()}
            for name, chain in done.chains.items()
        },
        "snapshots": sorted(done.snapshots_checked),
        "reconciled_to": done.reconciled_to,
        "money": {name: Dollars(amount) for name, amount in done.money.totals.items()},
        "variances": done.variances.count,
        "first_variance": done.variances.first,
    }


def print_verified(done: Verification) -> None:
    print(printable(f"House {done.cut.house} is verified: {in_words(done.cut.lengths)}.") + "\n")
    chains = [
        [name, chain.progress.position, chain.length, chain.head.hash.decode()] for name, chain in done.chains.items()
    ]
    money = [[name.replace("_", " "), Dollars(amount)] for name, amount in done.money.totals.items()]
    print_sheets(
        [
            Sheet("Hash chains", ["Service", "Finished", "Events", "Last hash"], chains),
            Sheet(f"Money, to command {done.reconciled_to:,}", ["", "Amount"], money),
        ]
    )
    if done.variances.first:
        print(f"Entries that are intact, but that this release would write otherwise: {done.variances.count:,}.")
        print(printable(f"The first: {done.variances.first}"))
