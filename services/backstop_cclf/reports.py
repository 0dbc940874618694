"""The daily liquidity funding report (GSD Rule 22A §2a(c))."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.cclf import Commitment, FundingReported
from backstop_cclf.needs import cover_1
from backstop_cclf.state import State


def commitment(state: State, member: str) -> Commitment:
    """A member admitted since the sizing owes nothing until the next."""
    share = state.sizing.shares.get(member)
    return Commitment(
        regular=share.regular if share else 0,
        supplemental=share.supplemental if share else 0,
        financed=state.members[member].financed,
        available=state.room(member),
    )


def report_funding(state: State, cause: object) -> Iterator[Event]:
    """Once each Business Day: as it begins, or when the first sizing takes effect."""
    if state.in_effect is None or state.reported_on == state.today or not state.calendar.is_business_day(state.today):
        return
    [prior] = state.calendar.days_before(state.today, 1)
    requirement = cover_1({prior: state.history.get(prior, {})}, state.families())
    yield FundingReported(
        aggregate_total=state.sizing.aggregate_total,
        aggregate_regular=state.sizing.aggregate_regular,
        aggregate_supplemental=state.sizing.aggregate_supplemental,
        requirement_day=prior,
        liquidity_requirement=requirement.amount if requirement else None,
        members={member: commitment(state, member) for member in state.lenders(state.today)},
    )
