"""The head of NSCC's Mutual Fund and Insurance waterfalls (NSCC Rule 4 §§13-14)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.losses import ReportServiceLoss
from backstop.contracts.events.membership import RosterEntry, RosterFrozen, ServiceLossReported
from backstop.service import Refusal
from backstop_membership.actual_deposits import held
from backstop_membership.loss_events import EventPeriod
from backstop_membership.resources import OWN_DEFAULT_FORMS
from backstop_membership.rosters import check_begun
from backstop_membership.state import State
from backstop_membership.waterfall import claim_to_tell, draw, met_by_resources


def report_loss(state: State, command: ReportServiceLoss) -> Iterator[Event]:
    """The service deposit goes first. For mutual funds, a Member that owes nothing else adds its Actual Deposit."""
    service = state.rulebook.clearing_fund.services.get(command.service)
    if service is None:
        raise Refusal(f"{state.rulebook.corporation} has no {command.service} waterfall")
    defaulter = state.defaulter_of(command.event, command.division)
    if defaulter.kind not in service.value.kinds:
        raise Refusal(f"{defaulter.member} is a {defaulter.kind}, and takes no part in {command.service}")
    period = state.period_of(command.event, command.division)
    check_begun(state, period)
    if command.service not in period.service_rosters:
        members = participants(state, period, command.service)
        yield RosterFrozen(
            division=period.division, event_period=period.first_day, members=members, service=command.service
        )
    follows = service.value.actual_deposit_follows and not (command.otherwise_obligated or defaulter.outstanding)
    forms = (command.service, *(OWN_DEFAULT_FORMS if follows else ()))
    entry = met_by_resources(state, command.event, command.division, "service", command.amount, forms)
    yield from draw(state, command.event, command.division, entry)
    applied = sum(entry.drawn.values())
    yield ServiceLossReported(
        event=command.event,
        defaulter=defaulter.member,
        division=command.division,
        service=command.service,
        reported=command.amount,
        deposit_applied=applied,
        claim=claim_to_tell(state, command.event, command.division) + command.amount - applied,
        actual_deposit_follows=follows,
    )


def participants(state: State, period: EventPeriod, service: str) -> dict[str, RosterEntry]:
    """A participant's deposit is both its weight and its cap, so a round's cap is the sum of the deposits."""
    roster = {}
    for member, membership in sorted(state.members[period.division].items()):
        if (deposit := held(membership, [service])) and membership.spell_in_period(period.first_day):
            roster[member] = RosterEntry(
                kind=membership.kind, average_rfd=deposit, first_day_deposit=deposit, loss_allocation_cap=deposit
            )
    return roster
