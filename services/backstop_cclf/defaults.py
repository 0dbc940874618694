"""What a later default does to a CCLF Event's shortfall, and what the rescission of a default undoes."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.cclf_financing import CclfEventEnded, DeliveriesSetAside, HolderRestored
from backstop.contracts.events.membership import LossEventDeclared, LossEventRescinded
from backstop_cclf.draws import total
from backstop_cclf.monitoring import watch_commitments
from backstop_cclf.repurchases import naming
from backstop_cclf.state import State


def set_deliveries_aside(state: State, declared: LossEventDeclared) -> Iterator[Event]:
    for name, event in state.events.items():
        if own := [delivery for delivery in event.unfinanced if delivery.member == state.defaulters[declared.event]]:
            yield DeliveriesSetAside(event=name, member=own[0].member, amount=total(own))


def lose_commitment(state: State, declared: LossEventDeclared) -> Iterator[Event]:
    """A non-default loss takes no lender away, and nobody waits for cclf to answer one."""
    if declared.defaulter is not None:
        yield from watch_commitments(state, declared)


def end_event(state: State, rescinded: LossEventRescinded) -> Iterator[Event]:
    if rescinded.defaulter and (event := state.events.get(rescinded.event)):
        yield CclfEventEnded(event=rescinded.event, defaulter=rescinded.defaulter, unfinanced=total(event.unfinanced))


def restore_holder(state: State, rescinded: LossEventRescinded) -> Iterator[Event]:
    """The repurchases that its default cancelled stay so: their trades may have been settled in another way."""
    for repo in state.open_repos():
        if repo.holder_defaulted and not state.members[repo.terms.member].defaulted:
            yield HolderRestored(**naming(repo), amount=repo.outstanding, termination_date=repo.terms.termination_date)
