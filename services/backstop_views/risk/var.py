"""Each member's VaR from files, with what became of every row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from backstop.contracts.events.margin import VarCharge
from backstop.service import Refusal
from backstop_margin import queries as margin
from backstop_views.risk.inputs import Placed


class Accounted(NamedTuple):
    row: Placed
    outcome: margin.Treatment


@dataclass
class MemberVar:
    """`with_trades` are the charges after a what-if's `trades`, if there is one."""

    member: str
    charges: list[VarCharge]
    last_curve: date
    positions: list[Accounted]
    with_trades: list[VarCharge] | None = None
    trades: list[Accounted] = field(default_factory=list)


@dataclass
class VarReport:
    """`errors` are mistakes in the input. A member is left out only if the market data cannot serve it."""

    members: list[MemberVar] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def var_report(
    calculator: "margin.Calculator",
    book: margin.Book,
    traded: margin.Book | None,
    positions: Sequence[Placed],
    trades: Sequence[Placed],
) -> VarReport:
    report, held, added = VarReport(), _by_member(positions), _by_member(trades)
    for member in traded or book:
        try:
            charges, last_curve, accounted = _assess(calculator, book.get(member, {}), held.get(member, []))
            found = MemberVar(member, charges, last_curve, accounted)
            if traded:
                found.with_trades, _, found.trades = _assess(calculator, traded[member], added.get(member, []))
        except Refusal as refusal:
            report.errors.append(f"{member}: {refusal}")
            continue
        report.members.append(found)
        _tell(report, member, [*found.positions, *found.trades])
    told = {found.member for found in report.members}
    report.errors += [row.fault for row in (*positions, *trades) if row.fault and row.member not in told]
    if report.members:
        report.notes[:0] = calculator.cautions()
    return report


def _by_member(rows: Iterable[Placed]) -> dict[str | None, list[Placed]]:
    found: dict[str | None, list[Placed]] = {}
    for row in rows:
        found.setdefault(row.member, []).append(row)
    return found


def _assess(
    calculator: "margin.Calculator", portfolios: dict[str, margin.Holdings], rows: list[Placed]
) -> tuple[list[VarCharge], date, list[Accounted]]:
    assessed = calculator.assess(portfolios)
    outcomes = {
        place: margin.Treatment("named", None, f"it cannot be read, and is not charged for: {row.fault}", mistaken=True)
        for place, row in enumerate(rows)
        if row.position is None
    }
    for name, found in assessed.items():
        own = {place: row.position for place, row in enumerate(rows) if row.position and row.position.portfolio == name}
        if own:
            outcomes.update(zip(own, calculator.treatments([*own.values()], portfolios[name], found), strict=True))
    last_curve = min((found.last_curve for found in assessed.values() if found.last_curve), default=None)
    accounted = [Accounted(row, outcomes[place]) for place, row in enumerate(rows)]
    return [found.var for found in assessed.values()], last_curve or calculator.last_curve, accounted


def _tell(report: VarReport, member: str, rows: Iterable[Accounted]) -> None:
    """Each mistake has a line of its own. Rows that merely share a reason share a note."""
    alike: dict[str, list[str]] = {}
    for row, outcome in rows:
        if outcome.mistaken:
            report.errors.append(row.fault or f"{row.source}: row {row.number}: {row.security}: {outcome.reason}")
        elif outcome.reason:
            alike.setdefault(outcome.reason, []).append(f"{row.security} (row {row.number})")
    for reason, names in alike.items():
        more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
        report.notes.append(f"{member}: {', '.join(names[:3])}{more}: {reason}")
