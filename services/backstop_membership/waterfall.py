"""The head of the waterfall: the defaulter's own resources go first (GSD Rule 4 §6; NSCC Rule 4 §3)."""

from collections.abc import Iterator, Mapping

from backstop.contracts.base import Event
from backstop.contracts.events.membership import DivisionLoss, LossReported, Origin
from backstop.money import Cents
from backstop_membership.actual_deposits import drawn_down, held
from backstop_membership.events import ACTUAL_FORMS
from backstop_membership.rosters import freeze_rosters
from backstop_membership.state import State

OWN_DEFAULT_FORMS = (*ACTUAL_FORMS, "supplemental_liquidity")


def start_waterfall(
    state: State,
    event: str,
    origin: Origin,
    losses: Mapping[str, Cents],
    counterparty_losses: Mapping[str, Mapping[str, Cents]] = {},
) -> Iterator[Event]:
    """Refuses, before its first event, if a roster cannot be drawn up."""
    yield from freeze_rosters(state, event, losses)
    loss_event, parts = state.events[event], []
    for division, amount in sorted(losses.items()):
        period, members = state.period_of(event, division), state.members.get(division, {})
        defaulter = members[loss_event.defaulter] if loss_event.defaulter else None
        deposit = min(amount, held(defaulter, OWN_DEFAULT_FORMS)) if defaulter else 0
        if defaulter and deposit:
            yield drawn_down(defaulter, deposit, OWN_DEFAULT_FORMS)
        receipts = min(amount - deposit, loss_event.receipts.get(division, 0))
        newly_owed = 0 if origin == "service" else amount
        counterparties = counterparty_losses.get(division, {}) if defaulter else {}
        tier_two = {member: loss for member, loss in counterparties.items() if members[member].tier == 2}
        parts.append(
            DivisionLoss(
                division=division,
                event_period=period.first_day,
                reported=amount,
                deposit_applied=deposit,
                receipts_applied=receipts,
                claim=state.claim_on(defaulter) + newly_owed - deposit - receipts if defaulter else 0,
                aggregate_average_rfd=sum(entry.average_rfd for entry in (period.roster or {}).values()),
                counterparty_losses=sum(counterparties.values()),
                tier_two_losses=tier_two,
                joint_accounts={name: members[name].joint_shares for name in tier_two if members[name].joint_shares},
            )
        )
    yield LossReported(
        event=event, defaulter=loss_event.defaulter, reported_on=state.today, origin=origin, losses=parts
    )
