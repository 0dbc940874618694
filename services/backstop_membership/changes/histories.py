"""Each event's history of losses and receipts, and what has been recovered on it."""

from collections.abc import Iterable
from typing import Any

from backstop.contracts.events import membership as public
from backstop.contracts.events.allocation import RecoveryShared
from backstop.contracts.events.restatements import OffMarketLoss
from backstop.money import Cents, add_to
from backstop.service import Evolve
from backstop_membership.events import HistoryRestated, LossEntry
from backstop_membership.resources import OWN_DEFAULT_FORMS
from backstop_membership.state import State
from backstop_membership.waterfall import defaulter_in, resources_of

evolve = Evolve[State]()


def _enter(state: State, event: str, kind: str, parts: dict[str, dict[str, Any]]) -> None:
    """One fact, with a part in each of its divisions."""
    state.recorded.update([kind, "entries"])
    place = {"kind": kind, "serial": state.recorded["entries"], "number": state.recorded[kind]}
    for division, fields in parts.items():
        state.events[event].history.setdefault(division, []).append(LossEntry.model_validate(place | fields))


def _deposit(state: State, event: str, division: str, applied: Cents, forms: Iterable[str]) -> dict[str, Any]:
    """What was applied has just been drawn, and is not yet in the history."""
    defaulter = defaulter_in(state, event, division)
    drawn = dict(defaulter.last_drawn) if defaulter and applied else {}
    available = resources_of(state, event, division).available(forms)
    add_to(available, drawn)
    return {"available": available, "drawn": drawn}


@evolve
def _reported(state: State, event: public.LossReported) -> None:
    parts = {
        loss.division: {"amount": loss.reported, "receipts": loss.receipts_applied, "figures": loss}
        | {"origin": event.origin, "counterparty": event.counterparty}
        | _deposit(state, event.event, loss.division, loss.deposit_applied, OWN_DEFAULT_FORMS)
        for loss in event.losses
    }
    _enter(state, event.event, "report", parts)


@evolve
def _off_market_reported(state: State, event: public.OffMarketLossReported) -> None:
    counterparty, instructions = event.counterparty, event.instructions
    if counterparty is None:
        # Format 1 named only those charged. Several are the members of a joint account.
        accounts = (
            own for own in state.members[event.division].values() if event.charges.keys() <= own.joint_shares.keys()
        )
        joint = next(accounts, None) if len(event.charges) > 1 else None
        counterparty, instructions = (joint.member, joint.joint_shares) if joint else (min(event.charges), {})
    charged = OffMarketLoss(counterparty=counterparty, charges=event.charges, instructions=instructions)
    fields = {"amount": sum(event.charges.values()), "counterparty": counterparty, "charged": charged}
    _enter(state, event.event, "off_market", {event.division: fields})


@evolve
def _service_loss_reported(state: State, event: public.ServiceLossReported) -> None:
    # Format 1 did not say whether the Actual Deposit followed, which shows only if it was drawn on.
    drawn = state.members[event.division][event.defaulter].last_drawn if event.deposit_applied else {}
    follows = event.actual_deposit_follows or not drawn.keys().isdisjoint(OWN_DEFAULT_FORMS)
    forms = (event.service, *(OWN_DEFAULT_FORMS if follows else ()))
    deposit = _deposit(state, event.event, event.division, event.deposit_applied, forms)
    _enter(
        state, event.event, "service", {event.division: {"amount": event.reported, "origin": event.service} | deposit}
    )


@evolve
def _receipt_recorded(state: State, event: public.ReceiptRecorded) -> None:
    _enter(state, event.event, "receipt", {event.division: {"amount": event.amount, "receipts": event.met}})


@evolve
def _restated(state: State, event: HistoryRestated) -> None:
    state.events[event.event].history[event.division] = list(event.entries)


@evolve
def _recovered(state: State, event: RecoveryShared) -> None:
    if (loss_event := state.events.get(event.event)) is None:
        return
    if loss_event.recovered_on != state.today:
        loss_event.recovered_on, loss_event.recovered_lately = state.today, {}
    for totals in (loss_event.recovered, loss_event.recovered_lately):
        add_to(totals, {event.division: event.amount})
