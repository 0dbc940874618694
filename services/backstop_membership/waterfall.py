"""Starting a loss down the waterfall."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal

from backstop.contracts.base import Event
from backstop.contracts.events.membership import DivisionLoss, LossReported, Origin
from backstop.money import Cents
from backstop_membership.actual_deposits import adjusted
from backstop_membership.events import ActualDeposit, LossEntry
from backstop_membership.loss_events import loss_in, resources_in
from backstop_membership.members import Membership
from backstop_membership.resources import OWN_DEFAULT_FORMS, Resources
from backstop_membership.rosters import aggregate_average_rfd, freeze_rosters
from backstop_membership.state import State


def start_waterfall(
    state: State,
    event: str,
    origin: Origin,
    losses: Mapping[str, Cents],
    counterparty_losses: Mapping[str, Mapping[str, Cents]] = {},
    counterparty: str | None = None,
) -> Iterator[Event]:
    """Refuses, before its first event, if a roster cannot be drawn up."""
    yield from freeze_rosters(state, event, losses)
    defaulter, parts = state.events[event].defaulter, []
    for division, amount in sorted(losses.items()):
        entry = met_by_resources(state, event, division, "report", amount, OWN_DEFAULT_FORMS)
        yield from draw(state, event, division, entry)
        counterparties = counterparty_losses.get(division, {}) if defaulter else {}
        deposit, newly_owed = sum(entry.drawn.values()), 0 if origin == "service" else amount
        claim = claim_to_tell(state, event, division) + newly_owed - deposit - entry.receipts if defaulter else 0
        figures = {"reported": amount, "deposit_applied": deposit, "receipts_applied": entry.receipts, "claim": claim}
        parts.append(
            division_loss(state, event, division, figures | counterparty_figures(state, division, counterparties))
        )
    yield LossReported(
        event=event,
        defaulter=defaulter,
        reported_on=state.today,
        origin=origin,
        losses=parts,
        counterparty=counterparty,
    )


def defaulter_in(state: State, event: str, division: str) -> Membership | None:
    defaulter = state.events[event].defaulter
    return state.members[division][defaulter] if defaulter else None


def resources_of(state: State, event: str, division: str) -> Resources:
    defaulter = defaulter_in(state, event, division)
    entries = state.events[event].history.get(division, ())
    return Resources.after(entries, defaulter.actual if defaulter else ActualDeposit())


def met_by_resources(
    state: State, event: str, division: str, kind: Literal["report", "service"], amount: Cents, forms: Iterable[str]
) -> LossEntry:
    resources = resources_of(state, event, division)
    return resources.apply(
        LossEntry(kind=kind, serial=0, number=0, amount=amount, available=resources.available(forms))
    )


def draw(state: State, event: str, division: str, entry: LossEntry) -> Iterator[Event]:
    if entry.drawn and (defaulter := defaulter_in(state, event, division)):
        yield adjusted(defaulter, False, **{form: -amount for form, amount in entry.drawn.items()})


def claim_to_tell(state: State, event: str, division: str, entries: Iterable[LossEntry] | None = None) -> Cents:
    """Today's recoveries are left to notifications, which hears of each at once, as membership may not."""
    loss_event = state.events[event]
    entries = list(loss_event.history.get(division, ()) if entries is None else entries)
    return loss_in(entries) - resources_in(entries) - loss_event.recovered_before(state.today, division)


def division_loss(state: State, event: str, division: str, figures: Mapping[str, Any]) -> DivisionLoss:
    period = state.period_of(event, division)
    weight = aggregate_average_rfd(state, period, period.roster or {})
    return DivisionLoss(division=division, event_period=period.first_day, aggregate_average_rfd=weight, **figures)


def counterparty_figures(state: State, division: str, losses: Mapping[str, Cents]) -> dict[str, Any]:
    """The fields of a `DivisionLoss` that set Tier Two's part."""
    members = state.members.get(division, {})
    tier_two = {member: loss for member, loss in losses.items() if members[member].tier == 2}
    return {
        "counterparty_losses": sum(losses.values()),
        "tier_one_losses": {member: loss for member, loss in losses.items() if member not in tier_two},
        "tier_two_losses": tier_two,
        "joint_accounts": {name: members[name].joint_shares for name in tier_two if members[name].joint_shares},
    }
