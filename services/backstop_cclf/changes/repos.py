"""Repos, once they are open."""

from backstop.contracts.events import cclf_financing as financing
from backstop.money import Cents
from backstop.service import Evolve
from backstop_cclf.book import Ending
from backstop_cclf.state import State

evolve = Evolve[State]()


@evolve
def _purchase_postponed(state: State, event: financing.PurchasePostponed) -> None:
    repo = state.repos[event.transaction]
    repo.opened_on = event.purchase_date
    repo.terms = repo.terms.model_copy(update=event.model_dump(include={"purchase_date", "termination_date"}))


@evolve
def _repurchase_noticed(state: State, event: financing.RepurchaseNoticed) -> None:
    state.repos[event.transaction].called += event.amount
    state.repurchases_noticed = event.number
    state.repurchases_due.append(event)


@evolve
def _repurchased(state: State, event: financing.Repurchased) -> None:
    if event.void:
        state.repos[event.transaction].void = True
    else:
        _no_longer_due(state, event, event.number)
    _repay(state, event, event.face_amount, event.price_differential)


@evolve
def _repurchase_cancelled(state: State, event: financing.RepurchaseCancelled) -> None:
    _no_longer_due(state, event, event.number)
    # More of it is at risk than any earlier warning said.
    state.repos[event.transaction].warned = False


@evolve
def _ending_reversed(state: State, event: financing.EndingReversed) -> None:
    repo = state.repos[event.transaction]
    repo.differential_paid -= repo.endings.pop().price_differential
    repo.closed_out = False


@evolve
def _warned(state: State, event: financing.TerminationApproaching) -> None:
    state.repos[event.transaction].warned = True


@evolve
def _expired(state: State, event: financing.TransactionExpired) -> None:
    state.repos[event.transaction].expired = True


@evolve
def _holder_defaulted(state: State, event: financing.HolderDefaulted) -> None:
    state.repos[event.transaction].holder_defaulted = True
    _cancel_repurchases(state, event.transaction)


@evolve
def _holder_restored(state: State, event: financing.HolderRestored) -> None:
    state.repos[event.transaction].holder_defaulted = False


@evolve
def _closed_out(state: State, event: financing.ClosedOut) -> None:
    state.repos[event.transaction].closed_out = True
    _cancel_repurchases(state, event.transaction)
    _repay(state, event, state.repos[event.transaction].face, event.price_differential)


def _repay(state: State, event: financing.RepoEvent, face: Cents | None, price_differential: Cents) -> None:
    repo = state.repos[event.transaction]
    repo.endings.append(Ending(state.today, event.amount, face, price_differential))
    if repo.face is not None and face is not None:
        repo.face -= face
    repo.outstanding -= event.amount
    repo.differential_paid += price_differential
    state.members[event.member].financed -= event.amount


def _no_longer_due(state: State, event: financing.RepoEvent, number: int) -> None:
    state.repos[event.transaction].called -= event.amount
    state.repurchases_due = [due for due in state.repurchases_due if due.number != number]


def _cancel_repurchases(state: State, transaction: str) -> None:
    state.repos[transaction].called = 0
    state.repurchases_due = [due for due in state.repurchases_due if due.transaction != transaction]
