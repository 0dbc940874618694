"""Putting right a mistaken draw, repurchase or close-out.

Only `TransactionOpened`, `Repurchased` and `ClosedOut` change what is outstanding, here as everywhere, so whoever
keeps a balance from those three stays right through any correction.
"""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.cclf_financing import CancelRepurchase, Reinstate, ReverseDraw
from backstop.contracts.events import cclf_financing as events
from backstop.money import usd
from backstop.service import Refusal
from backstop_cclf.draws import total
from backstop_cclf.financing import declared_event
from backstop_cclf.purchases import next_transaction
from backstop_cclf.repurchases import known_repo, naming
from backstop_cclf.state import State


def reverse_draw(state: State, command: ReverseDraw) -> Iterator[Event]:
    """Only the latest, since each draw starts from what the one before left unfinanced."""
    if not (draws := declared_event(state, command.event).draws):
        raise Refusal(f"every draw of {command.event} has been reversed already")
    draw = draws[-1]
    repos = [state.repos[transaction] for transaction in draw.transactions]
    for repo in repos:
        if repo.called or repo.endings:
            way_out = "cclf.cancel_repurchase" if repo.called else "cclf.reinstate"
            raise Refusal(f"{repo.terms.transaction} is being ended, or has been: undo that first, with {way_out}")
    yield events.DrawReversed(
        event=command.event,
        drawn_on=draw.drawn_on,
        members=sorted({*draw.instructed, *(repo.terms.member for repo in repos)}),
        restored=draw.restorable,
        unfinanced=total(state.financeable(draw.unfinanced_before)),
        reason=command.reason,
    )
    for repo in repos:
        if repo.outstanding:
            yield events.Repurchased(
                **naming(repo),
                amount=repo.outstanding,
                face_amount=repo.face,
                number=0,
                days=0,
                price_differential=0,
                outstanding=0,
                void=True,
            )


def cancel_repurchase(state: State, command: CancelRepurchase) -> Iterator[Event]:
    subject, noticed = _named_repurchases(state, command)
    if not noticed:
        raise Refusal(f"no repurchase of {subject} is waiting to settle: cclf.reinstate undoes one that has settled")
    if not (cancelled := [due for due in noticed if command.settles_on in (None, due.repurchase_date)]):
        days = ", ".join(sorted({str(due.repurchase_date) for due in noticed}))
        raise Refusal(f"the repurchases of {subject} were noticed for {days}, and none for {command.settles_on}")
    for due in cancelled:
        yield events.RepurchaseCancelled(
            **naming(state.repos[due.transaction]),
            amount=due.amount,
            number=due.number,
            repurchase_date=due.repurchase_date,
            reason=command.reason,
        )


def _named_repurchases(state: State, command: CancelRepurchase) -> tuple[str, list[events.RepurchaseNoticed]]:
    match command.transaction, command.event, command.security:
        case str(transaction), None, None:
            known_repo(state, transaction)
            return transaction, [due for due in state.repurchases_due if due.transaction == transaction]
        case None, str(event), str(security):
            declared_event(state, event)
            sold = [due for due in state.repurchases_due if due.liquidating_trade and due.security == security]
            subject = f"{security} on a Liquidating Trade under {event}"
            return subject, [due for due in sold if state.repos[due.transaction].terms.event == event]
    raise Refusal("give either transaction, or both event and security")


def reinstate(state: State, command: Reinstate) -> Iterator[Event]:
    """The part comes back with its first Purchase Date, rate and termination date, and so earns what it would have."""
    repo = known_repo(state, command.transaction)
    terms, holder = repo.terms, state.members[repo.terms.member]
    draws = state.events[terms.event].draws if terms.event in state.events else []
    if not any(terms.transaction in draw.transactions for draw in draws):
        raise Refusal(f"{terms.transaction} cannot run again: its draw was reversed, or its default rescinded")
    if not repo.endings:
        raise Refusal(f"{terms.transaction} has no settled repurchase or close-out to undo")
    ending = repo.endings[-1]
    if holder.lends_on(state.today) and ending.amount > (room := state.room(terms.member)):
        raise Refusal(
            f"{usd(ending.amount)} would take {terms.member} past its Individual Total Amount, as it has room for "
            f"{usd(room)}: first reverse the draw that used its room, or repurchase another of its repos"
        )
    yield events.EndingReversed(
        **naming(repo),
        amount=ending.amount,
        ended_on=ending.ended_on,
        price_differential=ending.price_differential,
        reason=command.reason,
    )
    again = next_transaction(state)
    changed = {"amount": ending.amount, "face_amount": ending.face, "purchase_date": repo.opened_on}
    yield terms.model_copy(update=changed | {"transaction": again, "reinstates": terms.transaction})
    if holder.defaulted:
        yield events.HolderDefaulted(**naming(state.repos[again]), amount=ending.amount, cancelled=0)
