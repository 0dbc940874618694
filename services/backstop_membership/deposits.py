"""Required Fund Deposits and Actual Deposits."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import RecordCollateral, RecordDeposits
from backstop.contracts.events.calculated_deposits import DepositsCalculated
from backstop.money import Cents
from backstop.service import Feedback, Refusal
from backstop_membership.events import ActualDeposit, ActualDepositsChanged, RequiredDepositsRecorded
from backstop_membership.state import Membership, State


def record_deposits(state: State, command: RecordDeposits) -> Iterator[Event]:
    state.check_members(command.division, {row.member for row in command.rows})
    deposits: dict[tuple[str, date], tuple[Cents, Cents]] = {}
    for row in command.rows:
        key, amounts = (row.member, row.date or state.today), (row.required, row.excluded)
        if deposits.setdefault(key, amounts) != amounts:
            raise Refusal(f"{row.member} has two different deposits for {key[1]}")
    rows = [(*key, *deposits[key]) for key in sorted(deposits)]
    yield RequiredDepositsRecorded(division=command.division, rows=rows)


def take_in_calculated_deposits(state: State, feedback: Feedback) -> Iterator[Event]:
    for event in feedback.events:
        if type(event) is DepositsCalculated:
            rows = [(name, event.effective_on, d.required, d.excluded) for name, d in event.deposits.items()]
            yield RequiredDepositsRecorded(division=event.division, rows=rows)


def record_collateral(state: State, command: RecordCollateral) -> Iterator[Event]:
    state.check_members(command.division, {row.member for row in command.rows})
    deposits: dict[str, ActualDeposit] = {}
    for row in sorted(command.rows, key=lambda row: row.member):
        deposit = ActualDeposit(cash=row.cash, securities=row.securities, letters_of_credit=row.letters_of_credit)
        if deposits.setdefault(row.member, deposit) != deposit:
            raise Refusal(f"{row.member} has two different rows of collateral")
    yield ActualDepositsChanged(division=command.division, deposits=deposits)


def deposits_counted(membership: Membership, days: Sequence[date]) -> dict[date, Cents]:
    """The deposit standing on each day that has one, less special charges and premiums (GSD Rule 4 §7)."""
    recorded = sorted(membership.required)
    counted = {}
    for day in days:
        if earlier := bisect_right(recorded, day):
            required, excluded = membership.required[recorded[earlier - 1]]
            counted[day] = required - excluded
    return counted


def draw_down(deposit: ActualDeposit, amount: Cents) -> ActualDeposit:
    """What is left once an amount is taken: from cash, then securities, then letters of credit."""
    left = {}
    for form, held in deposit:
        left[form] = max(0, held - amount)
        amount = max(0, amount - held)
    return ActualDeposit(**left)
