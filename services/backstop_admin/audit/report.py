"""The result of a verification, for people and for programs."""

from typing import Any

from backstop_admin.audit.counts import counts
from backstop_admin.audit.cut import Cut
from backstop_admin.audit.findings import Difference
from backstop_admin.audit.verification import Verification
from backstop_views.sheet import Dollars, Sheet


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


def verified_sheets(done: Verification) -> list[Sheet]:
    chains = [
        [name, chain.progress.position, chain.length, chain.head.hash.decode()] for name, chain in done.chains.items()
    ]
    money = [[name.replace("_", " "), Dollars(amount)] for name, amount in done.money.totals.items()]
    return [
        Sheet("Hash chains", ["Service", "Finished", "Events", "Last hash"], chains),
        Sheet(f"Money, to command {done.reconciled_to:,}", ["", "Amount"], money),
    ]
