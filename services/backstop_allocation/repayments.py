"""Money that comes back after members were charged: recoveries, and the price of a readmission (GSD Rule 4 §7)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import RecordPayment, RecordRecovery
from backstop.contracts.commands.corrections import ReviseRecovery
from backstop.contracts.events.credits import InterestShared
from backstop.contracts.events.membership import MemberReadmitted
from backstop.money import Cents, add_to, changes, usd
from backstop.service import Refusal
from backstop.splits import revised, split
from backstop_allocation import facts, reports
from backstop_allocation.payments import record_payment
from backstop_allocation.plan import CORPORATION
from backstop_allocation.recording import correct, holds, record
from backstop_allocation.state import State


def record_recovery(state: State, command: RecordRecovery) -> Iterator[Event]:
    _check_recoverable(state, command, command.amount)
    yield from record(state, facts.Recovered(day=state.today, holds=holds(state), **dict(command)))


def revise_recovery(state: State, command: ReviseRecovery) -> Iterator[Event]:
    state.waterfall(command.event, command.division)
    own = {
        at: entry
        for at, entry in enumerate(state.journal)
        if isinstance(entry, facts.Recovered) and (entry.event, entry.division) == (command.event, command.division)
    }
    if not own:
        raise Refusal(f"no recovery is recorded on {command.event} in {command.division}: send recovery.record")
    amounts = [entry.amount for entry in own.values()]
    if command.amount == sum(amounts):
        raise Refusal(f"the recoveries on {command.event} in {command.division} already come to {usd(command.amount)}")
    _check_recoverable(state, command, command.amount - sum(amounts))
    journal = list(state.journal)
    for (at, entry), amount in zip(own.items(), revised(amounts, command.amount), strict=True):
        journal[at] = entry if amount == entry.amount else entry.model_copy(update={"amount": amount})
    yield from correct(state, journal, command.reason)


def _check_recoverable(state: State, command: RecordRecovery | ReviseRecovery, more: Cents) -> None:
    if more > (most := max(0, state.waterfall(command.event, command.division).claim)):
        raise Refusal(
            f"a recovery of {usd(more)} is more than the {usd(most)} "
            f"lost on {command.event} in {command.division} and not yet recovered"
        )


def pass_on_readmission(state: State, event: MemberReadmitted) -> Iterator[Event]:
    """What the member paid meets the charge that it takes over. The interest goes to those whom that relieves."""
    member, division = event.member, event.division
    if event.spared:
        payment = {"member": member, "division": division, "amount": event.spared, "reference": "readmission"}
        yield from record_payment(state, RecordPayment.model_validate(payment))
    before = _repaid(state, division)
    yield from record(state, reports.readmitted(state, event), reason="a readmitted member paid what its cap spared it")
    if event.interest:
        relieved = {other: amount for other, amount in changes(before, _repaid(state, division)).items() if amount > 0}
        shares = split(event.interest, relieved | {CORPORATION: max(0, event.spared - sum(relieved.values()))})
        yield InterestShared(division=division, corporation=shares.pop(CORPORATION, 0), members=shares)


def _repaid(state: State, division: str) -> dict[str, Cents]:
    found: dict[str, Cents] = {}
    for round in (round for book in state.books if book.division == division for round in book.rounds):
        add_to(found, round.repaid)
    return found
