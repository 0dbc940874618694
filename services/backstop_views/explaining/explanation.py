"""A notice with whatever derives it, as tables and as JSON."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from backstop.contracts.notices.allocation import LossAllocationNotice, RecoveryCreditedNotice
from backstop.contracts.notices.cclf import CclfAmountsNotice
from backstop.contracts.notices.contribution import ContributionAppliedNotice
from backstop.contracts.notices.credits import ContributionRestoredNotice, CreditNotice
from backstop.money import parse_dollars, usd
from backstop_views.explaining.contribution import derive_contribution, derive_restored
from backstop_views.explaining.demands import derive_credit, derive_demand
from backstop_views.explaining.derivation import READING, Derivation
from backstop_views.explaining.finding import count_before, typed
from backstop_views.explaining.recoveries import derive_recovery
from backstop_views.explaining.workings.working import work_out
from backstop_views.sheet import Dollars, Sheet, as_records, cell_text
from backstop_views.sources.source import Source
from backstop_views.tables.cclf_explanation import explain_cclf_amounts

_FILING = re.compile(r" \((SR-[^)]*)\)")
_WRAP = 56


class Explanation(NamedTuple):
    sheets: list[Sheet]
    record: dict[str, Any]


def explain_notice(source: Source, notice: dict[str, Any], replays: bool = False) -> Explanation:
    """The record's `steps` derive a share of a loss or of the CCLF. Its `working` has every other amount.

    With `replays`, a VaR Charge on positions that have since changed is broken down too, from margin's whole history.
    """
    (sheets, record), working = _explain_share(source, notice), work_out(source, notice, replays)
    worked = [replace(sheet, note=_authorities(working)) for sheet in _parts(working)]
    sheets = sheets + worked if record["steps"] else worked + sheets
    return Explanation(sheets, record | {"working": [step._asdict() for step in working.steps]})


def _explain_share(source: Source, notice: dict[str, Any]) -> Explanation:
    kind, data = notice["type"], notice["data"]
    record = {"type": kind, "sequence": int(notice["sequence"]), **data, "deposits": [], "steps": []}
    if kind == LossAllocationNotice.type:
        derivation = derive_demand(source, typed(LossAllocationNotice, data))
    elif kind == CreditNotice.type:
        derivation = derive_credit(source, typed(CreditNotice, data), count_before(source, notice, own=True))
    elif kind == ContributionAppliedNotice.type:
        derivation = derive_contribution(source, count_before(source, notice))
    elif kind == ContributionRestoredNotice.type:
        derivation = derive_restored(source, count_before(source, notice))
    elif kind == RecoveryCreditedNotice.type:
        derivation = derive_recovery(source, data["member"], count_before(source, notice, own=True))
    elif kind == CclfAmountsNotice.type:
        sheets = explain_cclf_amounts(source.states.cclf, data)
        steps = [{"part": sheet.title} | step for sheet in sheets for step in as_records(sheet)]
        return Explanation(list(map(_narrowed, sheets)), record | {"steps": steps})
    else:
        return Explanation([_fields(kind, data)], record)
    record["deposits"] = [day._asdict() for day in derivation.deposits]
    record["steps"] = [step._asdict() for step in derivation.steps]
    if derivation.total == (amount := parse_dollars(data["amount"])):
        return Explanation(list(_sheets(derivation, data)), record)
    note = (
        f"Today's rules no longer give this amount: they give {usd(derivation.total)}, as derived below. The notice "
        f"is for {usd(amount)}, as an earlier edition of the rules decided, and stands unless operations restate it."
    )
    rows = [
        [name, Dollars(cents)] for name, cents in (*derivation.recorded, (f"The amount of {data['number']}", amount))
    ]
    recorded = Sheet("As recorded", ["", "US dollars"], rows, note)
    record |= {
        "note": note,
        "amount_today": Dollars(derivation.total),
        "recorded": [dict(zip(("part", "amount"), row, strict=True)) for row in rows],
    }
    *working, _ = _sheets(derivation, data)
    return Explanation([recorded, _fields(kind, data), *working], record)


def _sheets(derivation: Derivation, data: dict[str, Any]) -> Iterator[Sheet]:
    yield Sheet(
        "Required Fund Deposits",
        ["Day", "Date", "Required", "Excluded", "Counted"],
        derivation.deposits,
        "A deposit stands until the next. Special charges and premiums are excluded.",
    )
    yield from _parts(derivation)
    totals = [["The lines marked +, added up", Dollars(derivation.total)]]
    if credit := parse_dollars(data.get("credit_applied", "0")):
        totals += [["Less its credit", Dollars(-credit)], ["To pay", Dollars(derivation.total - credit)]]
    yield Sheet(f"The amount of {data['number']}", ["", "US dollars"], totals, _authorities(derivation))


def _parts(derivation: Derivation) -> Iterator[Sheet]:
    for part, steps in groupby(derivation.steps, key=lambda step: step.part):
        rows = [
            [
                _worded(step.step, step.working),
                "+" if step.amount else "",
                step.amount or step.figure,
                _brief(step.rule),
            ]
            for step in steps
        ]
        yield Sheet(part, ["Step", "", "US dollars", "Rule"], rows, wrap=_WRAP)


def _narrowed(sheet: Sheet) -> Sheet:
    rows = [[_worded(str(step), str(working)), amount, rule] for step, working, amount, rule in sheet.rows]
    return replace(sheet, columns=["Step", "US dollars", "Rule"], rows=rows, wrap=_WRAP)


def _worded(step: str, working: str) -> str:
    return f"{step}. {working}" if working else step


def _brief(rule: str) -> str:
    cite, is_read, _ = rule.partition(READING)
    return _FILING.sub("", cite) + ("*" if is_read else "")


def _authorities(derivation: Derivation) -> str:
    """What `_brief` leaves out."""
    filings = sorted({filing for step in derivation.steps for filing in _FILING.findall(step.rule)})
    readings = dict.fromkeys(step.rule.partition(READING)[2] for step in derivation.steps if READING in step.rule)
    note = f"The rules are those of {' and '.join(filings)}." if filings else ""
    return note + (f" * As Backstop reads the rule: {'; '.join(readings)}." if readings else "")


def _fields(kind: str, data: dict[str, Any]) -> Sheet:
    rows = [
        [name, json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value]
        for name, value in data.items()
        if name != "text"
    ]
    return Sheet("Fields", ["Field", "Value"], [["type", kind], *([name, cell_text(value)] for name, value in rows)])
