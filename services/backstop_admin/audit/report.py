"""The result of a verification, for people and for programs."""

import json
from typing import Any

from backstop.rulebooks.rulebook import later_parameters
from backstop.runtime.records import EDITION
from backstop_admin.audit.counts import counts
from backstop_admin.audit.cut import Cut
from backstop_admin.audit.findings import Difference
from backstop_admin.audit.restatements import Restatements
from backstop_admin.audit.verification import Verification
from backstop_views.sheet import Dollars, Sheet


def difference_as_json(cut: Cut, difference: Difference) -> dict[str, Any]:
    named = {name: getattr(difference, name) for name in ("stream", "entry", "command", "command_entry", "problem")}
    return {"house": cut.house, "verified": False, **named}


def verified_as_json(done: Verification, restatements: Restatements | None = None) -> dict[str, Any]:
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
        "edition": EDITION,
        "not_replayed": done.not_replayed,
        "rulebook_defaults": _defaults(done),
        **({"restatements": _restatements_as_json(restatements)} if restatements else {}),
    }


def _restatements_as_json(found: Restatements) -> dict[str, Any]:
    amounts, refused = [row._asdict() for row in found.amounts], [row._asdict() for row in found.refused]
    return {"compared_to": found.compared_to, "amounts": amounts, "refused": refused}


def _defaults(done: Verification) -> dict[str, object]:
    return dict(later_parameters(done.rulebook)) if done.rulebook else {}


def verified_sheets(done: Verification) -> list[Sheet]:
    chains = [
        [name, chain.progress.position, chain.length, chain.head.hash.decode()] for name, chain in done.chains.items()
    ]
    money = [[name.replace("_", " "), Dollars(amount)] for name, amount in done.money.totals.items()]
    sheets = [
        Sheet("Hash chains", ["Service", "Finished", "Events", "Last hash"], chains),
        Sheet(f"Money, to command {done.reconciled_to:,}", ["", "Amount"], money),
    ]
    if done.not_replayed:
        rows = [[name, f"1 to {last:,}"] for name, last in done.not_replayed.items()]
        note = (
            f"Earlier editions than this release's ({EDITION}) decided them. Their hashes, copies, notices and money "
            "are checked. --restatements lists where today's rules would have charged differently."
        )
        sheets.append(Sheet("Not replayed", ["Service", "Commands"], rows, note))
    if defaults := [[name, json.dumps(value)] for name, value in _defaults(done).items()]:
        sheets.append(Sheet("Parameters added since the house opened", ["Parameter", "Default in use"], defaults))
    return sheets
