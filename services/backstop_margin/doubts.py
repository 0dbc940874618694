"""What was wrong with the data behind a charge. Nothing that is wrong stops a deposit, and the member is told.

By kind, what is wrong and what is done. Each holds the VaR Charge up, unless it says otherwise.

- doubtful_curve: the latest curve lacks a tenor of the last whole one, or a yield is over 2 points from most of the
  last five. The last whole curve is used. Sensitivities need only their own tenors.
- late_curve: there is none for today, so the last is used. It holds if that is older than the Business Day before.
- stale_data: the Margin Proxy is used. Sensitivities with no positions behind them stay in the model.
- too_little_history: the Margin Proxy, with the fallback for sensitivities that have no positions. An empty stress
  period is left out.
- filled_tenor: a tenor is new, or has been missing from more than five curves that have most of the others. It follows
  its neighbours, and a missing one keeps its last spread to the nearest for 250 curves. It holds for the first 20 of
  those.
- unknown_factor: a tenor with no data is shared between its neighbours, and anything else takes the fallback.
- old_sensitivities: vendor-valued positions have changed since. The Margin Proxy is added, on each group's net change,
  or its net position if that is less.
- unknown_security: the fallback. The notice gives its row.
- missing_terms, not_modelled: its kind's haircut; else the Margin Proxy, if it is vendor-valued; else the fallback.
- conflicting_terms: the master is believed, and rows that differ are not netted.
- missing_rate: the fallback, or the highest floor.
- capital: the last figure used stands. With none, there is no premium. It has no bearing on the VaR Charge.
- matured: it has no risk. It holds only if it is reported over a week after.
- settlement: a repo's leg that is past its day has settled, unless it was reported after that day, when it is margined
  as a fail. It does not hold.
- check_digit, stale_positions: they are used as given, and do not hold.
"""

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
