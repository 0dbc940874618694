"""Actual Deposits by form, and calls to replenish them (GSD Rule 4 §§1, 3, 9; NSCC Rule 4 §§1, 3, 8)."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import AddToDeposit, RecordCollateral, RecordSpecialDeposits
from backstop.contracts.events.clearing_fund import DeficiencyChanged
from backstop.money import Cents
from backstop.service import Refusal
from backstop.splits import in_turn
from backstop_membership.events import ACTUAL_FORMS, ActualDeposit, ActualDepositsChanged
from backstop_membership.members import Membership
from backstop_membership.state import State


def held(membership: Membership, forms: Iterable[str]) -> Cents:
    return sum(getattr(membership.actual, form) for form in forms)


def adjusted(membership: Membership, counted: bool = False, **changes: Cents) -> ActualDepositsChanged:
    """Add to each of these forms, or take from it."""
    deposit = membership.actual.model_copy(update={f: held(membership, [f]) + by for f, by in changes.items()})
    return ActualDepositsChanged(division=membership.division, deposits={membership.member: deposit}, counted=counted)


def drawn_down(membership: Membership, amount: Cents, forms: Sequence[str]) -> ActualDepositsChanged:
    """Take an amount from these forms, emptying each in turn."""
    taken = in_turn(amount, ((form, held(membership, [form])) for form in forms))
    return adjusted(membership, False, **{form: -part for form, part in taken.items()})


def record_collateral(state: State, command: RecordCollateral) -> Iterator[Event]:
    rows = [(row.member, {form: getattr(row, form) for form in ACTUAL_FORMS}) for row in command.rows]
    deposits = _replaced(state, command.division, rows)
    yield ActualDepositsChanged(division=command.division, deposits=deposits, counted=True)


def record_special_deposits(state: State, command: RecordSpecialDeposits) -> Iterator[Event]:
    rules = state.rulebook.clearing_fund
    if command.form not in rules.return_days.value:
        raise Refusal(f"{state.rulebook.corporation} takes no {command.form} deposits")
    deposits = _replaced(state, command.division, [(row.member, {command.form: row.amount}) for row in command.rows])
    service = rules.services.get(command.form)
    for member in deposits:
        if service and (kind := state.members[command.division][member].kind) not in service.value.kinds:
            raise Refusal(f"{member} is a {kind}, and {command.form} is for {', '.join(service.value.kinds)}")
    yield ActualDepositsChanged(division=command.division, deposits=deposits, recorded=command.form)


def add(state: State, command: AddToDeposit) -> Iterator[Event]:
    membership, is_actual = state.membership(command.member, command.division), command.form in ACTUAL_FORMS
    if not (is_actual or command.form in membership.service_shortfalls or held(membership, [command.form])):
        raise Refusal(f"{command.member} has no {command.form} deposit to add to: send special_deposits.record")
    yield adjusted(membership, is_actual, **{command.form: command.amount})


def open_to_calls(state: State) -> list[Membership]:
    """Those whose Actual Deposit is known. A defaulter, or one that has left, is not called."""
    return state.memberships(lambda held: held.deficiency is not None and _is_called(held, state.today))


def call_deficiencies(state: State, _: object) -> Iterator[Event]:
    """Tell a member whenever its shortfall changes."""
    for membership in open_to_calls(state):
        required, actual = membership.required_on(state.today), membership.actual.total
        if (deficiency := max(0, required - actual)) != membership.deficiency:
            yield DeficiencyChanged(
                member=membership.member,
                division=membership.division,
                amount=deficiency,
                required=required,
                actual=actual,
            )
    if state.rulebook.clearing_fund.services:
        yield from _call_for_services(state)


def _call_for_services(state: State) -> Iterator[Event]:
    """A service deposit that is drawn on must be replenished too (NSCC Rule 4 §§8, 13, 14)."""
    for membership in state.memberships(lambda held: held.service_shortfalls != held.service_calls):
        for service, short in (
            sorted(membership.service_shortfalls.items()) if _is_called(membership, state.today) else ()
        ):
            if short != membership.service_calls.get(service, 0):
                actual, member, division = held(membership, [service]), membership.member, membership.division
                yield DeficiencyChanged(
                    member=member,
                    division=division,
                    amount=short,
                    required=actual + short,
                    actual=actual,
                    service=service,
                )


def _is_called(membership: Membership, day: date) -> bool:
    return membership.default is None and not membership.is_known_to_have_left(day)


def _replaced(state: State, division: str, rows: list[tuple[str, dict[str, Cents]]]) -> dict[str, ActualDeposit]:
    state.check_members(division, (member for member, _ in rows))
    deposits: dict[str, ActualDeposit] = {}
    for member, forms in sorted(rows, key=lambda row: row[0]):
        deposit = state.members[division][member].actual.model_copy(update=forms)
        if deposits.setdefault(member, deposit) != deposit:
            raise Refusal(f"{member} has two different rows")
    return deposits
