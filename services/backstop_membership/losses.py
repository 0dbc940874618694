"""The head of the waterfall: a loss is reported, and the defaulter's own resources go first."""

from collections.abc import Iterator, Mapping

from backstop.contracts.base import Event
from backstop.contracts.commands.losses import ReportLoss
from backstop.contracts.events.membership import DivisionLoss, LossReported, RosterFrozen
from backstop.money import Cents
from backstop.service import Refusal
from backstop_membership.deposits import draw_down
from backstop_membership.events import ActualDepositsChanged
from backstop_membership.rosters import draw_up_roster
from backstop_membership.state import State


def report_loss(state: State, command: ReportLoss) -> Iterator[Event]:
    if not any(command.losses.values()):
        raise Refusal("every loss in the report is zero")
    for division in command.losses:
        state.loss_event(command.event, division)
    for division, counterparties in command.counterparty_losses.items():
        if division not in command.losses:
            raise Refusal(f"the report has counterparty losses in {division}, and no loss there")
        state.check_members(division, counterparties)
        if (defaulter := state.events[command.event].defaulter) in counterparties:
            raise Refusal(f"{defaulter} is the defaulter, and cannot be its own counterparty")
    losses: dict[str, Cents] = {division: amount for division, amount in command.losses.items() if amount}
    yield from freeze_rosters(state, command.event, losses)
    yield from start_waterfall(state, command.event, losses, dict(command.counterparty_losses.items()))


def freeze_rosters(state: State, event: str, divisions: Mapping[str, Cents]) -> list[RosterFrozen]:
    """A period's first loss freezes its roster. All are drawn up first, since any may be refused."""
    periods = [state.period_of(event, division) for division in divisions]
    return [
        RosterFrozen(division=period.division, event_period=period.first_day, members=draw_up_roster(state, period))
        for period in periods
        if period.roster is None
    ]


def start_waterfall(
    state: State, event: str, losses: Mapping[str, Cents], counterparty_losses: Mapping[str, Mapping[str, Cents]]
) -> Iterator[Event]:
    """Apply the defaulter's Actual Deposit in each division (GSD Rule 4 §6; NSCC Rule 4 §3)."""
    defaulter = state.events[event].defaulter
    parts = []
    for division, amount in losses.items():
        period, members = state.period_of(event, division), state.members.get(division, {})
        applied = min(amount, members[defaulter].actual.total) if defaulter else 0
        if defaulter and applied:
            left = draw_down(members[defaulter].actual, applied)
            yield ActualDepositsChanged(division=division, deposits={defaulter: left})
        counterparties = counterparty_losses.get(division, {}) if defaulter else {}
        parts.append(
            DivisionLoss(
                division=division,
                event_period=period.first_day,
                reported=amount,
                deposit_applied=applied,
                aggregate_average_rfd=sum(entry.average_rfd for entry in (period.roster or {}).values()),
                counterparty_losses=sum(counterparties.values()),
                tier_two_losses={m: loss for m, loss in counterparties.items() if members[m].tier == 2},
            )
        )
    yield LossReported(event=event, defaulter=defaulter, reported_on=state.today, losses=parts)
