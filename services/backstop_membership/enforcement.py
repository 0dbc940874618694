"""Proceeding against a member that has not paid (GSD Rule 4 §§6, 7; NSCC Rule 4 §§3, 4)."""

from collections.abc import Iterator, Mapping, Sequence

from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import ApplyDeposit
from backstop.contracts.commands.losses import ReportUnpaidAllocation
from backstop.contracts.events.clearing_fund import DepositApplied, UnpaidAllocationReported
from backstop.money import Cents, changes, usd
from backstop.service import Refusal
from backstop.splits import in_turn
from backstop_membership.actual_deposits import adjusted, held
from backstop_membership.events import ACTUAL_FORMS, LossEntry
from backstop_membership.members import Membership
from backstop_membership.resources import Resources
from backstop_membership.restatement import Restatement
from backstop_membership.rosters import freeze_rosters
from backstop_membership.state import State
from backstop_membership.waterfall import resources_of, start_waterfall

# A supplemental liquidity deposit may not meet a loss allocation (NSCC Rule 4(A) §13(d)).
_FORMS = (*ACTUAL_FORMS, "mutual_fund", "insurance")


def apply_deposit(state: State, command: ApplyDeposit) -> Iterator[Event]:
    """A defaulter's deposit that was recorded late goes first where it would have gone: to its own loss."""
    membership = state.membership(command.member, command.division)
    late = _recorded_late(state, membership, command.amount)
    to_own_loss, available = sum(late.values()), held(membership, _FORMS) - sum(late.get(form, 0) for form in _FORMS)
    overdue = membership.overdue if late else _overdue(membership)
    if not (available or late):
        raise Refusal(f"{command.member} has nothing on deposit in {command.division}")
    amount = min(overdue, available) if command.amount is None else command.amount - to_own_loss
    if amount > min(overdue, available):
        own = f", and {usd(to_own_loss)} would meet its own loss" if late else ""
        raise Refusal(
            f"{usd(amount + to_own_loss)} is too much: "
            f"{command.member} has {usd(overdue)} overdue and {usd(held(membership, _FORMS))} on deposit{own}"
        )
    if amount:
        taken = in_turn(amount, ((form, held(membership, [form]) - late.get(form, 0)) for form in _FORMS))
        yield adjusted(membership, False, **{form: -part for form, part in taken.items()})
        yield DepositApplied(member=command.member, division=command.division, amount=amount)
    if late and (event := membership.default):
        resources = resources_of(state, event, command.division)
        had = {form: resources.used.get(form, 0) + part for form, part in late.items()}
        restatement = Restatement(state, f"the defaulter's deposit has been applied to the loss of {event}")
        restatement.add(event, command.division, _having(state.events[event].history[command.division], had))
        yield from restatement.events()


def _recorded_late(state: State, membership: Membership, most: Cents | None) -> dict[str, Cents]:
    """By form, how much more its own loss would have taken, had all that it holds been on record in time."""
    if (event := membership.default) is None:
        return {}
    now = resources_of(state, event, membership.division)
    in_time = Resources(now.deposit)
    for entry in _having(state.events[event].history.get(membership.division, []), now.deposit):
        in_time.apply(entry)
    more, claim = changes(now.used, in_time.used), state.claim_on(membership)
    return in_turn(min(claim, most or claim), ((form, more.get(form, 0)) for form in now.deposit))


def _having(entries: Sequence[LossEntry], deposit: Mapping[str, Cents]) -> list[LossEntry]:
    return [
        entry.model_copy(update={"available": {f: max(had, deposit.get(f, 0)) for f, had in entry.available.items()}})
        for entry in entries
    ]


def report_unpaid(state: State, command: ReportUnpaidAllocation) -> Iterator[Event]:
    """Allocation closes the notices in the same step, so the amount is never owed twice."""
    defaulter = state.defaulter_of(command.event, command.division)
    amount = _overdue(defaulter)
    yield from freeze_rosters(state, command.event, [command.division])
    yield UnpaidAllocationReported(
        member=defaulter.member, division=command.division, event=command.event, amount=amount
    )
    yield from start_waterfall(state, command.event, "unpaid_allocation", {command.division: amount})


def _overdue(membership: Membership) -> Cents:
    if not membership.overdue:
        raise Refusal(f"{membership.member} has nothing overdue in {membership.division}")
    return membership.overdue
