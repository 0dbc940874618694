"""From the rows that a member reported to its Net Unsettled Positions on a day."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from backstop_margin.doubts import Finding
from backstop_margin.holdings import Position, by_security
from backstop_margin.securities import Identifier

# A position that is reported this long after its maturity more likely has the wrong date.
_LATE_REPORT = timedelta(days=7)


class Netted(NamedTuple):
    """`legs` are the rows that settle on a later day. Each is in `positions` too, and also has cash due."""

    positions: list[Position]
    legs: list[Position]
    findings: list[Finding]


def net_positions(rows: Sequence[Position], identify: Identifier, day: date, reported_on: date | None) -> Netted:
    """The Net Long and Net Short Positions. What has matured or settled has no risk, and is named."""
    (positions, findings), live, legs, reported = identify(rows), [], [], reported_on or day
    for held in positions:
        if held.settlement_date is None and (held.maturity is None or held.maturity > day):
            live.append(held)
        elif (ended := has_ended(held, day, reported)) is not None:
            findings.append(ended)
        else:
            live.append(held)
            if (settles := held.settlement_date or day) < reported:
                reason = f"it was to settle on {settles} and is still reported, so it is margined as a fail"
                findings.append(Finding("settlement", reason, held.security, holds=False))
            elif settles > day and held.by_terms and held.haircut_class is None:
                legs.append(held)
    if len({held.security for held in live}) < len(live):
        reason, repeated = "its rows have different terms, so they are not netted", by_security(live)
        conflicting = (name for name, same in repeated.items() if len(same) > 1 and len({*map(_terms, same)}) > 1)
        findings += [Finding("conflicting_terms", reason, security) for security in conflicting]
        live = [held for same in repeated.values() for held in (same if len(same) == 1 else _summed(same))]
    return Netted([held for held in live if held.size], legs, findings)


def has_ended(held: Position, day: date, reported_on: date) -> Finding | None:
    if held.maturity is not None and held.maturity <= day:
        suspect = held.maturity + _LATE_REPORT < reported_on
        return Finding("matured", f"it matured on {held.maturity}, and has no risk", held.security, holds=suspect)
    if held.settlement_date is not None and reported_on <= held.settlement_date <= day and reported_on < day:
        reason = f"its leg of {held.settlement_date} is taken to have settled, and has no risk"
        return Finding("settlement", reason, held.security, holds=False)
    return None


def netting_key(held: Position) -> Hashable:
    """Rows are netted if they agree in this. Under a haircut a repo's two legs are not, or nothing would be left."""
    leg = held.settlement_date if held.haircut_class else None
    return held.security, _terms(held), held.by_terms, held.spread, held.haircut_class, leg


def _terms(held: Position) -> Hashable:
    kind = held.kind if held.kind in ("tips", "frn") else None
    return held.product, kind, held.coupon or 0, held.maturity, held.index_ratio, held.index_spread


def _summed(positions: Iterable[Position]) -> Iterator[Position]:
    same: dict[Hashable, list[Position]] = {}
    for held in positions:
        same.setdefault(netting_key(held), []).append(held)
    return (rows[0]._replace(size=sum(held.size for held in rows)) for rows in same.values())
