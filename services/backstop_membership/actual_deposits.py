"""Actual Deposits by form, and calls to replenish them (GSD Rule 4 §§1, 3, 9; NSCC Rule 4 §§1, 3, 8)."""

from collections.abc import Iterable, Iterator, Sequence

from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import AddToDeposit, RecordCollateral, RecordSpecialDeposits
from backstop.contracts.events.clearing_fund import DeficiencyChanged
from backstop.money import Cents
from backstop.service import Refusal
from backstop_membership.events import ACTUAL_FORMS, ActualDeposit, ActualDepositsChanged
from backstop_membership.state import Membership, State


def held(membership: Membership, forms: Iterable[str]) -> Cents:
    return sum(getattr(membership.actual, form) for form in forms)


def adjusted(membership: Membership, counted: bool = False, **changes: Cents) -> ActualDepositsChanged:
    """Add to each of these forms, or take from it."""
    deposit = membership.actual.model_copy(update={f: held(membership, [f]) + by for f, by in changes.items()})
    return ActualDepositsChanged(division=membership.division, deposits={membership.member: deposit}, counted=counted)


def drawn_down(membership: Membership, amount: Cents, forms: Sequence[str]) -> ActualDepositsChanged:
    """Take an amount from these forms, emptying each in turn."""
    changes = {}
    for form in forms:
        changes[form] = -min(amount, held(membership, [form]))
        amount += changes[form]
    return adjusted(membership, False, **changes)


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
    yield ActualDepositsChanged(division=command.division, deposits=deposits)


def add(state: State, command: AddToDeposit) -> Iterator[Event]:
    yield adjusted(state.membership(command.member, command.division), True, **{command.form: command.amount})


def open_to_calls(state: State) -> list[Membership]:
    """Those whose Actual Deposit is known. A defaulter, or one that has left, is not called."""
    return state.memberships(lambda held: held.deficiency is not None and held.is_active_on(state.today))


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


def _replaced(state: State, division: str, rows: list[tuple[str, dict[str, Cents]]]) -> dict[str, ActualDeposit]:
    state.check_members(division, (member for member, _ in rows))
    deposits: dict[str, ActualDeposit] = {}
    for member, forms in sorted(rows, key=lambda row: row[0]):
        deposit = state.members[division][member].actual.model_copy(update=forms)
        if deposits.setdefault(member, deposit) != deposit:
            raise Refusal(f"{member} has two different rows")
    return deposits
