"""Required Fund Deposits."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import RecordDeposits
from backstop.contracts.events.calculated_deposits import DepositsCalculated
from backstop.money import Cents
from backstop.service import Refusal
from backstop_membership.events import RequiredDepositsRecorded
from backstop_membership.members import Membership
from backstop_membership.state import State


def record(state: State, command: RecordDeposits) -> Iterator[Event]:
    state.check_members(command.division, {row.member for row in command.rows})
    deposits: dict[tuple[str, date], tuple[Cents, Cents]] = {}
    for row in command.rows:
        key, amounts = (row.member, row.date or state.today), (row.required, row.excluded)
        if deposits.setdefault(key, amounts) != amounts:
            raise Refusal(f"{row.member} has two different deposits for {key[1]}")
    rows = [(*key, *deposits[key]) for key in sorted(deposits)]
    yield RequiredDepositsRecorded(division=command.division, rows=rows)


def as_recorded(calculated: DepositsCalculated) -> RequiredDepositsRecorded:
    rows = [(name, calculated.effective_on, d.required, d.excluded) for name, d in calculated.deposits.items()]
    return RequiredDepositsRecorded(division=calculated.division, rows=rows)


def deposits_counted(membership: Membership, days: Sequence[date]) -> dict[date, Cents]:
    """The deposit standing on each day that has one, less special charges and premiums (GSD Rule 4 §7)."""
    recorded = list(membership.required)
    counted = {}
    for day in days:
        if earlier := bisect_right(recorded, day):
            required, excluded = membership.required[recorded[earlier - 1]]
            counted[day] = required - excluded
    return counted
