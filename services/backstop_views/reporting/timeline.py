"""What happened on each day. Notices that went to many members at once make one line."""

import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

from backstop.contracts.notices.allocation import LossAllocationNotice
from backstop.contracts.notices.clearing_fund import DeficiencyNotice
from backstop.money import parse_dollars
from backstop_views.sheet import Dollars, Sheet

# Up to this many like notices on a day are given in their own words.
_FEW = 2
_ALWAYS_WORDED = ("member.ceased_to_act", "non_default_loss.declared", "default.loss_reported", "loss.restated")
# Sent every day, crisis or not.
_ROUTINE = ("cclf.funding_report", "margin.required_fund_deposit")
_MANY = {
    "payment.received": "Payments received",
    "loss_allocation.credit": "Credits",
    "payment.reversed": "Payments reversed",
    "recovery.reversed": "Recoveries taken back",
    "payment.overdue": "Payments overdue",
    "recovery.credited": "Recoveries credited",
    "withdrawal.recorded": "Withdrawals",
    "deposit.deficiency": "Calls to replenish",
    "cclf.amounts": "CCLF amounts sent to members",
    "cclf.transaction_opened": "CCLF Transactions opened",
}

Data = dict[str, Any]


class Happening(NamedTuple):
    date: date
    division: str | None
    what: str
    notices: str
    amount: Dollars | None


def timeline_sheet(notices: Iterable[bytes]) -> Sheet:
    groups: dict[tuple[str, str | None, str, str], list[Data]] = defaultdict(list)
    for notice in map(json.loads, notices):
        kind, data = notice["type"], notice["data"]
        if kind not in _ROUTINE:
            groups[data["issued_on"], data.get("division"), kind, _heading(kind, data)].append(data)
    rows = []
    for (_, _, kind, heading), group in groups.items():
        if kind == DeficiencyNotice.type:
            # A call replaces the member's last, so the two must not be added up.
            group = list({data["member"]: data for data in group}.values())
        if kind in _ALWAYS_WORDED or (len(group) <= _FEW and kind != LossAllocationNotice.type):
            rows += [_happening(data["text"], [data]) for data in group]
        else:
            rows.append(_happening(f"{heading}: {len(group):,} notice{'s' * (len(group) > 1)}", group))
    return Sheet("Timeline, day by day", ["Date", "Division", "What happened", "Notices", "Amount"], rows)


def _heading(kind: str, data: Data) -> str:
    if kind != LossAllocationNotice.type:
        words = kind.replace(".", " ").replace("_", " ").capitalize()
        return _MANY.get(kind, words.replace("Cclf", "CCLF"))
    direct = "An off-the-market loss" if data["off_the_market"] else "Tier Two's part"
    direct = "Taken over on a readmission" if data.get("readmission") else direct
    basis = f"Round {data['round']}" if data["round"] else direct
    return f"{basis} of {', '.join(data['events'])}, due on {data['due_on']}"


def _happening(what: str, group: list[Data]) -> Happening:
    first, amounts = group[0], [parse_dollars(data["amount"]) for data in group if data.get("amount")]
    numbers = " to ".join(dict.fromkeys((first["number"], group[-1]["number"])))
    amount = Dollars(sum(amounts)) if amounts else None
    return Happening(date.fromisoformat(first["issued_on"]), first.get("division"), what, numbers, amount)
