"""Setting each service's record of the money against the others'.

A replay shows that the rules were followed. This shows that no cent was lost between them, so it only adds up.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from backstop.contracts.base import Event
from backstop.money import Cents, usd
from backstop.topology import ALLOCATION, CCLF, CONTRIBUTION, MEMBERSHIP, NOTIFICATIONS
from backstop_admin.audit import amounts, figures
from backstop_admin.audit.figures import Figure
from backstop_admin.audit.findings import Difference

# Notifications has waited for all that cclf published, so cclf may be further behind than these.
RECONCILED = (MEMBERSHIP, CONTRIBUTION, ALLOCATION, NOTIFICATIONS)

# A service's copy of another's event is not counted again.
_COUNTED = {
    MEMBERSHIP: amounts.in_membership,
    CONTRIBUTION: amounts.in_contribution,
    ALLOCATION: amounts.in_allocation,
    CCLF: amounts.in_cclf,
}


class Reconciliation:
    """Give it the events and notices up to one command, and then the states at that command."""

    def __init__(self) -> None:
        self._sums: defaultdict[Figure, Counter[str]] = defaultdict(Counter)

    @property
    def totals(self) -> dict[str, Cents]:
        return {name: self._sums[figure].total() for name, figure in figures.TOTALS.items()}

    def take_event(self, service: str, event: Event) -> None:
        if service in _COUNTED:
            self._add(_COUNTED[service](event))

    def take_notice(self, body: bytes) -> None:
        self._add(amounts.in_notice(body))

    def check(self, states: Mapping[str, Any]) -> None:
        self._add(amounts.in_waiting_reports(states[CONTRIBUTION]))
        self._add(amounts.in_waterfalls(states[ALLOCATION]))
        self._add(amounts.in_accounts(states[ALLOCATION]))
        for part in figures.PARTS_OF_A_LOSS:
            self._sums[figures.ACCOUNTED_FOR].update(self._sums[part])
        for figure, others in figures.AGREEMENTS.items():
            for other in others:
                self._compare(figure, other)

    def _add(self, found: amounts.Amounts) -> None:
        for figure, subject, amount in found:
            self._sums[figure][subject] += amount

    def _compare(self, figure: Figure, other: Figure) -> None:
        ours, theirs = self._sums[figure], self._sums[other]
        for subject in (*ours, *theirs):
            if ours[subject] != theirs[subject]:
                raise Difference(
                    other.stream,
                    None,
                    f"does not reconcile for {subject}: {other.name}, {usd(theirs[subject])}, "
                    f"against {figure.name} in {figure.stream}, {usd(ours[subject])}",
                )
