"""What was wrong with the data behind a charge. Nothing that is wrong stops a deposit, and the member is told."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from backstop.contracts.events.margin import Doubt, DoubtKind


class Finding(NamedTuple):
    """It `holds` the VaR Charge up if it could have made the charge too low. Else it is only reported."""

    kind: DoubtKind
    reason: str
    security: str = ""
    holds: bool = True


def doubts_of(portfolio: str, findings: Iterable[Finding], rows: Mapping[str, int]) -> list[Doubt]:
    """Securities with the same fault are told together, with their `rows` where those are known."""
    grouped: dict[tuple[DoubtKind, str, bool], list[str]] = {}
    for kind, reason, security, holds in sorted(set(findings)):
        grouped.setdefault((kind, reason, holds), []).extend([security] if security else [])
    return [
        Doubt(
            portfolio=portfolio,
            kind=kind,
            securities=securities,
            rows={security: rows[security] for security in securities if security in rows},
            holds=holds,
            reason=reason,
        )
        for (kind, reason, holds), securities in sorted(grouped.items(), key=lambda pair: not pair[0][2])
    ]
